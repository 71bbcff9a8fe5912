//! ABNF among prose: the rules in the text of an RFC, and sentences between the rules of a file.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Blocks, Label};
use crate::diagnostic::{Diagnostic, Span};
use crate::notation::readers::is_abnf;
use crate::notation::text::excerpt::{Excerpt, indent, line_ranges};

pub(super) fn is_rfc(text: &str) -> bool {
    let has_masthead = text
        .lines()
        .take(40)
        .any(|line| line.starts_with("Request for Comments:") || line.starts_with("Internet-Draft"));
    has_masthead || text.lines().any(is_footer)
}

fn is_footer(line: &str) -> bool {
    let page = line.trim_end().strip_suffix(']').and_then(|rest| rest.rsplit_once("[Page "));
    page.is_some_and(|(before, number)| before.ends_with("  ") && number.chars().all(char::is_alphanumeric))
}

/// The name, if a line begins a rule.
fn head(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let rest = line.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "-_".contains(c));
    let is_rule = line.starts_with(|c: char| c.is_ascii_alphabetic()) && rest.trim_start().starts_with('=');
    is_rule.then(|| &line[..line.len() - rest.len()])
}

/// The lines of an RFC without its footers, its headers and the blank lines around them.
fn body_lines(text: &str) -> Vec<Range<usize>> {
    let mut lines = line_ranges(text).peekable();
    let mut kept: Vec<Range<usize>> = Vec::new();
    let is_blank = |line: &Range<usize>| text[line.clone()].trim().is_empty();
    while let Some(line) = lines.next() {
        if !is_footer(&text[line.clone()]) {
            kept.push(line);
            continue;
        }
        kept.truncate(kept.iter().rposition(|line| !is_blank(line)).map_or(0, |last| last + 1));
        while lines.next_if(is_blank).is_some() {}
        lines.next_if(|header| !text[header.clone()].starts_with(' '));
        while lines.next_if(is_blank).is_some() {}
    }
    kept
}

pub(super) fn find(text: &str, blocks: &mut Blocks) {
    let lines = body_lines(text);
    let mut rules: Vec<(Vec<Range<usize>>, bool)> = Vec::new();
    let mut next = 0;
    while next < lines.len() {
        let first = next;
        next += 1;
        if head(&text[lines[first].clone()]).is_none() {
            continue;
        }
        next = rule_end(text, &lines, first);
        let whole: Vec<&str> = lines[first..next].iter().map(|line| &text[line.clone()]).collect();
        rules.push((lines[first..next].to_vec(), is_abnf(&whole.join("\n"))));
    }

    // Examples such as `realm="x"` look like rules too, but take no part in the grammar.
    let name_of = |rule: &[Range<usize>]| head(&text[rule[0].clone()]).unwrap_or("").to_lowercase();
    let readable = || rules.iter().filter(|(_, is_readable)| *is_readable).map(|(rule, _)| rule);
    let defined: FxHashSet<String> = readable().map(|rule| name_of(rule)).collect();
    let used: FxHashSet<String> = readable().flat_map(|rule| called(text, rule)).collect();
    for (rule, is_readable) in &rules {
        let name = name_of(rule);
        let is_spaced = text[rule[0].clone()].contains(" =");
        let is_linked = used.contains(&name) || called(text, rule).any(|name| defined.contains(&name));
        if *is_readable && (is_linked || is_spaced) {
            for line in rule {
                blocks.text.copy(line.clone());
                blocks.text.end_line(line.end);
            }
            blocks.close(Label::Grammar("abnf"), rule[rule.len() - 1].end);
        } else if used.contains(&name) && !defined.contains(&name) {
            let doubt =
                Diagnostic::assumption("skipped-block", "this rule is left out, since it is not ABNF");
            blocks
                .text
                .warn(doubt.at(Span::new(rule[0].start + indent(&text[rule[0].clone()]), rule[0].end)));
        }
    }
}

/// The index of the line after a rule. It goes on in deeper lines, and past a blank line only with a `/`.
fn rule_end(text: &str, lines: &[Range<usize>], first: usize) -> usize {
    let depth = indent(&text[lines[first].clone()]);
    let mut end = first + 1;
    for (index, line) in lines.iter().enumerate().skip(first + 1) {
        let line = &text[line.clone()];
        if line.trim().is_empty() {
            continue;
        }
        let above = without_comment(&text[lines[end - 1].clone()]);
        let is_joined =
            line.trim_start().starts_with(['/', '|']) || above.trim_end().ends_with(['/', '=', '(', '[']);
        if head(line).is_some() || !(is_joined || index == end && indent(line) > depth) {
            break;
        }
        end = index + 1;
    }
    end
}

fn without_comment(line: &str) -> &str {
    let mut in_string = false;
    let end = line.find(|c: char| {
        in_string ^= c == '"';
        c == ';' && !in_string
    });
    &line[..end.unwrap_or(line.len())]
}

/// The names in a rule's right part, in lower case.
fn called<'a>(text: &'a str, rule: &'a [Range<usize>]) -> impl Iterator<Item = String> + 'a {
    let bare = rule.iter().flat_map(|line| without_comment(&text[line.clone()]).split('"').step_by(2));
    let words = bare.flat_map(|part| part.split(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c)));
    let names = words.map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()));
    names.filter(|name| !name.is_empty()).skip(1).map(str::to_lowercase)
}

/// ABNF without the sentences between its rules. A rule goes on only in lines that are indented further.
pub(in crate::notation) fn without_sentences(source: &Rc<Excerpt>) -> Rc<Excerpt> {
    let text = source.text.as_str();
    let names: FxHashSet<String> = text.lines().filter_map(head).map(str::to_lowercase).collect();
    let is_sentence = |line: &str| {
        let is_word = |word: &&str| word.trim_end_matches([',', '.', ':']).chars().all(char::is_alphabetic);
        let is_foreign =
            |word: &&str| !names.contains(&word.to_lowercase()) && word.contains(char::is_lowercase);
        let foreign = line.split_whitespace().filter(is_word).filter(is_foreign).count();
        foreign >= 2 && foreign * 2 > line.split_whitespace().count() && !line.contains('=')
    };
    let mut result = Excerpt::from(source);
    let mut depth = usize::MAX;
    for range in line_ranges(text) {
        let line = without_comment(&text[range.clone()]);
        if head(line).is_some() {
            depth = indent(line);
        }
        if indent(line) <= depth && line.trim_start().starts_with(char::is_alphabetic) && is_sentence(line) {
            let doubt = Diagnostic::assumption(
                "skipped-line",
                format!("the line `{}` is skipped as prose", crate::diagnostic::shorten(line.trim(), 30)),
            );
            let place = Span::new(range.start + indent(line), range.start + line.trim_end().len());
            result.warn(doubt.at(place).help("if it continues the rule above, indent it further"));
        } else {
            result.copy(range.clone());
        }
        result.copy(range.end..text.len().min(range.end + 1));
    }
    result.finish()
}
