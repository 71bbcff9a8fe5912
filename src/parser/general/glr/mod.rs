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

mod graph;
mod separate_stacks;
mod single_stack;
mod tail_calls;

use std::sync::Arc;

use crate::diagnostic::Result;
use crate::grammar::RuleId;
use crate::parser::bottom_up;
use crate::parser::bottom_up::driver::Outcome;
use crate::parser::bottom_up::table::{Conflicts, Table};
use crate::parser::options::ParseOptions;
use crate::parser::result::{Parse, Rejection};
use crate::parser::tokens::{Feed, Tokens};
use crate::parser::tree::{Tree, TreeCount};
use crate::pilot::{ConflictKind, Pilot};
use graph::Graph;

#[derive(Debug)]
pub(crate) struct Glr {
    pub table: Table,
    /// For each m-state that can do nothing but end one rule, that rule.
    tail_calls: Vec<Option<RuleId>>,
    /// The start rule does, so that every sentence has infinitely many trees.
    derives_itself: bool,
}

impl Glr {
    pub fn new(pilot: Arc<Pilot>) -> Result<Self> {
        let tail = |m_state| {
            let kernel = pilot.kernel(m_state);
            (kernel.items.len() == 1 && kernel.arc_count == 0).then(|| pilot.rule_of(m_state, 0))
        };
        let derives_itself =
            pilot.conflicts.iter().any(|conflict| conflict.kind == ConflictKind::AcceptReduce);
        Ok(Self {
            derives_itself,
            tail_calls: pilot.ids().map(tail).collect(),
            table: Table::new(pilot, Conflicts::Forked)?,
        })
    }

    /// It makes no trace.
    pub fn parse<Trace>(&self, tokens: Tokens<'_>, options: ParseOptions) -> Result<Parse<Trace>> {
        // With context, the faster parsers would take a conflict for a terminal that cannot come.
        let may_be_quick = !tokens.is_contextual && !self.derives_itself;
        if let Some(tree) = may_be_quick.then(|| self.only_tree(tokens, options)).flatten() {
            let tree = (!options.no_tree).then(|| Arc::new(self.table.nesting.apply(tree)));
            return Ok(Parse { count: tree.as_ref().map(|_| TreeCount::one()), tree, ..Parse::default() });
        }
        self.parse_on_graph(Feed::new(tokens), options)
    }

    /// The tree of a sentence, if a faster parser shows that it has no other.
    fn only_tree(&self, tokens: Tokens<'_>, options: ParseOptions) -> Option<Tree> {
        // The plain driver stops at the first conflict.
        let (stop, run_result) = bottom_up::first_run::<false>(&self.table, tokens, options);
        if stop.outcome == Outcome::Accepted {
            return Some(run_result.tree);
        }
        drop(run_result);
        let may_go_on = stop.outcome == Outcome::Rejected && self.table.has_forks();
        may_go_on.then(|| separate_stacks::only_tree(&self.table, tokens, options)).flatten()
    }

    fn parse_on_graph<Trace>(&self, mut feed: Feed<'_>, options: ParseOptions) -> Result<Parse<Trace>> {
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
        let (tree, count) = forest.trees(root, feed.listed(), |tree| self.table.nesting.apply(tree))?;
        Ok(Parse { tree: Some(Arc::new(tree)), count: Some(count), ..Parse::default() })
    }
}

#[test]
fn the_worked_example() {
    let pilot = Pilot::of_text("S -> A x x y | B x x z ; A -> a ; B -> a ;", Default::default());
    let parser = crate::parser::Parser::glr(Arc::new(pilot)).unwrap();
    for (text, tree) in [("a x x y", "S⟨A⟨a⟩ x x y⟩"), ("a x x z", "S⟨B⟨a⟩ x x z⟩")] {
        assert_eq!(
            parser.bracketed(&parser.parse(text, ParseOptions::default()).unwrap().tree.unwrap()),
            tree
        );
    }
}
