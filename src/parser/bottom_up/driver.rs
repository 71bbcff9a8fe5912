//! The bottom-up parser's moves: one loop for every LR method and for both stacks.

use std::ops::ControlFlow;

use super::stack::Stack;
use super::table::{Action, NO_RIVALS, Reduce, Table};
use crate::grammar::{RuleId, TerminalId};
use crate::lexer::Token;
use crate::parser::tokens::Tokens;
use crate::parser::tree::{Label, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Shifted,
    Accepted,
    Rejected,
    /// It reduces on and on, which only settled conflicts or vast empty trees can cause.
    Idling,
    /// The observer has stopped it before a reduction.
    Stopped,
}

/// The first token that a run does not shift.
pub(crate) struct Stop {
    pub outcome: Outcome,
    pub token: Token,
    /// How many were shifted before it.
    pub shifted: usize,
}

/// Is told of each move just before it is made. What it does not listen to costs nothing.
pub(crate) trait Observer<const PURE: bool> {
    /// The size of the tree so far.
    #[inline(always)]
    fn mark(&self) -> u32 {
        0
    }

    #[inline(always)]
    fn shift(&mut self, _stack: &Stack<PURE>, _token: Token) {}

    /// Says whether the parser may go on.
    #[inline(always)]
    fn reduce(&mut self, _stack: &Stack<PURE>, _reduce: &Reduce, _origin: u32, _token: Token) -> bool {
        true
    }

    /// Is told after a terminal or a rule is shifted.
    #[inline(always)]
    fn pushed(&mut self, _stack: &Stack<PURE>, _rule: Option<RuleId>, _token: Token) {}
}

/// Only recognises.
pub(crate) struct Silent;

impl<const PURE: bool> Observer<PURE> for Silent {}

/// Builds the tree, up to the limit for its input.
pub(crate) struct Builder {
    pub tree: Tree,
    most_nodes: u32,
}

impl Builder {
    pub fn new(input_bytes: usize) -> Self {
        Self { tree: Tree::default(), most_nodes: crate::parser::tree::most_nodes(input_bytes) }
    }
}

impl<const PURE: bool> Observer<PURE> for Builder {
    #[inline(always)]
    fn mark(&self) -> u32 {
        self.tree.len()
    }

    #[inline(always)]
    fn shift(&mut self, _: &Stack<PURE>, token: Token) {
        self.tree.push_leaf(Label::Token(token));
    }

    #[inline(always)]
    fn reduce(&mut self, stack: &Stack<PURE>, reduce: &Reduce, origin: u32, _: Token) -> bool {
        self.tree.push(Label::Rule(reduce.rule), stack.element(origin).mark);
        self.tree.len() <= self.most_nodes
    }
}

impl Table {
    /// Makes the reductions that `token` calls for, and then shifts it or accepts.
    #[inline(always)]
    pub(crate) fn advance<const PURE: bool>(
        &self,
        stack: &mut Stack<PURE>,
        token: Token,
        observer: &mut impl Observer<PURE>,
    ) -> Outcome {
        let mut row = stack.last().row;
        let mut lowest = u32::MAX;
        let mut idle = 0;
        loop {
            let reduce = match self.action(row, token.terminal) {
                Some(Action::Shift(shift)) => {
                    observer.shift(stack, token);
                    stack.shift(self, shift, observer.mark());
                    observer.pushed(stack, None, token);
                    return Outcome::Shifted;
                }
                Some(Action::Reduce(reduce)) => reduce,
                None => return Outcome::Rejected,
            };
            // A machine's handles have no fixed length, so the stack's pointers say where this one begins.
            let origin = match reduce.rivals {
                NO_RIVALS => stack.handle(self, reduce.item, token.terminal),
                _ => self.longest(stack, reduce, token.terminal),
            };
            let Some(origin) = origin else { return Outcome::Rejected };
            if !observer.reduce(stack, reduce, origin, token) {
                return Outcome::Stopped;
            }
            stack.pop_to(origin);
            if self.accepts(origin, reduce.rule, token.terminal) {
                return Outcome::Accepted;
            }
            // The rule is then shifted as a terminal is.
            let Some(shift) = self.goto(stack.last().row, reduce.rule) else { return Outcome::Rejected };
            stack.shift(self, shift, observer.mark());
            observer.pushed(stack, Some(reduce.rule), token);
            row = shift.to;
            // Reaching lower in the stack is progress. Reductions that never do may be going in a circle.
            if origin < lowest {
                lowest = origin;
                idle = 0;
            } else {
                idle += 1;
            }
            if idle > self.idle_limit {
                return Outcome::Idling;
            }
        }
    }

    /// Whether a reduction to `rule` that pops to the element `origin` ends the parse.
    #[inline(always)]
    pub(crate) fn accepts(&self, origin: u32, rule: RuleId, terminal: TerminalId) -> bool {
        origin == 0 && rule == self.axiom && terminal == self.end
    }

    /// Where the longest handle of some rival reductions to one rule begins.
    #[cold]
    fn longest<const PURE: bool>(
        &self,
        stack: &Stack<PURE>,
        reduce: &Reduce,
        terminal: TerminalId,
    ) -> Option<u32> {
        self.rivals[reduce.rivals as usize]
            .iter()
            .chain([&reduce.item])
            .filter_map(|&item| stack.handle(self, item, terminal))
            .min()
    }

    /// Parses until a token is not shifted.
    pub(crate) fn run<const PURE: bool>(
        &self,
        tokens: Tokens<'_>,
        observer: &mut impl Observer<PURE>,
    ) -> Stop {
        let mut stack = Stack::new(self);
        let mut shifted = 0;
        let flow = self.in_batches(tokens, |batch| {
            let flow = self.run_batch(&mut stack, batch, observer);
            let flow = flow.map_break(|stop| Stop { shifted: shifted + stop.shifted, ..stop });
            shifted += batch.len();
            flow
        });
        flow.break_value().expect("the end marker is never shifted")
    }

    /// Not inlined, so that this loop has the registers to itself.
    #[inline(never)]
    fn run_batch<const PURE: bool>(
        &self,
        stack: &mut Stack<PURE>,
        batch: &[Token],
        observer: &mut impl Observer<PURE>,
    ) -> ControlFlow<Stop> {
        let mut rest = batch.iter();
        while let Some(&token) = rest.next() {
            let outcome = self.advance(stack, token, observer);
            if outcome != Outcome::Shifted {
                return ControlFlow::Break(Stop { outcome, token, shifted: batch.len() - rest.len() - 1 });
            }
        }
        ControlFlow::Continue(())
    }
}
