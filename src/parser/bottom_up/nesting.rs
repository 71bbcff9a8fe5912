//! The machines by which the [runtime](crate::runtime::nesting) nests ANTLR's operators.

use std::collections::BTreeSet;

use crate::diagnostic::Result;
use crate::grammar::{Grammar, LevelId, Precedence, RuleId};
use crate::parser::tree::{Tree, runtime_symbol};
use crate::pilot::Pilot;
use crate::runtime::flat_tree::Symbol;
use crate::runtime::nesting::{self, Alternative};

/// The fields of a [`nesting::Nesting`].
#[derive(Debug, Default)]
pub(crate) struct Nesting {
    pub rules: Vec<(u32, u32)>,
    pub arcs: Vec<(u32, Symbol, u32)>,
    pub ends: Vec<Option<Alternative>>,
}

impl Nesting {
    pub fn new(pilot: &Pilot) -> Result<Self> {
        let grammar = &pilot.net.grammar;
        let doubtful = pilot.conflicts.iter().filter(|conflict| pilot.doubt(conflict).is_some());
        let rules: BTreeSet<RuleId> =
            doubtful.map(|conflict| pilot.rule_of(conflict.m_state, pilot.rivals(conflict)[0])).collect();
        let mut nesting = Self::default();
        for rule in rules {
            let initial = nesting.ends.len() as u32;
            nesting.rules.push((rule.0, initial));
            // A minimal machine would not say which alternative its children match.
            for (from, state) in (initial..).zip(grammar.rules[rule].unminimised()?.states) {
                for transition in state.transitions {
                    nesting.arcs.push((from, runtime_symbol(transition.letter), initial + transition.to));
                }
                nesting.ends.push(state.ends.first().and_then(|&index| alternative(grammar, rule, index)));
            }
        }
        nesting.arcs.sort_unstable();
        Ok(nesting)
    }

    /// The tree with the same leaves, and each chain nested by its levels.
    pub fn apply(&self, tree: Tree) -> Tree {
        nesting::Nesting { rules: &self.rules, arcs: &self.arcs, ends: &self.ends }.apply(tree)
    }
}

fn alternative(grammar: &Grammar, rule: RuleId, index: u32) -> Option<Alternative> {
    let written = &grammar.rules[rule].alternatives[index as usize];
    let Precedence::Given(level) = written.precedence else { return None };
    let lowest_taker =
        LevelId::all(grammar.levels.len()).find(|&next| grammar.takes_operand(level, Some(next)));
    Some(Alternative {
        level: level.map(|level| level.0),
        has_left: written.after(rule).is_some(),
        has_right: written.ends_with(rule),
        yields_from: lowest_taker.map_or(u32::MAX, |next| next.0),
        yields_to_no_level: grammar.takes_operand(level, None),
    })
}

#[test]
fn the_worked_example() {
    let parser = crate::parser::Parser::of_text("grammar G; e : e '<' '<' e | e '<' e | 'n' ;");
    let parse = parser
        .parse("n<n<n", crate::parser::options::ParseOptions { trace: true, ..Default::default() })
        .unwrap();
    let Some(crate::parser::Trace::BottomUp(moves)) = parse.trace else { panic!() };
    assert_eq!(parser.bracketed(&moves.forest), "e⟨e⟨n⟩ < e⟨e⟨n⟩ < e⟨n⟩⟩⟩");
    assert_eq!(parser.bracketed(&parse.tree.unwrap()), "e⟨e⟨e⟨n⟩ < e⟨n⟩⟩ < e⟨n⟩⟩");
}
