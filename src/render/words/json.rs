//! Terminals and productions in JSON, where names are never quoted or cut.

use serde_json::{Value, json};

use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::net::{Net, ProductionId};

pub(crate) fn names(grammar: &Grammar, terminals: impl Iterator<Item = TerminalId>) -> Vec<&str> {
    terminals.map(|terminal| grammar.terminal_name(terminal)).collect()
}

pub(crate) fn symbol_names<'a>(grammar: &'a Grammar, symbols: &[Symbol]) -> Vec<&'a str> {
    symbols.iter().map(|&symbol| grammar.name(symbol)).collect()
}

pub(crate) fn sorted_names(grammar: &Grammar, terminals: impl Iterator<Item = TerminalId>) -> Vec<&str> {
    let mut names = names(grammar, terminals);
    names.sort_unstable();
    names
}

pub(crate) fn production(net: &Net, id: ProductionId) -> Value {
    let written = &net.productions[id];
    let symbols: Vec<&str> = written.symbols.iter().map(|&symbol| net.grammar.name(symbol)).collect();
    json!({ "number": id.0, "rule": net.grammar.rules[written.rule].name, "symbols": symbols })
}

pub(crate) fn productions(net: &Net) -> Vec<Value> {
    ProductionId::all(net.productions.len()).map(|id| production(net, id)).collect()
}
