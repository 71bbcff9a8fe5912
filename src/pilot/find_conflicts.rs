//! The conditions for ELR(1), checked in every m-state.
//!
//! 1. No final item has a terminal in its look-ahead that also leaves the m-state (shift-reduce).
//! 2. No two final items share a terminal (reduce-reduce).
//! 3. No two items that move to one state share a terminal (convergence).
//!
//! Sets settle most m-states at once. Only a *contested* terminal has its cell decided.
//!
//! # Worked example
//!
//! In `S -> a? A ;  A -> a? b`, the m-state after `a` has `1_A`, which has read that `a`, and `0_A`,
//! which has not. Both move on `b` to the final state, and both have the end marker. The first two
//! conditions hold everywhere, and still the parser cannot tell where `A` began.

use super::conflict::Meeting;
use super::precedence::Cell;
use super::reach::Reach;
use super::resolved_convergences::Reading;
use super::{Conflict, ConflictKind, MStateId, Method, MoveId, Pilot};
use crate::diagnostic::{Result, limits};
use crate::net::{SetId, Sets};

/// What the cells of a pilot say, before it is asked which of them an input can reach.
#[derive(Default)]
pub(super) struct CellFindings {
    conflicts: Vec<Conflict>,
    /// For each m-state, how many shift-reduce conflicts precedence resolves.
    resolved: Vec<u32>,
    /// For each m-state, the terminals that precedence keeps it from shifting.
    pub cuts: Vec<SetId>,
    /// Whether precedence has dropped any action.
    pub has_acted: bool,
    /// Whether a shift was displaced in a cell with several reductions.
    pub has_crowded_cut: bool,
    /// Whether some cell [is crowded](Cell::is_crowded).
    has_crowded_cell: bool,
    /// Whether levels spoke in any cell with several reductions, with or without a shift.
    pub has_weighed_several: bool,
    /// The work of deciding the cells, towards its limit.
    rivals: usize,
}

/// Items that a move carries to one base item, and that share some terminals.
pub(super) struct Overlap {
    pub step: MoveId,
    pub item: u32,
    pub shared: SetId,
}

impl Pilot {
    /// Finds the conflicts that precedence leaves and that an input can reach. The actions must be exact.
    pub(super) fn find_conflicts(&mut self) -> Result<()> {
        debug_assert!(self.has_exact_actions());
        let findings = self.examine()?;
        self.reach = Reach::new(self, &findings.cuts);
        self.record(findings, Reading::Exact)
    }

    pub(super) fn examine(&mut self) -> Result<CellFindings> {
        let mut findings = CellFindings::default();
        let accepting = self.self_derivation().map(|found| found.m_state);
        for m_state in self.ids() {
            self.net.grammar.cancel.check()?;
            self.examine_cells(m_state, &mut findings)?;
            self.examine_moves(m_state, &mut findings.conflicts)?;
            if accepting == Some(m_state) {
                let (kind, lookahead) = (ConflictKind::AcceptReduce, self.net.grammar.end());
                findings.conflicts.push(Conflict { kind, m_state, lookahead, meeting: None });
            }
            limits::CONFLICTS.check(findings.conflicts.len())?;
        }
        Ok(findings)
    }

    /// Keeps those of the surveyed conflicts that lie within [`Pilot::reach`].
    pub(super) fn record(&mut self, findings: CellFindings, reading: Reading) -> Result<()> {
        let reached = self.ids().filter(|&m_state| self.reach.holds(m_state));
        self.resolved = reached.map(|m_state| findings.resolved[m_state] as usize).sum();
        self.has_dropped_actions = findings.has_acted;
        self.has_crowded_cell = findings.has_crowded_cell;
        let mut conflicts = findings.conflicts;
        self.threads_overlap = conflicts.iter().any(|conflict| conflict.meeting.is_some());
        if findings.has_acted {
            conflicts.retain(|conflict| match conflict.meeting {
                Some(meeting) => self.is_open(conflict.m_state, meeting.symbol),
                None => self.reach.holds(conflict.m_state),
            });
            self.drop_idle_convergences(&mut conflicts, reading)?;
        }
        debug_assert!(conflicts.is_sorted_by_key(|conflict| conflict.m_state));
        self.conflicts = conflicts;
        Ok(())
    }

    /// The terminals on which an m-state has a reduction and something else to do.
    pub(super) fn contested(&mut self, m_state: MStateId) -> SetId {
        let kernel = &self.kernels.list[self.kernel_id(m_state)];
        let mut taken = kernel.shifts;
        let mut contested = Sets::EMPTY;
        for (place, &item) in kernel.finals.iter().enumerate() {
            let lookahead = self.lookahead(m_state, item);
            // An item with two exits is its own rival.
            let has_two_exits = self.net.states[kernel.state(item)].exits.len() > 1;
            let shared = if has_two_exits { lookahead } else { self.sets.intersection(taken, lookahead) };
            contested = self.sets.union(contested, shared);
            // Most m-states have one final item, and a union that nothing reads would still be stored.
            if place + 1 < kernel.finals.len() {
                taken = self.sets.union(taken, lookahead);
            }
        }
        contested
    }

    /// Adds the work of deciding the `contested` terminals of an m-state to `rivals`, before it is done.
    pub(super) fn count_rivals(&self, m_state: MStateId, contested: SetId, rivals: &mut usize) -> Result<()> {
        let finals = &self.kernel(m_state).finals;
        *rivals += self.sets.len(contested) * finals.len().saturating_sub(1);
        limits::RIVALS.check(*rivals).map_err(|error| {
            let rule = &self.net.grammar.rules[self.rule_of(m_state, finals[0])];
            error.in_rule(&rule.name, rule.span)
        })
    }

    /// The first two conditions.
    fn examine_cells(&mut self, m_state: MStateId, findings: &mut CellFindings) -> Result<()> {
        let contested = self.contested(m_state);
        self.count_rivals(m_state, contested, &mut findings.rivals)?;
        let mut cell = Cell::default();
        let mut cut = Vec::new();
        let mut resolved = 0;
        for lookahead in self.sets.iter(contested) {
            self.decide(m_state, lookahead, &mut cell);
            let conflict = |kind: ConflictKind| Conflict { kind, m_state, lookahead, meeting: None };
            // Accepting against reducing is a kind of its own.
            let reductions = cell.reductions.iter().filter(|reduction| !reduction.accepts()).count();
            if cell.shifts && reductions > 0 {
                findings.conflicts.push(conflict(ConflictKind::ShiftReduce));
            } else if cell.is_resolved() {
                resolved += 1;
            }
            if reductions > 1 {
                findings.conflicts.push(conflict(ConflictKind::ReduceReduce));
            }
            if cell.winner.is_some() {
                cut.push(lookahead);
                findings.has_crowded_cut |= cell.candidates.len() > 1;
            }
            findings.has_acted |= cell.is_resolved();
            findings.has_crowded_cell |= cell.is_crowded;
            findings.has_weighed_several |=
                cell.is_crowded || cell.candidates.len() > 1 && cell.is_resolved();
        }
        findings.resolved.push(resolved);
        let keeps_all =
            self.method == Method::Lalr1 && self.net.grammar.resolution.keeps_unreachable_states();
        findings.cuts.push(if cut.is_empty() || keeps_all { Sets::EMPTY } else { self.sets.of(cut) });
        Ok(())
    }

    /// The third condition.
    fn examine_moves(&mut self, m_state: MStateId, conflicts: &mut Vec<Conflict>) -> Result<()> {
        for overlap in self.converging(m_state) {
            // Each symbol of the move has conflicts of its own.
            for arc in self.kernels.arcs(self.kernel(m_state)).iter().filter(|arc| arc.step == overlap.step) {
                let meeting = Some(Meeting { symbol: arc.symbol, item: overlap.item });
                for lookahead in self.sets.iter(overlap.shared) {
                    conflicts.push(Conflict { kind: ConflictKind::Convergence, m_state, lookahead, meeting });
                }
                limits::CONFLICTS.check(conflicts.len())?;
            }
        }
        Ok(())
    }

    /// Where items with shared look-aheads meet, ordered by move and then by item.
    pub(super) fn converging(&mut self, m_state: MStateId) -> Vec<Overlap> {
        if !self.kernel(m_state).converges {
            return Vec::new();
        }
        let kernels = &self.kernels;
        let moves = kernels.move_ids(self.kernel(m_state));
        let mut overlaps = Vec::new();
        for step in moves.filter(|&step| kernels.moves()[step].is_convergent) {
            for links in kernels.links_by_target(&kernels.moves()[step]) {
                let mut seen = Sets::EMPTY;
                let mut shared = Sets::EMPTY;
                for link in links {
                    let lookahead = self.lookahead(m_state, link.from);
                    let seen_again = self.sets.intersection(seen, lookahead);
                    shared = self.sets.union(shared, seen_again);
                    seen = self.sets.union(seen, lookahead);
                }
                if shared != Sets::EMPTY {
                    overlaps.push(Overlap { step, item: links[0].to, shared });
                }
            }
        }
        overlaps
    }
}

#[test]
fn the_worked_example() {
    let pilot = Pilot::of_text("S -> a? A ; A -> a? b ;", super::PilotKind::Canonical);
    let m_state = pilot.after("a");
    assert_eq!(pilot.describe(m_state), ["1_S {⊣}", "1_A {⊣}", "0_A {⊣}"]);
    let [conflict] = pilot.conflicts[..] else { panic!("{:?}", pilot.conflicts) };
    assert_eq!((conflict.kind, conflict.m_state), (ConflictKind::Convergence, m_state));
    assert_eq!(pilot.net.names([conflict.meeting.unwrap().symbol]), "b");
    assert_eq!(pilot.rivals(&conflict), [1, 2]);
}
