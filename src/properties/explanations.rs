//! Examples are derivations that differ at the look-ahead, and fixes do what they say.

use std::sync::Arc;

use super::random::{RANKED, Shape, grammars};
use super::{brute_force, pilot};
use crate::explain::{Change, Example, Part, explain};
use crate::lexer::Token;
use crate::parser::{Label, Tree};
use crate::pilot::{Method, PilotKind};

/// The nodes that a parser has built when it has shifted so many terminals.
fn moves(example: &Example, terminals: usize) -> Vec<Part> {
    let (mut shifted, mut nodes) = (0, Vec::new());
    for node in 0..example.tree.len() {
        if shifted == terminals {
            break;
        }
        shifted += usize::from(example.tree.is_leaf(node));
        nodes.push(example.tree.part(node));
    }
    nodes
}

/// An example's tree as a parser's. None of these is long enough to stay folded.
fn as_parsed(example: &Example) -> Tree {
    let mut tree = Tree::default();
    for &part in &example.tree.nodes {
        match part {
            Part::Leaf(symbol) => {
                tree.push_leaf(Label::Token(Token { terminal: symbol.terminal().unwrap(), start: 0, end: 0 }))
            }
            Part::Branch { rule, first } => tree.push(Label::Rule(rule), first),
        }
    }
    tree
}

#[test]
fn every_cause_has_two_valid_examples() {
    let (mut ambiguous, mut others, mut inlinings) = (0, 0, 0);
    for (index, (text, grammar)) in
        grammars(14, &[&[Shape::Ebnf, Shape::Tangled, Shape::Convergent][..], &RANKED].concat(), 48)
            .into_iter()
            .enumerate()
    {
        let (method, kind) = [
            (Method::Elr1, PilotKind::Auto),
            (Method::Elr1, PilotKind::Compact),
            (Method::Lalr1, PilotKind::Auto),
        ][index % 3];
        let built = pilot(&grammar, method, kind);
        let reading = super::reading(&text).unwrap();
        let explanation = explain(&reading, &built, 1, usize::MAX).unwrap();
        assert_eq!(
            explanation.causes.iter().map(|cause| cause.conflicts).sum::<usize>(),
            built.conflicts.len(),
            "{text}"
        );
        assert_eq!(
            crate::render::verdict::cause::causes(&reading, &built, &explanation, Default::default())
                .matches("error[")
                .count(),
            explanation.total
        );
        for cause in explanation.causes.iter().filter(|cause| cause.free_in.is_none()) {
            let witness = cause.witness.as_ref().unwrap_or_else(|| panic!("no examples\n{text}"));
            let ([first, second], net) = (&witness.examples, &built.net);
            for example in &witness.examples {
                let words: Vec<String> =
                    example.sentence.iter().map(|&symbol| net.grammar.name(symbol).to_owned()).collect();
                assert_eq!(
                    brute_force::frontier(&net.grammar, &as_parsed(example), net.axiom()),
                    Some(words),
                    "{text}"
                );
                let next = example
                    .sentence
                    .get(example.at)
                    .map_or(Some(net.grammar.end()), |symbol| symbol.terminal());
                assert_eq!(next, Some(witness.terminal), "{text}");
            }
            assert_eq!(first.sentence[..first.at], second.sentence[..second.at], "{text}");
            assert_eq!(
                witness.is_ambiguous,
                witness.is_allowed && first.sentence == second.sentence,
                "{text}"
            );
            assert!(
                built
                    .conflicts_in(witness.m_state)
                    .iter()
                    .any(|c| (c.kind, c.lookahead) == (cause.kind, witness.terminal)),
                "{text}"
            );
            // Equal productions are two ways to build the same tree.
            if net.states.iter().all(|state| state.exits.len() <= 1) {
                assert_eq!(moves(first, first.at), moves(second, first.at), "{text}");
                assert_ne!(moves(first, first.at + 1), moves(second, first.at + 1), "{text}");
            }
            *(if witness.is_ambiguous { &mut ambiguous } else { &mut others }) += 1;
            for fix in &cause.fixes {
                let Change::Inline(_) = &fix.change else { continue };
                assert!(
                    explanation.total > 1
                        || pilot(&Arc::new(fix.change.apply(&grammar).unwrap()), method, kind)
                            .is_deterministic(),
                    "{text}"
                );
                inlinings += 1;
            }
        }
    }
    assert!(ambiguous > 50 && others > 20 && inlinings > 10, "{ambiguous} {others} {inlinings}");
}
