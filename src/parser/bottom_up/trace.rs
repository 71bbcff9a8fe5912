//! A record of a bottom-up parse, move by move. Steps share the elements of their stacks.

use super::driver::Observer;
use super::stack::{Stack, Thread};
use super::table::{Reduce, Table};
use crate::diagnostic::limits;
use crate::grammar::{RuleId, Symbol};
use crate::lexer::Token;
use crate::net::ProductionId;
use crate::parser::tree::Tree;
use crate::pilot::MStateId;

#[derive(Clone, Debug)]
pub(crate) struct Element {
    /// Its place in the stack, and the element under it.
    pub index: u32,
    pub below: Option<usize>,
    pub symbol: Option<Symbol>,
    pub m_state: MStateId,
    pub threads: Vec<Thread>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// Shifts a terminal or, after a reduction, a rule.
    Shift(Symbol, MStateId),
    /// The handle is all that lies above the element `origin`.
    Reduce {
        rule: RuleId,
        origin: u32,
        production: Option<ProductionId>,
    },
    Accept,
    Reject,
    /// Recovery pops to the element `origin`.
    Recover {
        origin: u32,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TraceStep {
    /// The top of the stack before the move.
    pub top: usize,
    pub lookahead: Token,
    pub action: Action,
    /// The size of the tree after the move.
    pub nodes: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Moves {
    pub elements: Vec<Element>,
    pub steps: Vec<TraceStep>,
    pub is_pure: bool,
    /// All the tree that was built, even if the input was rejected.
    pub forest: Tree,
}

#[derive(Default)]
pub(crate) struct Counts {
    pub terminal_shifts: usize,
    pub rule_shifts: usize,
    pub reductions: usize,
}

impl Moves {
    /// The elements from `top` down.
    pub fn stack(&self, top: usize) -> impl Iterator<Item = &Element> {
        std::iter::successors(self.elements.get(top), |element| {
            element.below.map(|below| &self.elements[below])
        })
    }

    pub fn counts(&self) -> Counts {
        let mut counts = Counts::default();
        for step in &self.steps {
            match step.action {
                Action::Shift(Symbol::Terminal(_), _) => counts.terminal_shifts += 1,
                Action::Shift(Symbol::Rule(_), _) => counts.rule_shifts += 1,
                Action::Reduce { .. } => counts.reductions += 1,
                _ => {}
            }
        }
        counts
    }
}

/// Records the moves, and passes them on to another observer.
pub(crate) struct Tracer<'a, O> {
    table: &'a Table,
    pub inner: O,
    /// Nothing if no trace was asked for, or once it is over the limit.
    pub moves: Option<Moves>,
    /// The top of the stack, among the elements of `moves`, and how many items those have in all.
    top: usize,
    size: usize,
}

impl<'a, O> Tracer<'a, O> {
    pub fn new<const PURE: bool>(table: &'a Table, inner: O, is_on: bool) -> Self {
        let threads = Stack::<PURE>::new(table).threads(table, 0);
        let first = Element { index: 0, below: None, symbol: None, m_state: MStateId::INITIAL, threads };
        let moves = is_on.then(|| Moves { elements: vec![first], is_pure: PURE, ..Moves::default() });
        Self { table, inner, moves, top: 0, size: 0 }
    }

    pub fn record(&mut self, lookahead: Token, action: Action, nodes: u32) {
        let Some(moves) = &mut self.moves else { return };
        moves.steps.push(TraceStep { top: self.top, lookahead, action, nodes });
        if let Action::Reduce { origin, .. } | Action::Recover { origin } = action {
            while moves.elements[self.top].index > origin {
                self.top = moves.elements[self.top].below.expect("only element 0 has none below it");
            }
        }
        if moves.steps.len() + self.size > limits::TRACE_SIZE.most {
            self.moves = None;
        }
    }
}

impl<const PURE: bool, O: Observer<PURE>> Observer<PURE> for Tracer<'_, O> {
    fn mark(&self) -> u32 {
        self.inner.mark()
    }

    fn shift(&mut self, stack: &Stack<PURE>, token: Token) {
        self.inner.shift(stack, token);
    }

    fn reduce(&mut self, stack: &Stack<PURE>, reduce: &Reduce, origin: u32, token: Token) -> bool {
        let goes_on = self.inner.reduce(stack, reduce, origin, token);
        // Reducing by `S' -> S` is how the classical methods accept.
        if reduce.production != Some(ProductionId::ADDED) {
            self.record(
                token,
                Action::Reduce { rule: reduce.rule, origin, production: reduce.production },
                self.inner.mark(),
            );
        }
        goes_on
    }

    fn pushed(&mut self, stack: &Stack<PURE>, rule: Option<RuleId>, token: Token) {
        let symbol = rule.map_or(Symbol::Terminal(token.terminal), Symbol::Rule);
        let m_state = stack.last().row.m_state;
        self.record(token, Action::Shift(symbol, m_state), self.inner.mark());
        let Some(moves) = &mut self.moves else { return };
        let threads = stack.threads(self.table, stack.top());
        self.size += threads.len();
        moves.elements.push(Element {
            index: stack.top(),
            below: Some(self.top),
            symbol: Some(symbol),
            m_state,
            threads,
        });
        self.top = moves.elements.len() - 1;
    }
}
