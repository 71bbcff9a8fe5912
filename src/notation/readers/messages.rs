//! What several readers have to say.

use crate::diagnostic::{Control, Diagnostic, Phrase, Result, Span};
use crate::notation::suspicious_names::MISSING_FILE;

pub(super) fn missing_file(file: &str, span: Span) -> Diagnostic {
    let message = format!("`{file}` is not beside this file, so what it defines is read as terminals");
    Diagnostic::assumption(MISSING_FILE, message).at(span)
}

pub(super) fn several_starts(span: Span) -> Diagnostic {
    let message =
        Phrase::from("only the first start rule is analysed; ") + Control::Start(None) + " chooses another";
    Diagnostic::warning("several-starts", message).at(span)
}

/// A priority or an annotation by which another tool chooses among parses.
pub(super) fn settled_outside(code: &'static str, span: Span) -> Diagnostic {
    Diagnostic::warning(code, "this settles conflicts outside the grammar; they are reported all the same")
        .at(span)
}

/// The bounds of a repetition, unless they are the wrong way round.
pub(super) fn checked_bounds((min, max): (u32, Option<u32>), span: Span) -> Result<(u32, Option<u32>)> {
    if max.is_some_and(|max| min > max) {
        return Err(Diagnostic::error("syntax", "this repetition's minimum is above its maximum").at(span));
    }
    Ok((min, max))
}
