//! Copying the files of the [runtime](crate::runtime) into a generated parser.

use crate::lexer::Lexer;
use crate::render::say;

/// A file of the runtime: the name of its module, and its text.
type File = (&'static str, &'static str);

macro_rules! files {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../runtime/", $name, ".rs")))),*] };
}

const ALWAYS: &[File] = files!["lexeme", "tree"];
const SIMPLE_LEXER: &[File] = files!["scanner"];
const FULL_LEXER: &[File] = files![
    "collections",
    "tables",
    "unpack",
    "closure",
    "simulation",
    "summaries",
    "matcher",
    "reader",
    "layout"
];
const BOTTOM_UP: &[File] = files!["driver", "children"];
const STREAM: &[File] = files!["window"];

pub(super) fn for_top_down(lexer: &Lexer) -> String {
    let lexing = if lexer.is_simple() { SIMPLE_LEXER } else { FULL_LEXER };
    module(&[ALWAYS, lexing], "pub(super) use super::super::{Children, Token};")
}

pub(super) fn for_bottom_up(lexer: &Lexer) -> String {
    let grammar = "pub(super) use super::super::{Children, Rule, Token};";
    match lexer.is_simple() {
        true => module(&[ALWAYS, SIMPLE_LEXER, STREAM, BOTTOM_UP], grammar),
        false => module(&[ALWAYS, FULL_LEXER, BOTTOM_UP], grammar),
    }
}

/// One module with a module for each file. `grammar` takes the place of the library's stand-ins.
fn module(files: &[&[File]], grammar: &str) -> String {
    let mut text = "/// The part of this parser that is the same for every grammar.\n".to_owned();
    text += "#[allow(dead_code)]\n#[rustfmt::skip]\nmod elr_runtime {\n";
    say!(text, "    mod grammar {{\n        {grammar}\n    }}");
    for (name, source) in files.concat() {
        say!(text, "\n    pub mod {name} {{");
        // A file's opening comment speaks of the library, so it is left out.
        for line in source.lines().skip_while(|line| line.starts_with("//!") || line.is_empty()) {
            let indent = if line.is_empty() { "" } else { "        " };
            say!(text, "{indent}{line}");
        }
        text += "    }\n";
    }
    text + "}\n"
}
