//! The comparison of two grammars, as text and as JSON.

pub(crate) mod json;
pub(crate) mod text;

use crate::diagnostic::MessageStyle;
use crate::explain::compare::Comparison;
use crate::grammar::Grammar;
use crate::notation::Reading;

/// What the two grammars are called in JSON.
const SIDES: [&str; 2] = ["first", "second"];

#[derive(Clone, Copy)]
pub(crate) struct Compared<'a> {
    pub readings: [&'a Reading; 2],
    pub comparison: &'a Comparison,
    pub message_style: MessageStyle,
}

impl<'a> Compared<'a> {
    fn grammar(self, side: usize) -> &'a Grammar {
        &self.comparison.nets[side].grammar
    }
}
