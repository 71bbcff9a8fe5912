//! Where in the user's source the choices of an example were written.

use super::example::Sketch;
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

fn children(sketch: &Sketch, node: u32, through: u32) -> Option<(RuleId, Vec<Symbol>)> {
    let children = sketch.tree.children(node).into_iter().filter(|&child| child <= through);
    Some((
        sketch.tree.label(node).symbol().rule()?,
        children.map(|child| sketch.tree.label(child).symbol()).collect(),
    ))
}

/// The handle that is reduced at the point of choice. Of equal alternatives, `nth` picks one.
pub(super) fn of_handle(grammar: &Grammar, sketch: &Sketch, nth: usize) -> Option<Place> {
    let (rule, symbols) = children(sketch, sketch.point.min(sketch.tree.root()), u32::MAX)?;
    let found = places(&grammar.rules[rule], &symbols)?;
    let within =
        |whole: Span| found.last.iter().find(|last| whole.start <= last.start && last.end <= whole.end);
    let span = match found.complete.get(nth).or(found.complete.first()) {
        Some(&whole) => within(whole).map_or(whole, |&last| whole.to(last)),
        None => found.last.first().copied().unwrap_or(grammar.rules[rule].span),
    };
    Some(Place { rule, span, symbols })
}

/// The occurrence of a leaf's symbol.
pub(super) fn of_leaf(grammar: &Grammar, sketch: &Sketch, leaf: u32) -> Option<Place> {
    let (rule, symbols) = children(sketch, sketch.ancestors(leaf).next()?, leaf)?;
    let span = *places(&grammar.rules[rule], &symbols)?.last.first()?;
    Some(Place { rule, span, symbols })
}
