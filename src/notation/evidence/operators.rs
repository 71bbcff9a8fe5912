//! What speaks against reading bare signs as EBNF operators.

use rustc_hash::FxHashSet;

use super::{CLEAR, COULD_BE_PLAIN, Evidence, GRAVE, has_spaces};
use crate::diagnostic::{Control, Diagnostic, Phrase, Span};
use crate::notation::draft::{Definition, Draft, Kind, Node};

impl Evidence {
    /// Operators that do nothing, or stand as terminals do, in EBNF without quotes.
    pub fn of_operators(&mut self, draft: &Draft, text: &str) {
        self.of_layout(draft, text);
        self.of_arrows(draft, text);
        let rules = draft.names();
        for definition in &draft.definitions {
            for branch in &definition.branches {
                let mut operands: FxHashSet<Span> = FxHashSet::default();
                for node in branch.node.descendants() {
                    match &node.kind {
                        Kind::Repeat { inner, .. } => {
                            operands.insert(inner.span);
                            let opens = node.span.start == branch.node.span.start;
                            let is_recursion = opens && inner.as_name() == Some(&definition.name);
                            let is_rule = inner.as_name().is_some_and(|name| rules.contains(name));
                            self.of_repetition(node, inner, text, [is_rule, is_recursion], &definition.name);
                        }
                        Kind::Sequence(parts) if !operands.contains(&node.span) => {
                            self.of_group(node, parts, text)
                        }
                        _ => {}
                    }
                }
            }
        }
    }

    /// A rule with another arrow than the first, as `x = y` is after the terminal `;`.
    fn of_arrows(&mut self, draft: &Draft, text: &str) {
        let arrow = |rule: &Definition| text[rule.span.end as usize..].trim_start().chars().next();
        let usual = draft.definitions.first().and_then(arrow);
        let is_odd = |rule: &&Definition| arrow(rule) != usual && matches!(arrow(rule), Some('=' | ':'));
        if let Some(rule) = draft.definitions.iter().find(is_odd) {
            self.doubt("arrows", CLEAR, || {
                let doubt = Diagnostic::assumption(COULD_BE_PLAIN, "this is read as the name of a new rule");
                doubt.at(rule.span).help(all_terminals())
            });
        }
    }

    /// Only their layout shows that bare signs are operators: they touch their operands, where symbols do not.
    fn of_layout(&mut self, draft: &Draft, text: &str) {
        let is_spaced = has_spaces(draft, text);
        let stands_as_terminal = |node: &&Node| {
            let written = &text[node.span.range()];
            let is_operator = match &node.kind {
                Kind::Repeat { .. } => true,
                Kind::Sequence(parts) => parts.len() == 1,
                _ => false,
            };
            let before_sign = written.char_indices().next_back().map_or("", |(at, _)| &written[..at]);
            is_operator && (!is_spaced || before_sign.ends_with(char::is_whitespace))
        };
        if let Some(node) = draft.nodes().find(stands_as_terminal) {
            let doubt = Diagnostic::assumption(COULD_BE_PLAIN, "the signs here are read as EBNF operators");
            self.doubts.push(doubt.at(node.span).help(all_terminals()));
        }
    }

    /// `signs` are further reasons to take the operator for a terminal.
    fn of_repetition(&mut self, node: &Node, inner: &Node, text: &str, signs: [bool; 2], rule: &str) {
        let operator = &text[inner.span.end as usize..node.span.end as usize];
        if operator.is_empty() {
            let inside = text[node.span.range()].get(1..node.span.range().len() - 1).unwrap_or("");
            return self.note("brackets", u32::from(inside.starts_with(' ') || inside == rule));
        }
        let after = &text[node.span.end as usize..];
        let operand = after.trim_start_matches(' ');
        let is_spaced = operator.starts_with(' ');
        let has_operand = operand.starts_with(|c: char| c.is_alphanumeric() || c == '(');
        let is_infix = has_operand && inner.as_name().is_some() && (is_spaced || !after.starts_with(' '));
        let sign = operator.trim();
        let [is_rule, is_recursion] = signs;
        let reasons =
            [sign == "+", is_rule, is_recursion, is_spaced, is_spaced, !is_rule && operand.starts_with(rule)];
        let weight = reasons.into_iter().filter(|&holds| holds).count() as u32;
        if !is_infix || sign == "?" {
            let is_own = inner.as_name() == Some(rule);
            return self.note(
                "postfix",
                u32::from(is_spaced) + if is_own && !has_operand || is_recursion { CLEAR } else { 0 },
            );
        }
        self.doubt("infix", weight, || {
            let doubt = Diagnostic::assumption(
                "operator-or-terminal",
                format!("this `{sign}` is read as a repetition"),
            );
            doubt.at(node.span).help(format!("if it is a terminal, write '{sign}'"))
        });
    }

    fn of_group(&mut self, node: &Node, parts: &[Node], text: &str) {
        let [only] = parts else { return };
        let is_idle = match &only.kind {
            Kind::Choice(choices) => choices.iter().any(|choice| choice.span.range().is_empty()),
            _ => true,
        };
        if is_idle && text[node.span.range()].starts_with('(') {
            self.doubt("idle", GRAVE, || {
                let message = "these parentheses are read as a group, not as terminals";
                let doubt = Diagnostic::assumption("operator-or-terminal", message).at(node.span);
                doubt.help("if they are terminals, write '(' and ')'")
            });
        }
    }
}

fn all_terminals() -> Phrase {
    Phrase::from("if all signs are terminals, use ") + Control::Notation(Some("plain"))
}
