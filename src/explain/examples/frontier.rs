//! The queue of a search for cheapest paths, in a graph that is made only as it is searched.
//!
//! petgraph's searches want a whole graph, and these have a node for every pair of items.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::explain::shortest::Cost;

/// A node, and one way to it.
#[derive(Clone, Copy)]
pub(crate) struct Route<N, E> {
    pub node: N,
    pub cost: Cost,
    /// The way that this one extends, and by what. A start has none.
    pub from: Option<(RouteId, E)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RouteId(usize);

/// The queue of A*. Of equal ways, the one that was offered first is taken.
pub(crate) struct Frontier<N, E> {
    queue: BinaryHeap<Reverse<(Cost, RouteId)>>,
    ways: Vec<Route<N, E>>,
    best: FxHashMap<N, Cost>,
}

impl<N: Copy + Eq + std::hash::Hash, E: Copy> Frontier<N, E> {
    pub fn new() -> Self {
        Self { queue: BinaryHeap::new(), ways: Vec::new(), best: FxHashMap::default() }
    }

    /// `estimate` is a lower bound on what remains.
    pub fn offer(&mut self, way: Route<N, E>, estimate: Cost) {
        if self.best.get(&way.node).is_none_or(|&best| way.cost < best) {
            self.best.insert(way.node, way.cost);
            self.queue.push(Reverse((way.cost + estimate, RouteId(self.ways.len()))));
            self.ways.push(way);
        }
    }

    pub fn next(&mut self) -> Option<(RouteId, Route<N, E>)> {
        loop {
            let Reverse((_, id)) = self.queue.pop()?;
            let way = self.ways[id.0];
            // A way stays in the queue when a cheaper one is found, and is passed over here.
            if self.best[&way.node] == way.cost {
                return Some((id, way));
            }
        }
    }

    /// A way and those that it extends, from the last back to the start.
    pub fn trail(&self, last: RouteId) -> impl Iterator<Item = Route<N, E>> + '_ {
        std::iter::successors(Some(self.ways[last.0]), |way| way.from.map(|(before, _)| self.ways[before.0]))
    }
}
