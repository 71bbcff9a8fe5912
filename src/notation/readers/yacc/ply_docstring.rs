//! The rules in one docstring of a PLY file. Each line has one production, and spaces separate its symbols.

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::notation::draft::{Branch, Definition, Node, Role};
use crate::notation::readers::strings::{inside, unescape};

/// A string of Python, without its quotes.
#[derive(Clone, Copy)]
pub(super) struct PythonString<'a> {
    text: &'a str,
    /// Where `text` begins in the file.
    start: usize,
    is_raw: bool,
}

/// A word of a docstring, with Python's escapes replaced.
type Word = (String, Span);

impl<'a> PythonString<'a> {
    pub fn new(written: &'a str, span: Span) -> Self {
        let quoted = written.trim_start_matches(char::is_alphabetic);
        let quotes = if quoted.starts_with("\"\"\"") || quoted.starts_with("'''") { 3 } else { 1 };
        let start = span.start as usize + written.len() - quoted.len() + quotes;
        Self { text: &quoted[quotes..quoted.len() - quotes], start, is_raw: written.starts_with(['r', 'R']) }
    }

    pub fn value(self) -> Result<String> {
        Ok(self.word(0, self.text.len())?.0)
    }

    fn word(self, from: usize, to: usize) -> Result<Word> {
        let (text, span) = (&self.text[from..to], Span::new(self.start + from, self.start + to));
        Ok((if self.is_raw { text.to_owned() } else { unescape(text, span)? }, span))
    }

    /// The words of each line.
    fn lines(self) -> Result<Vec<Vec<Word>>> {
        let (mut lines, mut words) = (Vec::new(), Vec::new());
        let (mut word_start, mut at) = (0, 0);
        while word_start <= self.text.len() {
            let mut rest = self.text[at..].chars();
            // The end of the string ends a line too.
            let first = rest.next().unwrap_or('\n');
            let escaped = rest.next().filter(|_| first == '\\' && !self.is_raw);
            let next = at + first.len_utf8() + escaped.map_or(0, char::len_utf8);
            if first.is_whitespace() || matches!(escaped, Some('n' | 't' | '\n')) {
                if word_start < at {
                    words.push(self.word(word_start, at)?);
                }
                word_start = next;
            }
            if first == '\n' || escaped == Some('n') {
                lines.push(std::mem::take(&mut words));
            }
            at = next;
        }
        Ok(lines)
    }
}

fn is_name(text: &str) -> bool {
    text != "-" && !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-')
}

/// A token's name, or else a literal character.
pub(super) fn terminal(text: String, span: Span) -> Node {
    if is_name(&text) { Node::name(text, span) } else { Node::literal(text, span) }
}

fn symbol((text, span): &Word) -> Result<Node> {
    let is_quoted =
        text.len() > 2 && ['\'', '"'].iter().any(|&quote| text.starts_with(quote) && text.ends_with(quote));
    if is_quoted {
        return Ok(Node::literal(unescape(inside(text), *span)?, *span));
    }
    if is_name(text) || text == "-" {
        return Ok(terminal(text.clone(), *span));
    }
    let help = match text.as_str() {
        "|" => "in PLY each alternative has a line of its own",
        "%prec" => "`%prec` and its token come last in the line",
        _ => "a symbol is a name, or one character in quotes",
    };
    Err(Diagnostic::error("syntax", format!("expected a symbol, but found `{text}`")).at(*span).help(help))
}

fn production(opener: Span, words: &[Word]) -> Result<Branch> {
    let (words, prec) = match words {
        [words @ .., (directive, _), mark] if directive == "%prec" => (words, Some(symbol(mark)?)),
        _ => (words, None),
    };
    let symbols = words.iter().map(symbol).collect::<Result<_>>()?;
    Ok(Branch { prec, ..Branch::after(opener, Node::sequence(symbols, opener)) })
}

pub(super) fn rules_in(docstring: PythonString<'_>) -> Result<Vec<Definition>> {
    let mut rules: Vec<Definition> = Vec::new();
    for line in docstring.lines()? {
        match (&line[..], rules.last_mut()) {
            ([], _) => {}
            ([(bar, opener), words @ ..], Some(rule)) if bar == "|" => {
                rule.branches.push(production(*opener, words)?)
            }
            ([(name, span), (arrow, opener), words @ ..], _)
                if is_name(name) && matches!(&**arrow, ":" | "::=") =>
            {
                let branches = vec![production(*opener, words)?];
                rules.push(Definition { branches, ..Definition::new(name, *span, Role::Syntax) });
            }
            ([(word, span), ..], _) => {
                let error =
                    Diagnostic::error("syntax", format!("expected a rule, but found `{word}`")).at(*span);
                return Err(error.help("a rule looks like `sum : sum PLUS term`, with spaces around the `:`"));
            }
        }
    }
    Ok(rules)
}
