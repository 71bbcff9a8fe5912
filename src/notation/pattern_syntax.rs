//! The syntax of patterns: that of the `regex` crate, with calls, look-aheads and the end of the input.
//!
//! regex-syntax refuses the first two. So each is disguised as a plain group of the same length, which keeps
//! the places of errors, and that group then gets a name that no user can write.

use std::ops::Range;

use regex_syntax::ast::{self, AssertionKind, Ast, CaptureName, GroupKind};
use regex_syntax::hir::{self, Capture, Hir};

use crate::diagnostic::{Diagnostic, Result, Span, limits};

/// A pattern that matches no text.
pub(crate) const NOTHING: &str = r"[^\s\S]";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extension<'a> {
    /// `(?&name)`.
    Call(&'a str),
    /// `(?=…)` or `(?!…)`. The group holds what is looked for.
    LookAhead { is_negated: bool },
}

impl<'a> Extension<'a> {
    /// What a group of a parsed pattern stands for.
    pub fn of(group: &'a Capture) -> Option<Self> {
        Self::named(group.name.as_deref()?)
    }

    /// By what follows `(?`.
    fn named(name: &'a str) -> Option<Self> {
        match name {
            "=" | "!" => Some(Self::LookAhead { is_negated: name == "!" }),
            _ => name.strip_prefix('&').map(Self::Call),
        }
    }
}

/// For each extension in a pattern, where its name lies: after `(?`, and in a call up to the `)`.
fn extension_names(regex: &str) -> Vec<Range<usize>> {
    let bytes = regex.as_bytes();
    let (mut names, mut open_classes, mut at) = (Vec::new(), 0, 0);
    while at < bytes.len() {
        let length = match bytes[at..] {
            [b'\\', ..] => 2,
            // A `]` that comes first in a class is one of its members.
            [b'[', ref rest @ ..] => {
                open_classes += 1;
                [&b"^]"[..], b"]"]
                    .iter()
                    .find(|first| rest.starts_with(first))
                    .map_or(1, |first| 1 + first.len())
            }
            [b']', ..] if open_classes > 0 => {
                open_classes -= 1;
                1
            }
            [b'(', b'?', b'=' | b'!', ..] if open_classes == 0 => {
                names.push(at + 2..at + 3);
                3
            }
            [b'(', b'?', b'&', ..] if open_classes == 0 => {
                let Some(length) = regex[at..].find(')') else { break };
                names.push(at + 2..at + length);
                length
            }
            _ => 1,
        };
        at += length;
    }
    names
}

/// The names that a pattern calls.
pub(in crate::notation) fn calls_in(regex: &str) -> Vec<&str> {
    extension_names(regex).into_iter().filter_map(|name| regex[name].strip_prefix('&')).collect()
}

/// Whether a pattern has a call or a look-ahead, which no finite automaton has.
pub(crate) fn is_extended(regex: &str) -> bool {
    !extension_names(regex).is_empty()
}

/// A pattern with each call replaced by an atom.
pub(crate) fn replace_calls(regex: &str, mut atom: impl FnMut(&str) -> Result<String>) -> Result<String> {
    let (mut text, mut done) = (String::new(), 0);
    for name in extension_names(regex) {
        if let Some(callee) = regex[name.clone()].strip_prefix('&') {
            text += &regex[done..name.start - 2];
            text += &atom(callee)?;
            limits::PATTERN_BYTES.check(text.len())?;
            done = name.end + 1;
        }
    }
    Ok(text + &regex[done..])
}

/// Checks a pattern, whose text lies just inside `span` if the user wrote it.
pub(crate) fn parse_pattern(regex: &str, span: Span) -> Result<Hir> {
    limits::PATTERN_BYTES.check(regex.len()).map_err(|error| error.at(span))?;
    let invalid = |problem: String, place: &ast::Span| {
        let inner = span.start as usize + 1;
        let is_as_written = span.range().len() == regex.len() + 2;
        let place = Span::new(inner + place.start.offset, inner + place.end.offset);
        Diagnostic::error("pattern", format!("invalid pattern: {problem}")).at(if is_as_written {
            place
        } else {
            span
        })
    };

    let names = extension_names(regex);
    let mut disguised = regex.to_owned();
    for name in &names {
        disguised.replace_range(name.clone(), &format!(":{}", "x".repeat(name.len() - 1)));
    }
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(4 * limits::NESTING.most as u32).build();
    let mut tree = parser.parse(&disguised).map_err(|error| match error.kind() {
        ast::ErrorKind::UnsupportedLookAround => {
            invalid("a pattern can look ahead, but not behind".to_owned(), error.span())
        }
        kind => invalid(kind.to_string(), error.span()),
    })?;
    if let Some(anchor) = unmask(&mut tree, regex, &names) {
        let help = "a token is the longest match at its place, so it seldom needs `^`, `$` or `\\b`; \
                    `\\z` is the end of the input, and `(?!\\w)` the end of a word";
        return Err(invalid("anchors and word boundaries are not supported".to_owned(), &anchor).help(help));
    }
    let translated = hir::translate::Translator::new().translate(&disguised, &tree);
    translated.map_err(|error| invalid(error.kind().to_string(), error.span()))
}

/// Names the groups that are extensions. Stops at an anchor that is not supported, and gives its place.
fn unmask(tree: &mut Ast, regex: &str, names: &[Range<usize>]) -> Option<ast::Span> {
    let mut pending = vec![tree];
    while let Some(tree) = pending.pop() {
        match tree {
            Ast::Assertion(anchor) if anchor.kind != AssertionKind::EndText => return Some(anchor.span),
            Ast::Repetition(repetition) => pending.push(&mut repetition.ast),
            Ast::Alternation(choice) => pending.extend(choice.asts.iter_mut().rev()),
            Ast::Concat(sequence) => pending.extend(sequence.asts.iter_mut().rev()),
            Ast::Group(group) => {
                let span = group.span;
                if let Ok(index) = names.binary_search_by_key(&(span.start.offset + 2), |name| name.start) {
                    let name = CaptureName { span, name: regex[names[index].clone()].to_owned(), index: 0 };
                    group.kind = GroupKind::CaptureName { starts_with_p: false, name };
                }
                pending.push(&mut group.ast);
            }
            _ => {}
        }
    }
    None
}
