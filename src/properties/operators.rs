//! ANTLR's operators against precedence climbing, which is what ANTLR rewrites them to.

use std::sync::Arc;

use fastrand::Rng;

use super::random::sentence;
use super::{brute_force, pilot, sexp};
use crate::notation;
use crate::notation::{ReadOptions, write_native};
use crate::parser::{ParseOptions, Parser};
use crate::pilot::{Method, PilotKind};

/// The symbols of an alternative of `e`, and whether it groups from the right.
type Alternative = (Vec<String>, bool);

/// Every way to read an `e` at `at` with no operator looser than `loosest`: its tree and its end, in
/// the order in which ANTLR prefers them. An earlier alternative binds tighter.
fn climb(rule: &[Alternative], words: &[String], at: usize, loosest: usize) -> Vec<(String, usize)> {
    fn rest(
        rule: &[Alternative],
        words: &[String],
        index: usize,
        from: usize,
        so_far: (String, usize),
    ) -> Vec<(String, usize)> {
        let ((symbols, is_right), (tree, at)) = (&rule[index], so_far);
        let next: Vec<(String, usize)> = match symbols.get(from).map(String::as_str) {
            None => return vec![(tree + ")", at)],
            Some("e") if from + 1 < symbols.len() => climb(rule, words, at, rule.len()),
            Some("e") => climb(rule, words, at, index + usize::from(*is_right || symbols[0] != "e")),
            Some(word) if words.get(at).is_some_and(|found| found == word) => {
                vec![(format!("{word:?}"), at + 1)]
            }
            Some(_) => Vec::new(),
        };
        next.into_iter()
            .flat_map(|(part, end)| rest(rule, words, index, from + 1, (format!("{tree} {part}"), end)))
            .collect()
    }
    fn operators(
        rule: &[Alternative],
        words: &[String],
        loosest: usize,
        operand: (String, usize),
    ) -> Vec<(String, usize)> {
        let applied = (0..loosest).filter(|&index| rule[index].0[0] == "e");
        let longer =
            applied.flat_map(|index| rest(rule, words, index, 1, (format!("(e {}", operand.0), operand.1)));
        longer.flat_map(|operand| operators(rule, words, loosest, operand)).chain([operand.clone()]).collect()
    }
    let primaries = (0..rule.len()).filter(|&index| rule[index].0[0] != "e");
    let operands = primaries.flat_map(|index| rest(rule, words, index, 0, ("(e".to_owned(), at)));
    operands.flat_map(|operand| operators(rule, words, loosest, operand)).collect()
}

fn random_rule(rng: &mut Rng) -> Vec<Alternative> {
    let forms = [
        "e t e",
        "e t e",
        "e t e",
        "e t t e",
        "e t t e",
        "t e",
        "e t",
        "e t e t e",
        "t e t",
        "t e t e",
        "e t e t",
    ];
    let mut rule: Vec<Alternative> = Vec::new();
    for _ in 0..rng.usize(2..=4) {
        let form = forms[rng.usize(..forms.len())].split(' ');
        let symbols: Vec<String> = form
            .map(|s| if s == "t" { ["a", "a", "b", "c", "d", "f"][rng.usize(..6)] } else { s }.to_owned())
            .collect();
        rule.push((symbols, rng.usize(..4) == 0));
    }
    rule.push((vec!["n".to_owned()], false));
    rule
}

#[test]
fn a_parser_for_antlrs_operators_takes_every_sentence_and_nests_as_antlr_does() {
    let mut rng = Rng::with_seed(25);
    let (mut settled, mut nested, mut refused) = (0, 0, 0);
    for _ in 0..1500 * super::random::scale() {
        let rule = random_rule(&mut rng);
        let written = |(symbols, is_right): &Alternative| {
            let symbols: Vec<String> =
                symbols.iter().map(|s| if s == "e" { s.clone() } else { format!("'{s}'") }).collect();
            format!("{} {}", if *is_right { "<assoc=right>" } else { "" }, symbols.join(" "))
        };
        let text = format!("grammar G;\ne : {} ;", rule.iter().map(written).collect::<Vec<_>>().join(" | "));
        let grammar =
            notation::read("G.g4", text.as_bytes(), &ReadOptions::default(), &mut |_| None).unwrap().grammar;
        let built = pilot(&grammar, Method::Elr1, PilotKind::Auto);
        let native =
            pilot(&super::read(&write_native(&grammar).unwrap()).unwrap(), Method::Elr1, PilotKind::Auto);
        assert_eq!(native.conflicts, built.conflicts, "{text}");
        if !built.can_parse() {
            refused += 1;
            continue;
        }
        *(if built.is_deterministic() { &mut settled } else { &mut nested }) += 1;
        let parser = Parser::bottom_up(Arc::new(built)).unwrap();
        for (words, _) in
            (0..30).filter_map(|_| sentence(&mut rng, &grammar)).filter(|found| found.0.len() < 16)
        {
            let input = words.join(" ");
            let tree = parser
                .parse(&input, ParseOptions::default())
                .unwrap()
                .tree
                .unwrap_or_else(|| panic!("{input}\n{text}"));
            assert_eq!(
                brute_force::frontier(&grammar, &tree, grammar.start).as_ref(),
                Some(&words),
                "{text}"
            );
            let expected =
                climb(&rule, &words, 0, rule.len()).into_iter().find(|found| found.1 == words.len());
            assert_eq!(sexp(&grammar, &tree, &input), expected.unwrap().0, "{text}");
        }
    }
    assert!(settled > 100 && nested > 100 && refused > 100, "{settled} {nested} {refused}");
}
