//! Prefixes that lead to a conflict.
//!
//! A shortest path to the conflict's m-state will not do, since the look-ahead may not be able to
//! follow there. So a prefix is searched for backwards, carrying along the base items that still
//! have to inherit the terminal.
//!
//! # Worked example
//!
//! In `S -> V m | p p V n ;  V -> z`, the kernel after `z` is one symbol from I0, but `n` cannot follow
//! there. The search begins with `1_V` in debt for `n`, and steps back over `z`. In I0, `0_V` cannot
//! get `n`, so that way ends. After `p p` it has `n` spontaneously, and the prefix is `p p z`.

use petgraph::graph::{DiGraph, NodeIndex};

use super::frontier::{Frontier, Way, WayId};
use super::shortest::{Cost, Shortest};
use crate::grammar::{Symbol, TerminalId};
use crate::id::OrderedSet;
use crate::net::{Call, StateId};
use crate::pilot::{Caller, MStateId, MoveId, Pilot};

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

impl Path {
    pub fn push(&mut self, step: MoveId, symbol: Symbol) {
        self.moves.push(step);
        self.symbols.push(symbol);
    }
}

/// The arcs of a pilot that precedence leaves open.
pub(super) struct Roads<'a> {
    pilot: &'a Pilot,
    shortest: &'a Shortest<'a>,
    entering: Vec<Vec<Road>>,
    /// For each m-state that an input can reach, the cost of the shortest prefix that leads to it.
    distances: Vec<Cost>,
}

/// An item that still has to get the terminal, or nothing once it has.
type Debt = Option<u32>;

/// How far back a search for a prefix has come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Station {
    m_state: MStateId,
    /// In order, since it does not matter which choice each is for.
    debts: [Debt; 2],
}

/// The roads that leave an m-state.
fn leaving(pilot: &Pilot, shortest: &Shortest<'_>, from: MStateId) -> impl Iterator<Item = Road> + use<> {
    let kernel = pilot.kernel(from);
    let mut by_move: Vec<Option<Road>> = vec![None; kernel.move_ids().count()];
    for arc in kernel.arcs.iter().filter(|arc| pilot.is_open(from, arc.symbol)) {
        let best = &mut by_move[kernel.place_of(arc.step)];
        if best.is_none_or(|best| shortest.of(arc.symbol) < shortest.of(best.symbol)) {
            *best = Some(Road { from, step: arc.step, symbol: arc.symbol });
        }
    }
    by_move.into_iter().flatten()
}

impl<'a> Roads<'a> {
    pub fn new(pilot: &'a Pilot, shortest: &'a Shortest<'a>) -> Self {
        let mut entering = vec![Vec::new(); pilot.len()];
        let mut graph: DiGraph<(), Symbol> = DiGraph::new();
        let nodes: Vec<NodeIndex> = pilot.ids().map(|_| graph.add_node(())).collect();
        for from in pilot.ids() {
            for road in leaving(pilot, shortest, from) {
                let to = pilot.target(from, road.step);
                entering[to].push(road);
                graph.add_edge(nodes[from], nodes[to], road.symbol);
            }
        }
        let found = petgraph::algo::dijkstra(&graph, nodes[MStateId::INITIAL], None, |edge| {
            shortest.of(*edge.weight())
        });
        let distances = nodes.iter().map(|node| found.get(node).copied().unwrap_or_default()).collect();
        Self { pilot, shortest, entering, distances }
    }

    /// The cost of the shortest prefix that leads to an m-state.
    pub fn distance(&self, m_state: MStateId) -> Cost {
        self.distances[m_state]
    }

    /// The last road of a shortest path to an m-state: the one from the nearest m-state, and then from the earliest.
    fn last_road(&self, to: MStateId) -> Option<Road> {
        let is_shortest =
            |road: &Road| self.distance(road.from) + self.shortest.of(road.symbol) == self.distance(to);
        let roads = self.entering[to].iter().copied().filter(is_shortest);
        // Costs that are too large to count are equal, and must not lead in a circle.
        let roads = roads.filter(|road| (self.distance(road.from), road.from) < (self.distance(to), to));
        roads.min_by_key(|road| self.distance(road.from))
    }

    /// A shortest path to an m-state that an input can reach.
    pub fn approach(&self, m_state: MStateId) -> Path {
        let backwards = std::iter::successors(self.last_road(m_state), |road| self.last_road(road.from));
        let mut path = Path::default();
        for road in backwards.collect::<Vec<Road>>().into_iter().rev() {
            path.push(road.step, road.symbol);
        }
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
        let mut frontier = Frontier::new();
        let givers =
            items.map(|item| item.map_or(vec![None], |item| self.givers(m_state, item, need, budget)));
        self.offer(&mut frontier, m_state, &givers, Cost::ZERO, None, budget);
        while *budget > 0 {
            let (id, way) = frontier.next()?;
            let Station { m_state, debts } = way.node;
            if debts == [None, None] {
                // Any way to here will do, and the rest is the way that the search came by.
                let mut path = self.approach(m_state);
                for (_, road) in frontier.trail(id).filter_map(|way| way.from) {
                    path.push(road.step, road.symbol);
                }
                return Some(path);
            }
            for &road in &self.entering[m_state] {
                let givers = debts.map(|debt| self.givers_before(road, debt, need, budget));
                let cost = way.cost + self.shortest.of(road.symbol);
                self.offer(&mut frontier, road.from, &givers, cost, Some((id, road)), budget);
            }
        }
        None
    }

    /// Offers an m-state with each way to choose a giver for both debts.
    fn offer(
        &self,
        frontier: &mut Frontier<Station, Road>,
        m_state: MStateId,
        [firsts, seconds]: &[Vec<Debt>; 2],
        cost: Cost,
        from: Option<(WayId, Road)>,
        budget: &mut usize,
    ) {
        for &first in firsts {
            for &second in seconds {
                let node = Station { m_state, debts: [first.min(second), first.max(second)] };
                frontier.offer(Way { node, cost, from }, self.distance(m_state));
            }
        }
        *budget = budget.saturating_sub(1 + firsts.len() * seconds.len());
    }

    /// What a debt can become in the m-state that a road comes from.
    fn givers_before(&self, road: Road, debt: Debt, need: Need, budget: &mut usize) -> Vec<Debt> {
        let Some(item) = debt else { return vec![None] };
        let kernels = &self.pilot.kernels;
        let sources = kernels.sources(&kernels.moves[road.step], item);
        sources.flat_map(|source| self.givers(road.from, source, need, budget)).collect()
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
            for Caller { item: caller, call } in pilot.kernels.callers(kernel, callee) {
                let after = &pilot.net.states[call.to];
                if need.source.allows(call) && pilot.sets.contains(after.initials, need.terminal) {
                    return true;
                }
                // The call is last in its rule, so that rule's callers give to it too.
                if after.nullable && caller >= kernel.base {
                    callees.insert(caller);
                }
            }
            next += 1;
        }
        false
    }
}

#[test]
fn the_worked_example() {
    let canonical = Pilot::of_text("S -> V m | p p V n ; V -> z ;", Default::default());
    let merged = crate::pilot::MergedPilot::new(canonical.kernels, canonical.method).unwrap();
    let shortest = Shortest::new(&merged.net);
    let (roads, m_state) = (Roads::new(&merged, &shortest), merged.after("z"));
    assert_eq!(merged.net.names(roads.approach(m_state).symbols), "z");
    let need = Need { terminal: merged.net.terminal_named("n"), source: Source::Any };
    let path = roads.prefix(m_state, [Some(0), None], need, &mut 100).unwrap();
    assert_eq!(merged.net.names(path.symbols), "p p z");
}
