//! The rules of an exercise sheet, a rule a line, without its titles, numbers, bullets and braces.

use std::ops::Range;
use std::rc::Rc;

use super::prose::{Vocabulary, words};
use super::{ARROWS, BARS, PRIMES};
use crate::diagnostic::{Diagnostic, Span, count};
use crate::notation::text::excerpt::{Excerpt, indent, line_ranges};
use crate::notation::text::skeleton::skeleton;

/// The longest name that is looked for before an arrow.
const LONGEST_NAME: usize = 200;

/// Where a rule's name and its arrow lie in a line.
struct Head {
    name: Range<usize>,
    arrow: Range<usize>,
}

struct Sheet<'a> {
    source: &'a str,
    /// The text with its comments and strings blanked.
    outline: &'a str,
    vocabulary: Vocabulary<'a>,
    result: Excerpt,
    /// The lines of prose so far.
    skipped: Vec<Span>,
    /// The indentation of the rule that the next line could continue.
    open_rule: Option<usize>,
    /// The last line ended in an arrow or a bar.
    awaits_body: bool,
    /// The rules so far are inside the braces of a set.
    in_set: bool,
    has_labels: bool,
    /// Each line of rules ends in its number.
    has_end_numbers: bool,
}

/// The rules alone. A text that is no such sheet comes back as it is.
pub(in crate::notation) fn rules_of_sheet(source: &Rc<Excerpt>) -> Rc<Excerpt> {
    let outline = &skeleton(&source.text);
    let lines: Vec<Range<usize>> = line_ranges(outline).collect();
    let Some((heads, vocabulary)) = find_heads(outline, &lines) else { return Rc::clone(source) };
    let rule_lines: Vec<&Range<usize>> =
        lines.iter().zip(&heads).filter(|(_, head)| head.is_some()).map(|(line, _)| line).collect();
    let mut closers = punctuation(outline, &rule_lines).into_iter();

    let numbers: Option<Vec<u32>> =
        rule_lines.iter().map(|&line| Some(end_number(&outline[line.clone()])?.1)).collect();
    let has_end_numbers =
        numbers.is_some_and(|numbers| numbers.len() > 1 && numbers.is_sorted_by(|a, b| a < b));

    let mut sheet = Sheet {
        source: &source.text,
        outline,
        vocabulary,
        result: Excerpt::from(source),
        skipped: Vec::new(),
        open_rule: None,
        awaits_body: false,
        in_set: false,
        has_labels: false,
        has_end_numbers,
    };
    for (line, head) in lines.iter().zip(&heads) {
        match head {
            Some(head) => sheet.rules(line.clone(), head, closers.next().flatten()),
            None if source.text[line.clone()].trim().is_empty() => {
                sheet.open_rule = None;
                sheet.result.copy(line.clone());
            }
            None if outline[line.clone()].trim().is_empty() => sheet.result.copy(line.clone()),
            None => sheet.other_line(line.clone()),
        }
        sheet.result.copy(line.end..outline.len().min(line.end + 1));
    }

    let Sheet { mut result, skipped, .. } = sheet;
    let is_mostly_prose = skipped.len() > 3 * rule_lines.len() + 3;
    let has_arrows = heads.iter().flatten().any(|head| ARROWS.contains(&&outline[head.arrow.clone()]));
    if is_mostly_prose && !has_arrows {
        return Rc::clone(source);
    }
    if let Some(&first) = skipped.first() {
        let message = format!("skipped {} of prose", count(skipped.len(), "line"));
        let kind = if is_mostly_prose { Diagnostic::assumption } else { Diagnostic::warning };
        result.warn(kind("skipped-prose", message).label(first, "the first"));
    }
    result.finish()
}

/// For each line of rules, the mark that may end it if the rules are printed as one sentence.
fn punctuation(outline: &str, lines: &[&Range<usize>]) -> Vec<Option<char>> {
    let Some((&last, others)) = lines.split_last() else { return Vec::new() };
    let is_a_list = others.iter().all(|&line| is_glued_end(&outline[line.clone()], ','));
    let has_one_stop = outline[lines[0].start..last.end].matches('.').count() == 1;
    others.iter().map(|_| is_a_list.then_some(',')).chain([has_one_stop.then_some('.')]).collect()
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
    let shift = |inner: Range<usize>| range.start + inner.start..range.start + inner.end;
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

/// Where the ` (3)` or ` [3]` at the end of a line begins, and its number.
fn end_number(line: &str) -> Option<(usize, u32)> {
    let (before, number) = line.trim_end().strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
    Some((before.len(), number.parse().ok()?)).filter(|_| before.ends_with([' ', '\t']))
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

impl<'a> Sheet<'a> {
    /// A line that begins no rule: more of the rule above, the brace of a set, or prose.
    fn other_line(&mut self, line: Range<usize>) {
        let text = &self.outline[line.clone()];
        let (start, trimmed) = (line.start + indent(text), text.trim());
        let span = Span::new(start, start + trimmed.len());
        let follows_a_rule = self.open_rule.is_some();
        let is_continuation = self.awaits_body || self.open_rule.is_some_and(|depth| indent(text) > depth);
        if let Some(arrow) = leading_arrow(trimmed).filter(|_| follows_a_rule && !self.awaits_body) {
            self.result.put("|", start..start + arrow.len());
            self.body(start + arrow.len()..line.end, None);
        } else if !follows_a_rule && !self.in_set && opens_a_set(trimmed) {
            self.in_set = true;
        } else if is_continuation || !self.vocabulary.is_prose(text, follows_a_rule) {
            self.body(line, None);
        } else if follows_a_rule && self.vocabulary.is_terse(text) {
            let doubt =
                Diagnostic::assumption("prose-or-rule", "this line is read as part of the rule above");
            self.result.warn(doubt.at(span).help("if it is prose, leave a blank line before it"));
            self.body(line, None);
        } else {
            self.skip(text, span);
        }
        self.awaits_body = trimmed.ends_with(BARS) && trimmed.len() > 1;
    }

    fn skip(&mut self, prose: &str, span: Span) {
        let doubt = Diagnostic::assumption("skipped-rule", "this line is skipped as prose").at(span);
        if self.open_rule.take().is_some() && !self.vocabulary.is_sure(prose) {
            self.result.warn(doubt.help("if it continues the rule above, indent it"));
        } else if self.vocabulary.is_like_a_rule(prose) {
            self.result.warn(doubt.help("if it is a rule, its arrow is `->`"));
        }
        self.result.start = self.vocabulary.start_in(prose).map(str::to_owned).or(self.result.start.take());
        self.skipped.push(span);
    }

    /// Copies the rules on a line, each to a line of its own.
    fn rules(&mut self, line: Range<usize>, first: &Head, closer: Option<char>) {
        let label = self.outline[line.start..first.name.start].trim();
        self.open_rule = Some(indent(&self.outline[line.clone()]));
        self.awaits_body = self.outline[first.arrow.end..line.end].trim().is_empty();
        self.in_set |= opens_a_set(label);
        self.has_labels |= !label.is_empty() && is_number(label);
        let mut start = if label.is_empty() { line.start } else { first.name.start };
        let arrow = &self.outline[first.arrow.clone()];
        let mut from = first.arrow.end;
        let mut closes_rules = false;
        while let Some(next) =
            next_head(self.outline, from..line.end, &[arrow]).filter(|_| ARROWS.contains(&arrow))
        {
            if let Some(end) = self.end_before(from..next.name.start) {
                self.result.copy(start..end);
                self.result.end_line(end);
                closes_rules = self.outline[end..].starts_with(';');
                start = next.name.start;
            }
            from = next.arrow.end;
        }
        self.result.copy(start..from);

        // If a `;` closes the rule before it, a `;` at the end of the line closes the last rule.
        let last_body = self.outline[from..line.end].trim_end().strip_suffix(';').filter(|_| closes_rules);
        self.body(from..last_body.map_or(line.end, |body| from + body.len()), closer);
    }

    /// Where a right part ends, if a comma, a `;`, a number or a wide gap separates it from the rule after it.
    fn end_before(&self, range: Range<usize>) -> Option<usize> {
        let whole = &self.outline[range.clone()];
        let mut body = whole.trim_end();
        let mut is_separated = whole.len() - body.len() > 1 || whole.ends_with('\t');
        if let Some((rest, label)) = body.rsplit_once([' ', '\t'])
            && self.has_labels
            && label.len() > 1
            && is_number(label)
        {
            (body, is_separated) = (rest.trim_end(), true);
        }
        if let Some(rest) = body.strip_suffix([',', ';']) {
            (body, is_separated) = (rest, true);
        }
        (is_separated && !body.trim().is_empty()).then_some(range.start + body.len())
    }

    /// The outline of the rest of a line, without its number, and without a comment in words.
    fn without_notes(&self, range: Range<usize>) -> &'a str {
        let text = &self.outline[range.clone()];
        let comment = self.source[range.start + text.trim_end().len()..range.end].trim_start();
        match end_number(text).filter(|_| self.has_end_numbers) {
            Some((start, _)) => &text[..start],
            None if comment.starts_with(['#', '/'])
                && !comment.starts_with("/*")
                && self.vocabulary.is_remark(comment) =>
            {
                text.trim_end()
            }
            None => text,
        }
    }

    /// Copies the rest of a line, without the punctuation of the list or the set that it is in.
    fn body(&mut self, range: Range<usize>, closer: Option<char>) {
        let text = self.without_notes(range.clone());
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
