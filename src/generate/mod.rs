//! Generated parsers, in Rust. Each has three parts:
//!
//! - The tables of its grammar, which [`top_down`], [`bottom_up`] and [`lexer`] write.
//! - A copy of the files of the [`runtime`] that it needs.
//! - Its public functions and its `main`. Those are the templates `*.rs.in`, which are formatted as rustfmt
//!   does by default.

pub(crate) mod bottom_up;
mod lexer;
mod names;
mod runtime;
pub(crate) mod top_down;

use names::Names;

use crate::grammar::{Grammar, RuleId, Symbol, TerminalId, TerminalKind};
use crate::notation::write_rule;
use crate::render::parse::rejection::{MOST_EXPECTED, rank};

/// A longer line of a table is folded.
const WIDTH: usize = 100;

/// A template with each `@@MARK@@` replaced. One pass, so that a user's text is never searched for a mark.
fn fill(template: &str, parts: &[(&str, String)]) -> String {
    let part = |mark: &str| parts.iter().find(|part| part.0 == mark).map_or("", |part| part.1.trim_end());
    let pieces = template.split("@@").enumerate();
    pieces.map(|(index, piece)| if index % 2 == 0 { piece } else { part(piece) }).collect()
}

fn slice(items: impl Iterator<Item = String>) -> String {
    format!("&[{}]", items.collect::<Vec<String>>().join(", "))
}

fn lines(indent: &str, items: impl Iterator<Item = String>) -> String {
    items.map(|item| format!("{indent}{item},\n")).collect()
}

/// The rows of a table that holds no text of the user's, and so can be folded at any comma.
fn rows(items: impl Iterator<Item = String>) -> String {
    let mut text = String::new();
    for item in items {
        let mut line_start = text.len();
        text += "    ";
        for piece in item.split_inclusive(", ") {
            if text.len() - line_start + piece.len() > WIDTH {
                text.truncate(text.trim_end().len());
                line_start = text.len();
                text += "\n      ";
            }
            text += piece;
        }
        text += ",\n";
    }
    text
}

/// A rule as it is written, in comments.
fn comment(grammar: &Grammar, rule: RuleId) -> String {
    let source = match grammar.rules[rule].drawing {
        Some(_) => format!("machine {}", grammar.rules[rule].name),
        None => write_rule(grammar, rule),
    };
    let harmless = |c: char| if "'\"\\".contains(c) { c.to_string() } else { c.escape_debug().to_string() };
    source
        .lines()
        .map(|line| format!("    // {}\n", line.chars().map(harmless).collect::<String>()))
        .collect()
}

/// Tokens, errors, printing, and the program.
fn common(grammar: &Grammar, names: &Names) -> String {
    let row = |id: TerminalId| {
        let terminal = &grammar.terminals[id];
        // No one can type `error`.
        let rank = (terminal.kind != TerminalKind::Error).then(|| rank(terminal));
        let mention = grammar.mention(Symbol::Terminal(id));
        format!("({}, {:?}, {mention:?}, {rank:?})", names.kind(id), terminal.name)
    };
    let end_of_file = grammar.terminal_of_kind(TerminalKind::EndOfFile);
    let parts = [
        ("KINDS", lines("    ", names.kinds.iter().cloned())),
        ("TERMINALS", lines("    ", TerminalId::all(grammar.terminals.len()).map(row))),
        (
            "END_OF_FILE",
            end_of_file.map_or("None".to_owned(), |terminal| format!("Some({})", names.kind(terminal))),
        ),
        ("MOST_EXPECTED", MOST_EXPECTED.to_string()),
    ];
    fill(include_str!("common.rs.in"), &parts)
}
