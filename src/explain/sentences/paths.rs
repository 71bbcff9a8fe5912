//! For each state, the shortest sentence in which it is reached, by Dijkstra's algorithm.
//!
//! To go along an arc costs its symbol's shortest string. To go down into the rule on an arc costs the
//! shortest string after the arc, which will have to be read when that rule has ended.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::diagnostic::limits;
use crate::explain::shortest::{Shortest, joined};
use crate::grammar::Symbol;
use crate::net::StateId;

/// An arc, by its state and its index there.
pub(in crate::explain) type ArcAt = (StateId, usize);

/// A move towards a state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::explain) struct PathStep {
    pub arc: ArcAt,
    /// Whether the way goes on inside the rule on the arc, and not after it.
    pub descends: bool,
}

pub(in crate::explain) struct ShortestPaths<'a> {
    pub shortest: Shortest<'a>,
    /// For each state, the fewest terminals of a sentence besides those from there to the end of its machine.
    pub around: Vec<u64>,
    /// The last move on that way.
    pub last: Vec<Option<PathStep>>,
}

impl<'a> ShortestPaths<'a> {
    pub fn new(shortest: Shortest<'a>) -> Self {
        let net = shortest.net;
        let mut around = vec![u64::MAX; net.states.len()];
        let mut last = vec![None; net.states.len()];
        let mut queue = BinaryHeap::from([Reverse((0_u64, net.initial(net.axiom()), None))]);
        while let Some(Reverse((cost, state, step))) = queue.pop() {
            if around[state] <= cost {
                continue;
            }
            around[state] = cost;
            last[state] = step;
            for (index, arc) in net.states[state].arcs.iter().enumerate() {
                let by = |descends: bool| Some(PathStep { arc: (state, index), descends });
                let along = joined(cost, shortest.of(arc.symbol).terminals);
                queue.push(Reverse((along, arc.to, by(false))));
                if let Some(rule) = arc.symbol.rule() {
                    let inside = joined(cost, shortest.from(arc.to).terminals);
                    queue.push(Reverse((inside, net.initial(rule), by(true))));
                }
            }
        }
        Self { shortest, around, last }
    }

    /// The symbols of the shortest sentence that reaches a state, up to that state.
    pub fn prefix_to(&self, state: StateId) -> Vec<Symbol> {
        let steps = std::iter::successors(self.last[state], |step| self.last[step.arc.0]);
        let passed = steps.filter(|step| !step.descends).map(|step| step.arc);
        let mut symbols: Vec<Symbol> =
            passed.map(|(from, index)| self.shortest.net.states[from].arcs[index].symbol).collect();
        symbols.reverse();
        symbols
    }

    /// The moves of the shortest sentence that takes an arc, from that arc back to the first move.
    pub fn plan_through(&self, arc: ArcAt) -> Option<Vec<PathStep>> {
        let last = PathStep { arc, descends: false };
        let is_reached = self.around[arc.0] < u64::MAX;
        is_reached.then(|| std::iter::successors(Some(last), |step| self.last[step.arc.0]).collect())
    }

    /// The fewest terminals from the beginning of an arc to the end of its machine.
    pub fn onward(&self, (state, index): ArcAt) -> u64 {
        let arc = &self.shortest.net.states[state].arcs[index];
        (self.shortest.of(arc.symbol) + self.shortest.from(arc.to)).terminals
    }

    /// The length of the shortest sentence that takes an arc. It is `u64::MAX` if none does.
    pub fn through(&self, arc: ArcAt) -> u64 {
        joined(self.around[arc.0], self.onward(arc))
    }

    /// Whether some sentence that is short enough to be listed takes an arc.
    pub fn is_usable(&self, arc: ArcAt) -> bool {
        self.through(arc) <= limits::SENTENCE_LENGTH.most as u64
    }

    pub fn arcs(&self) -> impl Iterator<Item = ArcAt> + use<'a> {
        let net = self.shortest.net;
        net.state_ids().flat_map(move |state| (0..net.states[state].arcs.len()).map(move |arc| (state, arc)))
    }
}
