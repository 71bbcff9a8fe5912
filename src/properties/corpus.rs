//! The native writer on grammars in every notation.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::transformations::fingerprint;
use crate::api::files::read_grammar;
use crate::diagnostic::{limits, thousands};
use crate::grammar::{Grammar, Pattern, Rule, TerminalId, TerminalKind};
use crate::lexer::Lexer;
use crate::notation;
use crate::notation::{ReadOptions, write_native};

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

fn unused_literals(grammar: &Grammar) -> BTreeSet<TerminalId> {
    let all = TerminalId::all(grammar.terminals.len());
    let mut literals: BTreeSet<TerminalId> =
        all.filter(|&id| grammar.terminals[id].kind == TerminalKind::Literal).collect();
    for terminal in grammar.rules.iter().flat_map(Rule::symbols).filter_map(|(symbol, _)| symbol.terminal()) {
        literals.remove(&terminal);
    }
    literals
}

fn assert_round_trip(path: &Path) {
    let grammar = read_grammar(path, &ReadOptions::default(), &mut Default::default()).unwrap().grammar;
    let written = write_native(&grammar).unwrap();
    let again = notation::read("written", written.as_bytes(), &ReadOptions::default(), &mut |_| None);
    let again = again
        .unwrap_or_else(|failure| {
            panic!("{path:?}: {}", failure.error.render(&failure.sources, Default::default()))
        })
        .grammar;
    for (line, original) in fingerprint(&again).iter().zip(fingerprint(&grammar)) {
        assert_eq!(*line, original, "{path:?}");
    }
    let lexicon = |grammar: &Grammar| {
        let model = &grammar.lexicon;
        // A literal that no rule has is written as a token, and so is read back with a pattern.
        let reserved = unused_literals(grammar);
        let is_reserved = |pattern: &Pattern| {
            let terminal = pattern.outcome.terminal().filter(|_| pattern.moves.is_empty());
            terminal.is_some_and(|terminal| reserved.contains(&terminal))
        };
        let others = model.patterns.iter().filter(|pattern| !is_reserved(pattern));
        let moves: Vec<_> = others.map(|pattern| (pattern.mode, pattern.moves.clone())).collect();
        // Such a literal matters only if a written pattern could match its text.
        let has_patterns = model.patterns.iter().any(|pattern| pattern.span.checked().is_some());
        let names = reserved.iter().map(|&literal| grammar.terminal_name(literal).to_owned());
        let reserved: BTreeSet<String> = names.filter(|_| has_patterns).collect();
        (
            model.space == crate::grammar::Space::Skipped,
            moves,
            reserved,
            model.parts.len(),
            model.modes.clone(),
            model.lexing,
        )
    };
    assert_eq!(lexicon(&again), lexicon(&grammar), "{path:?}");
    assert!(Lexer::new(&grammar).is_ok() && Lexer::new(&again).is_ok(), "{path:?}");
}

#[test]
fn samples_of_each_notation_survive_the_writer() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    files_in(&root.join("tests/notations")).iter().for_each(|path| assert_round_trip(path));
}

#[test]
#[ignore = "needs ../shared"]
fn the_corpus_survives_the_writer() {
    let folders = files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus"));
    let files: Vec<PathBuf> =
        folders.iter().filter(|folder| folder.is_dir()).flat_map(|folder| files_in(folder)).collect();
    assert!(files.len() >= 29);
    files.iter().filter(|path| !path.ends_with("xml10-typos.bnf")).for_each(|path| assert_round_trip(path));
}

#[test]
fn the_manual_lists_every_limit() {
    let manual =
        std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/limits.md")).unwrap();
    for limit in limits::ALL {
        assert!(
            manual.contains(&format!("| {} | {} |", thousands(limit.most), limit.what)),
            "{}",
            limit.what
        );
    }
}
