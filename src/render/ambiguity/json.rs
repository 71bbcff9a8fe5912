//! The verdict on ambiguity as JSON. `docs/json.md` describes the fields.

use std::io;

use serde_json::{Value, json};

use super::proof;
use crate::diagnostic::{MessageStyle, Span};
use crate::explain::ambiguity::{Finding, TwoWays, Verdict};
use crate::grammar::Grammar;
use crate::notation::Reading;
use crate::render::markup::stream::{Out, lines, open_object};
use crate::render::verdict::examples::tree_json;
use crate::render::verdict::json::warnings;
use crate::render::words::json::symbol_names;

fn two_ways(grammar: &Grammar, ways: &TwoWays) -> Value {
    let place = |span: &Span| {
        let position = grammar.sources.position(span.start);
        json!({ "file": grammar.sources.file(span.start).name, "line": position.line, "column": position.column })
    };
    let places = ways.places.each_ref().map(|places| places.iter().map(place).collect::<Vec<Value>>());
    json!({ "rule": grammar.rules[ways.rule].name, "symbols": symbol_names(grammar, &ways.symbols), "places": places })
}

pub(crate) fn whole(
    reading: &Reading,
    finding: &Finding,
    message_style: MessageStyle,
    out: Out<'_>,
) -> io::Result<()> {
    let grammar = &finding.net.grammar;
    let mut object = json!({
        "verdict": finding.verdict().name(), "proof": null, "reasons": [], "sentence": null, "text": null, "ways": null,
        "rules_in_doubt": [], "searched_length": null, "warnings": warnings(reading, &finding.net, message_style),
    });
    let mut examples = &[][..];
    match &finding.verdict {
        Verdict::Unambiguous(found) => {
            object["proof"] = json!(proof::name(found));
            object["reasons"] = json!(proof::steps(&finding.net, found));
        }
        Verdict::Ambiguous(trees) => {
            examples = &trees.examples;
            object["sentence"] = json!(symbol_names(grammar, &trees.examples[0].sentence));
            object["text"] = json!(trees.examples[0].spelling.as_ref().map(|spelling| &spelling.text));
            object["ways"] = json!(trees.ways.as_ref().map(|ways| two_ways(grammar, ways)));
        }
        Verdict::Unknown { rules, length } => {
            object["rules_in_doubt"] = rules.iter().map(|&rule| grammar.rules[rule].name.as_str()).collect();
            object["searched_length"] = json!(length);
        }
    }
    open_object(&object, out)?;
    lines("trees", examples, out, |example, out| {
        tree_json(grammar, &example.tree, example.spelling.as_ref(), out)
    })?;
    writeln!(out, "}}")
}
