//! Textbook BNF, with symbols between spaces or, on a blackboard, a symbol to each character.

use pest::iterators::Pair;

use super::strings::{inside, primed_name};
use super::walk::{Input, take};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::notation::draft::{Branch, Definition, Draft, Node, Role};

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/plain.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

pub(in crate::notation) fn read(input: Input<'_>, letters: bool) -> Result<Draft> {
    let mut draft = Draft { spells_undefined_names: true, ..Draft::default() };
    let lines: Vec<Pair<'_, Rule>> = input.parse::<Syntax, _>(Rule::file)?.collect();
    let heads = lines.iter().filter(|line| line.as_rule() == Rule::rule);
    let primed = heads
        .map(|rule| primed_name(take(&mut rule.clone().into_inner()).as_str()))
        .any(|n| n.ends_with('\''));
    for line in lines.into_iter().filter(|line| line.as_rule() != Rule::EOI) {
        let is_rule = line.as_rule() == Rule::rule;
        let mut parts = line.into_inner();
        if is_rule {
            let head = take(&mut parts);
            let (name, span) = (primed_name(head.as_str()), input.span(&head));
            if letters && name.trim_end_matches('\'').chars().count() != 1 {
                let message =
                    format!("with `--letters` a rule's name is one character, but this is `{name}`");
                return Err(Diagnostic::error("syntax", message).at(span));
            }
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
                Some(part) if part.as_rule() == Rule::symbol && letters => {
                    split_letters(part.as_str(), input.span(&part), primed, &mut symbols);
                }
                Some(part) if matches!(part.as_rule(), Rule::symbol | Rule::either) => {
                    symbols.push(symbol(part.as_str(), input.span(&part)))
                }
                bar => {
                    let node = Node::sequence(std::mem::take(&mut symbols), opener);
                    definition.branches.push(Branch::after(opener, node));
                    opener = bar.map_or(opener, |bar| input.span(&bar));
                }
            }
        }
    }
    let quoted =
        |node: &Node| node.as_name().is_some_and(|name| name.len() > 2 && name.starts_with(['\'', '"']));
    let found = draft.nodes().find(|node| quoted(node)).cloned();
    if let Some(node) = found {
        let name = node.as_name().unwrap_or_default();
        let message =
            format!("in plain BNF quotes are not special: this terminal is `{name}`, not `{}`", inside(name));
        draft.warnings.push(Diagnostic::warning("plain-quotes", message).at(node.span));
    }
    let is_sign = |node: &&Node| {
        matches!(node.as_name(), Some("#" | "//")) && input.text[node.span.end as usize..].starts_with(' ')
    };
    let found = draft.nodes().find(is_sign).map(|node| node.span);
    let message =
        "in plain BNF this is a terminal, and so are the words after it; a comment needs a line of its own";
    draft.warnings.extend(found.map(|span| Diagnostic::warning("operator-or-terminal", message).at(span)));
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

/// A symbol for each character. If rules have `primed` names, a letter keeps its primes.
fn split_letters(text: &str, span: Span, primed: bool, symbols: &mut Vec<Node>) {
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let mut after = &rest[first.len_utf8()..];
        if primed && first.is_alphabetic() {
            after = after.trim_start_matches(['\'', '′', '″', '’']);
        }
        let (start, length) = (span.end as usize - rest.len(), rest.len() - after.len());
        symbols.push(symbol(&rest[..length], Span::new(start, start + length)));
        rest = after;
    }
}
