//! What textbooks leave unsaid: words for the empty string, the added start rule, and ellipses.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, Result, limits};
use crate::notation::draft::{Branch, Definition, Draft, Kind, Node};
use crate::notation::names::means_empty;

const END_MARKERS: [&str; 3] = ["$", "⊣", "⊥"];

pub(in crate::notation) fn apply(draft: &mut Draft, text: &str) {
    read_words_for_empty(draft, text);
    drop_added_rule(draft);
}

/// The text of a name, or of a literal that has no quotes.
fn bare_word<'a>(node: &'a Node, text: &str) -> Option<&'a str> {
    match &node.kind {
        Kind::Name(name) => Some(name),
        Kind::Literal(word) if text.get(node.span.range()) == Some(word) => Some(word),
        _ => None,
    }
}

/// Reads `λ` or `epsilon` as the empty string, if it is no rule and never stands beside a symbol.
fn read_words_for_empty(draft: &mut Draft, text: &str) {
    let mut symbols: FxHashSet<String> = draft.names().into_iter().map(str::to_owned).collect();
    let branches = draft.definitions.iter().flat_map(|definition| &definition.branches);
    let in_company = branches.flat_map(|branch| branch.node.descendants().skip(1));
    let words = in_company.filter_map(|node| bare_word(node, text)).filter(|word| means_empty(word));
    symbols.extend(words.map(str::to_owned));
    for branch in draft.definitions.iter_mut().flat_map(|definition| &mut definition.branches) {
        let word = bare_word(&branch.node, text).filter(|word| means_empty(word) && !symbols.contains(*word));
        let Some(word) = word else { continue };
        if word.eq_ignore_ascii_case("empty") {
            let doubt =
                Diagnostic::assumption("empty-by-name", format!("`{word}` is read as the empty string"));
            draft.warnings.push(doubt.at(branch.node.span).help("if it is a terminal, quote it"));
        }
        branch.node = Node::empty(branch.node.span);
    }
}

/// Drops a first rule `S' -> S $`, which every method adds by itself.
fn drop_added_rule(draft: &mut Draft) {
    let Some(Definition { name, span, branches, .. }) = draft.definitions.first() else { return };
    let [Branch { node: Node { kind: Kind::Sequence(parts), .. }, .. }] = &branches[..] else { return };
    let [Some(start), Some(marker)] = parts.iter().map(Node::as_name).collect::<Vec<_>>()[..] else { return };
    let is_marker =
        END_MARKERS.contains(&marker) || name.ends_with('\'') && matches!(marker, "#" | "EOF" | "eof");
    let others = &draft.definitions[1..];
    let is_used =
        |word: &str| others.iter().flat_map(Definition::nodes).any(|node| node.as_name() == Some(word));
    let is_defined = |word: &str| others.iter().any(|definition| definition.name == word);
    let is_private = |word: &str| !is_used(word) && !is_defined(word);
    if is_marker && is_defined(start) && is_private(name) && is_private(marker) {
        let message = format!("`{name}` only adds the end marker, so `{start}` is the start rule");
        draft.warnings.push(Diagnostic::warning("added-rule", message).at(*span));
        draft.start = Some((start.to_owned(), parts[0].span));
        draft.definitions.remove(0);
    }
}

/// Writes out `0 | 1 | … | 9` among the alternatives of each rule. Any other ellipsis stays as it is.
pub(in crate::notation) fn spell_ellipses(draft: &mut Draft) -> Result<()> {
    let mut size = 0;
    draft.definitions.iter_mut().try_for_each(|definition| spell_in(definition, &mut size))
}

fn spell_in(definition: &mut Definition, size: &mut usize) -> Result<()> {
    let is_ellipsis = |node: &Node| {
        matches!(node.kind, Kind::Ellipsis) || matches!(node.as_name(), Some("…" | "..." | ".." | "⋯"))
    };
    let mut branches = std::mem::take(&mut definition.branches).into_iter().peekable();
    while let Some(branch) = branches.next() {
        let ends = definition.branches.last().zip(branches.peek()).filter(|_| is_ellipsis(&branch.node));
        match ends
            .map(|(from, to)| from.node.characters_before(&to.node, branch.node.span))
            .transpose()?
            .flatten()
        {
            Some(between) => {
                let span = branch.node.span;
                *size += between.len();
                limits::EXPANSION.check(*size).map_err(|error| error.at(span))?;
                definition.branches.extend(between.into_iter().map(|node| Branch::after(span, node)));
            }
            None => definition.branches.push(branch),
        }
    }
    Ok(())
}
