//! The pilot as the textbook builds it: an item for each state and terminal, and no cleverness.

use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::{Symbol, TerminalId};
use crate::net::{Net, StateId};

pub type Items = BTreeSet<(StateId, TerminalId)>;

pub struct NaivePilot {
    pub first: Items,
    pub arcs: BTreeMap<Items, BTreeMap<Symbol, Items>>,
}

/// Each state's initials, with `None` for the empty string.
fn initials(net: &Net) -> Vec<BTreeSet<Option<TerminalId>>> {
    let mut sets = vec![BTreeSet::new(); net.states.len()];
    loop {
        let before = sets.clone();
        for (state, set) in net.states.iter().zip(&mut sets) {
            set.extend(state.is_final().then_some(None));
            for arc in &state.arcs {
                let of_symbol = arc.symbol.rule().map_or(BTreeSet::from([arc.symbol.terminal()]), |rule| {
                    before[net.initial(rule)].clone()
                });
                set.extend(
                    of_symbol
                        .iter()
                        .filter(|first| first.is_some())
                        .chain(before[arc.to].iter().filter(|_| of_symbol.contains(&None))),
                );
            }
        }
        if sets == before {
            return sets;
        }
    }
}

impl NaivePilot {
    pub fn new(net: &Net) -> Self {
        let initials = initials(net);
        let close = |mut items: Items| loop {
            let before = items.clone();
            for &(state, lookahead) in &before {
                for (rule, next) in net.states[state].calls() {
                    items.extend(
                        initials[next].iter().map(|first| (net.initial(rule), first.unwrap_or(lookahead))),
                    );
                }
            }
            if items == before {
                return items;
            }
        };
        let first = close(Items::from([(net.initial(net.grammar.start), net.grammar.end())]));
        let (mut arcs, mut pending) = (BTreeMap::new(), vec![first.clone()]);
        while let Some(items) = pending.pop() {
            if arcs.contains_key(&items) {
                continue;
            }
            let mut bases: BTreeMap<Symbol, Items> = BTreeMap::new();
            for &(state, lookahead) in &items {
                for arc in &net.states[state].arcs {
                    bases.entry(arc.symbol).or_default().insert((arc.to, lookahead));
                }
            }
            let next: BTreeMap<Symbol, Items> =
                bases.into_iter().map(|(symbol, base)| (symbol, close(base))).collect();
            pending.extend(next.values().cloned());
            arcs.insert(items, next);
        }
        Self { first, arcs }
    }

    /// How many shift-reduce, reduce-reduce, convergence and accept-reduce conflicts there are.
    pub fn conflicts(&self, net: &Net) -> [usize; 4] {
        let mut counts = [0; 4];
        let reductions = |items: &Items, terminal| {
            items.iter().filter(|item| item.1 == terminal && net.states[item.0].is_final()).count()
        };
        for (items, arcs) in &self.arcs {
            for terminal in TerminalId::all(net.grammar.terminals.len()) {
                counts[0] += usize::from(
                    reductions(items, terminal) > 0 && arcs.contains_key(&Symbol::Terminal(terminal)),
                );
                counts[1] += usize::from(reductions(items, terminal) > 1);
            }
            for (&symbol, next) in arcs {
                let sources = |to: &(StateId, TerminalId)| {
                    items
                        .iter()
                        .filter(|item| item.1 == to.1 && net.states[item.0].next(symbol) == Some(to.0))
                        .count()
                };
                counts[2] += next.iter().filter(|to| sources(to) > 1).count();
            }
        }
        let after_axiom = self.arcs[&self.first].get(&Symbol::Rule(net.grammar.start));
        counts[3] = usize::from(after_axiom.is_some_and(|items| reductions(items, net.grammar.end()) > 0));
        counts
    }
}
