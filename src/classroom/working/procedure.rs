//! The recursive procedure of a rule of an ELL(1) net.
//!
//! An expression can be followed by loops and tests if each symbol that is read tells which of its places has been
//! reached. The rule as it is written is tried first, and then one that is read off its machine ([`orbits`]). Some machines
//! have no such expression, and keep their state in a variable.

use std::collections::BTreeSet;

use super::orbits;
use super::positions::{END, Position, Positions, can_be_empty, leading};
use crate::diagnostic::{Budget, Result, Span, limits};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::id::{OrderedMap, OrderedSet};
use crate::net::{Choice, Guides, StateId};
use crate::regular::{Dfa, DfaState, Expr, Transition};

pub(crate) type Guide = BTreeSet<TerminalId>;
pub(crate) type Block = Vec<Statement>;

pub(crate) enum Statement {
    /// Reads on. The terminal is known to be the right one.
    Next,
    Expect(TerminalId),
    Call(RuleId),
    /// The first branch whose guide set has the terminal, or else the last block.
    If(Vec<(Guide, Block)>, Block),
    While(Guide, Block),
    /// As `While`, with the test after the block.
    Repeat(Block, Guide),
    /// A loop with a block for each state, from the first.
    Machine(Vec<(StateId, Block)>),
    Go(StateId),
    Return,
    Error,
}

/// The guide sets must be disjoint.
pub(crate) fn procedure(guides: &Guides, rule: RuleId, budget: &Budget) -> Result<Block> {
    let grammar = &guides.net.grammar;
    let definition = &guides.net.grammar.rules[rule];
    if definition.drawing.is_none()
        && let Some(block) = structured(guides, rule, &definition.expr(), budget)?
    {
        return Ok(block);
    }
    // An expression that is too large is no better than none.
    if let Some(expr) = orbits::expression(machine_of(guides, rule), grammar)
        && let Ok(Some(block)) = structured(guides, rule, &expr, &grammar.budget(limits::WORKING))
    {
        budget.spend(expr.size())?;
        return Ok(block);
    }
    let states = guides.net.machine(rule).map(|state| (state, by_state(guides, state)));
    Ok(vec![Statement::Machine(states.collect())])
}

fn machine_of(guides: &Guides, rule: RuleId) -> Dfa<Symbol> {
    let net = &guides.net;
    let state = |id: StateId| {
        let arcs = net.states[id].arcs.iter();
        let transitions = arcs.map(|arc| Transition {
            letter: arc.symbol,
            to: arc.to.0 - net.initial(rule).0,
            spans: vec![Span::NOWHERE],
        });
        DfaState {
            transitions: transitions.collect(),
            tag: net.states[id].is_final().then_some(0),
            ends: Vec::new(),
        }
    };
    Dfa { states: net.machine(rule).map(state).collect() }
}

fn by_state(guides: &Guides, id: StateId) -> Block {
    let state = &guides.net.states[id];
    let mut branches = Vec::new();
    for &(choice, set) in &guides.choices[id] {
        let Choice::Arc(index) = choice else { continue };
        let arc = &state.arcs[index];
        let step = arc.symbol.rule().map_or(Statement::Next, Statement::Call);
        branches.push((guides.sets.iter(set).collect(), vec![step, Statement::Go(arc.to)]));
    }
    let otherwise = vec![if state.is_final() { Statement::Return } else { Statement::Error }];
    if branches.is_empty() { otherwise } else { vec![Statement::If(branches, otherwise)] }
}

fn structured(guides: &Guides, rule: RuleId, expr: &Expr<Symbol>, budget: &Budget) -> Result<Option<Block>> {
    let positions = Positions::new(expr, budget)?;
    // Each position has the guide set of an arc that it is read by.
    let mut sets = vec![Guide::new(); positions.symbols.len()];
    let mut reached = OrderedSet::from_iter([(None::<Position>, guides.net.initial(rule))]);
    let mut next = 0;
    while let Some(&(last, state)) = reached.get_index(next) {
        let arcs = guides.net.states[state].arcs.iter().zip(&guides.choices[state]);
        let mut unused: OrderedMap<Symbol, _> =
            arcs.map(|(arc, choice)| (arc.symbol, (arc.to, choice.1))).collect();
        let coming = last.map_or(&positions.initials, |position| &positions.followers[position as usize]);
        for &position in coming.iter().filter(|&&position| position != END) {
            let Some((to, set)) = unused.swap_remove(&positions.symbols[position as usize]) else {
                return Ok(None);
            };
            budget.spend(guides.sets.len(set))?;
            sets[position as usize] = guides.sets.iter(set).collect();
            reached.insert((Some(position), to));
        }
        next += 1;
    }
    Ok(Some(Writer { symbols: &positions.symbols, sets: &sets }.block(&positions.numbered, None)))
}

struct Writer<'a> {
    symbols: &'a [Symbol],
    sets: &'a [Guide],
}

impl Writer<'_> {
    fn guide(&self, expr: &Expr<Position>) -> Guide {
        leading(expr).into_iter().flat_map(|position| &self.sets[position as usize]).copied().collect()
    }

    /// `known` is a set that a test has just found the terminal in.
    fn block(&self, expr: &Expr<Position>, known: Option<&Guide>) -> Block {
        let guarded = |inner: &Expr<Position>| {
            let guide = self.guide(inner);
            let block = self.block(inner, Some(&guide));
            (guide, block)
        };
        vec![match expr {
            &Expr::Leaf(position, _) => match self.symbols[position as usize] {
                Symbol::Rule(rule) => Statement::Call(rule),
                Symbol::Terminal(terminal)
                    if known.is_some_and(|terminals| terminals.iter().eq([&terminal])) =>
                {
                    Statement::Next
                }
                Symbol::Terminal(terminal) => Statement::Expect(terminal),
            },
            Expr::Sequence(parts) => {
                let known_at = |index: usize| known.filter(|_| index == 0);
                return (0..)
                    .zip(parts)
                    .flat_map(|(index, part)| self.block(part, known_at(index)))
                    .collect();
            }
            Expr::Choice(_) | Expr::Optional(_) => {
                let parts = if let Expr::Optional(inner) = expr { inner.branches() } else { expr.parts() };
                let branches: Vec<(Guide, Block)> =
                    parts.iter().map(guarded).filter(|branch| !branch.0.is_empty()).collect();
                if branches.is_empty() {
                    return Vec::new();
                }
                Statement::If(branches, if can_be_empty(expr) { Vec::new() } else { vec![Statement::Error] })
            }
            Expr::Star(inner) => {
                let (guide, block) = guarded(inner);
                Statement::While(guide, block)
            }
            Expr::Plus(inner) => Statement::Repeat(self.block(inner, None), self.guide(inner)),
        }]
    }
}
