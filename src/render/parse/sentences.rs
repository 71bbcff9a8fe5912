//! Lists of sentences, as text and as JSON.

use std::io;

use serde_json::json;

use crate::diagnostic::{count, limits, thousands};
use crate::explain::{Sentence, Sentences, Shortfall};
use crate::grammar::{Grammar, Symbol};
use crate::render::markup::stream::{Json, Out};
use crate::render::words::json::names;

/// The line between sentences, if any of them has several lines.
const SEPARATOR: &str = "---";

/// Its text, or for want of one the names of its terminals.
pub(crate) fn written(grammar: &Grammar, sentence: &Sentence) -> String {
    let labels = sentence.terminals.iter().map(|&terminal| grammar.label(Symbol::Terminal(terminal)));
    sentence.text.clone().unwrap_or_else(|| labels.collect::<Vec<_>>().join(" "))
}

fn has_several_lines(sentences: &Sentences) -> bool {
    sentences.list.iter().flat_map(|sentence| &sentence.text).any(|text| text.contains(['\n', '\r']))
}

pub(crate) fn text(grammar: &Grammar, sentences: &Sentences, out: Out<'_>) -> io::Result<()> {
    let is_separated = has_several_lines(sentences);
    for (index, sentence) in sentences.list.iter().enumerate() {
        if is_separated && index > 0 {
            writeln!(out, "{SEPARATOR}")?;
        }
        writeln!(out, "{}", written(grammar, sentence))?;
    }
    Ok(())
}

pub(crate) fn json(grammar: &Grammar, sentences: &Sentences, out: Out<'_>) -> io::Result<()> {
    let one = |sentence: &Sentence| json!({ "text": sentence.text, "terminals": names(grammar, sentence.terminals.iter().copied()) });
    let is_all = sentences.shortfall == Some(Shortfall::NoMore);
    let facts = json!({ "exhausted": is_all, "unused_arcs": sentences.unused_arcs });
    let list = Json::array(move || sentences.list.iter().map(one));
    Json::Extended(facts, vec![("sentences", list)]).write_pretty(out)
}

/// What a reader could otherwise mistake in the text.
pub(crate) fn notes_on_text(sentences: &Sentences) -> Vec<String> {
    let mut notes = Vec::new();
    if has_several_lines(sentences) {
        notes.push(format!("some sentences have line breaks, so `{SEPARATOR}` stands between them"));
    } else if sentences.list.iter().any(|sentence| sentence.text.as_deref() == Some("")) {
        notes.push("the empty line is the empty sentence, ε".to_owned());
    }
    let textless = sentences.list.iter().filter(|sentence| sentence.text.is_none()).count();
    if textless > 0 {
        let some = count(textless, "sentence");
        notes.push(format!(
            "for {some} no text was found that the lexer reads back correctly; the terminals are named instead"
        ));
    }
    notes
}

/// What is missing from the list.
pub(crate) fn notes(sentences: &Sentences) -> Vec<String> {
    let mut notes = Vec::new();
    notes.extend(sentences.shortfall.map(|shortfall| match shortfall {
        Shortfall::NoMore => format!("the grammar has only {}", count(sentences.list.len(), "sentence")),
        Shortfall::TooLong => {
            format!("any other sentence has over {} terminals", thousands(limits::SENTENCE_LENGTH.most))
        }
        Shortfall::Forbidden => "precedence forbids all the other sentences that were tried".to_owned(),
    }));
    if let Some(unused) = sentences.unused_arcs.filter(|&unused| unused > 0) {
        notes.push(format!("these sentences leave {} of the net unused", count(unused, "arc")));
    }
    if sentences.is_unchecked {
        notes.push("the grammar is too large to check whether its precedence forbids any of them".to_owned());
    }
    notes
}
