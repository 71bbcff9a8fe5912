//! The shortest string from each state of the net, and the shortest that begins with a given terminal.
//!
//! An arc on a rule costs what that rule's machine does, which is itself being sought. So this is no
//! search of a graph, but Knuth's generalisation of Dijkstra's: an arc counts once both the state that
//! it leads to and the machine that it calls are settled.
//!
//! # Worked example
//!
//! In `S -> A A | x x x ;  A -> y | z z`, `0_A` is settled with one terminal. Only then do the arcs on
//! `A` count, and give `0_S` the string `y y`. The shortest that begins with `z` is `z z y`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::diagnostic::limits;
use crate::grammar::{Symbol, TerminalId};
use crate::net::{MachineArc, Net, StateId};

/// The terminals of a derivation, and then its other nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cost {
    pub terminals: u64,
    pub nodes: u64,
}

impl Cost {
    pub const ZERO: Self = Self { terminals: 0, nodes: 0 };
    const TERMINAL: Self = Self { terminals: 1, nodes: 0 };
    const DISFAVOURED: Self = Self { terminals: 1, nodes: 1 << 20 };
    pub const NODE: Self = Self { terminals: 0, nodes: 1 };
    const ENDLESS: Self = Self { terminals: u64::MAX, nodes: u64::MAX };
}

/// The sum of two lengths. Only an endless one makes it `u64::MAX`.
pub(super) fn joined(one: u64, other: u64) -> u64 {
    if one.max(other) == u64::MAX { u64::MAX } else { one.saturating_add(other).min(u64::MAX - 1) }
}

impl std::ops::Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            terminals: joined(self.terminals, other.terminals),
            nodes: self.nodes.saturating_add(other.nodes),
        }
    }
}

/// An arc, by its state and its index there.
#[derive(Clone, Copy)]
struct ArcAt {
    state: StateId,
    index: usize,
}

/// The shortest way from a state to the end of its machine. The order of the fields breaks ties.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Ending {
    cost: Cost,
    state: StateId,
    /// The arc to take, unless the state is final.
    arc: Option<usize>,
}

/// The shortest such way that begins with a given terminal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Beginning {
    pub cost: Cost,
    state: StateId,
    pub arc: usize,
    /// Whether the terminal comes from that arc's symbol, and not from what follows it.
    pub is_inside: bool,
}

/// For each state that can begin with one terminal, how it does.
pub(super) type Beginnings = FxHashMap<StateId, Beginning>;

pub(crate) struct Shortest<'a> {
    pub net: &'a Net,
    best: Vec<Ending>,
    /// The arcs that enter each state or, for an initial state, that call its rule.
    users: Vec<Vec<ArcAt>>,
    /// The arcs on each terminal.
    readers: Vec<Vec<ArcAt>>,
    /// A terminal that counts as longer than any string.
    avoided: Option<TerminalId>,
    /// Terminals that lose a tie with any other, ascending.
    disfavoured: Vec<TerminalId>,
}

impl<'a> Shortest<'a> {
    pub fn new(net: &'a Net) -> Self {
        Self::avoiding(net, None)
    }

    pub fn avoiding(net: &'a Net, avoided: Option<TerminalId>) -> Self {
        Self::disfavouring(net, avoided, Vec::new())
    }

    pub fn disfavouring(net: &'a Net, avoided: Option<TerminalId>, disfavoured: Vec<TerminalId>) -> Self {
        let mut users = vec![Vec::new(); net.states.len()];
        let mut readers = vec![Vec::new(); net.grammar.terminals.len()];
        for state in net.state_ids() {
            for (index, arc) in net.states[state].arcs.iter().enumerate() {
                let at = ArcAt { state, index };
                users[arc.to].push(at);
                match arc.symbol {
                    Symbol::Terminal(terminal) => readers[terminal].push(at),
                    Symbol::Rule(rule) => users[net.initial(rule)].push(at),
                }
            }
        }
        let best = vec![Ending::default(); net.states.len()];
        let mut shortest = Self { net, best, users, readers, avoided, disfavoured };
        shortest.settle();
        shortest
    }

    fn settle(&mut self) {
        let net = self.net;
        let finals = net.state_ids().filter(|&state| net.states[state].is_final());
        let mut queue: BinaryHeap<Reverse<Ending>> =
            finals.map(|state| Reverse(Ending { cost: Cost::ZERO, state, arc: None })).collect();
        let mut is_settled = vec![false; net.states.len()];
        while let Some(Reverse(ending)) = queue.pop() {
            if is_settled[ending.state] {
                continue;
            }
            is_settled[ending.state] = true;
            self.best[ending.state] = ending;
            for &user in self.users[ending.state].iter().filter(|user| !is_settled[user.state]) {
                let arc = self.arc_at(user);
                if is_settled[arc.to] && arc.symbol.rule().is_none_or(|rule| is_settled[net.initial(rule)]) {
                    let cost = self.of(arc.symbol) + self.from(arc.to);
                    queue.push(Reverse(Ending { cost, state: user.state, arc: Some(user.index) }));
                }
            }
        }
    }

    fn arc_at(&self, at: ArcAt) -> &'a MachineArc {
        &self.net.states[at.state].arcs[at.index]
    }

    pub fn from(&self, state: StateId) -> Cost {
        self.best[state].cost
    }

    pub fn of(&self, symbol: Symbol) -> Cost {
        match symbol {
            Symbol::Terminal(terminal) if Some(terminal) == self.avoided => Cost::ENDLESS,
            Symbol::Terminal(terminal) if self.disfavoured.binary_search(&terminal).is_ok() => {
                Cost::DISFAVOURED
            }
            Symbol::Terminal(_) => Cost::TERMINAL,
            Symbol::Rule(rule) => Cost::NODE + self.from(self.net.initial(rule)),
        }
    }

    fn arc(&self, state: StateId) -> Option<&'a MachineArc> {
        self.best[state].arc.map(|index| &self.net.states[state].arcs[index])
    }

    /// The symbols of the shortest way from `state` to the end of its machine.
    pub fn symbols(&self, state: StateId) -> impl Iterator<Item = Symbol> + '_ {
        std::iter::successors(self.arc(state), |arc| self.arc(arc.to)).map(|arc| arc.symbol)
    }

    /// The shortest terminals of some symbols, unless they would make too long an example.
    pub fn spell(&self, symbols: &[Symbol]) -> Option<Vec<TerminalId>> {
        let cost = symbols.iter().fold(Cost::ZERO, |cost, &symbol| cost + self.of(symbol));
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
        self.best[state].arc
    }

    /// Searches backwards from the arcs on the terminal.
    pub fn beginning_with(&self, terminal: TerminalId) -> Beginnings {
        let by = |at: ArcAt, cost: Cost, is_inside: bool| {
            Reverse(Beginning { cost, state: at.state, arc: at.index, is_inside })
        };
        let mut queue = BinaryHeap::new();
        for &reader in &self.readers[terminal] {
            queue.push(by(reader, Cost::TERMINAL + self.from(self.arc_at(reader).to), true));
        }
        let mut found = Beginnings::default();
        while let Some(Reverse(beginning)) = queue.pop() {
            if found.contains_key(&beginning.state) {
                continue;
            }
            found.insert(beginning.state, beginning);
            for &user in &self.users[beginning.state] {
                let arc = self.arc_at(user);
                let is_call = arc.to != beginning.state;
                if is_call {
                    queue.push(by(user, beginning.cost + Cost::NODE + self.from(arc.to), true));
                } else if self.of(arc.symbol).terminals == 0 {
                    // An empty rule may come before the terminal.
                    queue.push(by(user, beginning.cost + self.of(arc.symbol), false));
                }
            }
        }
        found
    }
}

#[test]
fn the_worked_example() {
    let net = Net::of_text("S -> A A | x x x ; A -> y | z z ;");
    let shortest = Shortest::new(&net);
    let spelled =
        |symbols: &[Symbol]| net.names(shortest.spell(symbols).unwrap().into_iter().map(Symbol::Terminal));
    assert_eq!(spelled(&net.symbols_named("S")), "y y");
    let mut sketch = super::Sketch::default();
    sketch.finish_with(&shortest, &shortest.beginning_with(net.terminal_named("z")), net.state_named("0_S"));
    assert_eq!(spelled(&sketch.rest()), "z z y");
}
