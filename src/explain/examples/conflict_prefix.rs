//! Prefixes that lead to a conflict.
//!
//! A shortest path to the conflict's m-state will not do, since the look-ahead may not be able to
//! follow there. So a prefix is searched for backwards, carrying along the base items that still
//! have to inherit the terminal.
//!
//! # Worked example
//!
//! In `S -> V m | p p V n ;  V -> z`, the kernel after `z` is one symbol from I0, but `n` cannot follow
//! there. The search begins with `1_V` waiting for `n`, and steps back over `z`. In I0, `0_V` cannot
//! get `n`, so that way ends. After `p p` it has `n` spontaneously, and the prefix is `p p z`.

use petgraph::graph::{DiGraph, NodeIndex};

use super::frontier::{Frontier, Route, RouteId};
use crate::diagnostic::Budget;
use crate::explain::shortest::{Cost, Shortest};
use crate::grammar::{Symbol, TerminalId};
use crate::id::OrderedSet;
use crate::net::{Call, StateId};
use crate::pilot::{Caller, MStateId, MoveId, Pilot};

/// The steps of one search for a prefix.
pub(crate) const PREFIX_STEPS: usize = 2_000_000;

/// A terminal that has to come next, and where it may come from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NextTerminal {
    pub terminal: TerminalId,
    pub source: Source,
}

/// Which calls a terminal may follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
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
struct OpenArc {
    from: MStateId,
    step: MoveId,
    symbol: Symbol,
}

/// A way from I0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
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
pub(crate) struct OpenArcs<'a> {
    pilot: &'a Pilot,
    shortest: &'a Shortest<'a>,
    entering: Vec<Vec<OpenArc>>,
    /// For each m-state that an input can reach, the cost of the shortest prefix that leads to it.
    distances: Vec<Cost>,
}

/// An item that still has to get the terminal, or nothing once it has.
type PendingLookahead = Option<u32>;

/// How far back a search for a prefix has come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SearchState {
    m_state: MStateId,
    /// In order, since it does not matter which choice each is for.
    all_pending: [PendingLookahead; 2],
}

/// The open arcs that leave an m-state.
fn leaving(pilot: &Pilot, shortest: &Shortest<'_>, from: MStateId) -> impl Iterator<Item = OpenArc> + use<> {
    let kernel = pilot.kernel(from);
    let mut by_move: Vec<Option<OpenArc>> = vec![None; pilot.kernels.move_ids(kernel).count()];
    for arc in pilot.kernels.arcs(kernel).iter().filter(|arc| pilot.is_open(from, arc.symbol)) {
        let best = &mut by_move[pilot.kernels.place_of(kernel, arc.step)];
        if best.is_none_or(|best| shortest.of(arc.symbol) < shortest.of(best.symbol)) {
            *best = Some(OpenArc { from, step: arc.step, symbol: arc.symbol });
        }
    }
    by_move.into_iter().flatten()
}

impl<'a> OpenArcs<'a> {
    pub fn new(pilot: &'a Pilot, shortest: &'a Shortest<'a>) -> Self {
        let mut entering = vec![Vec::new(); pilot.len()];
        let mut graph: DiGraph<(), Symbol> = DiGraph::new();
        let nodes: Vec<NodeIndex> = pilot.ids().map(|_| graph.add_node(())).collect();
        for from in pilot.ids() {
            for open_arc in leaving(pilot, shortest, from) {
                let to = pilot.target(from, open_arc.step);
                entering[to].push(open_arc);
                graph.add_edge(nodes[from], nodes[to], open_arc.symbol);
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

    /// The last arc of a shortest path to an m-state: the one from the nearest m-state, and then from the earliest.
    fn last_road(&self, to: MStateId) -> Option<OpenArc> {
        let is_shortest = |open_arc: &OpenArc| {
            self.distance(open_arc.from) + self.shortest.of(open_arc.symbol) == self.distance(to)
        };
        let open_arcs = self.entering[to].iter().copied().filter(is_shortest);
        // Costs that are too large to count are equal, and must not lead in a circle.
        let open_arcs = open_arcs
            .filter(|open_arc| (self.distance(open_arc.from), open_arc.from) < (self.distance(to), to));
        open_arcs.min_by_key(|open_arc| self.distance(open_arc.from))
    }

    /// A shortest path to an m-state that an input can reach.
    pub fn approach(&self, m_state: MStateId) -> Path {
        let backwards =
            std::iter::successors(self.last_road(m_state), |open_arc| self.last_road(open_arc.from));
        let mut path = Path::default();
        for open_arc in backwards.collect::<Vec<OpenArc>>().into_iter().rev() {
            path.push(open_arc.step, open_arc.symbol);
        }
        path
    }

    /// A shortest path to `m_state` after which the terminal can follow each of `items`. The search
    /// takes its steps from `budget`.
    pub fn prefix(
        &self,
        m_state: MStateId,
        items: [PendingLookahead; 2],
        next_terminal: NextTerminal,
        budget: &Budget,
    ) -> Option<Path> {
        if !self.pilot.reach.holds(m_state) {
            return None;
        }
        let mut frontier = Frontier::new();
        let sources_of = items.map(|item| {
            item.map_or(vec![None], |item| self.sources_of(m_state, item, next_terminal, budget))
        });
        self.offer(&mut frontier, m_state, &sources_of, Cost::ZERO, None, budget);
        while !budget.is_used_up() {
            let (id, way) = frontier.next()?;
            let SearchState { m_state, all_pending } = way.node;
            if all_pending == [None, None] {
                // Any way to here will do, and the rest is the way that the search came by.
                let mut path = self.approach(m_state);
                for (_, open_arc) in frontier.trail(id).filter_map(|way| way.from) {
                    path.push(open_arc.step, open_arc.symbol);
                }
                return Some(path);
            }
            for &open_arc in &self.entering[m_state] {
                let sources_of =
                    all_pending.map(|pending| self.sources_before(open_arc, pending, next_terminal, budget));
                let cost = way.cost + self.shortest.of(open_arc.symbol);
                self.offer(&mut frontier, open_arc.from, &sources_of, cost, Some((id, open_arc)), budget);
            }
        }
        None
    }

    /// Offers an m-state with each way to choose a source for both pending look-aheads.
    fn offer(
        &self,
        frontier: &mut Frontier<SearchState, OpenArc>,
        m_state: MStateId,
        [firsts, seconds]: &[Vec<PendingLookahead>; 2],
        cost: Cost,
        from: Option<(RouteId, OpenArc)>,
        budget: &Budget,
    ) {
        for &first in firsts {
            for &second in seconds {
                let node = SearchState { m_state, all_pending: [first.min(second), first.max(second)] };
                frontier.offer(Route { node, cost, from }, self.distance(m_state));
            }
        }
        budget.count(1 + firsts.len() * seconds.len());
    }

    /// What a pending look-ahead can become in the m-state that an arc comes from.
    fn sources_before(
        &self,
        open_arc: OpenArc,
        pending: PendingLookahead,
        next_terminal: NextTerminal,
        budget: &Budget,
    ) -> Vec<PendingLookahead> {
        let Some(item) = pending else { return vec![None] };
        let kernels = &self.pilot.kernels;
        let sources = kernels.sources(&kernels.moves()[open_arc.step], item);
        sources.flat_map(|source| self.sources_of(open_arc.from, source, next_terminal, budget)).collect()
    }

    /// The base items from which `item` could get the terminal; just `None` if it needs none.
    fn sources_of(
        &self,
        m_state: MStateId,
        item: u32,
        next_terminal: NextTerminal,
        budget: &Budget,
    ) -> Vec<PendingLookahead> {
        let pilot = self.pilot;
        let bases = match pilot.kernel(m_state).recipe(item) {
            None => vec![item],
            Some(recipe) => {
                let is_spontaneous = pilot.sets.contains(recipe.spontaneous, next_terminal.terminal);
                if is_spontaneous
                    && (next_terminal.source == Source::Any
                        || self.has_source(m_state, item, next_terminal, budget))
                {
                    return vec![None];
                }
                pilot.sets.numbers(recipe.inherits).collect()
            }
        };
        let can_have =
            |&base: &u32| pilot.sets.contains(pilot.lookahead(m_state, base), next_terminal.terminal);
        bases.into_iter().filter(can_have).map(Some).collect()
    }

    /// Whether one of the calls that give a closure item the terminal is allowed to.
    fn has_source(&self, m_state: MStateId, item: u32, next_terminal: NextTerminal, budget: &Budget) -> bool {
        let (pilot, kernel) = (self.pilot, self.pilot.kernel(m_state));
        let mut callees = OrderedSet::from_iter([item]);
        let mut next = 0;
        while let Some(&callee) = callees.get_index(next) {
            budget.count(1 + kernel.arc_count / 32);
            for Caller { item: caller, call } in pilot.kernels.callers(kernel, callee) {
                let after = &pilot.net.states[call.to];
                if next_terminal.source.allows(call)
                    && pilot.sets.contains(after.initials, next_terminal.terminal)
                {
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
    let (open_arcs, m_state) = (OpenArcs::new(&merged, &shortest), merged.after("z"));
    assert_eq!(merged.net.names(open_arcs.approach(m_state).symbols), "z");
    let next_terminal = NextTerminal { terminal: merged.net.terminal_named("n"), source: Source::Any };
    let path = open_arcs
        .prefix(m_state, [Some(0), None], next_terminal, &Budget::new(100, &Default::default()))
        .unwrap();
    assert_eq!(merged.net.names(path.symbols), "p p z");
}
