//! Errors and warnings, as a user of the library sees them.

use std::fmt;

use crate::diagnostic::{Diagnostic, Position, Sources, limits};
use crate::notation::Failure;

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read.
    File,
    /// The grammar is malformed, or derives no string.
    Grammar,
    /// One of the limits in `docs/limits.md` was passed.
    Limit,
    /// A parser was asked for, but the pilot has conflicts.
    Conflicts,
    /// The parser rejected its input.
    Rejected,
}

/// Why a job could not be done. It displays as the command line prints it, with the line at fault.
///
/// ```
/// let error = elr::Grammar::new("S -> ('a' | b ;").unwrap_err();
/// assert_eq!(error.kind(), elr::ErrorKind::Grammar);
/// assert_eq!(error.position(), Some((1, 15)));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    pub(super) kind: ErrorKind,
    pub(super) text: String,
    pub(super) position: Option<Position>,
    pub(super) expected: Vec<String>,
}

impl Error {
    pub(super) fn new(error: &Diagnostic, sources: &Sources) -> Self {
        let kind = match error.code {
            limits::CODE => ErrorKind::Limit,
            super::files::CODE => ErrorKind::File,
            _ => ErrorKind::Grammar,
        };
        Self {
            kind,
            text: error.render(sources, false),
            position: error.span().map(|span| sources.position(span.start)),
            expected: Vec::new(),
        }
    }

    pub(super) fn of_failure(failure: &Failure) -> Self {
        Self::new(&failure.error, &failure.sources)
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line and the column, both from 1: in the input after a rejection, and otherwise in the grammar.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.position.map(|position| (position.line, position.column))
    }

    /// After a rejection, the terminals that could have come. The end of the input is `⊣`.
    pub fn expected(&self) -> impl Iterator<Item = &str> {
        self.expected.iter().map(String::as_str)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.text.trim_end())
    }
}

impl std::error::Error for Error {}

/// Something doubtful in a grammar. It displays as the command line prints it.
#[derive(Clone, Copy, Debug)]
pub struct Warning<'a> {
    pub(super) warning: &'a Diagnostic,
    pub(super) sources: &'a Sources,
}

impl<'a> Warning<'a> {
    /// A stable name for its kind, such as `unreachable-rule`.
    pub fn code(&self) -> &'a str {
        self.warning.code
    }

    /// Whether the verdict rests on it: the text could have been meant in another way than it was read.
    pub fn is_assumption(&self) -> bool {
        self.warning.severity == crate::diagnostic::Severity::Assumption
    }

    /// Its line and its column, both from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.warning
            .span()
            .map(|span| self.sources.position(span.start))
            .map(|position| (position.line, position.column))
    }
}

impl fmt::Display for Warning<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.warning.render(self.sources, false).trim_end())
    }
}
