//! What Lark knows of a token when it sorts them: how long its matches can be, and how long its pattern is.
//!
//! Lark joins the parts of a token into one pattern for Python. Only the length of that pattern is needed here.

use std::cmp::Reverse;

use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::FxHashMap;

use crate::diagnostic::{Result, Span, limits};
use crate::notation::draft::{Kind, Node};
use crate::notation::pattern_syntax::{Extension, parse_pattern};

const UNBOUNDED: usize = usize::MAX;
/// The length of `(?:)`.
const GROUP: usize = 4;
/// The length of `(?i:)`, which Lark puts around a pattern for each flag.
const FLAG: usize = 5;
/// The length of `[a-z]`.
const RANGE: usize = 5;

#[derive(Clone, Default)]
pub(super) struct Measure {
    /// The fewest and the most characters that it matches.
    pub shortest: usize,
    pub longest: usize,
    /// The length of its pattern without the flags, or of its string.
    pub length: usize,
    /// The length that it has inside another pattern.
    embedded: usize,
    flags: usize,
    /// Its text as it is written, if it is one string.
    pub string: Option<String>,
}

impl Measure {
    pub fn of_string(text: &str, flags: usize) -> Self {
        let length = text.chars().count();
        let escaped = text.chars().filter(|&c| "()[]{}?*+-|^$\\.&~# \t\n\r\x0B\x0C".contains(c)).count();
        let embedded = length + escaped + flags * FLAG;
        Self { shortest: length, longest: length, length, embedded, flags, string: Some(text.to_owned()) }
    }

    /// `regex` is the translation of a pattern with `length` characters.
    pub fn of_pattern(regex: &str, length: usize, flags: usize) -> Self {
        let hir = parse_pattern(regex, Span::NOWHERE);
        Self::new(hir.map_or((0, UNBOUNDED), |hir| widths(&hir)), length, flags)
    }

    fn new((shortest, longest): (usize, usize), length: usize, flags: usize) -> Self {
        Self { shortest, longest, length, embedded: length.saturating_add(flags * FLAG), flags, string: None }
    }

    fn widths(&self) -> (usize, usize) {
        (self.shortest, self.longest)
    }
}

fn in_a_row(parts: impl Iterator<Item = (usize, usize)>) -> (usize, usize) {
    parts.fold((0, 0), |sum, part| (sum.0.saturating_add(part.0), sum.1.saturating_add(part.1)))
}

fn one_of(parts: impl Iterator<Item = (usize, usize)>) -> (usize, usize) {
    parts.reduce(|ends, part| (ends.0.min(part.0), ends.1.max(part.1))).unwrap_or_default()
}

fn repeated((shortest, longest): (usize, usize), min: u32, max: Option<u32>) -> (usize, usize) {
    (shortest.saturating_mul(min as usize), longest.saturating_mul(max.map_or(UNBOUNDED, |max| max as usize)))
}

/// The fewest and the most characters that a pattern matches.
fn widths(hir: &Hir) -> (usize, usize) {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => (0, 0),
        HirKind::Capture(group) if Extension::of(group).is_some() => (0, 0),
        HirKind::Capture(group) => widths(&group.sub),
        HirKind::Class(_) => (1, 1),
        HirKind::Literal(text) => {
            let length = String::from_utf8_lossy(&text.0).chars().count();
            (length, length)
        }
        HirKind::Repetition(repetition) => repeated(widths(&repetition.sub), repetition.min, repetition.max),
        HirKind::Concat(parts) => in_a_row(parts.iter().map(widths)),
        HirKind::Alternation(parts) => one_of(parts.iter().map(widths)),
    }
}

pub(super) struct Measurer {
    /// The body of each named token, and the length of its pattern if that is not to be worked out.
    pub tokens: FxHashMap<String, (Node, Option<usize>)>,
    /// Each pattern that was written, by its translation.
    pub patterns: FxHashMap<String, Measure>,
    pub known: FxHashMap<String, Measure>,
}

impl Measurer {
    pub fn token(&mut self, name: &str, depth: usize) -> Result<Measure> {
        // Taking the body out also stops a token that uses itself.
        if let Some((body, length)) = self.tokens.remove(name) {
            let measure = self.node(&body, depth + 1)?;
            let measure =
                length.map(|length| Measure::new(measure.widths(), length, measure.flags)).unwrap_or(measure);
            self.known.insert(name.to_owned(), measure);
        }
        Ok(self.known.get(name).cloned().unwrap_or(Measure::new((0, UNBOUNDED), 0, 0)))
    }

    pub fn node(&mut self, node: &Node, depth: usize) -> Result<Measure> {
        limits::NESTING.check(depth / 4).map_err(|error| error.at(node.span))?;
        let parts = node.children().iter().map(|part| self.node(part, depth + 1));
        let parts: Vec<Measure> = parts.collect::<Result<_>>()?;
        let joined = |signs: usize| parts.iter().fold(signs, |sum, part| sum.saturating_add(part.embedded));
        let widths = parts.iter().map(|part| part.widths());
        Ok(match (&node.kind, &parts[..]) {
            (Kind::Name(name), _) => self.token(name, depth)?,
            (Kind::Literal(text), _) => Measure::of_string(text, 0),
            (Kind::Regex(regex), _) => self.patterns.get(regex).cloned().unwrap_or_default(),
            (Kind::Class(_), _) => Measure::new((1, 1), RANGE, 0),
            (&Kind::Repeat { min, max, .. }, [inner]) => {
                let operator = match (min, max) {
                    (_, None) | (0, Some(1)) => "*".to_owned(),
                    (_, Some(max)) if min == max => format!("{{{min}}}"),
                    (_, Some(max)) => format!("{{{min},{max}}}"),
                };
                Measure::new(repeated(inner.widths(), min, max), joined(GROUP + operator.len()), inner.flags)
            }
            (_, [only]) => only.clone(),
            (Kind::Choice(_), [_, others @ ..]) => {
                Measure::new(one_of(widths), joined(GROUP + others.len()), 0)
            }
            _ => Measure::new(in_a_row(widths), joined(0), 0),
        })
    }

    /// Python takes the first alternative that matches, so Lark puts those with the longest matches first.
    pub fn sort_alternatives(&mut self, node: &mut Node) -> Result<()> {
        node.children_mut().iter_mut().try_for_each(|child| self.sort_alternatives(child))?;
        let Kind::Choice(parts) = &mut node.kind else { return Ok(()) };
        let mut measured = Vec::new();
        for part in std::mem::take(parts) {
            measured.push((self.node(&part, 0)?, part));
        }
        measured.sort_by_key(|(measure, _)| Reverse((measure.longest, measure.shortest, measure.length)));
        parts.extend(measured.into_iter().map(|(_, part)| part));
        Ok(())
    }
}
