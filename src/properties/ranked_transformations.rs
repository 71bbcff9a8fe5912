//! Under precedence, a transformed grammar parses as the original does, or the transformation is refused.

use std::sync::Arc;

use fastrand::Rng;
use rayon::prelude::*;

use super::random::{Shape, all_strings, grammars, sentence};
use super::{canonical, pilot};
use crate::diagnostic::Result;
use crate::explain::transform;
use crate::explain::transform::{Remark, Transformed};
use crate::grammar::{Grammar, Log, RuleId, Symbol};
use crate::notation::write_native;
use crate::parser::{ParseOptions, Parser, Visit};
use crate::pilot::{Method, PilotKind};

type Transformation = fn(&Arc<Grammar>) -> Result<Transformed>;

/// The tree of an input with only the rules that `other` has too, if the input is accepted.
fn shared_tree(parser: &Parser, input: &str, other: &Grammar) -> Option<String> {
    let tree = parser.parse(input, ParseOptions::default()).unwrap().tree?;
    let mut text = String::new();
    for visit in tree.walk(tree.root()) {
        let (Visit::Enter(node) | Visit::Leave(node)) = visit;
        let symbol = tree.label(node).symbol();
        let name = parser.net.grammar.name(symbol);
        match (symbol, visit) {
            (Symbol::Rule(_), _) if other.rule_named(name).is_none() => {}
            (Symbol::Rule(_), Visit::Enter(_)) => text += &format!("{name}("),
            (Symbol::Rule(_), _) => text.push(')'),
            (Symbol::Terminal(_), _) => text += name,
        }
    }
    Some(text)
}

/// All short strings, and longer ones that the rules derive.
fn trial_inputs(grammar: &Grammar) -> Vec<String> {
    let mut rng = Rng::with_seed(250);
    let derived = (0..80).filter_map(|_| sentence(&mut rng, grammar)).map(|found| found.0);
    let mut inputs: Vec<String> =
        derived.filter(|words| words.len() <= 16).map(|words| words.join(" ")).collect();
    inputs.extend(all_strings(&["a", "b", "c", "d", "e"], 2).iter().map(|words| words.join(" ")));
    inputs.sort();
    inputs.dedup();
    inputs
}

/// How many results were changed, had a remark, and were refused.
#[derive(Debug, Default)]
struct Tally {
    changed: usize,
    remarked: usize,
    refused: usize,
}

fn check(seed: u64, count: usize, transform: Transformation, keeps_trees: bool) -> Tally {
    let shapes = [Shape::Optional, Shape::Optional, Shape::Operators, Shape::RankedEbnf, Shape::HalfRanked];
    let check_one = |(text, grammar): &(String, Arc<Grammar>)| {
        let transformed = match transform(grammar) {
            Ok(transformed) => transformed,
            Err(error) => {
                assert!(["cannot-transform", "limit"].contains(&error.code), "{text}");
                return Tally { refused: 1, ..Tally::default() };
            }
        };
        // Users get the result as a text.
        let written = write_native(&transformed.grammar).unwrap();
        if written == write_native(grammar).unwrap() || written.len() > 3000 {
            return Tally::default();
        }
        let result = super::read(&written).unwrap();
        let [before, after] = [grammar, &result].map(|grammar| Arc::new(canonical(grammar)));
        let is_deterministic = before.is_deterministic();
        let says_so = matches!(transformed.remark, Some(Remark::BringsConflicts));
        assert_eq!(is_deterministic && !after.is_deterministic(), says_so, "{text}\n{written}");
        assert!(!says_so || grammar.levels.is_empty(), "{text}\n{written}");

        let [before, after] = [before, after].map(|pilot| Parser::glr(pilot).unwrap());
        for input in trial_inputs(grammar) {
            let (old, new) = (shared_tree(&before, &input, &result), shared_tree(&after, &input, grammar));
            assert_eq!(old.is_some(), new.is_some(), "`{input}`\n{text}\n{written}");
            if keeps_trees && is_deterministic {
                assert_eq!(old, new, "{text}\n{written}");
            }
        }
        Tally { changed: 1, remarked: usize::from(transformed.remark.is_some()), refused: 0 }
    };
    let sum = |a: Tally, b: Tally| Tally {
        changed: a.changed + b.changed,
        remarked: a.remarked + b.remarked,
        refused: a.refused + b.refused,
    };
    let tally = grammars(seed, &shapes, count).par_iter().map(check_one).reduce(Tally::default, sum);
    println!("{tally:?}");
    tally
}

#[test]
fn inlining_keeps_sentences_and_grouping() {
    let inline: Transformation = |grammar| {
        let can_inline =
            |&rule: &RuleId| rule != grammar.start && grammar.rules[rule].calls().all(|c| c != rule);
        transform::inline(grammar, grammar.rule_named("A").filter(can_inline).as_slice())
    };
    let tally = check(251, 60, inline, true);
    assert!(tally.changed > 80 && tally.remarked > 15 && tally.refused < tally.changed / 3, "{tally:?}");
}

#[test]
fn conversion_to_bnf_keeps_sentences_and_grouping() {
    let tally = check(252, 40, transform::to_bnf, true);
    assert!(tally.changed > 60 && tally.remarked > 15 && tally.refused < tally.changed / 10, "{tally:?}");
}

#[test]
fn left_factoring_keeps_sentences_and_grouping() {
    let tally = check(253, 40, |grammar| transform::left_factor(grammar, &mut Log::default()), true);
    assert!(tally.changed > 40, "{tally:?}");
}

#[test]
fn removing_left_recursion_keeps_sentences() {
    let tally =
        check(254, 60, |grammar| transform::remove_left_recursion(grammar, &mut Log::default()), false);
    assert!(tally.changed > 10 && tally.refused > 10, "{tally:?}");
}

#[test]
fn an_elr1_grammar_becomes_an_lr1_grammar() {
    let shapes = [Shape::Ebnf, Shape::Tangled, Shape::Convergent, Shape::Optional, Shape::RankedEbnf];
    let mut right_linear = 0;
    for (text, grammar) in grammars(255, &shapes, 80) {
        let original = pilot(&grammar, Method::Elr1, PilotKind::Compact);
        if !original.is_deterministic() {
            continue;
        }
        let is_lr1 = |text: &str| {
            pilot(&super::read(text).unwrap(), Method::Lr1, PilotKind::Compact).is_deterministic()
        };
        let Ok(transformed) = transform::to_bnf(&grammar) else {
            // BNF cannot always say what precedence does to two alternatives that match one string, since a
            // production has one level. And threads that meet are two reductions in BNF, wherever they end.
            let has_two_levels = original.net.states.iter().any(|state| state.exits.len() > 1);
            assert!(has_two_levels || original.threads_overlap, "{text}");
            continue;
        };
        let written = write_native(&transformed.grammar).unwrap();
        assert!(transformed.grammar.is_bnf() && is_lr1(&written), "{text}\n{written}");

        // Without precedence, only a conflict is a reason to leave the classical form.
        let classical = write_native(&grammar.to_bnf().unwrap()).unwrap();
        if grammar.levels.is_empty() {
            assert_eq!(written == classical, is_lr1(&classical), "{text}\n{written}");
        }
        right_linear += usize::from(written != classical);
    }
    assert!(right_linear > 20, "{right_linear}");
}
