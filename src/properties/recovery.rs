//! Under precedence some errors have no repair. Each recovery still ends, in little memory.

use std::sync::Arc;

use fastrand::Rng;
use rayon::prelude::*;

use super::canonical;
use super::random::{Shape, grammars, inputs};
use crate::grammar::Grammar;
use crate::parser::{Label, ParseOptions, Parser, Recovery};

/// The inputs have a dozen tokens, so this is all for the search.
const MOST_BYTES: u64 = 64 << 20;

/// How many of the inputs had errors.
fn check(text: &str, grammar: &Arc<Grammar>, inputs: &[Vec<String>]) -> usize {
    let parser = Parser::bottom_up(Arc::new(canonical(grammar))).unwrap();
    let mut wrong = 0;
    for words in inputs {
        let input = words.join(" ");
        let is_sentence = parser.parse(&input, ParseOptions::default()).unwrap().rejections.is_empty();
        for recovery in [Recovery::Panic, Recovery::Repair, Recovery::Global] {
            let mut outcome = None;
            let options = ParseOptions { recovery, ..ParseOptions::default() };
            let memory = allocation_counter::measure(|| outcome = Some(parser.parse(&input, options)));
            assert!(memory.bytes_max < MOST_BYTES, "{recovery:?} takes {memory:?} on `{input}`\n{text}");

            let parse =
                outcome.unwrap().unwrap_or_else(|error| panic!("{}: `{input}`\n{text}", error.message));
            assert_eq!(parse.rejections.is_empty(), is_sentence, "`{input}`\n{text}");
            let tree = parse.tree.unwrap();
            let is_written = |&node: &u32| matches!(tree.label(node), Label::Token(_) | Label::Skipped(_));
            assert_eq!((0..tree.len()).filter(is_written).count(), words.len(), "`{input}`\n{text}");
        }
        wrong += usize::from(!is_sentence);
    }
    wrong
}

#[test]
fn each_recovery_keeps_every_token_within_a_bound_on_memory() {
    let all = grammars(258, &[Shape::Optional, Shape::Operators, Shape::RankedEbnf], 25);
    let check_one = |(text, grammar): &(String, Arc<Grammar>)| {
        check(text, grammar, &inputs(&mut Rng::with_seed(259), grammar, 2))
    };
    let wrong: usize = all.par_iter().map(check_one).sum();
    assert!(wrong > 100, "{wrong}");
}

#[test]
fn so_does_a_search_in_which_no_insertion_ever_helps() {
    let long_rule = format!("S -> {};", "a b ".repeat(8000));
    let cases = [
        ("%right a\nS -> c S a+ | e ;", "c c e"),
        ("S -> A* ; A -> b A | c? d | S ;", "c"),
        (&long_rule, "a"),
    ];
    for (text, input) in cases {
        let words = input.split(' ').map(str::to_owned).collect();
        assert_eq!(check(text, &super::read(text).unwrap(), &[words]), 1);
    }
}
