//! Generated parsers, in Rust. Each has four parts:
//!
//! - Its public items, which are the same for every kind of parser. [`views`] writes the typed ones.
//! - Its engine: the functions of [`top_down`] or a bottom-up driver, the [`table`] and the [`lexer`].
//! - A copy of the files of the [`runtime`] that it needs.
//! - Its `main`.
//!
//! The fixed text is in `templates`. What stands there outside any module is formatted as rustfmt does by default.
//! A user may include the file in a module with other items, so a new item goes into `syntax` or `elr_engine`.

mod lexer;
pub(crate) mod names;
mod runtime;
mod table;
mod text;
mod top_down;
pub(crate) mod views;
#[cfg(test)]
mod worked_examples;

use names::Names;
pub(crate) use table::Tables;
use text::{comment, fill, indented, lines};

use crate::grammar::{Grammar, RuleId, Symbol, TerminalId, TerminalKind};
use crate::lexer::Lexer;
use crate::net::{Decisions, Guides};
use crate::notation::labels::Labels;
use crate::notation::outline::Outline;
use crate::render::parse::rejection::{MOST_EXPECTED, rank};

const SIGNATURE: &str = "(&mut self, range: Range, values: Values<'_, Self::Value>) -> Self::Value";

/// All that a parser is written from.
pub(crate) struct Generator<'a> {
    pub grammar: &'a Grammar,
    pub outline: &'a Outline,
    pub lexer: &'a Lexer,
    /// The bottom-up tables. Only a recursive-descent parser may lack them.
    pub tables: Option<Tables<'a>>,
    /// For a recursive-descent parser, with its decisions if it looks more than one terminal ahead.
    pub descent: Option<(&'a Guides, Option<&'a Decisions>)>,
}

impl Generator<'_> {
    pub fn text(&self) -> String {
        let (grammar, names) = (self.grammar, &Names::new(self.grammar));
        let method = |rule: RuleId| {
            let (function, variant) = (&names.functions[rule], &names.rules[rule]);
            let body = format!("self.rule(Rule::{variant}, range, values)");
            format!(
                "{}    fn on_{function}{SIGNATURE} {{\n        {body}\n    }}\n\n",
                comment(grammar, rule)
            )
        };
        let call = |rule: RuleId| {
            format!("Rule::{} => actions.on_{}(range, values)", names.rules[rule], names.functions[rule])
        };
        let named = |rule: RuleId| {
            let mention = grammar.mention(Symbol::Rule(rule));
            format!("(Rule::{}, {:?}, {mention:?})", names.rules[rule], grammar.rules[rule].name)
        };
        let (kind, nodes) = match self.descent {
            Some(_) => ("recursive-descent", include_str!("templates/shallow_nodes.rs.in")),
            None => ("bottom-up", include_str!("templates/deep_nodes.rs.in")),
        };
        let parts = [
            ("KIND", kind.to_owned()),
            ("NODES", nodes.to_owned()),
            ("METHODS", grammar.rule_ids().map(method).collect()),
            ("CALLS", lines("        ", grammar.rule_ids().map(call))),
            ("VARIANTS", lines("    ", names.rules.iter().cloned())),
            ("RULES", lines("    ", grammar.rule_ids().map(named))),
            ("COMMON", common(grammar, names)),
            ("SYNTAX", indented(&self.syntax(names))),
            ("ENGINE", indented(&self.engine(names))),
            ("RUNTIME", runtime::module(self.lexer, self.descent.is_some())),
        ];
        fill(include_str!("templates/api.rs.in"), &parts)
    }

    fn syntax(&self, names: &Names) -> String {
        let root = [("ROOT", names.types[self.grammar.start].clone())];
        let parts = [
            ("TREE", fill(include_str!("templates/tree.rs.in"), &root)),
            ("VIEWS", views::views(self.grammar, names, &Labels::new(self.outline, self.grammar))),
        ];
        fill(include_str!("templates/syntax.rs.in"), &parts)
    }

    fn engine(&self, names: &Names) -> String {
        let parser = match self.descent {
            Some((guides, decisions)) => top_down::parser(guides, decisions, names),
            None => self.bottom_up(),
        };
        let parts = [
            ("PARSER", parser),
            ("PROGRAM", include_str!("templates/program.rs.in").to_owned()),
            ("LEXER", lexer::lexer(self.lexer, names)),
            ("TABLE", table::text(self.grammar, self.tables.as_ref())),
        ];
        fill(include_str!("templates/engine.rs.in"), &parts)
    }

    fn bottom_up(&self) -> String {
        let reading = match self.lexer.is_simple() {
            true => include_str!("templates/stream.rs.in"),
            false => include_str!("templates/whole.rs.in"),
        };
        let driver = match self.tables.as_ref().is_some_and(|tables| tables.table.has_forks()) {
            true => include_str!("templates/several_stacks.rs.in"),
            false => include_str!("templates/one_stack.rs.in"),
        };
        let parts = [("READING", reading.to_owned()), ("DRIVER", driver.to_owned())];
        fill(include_str!("templates/bottom_up.rs.in"), &parts)
    }
}

/// Tokens, errors and their messages.
fn common(grammar: &Grammar, names: &Names) -> String {
    let row = |id: TerminalId| {
        let terminal = &grammar.terminals[id];
        // No one can type `error`.
        let rank = (terminal.kind != TerminalKind::Error).then(|| rank(terminal));
        let mention = grammar.mention(Symbol::Terminal(id));
        format!("({}, {:?}, {mention:?}, {rank:?})", names.kind(id), terminal.name)
    };
    let end_of_file = grammar.terminal_of_kind(TerminalKind::EndOfFile);
    let parts = [
        ("KINDS", lines("    ", names.kinds.iter().cloned())),
        ("TERMINALS", lines("    ", TerminalId::all(grammar.terminals.len()).map(row))),
        (
            "END_OF_FILE",
            end_of_file.map_or("None".to_owned(), |terminal| format!("Some({})", names.kind(terminal))),
        ),
        ("MOST_EXPECTED", MOST_EXPECTED.to_string()),
    ];
    fill(include_str!("templates/common.rs.in"), &parts)
}
