//! A literal that lacks its closing quote. The quotes after it then get the wrong partners.
//!
//! # Worked example
//!
//! In `S -> '( 'id'`, the literal seems to be `'( '`. After it comes `id'`, which is a name with a prime. But the
//! line has an odd number of quotes, and the literal has a space in it and touches the next word.

use super::{MOST_TRIES, with_inserted};
use crate::diagnostic::{Diagnostic, Span};
use crate::notation::kind::Notation;
use crate::notation::readers;
use crate::notation::text::excerpt::line_ranges;
use crate::notation::text::input::Input;
use crate::notation::text::skeleton::skeleton;

/// An assumption at the first such quote, if closing it gives a text that the reader of `notation` takes.
pub(in crate::notation) fn find(notation: Notation, text: &str) -> Option<Diagnostic> {
    let outline = skeleton(text);
    // In a grammar with no literals, a quote is a terminal or a prime.
    if !outline.contains("'''") && !text.contains("\"\"") {
        return None;
    }
    let without_comment =
        |line: std::ops::Range<usize>| line.start..line.start + outline[line].trim_end().len();
    let lines = line_ranges(text).map(without_comment);
    let suspects =
        lines.filter_map(|line| Some(line.start + suspect_in(&text[line.clone()], &outline[line])?));
    let at = suspects.take(MOST_TRIES).find(|&at| can_be_closed(notation, text, at))?;
    let doubt = Diagnostic::assumption("open-quote", "this quote seems to lack its closing quote");
    Some(doubt.at(Span::new(at, at + 1)))
}

/// The place of a quote in a line that has no partner, or whose partner seems to open the next literal.
fn suspect_in(line: &str, outline: &str) -> Option<usize> {
    let mut at = 0;
    while let Some(found) = line[at..].find(['\'', '"']) {
        let opener = at + found;
        let (quote, rest) = (char::from(line.as_bytes()[opener]), &line[opener + 1..]);
        at = opener + 1;
        let is_prime =
            quote == '\'' && line[..opener].trim_end_matches('\'').ends_with(char::is_alphanumeric);
        if is_prime || outline.as_bytes()[opener] == b' ' {
            continue;
        }
        // Whether a backslash escapes a quote depends on the notation.
        let Some((content, after)) = rest.split_once(quote).filter(|(content, _)| !content.ends_with('\\'))
        else {
            let begins_word =
                line[..opener].ends_with([' ', '(']) && rest.starts_with(|c: char| !c.is_whitespace());
            return (begins_word && !rest.contains(quote)).then_some(opener);
        };
        let has_space = content.trim_start().contains(' ') && !content.starts_with(' ');
        let touches_next =
            after.split(quote).next().is_some_and(|next| !next.is_empty() && !next.contains(' '));
        if has_space && touches_next && after.matches(quote).count() % 2 == 1 {
            return Some(opener);
        }
        at += content.len() + 1;
    }
    None
}

/// Tries to close the quote at `at` after one word or sign, and then before the next space.
fn can_be_closed(notation: Notation, text: &str, at: usize) -> bool {
    let rest = &text[at + 1..];
    let first_sign = rest.chars().next().map_or(0, char::len_utf8);
    let word = rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len()).max(first_sign);
    let up_to_space = rest.find(char::is_whitespace).unwrap_or(rest.len());
    [word, up_to_space].into_iter().any(|length| {
        let repaired = with_inserted(text, at + 1 + length, &text[at..=at]);
        // In a comment, a class or a pattern, the two quotes would make no literal. ABNF puts `%s` before one.
        let is_literal = |span: Span| span.end as usize == at + length + 2 && span.range().contains(&at);
        let draft = readers::read_alone(notation, Input { text: &repaired, offset: 0 });
        draft.is_ok_and(|draft| {
            draft.nodes().any(|node| is_literal(node.span) && node.span.range().len() <= length + 4)
        })
    })
}
