//! A form of the system in which no rule is nullable, and none is left-recursive.
//!
//! Each rule keeps all its strings but the empty one. A call of a nullable rule becomes optional.
//!
//! Rules that can begin with one another form a group. A string of such a rule begins with an arc that calls no
//! member. Each time a member ends, any member may go on as if it had just called that one. This is one machine,
//! with a loop in place of the recursion.
//!
//! # Worked example
//!
//! `S -> A a | b ;  A -> A c | S d` gives `S -> b (d c* a)*`.

use super::system::{Machine, System, minimal};
use crate::diagnostic::{Budget, Span};
use crate::grammar::{RuleId, Symbol, rule_groups};
use crate::regular::Nfa;

impl System {
    pub fn normal_form(&self, budget: &Budget) -> Option<Self> {
        let mut system = self.clone();
        let nullable = self.grammar.nullable();
        for rule in self.grammar.rule_ids() {
            system.replace(rule, without_empty_string(self.machine(rule), &nullable, budget)?);
        }
        let mut system = system.trimmed(budget)?;

        for group in system.left_recursive_groups() {
            let machines: Vec<Machine> = group
                .iter()
                .map(|&goal| with_a_loop(&system, &group, goal, budget))
                .collect::<Option<_>>()?;
            for (&rule, machine) in group.iter().zip(machines) {
                system.replace(rule, machine);
            }
        }
        system.trimmed(budget)
    }

    /// The groups of rules that can begin with one another, without looking past a nullable call.
    pub fn left_recursive_groups(&self) -> Vec<Vec<RuleId>> {
        let corners: Vec<Vec<RuleId>> = self.grammar.rule_ids().map(|rule| self.first_calls(rule)).collect();
        let mut groups = rule_groups(&corners);
        groups.retain(|group| group.len() > 1 || corners[group[0]].contains(&group[0]));
        groups
    }

    pub fn first_calls(&self, rule: RuleId) -> Vec<RuleId> {
        self.machine(rule).states[0].transitions.iter().filter_map(|arc| arc.letter.rule()).collect()
    }
}

fn without_empty_string(machine: &Machine, nullable: &[bool], budget: &Budget) -> Option<Machine> {
    // There are two copies of each state. The second is reached once a symbol has been read.
    let size = machine.states.len() as u32;
    let mut nfa = Nfa::with_places(2 * size as usize);
    for (from, state) in (0..).zip(&machine.states) {
        for arc in &state.transitions {
            for copy in [0, size] {
                nfa.connect(copy + from, arc.letter, size + arc.to, Span::NOWHERE);
                if arc.letter.rule().is_some_and(|rule| nullable[rule]) {
                    nfa.connect_empty(copy + from, copy + arc.to);
                }
            }
        }
        if state.tag.is_some() {
            nfa.set_final(size + from, 0);
        }
    }
    minimal(&nfa, budget)
}

/// The machine of `goal`, which is a member of the sorted `group`.
pub(super) fn with_a_loop(
    system: &System,
    group: &[RuleId],
    goal: RuleId,
    budget: &Budget,
) -> Option<Machine> {
    // Place 0 is initial. Then each member has a place for its end, and then come the states of all members.
    let end_of = |symbol: Symbol| Some(1 + group.binary_search(&symbol.rule()?).ok()? as u32);
    let states: usize = group.iter().map(|&member| system.machine(member).states.len()).sum();
    budget.spend(states).ok()?;
    let mut nfa = Nfa::with_places(1 + group.len() + states);
    let mut first = 1 + group.len() as u32;
    for &member in group {
        let (machine, end) = (system.machine(member), end_of(Symbol::Rule(member))?);
        if machine.states[0].tag.is_some() {
            nfa.connect_empty(0, end);
        }
        for arc in &machine.states[0].transitions {
            match end_of(arc.letter) {
                Some(end_of_callee) => nfa.connect_empty(end_of_callee, first + arc.to),
                None => nfa.connect(0, arc.letter, first + arc.to, Span::NOWHERE),
            }
        }
        for (from, state) in (first..).zip(&machine.states) {
            for arc in &state.transitions {
                nfa.connect(from, arc.letter, first + arc.to, Span::NOWHERE);
            }
            if state.tag.is_some() {
                nfa.connect_empty(from, end);
            }
        }
        first += machine.states.len() as u32;
    }
    nfa.set_final(end_of(Symbol::Rule(goal))?, 0);
    minimal(&nfa, budget)
}

#[test]
fn the_worked_example() {
    let (system, budget) = super::system_of("S -> A a | b ; A -> A c | S d ;", "S -> b (d c* a)* ;");
    let merged = system.normal_form(&budget).unwrap().merged(&budget).unwrap();
    assert_eq!(merged.starts[0], merged.starts[1]);
}
