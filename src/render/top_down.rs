//! The verdicts of ELL(1) and LL(1), with their reasons.

use serde_json::json;

use super::names::{m_state, typed};
use super::rich::Rich;
use super::stream::Json;
use super::{say, verdict};
use crate::diagnostic::{Diagnostic, Span, count, list};
use crate::explain::TopDownVerdict;
use crate::grammar::Symbol;
use crate::net::{Choice, Guides, Overlap, StateId};
use crate::notation::Reading;

pub(crate) fn method(guides: &Guides) -> (&'static str, &'static str) {
    if guides.net.is_classical() { ("ll1", "LL(1)") } else { ("ell1", "ELL(1)") }
}

fn cycle_rules(guides: &Guides, cycle: &[(StateId, usize)]) -> Rich {
    let rules =
        cycle.iter().chain(&cycle[..1]).map(|&(state, _)| guides.net.rule(guides.net.states[state].rule));
    Rich::join(rules.take(12), " → ") + if cycle.len() > 11 { " → …" } else { "" }
}

/// One line on why the grammar is not in the class.
pub(super) fn reason(guides: &Guides, verdict: &TopDownVerdict) -> Option<Rich> {
    if let Some(cycle) = verdict.left_recursions.first() {
        return Some(Rich::from("left recursion: ") + cycle_rules(guides, cycle));
    }
    let (net, overlap) = (&guides.net, verdict.overlaps.first()?);
    let place = match net.is_classical() {
        true => Rich::from("two selection sets of ") + net.rule(net.states[overlap.state].rule),
        false => Rich::from("two guide sets at ") + net.state(overlap.state),
    };
    Some(place + " share " + net.terminal(overlap.terminals[0]))
}

fn choice_place(guides: &Guides, state: StateId, choice: Choice) -> (Span, String) {
    let (net, own) = (&guides.net, &guides.net.states[state]);
    let set = guides.choices[state]
        .iter()
        .find(|found| found.0 == choice)
        .map(|found| net.set(&guides.sets, found.1).to_string());
    let set = crate::diagnostic::shorten(&set.unwrap_or_default(), 60);
    match choice {
        Choice::Production(id) => (net.productions[id].span, format!("selection set {set}")),
        Choice::Arc(index) => (own.arcs[index].spans[0], format!("guide set {set}")),
        Choice::Exit => (net.grammar.rules[own.rule].span, format!("the rule can end there, before {set}")),
    }
}

fn overlap_message(guides: &Guides, overlap: &Overlap) -> Diagnostic {
    let (net, grammar) = (&guides.net, &guides.net.grammar);
    let terminals = list(overlap.terminals.iter().map(|&t| grammar.mention(Symbol::Terminal(t))), "or", 5);
    let rule = grammar.mention(Symbol::Rule(net.states[overlap.state].rule));
    let message = match net.is_classical() {
        true => format!("on {terminals}, two productions of {rule} can be chosen"),
        false => {
            format!("on {terminals}, state {} of {rule} has two ways to go on", net.state(overlap.state))
        }
    };
    let places = overlap.choices.map(|choice| choice_place(guides, overlap.state, choice));
    places
        .into_iter()
        .fold(Diagnostic::error("guide-overlap", message), |error, (span, label)| error.label(span, label))
}

/// The first `most` reasons, as `check` prints them.
pub(crate) fn reasons(guides: &Guides, verdict: &TopDownVerdict, most: usize, styled: bool) -> String {
    let (net, mut text) = (&guides.net, String::new());
    let recursion = |cycle: &Vec<(StateId, usize)>| {
        let error = Diagnostic::error(
            "left-recursion",
            format!("a rule can begin with itself: {}", typed(&cycle_rules(guides, cycle))),
        );
        let spans = cycle.iter().take(6).map(|&(state, arc)| net.states[state].arcs[arc].spans[0]);
        spans
            .fold(error, |error, span| error.label(span, "called before any input is read"))
            .help("`elr transform --left-recursion` removes it")
    };
    let all = verdict
        .left_recursions
        .iter()
        .map(recursion)
        .chain(verdict.overlaps.iter().map(|overlap| overlap_message(guides, overlap)));
    for message in all.take(most) {
        say!(text, "{}", message.render(&net.grammar.sources, styled));
    }
    let total = verdict.left_recursions.len() + verdict.overlaps.len();
    if total > most {
        say!(text, "... and {}; `--all` shows them\n", count(total - most, "more reason"));
    }
    if let Some(found) = &verdict.multiple_transition {
        let items = list(found.states.iter().map(|&state| net.state(state).to_string()), "and", 5);
        let (name, symbol) = (m_state(found.m_state), net.grammar.mention(found.symbol));
        say!(
            text,
            "The pilot lacks the single transition property: in {name}, {items} each move on {symbol}.\n"
        );
    }
    text
}

pub(crate) fn conclusion(reading: &Reading, guides: &Guides, verdict: &TopDownVerdict) -> String {
    let title = method(guides).1;
    let line = match reason(guides, verdict) {
        None => format!("The grammar is {title}."),
        Some(reason) => format!("The grammar is not {title}: {}.", typed(&reason)),
    };
    line + &verdict::left_out(reading) + "\n" + &verdict::assumptions(reading)
}

pub(crate) fn json<'a>(reading: &Reading, guides: &'a Guides, verdict: &'a TopDownVerdict) -> Json<'a> {
    let (net, grammar) = (&guides.net, &guides.net.grammar);
    let rule_of = move |state: StateId| &grammar.rules[net.states[state].rule].name;
    let overlap = move |overlap: &Overlap| {
        let terminals = super::json::sorted_names(grammar, overlap.terminals.iter().copied());
        json!({ "rule": rule_of(overlap.state), "state": net.state_name(overlap.state), "lookahead": terminals })
    };
    let cycle =
        |cycle: &Vec<(StateId, usize)>| cycle.iter().map(|step| rule_of(step.0).as_str()).collect::<Vec<_>>();
    let transition = verdict.multiple_transition.as_ref().map(|found| {
        let items: Vec<String> = found.states.iter().map(|&state| net.state_name(state)).collect();
        json!({ "m_state": found.m_state.0, "symbol": grammar.name(found.symbol), "items": items })
    });
    let fields = vec![
        ("overlaps", Json::array(move || verdict.overlaps.iter().map(overlap))),
        ("left_recursion", Json::Value(verdict.left_recursions.iter().map(cycle).collect())),
        ("multiple_transition", json!(transition).into()),
        ("warnings", super::json::warnings(reading, net).into()),
    ];
    Json::Extended(super::json::heading(reading, net, method(guides).0, verdict.holds()), fields)
}
