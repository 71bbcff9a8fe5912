//! The questions that decide whether a grammar is ambiguous.
//!
//! If two trees have one sentence, then somewhere two nodes have the same rule and the same terminals, but other
//! children. Take the first child in which they differ. Either it has another symbol, or it ends at another place.
//! So each state of the net has two kinds of question, and the grammar is unambiguous if every answer is no.
//! Brabrand, Giegerich and Møller call them vertical and horizontal ambiguity.
//!
//! # Worked example
//!
//! In `S -> a S a | ε`, only one choice begins with `a`, so the choices need no question. One question is left: can
//! the inner `S` end at two places in one string?

use crate::diagnostic::Budget;
use crate::grammar::{RuleId, Symbol};
use crate::net::{Net, SetId, Sets, StateId};

/// What a machine does in a state: it takes the arc with this index, or with none it ends.
pub(crate) type Choice = Option<u32>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Question {
    pub state: StateId,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    /// Can two choices derive the same string, up to the end of the rule?
    Choices([Choice; 2]),
    /// Can the call on this arc end at two places, while the rule ends at one?
    Split(u32),
}

impl Question {
    pub fn rule(self, net: &Net) -> RuleId {
        net.states[self.state].rule
    }
}

/// The terminals that a choice can begin with, and whether it can be empty.
fn beginning(net: &Net, sets: &mut Sets, state: StateId, choice: Choice) -> (SetId, bool) {
    let Some(index) = choice else { return (Sets::EMPTY, true) };
    let arc = &net.states[state].arcs[index as usize];
    let rest = &net.states[arc.to];
    match arc.symbol {
        Symbol::Terminal(terminal) => (sets.of([terminal]), false),
        Symbol::Rule(rule) if net.entry(rule).nullable => {
            (sets.union(net.entry(rule).initials, rest.initials), rest.nullable)
        }
        Symbol::Rule(rule) => (net.entry(rule).initials, false),
    }
}

/// All the questions that the first terminals do not answer. Nothing if the budget ends.
pub(super) fn questions(net: &Net, budget: &Budget) -> Option<Vec<Question>> {
    let (mut sets, mut all) = (net.sets.clone(), Vec::new());
    for state in net.state_ids() {
        let arcs = &net.states[state].arcs;
        let is_call =
            |choice: Choice| choice.is_some_and(|index| arcs[index as usize].symbol.rule().is_some());
        let choices = (0..arcs.len() as u32).map(Some).chain(net.states[state].is_final().then_some(None));
        // The machine is deterministic, so one of two choices with the same beginning is a call.
        for call in choices.clone().filter(|&choice| is_call(choice)) {
            budget.spend(1 + arcs.len()).ok()?;
            let (initials, is_nullable) = beginning(net, &mut sets, state, call);
            for other in choices.clone().filter(|&other| !is_call(other) || other > call) {
                let (other_initials, is_other_nullable) = beginning(net, &mut sets, state, other);
                if is_nullable && is_other_nullable
                    || sets.intersection(initials, other_initials) != Sets::EMPTY
                {
                    budget.spend(8).ok()?;
                    all.push(Question { state, kind: Kind::Choices([call, other]) });
                }
            }
        }
        for (index, arc) in (0..).zip(arcs) {
            let can_be_long = |state: StateId| net.states[state].initials != Sets::EMPTY;
            if arc.symbol.rule().is_some_and(|rule| can_be_long(net.initial(rule))) && can_be_long(arc.to) {
                all.push(Question { state, kind: Kind::Split(index) });
            }
        }
    }
    Some(all)
}

#[test]
fn the_worked_example() {
    let net = Net::of_text("S -> a S a | ε ;");
    let all = questions(&net, &net.grammar.budget(100)).unwrap();
    assert!(matches!(all[..], [Question { kind: Kind::Split(_), .. }]), "{all:?}");
}
