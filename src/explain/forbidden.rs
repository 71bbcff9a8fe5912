//! The shifts and the reductions that precedence forbids in each m-state, for following threads through a pilot.

use rustc_hash::FxHashMap;

use crate::grammar::{Symbol, TerminalId};
use crate::net::{SetId, Sets, StateId};
use crate::pilot::{Cell, KernelId, MStateId, MoveId, Pilot};

/// An item of an m-state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub m_state: MStateId,
    pub state: StateId,
}

/// What precedence forbids in one m-state.
#[derive(Default)]
struct Forbidden {
    shifts: SetId,
    /// For a final state, the terminals on which it may not reduce.
    reductions: FxHashMap<StateId, SetId>,
}

/// A pilot, with the indices that following a thread needs.
pub(super) struct Restrictions<'a> {
    pub pilot: &'a Pilot,
    moves: FxHashMap<(KernelId, Symbol), MoveId>,
    forbidden: Vec<Forbidden>,
}

impl<'a> Restrictions<'a> {
    pub fn new(pilot: &'a Pilot, sets: &mut Sets) -> Self {
        let mut moves = FxHashMap::default();
        for (id, kernel) in KernelId::all(pilot.kernels.list.len()).zip(&pilot.kernels.list) {
            moves.extend(pilot.kernels.arcs(kernel).iter().map(|arc| ((id, arc.symbol), arc.step)));
        }
        let forbidden = pilot.ids().map(|m_state| forbidden_in(pilot, m_state, sets)).collect();
        Self { pilot, moves, forbidden }
    }

    /// The position after an arc of the machine, which leads to `state`.
    pub fn after(&self, m_state: MStateId, symbol: Symbol, state: StateId) -> Position {
        let step = self.moves[&(self.pilot.kernel_id(m_state), symbol)];
        Position { m_state: self.pilot.target(m_state, step), state }
    }

    pub fn forbidden_shifts(&self, m_state: MStateId) -> SetId {
        self.forbidden[m_state].shifts
    }

    pub fn forbidden_reductions(&self, at: Position) -> SetId {
        self.forbidden[at.m_state].reductions.get(&at.state).copied().unwrap_or(Sets::EMPTY)
    }

    /// Whether `terminal` is in the look-ahead of a final item.
    pub fn can_follow(&self, at: Position, terminal: TerminalId) -> bool {
        let kernel = self.pilot.kernel(at.m_state);
        let item = kernel.finals.iter().find(|&&item| kernel.state(item) == at.state);
        item.is_some_and(|&item| self.pilot.sets.contains(self.pilot.lookahead(at.m_state, item), terminal))
    }
}

fn forbidden_in(pilot: &Pilot, m_state: MStateId, sets: &mut Sets) -> Forbidden {
    let kernel = pilot.kernel(m_state);
    let mut shifts = Vec::new();
    let mut reductions: FxHashMap<StateId, Vec<TerminalId>> = FxHashMap::default();
    let mut cell = Cell::default();
    for terminal in pilot.weighed_terminals(m_state) {
        pilot.decide(m_state, terminal, &mut cell);
        if cell.winner.is_some() {
            shifts.push(terminal);
        }
        for candidate in cell.candidates.iter().filter(|candidate| !cell.reduces(candidate.item)) {
            reductions.entry(kernel.state(candidate.item)).or_default().push(terminal);
        }
    }
    let reductions = reductions.into_iter().map(|(state, terminals)| (state, sets.of(terminals))).collect();
    Forbidden { shifts: sets.of(shifts), reductions }
}
