//! The shortest string from each state of the net, and the shortest that begins with a given terminal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::diagnostic::limits;
use crate::grammar::{Symbol, TerminalId};
use crate::net::{Arc, Net, StateId};

/// The terminals of a derivation, and then its other nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    pub terminals: u64,
    pub nodes: u64,
}

impl Cost {
    const TERMINAL: Self = Self { terminals: 1, nodes: 0 };
    const NODE: Self = Self { terminals: 0, nodes: 1 };
}

impl std::ops::Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            terminals: self.terminals.saturating_add(other.terminals),
            nodes: self.nodes.saturating_add(other.nodes),
        }
    }
}

/// An arc, by its state and its index there.
type ArcAt = (StateId, usize);

/// For each state that can begin with one terminal: the cost, the arc to take, and whether the
/// terminal comes from that arc's symbol or only after it.
pub(super) type Beginnings = FxHashMap<StateId, (Cost, usize, bool)>;

pub(super) struct Shortest<'a> {
    pub net: &'a Net,
    /// The cost from each state, and the arc to take unless the state is final.
    best: Vec<(Cost, Option<usize>)>,
    /// The arcs that enter each state or, for an initial state, that call its rule.
    users: Vec<Vec<ArcAt>>,
    readers: Vec<Vec<ArcAt>>,
}

impl<'a> Shortest<'a> {
    /// Knuth's generalisation of Dijkstra's algorithm: an arc counts once both its parts are settled.
    pub fn new(net: &'a Net) -> Self {
        let (mut users, mut readers) =
            (vec![Vec::new(); net.states.len()], vec![Vec::new(); net.grammar.terminals.len()]);
        let mut queue = BinaryHeap::new();
        for state in net.state_ids() {
            for (index, arc) in net.states[state].arcs.iter().enumerate() {
                users[arc.to].push((state, index));
                match arc.symbol {
                    Symbol::Terminal(terminal) => readers[terminal].push((state, index)),
                    Symbol::Rule(rule) => users[net.initial(rule)].push((state, index)),
                }
            }
            queue.extend(net.states[state].is_final().then_some(Reverse((Cost::default(), state, None))));
        }
        let mut shortest = Self { net, best: vec![Default::default(); net.states.len()], users, readers };
        let mut settled = vec![false; net.states.len()];
        while let Some(Reverse((cost, state, arc))) = queue.pop() {
            if std::mem::replace(&mut settled[state], true) {
                continue;
            }
            shortest.best[state] = (cost, arc);
            for &(from, index) in shortest.users[state].iter().filter(|user| !settled[user.0]) {
                let arc = &net.states[from].arcs[index];
                if settled[arc.to] && arc.symbol.rule().is_none_or(|rule| settled[net.initial(rule)]) {
                    queue.push(Reverse((shortest.of(arc.symbol) + shortest.from(arc.to), from, Some(index))));
                }
            }
        }
        shortest
    }

    pub fn from(&self, state: StateId) -> Cost {
        self.best[state].0
    }

    pub fn of(&self, symbol: Symbol) -> Cost {
        symbol.rule().map_or(Cost::TERMINAL, |rule| Cost::NODE + self.from(self.net.initial(rule)))
    }

    fn arc(&self, state: StateId) -> Option<&'a Arc> {
        self.best[state].1.map(|index| &self.net.states[state].arcs[index])
    }

    /// The symbols of the shortest way from `state` to the end of its machine.
    pub fn symbols(&self, state: StateId) -> impl Iterator<Item = Symbol> + '_ {
        std::iter::successors(self.arc(state), |arc| self.arc(arc.to)).map(|arc| arc.symbol)
    }

    /// The shortest terminals of some symbols, unless they would make too long an example.
    pub fn spell(&self, symbols: &[Symbol]) -> Option<Vec<TerminalId>> {
        let cost = symbols.iter().fold(Cost::default(), |cost, &symbol| cost + self.of(symbol));
        limits::EXAMPLE_LENGTH.check(usize::try_from(cost.terminals).ok()?).ok()?;
        let mut terminals = Vec::new();
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => terminals.push(terminal),
                Symbol::Rule(_) if self.of(symbol).terminals == 0 => {}
                Symbol::Rule(rule) => {
                    let first = pending.len();
                    pending.extend(self.symbols(self.net.initial(rule)));
                    pending[first..].reverse();
                }
            }
        }
        Some(terminals)
    }

    /// The index of the arc that the shortest way from `state` begins with, unless it is final.
    pub fn first_arc(&self, state: StateId) -> Option<usize> {
        self.best[state].1
    }

    pub fn beginning_with(&self, terminal: TerminalId) -> Beginnings {
        let net = self.net;
        let reads = |&(state, index): &ArcAt| {
            Reverse((Cost::TERMINAL + self.from(net.states[state].arcs[index].to), state, index, true))
        };
        let mut queue: BinaryHeap<_> = self.readers[terminal].iter().map(reads).collect();
        let mut found = Beginnings::default();
        while let Some(Reverse((cost, state, index, is_inside))) = queue.pop() {
            if found.contains_key(&state) {
                continue;
            }
            found.insert(state, (cost, index, is_inside));
            for &(from, index) in &self.users[state] {
                let arc = &net.states[from].arcs[index];
                if arc.to != state {
                    queue.push(Reverse((cost + Cost::NODE + self.from(arc.to), from, index, true)));
                } else if self.of(arc.symbol).terminals == 0 {
                    queue.push(Reverse((cost + self.of(arc.symbol), from, index, false)));
                }
            }
        }
        found
    }
}
