//! The pilot as flat tables for the bottom-up parser.
//!
//! The rows of ACTION and GOTO are laid over one another, each cell naming its owner, so that a
//! grammar with 50,000 rules needs no square table.
//!
//! # Worked example
//!
//! A row with cells in columns 0 and 2 leaves a hole between them. A second row, with cells in columns
//! 5 and 7, fits with its first cell in that hole. Its column 0 then lies four slots before the table.
//!
//! | Slot | 0 | 1 | 2 | 3 |
//! | --- | --- | --- | --- | --- |
//! | Owner | first | second | first | second |

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::nesting::Nesting;
use crate::diagnostic::{Control, Phrase, Result, limits};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::id::OrderedSet;
use crate::net::{ProductionId, SetId};
use crate::pilot::{
    Cell, Doubt, MStateId, Merging, MoveId, Pilot, PilotKind, PilotOptions, Reduction, Ruling,
};

/// An m-state, and where its row begins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    pub m_state: MStateId,
    start: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shift {
    pub to: Row,
    pub step: MoveId,
    /// The item that moves, if it is the only one and is the first of the base or is in the closure.
    pub only_source: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reduce {
    pub rule: RuleId,
    pub item: u32,
    pub production: Option<ProductionId>,
    /// An index into [`Table::rivals`].
    pub rivals: u32,
}

/// The index of the empty list in [`Table::rivals`].
pub(crate) const NO_RIVALS: u32 = 0;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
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

/// What a table does with conflicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conflicts {
    /// Shift wins over reduce, and the earlier rule over the later.
    Settled,
    /// Their cells are left empty, so that the driver stops there, and their actions are kept as forks.
    Forked,
}

/// All the actions of a cell that is in conflict.
#[derive(Debug, Default)]
pub(crate) struct Fork {
    pub shift: Option<Shift>,
    /// The final items that reduce.
    pub items: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct Table {
    pub pilot: Arc<Pilot>,
    slots: Vec<Slot>,
    /// By m-state and column.
    forks: FxHashMap<(MStateId, u32), Fork>,
    /// Lists of other final items of a reduction's machine, against which the longer handle wins.
    pub rivals: OrderedSet<Vec<u32>>,
    pub first: Row,
    /// The column of rule 0. The one before it is for characters that begin no token.
    rule_columns: u32,
    pub axiom: RuleId,
    pub end: TerminalId,
    pub idle_limit: u32,
    pub nesting: Nesting,
    pub conflicts: Conflicts,
    /// The table of the compact pilot, once it is needed, if this one's pilot is canonical.
    compact: OnceLock<Option<Box<Self>>>,
}

impl Table {
    pub fn new(pilot: Arc<Pilot>, conflicts: Conflicts) -> Result<Self> {
        let grammar = &pilot.net.grammar;
        let mut writer = RowWriter {
            pilot: &pilot,
            rule_columns: grammar.terminals.len() as u32 + 1,
            conflicts,
            entries: Vec::new(),
            forks: FxHashMap::default(),
            rivals: OrderedSet::from_iter([Vec::new()]),
            unshifted_in: vec![None; grammar.terminals.len()],
        };
        let mut packer = Packer::default();
        let mut starts = Vec::new();
        for m_state in pilot.ids() {
            writer.entries.clear();
            writer.add_reductions(m_state);
            writer.add_shifts(m_state);
            starts.push(packer.place(m_state, &writer.entries));
            limits::TABLE_CELLS
                .check(packer.slots.len() + 2 * writer.forks.len())
                .map_err(|error| error.help(Phrase::from(Control::Compact) + " makes a smaller table"))?;
        }
        // Only now is it known where the rows lie that shifts lead to.
        for slot in &mut packer.slots {
            if let Action::Shift(shift) = &mut slot.action {
                shift.to.start = starts[shift.to.m_state];
            }
        }
        let RowWriter { rule_columns, rivals, mut forks, .. } = writer;
        for shift in forks.values_mut().filter_map(|fork| fork.shift.as_mut()) {
            shift.to.start = starts[shift.to.m_state];
        }
        Ok(Self {
            slots: packer.slots,
            forks,
            rivals,
            first: Row { m_state: MStateId::INITIAL, start: starts[MStateId::INITIAL] },
            rule_columns,
            axiom: grammar.start,
            end: grammar.end(),
            idle_limit: crate::parser::options::idle_limit(&pilot.net),
            nesting: Nesting::new(&pilot)?,
            pilot,
            conflicts,
            compact: OnceLock::new(),
        })
    }

    /// A table with the same moves, and with fewer states if this one's pilot is canonical.
    pub fn compacted(&self) -> &Self {
        let compact = self.compact.get_or_init(|| {
            let pilot = Some(&self.pilot).filter(|pilot| pilot.merging == Merging::None)?;
            let options =
                PilotOptions { method: pilot.method, kind: PilotKind::Compact, ..Default::default() };
            let compact = Pilot::over(Arc::clone(&pilot.kernels), options, &|_| {});
            let compact = compact.ok().filter(Pilot::has_exact_actions)?;
            Self::new(Arc::new(compact), self.conflicts).ok().map(Box::new)
        });
        compact.as_deref().unwrap_or(self)
    }

    pub fn has_forks(&self) -> bool {
        !self.forks.is_empty()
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

impl Table {
    pub fn fork(&self, row: Row, symbol: Symbol) -> Option<&Fork> {
        let column = match symbol {
            Symbol::Terminal(terminal) => terminal.0,
            Symbol::Rule(rule) => self.rule_columns + rule.0,
        };
        self.forks.get(&(row.m_state, column))
    }
}

/// A cell of a row that is not placed yet.
struct Entry {
    column: u32,
    action: Action,
}

/// Makes the rows one at a time.
struct RowWriter<'a> {
    pilot: &'a Pilot,
    rule_columns: u32,
    conflicts: Conflicts,
    entries: Vec<Entry>,
    forks: FxHashMap<(MStateId, u32), Fork>,
    rivals: OrderedSet<Vec<u32>>,
    /// For each terminal, the last m-state in which its cell was found to hold no shift.
    unshifted_in: Vec<Option<MStateId>>,
}

impl RowWriter<'_> {
    fn add_reductions(&mut self, m_state: MStateId) {
        let pilot = self.pilot;
        let finals = pilot.kernel(m_state).finals.iter();
        let lookaheads: OrderedSet<SetId> = finals.map(|&item| pilot.lookahead(m_state, item)).collect();
        let terminals: OrderedSet<TerminalId> =
            lookaheads.into_iter().flat_map(|set| pilot.sets.iter(set)).collect();
        let mut cell = Cell::default();
        for terminal in terminals {
            pilot.decide(m_state, terminal, &mut cell);
            if self.conflicts == Conflicts::Forked && Self::is_fork(&cell) {
                let items = cell.reductions.iter().map(|reduction| reduction.item).collect();
                self.forks.insert((m_state, terminal.0), Fork { shift: None, items });
                self.unshifted_in[terminal] = (!cell.shifts).then_some(m_state);
                continue;
            }
            if cell.shifts {
                continue;
            }
            self.unshifted_in[terminal] = Some(m_state);
            if let Some(reduce) = self.preferred(m_state, &cell) {
                self.entries.push(Entry { column: terminal.0, action: Action::Reduce(reduce) });
            }
        }
    }

    fn is_fork(cell: &Cell) -> bool {
        // Between ANTLR's operators shifting loses nothing, and the tree is nested afterwards.
        let can_wait = |reduction: &Reduction| matches!(reduction.ruling, Ruling::Unsure(doubt) if doubt != Doubt::Caller);
        match cell.shifts {
            _ if cell.is_forbidden() => false,
            true => !cell.reductions.iter().all(can_wait),
            false => cell.reductions.len() > 1,
        }
    }

    fn preferred(&mut self, m_state: MStateId, cell: &Cell) -> Option<Reduce> {
        if cell.is_forbidden() {
            return None;
        }
        let (first, others) = cell.reductions.split_first()?;
        let rule = self.pilot.rule_of(m_state, first.item);
        let production = first.exit.production;
        // Productions are preferred by number; in a machine, the handles are compared while parsing.
        let is_rival = |&item: &u32| production.is_none() && self.pilot.rule_of(m_state, item) == rule;
        let rivals: Vec<u32> = others.iter().map(|other| other.item).filter(is_rival).collect();
        let rivals = if rivals.is_empty() { NO_RIVALS } else { self.rivals.insert_full(rivals).0 as u32 };
        Some(Reduce { rule, item: first.item, production, rivals })
    }

    /// The reductions must have been added, since precedence may have let one displace a shift.
    fn add_shifts(&mut self, m_state: MStateId) {
        let (kernels, kernel) = (&self.pilot.kernels, self.pilot.kernel(m_state));
        for arc in kernels.arcs(kernel) {
            let column = match arc.symbol {
                Symbol::Terminal(terminal) if self.unshifted_in[terminal] == Some(m_state) => continue,
                Symbol::Terminal(terminal) => terminal.0,
                Symbol::Rule(rule) => self.rule_columns + rule.0,
            };
            let only_source = match kernels.links(&kernels.moves()[arc.step]) {
                [only] if only.from == 0 || only.from >= kernel.base => Some(only.from),
                _ => None,
            };
            let to = Row { m_state: self.pilot.target(m_state, arc.step), start: 0 };
            let shift = Shift { to, step: arc.step, only_source };
            let may_overlap = self.pilot.threads_overlap || !self.pilot.has_exact_actions();
            let is_fork = self.conflicts == Conflicts::Forked
                && (may_overlap && kernels.moves()[arc.step].is_convergent
                    || self.forks.contains_key(&(m_state, column)));
            if is_fork {
                self.forks.entry((m_state, column)).or_default().shift = Some(shift);
            } else {
                self.entries.push(Entry { column, action: Action::Shift(shift) });
            }
        }
    }
}

#[derive(Default)]
struct Packer {
    slots: Vec<Slot>,
    /// No row is tried before this slot.
    lowest_free: usize,
}

impl Packer {
    /// How many places a row tries before it goes at the end.
    const TRIES: usize = 48;

    fn is_free(&self, slot: usize) -> bool {
        self.slots.get(slot).is_none_or(|slot| slot.owner == FREE.owner)
    }

    /// Lays a row on free slots, and returns where its column 0 lies, which may wrap around below the
    /// first slot.
    fn place(&mut self, owner: MStateId, row: &[Entry]) -> u32 {
        let leftmost = row.iter().map(|entry| entry.column).min().unwrap_or(0);
        let slot_of = |entry: &Entry, at: usize| at + (entry.column - leftmost) as usize;
        let fits = |&at: &usize| row.iter().all(|entry| self.is_free(slot_of(entry, at)));
        let at = match (self.lowest_free..).take(Self::TRIES).find(fits) {
            Some(at) => at,
            None => {
                // The holes here are too small, so later rows look further on.
                self.lowest_free = self.slots.len();
                self.slots.len()
            }
        };
        for entry in row {
            let slot = slot_of(entry, at);
            debug_assert!(self.is_free(slot), "a row has one entry for each column");
            if slot >= self.slots.len() {
                self.slots.resize(slot + 1, FREE);
            }
            self.slots[slot] = Slot { owner, action: entry.action };
        }
        while !self.is_free(self.lowest_free) {
            self.lowest_free += 1;
        }
        (at as u32).wrapping_sub(leftmost)
    }
}

#[test]
fn the_worked_example() {
    let row = |columns: [u32; 2]| columns.map(|column| Entry { column, action: FREE.action });
    let mut packer = Packer::default();
    assert_eq!(packer.place(MStateId(0), &row([0, 2])), 0);
    assert_eq!(packer.place(MStateId(1), &row([5, 7])), 0_u32.wrapping_sub(4));
    assert_eq!(packer.slots.iter().map(|slot| slot.owner.0).collect::<Vec<_>>(), [0, 1, 0, 1]);
}
