//! Random derivations that between them take some arcs.
//!
//! The shortest ways to the states form a tree. A derivation that has room for more *claims* an arc: it goes
//! down that tree at random to an arc that is still wanted, and then follows the path as its plan. Without
//! a plan it takes the shortest way to the end, apart from a few detours. Each plan takes a new arc, so a
//! pass ends, and branches that have nothing left are cut off as they are met.

use fastrand::Rng;

use super::paths::{ArcAt, PathStep, ShortestPaths};
use crate::diagnostic::{Budget, Result, limits};
use crate::grammar::{Symbol, TerminalId};
use crate::net::StateId;

/// A detour may add this many terminals.
const LONGEST_DETOUR: u64 = 12;

/// The most that one derivation may do besides ending as soon as it can.
#[derive(Clone, Copy)]
pub(in crate::explain) struct Allowance {
    pub claims: usize,
    pub detours: usize,
}

#[derive(Default)]
pub(in crate::explain) struct Walk {
    pub terminals: Vec<TerminalId>,
    pub arcs: Vec<ArcAt>,
}

/// A branch of the tree of ways, which leads to a state, or is itself an arc that is wanted.
#[derive(Clone, Copy)]
struct Branch {
    step: PathStep,
    to: Option<StateId>,
}

/// A machine that has begun and not yet ended.
struct Frame {
    state: StateId,
    /// The next step is the last.
    plan: Vec<PathStep>,
}

pub(in crate::explain) struct ArcCoverage<'a> {
    paths: &'a ShortestPaths<'a>,
    budget: &'a Budget,
    rng: Rng,
    branches: Vec<Vec<Branch>>,
    /// For each arc of each state, whether this pass has taken or claimed it.
    is_taken: Vec<Vec<bool>>,
}

impl<'a> ArcCoverage<'a> {
    pub fn new(
        paths: &'a ShortestPaths<'a>,
        wanted: &[ArcAt],
        mut rng: Rng,
        budget: &'a Budget,
    ) -> Result<Self> {
        let net = paths.shortest.net;
        budget.spend(net.states.len() + wanted.len())?;
        let mut branches = vec![Vec::new(); net.states.len()];
        for state in net.state_ids() {
            if let Some(step) = paths.last[state] {
                branches[step.arc.0].push(Branch { step, to: Some(state) });
            }
        }
        for &arc in wanted {
            branches[arc.0].push(Branch { step: PathStep { arc, descends: false }, to: None });
        }
        for of_state in &mut branches {
            // `Rng::shuffle` draws a `usize`, and so would give other sentences on a 32-bit machine.
            of_state.sort_by_cached_key(|_| rng.u32(..));
        }
        let is_taken = net.states.iter().map(|state| vec![false; state.arcs.len()]).collect();
        Ok(Self { paths, budget, rng, branches, is_taken })
    }

    /// The next derivation, until no arc is wanted. One that grows too long is passed over.
    pub fn next(&mut self, most: Allowance) -> Result<Option<Walk>> {
        let net = self.paths.shortest.net;
        let state = net.initial(net.axiom());
        while let Some(plan) = self.claim(state) {
            // The first claim is made, and at least half of the room is used.
            let claims = most.claims / 2 + self.below(most.claims.div_ceil(2));
            let allowance = Allowance { claims, detours: self.below(most.detours + 1) };
            if let Some(walk) = self.derive(Frame { state, plan }, allowance)? {
                return Ok(Some(walk));
            }
        }
        Ok(None)
    }

    fn derive(&mut self, first: Frame, mut allowance: Allowance) -> Result<Option<Walk>> {
        let net = self.paths.shortest.net;
        let (mut open, mut walk) = (vec![first], Walk::default());
        while let Some(Frame { state, mut plan }) = open.pop() {
            self.budget.spend(1)?;
            if plan.is_empty() {
                plan = self.plan(state, &mut allowance)?;
            }
            let Some(step) = plan.pop() else { continue };
            let arc = &net.states[state].arcs[step.arc.1];
            self.is_taken[state][step.arc.1] = true;
            walk.arcs.push(step.arc);
            let inner = if step.descends { std::mem::take(&mut plan) } else { Vec::new() };
            open.push(Frame { state: arc.to, plan });
            match arc.symbol {
                Symbol::Terminal(terminal) => walk.terminals.push(terminal),
                Symbol::Rule(rule) => {
                    // The derivation of an empty string can be huge, so it is made only if it may serve.
                    let state = net.initial(rule);
                    let may_serve =
                        !inner.is_empty() || (allowance.claims > 0 && !self.branches[state].is_empty());
                    if may_serve || self.paths.shortest.from(state).terminals > 0 {
                        open.push(Frame { state, plan: inner });
                    }
                }
            }
            if walk.terminals.len() > limits::SENTENCE_LENGTH.most {
                return Ok(None);
            }
        }
        Ok(Some(walk))
    }

    /// What to do from a state: go for a wanted arc, make a detour, or head for the end.
    fn plan(&mut self, state: StateId, allowance: &mut Allowance) -> Result<Vec<PathStep>> {
        let (shortest, arcs) = (&self.paths.shortest, self.paths.shortest.net.states[state].arcs.len());
        let along = |index: usize| PathStep { arc: (state, index), descends: false };
        if allowance.claims > 0 {
            self.budget.spend(arcs)?;
            if let Some(plan) = self.claim(state).or_else(|| self.claim_nearby(state)) {
                allowance.claims -= 1;
                return Ok(plan);
            }
        }
        if allowance.detours > 0 && arcs > 0 && self.rng.bool() {
            let index = self.below(arcs);
            if self.paths.onward((state, index)) <= shortest.from(state).terminals + LONGEST_DETOUR {
                allowance.detours -= 1;
                return Ok(vec![along(index)]);
            }
        }
        Ok(shortest.first_arc(state).map(along).into_iter().collect())
    }

    /// The plan to an arc that is wanted below a state in the tree.
    fn claim(&mut self, mut state: StateId) -> Option<Vec<PathStep>> {
        let mut path: Vec<PathStep> = Vec::new();
        loop {
            match self.branches[state].last().copied() {
                Some(Branch { step, to: Some(to) }) => {
                    path.push(step);
                    state = to;
                }
                Some(Branch { step, to: None }) => {
                    self.branches[state].pop();
                    if !std::mem::replace(&mut self.is_taken[state][step.arc.1], true) {
                        path.push(step);
                        path.reverse();
                        return Some(path);
                    }
                }
                None => {
                    state = path.pop()?.arc.0;
                    self.branches[state].pop();
                }
            }
        }
    }

    /// The same after one move that is not in the tree, such as a loop or a second call of a rule.
    fn claim_nearby(&mut self, state: StateId) -> Option<Vec<PathStep>> {
        let net = self.paths.shortest.net;
        for (index, arc) in net.states[state].arcs.iter().enumerate() {
            if !self.paths.is_usable((state, index)) {
                continue;
            }
            let inside = arc.symbol.rule().map(|rule| (net.initial(rule), true));
            for (to, descends) in inside.into_iter().chain([(arc.to, false)]) {
                if let Some(mut plan) = self.claim(to) {
                    plan.push(PathStep { arc: (state, index), descends });
                    return Some(plan);
                }
            }
        }
        None
    }

    fn below(&mut self, bound: usize) -> usize {
        self.rng.u32(..bound as u32) as usize
    }
}
