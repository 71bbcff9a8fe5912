//! What speaks against reading bare signs as terminals.

use super::other_notations::closer_as_terminal;
use super::{BARE_OPERATORS, CLEAR, Evidence, GRAVE, SLIGHT};
use crate::diagnostic::Diagnostic;
use crate::notation::draft::{Definition, Draft, Kind, Node};

impl Evidence {
    /// Terminals of plain BNF that stand as operators, comments and the ends of rules do.
    pub fn of_signs(&mut self, draft: &Draft, text: &str, outline: &str) {
        let mut closed = Vec::new();
        for definition in &draft.definitions {
            self.of_brackets(definition, text);
            for branch in &definition.branches {
                let symbols = symbols_of(&branch.node);
                let is_spaced = text[branch.node.span.range()].contains(' ');
                for (before, sign) in symbols.iter().zip(symbols.iter().skip(1)) {
                    self.of_postfix(before, sign, is_spaced, text);
                }
                if symbols.iter().any(|symbol| outline[symbol.span.start as usize..].starts_with(' ')) {
                    self.note("comment", CLEAR + SLIGHT);
                }
            }
            let last = definition.branches.last().and_then(|branch| symbols_of(&branch.node).last());
            closed.extend(last.filter(|last| matches!(last.as_name(), Some(";" | "."))));
        }
        if let Some(first) = closed.first().filter(|_| closed.len() == draft.definitions.len()) {
            self.doubt("closed", GRAVE, || closer_as_terminal(first.span));
        }
    }

    fn of_postfix(&mut self, before: &Node, sign: &Node, is_spaced: bool, text: &str) {
        let Some(name @ ("*" | "+" | "?")) = sign.as_name() else { return };
        let has_operand =
            text[sign.span.end as usize..].starts_with(|c: char| c.is_alphanumeric() || "([{".contains(c));
        let closes_a_group = matches!(before.as_name(), Some(")" | "]" | "}"));
        let follows_operand =
            closes_a_group || before.as_name().is_some_and(|name| name.contains(char::is_alphanumeric));
        if before.span.end != sign.span.start || has_operand || !follows_operand {
            return;
        }
        let is_grave = closes_a_group || is_spaced;
        self.doubt(
            if is_grave { BARE_OPERATORS } else { "postfix" },
            if is_grave { GRAVE } else { CLEAR },
            || {
                let code = if is_grave { BARE_OPERATORS } else { "operator-or-terminal" };
                let doubt = Diagnostic::assumption(code, format!("this `{name}` is read as a terminal"));
                doubt.at(sign.span).help("if it is an EBNF operator, quote the signs that are terminals")
            },
        );
    }

    fn of_brackets(&mut self, definition: &Definition, text: &str) {
        let step = |node: &Node| match node.as_name() {
            Some("(" | "[" | "{") => 1,
            Some(")" | "]" | "}") => -1,
            _ => 0,
        };
        let alternatives = || definition.branches.iter().map(|branch| symbols_of(&branch.node));
        let depth = |symbols: &[Node]| symbols.iter().map(step).sum::<i64>();
        let unclosed = alternatives().find(|symbols| depth(symbols) > 0 && symbols.len() > 1);
        let opener = unclosed.and_then(|symbols| symbols.iter().rfind(|symbol| step(symbol) > 0));
        if let Some(opener) = opener.filter(|_| alternatives().map(depth).sum::<i64>() == 0) {
            self.doubt("unbalanced", GRAVE, || {
                let doubt = Diagnostic::assumption(
                    "plain-bnf",
                    "these brackets hold a `|`, but are read as terminals",
                );
                doubt.at(opener.span).help("if they are EBNF operators, quote the signs that are terminals")
            });
        }
        for branch in &definition.branches {
            let is_spaced = text[branch.node.span.range()].contains(' ');
            for bracket in
                symbols_of(&branch.node).iter().filter(|node| matches!(node.as_name(), Some("[" | "{")))
            {
                let (before, after) =
                    (&text[..bracket.span.start as usize], &text[bracket.span.end as usize..]);
                let hugs = is_spaced && before.ends_with(' ') && !after.starts_with([' ', '\n']);
                self.doubt("brackets", if hugs { CLEAR } else { 0 }, || {
                    let doubt = Diagnostic::assumption("plain-bnf", "these brackets are read as terminals");
                    doubt
                        .at(bracket.span)
                        .help("if they are EBNF operators, quote the signs that are terminals")
                });
            }
        }
    }
}

/// The symbols of an alternative of plain BNF.
fn symbols_of(node: &Node) -> &[Node] {
    if let Kind::Sequence(parts) = &node.kind { parts } else { std::slice::from_ref(node) }
}
