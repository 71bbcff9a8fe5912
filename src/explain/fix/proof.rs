//! Proving that precedence loses no sentence.
//!
//! Dropping an action is harmless if any tree that needs it can be rearranged, with the same leaves and
//! the same moves so far, into one that takes the other action. If all are harmless, every sentence
//! keeps a tree: rearrange at the first dropped action, and then at the next.
//!
//! | Dropped | Harmless if | The tree becomes |
//! | --- | --- | --- |
//! | The end of a handle | The terminal can only follow an outer handle in the same state | `if (if s) else s` to `if (if s else s)` |
//! | The end of a handle | or can only be an operator of the rule that ends the handle | `(- a) + b` to `- (a + b)` |
//! | A shift | It can only begin an operator, and nothing but the handle can take the operand | `- (a + b)` to `(- a) + b` |
//!
//! # Worked example
//!
//! With `%right i e` in `S -> i S (e S)? | x`, the end of `i S` before `e` is dropped. An `e` follows an
//! `S` only in that very state of an outer `S`, so this is harmless. With the alternative `p S e` added,
//! it is not proved, and indeed `p i x e` would be lost.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{LevelId, RuleId, TerminalId};
use crate::net::{Followers, SetId, StateId};
use crate::pilot::{Cell, KernelId, MStateId, Pilot, Reduction, Ruling};

/// A reduction that precedence has weighed against a shift, dropping one of them or both.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dropped {
    pub m_state: MStateId,
    pub terminal: TerminalId,
    pub reduction: Reduction,
}

/// The same in terms that outlast a change of the grammar.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Signature {
    rule: Option<RuleId>,
    /// Counted from the first of the levels that there were.
    level: Option<i64>,
    terminal: TerminalId,
    ruling: Ruling,
    /// The rules of the base.
    beside: Vec<Option<RuleId>>,
}

impl Dropped {
    /// All that an input can reach, once for each kernel.
    pub fn all(pilot: &Pilot) -> Vec<Self> {
        let mut all = Vec::new();
        if !pilot.has_dropped_actions {
            return all;
        }
        let mut seen = FxHashSet::default();
        let mut cell = Cell::default();
        for m_state in pilot.ids().filter(|&m_state| !pilot.is_cut_off(m_state)) {
            for terminal in pilot.weighed_terminals(m_state) {
                pilot.decide(m_state, terminal, &mut cell);
                for &reduction in &cell.candidates {
                    let key = (pilot.kernel_id(m_state), terminal, reduction.item, reduction.ruling);
                    if reduction.ruling.drops_any() && seen.insert(key) {
                        all.push(Self { m_state, terminal, reduction });
                    }
                }
            }
        }
        all
    }

    /// The final state of the reduction.
    pub fn state(&self, pilot: &Pilot) -> StateId {
        pilot.kernel(self.m_state).state(self.reduction.item)
    }

    /// `counterparts` gives each rule's number before the change, which put `lower` levels below the others.
    pub fn signature(&self, pilot: &Pilot, counterparts: &[Option<RuleId>], lower: usize) -> Signature {
        let rule_of = |state: StateId| counterparts[pilot.net.states[state].rule];
        let base = pilot.items(self.m_state).filter(|item| item.is_base);
        let mut beside: Vec<Option<RuleId>> = base.map(|item| rule_of(item.state)).collect();
        beside.sort_unstable();
        let level = self.reduction.exit.level.map(|level| i64::from(level.0) - lower as i64);
        let rule = rule_of(self.state(pilot));
        Signature { rule, level, terminal: self.terminal, ruling: self.reduction.ruling, beside }
    }
}

/// What precedence decides between the end of a rule and a terminal, in terms that outlast a transformation.
#[derive(PartialEq, Eq, Hash)]
pub(in crate::explain) struct NamedRuling<'a> {
    pub rule: &'a str,
    level: Option<LevelId>,
    terminal: TerminalId,
    ruling: Ruling,
}

/// All that precedence decides in a pilot.
pub(in crate::explain) fn rulings(pilot: &Pilot) -> FxHashSet<NamedRuling<'_>> {
    let named = |Dropped { m_state, terminal, reduction }: Dropped| NamedRuling {
        rule: &pilot.net.grammar.rules[pilot.rule_of(m_state, reduction.item)].name,
        level: reduction.exit.level,
        terminal,
        ruling: reduction.ruling,
    };
    Dropped::all(pilot).into_iter().map(named).collect()
}

/// Whether it is proved that precedence leaves a tree to every string that the rules derive.
pub(in crate::explain) fn keeps_every_sentence(pilot: &Pilot) -> bool {
    let dropped = Dropped::all(pilot);
    // The order of ANTLR's operators drops an action only where that loses no sentence.
    let is_of_operators = |action: &Dropped| {
        let operators = pilot.net.operators.get(&pilot.net.states[action.state(pilot)].rule);
        let is_operator = operators.is_some_and(|operators| operators.levels.contains_key(&action.terminal));
        is_operator && matches!(action.reduction.ruling, Ruling::Shift | Ruling::Reduce)
    };
    dropped.iter().all(is_of_operators) || Prover::new(pilot).unproved(&dropped).is_empty()
}

pub(super) struct Prover<'a> {
    pilot: &'a Pilot,
    followers: Followers<'a>,
    /// For a final item of a kernel, the sets of terminals that it has to end on.
    indispensable: FxHashMap<(KernelId, u32), FxHashSet<SetId>>,
}

impl<'a> Prover<'a> {
    pub fn new(pilot: &'a Pilot) -> Self {
        Self { pilot, followers: Followers::new(&pilot.net), indispensable: FxHashMap::default() }
    }

    pub fn unproved(&mut self, all: &[Dropped]) -> Vec<Dropped> {
        all.iter().copied().filter(|dropped| !self.is_harmless(dropped)).collect()
    }

    fn is_harmless(&mut self, dropped: &Dropped) -> bool {
        match dropped.reduction.ruling {
            Ruling::Shift => self.can_read_on(dropped),
            Ruling::Reduce => self.can_reduce(dropped),
            _ => false,
        }
    }

    pub fn is_harmless_either_way(&mut self, dropped: &Dropped) -> bool {
        self.can_read_on(dropped) && self.can_reduce(dropped)
    }

    fn can_read_on(&mut self, dropped: &Dropped) -> bool {
        let (pilot, followers) = (self.pilot, &self.followers);
        let (kernel, state) = (pilot.kernel(dropped.m_state), dropped.state(pilot));
        let base = kernel.base_states();
        // An empty handle has no operand to give up.
        if !base.contains(&state) {
            return false;
        }
        let key = (pilot.kernel_id(dropped.m_state), dropped.reduction.item);
        let indispensable = self.indispensable.entry(key).or_insert_with(|| {
            let mut calls = followers.of(pilot.net.states[state].rule);
            // The first two rows of the table.
            calls.retain(|call| call.to != state);
            calls.retain(|call| {
                !(base.contains(&call.to) && followers.after_operand(call.rule) == Some(call.to))
            });
            calls.into_iter().map(|call| pilot.net.states[call.to].initials).collect()
        });
        !indispensable.iter().any(|&set| pilot.sets.contains(set, dropped.terminal))
    }

    /// The last row of the table.
    fn can_reduce(&self, dropped: &Dropped) -> bool {
        let (kernel, state) = (self.pilot.kernel(dropped.m_state), dropped.state(self.pilot));
        let current = &self.pilot.net.states[state];
        let Some(after_operand) = self.followers.after_operand(current.rule) else { return false };
        let base = kernel.base_states();
        current.arcs.is_empty() && (base == [state, after_operand] || base == [after_operand, state])
    }
}

#[test]
fn the_worked_example() {
    for (more, unproved) in [("", 0), ("| p S e", 1)] {
        let pilot = Pilot::of_text(&format!("%right i e\nS -> i S (e S)? | x {more} ;"), Default::default());
        let dropped = Dropped::all(&pilot);
        assert_eq!((dropped.len(), Prover::new(&pilot).unproved(&dropped).len()), (1, unproved));
    }
}
