//! A comparison as JSON. `docs/json.md` describes the fields.

use std::io;

use serde_json::{Value, json};

use super::{Compared, SIDES};
use crate::explain::Example;
use crate::explain::compare::{Crossing, Difference, Equivalence, Grouping, Place, Proof, Reason};
use crate::grammar::{Grammar, Symbol};
use crate::render::markup::stream::{Out, open_object};
use crate::render::verdict::examples::tree_json;
use crate::render::verdict::json::warnings;
use crate::render::words::json::{names, symbol_names};

fn proof_name(proof: Proof) -> &'static str {
    match proof {
        Proof::SameMachines => "machines",
        Proof::Inlining => "inlining",
        Proof::SameNormalForm => "normal-form",
        Proof::SameTrees => "trees",
        Proof::Induction => "induction",
        Proof::Automata => "automata",
        Proof::Counts => "counts",
    }
}

fn grouping_name(grouping: &Grouping) -> &'static str {
    match grouping.crossings.is_empty() {
        false => Equivalence::Different.name(),
        true if grouping.is_proved => Equivalence::Same.name(),
        true => Equivalence::Unknown.name(),
    }
}

/// An object with a value for each grammar.
fn by_side(value: impl Fn(usize) -> Value) -> Value {
    json!({ SIDES[0]: value(0), SIDES[1]: value(1) })
}

fn place(grammar: &Grammar, Place { rule, span }: Place) -> Value {
    let [start, end] = [span.start, span.end].map(|offset| grammar.sources.position(offset));
    json!({
        "file": grammar.sources.file(span.start).name, "rule": grammar.rules[rule].name,
        "line": start.line, "column": start.column, "end_line": end.line, "end_column": end.column,
    })
}

fn text(example: &Example) -> Option<&str> {
    example.spelling.as_ref().map(|spelling| spelling.text.as_str())
}

fn difference(compared: Compared<'_>, difference: &Difference, out: Out<'_>) -> io::Result<()> {
    let (grammar, example) = (compared.grammar(difference.side), &difference.example);
    let reason = match difference.reason {
        Reason::Rules => "rules",
        Reason::Precedence => "precedence",
        Reason::Pattern => "pattern",
    };
    let facts = json!({
        "only_in": SIDES[difference.side], "sentence": symbol_names(grammar, &example.sentence), "text": text(example),
        "at": example.at, "reason": reason, "more_places": difference.more_places,
        "places": by_side(|side| place(compared.grammar(side), difference.places[side])),
    });
    open_object(&facts, out)?;
    write!(out, ",\"tree\":")?;
    tree_json(grammar, &example.tree, example.spelling.as_ref(), out)?;
    write!(out, "}}")
}

fn crossing(compared: Compared<'_>, crossing: &Crossing, out: Out<'_>) -> io::Result<()> {
    let facts = json!({
        "sentence": symbol_names(compared.grammar(0), &crossing.examples[0].sentence), "text": text(&crossing.examples[0]),
        "groups": by_side(|side| json!([crossing.groups[side].start, crossing.groups[side].end])),
        "places": by_side(|side| place(compared.grammar(side), crossing.places[side])),
    });
    open_object(&facts, out)?;
    for (side, example) in crossing.examples.iter().enumerate() {
        write!(out, "{}\"{}\":", if side == 0 { ",\"trees\":{" } else { "," }, SIDES[side])?;
        tree_json(compared.grammar(side), &example.tree, example.spelling.as_ref(), out)?;
    }
    write!(out, "}}}}")
}

fn facts(compared: Compared<'_>) -> Value {
    let comparison = compared.comparison;
    let name = |side: usize, terminal| compared.grammar(side).terminal_name(terminal);
    let likely = comparison.alphabet.likely.iter().map(|pair| by_side(|side| json!(name(side, pair[side]))));
    let tokens = comparison.patterns.differences.iter().map(|token| {
        json!({ "token": name(token.side, token.terminals[token.side]), "only_in": SIDES[token.side], "text": token.text })
    });
    let skipped = comparison.patterns.skipped.as_ref();
    let unmatched = |side: usize| {
        let rules = comparison.unmatched[side].iter();
        rules.map(|&rule| compared.grammar(side).name(Symbol::Rule(rule))).collect()
    };
    let of_side =
        |side: usize| warnings(compared.readings[side], &comparison.nets[side], compared.message_style);
    let all_warnings: Vec<Value> =
        (0..2).flat_map(|side| of_side(side).as_array().cloned().unwrap_or_default()).collect();
    json!({
        "verdict": comparison.verdict().name(),
        "proof": comparison.proof.filter(|_| comparison.verdict() == Equivalence::Same).map(proof_name),
        "searched_length": comparison.searched_length,
        "terminals_only_in": by_side(|side| json!(names(compared.grammar(side), comparison.alphabet.only_in(side).into_iter()))),
        "likely_matches": likely.collect::<Vec<Value>>(),
        "tokens": tokens.collect::<Vec<Value>>(),
        "tokens_not_compared": names(compared.grammar(0), comparison.patterns.unknown.iter().copied()),
        "skipped": skipped.map(|(side, text)| json!({ "only_in": SIDES[*side], "text": text })),
        "unmatched_rules": by_side(unmatched),
        "grouping": comparison.grouping.as_ref().map(grouping_name),
        "warnings": all_warnings,
    })
}

pub(crate) fn whole(compared: Compared<'_>, out: Out<'_>) -> io::Result<()> {
    let comparison = compared.comparison;
    open_object(&facts(compared), out)?;
    write!(out, ",\"differences\":[")?;
    for (index, one) in comparison.differences.iter().enumerate() {
        write!(out, "{}", if index == 0 { "" } else { "," })?;
        difference(compared, one, out)?;
    }
    write!(out, "],\"groupings\":[")?;
    for (index, one) in comparison.grouping.iter().flat_map(|grouping| &grouping.crossings).enumerate() {
        write!(out, "{}", if index == 0 { "" } else { "," })?;
        crossing(compared, one, out)?;
    }
    writeln!(out, "]}}")
}
