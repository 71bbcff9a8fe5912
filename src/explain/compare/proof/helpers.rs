//! Writing out the *helpers*: the rules whose names only one grammar has.
//!
//! A helper that calls itself at its start or at its end first becomes a loop. One that is nested in itself stays.
//!
//! # Worked example
//!
//! Compare `S -> '(' S* ')'` with `S -> '(' L ')' ;  L -> L S | ε`. The helper `L` becomes `S*`. Once it is written
//! out, both rules `S` have the same machine.

use super::normal_form::with_a_loop;
use super::system::{Machine, System, minimal};
use crate::diagnostic::{Budget, Span};
use crate::grammar::{RuleId, Symbol};
use crate::id::OrderedSet;
use crate::regular::Nfa;

impl System {
    /// Whether the start rules have one class, once `helpers` are written out.
    pub fn is_same_without(&self, helpers: &[RuleId], budget: &Budget) -> Option<bool> {
        let mut system = self.clone();
        let mut callers: Vec<OrderedSet<RuleId>> = vec![OrderedSet::default(); self.len()];
        for caller in self.grammar.rule_ids() {
            calls(self.machine(caller)).for_each(|callee| _ = callers[callee].insert(caller));
        }
        for &helper in helpers {
            let looped = with_a_loop(&system, &[helper], helper, budget)?;
            let machine = without_tail_calls(&looped, helper, budget)?;
            if calls(&machine).any(|callee| callee == helper) {
                continue;
            }
            for caller in std::mem::take(&mut callers[helper]) {
                system.replace(caller, written_out(system.machine(caller), helper, &machine, budget)?);
                calls(&machine).for_each(|callee| _ = callers[callee].insert(caller));
            }
            // No rule calls it any more, so later helpers need not be written out in it.
            calls(&machine).for_each(|callee| _ = callers[callee].swap_remove(&helper));
        }
        let merged = system.trimmed(budget)?.merged(budget)?;
        Some(merged.starts[0] == merged.starts[1])
    }
}

fn calls(machine: &Machine) -> impl Iterator<Item = RuleId> + '_ {
    machine.states.iter().flat_map(|state| &state.transitions).filter_map(|arc| arc.letter.rule())
}

/// The machine of `rule`, going back to its start where it would end by calling itself.
fn without_tail_calls(machine: &Machine, rule: RuleId, budget: &Budget) -> Option<Machine> {
    let mut nfa = Nfa::with_places(machine.states.len());
    for (from, state) in (0..).zip(&machine.states) {
        for arc in &state.transitions {
            match arc.letter == Symbol::Rule(rule) && machine.states[arc.to as usize].transitions.is_empty() {
                true => nfa.connect_empty(from, 0),
                false => nfa.connect(from, arc.letter, arc.to, Span::NOWHERE),
            }
        }
        if state.tag.is_some() {
            nfa.set_final(from, 0);
        }
    }
    minimal(&nfa, budget)
}

/// The machine `outer`, with a copy of `inner` for each call of `rule`.
fn written_out(outer: &Machine, rule: RuleId, inner: &Machine, budget: &Budget) -> Option<Machine> {
    let copies = calls(outer).filter(|&callee| callee == rule).count();
    let places = outer.states.len() + copies * inner.states.len();
    budget.spend(places).ok()?;
    let mut nfa = Nfa::with_places(places);
    let mut copy = outer.states.len() as u32;
    for (from, state) in (0..).zip(&outer.states) {
        if state.tag.is_some() {
            nfa.set_final(from, 0);
        }
        for arc in &state.transitions {
            if arc.letter != Symbol::Rule(rule) {
                nfa.connect(from, arc.letter, arc.to, Span::NOWHERE);
                continue;
            }
            nfa.connect_empty(from, copy);
            for (place, inside) in (copy..).zip(&inner.states) {
                budget.spend(inside.transitions.len()).ok()?;
                inside
                    .transitions
                    .iter()
                    .for_each(|step| nfa.connect(place, step.letter, copy + step.to, Span::NOWHERE));
                if inside.tag.is_some() {
                    nfa.connect_empty(place, arc.to);
                }
            }
            copy += inner.states.len() as u32;
        }
    }
    minimal(&nfa, budget)
}

#[test]
fn the_worked_example() {
    let found =
        crate::explain::compare::compare_texts("S -> '(' S* ')' ;", "S -> '(' L ')' ; L -> L S | ε ;");
    assert_eq!(found.proof, Some(super::Proof::Inlining));
}
