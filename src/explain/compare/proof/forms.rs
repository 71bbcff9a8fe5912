//! More ways to write the rules of a system, so that the two sides can meet.
//!
//! A proof follows the structure of the rules. One grammar may have a loop where the other has recursion.

use super::normal_form::with_a_loop;
use super::system::{Machine, System, minimal};
use crate::diagnostic::{Budget, Span};
use crate::grammar::{RuleId, Symbol, components};
use crate::regular::Nfa;

/// For each rule, some rules with the same strings. The rule itself is the first.
pub(super) type Forms = Vec<Vec<RuleId>>;

impl System {
    pub fn single_forms(&self) -> Forms {
        self.grammar.rule_ids().map(|rule| vec![rule]).collect()
    }

    /// Adds forms in which a loop stands for left recursion: for that of one rule, and for that of its whole group.
    /// No rule calls them. A form that would be too large is left out.
    pub fn add_looped_forms(&mut self, budget: &Budget) -> Forms {
        let mut forms = self.single_forms();
        let mut groups = self.left_recursive_groups();
        let is_direct = |&rule: &RuleId| self.first_calls(rule).contains(&rule);
        let members = groups.iter().filter(|group| group.len() > 1).flatten().copied();
        let direct: Vec<Vec<RuleId>> = members.filter(is_direct).map(|rule| vec![rule]).collect();
        groups.extend(direct);
        groups.sort_by_key(Vec::len);
        for group in groups {
            for &rule in &group {
                let Some(machine) = with_a_loop(self, &group, rule, budget) else { return forms };
                forms[rule].push(RuleId::new(self.len()));
                self.add(machine);
            }
        }
        forms
    }

    /// The system with a rule for each state in a loop, in the rules that are not `kept`. It stays in normal form.
    pub fn with_recursion_for_loops(&self, kept: &[bool], budget: &Budget) -> Option<Self> {
        let mut system = self.clone();
        for rule in self.grammar.rule_ids().filter(|&rule| !kept[rule]) {
            let machine = self.machine(rule);
            let in_loops = states_in_loops(machine);
            let mut rules: Vec<Option<RuleId>> = vec![None; machine.states.len()];
            for (number, &state) in in_loops.iter().enumerate() {
                rules[state as usize] = Some(RuleId::new(system.len() + number));
            }
            for &state in &in_loops {
                system.add(up_to_a_loop(machine, state, &rules, budget)?);
            }
            system.replace(rule, up_to_a_loop(machine, 0, &rules, budget)?);
        }
        (system.len() > self.len()).then_some(system)
    }
}

fn states_in_loops(machine: &Machine) -> Vec<u32> {
    let targets = |from: u32| machine.states[from as usize].transitions.iter().map(|arc| arc.to);
    let edges = (0..machine.states.len() as u32).flat_map(|from| targets(from).map(move |to| (from, to)));
    let mut groups = components(machine.states.len(), edges);
    groups.retain(|group| group.len() > 1 || targets(group[0]).any(|to| to == group[0]));
    groups.concat()
}

/// The machine of the nonempty strings from `start`. On reaching a state with a rule, it ends by calling that rule.
fn up_to_a_loop(machine: &Machine, start: u32, rules: &[Option<RuleId>], budget: &Budget) -> Option<Machine> {
    // Place 0 is initial, and place 1 is the end. The states follow.
    budget.spend(machine.states.len()).ok()?;
    let mut nfa = Nfa::with_places(2 + machine.states.len());
    nfa.set_final(1, 0);
    for arc in &machine.states[start as usize].transitions {
        nfa.connect(0, arc.letter, 2 + arc.to, Span::NOWHERE);
    }
    for ((place, state), rule) in (2..).zip(&machine.states).zip(rules) {
        if state.tag.is_some() {
            nfa.set_final(place, 0);
        }
        match rule {
            Some(rule) => nfa.connect(place, Symbol::Rule(*rule), 1, Span::NOWHERE),
            None => state
                .transitions
                .iter()
                .for_each(|arc| nfa.connect(place, arc.letter, 2 + arc.to, Span::NOWHERE)),
        }
    }
    minimal(&nfa, budget)
}
