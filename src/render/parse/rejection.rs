//! Syntax errors in a parser's input.

use serde_json::{Value, json};

use crate::diagnostic::{Control, Diagnostic, Phrase, count, list, shorten, visible};
use crate::grammar::{END_MARKER, Grammar, Space, Symbol, Terminal, TerminalKind};
use crate::lexer::Token;
use crate::parser::{Change, Correction, Edit, HiddenToken, Progress, Rejection, Remedy};

/// A longer list of expected terminals is cut short, and comes after what was found.
pub(crate) const MOST_EXPECTED: usize = 8;

/// How early such a list has a terminal. What closes a construct is likelier to be missing than any one
/// keyword or operator.
pub(crate) fn rank(terminal: &Terminal) -> u8 {
    let closes = matches!(terminal.name.as_str(), ")" | "]" | "}" | ";" | ",");
    2 * u8::from(!closes) + u8::from(terminal.kind == TerminalKind::Literal)
}

/// The text of a token, or the end marker.
pub(crate) fn found<'a>(grammar: &'a Grammar, token: Token, input: &'a str) -> &'a str {
    if token.start == token.end {
        grammar.terminals.get(token.terminal.index()).map_or(END_MARKER, |t| &t.name)
    } else {
        token.text(input)
    }
}

fn quoted(token: Token, input: &str) -> String {
    format!("`{}`", visible(&shorten(token.text(input), 40)))
}

pub(crate) fn message(grammar: &Grammar, rejection: &Rejection, input: &str) -> String {
    let token = rejection.found;
    let mut expected = rejection.expected.clone();
    let is_long = expected.len() > MOST_EXPECTED;
    if is_long {
        expected.sort_by_key(|&terminal| rank(&grammar.terminals[terminal]));
    }
    let expected =
        list(expected.into_iter().map(|t| grammar.mention(Symbol::Terminal(t))), "or", MOST_EXPECTED);
    if let Some(fault) = rejection.fault {
        return fault.message(&quoted(token, input));
    }
    let found = match grammar.terminals.get(token.terminal.index()) {
        Some(terminal) if matches!(terminal.kind, TerminalKind::EndMarker | TerminalKind::EndOfFile) => {
            "the end of the input".to_owned()
        }
        // A token may have no text, as a DEDENT has none.
        Some(_) if token.start == token.end => grammar.mention(Symbol::Terminal(token.terminal)),
        Some(terminal) if terminal.name != token.text(input) => {
            format!("{} {}", visible(&terminal.name), quoted(token, input))
        }
        Some(_) => quoted(token, input),
        None => quoted(token, input) + ", which begins no token",
    };
    match is_long {
        true => format!("found {found}, but expected {expected}"),
        false => format!("expected {expected}, but found {found}"),
    }
}

fn hidden_token(grammar: &Grammar, hidden: HiddenToken, input: &str) -> String {
    let name = grammar.mention(Symbol::Terminal(hidden.terminal));
    match hidden.read_as {
        Some(token) => format!(
            "{} would fit here as the token {name}, but that token can never match: the lexer gives {} instead",
            quoted(token, input),
            grammar.mention(Symbol::Terminal(token.terminal))
        ),
        None => format!("the token {name} can never match: the lexer skips its text"),
    }
}

/// What the lexer could do otherwise.
fn lexer_advice(grammar: &Grammar, rejection: &Rejection, input: &str) -> Option<Phrase> {
    let token = rejection.found;
    let is_stray = token.terminal.index() == grammar.terminals.len();
    let is_space =
        is_stray && rejection.fault.is_none() && token.text(input).starts_with(char::is_whitespace);
    if is_space && grammar.lexicon.space == Space::RefusedBySkip {
        return Some(
            r"with a `%skip`, white space is no longer skipped by itself; `%skip /\s+/` skips it".into(),
        );
    }
    let outcome = match rejection.in_context? {
        Progress::Accepts => "accepts this input".to_owned(),
        Progress::Reaches(place) => format!("gets as far as line {}, column {}", place.line, place.column),
    };
    Some(
        Phrase::from(Control::Contextual)
            + format!(" tries only the tokens that can come next, and {outcome}"),
    )
}

fn remedy(grammar: &Grammar, remedy: &Remedy, input: &str) -> String {
    match remedy {
        Remedy::Repair(edits) => {
            let edit = |edit: &Edit| match *edit {
                Edit::Insert(terminal) => format!("insert {}", grammar.mention(Symbol::Terminal(terminal))),
                Edit::Delete(token) => format!("delete {}", quoted(token, input)),
                Edit::Keep(token) => format!("keep {}", quoted(token, input)),
            };
            edits.iter().map(edit).collect::<Vec<_>>().join(", ")
        }
        Remedy::Global(corrections) => {
            let mention = |terminal| grammar.mention(Symbol::Terminal(terminal));
            let edit = |&Correction { change, token, position }: &Correction| {
                let what = match change {
                    Change::Insert(terminal) => format!("insert {}", mention(terminal)),
                    Change::Delete => {
                        format!("delete `{}`", visible(&shorten(found(grammar, token, input), 40)))
                    }
                    Change::Replace(terminal) => {
                        format!(
                            "replace `{}` by {}",
                            visible(&shorten(found(grammar, token, input), 40)),
                            mention(terminal)
                        )
                    }
                };
                format!("{what} at {}:{}", position.line, position.column)
            };
            format!(
                "{} will do: {}",
                count(corrections.len(), "edit"),
                list(corrections.iter().map(edit), "and", 50)
            )
        }
        Remedy::Synchronised { rule, skipped, inserted, closed } => {
            let supplied = list(
                inserted.iter().map(|&terminal| grammar.mention(Symbol::Terminal(terminal))),
                "and",
                MOST_EXPECTED,
            );
            let supplied = if inserted.is_empty() { String::new() } else { format!(", supplied {supplied}") };
            let (place, rule) = (if *closed { "after" } else { "in" }, grammar.mention(Symbol::Rule(*rule)));
            format!("skipped {}{supplied}, and went on {place} {rule}", count(*skipped, "token"))
        }
        Remedy::ErrorProduction { skipped } => {
            format!("skipped {}, and went on by an `error` production", count(*skipped, "token"))
        }
        Remedy::Panic { rule, skipped } => format!(
            "skipped {}, and went on after {}",
            count(*skipped, "token"),
            grammar.mention(Symbol::Rule(*rule))
        ),
    }
}

/// The error, to be shown at its place in the input.
pub(crate) fn diagnostic(grammar: &Grammar, rejection: &Rejection, input: &str) -> Diagnostic {
    let mut error = Diagnostic::error("rejected", message(grammar, rejection, input));
    if let Some(found) = &rejection.remedy {
        error = error.help(remedy(grammar, found, input));
    }
    error.help.extend(rejection.hidden.map(|hidden| hidden_token(grammar, hidden, input).into()));
    error.help.extend(lexer_advice(grammar, rejection, input));
    if rejection.is_circular {
        let why = Phrase::from("with its conflicts settled, the parser reduces in a circle here; ");
        error = error.help(why + Control::Glr + " parses any grammar");
    }
    error
}

fn correction(grammar: &Grammar, &Correction { change, token, position }: &Correction, input: &str) -> Value {
    let mut object = match change {
        Change::Insert(terminal) => json!({ "insert": grammar.terminal_name(terminal) }),
        Change::Delete => json!({ "delete": token.text(input) }),
        Change::Replace(terminal) => {
            json!({ "replace": token.text(input), "with": grammar.terminal_name(terminal) })
        }
    };
    object["line"] = json!(position.line);
    object["column"] = json!(position.column);
    object["start"] = json!(token.start);
    object
}

pub(super) fn json(grammar: &Grammar, rejection: &Rejection, input: &str) -> Value {
    let Rejection { found: token, position, expected, .. } = rejection;
    let expected: Vec<&str> = expected.iter().map(|&terminal| grammar.terminal_name(terminal)).collect();
    let mut object = json!({
        "line": position.line, "column": position.column, "found": found(grammar, *token, input), "expected": expected,
        "token": grammar.terminals.get(token.terminal.index()).map(|terminal| &terminal.name), "start": token.start, "end": token.end,
    });
    object["message"] = json!(message(grammar, rejection, input));
    if let Some(hidden) = rejection.hidden {
        object["hidden_token"] = json!(grammar.terminal_name(hidden.terminal));
    }
    if let Some(remedy) = &rejection.remedy {
        let edit = |edit: &Edit| match *edit {
            Edit::Insert(terminal) => json!({ "insert": grammar.terminal_name(terminal) }),
            Edit::Delete(token) => json!({ "delete": token.text(input) }),
            Edit::Keep(token) => json!({ "keep": token.text(input) }),
        };
        object["recovery"] = match remedy {
            Remedy::Repair(edits) => {
                json!({ "kind": "repair", "edits": edits.iter().map(edit).collect::<Vec<_>>() })
            }
            Remedy::Global(corrections) => {
                let edits: Vec<Value> =
                    corrections.iter().map(|change| correction(grammar, change, input)).collect();
                json!({ "kind": "global", "edits": edits })
            }
            Remedy::Synchronised { rule, skipped, inserted, .. } => {
                let inserted: Vec<&str> =
                    inserted.iter().map(|&terminal| grammar.terminal_name(terminal)).collect();
                json!({ "kind": "panic", "rule": grammar.rules[*rule].name, "skipped": skipped, "inserted": inserted })
            }
            Remedy::ErrorProduction { skipped } => json!({ "kind": "error-production", "skipped": skipped }),
            Remedy::Panic { rule, skipped } => {
                json!({ "kind": "panic", "rule": grammar.rules[*rule].name, "skipped": skipped })
            }
        };
    }
    object
}
