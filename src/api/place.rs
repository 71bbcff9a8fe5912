//! Places in a grammar's text.

use std::fmt;
use std::ops::Range;

use crate::diagnostic::{Sources, Span};

/// A stretch of one of a grammar's files. It displays as `file:line:column`.
///
/// ```
/// let grammar = elr::Grammar::new("S -> a ;\nUnused -> b ;")?;
/// let place = grammar.warnings().next().unwrap().place().unwrap();
/// assert_eq!((place.start(), place.end(), place.range()), ((2, 1), (2, 7), 9..15));
/// assert_eq!(place.to_string(), "grammar:2:1");
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Place<'a> {
    sources: &'a Sources,
    span: Span,
}

impl<'a> Place<'a> {
    pub(super) fn new(sources: &'a Sources, span: Span) -> Self {
        debug_assert_ne!(span, Span::NOWHERE);
        Self { sources, span }
    }

    /// The name of its file. A grammar that was given as text is called `grammar`.
    pub fn file(&self) -> &'a str {
        &self.sources.file(self.span.start).name
    }

    /// The line and the column where it begins, both from 1. Columns count characters.
    pub fn start(&self) -> (usize, usize) {
        self.position(self.span.start)
    }

    /// The line and the column just after it.
    pub fn end(&self) -> (usize, usize) {
        self.position(self.span.end)
    }

    /// Its bytes in the file, once that is in UTF-8 with `\n` for line ends and no byte-order mark.
    pub fn range(&self) -> Range<usize> {
        let file = self.sources.file(self.span.start).start;
        self.span.start as usize - file..self.span.end as usize - file
    }

    /// What is written there.
    pub fn text(&self) -> &'a str {
        &self.sources.text()[self.span.range()]
    }

    fn position(&self, offset: u32) -> (usize, usize) {
        let position = self.sources.position(offset);
        (position.line, position.column)
    }
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.start();
        write!(out, "{}:{line}:{column}", self.file())
    }
}

impl fmt::Debug for Place<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self} {:?}", self.text())
    }
}
