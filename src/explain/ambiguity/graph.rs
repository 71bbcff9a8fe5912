//! The graph of the [pairs](super::pairs) of parsers that forget some calls. It is finite.
//!
//! Two trees of one string are a path from the start to the goal. So only the nodes on such a path are kept. If there is
//! none, no string has two trees.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::{FxHashMap, FxHashSet};

use super::pairs::{Action, Mover, Outline, Pair, Setting};
use super::stacks::Memory;
use crate::diagnostic::Budget;
use crate::grammar::RuleId;
use crate::id::OrderedSet;

pub(super) const START: u32 = 0;
pub(super) const GOAL: u32 = 1;
/// The number of the first pair.
const FIRST_PAIR: u32 = 2;

/// A call counts as 1 and a return as -1, on a counter for that parser and that site.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub from: u32,
    pub to: u32,
    pub counter: u32,
    pub change: i8,
}

/// What a graph could not rule out.
#[derive(Default)]
pub(super) struct Doubts {
    /// The pairs after a shift, each with the fewest terminals from there to the goal.
    pub distances: FxHashMap<Outline, u64>,
    pub causes: BTreeSet<u32>,
    /// The rules that both parsers can finish.
    pub rules: FxHashSet<RuleId>,
}

/// Every edge is on a path from the start to the goal. Nodes and counters are numbered without gaps.
pub(super) struct Graph {
    pub nodes: usize,
    pub counters: usize,
    /// Sorted by the node that they leave.
    pub edges: Vec<Edge>,
    pub doubts: Doubts,
}

/// An edge, with all that is known of its move.
struct Explored {
    edge: Edge,
    length: u32,
    cause: Option<u32>,
}

impl Graph {
    /// It leaves out the pairs that a coarser graph has ruled out. Nothing if the budget ends.
    pub fn new(
        setting: &Setting<'_>,
        starts: &[Pair],
        memory: Memory,
        coarser: Option<&Doubts>,
        budget: &Budget,
    ) -> Option<Self> {
        let mut mover = Mover::new(setting, memory);
        let mut pairs: OrderedSet<Pair> = starts.iter().copied().collect();
        let opening = |to: u32| Explored {
            edge: Edge { from: START, to, counter: 0, change: 0 },
            length: 1,
            cause: None,
        };
        let mut explored: Vec<Explored> = (FIRST_PAIR..).take(pairs.len()).map(opening).collect();
        let mut next = 0;
        while let Some(&pair) = pairs.get_index(next) {
            let from = FIRST_PAIR + next as u32;
            next += 1;
            let (moves, steps) = mover.moves(pair);
            budget.spend(steps).ok()?;
            for found in moves {
                let length = mover.length_of(found.action).min(u32::MAX.into()) as u32;
                let is_ruled_out =
                    |to: Pair| coarser.is_some_and(|doubts| !doubts.distances.contains_key(&to.outline()));
                if length > 0 && found.to.is_some_and(is_ruled_out) {
                    continue;
                }
                let to = found.to.map_or(GOAL, |to| FIRST_PAIR + pairs.insert_full(to).0 as u32);
                let (counter, change) = match found.action {
                    Action::Call(site) => (2 * site.0 + found.side as u32, 1),
                    Action::Return(site) => (2 * site.0 + found.side as u32, -1),
                    _ => (0, 0),
                };
                explored.push(Explored {
                    edge: Edge { from, to, counter, change },
                    length,
                    cause: found.cause,
                });
            }
        }

        let distances = distances_to_goal(&mut explored, FIRST_PAIR as usize + pairs.len());
        explored.retain(|one| distances[one.edge.to as usize] < u64::MAX);
        let pair_at = |node: u32| pairs[(node - FIRST_PAIR) as usize];
        let mut doubts = Doubts::default();
        for &Explored { edge, length, cause } in &explored {
            doubts.causes.extend(cause);
            if edge.to == GOAL {
                doubts.rules.insert(setting.shortest.net.states[pair_at(edge.from).parsers[0].state].rule);
            } else if length > 0 {
                let least = doubts.distances.entry(pair_at(edge.to).outline()).or_insert(u64::MAX);
                *least = distances[edge.to as usize].min(*least);
            }
        }
        Some(Self::of_edges(explored.into_iter().map(|one| one.edge), doubts))
    }

    fn of_edges(edges: impl Iterator<Item = Edge>, doubts: Doubts) -> Self {
        let (mut nodes, mut counters) = (OrderedSet::from_iter([START, GOAL]), OrderedSet::default());
        let renumbered = edges.map(|Edge { from, to, counter, change }| Edge {
            from: nodes.insert_full(from).0 as u32,
            to: nodes.insert_full(to).0 as u32,
            counter: if change == 0 { 0 } else { counters.insert_full(counter).0 as u32 },
            change,
        });
        let mut edges: Vec<Edge> = renumbered.collect();
        edges.sort_unstable();
        edges.dedup();
        Self { nodes: nodes.len(), counters: counters.len(), edges, doubts }
    }

    pub fn leaving(&self, node: u32) -> &[Edge] {
        let first = self.edges.partition_point(|edge| edge.from < node);
        let count = self.edges[first..].iter().take_while(|edge| edge.from == node).count();
        &self.edges[first..first + count]
    }
}

/// By Dijkstra's algorithm, backwards. It sorts the edges by the node that they enter.
fn distances_to_goal(explored: &mut [Explored], nodes: usize) -> Vec<u64> {
    explored.sort_unstable_by_key(|one| (one.edge.to, one.edge.from));
    let mut distances = vec![u64::MAX; nodes];
    let mut queue = BinaryHeap::from([Reverse((0, GOAL))]);
    while let Some(Reverse((distance, node))) = queue.pop() {
        if distances[node as usize] < u64::MAX {
            continue;
        }
        distances[node as usize] = distance;
        let first = explored.partition_point(|one| one.edge.to < node);
        for one in explored[first..].iter().take_while(|one| one.edge.to == node) {
            if distances[one.edge.from as usize] == u64::MAX {
                queue.push(Reverse((distance + u64::from(one.length), one.edge.from)));
            }
        }
    }
    distances
}
