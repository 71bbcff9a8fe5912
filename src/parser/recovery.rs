//! Parsing on after an error: by repair, by yacc's `error` productions, or by panic.
//!
//! Each token is tried before it is taken, so an error leaves the stack as the last shift did. The
//! trials have a vectored stack of their own, which makes every move that the parser's does.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::driver::{Builder, Observer, Outcome};
use super::lexer::Token;
use super::repair::{self, Edit};
use super::stack::Stack;
use super::table::{Reduce, Table};
use super::trace::{Action, Moves, Tracer};
use super::tree::{Label, Tree};
use super::trial::{Ground, Trial};
use super::{Recovery, Rejection, Remedy, Settings};
use crate::diagnostic::{Result, limits};
use crate::grammar::{RuleId, TerminalId, TerminalKind};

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
    skipped: Vec<Token>,
    is_inserting: bool,
}

impl Patched {
    fn flush(&mut self) {
        self.skipped.drain(..).for_each(|token| self.builder.tree.push_leaf(Label::Skipped(token)));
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

pub(super) fn parse<const PURE: bool>(
    table: &Table,
    tokens: &[Token],
    builder: Builder,
    settings: Settings,
) -> Result<(Tree, Vec<Rejection>, Option<Moves>)> {
    let net = &table.pilot.net;
    let is_text = |&terminal: &TerminalId| {
        matches!(net.grammar.terminals[terminal].kind, TerminalKind::Literal | TerminalKind::Token)
    };
    let insertable: Vec<TerminalId> = net.used_terminals().filter(is_text).collect();
    let error = net.grammar.terminal_of_kind(TerminalKind::Error);
    let mut parser = Recoverer::<PURE>::new(table, tokens, builder, settings.trace);
    let (mut rejections, mut quiet, mut listed) = (Vec::new(), 0_usize, 0);
    while let Some(&token) = parser.tokens.first() {
        if parser.ground.trial().after(token.terminal).is_some() {
            parser.take()?;
            quiet = quiet.saturating_sub(1);
            continue;
        }
        let expected = (quiet == 0).then(|| parser.ground.trial().expected());
        parser.observer.record(token, Action::Reject, parser.tree().len());
        let repair = (settings.recovery == Recovery::Repair).then(|| parser.find_repair(&insertable));
        let remedy = match repair.flatten() {
            Some(edits) => parser.apply(edits)?,
            None => parser.use_error_production(error)?.unwrap_or_else(|| parser.panic()),
        };
        parser.ground.check_moves()?;
        quiet = if matches!(remedy, Remedy::Repair(_)) { 0 } else { QUIET_TOKENS };
        if let Some(expected) = expected {
            listed += expected.len() + 8;
            limits::EXPECTED.check(listed)?;
            rejections.push(Rejection { remedy: Some(remedy), ..Rejection::new(token, expected) });
        }
    }
    let Tracer { inner: mut patched, moves, .. } = parser.observer;
    // What was skipped last goes under the root.
    let tree = &mut patched.builder.tree;
    let root =
        tree.root() - u32::from(tree.label(tree.root()) == Label::Rule(table.axiom) && net.is_classical());
    let label = tree.label(root);
    tree.truncate(root);
    patched.flush();
    patched.builder.tree.push(label, 0);
    Ok((patched.builder.tree, rejections, moves))
}

impl<'a, const PURE: bool> Recoverer<'a, PURE> {
    fn new(table: &'a Table, tokens: &'a [Token], builder: Builder, traces: bool) -> Self {
        // There is one more terminal, for the characters that begin no token.
        let mut last_chances = vec![usize::MAX; table.pilot.net.grammar.terminals.len() + 1];
        for (index, token) in tokens.iter().enumerate() {
            last_chances[token.terminal] = tokens.len() - index;
        }
        let input_bytes = tokens.last().map_or(0, |end| end.end as usize);
        let patched = Patched { builder, skipped: Vec::new(), is_inserting: false };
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

    /// The element to pop to, and the tokens to skip, so that `error` and then a token can be shifted.
    fn plan_error_production(&mut self, error: TerminalId) -> Option<(u32, usize)> {
        let origin = self.catcher(error)?;
        let followers = self.ground.trial_at(origin).after(error)?.expected();
        // Looking through the rest of the input in vain, at each error, would take quadratic time.
        if followers.iter().all(|&terminal| self.last_chances[terminal] > self.tokens.len()) {
            return None;
        }
        Some((origin, self.tokens.iter().position(|token| followers.binary_search(&token.terminal).is_ok())?))
    }

    /// As yacc does: pops until `error` can be shifted, and skips until a token can follow it.
    fn use_error_production(&mut self, error: Option<TerminalId>) -> Result<Option<Remedy>> {
        let Some(error) = error else { return Ok(None) };
        let Some((origin, skipped)) = self.plan_error_production(error) else { return Ok(None) };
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

    /// The rules that could begin here, and then those that are open, innermost first. Each comes with
    /// the element that it began in.
    fn open_rules(&self) -> Vec<(u32, RuleId)> {
        let (pilot, stack) = (&self.table.pilot, self.ground.stack());
        let top = stack.top();
        let (mut elements, mut open) = (BTreeSet::from([top]), Vec::new());
        while let Some(index) = elements.pop_last().filter(|_| open.len() < MOST_OPEN_RULES) {
            let items = &pilot.kernel(stack.element(index).row.m_state).items;
            let threads = stack.threads(self.table, index);
            self.ground.spend(threads.len() / 8);
            let rules = threads.into_iter().map(|thread| pilot.net.states[items[thread.item as usize]].rule);
            let origins: Vec<u32> = stack.origins(index).collect();
            elements.extend(&origins);
            open.extend(
                origins.into_iter().chain(std::iter::repeat(top).take_while(|_| index == top)).zip(rules),
            );
        }
        open.sort_by_key(|&(origin, _)| std::cmp::Reverse(origin));
        open
    }

    /// How many tokens to skip until one can follow an open rule, and the first such rule with its origin.
    fn plan_panic(&self) -> Option<(usize, u32, RuleId)> {
        let after = |(origin, rule)| Some((origin, rule, self.ground.trial_at(origin).after_rule(rule)?));
        let open: Vec<(u32, RuleId, Trial<'_>)> = self.open_rules().into_iter().filter_map(after).collect();
        self.fresh_tokens().find_map(|(skipped, terminal)| {
            let (origin, rule, _) = open.iter().find(|rule| rule.2.after(terminal).is_some())?;
            Some((skipped, *origin, *rule))
        })
    }

    /// Skips to a terminal that can follow an open rule, and closes that rule.
    fn panic(&mut self) -> Remedy {
        let found = self.plan_panic();
        let (skipped, origin, rule) =
            found.unwrap_or((self.tokens.len() - 1, 0, self.table.pilot.net.axiom()));
        self.skip(skipped);
        self.pop_to(origin, Some(rule));
        self.observer.inner.flush();
        self.observer.inner.builder.tree.push(Label::Broken(rule), self.stack.element(origin).mark);
        match self.table.goto(self.stack.last().row, rule).filter(|_| found.is_some()) {
            Some(shift) => {
                self.stack.shift(self.table, shift, self.tree().len());
                self.observer.pushed(&self.stack, Some(rule), self.tokens[0]);
            }
            None => self.tokens = &[],
        }
        Remedy::Panic { rule, skipped }
    }
}
