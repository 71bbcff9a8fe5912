//! Copying the files of the [runtime](crate::runtime) into a generated parser.

use crate::lexer::Lexer;
use crate::render::say;

/// A file of the runtime: the name of its module, and its text.
type File = (&'static str, &'static str);

macro_rules! files {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../runtime/", $name, ".rs")))),*] };
}

const ALWAYS: &[File] = files!["lexeme", "collections", "scan_table", "scanner", "driver"];
const TREES: &[File] = files!["tree", "postorder", "flat_tree", "nesting", "lossless", "shape"];
const RECOVERY: &[File] =
    files!["lookup", "elements", "trial", "branching", "feed", "repair", "patched", "recovery"];
const SIMPLE_LEXER: &[File] = files!["window"];
const FULL_LEXER: &[File] = files![
    "tables",
    "unpack",
    "closure",
    "simulation",
    "summaries",
    "matcher",
    "prescan",
    "reader",
    "layout"
];
const DEEP_NODES: &[File] = files!["children"];

/// One module with a module for each file. Its `grammar` takes the place of the library's stand-ins.
pub(super) fn module(lexer: &Lexer, is_top_down: bool) -> String {
    let lexing = if lexer.is_simple() { SIMPLE_LEXER } else { FULL_LEXER };
    let (nodes, grammar) = match is_top_down {
        true => (&[][..], "pub(super) use super::super::{Children, Token};"),
        false => (DEEP_NODES, "pub(super) use super::super::{Children, Rule, Token};"),
    };
    let files = [ALWAYS, lexing, TREES, nodes, RECOVERY];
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
