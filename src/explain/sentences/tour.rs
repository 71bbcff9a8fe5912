//! Random derivations that between them take some arcs.
//!
//! The shortest ways to the states form a tree. A derivation that has room for more *claims* an arc: it goes
//! down that tree at random to an arc that is still wanted, and then follows the path as its plan. Without
//! a plan it takes the shortest way to the end, apart from a few detours. Each plan takes a new arc, so a
//! tour ends, and branches that have nothing left are cut off as they are met.

use fastrand::Rng;

use super::Steps;
use super::ways::{ArcAt, Step, Ways};
use crate::diagnostic::{Result, limits};
use crate::grammar::{Symbol, TerminalId};
use crate::net::StateId;

/// A detour may add this many terminals.
const LONGEST_DETOUR: u64 = 12;

/// The most that one derivation may do besides ending as soon as it can.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub claims: usize,
    pub detours: usize,
}

#[derive(Default)]
pub(super) struct Walk {
    pub terminals: Vec<TerminalId>,
    pub arcs: Vec<ArcAt>,
}

/// A branch of the tree of ways, which leads to a state, or is itself an arc that is wanted.
#[derive(Clone, Copy)]
struct Branch {
    step: Step,
    to: Option<StateId>,
}

/// A machine that has begun and not yet ended.
struct Frame {
    state: StateId,
    /// The next step is the last.
    plan: Vec<Step>,
}

pub(super) struct Tour<'a> {
    ways: &'a Ways<'a>,
    steps: &'a Steps,
    rng: Rng,
    branches: Vec<Vec<Branch>>,
    /// For each arc of each state, whether this tour has taken or claimed it.
    is_taken: Vec<Vec<bool>>,
}

impl<'a> Tour<'a> {
    pub fn new(ways: &'a Ways<'a>, wanted: &[ArcAt], mut rng: Rng, steps: &'a Steps) -> Result<Self> {
        let net = ways.shortest.net;
        steps.take(net.states.len() + wanted.len())?;
        let mut branches = vec![Vec::new(); net.states.len()];
        for state in net.state_ids() {
            if let Some(step) = ways.last[state] {
                branches[step.arc.0].push(Branch { step, to: Some(state) });
            }
        }
        for &arc in wanted {
            branches[arc.0].push(Branch { step: Step { arc, descends: false }, to: None });
        }
        for own in &mut branches {
            // `Rng::shuffle` draws a `usize`, and so would give other sentences on a 32-bit machine.
            own.sort_by_cached_key(|_| rng.u32(..));
        }
        let is_taken = net.states.iter().map(|state| vec![false; state.arcs.len()]).collect();
        Ok(Self { ways, steps, rng, branches, is_taken })
    }

    /// The next derivation, until no arc is wanted. One that grows too long is passed over.
    pub fn next(&mut self, most: Room) -> Result<Option<Walk>> {
        let net = self.ways.shortest.net;
        let state = net.initial(net.axiom());
        while let Some(plan) = self.claim(state) {
            // The first claim is made, and at least half of the room is used.
            let claims = most.claims / 2 + self.below(most.claims.div_ceil(2));
            let room = Room { claims, detours: self.below(most.detours + 1) };
            if let Some(walk) = self.derive(Frame { state, plan }, room)? {
                return Ok(Some(walk));
            }
        }
        Ok(None)
    }

    fn derive(&mut self, first: Frame, mut room: Room) -> Result<Option<Walk>> {
        let net = self.ways.shortest.net;
        let (mut open, mut walk) = (vec![first], Walk::default());
        while let Some(Frame { state, mut plan }) = open.pop() {
            self.steps.take(1)?;
            if plan.is_empty() {
                plan = self.plan(state, &mut room)?;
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
                        !inner.is_empty() || (room.claims > 0 && !self.branches[state].is_empty());
                    if may_serve || self.ways.shortest.from(state).terminals > 0 {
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
    fn plan(&mut self, state: StateId, room: &mut Room) -> Result<Vec<Step>> {
        let (shortest, arcs) = (&self.ways.shortest, self.ways.shortest.net.states[state].arcs.len());
        let along = |index: usize| Step { arc: (state, index), descends: false };
        if room.claims > 0 {
            self.steps.take(arcs)?;
            if let Some(plan) = self.claim(state).or_else(|| self.claim_nearby(state)) {
                room.claims -= 1;
                return Ok(plan);
            }
        }
        if room.detours > 0 && arcs > 0 && self.rng.bool() {
            let index = self.below(arcs);
            if self.ways.onward((state, index)) <= shortest.from(state).terminals + LONGEST_DETOUR {
                room.detours -= 1;
                return Ok(vec![along(index)]);
            }
        }
        Ok(shortest.first_arc(state).map(along).into_iter().collect())
    }

    /// The plan to an arc that is wanted below a state in the tree.
    fn claim(&mut self, mut state: StateId) -> Option<Vec<Step>> {
        let mut path: Vec<Step> = Vec::new();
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
    fn claim_nearby(&mut self, state: StateId) -> Option<Vec<Step>> {
        let net = self.ways.shortest.net;
        for (index, arc) in net.states[state].arcs.iter().enumerate() {
            if !self.ways.is_usable((state, index)) {
                continue;
            }
            let inside = arc.symbol.rule().map(|rule| (net.initial(rule), true));
            for (to, descends) in inside.into_iter().chain([(arc.to, false)]) {
                if let Some(mut plan) = self.claim(to) {
                    plan.push(Step { arc: (state, index), descends });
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
