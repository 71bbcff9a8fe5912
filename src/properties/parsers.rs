//! Every parser against random derivations, a brute-force recogniser, and the other parsers.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;

use super::random::{RANKED, Shape, grammars, inputs, sentence};
use super::{brute_force, canonical, pilot, sexp};
use crate::grammar::Grammar;
use crate::net::Guides;
use crate::parser::{Count, Label, Parse, ParseOptions, Parser, Recovery, Remedy};
use crate::pilot::{Method, Pilot, PilotKind};

/// The tree, or the number of words before the error and what was expected there.
type Outcome = Result<String, (usize, BTreeSet<String>)>;

pub fn outcome(parser: &Parser, words: &[String], pure_stack: bool) -> Outcome {
    let (text, grammar) = (words.join(" "), &parser.net.grammar);
    let Parse { tree, rejections, .. } =
        parser.parse(&text, ParseOptions { pure_stack, ..ParseOptions::default() }).unwrap();
    match rejections.first() {
        None => Ok(tree.map(|tree| sexp(grammar, &tree, &text)).unwrap()),
        Some(first) => Err((
            (first.found.start as usize).div_ceil(2),
            first.expected.iter().map(|&t| grammar.terminal_name(t).to_owned()).collect(),
        )),
    }
}

/// The parsers of all the methods that find the grammar deterministic, and Earley's.
pub fn parsers(grammar: &Arc<Grammar>) -> Vec<Parser> {
    let methods = [Method::Elr1].into_iter().chain(Method::CLASSICAL).map(|method| (method, PilotKind::Auto));
    let pilots = methods
        .chain([(Method::Elr1, PilotKind::Compact)])
        .map(|(method, kind)| pilot(grammar, method, kind));
    let bottom_up =
        pilots.filter(|pilot| pilot.is_deterministic()).map(|pilot| Parser::bottom_up(Arc::new(pilot)));
    let guides = [Method::Elr1, Method::Lr1].map(|method| Guides::new(method.net(grammar).unwrap()).unwrap());
    let top_down =
        guides.iter().filter(|guides| guides.overlaps().unwrap().is_empty()).map(Parser::predictive);
    bottom_up
        .chain(top_down)
        .chain([Parser::earley(Method::Elr1.net(grammar).unwrap())])
        .map(Result::unwrap)
        .collect()
}

fn deterministic(seed: u64, count: usize) -> impl Iterator<Item = (String, Arc<Grammar>)> {
    let all = grammars(seed, &[Shape::Ebnf, Shape::Bnf, Shape::Tangled, Shape::Convergent], count);
    all.into_iter().filter(|(_, grammar)| pilot(grammar, Method::Elr1, PilotKind::Compact).is_deterministic())
}

#[test]
fn sentences_parse_back_to_their_trees() {
    let (mut rng, mut convergent) = (Rng::with_seed(9), 0);
    for (text, grammar) in deterministic(9, 400) {
        convergent += usize::from(canonical(&grammar).kernels.converge());
        // A grammar that is converted to BNF gets other trees.
        for parser in parsers(&grammar)
            .iter()
            .filter(|parser| grammar.is_bnf() || parser.net.form == crate::net::Form::Minimal)
        {
            for (words, tree) in (0..6).filter_map(|_| sentence(&mut rng, &grammar)) {
                for pure in [false, true] {
                    assert_eq!(outcome(parser, &words, pure), Ok(tree.clone()), "{text}");
                }
            }
        }
    }
    assert!(convergent >= 50, "{convergent}");
}

#[test]
fn errors_are_where_brute_force_finds_them() {
    let mut rng = Rng::with_seed(10);
    for (text, grammar) in deterministic(10, 200) {
        let parsers = parsers(&grammar);
        for words in inputs(&mut rng, &grammar, 3) {
            let error =
                (!brute_force::accepts(&grammar, &words)).then(|| brute_force::first_error(&grammar, &words));
            for (parser, pure) in parsers.iter().flat_map(|parser| [(parser, false), (parser, true)]) {
                assert_eq!(outcome(parser, &words, pure).err(), error, "{words:?}\n{text}");
            }
        }
    }
}

#[test]
fn settled_conflicts_give_one_result_on_every_stack_and_pilot() {
    let mut rng = Rng::with_seed(11);
    for (text, grammar) in
        grammars(11, &[&[Shape::Ebnf, Shape::Tangled, Shape::Convergent][..], &RANKED].concat(), 60)
    {
        let [whole, compact] = [PilotKind::Auto, PilotKind::Compact]
            .map(|kind| Parser::bottom_up(Arc::new(pilot(&grammar, Method::Elr1, kind))).unwrap());
        for words in inputs(&mut rng, &grammar, 3) {
            let expected = outcome(&whole, &words, false);
            for (parser, pure) in [(&whole, true), (&compact, false), (&compact, true)] {
                assert_eq!(outcome(parser, &words, pure), expected, "{words:?}\n{text}");
            }
            if let Some(tree) = whole.parse(&words.join(" "), ParseOptions::default()).unwrap().tree {
                assert_eq!(brute_force::frontier(&grammar, &tree, grammar.start), Some(words), "{text}");
            }
        }
    }
}

#[test]
fn earley_agrees_with_brute_force_on_any_grammar() {
    let (mut rng, mut ambiguous) = (Rng::with_seed(12), 0);
    for (text, grammar) in grammars(12, &[Shape::Ebnf, Shape::Bnf], 250) {
        let parser = Parser::earley(Method::Elr1.net(&grammar).unwrap()).unwrap();
        let is_deterministic = pilot(&grammar, Method::Elr1, PilotKind::Compact).is_deterministic();
        for words in inputs(&mut rng, &grammar, 3) {
            let parse = parser.parse(&words.join(" "), ParseOptions::default()).unwrap();
            assert_eq!(
                parse.rejections.is_empty(),
                brute_force::accepts(&grammar, &words),
                "{words:?}\n{text}"
            );
            let Some((tree, count)) = parse.tree.zip(parse.count) else { continue };
            for tree in count.second.iter().map(|second| &second.0).chain([&tree]) {
                assert_eq!(
                    brute_force::frontier(&grammar, tree, grammar.start).as_ref(),
                    Some(&words),
                    "{text}"
                );
            }
            assert_eq!(
                count.second.is_none(),
                count.number == Count::Exact(1_u8.into()),
                "{words:?}\n{text}"
            );
            assert!(
                count.second.as_ref().is_none_or(|second| second.0 != tree && !is_deterministic),
                "{words:?}\n{text}"
            );
            ambiguous += usize::from(count.second.is_some());
        }
    }
    assert!(ambiguous > 100);
}

#[test]
fn glr_counts_and_rejects_as_earley_does() {
    let (mut rng, mut ambiguous, mut infinite) = (Rng::with_seed(14), 0, 0);
    for (text, grammar) in grammars(14, &[Shape::Ebnf, Shape::Bnf, Shape::Tangled, Shape::Convergent], 200) {
        let earley = Parser::earley(Method::Elr1.net(&grammar).unwrap()).unwrap();
        let glrs = [PilotKind::Auto, PilotKind::Compact]
            .map(|kind| Parser::glr(Arc::new(pilot(&grammar, Method::Elr1, kind))).unwrap());
        for words in inputs(&mut rng, &grammar, 3) {
            let parse = |parser: &Parser| parser.parse(&words.join(" "), ParseOptions::default()).unwrap();
            let number = parse(&earley).count.map(|count| count.number);
            ambiguous +=
                usize::from(number.as_ref().is_some_and(|number| *number != Count::Exact(1_u8.into())));
            infinite += usize::from(number == Some(Count::Infinite));
            for glr in &glrs {
                assert_eq!(
                    outcome(glr, &words, false).err(),
                    outcome(&earley, &words, false).err(),
                    "{words:?}\n{text}"
                );
                let Parse { tree, count, .. } = parse(glr);
                assert_eq!(count.as_ref().map(|count| count.number.clone()), number, "{words:?}\n{text}");
                let second = count.and_then(|count| count.second).map(|second| second.0);
                assert!(second.is_none() || second != tree, "{words:?}\n{text}");
                for tree in tree.iter().chain(&second) {
                    assert_eq!(
                        brute_force::frontier(&grammar, tree, grammar.start).as_ref(),
                        Some(&words),
                        "{text}"
                    );
                }
            }
        }
    }
    assert!(ambiguous > 100 && infinite > 20, "{ambiguous} {infinite}");
}

#[test]
fn glr_counts_long_tails_as_earley_does() {
    for (text, unit, end) in [
        ("S -> L ',' ; L -> X (',' M)? ; M -> L ; X -> a | Y ; Y -> a ;", "a , ", ""),
        ("S -> a S | a a S | b | b E ; E -> ε ;", "a ", "b"),
        ("S -> L a ; L -> a L | a | B ; B -> a a ;", "a ", ""),
    ] {
        let pilot = Arc::new(Pilot::of_text(text, PilotKind::Compact));
        let parsers =
            [Parser::earley(Arc::clone(&pilot.net)).unwrap(), Parser::glr(Arc::clone(&pilot)).unwrap()];
        let input = unit.repeat(40) + end;
        let [theirs, ours] =
            parsers.map(|parser| parser.parse(&input, ParseOptions::default()).unwrap().count.unwrap());
        assert_eq!(ours.number, theirs.number, "{text}");
        let grammar = &pilot.net.grammar;
        assert_eq!(
            brute_force::frontier(grammar, &ours.second.unwrap().0, grammar.start).unwrap().join(" "),
            input.trim()
        );
    }
}

#[test]
fn glr_obeys_precedence_as_the_deterministic_parser_does() {
    let (mut rng, mut trees) = (Rng::with_seed(15), 0);
    for (text, _) in grammars(15, &RANKED, 80) {
        // The conflict at the beginning keeps the parse on the graph of stacks.
        let start = super::read(&text).map(|grammar| grammar.rules[grammar.start].name.clone()).unwrap();
        let grammar = |choice: &str| {
            super::read(&format!("%start Top\n{text}\nTop -> {choice} ; Up -> '!' ; Down -> '!' ;"))
        };
        let plain =
            Arc::new(pilot(&grammar(&format!("Up '?' {start}")).unwrap(), Method::Elr1, PilotKind::Compact));
        let forked = grammar(&format!("Up '?' {start} | Down '?' '!'")).unwrap();
        if !plain.is_deterministic() {
            continue;
        }
        let glr = Parser::glr(Arc::new(pilot(&forked, Method::Elr1, PilotKind::Compact))).unwrap();
        let plain = Parser::bottom_up(plain).unwrap();
        for words in inputs(&mut rng, &plain.net.grammar, 6) {
            let expected = outcome(&plain, &words, false).ok();
            trees += usize::from(expected.is_some());
            if words != ["!", "?", "!"] {
                assert_eq!(outcome(&glr, &words, false).ok(), expected, "{words:?}\n{text}");
            }
        }
    }
    assert!(trees > 50, "{trees}");
}

#[test]
fn recovery_ends_keeps_the_input_and_repairs_to_a_sentence() {
    let (mut rng, mut repaired) = (Rng::with_seed(13), 0);
    for (text, grammar) in deterministic(13, 150) {
        for parser in parsers(&grammar).iter().filter(|parser| parser.pilot().is_some()).take(2) {
            for (words, recovery) in inputs(&mut rng, &grammar, 2)
                .iter()
                .flat_map(|words| [(words, Recovery::Panic), (words, Recovery::Repair)])
            {
                let input = words.join(" ");
                let parse = parser
                    .parse(
                        &input,
                        ParseOptions { recovery, pure_stack: rng.bool(), ..ParseOptions::default() },
                    )
                    .unwrap();
                assert_eq!(
                    parse.rejections.is_empty(),
                    brute_force::accepts(&grammar, words),
                    "{input}\n{text}"
                );
                let tree = parse.tree.unwrap();
                assert_eq!(
                    (tree.first(tree.root()), tree.label(tree.root()).symbol().rule()),
                    (0, Some(parser.net.axiom())),
                    "{input}\n{text}"
                );
                let (mut read, mut mended) = (Vec::new(), Vec::new());
                for label in (0..tree.len()).map(|node| tree.label(node)) {
                    if let Label::Token(token) | Label::Skipped(token) = label {
                        read.push(token.text(&input).to_owned());
                    }
                    if let Label::Token(token) | Label::Inserted(token) = label {
                        mended.push(grammar.terminal_name(token.terminal).to_owned());
                    }
                }
                assert_eq!(&read, words, "{text}");
                if parse
                    .rejections
                    .iter()
                    .all(|rejection| matches!(rejection.remedy, Some(Remedy::Repair(_))))
                {
                    assert!(brute_force::accepts(&grammar, &mended), "{input}\n{text}");
                    repaired += parse.rejections.len().min(1);
                }
            }
        }
    }
    assert!(repaired > 200, "{repaired}");
}
