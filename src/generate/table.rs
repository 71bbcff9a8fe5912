//! The flat table of a generated parser, and the machines that nest its operators.

use super::text::{fill, indented, packed, rows, slice};
use crate::diagnostic::{Control, Diagnostic, Phrase, Result, limits};
use crate::grammar::{Grammar, RuleId, TerminalKind, components};
use crate::id::OrderedSet;
use crate::net::Net;
use crate::parser::bottom_up::flat::Flat;
use crate::parser::bottom_up::table::Table;
use crate::runtime::lookup::Symbols;

const TEMPLATE: &str = include_str!("templates/table.rs.in");

pub(crate) struct Tables<'a> {
    pub(super) table: &'a Table,
    flat: Flat,
}

impl<'a> Tables<'a> {
    pub fn new(table: &'a Table) -> Result<Self> {
        let (table, net) = (table.compacted(), &table.pilot.net);
        if let Some(rule) = table.has_forks().then(|| hidden_left_recursion(net)).flatten() {
            let message = "a generated parser cannot follow left recursion that comes after an empty part";
            let error = Diagnostic::error("conflicts", message).at(net.grammar.rules[rule].span);
            return Err(error.help(Phrase::from(Control::Parse) + " can, with " + Control::Glr));
        }
        Ok(Self { table, flat: Flat::new(table, limits::TABLE_CELLS)? })
    }

    /// The tables of a recursive-descent parser, which uses them only after an error.
    pub fn for_errors(table: &'a Table) -> Result<Self> {
        Ok(Self { table, flat: Flat::for_trials(table, limits::TABLE_CELLS)? })
    }
}

/// A rule that can call itself after only empty rules. Its branches would have no end, as they share no elements.
fn hidden_left_recursion(net: &Net) -> Option<RuleId> {
    // Each call that can come before any token, and whether an empty rule comes before it.
    let mut calls: Vec<(RuleId, RuleId, bool)> = Vec::new();
    for rule in net.grammar.rule_ids() {
        let (mut states, mut next) = (OrderedSet::from_iter([net.initial(rule)]), 0);
        while let Some(&state) = states.get_index(next) {
            for (callee, after) in net.states[state].calls() {
                calls.push((rule, callee, next > 0));
                states.extend(net.entry(callee).nullable.then_some(after));
            }
            next += 1;
        }
    }
    let mut group_of = vec![0; net.grammar.rules.len()];
    let groups = components(group_of.len(), calls.iter().map(|(caller, callee, _)| (caller.0, callee.0)));
    for (group, members) in groups.iter().enumerate() {
        members.iter().for_each(|&rule| group_of[rule as usize] = group);
    }
    let is_hidden_loop = |&&(caller, callee, is_late): &&(RuleId, RuleId, bool)| {
        is_late && group_of[caller] == group_of[callee]
    };
    calls.iter().find(is_hidden_loop).map(|&(caller, ..)| caller)
}

pub(super) fn text(grammar: &Grammar, tables: Option<&Tables<'_>>) -> String {
    let Some(Tables { table, flat }) = tables else { return empty(grammar) };
    let (pilot, nesting) = (&table.pilot, &table.nesting);
    let state = |row: &Vec<(u32, u32)>| slice(row.iter().map(|cell| format!("{cell:?}")));
    let arcs = nesting.arcs.iter().map(|(from, symbol, to)| format!("({from}, Symbol::{symbol:?}, {to})"));
    let parts = [
        ("SYMBOLS", format!("{:?}", flat.symbols)),
        ("HAS_SETTLED_CONFLICTS", (!pilot.is_deterministic() || pilot.has_dropped_actions).to_string()),
        ("STATES", rows(flat.states.iter().map(state))),
        ("ACTIONS", rows(flat.actions.iter().map(|(units, last)| format!("({units}, Move::{last:?})")))),
        ("LISTS", rows(flat.lists.iter().map(|list| format!("&{list:?}")))),
        ("OPEN_RULES", packed(flat.open_rules.iter().map(|lists| format!("{lists:?}")))),
        ("INSERTABLE", packed(flat.insertable.iter().map(u32::to_string))),
        ("NESTED_RULES", indented(&packed(nesting.rules.iter().map(|rule| format!("{rule:?}"))))),
        ("NESTED_ARCS", indented(&packed(arcs))),
        ("NESTED_ENDS", indented(&packed(nesting.ends.iter().map(|end| format!("{end:?}"))))),
    ];
    fill(TEMPLATE, &parts)
}

/// A table with no states, for a recursive-descent parser that cannot recover.
fn empty(grammar: &Grammar) -> String {
    let end_of_file = grammar.terminal_of_kind(TerminalKind::EndOfFile).map(|terminal| terminal.0);
    let (end, axiom) = (grammar.end().0, grammar.start.0);
    let symbols = Symbols { end, end_of_file, error: None, axiom, outermost: None, idle_limit: 0 };
    fill(TEMPLATE, &[("SYMBOLS", format!("{symbols:?}")), ("HAS_SETTLED_CONFLICTS", false.to_string())])
}
