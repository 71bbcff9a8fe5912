//! No proof calls an ambiguous grammar unambiguous, and each sentence that is shown has two trees.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::random::{RANKED, Shape, grammars, scale};
use super::{brute_force, canonical, reading};
use crate::explain::ambiguity::{Finding, Method, Methods, Verdict};
use crate::explain::{Part, explain};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::net::StateId;
use crate::parser::{Count, ParseOptions, Parser};
use crate::pilot::Pilot;
use crate::regular::Expr;

const PLAIN: [Shape; 6] =
    [Shape::Ebnf, Shape::Bnf, Shape::Bnf, Shape::Bracketed, Shape::Tangled, Shape::Convergent];
const LONGEST: usize = 6;

/// Strings with their numbers of trees, where 2 stands for any more.
type Trees = BTreeMap<Vec<TerminalId>, u8>;

fn add(trees: &mut Trees, string: Vec<TerminalId>, number: u8) {
    let total = trees.entry(string).or_default();
    *total = (*total + number).min(2);
}

fn joined(heads: &Trees, tails: &Trees, longest: usize, all: &mut Trees) {
    for (head, first) in heads {
        for (tail, second) in tails.iter().filter(|(tail, _)| head.len() + tail.len() <= longest) {
            add(all, [&head[..], tail].concat(), first * second);
        }
    }
}

/// The least solution of some equations, which begins with no strings.
fn fixed_point(unknowns: usize, next: impl Fn(usize, &[Trees]) -> Trees) -> Vec<Trees> {
    let mut known = vec![Trees::new(); unknowns];
    loop {
        let new: Vec<Trees> = (0..unknowns).map(|unknown| next(unknown, &known)).collect();
        if std::mem::replace(&mut known, new) == known {
            return known;
        }
    }
}

/// The sentences of up to `longest` terminals that have two trees, shortest first.
fn ambiguous_sentences(pilot: &Pilot, longest: usize) -> Vec<Vec<TerminalId>> {
    let net = &pilot.net;
    let all = fixed_point(net.states.len(), |state, known| {
        let state = &net.states[StateId::new(state)];
        let mut trees: Trees = state.is_final().then(|| (Vec::new(), 1)).into_iter().collect();
        for arc in &state.arcs {
            match arc.symbol {
                Symbol::Terminal(terminal) => {
                    joined(&[(vec![terminal], 1)].into(), &known[arc.to], longest, &mut trees)
                }
                Symbol::Rule(rule) => joined(&known[net.initial(rule)], &known[arc.to], longest, &mut trees),
            }
        }
        trees
    });
    let mut found: Vec<Vec<TerminalId>> = all[net.initial(net.axiom())]
        .iter()
        .filter(|(_, number)| **number > 1)
        .map(|(string, _)| string.clone())
        .collect();
    found.sort_by_key(Vec::len);
    found
}

/// Whether GLR, which obeys precedence, finds two trees.
fn has_two_trees(parser: &Parser, sentence: &[TerminalId]) -> bool {
    let words: Vec<&str> =
        sentence.iter().map(|&terminal| parser.net.grammar.terminal_name(terminal)).collect();
    let parse = parser.parse(&words.join(" "), ParseOptions::default()).unwrap();
    parse.count.is_some_and(|count| count.number != Count::Exact(1_u8.into()))
}

/// The length of a shortest sentence that has two trees that precedence allows, if it is short.
fn shortest_ambiguity(pilot: &Arc<Pilot>) -> Option<usize> {
    let parser = pilot.has_dropped_actions.then(|| Parser::glr(Arc::clone(pilot)).unwrap());
    // Most such sentences are very short, and counting takes far longer for each terminal more.
    (2..=LONGEST)
        .flat_map(|longest| ambiguous_sentences(pilot, longest))
        .find(|sentence| parser.as_ref().is_none_or(|parser| has_two_trees(parser, sentence)))
        .map(|sentence| sentence.len())
}

fn with_conflicts(seed: u64, count: usize) -> Vec<(String, Arc<Pilot>)> {
    let all = grammars(seed, &[&PLAIN[..], &RANKED, &[Shape::Optional, Shape::HalfRanked]].concat(), count);
    let pilots = all.into_par_iter().map(|(text, grammar)| (text, Arc::new(canonical(&grammar))));
    pilots.filter(|(_, pilot)| !pilot.is_deterministic()).collect()
}

#[test]
fn no_proof_alone_calls_an_ambiguous_grammar_unambiguous() {
    let check = |(text, pilot): &(String, Arc<Pilot>)| {
        shortest_ambiguity(pilot)?;
        for method in [Method::Lookahead, Method::Overlap, Method::Pairs, Method::Balance] {
            let finding = Finding::within(pilot, false, Methods::only(method), &[4_000]).unwrap();
            assert!(
                matches!(finding.verdict, Verdict::Unknown { .. }),
                "{method:?}: {:?}\n{text}",
                finding.verdict
            );
        }
        Some(())
    };
    let ambiguous = with_conflicts(29, 100).par_iter().filter_map(check).count();
    println!("ambiguous grammars: {ambiguous}");
    assert!(ambiguous > 400 * scale());
}

#[test]
fn a_verdict_agrees_with_counting_trees() {
    let check = |(text, pilot): &(String, Arc<Pilot>)| {
        let finding = Finding::within(pilot, false, Methods::ALL, &[2_000, 20_000]).unwrap();
        match &finding.verdict {
            Verdict::Unambiguous(_) => assert_eq!(shortest_ambiguity(pilot), None, "{text}"),
            Verdict::Ambiguous(trees) => {
                let sentence: Vec<TerminalId> =
                    trees.examples[0].sentence.iter().filter_map(|symbol| symbol.terminal()).collect();
                assert!(has_two_trees(&Parser::glr(Arc::clone(pilot)).unwrap(), &sentence), "{text}");
                for tree in trees.examples.iter().map(|example| &example.tree) {
                    for node in 0..tree.len() {
                        let children: Vec<Symbol> =
                            tree.children(node).map(|child| tree.symbol(child)).collect();
                        if let Part::Branch { rule, .. } = tree.part(node) {
                            assert!(brute_force::matches(&pilot.net.grammar, rule, &children), "{text}");
                        }
                    }
                }
            }
            Verdict::Unknown { length, .. } => {
                assert!(
                    shortest_ambiguity(pilot).is_none_or(|shortest| Some(shortest as u64) > *length),
                    "{text}"
                );
            }
        }
        finding.verdict() as usize
    };
    let verdicts: Vec<usize> = with_conflicts(30, 30).par_iter().map(check).collect();
    let [unambiguous, ambiguous, unknown] =
        [0, 1, 2].map(|wanted| verdicts.iter().filter(|&&found| found == wanted).count());
    println!("unambiguous, ambiguous, unknown: {unambiguous}, {ambiguous}, {unknown}");
    assert!(unambiguous > 5 && ambiguous > 100 && unknown < ambiguous / 10);
}

#[test]
fn a_cause_with_an_ambiguous_sentence_is_never_harmless() {
    let check = |(text, pilot): &(String, Arc<Pilot>)| {
        let explanation = explain(&reading(text).unwrap(), pilot, 1, usize::MAX).unwrap();
        let groups = crate::explain::causes::group::group(pilot).unwrap();
        let mut tried = 0;
        for witness in explanation
            .causes
            .iter()
            .filter_map(|cause| cause.witness.as_ref())
            .filter(|witness| witness.is_ambiguous)
        {
            let conflicts = groups.iter().flat_map(|group| &group.conflicts).copied();
            let here: Vec<_> = conflicts.filter(|conflict| conflict.lookahead == witness.terminal).collect();
            assert_eq!(crate::explain::ambiguity::harmless_causes(pilot, &[&here], 5_000), [false], "{text}");
            tried += 1;
        }
        tried
    };
    assert!(with_conflicts(31, 6).par_iter().map(check).sum::<usize>() > 30);
}

/// The strings of an expression, with the number of ways through it and through the rules that it calls.
fn ways(expr: &Expr<Symbol>, known: &[Trees]) -> Trees {
    let (empty, mut all) = (Trees::from([(Vec::new(), 1)]), Trees::new());
    let sequence = |heads: &Trees, tails: &Trees| {
        let mut all = Trees::new();
        joined(heads, tails, 3, &mut all);
        all
    };
    let parts: Vec<Trees> = expr.parts().iter().map(|part| ways(part, known)).collect();
    let looped = || {
        let again = |_, known: &[Trees]| {
            let mut all = empty.clone();
            joined(&parts[0], &known[0], 3, &mut all);
            all
        };
        fixed_point(1, again).remove(0)
    };
    match expr {
        Expr::Leaf(Symbol::Terminal(terminal), _) => [(vec![*terminal], 1)].into(),
        Expr::Leaf(Symbol::Rule(rule), _) => known[*rule].clone(),
        Expr::Sequence(_) => parts.iter().fold(empty.clone(), |heads, tails| sequence(&heads, tails)),
        Expr::Star(_) => looped(),
        Expr::Plus(_) => sequence(&parts[0], &looped()),
        Expr::Choice(_) | Expr::Optional(_) => {
            let more = matches!(expr, Expr::Optional(_)).then_some(&empty);
            parts
                .iter()
                .chain(more)
                .flatten()
                .for_each(|(string, &number)| add(&mut all, string.clone(), number));
            all
        }
    }
}

#[test]
fn with_alternatives_two_ways_through_an_expression_count() {
    let check = |(text, grammar): &(String, Arc<Grammar>)| {
        let all = fixed_point(grammar.rules.len(), |rule, known| {
            ways(&grammar.rules[RuleId::new(rule)].expr(), known)
        });
        let finding = Finding::within(&canonical(grammar), true, Methods::ALL, &[20_000]).unwrap();
        match finding.verdict {
            Verdict::Unambiguous(_) => {
                assert!(all.iter().flat_map(Trees::values).all(|&number| number == 1), "{text}")
            }
            Verdict::Ambiguous(trees) if trees.ways.is_some() && grammar.nested_repeats.is_empty() => {
                let sentence: Vec<TerminalId> =
                    trees.examples[0].sentence.iter().filter_map(|symbol| symbol.terminal()).collect();
                assert!(sentence.len() > 3 || all[grammar.start][&sentence] == 2, "{text}");
                return 1;
            }
            _ => {}
        }
        0
    };
    assert!(grammars(32, &[Shape::Ebnf], 150).par_iter().map(check).sum::<usize>() > 20);
}
