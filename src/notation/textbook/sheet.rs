//! The rules of an exercise sheet, a rule a line, without its titles, numbers, bullets and braces.

use std::ops::Range;
use std::rc::Rc;

use super::prose::{Vocabulary, words};
use super::{ARROWS, BARS, PRIMES};
use crate::diagnostic::{Diagnostic, Span, count};
use crate::notation::excerpt::{Excerpt, indent, line_ranges};
use crate::notation::skeleton::skeleton;

/// The longest name that is looked for before an arrow.
const LONGEST_NAME: usize = 200;

/// Where a rule's name and its arrow lie in a line.
struct Head {
    name: Range<usize>,
    arrow: Range<usize>,
}

struct Sheet<'a> {
    /// The text with its comments and strings blanked.
    outline: &'a str,
    result: Excerpt,
    /// The rules so far are inside the braces of a set.
    in_set: bool,
    has_labels: bool,
}

/// The rules alone. A text that is no such sheet comes back as it is.
pub(in crate::notation) fn rules_of_sheet(source: &Rc<Excerpt>) -> Rc<Excerpt> {
    let outline = &skeleton(&source.text);
    let lines: Vec<Range<usize>> = line_ranges(outline).collect();
    let Some((heads, vocabulary)) = find_heads(outline, &lines) else { return Rc::clone(source) };
    let rule_lines = || lines.iter().zip(&heads).filter(|(_, head)| head.is_some()).map(|(line, _)| line);
    let last_rule = rule_lines().next_back().cloned().unwrap_or_default();
    let ends_in = |line: &Range<usize>, mark: char| is_glued_end(&outline[line.clone()], mark);
    let is_a_list = rule_lines().all(|line| *line == last_rule || ends_in(line, ','));
    let has_full_stop = ends_in(&last_rule, '.')
        && outline[rule_lines().next().map_or(0, |l| l.start)..last_rule.end].matches('.').count() == 1;

    let mut sheet = Sheet { outline, result: Excerpt::from(source), in_set: false, has_labels: false };
    let mut skipped: Vec<Span> = Vec::new();
    // The indentation of the rule that the next line could continue.
    let mut open_rule: Option<usize> = None;
    let mut awaits_body = false;
    for (line, head) in lines.iter().zip(&heads) {
        let text = &outline[line.clone()];
        let trimmed = text.trim();
        let span = Span::new(
            line.start + indent(text).min(text.trim_end().len()),
            line.start + text.trim_end().len(),
        );
        let is_continuation = awaits_body || open_rule.is_some_and(|depth| indent(text) > depth);
        if let Some(head) = head {
            let closer =
                if *line == last_rule { has_full_stop.then_some('.') } else { is_a_list.then_some(',') };
            sheet.rules(line.clone(), head, closer);
            open_rule = Some(indent(text));
        } else if trimmed.is_empty() {
            open_rule = open_rule.filter(|_| !source.text[line.clone()].trim().is_empty());
            sheet.result.copy(line.clone());
        } else if let Some(arrow) = leading_arrow(trimmed).filter(|_| open_rule.is_some() && !awaits_body) {
            let start = span.start as usize;
            sheet.result.put("|", start..start + arrow.len());
            sheet.body(start + arrow.len()..line.end, None);
        } else if open_rule.is_none() && !sheet.in_set && opens_a_set(trimmed) {
            sheet.in_set = true;
        } else if !is_continuation && vocabulary.is_prose(text, open_rule.is_some()) {
            if open_rule.take().is_some() && !vocabulary.is_sure(text) {
                let doubt = Diagnostic::assumption("skipped-rule", "this line is skipped as prose").at(span);
                sheet.result.warn(doubt.help("if it continues the rule above, indent it"));
            } else if vocabulary.is_like_a_rule(text) {
                let doubt = Diagnostic::assumption("skipped-rule", "this line is skipped as prose").at(span);
                sheet.result.warn(doubt.help("if it is a rule, its arrow is `->`"));
            }
            sheet.result.start = vocabulary.start_in(text).map(str::to_owned).or(sheet.result.start.take());
            skipped.push(span);
        } else {
            sheet.body(line.clone(), None);
        }
        if !trimmed.is_empty() {
            awaits_body = trimmed.ends_with(BARS) && trimmed.len() > 1 && head.is_none()
                || head.as_ref().is_some_and(|head| outline[head.arrow.end..line.end].trim().is_empty());
        }
        sheet.result.copy(line.end..outline.len().min(line.end + 1));
    }
    if let Some(&first) = skipped.first() {
        let message = format!("skipped {} of prose", count(skipped.len(), "line"));
        let is_mostly_prose = skipped.len() > 3 * rule_lines().count() + 3;
        let has_arrows = heads.iter().flatten().any(|head| ARROWS.contains(&&outline[head.arrow.clone()]));
        if is_mostly_prose && !has_arrows {
            return Rc::clone(source);
        }
        let kind = if is_mostly_prose { Diagnostic::assumption } else { Diagnostic::warning };
        sheet.result.warn(kind("skipped-prose", message).label(first, "the first"));
    }
    sheet.result.finish()
}

/// The head that each line begins with, if any, and the words of those lines.
fn find_heads<'a>(outline: &'a str, lines: &[Range<usize>]) -> Option<(Vec<Option<Head>>, Vocabulary<'a>)> {
    for arrows in [&ARROWS[..], &[":="], &["="], &[":"]] {
        let is_sure = arrows.len() > 1;
        let first_head = |line: &Range<usize>| {
            let head = next_head(outline, line.clone(), arrows)?;
            let before = outline[line.start..head.name.start].trim();
            (is_number(before) || is_sure && is_label(before)).then_some(head)
        };
        let heads: Vec<Option<Head>> = lines.iter().map(first_head).collect();
        let found = || lines.iter().zip(&heads).filter_map(|(line, head)| Some((line, head.as_ref()?)));
        let symbols = found().flat_map(|(line, head)| words(&outline[head.arrow.end..line.end])).collect();
        let names = found().map(|(_, head)| &outline[head.name.clone()]).collect();
        let vocabulary = Vocabulary { heads: names, symbols };
        // In `type : name -> type` the label is the rule, and the arrow a terminal.
        let is_a_rule = |label: &str| {
            let name = label.split([':', '=']).next().unwrap_or("").trim();
            !is_number(label.trim())
                && !label.contains('{')
                && name.len() > 1
                && vocabulary.symbols.contains(name)
        };
        let labels_are_rules = found().any(|(line, head)| is_a_rule(&outline[line.start..head.name.start]));
        if found().next().is_some() && !labels_are_rules {
            return Some((heads, vocabulary));
        }
    }
    None
}

/// The first arrow in a range, if a name stands before it.
fn next_head(outline: &str, range: Range<usize>, arrows: &[&str]) -> Option<Head> {
    let text = &outline[range.clone()];
    let arrow_at = |at: usize| arrows.iter().find(|arrow| text[at..].starts_with(**arrow));
    let (at, arrow) = text.char_indices().find_map(|(at, _)| Some((at, arrow_at(at)?)))?;
    let before = text[..at].trim_end();
    let in_name = |c: char| c.is_alphanumeric() || "_-".contains(c) || PRIMES.contains(&c);
    let start = match before.ends_with(['>', '⟩']) {
        true => before.rfind(['<', '⟨'])?,
        false => {
            before.len() - before[before.trim_end_matches(in_name).len()..].trim_start_matches('-').len()
        }
    };
    let is_name = before[start..].contains(char::is_alphabetic) && before.len() - start <= LONGEST_NAME;
    let shift = |own: Range<usize>| range.start + own.start..range.start + own.end;
    is_name.then(|| Head { name: shift(start..before.len()), arrow: shift(at..at + arrow.len()) })
}

/// Nothing, a bullet, or a number such as `3`, `3.`, `(3)`, `[3]`, `(r3)`, `c)` or `(iv)`.
fn is_number(text: &str) -> bool {
    let inside = text.trim_start_matches(['(', '[']).trim_end_matches([')', ']', '.', ':']);
    let is_marked = inside.len() < text.len();
    let is_count = inside.contains(|c: char| c.is_ascii_digit())
        && inside.chars().filter(|c| !c.is_ascii_digit() && *c != '.').count() <= usize::from(is_marked);
    let is_letter = inside.len() == 1 || inside.chars().all(|c| "ivx".contains(c));
    let is_bullet = text.chars().count() == 1
        && text.starts_with(|c: char| "-–*•◦▪■●·‣".contains(c) || !c.is_ascii() && c.is_numeric());
    text.is_empty() || is_bullet || is_count || is_letter && text.ends_with([')', '.']) && !inside.is_empty()
}

/// `G:`, `Productions:` or `P = {`.
fn is_label(text: &str) -> bool {
    !text.contains(BARS) && (text.ends_with(':') || opens_a_set(text))
}

fn opens_a_set(text: &str) -> bool {
    text.strip_suffix('{')
        .is_some_and(|before| before.is_empty() || before.trim_end().ends_with(['=', ':', ',']))
}

fn leading_arrow(text: &str) -> Option<&'static str> {
    ARROWS.into_iter().find(|arrow| text.starts_with(arrow))
}

/// Whether a line ends in `mark`, which touches the symbol before it as punctuation does.
fn is_glued_end(line: &str, mark: char) -> bool {
    line.trim_end().strip_suffix(mark).is_some_and(|rest| !rest.ends_with([' ', '\t', '|', mark]))
}

impl Sheet<'_> {
    /// Copies the rules on a line, each to a line of its own.
    fn rules(&mut self, line: Range<usize>, first: &Head, closer: Option<char>) {
        let label = self.outline[line.start..first.name.start].trim();
        self.in_set |= opens_a_set(label);
        self.has_labels |= !label.is_empty() && is_number(label);
        let mut start = if label.is_empty() { line.start } else { first.name.start };
        let arrow = &self.outline[first.arrow.clone()];
        let mut from = first.arrow.end;
        while let Some(next) =
            next_head(self.outline, from..line.end, &[arrow]).filter(|_| ARROWS.contains(&arrow))
        {
            if let Some(end) = self.end_before(from..next.name.start) {
                self.result.copy(start..end);
                self.result.end_line(end);
                start = next.name.start;
            }
            from = next.arrow.end;
        }
        self.result.copy(start..from);
        self.body(from..line.end, closer);
    }

    /// Where a right part ends, if a comma, a number or a wide gap parts it from the rule after it.
    fn end_before(&self, range: Range<usize>) -> Option<usize> {
        let whole = &self.outline[range.clone()];
        let mut body = whole.trim_end();
        let mut is_parted = whole.len() - body.len() > 1 || whole.ends_with('\t');
        if let Some((rest, label)) = body.rsplit_once([' ', '\t'])
            && self.has_labels
            && label.len() > 1
            && is_number(label)
        {
            (body, is_parted) = (rest.trim_end(), true);
        }
        if let Some(rest) = body.strip_suffix(',').or(body.strip_suffix(';').filter(|_| self.in_set)) {
            (body, is_parted) = (rest, true);
        }
        (is_parted && !body.trim().is_empty()).then_some(range.start + body.len())
    }

    /// Copies the rest of a line, without the punctuation of the list or the set that it is in.
    fn body(&mut self, range: Range<usize>, closer: Option<char>) {
        let text = &self.outline[range.clone()];
        let trimmed = text.trim_end();
        let unopened = trimmed.matches('}').count() > trimmed.matches('{').count();
        let set_end = trimmed.rfind('}').filter(|_| self.in_set && unopened);
        let mut end = text.len();
        if let Some(brace) =
            set_end.filter(|&at| trimmed[at + 1..].starts_with([',', ')', '.']) || at + 1 == trimmed.len())
        {
            self.in_set = false;
            let after = words(&trimmed[brace..]).last();
            self.result.start = after.map(str::to_owned).or(self.result.start.take());
            end = brace;
        } else if self.in_set && trimmed.ends_with([',', ';']) {
            end = trimmed.len() - 1;
        } else if let Some(mark) = closer.filter(|&mark| is_glued_end(text, mark)) {
            end = trimmed.len() - 1;
            let message = format!("this `{mark}` is read as punctuation");
            let doubt = Diagnostic::assumption("punctuation", message)
                .at(Span::new(range.start + end, range.start + end + 1));
            self.result.warn(doubt.help("if it is a terminal, put a space before it"));
        }
        self.result.copy(range.start..range.start + end);
    }
}
