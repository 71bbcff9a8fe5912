//! The preformatted blocks and the grammar tables of HTML and Bikeshed.

use std::ops::Range;

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

use super::{Blocks, Label};
use crate::notation::textbook::{ARROWS, BARS};

const PREFORMATTED: [&str; 3] = ["pre", "xmp", "emu-grammar"];

/// The tags that only style a text. Any other in a block is taken for a rule's name, as in `<expr>`.
const STYLES: [&str; 20] = [
    "a", "b", "code", "del", "dfn", "em", "font", "i", "ins", "kbd", "mark", "p", "samp", "small", "span",
    "strong", "sub", "sup", "tt", "var",
];

/// Tags that could also be the names of rules. They are markup if they are closed soon, or have attributes.
const RARE_STYLES: [&str; 8] = ["abbr", "big", "cite", "div", "q", "s", "strike", "u"];

/// The headings after which the rules of a table are tokens.
const TOKEN_HEADINGS: [&str; 8] = [
    "productions for terminals",
    "productions for tokens",
    "terminal productions",
    "terminal symbols",
    "terminals",
    "lexical productions",
    "lexical rules",
    "tokens",
];

/// A text as the browser shows it, and its markup.
struct Run {
    shown: String,
    origin: Range<usize>,
}

#[derive(Default)]
struct Finder {
    /// The open block's tag and label.
    block: Option<(String, Label)>,
    /// The cells of the open row of a table.
    row: Option<Vec<Vec<Run>>>,
    /// The last row was a rule.
    in_grammar_table: bool,
    /// Some row was a rule with the arrow of the W3C.
    has_grammar_table: bool,
    /// The last tag can begin a heading.
    is_at_heading: bool,
}

pub(super) fn is_html(text: &str) -> bool {
    text.trim_start().starts_with('<')
        && ["</pre>", "</table>", "</html>", "</PRE>"].iter().any(|tag| text.contains(tag))
}

/// Adds the blocks in a range of `text`.
pub(super) fn find(text: &str, within: Range<usize>, blocks: &mut Blocks) {
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    emitter.naively_switch_states(true);
    let mut finder = Finder::default();
    let mut done = within.start;
    let mut pending = String::new();
    for token in Tokenizer::new_with_emitter(&text[within.clone()], emitter).flatten() {
        let markup = match &token {
            Token::String(shown) => {
                pending += &String::from_utf8_lossy(&shown.value);
                continue;
            }
            Token::StartTag(tag) => tag.span,
            Token::EndTag(tag) => tag.span,
            Token::Comment(comment) => comment.span,
            Token::Doctype(doctype) => doctype.span,
            Token::ProcessingInstruction(instruction) => instruction.span,
            // Errors, and any kind of token that a later release of the tokenizer adds.
            _ => continue,
        };
        let markup =
            (within.start + markup.start).max(done)..(within.start + markup.end).clamp(done, within.end);
        if text.get(done..markup.start).is_none() || text.get(markup.clone()).is_none() {
            continue;
        }
        finder.text(Run { shown: std::mem::take(&mut pending), origin: done..markup.start }, text, blocks);
        done = markup.end;
        match token {
            Token::StartTag(tag) => finder.open(&tag, markup, text, blocks),
            Token::EndTag(tag) => {
                finder.close(&String::from_utf8_lossy(&tag.name), markup.start, text, blocks)
            }
            _ => {}
        }
    }
    finder.text(Run { shown: pending, origin: done..within.end }, text, blocks);
    finder.end_row(within.end, text, blocks);
    finder.block.into_iter().for_each(|(_, label)| blocks.close(label, within.end));
}

/// What a tag's attributes say that it holds.
fn label_of(tag: &StartTag<usize>) -> Label {
    let names = ["class", "lang", "highlight", "type", "data-lang"];
    let values =
        tag.attributes.iter().filter(|(name, _)| names.iter().any(|wanted| wanted.as_bytes() == &name[..]));
    let words: String = values.map(|(_, value)| String::from_utf8_lossy(&value.value) + " ").collect();
    let labels = || words.split([' ', '-']).map(Label::of);
    let is_code = words.contains("lang") || ["idl", "metadata"].iter().any(|kind| words.contains(kind));
    match labels().find(|label| matches!(label, Label::Grammar(_))) {
        _ if words.contains("example") => Label::OtherCode,
        Some(label) => label,
        None if &tag.name[..] == b"emu-grammar" && words.contains("definition") => Label::Grammar(""),
        None if is_code || tag.attributes.keys().any(|name| &name[..] == b"highlight") => Label::OtherCode,
        None => Label::Unknown,
    }
}

impl Finder {
    fn text(&mut self, run: Run, text: &str, blocks: &mut Blocks) {
        let words = run.shown.trim_matches(|c: char| !c.is_alphabetic());
        let is_heading = TOKEN_HEADINGS.iter().any(|heading| words.eq_ignore_ascii_case(heading));
        if is_heading && self.is_at_heading && self.block.is_none() && self.has_grammar_table {
            blocks.token_heading = Some((blocks.text.text.len(), run.origin.clone()));
        }
        match (&self.block, self.row.as_mut().and_then(|row| row.last_mut())) {
            (Some(_), _) => add(&run, text, blocks),
            (None, Some(cell)) => cell.push(Run { shown: run.shown.replace('\n', " "), ..run }),
            (None, None) => {}
        }
    }

    fn open(&mut self, tag: &StartTag<usize>, markup: Range<usize>, text: &str, blocks: &mut Blocks) {
        let name = String::from_utf8_lossy(&tag.name);
        let is_first_cell =
            matches!(name.as_ref(), "td" | "th") && self.row.as_ref().is_some_and(Vec::is_empty);
        let is_title = can_be_heading(&name);
        // An anchor or a style may stand between the tag of a heading and its words.
        self.is_at_heading =
            is_first_cell || is_title || self.is_at_heading && STYLES.contains(&name.as_ref());
        let shows = |shown: &str| Run { shown: shown.to_owned(), origin: markup.clone() };
        match (name.as_ref(), &mut self.block) {
            ("code", Some((_, label @ Label::Unknown))) => *label = label_of(tag),
            ("br", Some(_)) => self.text(shows("\n"), text, blocks),
            ("sub", _) => self.text(shows("_"), text, blocks),
            (_, Some(_)) if is_rule_name(tag, &text[markup.end..]) => {
                self.text(shows(&text[markup.clone()]), text, blocks);
            }
            (_, Some(_)) => {}
            (_, None)
                if PREFORMATTED.contains(&name.as_ref())
                    && self.row.as_ref().is_none_or(|row| row.len() < 2) =>
            {
                self.block = Some((name.into_owned(), label_of(tag)));
            }
            ("tr", None) => {
                self.end_row(markup.start, text, blocks);
                self.row = Some(Vec::new());
            }
            ("td" | "th", None) => self.row.iter_mut().for_each(|row| row.push(Vec::new())),
            ("br", None) => self.text(shows(" "), text, blocks),
            _ => {}
        }
    }

    fn close(&mut self, name: &str, at: usize, text: &str, blocks: &mut Blocks) {
        if let Some((_, label)) = self.block.take_if(|(tag, _)| tag == name) {
            blocks.close(label, at);
        } else if name == "div" && self.block.is_some() {
            // A browser shows each `div` on a line of its own.
            let has_line_end = text[at..].split_once('>').is_some_and(|(_, after)| after.starts_with('\n'));
            if !has_line_end {
                self.text(Run { shown: "\n".to_owned(), origin: at..at }, text, blocks);
            }
        } else if can_be_heading(name) {
            self.is_at_heading = false;
        } else if matches!(name, "tr" | "table") && self.block.is_none() {
            self.end_row(at, text, blocks);
            self.in_grammar_table &= name == "tr";
        }
    }

    /// Adds a row that has an arrow for a cell, or that goes on with such a row.
    fn end_row(&mut self, at: usize, text: &str, blocks: &mut Blocks) {
        let Some(row) = self.row.take() else { return };
        let cells: Vec<String> =
            row.iter().map(|cell| cell.iter().map(|run| run.shown.as_str()).collect()).collect();
        let arrow = cells
            .iter()
            .map(|cell| cell.trim())
            .position(|cell| ARROWS.contains(&cell) || matches!(cell, "=" | ":=" | ":"));
        let first = cells.iter().position(|cell| !cell.trim().is_empty());
        let goes_on =
            first.is_some_and(|first| first > 0 && (cells[first].trim().starts_with(BARS) || first > 1));
        // Cells before the rule's name hold its number.
        let (skipped, label) = match arrow {
            Some(arrow) if arrow > 0 && cells[arrow].trim() == "::=" => (arrow - 1, Label::Grammar("")),
            Some(arrow) if arrow > 0 => (arrow - 1, Label::Unknown),
            _ if goes_on && self.in_grammar_table => match blocks.list.pop() {
                Some(above) => (0, above.label),
                None => return,
            },
            _ => return self.in_grammar_table = false,
        };
        for cell in &row[skipped..] {
            cell.iter().for_each(|run| add(run, text, blocks));
            let end = cell.last().map_or(at, |run| run.origin.end);
            blocks.text.put(" ", end..end);
        }
        blocks.close(label, at);
        self.has_grammar_table |= label == Label::Grammar("");
        self.in_grammar_table = true;
    }
}

fn can_be_heading(tag: &str) -> bool {
    matches!(tag.as_bytes(), [b'h', b'1'..=b'6'] | b"p" | b"caption")
}

/// Whether a tag in a block is the name of a rule, such as `<expr>` or `<if-stmt>`, and not markup.
fn is_rule_name(tag: &StartTag<usize>, after: &str) -> bool {
    let name = String::from_utf8_lossy(&tag.name);
    if !name.contains('-') && !RARE_STYLES.contains(&name.as_ref()) {
        return !STYLES.contains(&name.as_ref());
    }
    let mut closers = after.as_bytes().windows(2 + name.len()).take(400);
    tag.attributes.is_empty()
        && !closers.any(|closer| closer.starts_with(b"</") && closer.ends_with(name.as_bytes()))
}

/// Adds a text, copying what lies between its entities so that places stay exact.
fn add(run: &Run, text: &str, blocks: &mut Blocks) {
    let (mut at, mut shown) = (run.origin.start, run.shown.as_str());
    while let Some(first) = shown.chars().next() {
        let markup = &text[at..run.origin.end];
        let name = markup
            .strip_prefix('&')
            .map(|rest| rest.bytes().take_while(|&b| b.is_ascii_alphanumeric() || b == b'#').count());
        let entity = name.filter(|&length| markup[1 + length..].starts_with(';')).map(|length| length + 2);
        let length = match entity
            .filter(|&length| !shown.starts_with(&markup[..length]) || markup.starts_with("&amp;"))
        {
            Some(length) => length,
            None if markup.starts_with(first) => {
                blocks.text.copy(at..at + first.len_utf8());
                (at, shown) = (at + first.len_utf8(), &shown[first.len_utf8()..]);
                continue;
            }
            None if markup.starts_with('\n') && first == ' ' => 1,
            None => return blocks.text.put(shown, at..run.origin.end),
        };
        blocks.text.put(&shown[..first.len_utf8()], at..at + length);
        (at, shown) = (at + length, &shown[first.len_utf8()..]);
    }
}
