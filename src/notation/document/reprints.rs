//! Rules that a document prints more than once, as in a chapter and again in an appendix.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, Span};
use crate::notation::draft::{Draft, Kind, Node};
use crate::notation::kind::Notation;

/// Counts as one a rule that is printed twice alike. One that is printed in two ways gets an assumption.
pub(in crate::notation) fn merge_reprints(draft: &mut Draft, notation: Notation) {
    let mut printed: FxHashSet<(String, Vec<String>)> = FxHashSet::default();
    let mut reprints: FxHashSet<Span> = FxHashSet::default();
    draft.definitions.retain(|definition| {
        let bodies = definition.branches.iter().map(|branch| outline(&branch.node)).collect();
        let is_new = printed.insert((definition.name.clone(), bodies));
        reprints.extend((!is_new).then_some(definition.span));
        is_new
    });
    draft.warnings.retain(|warning| warning.span().is_none_or(|span| !reprints.contains(&span)));

    // The other notations add alternatives so, or have a warning of their own.
    if matches!(notation, Notation::W3c | Notation::Iso | Notation::Wirth | Notation::Pgen | Notation::Lines)
    {
        let mut names: FxHashSet<&str> = FxHashSet::default();
        for again in
            draft.definitions.iter().filter(|rule| !rule.name.is_empty() && !names.insert(&rule.name))
        {
            let message = format!(
                "`{}` is printed again differently, which is read as adding alternatives",
                again.name
            );
            draft.warnings.push(Diagnostic::assumption("defined-twice", message).at(again.span));
        }
    }
}

/// A text that is the same for two nodes just if they differ in nothing but their places.
fn outline(node: &Node) -> String {
    let describe = |node: &Node| match &node.kind {
        Kind::Name(text) => format!("name {text:?}"),
        Kind::Literal(text) => format!("literal {text:?}"),
        Kind::Regex(text) | Kind::Prose(text) => format!("text {text:?}"),
        Kind::Class(class) => format!("{class:?}"),
        Kind::Repeat { min, max, lazy, .. } => format!("repeat {min} {max:?} {lazy}"),
        other => format!("{:?} {}", std::mem::discriminant(other), node.children().len()),
    };
    node.descendants().map(describe).collect()
}
