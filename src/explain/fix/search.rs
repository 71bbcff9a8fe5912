//! The search for a sentence that a parser accepts before a change and rejects after it.
//!
//! First come all sentences, by length, as far as a budget goes. Then each dropped action that was not
//! proved harmless gets sentences that need it, for each call after which its terminal can follow.

use std::ops::ControlFlow;

use super::proof::Dropped;
use crate::diagnostic::Budget;
use crate::explain::compare::short::{Bounds, try_all};
use crate::explain::compare::{Alphabet, Judge};
use crate::explain::examples::completion::{Context, Needed};
use crate::explain::examples::conflict_prefix::{NextTerminal, Path, Source};
use crate::explain::examples::sketch::Sketch;
use crate::explain::shortest::{Beginnings, Shortest};
use crate::grammar::{Symbol, TerminalId};
use crate::id::{OrderedMap, OrderedSet};
use crate::net::{Followers, StateId};
use crate::pilot::{MStateId, Pilot};

/// The steps for all short sentences, and the length at which that ends anyway.
const SHORT_STEPS: usize = 400_000;
const LONGEST: usize = 14;
/// The steps for the sentences around dropped actions.
const AROUND_STEPS: usize = 3_000_000;

pub(super) enum Finding {
    Lost(Vec<TerminalId>),
    NoneLost,
    /// The search could not cover what it has to.
    Unknown,
}

/// The dropped actions after a change.
pub(super) struct DroppedActions<'a> {
    /// Those that are not proved harmless: the change's own, and those that were dropped before it too.
    pub new: Vec<Dropped>,
    pub old: Vec<Dropped>,
    /// All of the change's own.
    pub all_new: &'a [Dropped],
}

/// The search takes its steps from `budget`.
pub(super) fn lost_sentence(
    before: &Pilot,
    after: &Pilot,
    dropped_actions: &DroppedActions<'_>,
    budget: &Budget,
) -> Finding {
    let is_exact = before.recognises_exactly() && after.recognises_exactly();
    if !is_exact || budget.left() < SHORT_STEPS + AROUND_STEPS {
        return Finding::Unknown;
    }
    let alphabet = Alphabet::of_one_grammar([&before.net, &after.net]);
    let mut judge = Judge::new([before, after], &alphabet);
    let mut lost = None;
    let bounds = Bounds { longest: LONGEST, steps: SHORT_STEPS, is_first_only: true };
    let reach = try_all(&mut judge, bounds, &mut |word, [_, is_kept]| {
        if is_kept {
            return ControlFlow::Continue(());
        }
        lost = word.iter().map(|&letter| alphabet.terminal(0, letter)).collect();
        ControlFlow::Break(())
    });
    budget.count(judge.steps().min(SHORT_STEPS));
    if let Some(lost) = lost {
        return Finding::Lost(lost);
    }

    let shortest = Shortest::new(&after.net);
    let context = Context::new(after, &shortest);
    let followers = Followers::new(&after.net);
    let beginnings = OrderedMap::default();
    let mut around = LocalSearch {
        judge,
        has_lost_prefix: reach.has_lost_prefix,
        pilot: after,
        context: &context,
        followers,
        beginnings,
        budget: after.net.grammar.budget(AROUND_STEPS),
    };
    let finding = around.search(dropped_actions);
    budget.count(around.budget.spent());
    finding
}

/// The search around dropped actions. It only has to propose sentences, since the parsers judge each.
struct LocalSearch<'a> {
    /// The parsers before and after the change.
    judge: Judge<'a>,
    /// Whether some prefix is read before the change and not after it.
    has_lost_prefix: bool,
    /// The pilot after the change, and its context.
    pilot: &'a Pilot,
    context: &'a Context<'a>,
    followers: Followers<'a>,
    beginnings: OrderedMap<TerminalId, Beginnings>,
    budget: Budget,
}

/// Why a search ends early.
type Stop = Finding;

impl LocalSearch<'_> {
    fn search(&mut self, dropped_actions: &DroppedActions<'_>) -> Finding {
        let operators: OrderedSet<TerminalId> =
            dropped_actions.all_new.iter().map(|dropped| dropped.terminal).collect();
        if let Err(finding) =
            dropped_actions.new.iter().try_for_each(|dropped| self.around(dropped, &operators))
        {
            return finding;
        }
        // An action that was dropped before matters only together with the change, so it gets what is left.
        match dropped_actions.old.iter().try_for_each(|dropped| self.around(dropped, &operators)) {
            Err(Finding::Lost(lost)) => Finding::Lost(lost),
            _ if self.has_lost_prefix => Finding::Unknown,
            _ => Finding::NoneLost,
        }
    }

    fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.budget.count(steps);
        if self.budget.is_used_up() { Err(Finding::Unknown) } else { Ok(()) }
    }

    /// Tries sentences with a dropped action, in each context of its terminal. In each, the operand
    /// before the terminal also gets each of `operators`.
    fn around(&mut self, dropped: &Dropped, operators: &OrderedSet<TerminalId>) -> Result<(), Stop> {
        let (pilot, net, terminal) = (self.pilot, self.context.shortest.net, dropped.terminal);
        for &terminal in operators.iter().chain([&terminal]) {
            if !self.beginnings.contains_key(&terminal) {
                self.spend(net.states.len() / 4)?;
                self.beginnings.insert(terminal, self.context.shortest.beginning_with(terminal));
            }
        }
        // The contexts: each call after which the terminal can come.
        let mut calls = self.followers.of(net.states[dropped.state(pilot)].rule);
        self.spend(calls.len() / 4 + operators.len())?;
        calls.retain(|call| net.sets.contains(net.states[call.to].initials, terminal));
        // The operand as it is, and with each operation applied to it.
        let mut operands = OrderedSet::from_iter([Vec::new()]);
        for &operator in operators {
            operands.extend(self.operations(dropped, operator));
        }
        // The action is listed once for its kernel, but a context may lead to any of its m-states.
        let item = dropped.reduction.item;
        let mut m_states: Vec<MStateId> = pilot.ids().collect();
        m_states.retain(|&m_state| pilot.kernel_id(m_state) == pilot.kernel_id(dropped.m_state));
        m_states.retain(|&m_state| pilot.sets.contains(pilot.lookahead(m_state, item), terminal));
        self.spend(pilot.len() / 64)?;

        for call in calls {
            let next_terminal = NextTerminal { terminal, source: Source::Only(call) };
            for &m_state in &m_states {
                let path =
                    self.context.open_arcs.prefix(m_state, [Some(item), None], next_terminal, &self.budget);
                self.spend(1)?;
                let Some(path) = path else { continue };
                for ending in self.endings(dropped, &path, next_terminal) {
                    for operand in &operands {
                        self.judge(&[&path.symbols[..], operand, &ending].concat())?;
                    }
                }
            }
        }
        Ok(())
    }

    fn judge(&mut self, symbols: &[Symbol]) -> Result<(), Stop> {
        let sentence = self.context.shortest.spell(symbols).ok_or(Finding::Unknown)?;
        let steps_before = self.judge.steps();
        let [before, after] = &mut self.judge.stacks;
        if !after.accepts_sentence(&sentence) && before.accepts_sentence(&sentence) {
            return Err(Finding::Lost(sentence));
        }
        let steps = self.judge.steps() - steps_before;
        self.spend(steps + symbols.len())
    }

    fn base(&self, dropped: &Dropped) -> &[StateId] {
        self.pilot.kernel(dropped.m_state).base_states()
    }

    /// The shortest way to finish a machine from `state` that begins with `terminal`.
    fn beginning_with(&self, terminal: TerminalId, state: StateId) -> Option<Vec<Symbol>> {
        let beginnings = Some(&self.beginnings[&terminal]).filter(|found| found.contains_key(&state))?;
        let mut sketch = Sketch::default();
        sketch.finish_with(self.context.shortest, beginnings, state);
        Some(sketch.rest())
    }

    /// What each item of the base can go on with, beginning with `terminal`. For an operator that is its rest.
    fn operations(&self, dropped: &Dropped, terminal: TerminalId) -> Vec<Vec<Symbol>> {
        self.base(dropped).iter().filter_map(|&state| self.beginning_with(terminal, state)).collect()
    }

    /// Ways to finish a sentence after `path` that begin with the terminal.
    fn endings(
        &self,
        dropped: &Dropped,
        path: &Path,
        next_terminal: NextTerminal,
    ) -> OrderedSet<Vec<Symbol>> {
        let completion = |item: u32, needed: Option<Needed<'_>>| {
            let mut sketch = Sketch::of(&path.symbols);
            sketch.mark();
            self.context.complete(&mut sketch, &path.moves, item, needed)?;
            Some(sketch.rest())
        };
        let mut endings = OrderedSet::default();
        // The handle ends.
        let needed = Needed { next_terminal, beginnings: &self.beginnings[&next_terminal.terminal] };
        endings.extend(completion(dropped.reduction.item, Some(needed)));

        let operations = self.operations(dropped, next_terminal.terminal);
        for (item, &state) in (0..).zip(self.base(dropped)) {
            let Some(outer) = completion(item, None) else { continue };
            // An item reads on.
            if let Some(beginning) = self.beginning_with(next_terminal.terminal, state) {
                endings.insert([&beginning[..], &outer].concat());
            }
            // Or it leaves the terminal to an operator, and then takes any of its own ways.
            for continuation in self.ways_on(state) {
                for operation in &operations {
                    endings.insert([&operation[..], &continuation, &outer].concat());
                }
                if continuation.first() == Some(&Symbol::Terminal(next_terminal.terminal)) {
                    endings.insert([&continuation[..], &outer].concat());
                }
            }
        }
        endings
    }

    /// The shortest way to finish a machine by each arc of `state`, and by none if it is final.
    fn ways_on(&self, state: StateId) -> Vec<Vec<Symbol>> {
        let shortest = self.context.shortest;
        let state = &shortest.net.states[state];
        let mut ways: Vec<Vec<Symbol>> = Vec::new();
        for arc in &state.arcs {
            ways.push([arc.symbol].into_iter().chain(shortest.symbols(arc.to)).collect());
        }
        if state.is_final() {
            ways.push(Vec::new());
        }
        ways
    }
}
