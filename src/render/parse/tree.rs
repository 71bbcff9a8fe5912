//! Syntax trees as text, S-expressions and JSON, written without recursion.

use std::fmt::Write;
use std::io;

use crate::diagnostic::visible;
use crate::grammar::Grammar;
use crate::parser::{Label, Tree, Visit};
use crate::render::markup::stream::Out;
use crate::render::say;

/// Deeper nodes are not indented further; their depth is written instead.
const DEEPEST_INDENT: usize = 100;

/// How much text is gathered before it is written. Appending to a string is the quicker.
const CHUNK: usize = 1 << 16;

/// Writes `text` and empties it, if it is long enough.
#[inline]
fn pass_on(text: &mut String, to: Out<'_>) -> io::Result<()> {
    if text.len() >= CHUNK {
        to.write_all(text.as_bytes())?;
        text.clear();
    }
    Ok(())
}

/// Writes a JSON string.
fn push_string(out: &mut String, mut text: &str) {
    out.push('"');
    while let Some(at) = text.bytes().position(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
        out.push_str(&text[..at]);
        match text.as_bytes()[at] {
            b'"' => out.push_str("\\\""),
            b'\\' => out.push_str("\\\\"),
            _ => out.push_str(serde_json::Value::from(&text[at..=at]).to_string().trim_matches('"')),
        }
        text = &text[at + 1..];
    }
    out.push_str(text);
    out.push('"');
}

pub(crate) fn sexp(grammar: &Grammar, tree: &Tree, from: u32, input: &str, to: Out<'_>) -> io::Result<()> {
    let opening = |rule: &crate::grammar::Rule| {
        let mut text = " (".to_owned();
        if rule.name.contains(|c: char| c.is_whitespace() || c.is_control() || "()\"".contains(c)) {
            push_string(&mut text, &rule.name);
        } else {
            text += &rule.name;
        }
        text
    };
    let (openings, mut out): (Vec<String>, _) = (grammar.rules.iter().map(opening).collect(), String::new());
    let leaf = |out: &mut String, mark: &str, text: &str| {
        *out += mark;
        push_string(out, text);
        out.push(')');
    };
    for visit in tree.walk(from) {
        pass_on(&mut out, to)?;
        let Visit::Enter(node) = visit else {
            out.push(')');
            continue;
        };
        match tree.label(node) {
            Label::Token(token) => {
                out.push(' ');
                push_string(&mut out, token.text(input));
            }
            Label::Rule(rule) => out += &openings[rule],
            Label::Broken(rule) => out.extend([" (!broken ", &openings[rule][2..]]),
            Label::Skipped(token) => leaf(&mut out, " (!skipped ", token.text(input)),
            Label::Inserted(token) => leaf(&mut out, " (!inserted ", grammar.terminal_name(token.terminal)),
        }
        if node == from {
            out.remove(0);
        }
    }
    to.write_all(out.as_bytes())
}

pub(crate) fn json(grammar: &Grammar, tree: &Tree, input: &str, to: Out<'_>) -> io::Result<()> {
    let mut out = String::new();
    let mut has_sibling = false;
    for visit in tree.walk(tree.root()) {
        pass_on(&mut out, to)?;
        let Visit::Enter(node) = visit else {
            out += "]}";
            has_sibling = true;
            continue;
        };
        let label = tree.label(node);
        out += if has_sibling { "," } else { "" };
        has_sibling = label.is_leaf();
        out += if label.symbol().rule().is_some() { "{\"rule\":" } else { "{\"token\":" };
        match label {
            Label::Skipped(token) if token.terminal > grammar.end() => out += "null",
            _ => push_string(&mut out, grammar.name(label.symbol())),
        }
        out += match label {
            Label::Inserted(_) => ",\"inserted\":true",
            Label::Skipped(_) => ",\"skipped\":true",
            Label::Broken(_) => ",\"broken\":true",
            Label::Token(_) | Label::Rule(_) => "",
        };
        match label {
            Label::Token(token) | Label::Inserted(token) | Label::Skipped(token) => {
                out += ",\"text\":";
                push_string(&mut out, token.text(input));
                let _ = write!(out, ",\"start\":{},\"end\":{}}}", token.start, token.end);
            }
            Label::Rule(_) | Label::Broken(_) => out += ",\"children\":[",
        }
    }
    to.write_all(out.as_bytes())
}

/// What a node says in a drawn or an indented tree, and a remark on it.
pub(crate) fn caption(grammar: &Grammar, label: Label, input: &str) -> (String, String) {
    match label {
        // A token of the layout has no text to show.
        Label::Token(token) if token.start == token.end => (grammar.label(label.symbol()), String::new()),
        Label::Token(token) if token.text(input) != grammar.name(label.symbol()) => {
            (visible(token.text(input)), visible(grammar.name(label.symbol())))
        }
        Label::Token(token) if token.text(input).trim().is_empty() => {
            (grammar.label(label.symbol()), String::new())
        }
        Label::Token(token) => (visible(token.text(input)), String::new()),
        Label::Skipped(token) => (visible(token.text(input)), "skipped".to_owned()),
        Label::Inserted(_) => (grammar.label(label.symbol()), "inserted".to_owned()),
        Label::Broken(_) => (grammar.label(label.symbol()), "broken".to_owned()),
        Label::Rule(_) => (grammar.label(label.symbol()), String::new()),
    }
}

pub(crate) fn text(grammar: &Grammar, tree: &Tree, input: &str, to: Out<'_>) -> io::Result<()> {
    let mut out = String::new();
    // Each open node, and whether it is its parent's last child.
    let mut open: Vec<(u32, bool)> = Vec::new();
    for visit in tree.walk(tree.root()) {
        pass_on(&mut out, to)?;
        let Visit::Enter(node) = visit else {
            open.pop();
            continue;
        };
        let is_last = open.last().is_some_and(|&(parent, _)| parent == node + 1);
        if open.len() > DEEPEST_INDENT {
            let _ = write!(out, "(depth {}) ", open.len());
        } else if !open.is_empty() {
            open[1..].iter().for_each(|&(_, is_last)| out += if is_last { "   " } else { "│  " });
            out += if is_last { "└─ " } else { "├─ " };
        }
        let label = tree.label(node);
        match caption(grammar, label, input) {
            (name, _) if matches!(label, Label::Rule(_)) && tree.first(node) == node => {
                say!(out, "{name}  (empty)")
            }
            (text, remark) if remark.is_empty() => say!(out, "{text}"),
            (text, remark) => say!(out, "{text}  ({remark})"),
        }
        open.extend((!label.is_leaf()).then_some((node, is_last)));
    }
    to.write_all(out.as_bytes())
}
