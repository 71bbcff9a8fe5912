//! The native writer on grammars in every notation.

use std::path::{Path, PathBuf};

use super::transformations::fingerprint;
use crate::api::files::read_grammar;
use crate::diagnostic::{limits, thousands};
use crate::lexer::Lexer;
use crate::notation;
use crate::notation::{ReadOptions, write_native};

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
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
    let lexicon = |grammar: &crate::grammar::Grammar| {
        let model = &grammar.lexicon;
        let moves: Vec<_> =
            model.patterns.iter().map(|pattern| (pattern.mode, pattern.moves.clone())).collect();
        (
            model.space == crate::grammar::Space::Skipped,
            moves,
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
