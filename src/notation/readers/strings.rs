//! Quoted strings, escapes and names.

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::notation::draft::{Kind, Node};

/// The text between the first and the last character.
pub(super) fn inside(text: &str) -> &str {
    let mut chars = text.chars();
    chars.next();
    chars.next_back();
    chars.as_str()
}

/// The number that at most `most` digits at the start of `text` make, and the rest.
fn digits(text: &str, radix: u32, most: usize) -> Option<(u32, &str)> {
    let length = text.bytes().take(most).take_while(|&byte| char::from(byte).is_digit(radix)).count();
    Some((u32::from_str_radix(&text[..length], radix).ok()?, &text[length..]))
}

/// Reads what follows a backslash in C, Go, Rust or ANTLR, and returns the code and the rest.
pub(super) fn escape(text: &str) -> Option<(u32, &str)> {
    let first = text.chars().next()?;
    let rest = &text[first.len_utf8()..];
    let code = match first {
        'u' | 'x' if rest.starts_with('{') => {
            let (code, rest) = digits(&rest[1..], 16, 8)?;
            return Some((code, rest.strip_prefix('}')?));
        }
        'x' => return digits(rest, 16, 2),
        'u' => return digits(rest, 16, 4),
        'U' => return digits(rest, 16, 8),
        '0'..='7' => return digits(text, 8, 3),
        'a' => 7,
        'b' => 8,
        't' => 9,
        'n' => 10,
        'v' => 11,
        'f' => 12,
        'r' => 13,
        '\\' | '\'' | '"' => first as u32,
        _ => return None,
    };
    Some((code, rest))
}

/// Replaces the escapes in `text`. A backslash that begins none stays.
pub(super) fn unescape(text: &str, span: Span) -> Result<String> {
    unescape_by(escape, text, span)
}

/// The same for C, which has `\?` too, and any number of digits after `\x`.
pub(super) fn unescape_c(text: &str, span: Span) -> Result<String> {
    fn escape_of_c(text: &str) -> Option<(u32, &str)> {
        match text.split_at_checked(1) {
            Some(("?", rest)) => Some((u32::from(b'?'), rest)),
            Some(("x", rest)) => digits(rest, 16, 8).or_else(|| escape(text)),
            _ => escape(text),
        }
    }
    unescape_by(escape_of_c, text, span)
}

/// Reads what follows a backslash, and returns the code and the rest.
pub(super) type Escape = fn(&str) -> Option<(u32, &str)>;

/// Replaces the escapes that `escape` knows. Any other backslash stays.
pub(super) fn unescape_by(escape: Escape, mut text: &str, span: Span) -> Result<String> {
    let mut result = String::new();
    while let Some((before, after)) = text.split_once('\\') {
        result.push_str(before);
        let (mut code, mut rest) = escape(after).unwrap_or((u32::from(b'\\'), after));
        if let (0xD800..0xDC00, Some((low @ 0xDC00..0xE000, after))) =
            (code, rest.strip_prefix('\\').and_then(escape))
        {
            (code, rest) = (0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00), after);
        }
        result.push(char::from_u32(code).ok_or_else(|| not_a_character(code, span))?);
        text = rest;
    }
    Ok(result + text)
}

pub(super) fn not_a_character(code: u32, span: Span) -> Diagnostic {
    Diagnostic::error("syntax", format!("U+{code:04X} is not a character")).at(span)
}

/// The literal for a quoted string with escapes.
pub(super) fn escaped_literal(quoted: &str, span: Span) -> Result<Node> {
    Ok(Node::literal(unescape(inside(quoted), span)?, span))
}

/// The literal for a quoted string in a notation without escapes, where `"\""` is a quote all the same.
pub(super) fn raw_literal(quoted: &str, span: Span, warnings: &mut Vec<Diagnostic>) -> Node {
    if matches!(quoted, r#""\"""# | r"'\''" | r#""""""#) {
        return Node::literal(&quoted[..1], span);
    }
    warn_of_backslash(quoted, span, warnings);
    Node::literal(inside(quoted), span)
}

fn warn_of_backslash(text: &str, span: Span, warnings: &mut Vec<Diagnostic>) {
    if let Some(found) = ["\\n", "\\t", "\\r", "\\\\"].into_iter().find(|escape| text.contains(escape)) {
        let message = format!("this notation has no escapes, so `{found}` is read as two characters");
        warnings.push(Diagnostic::warning("literal-backslash", message).at(span));
    }
}

pub(super) fn single_character(node: &Node) -> Option<char> {
    let Kind::Literal(text) = &node.kind else { return None };
    text.chars().next().filter(|first| first.len_utf8() == text.len())
}

/// A name without its angle brackets, and with single spaces between its words.
pub(super) fn spaced_name(text: &str) -> String {
    let text = if text.starts_with(['<', '⟨']) { inside(text) } else { text };
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The class for what stands between the brackets of `[^a-z#x20]`.
pub(super) fn class(text: &str, span: Span, warnings: &mut Vec<Diagnostic>) -> Result<Node> {
    warn_of_backslash(text, span, warnings);
    let negated = text.strip_prefix('^').filter(|rest| !rest.is_empty());
    let mut rest = negated.unwrap_or(text);
    let mut ranges = Vec::new();
    while let Some((from, after)) = character(rest) {
        let (to, after) = after.strip_prefix('-').and_then(character).unwrap_or((from, after));
        if from > to {
            return Err(Diagnostic::error("syntax", "a range in this class runs backwards").at(span));
        }
        ranges.push((from, to));
        rest = after;
    }
    let class = Node::class(ranges, span);
    Ok(if negated.is_some() { class.complement(span) } else { class })
}

/// The code at the start of `text`, written as itself or as `#xN`, and the rest.
pub(super) fn character(text: &str) -> Option<(u32, &str)> {
    let digits =
        text.strip_prefix("#x").map_or(0, |rest| rest.bytes().take_while(u8::is_ascii_hexdigit).count());
    if digits > 0 {
        return Some((
            u32::from_str_radix(&text[2..2 + digits], 16).unwrap_or(u32::MAX),
            &text[2 + digits..],
        ));
    }
    text.chars().next().map(|first| (first as u32, &text[first.len_utf8()..]))
}

/// As many spaces as `text` has bytes, but for its line ends. So all that comes after it keeps its place.
pub(super) fn blanked(text: &str) -> String {
    text.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect()
}
