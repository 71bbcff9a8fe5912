//! Generalised parsing on the pilot: every action of a conflict is taken, and the stacks share what they can.
//!
//! A vectored stack needs no edges between its elements, since a reduction goes straight to where its thread
//! began. So the *graph* of stacks is just elements that hold threads, each pointing at an element. Two threads
//! on one item are a convergence, and if they began in one element too, an ambiguity.
//!
//! # Worked example
//!
//! With `S -> A x x y | B x x z ;  A -> a ;  B -> a`, the element after `a` reduces both ways on `x`. That makes
//! two elements, which shift side by side until `y` or `z` leaves only one.

mod alone;
mod graph;
mod tails;

use std::sync::Arc;

use super::bottom_up;
use super::driver::Outcome;
use super::forest::TreeCount;
use super::table::{Conflicts, Table};
use super::tokens::{Feed, Tokens};
use super::{Parse, ParseOptions, Rejection};
use crate::diagnostic::Result;
use crate::grammar::RuleId;
use crate::pilot::{ConflictKind, Pilot};
use graph::Graph;

#[derive(Debug)]
pub(super) struct Glr {
    table: Table,
    /// For each m-state that can do nothing but end one rule, that rule.
    tails: Vec<Option<RuleId>>,
    /// The start rule does, so that every sentence has infinitely many trees.
    derives_itself: bool,
}

impl Glr {
    pub fn new(pilot: Arc<Pilot>) -> Result<Self> {
        let tail = |m_state| {
            let kernel = pilot.kernel(m_state);
            (kernel.items.len() == 1 && kernel.arcs.is_empty()).then(|| pilot.rule_of(m_state, 0))
        };
        let derives_itself = pilot.conflicts.iter().any(|own| own.kind == ConflictKind::AcceptReduce);
        Ok(Self {
            derives_itself,
            tails: pilot.ids().map(tail).collect(),
            table: Table::new(pilot, Conflicts::Forked)?,
        })
    }

    pub fn parse(&self, tokens: Tokens<'_>, options: ParseOptions) -> Result<Parse> {
        // An input that comes to no conflict has one tree, and the plain driver is far faster. With context it
        // would take a conflict for a terminal that cannot come, and might choose another.
        if !tokens.is_contextual && !self.derives_itself {
            let (stop, harvest) = bottom_up::first_run::<false>(&self.table, tokens, options);
            if stop.outcome == Outcome::Accepted {
                let nested =
                    || Arc::new(self.table.nesting.apply(&self.table.pilot.net.grammar, harvest.tree));
                let tree = (!options.no_tree).then(nested);
                return Ok(Parse {
                    count: tree.as_ref().map(|_| TreeCount::one()),
                    tree,
                    ..Parse::default()
                });
            }
        }
        self.parse_on_graph(Feed::new(tokens), options)
    }

    fn parse_on_graph(&self, mut feed: Feed<'_>, options: ParseOptions) -> Result<Parse> {
        let net = &self.table.pilot.net;
        let mut graph = Graph::new(self, feed.input_bytes(), !options.no_tree);
        let (token, root) = loop {
            let token = feed.next(|terminal| graph.takes(terminal));
            let tops = graph.tops.clone();
            graph.check_limits(token.end)?;
            if graph.advance_alone(token.terminal) {
                continue;
            }
            let root = graph.reduce(token.terminal);
            graph.check_limits(token.end)?;
            if feed.place.is_over || !graph.shift() {
                // What was expected is asked of the stacks as they were before any reduction.
                graph.tops = tops;
                break (token, root);
            }
        };
        let Some(root) = root else {
            let expected = net.used_terminals().filter(|&terminal| graph.takes(terminal)).collect();
            graph.check_limits(token.end)?;
            return Ok(Parse { rejections: vec![Rejection::new(token, expected)], ..Parse::default() });
        };
        let Some(forest) = graph.into_forest() else { return Ok(Parse::default()) };
        let (tree, count) =
            forest.trees(root, feed.listed(), |tree| self.table.nesting.apply(&net.grammar, tree))?;
        Ok(Parse { tree: Some(Arc::new(tree)), count: Some(count), ..Parse::default() })
    }
}

#[test]
fn the_worked_example() {
    let pilot = Pilot::of_text("S -> A x x y | B x x z ; A -> a ; B -> a ;", Default::default());
    let parser = super::Parser::glr(Arc::new(pilot)).unwrap();
    for (text, tree) in [("a x x y", "S⟨A⟨a⟩ x x y⟩"), ("a x x z", "S⟨B⟨a⟩ x x z⟩")] {
        assert_eq!(
            parser.bracketed(&parser.parse(text, ParseOptions::default()).unwrap().tree.unwrap()),
            tree
        );
    }
}
