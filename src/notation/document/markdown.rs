//! The code blocks of Markdown, and the HTML in it.

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use super::{Blocks, Label, html};

pub(super) fn has_fences(text: &str) -> bool {
    text.lines().any(|line| line.trim_start().starts_with("```"))
}

pub(super) fn find(text: &str, blocks: &mut Blocks) {
    walk(text, blocks, true);
}

/// The fenced blocks alone, in a document whose indentation and HTML are not Markdown's.
pub(super) fn find_fences(text: &str, blocks: &mut Blocks) {
    walk(text, blocks, false);
}

fn walk(text: &str, blocks: &mut Blocks, takes_all: bool) {
    let mut label: Option<Label> = None;
    for (event, range) in Parser::new(text).into_offset_iter() {
        match event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                // MyST puts the language after the name of a directive.
                let directives = ["{code-block}", "{code}", "{sourcecode}"];
                let after_directive = directives.iter().find_map(|directive| info.strip_prefix(directive));
                let info = after_directive.map_or(&*info, str::trim_start);
                let language = info.trim_start_matches(['{', '.']).split([' ', ',', '}', '{']).next();
                label = Some(Label::of(language.unwrap_or("")));
            }
            Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) if takes_all => {
                label = Some(Label::Unknown)
            }
            Event::Start(Tag::HtmlBlock) if takes_all => html::find(text, range, blocks),
            Event::Text(shown) if label.is_some() && *shown == text[range.clone()] => blocks.text.copy(range),
            Event::Text(shown) if label.is_some() => blocks.text.put(&shown, range),
            Event::End(TagEnd::CodeBlock) => {
                label.take().into_iter().for_each(|label| blocks.close(label, range.end))
            }
            _ => {}
        }
    }
}
