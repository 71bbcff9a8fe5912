//! Seeded property tests on random grammars, each against a judge that shares no code with what it judges.

mod bison;
mod brute_force;
mod corpus;
mod corrections;
mod evidence;
mod explanations;
mod fixes;
mod generated;
mod grading;
mod lexers;
mod lookahead;
mod machines;
mod naive_lexer;
mod naive_pilot;
mod naive_strings;
mod notations;
mod operators;
mod parsers;
mod pictures;
mod pilots;
mod random;
mod ranked_transformations;
mod recovery;
mod sentences;
mod styles;
mod transformations;
mod workings;

use std::sync::Arc;

use crate::grammar::Grammar;
use crate::notation;
use crate::notation::{Notation, ReadOptions, Reading};
use crate::pilot::{Method, Pilot, PilotKind, PilotOptions};

/// A native grammar, unless its start rule derives nothing.
fn reading(text: &str) -> Option<Reading> {
    let options = ReadOptions { notation: Some(Notation::Native), ..ReadOptions::default() };
    match notation::read("test", text.as_bytes(), &options, &mut |_| None) {
        Ok(reading) => Some(reading),
        Err(failure) if failure.error.code == "empty-language" => None,
        Err(failure) => panic!("{}\n{text}", failure.error.render(&failure.sources, Default::default())),
    }
}

fn read(text: &str) -> Option<Arc<Grammar>> {
    reading(text).map(|reading| reading.grammar)
}

fn pilot(grammar: &Arc<Grammar>, method: Method, kind: PilotKind) -> Pilot {
    Pilot::new(
        method.net(grammar).unwrap(),
        PilotOptions { method, kind, ..PilotOptions::default() },
        &|_| {},
    )
    .unwrap()
}

fn canonical(grammar: &Arc<Grammar>) -> Pilot {
    pilot(grammar, Method::Elr1, PilotKind::Canonical)
}

fn sexp(grammar: &Grammar, tree: &crate::parser::Tree, input: &str) -> String {
    crate::render::markup::stream::gather(|out| {
        crate::render::parse::tree::sexp(grammar, tree, tree.root(), input, out)
    })
}
