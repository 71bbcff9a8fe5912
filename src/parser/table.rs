//! The pilot as flat tables for the bottom-up parser.
//!
//! The rows of ACTION and GOTO are laid over one another, each cell naming its owner, so that a
//! grammar with 50,000 rules needs no square table.

use std::sync::Arc;

use crate::diagnostic::{Result, limits};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::id::Run;
use crate::net::{ProductionId, Sets};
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
    /// For each base item of the next m-state, the item that it comes from. Empty if the move is
    /// convergent, since there are then several.
    pub sources: Run,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Reduce {
    pub rule: RuleId,
    pub item: u32,
    pub production: Option<ProductionId>,
    /// The next reduction is to the same rule, and the longer handle wins.
    pub has_rival: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Action<'a> {
    Shift(&'a Shift),
    /// An index into [`Table::reductions`].
    Reduce(u32),
    Error,
}

/// The owner's id, and the index of a shift or of a reduction with the low bit saying which.
#[derive(Clone, Copy, Debug)]
struct Slot(u32, u32);

const FREE: Slot = Slot(u32::MAX, 0);

#[derive(Debug)]
pub(super) struct Table {
    pub pilot: Arc<Pilot>,
    slots: Vec<Slot>,
    shifts: Vec<Shift>,
    pub reductions: Vec<Reduce>,
    pub sources: Vec<u32>,
    pub first: Row,
    /// The column of rule 0. The one before it is for characters that begin no token.
    rule_columns: u32,
    pub axiom: RuleId,
    pub end: TerminalId,
    pub idle_limit: u32,
}

impl Table {
    /// Settles what conflicts there are: shift over reduce, and the earlier rule over the later.
    pub fn new(pilot: Arc<Pilot>) -> Result<Self> {
        let (grammar, kernels) = (&pilot.net.grammar, &pilot.kernels);
        let mut sources = Vec::new();
        let of_move = |step| {
            Run::push(
                &mut sources,
                kernels.links(step).iter().filter(|_| !step.is_convergent).map(|l| l.from),
            )
        };
        let runs: Vec<Run> = kernels.moves.iter().map(of_move).collect();
        let rule_columns = grammar.terminals.len() as u32 + 1;
        let mut packer = Packer { slots: Vec::new(), lowest_free: 0 };
        let (mut shifts, mut reductions, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        let (mut row, mut overridden) = (Vec::new(), vec![None; grammar.terminals.len()]);
        for m_state in pilot.ids() {
            let kernel = pilot.kernel(m_state);
            row.clear();
            reduce_cells(&pilot, m_state, &mut reductions, &mut row, &mut overridden);
            for &(symbol, step) in &kernel.arcs {
                let code = (shifts.len() as u32 + step.0 - kernel.moves.start) << 1;
                match symbol {
                    Symbol::Terminal(terminal) if overridden[terminal] == Some(m_state) => {}
                    Symbol::Terminal(terminal) => row.push((terminal.0, code)),
                    Symbol::Rule(rule) => row.push((rule_columns + rule.0, code)),
                }
            }
            let shift = |step| Shift {
                to: Row { m_state: pilot.target(m_state, step), start: 0 },
                step,
                sources: runs[step],
            };
            shifts.extend(kernel.move_ids().map(shift));
            starts.push(packer.place(m_state, &row));
            limits::TABLE_CELLS.check(packer.slots.len() + 2 * shifts.len())?;
        }
        shifts.iter_mut().for_each(|shift| shift.to.start = starts[shift.to.m_state]);
        let first = Row { m_state: MStateId(0), start: starts[0] };
        let (axiom, end, idle_limit) = (grammar.start, grammar.end(), super::idle_limit(&pilot.net));
        Ok(Self {
            pilot,
            slots: packer.slots,
            shifts,
            reductions,
            sources,
            first,
            rule_columns,
            axiom,
            end,
            idle_limit,
        })
    }

    #[inline(always)]
    fn slot(&self, row: Row, column: u32) -> Option<u32> {
        self.slots
            .get(row.start.wrapping_add(column) as usize)
            .filter(|slot| slot.0 == row.m_state.0)
            .map(|slot| slot.1)
    }

    #[inline(always)]
    pub fn action(&self, row: Row, terminal: TerminalId) -> Action<'_> {
        match self.slot(row, terminal.0) {
            Some(code) if code & 1 == 0 => Action::Shift(&self.shifts[code as usize >> 1]),
            Some(code) => Action::Reduce(code >> 1),
            None => Action::Error,
        }
    }

    #[inline(always)]
    pub fn goto(&self, row: Row, rule: RuleId) -> Option<&Shift> {
        self.slot(row, self.rule_columns + rule.0).map(|code| &self.shifts[code as usize >> 1])
    }
}

/// Adds the cells of an m-state that reduce, and marks the terminals that it does not shift after all.
fn reduce_cells(
    pilot: &Pilot,
    m_state: MStateId,
    reductions: &mut Vec<Reduce>,
    row: &mut Vec<(u32, u32)>,
    overridden: &mut [Option<MStateId>],
) {
    let (kernel, mut cell, mut last) = (pilot.kernel(m_state), Cell::default(), Vec::new());
    let lookaheads =
        kernel.finals.iter().map(|&item| pilot.lookahead(m_state, item)).filter(|&set| set != Sets::EMPTY);
    for terminal in lookaheads.flat_map(|set| pilot.sets.iter(set)) {
        pilot.decide(m_state, terminal, &mut cell);
        if cell.shifts || overridden[terminal].replace(m_state) == Some(m_state) || cell.is_forbidden {
            continue;
        }
        let rule_of = |item: u32| pilot.net.states[kernel.items[item as usize]].rule;
        let Some(preferred) = cell.reductions.first().copied() else { continue };
        // Productions are preferred by number; in a machine, the handles are compared while parsing.
        let rivals = cell.reductions.iter().filter(|r| rule_of(r.item) == rule_of(preferred.item));
        let rivals = rivals.take(if preferred.exit.production.is_some() { 1 } else { usize::MAX });
        if !rivals.clone().map(|rival| rival.item).eq(last.iter().copied()) {
            last = rivals.clone().map(|rival| rival.item).collect();
            reductions.extend(rivals.enumerate().map(|(index, rival)| Reduce {
                rule: rule_of(rival.item),
                item: rival.item,
                production: rival.exit.production,
                has_rival: index + 1 < last.len(),
            }));
        }
        row.push((terminal.0, ((reductions.len() - last.len()) as u32) << 1 | 1));
    }
}

struct Packer {
    slots: Vec<Slot>,
    lowest_free: usize,
}

impl Packer {
    /// How many places a row tries before it goes at the end.
    const TRIES: usize = 48;

    /// Lays a row's (column, code) cells on free slots, and returns where its column 0 lies, which
    /// may wrap around below the first slot.
    fn place(&mut self, owner: MStateId, row: &[(u32, u32)]) -> u32 {
        let leftmost = row.iter().map(|cell| cell.0).min().unwrap_or(0);
        let is_free = |slots: &[Slot], at: usize| slots.get(at).is_none_or(|slot| slot.0 == FREE.0);
        let fits =
            |&at: &usize| row.iter().all(|cell| is_free(&self.slots, at + (cell.0 - leftmost) as usize));
        let at = (self.lowest_free..).take(Self::TRIES).find(fits).unwrap_or_else(|| {
            // The holes here are too small, so later rows look further on.
            self.lowest_free = self.slots.len();
            self.slots.len()
        });
        for &(column, code) in row {
            let index = at + (column - leftmost) as usize;
            if index >= self.slots.len() {
                self.slots.resize(index + 1, FREE);
            }
            self.slots[index] = Slot(owner.0, code);
        }
        while !is_free(&self.slots, self.lowest_free) {
            self.lowest_free += 1;
        }
        (at as u32).wrapping_sub(leftmost)
    }
}
