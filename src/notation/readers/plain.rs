//! Textbook BNF, in which every sign but the arrow and the bar is a terminal.

use pest::iterators::Pair;

use super::expression::take;
use super::strings::inside;
use crate::diagnostic::{Control, Diagnostic, Phrase, Result, Span};
use crate::notation::draft::{Branch, Definition, Draft, Node, Role};
use crate::notation::names::primed_name;
use crate::notation::text::input::Input;
use crate::notation::textbook::conventions::spell_ellipses;
use crate::notation::textbook::symbols::{Spacing, Splitter, is_letter};

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/plain.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

pub(super) fn read(input: Input<'_>, spacing: Spacing) -> Result<Draft> {
    let mut draft = Draft { spells_undefined_names: true, ..Draft::default() };
    let lines: Vec<Pair<'_, Rule>> = input.parse::<Syntax, _>(Rule::file)?.collect();
    let heads = lines.iter().filter(|line| line.as_rule() == Rule::rule);
    let names = heads.map(|rule| primed_name(take(&mut rule.clone().into_inner()).as_str()));
    let splitter = Splitter::new(spacing, names);
    for line in lines.into_iter().filter(|line| line.as_rule() != Rule::EOI) {
        let is_rule = line.as_rule() == Rule::rule;
        let mut parts = line.into_inner();
        if is_rule {
            let head = take(&mut parts);
            let (name, span) = (primed_name(head.as_str()), input.span(&head));
            check_letter(&name, span, spacing)?;
            draft.definitions.push(Definition::new(name, span, Role::Syntax));
        }
        let mut opener = input.span(&take(&mut parts));
        let Some(definition) = draft.definitions.last_mut() else {
            return Err(Diagnostic::error("syntax", "this alternative belongs to no rule").at(opener));
        };
        // `A -> x |` and a next line `| y` have one bar between them, not an empty alternative.
        if !is_rule && definition.branches.last().is_some_and(|branch| branch.is_implicit) {
            definition.branches.pop();
        }
        let mut symbols = Vec::new();
        for part in parts.map(Some).chain([None]) {
            match part {
                Some(part) if matches!(part.as_rule(), Rule::symbol | Rule::either) => {
                    symbols.extend(split(&splitter, part.as_str(), input.span(&part)));
                }
                Some(part) if part.as_rule() == Rule::infix => {
                    let doubt = Diagnostic::assumption("bars-or-terminal", "this `||` is read as a terminal");
                    let span = input.span(&part);
                    draft.warnings.push(doubt.at(span).help("for an empty alternative, write `ε`"));
                    symbols.push(Node::name("||", span));
                }
                bar => {
                    let node = Node::sequence(std::mem::take(&mut symbols), opener);
                    definition.branches.push(Branch::after(opener, node));
                    opener = bar.map_or(opener, |bar| input.span(&bar));
                }
            }
        }
    }
    spell_ellipses(&mut draft)?;
    let quoted =
        |node: &Node| node.as_name().is_some_and(|name| name.len() > 2 && name.starts_with(['\'', '"']));
    let found = draft.nodes().find(|node| quoted(node)).cloned();
    if let Some(node) = found {
        let name = node.as_name().unwrap_or_default();
        let message =
            format!("in plain BNF quotes are not special: this terminal is `{name}`, not `{}`", inside(name));
        draft.warnings.push(Diagnostic::assumption("plain-quotes", message).at(node.span));
    }
    let is_sign = |node: &&Node| {
        matches!(node.as_name(), Some("#" | "//")) && input.text[node.span.end as usize..].starts_with(' ')
    };
    let found = draft.nodes().find(is_sign).map(|node| node.span);
    let message =
        "in plain BNF this is a terminal, and so are the words after it; a comment needs a line of its own";
    draft.warnings.extend(found.map(|span| Diagnostic::assumption("comment-or-terminal", message).at(span)));
    Ok(draft)
}

fn symbol(text: &str, span: Span) -> Node {
    match text {
        "ε" | "ϵ" | "ɛ" | "𝜀" | "𝜖" => Node::empty(span),
        "∗" => Node::name("*", span),
        "−" => Node::name("-", span),
        _ => Node::name(primed_name(text), span),
    }
}

/// The symbols in a text without spaces.
pub(super) fn split(splitter: &Splitter, text: &str, span: Span) -> Vec<Node> {
    let start = span.start as usize;
    let node = |range: std::ops::Range<usize>| {
        symbol(&text[range.clone()], Span::new(start + range.start, start + range.end))
    };
    splitter.split(text).into_iter().map(node).collect()
}

pub(super) fn check_letter(name: &str, span: Span, spacing: Spacing) -> Result<()> {
    if spacing == Spacing::Letters && !is_letter(name) {
        let message = Phrase::from("with ")
            + Control::Letters(None)
            + format!(" a rule's name is one character, but this is `{name}`");
        return Err(Diagnostic::error("syntax", message).at(span));
    }
    Ok(())
}
