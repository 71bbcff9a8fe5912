//! ELR(k) and ELL(k) against the naive pilot and guide sets.

use std::sync::Arc;

use fastrand::Rng;

use super::naive_strings::{Naive, Words};
use super::random::{Shape, grammars, inputs, scale};
use super::{canonical, parsers, pilot, read, reading};
use crate::explain::{Sort, explain, first_unsettled};
use crate::grammar::Grammar;
use crate::net::{Decisions, Guides};
use crate::parser::Parser;
use crate::pilot::{Method, PilotKind};

/// Grammars in which two rules that are alike are told apart only by what comes some way after them, perhaps
/// in one context and not in another.
fn delayed(rng: &mut Rng) -> String {
    let mut tail = |most: usize| {
        let pieces = ["x", "x", "y", "z", "x?", "T", "U", "(x | y)", "y*", "(y x)+"];
        (0..rng.usize(..=most)).map(|_| pieces[rng.usize(..pieces.len())]).collect::<Vec<_>>().join(" ")
    };
    let [one, two, three, four] = [0; 4].map(|_| tail(2));
    let shared = tail(1);
    let [one, two] = [one, two].map(|ending| format!("{shared} {ending}"));
    let (inner, other) = (tail(2).replace(['T', 'U'], "x"), tail(2).replace('U', "y"));
    let bodies = [
        "A -> a ; B -> a",
        "A -> a x? ; B -> b",
        "A -> a (x a)* ; B -> b A",
        "A -> a? b ; B -> a A",
        "A -> a A? ; B -> ε",
    ];
    let body = bodies[rng.usize(..bodies.len())];
    let top = [
        format!("S -> A x {one} | B x {two} z"),
        format!("S -> p (A x {one} | B x {two}) | q (A x {three} | B x {four})"),
    ];
    format!("{} ; {body} ; T -> {inner} ; U -> {other} ;", top[rng.usize(..2)])
}

/// Grammars that are not ELR(1).
fn conflicted(seed: u64, count: usize) -> Vec<(String, Arc<Grammar>)> {
    let mut rng = Rng::with_seed(seed);
    let mut all = grammars(seed, &[Shape::Bnf, Shape::Convergent], count);
    all.extend(
        (0..count * scale()).map(|_| delayed(&mut rng)).map(|text| (text.clone(), read(&text).unwrap())),
    );
    all.retain(|(_, grammar)| !canonical(grammar).is_deterministic());
    all
}

#[test]
fn the_verdict_and_the_pilot_are_those_of_the_naive_pilot() {
    let mut needing = [0; 4];
    for (text, grammar) in conflicted(51, 120) {
        let pilots = [canonical(&grammar), pilot(&grammar, Method::Elr1, PilotKind::Compact)];
        let mut least = None;
        for k in [2, 3] {
            let (m_states, has_conflict) = Naive::new(&pilots[0].net, k).pilot();
            for built in &pilots {
                assert_eq!(first_unsettled(built, k).unwrap().is_some(), has_conflict, "{k}\n{text}");
            }
            let shown = pilots[0].with_strings(k).unwrap();
            assert_eq!((shown.len(), !shown.is_deterministic()), (m_states, has_conflict), "{k}\n{text}");
            least = least.or((!has_conflict).then_some(k));
        }
        needing[least.unwrap_or(0)] += 1;
        assert_eq!(
            explain(&reading(&text).unwrap(), &pilots[1], 1, 0).unwrap().least_lookahead,
            least,
            "{text}"
        );
    }
    assert!(needing[0] > 30 && needing[2] > 15 && needing[3] > 10, "{needing:?}");
}

#[test]
fn what_no_look_ahead_settles_is_not_settled_by_many_terminals() {
    let mut unbounded = 0;
    for (text, grammar) in conflicted(52, 100) {
        let built = pilot(&grammar, Method::Elr1, PilotKind::Compact);
        let cause_sorts = explain(&reading(&text).unwrap(), &built, 1, 0).unwrap().cause_sorts;
        if cause_sorts.iter().all(|cause| cause.1 != Sort::Ambiguous)
            && cause_sorts.iter().any(|cause| cause.1 == Sort::Unbounded)
        {
            unbounded += 1;
            assert!(first_unsettled(&built, 12).unwrap().is_some(), "{text}");
        }
    }
    assert!(unbounded > 3, "{unbounded}");
}

#[test]
fn guide_sets_are_the_naive_ones_and_parse_as_earley_does() {
    let (mut rng, mut helped) = (Rng::with_seed(53), 0);
    for (text, grammar) in conflicted(53, 80) {
        let guides = Guides::new(Method::Elr1.net(&grammar).unwrap()).unwrap();
        for k in [2, 3] {
            let expected = Naive::new(&guides.net, k).guides();
            let shown = guides.with_strings(k).unwrap();
            for (naive, ours) in expected.iter().flatten().zip(shown.choices.iter().flatten()) {
                let naive: Vec<_> = naive.iter().map(|word| shown.net.terminal_of(word).unwrap()).collect();
                assert_eq!(naive, shown.sets.iter(ours.1).collect::<Vec<_>>(), "{k}\n{text}");
            }
            let are_disjoint = |guide_sets: &Vec<Words>| {
                guide_sets.iter().flatten().count()
                    == guide_sets.iter().flatten().collect::<std::collections::BTreeSet<_>>().len()
            };
            let decisions = Decisions::new(&guides, k).unwrap();
            assert_eq!(decisions.hold(), expected.iter().all(are_disjoint), "{k}\n{text}");
            assert_eq!(decisions.clashing(&guides).unwrap().are_disjoint(), decisions.hold(), "{k}\n{text}");
            if !decisions.hold() {
                continue;
            }
            helped += 1;
            let (predictive, earley) = (
                Parser::looking_ahead(&guides, decisions).unwrap(),
                Parser::earley(Arc::clone(&guides.net)).unwrap(),
            );
            for words in inputs(&mut rng, &grammar, 3) {
                assert_eq!(
                    parsers::outcome(&predictive, &words, false),
                    parsers::outcome(&earley, &words, false),
                    "{words:?}\n{text}"
                );
            }
        }
    }
    assert!(helped > 10, "{helped}");
}
