//! Which convergences still matter once precedence has acted.
//!
//! Threads that meet stay together until their machine ends. There they are several equal reductions,
//! and precedence weighs them as it would any others.
//!
//! So each base item gets the terminals on which one more thread would be a conflict further on, and
//! those on which two more would: `%nonassoc` drops the first of some equal reductions, and only that.
//!
//! # Worked example
//!
//! In `S -> a? A c ;  A -> a? b c*`, two threads of `A` meet on `b` with the look-ahead `c`, which is a
//! convergence conflict. With `%right b c` they still meet. But wherever they could end on `c` the shift
//! wins, so that terminal never has to choose between them.

use super::precedence::{Cell, Ruling};
use super::{Conflict, MStateId, Pilot};
use crate::diagnostic::{Result, limits};
use crate::grammar::TerminalId;
use crate::net::{SetId, Sets};

/// How to read a cell whose reductions may have been brought together by merging.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Exact,
    /// Count only what holds for every part of its reductions.
    Sure,
    /// Count whatever holds for some part.
    Possible,
}

/// For each base item of each m-state, the terminals on which more threads would be a conflict.
struct AllowedLookaheads {
    /// Where each m-state's items begin.
    firsts: Vec<u32>,
    one_more: Vec<SetId>,
    two_more: Vec<SetId>,
}

impl AllowedLookaheads {
    fn node(&self, m_state: MStateId, item: u32) -> usize {
        (self.firsts[m_state] + item) as usize
    }
}

/// A base item that is shifted to where another thread joins it.
struct Join {
    from: usize,
    to: usize,
    /// The terminals that the two threads share.
    shared: SetId,
}

impl Cell {
    /// How many more threads of a final item would be a conflict in this cell, if any number would.
    fn threads_to_conflict(&self, item: u32, reading: Reading) -> Option<usize> {
        let is_left = self.reductions.iter().any(|reduction| reduction.item == item);
        let Some(winner) = self.winner else { return is_left.then_some(1) };
        let is_plain = self.candidates.len() == 1 && winner.ruling == Ruling::Reduce;
        match reading {
            Reading::Sure if !is_plain => None,
            Reading::Possible => Some(1),
            _ if is_left => Some(1),
            _ if winner.item == item => Some(if self.reductions.is_empty() { 2 } else { 1 }),
            _ => None,
        }
    }
}

impl Pilot {
    /// Drops the convergences whose threads are never rivals on the terminal that they share.
    pub(super) fn drop_idle_convergences(
        &mut self,
        conflicts: &mut Vec<Conflict>,
        reading: Reading,
    ) -> Result<()> {
        if conflicts.iter().all(|conflict| conflict.meeting.is_none()) {
            return Ok(());
        }
        let mut tolerance = self.tolerance_at_ends(reading)?;
        self.carry_back(&mut tolerance)?;
        conflicts.retain(|conflict| {
            let Some(meeting) = conflict.meeting else { return true };
            let target = self.target(conflict.m_state, self.move_to(conflict.m_state, meeting));
            let node = tolerance.node(target, meeting.item);
            let is_in = |set: SetId| self.sets.contains(set, conflict.lookahead);
            is_in(tolerance.one_more[node])
                || is_in(tolerance.two_more[node]) && self.rivals(conflict).len() > 2
        });
        Ok(())
    }

    /// What the final items' own cells say.
    fn tolerance_at_ends(&mut self, reading: Reading) -> Result<AllowedLookaheads> {
        let mut tolerance =
            AllowedLookaheads { firsts: Vec::new(), one_more: Vec::new(), two_more: Vec::new() };
        let mut cell = Cell::default();
        for m_state in self.ids() {
            self.net.grammar.cancel.check()?;
            tolerance.firsts.push(tolerance.one_more.len() as u32);
            let shifts = self.kernel(m_state).shifts;
            for item in 0..self.kernel(m_state).base {
                let is_final = self.net.states[self.kernel(m_state).state(item)].is_final();
                let lookahead = if is_final { self.lookahead(m_state, item) } else { Sets::EMPTY };
                // Precedence speaks only where there is a shift. Elsewhere any second thread is a conflict.
                let weighed = self.sets.intersection(lookahead, shifts);
                let (mut one, mut two): (Vec<TerminalId>, Vec<TerminalId>) = Default::default();
                for terminal in self.sets.iter(weighed) {
                    self.decide(m_state, terminal, &mut cell);
                    match cell.threads_to_conflict(item, reading) {
                        Some(1) => one.push(terminal),
                        Some(_) => two.push(terminal),
                        None => {}
                    }
                }
                let unweighed = self.sets.difference(lookahead, weighed);
                let one = self.sets.of(one);
                tolerance.one_more.push(self.sets.union(unweighed, one));
                tolerance.two_more.push(self.sets.of(two));
            }
        }
        Ok(tolerance)
    }

    /// Passes each item's terminals back to the base items that an input can shift to it.
    fn carry_back(&mut self, tolerance: &mut AllowedLookaheads) -> Result<()> {
        let kernels = std::sync::Arc::clone(&self.kernels);
        let mut includes = Vec::new();
        let mut joins = Vec::new();
        for m_state in self.ids() {
            self.net.grammar.cancel.check()?;
            let base = self.kernel(m_state).base;
            let overlaps = self.converging(m_state);
            for step in self.reach.open_moves(self, m_state) {
                let target = self.target(m_state, step);
                for link in kernels.links(&kernels.moves()[step]).iter().filter(|link| link.from < base) {
                    let from = tolerance.node(m_state, link.from);
                    let to = tolerance.node(target, link.to);
                    includes.push((from as u32, to as u32));
                    if let Ok(found) = overlaps
                        .binary_search_by_key(&(step, link.to), |overlap| (overlap.step, overlap.item))
                    {
                        joins.push(Join { from, to, shared: overlaps[found].shared });
                    }
                }
            }
            limits::KERNEL_SIZE.check(includes.len())?;
        }
        self.sets.propagate(&mut tolerance.two_more, includes.clone())?;
        // Where two more threads are a conflict and one is about to join, one more is enough.
        for join in joins {
            let enough = self.sets.intersection(tolerance.two_more[join.to], join.shared);
            tolerance.one_more[join.from] = self.sets.union(tolerance.one_more[join.from], enough);
        }
        self.sets.propagate(&mut tolerance.one_more, includes)
    }
}

#[test]
fn the_worked_example() {
    let converges_on_c = |pilot: &Pilot| {
        let terminal = pilot.net.terminal_named("c");
        pilot.conflicts.iter().any(|conflict| conflict.meeting.is_some() && conflict.lookahead == terminal)
    };
    assert!(converges_on_c(&Pilot::of_text("S -> a? A c ; A -> a? b c* ;", Default::default())));
    let declared = Pilot::of_text("%right b c\nS -> a? A c ; A -> a? b c* ;", Default::default());
    assert!(declared.threads_overlap && !converges_on_c(&declared));
}
