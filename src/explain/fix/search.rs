//! The search for a sentence that a parser accepts before a change and rejects after it.
//!
//! First come all sentences, by length, as far as a budget goes. Then each dropped action that was not
//! proved harmless gets sentences that need it, for each call after which its terminal can follow.

use super::proof::Dropped;
use super::stacks::{Stacks, Tops};
use crate::explain::context::Context;
use crate::explain::example::Sketch;
use crate::explain::roads::{Need, Path, Source};
use crate::explain::shortest::{Beginnings, Shortest};
use crate::grammar::{Symbol, TerminalId};
use crate::id::{OrderedMap, OrderedSet};
use crate::net::{Followers, StateId};
use crate::pilot::Pilot;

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
pub(super) struct Suspects<'a> {
    /// Those that are not proved harmless: the change's own, and those that were dropped before it too.
    pub new: Vec<Dropped>,
    pub old: Vec<Dropped>,
    /// All of the change's own.
    pub all_new: &'a [Dropped],
}

/// The parsers before and after the change.
struct Parsers<'a> {
    before: Stacks<'a>,
    after: Stacks<'a>,
    terminals: Vec<TerminalId>,
    /// Whether some prefix is read before the change and not after it.
    has_lost_prefix: bool,
}

/// The search takes its steps from `budget`.
pub(super) fn lost_sentence(
    before: &Pilot,
    after: &Pilot,
    suspects: &Suspects<'_>,
    budget: &mut usize,
) -> Finding {
    let is_exact = |pilot: &Pilot| pilot.has_exact_actions() || !pilot.has_dropped_actions;
    if !is_exact(before) || !is_exact(after) || *budget < SHORT_STEPS + AROUND_STEPS {
        return Finding::Unknown;
    }
    let terminals =
        before.net.used_terminals().filter(|&terminal| terminal != before.net.grammar.end()).collect();
    let mut parsers =
        Parsers { before: Stacks::new(before), after: Stacks::new(after), terminals, has_lost_prefix: false };
    let short = (0..=LONGEST)
        .find_map(|length| parsers.extend(&mut Vec::new(), [Stacks::start(), Stacks::start()], length));
    *budget -= parsers.take_steps().min(SHORT_STEPS);
    if let Some(lost) = short {
        return Finding::Lost(lost);
    }

    let shortest = Shortest::new(&after.net);
    let context = Context::new(after, &shortest);
    let followers = Followers::new(&after.net);
    let beginnings = OrderedMap::default();
    let mut around = Around { parsers, context: &context, followers, beginnings, budget: AROUND_STEPS };
    let finding = around.search(suspects);
    *budget -= AROUND_STEPS - around.budget;
    finding
}

impl Parsers<'_> {
    fn take_steps(&mut self) -> usize {
        std::mem::take(&mut self.before.steps) + std::mem::take(&mut self.after.steps)
    }

    /// A lost sentence that is `prefix` and `more` terminals. `tops` are the parsers' after the prefix.
    fn extend(
        &mut self,
        prefix: &mut Vec<TerminalId>,
        tops: [Tops; 2],
        more: usize,
    ) -> Option<Vec<TerminalId>> {
        if more == 0 {
            return (self.before.accepts(&tops[0]) && !self.after.accepts(&tops[1])).then(|| prefix.clone());
        }
        let sizes = [self.before.len(), self.after.len()];
        for index in 0..self.terminals.len() {
            if self.before.steps + self.after.steps > SHORT_STEPS {
                break;
            }
            let terminal = self.terminals[index];
            let before = self.before.read(&tops[0], terminal);
            if !before.is_empty() {
                let after = self.after.read(&tops[1], terminal);
                self.has_lost_prefix |= after.is_empty();
                prefix.push(terminal);
                if let Some(lost) = self.extend(prefix, [before, after], more - 1) {
                    return Some(lost);
                }
                prefix.pop();
            }
            self.before.truncate(sizes[0]);
            self.after.truncate(sizes[1]);
        }
        None
    }
}

/// The search around dropped actions. It only has to propose sentences, since the parsers judge each.
struct Around<'a> {
    parsers: Parsers<'a>,
    context: &'a Context<'a>,
    followers: Followers<'a>,
    beginnings: OrderedMap<TerminalId, Beginnings>,
    budget: usize,
}

/// Why a search ends early.
type Stop = Finding;

impl Around<'_> {
    fn search(&mut self, suspects: &Suspects<'_>) -> Finding {
        let operators: OrderedSet<TerminalId> =
            suspects.all_new.iter().map(|dropped| dropped.terminal).collect();
        if let Err(finding) = suspects.new.iter().try_for_each(|dropped| self.around(dropped, &operators)) {
            return finding;
        }
        // An action that was dropped before matters only together with the change, so it gets what is left.
        match suspects.old.iter().try_for_each(|dropped| self.around(dropped, &operators)) {
            Err(Finding::Lost(lost)) => Finding::Lost(lost),
            _ if self.parsers.has_lost_prefix => Finding::Unknown,
            _ => Finding::NoneLost,
        }
    }

    fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.budget = self.budget.saturating_sub(steps);
        if self.budget == 0 { Err(Finding::Unknown) } else { Ok(()) }
    }

    /// Tries sentences with a dropped action, in each context of its terminal. In each, the operand
    /// before the terminal also gets each of `operators`.
    fn around(&mut self, dropped: &Dropped, operators: &OrderedSet<TerminalId>) -> Result<(), Stop> {
        let (context, terminal) = (self.context, dropped.terminal);
        let (pilot, net) = (context.guide, context.shortest.net);
        for &terminal in operators.iter().chain([&terminal]) {
            if !self.beginnings.contains_key(&terminal) {
                self.spend(net.states.len() / 4)?;
                self.beginnings.insert(terminal, context.shortest.beginning_with(terminal));
            }
        }
        let mut calls = self.followers.of(net.states[dropped.state(pilot)].rule);
        self.spend(calls.len() / 4 + operators.len())?;
        calls.retain(|call| net.sets.contains(net.states[call.to].initials, terminal));
        let longer = operators.iter().flat_map(|&operator| self.operations(dropped, operator));
        let operands: OrderedSet<Vec<Symbol>> = [Vec::new()].into_iter().chain(longer).collect();

        let (kernel_id, item) = (pilot.kernel_id(dropped.m_state), dropped.reduction.item);
        let alike = pilot.ids().filter(|&m_state| pilot.kernel_id(m_state) == kernel_id);
        let alike: Vec<_> =
            alike.filter(|&m_state| pilot.sets.contains(pilot.lookahead(m_state, item), terminal)).collect();
        self.spend(pilot.len() / 64)?;
        for (&call, &m_state) in
            calls.iter().flat_map(|call| alike.iter().map(move |m_state| (call, m_state)))
        {
            let need = Need { terminal, source: Source::Only(call) };
            let path = context.roads.prefix(m_state, [Some(item), None], need, &mut self.budget);
            self.spend(1)?;
            let Some(path) = path else { continue };
            for ending in self.endings(dropped, &path, need) {
                for operand in &operands {
                    self.judge(&[&path.symbols[..], operand, &ending].concat())?;
                }
            }
        }
        Ok(())
    }

    fn judge(&mut self, symbols: &[Symbol]) -> Result<(), Stop> {
        let sentence = self.context.shortest.spell(symbols).ok_or(Finding::Unknown)?;
        if !self.parsers.after.accepts_sentence(&sentence) && self.parsers.before.accepts_sentence(&sentence)
        {
            return Err(Finding::Lost(sentence));
        }
        let steps = self.parsers.take_steps();
        self.spend(steps + symbols.len())
    }

    fn base(&self, dropped: &Dropped) -> &[StateId] {
        let kernel = self.context.guide.kernel(dropped.m_state);
        &kernel.items[..kernel.base as usize]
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
    fn endings(&self, dropped: &Dropped, path: &Path, need: Need) -> OrderedSet<Vec<Symbol>> {
        let (context, shortest) = (self.context, self.context.shortest);
        let completion = |item: u32, needed: Option<(Need, &Beginnings)>| {
            let mut sketch = Sketch::of(&path.symbols);
            sketch.mark();
            context.complete(&mut sketch, &path.moves, item, needed).map(|()| sketch.rest())
        };
        // The handle ends.
        let mut endings = OrderedSet::default();
        endings.extend(completion(dropped.reduction.item, Some((need, &self.beginnings[&need.terminal]))));
        // An item reads on. It may also leave the terminal to an operator, and then take any of its own arcs.
        let operations = self.operations(dropped, need.terminal);
        for (item, &state) in (0..).zip(self.base(dropped)) {
            let Some(outer) = completion(item, None) else { continue };
            endings
                .extend(self.beginning_with(need.terminal, state).map(|own| [own, outer.clone()].concat()));
            let arcs = shortest.net.states[state].arcs.iter();
            let by_arcs = arcs.map(|arc| [arc.symbol].into_iter().chain(shortest.symbols(arc.to)).collect());
            for own in by_arcs.chain(shortest.net.states[state].is_final().then(Vec::new)) {
                endings.extend(operations.iter().map(|operation| [&operation[..], &own, &outer].concat()));
                if own.first() == Some(&Symbol::Terminal(need.terminal)) {
                    endings.insert([own, outer.clone()].concat());
                }
            }
        }
        endings
    }
}
