//! The part of a pilot that is left once precedence has dropped some shifts.
//!
//! As in Bison, an arc on a rule always counts as open, even if no string of that rule gets through.

use super::{MStateId, MoveId, Pilot};
use crate::grammar::Symbol;
use crate::net::{SetId, Sets};

/// The default is the whole pilot.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reach {
    /// For each m-state, the terminals that it does not shift after all. Empty if no m-state has any.
    cuts: Vec<SetId>,
    is_reached: Vec<bool>,
}

impl Reach {
    pub(super) fn new(pilot: &Pilot, cuts: &[SetId]) -> Self {
        if cuts.iter().all(|&cut| cut == Sets::EMPTY) {
            return Self::default();
        }
        let mut reach = Self { cuts: cuts.to_vec(), is_reached: vec![false; pilot.len()] };
        reach.is_reached[MStateId::INITIAL] = true;
        // By hand, since a graph of a large pilot's open arcs would be as large as the pilot itself.
        let mut pending = vec![MStateId::INITIAL];
        let (mut targets, mut is_list_reached) = (Vec::new(), vec![false; pilot.kernels.keyword_lists.len()]);
        while let Some(m_state) = pending.pop() {
            match pilot.has_one_for_each_kernel() {
                true => reach.add_open_kernels(pilot, m_state, &mut is_list_reached, &mut targets),
                false => targets.extend(
                    reach.open_moves(pilot, m_state).into_iter().map(|step| pilot.target(m_state, step)),
                ),
            }
            for target in targets.drain(..) {
                if !std::mem::replace(&mut reach.is_reached[target], true) {
                    pending.push(target);
                }
            }
        }
        reach
    }

    /// Adds the m-states that an input can go on to, in a pilot with one for each kernel. It leaves out the lists of
    /// keywords that have been reached as a whole.
    fn add_open_kernels(
        &self,
        pilot: &Pilot,
        m_state: MStateId,
        is_list_reached: &mut [bool],
        targets: &mut Vec<MStateId>,
    ) {
        let (kernels, kernel) = (&pilot.kernels, pilot.kernel(m_state));
        let is_uncut = self.cuts[m_state] == Sets::EMPTY;
        let is_open = |symbol: Symbol| is_uncut || !self.is_cut(&pilot.sets, m_state, symbol);
        let open = kernels.unshared.arcs[kernel.id].iter().filter(|arc| is_open(arc.symbol));
        targets.extend(open.map(|arc| MStateId(kernels.unshared.list[arc.step].to.0)));
        for keywords in &kernel.keywords {
            if !is_list_reached[keywords.list] {
                is_list_reached[keywords.list] = is_uncut;
                let open = kernels.keyword_lists[keywords.list]
                    .iter()
                    .filter(|keyword| is_open(Symbol::Terminal(keyword.0)));
                targets.extend(open.map(|(_, to)| MStateId(to.0)));
            }
        }
    }

    pub fn is_whole(&self) -> bool {
        self.cuts.is_empty()
    }

    pub fn holds(&self, m_state: MStateId) -> bool {
        self.is_whole() || self.is_reached[m_state]
    }

    fn is_cut(&self, sets: &Sets, m_state: MStateId, symbol: Symbol) -> bool {
        !self.is_whole()
            && symbol.terminal().is_some_and(|terminal| sets.contains(self.cuts[m_state], terminal))
    }

    /// The moves of an m-state that an input can make, ascending.
    pub(super) fn open_moves(&self, pilot: &Pilot, m_state: MStateId) -> Vec<MoveId> {
        let kernel = pilot.kernel(m_state);
        if !self.holds(m_state) {
            return Vec::new();
        }
        if self.is_whole() || self.cuts[m_state] == Sets::EMPTY {
            return pilot.kernels.move_ids(kernel).collect();
        }
        pilot.kernels.moves_on(kernel, |symbol| !self.is_cut(&pilot.sets, m_state, symbol))
    }
}

impl Pilot {
    /// Whether it is certain that no input reaches an m-state.
    pub fn is_cut_off(&self, m_state: MStateId) -> bool {
        self.has_exact_actions() && !self.reach.holds(m_state)
    }

    /// Whether an input can reach an m-state and go on by its arc on `symbol`.
    pub fn is_open(&self, m_state: MStateId, symbol: Symbol) -> bool {
        self.reach.holds(m_state) && !self.reach.is_cut(&self.sets, m_state, symbol)
    }

    /// The m-state that some symbols lead to from I0, unless precedence drops one of the shifts.
    pub fn reached_by(&self, symbols: &[Symbol]) -> Option<MStateId> {
        let mut m_state = MStateId::INITIAL;
        for &symbol in symbols {
            let step = self
                .kernels
                .move_on(self.kernel(m_state), symbol)
                .filter(|_| self.is_open(m_state, symbol))?;
            m_state = self.target(m_state, step);
        }
        Some(m_state)
    }
}
