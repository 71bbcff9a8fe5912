//! The bottom-up parser's moves: one loop for every LR method, for both stacks, and for trial runs.

use super::lexer::{Scanner, Token};
use super::stack::Stack;
use super::table::{Action, Reduce, Table};
use super::tree::{Label, Tree};
use super::trial::Ground;
use crate::diagnostic::Result;
use crate::grammar::{RuleId, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Shifted,
    Accepted,
    Rejected,
    /// It reduces on and on, which only settled conflicts or vast empty trees can cause.
    Idling,
    /// The observer has stopped it before a reduction.
    Stopped,
}

/// Is told of each move just before it is made. What it does not listen to costs nothing.
pub(super) trait Observer<const PURE: bool> {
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
pub(super) struct Silent;

impl<const PURE: bool> Observer<PURE> for Silent {}

/// Builds the tree, up to the limit for its input.
pub(super) struct Builder {
    pub tree: Tree,
    pub most_nodes: u32,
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
    pub(super) fn advance<const PURE: bool>(
        &self,
        stack: &mut Stack<PURE>,
        token: Token,
        observer: &mut impl Observer<PURE>,
    ) -> Outcome {
        let (mut row, mut lowest, mut idle) = (stack.last().row, u32::MAX, 0);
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
            let origin = if reduce.rivals == 0 {
                stack.handle(self, reduce.item, token.terminal)
            } else {
                self.longest(stack, reduce, token.terminal)
            };
            let Some(origin) = origin else { return Outcome::Rejected };
            if !observer.reduce(stack, reduce, origin, token) {
                return Outcome::Stopped;
            }
            stack.pop_to(origin);
            if self.accepts(origin, reduce.rule, token.terminal) {
                return Outcome::Accepted;
            }
            let Some(shift) = self.goto(stack.last().row, reduce.rule) else { return Outcome::Rejected };
            stack.shift(self, shift, observer.mark());
            observer.pushed(stack, Some(reduce.rule), token);
            row = shift.to;
            // Reaching lower in the stack is progress. Reductions that never do may be going in a circle.
            idle = if origin < lowest { 0 } else { idle + 1 };
            lowest = lowest.min(origin);
            if idle > self.idle_limit {
                return Outcome::Idling;
            }
        }
    }

    /// Whether a reduction to `rule` that pops to the element `origin` ends the parse.
    #[inline(always)]
    pub(super) fn accepts(&self, origin: u32, rule: RuleId, terminal: TerminalId) -> bool {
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

    /// Parses until a token is not shifted, and returns that token.
    pub(super) fn run<const PURE: bool>(
        &self,
        scanner: Scanner<'_>,
        observer: &mut impl Observer<PURE>,
    ) -> (Outcome, Token) {
        let mut stack = Stack::new(self);
        scanner
            .feed(|batch| self.run_batch(&mut stack, batch, observer))
            .expect("the end marker is never shifted")
    }

    #[inline(never)]
    fn run_batch<const PURE: bool>(
        &self,
        stack: &mut Stack<PURE>,
        batch: &[Token],
        observer: &mut impl Observer<PURE>,
    ) -> Option<(Outcome, Token)> {
        for &token in batch {
            match self.advance(stack, token, observer) {
                Outcome::Shifted => {}
                outcome => return Some((outcome, token)),
            }
        }
        None
    }

    /// Exactly the terminals that could have stood in place of `rejected`. The run that met it may
    /// have reduced before it failed, so the input is read again.
    pub(super) fn expected_at(&self, scanner: Scanner<'_>, rejected: Token) -> Result<Vec<TerminalId>> {
        let mut stack = Stack::<false>::new(self);
        scanner.feed(|batch| {
            let place = batch.iter().position(|&token| token == rejected);
            self.run_batch(&mut stack, &batch[..place.unwrap_or(batch.len())], &mut Silent);
            place
        });
        let ground = Ground::new(self, stack, rejected.start as usize);
        let expected = ground.trial().expected();
        ground.check_moves().map(|()| expected)
    }
}
