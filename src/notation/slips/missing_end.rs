//! A rule that lacks its last sign. The reader notices that only in the next rule.
//!
//! # Worked example
//!
//! ```text
//! list ::= '[' (item (',' item)* ']'
//! item ::= 'x'
//! ```
//!
//! The reader stops in line 2. With a `)` at the end of line 1 it gets further, so the error goes to the first `(`.

use super::with_inserted;
use crate::diagnostic::{Diagnostic, Span};
use crate::notation::kind::Notation;
use crate::notation::readers;
use crate::notation::text::input::Input;
use crate::notation::text::skeleton::skeleton;

const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

/// The error for a text that the reader of `notation` refuses, if a sign is missing at the end of an earlier line.
pub(in crate::notation) fn find(notation: Notation, text: &str) -> Option<Diagnostic> {
    let first_error = |text: &str| readers::first_error(notation, Input { text, offset: 0 });
    let stop = first_error(text)?.start as usize;
    let line_start = text.get(..stop)?.rfind('\n')?;
    let line_end = text[stop..].find('\n').map_or(text.len(), |length| stop + length);
    // Unless the text ends there, only a number and a name may come before the place where the reader stops.
    let is_at_end = text[stop..].trim().is_empty();
    if !is_at_end && text[line_start..stop].split_whitespace().count() > 2 {
        return None;
    }
    let before = skeleton(if is_at_end { text } else { &text[..line_start] });
    let end = before.trim_end().len();
    let helps = |sign: char| {
        let repaired = with_inserted(text, end, &sign.to_string());
        first_error(&repaired).is_none_or(|next| next.start as usize > line_end + 1)
    };

    if let Some((at, opener, closer)) =
        last_open_bracket(&before).filter(|&(at, _, closer)| at < line_start && helps(closer))
    {
        let error = Diagnostic::error("syntax", format!("this `{opener}` is never closed"));
        return Some(error.at(Span::new(at, at + 1)).help(format!("add a `{closer}` before the rule ends")));
    }
    let signs: &[char] = match notation {
        _ if is_at_end => &[],
        Notation::Lemon => &['.'],
        _ if notation.has_only_rules() || notation == Notation::Ply => &[],
        _ => &[';', ':'],
    };
    let sign = signs.iter().copied().find(|&sign| helps(sign))?;
    Some(
        Diagnostic::error("syntax", format!("expected `{sign}` at the end of this line"))
            .at(Span::new(end, end)),
    )
}

/// The place of the last bracket that has no partner, that bracket, and the one that would close it.
fn last_open_bracket(outline: &str) -> Option<(usize, char, char)> {
    let mut closed = [0; BRACKETS.len()];
    for (at, sign) in outline.char_indices().rev() {
        for (&(opener, closer), count) in BRACKETS.iter().zip(&mut closed) {
            *count += i32::from(sign == closer) - i32::from(sign == opener);
            if *count < 0 {
                return Some((at, opener, closer));
            }
        }
    }
    None
}
