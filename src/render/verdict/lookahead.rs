//! How much look-ahead a cause needs, and the count of the causes of each sort.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::diagnostic::{Control, MessageStyle, count, list, shorten, thousands};
use crate::explain::ambiguity::AmbiguityVerdict;
use crate::explain::{Cause, Explanation, FEW_CAUSES, Repeated, RequiredLookahead, Sort};
use crate::grammar::{RuleId, Symbol};
use crate::net::Net;
use crate::render::markup::document::{Block, Document, Grid};
use crate::render::markup::rich::Rich;
use crate::render::markup::stream::gather;
use crate::render::words::json::symbol_names;

/// How many rules the table of causes has.
const BUSIEST_RULES: usize = 8;

const NONE_IS_ENOUGH: &str = "No amount of look-ahead resolves this conflict.";

fn quoted(net: &Net, symbols: impl IntoIterator<Item = Symbol>) -> String {
    format!("`{}`", shorten(&net.symbols(symbols).to_string(), 160))
}

fn after(net: &Net, prefix: &[Symbol]) -> String {
    if prefix.is_empty() {
        "at the beginning".to_owned()
    } else {
        format!("after {}", quoted(net, prefix.iter().copied()))
    }
}

/// A line on what more terminals would do, unless the cause is an ambiguity.
pub(super) fn text(net: &Net, cause: &Cause) -> String {
    let Some(required) = cause.required.as_ref().filter(|_| cause.sort(&net.grammar) != Sort::Ambiguous)
    else {
        return String::new();
    };
    match required {
        RequiredLookahead::Terminals(terminals) => {
            format!("With {terminals} terminals of look-ahead, the parser can choose.\n")
        }
        RequiredLookahead::Unbounded { prefix, pump } => {
            let (place, lead) = (after(net, prefix), quoted(net, pump.lead.iter().copied()));
            let repeated = match &pump.repeated {
                Repeated::Symbols(symbols) => {
                    format!("{} any number of times", quoted(net, symbols.iter().copied()))
                }
                Repeated::Within(rule) => {
                    format!("{}, which can be of any length", quoted(net, [Symbol::Rule(*rule)]))
                }
            };
            format!(
                "{NONE_IS_ENOUGH}\nThe reason: {place}, both choices can read {lead} and then {repeated}.\n"
            )
        }
        RequiredLookahead::Beyond { prefix, word } => {
            let shared = quoted(net, word.iter().copied().map(Symbol::Terminal));
            let evidence = prefix
                .as_ref()
                .map(|prefix| format!("The reason: {}, both choices can read {shared}", after(net, prefix)));
            match (cause.sort(&net.grammar), evidence) {
                (Sort::Unbounded, Some(evidence)) => {
                    format!("{NONE_IS_ENOUGH}\n{evidence}, and then the input ends.\n")
                }
                // The end marker is the only terminal, and needs no prefix to be shown.
                (Sort::Unbounded, None) if word.len() == 1 => {
                    format!("{NONE_IS_ENOUGH}\nThe reason: the input ends here.\n")
                }
                (Sort::Unbounded, None) => format!("{NONE_IS_ENOUGH}\n"),
                (_, evidence) => format!(
                    "{} terminals of look-ahead are not enough either. More terminals may be enough.\n{}",
                    word.len(),
                    evidence.map_or(String::new(), |reason| reason + ".\n")
                ),
            }
        }
        RequiredLookahead::Unknown => {
            "It is not known whether more look-ahead resolves this conflict. The search reached its limit.\n"
                .to_owned()
        }
    }
}

fn sort_name(sort: Sort) -> &'static str {
    match sort {
        Sort::Ambiguous => "ambiguous",
        Sort::Settled(_) => "settled",
        Sort::Unbounded => "unbounded",
        Sort::Undecided => "undecided",
    }
}

/// Adds a cause's fields on its look-ahead.
pub(super) fn add_json(net: &Net, cause: &Cause, object: &mut Value) {
    let names = |symbols: &[Symbol]| symbol_names(&net.grammar, symbols);
    let sort = cause.sort(&net.grammar);
    object["least_lookahead"] =
        json!(if let Sort::Settled(terminals) = sort { Some(terminals) } else { None });
    object["sort"] = json!(sort_name(sort));
    object["harmless"] = json!(cause.is_harmless);
    object["repeatable"] = match cause.required.as_ref().filter(|_| sort == Sort::Unbounded) {
        Some(RequiredLookahead::Unbounded { prefix, pump }) => {
            let (symbols, rule) = match &pump.repeated {
                Repeated::Symbols(symbols) => (Some(names(symbols)), None),
                Repeated::Within(rule) => (None, Some(&net.grammar.rules[*rule].name)),
            };
            json!({ "prefix": names(prefix), "lead": names(&pump.lead), "symbols": symbols, "rule": rule })
        }
        _ => Value::Null,
    };
}

fn tally(sorts: impl Iterator<Item = Sort>) -> String {
    let mut counts: BTreeMap<Sort, usize> = BTreeMap::new();
    sorts.for_each(|sort| *counts.entry(sort).or_default() += 1);
    let part = |(sort, number): (Sort, usize)| match sort {
        Sort::Settled(terminals) => {
            format!("{} resolved by {terminals} terminals of look-ahead", thousands(number))
        }
        Sort::Unbounded => format!("{} that no amount of look-ahead resolves", thousands(number)),
        Sort::Ambiguous => format!("{} with an ambiguous sentence", thousands(number)),
        Sort::Undecided => {
            format!("{} for which it is not known whether more look-ahead helps", thousands(number))
        }
    };
    list(counts.into_iter().map(part), "and", usize::MAX)
}

/// A line that counts the causes of each sort.
pub(super) fn causes_line(explanation: &Explanation, message_style: MessageStyle) -> String {
    let sorts = tally(explanation.cause_sorts.iter().map(|cause| cause.1));
    match explanation.least_lookahead {
        Some(terminals) => {
            let setting = message_style.mention(&Control::Lookahead(terminals));
            format!(
                "Causes: {sorts}.\nSo the grammar is ELR({terminals}). To parse with it, use {setting}.\n"
            )
        }
        None if explanation.ambiguity == Some(AmbiguityVerdict::Unambiguous) => {
            let setting = message_style.mention(&Control::Glr);
            format!("Causes: {sorts}.\nBut the grammar is unambiguous, so {setting} gives one tree.\n")
        }
        None => format!("Causes: {sorts}.\n"),
    }
}

/// If there are many causes, a table of the rules that have most.
pub(super) fn busiest_rules(net: &Net, explanation: &Explanation) -> String {
    if explanation.total <= FEW_CAUSES {
        return String::new();
    }
    let mut by_rule: BTreeMap<RuleId, Vec<Sort>> = BTreeMap::new();
    explanation.cause_sorts.iter().for_each(|&(rule, sort)| by_rule.entry(rule).or_default().push(sort));
    let mut rules: Vec<(RuleId, Vec<Sort>)> = by_rule.into_iter().collect();
    rules.sort_by_key(|(_, sorts)| std::cmp::Reverse(sorts.len()));
    let (busiest, others) = rules.split_at(rules.len().min(BUSIEST_RULES));
    let row =
        |name: Rich, sorts: Vec<Sort>| [name, thousands(sorts.len()).into(), tally(sorts.into_iter()).into()];
    let rest = || {
        row(
            count(others.len(), "other rule").into(),
            others.iter().flat_map(|entry| entry.1.clone()).collect(),
        )
    };
    let rows = || {
        busiest
            .iter()
            .map(|entry| row(net.rule(entry.0), entry.1.clone()))
            .chain((!others.is_empty()).then(rest))
    };
    let table = Document(vec![Block::Table(Grid::new(["rule", "causes", "of which"], rows))]);
    gather(|out| table.text(out)) + "\n"
}
