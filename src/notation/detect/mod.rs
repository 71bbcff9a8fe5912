//! Which notation a file is in, from its extension and from the marks that each notation leaves.

pub(super) mod tools;
pub(crate) mod unsupported;

use std::collections::BTreeMap;

use super::kind::Notation;
use super::kind::Notation::{Abnf, Antlr, Bnf, Iso, Lark, Menhir, Mnet, Native, Pgen, W3c, Wirth, Yacc};
use super::text::input::Input;
use super::text::skeleton::skeleton;
use super::textbook::{self, BARS};
use crate::diagnostic::{Control, Diagnostic, Phrase};

pub(super) struct Guess {
    pub likeliest: Notation,
    /// Notations that the marks fit just as well.
    pub equals: Vec<Notation>,
    /// Notations that the marks fit less well.
    pub fallbacks: Vec<Notation>,
    /// A keyword or a directive shows the notation.
    pub is_declared: bool,
    /// Its rules end in `;` or `.`.
    pub is_closed: bool,
    /// It has no quotes and no classes.
    pub is_bare: bool,
    /// What to tell the user if a notation is chosen where another would give another grammar.
    pub doubts: Vec<(Notation, Diagnostic)>,
}

impl Guess {
    fn only(notation: Notation) -> Self {
        Self::first(notation, &[])
    }

    fn declared(notation: Notation, fallbacks: &[Notation]) -> Self {
        Self { is_declared: true, ..Self::first(notation, fallbacks) }
    }

    fn first(likeliest: Notation, fallbacks: &[Notation]) -> Self {
        let (equals, fallbacks, doubts) = (Vec::new(), fallbacks.to_vec(), Vec::new());
        Self { likeliest, equals, fallbacks, is_declared: false, is_closed: false, is_bare: false, doubts }
    }
}

/// The arrows, with the signs that are arrows only in some notations.
fn arrows() -> impl Iterator<Item = &'static str> {
    textbook::ARROWS.into_iter().chain(["=/", ":=", "=", ":"])
}

fn filled_lines(text: &str) -> Vec<&str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty()).collect()
}

/// The notation that a keyword or a directive shows.
fn declared(text: &str, skeleton: &str, lines: &[&str]) -> Option<Guess> {
    let words = skeleton.split(|c: char| c.is_whitespace() || c == '{').filter(|word| !word.is_empty());
    let has_line = |marks: &[&str]| lines.iter().any(|line| marks.iter().any(|mark| line.starts_with(mark)));
    let has_sections = text.lines().any(|line| line.trim_end() == "%%") || skeleton.contains(" %% ");
    let is_lark_head = |line: &&str| {
        let name = line.strip_prefix(['?', '!']).and_then(|rest| rest.split_once(':'));
        name.is_some_and(|(name, _)| {
            name.trim_end().chars().all(|c| c.is_alphanumeric() || "_.?".contains(c))
        })
    };
    let directives = ["%token", "%skip", "%noskip", "%start", "%left", "%right", "%nonassoc", "%precedence"];
    let lexer_directives = ["%lexer", "%caseless", "%indent", "%mode", "%more", "%fragment", "%external"];
    Some(match words.take(4).collect::<Vec<&str>>()[..] {
        ["mnet", "machine" | "}", ..] => Guess::declared(Mnet, &[]),
        ["machine", _, "state", number] if number.starts_with(|c: char| c.is_ascii_digit()) => {
            Guess::declared(Mnet, &[])
        }
        ["grammar", name, ..] | ["lexer" | "parser", "grammar", name, ..]
            if name.starts_with(char::is_alphabetic) =>
        {
            Guess::declared(Antlr, &[])
        }
        _ if has_line(&["<?TOKENS?>"]) => Guess::declared(W3c, &[]),
        _ if has_sections && has_ocaml_marks(text) => Guess::declared(Menhir, &[Yacc]),
        // Without `$$` or a statement, nothing shows which language the actions are in.
        _ if has_sections && text.contains('{') && !text.contains("$$") && !text.contains("; }") => {
            Guess { equals: vec![Menhir], ..Guess::declared(Yacc, &[]) }
        }
        _ if has_sections => Guess::declared(Yacc, &[]),
        _ if has_line(&["%import ", "%ignore ", "%declare "]) || lines.iter().any(is_lark_head) => {
            Guess::declared(Lark, &[])
        }
        _ if has_line(&directives) || has_line(&lexer_directives) || has_line(&["%inline "]) => {
            Guess::declared(Native, &[])
        }
        _ => return None,
    })
}

pub(super) fn has_ocaml_marks(text: &str) -> bool {
    let marks = ["%start <", "%start<", "%inline ", "%parameter", "open ", "(* ", "let "];
    !text.contains("$$")
        && text.lines().map(str::trim_start).any(|line| marks.iter().any(|mark| line.starts_with(mark)))
}

pub(super) fn guess(input: Input<'_>) -> Guess {
    let skeleton = skeleton(input.text);
    let lines = filled_lines(&skeleton);
    if let Some(guess) = declared(input.text, &skeleton, &lines) {
        return guess;
    }

    let heads: Vec<(&str, &str)> =
        lines.iter().enumerate().filter_map(|(index, _)| head(&lines, index)).collect();
    let mut votes: BTreeMap<&str, usize> = BTreeMap::new();
    heads.iter().for_each(|&(_, arrow)| *votes.entry(arrow).or_default() += 1);
    let arrow =
        votes.iter().max_by_key(|&(arrow, votes)| (votes, arrow.len())).map_or("->", |(arrow, _)| arrow);
    let bracketed = heads
        .iter()
        .filter(|(name, head_arrow)| *head_arrow == arrow && name.starts_with(['<', '⟨']))
        .count();
    let ended_by = |mark: char| {
        let ends =
            lines.iter().filter(|line| line.ends_with(mark) && line.len() > 1 || **line == mark.to_string());
        ends.count() * 2 > votes.get(arrow).copied().unwrap_or(0)
    };
    let has_commas = skeleton.contains(',');
    let is_closed = [';', '.'].into_iter().any(|mark| ended_by(mark) && skeleton.trim_end().ends_with(mark));
    if bracketed * 2 > votes.get(arrow).copied().unwrap_or(0) {
        let guess = match arrow {
            "=" if has_commas && ended_by(';') => Guess::first(Iso, &[Bnf]),
            "->" | "→" if is_closed && has_quotes(&skeleton) => Guess::first(Native, &[Bnf]),
            _ => Guess::first(Bnf, &[]),
        };
        return Guess { is_closed, ..guess };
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
            Guess::first(Pgen, &[Native, Lark])
        }
        ":" => Guess::first(Native, &[Lark]),
        _ if input.text.trim_start().starts_with("(*") && heads.is_empty() => Guess::only(Iso),
        _ => Guess::only(Native),
    };
    let has_classes = guess.likeliest == W3c && guess.fallbacks.is_empty();
    guess.is_bare = !has_quotes(&skeleton) && !has_classes;
    // Without quotes, a `;` that some rule lacks may be a terminal.
    let is_unclosed = |index: usize| head(&lines, index).is_some() && !lines[index - 1].ends_with([';', '.']);
    guess.is_closed = is_closed && !(guess.is_bare && (1..lines.len()).any(is_unclosed));
    guess
}

/// The names of the rules that begin a line of a skeleton.
pub(super) fn rule_names(skeleton: &str) -> Vec<&str> {
    let lines = filled_lines(skeleton);
    (0..lines.len()).filter_map(|index| head(&lines, index)).map(|(name, _)| name).collect()
}

/// The arrow of the rule that a text begins with, if it does.
pub(super) fn opening_arrow(text: &str) -> Option<&'static str> {
    let skeleton = skeleton(text);
    let lines = filled_lines(&skeleton);
    lines.first().and_then(|_| head(&lines, 0)).map(|(_, arrow)| arrow)
}

/// If the lines of a rule could each be an alternative: whether all stand below their rule's name.
pub(super) fn alternatives_by_line(text: &str) -> Option<bool> {
    let skeleton = skeleton(text);
    let lines = filled_lines(&skeleton);
    let is_head: Vec<bool> = (0..lines.len()).map(|index| head(&lines, index).is_some()).collect();
    let stands_alone = |line: &str| line.ends_with("one of") || arrows().any(|arrow| line.ends_with(arrow));
    let are_below = lines.iter().zip(&is_head).all(|(line, &is_head)| !is_head || stands_alone(line));
    let has_one_of = lines.iter().any(|line| line.ends_with("one of"));
    let has_several =
        has_one_of || is_head.windows(2 + usize::from(are_below)).any(|run| !run[1..].contains(&true));
    let is_operator =
        |line: &&str| line.starts_with(BARS) || line.ends_with(BARS) || !are_below && line.contains(BARS);
    let bars = lines.iter().filter(|line| line.contains(BARS)).count();
    let has_bars = !has_one_of && (lines.iter().any(is_operator) || bars * 20 > lines.len());
    (has_several && !has_bars).then_some(are_below)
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
            .find(|&(at, c)| !in_name(c) || line[at..].starts_with("->") || line[at..].starts_with("-->"))
            .map_or(line.len(), |f| f.0),
    };
    let (name, rest) = (line[..length].trim_end(), line[length..].trim_start());
    let rest = if rest.is_empty() { lines.get(index + 1)? } else { rest };
    let arrow = arrows().find(|arrow| rest.starts_with(arrow))?;
    if rest.starts_with("://") {
        return None;
    }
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
    let is_core =
        |word: &str| ["ALPHA", "DIGIT", "HEXDIG", "CRLF", "DQUOTE", "VCHAR", "WSP", "SP"].contains(&word);
    let names: rustc_hash::FxHashSet<&str> = rule_names(skeleton).into_iter().collect();
    let is_counted = |word: &str| {
        let name = word.trim_start_matches(|c: char| c.is_ascii_digit());
        name.len() < word.len()
            && name.len() > 2
            && !names.contains(word)
            && (is_core(name) || names.contains(name))
    };
    let words = || skeleton.split(|c: char| !c.is_alphanumeric() && c != '-');
    let uses_core = words().any(|word| is_core(word) && !names.contains(word))
        && !skeleton.contains(['|', '{', '+', '?']);
    uses_core
        || words().any(is_counted)
        || ["%x", "%d", "%b", "%s'", "%i'", "=/"].iter().any(|mark| skeleton.contains(mark))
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
    let is_note = |inside: &str| {
        let word = inside.split_once(':').map_or("", |(word, _)| word.trim());
        word.eq_ignore_ascii_case("wfc") || word.eq_ignore_ascii_case("vc")
    };
    let marked = marked || skeleton.contains("[http") || skeleton.split('[').skip(1).any(is_note);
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
        let doubt =
            Diagnostic::assumption("class-or-option", format!("these brackets are read as {reading}"));
        let help = Phrase::from(Control::Notation(Some(other.name()))) + " reads them the other way";
        guess.doubts.push((guess.likeliest, doubt.at(input.range(at, at + inside.len() + 1)).help(help)));
    }
    if !is_ebnf || skeleton.contains(" - ") {
        guess.fallbacks.push(W3c);
    }
    guess
}

/// The words of a skeleton that follow an arrow or a bar on their line.
fn right_parts(skeleton: &str) -> impl Iterator<Item = &str> {
    skeleton.lines().flat_map(move |line| {
        let arrow = arrows()
            .filter_map(|arrow| Some((line.find(arrow)?, arrow.len())))
            .min_by_key(|&(at, n)| (at, !n));
        let is_continuation = line.trim_start().starts_with(['|', '∣']);
        let body = arrow.filter(|_| !is_continuation).map_or(line, |(at, length)| &line[at + length..]);
        body.split(|c: char| c.is_whitespace() || BARS.contains(&c)).filter(|word| !word.is_empty())
    })
}

pub(super) fn has_quotes(skeleton: &str) -> bool {
    let opens_a_string = |word: &str| {
        let after_sign = |at: usize| !word[..at].trim_end_matches('\'').ends_with(char::is_alphanumeric);
        word.find("'''").is_some_and(after_sign) || word.trim_start_matches(['(', '[', '{']).starts_with("''")
    };
    right_parts(skeleton).any(opens_a_string)
}
