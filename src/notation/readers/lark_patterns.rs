//! Lark's standard tokens, and Python's regular expressions in the syntax of the lexer's.

use crate::diagnostic::{Diagnostic, Span};
use crate::notation::pattern_syntax::parse_pattern;

/// The pattern of a token of the module `common` or `unicode`.
pub(super) fn common(module: &str, name: &str) -> Option<&'static str> {
    Some(match (module, name) {
        ("unicode", "WS_INLINE") => r"[ \t\xA0]+",
        ("unicode", "WS") => r"[ \t\xA0\f\r\n]+",
        (_, "WS_INLINE") => r"[ \t]+",
        (_, "WS") => r"[ \t\f\r\n]+",
        (_, "CR") => r"\r",
        (_, "LF") => r"\n",
        (_, "NEWLINE") => r"(\r?\n)+",
        (_, "DIGIT") => "[0-9]",
        (_, "HEXDIGIT") => "[0-9A-Fa-f]",
        (_, "INT") => "[0-9]+",
        (_, "SIGNED_INT") => "[+-]?[0-9]+",
        (_, "DECIMAL") => r"[0-9]+\.[0-9]*|\.[0-9]+",
        (_, "_EXP") => "[eE][+-]?[0-9]+",
        (_, "FLOAT") => r"[0-9]+[eE][+-]?[0-9]+|([0-9]+\.[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?",
        (_, "SIGNED_FLOAT") => r"[+-]?([0-9]+[eE][+-]?[0-9]+|([0-9]+\.[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?)",
        (_, "NUMBER") => r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?",
        (_, "SIGNED_NUMBER") => r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?",
        (_, "ESCAPED_STRING") => r#""([^"\\\n]|\\.)*""#,
        (_, "LCASE_LETTER") => "[a-z]",
        (_, "UCASE_LETTER") => "[A-Z]",
        (_, "LETTER") => "[A-Za-z]",
        (_, "WORD") => "[A-Za-z]+",
        (_, "CNAME") => "[A-Za-z_][A-Za-z0-9_]*",
        (_, "SH_COMMENT") => r"#[^\n]*",
        (_, "CPP_COMMENT") => r"//[^\n]*",
        (_, "SQL_COMMENT") => r"--[^\n]*",
        (_, "C_COMMENT") => r"/\*([^*]|\*+[^*/])*\*+/",
        _ => return None,
    })
}

/// A pattern with its slashes and flags. What an automaton cannot test is left out, with a warning.
pub(super) fn translate(written: &str, span: Span, warnings: &mut Vec<Diagnostic>) -> String {
    let (body, flags) = written[1..].rsplit_once('/').unwrap_or_default();
    let (mut regex, is_exact) = without_tests(body, flags);
    let flags: String = ['i', 's'].into_iter().filter(|&flag| flags.contains(flag)).collect();
    if !flags.is_empty() {
        regex = format!("(?{flags}:{regex})");
    }
    let mut warn = |message: &str| warnings.push(Diagnostic::warning("incomplete-token", message).at(span));
    if parse_pattern(&regex, span).is_err() {
        warn("the lexer cannot run this pattern, so it matches nothing");
        // Its text keeps it apart from other such patterns.
        return format!(r"[^\s\S]{}", regex_syntax::escape(body));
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
            _ => regex.push(first),
        }
        rest = &rest[length..];
    }
    (regex, is_exact)
}

fn escape(escaped: char) -> String {
    if escaped.is_ascii_alphanumeric() {
        format!("\\{escaped}")
    } else {
        regex_syntax::escape(&escaped.to_string())
    }
}

/// Copies the class that begins `text`, and gives its length. In Python classes do not nest.
fn class(text: &str, regex: &mut String) -> usize {
    let opener = if text.starts_with("[^") { 2 } else { 1 };
    regex.push_str(&text[..opener]);
    let mut members = text.char_indices().skip(opener);
    while let Some((at, member)) = members.next() {
        match member {
            ']' if at > opener => {
                regex.push(member);
                return at + 1;
            }
            '\\' => regex.extend(members.next().map(|(_, escaped)| escape(escaped))),
            '[' | ']' | '&' | '~' => regex.push_str(&escape(member)),
            _ => regex.push(member),
        }
    }
    text.len()
}
