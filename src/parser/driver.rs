//! The bottom-up parser's moves: one loop for every LR method, for both stacks, and for trial runs.

use super::lexer::{Scanner, Token};
use super::stack::Stack;
use super::table::{Action, Reduce, Table};
use super::tree::{Label, Tree};
use crate::grammar::{RuleId, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Shifted,
    Accepted,
    Rejected,
    /// It reduces on and on, which only settled conflicts or vast empty trees can cause.
    Idling,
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

    /// May replace a window that is about to be popped past its floor.
    #[inline(always)]
    fn reduce(&mut self, _stack: &mut Stack<PURE>, _reduce: &Reduce, _origin: u32, _token: Token) {}

    /// Is told after a terminal or a rule is shifted.
    #[inline(always)]
    fn pushed(&mut self, _stack: &Stack<PURE>, _rule: Option<RuleId>, _token: Token) {}
}

/// Only recognises.
pub(super) struct Silent;

impl<const PURE: bool> Observer<PURE> for Silent {}

impl<const PURE: bool> Observer<PURE> for Tree {
    #[inline(always)]
    fn mark(&self) -> u32 {
        self.len()
    }

    #[inline(always)]
    fn shift(&mut self, _: &Stack<PURE>, token: Token) {
        self.push_leaf(Label::Token(token));
    }

    #[inline(always)]
    fn reduce(&mut self, stack: &mut Stack<PURE>, reduce: &Reduce, origin: u32, _: Token) {
        self.push(Label::Rule(reduce.rule), stack.element(origin).mark);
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
            observer.reduce(stack, reduce, origin, token);
            stack.pop_to(origin);
            if origin == 0 && reduce.rule == self.axiom && token.terminal == self.end {
                return Outcome::Accepted;
            }
            let Some(shift) = self.goto(stack.last().row, reduce.rule) else { return Outcome::Rejected };
            stack.shift(self, shift, observer.mark());
            observer.pushed(stack, Some(reduce.rule), token);
            (row, idle, lowest) = (shift.to, if origin < lowest { 0 } else { idle + 1 }, lowest.min(origin));
            if idle > self.idle_limit {
                return Outcome::Idling;
            }
        }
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
    pub(super) fn expected_at(&self, scanner: Scanner<'_>, rejected: Token) -> Vec<TerminalId> {
        let mut stack = Stack::<false>::new(self);
        scanner.feed(|batch| {
            let place = batch.iter().position(|&token| token == rejected);
            self.run_batch(&mut stack, &batch[..place.unwrap_or(batch.len())], &mut Silent);
            place
        });
        Trial::new(self, &stack, stack.top()).expected()
    }
}

/// Moves tried on top of a stack without changing it.
#[derive(Clone)]
pub(super) struct Trial<'a, const PURE: bool> {
    table: &'a Table,
    below: &'a Stack<PURE>,
    pub window: Stack<false>,
}

struct Lower<'a, const PURE: bool>(&'a Stack<PURE>);

impl<const PURE: bool> Observer<false> for Lower<'_, PURE> {
    fn reduce(&mut self, window: &mut Stack<false>, _: &Reduce, origin: u32, _: Token) {
        if origin < window.floor() {
            *window = self.0.window(origin);
        }
    }
}

impl<'a, const PURE: bool> Trial<'a, PURE> {
    /// Starts as if `below` had been popped to the element `index`.
    pub fn new(table: &'a Table, below: &'a Stack<PURE>, index: u32) -> Self {
        Self { table, below, window: below.window(index) }
    }

    /// Whether the parser shifts or accepts `terminal`. If not, the trial is spoilt.
    pub fn feed(&mut self, terminal: TerminalId) -> bool {
        let outcome = self.table.advance(
            &mut self.window,
            Token { terminal, start: 0, end: 0 },
            &mut Lower(self.below),
        );
        matches!(outcome, Outcome::Shifted | Outcome::Accepted)
    }

    /// The trial after `terminal`, if the parser takes it.
    pub fn after(&self, terminal: TerminalId) -> Option<Self> {
        self.table.action(self.window.last().row, terminal)?;
        let mut next = self.clone();
        next.feed(terminal).then_some(next)
    }

    /// The trial after a whole `rule`, if one can begin here.
    pub fn after_rule(&self, rule: RuleId) -> Option<Self> {
        let shift = self.table.goto(self.window.last().row, rule)?;
        let mut next = self.clone();
        next.window.shift(self.table, shift, 0);
        Some(next)
    }

    pub fn expected(&self) -> Vec<TerminalId> {
        self.table.pilot.net.used_terminals().filter(|&terminal| self.after(terminal).is_some()).collect()
    }
}
