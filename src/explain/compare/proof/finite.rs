//! Following both sides letter by letter, breadth first, with every call written out.
//!
//! If neither side nests a rule inside itself, there are only finitely many stacks. Both languages are then regular,
//! and this search decides the question.

use std::collections::VecDeque;

use super::pushdown::{EMPTY_STACK, Pushdown, StackId, StackSetId};
use super::samples::Word;
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::id::OrderedMap;

pub(super) enum Outcome {
    Included,
    /// A string of the left side that the right side lacks.
    Missing(Word),
    Unknown,
}

/// The earlier pair from which a pair was reached, and the letter that was read.
type Origin = Option<(usize, Option<TerminalId>)>;

pub(super) fn follow(mut pushdown: Pushdown<'_>, left: RuleId, right: RuleId) -> Outcome {
    let net = pushdown.net;
    let start = (pushdown.push(net.initial(left), EMPTY_STACK), pushdown.set_of_state(net.initial(right)));
    let mut pairs: OrderedMap<(StackId, StackSetId), Origin> = OrderedMap::default();
    let mut queue: VecDeque<((StackId, StackSetId), Origin)> = VecDeque::from([(start, None)]);
    while let Some(((stack, set), origin)) = queue.pop_front() {
        if pushdown.budget.spend(8).is_err() || pushdown.has_lost_stacks {
            return Outcome::Unknown;
        }
        if pairs.contains_key(&(stack, set)) || pushdown.contains(set, stack) {
            continue;
        }
        let (index, _) = pairs.insert_full((stack, set), origin);
        let Some((state, below)) = pushdown.pop(stack) else {
            let origins = std::iter::successors(origin, |&(earlier, _)| pairs[earlier]);
            let mut word: Word = origins.filter_map(|(_, letter)| letter).collect();
            word.reverse();
            return Outcome::Missing(word);
        };
        // A move that reads nothing goes to the front, so that the first missing string is a shortest one.
        if net.states[state].is_final() {
            queue.push_front(((below, set), Some((index, None))));
        }
        for arc in &net.states[state].arcs {
            let after = pushdown.push(arc.to, below);
            match arc.symbol {
                Symbol::Terminal(letter) => {
                    queue.push_back(((after, pushdown.read(set, letter)), Some((index, Some(letter)))))
                }
                Symbol::Rule(rule) => {
                    queue.push_front(((pushdown.push(net.initial(rule), after), set), Some((index, None))))
                }
            }
        }
    }
    Outcome::Included
}
