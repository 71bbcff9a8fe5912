//! From a minimal automaton to an expression that one symbol always steers, if it has one. This is the method of
//! Brüggemann-Klein and Wood.
//!
//! An *orbit* is a strongly connected component, and its *gates* are the states that are final or leave it. If all
//! the gates of an orbit behave alike, it is a loop that is followed by the rest. A symbol that leads from every
//! final state to one state begins a loop around the whole.

use std::collections::BTreeSet;

use crate::diagnostic::{Budget, Span, limits};
use crate::grammar::{Grammar, Symbol, components};
use crate::id::OrderedMap;
use crate::regular::{Dfa, Expr};

/// An expression repeats what comes after each branch, so it may be far larger than its automaton.
const MOST_STEPS: usize = 20_000;

type Arc = (Symbol, u32);

pub(super) fn expression(dfa: Dfa<Symbol>, grammar: &Grammar) -> Option<Expr<Symbol>> {
    OrbitSearch { budget: grammar.budget(MOST_STEPS) }.whole(dfa, 0)
}

struct OrbitSearch {
    budget: Budget,
}

/// An automaton without the arcs of its outer loop, and the members of each state's orbit.
struct Cut {
    dfa: Dfa<Symbol>,
    orbits: Vec<Vec<u32>>,
    orbit_of: Vec<usize>,
}

impl Cut {
    fn arcs(&self, state: u32) -> impl Iterator<Item = Arc> + '_ {
        self.dfa.states[state as usize].transitions.iter().map(|arc| (arc.letter, arc.to))
    }

    /// Whether a state is final, and the arcs by which it leaves its orbit.
    fn exits(&self, state: u32) -> (bool, Vec<Arc>) {
        let leaves = |arc: &Arc| self.orbit_of[arc.1 as usize] != self.orbit_of[state as usize];
        (self.dfa.states[state as usize].tag.is_some(), self.arcs(state).filter(leaves).collect())
    }
}

impl OrbitSearch {
    fn spend(&mut self, steps: usize, depth: usize) -> Option<()> {
        self.budget.spend(steps).ok()?;
        (depth <= limits::NESTING.most).then_some(())
    }

    fn whole(&mut self, dfa: Dfa<Symbol>, depth: usize) -> Option<Expr<Symbol>> {
        self.spend(dfa.states.iter().map(|state| 1 + state.transitions.len()).sum(), depth)?;
        let mut dfa = dfa.minimise();
        let finals = || dfa.states.iter().filter(|state| state.tag.is_some());
        let mut again: Vec<Arc> =
            finals().next()?.transitions.iter().map(|arc| (arc.letter, arc.to)).collect();
        for state in finals() {
            let state_arcs: BTreeSet<Arc> =
                state.transitions.iter().map(|arc| (arc.letter, arc.to)).collect();
            again.retain(|arc| state_arcs.contains(arc));
        }
        for state in dfa.states.iter_mut().filter(|state| state.tag.is_some()) {
            state.transitions.retain(|arc| !again.contains(&(arc.letter, arc.to)));
        }

        let edges = (0..)
            .zip(&dfa.states)
            .flat_map(|(from, state)| state.transitions.iter().map(move |arc| (from, arc.to)));
        let orbits = components(dfa.states.len(), edges);
        // One loop that nothing cuts open has no such expression.
        if orbits.len() == 1 && again.is_empty() && !dfa.states[0].transitions.is_empty() {
            return None;
        }
        let mut orbit_of = vec![0; dfa.states.len()];
        for (orbit, members) in orbits.iter().enumerate() {
            members.iter().for_each(|&state| orbit_of[state as usize] = orbit);
        }
        let cut = Cut { dfa, orbits, orbit_of };
        Some(Expr::sequence([self.from(&cut, 0, depth)?, self.branches(&cut, again, depth)?.star()]))
    }

    /// The strings from a state: round its orbit, and then on.
    fn from(&mut self, cut: &Cut, state: u32, depth: usize) -> Option<Expr<Symbol>> {
        let mut members = cut.orbits[cut.orbit_of[state as usize]].clone();
        self.spend(members.iter().map(|&member| 1 + cut.arcs(member).count()).sum(), depth)?;
        members.sort_by_key(|&member| member != state);
        let exits: Vec<(bool, Vec<Arc>)> = members.iter().map(|&member| cut.exits(member)).collect();
        let is_gate = |exit: &(bool, Vec<Arc>)| exit.0 || !exit.1.is_empty();
        let (is_final, leaving) = exits.iter().find(|exit| is_gate(exit))?.clone();
        let as_set = |arcs: &[Arc]| arcs.iter().copied().collect::<BTreeSet<Arc>>();
        if exits
            .iter()
            .any(|exit| is_gate(exit) && (exit.0 != is_final || as_set(&exit.1) != as_set(&leaving)))
        {
            return None;
        }

        let mut around = Expr::empty();
        if members.len() > 1 || cut.arcs(state).any(|arc| arc.1 == state) {
            let mut orbit = cut.dfa.clone().select(&members);
            for (member, exits) in orbit.states.iter_mut().zip(&exits) {
                member.tag = is_gate(exits).then_some(0);
            }
            around = self.whole(orbit, depth + 1)?;
        }
        let on = self.branches(cut, leaving, depth)?;
        Some(Expr::sequence([around, if is_final { on.optional() } else { on }]))
    }

    /// Arcs into one state share what comes after them.
    fn branches(&mut self, cut: &Cut, arcs: Vec<Arc>, depth: usize) -> Option<Expr<Symbol>> {
        let mut by_target: OrderedMap<u32, Vec<Expr<Symbol>>> = OrderedMap::default();
        for (symbol, to) in arcs {
            by_target.entry(to).or_default().push(Expr::Leaf(symbol, Span::NOWHERE));
        }
        let mut branches = Vec::new();
        for (to, symbols) in by_target {
            branches.push(Expr::sequence([Expr::choice(symbols), self.from(cut, to, depth + 1)?]));
        }
        Some(Expr::choice(branches))
    }
}
