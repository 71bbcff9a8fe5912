//! Which convergences still matter once precedence has acted.
//!
//! Threads that meet stay together until their machine ends. There they are several equal reductions,
//! and precedence weighs them as it would any others. In `S -> S S a | S a | a` with `%right a`, two
//! threads meet with the look-ahead `a`; but wherever they could end on `a`, the shift wins.
//!
//! So each base item gets the terminals on which one more thread would be a conflict further on, and
//! those on which two more would: `%nonassoc` drops the first of some equal reductions, and only that.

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
struct Tolerance {
    /// Where each m-state's items begin.
    firsts: Vec<u32>,
    one_more: Vec<SetId>,
    two_more: Vec<SetId>,
}

impl Tolerance {
    fn node(&self, m_state: MStateId, item: u32) -> usize {
        (self.firsts[m_state] + item) as usize
    }
}

impl Cell {
    /// How many more threads of a final item would be a conflict in this cell, if any number would.
    fn threads_to_conflict(&self, item: u32, reading: Reading) -> Option<usize> {
        let is_left = self.reductions.iter().any(|reduction| reduction.item == item);
        let Some(victor) = self.victor else { return is_left.then_some(1) };
        let is_plain = self.candidates.len() == 1 && victor.ruling == Ruling::Reduce;
        match reading {
            Reading::Sure if !is_plain => None,
            Reading::Possible => Some(1),
            _ if is_left => Some(1),
            _ if victor.item == item => Some(if self.reductions.is_empty() { 2 } else { 1 }),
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
        let mut tolerance = self.tolerance_at_ends(reading);
        self.carry_back(&mut tolerance)?;
        conflicts.retain(|conflict| {
            let Some((symbol, item)) = conflict.meeting else { return true };
            let step = self.kernel(conflict.m_state).move_on(symbol).expect("the threads meet on an arc");
            let node = tolerance.node(self.target(conflict.m_state, step), item);
            self.sets.contains(tolerance.one_more[node], conflict.lookahead)
                || self.sets.contains(tolerance.two_more[node], conflict.lookahead)
                    && self.rivals(conflict).len() > 2
        });
        Ok(())
    }

    /// What the final items' own cells say.
    fn tolerance_at_ends(&mut self, reading: Reading) -> Tolerance {
        let mut tolerance = Tolerance { firsts: Vec::new(), one_more: Vec::new(), two_more: Vec::new() };
        let mut cell = Cell::default();
        for m_state in self.ids() {
            tolerance.firsts.push(tolerance.one_more.len() as u32);
            let shifts = self.kernel(m_state).shifts;
            for item in 0..self.kernel(m_state).base {
                let is_final = self.net.states[self.kernel(m_state).items[item as usize]].is_final();
                let lookahead = if is_final { self.lookahead(m_state, item) } else { Sets::EMPTY };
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
        tolerance
    }

    /// Passes each item's terminals back to the base items that an input can shift to it.
    fn carry_back(&mut self, tolerance: &mut Tolerance) -> Result<()> {
        let kernels = std::sync::Arc::clone(&self.kernels);
        let mut includes = Vec::new();
        // A source, its target, and the terminals on which another thread joins it there.
        let mut joins: Vec<(usize, usize, SetId)> = Vec::new();
        for m_state in self.ids() {
            let base = self.kernel(m_state).base;
            let shared = self.converging(m_state);
            for step in self.reach.open_moves(self, m_state) {
                let target = self.target(m_state, step);
                for link in kernels.links(&kernels.moves[step]).iter().filter(|link| link.from < base) {
                    let (from, to) = (tolerance.node(m_state, link.from), tolerance.node(target, link.to));
                    includes.push((from as u32, to as u32));
                    if let Ok(found) = shared.binary_search_by_key(&(step, link.to), |own| (own.0, own.1)) {
                        joins.push((from, to, shared[found].2));
                    }
                }
            }
            limits::KERNEL_SIZE.check(includes.len())?;
        }
        self.sets.propagate(&mut tolerance.two_more, includes.clone())?;
        for (from, to, shared) in joins {
            let enough = self.sets.intersection(tolerance.two_more[to], shared);
            tolerance.one_more[from] = self.sets.union(tolerance.one_more[from], enough);
        }
        self.sets.propagate(&mut tolerance.one_more, includes)
    }
}
