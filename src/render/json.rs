//! The JSON of `check`, `net`, `pilot` and `parse`. `docs/json.md` lists the fields.
//!
//! Trees can be too deep, and lists of conflicts and m-states too long, to be held as values, so
//! those are written piece by piece.

use std::io;

use serde_json::{Value, json};

use super::names::typed;
use super::stream::{Json, Out, open_object};
use super::{fix, rejection, trace_json, tree};
use crate::diagnostic::{Diagnostic, Severity};
use crate::explain::{Cause, Example, Explanation};
use crate::grammar::{Grammar, RuleId, TerminalId};
use crate::net::{Net, ProductionId};
use crate::notation::Reading;
use crate::parser::{Parse, Parser, Trace, Tree, TreeCount};
use crate::pilot::{Conflict, MStateId, Merging, Pilot};

/// Writes one more field: an array with an element on each line.
fn lines<T>(
    name: &str,
    elements: impl IntoIterator<Item = T>,
    out: Out<'_>,
    write: impl Fn(T, Out<'_>) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, ",\"{name}\":[")?;
    for (index, element) in elements.into_iter().enumerate() {
        writeln!(out, "{}", if index > 0 { "," } else { "" })?;
        write(element, out)?;
    }
    write!(out, "]")
}

pub(super) fn names(grammar: &Grammar, terminals: impl Iterator<Item = TerminalId>) -> Vec<&str> {
    terminals.map(|terminal| grammar.terminal_name(terminal)).collect()
}

pub(super) fn sorted_names(grammar: &Grammar, terminals: impl Iterator<Item = TerminalId>) -> Vec<&str> {
    let mut names = names(grammar, terminals);
    names.sort_unstable();
    names
}

pub(super) fn production(net: &Net, id: ProductionId) -> Value {
    let own = &net.productions[id];
    let symbols: Vec<&str> = own.symbols.iter().map(|&symbol| net.grammar.name(symbol)).collect();
    json!({ "number": id.0, "rule": net.grammar.rules[own.rule].name, "symbols": symbols })
}

pub(super) fn productions(net: &Net) -> Vec<Value> {
    ProductionId::all(net.productions.len()).map(|id| production(net, id)).collect()
}

pub(super) fn heading(reading: &Reading, net: &Net, method: &str, deterministic: bool) -> Value {
    json!({
        "method": method, "notation": reading.notation.name(), "start": net.grammar.rules[net.axiom()].name,
        "deterministic": deterministic, "machines": net.grammar.rules.len(), "machine_states": net.states.len(),
        "rules": reading.rule_count, "rules_left_out": reading.rule_count - reading.grammar.rules.len(),
        "tokens": net.used_terminals().count() - 1,
    })
}

pub(super) fn warnings(reading: &Reading, net: &Net) -> Value {
    let sources = &reading.grammar.sources;
    let warning = |warning: &Diagnostic| {
        let start = warning.span().map_or(0, |span| span.start);
        let (position, assumed) = (sources.position(start), warning.severity == Severity::Assumption);
        let message =
            std::iter::once(&warning.message).chain(&warning.help).cloned().collect::<Vec<_>>().join("; ");
        json!({ "code": warning.code, "message": message, "line": position.line, "column": position.column, "file": sources.file(start).name, "assumption": assumed })
    };
    reading.warnings.iter().chain(&net.warnings).map(warning).collect()
}

fn kind(pilot: &Pilot) -> &'static str {
    if pilot.merging == Merging::Canonical { "canonical" } else { "compact" }
}

fn conflict(pilot: &Pilot, conflict: &Conflict) -> Value {
    let (net, items) = (&pilot.net, pilot.items_of(conflict));
    let items: Vec<String> = match net.is_classical() {
        true => pilot
            .rows(conflict.m_state)
            .iter()
            .filter(|row| pilot.takes_part(row, &items, conflict.lookahead))
            .map(|row| typed(&row.text))
            .collect(),
        false => items
            .iter()
            .map(|&item| net.state_name(pilot.kernel(conflict.m_state).items[item as usize]))
            .collect(),
    };
    let lookahead = net.grammar.terminal_name(conflict.lookahead);
    let mut object = json!({ "kind": conflict.kind.name(), "m_state": conflict.m_state.0, "lookahead": lookahead, "items": items });
    if let Some((symbol, _)) = conflict.meeting {
        object["symbol"] = json!(net.grammar.name(symbol));
    }
    object
}

fn cause(reading: &Reading, pilot: &Pilot, cause: &Cause, out: Out<'_>) -> io::Result<()> {
    let own = &pilot.net.grammar;
    let rule_names = |grammar: &Grammar, rules: &[RuleId]| {
        json!(rules.iter().map(|&rule| &grammar.rules[rule].name).collect::<Vec<_>>())
    };
    let example = |example: &Example, out: Out<'_>| {
        let sentence: Vec<&str> = example.sentence.iter().map(|&symbol| own.name(symbol)).collect();
        let folded = example.sentence.iter().any(|symbol| symbol.rule().is_some());
        open_object(&json!({ "sentence": sentence, "at": example.at, "folded": folded }), out)?;
        write!(out, ",\"tree\":")?;
        tree::json(own, &example.tree, &example.text, out)?;
        write!(out, "}}")
    };
    let witness = cause.witness.as_ref().filter(|witness| witness.is_real);
    let object = json!({
        "kind": cause.kind.name(), "rules": rule_names(own, &cause.rules), "lookahead": names(own, cause.lookaheads.iter().copied()),
        "conflicts": cause.conflicts, "ambiguous": witness.is_some_and(|witness| witness.is_ambiguous),
        "m_state": cause.witness.as_ref().map(|witness| witness.m_state.0), "free_in": cause.cured_by.map(|method| method.name()),
        "fixes": cause.fixes.iter().map(|own| fix::json(reading, own)).collect::<Vec<_>>(),
        "lossy_fixes": cause.lossy_fix.iter().map(|own| fix::lossy_json(reading, own)).collect::<Vec<_>>(),
    });
    open_object(&object, out)?;
    lines("examples", witness.iter().flat_map(|witness| &witness.examples), out, example)?;
    write!(out, "}}")
}

pub(crate) fn check(
    reading: &Reading,
    pilot: &Pilot,
    explanation: &Explanation,
    out: Out<'_>,
) -> io::Result<()> {
    let mut object = heading(reading, &pilot.net, pilot.method.name(), pilot.is_deterministic());
    let arcs: usize = pilot.ids().map(|id| pilot.kernel(id).arcs.len()).sum();
    object["pilot"] = json!({ "kind": kind(pilot), "m_states": pilot.len(), "arcs": arcs, "kernels": pilot.kernels.list.len() });
    object["resolved"] = json!(pilot.resolved);
    object["unconfirmed"] = json!(pilot.merging == Merging::Unconfirmed);
    let tokens = explanation.tokens.as_ref().filter(|advice| advice.lost.is_none());
    object["likely_tokens"] = json!(tokens.map_or(&[][..], |advice| &advice.names));
    open_object(&object, out)?;
    lines("conflicts", &pilot.conflicts, out, |found, out| Json::from(conflict(pilot, found)).write(out))?;
    lines("causes", &explanation.causes, out, |found, out| cause(reading, pilot, found, out))?;
    writeln!(out, ",\"warnings\":{}}}", warnings(reading, &pilot.net))
}

pub(crate) fn net(net: &Net, rules: &[RuleId], out: Out<'_>) -> io::Result<()> {
    let grammar = &net.grammar;
    let arc = |arc: &crate::net::Arc| json!({ "symbol": grammar.name(arc.symbol), "terminal": arc.symbol.terminal().is_some(), "to": net.state_name(arc.to) });
    let state = |id| {
        let state: &crate::net::State = &net.states[id];
        json!({ "state": net.state_name(id), "initial": net.is_initial(id), "final": state.is_final(), "arcs": state.arcs.iter().map(arc).collect::<Vec<_>>() })
    };
    open_object(&json!({ "start": grammar.rules[grammar.start].name }), out)?;
    lines("machines", rules, out, |&rule, out| {
        let states = Json::array(|| net.machine(rule).map(state));
        Json::Extended(json!({ "rule": grammar.rules[rule].name }), vec![("states", states)]).write(out)
    })?;
    writeln!(out, "}}")
}

/// `merged` holds, for each kernel, the LR(1) states that an LALR(1) state stands for.
pub(crate) fn pilot(
    pilot: &Pilot,
    merged: Option<&[Vec<MStateId>]>,
    shown: &[MStateId],
    out: Out<'_>,
) -> io::Result<()> {
    let (net, grammar) = (&pilot.net, &pilot.net.grammar);
    let m_state = |&id: &MStateId, out: Out<'_>| {
        let item = |row: super::names::ItemRow| {
            let lookahead = names(grammar, pilot.sets.iter(row.lookahead));
            let mut item = json!({ "state": net.state_name(row.state), "base": row.is_base, "final": row.is_final, "lookahead": lookahead });
            if let Some(production) = row.production {
                (item["production"], item["dot"], item["item"]) =
                    (json!(production.0), json!(net.states[row.state].dot), json!(typed(&row.text)));
            }
            item
        };
        let arc = |(symbol, step, to): (crate::grammar::Symbol, &crate::pilot::Move, MStateId)| json!({ "symbol": grammar.name(symbol), "terminal": symbol.terminal().is_some(), "to": to.0, "convergent": step.is_convergent });
        let items = Json::array(|| pilot.rows(id).into_iter().map(item));
        let mut fields = vec![("items", items), ("arcs", Json::array(|| pilot.arcs(id).map(arc)))];
        if pilot.is_cut_off(id) {
            fields.push(("cut_off", json!(true).into()));
        }
        if let Some(merged) = merged {
            fields.push(("merged", Json::Value(merged[pilot.kernel_id(id)].iter().map(|id| id.0).collect())));
        }
        Json::Extended(json!({ "id": id.0, "kernel": pilot.kernel_id(id).0 }), fields).write(out)
    };
    open_object(
        &json!({ "method": pilot.method.name(), "kind": kind(pilot), "productions": productions(net) }),
        out,
    )?;
    lines("m_states", shown, out, m_state)?;
    writeln!(out, "}}")
}

/// One line. `is_earley` adds the number of trees.
pub(crate) fn parse(
    parser: &Parser,
    parse: &Parse,
    input: &str,
    is_earley: bool,
    out: Out<'_>,
) -> io::Result<()> {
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
    tree_field("tree", parse.tree.as_ref(), out)?;
    if is_earley {
        tree_field("second_tree", parse.count.as_ref().and_then(|count| count.second.as_ref()), out)?;
    }
    field(
        "errors",
        Json::array(|| parse.rejections.iter().map(|found| rejection::json(grammar, found, input))),
        out,
    )?;
    if let Some(own) = &parse.trace {
        write!(out, ",\"steps\":")?;
        trace_json::steps(parser, own, input, out)?;
    }
    if let Some(Trace::BottomUp(moves)) = &parse.trace {
        let [terminals, rules, reductions] = moves.counts();
        let counts =
            json!({ "terminal_shifts": terminals, "nonterminal_shifts": rules, "reductions": reductions });
        field("counts", counts.into(), out)?;
    }
    if is_earley {
        let number =
            |count: &TreeCount| count.number.as_ref().map_or("infinite".to_owned(), ToString::to_string);
        field("tree_count", json!(parse.count.as_ref().map_or("0".to_owned(), number)).into(), out)?;
    }
    writeln!(out, "}}")
}

/// The line of an input that could not be parsed at all.
pub(crate) fn failure(error: &Diagnostic, out: Out<'_>) -> io::Result<()> {
    writeln!(out, "{}", json!({ "accepted": false, "tree": null, "errors": [], "failure": error.message }))
}
