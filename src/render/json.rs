//! The JSON of `check`, `net`, `pilot` and `parse`. `docs/json.md` lists the fields.
//!
//! Trees can be too deep, and lists of conflicts and m-states too long, to be held as values, so
//! those are written as text and spliced in.

use serde_json::{Value, json};

use super::names::typed;
use super::{fix, rejection, trace, tree};
use crate::diagnostic::{Diagnostic, Severity};
use crate::explain::{Cause, Example, Explanation};
use crate::grammar::{Grammar, RuleId, TerminalId};
use crate::net::{Net, ProductionId};
use crate::notation::Reading;
use crate::parser::{Parse, Parser};
use crate::pilot::{Conflict, MStateId, Merging, Pilot};

/// The fields of `object`, and then some whose values are JSON text already.
fn with_fields<const N: usize>(object: &Value, fields: [(&str, String); N]) -> String {
    let mut text = object.to_string();
    text.pop();
    for (name, value) in fields {
        text += &format!("{}\"{name}\":", if text.len() > 1 { "," } else { "" });
        text += &value;
    }
    text + "}"
}

/// An array with an element on each line.
fn lines(elements: impl Iterator<Item = String>) -> String {
    let mut text = "[".to_owned();
    for element in elements {
        text += if text.len() > 1 { ",\n" } else { "\n" };
        text += &element;
    }
    text + "]"
}

pub(crate) fn pretty(value: &Value) -> String {
    format!("{value:#}\n")
}

pub(super) fn names(grammar: &Grammar, terminals: impl Iterator<Item = TerminalId>) -> Vec<&str> {
    terminals.map(|terminal| grammar.terminal_name(terminal)).collect()
}

pub(super) fn sorted_names(grammar: &Grammar, terminals: impl Iterator<Item = TerminalId>) -> Vec<&str> {
    let mut names = names(grammar, terminals);
    names.sort_unstable();
    names
}

pub(super) fn productions(net: &Net) -> Vec<Value> {
    let production = |id: ProductionId| {
        let own = &net.productions[id];
        let symbols: Vec<&str> = own.symbols.iter().map(|&symbol| net.grammar.name(symbol)).collect();
        json!({ "number": id.0, "rule": net.grammar.rules[own.rule].name, "symbols": symbols })
    };
    ProductionId::all(net.productions.len()).map(production).collect()
}

pub(super) fn heading(reading: &Reading, net: &Net, method: &str, deterministic: bool) -> Value {
    json!({
        "method": method, "notation": reading.notation.name(), "start": net.grammar.rules[net.axiom()].name,
        "deterministic": deterministic, "machines": net.grammar.rules.len(), "machine_states": net.states.len(),
        "rules": reading.rule_count, "tokens": net.used_terminals().count() - 1,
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

fn conflict(pilot: &Pilot, conflict: &Conflict) -> String {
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
    object.to_string()
}

fn cause(reading: &Reading, pilot: &Pilot, cause: &Cause) -> String {
    let own = &pilot.net.grammar;
    let rule_names = |grammar: &Grammar, rules: &[RuleId]| {
        json!(rules.iter().map(|&rule| &grammar.rules[rule].name).collect::<Vec<_>>())
    };
    let example = |example: &Example| {
        let sentence: Vec<&str> = example.sentence.iter().map(|&symbol| own.name(symbol)).collect();
        let folded = example.sentence.iter().any(|symbol| symbol.rule().is_some());
        with_fields(
            &json!({ "sentence": sentence, "at": example.at, "folded": folded }),
            [("tree", tree::json(own, &example.tree, &example.text))],
        )
    };
    let witness = cause.witness.as_ref().filter(|witness| witness.is_real);
    let object = json!({
        "kind": cause.kind.name(), "rules": rule_names(own, &cause.rules), "lookahead": names(own, cause.lookaheads.iter().copied()),
        "conflicts": cause.conflicts, "ambiguous": witness.is_some_and(|witness| witness.is_ambiguous),
        "m_state": cause.witness.as_ref().map(|witness| witness.m_state.0), "free_in": cause.cured_by.map(|method| method.name()),
        "fixes": cause.fixes.iter().map(|own| fix::json(reading, own)).collect::<Vec<_>>(),
        "lossy_fixes": cause.lossy_fix.iter().map(|own| fix::lossy_json(reading, own)).collect::<Vec<_>>(),
    });
    with_fields(
        &object,
        [("examples", lines(witness.iter().flat_map(|witness| &witness.examples).map(example)))],
    )
}

pub(crate) fn check(reading: &Reading, pilot: &Pilot, explanation: &Explanation) -> String {
    let mut object = heading(reading, &pilot.net, pilot.method.name(), pilot.is_deterministic());
    let arcs: usize = pilot.ids().map(|id| pilot.kernel(id).arcs.len()).sum();
    object["pilot"] = json!({ "kind": kind(pilot), "m_states": pilot.len(), "arcs": arcs, "kernels": pilot.kernels.list.len() });
    object["resolved"] = json!(pilot.resolved);
    object["unconfirmed"] = json!(pilot.merging == Merging::Unconfirmed);
    let tokens = explanation.tokens.as_ref().filter(|advice| advice.lost.is_none());
    object["likely_tokens"] = json!(tokens.map_or(&[][..], |advice| &advice.names));
    let conflicts = lines(pilot.conflicts.iter().map(|found| conflict(pilot, found)));
    let causes = lines(explanation.causes.iter().map(|found| cause(reading, pilot, found)));
    with_fields(
        &object,
        [
            ("conflicts", conflicts),
            ("causes", causes),
            ("warnings", warnings(reading, &pilot.net).to_string()),
        ],
    ) + "\n"
}

pub(crate) fn net(net: &Net, rules: &[RuleId]) -> String {
    let grammar = &net.grammar;
    let arc = |arc: &crate::net::Arc| json!({ "symbol": grammar.name(arc.symbol), "terminal": arc.symbol.terminal().is_some(), "to": net.state_name(arc.to) });
    let state = |id| {
        let state: &crate::net::State = &net.states[id];
        json!({ "state": net.state_name(id), "initial": net.is_initial(id), "final": state.is_final(), "arcs": state.arcs.iter().map(arc).collect::<Vec<_>>() })
    };
    let machine = |&rule: &RuleId| {
        json!({ "rule": grammar.rules[rule].name, "states": net.machine(rule).map(state).collect::<Vec<_>>() }).to_string()
    };
    with_fields(
        &json!({ "start": grammar.rules[grammar.start].name }),
        [("machines", lines(rules.iter().map(machine)))],
    ) + "\n"
}

/// `merged` holds, for each kernel, the LR(1) states that an LALR(1) state stands for.
pub(crate) fn pilot(pilot: &Pilot, merged: Option<&[Vec<MStateId>]>, shown: &[MStateId]) -> String {
    let (net, grammar) = (&pilot.net, &pilot.net.grammar);
    let m_state = |&id: &MStateId| {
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
        let (items, arcs): (Vec<Value>, Vec<Value>) =
            (pilot.rows(id).into_iter().map(item).collect(), pilot.arcs(id).map(arc).collect());
        let mut object = json!({ "id": id.0, "kernel": pilot.kernel_id(id).0, "items": items, "arcs": arcs });
        if pilot.is_cut_off(id) {
            object["cut_off"] = json!(true);
        }
        if let Some(merged) = merged {
            object["merged"] = merged[pilot.kernel_id(id)].iter().map(|id| id.0).collect();
        }
        object.to_string()
    };
    let object =
        json!({ "method": pilot.method.name(), "kind": kind(pilot), "productions": productions(net) });
    with_fields(&object, [("m_states", lines(shown.iter().map(m_state)))]) + "\n"
}

/// One line. `is_earley` adds the number of trees.
pub(crate) fn parse(parser: &Parser, parse: &Parse, input: &str, is_earley: bool) -> String {
    let grammar = &parser.net.grammar;
    let tree_text = |found: Option<&crate::parser::Tree>| {
        found.map_or("null".to_owned(), |found| tree::json(grammar, found, input))
    };
    let mut text =
        format!("{{\"accepted\":{},\"tree\":", parse.rejections.is_empty()) + &tree_text(parse.tree.as_ref());
    let mut rest = json!({ "errors": parse.rejections.iter().map(|found| rejection::json(grammar, found, input)).collect::<Vec<_>>() });
    if let Some(own) = &parse.trace {
        rest["steps"] = json!(trace::json(parser, own, input));
    }
    if let Some(crate::parser::Trace::BottomUp(moves)) = &parse.trace {
        let [terminals, rules, reductions] = moves.counts();
        rest["counts"] =
            json!({ "terminal_shifts": terminals, "nonterminal_shifts": rules, "reductions": reductions });
    }
    if is_earley {
        let number = |count: &crate::parser::TreeCount| {
            count.number.as_ref().map_or("infinite".to_owned(), ToString::to_string)
        };
        rest["tree_count"] = json!(parse.count.as_ref().map_or("0".to_owned(), number));
        text = text
            + ",\"second_tree\":"
            + &tree_text(parse.count.as_ref().and_then(|count| count.second.as_ref()));
    }
    text + "," + &rest.to_string()[1..] + "\n"
}

/// The line of an input that could not be parsed at all.
pub(crate) fn failure(error: &Diagnostic) -> String {
    json!({ "accepted": false, "tree": null, "errors": [], "failure": error.message }).to_string() + "\n"
}
