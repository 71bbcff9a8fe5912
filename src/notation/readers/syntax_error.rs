//! pest's errors in a user's words.

use pest::RuleType;
use pest::error::{Error, ErrorVariant, InputLocation};

use crate::diagnostic::{Diagnostic, limits, list, shorten};
use crate::notation::text::input::Input;

/// What users call each pest rule, in the order in which a message lists them.
const WORDS: &[(&[&str], &str)] = &[
    (&["defines"], "the arrow of a rule"),
    (&["leads_to"], "`->`"),
    (&["colon"], "`:`"),
    (&["mnet_keyword"], "`mnet`"),
    (&["machine_keyword", "machine"], "`machine`"),
    (&["state_keyword", "state"], "`state`"),
    (&["open_brace"], "`{`"),
    (&["pattern"], "a pattern between slashes"),
    (
        &["term", "sequence", "alternative", "difference", "tight", "separated", "choice", "repeated"],
        "a symbol",
    ),
    (&["name", "words", "rule_name", "line_words", "actual", "arc"], "a name"),
    (&["literal", "range"], "a quoted literal"),
    (&["initial"], "`initial`"),
    (&["final_mark"], "`final`"),
    (&["number"], "a number"),
    (&["bar"], "`|`"),
    (&["slash"], "`/`"),
    (&["close_paren"], "`)`"),
    (&["close_bracket"], "`]`"),
    (&["close_brace"], "`}`"),
    (&["semicolon"], "`;`"),
    (&["period"], "`.`"),
    (&["equals"], "`=`"),
    (&["header"], "`grammar;`"),
    (&["terminator"], "the end of the rule"),
    (&["action"], "an action in braces"),
    (&["separator"], "`%%`"),
    (&["rule", "head", "file", "iso", "wirth"], "a rule"),
];

pub(super) fn explain<R: RuleType>(error: &Error<R>, input: Input<'_>) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        // pest's own complaint is that the stack is running out.
        return limits::NESTING.exceeded().at(input.range(at, at));
    };
    let names: Vec<String> = positives.iter().map(|rule| format!("{rule:?}")).collect();
    let wanted = |name: &str| names.iter().any(|wanted| wanted == name);
    let mut expected: Vec<&str> =
        WORDS.iter().filter(|(rules, _)| rules.iter().any(|r| wanted(r))).map(|w| w.1).collect();
    if expected.contains(&"a symbol") {
        expected.retain(|words| {
            !matches!(*words, "a name" | "a quoted literal" | "a number" | "a rule" | "the arrow of a rule")
        });
    }
    let expected = if expected.is_empty() { vec!["a rule"] } else { expected };
    let expected = list(expected.into_iter().map(str::to_owned), "or", 8);

    let rest = &input.text[at..];
    let Some(first) = rest.chars().next() else {
        let end = input.text.trim_end().len();
        let error = Diagnostic::error("syntax", format!("expected {expected}, but the file ends"));
        return point_at_opener(error.at(input.range(end, end)), input, at, wanted);
    };
    let word = |c: char| c.is_alphanumeric() || c == '_';
    let length = match rest[first.len_utf8()..].find(|c| !word(c)) {
        _ if !word(first) && first != '%' => first.len_utf8(),
        Some(length) => length + first.len_utf8(),
        None => rest.len(),
    };
    let (found, span) = (&rest[..length], input.range(at, at + length));
    let line = rest.lines().next().unwrap_or("");
    let error = |message: String| Diagnostic::error("syntax", message).at(span);
    if "'\"‘“".contains(first)
        && !line[length..].replace(&format!("\\{first}"), "").contains([first, '’', '”'])
    {
        let error = error("this quote is not closed on its line".to_owned());
        return if line.contains('\\') {
            error.help("a backslash of its own is written `'\\\\'`")
        } else {
            error
        };
    }
    if rest.starts_with("/*") && !rest.contains("*/") || rest.starts_with("(*") && !rest.contains("*)") {
        return error("this comment is never closed".to_owned());
    }
    if first == '/' && wanted("pattern") {
        return error("this pattern is not closed by a `/` on its line".to_owned());
    }
    let code =
        if first.is_ascii() || word(first) { String::new() } else { format!(" (U+{:04X})", first as u32) };
    let found =
        if first == '\n' { "the end of the line".to_owned() } else { format!("`{}`", shorten(found, 40)) };
    let error = error(format!("expected {expected}, but found {found}{code}"));
    let starts_line = input.text[..at].rsplit('\n').next().is_none_or(|before| before.trim().is_empty());
    if starts_line && expected == "`|`" {
        return error
            .help("a line end ends the rule, even inside brackets, unless the next line begins with `|`");
    }
    if first == '%' && starts_line && !input.text.contains("%%") {
        return error
            .help("the directives are %token, %skip, %start, %left, %right, %nonassoc, %precedence, %lexer, %caseless, %indent, %mode, %more, %fragment and a few others");
    }
    if word(first) || ")]};.".contains(first) {
        point_at_opener(error, input, at, wanted)
    } else if expected.starts_with("a symbol") {
        error.help(format!("to use it as a terminal, quote it: '{first}'"))
    } else {
        error
    }
}

/// If a closing bracket was wanted, marks the bracket that it would close.
fn point_at_opener(
    error: Diagnostic,
    input: Input<'_>,
    at: usize,
    wanted: impl Fn(&str) -> bool,
) -> Diagnostic {
    let kinds = [("close_paren", b'(', b')'), ("close_bracket", b'[', b']'), ("close_brace", b'{', b'}')];
    let Some(&(_, opener, closer)) = kinds.iter().find(|kind| wanted(kind.0)) else { return error };
    let bytes = input.text.as_bytes();
    let quoted =
        |i: usize| i > 0 && matches!(bytes[i - 1], b'\'' | b'"') && bytes.get(i + 1) == Some(&bytes[i - 1]);
    let mut depth = 0;
    for index in (0..at).rev().filter(|&index| !quoted(index)) {
        depth += i32::from(bytes[index] == closer) - i32::from(bytes[index] == opener);
        if depth < 0 {
            return error.label(input.range(index, index + 1), "this is still open");
        }
    }
    error
}
