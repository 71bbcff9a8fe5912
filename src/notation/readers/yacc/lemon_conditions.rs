//! Lemon's `%if`, `%ifdef`, `%ifndef`, `%else` and `%endif`, with no name defined.

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::notation::readers::strings::blanked;
use crate::notation::text::excerpt::line_ranges;
use crate::notation::text::input::Input;

/// An `%if` whose `%endif` has not come yet.
struct Open {
    span: Span,
    /// Whether the lines around it are kept.
    is_in_kept: bool,
}

/// The text with spaces in place of the conditions, and of the lines that they exclude.
pub(super) fn without_excluded_lines(input: Input<'_>, warnings: &mut Vec<Diagnostic>) -> Result<String> {
    let (mut lines, mut open): (Vec<String>, Vec<Open>) = Default::default();
    let (mut is_kept, mut first) = (true, None);
    for range in line_ranges(input.text) {
        let (line, span) = (&input.text[range.clone()], input.range(range.start, range.end));
        let error = |message: &str| Diagnostic::error("syntax", message).at(span);
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        match word {
            "%if" | "%ifdef" | "%ifndef" => {
                let holds = evaluate(rest).ok_or_else(|| error("this condition is not complete"))?;
                open.push(Open { span, is_in_kept: is_kept });
                is_kept &= holds != (word == "%ifndef");
                first.get_or_insert(span);
            }
            "%else" => {
                is_kept = open.last().ok_or_else(|| error("this has no `%if`"))?.is_in_kept && !is_kept
            }
            "%endif" => is_kept = open.pop().ok_or_else(|| error("this has no `%if`"))?.is_in_kept,
            _ if is_kept => {
                lines.push(line.to_owned());
                continue;
            }
            _ => {}
        }
        lines.push(blanked(line));
    }
    if let Some(unclosed) = open.pop() {
        return Err(Diagnostic::error("syntax", "this has no `%endif`").at(unclosed.span));
    }
    let message = "the conditions in this file are read as if no name were defined";
    let help = "`lemon -E -DNAME` prints the grammar with `NAME` defined";
    warnings.extend(first.map(|span| Diagnostic::assumption("condition", message).at(span).help(help)));
    Ok(lines.join("\n"))
}

/// One pair of parentheses in a condition, or the whole condition.
#[derive(Default)]
struct Group {
    /// The value of the last operand, until an operator follows it.
    operand: Option<bool>,
    /// The result, once an operand has decided it.
    decided: Option<bool>,
    is_negated: bool,
}

impl Group {
    fn add(&mut self, value: bool) -> Option<()> {
        let value = value != std::mem::take(&mut self.is_negated);
        self.operand.replace(value).is_none().then_some(())
    }

    fn value(&self) -> Option<bool> {
        Some(self.decided.unwrap_or(self.operand?))
    }
}

/// The value of a condition in which every name is false. In Lemon, `&&` binds no tighter than `||`: the
/// first operand that can decide the result does so.
fn evaluate(condition: &str) -> Option<bool> {
    let mut groups = vec![Group::default()];
    let mut rest = condition.trim_start();
    while let Some(first) = rest.chars().next() {
        let mut length = 1;
        match first {
            '!' => groups.last_mut()?.is_negated ^= true,
            '(' => groups.push(Group::default()),
            ')' => {
                let value = groups.pop()?.value()?;
                groups.last_mut()?.add(value)?;
            }
            _ if rest.starts_with("||") || rest.starts_with("&&") => {
                let group = groups.last_mut()?;
                let operand = group.operand.take()?;
                group.decided = group.decided.or((operand == (first == '|')).then_some(operand));
                length = 2;
            }
            _ if first.is_alphabetic() => {
                groups.last_mut()?.add(false)?;
                length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            }
            _ => return None,
        }
        rest = rest[length..].trim_start();
    }
    groups.pop().filter(|_| groups.is_empty())?.value()
}

#[test]
fn conditions_have_lemons_values() {
    let values = ["A", "!A", "!A || B", "!(A || !B)", "A && B || !C", "!A && !B"].map(evaluate);
    assert_eq!(values, [false, true, true, false, false, true].map(Some));
    assert_eq!(["", "A B", "(A", "A)", "A ||", "A + B"].map(evaluate), [None; 6]);
}
