//! A system whose sentences show their trees.
//!
//! Each node with two or more children gets a pair of brackets. If both sides then still have the same sentences,
//! they group each sentence in the same ways.
//!
//! # Worked example
//!
//! `E -> E '-' n | n` becomes `E -> '⟨' E '-' n '⟩' | n`. Its sentence `⟨ ⟨ n - n ⟩ - n ⟩` shows that it groups from
//! the left.

use super::system::{System, minimal};
use crate::diagnostic::{Budget, Span};
use crate::grammar::{Symbol, Terminal, TerminalId, TerminalKind};
use crate::regular::Nfa;

impl System {
    pub fn with_brackets(&self, budget: &Budget) -> Option<Self> {
        // The end marker has to be the last terminal. So its old number becomes one more ordinary letter.
        let mut system = self.clone();
        let terminals = &mut system.grammar.terminals;
        let end = terminals.pop()?;
        let [opening, closing] =
            [1, 2].map(|offset| Symbol::Terminal(TerminalId::new(terminals.len() + offset)));
        terminals.extend(vec![Terminal::new(String::new(), TerminalKind::Token); 3]);
        terminals.push(end);

        for rule in self.grammar.rule_ids() {
            // Place 0 is initial, 1 is final, and 2 is after the opening bracket. Then come two copies of each state:
            // one for after the first symbol, and one for after more.
            let machine = self.machine(rule);
            let size = machine.states.len() as u32;
            let (after_one, after_more) = (3, 3 + size);
            let mut nfa = Nfa::with_places(3 + 2 * size as usize);
            nfa.set_final(1, 0);
            nfa.connect(0, opening, 2, Span::NOWHERE);
            if machine.states[0].tag.is_some() {
                nfa.set_final(0, 0);
            }
            for arc in &machine.states[0].transitions {
                nfa.connect(2, arc.letter, after_one + arc.to, Span::NOWHERE);
                if machine.states[arc.to as usize].tag.is_some() {
                    nfa.connect(0, arc.letter, 1, Span::NOWHERE);
                }
            }
            for (from, state) in (0..).zip(&machine.states) {
                for arc in &state.transitions {
                    nfa.connect(after_one + from, arc.letter, after_more + arc.to, Span::NOWHERE);
                    nfa.connect(after_more + from, arc.letter, after_more + arc.to, Span::NOWHERE);
                }
                if state.tag.is_some() {
                    nfa.connect(after_more + from, closing, 1, Span::NOWHERE);
                }
            }
            system.replace(rule, minimal(&nfa, budget)?);
        }
        Some(system)
    }
}

#[test]
fn the_worked_example() {
    let groups_alike = |other: &str| {
        let (system, budget) = super::system_of("E -> E '-' n | n ;", other);
        let outcome = super::attempts::prove(&system.with_brackets(&budget).unwrap(), 100_000);
        matches!(outcome, super::Outcome::Proved(_))
    };
    assert!(groups_alike("E -> D | T ; D -> E '-' T ; T -> n ;"));
    assert!(!groups_alike("E -> n '-' E | n ;"));
}
