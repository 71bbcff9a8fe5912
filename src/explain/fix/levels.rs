//! Which levels of precedence to try declaring.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::proof::Dropped;
use crate::diagnostic::Span;
use crate::explain::Witness;
use crate::explain::causes::group::Group;
use crate::grammar::{Associativity, Grammar, Level, LevelId, Precedence, Symbol, TerminalId};
use crate::net::StateId;
use crate::pilot::{ConflictKind, Pilot, Ruling};

/// A level of one terminal or of several.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Line {
    pub associativity: Associativity,
    pub terminals: Vec<TerminalId>,
}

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
        let all = |ruling: Ruling| dropped.iter().all(|action| action.reduction.ruling == ruling);
        match (all(Ruling::Shift), all(Ruling::Reduce)) {
            (true, false) => Self::ReadsOn,
            (false, true) => Self::Reduces,
            _ => Self::Mixed,
        }
    }
}

impl Levels {
    /// The same lines with `%left` and `%right` exchanged.
    pub fn flipped(&self) -> Self {
        let flip = |line: &Line| {
            let associativity = match line.associativity {
                Associativity::Left => Associativity::Right,
                Associativity::Right => Associativity::Left,
                other => other,
            };
            Line { associativity, terminals: line.terminals.clone() }
        };
        Self { before: self.before.iter().map(flip).collect(), after: self.after.iter().map(flip).collect() }
    }

    /// Levels that would group the other way, the likeliest first.
    pub(super) fn opposites(&self) -> Vec<Self> {
        let flipped = self.flipped();
        // Where each side has its own level, the order of the levels decides.
        let reversed = Self { before: flipped.after.clone(), after: flipped.before.clone() };
        let has_ties = flipped != *self;
        has_ties.then_some(flipped).into_iter().chain([reversed]).collect()
    }

    pub(super) fn declare_in(&self, grammar: &Grammar) -> Grammar {
        let mut grammar = grammar.clone();
        // A level is known by its index, so those that there are move up past the new lower ones.
        let raise = |level: &mut LevelId| level.0 += self.before.len() as u32;
        grammar.terminals.iter_mut().filter_map(|terminal| terminal.level.as_mut()).for_each(raise);
        for rule in &mut grammar.rules {
            rule.scoped_levels.iter_mut().for_each(|(_, level)| raise(level));
            for alternative in &mut rule.alternatives {
                if let Precedence::Given(Some(level)) = &mut alternative.precedence {
                    raise(level);
                }
            }
        }
        let first_after = self.before.len() + grammar.levels.len();
        for (index, line) in (0..).zip(&self.before).chain((first_after..).zip(&self.after)) {
            grammar.levels.insert(index, Level { associativity: line.associativity, span: Span::NOWHERE });
            for &terminal in &line.terminals {
                grammar.terminals[terminal].level = Some(LevelId::new(index));
            }
        }
        grammar.assign_first_levels();
        grammar
    }
}

/// For operators, a level each in the order of the source. For a dangling part, or if that fails, low
/// levels for the handles' last terminals and high ones for the terminals that go on. A level that needs no
/// associativity is declared as `unchained`.
pub(super) fn candidates(
    pilot: &Pilot,
    group: &Group,
    witness: &Witness,
    unchained: Associativity,
) -> Vec<Levels> {
    let grammar = &pilot.net.grammar;
    // Operators and dangling parts are handles that end in a rule, and that compete with a shift.
    let operand = witness.places[0].as_ref().and_then(|handle| handle.symbols.last().copied());
    let Some(operand @ Symbol::Rule(_)) = operand.filter(|_| group.kind == ConflictKind::ShiftReduce) else {
        return Vec::new();
    };
    let closing = last_terminals(pilot, group, operand);
    let shifted = group.lookaheads();
    // A level that the author has given is never changed.
    let without_level = |terminals: BTreeSet<TerminalId>| -> Vec<TerminalId> {
        terminals.into_iter().filter(|&terminal| grammar.terminals[terminal].level.is_none()).collect()
    };
    let line_each = |associativity: Associativity, terminals: BTreeSet<TerminalId>| -> Vec<Line> {
        let terminals = without_level(terminals).into_iter();
        terminals.map(|terminal| Line { associativity, terminals: vec![terminal] }).collect()
    };

    let mut found = Vec::new();
    let has_infix_operators = !shifted.is_disjoint(&closing);
    if has_infix_operators {
        let mut operators = line_each(Associativity::Left, shifted.clone());
        operators.extend(line_each(Associativity::Left, &closing - &shifted));
        found.push(Levels { before: Vec::new(), after: operators.clone() });
        if !grammar.levels.is_empty() {
            found.push(Levels { before: operators, after: Vec::new() });
        }
    }

    // Levels by which every shift wins. A terminal on both sides beats itself by associating to the right.
    let mut after = Vec::new();
    let on_both_sides = without_level(&closing & &shifted);
    if !on_both_sides.is_empty() {
        after.push(Line { associativity: Associativity::Right, terminals: on_both_sides });
    }
    after.extend(line_each(unchained, &shifted - &closing));
    found.push(Levels { before: line_each(unchained, &closing - &shifted), after });
    found.retain(|levels| *levels != Levels::default());
    found
}

/// The last terminals of the group's handles that end in `operand`.
fn last_terminals(pilot: &Pilot, group: &Group, operand: Symbol) -> BTreeSet<TerminalId> {
    let net = &pilot.net;
    let mut entering: FxHashMap<StateId, Vec<(StateId, Symbol)>> = FxHashMap::default();
    for from in group.rules.iter().flat_map(|&rule| net.machine(rule)) {
        for arc in &net.states[from].arcs {
            entering.entry(arc.to).or_default().push((from, arc.symbol));
        }
    }
    let arcs_into = |state: &StateId| entering.get(state).into_iter().flatten().copied();
    let mut ends = FxHashSet::default();
    for conflict in &group.conflicts {
        let kernel = pilot.kernel(conflict.m_state);
        ends.extend(pilot.rivals(conflict).into_iter().map(|item| kernel.state(item)));
    }

    // Back from the final states, over the operand and any other rules, to the first terminal on each way.
    let mut pending: Vec<(StateId, Symbol)> = ends.iter().flat_map(arcs_into).collect();
    pending.retain(|&(_, symbol)| symbol == operand);
    let mut visited = FxHashSet::default();
    let mut terminals = BTreeSet::new();
    while let Some((from, symbol)) = pending.pop() {
        if let Symbol::Terminal(terminal) = symbol {
            terminals.insert(terminal);
        } else if visited.insert(from) {
            pending.extend(arcs_into(&from));
        }
    }
    terminals
}
