//! Parsing with the runtime's [branches](crate::runtime::branching), which share no forest.
//!
//! Most conflicts are settled by the next few tokens. The tree is then built directly, which is far faster.
//! If two branches ever become one, the input may be ambiguous, and the graph has to parse it.

use std::ops::ControlFlow;

use crate::parser::bottom_up::flat::LazyFlat;
use crate::parser::bottom_up::table::Table;
use crate::parser::options::ParseOptions;
use crate::parser::tokens::Tokens;
use crate::parser::tree::Tree;
use crate::runtime::branching::{Branching, Marks, Observer};
use crate::runtime::flat_tree::TreeBuilder;

/// The moves that may be tried at first, and how many more for each token. Past that, the graph is likely faster.
const FIRST_MOVES: usize = 100_000;
const MOVES_PER_TOKEN: usize = 100;

/// The tree of the input, if it is a sentence with just one. With `no_tree` it is empty.
pub(super) fn only_tree(table: &Table, tokens: Tokens<'_>, options: ParseOptions) -> Option<Tree> {
    if options.no_tree {
        return accepts(table, tokens, &mut (), false).then(Tree::default);
    }
    let mut marks = Marks::new(TreeBuilder::new(tokens.text.len()));
    let is_whole = accepts(table, tokens, &mut marks, true) && !marks.listener.is_full();
    is_whole.then_some(marks.listener.tree)
}

fn accepts(table: &Table, tokens: Tokens<'_>, observer: &mut impl Observer, needs_one_tree: bool) -> bool {
    let flat = LazyFlat::new(table);
    let mut parser = Branching::new(&flat, 0);
    parser.trials.moves_left = FIRST_MOVES;
    let flow = tokens.in_batches(None, |batch| {
        for &token in batch {
            let is_taken = parser.feed_without_trying(token.into(), observer);
            let trials = &mut parser.trials;
            if !is_taken || trials.moves_left == 0 || trials.has_idled || trials.has_merged && needs_one_tree
            {
                return ControlFlow::Break(());
            }
            trials.moves_left = FIRST_MOVES.min(trials.moves_left + MOVES_PER_TOKEN);
        }
        ControlFlow::Continue(())
    });
    flow.is_continue()
}

#[test]
fn the_worked_example_of_branching() {
    use crate::runtime::lexeme::Lexeme;
    let pilot = crate::pilot::Pilot::of_text("S -> A x y | B x z ; A -> a ; B -> a ;", Default::default());
    let net = pilot.net.clone();
    let table = Table::new(pilot.into(), crate::parser::bottom_up::table::Conflicts::Forked).unwrap();
    let flat = LazyFlat::new(&table);
    let mut parser = Branching::new(&flat, 0);
    let branches = ["a", "x", "z"].map(|name| {
        assert!(parser.feed(Lexeme { kind: net.terminal_named(name).0, start: 0, end: 0 }, &mut ()));
        (parser.trial().branches, parser.is_waiting())
    });
    assert_eq!(branches, [(1, false), (2, true), (1, false)]);
}
