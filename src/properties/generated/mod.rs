//! The flat parser and generated parsers, against the pointer-stack parser.

mod compiled;
mod labels;
mod walkers;

use std::io::Cursor;
use std::sync::Arc;

use fastrand::Rng;

use super::pilot;
use super::random::{Shape, grammars, inputs, scale};
use crate::diagnostic::limits;
use crate::parser::{ParseOptions, Parser};
use crate::pilot::{Method, PilotKind};

const SHAPES: [Shape; 6] =
    [Shape::Ebnf, Shape::Tangled, Shape::Convergent, Shape::Operators, Shape::Crowded, Shape::RankedEbnf];

#[test]
fn the_flat_parser_accepts_what_the_pointer_stack_does() {
    let mut rng = Rng::with_seed(90);
    let mut accepted = 0;
    for (text, grammar) in grammars(91, &SHAPES, 40) {
        let inputs = inputs(&mut rng, &grammar, 8);
        for method in [Method::Elr1, Method::Lalr1] {
            let parser = Parser::bottom_up(Arc::new(pilot(&grammar, method, PilotKind::Auto))).unwrap();
            let flat = parser.flat(limits::TABLE_CELLS).unwrap();
            for input in inputs.iter().map(|words| words.join(" ")) {
                let is_sentence =
                    parser.parse(&input, ParseOptions::default()).unwrap().rejections.is_empty();
                assert_eq!(
                    flat.accepts(&parser.lexer, input.as_bytes()).unwrap(),
                    is_sentence,
                    "{text}\n{input}"
                );
                accepted += usize::from(is_sentence);
            }
        }
    }
    assert!(accepted > 1000, "{accepted}");
}

/// The tokens back up, and are cut by the ends of blocks and of the stream's pieces.
#[test]
fn a_stream_is_lexed_as_a_whole_text_is() {
    let grammar = r"%token LONG /a(é|b)*c/ %skip /<[^>]*>/
        S -> ((a | b | c | 'é' | '<' | '.' | '...') | LONG LONG)* ;";
    let parser = Parser::bottom_up(Arc::new(super::canonical(&super::read(grammar).unwrap()))).unwrap();
    let flat = parser.flat(limits::TABLE_CELLS).unwrap();
    let mut rng = Rng::with_seed(92);
    let mut accepted = 0;
    for _ in 0..8 * scale() {
        let mut input = String::new();
        while input.len() < 140_000 {
            let longest = [4, 4, 100, 30_000][rng.usize(..4)];
            let run = ["é", "b"][rng.usize(..2)].repeat(rng.usize(..longest));
            input += &match rng.usize(..5) {
                0 => format!("a{run}ca{run}c"),
                1 => format!("a{run}."),
                2 => format!("<{run}>"),
                _ => ".".repeat(rng.usize(1..6)),
            };
        }
        input += ["", "ac", "<a", ">"][rng.usize(..4)];
        let options = ParseOptions { no_tree: true, ..ParseOptions::default() };
        let is_sentence = parser.parse(&input, options).unwrap().rejections.is_empty();
        assert_eq!(flat.accepts(&parser.lexer, Cursor::new(&input)).unwrap(), is_sentence);
        accepted += usize::from(is_sentence);
    }
    assert!(accepted > 1 && accepted < 8 * scale());
}
