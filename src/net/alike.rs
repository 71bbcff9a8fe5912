//! Terminals that behave alike after a string of look-ahead, so that trying one of them is enough.
//!
//! The states that may be active after a string are found with no stack, so there may be too many. If two
//! terminals have the same arcs from all of those, then the same strings can come after both.
//!
//! # Worked example
//!
//! In `S -> x (a | b) y | z a`, the terminals `a` and `b` are alike after `x`. They are not alike after `z`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Net, StateId, Word};
use crate::grammar::{Symbol, TerminalId};
use crate::id::OrderedSet;

/// Where a string begins: in one state, or in any.
type Start = Option<StateId>;

pub(super) struct Alike<'a> {
    net: &'a Net,
    /// For each rule, the states in which its callers go on.
    return_states: Vec<Vec<StateId>>,
    active: FxHashMap<(Start, Word), Rc<[StateId]>>,
    /// The states and arcs that it has looked at.
    pub steps: usize,
}

impl<'a> Alike<'a> {
    pub fn new(net: &'a Net) -> Self {
        let mut return_states = vec![Vec::new(); net.grammar.rules.len()];
        for (rule, to) in net.states.iter().flat_map(|state| state.calls()) {
            return_states[rule].push(to);
        }
        Self { net, return_states, active: FxHashMap::default(), steps: 0 }
    }

    /// For each of `terminals`, the first of them that behaves as it does after `word`.
    pub fn representatives(
        &mut self,
        start: Start,
        word: &[TerminalId],
        terminals: &[TerminalId],
    ) -> Vec<TerminalId> {
        if terminals.len() < 2 {
            return terminals.to_vec();
        }
        let mut arcs_of: FxHashMap<TerminalId, Vec<(StateId, StateId)>> =
            terminals.iter().map(|&terminal| (terminal, Vec::new())).collect();
        for &from in self.active_after(start, word).iter() {
            self.steps += 1 + self.net.states[from].arcs.len();
            for arc in &self.net.states[from].arcs {
                if let Some(arcs) = arc.symbol.terminal().and_then(|terminal| arcs_of.get_mut(&terminal)) {
                    arcs.push((from, arc.to));
                }
            }
        }
        let mut first_with = FxHashMap::default();
        terminals.iter().map(|&terminal| *first_with.entry(&arcs_of[&terminal]).or_insert(terminal)).collect()
    }

    fn active_after(&mut self, start: Start, word: &[TerminalId]) -> Rc<[StateId]> {
        let key = (start, word.to_vec());
        if let Some(known) = self.active.get(&key) {
            return Rc::clone(known);
        }
        let net = self.net;
        let states = match word.split_last() {
            None => start.map_or_else(|| net.state_ids().collect(), |state| OrderedSet::from_iter([state])),
            Some((&last, before)) => {
                let earlier = self.active_after(start, before);
                self.steps += earlier.len();
                earlier.iter().filter_map(|&state| net.states[state].next(Symbol::Terminal(last))).collect()
            }
        };
        let closed = self.close(states);
        self.active.insert(key, Rc::clone(&closed));
        closed
    }

    /// Adds the states that can be reached without reading: by a call, or by a return to any caller.
    fn close(&mut self, mut states: OrderedSet<StateId>) -> Rc<[StateId]> {
        let mut ended = OrderedSet::default();
        let mut next = 0;
        while let Some(&id) = states.get_index(next) {
            next += 1;
            let state = &self.net.states[id];
            states.extend(state.calls().map(|(rule, _)| self.net.initial(rule)));
            if state.is_final() && ended.insert(state.rule) {
                states.extend(&self.return_states[state.rule]);
            }
            self.steps += 1 + state.arcs.len();
        }
        states.into_iter().collect()
    }
}

#[test]
fn the_worked_example() {
    let net = Net::of_text("S -> x (a | b) y | z a ;");
    let [x, z, a, b] = ["x", "z", "a", "b"].map(|name| net.terminal_named(name));
    let mut alike = Alike::new(&net);
    assert_eq!(alike.representatives(None, &[x], &[a, b]), [a, a]);
    assert_eq!(alike.representatives(None, &[z], &[a, b]), [a, b]);
}
