//! Modes, context, nesting, lazy loops and look-aheads, against a naive lexer.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;

use super::naive_lexer::{Change, Found, Gives, NaiveLexer, Pattern, Rule};
use super::random::{Shape, grammars, scale, sentence};
use super::{brute_force, parsers, pilot, read};
use crate::grammar::{Grammar, TerminalKind};
use crate::lexer::{Lexer, Token};
use crate::notation::write_native;
use crate::parser::{Label, ParseOptions, Parser, Recovery, Visit};
use crate::pilot::{Method, PilotKind};
use crate::runtime::lexeme::Lexeme;
use crate::runtime::reader::{Cursor, Reader};

fn random_lexer(rng: &mut Rng, names: &[String], depth: usize) -> NaiveLexer {
    let modes = [1, 1, 2, 3][rng.usize(..4)];
    let mut rules = Vec::new();
    for mode in 0..modes {
        let mut kinds: Vec<Gives> = names.iter().cloned().map(Gives::Token).collect();
        kinds.extend([Gives::Skip, Gives::More].into_iter().filter(|_| rng.usize(..4) == 0));
        rng.shuffle(&mut kinds);
        for gives in kinds {
            let changes = [Change::Push(rng.usize(..modes)), Change::Switch(rng.usize(..modes)), Change::Pop];
            let change = changes.get(rng.usize(..6)).copied().filter(|_| modes > 1);
            rules.push(Rule { pattern: Pattern::random(rng, depth, true), gives, mode, change });
        }
    }
    NaiveLexer { rules, part: Pattern::random(rng, 2, true) }
}

fn text_of(rng: &mut Rng, lexer: &NaiveLexer, words: &[String]) -> String {
    let mut text = String::new();
    for word in words {
        let rules: Vec<&Rule> =
            lexer.rules.iter().filter(|rule| rule.gives == Gives::Token(word.clone())).collect();
        rules[rng.usize(..rules.len())].pattern.sample(rng, &lexer.part, &mut text);
    }
    text.chars().take(48).collect()
}

fn as_found(grammar: &Grammar, tokens: &[Token]) -> Vec<Found> {
    let name =
        |token: &Token| grammar.terminals.get(token.terminal.index()).map(|terminal| terminal.name.clone());
    let tokens = tokens.iter().filter(|token| token.terminal != grammar.end());
    tokens.map(|token| (name(token), token.start as usize, token.end as usize)).collect()
}

#[test]
fn patterns_and_modes_lex_as_the_naive_lexer_does() {
    let mut rng = Rng::with_seed(41);
    let names = ["A", "B", "C"].map(str::to_owned);
    let mut tokens = 0;
    for _ in 0..100 * scale() {
        let naive = random_lexer(&mut rng, &names, 2);
        let source = naive.directives() + "S -> (A | B | C)* ;";
        let grammar = read(&source).unwrap();
        let printed = read(&write_native(&grammar).unwrap()).unwrap();
        let lexers = [&grammar, &printed].map(|grammar| Lexer::new(grammar).unwrap());
        for _ in 0..6 {
            let words: Vec<String> = (0..rng.usize(1..12)).map(|_| names[rng.usize(..3)].clone()).collect();
            let text = text_of(&mut rng, &naive, &words);
            let expected = naive.tokens(&text, false, |_| names.iter().cloned().collect());
            tokens += expected.len();
            for lexer in &lexers {
                let mut found = as_found(&grammar, &lexer.tokens(&text));
                found.truncate(
                    found.iter().position(|token| token.0.is_none()).map_or(usize::MAX, |at| at + 1),
                );
                assert_eq!(found, expected, "{text}\n{source}");
            }
        }
    }
    assert!(tokens > 1500, "{tokens}");
}

/// The tokens of a text. `refused` picks tokens that the parser does not take, by how many have come before.
fn tokens_in_runs(lexer: &Lexer, text: &str, refused: impl Fn(usize, u32) -> bool) -> Vec<Lexeme> {
    let (mut reader, mut cursor, mut tokens) =
        (Reader::new(&lexer.tables, text), Cursor::default(), Vec::new());
    loop {
        reader.read_plain(&mut cursor, |lexeme| {
            let is_taken = !refused(tokens.len(), lexeme.kind);
            tokens.extend(is_taken.then_some(lexeme));
            is_taken
        });
        let next = reader.next(&mut cursor, &mut Some(&mut |kind| !refused(tokens.len(), kind)));
        let Some(lexeme) = next else { return tokens };
        tokens.push(lexeme);
    }
}

/// The texts are long enough for whole blocks.
#[test]
fn the_scanner_that_runs_ahead_changes_no_token() {
    let mut rng = Rng::with_seed(44);
    let names = ["A", "B", "C"].map(str::to_owned);
    for _ in 0..20 * scale() {
        let naive = random_lexer(&mut rng, &names, 1);
        let layout = ["", "%indent IN OUT NL\n"][rng.usize(..2)];
        let source =
            format!("{layout}%token P '('\n%token Q ')'\n{}S -> (A | B | C | P Q)* ;", naive.directives());
        let grammar = read(&source).unwrap();
        let [fast, slow] = [(); 2].map(|()| Lexer::new(&grammar).unwrap());
        slow.tables.by_entry.set(None).unwrap();

        let mut text = String::new();
        while text.len() < 20_000 {
            let word = names[rng.usize(..3)].clone();
            text += &text_of(&mut rng, &naive, &[word]);
            text += ["", "", "", " ", "\n", "\n  ", "(\n)"][rng.usize(..7)];
        }
        let rarely = [3, 50, usize::MAX][rng.usize(..3)];
        let refused = |count: usize, kind: u32| (1 + count + kind as usize).is_multiple_of(rarely);
        assert!(tokens_in_runs(&fast, &text, refused) == tokens_in_runs(&slow, &text, refused), "{source}");
    }
}

/// Random deterministic grammars, each as it is and with a contextual lexer.
fn contextual(rng: &mut Rng, count: usize) -> Vec<(Arc<Grammar>, NaiveLexer, String)> {
    let mut all = Vec::new();
    for (text, bare) in grammars(rng.u64(..), &[Shape::Ebnf, Shape::Bnf, Shape::Convergent], count) {
        let literals = bare.terminals.iter().filter(|terminal| terminal.kind == TerminalKind::Literal);
        let names: Vec<String> = literals.map(|terminal| terminal.name.clone()).collect();
        if pilot(&bare, Method::Elr1, PilotKind::Compact).is_deterministic() {
            let naive = random_lexer(rng, &names, 1);
            let source = format!("%lexer contextual\n{}{text}", naive.directives());
            all.push((bare, naive, source));
        }
    }
    all
}

#[test]
fn every_method_lexes_by_context_as_the_naive_lexer_does() {
    let mut rng = Rng::with_seed(42);
    let (mut accepted, mut helped) = (0, 0);
    for (bare, naive, source) in contextual(&mut rng, 150) {
        let grammar = read(&source).unwrap();
        let parsers = parsers::parsers(&grammar);
        let glr = Parser::glr(Arc::new(pilot(&grammar, Method::Elr1, PilotKind::Compact))).unwrap();
        let expected_after = |words: &[String]| -> BTreeSet<String> {
            brute_force::first_error(&bare, &[words, &["no terminal".to_owned()]].concat()).1
        };
        for _ in 0..4 {
            let Some((words, _)) = sentence(&mut rng, &bare) else { continue };
            let text = text_of(&mut rng, &naive, &words[..words.len().min(7)]);
            let expected = naive.tokens(&text, true, expected_after);
            let names: Option<Vec<String>> = expected.iter().map(|found| found.0.clone()).collect();
            let is_sentence = names.is_some_and(|names| brute_force::accepts(&bare, &names));
            accepted += usize::from(is_sentence);
            helped += usize::from(expected != naive.tokens(&text, false, expected_after));
            let errors = |parser: &Parser| {
                let parse = parser.parse(&text, ParseOptions::default()).unwrap();
                parse
                    .rejections
                    .into_iter()
                    .map(|rejection| (rejection.found, rejection.expected))
                    .collect::<Vec<_>>()
            };
            assert_eq!(errors(&glr), errors(&parsers[0]), "{text}\n{source}");
            for parser in &parsers {
                let parse =
                    parser.parse(&text, ParseOptions { trace: true, ..ParseOptions::default() }).unwrap();
                let found = as_found(&parser.net.grammar, &parse.tokens);
                assert_eq!(parse.rejections.is_empty(), is_sentence, "{text}\n{source}");
                assert_eq!(found.get(..expected.len()), Some(&expected[..]), "{text}\n{source}");
            }
        }
    }
    assert!(accepted > 40 && helped > 40, "{accepted} {helped}");
}

#[test]
fn recovery_by_context_keeps_the_text_and_is_the_same_on_every_pilot() {
    let mut rng = Rng::with_seed(43);
    let mut recovered = 0;
    for (_, naive, source) in contextual(&mut rng, 60) {
        let grammar = read(&source).unwrap();
        let parsers = [PilotKind::Canonical, PilotKind::Compact]
            .map(|kind| Parser::bottom_up(Arc::new(pilot(&grammar, Method::Elr1, kind))).unwrap());
        let text: String = (0..10).map(|_| ['x', 'y', 'z', 'é'][rng.usize(..4)]).collect();
        let skips = naive.rules.iter().any(|rule| rule.gives == Gives::Skip);
        for recovery in [Recovery::Panic, Recovery::Repair] {
            let trees = parsers.each_ref().map(|parser| {
                let parse =
                    parser.parse(&text, ParseOptions { recovery, ..ParseOptions::default() }).unwrap();
                recovered += parse.rejections.len();
                let tree = parse.tree.unwrap();
                let leaf = |visit| match visit {
                    Visit::Enter(node) => match tree.label(node) {
                        Label::Token(token) | Label::Skipped(token) => Some(token.text(&text)),
                        _ => None,
                    },
                    _ => None,
                };
                let leaves: String = tree.walk(tree.root()).filter_map(leaf).collect();
                assert!(skips || leaves == text, "{leaves} {text}\n{source}");
                super::sexp(&grammar, &tree, &text)
            });
            assert_eq!(trees[0], trees[1], "{text}\n{source}");
        }
    }
    assert!(recovered > 50, "{recovered}");
}
