//! Grammars inside documents: finding their blocks, and joining them into one text.

mod html;
mod markdown;
mod rfc;
mod rst;

use std::ops::Range;
use std::rc::Rc;

pub(super) use rfc::without_sentences;
use rustc_hash::{FxHashMap, FxHashSet};

use super::excerpt::Excerpt;
use super::skeleton::skeleton;
use super::{Notation, detect, readers};
use crate::diagnostic::{Diagnostic, Result, Sources, Span};

/// The grammar of a document.
pub(super) struct Found {
    /// A file name whose extension tells the notation, if the blocks' labels do.
    pub name: String,
    pub text: Rc<Excerpt>,
}

/// What a document says that a block holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Label {
    /// A grammar, with the extension that a file in its notation has.
    Grammar(&'static str),
    Unknown,
    OtherCode,
}

/// A block of preformatted text, within the text of all the blocks.
struct Block {
    range: Range<usize>,
    label: Label,
}

/// The text of a document's blocks, end to end.
struct Blocks {
    text: Excerpt,
    list: Vec<Block>,
}

impl Label {
    /// The label for the name of a language or of a class.
    fn of(word: &str) -> Self {
        match word.to_lowercase().as_str() {
            "abnf" | "abnf9110" => Self::Grammar("abnf"),
            "antlr" | "antlr4" | "g4" => Self::Grammar("g4"),
            "lark" => Self::Grammar("lark"),
            "pest" => Self::Grammar("pest"),
            "peg" | "pegjs" => Self::Grammar("peg"),
            "ebnf" | "bnf" | "grammar" | "prod" | "production" | "productionlist" | "yacc" | "bison" => {
                Self::Grammar("")
            }
            "" | "text" | "txt" | "plain" | "plaintext" | "none" => Self::Unknown,
            _ => Self::OtherCode,
        }
    }
}

impl Blocks {
    fn new(file: &Rc<Excerpt>) -> Self {
        Self { text: Excerpt::from(file), list: Vec::new() }
    }

    /// Makes a block of what was added to the text since the last one. `at` is its end in the file.
    fn close(&mut self, label: Label, at: usize) {
        self.text.end_line(at);
        let start = self.list.last().map_or(0, |last| last.range.end);
        self.list.push(Block { range: start..self.text.text.len(), label });
    }
}

/// The grammar in a file, if that is a document.
pub(super) fn grammar_in(
    name: &str,
    file: &Rc<Excerpt>,
    notation: Option<Notation>,
) -> Result<Option<Found>> {
    if detect::by_extension(name).is_some() {
        return Ok(None);
    }
    let extension = name.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase());
    let is_html = matches!(extension.as_str(), "html" | "htm" | "xhtml" | "bs");
    let is_markdown = matches!(extension.as_str(), "md" | "markdown" | "mdx");
    let is_named = is_html || is_markdown || extension == "rst";
    // A grammar may hold markup in its strings and comments.
    let has_markup = ["```", "</", ".. ", "[Page ", "Request for Comments:", "Internet-Draft"]
        .iter()
        .any(|mark| file.text.contains(mark));
    if !is_named
        && (!has_markup
            || detect::opening_arrow(&file.text).is_some()
            || detect::guess(file.input()).is_declared && !opens_as_document(&file.text))
    {
        return Ok(None);
    }

    let mut blocks = Blocks::new(file);
    if !is_named && rfc::is_rfc(&file.text) {
        rfc::find(&file.text, &mut blocks);
    } else if extension == "rst" || !is_named && rst::is_rst(&file.text) {
        rst::find(&file.text, &mut blocks);
    } else if is_markdown || !is_html && markdown::has_fences(&file.text) {
        markdown::find(&file.text, &mut blocks);
    } else if is_html || html::is_html(&file.text) {
        html::find(&file.text, 0..file.text.len(), &mut blocks);
        if extension == "bs" {
            markdown::find_fences(&file.text, &mut blocks);
        }
    } else {
        return Ok(None);
    }
    let has_blocks = !blocks.list.is_empty();
    match join(blocks, notation) {
        None if is_html || has_blocks || rfc::is_rfc(&file.text) || html::is_html(&file.text) => {
            let error = Diagnostic::error("no-rules", "this document has no block of grammar rules");
            Err(error.help("label the blocks that hold the grammar `ebnf`, `abnf` or `bnf`"))
        }
        found => Ok(found),
    }
}

fn opens_as_document(text: &str) -> bool {
    text.trim_start().starts_with(['<', '`']) || markdown::has_fences(text)
}

/// The blocks that hold the grammar, as one text.
fn join(blocks: Blocks, notation: Option<Notation>) -> Option<Found> {
    let Blocks { text, list } = blocks;
    let all = Rc::new(text);
    let text_of = |block: &Block| &all.text[block.range.clone()];
    let arrows: Vec<Option<&str>> = list.iter().map(|block| arrow_of(block, text_of(block))).collect();
    let is_labelled = |block: &Block| matches!(block.label, Label::Grammar(_));
    let has_labels = list.iter().any(is_labelled);

    // Where blocks are labelled, another counts only if it defines what they use.
    let labelled = list.iter().filter(|block| is_labelled(block));
    let outlines: Vec<String> = labelled.map(|block| skeleton(text_of(block))).collect();
    let defined: FxHashSet<&str> = outlines.iter().flat_map(|outline| detect::rule_names(outline)).collect();
    let words = outlines
        .iter()
        .flat_map(|outline| outline.split(|c: char| !c.is_alphanumeric() && !"-_".contains(c)));
    let wanted: FxHashSet<&str> = words.filter(|word| !defined.contains(word)).collect();
    let is_wanted = |text: &str| {
        !has_labels || detect::rule_names(&skeleton(text)).iter().any(|name| wanted.contains(name))
    };

    let is_readable: Vec<bool> = list
        .iter()
        .zip(&arrows)
        .map(|(block, arrow)| {
            arrow.is_some()
                && (is_labelled(block) || is_wanted(text_of(block)) && reads_alone(text_of(block), notation))
        })
        .collect();
    let mut votes: FxHashMap<&str, usize> = FxHashMap::default();
    for (index, block) in list
        .iter()
        .enumerate()
        .filter(|(index, block)| is_readable[*index] && is_labelled(block) == has_labels)
    {
        *votes.entry(arrows[index]?).or_default() += block.range.len();
    }
    let is_sure = |arrow: &str| !matches!(arrow, "=" | ":" | ":=");
    let usual = votes
        .into_iter()
        .max_by_key(|&(arrow, bytes)| (is_sure(arrow), bytes, arrow))
        .map(|(arrow, _)| arrow);

    let mut result = Excerpt::from(&all);
    for (index, block) in list.iter().enumerate() {
        let text = text_of(block);
        let is_usual = arrows[index].is_some() && arrows[index] == usual;
        let is_part = match block.label {
            Label::Grammar(extension) => {
                arrows[index].is_some() || matches!(extension, "g4" | "lark") || continues_rules(text)
            }
            _ => is_usual && is_readable[index],
        };
        if is_part {
            result.copy(block.range.clone());
        } else if is_labelled(block) || is_usual && usual.is_some_and(is_sure) && is_wanted(text) {
            let first = block.range.start + text.len() - text.trim_start().len();
            let line = Span::new(first, first + text.trim_start().find('\n').unwrap_or(0));
            let doubt = Diagnostic::assumption(
                "skipped-block",
                "this block is left out, since it does not read as rules",
            );
            result.warn(doubt.at(line));
        }
    }
    let mut extensions = list
        .iter()
        .filter_map(|block| if let Label::Grammar(extension) = block.label { Some(extension) } else { None });
    let first = extensions.next().unwrap_or("");
    let name = format!("blocks.{}", if extensions.all(|other| other == first) { first } else { "" });
    (!result.text.trim().is_empty()).then(|| Found { name, text: Rc::new(result) })
}

/// The arrow of the rule that a block begins with, unless it is known to be other code.
fn arrow_of(block: &Block, text: &str) -> Option<&'static str> {
    let arrow = detect::opening_arrow(text).filter(|_| block.label != Label::OtherCode)?;
    Some(if arrow == "=/" { "=" } else { arrow })
}

/// Whether a block that opens with no rule holds directives, more alternatives, or a rule further down.
fn continues_rules(text: &str) -> bool {
    let outline = skeleton(text);
    outline.trim_start().starts_with(['|', '/', '%', '@'])
        || outline.contains("::=")
        || outline.trim().is_empty()
        || outline.starts_with("grammar ")
}

/// Whether a reader takes a block, and finds more in it than `x = 1`, `key: value` or a call.
fn reads_alone(text: &str, notation: Option<Notation>) -> bool {
    let input = readers::Input { text, offset: 0 };
    let guess = detect::guess(input);
    let is_sure = detect::opening_arrow(text).is_some_and(|arrow| !matches!(arrow, "=" | ":" | ":="));
    let has_marks = !guess.is_bare || text.contains(['|', '/']) || text.contains(":\n") || guess.is_closed;
    let guessed =
        [guess.likeliest].into_iter().chain(guess.fallbacks).chain(guess.is_bare.then_some(Notation::Plain));
    let mut notations = guessed.filter(|_| notation.is_none()).chain(notation);
    let read =
        |notation| readers::read(notation, Default::default(), input, &mut Sources::default(), &mut |_| None);
    (is_sure || has_marks) && notations.any(|notation| read(notation).is_ok())
}
