//! Finding the author's labels in the rules of a grammar. A label names a place, and each symbol has its place.

use super::outline::Outline;
use crate::diagnostic::Span;
use crate::grammar::{Alternative, Grammar, RuleId, Symbol};
use crate::regular::Expr;

/// The label around a symbol is looked for among so many labels before it.
const NEAREST_LABELS: usize = 32;

pub(crate) struct Labels<'a> {
    outline: &'a Outline,
    grammar: &'a Grammar,
    /// The labels of parts, by their places.
    of_parts: Vec<(Span, &'a str)>,
}

impl<'a> Labels<'a> {
    pub fn new(outline: &'a Outline, grammar: &'a Grammar) -> Self {
        let mut of_parts: Vec<(Span, &str)> = outline.part_labels().collect();
        of_parts.sort_by_key(|&(span, _)| (span.start, std::cmp::Reverse(span.end)));
        Self { outline, grammar, of_parts }
    }

    /// The label of an alternative, unless a transformation has made several alternatives of it.
    pub fn of_alternative(&self, rule: RuleId, alternative: &Alternative) -> Option<&'a str> {
        let label = self.outline.label_of_alternative(alternative.span)?;
        Some(label).filter(|_| alternative.span != self.grammar.rules[rule].span)
    }

    /// The outermost label inside `within` that names all of an expression, with the place that it names.
    pub fn around(&self, expr: &Expr<Symbol>, within: Option<Span>) -> Option<(Span, &'a str)> {
        let (_, first) = expr.leaves().next().filter(|_| !self.of_parts.is_empty())?;
        // An argument of a template is in the rule that was made from it. A label on the use is not.
        let mut calls =
            self.grammar.expansions.iter().filter(|found| found.instance.is_some()).map(|found| found.call);
        let within = within.or_else(|| calls.find(|&call| call != first && call.contains(first)));
        let before = self.of_parts.partition_point(|(span, _)| span.start <= first.start);
        let mut nearest = self.of_parts[before.saturating_sub(NEAREST_LABELS)..before].iter().copied();
        nearest.find(|&(span, _)| {
            let is_inside = within.is_none_or(|outer| outer != span && outer.contains(span));
            // In `(x@a)*`, the label names the symbol and not the repetition.
            let is_of_a_part =
                span == first && matches!(expr, Expr::Optional(_) | Expr::Star(_) | Expr::Plus(_));
            is_inside && !is_of_a_part && expr.leaves().all(|(_, leaf)| span.contains(leaf))
        })
    }
}
