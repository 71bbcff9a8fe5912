//! The marks by which the files of some parser generators are known, whatever their names.

use crate::notation::kind::Notation;

/// The tool whose marks a text has, among those that share an extension or an arrow with another notation.
pub(in crate::notation) fn of_text(text: &str) -> Option<Notation> {
    // The marks below all begin with one of these.
    let marked: Vec<&str> =
        text.lines().map(str::trim).filter(|line| line.starts_with(['%', '>', 'd'])).collect();
    let lines = || marked.iter().copied();
    let has_sections = lines().any(|line| code_of(line).starts_with("%%"));
    if lines().any(is_ply_function) && !has_sections {
        Some(Notation::Ply)
    } else if !has_sections {
        without_sections(text)
    } else if lines().any(|line| begins_with(line, &["%lex", "%ebnf"])) {
        Some(Notation::Jison)
    } else if lines().any(|line| is_happy(code_of(line))) {
        Some(Notation::Happy)
    } else {
        None
    }
}

fn without_sections(text: &str) -> Option<Notation> {
    let lines = || text.lines().map(str::trim);
    if lines().any(is_lalrpop_header) {
        Some(Notation::Lalrpop)
    } else if !text.contains("::=") {
        None
    } else if lines().any(is_cup) {
        Some(Notation::Cup)
    } else if lines().any(is_lemon) {
        Some(Notation::Lemon)
    } else {
        is_gbnf(text).then_some(Notation::Gbnf)
    }
}

/// A line without the `>` of a literate file.
fn code_of(line: &str) -> &str {
    line.strip_prefix('>').unwrap_or(line).trim_start()
}

/// Whether the first word of a line is one of `words`.
fn begins_with(line: &str, words: &[&str]) -> bool {
    line.split([' ', '\t', '{']).next().is_some_and(|first| words.contains(&first))
}

fn is_ply_function(line: &str) -> bool {
    line.starts_with("def p_") && line.contains('(')
}

fn is_happy(line: &str) -> bool {
    begins_with(line, &["%tokentype", "%monad", "%attributetype", "%partial"])
}

fn is_lalrpop_header(line: &str) -> bool {
    let rest = line.strip_prefix("grammar").unwrap_or("").trim_start();
    rest.starts_with(';')
        || rest.starts_with(['(', '<']) && rest.contains([':', '\'']) && !rest.contains("::=")
}

fn is_cup(line: &str) -> bool {
    let openers = ["non terminal ", "nonterminal ", "start with ", "precedence left ", "import java_cup"];
    let is_declaration = openers.iter().any(|opener| line.starts_with(opener)) && line.ends_with(';');
    is_declaration && !line.contains('=') || line.starts_with("parser code") && line.contains("{:")
}

fn is_lemon(line: &str) -> bool {
    let directives =
        ["%token_type", "%include", "%extra_argument", "%syntax_error", "%start_symbol", "%type"];
    let lists = ["%left", "%right", "%nonassoc", "%token_class", "%fallback", "%wildcard"];
    // `sum(A) ::= sum(B) PLUS NUM. { ... }`
    let has_label = |(head, body): (&str, &str)| head.trim_end().ends_with(')') && body.contains(". {");
    begins_with(line, &directives)
        || begins_with(line, &lists) && line.ends_with('.')
        || line.split_once("::=").is_some_and(has_label)
}

/// GBNF is the W3C's notation with a rule `root`, escapes and counts.
fn is_gbnf(text: &str) -> bool {
    let is_root =
        |line: &str| line.strip_prefix("root").is_some_and(|rest| rest.trim_start().starts_with("::="));
    let has_escape = [r"\n", r"\t", r"\r", r#"\""#, r"\x", r"\u"].iter().any(|escape| text.contains(escape));
    let has_count = text.split('{').skip(1).filter_map(|rest| rest.split_once('}')).any(|(inside, _)| {
        inside.starts_with(|c: char| c.is_ascii_digit())
            && inside.chars().all(|c| c.is_ascii_digit() || c == ',')
    });
    (has_escape || has_count) && text.lines().any(is_root)
}
