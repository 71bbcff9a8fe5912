//! Where in the user's source the choices of an example were written.

use super::sketch::Sketch;
use crate::diagnostic::Span;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::net::places;

#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub rule: RuleId,
    pub span: Span,
    /// What the rule has matched up to here.
    pub symbols: Vec<Symbol>,
}

/// The symbols of a node's children, up to the node `through`.
fn matched(sketch: &Sketch, node: u32, through: u32) -> Vec<Symbol> {
    let children = sketch.tree.children(node).take_while(|&child| child <= through);
    children.map(|child| sketch.tree.symbol(child)).collect()
}

/// The handle that is reduced at the point of choice. Of equal alternatives, `nth` picks one.
pub(crate) fn of_handle(grammar: &Grammar, sketch: &Sketch, nth: usize) -> Option<Place> {
    let node = sketch.point.min(sketch.tree.root());
    let rule = sketch.tree.symbol(node).rule()?;
    let symbols = matched(sketch, node, node);
    let found = places(&grammar.rules[rule], &symbols)?;
    let span = match found.complete.get(nth).or(found.complete.first()) {
        // The alternative is marked only as far as the handle goes, so that an option after it is not.
        Some(&whole) => {
            let last = found.last.iter().find(|last| whole.start <= last.start && last.end <= whole.end);
            last.map_or(whole, |&last| whole.to(last))
        }
        // A drawn machine has no alternatives.
        None => found.last.first().copied().unwrap_or(grammar.rules[rule].span),
    };
    Some(Place { rule, span, symbols })
}

/// The occurrence of a leaf's symbol.
pub(crate) fn of_leaf(grammar: &Grammar, sketch: &Sketch, leaf: u32) -> Option<Place> {
    let parent = sketch.tree.ancestors(leaf).next()?;
    let rule = sketch.tree.symbol(parent).rule()?;
    let symbols = matched(sketch, parent, leaf);
    let span = *places(&grammar.rules[rule], &symbols)?.last.first()?;
    Some(Place { rule, span, symbols })
}
