//! The parts of a right part. A *part* is a symbol, a choice of symbols, or a labelled group.

use crate::diagnostic::Span;
use crate::grammar::Symbol;
use crate::id::OrderedSet;
use crate::notation::labels::Labels;
use crate::regular::Expr;

/// A right part whose leaves are indexes into [`Parts::list`].
pub(super) type Shape = Expr<usize>;

pub(super) enum Content {
    /// One child, which is any of these.
    Symbols(Vec<Symbol>),
    Group(Shape),
}

pub(super) struct Part<'a> {
    pub label: Option<&'a str>,
    pub content: Content,
    /// Its accessor or its variant, among those of the scope around it.
    pub field: u32,
}

pub(super) struct Parts<'a> {
    pub labels: &'a Labels<'a>,
    pub list: Vec<Part<'a>>,
}

impl<'a> Parts<'a> {
    pub fn add(&mut self, label: Option<&'a str>, content: Content) -> Shape {
        self.list.push(Part { label, content, field: 0 });
        Expr::Leaf(self.list.len() - 1, Span::new(0, 0))
    }

    /// The shape of an expression that stands in the label at `within`, if any.
    pub fn shape(&mut self, expr: &Expr<Symbol>, within: Option<Span>) -> Shape {
        let labels = self.labels;
        if let Some((span, label)) = labels.around(expr, within) {
            return self.labelled(expr, span, label);
        }
        let place = |part: &Expr<Symbol>| labels.around(part, within).map(|(span, _)| span);
        let is_plain_symbol = |part: &Expr<Symbol>| matches!(part, Expr::Leaf(..)) && place(part).is_none();
        match expr {
            _ if !expr.is_nothing() && expr.branches().iter().all(is_plain_symbol) => {
                let symbols: OrderedSet<Symbol> = expr.leaves().map(|(symbol, _)| symbol).collect();
                self.add(None, Content::Symbols(symbols.into_iter().collect()))
            }
            // A sequence has no inner sequences, so a labelled group is some neighbours with one label.
            Expr::Sequence(parts) => {
                let runs = parts.chunk_by(|a, b| place(a).is_some() && place(a) == place(b));
                Expr::sequence(runs.map(|run| self.shape(&Expr::sequence(run.to_vec()), within)))
            }
            _ => map_parts(expr, |part| self.shape(part, within)),
        }
    }

    /// A label on a loop or an option names what is repeated.
    fn labelled(&mut self, expr: &Expr<Symbol>, span: Span, label: &'a str) -> Shape {
        let first = expr.leaves().next();
        let is_counted = matches!(expr, Expr::Sequence(_)) && expr.leaves().all(|leaf| Some(leaf) == first);
        if is_counted || matches!(expr, Expr::Optional(_) | Expr::Star(_) | Expr::Plus(_)) {
            return map_parts(expr, |part| self.labelled(part, span, label));
        }
        // `(x@a | ε)` is an option too.
        if expr.branches().iter().any(Expr::is_empty) {
            let others = Expr::choice(expr.branches().iter().filter(|branch| !branch.is_empty()).cloned());
            return if others.is_nothing() {
                Expr::empty()
            } else {
                self.labelled(&others, span, label).optional()
            };
        }
        match self.shape(expr, Some(span)) {
            Expr::Leaf(part, place) if self.list[part].label.is_none() => {
                self.list[part].label = Some(label);
                Expr::Leaf(part, place)
            }
            group => self.add(Some(label), Content::Group(group)),
        }
    }

    /// The one symbol that a shape is, if it has no label.
    pub fn only_symbol(&self, shape: &Shape) -> Option<Symbol> {
        let Expr::Leaf(part, _) = shape else { return None };
        match &self.list[*part] {
            Part { label: None, content: Content::Symbols(symbols), .. } if symbols.len() == 1 => {
                Some(symbols[0])
            }
            _ => None,
        }
    }
}

/// The operator of an expression that is no leaf, over the shapes of its parts.
fn map_parts(expr: &Expr<Symbol>, shape: impl FnMut(&Expr<Symbol>) -> Shape) -> Shape {
    let parts = expr.parts().iter().map(shape);
    match expr {
        Expr::Choice(_) => Expr::choice(parts),
        Expr::Optional(_) => Expr::sequence(parts).optional(),
        Expr::Star(_) => Expr::sequence(parts).star(),
        Expr::Plus(_) => Expr::sequence(parts).plus(),
        Expr::Sequence(_) | Expr::Leaf(..) => Expr::sequence(parts),
    }
}
