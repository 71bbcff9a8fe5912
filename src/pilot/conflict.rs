//! The four ways in which an m-state can be left undecided.

use std::sync::Arc;

use super::precedence::{Cell, Doubt, Ruling};
use super::reach::Reach;
use super::threads::Reading;
use super::{MStateId, MoveId, Pilot, closure, walk};
use crate::diagnostic::{Result, limits};
use crate::grammar::{Symbol, TerminalId};
use crate::net::{SetId, Sets};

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Conflict {
    pub kind: ConflictKind,
    pub m_state: MStateId,
    pub lookahead: TerminalId,
    /// For a convergence, the symbol and the base item of the next m-state on which the items meet.
    pub meeting: Option<(Symbol, u32)>,
}

/// What the cells of a pilot say, before it is asked which of them an input can reach.
#[derive(Default)]
pub(super) struct Survey {
    pub conflicts: Vec<Conflict>,
    /// For each m-state, how many shift-reduce conflicts precedence resolves.
    pub resolved: Vec<u32>,
    /// For each m-state, the terminals that precedence keeps it from shifting.
    pub cuts: Vec<SetId>,
    /// Whether precedence has dropped any action.
    pub has_acted: bool,
    /// Whether a shift was displaced in a cell with several reductions.
    pub has_crowded_cut: bool,
}

impl Pilot {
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

    /// Finds the conflicts that precedence leaves and that an input can reach. The actions must be exact.
    pub(super) fn find_conflicts(&mut self) -> Result<()> {
        let survey = self.survey()?;
        self.reach = Reach::new(self, &survey.cuts);
        self.record(survey, Reading::Exact)
    }

    /// Keeps those of the surveyed conflicts that lie within [`Pilot::reach`].
    pub(super) fn record(&mut self, survey: Survey, reading: Reading) -> Result<()> {
        let reached = self.ids().filter(|&m_state| self.reach.holds(m_state));
        self.resolved = reached.map(|m_state| survey.resolved[m_state] as usize).sum();
        self.has_dropped_actions = survey.has_acted;
        self.threads_overlap = survey.conflicts.iter().any(|conflict| conflict.meeting.is_some());
        self.conflicts = survey.conflicts;
        if !survey.has_acted {
            return Ok(());
        }
        let mut conflicts = std::mem::take(&mut self.conflicts);
        conflicts.retain(|conflict| match conflict.meeting {
            Some((symbol, _)) => self.is_open(conflict.m_state, symbol),
            None => self.reach.holds(conflict.m_state),
        });
        self.drop_idle_convergences(&mut conflicts, reading)?;
        self.conflicts = conflicts;
        Ok(())
    }

    pub(super) fn survey(&mut self) -> Result<Survey> {
        let mut survey = Survey::default();
        let accepting = self.self_derivation().map(|found| found.0);
        let mut rivals = 0;
        for m_state in self.ids() {
            self.survey_cells(m_state, &mut survey, &mut rivals)?;
            self.survey_moves(m_state, &mut survey.conflicts)?;
            if accepting == Some(m_state) {
                let (kind, lookahead) = (ConflictKind::AcceptReduce, self.net.grammar.end());
                survey.conflicts.push(Conflict { kind, m_state, lookahead, meeting: None });
            }
            limits::CONFLICTS.check(survey.conflicts.len())?;
        }
        Ok(survey)
    }

    /// Adds the shift-reduce and reduce-reduce conflicts of an m-state. `rivals` counts towards its limit.
    fn survey_cells(&mut self, m_state: MStateId, survey: &mut Survey, rivals: &mut usize) -> Result<()> {
        let contested = self.contested(m_state);
        self.count_rivals(m_state, contested, rivals)?;
        let (mut cell, mut cut, mut resolved) = (Cell::default(), Vec::new(), 0);
        for lookahead in self.sets.iter(contested) {
            self.decide(m_state, lookahead, &mut cell);
            let mut add = |kind| survey.conflicts.push(Conflict { kind, m_state, lookahead, meeting: None });
            let reductions = cell.reductions.iter().filter(|reduction| !reduction.accepts()).count();
            if cell.shifts && reductions > 0 {
                add(ConflictKind::ShiftReduce);
            } else if cell.is_resolved() {
                resolved += 1;
            }
            if reductions > 1 {
                add(ConflictKind::ReduceReduce);
            }
            if cell.victor.is_some() {
                cut.push(lookahead);
                survey.has_crowded_cut |= cell.candidates.len() > 1;
            }
            survey.has_acted |= cell.is_resolved();
        }
        survey.resolved.push(resolved);
        survey.cuts.push(if cut.is_empty() { Sets::EMPTY } else { self.sets.of(cut) });
        Ok(())
    }

    /// Adds the work of deciding the `contested` terminals of an m-state to `rivals`, before it is done.
    pub(super) fn count_rivals(&self, m_state: MStateId, contested: SetId, rivals: &mut usize) -> Result<()> {
        let kernel = self.kernel(m_state);
        *rivals += self.sets.len(contested) * kernel.finals.len().saturating_sub(1);
        limits::RIVALS.check(*rivals).map_err(|error| {
            let state = kernel.items[kernel.finals[0] as usize];
            let rule = &self.net.grammar.rules[self.net.states[state].rule];
            error.in_rule(&rule.name, rule.span)
        })
    }

    /// Adds the convergence conflicts of an m-state.
    fn survey_moves(&mut self, m_state: MStateId, conflicts: &mut Vec<Conflict>) -> Result<()> {
        let kernels = Arc::clone(&self.kernels);
        let arcs = &kernels.list[self.kernel_id(m_state)].arcs;
        for (step, item, shared) in self.converging(m_state) {
            for &(symbol, _) in arcs.iter().filter(|arc| arc.1 == step) {
                let (kind, meeting) = (ConflictKind::Convergence, Some((symbol, item)));
                conflicts.extend(self.sets.iter(shared).map(|lookahead| Conflict {
                    kind,
                    m_state,
                    lookahead,
                    meeting,
                }));
                limits::CONFLICTS.check(conflicts.len())?;
            }
        }
        Ok(())
    }

    /// Why the order of ANTLR's alternatives leaves a conflict, if it speaks of all its reductions.
    pub fn doubt(&self, conflict: &Conflict) -> Option<Doubt> {
        if conflict.kind != ConflictKind::ShiftReduce || self.net.operators.is_empty() {
            return None;
        }
        let mut gravest = None;
        for reduction in self.cell(conflict.m_state, conflict.lookahead).reductions {
            let Ruling::Unsure(doubt) = reduction.ruling else { return None };
            gravest = gravest.max(Some(doubt));
        }
        gravest
    }

    /// Whether a parser can take every sentence with no more said: there is no conflict, or shifting
    /// loses nothing in any and ANTLR's nesting can be restored afterwards.
    pub fn can_parse(&self) -> bool {
        let is_harmless =
            |conflict: &Conflict| self.doubt(conflict).is_some_and(|doubt| doubt != Doubt::Caller);
        self.is_deterministic() || self.has_exact_actions() && self.conflicts.iter().all(is_harmless)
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
