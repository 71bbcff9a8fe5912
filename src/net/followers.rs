//! The calls that a rule's FOLLOW comes from.

use rustc_hash::FxHashSet;

use super::{Net, StateId};
use crate::grammar::{RuleId, Symbol};

/// An arc on a rule. The initials of `to` can follow that rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Call {
    pub from: StateId,
    pub rule: RuleId,
    pub to: StateId,
}

pub(crate) struct Followers<'a> {
    net: &'a Net,
    /// The calls of each rule.
    calls: Vec<Vec<Call>>,
    /// How many arcs enter each state.
    entering: Vec<u32>,
}

impl<'a> Followers<'a> {
    pub fn new(net: &'a Net) -> Self {
        let mut calls = vec![Vec::new(); net.grammar.rules.len()];
        let mut entering = vec![0; net.states.len()];
        for from in net.state_ids() {
            for arc in &net.states[from].arcs {
                entering[arc.to] += 1;
                if let Symbol::Rule(rule) = arc.symbol {
                    calls[rule].push(Call { from, rule, to: arc.to });
                }
            }
        }
        Self { net, calls, entering }
    }

    /// The calls of `rule`, and of every rule that can end with it.
    pub fn of(&self, rule: RuleId) -> Vec<Call> {
        let mut found = self.calls[rule].clone();
        let mut visited = FxHashSet::from_iter([rule]);
        let mut next = 0;
        while let Some(&call) = found.get(next) {
            let caller = self.net.states[call.from].rule;
            if self.net.states[call.to].nullable && visited.insert(caller) {
                found.extend(&self.calls[caller]);
            }
            next += 1;
        }
        found
    }

    /// The state in which a left-recursive rule has read its first operand, and nothing else: `E • + E`.
    /// There is none if other strings lead there too, or if the operator can be empty.
    pub fn after_operand(&self, rule: RuleId) -> Option<StateId> {
        let state = self.net.entry(rule).next(Symbol::Rule(rule))?;
        (self.entering[state] == 1 && !self.net.states[state].nullable).then_some(state)
    }
}
