//! The flat parser and generated parsers, against the pointer-stack parser.

use std::io::Cursor;
use std::process::Command;
use std::sync::Arc;

use fastrand::Rng;

use super::pilot;
use super::random::{Shape, grammars, inputs, scale};
use crate::api;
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

/// What the compiled program does with each parser: the tree or the error, and for one that is bottom-up
/// what `recognise` says and the ranges.
const HARNESS: &str = r#"
macro_rules! top_down {
    ($own:ident, $inputs:expr) => {
        for input in $inputs {
            println!("{}", $own::parse(input).map_or_else(|error| error.to_string(), |tree| tree.to_sexp(input)));
        }
    };
}
macro_rules! bottom_up {
    ($own:ident, $inputs:expr) => {
        for input in $inputs {
            fn ranges(node: &$own::Node) -> String {
                node.children().iter().map(ranges).collect::<String>() + &format!(" {:?}", node.range())
            }
            let parsed = $own::parse(input);
            assert_eq!($own::recognise(input.as_bytes()).unwrap().err(), parsed.clone().err());
            println!("{}", parsed.map_or_else(|error| error.to_string(), |tree| tree.to_sexp(input) + &ranges(&tree)));
        }
    };
}
"#;

fn line(parser: &api::Parser, input: &str, has_ranges: bool) -> String {
    fn ranges(node: api::Node<'_>) -> String {
        node.children().map(ranges).collect::<String>() + &format!(" {:?}", node.range())
    }
    match parser.parse(input) {
        Ok(tree) if has_ranges => tree.to_string() + &ranges(tree.root()),
        Ok(tree) => tree.to_string(),
        Err(error) => format!("1:{}: {}", error.position().unwrap().1, error.message()),
    }
}

#[test]
fn generated_parsers_give_the_same_trees_and_errors() {
    let folder = tempfile::tempdir().unwrap();
    let mut rng = Rng::with_seed(93);
    let (mut modules, mut calls, mut wanted) = (String::new(), String::new(), Vec::new());
    let (mut convergent, mut ranked, mut top_down, mut count) = (0, 0, 0, 0);
    for shape in SHAPES {
        // Of each shape, some that are deterministic and one that is not.
        let mut left = [scale(), 3 * scale()];
        for (text, grammar) in grammars(94, &[shape], 60) {
            let built = pilot(&grammar, Method::Elr1, PilotKind::Auto);
            let converges = built.kernels.converge();
            let left = &mut left[usize::from(built.is_deterministic())];
            if *left == 0 || shape == Shape::Convergent && !converges {
                continue;
            }
            *left -= 1;
            convergent += usize::from(built.is_deterministic() && converges);
            ranked += usize::from(built.is_deterministic() && built.resolved > 0);

            let text = if rng.usize(..4) == 0 { format!("%lexer contextual\n{text}") } else { text };
            let options = crate::notation::ReadOptions {
                notation: Some(super::Notation::Native),
                ..Default::default()
            };
            let net = api::Net::new(&api::Grammar::read("test", text.as_bytes(), &options).unwrap()).unwrap();
            let parser = api::Parser::prefer_shift(&api::Pilot::new(&net).unwrap()).unwrap();
            let inputs: Vec<String> =
                inputs(&mut rng, &grammar, 20).iter().map(|words| words.join(" ")).collect();
            let descent = api::Guides::new(&net).unwrap().generate().ok();
            top_down += usize::from(descent.is_some());
            for (way, code) in [("bottom_up", parser.generate().ok()), ("top_down", descent)] {
                assert!(code.is_some() || way == "top_down", "{text}");
                let Some(code) = code else { continue };
                count += 1;
                std::fs::write(folder.path().join(format!("p{count}.rs")), code.to_string()).unwrap();
                modules += &format!("mod p{count};\n");
                calls += &format!("{way}!(p{count}, {inputs:?});\n");
                let lines = inputs.iter().map(|input| (input, line(&parser, input, way == "bottom_up")));
                wanted.extend(lines.map(|(input, line)| (format!("{way} on `{input}` of\n{text}"), line)));
            }
        }
    }
    assert!(convergent >= 2 && ranked >= 2 && top_down >= 1, "{convergent} {ranked} {top_down}");

    std::fs::write(folder.path().join("main.rs"), format!("{HARNESS}{modules}fn main() {{\n{calls}}}"))
        .unwrap();
    let run = |command: &mut Command| {
        let output = command.current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    run(Command::new("rustc").args(["--edition", "2021", "--deny", "warnings", "main.rs"]));
    let printed = run(&mut Command::new(folder.path().join("main")));
    assert_eq!(printed.lines().count(), wanted.len());
    for (printed, (case, wanted)) in printed.lines().zip(wanted) {
        assert_eq!(printed, wanted, "{case}");
    }
}
