//! A comparison never calls different grammars the same, and never shows a false sentence.

use std::sync::Arc;

use fastrand::Rng;
use rayon::prelude::*;

use super::brute_force::accepts;
use super::random::{RANKED, Shape, grammars, scale};
use super::rewrites::Part::{Call, Choice, Repeat, Sequence, Terminal};
use super::rewrites::{Part, Rules};
use super::{canonical, fixes, read};
use crate::explain::compare::{CompareOptions, Comparison, Difference, Equivalence};
use crate::grammar::Grammar;
use crate::net::Net;

fn compare(grammars: &[Arc<Grammar>; 2]) -> Comparison {
    let nets = grammars.clone().map(|grammar| Arc::new(Net::new(grammar).unwrap()));
    Comparison::brief(nets, &CompareOptions::default()).unwrap()
}

fn words(comparison: &Comparison, difference: &Difference) -> Vec<String> {
    let grammar = &comparison.nets[difference.side].grammar;
    difference.example.sentence.iter().map(|&symbol| grammar.name(symbol).to_owned()).collect()
}

/// Runs `check` with `count` seeds, and counts the verdicts: same, different and unknown.
fn tally(count: usize, check: impl Fn(&mut Rng) -> Option<Equivalence> + Sync) -> [usize; 3] {
    let seeds = (0..(count * scale()) as u64).into_par_iter();
    let verdicts: Vec<Equivalence> = seeds.filter_map(|seed| check(&mut Rng::with_seed(seed))).collect();
    let all = [Equivalence::Same, Equivalence::Different, Equivalence::Unknown];
    let counts = all.map(|verdict| verdicts.iter().filter(|&&found| found == verdict).count());
    println!("same, different, unknown: {counts:?}");
    counts
}

#[test]
fn a_rewritten_grammar_is_never_different() {
    let [same, different, unknown] = tally(80, |rng| {
        let first = Rules::random(rng);
        let mut second = first.clone();
        (0..rng.usize(1..=4)).for_each(|_| second.rewrite(rng));
        let verdict = compare(&[read(&first.text())?, read(&second.text())?]).verdict();
        assert_ne!(verdict, Equivalence::Different, "{}\n{}", first.text(), second.text());
        Some(verdict)
    });
    assert!(different == 0 && same > 5 * unknown);
}

#[test]
fn a_mistake_is_shown_by_true_sentences_or_changes_nothing() {
    let [same, different, _] = tally(120, |rng| {
        let first = Rules::random(rng);
        let mut second = first.clone();
        second.rewrite(rng);
        second.plant(rng.usize(..3), rng);
        let texts = format!("{}\n{}", first.text(), second.text());
        let grammars = [read(&first.text())?, read(&second.text())?];
        let comparison = compare(&grammars);
        for difference in &comparison.differences {
            let (words, side) = (words(&comparison, difference), difference.side);
            assert!(accepts(&grammars[side], &words), "{words:?}\n{texts}");
            assert!(!accepts(&grammars[1 - side], &words), "{words:?}\n{texts}");
        }

        let (mine, theirs) = (first.sentences(4), second.sentences(4));
        if let Some(shortest) = mine.symmetric_difference(&theirs).map(Vec::len).min() {
            assert_ne!(comparison.verdict(), Equivalence::Same, "{texts}");
            assert!(comparison.searched_length < Some(shortest), "{texts}");
            // Where a fraction of the steps is too little, the usual number has to do.
            let whole = match comparison.has_shortest {
                true => comparison.clone(),
                false => Comparison::new(comparison.nets.clone(), &CompareOptions::default()).unwrap(),
            };
            assert_eq!(whole.differences[0].example.sentence.len(), shortest, "{texts}");
        }
        if comparison.verdict() == Equivalence::Same {
            for side in 0..2 {
                for words in super::random::inputs(rng, &grammars[side], 20) {
                    assert_eq!(accepts(&grammars[0], &words), accepts(&grammars[1], &words), "{texts}");
                }
            }
        }
        Some(comparison.verdict())
    });
    assert!(same > 0 && different > 50);
}

/// A language over `x` and `y` as a new rule, with a test for its strings. It is given their numbers of `x` and `y`.
type Language = (Part, fn(usize, usize) -> bool);

/// One of two languages whose shortest difference has more than 100 terminals.
fn late_language(kind: usize, side: usize, rules: &mut Rules) -> Language {
    let letter = |name: &str| Terminal(name.to_owned());
    let run = |length: usize| Sequence(vec![letter("x"); length]);
    let repeat = |part: Part, sign: char| Repeat(Box::new(part), sign);
    let around = |inner: Part| repeat(Sequence(vec![letter("x"), inner, letter("y")]), '?');
    let itself = Call(rules.bodies.len());
    let (body, test): Language = match (kind, side) {
        (0, 0) => (repeat(run(1), '*'), |_, _| true),
        (0, _) => (Sequence(vec![repeat(run(1), '?'); 101]), |x, _| x <= 101),
        (1, 0) => (around(itself), |_, _| true),
        (1, _) => ((0..51).fold(Sequence(Vec::new()), |inner, _| around(inner)), |x, _| x <= 51),
        (2, 0) => (repeat(run(103), '*'), |x, _| x % 103 == 0),
        (2, _) => (repeat(run(104), '*'), |x, _| x % 104 == 0),
        (_, 0) => (around(itself), |x, y| x == y),
        (_, _) => (Choice(vec![around(itself), run(101)]), |x, y| x == y || x == y + 101),
    };
    (rules.add(body), test)
}

#[test]
fn grammars_that_differ_only_past_a_hundred_terminals_are_not_the_same() {
    let [same, different, _] = tally(16, |rng| {
        let (base, kind) = (Rules::random(rng), rng.usize(..4));
        if !base.text().contains("'a'") {
            return None;
        }
        // Each `a` becomes a string of the language, between brackets.
        let [(first, in_first), (second, in_second)] = [0, 1].map(|side| {
            let mut rules = base.clone();
            let (call, test) = late_language(kind, side, &mut rules);
            let bracketed = Sequence(vec![Terminal("<".to_owned()), call, Terminal(">".to_owned())]);
            for body in &mut rules.bodies {
                body.each(&mut |part| {
                    if *part == Terminal("a".to_owned()) {
                        *part = bracketed.clone();
                    }
                });
            }
            (0..rng.usize(..2)).for_each(|_| rules.rewrite(rng));
            (rules.text(), test)
        });
        let comparison = compare(&[read(&first)?, read(&second)?]);
        assert_ne!(comparison.verdict(), Equivalence::Same, "{first}\n{second}");
        for difference in &comparison.differences {
            let text = words(&comparison, difference).concat();
            let passes = |test: fn(usize, usize) -> bool| {
                text.split('<').skip(1).all(|part| test(part.matches('x').count(), part.matches('y').count()))
            };
            assert!(text.len() > 100, "{text}\n{first}\n{second}");
            assert_eq!([passes(in_first), passes(in_second)], [0, 1].map(|side| side == difference.side));
        }
        Some(comparison.verdict())
    });
    assert!(same == 0 && different > 0);
}

/// The text with another associativity in one of its declarations of precedence.
fn with_other_precedence(text: &str, rng: &mut Rng) -> String {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    let declarations = (0..lines.len()).filter(|&index| lines[index].starts_with('%'));
    if let Some(index) = rng.choice(declarations.collect::<Vec<usize>>()) {
        let directive = ["%left", "%right", "%nonassoc", "%precedence"][rng.usize(..4)];
        lines[index] = format!("{directive} {}", lines[index].split_once(' ').map_or("", |(_, names)| names));
    }
    lines.join("\n")
}

#[test]
fn with_precedence_a_sentence_is_what_the_parser_accepts() {
    let originals = grammars(28, &[&RANKED[..], &[Shape::Optional]].concat(), 24);
    let [same, different, _] = tally(60, |rng| {
        let (text, first) = &originals[rng.usize(..originals.len())];
        let changed = with_other_precedence(text, rng);
        let grammars = [Arc::clone(first), read(&changed)?];
        let (comparison, pilots) = (compare(&grammars), grammars.each_ref().map(canonical));
        let verdicts = |sentence: &str| pilots.each_ref().map(|pilot| fixes::accepts(pilot, sentence));
        for difference in &comparison.differences {
            let sentence = words(&comparison, difference).concat();
            let expected = [0, 1].map(|side| side == difference.side);
            assert_eq!(verdicts(&sentence), expected, "{sentence}\n{text}\n{changed}");
        }
        if comparison.verdict() == Equivalence::Same {
            for sentence in fixes::sentences(first).into_iter().take(40 * scale()) {
                let [first, second] = verdicts(&sentence);
                assert_eq!(first, second, "{sentence}\n{text}\n{changed}");
            }
        }
        Some(comparison.verdict())
    });
    assert!(same > 10 && different > 0);
}
