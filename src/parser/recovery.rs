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

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::bottom_up::Harvest;
use super::driver::{Builder, Observer, Outcome};
use super::lexer::Token;
use super::repair::{self, Edit};
use super::stack::Stack;
use super::table::{Reduce, Table};
use super::trace::{Action, Tracer};
use super::tree::{Label, Tree};
use super::trial::{Ground, Trial};
use super::{ParseOptions, Recovery, Rejection, Remedy};
use crate::diagnostic::{Result, limits};
use crate::grammar::{RuleId, TerminalId, TerminalKind};
use crate::net::Net;

/// An error within this many tokens of a panic is taken for its echo, and is not reported.
const QUIET_TOKENS: usize = 3;
const MOST_OPEN_RULES: usize = 2_000;
/// The steps of one search for a repair, and of all searches in one input before they are cut short.
const REPAIR_STEPS: usize = 100_000;
const ALL_REPAIR_STEPS: usize = 5_000_000;
const FEW_REPAIR_STEPS: usize = 1_000;
/// What an error counts for towards the limit, besides its expected terminals.
const ERROR_WEIGHT: usize = 8;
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

/// A way to go on: pop to an element, and skip some tokens.
struct Resumption {
    origin: u32,
    skipped: usize,
}

struct Recoverer<'a, const PURE: bool> {
    table: &'a Table,
    stack: Stack<PURE>,
    ground: Ground<'a>,
    observer: Tracer<'a, Patched>,
    /// What is left, through the end marker. Empty once the parse is over.
    tokens: &'a [Token],
    /// For each terminal, how many tokens are left when its last occurrence is next.
    last_chances: Vec<usize>,
    /// For each of the lowest elements, the nearest at or under it that can shift `error`.
    catchers: Vec<Option<u32>>,
    /// The nodes that the last `error` production skipped.
    last_skipped: std::ops::Range<u32>,
    repair_steps: usize,
}

/// `tokens` end with the end marker.
pub(super) fn parse<const PURE: bool>(
    table: &Table,
    tokens: &[Token],
    options: ParseOptions,
) -> Result<Harvest> {
    let net = &table.pilot.net;
    let is_text = |&terminal: &TerminalId| {
        matches!(net.grammar.terminals[terminal].kind, TerminalKind::Literal | TerminalKind::Token)
    };
    let insertable: Vec<TerminalId> = net.used_terminals().filter(is_text).collect();
    let error = net.grammar.terminal_of_kind(TerminalKind::Error);
    let mut parser = Recoverer::<PURE>::new(table, tokens, options.trace);
    let mut rejections = Vec::new();
    let mut quiet_tokens: usize = 0;
    let mut listed = 0;
    while let Some(&token) = parser.tokens.first() {
        if parser.ground.trial().after(token.terminal).is_some() {
            parser.take()?;
            quiet_tokens = quiet_tokens.saturating_sub(1);
            continue;
        }
        // What was expected has to be asked before a remedy changes the stack.
        let expected = (quiet_tokens == 0).then(|| parser.ground.trial().expected());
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
        parser.ground.check_moves()?;
        quiet_tokens = if matches!(remedy, Remedy::Repair(_)) { 0 } else { QUIET_TOKENS };
        if let Some(expected) = expected {
            listed += expected.len() + ERROR_WEIGHT;
            limits::EXPECTED.check(listed)?;
            rejections.push(Rejection { remedy: Some(remedy), ..Rejection::new(token, expected) });
        }
    }
    let Tracer { inner: patched, moves, .. } = parser.observer;
    Ok(Harvest { tree: patched.finish(net), rejections, moves })
}

impl<'a, const PURE: bool> Recoverer<'a, PURE> {
    fn new(table: &'a Table, tokens: &'a [Token], traces: bool) -> Self {
        // There is one more terminal, for the characters that begin no token.
        let mut last_chances = vec![usize::MAX; table.pilot.net.grammar.terminals.len() + 1];
        for (index, token) in tokens.iter().enumerate() {
            last_chances[token.terminal] = tokens.len() - index;
        }
        let input_bytes = super::input_bytes(tokens);
        let patched =
            Patched { builder: Builder::new(input_bytes), skipped: Vec::new(), is_inserting: false };
        Self {
            table,
            stack: Stack::new(table),
            ground: Ground::new(table, Stack::new(table), input_bytes),
            observer: Tracer::new::<PURE>(table, patched, traces),
            tokens,
            last_chances,
            catchers: Vec::new(),
            last_skipped: 0..0,
            repair_steps: ALL_REPAIR_STEPS,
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
        let kept = self.ground.advance(token);
        self.catchers.truncate(kept as usize + 1);
        Ok(())
    }

    fn take(&mut self) -> Result<()> {
        self.advance(self.tokens[0])?;
        self.tokens = &self.tokens[1..];
        Ok(())
    }

    fn insert(&mut self, terminal: TerminalId) -> Result<()> {
        self.observer.inner.is_inserting = true;
        let start = self.tokens[0].start;
        self.advance(Token { terminal, start, end: start })?;
        self.observer.inner.is_inserting = false;
        Ok(())
    }

    fn skip(&mut self, count: usize) {
        self.observer.inner.skipped.extend(&self.tokens[..count]);
        self.tokens = &self.tokens[count..];
    }

    /// Pops to `origin`. The trials' stack also shifts `rule`.
    fn pop_to(&mut self, origin: u32, rule: Option<RuleId>) {
        self.observer.record(self.tokens[0], Action::Recover { origin }, self.tree().len());
        self.stack.pop_to(origin);
        self.ground.pop_to(origin, rule);
        self.catchers.truncate(origin as usize + 1);
    }

    fn find_repair(&mut self, insertable: &[TerminalId]) -> Option<Vec<Edit>> {
        let allowed = self.repair_steps.clamp(FEW_REPAIR_STEPS, REPAIR_STEPS);
        let mut budget = allowed;
        let search = || repair::search(self.ground.trial(), self.tokens, insertable, &mut budget);
        let edits = self.ground.within(allowed * MOVES_PER_STEP, search);
        self.repair_steps = self.repair_steps.saturating_sub(allowed - budget);
        edits
    }

    fn apply(&mut self, edits: Vec<Edit>) -> Result<Remedy> {
        for &edit in &edits {
            match edit {
                Edit::Insert(terminal) => self.insert(terminal)?,
                Edit::Delete(_) => self.skip(1),
                Edit::Keep(_) => self.take()?,
            }
        }
        Ok(Remedy::Repair(edits))
    }

    /// The next tokens that are the first of their terminal, each with how many come before it.
    fn fresh_tokens(&self) -> impl Iterator<Item = (usize, TerminalId)> + 'a {
        let mut tried = FxHashSet::default();
        let terminals = self.tokens.iter().map(|token| token.terminal).enumerate();
        terminals.filter(move |&(_, terminal)| tried.insert(terminal))
    }

    /// The highest element after which `error` can be shifted.
    fn catcher(&mut self, error: TerminalId) -> Option<u32> {
        for index in self.catchers.len() as u32..=self.stack.top() {
            let own = self.ground.trial_at(index).after(error).map(|_| index);
            self.catchers.push(own.or(self.catchers.last().copied().flatten()));
        }
        self.catchers[self.stack.top() as usize]
    }

    /// How to go on so that `error` and then a token can be shifted.
    fn plan_error_production(&mut self, error: TerminalId) -> Option<Resumption> {
        let origin = self.catcher(error)?;
        let followers = self.ground.trial_at(origin).after(error)?.expected();
        // Looking through the rest of the input in vain, at each error, would take quadratic time.
        if followers.iter().all(|&terminal| self.last_chances[terminal] > self.tokens.len()) {
            return None;
        }
        let skipped =
            self.tokens.iter().position(|token| followers.binary_search(&token.terminal).is_ok())?;
        Some(Resumption { origin, skipped })
    }

    /// As yacc does: pops until `error` can be shifted, and skips until a token can follow it.
    fn use_error_production(&mut self, error: Option<TerminalId>) -> Result<Option<Remedy>> {
        let Some(error) = error else { return Ok(None) };
        let Some(Resumption { origin, skipped }) = self.plan_error_production(error) else { return Ok(None) };
        // The tokens in what is popped count as skipped. Those of the last such error are in place already.
        let mark = self.stack.element(origin).mark;
        let kept = if mark == self.last_skipped.start { self.last_skipped.end } else { mark };
        let patched = &mut self.observer.inner;
        let tree = &mut patched.builder.tree;
        self.ground.spend((tree.len() - kept) as usize);
        let popped = (kept..tree.len()).filter_map(|node| match tree.label(node) {
            Label::Token(token) | Label::Skipped(token) => Some(token),
            _ => None,
        });
        patched.skipped.splice(0..0, popped.collect::<Vec<Token>>());
        tree.truncate(kept);
        self.pop_to(origin, None);
        self.skip(skipped);
        self.insert(error)?;
        self.last_skipped = self.stack.element(self.stack.top() - 1).mark..self.tree().root();
        Ok(Some(Remedy::ErrorProduction { skipped }))
    }

    /// The rules that could begin here, and then those that are open, innermost first.
    fn open_rules(&self) -> Vec<OpenRule> {
        let (pilot, stack) = (&self.table.pilot, self.ground.stack());
        let mut open = Vec::new();
        // An open rule was called where it began, so that element has the next rules out.
        let mut elements = BTreeSet::from([stack.top()]);
        while open.len() < MOST_OPEN_RULES
            && let Some(index) = elements.pop_last()
        {
            let m_state = stack.element(index).row.m_state;
            let threads = stack.threads(self.table, index);
            self.ground.spend(threads.len() / 8);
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

    /// The first open rule that the nearest possible token can follow, and how to get there.
    fn plan_panic(&self) -> Option<(RuleId, Resumption)> {
        let mut closed: Vec<(OpenRule, Trial<'_>)> = Vec::new();
        for open in self.open_rules() {
            if let Some(trial) = self.ground.trial_at(open.origin).after_rule(open.rule) {
                closed.push((open, trial));
            }
        }
        for (skipped, terminal) in self.fresh_tokens() {
            if let Some((open, _)) = closed.iter().find(|(_, trial)| trial.after(terminal).is_some()) {
                return Some((open.rule, Resumption { origin: open.origin, skipped }));
            }
        }
        None
    }

    /// Skips to a terminal that can follow an open rule, and closes that rule.
    fn panic(&mut self) -> Remedy {
        let plan = self.plan_panic();
        let can_go_on = plan.is_some();
        // With no plan, the axiom is closed over all the rest of the input.
        let to_the_end = Resumption { origin: 0, skipped: self.tokens.len() - 1 };
        let (rule, Resumption { origin, skipped }) =
            plan.unwrap_or((self.table.pilot.net.axiom(), to_the_end));
        self.skip(skipped);
        self.pop_to(origin, Some(rule));
        self.observer.inner.flush();
        self.observer.inner.builder.tree.push(Label::Broken(rule), self.stack.element(origin).mark);
        match self.table.goto(self.stack.last().row, rule).filter(|_| can_go_on) {
            Some(shift) => {
                self.stack.shift(self.table, shift, self.tree().len());
                self.observer.pushed(&self.stack, Some(rule), self.tokens[0]);
            }
            None => self.tokens = &[],
        }
        Remedy::Panic { rule, skipped }
    }
}

#[test]
fn the_worked_example() {
    let parser = super::Parser::of_text("P -> (S ';')* ; S -> a b c ;");
    let options = ParseOptions { recovery: Recovery::Panic, ..ParseOptions::default() };
    let parse = parser.parse("a c c ; a b c ;", options).unwrap();
    assert!(matches!(
        parse.rejections[..],
        [Rejection { remedy: Some(Remedy::Panic { skipped: 2, .. }), .. }]
    ));
    assert_eq!(parser.bracketed(&parse.tree.unwrap()), "P⟨S⟨a c c⟩ ; S⟨a b c⟩ ;⟩");
}
