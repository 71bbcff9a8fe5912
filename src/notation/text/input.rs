//! The text that a reader is given.

use crate::diagnostic::Span;

/// One file's text, and where it lies among the sources.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub text: &'a str,
    pub offset: usize,
}

impl Input<'_> {
    /// The place among the sources of a range of this text.
    pub fn range(self, start: usize, end: usize) -> Span {
        Span::new(self.offset + start, self.offset + end)
    }
}
