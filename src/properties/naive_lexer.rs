//! A lexer that lists every way to match, with no automaton. It is the judge of the real one.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;

const LETTERS: [char; 4] = ['x', 'y', 'z', 'é'];

#[derive(Clone, Debug)]
pub enum Pattern {
    OneOf(Vec<char>),
    End,
    /// Of the one recursive fragment.
    Call,
    Ahead(Box<Pattern>, bool),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    /// Zero or more times, lazily or not.
    Star(Box<Pattern>, bool),
    Optional(Box<Pattern>, bool),
}

impl Pattern {
    /// One that begins by reading a character.
    pub fn random(rng: &mut Rng, depth: usize, calls: bool) -> Self {
        let letters = (0..rng.usize(1..4)).map(|_| LETTERS[rng.usize(..LETTERS.len())]).collect();
        let mut parts = vec![Self::OneOf(letters)];
        for _ in 0..rng.usize(0..=depth) {
            let (kind, is_lazy) = (rng.usize(..12), rng.usize(..3) == 0);
            let mut inner = |calls| Self::random(rng, depth - 1, calls);
            parts.push(match kind {
                0..3 => Self::Star(Box::new(inner(calls)), is_lazy),
                3 => Self::Optional(Box::new(inner(calls)), is_lazy),
                4 | 5 => Self::Choice(vec![inner(calls), inner(calls)]),
                6 => Self::Choice(vec![inner(calls), Self::End]),
                7 => Self::Ahead(Box::new(inner(false)), is_lazy),
                8 | 9 if calls => Self::Star(Box::new(Self::Choice(vec![Self::Call, inner(false)])), is_lazy),
                _ => inner(calls),
            });
        }
        Self::Sequence(parts)
    }

    pub fn regex(&self) -> String {
        let all = |parts: &[Self]| parts.iter().map(Self::regex).collect::<Vec<_>>();
        let lazy = |is_lazy: &bool| if *is_lazy { "?" } else { "" };
        match self {
            Self::OneOf(letters) => format!("[{}]", String::from_iter(letters)),
            Self::End => r"\z".to_owned(),
            Self::Call => "(?&PART)".to_owned(),
            Self::Ahead(inner, is_negated) => {
                format!("(?{}{})", if *is_negated { '!' } else { '=' }, inner.regex())
            }
            Self::Sequence(parts) => all(parts).concat(),
            Self::Choice(parts) => format!("(?:{})", all(parts).join("|")),
            Self::Star(inner, is_lazy) => format!("(?:{})*{}", inner.regex(), lazy(is_lazy)),
            Self::Optional(inner, is_lazy) => format!("(?:{})?{}", inner.regex(), lazy(is_lazy)),
        }
    }

    /// A text that it is likely to match.
    pub fn sample(&self, rng: &mut Rng, part: &Self, text: &mut String) {
        match self {
            Self::OneOf(letters) => text.push(letters[rng.usize(..letters.len())]),
            Self::Call if text.len() < 30 => part.sample(rng, part, text),
            Self::End | Self::Call | Self::Ahead(..) => {}
            Self::Sequence(parts) => parts.iter().for_each(|element| element.sample(rng, part, text)),
            Self::Choice(parts) => parts[rng.usize(..parts.len())].sample(rng, part, text),
            Self::Star(inner, _) => (0..rng.usize(..3)).for_each(|_| inner.sample(rng, part, text)),
            Self::Optional(inner, _) => (0..rng.usize(..2)).for_each(|_| inner.sample(rng, part, text)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Push(usize),
    Pop,
    Switch(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Gives {
    Token(String),
    Skip,
    More,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub pattern: Pattern,
    pub gives: Gives,
    pub mode: usize,
    pub change: Option<Change>,
}

pub struct NaiveLexer {
    pub rules: Vec<Rule>,
    pub part: Pattern,
}

/// One way to match: where it ends, and where it first passed a lazy loop. The end of the input is one
/// more character, which can be read any number of times.
type Way = (usize, Option<usize>);

struct ShortestPaths<'a> {
    text: &'a str,
    part: &'a Pattern,
    known: HashMap<(*const Pattern, usize), Vec<Way>>,
}

impl ShortestPaths<'_> {
    /// In order of preference.
    fn of(&mut self, pattern: &Pattern, at: usize) -> Vec<Way> {
        if let Some(known) = self.known.get(&(pattern, at)) {
            return known.clone();
        }
        let stay = vec![(at, None)];
        let mut ways = match pattern {
            Pattern::OneOf(letters) => {
                let next = self.text.get(at..).and_then(|rest| rest.chars().next());
                next.filter(|c| letters.contains(c)).map(|c| (at + c.len_utf8(), None)).into_iter().collect()
            }
            Pattern::End => {
                (at >= self.text.len()).then_some((self.text.len() + 1, None)).into_iter().collect()
            }
            Pattern::Call => self.of(self.part, at),
            Pattern::Ahead(inner, is_negated) if self.of(inner, at).is_empty() == *is_negated => stay,
            Pattern::Ahead(..) => Vec::new(),
            Pattern::Sequence(parts) => parts.iter().fold(stay, |ways, part| self.then(ways, part)),
            Pattern::Choice(parts) => parts.iter().flat_map(|part| self.of(part, at)).collect(),
            Pattern::Star(inner, is_lazy) | Pattern::Optional(inner, is_lazy) => {
                let once = self.of(inner, at);
                let more = if let Pattern::Star(..) = pattern { self.then(once, pattern) } else { once };
                match is_lazy {
                    true => stay.into_iter().chain(more).map(|(end, _)| (end, Some(at))).collect(),
                    false => more.into_iter().chain(stay).collect(),
                }
            }
        };
        let mut seen = BTreeSet::new();
        ways.retain(|&way| seen.insert(way));
        self.known.insert((pattern, at), ways.clone());
        ways
    }

    fn then(&mut self, ways: Vec<Way>, next: &Pattern) -> Vec<Way> {
        let mut longer = Vec::new();
        for (end, lazy_at) in ways {
            longer.extend(self.of(next, end).into_iter().map(|(end, later)| (end, lazy_at.or(later))));
        }
        longer
    }

    /// The longest way that no preferred one cuts off, by ending where it has passed a lazy loop.
    fn longest(&mut self, pattern: &Pattern, at: usize) -> Option<usize> {
        let mut ends = BTreeSet::new();
        for (end, lazy_at) in self.of(pattern, at) {
            if lazy_at.is_none_or(|lazy_at| ends.range(lazy_at..end).next().is_none()) {
                ends.insert(end);
            }
        }
        ends.last().copied()
    }
}

/// A token's name, or nothing if it is none, and where it begins and ends.
pub type Found = (Option<String>, usize, usize);

impl NaiveLexer {
    pub fn directives(&self) -> String {
        let mode = |mode: usize| ["DEFAULT_MODE", "ONE", "TWO"][mode];
        let mut text = format!("%noskip\n%mode ONE\n%mode TWO\n%fragment PART /{}/\n", self.part.regex());
        for rule in &self.rules {
            let head = match &rule.gives {
                Gives::Token(name) => format!("%token {name}"),
                Gives::Skip => "%skip".to_owned(),
                Gives::More => "%more".to_owned(),
            };
            let change = match rule.change {
                Some(Change::Push(to)) => format!("%push {}", mode(to)),
                Some(Change::Switch(to)) => format!("%switch {}", mode(to)),
                Some(Change::Pop) => "%pop".to_owned(),
                None => String::new(),
            };
            text += &format!("%mode {} {head} /{}/ {change}\n", mode(rule.mode), rule.pattern.regex());
        }
        text
    }

    /// The tokens up to the first that is none, or that is not among those `expected` after the ones before it.
    pub fn tokens(
        &self,
        text: &str,
        by_context: bool,
        expected: impl Fn(&[String]) -> BTreeSet<String>,
    ) -> Vec<Found> {
        let mut ways = ShortestPaths { text, part: &self.part, known: HashMap::new() };
        let (mut found, mut names, mut modes) = (Vec::new(), Vec::new(), vec![0]);
        let (mut start, mut at) = (0, 0);
        let mut wanted = expected(&names);
        while start < text.len() {
            let is_wanted =
                |rule: &Rule| !matches!(&rule.gives, Gives::Token(name) if !wanted.contains(name));
            let in_mode = self.rules.iter().rev().filter(|rule| Some(&rule.mode) == modes.last());
            let matches = in_mode.filter_map(|rule| Some((rule, ways.longest(&rule.pattern, at)?)));
            let best = matches.max_by_key(|&(rule, end)| (by_context && is_wanted(rule), end));
            let Some((rule, end)) = best else {
                found.push((None, start, at + text[at..].chars().next().map_or(0, char::len_utf8)));
                break;
            };
            at = end.min(text.len());
            let outer = if matches!(rule.change, Some(Change::Push(_)) | None) { None } else { modes.pop() };
            if let Some(Change::Push(mode) | Change::Switch(mode)) = rule.change {
                modes.push(mode);
            }
            if outer.is_some() && modes.is_empty() {
                found.push((None, start, at));
                break;
            }
            if let Gives::Token(name) = &rule.gives {
                found.push((Some(name.clone()), start, at));
                if !wanted.contains(name) {
                    break;
                }
                names.push(name.clone());
                wanted = expected(&names);
            }
            if rule.gives != Gives::More {
                start = at;
            }
        }
        found
    }
}
