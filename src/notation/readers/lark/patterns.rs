//! Lark's escapes, and Python's regular expressions in the syntax of the lexer's.

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::notation::pattern_syntax::parse_pattern;
use crate::notation::readers::strings::{self, unescape_by};

/// The escapes that Lark replaces, in strings and in patterns alike.
fn common_escape(text: &str) -> Option<(u32, &str)> {
    text.starts_with(['n', 'f', 't', 'r', 'x', 'u', 'U', '"', '\\']).then(|| strings::escape(text))?
}

/// The text of a string, from what stands between its quotes. A backslash that begins no escape stays.
pub(super) fn string_value(written: &str, span: Span) -> Result<String> {
    unescape_by(common_escape, written, span)
}

/// The pattern that Lark gives to Python, from what stands between the slashes.
pub(super) fn pattern_value(written: &str, span: Span) -> Result<String> {
    // Two backslashes stay two, except before a quote. Splitting finds the pairs from the left, as Lark does.
    let mut value = String::new();
    for (index, piece) in written.split(r"\\").enumerate() {
        if index > 0 {
            value += if piece.starts_with('"') { r"\" } else { r"\\" };
        }
        value += &string_value(piece, span)?;
    }
    Ok(value)
}

/// A pattern of Python's with its flags. What an automaton cannot test is left out, with a warning.
pub(super) fn translate(body: &str, flags: &str, span: Span, warnings: &mut Vec<Diagnostic>) -> String {
    let (mut regex, is_exact) = without_tests(body, flags);
    let flags: String = ['i', 's'].into_iter().filter(|&flag| flags.contains(flag)).collect();
    if !flags.is_empty() {
        regex = format!("(?{flags}:{regex})");
    }
    let mut warn = |message: &str| warnings.push(Diagnostic::warning("incomplete-token", message).at(span));
    if parse_pattern(&regex, span).is_err() {
        warn("the lexer cannot run this pattern, so it matches nothing");
        // Its text keeps it apart from other such patterns.
        return format!(r"[^\s\S]{}", body.chars().map(plain).collect::<String>());
    }
    if !is_exact {
        warn("the look-behinds and anchors of this pattern are left out");
    }
    regex
}

/// The pattern without its look-behinds and anchors, and whether it had none.
fn without_tests(mut rest: &str, flags: &str) -> (String, bool) {
    let (is_verbose, is_multiline) = (flags.contains('x'), flags.contains('m'));
    let (mut regex, mut is_exact) = (String::new(), true);
    // For each open group, where it begins if it is to be dropped.
    let mut groups: Vec<Option<usize>> = Vec::new();
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        let second = rest[length..].chars().next();
        match (first, second) {
            ('\\', Some('b' | 'B' | 'A')) => (length, is_exact) = (2, false),
            ('\\', Some('Z')) => {
                length = 2;
                regex += r"\z";
            }
            // Without the flag `m`, this is the end of the input, or a line end just before that.
            ('$', _) => regex += if is_multiline { r"(?=\n|\z)" } else { r"(?=\n?\z)" },
            ('\\', Some(escaped)) => {
                length += escaped.len_utf8();
                regex += &escape(escaped);
            }
            ('^', _) => is_exact = false,
            ('[', _) => length = class(rest, &mut regex),
            ('(', _) => {
                let is_test = ["(?<=", "(?<!"].iter().any(|opener| rest.starts_with(opener));
                groups.push(is_test.then_some(regex.len()));
                is_exact &= !is_test;
                regex.push(first);
            }
            (')', _) => match groups.pop().flatten() {
                Some(start) => regex.truncate(start),
                None => regex.push(first),
            },
            ('{', _) if !second.is_some_and(|c| c.is_ascii_digit()) => {
                regex += if second == Some(',') { "{0" } else { r"\{" }
            }
            ('#', _) if is_verbose => length = rest.find('\n').unwrap_or(rest.len()),
            _ if is_verbose && first.is_whitespace() => {}
            _ if first.is_control() => regex += &plain(first),
            _ => regex.push(first),
        }
        rest = &rest[length..];
    }
    (regex, is_exact)
}

/// A character that stands for itself. A control character is written as an escape, so that it can be printed.
fn plain(character: char) -> String {
    match character {
        '\n' | '\r' | '\t' => character.escape_default().to_string(),
        _ if character.is_control() => format!(r"\x{:02X}", character as u32),
        _ => regex_syntax::escape(&character.to_string()),
    }
}

fn escape(escaped: char) -> String {
    if escaped.is_ascii_alphanumeric() { format!("\\{escaped}") } else { plain(escaped) }
}

/// Copies the class that begins `text`, and gives its length. In Python classes do not nest, and two dashes are no operator.
fn class(text: &str, regex: &mut String) -> usize {
    let opener = if text.starts_with("[^") { 2 } else { 1 };
    regex.push_str(&text[..opener]);
    let mut members = text.char_indices().skip(opener).peekable();
    // A dash makes a range only after a member that is not the end of a range itself.
    let (mut can_begin_range, mut is_in_range) = (false, false);
    while let Some((at, member)) = members.next() {
        let is_last = members.peek().is_none_or(|&(_, next)| next == ']');
        match member {
            ']' if at > opener => {
                regex.push(member);
                return at + 1;
            }
            '-' if can_begin_range && !is_last => {
                regex.push(member);
                (can_begin_range, is_in_range) = (false, true);
                continue;
            }
            '\\' => regex.extend(members.next().map(|(_, escaped)| escape(escaped))),
            '[' | ']' | '&' | '~' | '-' => regex.push_str(&plain(member)),
            _ if member.is_control() => regex.push_str(&plain(member)),
            _ => regex.push(member),
        }
        can_begin_range = !std::mem::take(&mut is_in_range);
    }
    text.len()
}
