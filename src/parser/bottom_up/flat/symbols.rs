//! What the runtime has to know of a grammar's terminals and of its start rule.

use crate::grammar::{Symbol, TerminalId, TerminalKind};
use crate::parser::bottom_up::table::Table;
use crate::runtime::lookup::Symbols;

pub(super) fn symbols(table: &Table) -> Symbols {
    let net = &table.pilot.net;
    let of_kind = |kind: TerminalKind| net.grammar.terminal_of_kind(kind).map(|terminal| terminal.0);
    let is_called = table.goto(table.first, table.axiom).is_some()
        || table.fork(table.first, Symbol::Rule(table.axiom)).is_some();
    Symbols {
        end: table.end.0,
        end_of_file: of_kind(TerminalKind::EndOfFile),
        error: of_kind(TerminalKind::Error),
        axiom: net.axiom().0,
        outermost: (!is_called).then_some(table.axiom.0),
        idle_limit: table.idle_limit,
    }
}

/// The terminals that a repair may insert.
pub(super) fn insertable(table: &Table) -> Vec<u32> {
    let net = &table.pilot.net;
    let is_text = |&terminal: &TerminalId| {
        matches!(net.grammar.terminals[terminal].kind, TerminalKind::Literal | TerminalKind::Token)
    };
    net.used_terminals().filter(is_text).map(|terminal| terminal.0).collect()
}
