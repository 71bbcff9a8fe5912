//! Which levels of precedence to try declaring.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::proof::Dropped;
use crate::diagnostic::Span;
use crate::explain::Witness;
use crate::explain::group::Group;
use crate::grammar::{Associativity, Grammar, Level, LevelId, Precedence, Symbol, TerminalId};
use crate::net::StateId;
use crate::pilot::{ConflictKind, Pilot, Ruling};

/// A level of one terminal or of several.
pub(crate) type Line = (Associativity, Vec<TerminalId>);

/// Levels to declare, before and after those that there are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Levels {
    pub before: Vec<Line>,
    pub after: Vec<Line>,
}

/// What a parser does in the conflicts that a change resolves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    ReadsOn,
    Reduces,
    Mixed,
}

impl Effect {
    pub(super) fn of(dropped: &[Dropped]) -> Self {
        let all = |ruling: Ruling| dropped.iter().all(|own| own.reduction.ruling == ruling);
        match (all(Ruling::Shift), all(Ruling::Reduce)) {
            (true, false) => Self::ReadsOn,
            (false, true) => Self::Reduces,
            _ => Self::Mixed,
        }
    }
}

impl Levels {
    pub(super) fn declare_in(&self, grammar: &Grammar) -> Grammar {
        let mut grammar = grammar.clone();
        let raise = |level: &mut LevelId| level.0 += self.before.len() as u32;
        grammar.terminals.iter_mut().filter_map(|terminal| terminal.level.as_mut()).for_each(raise);
        for rule in &mut grammar.rules {
            rule.own_levels.iter_mut().for_each(|(_, level)| raise(level));
            for alternative in &mut rule.alternatives {
                if let Precedence::Given(Some(level)) = &mut alternative.precedence {
                    raise(level);
                }
            }
        }
        let first_after = self.before.len() + grammar.levels.len();
        for (index, (associativity, terminals)) in
            (0..).zip(&self.before).chain((first_after..).zip(&self.after))
        {
            grammar.levels.insert(index, Level { associativity: *associativity, span: Span::NOWHERE });
            terminals
                .iter()
                .for_each(|&terminal| grammar.terminals[terminal].level = Some(LevelId::new(index)));
        }
        grammar
    }
}

/// For operators, a level each in the order of the source. For a dangling part, or if that fails, low
/// levels for the handles' last terminals and high ones for the terminals that go on.
pub(super) fn candidates(pilot: &Pilot, group: &Group, witness: &Witness) -> impl Iterator<Item = Levels> {
    let grammar = &pilot.net.grammar;
    // Operators and dangling parts are handles that end in a rule.
    let operand = witness.places[0].as_ref().and_then(|handle| handle.symbols.last().copied());
    let operand = operand.filter(|symbol| symbol.rule().is_some() && group.kind == ConflictKind::ShiftReduce);
    let closing = operand.map_or(BTreeSet::new(), |operand| last_terminals(pilot, group, operand));
    let shifted = if operand.is_some() { group.lookaheads() } else { BTreeSet::new() };

    let fresh = |terminals: BTreeSet<TerminalId>| {
        terminals.into_iter().filter(|&terminal| grammar.terminals[terminal].level.is_none())
    };
    let each =
        |associativity, terminals| fresh(terminals).map(move |terminal| (associativity, vec![terminal]));
    let mut found = Vec::new();
    if !shifted.is_disjoint(&closing) {
        let prefixes = each(Associativity::Left, &closing - &shifted);
        let operators: Vec<Line> = each(Associativity::Left, shifted.clone()).chain(prefixes).collect();
        found.push(Levels { before: Vec::new(), after: operators.clone() });
        found.extend((!grammar.levels.is_empty()).then_some(Levels { before: operators, after: Vec::new() }));
    }
    let both: Vec<TerminalId> = fresh(&closing & &shifted).collect();
    let both = (!both.is_empty()).then_some((Associativity::Right, both));
    found.push(Levels {
        before: each(Associativity::Undeclared, &closing - &shifted).collect(),
        after: both.into_iter().chain(each(Associativity::Undeclared, &shifted - &closing)).collect(),
    });
    found.into_iter().filter(|levels| *levels != Levels::default())
}

/// The last terminals of the group's handles that end in `operand`.
fn last_terminals(pilot: &Pilot, group: &Group, operand: Symbol) -> BTreeSet<TerminalId> {
    let net = &pilot.net;
    let mut entering: FxHashMap<StateId, Vec<(StateId, Symbol)>> = FxHashMap::default();
    for from in group.rules.iter().flat_map(|&rule| net.machine(rule)) {
        net.states[from]
            .arcs
            .iter()
            .for_each(|arc| entering.entry(arc.to).or_default().push((from, arc.symbol)));
    }
    let mut ends = FxHashSet::default();
    for conflict in &group.conflicts {
        let items = &pilot.kernel(conflict.m_state).items;
        ends.extend(pilot.rivals(conflict).into_iter().map(|item| items[item as usize]));
    }
    let arcs_into = |state: &StateId| entering.get(state).into_iter().flatten().copied();
    let mut pending: Vec<(StateId, Symbol)> =
        ends.iter().flat_map(arcs_into).filter(|arc| arc.1 == operand).collect();
    let (mut visited, mut terminals) = (FxHashSet::default(), BTreeSet::new());
    while let Some((from, symbol)) = pending.pop() {
        match symbol {
            Symbol::Terminal(terminal) => {
                terminals.insert(terminal);
            }
            Symbol::Rule(_) if visited.insert(from) => pending.extend(arcs_into(&from)),
            Symbol::Rule(_) => {}
        }
    }
    terminals
}
