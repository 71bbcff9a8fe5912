//! The JSON of a parse, on one line. `docs/json.md` lists the fields.

use std::io;

use serde_json::json;

use super::{count, rejection, trace_json, tree};
use crate::diagnostic::{Locator, Position};
use crate::parser::{Parse, Parser, Trace, Tree, TreeCount};
use crate::render::markup::stream::{Json, Out, open_object};

pub(crate) fn parse(parser: &Parser, parse: &Parse, input: &str, out: Out<'_>) -> io::Result<()> {
    let grammar = &parser.net.grammar;
    let tree_field = |name: &str, found: Option<&Tree>, out: Out<'_>| {
        write!(out, ",\"{name}\":")?;
        match found {
            Some(found) => tree::json(grammar, found, input, out),
            None => write!(out, "null"),
        }
    };
    let field = |name: &str, value: Json<'_>, out: Out<'_>| {
        write!(out, ",\"{name}\":")?;
        value.write(out)
    };
    open_object(&json!({ "accepted": parse.rejections.is_empty() }), out)?;
    tree_field("tree", parse.tree.as_deref(), out)?;
    if parser.counts_trees() {
        let second = parse.count.as_ref().and_then(|count| count.second.as_ref());
        tree_field("second_tree", second.map(|(tree, _)| &**tree), out)?;
        let place = second.map(|(_, span)| {
            let Position { line, column } = Locator::new(input).locate(span.start as usize);
            json!({ "line": line, "column": column, "start": span.start, "end": span.end })
        });
        field("ambiguous_at", json!(place).into(), out)?;
    }
    let errors = Json::array(|| parse.rejections.iter().map(|found| rejection::json(grammar, found, input)));
    field("errors", errors, out)?;
    if let Some(recorded) = &parse.trace {
        write!(out, ",\"steps\":")?;
        trace_json::steps(parser, recorded, input, out)?;
    }
    if let Some(Trace::BottomUp(moves)) = &parse.trace {
        let counts = moves.counts();
        let counts = json!({
            "terminal_shifts": counts.terminal_shifts, "nonterminal_shifts": counts.rule_shifts,
            "reductions": counts.reductions,
        });
        field("counts", counts.into(), out)?;
    }
    if parser.counts_trees() {
        let written = |trees: &TreeCount| count::for_programs(&trees.number).unwrap_or("infinite".to_owned());
        let number = parse.count.as_ref().map_or("0".to_owned(), written);
        field("tree_count", json!(number).into(), out)?;
    }
    writeln!(out, "}}")
}
