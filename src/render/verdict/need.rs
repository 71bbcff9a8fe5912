//! How much look-ahead a cause needs, and the census of all causes.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::diagnostic::{Control, Voice, count, list, shorten, thousands};
use crate::explain::{Cause, Explanation, FEW_CAUSES, Need, Repeated, Sort};
use crate::grammar::{RuleId, Symbol};
use crate::net::Net;
use crate::render::markup::document::{Block, Document, Grid};
use crate::render::markup::rich::Rich;
use crate::render::markup::stream::gather;

/// How many rules the table of causes has.
const BUSIEST_RULES: usize = 8;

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
    let Some(need) = cause.need.as_ref().filter(|_| cause.sort(&net.grammar) != Sort::Ambiguous) else {
        return String::new();
    };
    match need {
        Need::Terminals(terminals) => format!("{terminals} terminals of look-ahead settle it.\n"),
        Need::Unbounded { prefix, pump } => {
            let (place, lead) = (after(net, prefix), quoted(net, pump.lead.iter().copied()));
            let repeated = match &pump.repeated {
                Repeated::Symbols(symbols) => {
                    format!("{} any number of times", quoted(net, symbols.iter().copied()))
                }
                Repeated::Within(rule) => {
                    format!("{}, which can be of any length", quoted(net, [Symbol::Rule(*rule)]))
                }
            };
            format!("No look-ahead is enough: {place}, both choices can read {lead} and then {repeated}.\n")
        }
        Need::Beyond { prefix, word } => {
            let shared = quoted(net, word.iter().copied().map(Symbol::Terminal));
            let evidence = prefix
                .as_ref()
                .map(|prefix| format!(": {}, both choices can read {shared}", after(net, prefix)));
            match (cause.sort(&net.grammar), evidence) {
                (Sort::Unbounded, Some(evidence)) => {
                    format!("No look-ahead is enough{evidence}, which is all the input.\n")
                }
                // The end marker is the only terminal, and needs no prefix to be shown.
                (Sort::Unbounded, None) if word.len() == 1 => {
                    "No look-ahead is enough: the input ends here.\n".to_owned()
                }
                (Sort::Unbounded, None) => "No look-ahead is enough.\n".to_owned(),
                (_, evidence) => format!(
                    "{} terminals are not enough either, though more may be{}.\n",
                    word.len(),
                    evidence.unwrap_or_default()
                ),
            }
        }
        Need::Unknown => {
            "Whether more terminals settle it was not found within the search's budget.\n".to_owned()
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
    let names =
        |symbols: &[Symbol]| -> Vec<&str> { symbols.iter().map(|&own| net.grammar.name(own)).collect() };
    let sort = cause.sort(&net.grammar);
    object["least_lookahead"] =
        json!(if let Sort::Settled(terminals) = sort { Some(terminals) } else { None });
    object["sort"] = json!(sort_name(sort));
    object["repeatable"] = match cause.need.as_ref().filter(|_| sort == Sort::Unbounded) {
        Some(Need::Unbounded { prefix, pump }) => {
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
        Sort::Settled(terminals) => format!("{} settled by {terminals} terminals", thousands(number)),
        Sort::Unbounded => format!("{} settled by no look-ahead", thousands(number)),
        Sort::Ambiguous | Sort::Undecided => format!("{} {}", thousands(number), sort_name(sort)),
    };
    list(counts.into_iter().map(part), "and", usize::MAX)
}

/// A line that counts the causes of each sort.
pub(super) fn census(explanation: &Explanation, voice: Voice) -> String {
    let sorts = tally(explanation.census.iter().map(|cause| cause.1));
    match explanation.least_lookahead {
        Some(terminals) => {
            let setting = voice.mention(&Control::Lookahead(terminals));
            format!("Causes: {sorts}. So the grammar is ELR({terminals}), and {setting} parses with it.\n")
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
    explanation.census.iter().for_each(|&(rule, sort)| by_rule.entry(rule).or_default().push(sort));
    let mut rules: Vec<(RuleId, Vec<Sort>)> = by_rule.into_iter().collect();
    rules.sort_by_key(|(_, sorts)| std::cmp::Reverse(sorts.len()));
    let (busiest, others) = rules.split_at(rules.len().min(BUSIEST_RULES));
    let row =
        |name: Rich, sorts: Vec<Sort>| [name, thousands(sorts.len()).into(), tally(sorts.into_iter()).into()];
    let rest = || {
        row(count(others.len(), "other rule").into(), others.iter().flat_map(|own| own.1.clone()).collect())
    };
    let rows = || {
        busiest.iter().map(|own| row(net.rule(own.0), own.1.clone())).chain((!others.is_empty()).then(rest))
    };
    let table = Document(vec![Block::Table(Grid::new(["rule", "causes", "of which"], rows))]);
    gather(|out| table.text(out)) + "\n"
}
