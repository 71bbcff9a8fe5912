//! Comparing the trees that precedence leaves to two grammars, of which one only has more rules.
//!
//! The *fine* grammar has *helper* rules, which the *coarse* one has written out. Erasing the nodes of the
//! helpers turns each fine tree into a coarse tree. The two parsers then shift the same terminals and reduce
//! the same other rules, and the fine parser reduces helpers in between.
//!
//! Every thread is followed through both pilots at once. At each shift and each reduction that both parsers
//! make, precedence has to allow it in both or in neither. If it always does, both have the same trees.
//! That is a proof. A difference proves nothing, since the thread may lead to no sentence.
//!
//! # Worked example
//!
//! ```text
//! %left '-'   %left '*'
//! fine:    E -> E '-' E | E '*' Sign E | n ;   Sign -> '-'? ;
//! coarse:  E -> E '-' E | E '*' '-'? E | n ;
//! ```
//!
//! After `E * Sign E`, the fine parser reduces on `*`. After `E * - E`, the coarse parser shifts it.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::explain::forbidden::{Position, Restrictions};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::id::OrderedSet;
use crate::net::{SetId, Sets, StateId};
use crate::pilot::{MStateId, Pilot};

/// The comparison gives up after this many threads.
const MOST_THREADS: usize = 5_000_000;

/// A step that only one of the parsers may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Difference {
    /// Where the coarse parser is, and its next terminal.
    pub m_state: MStateId,
    pub terminal: TerminalId,
}

#[derive(Debug, Default)]
pub(super) struct Differences {
    pub only_coarse: BTreeSet<Difference>,
    pub only_fine: BTreeSet<Difference>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    coarse: Position,
    fine: Position,
    /// The innermost helper that is open, in [`Comparison::calls`].
    call: Option<u32>,
    /// The terminals that cannot come next, because precedence forbids a helper that has just ended before them.
    forbidden: SetId,
}

/// A call of a helper.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Call {
    /// Where the fine parser goes on when the helper has ended.
    next: Position,
    outer: Option<u32>,
    /// What is forbidden by the helpers that end together with this one.
    forbidden: SetId,
}

struct Comparison<'a> {
    coarse: Restrictions<'a>,
    fine: Restrictions<'a>,
    /// For each fine rule, the coarse rule of its name. A helper has none.
    coarse_rules: Vec<Option<RuleId>>,
    coarse_arcs: FxHashMap<(StateId, Symbol), StateId>,
    sets: Sets,
    calls: OrderedSet<Call>,
    seen: FxHashSet<Thread>,
    pending: Vec<Thread>,
    differences: Differences,
}

/// Compares two ELR(1) pilots whose actions are exact. Nothing if the work would be too much.
pub(super) fn compare(coarse: &Pilot, fine: &Pilot) -> Option<Differences> {
    let mut sets = fine.net.sets.clone();
    let mut coarse_arcs = FxHashMap::default();
    for from in coarse.net.state_ids() {
        coarse_arcs.extend(coarse.net.states[from].arcs.iter().map(|arc| ((from, arc.symbol), arc.to)));
    }
    let mut comparison = Comparison {
        coarse: Restrictions::new(coarse, &mut sets),
        fine: Restrictions::new(fine, &mut sets),
        coarse_rules: fine.net.grammar.namesakes_in(&coarse.net.grammar),
        coarse_arcs,
        sets,
        calls: OrderedSet::default(),
        seen: FxHashSet::default(),
        pending: Vec::new(),
        differences: Differences::default(),
    };
    let start = |pilot: &Pilot| Position {
        m_state: MStateId::INITIAL,
        state: pilot.net.initial(pilot.net.grammar.start),
    };
    comparison.add(Thread { coarse: start(coarse), fine: start(fine), call: None, forbidden: Sets::EMPTY });
    while let Some(thread) = comparison.pending.pop() {
        comparison.follow(thread)?;
        if comparison.seen.len() > MOST_THREADS {
            return None;
        }
    }
    Some(comparison.differences)
}

impl Comparison<'_> {
    fn add(&mut self, thread: Thread) {
        if self.seen.insert(thread) {
            self.pending.push(thread);
        }
    }

    /// Takes each step that the fine machine has. Nothing if the coarse machine lacks one.
    fn follow(&mut self, thread: Thread) -> Option<()> {
        let state = &self.fine.pilot.net.states[thread.fine.state];
        for arc in &state.arcs {
            let next = self.fine.after(thread.fine.m_state, arc.symbol, arc.to);
            match arc.symbol {
                Symbol::Terminal(terminal) => self.shift(thread, terminal, next)?,
                Symbol::Rule(rule) => match self.coarse_rules[rule] {
                    Some(coarse_rule) => self.call_shared(thread, [coarse_rule, rule], next)?,
                    None => self.call_helper(thread, rule, next),
                },
            }
        }
        if state.is_final() {
            match thread.call {
                Some(call) => self.end_helper(thread, self.calls[call as usize]),
                None => self.reduce(thread),
            }
        }
        Some(())
    }

    /// Goes on after a symbol that both parsers have read.
    fn advance(&mut self, thread: Thread, coarse_symbol: Symbol, fine: Position) -> Option<()> {
        let state = *self.coarse_arcs.get(&(thread.coarse.state, coarse_symbol))?;
        let coarse = self.coarse.after(thread.coarse.m_state, coarse_symbol, state);
        self.add(Thread { coarse, fine, call: thread.call, forbidden: Sets::EMPTY });
        Some(())
    }

    fn shift(&mut self, thread: Thread, terminal: TerminalId, next: Position) -> Option<()> {
        let is_in = |set: SetId| self.sets.contains(set, terminal);
        let coarse_may = !is_in(self.coarse.forbidden_shifts(thread.coarse.m_state));
        let fine_may = !is_in(thread.forbidden) && !is_in(self.fine.forbidden_shifts(thread.fine.m_state));
        self.record(thread, terminal, coarse_may, fine_may);
        if coarse_may && fine_may { self.advance(thread, Symbol::Terminal(terminal), next) } else { Some(()) }
    }

    /// A rule that both grammars have begins a thread, and the caller goes on after it.
    fn call_shared(&mut self, thread: Thread, [coarse, fine]: [RuleId; 2], next: Position) -> Option<()> {
        self.add(Thread {
            coarse: Position { state: self.coarse.pilot.net.initial(coarse), ..thread.coarse },
            fine: Position { state: self.fine.pilot.net.initial(fine), ..thread.fine },
            call: None,
            forbidden: thread.forbidden,
        });
        self.advance(thread, Symbol::Rule(coarse), next)
    }

    fn call_helper(&mut self, thread: Thread, helper: RuleId, next: Position) {
        let net = &self.fine.pilot.net;
        let call = match thread.call {
            // A helper that ends with this call will end together with it. One call stands for both, so
            // that a list that recurses on the right gives only finitely many threads.
            Some(outer) if net.states[next.state].arcs.is_empty() => {
                let outer = self.calls[outer as usize];
                let forbidden = self.sets.union(outer.forbidden, self.fine.forbidden_reductions(next));
                Call { forbidden, ..outer }
            }
            outer => Call { next, outer, forbidden: Sets::EMPTY },
        };
        let call = Some(self.calls.insert_full(call).0 as u32);
        self.add(Thread { fine: Position { state: net.initial(helper), ..thread.fine }, call, ..thread });
    }

    fn end_helper(&mut self, thread: Thread, call: Call) {
        let by_this_helper = self.fine.forbidden_reductions(thread.fine);
        let forbidden = self.sets.union_all([thread.forbidden, by_this_helper, call.forbidden]);
        self.add(Thread { coarse: thread.coarse, fine: call.next, call: call.outer, forbidden });
    }

    /// Both parsers end a rule that both grammars have.
    fn reduce(&mut self, thread: Thread) {
        let in_coarse = self.coarse.forbidden_reductions(thread.coarse);
        let in_fine = self.sets.union(thread.forbidden, self.fine.forbidden_reductions(thread.fine));
        if in_coarse == in_fine {
            return;
        }
        let in_either = self.sets.union(in_coarse, in_fine);
        for terminal in self.sets.iter(in_either).collect::<Vec<_>>() {
            if self.coarse.can_follow(thread.coarse, terminal) && self.fine.can_follow(thread.fine, terminal)
            {
                let [coarse_may, fine_may] =
                    [in_coarse, in_fine].map(|set| !self.sets.contains(set, terminal));
                self.record(thread, terminal, coarse_may, fine_may);
            }
        }
    }

    fn record(&mut self, thread: Thread, terminal: TerminalId, coarse_may: bool, fine_may: bool) {
        let difference = Difference { m_state: thread.coarse.m_state, terminal };
        if coarse_may && !fine_may {
            self.differences.only_coarse.insert(difference);
        } else if fine_may && !coarse_may {
            self.differences.only_fine.insert(difference);
        }
    }
}

#[test]
fn the_worked_example() {
    let pilot = |rules: &str| Pilot::of_text(&format!("%left '-'\n%left '*'\n{rules}"), Default::default());
    let fine = pilot("E -> E '-' E | E '*' Sign E | n ; Sign -> '-'? ;");
    let coarse = pilot("E -> E '-' E | E '*' '-'? E | n ;");
    let found = compare(&coarse, &fine).unwrap();
    let terminals: Vec<TerminalId> = found.only_coarse.iter().map(|difference| difference.terminal).collect();
    assert_eq!(terminals, [coarse.net.terminal_named("*")]);

    let with_prec = pilot("E -> E '-' E | E '*' '-'? E %prec '*' | n ;");
    let found = compare(&with_prec, &fine).unwrap();
    assert!(found.only_coarse.is_empty() && found.only_fine.is_empty());
}
