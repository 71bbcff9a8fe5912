//! Nullability and initials, as least fixed points over all the states of a net.

use std::sync::Arc;

use super::{Form, Net, Production, SetId, Sets, State, StateId};
use crate::diagnostic::{Diagnostic, Result};
use crate::grammar::Grammar;

impl Net {
    pub(super) fn assemble(
        form: Form,
        grammar: Arc<Grammar>,
        states: Vec<State>,
        mut starts: Vec<StateId>,
        productions: Vec<Production>,
        warnings: Vec<Diagnostic>,
    ) -> Result<Self> {
        starts.push(StateId::new(states.len()));
        let mut sets = Sets::new();
        let read = states.iter().flat_map(|state| &state.arcs).filter_map(|arc| arc.symbol.terminal());
        let terminals = sets.of(read.chain([grammar.end()]));
        let operators = Default::default();
        let mut net = Self {
            form,
            grammar,
            states,
            starts,
            productions,
            sets,
            terminals,
            operators,
            lookahead: 1,
            strings: Vec::new(),
            warnings,
            token_warnings: Default::default(),
        };
        net.find_nullable();
        net.find_initials()?;
        net.find_operators()?;
        Ok(net)
    }

    /// A state is nullable if it is final, or calls a nullable rule and returns to a nullable state.
    fn find_nullable(&mut self) {
        let mut waiting = vec![Vec::new(); self.states.len()];
        for state in self.state_ids() {
            for (rule, next) in self.states[state].calls() {
                waiting[next].push((state, self.initial(rule)));
                waiting[self.initial(rule)].push((state, next));
            }
        }
        let mut pending: Vec<StateId> =
            self.state_ids().filter(|&state| self.states[state].is_final()).collect();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut self.states[state].nullable, true) {
                let ready = waiting[state].iter().filter(|&&(_, other)| self.states[other].nullable);
                pending.extend(ready.map(|&(caller, _)| caller));
            }
        }
    }

    fn find_initials(&mut self) -> Result<()> {
        let direct = |state: &State| self.sets.of(state.arcs.iter().filter_map(|arc| arc.symbol.terminal()));
        let mut initials: Vec<SetId> = self.states.iter().map(direct).collect();
        let mut includes = Vec::new();
        for state in self.state_ids() {
            for (rule, next) in self.states[state].calls() {
                includes.push((state.0, self.initial(rule).0));
                includes.extend(self.entry(rule).nullable.then_some((state.0, next.0)));
            }
        }
        self.sets.propagate(&mut initials, includes)?;
        self.states.iter_mut().zip(initials).for_each(|(state, initials)| state.initials = initials);
        Ok(())
    }

    /// Each rule's FOLLOW, which is also the prospect set of its machine. `sets` must extend the net's.
    pub fn follow(&self, sets: &mut Sets) -> Result<Vec<SetId>> {
        let mut after = vec![Vec::new(); self.grammar.rules.len()];
        after[self.grammar.start].push(sets.of([self.grammar.end()]));
        let mut includes = Vec::new();
        for state in &self.states {
            for (rule, next) in state.calls() {
                after[rule].push(self.states[next].initials);
                includes.extend(self.states[next].nullable.then_some((rule.0, state.rule.0)));
            }
        }
        let mut follow: Vec<SetId> = after.into_iter().map(|after| sets.union_all(after)).collect();
        sets.propagate(&mut follow, includes)?;
        Ok(follow)
    }
}
