//! A line that stands as the rules do, but that was read as prose or as more of the rule above.
//!
//! This looks at the file itself, after it has been read. So it also sees what a document's reader has skipped.
//!
//! # Worked example
//!
//! ```text
//! (1) S → a B
//! (2) B   b
//! ```
//!
//! Line 2 has a number before its first word, as line 1 has. `B` is used, and has no rule. With an arrow put in,
//! the file is read with a rule for `B`.

use rustc_hash::FxHashSet;

use super::MOST_TRIES;
use super::missing_arrow::{SPLIT_ARROWS, is_in_name, other_arrow};
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::{Grammar, TerminalKind};
use crate::notation::kind::Notation;
use crate::notation::names::NameStyle;
use crate::notation::reading::Reading;
use crate::notation::text::excerpt::line_ranges;
use crate::notation::text::skeleton::skeleton;
use crate::notation::textbook::ARROWS;

/// More than this before a name is no label and no markup.
const LONGEST_MARGIN: usize = 80;

/// How the rules of a file begin.
struct Layout<'a> {
    /// What stands before a name in its line, without digits.
    margin: String,
    /// What stands between the name and the arrow, without spaces at its end.
    lead: &'a str,
    arrow: &'a str,
}

/// A line that begins as the rules do, with a name that has no rule.
struct Suspect<'a> {
    name: &'a str,
    span: Span,
    /// Where its arrow would be, and what is there and after it in the line.
    arrow_at: usize,
    rest: &'a str,
}

fn as_read(reading: &Reading) -> &Grammar {
    reading.untrimmed.as_deref().unwrap_or(&reading.grammar)
}

/// The terminals that could be names with no rule.
fn words_of(grammar: &Grammar) -> FxHashSet<&str> {
    let literals = grammar.terminals.iter().filter(|terminal| terminal.kind == TerminalKind::Literal);
    literals.map(|terminal| terminal.name.as_str()).collect()
}

/// An assumption at such a line of `text`. `read` reads another text as `reading` was read.
pub(in crate::notation) fn find(
    text: &str,
    reading: &Reading,
    mut read: impl FnMut(&str) -> Option<Reading>,
) -> Option<Diagnostic> {
    if reading.warnings.iter().any(|warning| warning.code == "missing-arrow") {
        return None;
    }
    let grammar = as_read(reading);
    let mut heads: Vec<Span> = grammar.rules.iter().map(|rule| rule.span).collect();
    heads.retain(|name| reading.notation.has_only_rules() && (name.end as usize) < text.len());
    if let Some(name) = odd_arrow(text, &heads).filter(|_| reading.notation == Notation::Plain) {
        return Some(other_arrow(name).help("if its first symbol was taken for the arrow, add the arrow"));
    }
    let layout = Layout::around(text, *heads.iter().max()?)?;
    let rules: FxHashSet<&str> = grammar.rules.iter().map(|rule| rule.name.as_str()).collect();
    let written = grammar.rules.iter().filter(|rule| (rule.span.start as usize) < text.len());
    let style = NameStyle::shared_by(written.map(|rule| rule.name.as_str()))?;
    let used = words_of(grammar);

    let lines = line_ranges(text).filter_map(|line| layout.suspect(&text[line.clone()], line.start));
    let undefined = lines.filter(|line| !rules.contains(line.name) && NameStyle::of(line.name) == style);
    // A rule that no other calls is known by the rules that it calls.
    let likely = undefined.filter(|line| used.contains(line.name) || calls_rules(line, &layout, &rules));
    for line in likely.take(MOST_TRIES) {
        if line.rest.starts_with(layout.arrow) {
            // The reader of an RFC skips whatever is not well-formed.
            let is_prose = line.rest[layout.arrow.len()..].trim_start().starts_with('<');
            if reading.notation == Notation::Abnf && !(is_prose && line.rest.trim_end().ends_with('>')) {
                let message = "this looks like a rule but cannot be read, so it is left out";
                return Some(Diagnostic::assumption("skipped-block", message).at(line.span));
            }
            continue;
        }
        if read(&layout.repair(text, &line))
            .is_some_and(|again| defines(&again, line.name, undefined_names(reading)))
        {
            return Some(layout.doubt(&line));
        }
    }
    None
}

/// The same for a text that cannot be read at all. The line is found only if its arrow mends the text.
pub(in crate::notation) fn find_in_unread(
    text: &str,
    mut read: impl FnMut(&str) -> Option<Reading>,
) -> Option<Diagnostic> {
    let heads: Vec<Span> =
        line_ranges(text).filter_map(|line| name_before_arrow(&text[line.clone()], line.start)).collect();
    let layout = Layout::around(text, *heads.last()?)?;
    let rules: FxHashSet<&str> =
        heads.iter().map(|name| text[name.range()].trim_matches(['<', '>'])).collect();
    let style = NameStyle::of(text[heads.last()?.range()].trim_matches(['<', '>']));
    let lines = line_ranges(text).filter_map(|line| layout.suspect(&text[line.clone()], line.start));
    let undefined = lines.filter(|line| !rules.contains(line.name) && NameStyle::of(line.name) == style);
    let line = undefined.take(MOST_TRIES).find(|line| {
        let again = read(&layout.repair(text, line));
        again.is_some_and(|again| again.notation.has_only_rules() && defines(&again, line.name, 0))
    })?;
    Some(layout.doubt(&line))
}

/// The first arrow in a text, and its place.
fn first_arrow(text: &str) -> Option<(usize, &'static str)> {
    let arrows = ARROWS.into_iter().chain([r"\to", r"\rightarrow", ":=", "=", ":"]);
    arrows.filter_map(|arrow| Some((text.find(arrow)?, arrow))).min_by_key(|&(at, _)| at)
}

/// The name of the rule in a line that begins at `start`, if only a label comes before it.
fn name_before_arrow(line: &str, start: usize) -> Option<Span> {
    let (at, arrow) = first_arrow(line)?;
    let before = line[..at].trim_end_matches([' ', '\t', '&']);
    let (label, name) = before.rsplit_once(' ').unwrap_or(("", before));
    let is_name = name.trim_start_matches('<').starts_with(char::is_alphabetic);
    let is_head =
        is_name && !label.contains(char::is_alphabetic) && !line[at + arrow.len()..].starts_with(':');
    is_head.then(|| Span::new(start + before.len() - name.len(), start + before.len()))
}

/// The one rule whose arrow is `=` or `:`, if all the others have a real arrow.
fn odd_arrow(text: &str, heads: &[Span]) -> Option<Span> {
    let is_odd = |name: &&Span| {
        let after = text.get(name.end as usize..).unwrap_or("").trim_start_matches([' ', '&']);
        after.starts_with(['=', ':']) && !ARROWS.iter().any(|arrow| after.starts_with(arrow))
    };
    let odd: Vec<&Span> = heads.iter().filter(is_odd).collect();
    (odd.len() == 1 && heads.len() > 1).then(|| *odd[0])
}

fn undefined_names(reading: &Reading) -> usize {
    reading.warnings.iter().filter(|doubt| doubt.code == "undefined-name").count()
}

/// Whether the repaired file has a rule `name`, and no new doubt that prose would bring.
fn defines(again: &Reading, name: &str, undefined_before: usize) -> bool {
    as_read(again).rule_named(name).is_some() && undefined_names(again) <= undefined_before
}

/// Whether the line has some names outside its quotes, and all have rules. If a quote is left open, one such
/// name is enough.
fn calls_rules(line: &Suspect<'_>, layout: &Layout<'_>, rules: &FxHashSet<&str>) -> bool {
    let has_open_quote = line.rest.matches('"').count() % 2 == 1;
    let outline = if has_open_quote { line.rest.to_owned() } else { skeleton(line.rest) };
    // In a table, what stands in angle brackets is markup.
    let has_markup = layout.lead.contains('<');
    let shown =
        outline.split('<').map(|part| part.split_once('>').filter(|_| has_markup).map_or(part, |tag| tag.1));
    let words = shown.flat_map(|part| part.split(|c: char| !c.is_alphanumeric() && !"_-%&".contains(c)));
    let names: Vec<&str> =
        words.filter(|word| word.starts_with(char::is_alphabetic) && *word != line.name).collect();
    let known = names.iter().filter(|name| rules.contains(*name)).count();
    known > 0 && (known == names.len() || has_open_quote)
}

fn without_digits(margin: &str) -> String {
    margin.replace(|c: char| c.is_ascii_digit(), "")
}

impl<'a> Layout<'a> {
    /// That of the rule whose name is at `span`.
    fn around(text: &'a str, span: Span) -> Option<Self> {
        let margin = text.get(..span.start as usize)?.rsplit('\n').next()?;
        let after = text.get(span.end as usize..)?.lines().next()?;
        let (at, arrow) = first_arrow(after)?;
        // A table's own tag comes before its first row.
        let margin = margin.rfind("<tr").map_or(margin, |row| &margin[row..]);
        (margin.len() <= LONGEST_MARGIN).then(|| Self {
            margin: without_digits(margin),
            lead: after[..at].trim_end(),
            arrow,
        })
    }

    /// The text with an arrow in a line.
    fn repair(&self, text: &str, line: &Suspect<'_>) -> String {
        let split = SPLIT_ARROWS.into_iter().find(|split| line.rest.starts_with(split)).unwrap_or("");
        [&text[..line.arrow_at], " ", self.arrow, " ", &text[line.arrow_at + split.len()..]].concat()
    }

    fn doubt(&self, line: &Suspect<'_>) -> Diagnostic {
        let doubt = Diagnostic::assumption(
            "missing-arrow",
            "this line has no arrow, so it is not read as a new rule",
        );
        doubt.at(line.span).help(format!("if it is a rule, write `{} {} …`", line.name, self.arrow))
    }

    /// `start` is the place of the line in the file.
    fn suspect<'t>(&self, line: &'t str, start: usize) -> Option<Suspect<'t>> {
        let mut rest = line.find("<tr").map_or(line, |row| &line[row..]);
        for wanted in self.margin.chars() {
            rest = rest.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(wanted)?;
        }
        let length = match rest.strip_prefix('<') {
            Some(inside) => inside.find('>')? + 2,
            None => rest.find(|c: char| !is_in_name(c) && c != '-').unwrap_or(rest.len()),
        };
        let name = Some(rest[..length].trim_matches(['<', '>']))
            .filter(|name| name.starts_with(char::is_alphabetic))?;
        let name_start = start + line.len() - rest.len();
        let rest = rest[length..].strip_prefix(self.lead)?.trim_start();
        let span = Span::new(name_start, name_start + length);
        Some(Suspect { name, span, arrow_at: start + line.len() - rest.len(), rest })
    }
}
