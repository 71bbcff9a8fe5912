//! Parsing on after an error: by repair, by yacc's `error` productions, or by panic.
//!
//! Each token is tried before it is taken, so an error leaves the stack as the last shift did.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::driver::{Observer, Outcome, Trial};
use super::lexer::Token;
use super::repair::{self, Edit};
use super::stack::Stack;
use super::table::{Reduce, Table};
use super::trace::{Action, Moves, Tracer};
use super::tree::{Label, Tree};
use super::{Recovery, Rejection, Remedy};
use crate::grammar::{RuleId, TerminalId, TerminalKind};

/// An error within this many tokens of a panic is taken for its echo, and is not reported.
const QUIET_TOKENS: usize = 3;
const MOST_OPEN_RULES: usize = 2_000;
/// The steps of one search for a repair, and of all searches in one input before they are cut short.
const REPAIR_STEPS: usize = 100_000;
const ALL_REPAIR_STEPS: usize = 5_000_000;
const FEW_REPAIR_STEPS: usize = 1_000;

/// Builds the tree, with what was inserted and skipped.
#[derive(Default)]
struct Patched {
    tree: Tree,
    skipped: Vec<Token>,
    is_inserting: bool,
}

impl Patched {
    fn flush(&mut self) {
        self.skipped.drain(..).for_each(|token| self.tree.push_leaf(Label::Skipped(token)));
    }
}

impl<const PURE: bool> Observer<PURE> for Patched {
    fn mark(&self) -> u32 {
        self.tree.len()
    }

    fn shift(&mut self, _: &Stack<PURE>, token: Token) {
        self.flush();
        self.tree.push_leaf(if self.is_inserting { Label::Inserted(token) } else { Label::Token(token) });
    }

    fn reduce(&mut self, stack: &mut Stack<PURE>, reduce: &Reduce, origin: u32, token: Token) {
        self.tree.reduce(stack, reduce, origin, token);
    }
}

struct Recoverer<'a, const PURE: bool> {
    table: &'a Table,
    stack: Stack<PURE>,
    observer: Tracer<'a, Patched>,
    /// What is left, through the end marker. Empty once the parse is over.
    tokens: &'a [Token],
}

pub(super) fn parse<const PURE: bool>(
    table: &Table,
    tokens: &[Token],
    mode: Recovery,
    trace: bool,
) -> (Tree, Vec<Rejection>, Option<Moves>) {
    let (net, observer) = (&table.pilot.net, Tracer::new::<PURE>(table, Patched::default(), trace));
    let mut parser = Recoverer { table, stack: Stack::<PURE>::new(table), observer, tokens };
    let is_text = |&terminal: &TerminalId| {
        matches!(net.grammar.terminals[terminal].kind, TerminalKind::Literal | TerminalKind::Token)
    };
    let insertable: Vec<TerminalId> = net.used_terminals().filter(is_text).collect();
    let error = net.grammar.terminal_of_kind(TerminalKind::Error);
    let (mut rejections, mut quiet, mut steps_left) = (Vec::new(), 0_usize, ALL_REPAIR_STEPS);
    while let Some(&token) = parser.tokens.first() {
        let trial = Trial::new(table, &parser.stack, parser.stack.top());
        if trial.after(token.terminal).is_some() {
            parser.take();
            quiet = quiet.saturating_sub(1);
            continue;
        }
        let expected = if quiet == 0 { trial.expected() } else { Vec::new() };
        let allowed = steps_left.clamp(FEW_REPAIR_STEPS, REPAIR_STEPS);
        let mut budget = allowed;
        let edits = (mode == Recovery::Repair)
            .then(|| repair::search(trial, parser.tokens, &insertable, &mut budget));
        steps_left = steps_left.saturating_sub(allowed - budget);
        parser.observer.record(token, Action::Reject, parser.observer.inner.tree.len());
        let remedy = match edits.flatten() {
            Some(edits) => parser.apply(edits),
            None => {
                error.and_then(|error| parser.use_error_production(error)).unwrap_or_else(|| parser.panic())
            }
        };
        let is_echo =
            std::mem::replace(&mut quiet, if matches!(remedy, Remedy::Repair(_)) { 0 } else { QUIET_TOKENS })
                > 0;
        rejections.extend(
            (!is_echo).then(|| Rejection { remedy: Some(remedy), ..Rejection::new(token, expected) }),
        );
    }
    let Tracer { inner: mut patched, moves, .. } = parser.observer;
    // What was skipped last goes under the root.
    let root = patched.tree.root()
        - u32::from(
            patched.tree.label(patched.tree.root()) == Label::Rule(table.axiom) && net.is_classical(),
        );
    let label = patched.tree.label(root);
    patched.tree.truncate(root);
    patched.flush();
    patched.tree.push(label, 0);
    (patched.tree, rejections, moves)
}

impl<const PURE: bool> Recoverer<'_, PURE> {
    /// Shifts or accepts the next token, which was tried.
    fn take(&mut self) {
        let token = self.tokens[0];
        if self.table.advance(&mut self.stack, token, &mut self.observer) == Outcome::Accepted {
            self.observer.record(token, Action::Accept, self.observer.inner.tree.len());
        }
        self.tokens = &self.tokens[1..];
    }

    fn insert(&mut self, terminal: TerminalId) {
        self.observer.inner.is_inserting = true;
        let start = self.tokens[0].start;
        self.table.advance(&mut self.stack, Token { terminal, start, end: start }, &mut self.observer);
        self.observer.inner.is_inserting = false;
    }

    fn skip(&mut self, count: usize) {
        self.observer.inner.skipped.extend(&self.tokens[..count]);
        self.tokens = &self.tokens[count..];
    }

    fn pop_to(&mut self, origin: u32) {
        self.observer.record(self.tokens[0], Action::Recover { origin }, self.observer.inner.tree.len());
        self.stack.pop_to(origin);
    }

    fn apply(&mut self, edits: Vec<Edit>) -> Remedy {
        for &edit in &edits {
            match edit {
                Edit::Insert(terminal) => self.insert(terminal),
                Edit::Delete(_) => self.skip(1),
                Edit::Keep(_) => self.take(),
            }
        }
        Remedy::Repair(edits)
    }

    /// How many tokens to skip until one of `trials` goes on, and the first that does.
    fn resume<'t>(
        &self,
        trials: impl Iterator<Item = &'t Trial<'t, PURE>> + Clone,
    ) -> Option<(usize, usize)> {
        let mut tried = FxHashSet::default();
        let mut fresh = self.tokens.iter().enumerate().filter(|(_, token)| tried.insert(token.terminal));
        fresh.find_map(|(skipped, token)| {
            Some((skipped, trials.clone().position(|trial| trial.after(token.terminal).is_some())?))
        })
    }

    /// As yacc does: pops until `error` can be shifted, and skips until a token can follow it.
    fn use_error_production(&mut self, error: TerminalId) -> Option<Remedy> {
        let mut elements = (0..=self.stack.top()).rev();
        let (origin, trial) = elements
            .find_map(|index| Some((index, Trial::new(self.table, &self.stack, index).after(error)?)))?;
        let (skipped, _) = self.resume([&trial].into_iter())?;
        let (mark, patched) = (self.stack.element(origin).mark, &mut self.observer.inner);
        let popped = (mark..patched.tree.len()).filter_map(|node| match patched.tree.label(node) {
            Label::Token(token) | Label::Skipped(token) => Some(token),
            _ => None,
        });
        patched.skipped.splice(0..0, popped.collect::<Vec<Token>>());
        patched.tree.truncate(mark);
        self.pop_to(origin);
        self.skip(skipped);
        self.insert(error);
        Some(Remedy::ErrorProduction { skipped })
    }

    /// The rules that could begin here, and then those that are open, innermost first. Each comes with
    /// the element that it began in.
    fn open_rules(&self) -> Vec<(u32, RuleId)> {
        let (pilot, top) = (&self.table.pilot, self.stack.top());
        let (mut elements, mut open) = (BTreeSet::from([top]), Vec::new());
        while let Some(index) = elements.pop_last().filter(|_| open.len() < MOST_OPEN_RULES) {
            let items = &pilot.kernel(self.stack.element(index).row.m_state).items;
            let rules = self
                .stack
                .threads(self.table, index)
                .into_iter()
                .map(|thread| pilot.net.states[items[thread.item as usize]].rule);
            let origins: Vec<u32> = self.stack.origins(index).collect();
            elements.extend(&origins);
            open.extend(
                origins.into_iter().chain(std::iter::repeat(top).take_while(|_| index == top)).zip(rules),
            );
        }
        open.sort_by_key(|&(origin, _)| std::cmp::Reverse(origin));
        open
    }

    /// Skips to a terminal that can follow an open rule, and closes that rule.
    fn panic(&mut self) -> Remedy {
        let after = |(origin, rule)| {
            Some((origin, rule, Trial::new(self.table, &self.stack, origin).after_rule(rule)?))
        };
        let open: Vec<(u32, RuleId, Trial<'_, PURE>)> =
            self.open_rules().into_iter().filter_map(after).collect();
        let found = self
            .resume(open.iter().map(|rule| &rule.2))
            .map(|(skipped, index)| (skipped, open[index].0, open[index].1));
        let (skipped, origin, rule) =
            found.unwrap_or((self.tokens.len() - 1, 0, self.table.pilot.net.axiom()));
        self.skip(skipped);
        self.pop_to(origin);
        self.observer.inner.flush();
        self.observer.inner.tree.push(Label::Broken(rule), self.stack.element(origin).mark);
        match self.table.goto(self.stack.last().row, rule).filter(|_| found.is_some()) {
            Some(shift) => {
                self.stack.shift(self.table, shift, self.observer.inner.tree.len());
                self.observer.pushed(&self.stack, Some(rule), self.tokens[0]);
            }
            None => self.tokens = &[],
        }
        Remedy::Panic { rule, skipped }
    }
}
