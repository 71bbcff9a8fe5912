//! Prefixes that lead to a conflict.
//!
//! A shortest path to the conflict's m-state will not do, since the look-ahead may not be able to
//! follow there. So a prefix is searched for backwards, carrying along the base items that still
//! have to inherit the terminal.

use super::frontier::Frontier;
use super::shortest::{Cost, Shortest};
use crate::grammar::{Symbol, TerminalId};
use crate::id::OrderedSet;
use crate::net::{Call, StateId};
use crate::pilot::{MStateId, MoveId, Pilot};

/// The steps of one search for a prefix.
pub(super) const PREFIX_STEPS: usize = 2_000_000;

/// A terminal that has to come next, and where it may come from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Need {
    pub terminal: TerminalId,
    pub source: Source,
}

/// Which calls a terminal may follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Any,
    Only(Call),
    /// Any that does not return to this state.
    AllBut(StateId),
}

impl Source {
    pub fn allows(self, call: Call) -> bool {
        match self {
            Self::Any => true,
            Self::Only(only) => call == only,
            Self::AllBut(state) => call.to != state,
        }
    }
}

/// A move of an m-state, with the symbol on it that has the shortest string.
#[derive(Clone, Copy)]
struct Road {
    from: MStateId,
    step: MoveId,
    symbol: Symbol,
}

/// A way from I0.
#[derive(Clone, Debug, Default)]
pub(super) struct Path {
    pub moves: Vec<MoveId>,
    pub symbols: Vec<Symbol>,
}

impl Extend<(MoveId, Symbol)> for Path {
    fn extend<I: IntoIterator<Item = (MoveId, Symbol)>>(&mut self, steps: I) {
        for (step, symbol) in steps {
            self.moves.push(step);
            self.symbols.push(symbol);
        }
    }
}

/// The arcs of a pilot that precedence leaves open.
pub(super) struct Roads<'a> {
    pilot: &'a Pilot,
    shortest: &'a Shortest<'a>,
    entering: Vec<Vec<Road>>,
    /// For each m-state, the cost of the shortest prefix that leads to it, and its last move.
    approaches: Vec<(Cost, Option<Road>)>,
}

/// An item that still has to get the terminal, or nothing once it has.
type Debt = Option<u32>;

impl<'a> Roads<'a> {
    pub fn new(pilot: &'a Pilot, shortest: &'a Shortest<'a>) -> Self {
        let mut entering = vec![Vec::new(); pilot.len()];
        let mut leaving = Vec::new();
        for from in pilot.ids() {
            let kernel = pilot.kernel(from);
            let mut best: Vec<Option<Road>> = vec![None; kernel.move_ids().count()];
            for &(symbol, step) in kernel.arcs.iter().filter(|arc| pilot.is_open(from, arc.0)) {
                let best = &mut best[(step.0 - kernel.moves.start) as usize];
                if best.is_none_or(|best| shortest.of(symbol) < shortest.of(best.symbol)) {
                    *best = Some(Road { from, step, symbol });
                }
            }
            let roads: Vec<Road> = best.into_iter().flatten().collect();
            roads.iter().for_each(|&road| entering[pilot.target(from, road.step)].push(road));
            leaving.push(roads);
        }

        let mut approaches = vec![(Cost::default(), None); pilot.len()];
        let mut frontier = Frontier::new();
        frontier.offer(MStateId(0), Cost::default(), Cost::default(), None, None);
        while let Some((m_state, cost, index)) = frontier.next() {
            approaches[m_state] = (cost, frontier.edge(index));
            for &road in &leaving[m_state] {
                let cost = cost + shortest.of(road.symbol);
                frontier.offer(pilot.target(m_state, road.step), cost, Cost::default(), None, Some(road));
            }
        }
        Self { pilot, shortest, entering, approaches }
    }

    /// The cost of the shortest prefix that leads to an m-state.
    pub fn distance(&self, m_state: MStateId) -> Cost {
        self.approaches[m_state].0
    }

    /// A shortest path to an m-state that an input can reach.
    pub fn approach(&self, m_state: MStateId) -> Path {
        let earlier = |road: &Road| self.approaches[road.from].1;
        let roads: Vec<Road> = std::iter::successors(self.approaches[m_state].1, earlier).collect();
        let mut path = Path::default();
        path.extend(roads.iter().rev().map(|road| (road.step, road.symbol)));
        path
    }

    /// A shortest path to `m_state` after which the terminal can follow each of `items`. The search
    /// takes its steps from `budget`.
    pub fn prefix(
        &self,
        m_state: MStateId,
        items: [Debt; 2],
        need: Need,
        budget: &mut usize,
    ) -> Option<Path> {
        if !self.pilot.reach.holds(m_state) {
            return None;
        }
        let kernels = &self.pilot.kernels;
        let mut frontier: Frontier<(MStateId, Debt, Debt), Option<Road>> = Frontier::new();
        let offer = |frontier: &mut Frontier<_, _>, at: MStateId, debts: [Vec<Debt>; 2], cost, from, road| {
            for &first in &debts[0] {
                for &second in &debts[1] {
                    frontier.offer(
                        (at, first.min(second), first.max(second)),
                        cost,
                        self.distance(at),
                        from,
                        road,
                    );
                }
            }
            1 + debts[0].len() * debts[1].len()
        };
        let debts =
            items.map(|item| item.map_or(vec![None], |item| self.givers(m_state, item, need, budget)));
        *budget = budget.saturating_sub(offer(&mut frontier, m_state, debts, Cost::default(), None, None));
        while let Some(((m_state, first, second), cost, index)) = frontier.next().filter(|_| *budget > 0) {
            // The debts are in order, so if the second is paid both are.
            if second.is_none() {
                let mut path = self.approach(m_state);
                path.extend(
                    frontier.trail(index).filter_map(|(_, road)| road).map(|road| (road.step, road.symbol)),
                );
                return Some(path);
            }
            for &road in &self.entering[m_state] {
                let debts = [first, second].map(|debt| match debt {
                    Some(item) => {
                        let sources = kernels.sources(&kernels.moves[road.step], item);
                        sources.flat_map(|source| self.givers(road.from, source, need, budget)).collect()
                    }
                    None => vec![None],
                });
                let cost = cost + self.shortest.of(road.symbol);
                *budget = budget.saturating_sub(offer(
                    &mut frontier,
                    road.from,
                    debts,
                    cost,
                    Some(index),
                    Some(road),
                ));
            }
        }
        None
    }

    /// The base items from which `item` could get the terminal; just `None` if it needs none.
    fn givers(&self, m_state: MStateId, item: u32, need: Need, budget: &mut usize) -> Vec<Debt> {
        let pilot = self.pilot;
        let bases = match pilot.kernel(m_state).recipe(item) {
            None => vec![item],
            Some(recipe) => {
                let is_spontaneous = pilot.sets.contains(recipe.spontaneous, need.terminal);
                if is_spontaneous
                    && (need.source == Source::Any || self.has_source(m_state, item, need, budget))
                {
                    return vec![None];
                }
                pilot.sets.numbers(recipe.inherits).collect()
            }
        };
        let can_have = |&base: &u32| pilot.sets.contains(pilot.lookahead(m_state, base), need.terminal);
        bases.into_iter().filter(can_have).map(Some).collect()
    }

    /// Whether one of the calls that give a closure item the terminal is allowed to.
    fn has_source(&self, m_state: MStateId, item: u32, need: Need, budget: &mut usize) -> bool {
        let (pilot, kernel) = (self.pilot, self.pilot.kernel(m_state));
        let mut callees = OrderedSet::from_iter([item]);
        let mut next = 0;
        while let Some(&callee) = callees.get_index(next) {
            *budget = budget.saturating_sub(1 + kernel.arcs.len() / 32);
            for (caller, call) in pilot.kernels.callers(kernel, callee) {
                let after = &pilot.net.states[call.to];
                if need.source.allows(call) && pilot.sets.contains(after.initials, need.terminal) {
                    return true;
                }
                if after.nullable && caller >= kernel.base {
                    callees.insert(caller);
                }
            }
            next += 1;
        }
        false
    }
}
