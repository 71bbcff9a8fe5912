//! Parsing on after an error: by repair, by yacc's `error` productions, or by panic.
//!
//! Each token is tried before it is taken, so an error leaves the stack as the last shift did. The
//! trials have a vectored stack of their own, which makes every move that the parser's does.
//!
//! # Worked example
//!
//! With `P -> (S ';')* ;  S -> a b c`, the input `a c c ; a b c ;` fails at its first `c`. Panic looks
//! for the first token that can follow an open rule, which is the `;` after `S`. It skips two tokens,
//! closes `S` with what it has, and the rest is parsed as usual.

pub(crate) mod global;
pub(crate) mod repair;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::bottom_up::RunResult;
use super::bottom_up::driver::{Builder, Observer, Outcome};
use super::bottom_up::stack::Stack;
use super::bottom_up::table::{Reduce, Table};
use super::bottom_up::trace::{Action, Tracer};
use super::bottom_up::trial::{Trial, TrialStack};
use super::options::{ParseOptions, Recovery};
use super::result::{ERROR_WEIGHT, Edit, Rejection, Remedy};
use super::tokens::{Feed, Place};
use super::tree::{Label, Tree};
use crate::diagnostic::{Budget, Result, limits};
use crate::grammar::{RuleId, TerminalId, TerminalKind};
use crate::lexer::Token;
use crate::net::Net;

/// An error within this many tokens of a panic is taken for its echo, and is not reported.
const QUIET_TOKENS: usize = 3;
const MOST_OPEN_RULES: usize = 2_000;
/// The steps of one search for a repair, and of all searches in one input before they are cut short.
const REPAIR_STEPS: usize = 100_000;
const ALL_REPAIR_STEPS: usize = 5_000_000;
const FEW_REPAIR_STEPS: usize = 1_000;
/// The moves of the parser that a search may try, for each of its steps.
const MOVES_PER_STEP: usize = 100;

/// Builds the tree, with what was inserted and skipped.
struct Patched {
    builder: Builder,
    /// These wait for the next shift, so that they do not fall into a rule that ends before them.
    skipped: Vec<Token>,
    is_inserting: bool,
}

impl Patched {
    /// The tree, with what was skipped last under its root.
    fn finish(mut self, net: &Net) -> Tree {
        let tree = &mut self.builder.tree;
        if matches!(tree.label(tree.root()), Label::Rule(rule) if net.is_added(rule)) {
            tree.truncate(tree.root());
        }
        let root = tree.label(tree.root());
        tree.truncate(tree.root());
        self.flush();
        self.builder.tree.push(root, 0);
        self.builder.tree
    }

    fn flush(&mut self) {
        for token in self.skipped.drain(..) {
            self.builder.tree.push_leaf(Label::Skipped(token));
        }
    }
}

impl<const PURE: bool> Observer<PURE> for Patched {
    fn mark(&self) -> u32 {
        self.builder.tree.len()
    }

    fn shift(&mut self, _: &Stack<PURE>, token: Token) {
        self.flush();
        self.builder.tree.push_leaf(if self.is_inserting {
            Label::Inserted(token)
        } else {
            Label::Token(token)
        });
    }

    fn reduce(&mut self, stack: &Stack<PURE>, reduce: &Reduce, origin: u32, token: Token) -> bool {
        self.builder.reduce(stack, reduce, origin, token)
    }
}

/// A rule that has begun, or could, in an element of the stack.
#[derive(Clone, Copy)]
struct OpenRule {
    origin: u32,
    rule: RuleId,
}

/// Some tokens to skip, the place after them, and the token there.
struct Skip {
    tokens: Vec<Token>,
    place: Place,
    next: Token,
}

struct Recoverer<'a, 'f, const PURE: bool> {
    table: &'a Table,
    stack: Stack<PURE>,
    trial_stack: TrialStack<'a>,
    observer: Tracer<'a, Patched>,
    feed: Feed<'f>,
    /// For each terminal, one more than the index of its last token. Empty with a contextual lexer.
    last_chances: Vec<u32>,
    /// For each of the lowest elements, the nearest at or under it that can shift `error`.
    catchers: Vec<Option<u32>>,
    /// The nodes that the last `error` production skipped.
    last_skipped: std::ops::Range<u32>,
    repair_budget: Budget,
}

pub(super) fn parse<const PURE: bool>(
    table: &Table,
    feed: Feed<'_>,
    options: ParseOptions,
) -> Result<RunResult> {
    let net = &table.pilot.net;
    let is_text = |&terminal: &TerminalId| {
        matches!(net.grammar.terminals[terminal].kind, TerminalKind::Literal | TerminalKind::Token)
    };
    let insertable: Vec<TerminalId> = net.used_terminals().filter(is_text).collect();
    let error = net.grammar.terminal_of_kind(TerminalKind::Error);
    let mut parser = Recoverer::<PURE>::new(table, feed, options.trace);
    let mut rejections = Vec::new();
    let mut quiet_tokens: usize = 0;
    let mut listed = 0;
    while !parser.feed.place.is_over {
        let (token, place) = parser.peek();
        if parser.trial_stack.trial().takes(token.terminal) {
            parser.take(token, place)?;
            quiet_tokens = quiet_tokens.saturating_sub(1);
            continue;
        }
        // What was expected has to be asked before a remedy changes the stack.
        let expected = (quiet_tokens == 0).then(|| parser.trial_stack.trial().expected());
        parser.observer.record(token, Action::Reject, parser.tree().len());
        let repair =
            if options.recovery == Recovery::Repair { parser.find_repair(&insertable) } else { None };
        let remedy = if let Some(edits) = repair {
            parser.apply(edits)?
        } else if let Some(remedy) = parser.use_error_production(error)? {
            remedy
        } else {
            parser.panic()
        };
        parser.trial_stack.check_moves()?;
        quiet_tokens = if matches!(remedy, Remedy::Repair(_)) { 0 } else { QUIET_TOKENS };
        if let Some(expected) = expected {
            listed += expected.len() + ERROR_WEIGHT;
            limits::EXPECTED.check(listed)?;
            rejections.push(Rejection { remedy: Some(remedy), ..Rejection::new(token, expected) });
        }
    }
    let Tracer { inner: patched, moves, .. } = parser.observer;
    let tokens = options.trace.then(|| parser.feed.finish());
    Ok(RunResult { tree: patched.finish(net), rejections, moves, tokens })
}

impl<'a, 'f, const PURE: bool> Recoverer<'a, 'f, PURE> {
    fn new(table: &'a Table, feed: Feed<'f>, traces: bool) -> Self {
        let mut last_chances = Vec::new();
        if !feed.is_contextual() {
            // There is one more terminal, for the text that is no token.
            last_chances.resize(table.pilot.net.grammar.terminals.len() + 1, 0);
            for (count, token) in (1..).zip(feed.listed()) {
                last_chances[token.terminal] = count;
            }
        }
        let input_bytes = feed.input_bytes();
        let patched =
            Patched { builder: Builder::new(input_bytes), skipped: Vec::new(), is_inserting: false };
        Self {
            table,
            stack: Stack::new(table),
            trial_stack: TrialStack::new(table, Stack::new(table), input_bytes),
            observer: Tracer::new::<PURE>(table, patched, traces),
            feed,
            last_chances,
            catchers: Vec::new(),
            last_skipped: 0..0,
            repair_budget: table.pilot.net.grammar.budget(ALL_REPAIR_STEPS),
        }
    }

    fn tree(&self) -> &Tree {
        &self.observer.inner.builder.tree
    }

    /// Shifts or accepts a token that was tried.
    fn advance(&mut self, token: Token) -> Result<()> {
        match self.table.advance(&mut self.stack, token, &mut self.observer) {
            Outcome::Accepted => self.observer.record(token, Action::Accept, self.tree().len()),
            Outcome::Stopped => return Err(limits::TREE_NODES.exceeded()),
            _ => {}
        }
        let kept = self.trial_stack.advance(token);
        self.catchers.truncate(kept as usize + 1);
        Ok(())
    }

    /// The next token for the parser as it stands, and the place after it.
    fn peek(&self) -> (Token, Place) {
        self.feed.look(self.feed.place, |terminal| self.trial_stack.trial().takes(terminal))
    }

    fn take(&mut self, token: Token, place: Place) -> Result<()> {
        self.feed.pass(&[token], place);
        self.advance(token)
    }

    fn insert(&mut self, terminal: TerminalId, before: Token) -> Result<()> {
        self.observer.inner.is_inserting = true;
        self.advance(Token { terminal, start: before.start, end: before.start })?;
        self.observer.inner.is_inserting = false;
        Ok(())
    }

    fn skip(&mut self, tokens: &[Token], place: Place) {
        self.observer.inner.skipped.extend(tokens);
        self.feed.pass(tokens, place);
    }

    /// Pops to `origin` before the token `next`. The trials' stack also shifts `rule`.
    fn pop_to(&mut self, origin: u32, rule: Option<RuleId>, next: Token) {
        self.observer.record(next, Action::Recover { origin }, self.tree().len());
        self.stack.pop_to(origin);
        self.trial_stack.pop_to(origin, rule);
        self.catchers.truncate(origin as usize + 1);
    }

    fn find_repair(&mut self, insertable: &[TerminalId]) -> Option<Vec<Edit>> {
        let allowed = self.repair_budget.left().clamp(FEW_REPAIR_STEPS, REPAIR_STEPS);
        let budget = self.table.pilot.net.grammar.budget(allowed);
        let search = || repair::search(self.trial_stack.trial(), &self.feed, insertable, &budget);
        let edits = self.trial_stack.within(allowed * MOVES_PER_STEP, search);
        self.repair_budget.count(budget.spent());
        edits
    }

    fn apply(&mut self, edits: Vec<Edit>) -> Result<Remedy> {
        for &edit in &edits {
            let (token, place) = self.peek();
            match edit {
                Edit::Insert(terminal) => self.insert(terminal, token)?,
                Edit::Delete(_) => self.skip(&[token], place),
                Edit::Keep(_) => self.take(token, place)?,
            }
        }
        Ok(Remedy::Repair(edits))
    }

    /// The way to the next token that is wanted, or else to the end marker. Each terminal is asked about once.
    fn look_for(&self, is_wanted: impl Fn(TerminalId) -> bool) -> Skip {
        let mut answers: FxHashMap<TerminalId, bool> = FxHashMap::default();
        let mut is_wanted = |terminal| *answers.entry(terminal).or_insert_with(|| is_wanted(terminal));
        let (mut tokens, mut place) = (Vec::new(), self.feed.place);
        loop {
            let (next, after) = self.feed.look(place, &mut is_wanted);
            if after.is_over || is_wanted(next.terminal) {
                return Skip { tokens, place, next };
            }
            tokens.push(next);
            place = after;
        }
    }

    /// The highest element after which `error` can be shifted.
    fn catcher(&mut self, error: TerminalId) -> Option<u32> {
        for index in self.catchers.len() as u32..=self.stack.top() {
            let after_error = self.trial_stack.trial_at(index).after(error).map(|_| index);
            self.catchers.push(after_error.or(self.catchers.last().copied().flatten()));
        }
        self.catchers[self.stack.top() as usize]
    }

    /// The element to pop to and the tokens to skip, so that `error` and then a token can be shifted.
    fn plan_error_production(&mut self, error: TerminalId) -> Option<(u32, Skip)> {
        let origin = self.catcher(error)?;
        let followers = self.trial_stack.trial_at(origin).after(error)?.expected();
        // Looking through the rest of the input in vain, at each error, would take quadratic time.
        let is_past = |terminal: &TerminalId| {
            self.last_chances.get(terminal.index()).is_some_and(|&last| last <= self.feed.place.progress)
        };
        if followers.iter().all(is_past) {
            return None;
        }
        let follows = |terminal: TerminalId| followers.binary_search(&terminal).is_ok();
        let skip = self.look_for(follows);
        if !follows(skip.next.terminal) {
            // With a contextual lexer that is known only now, so the work counts towards the limit.
            self.trial_stack.spend((skip.place.progress - self.feed.place.progress) as usize);
            return None;
        }
        Some((origin, skip))
    }

    /// As yacc does: pops until `error` can be shifted, and skips until a token can follow it.
    fn use_error_production(&mut self, error: Option<TerminalId>) -> Result<Option<Remedy>> {
        let Some(error) = error else { return Ok(None) };
        let Some((origin, skip)) = self.plan_error_production(error) else { return Ok(None) };
        // The tokens in what is popped count as skipped. Those of the last such error are in place already.
        let mark = self.stack.element(origin).mark;
        let kept = if mark == self.last_skipped.start { self.last_skipped.end } else { mark };
        let patched = &mut self.observer.inner;
        let tree = &mut patched.builder.tree;
        self.trial_stack.spend((tree.len() - kept) as usize);
        let popped = (kept..tree.len()).filter_map(|node| match tree.label(node) {
            Label::Token(token) | Label::Skipped(token) => Some(token),
            _ => None,
        });
        patched.skipped.splice(0..0, popped.collect::<Vec<Token>>());
        tree.truncate(kept);
        self.pop_to(origin, None, skip.tokens.first().copied().unwrap_or(skip.next));
        self.skip(&skip.tokens, skip.place);
        self.insert(error, skip.next)?;
        self.last_skipped = self.stack.element(self.stack.top() - 1).mark..self.tree().root();
        Ok(Some(Remedy::ErrorProduction { skipped: skip.tokens.len() }))
    }

    /// The rules that could begin here, and then those that are open, innermost first.
    fn open_rules(&self) -> Vec<OpenRule> {
        let (pilot, stack) = (&self.table.pilot, self.trial_stack.stack());
        let mut open = Vec::new();
        // An open rule was called where it began, so that element has the next rules out.
        let mut elements = BTreeSet::from([stack.top()]);
        while open.len() < MOST_OPEN_RULES
            && let Some(index) = elements.pop_last()
        {
            let m_state = stack.element(index).row.m_state;
            let threads = stack.threads(self.table, index);
            self.trial_stack.spend(threads.len() / 8);
            for thread in threads {
                let origin = thread.pointer.expect("in a vectored stack every thread has a pointer");
                let has_begun = origin < index;
                if has_begun {
                    elements.insert(origin);
                }
                if has_begun || index == stack.top() {
                    open.push(OpenRule { origin, rule: pilot.rule_of(m_state, thread.item) });
                }
            }
        }
        open.sort_by_key(|open| std::cmp::Reverse(open.origin));
        open
    }

    /// The way to the nearest token that can follow an open rule, and the first such rule if there is one.
    fn plan_panic(&self) -> (Skip, Option<OpenRule>) {
        let mut closed: Vec<(OpenRule, Trial<'_>)> = Vec::new();
        for open in self.open_rules() {
            if let Some(trial) = self.trial_stack.trial_at(open.origin).after_rule(open.rule) {
                closed.push((open, trial));
            }
        }
        let followed_by =
            |terminal| closed.iter().find(|(_, trial)| trial.takes(terminal)).map(|entry| entry.0);
        let skip = self.look_for(|terminal| followed_by(terminal).is_some());
        let open = followed_by(skip.next.terminal);
        (skip, open)
    }

    /// Skips to a terminal that can follow an open rule, and closes that rule.
    fn panic(&mut self) -> Remedy {
        let (skip, open) = self.plan_panic();
        let can_go_on = open.is_some();
        // With no such rule, the axiom is closed over all the rest of the input.
        let OpenRule { origin, rule } =
            open.unwrap_or(OpenRule { origin: 0, rule: self.table.pilot.net.axiom() });
        self.skip(&skip.tokens, skip.place);
        self.pop_to(origin, Some(rule), skip.next);
        self.observer.inner.flush();
        self.observer.inner.builder.tree.push(Label::Broken(rule), self.stack.element(origin).mark);
        match self.table.goto(self.stack.last().row, rule).filter(|_| can_go_on) {
            Some(shift) => {
                self.stack.shift(self.table, shift, self.tree().len());
                self.observer.pushed(&self.stack, Some(rule), skip.next);
            }
            None => self.feed.skip_all(),
        }
        Remedy::Panic { rule, skipped: skip.tokens.len() }
    }
}

#[test]
fn the_worked_example() {
    let parser = crate::parser::Parser::of_text("P -> (S ';')* ; S -> a b c ;");
    let options = ParseOptions { recovery: Recovery::Panic, ..ParseOptions::default() };
    let parse = parser.parse("a c c ; a b c ;", options).unwrap();
    assert!(matches!(
        parse.rejections[..],
        [Rejection { remedy: Some(Remedy::Panic { skipped: 2, .. }), .. }]
    ));
    assert_eq!(parser.bracketed(&parse.tree.unwrap()), "P⟨S⟨a c c⟩ ; S⟨a b c⟩ ;⟩");
}
