//! What a verdict quotes is true for a parser: its trees, its prefixes and its texts.

use std::sync::Arc;

use fastrand::Rng;
use rayon::prelude::*;

use super::random::{Shape, grammars, scale, text};
use super::{canonical, pilot};
use crate::explain::{Cause, Repeated, RequiredLookahead, Sentences, explain};
use crate::grammar::{RuleId, Symbol};
use crate::net::Net;
use crate::parser::{Count, Parse, ParseOptions, Parser};
use crate::pilot::{ConflictKind, Method, PilotKind};

fn parse(parser: &Parser, text: &str) -> Parse {
    parser.parse(text, ParseOptions::default()).unwrap()
}

/// For each rule, its strings of the least length, or some of them.
fn shortest_strings(net: &Net) -> Vec<Vec<Vec<Symbol>>> {
    let mut of_states: Vec<Vec<Vec<Symbol>>> = vec![Vec::new(); net.states.len()];
    for _ in 0..net.states.len() {
        for id in net.state_ids() {
            let mut strings = Vec::from_iter(net.states[id].is_final().then(Vec::new));
            for arc in &net.states[id].arcs {
                let heads = arc
                    .symbol
                    .rule()
                    .map_or(vec![vec![arc.symbol]], |rule| of_states[net.initial(rule)].clone());
                strings.extend(joined(&heads, &of_states[arc.to]));
            }
            let least = strings.iter().map(Vec::len).min();
            strings.retain(|string| Some(string.len()) == least);
            strings.sort();
            strings.dedup();
            of_states[id] = strings;
        }
    }
    RuleId::all(net.grammar.rules.len()).map(|rule| of_states[net.initial(rule)].clone()).collect()
}

fn joined(heads: &[Vec<Symbol>], tails: &[Vec<Symbol>]) -> Vec<Vec<Symbol>> {
    heads
        .iter()
        .flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat()))
        .take(2000)
        .collect()
}

/// Whether the parser reads some string of these symbols without an error.
fn is_viable(parser: &Parser, symbols: &[Symbol]) -> bool {
    let (net, end) = (&parser.net, parser.net.grammar.end());
    let of_rules = shortest_strings(net);
    let is_whole = symbols.last() == Some(&Symbol::Terminal(end));
    let mut strings = vec![Vec::new()];
    for &symbol in &symbols[..symbols.len() - usize::from(is_whole)] {
        strings = joined(&strings, &symbol.rule().map_or(vec![vec![symbol]], |rule| of_rules[rule].clone()));
    }
    strings.into_iter().any(|string| {
        let rejections = parse(parser, &net.names(string)).rejections;
        rejections.iter().all(|rejection| !is_whole && rejection.found.terminal == end)
    })
}

/// The prefix of a cause with each continuation that is claimed for it.
fn quoted_strings(cause: &Cause) -> Vec<Vec<Symbol>> {
    match &cause.required {
        Some(RequiredLookahead::Unbounded { prefix, pump }) => {
            let repeated = match &pump.repeated {
                Repeated::Symbols(symbols) => [1, 2, 5].map(|copies| symbols.repeat(copies)).to_vec(),
                Repeated::Within(rule) => vec![vec![Symbol::Rule(*rule)]],
            };
            repeated.iter().map(|copies| [&prefix[..], &pump.lead, copies].concat()).collect()
        }
        Some(RequiredLookahead::Beyond { prefix: Some(prefix), word }) => {
            vec![prefix.iter().copied().chain(word.iter().copied().map(Symbol::Terminal)).collect()]
        }
        _ => Vec::new(),
    }
}

/// How many causes were ambiguous, had two sentences, had no example, and quoted a prefix of a convergence or another.
fn check_causes(text: &str, kind: PilotKind) -> [usize; 5] {
    let reading = super::reading(text).unwrap();
    let explanation = explain(&reading, &pilot(&reading.grammar, Method::Elr1, kind), 1, 4).unwrap();
    let parser = Parser::glr(Arc::new(canonical(&reading.grammar))).unwrap();
    let mut counts = [0; 5];
    for cause in &explanation.causes {
        let is_ambiguous = cause.witness.as_ref().is_some_and(|witness| witness.is_ambiguous);
        for example in cause.shown().iter().flat_map(|witness| &witness.examples) {
            let input = &example.spelling.as_ref().unwrap().text;
            let trees =
                parse(&parser, input).count.unwrap_or_else(|| panic!("`{input}` is rejected\n{text}"));
            assert!(
                !is_ambiguous || trees.number != Count::Exact(1_u8.into()),
                "`{input}` has one tree\n{text}"
            );
        }
        counts[if cause.shown().is_none() { 2 } else { usize::from(!is_ambiguous) }] += 1;
        for string in quoted_strings(cause) {
            assert!(is_viable(&parser, &string), "`{}` is not viable\n{text}", parser.net.names(string));
            counts[3 + usize::from(cause.kind != ConflictKind::Convergence)] += 1;
        }
    }
    counts
}

#[test]
fn examples_parse_and_quoted_prefixes_are_viable() {
    let shapes = [Shape::Optional, Shape::Operators, Shape::RankedEbnf, Shape::HalfRanked, Shape::Convergent];
    let kinds = [PilotKind::Canonical, PilotKind::Compact];
    let sum = |a: [usize; 5], b: [usize; 5]| std::array::from_fn(|index| a[index] + b[index]);
    let all = grammars(256, &shapes, 40);
    let counts = all.par_iter().enumerate().map(|(index, (text, _))| check_causes(text, kinds[index % 2]));
    let [ambiguous, separate, none, convergent, others] = counts.reduce(|| [0; 5], sum);
    println!(
        "{ambiguous} ambiguous, {separate} separate, {none} with none; {convergent} and {others} prefixes"
    );
    assert!(ambiguous > 50 && separate > 10 && convergent > 10 && others > 50);
    assert!(none < (ambiguous + separate) / 5, "precedence leaves most causes an example");
}

#[test]
fn printed_texts_parse_under_a_contextual_lexer() {
    let patterns =
        ["/[a-z]+/", "/[^;]+/", "/x+/", "/xy?/", "/if/", "/;/", "/[0-9]+/", "/\\w+/", "/i/", "/x y/"];
    let mut rng = Rng::with_seed(257);
    let (mut with_text, mut without) = (0, 0);
    for round in 0..80 * scale() {
        let mut source = "%lexer contextual\n".to_owned();
        for name in ["a", "b", "c", "d", "e"] {
            source += &format!("%token {name} {}\n", patterns[rng.usize(..patterns.len())]);
        }
        source += &text(&mut rng, [Shape::Ebnf, Shape::Optional][round % 2]);
        let Some(reading) = super::reading(&source) else { continue };
        let pilot = Arc::new(canonical(&reading.grammar));
        let parser = Parser::glr(Arc::clone(&pilot)).unwrap();

        let mut texts: Vec<Option<String>> = Vec::new();
        for sentences in [Sentences::shortest(&pilot.net, 8), Sentences::random(&pilot.net, None, 0)] {
            texts.extend(sentences.unwrap().list.into_iter().map(|sentence| sentence.text));
        }
        for cause in explain(&reading, &pilot, 1, 1).unwrap().causes {
            let examples = cause.shown().into_iter().flat_map(|witness| &witness.examples);
            texts.extend(examples.map(|example| example.spelling.clone().map(|spelling| spelling.text)));
        }
        for text in &texts {
            let Some(text) = text else {
                without += 1;
                continue;
            };
            assert!(parse(&parser, text).rejections.is_empty(), "`{text}` is rejected\n{source}");
            with_text += 1;
        }
    }
    assert!(with_text > 150 && without > 50, "{with_text} {without}");
}
