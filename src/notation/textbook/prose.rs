//! Telling the sentences and titles on a sheet from its rules.

use rustc_hash::FxHashSet;

use super::BARS;
use super::symbols::is_token;

/// The words that the rules of a sheet are made of.
pub(super) struct Vocabulary<'a> {
    pub heads: FxHashSet<&'a str>,
    pub symbols: FxHashSet<&'a str>,
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && !"_'′".contains(c)).filter(|word| !word.is_empty())
}

/// `N = {S, A}` or `G = (N, T, P, S)`.
fn declares_a_set(line: &str) -> bool {
    let is_set = |value: &str| value.trim_start().starts_with(['{', '(', '⟨', '<']);
    line.split_once('=').is_some_and(|(name, value)| words(name).count() <= 3 && is_set(value))
}

impl<'a> Vocabulary<'a> {
    fn knows(&self, word: &str) -> bool {
        self.heads.contains(word) || self.symbols.contains(word)
    }

    /// Whether what follows a `#` or `//` is surely a comment, and not more symbols after that terminal.
    pub fn is_remark(&self, comment: &str) -> bool {
        let is_english = |word: &str| !is_token(word) && self.foreign_words(word) > 0;
        words(comment).any(is_english) && !words(comment).any(|word| self.heads.contains(word))
    }

    /// How many words of a line are not the grammar's.
    fn foreign_words(&self, line: &str) -> usize {
        let is_foreign = |word: &&str| {
            let has_lower_case = word.chars().filter(|c| c.is_alphabetic() && !c.is_uppercase()).count() >= 2;
            let is_heading = word.len() >= 5 && word.chars().all(char::is_uppercase);
            (has_lower_case || is_heading) && !self.knows(word)
        };
        words(line).filter(is_foreign).count()
    }

    /// Whether a line without an arrow may be left out. Next to a rule it must look like a sentence.
    pub fn is_prose(&self, line: &str, follows_a_rule: bool) -> bool {
        let line = line.trim();
        if line.contains(BARS) || line.starts_with(['%', '@']) {
            return false;
        }
        let is_ruler = line.len() >= 3 && line.chars().all(|c| "-=_*~".contains(c));
        let first = words(line).next().unwrap_or("");
        let opens_a_sentence = first.starts_with(char::is_uppercase) && !self.knows(first);
        let opens_a_clause = matches!(first, "where" | "with") || line.get(1..3) == Some(") ");
        let foreign = self.foreign_words(line);
        match follows_a_rule {
            _ if is_ruler || declares_a_set(line) => true,
            _ if line.ends_with(';') || line.contains('"') => false,
            true => (opens_a_sentence || opens_a_clause) && (foreign >= 2 || self.is_sure(line)),
            false => foreign > usize::from(self.knows(first)) || line.ends_with(':'),
        }
    }

    /// Whether a line of prose below a rule is too short to be skipped on a guess.
    pub fn is_terse(&self, line: &str) -> bool {
        !self.is_sure(line) && self.foreign_words(line) < 3
    }

    /// Whether a line of prose could as well be a rule whose arrow is mistyped.
    pub fn is_like_a_rule(&self, line: &str) -> bool {
        let mut parts = line.split_whitespace();
        let is_wanted =
            parts.next().is_some_and(|first| self.symbols.contains(first) && !self.heads.contains(first));
        let has_sign = parts.next().is_some_and(|second| !second.contains(char::is_alphanumeric));
        (is_wanted || has_sign) && parts.next().is_some() && !self.is_sure(line)
    }

    /// Whether a line of prose could not as well be the rest of the rule above it.
    pub fn is_sure(&self, line: &str) -> bool {
        let is_sentence = line.trim_end().ends_with(['.', '?', ':']) && self.foreign_words(line) >= 1;
        is_sentence || declares_a_set(line) || words(line).next().is_none() || self.start_in(line).is_some()
    }

    /// The start rule that a line names, as `G = (N, T, P, S)` and `The start symbol is S` do.
    pub fn start_in(&self, line: &str) -> Option<&'a str> {
        let has_brackets =
            line.split_once('=').is_some_and(|(_, value)| value.trim_start().starts_with(['(', '⟨']));
        let is_tuple = has_brackets && line.matches(',').count() >= 3 && line.contains([')', '⟩']);
        if is_tuple {
            let inside = &line[..line.rfind([')', '⟩'])?];
            return self.only_head(words(inside.rsplit(',').next()?));
        }
        let is_about_start = |word: &str| matches!(word.to_lowercase().as_str(), "start" | "axiom");
        words(line).find(|word| is_about_start(word))?;
        self.only_head(words(line).filter(|word| !is_about_start(word)))
    }

    fn only_head<'b>(&self, words: impl Iterator<Item = &'b str>) -> Option<&'a str> {
        let mut named = words.filter_map(|word| self.heads.get(word).copied());
        named.next().filter(|_| named.next().is_none())
    }
}
