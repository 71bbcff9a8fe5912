//! The queue of a search for cheapest paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::shortest::Cost;

/// Dijkstra's queue, with the way back.
pub(super) struct Frontier<K, E> {
    queue: BinaryHeap<Reverse<(Cost, usize)>>,
    /// A node, its cost, and the entry and the edge that led to it.
    entries: Vec<(K, Cost, Option<usize>, E)>,
    best: FxHashMap<K, Cost>,
}

impl<K: Copy + Eq + std::hash::Hash, E: Copy> Frontier<K, E> {
    pub fn new() -> Self {
        Self { queue: BinaryHeap::new(), entries: Vec::new(), best: FxHashMap::default() }
    }

    /// `estimate` is a lower bound on what remains.
    pub fn offer(&mut self, key: K, cost: Cost, estimate: Cost, from: Option<usize>, edge: E) {
        if self.best.get(&key).is_none_or(|&best| cost < best) {
            self.best.insert(key, cost);
            self.queue.push(Reverse((cost + estimate, self.entries.len())));
            self.entries.push((key, cost, from, edge));
        }
    }

    pub fn next(&mut self) -> Option<(K, Cost, usize)> {
        loop {
            let Reverse((_, index)) = self.queue.pop()?;
            let (key, cost, ..) = self.entries[index];
            if self.best[&key] == cost {
                return Some((key, cost, index));
            }
        }
    }

    /// The edge that led to an entry.
    pub fn edge(&self, index: usize) -> E {
        self.entries[index].3
    }

    /// The nodes and the edges into them, from the last back to the first.
    pub fn trail(&self, last: usize) -> impl Iterator<Item = (K, E)> + '_ {
        std::iter::successors(Some(last), |&index| self.entries[index].2)
            .map(|index| (self.entries[index].0, self.entries[index].3))
    }
}
