//! The production lists and code blocks of reStructuredText.

use std::ops::Range;

use super::{Blocks, Label};
use crate::notation::text::excerpt::{indent, line_ranges};

pub(super) fn is_rst(text: &str) -> bool {
    text.lines().any(|line| line.trim_start().starts_with(".. ") && directive(line).is_some())
}

/// Whether a line opens a production list, and the label of the block that it opens.
fn directive(line: &str) -> Option<(bool, Label)> {
    let Some(rest) = line.trim().strip_prefix(".. ") else {
        return line.trim_end().ends_with("::").then_some((false, Label::Unknown));
    };
    let (name, argument) = rest.split_once("::")?;
    match name {
        "productionlist" => Some((true, Label::Grammar("productionlist"))),
        "code" | "code-block" | "sourcecode" => Some((false, Label::of(argument.trim()))),
        _ => None,
    }
}

pub(super) fn find(text: &str, blocks: &mut Blocks) {
    let mut lines = line_ranges(text).peekable();
    while let Some(opener) = lines.next() {
        let Some((is_list, label)) = directive(&text[opener.clone()]) else { continue };
        let depth = indent(&text[opener.clone()]);
        let is_inside =
            |line: &Range<usize>| text[line.clone()].trim().is_empty() || indent(&text[line.clone()]) > depth;
        let mut end = opener.end;
        while let Some(line) = lines.next_if(is_inside) {
            end = line.end;
            let content = text[line.clone()].trim_start();
            let is_option = content.strip_prefix(':').is_some_and(|rest| {
                rest.split(' ').next().is_some_and(|name| name.len() > 1 && name.ends_with(':'))
            });
            match is_list {
                _ if is_option => continue,
                true => production(text, line, blocks),
                false => blocks.text.copy(line),
            }
            blocks.text.end_line(end);
        }
        blocks.close(label, end);
    }
}

/// Adds a line `name: body` or `: more`, without the markup of its references.
fn production(text: &str, line: Range<usize>, blocks: &mut Blocks) {
    let Some(colon) = text[line.clone()].find(':').map(|at| line.start + at) else { return };
    let has_name = !text[line.start..colon].trim().is_empty();
    blocks.text.copy(line.start..colon);
    blocks.text.put(if has_name { ": " } else { " " }, colon..colon + 1);
    let mut at = colon + 1;
    while let Some(first) = text[at..line.end].chars().next() {
        let rest = &text[at + first.len_utf8()..line.end];
        let closer = rest.find(first).filter(|_| "`\"'".contains(first));
        let end = closer.map_or(at + first.len_utf8(), |closer| at + closer + 2);
        match closer.filter(|_| first == '`') {
            // `~group:name` links to a rule of another list.
            Some(closer) => blocks
                .text
                .copy(at + 1 + rest[..closer].rfind([':', '~']).map_or(0, |mark| mark + 1)..end - 1),
            None => blocks.text.copy(at..end),
        }
        at = end;
    }
}
