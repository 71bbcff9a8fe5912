//! ELR(k) and ELL(k) as the textbook has them, with every string written out.

use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::{Symbol, TerminalId};
use crate::net::{Net, StateId};

pub type Words = BTreeSet<Vec<TerminalId>>;
pub type Items = BTreeMap<StateId, Words>;

pub struct Naive<'a> {
    net: &'a Net,
    k: usize,
    initials: Vec<Words>,
}

impl<'a> Naive<'a> {
    pub fn new(net: &'a Net, k: usize) -> Self {
        let mut naive = Self { net, k, initials: vec![Words::new(); net.states.len()] };
        loop {
            let of_state = |state: &crate::net::State| -> Words {
                let arcs = state.arcs.iter().flat_map(|arc| naive.along(arc.symbol, arc.to));
                arcs.chain(state.is_final().then(Vec::new)).collect()
            };
            let initials: Vec<Words> = net.states.iter().map(of_state).collect();
            if initials == naive.initials {
                return naive;
            }
            naive.initials = initials;
        }
    }

    fn then(&self, heads: &Words, tails: &Words) -> Words {
        let tails =
            |head: &Vec<TerminalId>| tails.iter().take(if head.len() == self.k { 1 } else { usize::MAX });
        heads
            .iter()
            .flat_map(|head| tails(head).map(|tail| head.iter().chain(tail).copied().take(self.k).collect()))
            .collect()
    }

    fn along(&self, symbol: Symbol, to: StateId) -> Words {
        match symbol {
            Symbol::Terminal(terminal) => self.then(&Words::from([vec![terminal]]), &self.initials[to]),
            Symbol::Rule(rule) => self.then(&self.initials[self.net.initial(rule)], &self.initials[to]),
        }
    }

    /// With `spreads`, a rule's strings go to all its states, which makes them FOLLOW.
    fn close(&self, mut items: Items, spreads: bool) -> Items {
        loop {
            let before = items.clone();
            for (&state, words) in &before {
                for (rule, next) in self.net.states[state].calls() {
                    items
                        .entry(self.net.initial(rule))
                        .or_default()
                        .extend(self.then(&self.initials[next], words));
                }
                for arc in self.net.states[state].arcs.iter().filter(|_| spreads) {
                    items.entry(arc.to).or_default().extend(words.clone());
                }
            }
            if items == before {
                return items;
            }
        }
    }

    fn axiom(&self) -> Items {
        Items::from([(self.net.initial(self.net.grammar.start), Words::from([vec![self.net.grammar.end()]]))])
    }

    /// For each state, the guide sets of its arcs and then of its exit.
    pub fn guides(&self) -> Vec<Vec<Words>> {
        let follow = self.close(self.axiom(), true);
        let guides = |id: StateId| {
            let state = &self.net.states[id];
            let arcs = state.arcs.iter().map(|arc| self.then(&self.along(arc.symbol, arc.to), &follow[&id]));
            arcs.chain(state.is_final().then(|| follow[&id].clone())).collect()
        };
        self.net.state_ids().map(guides).collect()
    }

    /// How many m-states the canonical pilot has, and whether any has a conflict.
    pub fn pilot(&self) -> (usize, bool) {
        let (net, first) = (self.net, self.close(self.axiom(), false));
        let (mut seen, mut pending, mut has_conflict) =
            (BTreeSet::from([first.clone()]), vec![first.clone()], false);
        while let Some(items) = pending.pop() {
            let mut bases: BTreeMap<Symbol, Items> = BTreeMap::new();
            let mut taken = Words::new();
            for (&state, words) in &items {
                for arc in &net.states[state].arcs {
                    let base = bases.entry(arc.symbol).or_default().entry(arc.to).or_default();
                    has_conflict |= !base.is_disjoint(words);
                    base.extend(words.clone());
                    if arc.symbol.terminal().is_some() {
                        taken.extend(self.then(&self.along(arc.symbol, arc.to), words));
                    }
                }
            }
            for (_, words) in items.iter().filter(|(state, _)| net.states[**state].is_final()) {
                has_conflict |= !taken.is_disjoint(words);
                taken.extend(words.clone());
            }
            for (symbol, base) in bases {
                let next = self.close(base, false);
                let ends = |(state, words): (&StateId, &Words)| {
                    net.states[*state].is_final() && words.contains(&vec![net.grammar.end()])
                };
                has_conflict |=
                    items == first && symbol == Symbol::Rule(net.grammar.start) && next.iter().any(ends);
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
        (seen.len(), has_conflict)
    }
}
