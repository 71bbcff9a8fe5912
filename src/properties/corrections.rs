//! Global correction against a search of short sentences, and the predictive parsers' panic.

use fastrand::Rng;

use super::random::{Shape, all_strings, grammars, inputs};
use crate::net::Guides;
use crate::parser::{Label, Parse, ParseOptions, Parser, Recovery, Remedy};
use crate::pilot::Method;

/// Levenshtein's distance.
fn distance(a: &[String], b: &[String]) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, letter) in a.iter().enumerate() {
        let mut next = vec![i + 1];
        for (j, other) in b.iter().enumerate() {
            next.push((row[j] + usize::from(letter != other)).min(row[j + 1] + 1).min(next[j] + 1));
        }
        row = next;
    }
    row[b.len()]
}

/// The words that a tree has from the input, and the terminals that it was built of.
fn leaves(parser: &Parser, parse: &Parse, text: &str) -> (Vec<String>, Vec<String>) {
    let tree = parse.tree.as_ref().unwrap();
    let (mut written, mut parsed) = (Vec::new(), Vec::new());
    for label in (0..tree.len()).map(|node| tree.label(node)) {
        if let Label::Token(token) | Label::Skipped(token) = label {
            written.push(token.text(text).to_owned());
        }
        if let Label::Token(token) | Label::Inserted(token) = label {
            parsed.push(parser.net.grammar.terminal_name(token.terminal).to_owned());
        }
    }
    (written, parsed)
}

#[test]
fn global_correction_makes_the_fewest_edits() {
    const LONGEST: usize = 4;
    let mut rng = Rng::with_seed(120);
    let letters = ["a", "b", "c", "d", "e"].map(str::to_owned);
    let strings = all_strings(&letters, LONGEST);
    let mut proved = 0;
    for (text, grammar) in grammars(121, &[Shape::Ebnf, Shape::Bnf, Shape::Convergent], 10) {
        let judge = Parser::earley(Method::Elr1.net(&grammar).unwrap()).unwrap();
        let recognise = ParseOptions { no_tree: true, ..ParseOptions::default() };
        let is_sentence =
            |words: &[String]| judge.parse(&words.join(" "), recognise).unwrap().rejections.is_empty();
        let sentences: Vec<&Vec<String>> = strings.iter().filter(|string| is_sentence(string)).collect();
        let parsers = super::parsers::parsers(&grammar);
        for _ in 0..20 {
            let words: Vec<String> =
                (0..rng.usize(..=LONGEST)).map(|_| letters[rng.usize(..5)].clone()).collect();
            let (input, parser) = (words.join(" "), &parsers[rng.usize(..parsers.len())]);
            let parse = parser
                .parse(&input, ParseOptions { recovery: Recovery::Global, ..ParseOptions::default() })
                .unwrap();
            let count = match parse.rejections.first().map(|rejection| &rejection.remedy) {
                Some(Some(Remedy::Global(edits))) => edits.len(),
                None => 0,
                other => panic!("{other:?}\n{text}"),
            };
            let (written, corrected) = leaves(parser, &parse, &input);
            assert!(
                written == words && is_sentence(&corrected) && distance(&words, &corrected) == count,
                "{text}\n{input}"
            );
            assert!(sentences.iter().all(|sentence| distance(&words, sentence) >= count), "{text}\n{input}");
            // A sentence that is longer than those searched is at least as far away.
            proved += usize::from(count > 0 && count <= LONGEST + 1 - words.len());
        }
    }
    assert!(proved > 150, "{proved}");
}

#[test]
fn a_predictive_panic_keeps_every_token_and_the_first_error() {
    let mut rng = Rng::with_seed(122);
    let mut recovered = 0;
    for (text, grammar) in grammars(123, &[Shape::Ebnf, Shape::Bnf], 150) {
        for method in [Method::Elr1, Method::Lr1] {
            let guides = Guides::new(method.net(&grammar).unwrap()).unwrap();
            if !guides.are_disjoint() {
                continue;
            }
            let parser = Parser::predictive(&guides).unwrap();
            for words in inputs(&mut rng, &grammar, 6) {
                let input = words.join(" ");
                let plain = parser.parse(&input, ParseOptions::default()).unwrap();
                let options =
                    ParseOptions { recovery: Recovery::Panic, trace: true, ..ParseOptions::default() };
                let parse = parser.parse(&input, options).unwrap();
                let first = |parse: &Parse| {
                    parse.rejections.first().map(|rejection| (rejection.found, rejection.expected.clone()))
                };
                assert_eq!(first(&parse), first(&plain), "{text}\n{input}");
                assert_eq!(leaves(&parser, &parse, &input).0, words, "{text}\n{input}");
                recovered += parse.rejections.len();
            }
        }
    }
    assert!(recovered > 300, "{recovered}");
}
