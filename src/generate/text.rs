//! Putting the text of a generated parser together.

use crate::grammar::{Grammar, RuleId};
use crate::notation::write_rule;

/// A longer line of a table is folded.
const WIDTH: usize = 100;

/// A template with each `@@MARK@@` replaced. One pass, so that a user's text is never searched for a mark.
pub(super) fn fill(template: &str, parts: &[(&str, String)]) -> String {
    let part = |mark: &str| parts.iter().find(|part| part.0 == mark).map_or("", |part| part.1.trim_end());
    let pieces = template.split("@@").enumerate();
    pieces.map(|(index, piece)| if index % 2 == 0 { piece } else { part(piece) }).collect()
}

pub(super) fn indented(text: &str) -> String {
    text.lines().flat_map(|line| [if line.is_empty() { "" } else { "    " }, line, "\n"]).collect()
}

pub(super) fn slice(items: impl Iterator<Item = String>) -> String {
    format!("&[{}]", items.collect::<Vec<String>>().join(", "))
}

pub(super) fn lines(indent: &str, items: impl Iterator<Item = String>) -> String {
    items.map(|item| format!("{indent}{item},\n")).collect()
}

/// The rows of a table that holds no text of the user's, and so can be folded at any comma.
pub(super) fn rows(items: impl Iterator<Item = String>) -> String {
    items.map(|item| folded(&item, "\n      ")).collect()
}

/// The same for short items, of which several share a line.
pub(super) fn packed(items: impl Iterator<Item = String>) -> String {
    let row = items.collect::<Vec<String>>().join(", ");
    if row.is_empty() { row } else { folded(&row, "\n    ") }
}

fn folded(row: &str, fold: &str) -> String {
    let (mut text, mut line_start) = ("    ".to_owned(), 0);
    for piece in row.split_inclusive(", ") {
        if text.len() - line_start + piece.len() > WIDTH {
            text.truncate(text.trim_end().len());
            line_start = text.len();
            text += fold;
        }
        text += piece;
    }
    text + ",\n"
}

/// The lines of a rule as it is written. They can stand in a comment.
pub(super) fn rule_lines(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = String> {
    let source = match grammar.rules[rule].drawing {
        Some(_) => format!("machine {}", grammar.rules[rule].name),
        None => write_rule(grammar, rule),
    };
    let harmless = |c: char| if "'\"\\".contains(c) { c.to_string() } else { c.escape_debug().to_string() };
    let lines: Vec<String> = source.lines().map(|line| line.chars().map(harmless).collect()).collect();
    lines.into_iter()
}

/// A rule as it is written, in comments.
pub(super) fn comment(grammar: &Grammar, rule: RuleId) -> String {
    rule_lines(grammar, rule).map(|line| format!("    // {line}\n")).collect()
}
