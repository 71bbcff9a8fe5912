//! Finding a rule whose arrow is left out or mistyped.
//!
//! Such a line can be read as more of the rule above it. The whole text may then fit another notation better,
//! and every message would be about lines that are correct. So `elr` looks for such a line before
//! it chooses a reading.
//!
//! # Worked example
//!
//! ```text
//! E → E + T | T
//! T T * F | F
//! F → ( E ) | id
//! ```
//!
//! Line 2 has no arrow, and is not indented. It begins with `T`, which line 1 uses. `T` is a capital, as the
//! names of the rules are, and it is the only capital with no rule. So line 2 is the rule for `T`.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, Span};
use crate::notation::names::NameStyle;
use crate::notation::text::excerpt::{indent, line_ranges};
use crate::notation::text::skeleton::skeleton;
use crate::notation::textbook::{ARROWS, BARS, PRIMES};

/// Arrows with a space inside.
pub(super) const SPLIT_ARROWS: [&str; 7] = ["- >", "-- >", "– >", "— >", "= >", ": :=", ":: ="];

/// A line of the text that is not empty.
struct Line<'a> {
    text: &'a str,
    indent: usize,
    /// The name that the line begins with, its place, and what comes after it.
    name: &'a str,
    name_start: usize,
    rest: &'a str,
}

pub(super) fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || PRIMES.contains(&letter)
}

impl<'a> Line<'a> {
    fn new(line: &'a str, start: usize) -> Self {
        let text = line.trim();
        let (name, rest) = text.split_at(text.find(|letter| !is_in_name(letter)).unwrap_or(text.len()));
        Self { text, indent: indent(line), name, name_start: start + indent(line), rest: rest.trim_start() }
    }

    fn arrow(&self) -> Option<&'static str> {
        ARROWS.into_iter().find(|arrow| !self.name.is_empty() && self.rest.starts_with(arrow))
    }

    /// Whether the rule on this line has to go on in the next.
    fn is_unfinished(&self) -> bool {
        self.text.ends_with(BARS) || self.arrow() == Some(self.rest)
    }

    fn words_after_name(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.rest.split(|letter| !is_in_name(letter)).filter(|word| word.contains(char::is_alphabetic))
    }
}

/// An error if some line is surely such a rule, or an assumption if it may be one.
pub(in crate::notation) fn find(text: &str) -> Option<Diagnostic> {
    let outline = skeleton(text);
    let lines = line_ranges(&outline).map(|range| Line::new(&outline[range.clone()], range.start));
    let lines: Vec<Line<'_>> = lines.filter(|line| !line.text.is_empty()).collect();
    let rules: Vec<&Line<'_>> = lines.iter().filter(|line| line.arrow().is_some()).collect();
    let (arrow, margin) = (rules.first()?.arrow()?, rules.iter().map(|rule| rule.indent).min()?);
    let missing = only_missing_rule(&lines, &rules);
    let closes_rules = outline.trim_end().ends_with([';', '.']);

    for (index, line) in lines.iter().enumerate() {
        // A name may have hyphens, and its arrow may be on the next line.
        let opens_with_arrow =
            |next: &Line<'_>| ARROWS.iter().chain(&[":", "="]).any(|arrow| next.text.starts_with(arrow));
        let has_arrow = ARROWS.iter().any(|arrow| line.rest.contains(arrow))
            || lines.get(index + 1).is_some_and(opens_with_arrow);
        if line.indent > margin || has_arrow || !line.name.starts_with(char::is_alphabetic) {
            continue;
        }
        let name = Span::new(line.name_start, line.name_start + line.name.len());
        let help = format!("write `{} {arrow} …`", line.name);
        if let Some(split) = SPLIT_ARROWS.into_iter().find(|split| line.rest.starts_with(split)) {
            let start = line.name_start + line.text.len() - line.rest.len();
            return Some(split_arrow(start, split).help(help));
        }

        if missing != Some(line.name) {
            continue;
        }

        // `:` and `=` are arrows too, but the other rules do not use them.
        if line.rest.starts_with([':', '=']) && !line.rest.starts_with("::") {
            return Some(other_arrow(name).help(help));
        }

        // The line may continue the rule above: either that rule is unfinished, or the line is only a name.
        let lacks_its_end = |above: &Line<'_>| closes_rules && !above.text.ends_with([';', '.']);
        let follows_unfinished =
            lines[..index].last().is_some_and(|above| above.is_unfinished() || lacks_its_end(above));
        let may_continue = follows_unfinished || line.rest.trim_matches([';', '.']).is_empty();
        let slip = if NameStyle::of(line.name) == NameStyle::Capital && !may_continue {
            Diagnostic::error("syntax", format!("the rule for `{}` has no arrow", line.name))
        } else {
            Diagnostic::assumption("missing-arrow", "this line has no arrow, so it is not read as a new rule")
        };
        return Some(
            slip.at(name)
                .help(format!("if it is a rule, {help}"))
                .help("if it continues the rule above, indent it"),
        );
    }
    None
}

/// The error for an arrow with a space in it, after a name in angle brackets.
pub(in crate::notation) fn split_after_brackets(text: &str) -> Option<Diagnostic> {
    let outline = skeleton(text);
    line_ranges(&outline).find_map(|range| {
        let (_, rest) = outline[range.clone()].trim_start().strip_prefix('<')?.split_once('>')?;
        let rest = rest.trim_start();
        let split = SPLIT_ARROWS.into_iter().find(|split| rest.starts_with(split) && split.contains(':'))?;
        Some(split_arrow(range.end - rest.len(), split).help("write `::=`"))
    })
}

pub(super) fn other_arrow(name: Span) -> Diagnostic {
    Diagnostic::assumption("missing-arrow", "this rule has another arrow than the other rules").at(name)
}

fn split_arrow(start: usize, split: &str) -> Diagnostic {
    Diagnostic::error("syntax", "this arrow has a space in it").at(Span::new(start, start + split.len()))
}

/// The name that is used and looks like the name of a rule but has none, if there is just one such name.
fn only_missing_rule<'a>(lines: &[Line<'a>], rules: &[&Line<'a>]) -> Option<&'a str> {
    let style = NameStyle::shared_by(rules.iter().map(|rule| rule.name))?;
    let mut defined: FxHashSet<&str> = rules.iter().map(|rule| rule.name).collect();
    let directives = lines.iter().filter(|line| line.text.starts_with('%'));
    defined.extend(directives.flat_map(Line::words_after_name));
    let is_missing = |name: &&str| NameStyle::of(name) == style && !defined.contains(name);
    let words = || lines.iter().flat_map(Line::words_after_name);
    let mut missing: Vec<&str> = words().filter(is_missing).collect();
    if missing.is_empty() && style == NameStyle::Capital {
        // On a blackboard there are no spaces between the symbols, as in `aSb`.
        let letters = words().flat_map(|word| word.matches(char::is_uppercase));
        missing = letters.filter(is_missing).collect();
    }
    let first = *missing.first()?;
    missing.iter().all(|&name| name == first).then_some(first)
}

#[test]
fn the_worked_example() {
    let text = "E → E + T | T\nT T * F | F\nF → ( E ) | id\n";
    assert_eq!(find(text).unwrap().span().unwrap().start as usize, text.find("T T").unwrap());
    assert!(find(&text.replace("T T", " T T")).is_none());
}
