//! The pilot as flat tables for the bottom-up parser.
//!
//! The rows of ACTION and GOTO are laid over one another, each cell naming its owner, so that a
//! grammar with 50,000 rules needs no square table.

use std::sync::Arc;

use super::nesting::Nesting;
use crate::diagnostic::{Result, limits};
use crate::grammar::{RuleId, Symbol, TerminalId};

use crate::id::OrderedSet;
use crate::net::{ProductionId, SetId};
use crate::pilot::{Cell, MStateId, MoveId, Pilot};

/// An m-state, and where its row begins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Row {
    pub m_state: MStateId,
    start: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Shift {
    pub to: Row,
    pub step: MoveId,
    /// The item that moves, if it is the only one and is the first of the base or is in the closure.
    pub only_source: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Reduce {
    pub rule: RuleId,
    pub item: u32,
    pub production: Option<ProductionId>,
    /// An index into [`Table::rivals`].
    pub rivals: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    Shift(Shift),
    Reduce(Reduce),
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    owner: MStateId,
    action: Action,
}

const FREE: Slot = Slot {
    owner: MStateId(u32::MAX),
    action: Action::Reduce(Reduce { rule: RuleId(0), item: 0, production: None, rivals: 0 }),
};

#[derive(Debug)]
pub(super) struct Table {
    pub pilot: Arc<Pilot>,
    slots: Vec<Slot>,
    /// Lists of other final items of a reduction's machine, against which the longer handle wins.
    /// The first list is empty.
    pub rivals: OrderedSet<Vec<u32>>,

    pub first: Row,
    /// The column of rule 0. The one before it is for characters that begin no token.
    rule_columns: u32,
    pub axiom: RuleId,
    pub end: TerminalId,
    pub idle_limit: u32,
    pub nesting: Nesting,
}

impl Table {
    /// Settles what conflicts there are: shift over reduce, and the earlier rule over the later.
    pub fn new(pilot: Arc<Pilot>) -> Result<Self> {
        let (grammar, kernels) = (&pilot.net.grammar, &pilot.kernels);
        let rule_columns = grammar.terminals.len() as u32 + 1;
        let mut packer = Packer { slots: Vec::new(), lowest_free: 0 };
        let (mut rivals, mut starts) = (OrderedSet::from_iter([Vec::new()]), Vec::new());
        let (mut row, mut overridden) = (Vec::new(), vec![None; grammar.terminals.len()]);
        for m_state in pilot.ids() {
            let kernel = pilot.kernel(m_state);
            row.clear();
            reduce_cells(&pilot, m_state, &mut rivals, &mut row, &mut overridden);
            for &(symbol, step) in &kernel.arcs {
                let only_source = match kernels.links(&kernels.moves[step]) {
                    [only] if only.from == 0 || only.from >= kernel.base => Some(only.from),
                    _ => None,
                };
                let shift = Action::Shift(Shift {
                    to: Row { m_state: pilot.target(m_state, step), start: 0 },
                    step,
                    only_source,
                });
                match symbol {
                    Symbol::Terminal(terminal) if overridden[terminal] == Some(m_state) => {}
                    Symbol::Terminal(terminal) => row.push((terminal.0, shift)),
                    Symbol::Rule(rule) => row.push((rule_columns + rule.0, shift)),
                }
            }
            starts.push(packer.place(m_state, &row));
            limits::TABLE_CELLS
                .check(packer.slots.len())
                .map_err(|error| error.help("`--pilot compact` makes a smaller table"))?;
        }
        for slot in &mut packer.slots {
            if let Action::Shift(shift) = &mut slot.action {
                shift.to.start = starts[shift.to.m_state];
            }
        }
        let first = Row { m_state: MStateId(0), start: starts[0] };
        let (axiom, end, idle_limit) = (grammar.start, grammar.end(), super::idle_limit(&pilot.net));
        let nesting = Nesting::new(&pilot)?;
        Ok(Self { pilot, slots: packer.slots, rivals, first, rule_columns, axiom, end, idle_limit, nesting })
    }

    #[inline(always)]
    fn slot(&self, row: Row, column: u32) -> Option<&Action> {
        self.slots
            .get(row.start.wrapping_add(column) as usize)
            .filter(|slot| slot.owner == row.m_state)
            .map(|slot| &slot.action)
    }

    #[inline(always)]
    pub fn action(&self, row: Row, terminal: TerminalId) -> Option<&Action> {
        self.slot(row, terminal.0)
    }

    #[inline(always)]
    pub fn goto(&self, row: Row, rule: RuleId) -> Option<&Shift> {
        if let Some(Action::Shift(shift)) = self.slot(row, self.rule_columns + rule.0) {
            Some(shift)
        } else {
            None
        }
    }
}

/// Adds the cells of an m-state that reduce, and marks the terminals that it does not shift after all.
fn reduce_cells(
    pilot: &Pilot,
    m_state: MStateId,
    rivals: &mut OrderedSet<Vec<u32>>,
    row: &mut Vec<(u32, Action)>,
    overridden: &mut [Option<MStateId>],
) {
    let (kernel, mut cell) = (pilot.kernel(m_state), Cell::default());
    let lookaheads: OrderedSet<SetId> =
        kernel.finals.iter().map(|&item| pilot.lookahead(m_state, item)).collect();
    let terminals: OrderedSet<TerminalId> =
        lookaheads.into_iter().flat_map(|set| pilot.sets.iter(set)).collect();
    for terminal in terminals {
        pilot.decide(m_state, terminal, &mut cell);
        if cell.shifts {
            continue;
        }
        overridden[terminal] = Some(m_state);
        if cell.is_forbidden() {
            continue;
        }
        let rule_of = |item: u32| pilot.net.states[kernel.items[item as usize]].rule;
        let Some((preferred, others)) = cell.reductions.split_first() else { continue };
        let (item, rule, production) = (preferred.item, rule_of(preferred.item), preferred.exit.production);
        // Productions are preferred by number; in a machine, the handles are compared while parsing.
        let own: Vec<u32> = others
            .iter()
            .map(|other| other.item)
            .filter(|&other| production.is_none() && rule_of(other) == rule)
            .collect();
        let rivals = if own.is_empty() { 0 } else { rivals.insert_full(own).0 as u32 };
        row.push((terminal.0, Action::Reduce(Reduce { rule, item, production, rivals })));
    }
}

struct Packer {
    slots: Vec<Slot>,
    lowest_free: usize,
}

impl Packer {
    /// How many places a row tries before it goes at the end.
    const TRIES: usize = 48;

    /// Lays a row's (column, action) cells on free slots, and returns where its column 0 lies, which
    /// may wrap around below the first slot.
    fn place(&mut self, owner: MStateId, row: &[(u32, Action)]) -> u32 {
        let leftmost = row.iter().map(|cell| cell.0).min().unwrap_or(0);
        let is_free = |slots: &[Slot], at: usize| slots.get(at).is_none_or(|slot| slot.owner == FREE.owner);
        let fits =
            |&at: &usize| row.iter().all(|cell| is_free(&self.slots, at + (cell.0 - leftmost) as usize));
        let at = (self.lowest_free..).take(Self::TRIES).find(fits).unwrap_or_else(|| {
            // The holes here are too small, so later rows look further on.
            self.lowest_free = self.slots.len();
            self.slots.len()
        });
        for &(column, action) in row {
            let index = at + (column - leftmost) as usize;
            if index >= self.slots.len() {
                self.slots.resize(index + 1, FREE);
            }
            self.slots[index] = Slot { owner, action };
        }
        while !is_free(&self.slots, self.lowest_free) {
            self.lowest_free += 1;
        }
        (at as u32).wrapping_sub(leftmost)
    }
}
