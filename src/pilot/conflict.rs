//! What an m-state does on a terminal, and the four ways in which that can be undecided.

use std::cmp::Ordering;
use std::sync::Arc;

use super::{MStateId, MoveId, Pilot, closure, walk};
use crate::diagnostic::{Result, limits};
use crate::grammar::{Associativity, Symbol, TerminalId};
use crate::net::{Exit, SetId, Sets};

/// A way in which a bottom-up parser can be left undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ConflictKind {
    /// A final item's look-ahead holds a terminal that leaves the m-state.
    ShiftReduce,
    /// Two final items share a look-ahead.
    ReduceReduce,
    /// Two items move on one symbol to the same state, and share a look-ahead.
    Convergence,
    /// The start rule derives itself, so accepting competes with a reduction.
    AcceptReduce,
}

impl ConflictKind {
    /// The name in JSON: `shift-reduce`, `reduce-reduce`, `convergence` or `accept-reduce`.
    pub fn name(self) -> &'static str {
        ["shift-reduce", "reduce-reduce", "convergence", "accept-reduce"][self as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Conflict {
    pub kind: ConflictKind,
    pub m_state: MStateId,
    pub lookahead: TerminalId,
    /// For a convergence, the symbol and the base item of the next m-state on which the items meet.
    pub meeting: Option<(Symbol, u32)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reduction {
    pub item: u32,
    pub exit: Exit,
}

/// What is left to do on one terminal in one m-state, once precedence has spoken.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub shifts: bool,
    /// In order of preference.
    pub reductions: Vec<Reduction>,
    /// `%nonassoc` made the terminal an error here.
    pub is_forbidden: bool,
    pub is_resolved: bool,
    /// How many reductions there were before precedence.
    pub candidates: usize,
}

impl Pilot {
    /// Fills `cell`. As in yacc, each reduction in turn is weighed against the shift while that stands.
    pub fn decide(&self, m_state: MStateId, terminal: TerminalId, cell: &mut Cell) {
        let (kernel, grammar) = (self.kernel(m_state), &self.net.grammar);
        cell.reductions.clear();
        (cell.is_forbidden, cell.is_resolved, cell.candidates) = (false, false, 0);
        cell.shifts = self.sets.contains(kernel.shifts, terminal);
        for &item in
            kernel.finals.iter().filter(|&&item| self.sets.contains(self.lookahead(m_state, item), terminal))
        {
            let state = &self.net.states[kernel.items[item as usize]];
            for &exit in &state.exits {
                cell.candidates += 1;
                let levels =
                    exit.level.zip(grammar.level_against(state.rule, terminal)).filter(|_| cell.shifts);
                let (reduces, shifts) = match levels
                    .map(|(own, other)| (own.cmp(&other), grammar.levels[own]))
                {
                    Some((Ordering::Greater, _) | (Ordering::Equal, Associativity::Left)) => (true, false),
                    Some((Ordering::Less, _) | (Ordering::Equal, Associativity::Right)) => (false, true),
                    Some((Ordering::Equal, Associativity::Forbidden)) => (false, false),
                    Some((Ordering::Equal, Associativity::Undeclared)) | None => (true, cell.shifts),
                };
                cell.is_resolved |= !reduces || shifts != cell.shifts;
                cell.is_forbidden |= !reduces && !shifts;
                cell.shifts = shifts;
                cell.reductions.extend(reduces.then_some(Reduction { item, exit }));
            }
        }
    }

    pub fn cell(&self, m_state: MStateId, terminal: TerminalId) -> Cell {
        let mut cell = Cell::default();
        self.decide(m_state, terminal, &mut cell);
        cell
    }

    /// The terminals on which an m-state has a reduction and something else to do.
    pub(super) fn contested(&mut self, m_state: MStateId) -> SetId {
        let kernel = &self.kernels.list[self.kernel_id(m_state)];
        let (mut taken, mut contested) = (kernel.shifts, Sets::EMPTY);
        for (place, &item) in kernel.finals.iter().enumerate() {
            let lookahead = self.lookahead(m_state, item);
            let is_doubled = self.net.states[kernel.items[item as usize]].exits.len() > 1;
            let shared = if is_doubled { lookahead } else { self.sets.intersection(taken, lookahead) };
            contested = self.sets.union(contested, shared);
            if place + 1 < kernel.finals.len() {
                taken = self.sets.union(taken, lookahead);
            }
        }
        contested
    }

    /// Each move and base item on which items with shared look-aheads meet, and what they share.
    pub(super) fn converging(&mut self, m_state: MStateId) -> Vec<(MoveId, u32, SetId)> {
        let kernels = &self.kernels;
        let mut found = Vec::new();
        for step in
            kernels.list[self.kernel_id(m_state)].move_ids().filter(|&step| kernels.moves[step].is_convergent)
        {
            for meeting in kernels.links(&kernels.moves[step]).chunk_by(|a, b| a.to == b.to) {
                let (mut seen, mut shared) = (Sets::EMPTY, Sets::EMPTY);
                for link in meeting {
                    let lookahead = self.lookahead(m_state, link.from);
                    let common = self.sets.intersection(seen, lookahead);
                    (seen, shared) = (self.sets.union(seen, lookahead), self.sets.union(shared, common));
                }
                found.extend((shared != Sets::EMPTY).then_some((step, meeting[0].to, shared)));
            }
        }
        found
    }

    /// The m-state that I0 reaches on the axiom, and its final items that have the end marker there.
    /// The look-aheads are worked out afresh, as merging may have added to them.
    fn self_derivation(&self) -> Option<(MStateId, Vec<u32>)> {
        let (kernels, first) = (&self.kernels, MStateId(0));
        let step = self.kernel(first).move_on(Symbol::Rule(self.net.axiom()))?;
        let (target, end) = (self.target(first, step), self.net.grammar.end());
        let kernel = self.kernel(target);
        let exact = || {
            let mut sets = kernels.sets.clone();
            let (mut own, mut next) = (Vec::new(), Vec::new());
            closure::apply(&self.kernel(first).recipes, &mut own, &mut sets);
            walk::shift(kernels.links(&kernels.moves[step]), &own, &mut next, &mut sets);
            closure::apply(&kernel.recipes, &mut next, &mut sets);
            next.into_iter().map(|lookahead| sets.contains(lookahead, end)).collect::<Vec<bool>>()
        };
        let is_added = |item: u32| {
            self.net.is_classical()
                && self.net.states[kernel.items[item as usize]].rule == self.net.grammar.start
        };
        let mut items: Vec<u32> = kernel.finals.iter().copied().filter(|&item| !is_added(item)).collect();
        items.retain(|&item| self.sets.contains(self.lookahead(target, item), end));
        if !items.is_empty() && !self.net.is_classical() {
            let has_end = exact();
            items.retain(|&item| has_end[item as usize]);
        }
        (!items.is_empty()).then_some((target, items))
    }

    pub(super) fn find_conflicts(&mut self) -> Result<()> {
        let (mut conflicts, mut cell, mut resolved) = (Vec::new(), Cell::default(), 0);
        let (kernels, end) = (Arc::clone(&self.kernels), self.net.grammar.end());
        let accepting = self.self_derivation().map(|found| found.0);
        for m_state in self.ids() {
            let mut add =
                |kind, lookahead, meeting| conflicts.push(Conflict { kind, m_state, lookahead, meeting });
            let contested = self.contested(m_state);
            for terminal in self.sets.iter(contested) {
                self.decide(m_state, terminal, &mut cell);
                let reductions = cell.reductions.iter().filter(|reduction| !reduction.accepts()).count();
                if cell.shifts && reductions > 0 {
                    add(ConflictKind::ShiftReduce, terminal, None);
                } else {
                    resolved += usize::from(cell.is_resolved);
                }
                if reductions > 1 {
                    add(ConflictKind::ReduceReduce, terminal, None);
                }
            }
            for (step, item, shared) in self.converging(m_state) {
                for &(symbol, _) in
                    kernels.list[self.kernel_id(m_state)].arcs.iter().filter(|arc| arc.1 == step)
                {
                    self.sets
                        .iter(shared)
                        .for_each(|terminal| add(ConflictKind::Convergence, terminal, Some((symbol, item))));
                }
            }
            if accepting == Some(m_state) {
                add(ConflictKind::AcceptReduce, end, None);
            }
            limits::CONFLICTS.check(conflicts.len())?;
        }
        (self.conflicts, self.resolved) = (conflicts, resolved);
        Ok(())
    }

    /// The items of a conflict that reduce or converge. An item with two equal productions comes twice.
    pub fn rivals(&self, conflict: &Conflict) -> Vec<u32> {
        let Conflict { m_state, lookahead, .. } = *conflict;
        if conflict.kind == ConflictKind::AcceptReduce {
            return self.self_derivation().map_or(Vec::new(), |found| found.1);
        }
        let Some((step, item)) =
            conflict.meeting.and_then(|(symbol, item)| Some((self.kernel(m_state).move_on(symbol)?, item)))
        else {
            return self
                .cell(m_state, lookahead)
                .reductions
                .iter()
                .filter(|r| !r.accepts())
                .map(|r| r.item)
                .collect();
        };
        let sources = self.kernels.sources(&self.kernels.moves[step], item);
        sources.filter(|&source| self.sets.contains(self.lookahead(m_state, source), lookahead)).collect()
    }

    /// The items of a shift-reduce conflict that shift.
    pub fn shifters(&self, conflict: &Conflict) -> Vec<u32> {
        let step = self.kernel(conflict.m_state).move_on(Symbol::Terminal(conflict.lookahead));
        let steps = step.filter(|_| conflict.kind == ConflictKind::ShiftReduce).into_iter();
        steps.flat_map(|step| self.kernels.links(&self.kernels.moves[step])).map(|link| link.from).collect()
    }

    /// All the items of a conflict, in the order of their states.
    pub fn items_of(&self, conflict: &Conflict) -> Vec<u32> {
        let mut items = [self.rivals(conflict), self.shifters(conflict)].concat();
        items.sort_unstable_by_key(|&item| self.kernel(conflict.m_state).items[item as usize]);
        items.dedup();
        items
    }
}

impl Reduction {
    /// Whether this is the classical methods' `S' -> S`.
    pub fn accepts(&self) -> bool {
        self.exit.production.is_some_and(|production| production.0 == 0)
    }
}
