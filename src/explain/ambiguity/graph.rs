//! The graph of the [pairs](super::pairs) of parsers that forget some calls. It is finite.
//!
//! Two trees of one string are a path from the start to the goal. So only the nodes on such a path are kept. If there is
//! none, no string has two trees.
//!
//! What lies between two [brackets](super::brackets) is explored once, with empty stacks. Each pair that opens those
//! brackets then gets one edge to each way of closing them, and keeps its own stacks.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::{FxHashMap, FxHashSet};

use super::moves::{Action, Move, Mover, Setting};
use super::pairs::{Outline, Pair};
use super::stacks::Memory;
use crate::diagnostic::Budget;
use crate::id::{OrderedMap, OrderedSet};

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
    pub starts: FxHashSet<Pair>,
}

/// Every edge is on a path to the goal. Nodes and counters are numbered without gaps.
pub(super) struct Graph {
    pub nodes: usize,
    pub counters: usize,
    /// Sorted by the node that they leave.
    pub edges: Vec<Edge>,
}

/// An edge, with all that is known of its move.
struct Explored {
    edge: Edge,
    /// The fewest terminals that it reads.
    length: u32,
    cause: Option<u32>,
}

/// What is known of the inside of some brackets.
#[derive(Default)]
struct Inside {
    /// The nodes that open them, each with its place after that shift.
    openers: Vec<(u32, Place)>,
    /// The pairs after the closing shift, each with the nodes that make it.
    closers: OrderedMap<Outline, Vec<u32>>,
}

/// A pair, and the number of the innermost brackets that it has opened.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    pair: Pair,
    inside: Option<u32>,
}

pub(super) struct Explorer<'a> {
    setting: &'a Setting<'a>,
    coarser: Option<&'a Doubts>,
    memory: Memory,
    budget: &'a Budget,
    places: OrderedSet<Place>,
    /// By the pair after the opening shift.
    insides: OrderedMap<Outline, Inside>,
    explored: Vec<Explored>,
}

impl<'a> Explorer<'a> {
    /// It leaves out the pairs that a coarser graph has ruled out.
    pub fn new(
        setting: &'a Setting<'a>,
        memory: Memory,
        coarser: Option<&'a Doubts>,
        budget: &'a Budget,
    ) -> Self {
        let (places, insides, explored) = Default::default();
        Self { setting, memory, coarser, budget, places, insides, explored }
    }

    /// Finds all that can be reached from some pairs. Nothing if the budget ends.
    pub fn run(mut self, starts: &[Pair]) -> Option<(Graph, Doubts)> {
        // The mover begins with a copy of the net's sets.
        self.budget.spend(self.setting.shortest.net.states.len() / 16).ok()?;
        for &pair in starts {
            let to = self.node(Place { pair, inside: None });
            self.connect(START, to, 0);
        }
        let (mut mover, mut next) = (Mover::new(self.setting, self.memory), 0);
        while let Some(&place) = self.places.get_index(next) {
            let (moves, steps) = mover.moves(place.pair);
            self.budget.spend(steps).ok()?;
            for found in moves {
                let length = mover.length_of(found.action).min(u32::MAX.into()) as u32;
                self.follow(FIRST_PAIR + next as u32, place, found, length);
            }
            next += 1;
        }
        Some(self.finish())
    }

    fn node(&mut self, place: Place) -> u32 {
        FIRST_PAIR + self.places.insert_full(place).0 as u32
    }

    fn connect(&mut self, from: u32, to: u32, length: u32) {
        self.budget.count(2);
        self.explored.push(Explored { edge: Edge { from, to, counter: 0, change: 0 }, length, cause: None });
    }

    fn follow(&mut self, from: u32, Place { inside, .. }: Place, found: Move, length: u32) {
        let brackets = &self.setting.brackets;
        let (counter, change) = match (found.action, found.to) {
            (Action::Finish, _) if inside.is_some() => return,
            (Action::Call(site), _) => (2 * site.0 + found.side as u32, 1),
            (Action::Return(site), _) => (2 * site.0 + found.side as u32, -1),
            (Action::Shift(_) | Action::Pass(..), Some(pair))
                if self.coarser.is_some_and(|doubts| !doubts.distances.contains_key(&pair.outline())) =>
            {
                return;
            }
            _ if matches!(self.memory, Memory::Flat(_)) => (0, 0),
            (Action::Shift(symbol), Some(pair)) if brackets.opens(symbol) => {
                return self.open(from, Place { pair, inside });
            }
            (Action::Shift(symbol), Some(pair)) if brackets.closes(symbol) => match inside {
                _ if !pair.has_empty_stacks() => return,
                Some(inside) => return self.close(from, inside, pair.outline()),
                // The bracket was opened before the question.
                None => (0, 0),
            },
            _ => (0, 0),
        };
        let to = found.to.map_or(GOAL, |pair| self.node(Place { pair, inside }));
        self.explored.push(Explored { edge: Edge { from, to, counter, change }, length, cause: found.cause });
    }

    fn open(&mut self, from: u32, opened: Place) {
        let entry = self.insides.entry(opened.pair.outline());
        let number = entry.index() as u32;
        let inside = entry.or_default();
        inside.openers.push((from, opened));
        for outline in inside.closers.keys().copied().collect::<Vec<Outline>>() {
            self.pass(from, opened, outline);
        }
        self.node(Place { pair: opened.pair.without_stacks(), inside: Some(number) });
    }

    fn close(&mut self, from: u32, inside: u32, outline: Outline) {
        let Inside { openers, closers } = &mut self.insides[inside as usize];
        let closers = closers.entry(outline).or_default();
        closers.push(from);
        if closers.len() == 1 {
            openers.clone().into_iter().for_each(|(opener, opened)| self.pass(opener, opened, outline));
        }
    }

    /// Adds the edge that passes two brackets and all that is between them.
    fn pass(&mut self, from: u32, opened: Place, outline: Outline) {
        let to = self.node(Place { pair: opened.pair.with_outline(outline), ..opened });
        self.connect(from, to, 2);
    }

    /// Adds an edge from each closing shift to each place that it leads to, by way of one more node.
    /// Gives the number of all nodes.
    fn add_exits(&mut self) -> u32 {
        let mut nodes = FIRST_PAIR + self.places.len() as u32;
        let insides = std::mem::take(&mut self.insides);
        for Inside { openers, closers } in insides.values() {
            for (&outline, closers) in closers {
                closers.iter().for_each(|&from| self.connect(from, nodes, 0));
                for &(_, opened) in openers {
                    let to = self.node(Place { pair: opened.pair.with_outline(outline), ..opened });
                    self.connect(nodes, to, 1);
                }
                nodes += 1;
            }
        }
        self.insides = insides;
        nodes
    }

    fn finish(mut self) -> (Graph, Doubts) {
        let nodes = self.add_exits();
        let distances = distances_to_goal(&mut self.explored, nodes as usize);
        self.explored.retain(|one| distances[one.edge.to as usize] < u64::MAX);
        let mut doubts = Doubts::default();
        let mut after_shifts = Vec::new();
        for &Explored { edge, length, cause } in &self.explored {
            doubts.causes.extend(cause);
            after_shifts.extend((length > 0).then_some(edge.to));
            if edge.from == START {
                doubts.starts.insert(self.places[(edge.to - FIRST_PAIR) as usize].pair);
            }
        }
        for (number, inside) in (0..).zip(self.insides.values()) {
            let first = Place { pair: inside.openers[0].1.pair.without_stacks(), inside: Some(number) };
            after_shifts.extend(self.places.get_index_of(&first).map(|index| FIRST_PAIR + index as u32));
        }
        for node in after_shifts.into_iter().filter(|&node| distances[node as usize] < u64::MAX) {
            let outline = self.places[(node - FIRST_PAIR) as usize].pair.outline();
            let least = doubts.distances.entry(outline).or_insert(u64::MAX);
            *least = distances[node as usize].min(*least);
        }
        // The calls between two brackets are balanced by themselves, so the graph leaves them out.
        let is_outside = |node: u32| {
            node == START
                || self
                    .places
                    .get_index((node - FIRST_PAIR) as usize)
                    .is_some_and(|place| place.inside.is_none())
        };
        (Graph::new(self.explored.iter().map(|one| one.edge).filter(|edge| is_outside(edge.from))), doubts)
    }
}

impl Graph {
    fn new(edges: impl Iterator<Item = Edge>) -> Self {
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
        Self { nodes: nodes.len(), counters: counters.len(), edges }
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
