//! Dividing text that has no spaces into symbols.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::PRIMES;
use crate::notation::names::{means_empty, primed_name};

/// How symbols are told apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Spacing {
    /// By spaces alone.
    #[default]
    Words,
    /// Signs are also separated from names: `(Sum)`.
    Tight,
    /// Letters are also separated from each other, except in words such as `id`: `aSb`.
    Blackboard,
    /// Every character is a symbol.
    Letters,
}

/// The tokens of textbooks, each before those that it begins with.
const TOKENS: [&str; 36] = [
    "identifier",
    "ident",
    "id",
    "number",
    "num",
    "int",
    "float",
    "real",
    "digit",
    "letter",
    "const",
    "var",
    "name",
    "if",
    "then",
    "else",
    "while",
    "do",
    "for",
    "begin",
    "end",
    "print",
    "return",
    "true",
    "false",
    "and",
    "or",
    "not",
    "other",
    "stmt",
    "expr",
    "nil",
    "let",
    "in",
    "op",
    "add",
];

/// Signs that stay together.
const OPERATORS: [&str; 12] = ["...", "..", ":=", "==", "!=", "<=", ">=", "<>", "&&", "->", "=>", "::"];

/// Signs that stay together only beside names of several letters.
const DOUBLED: [&str; 5] = ["++", "--", "**", "<<", ">>"];

/// The most bytes in a name that is picked out of a longer text.
const LONGEST_NAME: usize = 60;

pub(in crate::notation) struct Splitter {
    pub spacing: Spacing,
    heads: FxHashSet<String>,
    has_primes: bool,
    has_letters: bool,
}

/// Whether a name is a letter, as `A`, `A'` and `A1` are.
pub(in crate::notation) fn is_letter(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_' || PRIMES.contains(&c));
    stem.chars().count() == 1
}

pub(in crate::notation) fn is_operator(text: &str) -> bool {
    OPERATORS.contains(&text) || text == "||"
}

/// Whether some letters are more likely one token than several, as `print` is and `aab` is not.
pub(in crate::notation) fn is_word_like(text: &str) -> bool {
    let lower = text.to_lowercase();
    let distinct: FxHashSet<char> = lower.chars().collect();
    let is_sayable = distinct.len() >= 3 && lower.contains(['a', 'e', 'i', 'o', 'u']);
    is_token(&lower) || is_sayable && lower.chars().all(char::is_alphabetic) && !is_alphabet_run(&lower)
}

pub(in crate::notation) fn is_token(text: &str) -> bool {
    TOKENS.contains(&text)
}

/// Whether some letters are of those that examples use for terminals, as in `abc`, `01` and `xid`.
pub(in crate::notation) fn is_alphabet_run(text: &str) -> bool {
    let rest = text.replace("id", "");
    let within = |letters: &str| rest.chars().all(|c| letters.contains(c) || c.is_ascii_digit());
    !is_token(text) && ["abcde", "pqr", "uvwxyz"].into_iter().any(within)
}

fn in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl Splitter {
    pub fn new(spacing: Spacing, heads: impl Iterator<Item = String>) -> Self {
        let heads: FxHashSet<String> = heads.collect();
        let has_primes = heads.iter().any(|head| head.ends_with('\''));
        let has_letters = heads.iter().all(|head| is_letter(head));
        Self { spacing, heads, has_primes, has_letters }
    }

    /// The symbols in a text without spaces.
    pub fn split(&self, text: &str) -> Vec<Range<usize>> {
        let is_whole = match self.spacing {
            Spacing::Words => true,
            Spacing::Letters => means_empty(text) || text == "...",
            Spacing::Tight | Spacing::Blackboard => {
                means_empty(text)
                    || self.is_head(text)
                    || text == "||"
                    || self.spacing == Spacing::Tight && DOUBLED.contains(&text)
            }
        };
        let (mut symbols, mut start) = (Vec::new(), 0);
        while start < text.len() {
            let end = if is_whole { text.len() } else { start + self.first_symbol(text, start) };
            symbols.push(start..end);
            start = end;
        }
        symbols
    }

    fn is_head(&self, text: &str) -> bool {
        text.len() <= LONGEST_NAME && self.heads.contains(&primed_name(text))
    }

    /// The length of the symbol at `start`.
    fn first_symbol(&self, text: &str, start: usize) -> usize {
        let rest = &text[start..];
        let Some(first) = rest.chars().next() else { return 0 };
        let with_primes = |length: usize| rest.len() - rest[length..].trim_start_matches(PRIMES).len();
        let character = if self.has_primes && first.is_alphabetic() {
            with_primes(first.len_utf8())
        } else {
            first.len_utf8()
        };
        match self.spacing {
            Spacing::Words => rest.len(),
            Spacing::Letters => self.longest_head(rest).unwrap_or(0).max(character),
            _ if !in_name(first) => self.sign(rest).unwrap_or(character),
            Spacing::Tight => with_primes(self.name(rest)),
            Spacing::Blackboard => {
                let word = self.word(rest, &text[..start]);
                word.or_else(|| self.longest_head(rest)).unwrap_or(0).max(character)
            }
        }
    }

    fn longest_head(&self, text: &str) -> Option<usize> {
        let first = text.chars().next()?.len_utf8();
        let is_suffix = |c: char| c.is_ascii_digit() || c == '_' || PRIMES.contains(&c);
        let suffix = text[first..].char_indices().take(8).take_while(|&(_, c)| is_suffix(c));
        let ends = std::iter::once(first).chain(suffix.map(|(at, c)| first + at + c.len_utf8()));
        ends.filter(|&end| self.is_head(&text[..end])).last()
    }

    /// The length of an operator, of a name in angle brackets, or of a command that is left from LaTeX.
    fn sign(&self, text: &str) -> Option<usize> {
        let bracketed = text.bytes().take(LONGEST_NAME).position(|byte| byte == b'>').map(|at| at + 1);
        if let Some(length) = bracketed.filter(|&length| self.is_head(&text[..length])) {
            return Some(length);
        }
        if let Some(rest) = text.strip_prefix('\\') {
            return Some(1 + rest.bytes().take_while(u8::is_ascii_alphabetic).count());
        }
        let doubled = DOUBLED.iter().filter(|_| !self.has_letters);
        OPERATORS.iter().chain(doubled).find(|sign| text.starts_with(**sign)).map(|sign| sign.len())
    }

    /// The length of a name. A hyphen is a minus only beside a rule's name or a single letter.
    fn name(&self, text: &str) -> usize {
        let first = text.len() - text.trim_start_matches(in_name).len();
        let hyphenated = text.char_indices().take(LONGEST_NAME).take_while(|&(_, c)| in_name(c) || c == '-');
        let end = hyphenated.last().map_or(0, |(at, c)| at + c.len_utf8());
        let whole = text[..end].trim_end_matches('-');
        let is_operand = |part: &str| self.is_head(part) || part.chars().count() <= 1 || is_token(part);
        let is_whole = self.is_head(whole) || !whole.split('-').all(is_operand);
        if is_whole { whole.len().max(first) } else { first }
    }

    /// The length of a word that stays whole on a blackboard. It begins where the case changes.
    fn word(&self, text: &str, before: &str) -> Option<usize> {
        let window = text.char_indices().nth(LONGEST_NAME).map_or(text.len(), |(at, _)| at);
        let text = &text[..window];
        let is_lower = |c: char| c.is_ascii_lowercase();
        let run = |test: fn(char) -> bool| &text[..text.len() - text.trim_start_matches(test).len()];
        if text.starts_with(is_lower) {
            let letters = run(|c| c.is_ascii_lowercase());
            if letters.starts_with("id") && is_alphabet_run(letters) || letters == "id" {
                return Some(2);
            }
            let follows_token = TOKENS.iter().any(|token| token.len() > 1 && before.ends_with(token));
            if before.ends_with(is_lower) && !follows_token {
                return None;
            }
            let token = TOKENS.iter().find(|token| letters.starts_with(**token));
            let two_tokens = token.filter(|token| is_token(&letters[token.len()..]) && !is_token(letters));
            return two_tokens.map(|token| token.len()).or(is_word_like(letters).then_some(letters.len()));
        }
        if before.ends_with(in_name) {
            return None;
        }
        // `ID` and `Num` unless they hold a rule, and `Begin` even beside a rule `B`.
        let letters = run(char::is_alphabetic);
        let has_head = letters.matches(char::is_alphabetic).any(|letter| self.is_head(letter));
        let tail = letters.trim_start_matches(char::is_uppercase);
        let is_capitalised = tail.len() + 1 == letters.len()
            && tail.chars().all(is_lower)
            && is_word_like(tail)
            && !is_token(tail);
        ((!has_head || is_capitalised) && is_word_like(letters)).then_some(letters.len())
    }
}
