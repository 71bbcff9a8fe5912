//! The examples of a cause: sentences with the point of choice marked, and their trees in brackets.

use std::io;

use serde_json::json;

use crate::diagnostic::visible;
use crate::explain::sentences::speller::Spelling;
use crate::explain::{Derivation, Example, Part, Sketch, Witness};
use crate::grammar::{Grammar, Symbol};
use crate::net::Net;
use crate::parser::Visit;
use crate::pilot::ConflictKind;
use crate::render::markup::stream::{Out, open_object};
use crate::render::say;
use crate::render::words::json::symbol_names;

/// How many symbols are shown on each side of the point of choice.
const SENTENCE_REACH: usize = 20;
const TREE_REACH: usize = 30;
/// A longer text is only in JSON.
pub(crate) const LONGEST_TEXT: usize = 400;

/// What the two choices of a conflict are called.
pub(crate) fn choices(kind: ConflictKind) -> [&'static str; 2] {
    match kind {
        ConflictKind::ShiftReduce => ["reduce", "shift"],
        ConflictKind::AcceptReduce => ["reduce", "accept"],
        ConflictKind::ReduceReduce | ConflictKind::Convergence => ["first", "second"],
    }
}

/// The two trees of an ambiguous sentence, cut down to where they differ.
pub(super) fn ambiguous(net: &Net, kind: ConflictKind, witness: &Witness) -> String {
    let [first, second] = &witness.examples;
    let mut text = format!("    {}\n", sentence(net, first)) + &as_text(net, first, "text:", "");
    let roots = first.sketch.tree.differing(&second.sketch.tree);
    for (side, example) in witness.examples.iter().enumerate() {
        let label = format!("{}:", choices(kind)[side]);
        say!(text, "    {label:<8}{}", bracketed(net, &example.sketch, roots[side]));
    }
    text
}

/// A sentence for each choice, with the part of its tree that holds the choice and the look-ahead.
pub(super) fn separate(net: &Net, kind: ConflictKind, witness: &Witness) -> String {
    let mut text = String::new();
    for (choice, example) in choices(kind).into_iter().zip(&witness.examples) {
        say!(text, "    {:<8}{}", format!("{choice}:"), sentence(net, example));
        say!(text, "    {:<8}{}", "", bracketed(net, &example.sketch, example.sketch.scene()));
        text += &as_text(net, example, "", "as text: ");
    }
    text
}

/// A line with the example as a parser takes it, unless that is just its sentence.
pub(crate) fn as_text(net: &Net, example: &Example, label: &str, lead: &str) -> String {
    let written = net.symbols(example.sentence.iter().copied()).to_string();
    let text = example.spelling.as_ref().map(|spelling| &spelling.text);
    let text = text.filter(|text| **text != written && (1..=LONGEST_TEXT).contains(&text.len()));
    text.map_or(String::new(), |text| format!("    {label:<8}{lead}{}\n", as_typed(text)))
}

/// Blanks at the ends of a text, and what cannot be printed, are shown as a shell takes them.
pub(crate) fn as_typed(text: &str) -> String {
    if visible(text) == text && text.trim() == text {
        return text.to_owned();
    }
    format!("$'{}'", text.bytes().flat_map(std::ascii::escape_default).map(char::from).collect::<String>())
}

/// The words around the point of choice, which is the word at `point`.
fn around(mut words: Vec<String>, point: usize, reach: usize) -> String {
    if words.len() > point + reach + 2 {
        words.splice(point + reach + 1.., ["…".to_owned()]);
    }
    if point > reach + 1 {
        words.splice(..point - reach, ["…".to_owned()]);
    }
    words.join(" ")
}

pub(crate) fn sentence(net: &Net, example: &Example) -> String {
    let mut words: Vec<String> =
        example.sentence.iter().map(|&symbol| net.symbol(symbol).to_string()).collect();
    words.insert(example.at, "•".to_owned());
    let remark = if example.is_folded() {
        "   (the sentence is too long, so some parts are shown as rule names)"
    } else {
        ""
    };
    around(words, example.at, SENTENCE_REACH) + remark
}

pub(crate) fn wraps_one_rule(tree: &Derivation, node: u32) -> bool {
    let has_children = tree.first(node) < node;
    has_children && !tree.is_leaf(node - 1) && tree.first(node - 1) == tree.first(node)
}

/// `S⟨if c then S⟨x⟩ • else S⟩`. Of a chain of rules with one child each, the ends are shown.
pub(crate) fn bracketed(net: &Net, sketch: &Sketch, root: u32) -> String {
    let tree = &sketch.tree;
    let is_hidden = |node: u32| {
        node != root && node != sketch.point && wraps_one_rule(tree, node) && wraps_one_rule(tree, node + 1)
    };
    let lookahead = sketch.lookahead();
    let mut words: Vec<String> = Vec::new();
    // The brackets that have opened since the last word, which go in front of the next.
    let mut opening = String::new();
    let mut point = None;
    for visit in tree.walk(root) {
        match visit {
            Visit::Enter(node) if is_hidden(node) => {
                opening += if opening.ends_with('…') { "" } else { "…" }
            }
            Visit::Leave(node) if is_hidden(node) => {}
            Visit::Enter(node) => {
                // The dot goes before the largest node that begins with the look-ahead.
                if point.is_none() && lookahead == Some(tree.first(node)) {
                    point = Some(words.len());
                    words.push(std::mem::take(&mut opening) + "•");
                }
                let name = net.symbol(tree.symbol(node)).to_string();
                if tree.is_leaf(node) {
                    words.push(std::mem::take(&mut opening) + &name);
                } else {
                    opening += &(name + "⟨");
                }
            }
            Visit::Leave(_) => match words.last_mut() {
                Some(last) if opening.is_empty() => last.push('⟩'),
                _ => words.push(std::mem::take(&mut opening) + "⟩"),
            },
        }
    }
    // The look-ahead is the end of the input.
    if point.is_none() {
        words.push("•".to_owned());
    }
    let point = point.unwrap_or(words.len() - 1);
    around(words, point, TREE_REACH)
}

pub(super) fn json(grammar: &Grammar, example: &Example, out: Out<'_>) -> io::Result<()> {
    let sentence = symbol_names(grammar, &example.sentence);
    let text = example.spelling.as_ref().map(|spelling| &spelling.text);
    open_object(
        &json!({ "sentence": sentence, "at": example.at, "folded": example.is_folded(), "text": text }),
        out,
    )?;
    write!(out, ",\"tree\":")?;
    tree_json(grammar, &example.tree, example.spelling.as_ref(), out)?;
    write!(out, "}}")
}

/// As the tree of an input. With no spelling, its text is the names of the leaves with a space between each two.
pub(crate) fn tree_json(
    grammar: &Grammar,
    tree: &Derivation,
    spelling: Option<&Spelling>,
    out: Out<'_>,
) -> io::Result<()> {
    let mut tokens = spelling.iter().flat_map(|spelling| {
        spelling.tokens.iter().map(|token| (token.text(&spelling.text), token.span().range()))
    });
    let mut start = 0;
    let mut separator = "";
    for visit in tree.walk(tree.root()) {
        let Visit::Enter(node) = visit else {
            write!(out, "]}}")?;
            separator = ",";
            continue;
        };
        let name = grammar.name(tree.symbol(node));
        let end = start + name.len();
        write!(out, "{separator}")?;
        match tree.part(node) {
            Part::Branch { .. } => write!(out, "{{\"rule\":{},\"children\":[", json!(name))?,
            Part::Leaf(Symbol::Rule(_)) => {
                write!(out, "{}", json!({ "rule": name, "folded": true, "children": [] }))?
            }
            Part::Leaf(_) => {
                let (text, range) = tokens.next().unwrap_or((name, start..end));
                write!(
                    out,
                    "{}",
                    json!({ "token": name, "text": text, "start": range.start, "end": range.end })
                )?
            }
        }
        if tree.is_leaf(node) {
            separator = ",";
            start = end + 1;
        } else {
            separator = "";
        }
    }
    Ok(())
}
