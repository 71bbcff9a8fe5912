//! Moves tried on top of a stack without changing it.
//!
//! A trial has a *window*: a stack of its own, whose bottom is a copy of one element of the real one.
//! One terminal may reduce its way down all of a deep stack, and be tried again at every error. So
//! where it ended is remembered, at a few of the elements that it passed.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::driver::{Observer, Outcome};
use super::stack::Stack;
use super::table::{Action, Reduce, Table};
use crate::diagnostic::{Budget, Result, limits};
use crate::grammar::{RuleId, TerminalId};
use crate::lexer::Token;
use crate::parser::tokens::{Guide, Tokens};

/// A descent is remembered each time that it passes a multiple of this.
const STRIDE: u32 = 64;
/// How many more moves each byte of the input allows.
const MOVES_PER_BYTE: usize = 500;

pub(crate) type Window = Stack<false>;

/// A reduction to a rule that has popped the real stack to an element, before a terminal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Descent {
    /// The first field, so that the descents above an element come last.
    origin: u32,
    rule: RuleId,
    terminal: TerminalId,
}

/// The stack that trials are made on, and what they share.
pub(crate) struct TrialStack<'a> {
    table: &'a Table,
    stack: Stack<false>,
    /// The window after the terminal, if it is taken.
    outcomes: RefCell<BTreeMap<Descent, Option<Rc<Window>>>>,
    /// When there are none left, every trial fails.
    moves: Budget,
}

/// Notes the lowest element that a real move pops to.
struct Lowest(u32);

impl Observer<false> for Lowest {
    fn reduce(&mut self, _: &Stack<false>, _: &Reduce, origin: u32, _: Token) -> bool {
        self.0 = self.0.min(origin);
        true
    }
}

impl<'a> TrialStack<'a> {
    pub fn new(table: &'a Table, stack: Stack<false>, input_bytes: usize) -> Self {
        let moves = table.pilot.net.grammar.budget(limits::TRIED_MOVES);
        moves.grant(input_bytes.saturating_mul(MOVES_PER_BYTE));
        Self { table, stack, outcomes: RefCell::default(), moves }
    }

    pub fn stack(&self) -> &Stack<false> {
        &self.stack
    }

    pub fn trial(&self) -> Trial<'_> {
        self.trial_at(self.stack.top())
    }

    /// Starts as if the stack had been popped to the element `index`.
    pub fn trial_at(&self, index: u32) -> Trial<'_> {
        self.spend(1);
        Trial { trial_stack: self, window: self.stack.window(index) }
    }

    /// Takes a token for good, and returns the lowest element that it leaves as it was.
    pub fn advance(&mut self, token: Token) -> u32 {
        self.make_moves(token).1
    }

    fn make_moves(&mut self, token: Token) -> (Outcome, u32) {
        let mut lowest = Lowest(self.stack.top());
        let outcome = self.table.advance(&mut self.stack, token, &mut lowest);
        self.forget_above(lowest.0);
        (outcome, lowest.0)
    }

    /// Pops to an element for good, and then shifts `rule` if there is one.
    pub fn pop_to(&mut self, index: u32, rule: Option<RuleId>) {
        self.stack.pop_to(index);
        self.forget_above(index);
        if let Some(shift) = rule.and_then(|rule| self.table.goto(self.stack.last().row, rule)) {
            self.stack.shift(self.table, shift, 0);
        }
    }

    fn forget_above(&mut self, index: u32) {
        let outcomes = self.outcomes.get_mut();
        while outcomes.last_key_value().is_some_and(|(descent, _)| descent.origin > index) {
            outcomes.pop_last();
        }
    }

    /// Counts some work as moves, and says whether any are left.
    pub fn spend(&self, moves: usize) -> bool {
        self.moves.count(moves);
        !self.moves.is_used_up()
    }

    /// Fails if the moves have run out, since a trial may then have failed for that alone.
    pub fn check_moves(&self) -> Result<()> {
        self.moves.check_left()
    }

    /// Does some work that may use at most `moves`, and that can bear its trials' failing after them.
    pub fn within<T>(&self, moves: usize, work: impl FnOnce() -> T) -> T {
        let set_aside = self.moves.left().saturating_sub(moves);
        self.spend(set_aside);
        let result = work();
        self.moves.grant(set_aside);
        result
    }
}

impl Table {
    /// The guide that the lexer needs for some tokens, if it needs one.
    pub fn guide(&self, tokens: Tokens<'_>) -> Option<Box<dyn Guide + '_>> {
        // A guide asks only about its next token, so it does a bounded amount of work for each. It needs no limit.
        tokens
            .is_contextual
            .then(|| Box::new(TrialStack::new(self, Stack::new(self), usize::MAX)) as Box<dyn Guide>)
    }
}

impl Guide for TrialStack<'_> {
    /// Whether the parser shifts or accepts `terminal` next. Every pilot of a grammar says the same.
    #[inline]
    fn takes(&self, terminal: TerminalId) -> bool {
        match self.table.action(self.stack.last().row, terminal) {
            None => false,
            Some(Action::Shift(_)) => true,
            Some(Action::Reduce(_)) => self.table.reduces_surely || self.trial().feed(terminal),
        }
    }

    /// Takes a token for good, and says whether it was shifted. If not, the stack is spoilt.
    fn shifts(&mut self, token: Token) -> bool {
        self.make_moves(token).0 == Outcome::Shifted
    }
}

#[derive(Clone)]
pub(crate) struct Trial<'a> {
    trial_stack: &'a TrialStack<'a>,
    pub window: Window,
}

/// Stops a trial when it has no moves left, or when a handle reaches under its window.
struct TrialObserver<'a> {
    trial_stack: &'a TrialStack<'a>,
    under: Option<(u32, RuleId)>,
}

impl Observer<false> for TrialObserver<'_> {
    fn reduce(&mut self, window: &Window, reduce: &Reduce, origin: u32, _: Token) -> bool {
        self.under = (origin < window.floor()).then_some((origin, reduce.rule));
        self.trial_stack.spend(1) && self.under.is_none()
    }
}

impl Trial<'_> {
    /// Whether the parser shifts or accepts `terminal`. If not, the trial is spoilt.
    pub fn feed(&mut self, terminal: TerminalId) -> bool {
        let trial_stack = self.trial_stack;
        let mut passed: Vec<Descent> = Vec::new();
        let is_taken = self.descend(terminal, &mut passed);
        let height = self.window.top() - self.window.floor();
        // A trial that ran out of moves has shown nothing, and is not remembered.
        if !passed.is_empty() && trial_stack.spend(height as usize) {
            let outcome = is_taken.then(|| Rc::new(self.window.clone()));
            trial_stack
                .outcomes
                .borrow_mut()
                .extend(passed.into_iter().map(|descent| (descent, outcome.clone())));
        }
        is_taken
    }

    /// Moves the window down as the reductions ask, noting in `passed` the descents to remember.
    fn descend(&mut self, terminal: TerminalId, passed: &mut Vec<Descent>) -> bool {
        let (trial_stack, table) = (self.trial_stack, self.trial_stack.table);
        loop {
            let mut watcher = TrialObserver { trial_stack, under: None };
            let outcome = table.advance(&mut self.window, Token { terminal, start: 0, end: 0 }, &mut watcher);
            let Some((origin, rule)) = watcher.under.filter(|_| trial_stack.spend(1)) else {
                return matches!(outcome, Outcome::Shifted | Outcome::Accepted);
            };
            // The handle reaches under the window, so the reduction is finished on a lower one.
            if origin / STRIDE != self.window.floor() / STRIDE {
                let descent = Descent { origin, rule, terminal };
                if let Some(known) = trial_stack.outcomes.borrow().get(&descent) {
                    let Some(window) = known else { return false };
                    self.window = Window::clone(window);
                    return true;
                }
                passed.push(descent);
            }
            self.window = trial_stack.stack.window(origin);
            if table.accepts(origin, rule, terminal) {
                return true;
            }
            let Some(shift) = table.goto(self.window.last().row, rule) else { return false };
            self.window.shift(table, shift, 0);
        }
    }

    pub fn takes(&self, terminal: TerminalId) -> bool {
        self.after(terminal).is_some()
    }

    /// Counts some work as moves, and says whether any are left.
    pub fn spend(&self, moves: usize) -> bool {
        self.trial_stack.spend(moves)
    }

    /// The trial after `terminal`, if the parser takes it.
    pub fn after(&self, terminal: TerminalId) -> Option<Self> {
        // Most terminals fail at once, and are spared the copy.
        self.trial_stack.table.action(self.window.last().row, terminal)?;
        let mut next = self.clone();
        next.feed(terminal).then_some(next)
    }

    /// The trial after a whole `rule`, if one can begin here.
    pub fn after_rule(mut self, rule: RuleId) -> Option<Self> {
        let table = self.trial_stack.table;
        let shift = table.goto(self.window.last().row, rule)?;
        self.window.shift(table, shift, 0);
        Some(self)
    }

    pub fn expected(&self) -> Vec<TerminalId> {
        let net = &self.trial_stack.table.pilot.net;
        self.trial_stack.spend(net.grammar.terminals.len() / 8);
        net.used_terminals().filter(|&terminal| self.takes(terminal)).collect()
    }
}
