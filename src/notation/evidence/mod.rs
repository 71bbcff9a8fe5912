//! What speaks against one reading of a text.

mod operators;
pub(crate) mod other_notations;
mod signs;
mod terminals;

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::textbook::BARS;
use crate::diagnostic::Diagnostic;

/// A fault that leaves a reading nearly as good as one without it.
pub(super) const SLIGHT: u32 = 1;
/// A fault that makes a reading clearly worse than one without it.
pub(super) const CLEAR: u32 = 2;
/// A fault that hardly any grammar has.
pub(super) const GRAVE: u32 = 4;

/// The code of the fault that a reading with no better rival is refused for.
pub(super) const BARE_OPERATORS: &str = "bare-operators";

/// The code of a doubt that holds only while the text could be plain BNF.
pub(super) const COULD_BE_PLAIN: &str = "ebnf-or-plain";

/// The heaviest fault of each kind. A fault that is repeated all through a file is one piece of evidence.
#[derive(Default)]
pub(super) struct Evidence {
    weights: FxHashMap<&'static str, u32>,
    /// What to tell the user if this reading is taken and no rival is named.
    pub doubts: Vec<Diagnostic>,
}

impl Evidence {
    pub fn weight(&self) -> u32 {
        self.weights.values().sum()
    }

    pub fn note(&mut self, kind: &'static str, weight: u32) {
        let heaviest = self.weights.entry(kind).or_default();
        *heaviest = weight.max(*heaviest);
    }

    /// Notes a fault, and the doubt about its first place.
    fn doubt(&mut self, kind: &'static str, weight: u32, doubt: impl FnOnce() -> Diagnostic) {
        if !self.weights.contains_key(kind) {
            self.doubts.push(doubt());
        }
        self.note(kind, weight);
    }

    /// Counts the warnings of a reader that suggest another notation.
    pub fn of_warnings(&mut self, warnings: &[Diagnostic]) {
        const TELLING: [&str; 9] = [
            "operator-or-terminal",
            "skipped-rule",
            "rule-in-comment",
            "rule-in-mid-line",
            "comment-or-terminal",
            "lines-or-alternatives",
            "name-with-spaces",
            "count-or-terminal",
            "plain-quotes",
        ];
        for warning in warnings.iter().filter(|warning| TELLING.contains(&warning.code)) {
            self.note(warning.code, if warning.code == "lines-or-alternatives" { SLIGHT } else { CLEAR });
        }
    }
}

/// The text of each alternative.
fn alternatives<'a>(draft: &'a Draft, text: &'a str) -> impl Iterator<Item = &'a str> {
    let branches = draft.definitions.iter().flat_map(|definition| &definition.branches);
    branches.map(|branch| &text[branch.node.span.range()])
}

/// Whether a space separates two symbols anywhere. The spaces around a bar do not count.
fn has_spaces(draft: &Draft, text: &str) -> bool {
    alternatives(draft, text).flat_map(|body| body.split(BARS)).any(|part| part.trim().contains(' '))
}
