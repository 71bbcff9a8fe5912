//! Which notation a file is in, from its extension and from the marks that each notation leaves.

use std::collections::BTreeMap;

use super::Notation::{self, Abnf, Antlr, Bnf, Iso, Mnet, Native, Pgen, Plain, W3c, Wirth, Yacc};
use super::readers::Input;
use super::skeleton::skeleton;
use crate::diagnostic::Diagnostic;

pub(super) struct Guess {
    pub likeliest: Notation,
    /// The user or the extension has named it.
    is_certain: bool,
    /// Nothing is quoted, so it may be a textbook's grammar with some spaces missing.
    is_bare: bool,
    /// Tried in turn if the likeliest does not read the file.
    pub fallbacks: Vec<Notation>,
    /// What to tell the user if a notation is chosen where another would give another grammar.
    pub doubts: Vec<(Notation, Diagnostic)>,
}

impl Guess {
    pub fn certain(notation: Notation) -> Self {
        Self { is_certain: true, ..Self::only(notation) }
    }

    /// Adds to a syntax error in the likeliest notation what else the file might be.
    pub fn advise(&self, error: Diagnostic) -> Diagnostic {
        match self.likeliest {
            _ if self.is_certain || error.code != "syntax" => error,
            Native if self.is_bare => error.help(
                "a textbook's grammar needs no quotes: put spaces between all its symbols, as in `( E )`, \
                 or use `--letters`",
            ),
            Native => error,
            other => {
                error.help(format!("the file was taken for {}; `--notation` chooses another", other.title()))
            }
        }
    }

    fn only(notation: Notation) -> Self {
        Self::first(notation, &[])
    }

    fn first(likeliest: Notation, fallbacks: &[Notation]) -> Self {
        Self {
            likeliest,
            is_certain: false,
            is_bare: false,
            fallbacks: fallbacks.to_vec(),
            doubts: Vec::new(),
        }
    }
}

const ARROWS: [&str; 14] = ["::=", "⩴", "∷=", "-->", "->", "=>", "→", "⟶", "⇒", "⟹", "=/", ":=", "=", ":"];

pub(super) fn guess(name: &str, input: Input<'_>) -> Guess {
    let extension = name.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase());
    match extension.as_str() {
        "mnet" => return Guess::certain(Mnet),
        "g4" => return Guess::certain(Antlr),
        "y" | "yy" | "ypp" | "yxx" | "yacc" => return Guess::certain(Yacc),
        "abnf" => return Guess::certain(Abnf),
        _ => {}
    }
    let skeleton = skeleton(input.text);
    let lines: Vec<&str> = skeleton.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let opening: Vec<&str> =
        skeleton.split(|c: char| c.is_whitespace() || c == '{').filter(|w| !w.is_empty()).take(4).collect();
    match opening[..] {
        ["mnet", "machine" | "}", ..] => return Guess::only(Mnet),
        ["grammar", name, ..] | ["lexer" | "parser", "grammar", name, ..]
            if name.starts_with(char::is_alphabetic) =>
        {
            return Guess::only(Antlr);
        }
        _ if input.text.lines().any(|line| line.trim_end() == "%%") || skeleton.contains(" %% ") => {
            return Guess::only(Yacc);
        }
        _ => {}
    }
    let directives = ["%token", "%skip", "%noskip", "%start", "%left", "%right", "%nonassoc", "%precedence"];
    if lines.iter().any(|line| directives.iter().any(|directive| line.starts_with(directive))) {
        return Guess::only(Native);
    }

    let heads: Vec<(&str, &str)> =
        lines.iter().enumerate().filter_map(|(index, _)| head(&lines, index)).collect();
    let mut votes: BTreeMap<&str, usize> = BTreeMap::new();
    heads.iter().for_each(|&(_, arrow)| *votes.entry(arrow).or_default() += 1);
    let arrow =
        votes.iter().max_by_key(|&(arrow, votes)| (votes, arrow.len())).map_or("->", |(arrow, _)| arrow);
    let bracketed = heads.iter().filter(|(name, own)| *own == arrow && name.starts_with(['<', '⟨'])).count();
    let ended_by = |mark: char| {
        let ends =
            lines.iter().filter(|line| line.ends_with(mark) && line.len() > 1 || **line == mark.to_string());
        ends.count() * 2 > votes.get(arrow).copied().unwrap_or(0)
    };
    let has_commas = skeleton.contains(',');
    if bracketed * 2 > votes.get(arrow).copied().unwrap_or(0) {
        return if arrow == "=" && has_commas && ended_by(';') {
            Guess::first(Iso, &[Bnf])
        } else {
            Guess::only(Bnf)
        };
    }
    let mut guess = match arrow {
        "::=" | "⩴" | "∷=" => colons_equals(input, &skeleton, &heads, ended_by(';') || ended_by('.')),
        "=" | "=/" if has_abnf_marks(&skeleton) && !ended_by(';') && !ended_by('.') => Guess::only(Abnf),
        "=" | ":=" if ended_by('.') => Guess::first(Wirth, &[Iso, Native]),
        "=" | ":="
            if ended_by(';')
                && (has_commas || !skeleton.contains('#') && is_iso_like(input.text, &skeleton, &heads)) =>
        {
            Guess::first(Iso, &[Native])
        }
        "=" | ":=" => Guess::first(Native, &[Iso, Abnf]),
        ":" if ended_by(';') => Guess::first(Native, &[Antlr]),
        ":" if !skeleton.contains(['ε', 'ϵ', ';'])
            && (!skeleton.contains('{') || has_peg_marks(&skeleton)) =>
        {
            Guess::first(Pgen, &[Native])
        }
        _ if input.text.trim_start().starts_with("(*") && heads.is_empty() => Guess::only(Iso),
        _ => Guess::only(Native),
    };
    if !ended_by(';') || heads.len() == 1 && !input.text.trim_end().ends_with(';') {
        weigh_plain(input, &skeleton, &mut guess);
    }
    guess.is_bare = !has_quotes(&skeleton) && !ended_by(';');
    if let Some(doubt) =
        idle_parentheses(input, &skeleton).filter(|_| !matches!(guess.likeliest, Plain | Abnf))
    {
        guess.doubts.push((guess.likeliest, doubt));
    }
    guess
}

/// The name and the arrow, if a rule begins on this line.
fn head<'a>(lines: &[&'a str], index: usize) -> Option<(&'a str, &'static str)> {
    let mut line = lines[index];
    if line.starts_with('[') {
        line = line.split_once(']')?.1.trim_start();
    }
    let in_name = |c: char| c.is_alphanumeric() || c.is_whitespace() || "_-.'′’".contains(c);
    let length = match line.starts_with(['<', '⟨']) {
        true => line.char_indices().find(|(_, c)| matches!(c, '>' | '⟩')).map(|(at, c)| at + c.len_utf8())?,
        false => line
            .char_indices()
            .find(|&(at, c)| !in_name(c) || line[at..].starts_with("->"))
            .map_or(line.len(), |f| f.0),
    };
    let (name, rest) = (line[..length].trim_end(), line[length..].trim_start());
    let rest = if rest.is_empty() { lines.get(index + 1)? } else { rest };
    let arrow = ARROWS.into_iter().find(|arrow| rest.starts_with(arrow))?;
    let is_name = name.starts_with(|c: char| c.is_alphanumeric() || "_<⟨".contains(c));
    (is_name && (arrow != ":" || !name.contains(' ') || name.starts_with('<'))).then_some((name, arrow))
}

/// The name of the last rule that begins in `text`.
pub(super) fn last_rule(text: &str) -> Option<&str> {
    let lines: Vec<&str> = text
        .lines()
        .flat_map(|line| line.split(';'))
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .collect();
    (0..lines.len()).rev().find_map(|index| head(&lines, index)).map(|head| head.0)
}

fn has_abnf_marks(skeleton: &str) -> bool {
    let before_operand = |(at, _): (usize, &str)| {
        let prefix = skeleton[..at]
            .chars()
            .next_back()
            .is_some_and(|c| c.is_whitespace() || c.is_ascii_digit() || "([".contains(c));
        prefix && skeleton[at + 1..].starts_with(|c: char| c.is_alphanumeric() || "(['".contains(c))
    };
    let comment = |line: &str| {
        line.split_once(';').is_some_and(|(_, rest)| !rest.trim().is_empty() && !rest.contains('='))
    };
    ["%x", "%d", "%b", "%s'", "%i'", "=/"].iter().any(|mark| skeleton.contains(mark))
        || skeleton.contains(" / ") && !skeleton.contains('|')
        || skeleton.match_indices('*').any(before_operand)
        || skeleton.lines().any(comment) && !skeleton.contains(['|', '{'])
}

fn has_peg_marks(skeleton: &str) -> bool {
    skeleton.contains("(memo)") || skeleton.contains("]:") || skeleton.contains("@trailer")
}

/// Whether a file of equations without commas is better read as ISO than as native.
fn is_iso_like(text: &str, skeleton: &str, heads: &[(&str, &str)]) -> bool {
    text.contains("(*")
        || heads.iter().any(|(name, _)| name.contains(' '))
        || !text.contains('\\') && !skeleton.contains(['%', '*', '+', '?', '′']) && !has_primes(skeleton)
}

fn has_primes(skeleton: &str) -> bool {
    skeleton.match_indices('\'').any(|(at, _)| skeleton[..at].ends_with(char::is_alphanumeric))
}

/// With `::=`, square brackets are a class to the W3C and an option to everyone else.
fn colons_equals(input: Input<'_>, skeleton: &str, heads: &[(&str, &str)], is_terminated: bool) -> Guess {
    let marked = ["#x", "[^", "@terminals", "@pass", "<?TOKENS?>"].iter().any(|mark| skeleton.contains(mark));
    let numbered = skeleton.lines().any(|line| line.trim_start().starts_with('[') && line.contains("::="));
    let brackets: Vec<(usize, &str)> = skeleton
        .match_indices('[')
        .filter_map(|(at, _)| {
            Some((at, &skeleton[at + 1..at + 1 + skeleton[at + 1..].find([']', '[', '\n'])?]))
        })
        .collect();
    let is_range = |inside: &str| {
        let pieces: Vec<&str> = inside.split('-').collect();
        let ascending = |pair: &[&str]| {
            pair[0].chars().next_back().zip(pair[1].chars().next()).is_some_and(|(a, b)| a < b)
        };
        pieces.len() > 1
            && !inside.contains([' ', '\''])
            && pieces[0].chars().count() <= 2
            && pieces.windows(2).any(ascending)
    };
    if marked || numbered || brackets.iter().any(|(_, inside)| is_range(inside)) {
        return Guess::only(W3c);
    }
    let names: rustc_hash::FxHashSet<&str> = heads.iter().map(|head| head.0).collect();
    let is_option = |inside: &str| inside.contains([' ', '\'']) || names.contains(inside);
    let is_ebnf = is_terminated
        || skeleton.contains(['{', 'ε', 'ϵ'])
        || brackets.iter().any(|(_, inside)| is_option(inside));
    let mut guess = if is_ebnf { Guess::first(Native, &[Iso]) } else { Guess::first(W3c, &[Native]) };
    if let Some(&(at, inside)) = brackets.iter().find(|(_, inside)| !is_option(inside)) {
        let (reading, other) = if is_ebnf { ("an option", W3c) } else { ("a class of characters", Native) };
        let doubt = Diagnostic::warning("class-or-option", format!("these brackets are read as {reading}"));
        let help = format!("`--notation {}` reads them the other way", other.name());
        guess.doubts.push((guess.likeliest, doubt.at(input.range(at, at + inside.len() + 1)).help(help)));
    }
    if !is_ebnf || skeleton.contains(" - ") {
        guess.fallbacks.push(W3c);
    }
    guess
}

/// The words of a skeleton that follow an arrow or a bar on their line, with their offsets.
fn right_parts(skeleton: &str) -> impl Iterator<Item = (usize, &str)> {
    skeleton.lines().flat_map(move |line| {
        let arrow = ARROWS
            .iter()
            .filter_map(|arrow| Some((line.find(arrow)?, arrow.len())))
            .min_by_key(|&(at, n)| (at, !n));
        let is_continuation = line.trim_start().starts_with(['|', '∣']);
        let body = arrow.filter(|_| !is_continuation).map_or(line, |(at, length)| &line[at + length..]);
        let words =
            body.split(|c: char| c.is_whitespace() || "|∣".contains(c)).filter(|word| !word.is_empty());
        words.map(move |word| (word.as_ptr() as usize - skeleton.as_ptr() as usize, word))
    })
}

fn has_quotes(skeleton: &str) -> bool {
    right_parts(skeleton).any(|(_, word)| word.trim_start_matches(['(', '[', '{']).starts_with("''"))
}

/// Prefers plain BNF if nothing is quoted and the signs stand alone, as its terminals do.
fn weigh_plain(input: Input<'_>, skeleton: &str, guess: &mut Guess) {
    let is_word = |word: &str| {
        word.trim_end_matches(['\'', '′', '″', '’']).chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
    };
    let is_sign = |word: &str| !word.contains(char::is_alphanumeric) && !word.starts_with("''");
    let is_operator =
        |word: &str| word.len() > 1 && word.starts_with([')', ']', '}']) && word.ends_with(['*', '+', '?']);
    let is_plain = |(_, word): (usize, &str)| (is_word(word) || is_sign(word)) && !is_operator(word);
    if guess.likeliest == Abnf || has_quotes(skeleton) || !right_parts(skeleton).all(is_plain) {
        return;
    }
    let lines: Vec<&str> = skeleton.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let rule_a_line =
        (0..lines.len()).all(|index| lines[index].starts_with(['|', '∣']) || head(&lines, index).is_some());
    let last_on_line =
        |at: usize| skeleton[at + 1..].split('\n').next().is_none_or(|rest| rest.trim().is_empty());
    let several_a_line =
        lines.iter().any(|line| ARROWS[..10].iter().any(|arrow| line.matches(arrow).count() > 1));
    let signs = || right_parts(skeleton).filter(|&(_, word)| is_sign(word));
    let closes_a_rule = |&(at, word): &(usize, &str)| matches!(word, ";" | ".") && last_on_line(at);
    let telling = signs().find(|sign| !closes_a_rule(sign));
    let span = |(at, word): (usize, &str)| input.range(at, at + word.len());
    match (telling, signs().next()) {
        (Some(sign), _) if rule_a_line && !several_a_line => {
            let message = format!("read as plain BNF, in which signs such as `{}` are terminals", sign.1);
            let help = "if they are EBNF operators, use `--notation native`";
            let is_ebnf_too =
                right_parts(skeleton).any(|(_, word)| word.contains(['(', '[', '{', '*', '∗', '+', '?']));
            *guess = Guess::only(Plain);
            guess.doubts.extend(
                is_ebnf_too
                    .then(|| (Plain, Diagnostic::warning("plain-bnf", message).at(span(sign)).help(help))),
            );
        }
        (Some(sign), _) | (None, Some(sign)) if !several_a_line => {
            let doubt = Diagnostic::warning(
                "operator-or-terminal",
                format!("this `{}` is read as EBNF, not as a terminal", sign.1),
            );
            guess.doubts.push((guess.likeliest, doubt.at(span(sign)).help("if it is a terminal, quote it")));
        }
        _ => guess.fallbacks.push(Plain),
    }
}

/// Parentheses that group nothing in a file without quotes, as in `F -> (E) | id`.
fn idle_parentheses(input: Input<'_>, skeleton: &str) -> Option<Diagnostic> {
    let idle = |(open, _): (usize, &str)| {
        let close = open + 1 + skeleton[open + 1..].find(['(', ')', '|', '∣', '\n'])?;
        let after = skeleton[close..].strip_prefix(')')?.trim_start_matches(' ');
        (!after.starts_with(['*', '∗', '+', '?'])).then(|| input.range(open, close + 1))
    };
    let span = skeleton.match_indices('(').find_map(idle).filter(|_| !has_quotes(skeleton))?;
    let doubt = Diagnostic::warning(
        "operator-or-terminal",
        "these parentheses are read as a group, not as terminals",
    );
    Some(doubt.at(span).help("if they are terminals, quote them, or use `--notation plain` or `--letters`"))
}
