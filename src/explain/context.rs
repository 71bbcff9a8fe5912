//! Whole sentences around a conflict.
//!
//! A shortest path to the conflict's m-state will not do, since the look-ahead may not be able to
//! follow there. So a prefix is searched for backwards, carrying along the base items that still
//! have to inherit the terminal. Each rival is then completed, over that prefix, up to the axiom.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::example::Sketch;
use super::shortest::{Beginnings, Cost, Shortest};
use crate::grammar::{Symbol, TerminalId};
use crate::net::StateId;
use crate::pilot::{KernelId, Kernels, MStateId, MoveId, Pilot};

/// The steps of one search for a prefix.
const BUDGET: usize = 2_000_000;

/// Dijkstra's queue, with the way back.
struct Frontier<K, E> {
    queue: BinaryHeap<Reverse<(Cost, usize)>>,
    /// A node, its cost, and the entry and the edge that led to it.
    entries: Vec<(K, Cost, Option<usize>, E)>,
    best: FxHashMap<K, Cost>,
}

impl<K: Copy + Eq + std::hash::Hash, E: Copy> Frontier<K, E> {
    fn new() -> Self {
        Self { queue: BinaryHeap::new(), entries: Vec::new(), best: FxHashMap::default() }
    }

    /// `estimate` is a lower bound on what remains.
    fn offer(&mut self, key: K, cost: Cost, estimate: Cost, from: Option<usize>, edge: E) {
        if self.best.get(&key).is_none_or(|&best| cost < best) {
            self.best.insert(key, cost);
            self.queue.push(Reverse((cost + estimate, self.entries.len())));
            self.entries.push((key, cost, from, edge));
        }
    }

    fn next(&mut self) -> Option<(K, Cost, usize)> {
        loop {
            let Reverse((_, index)) = self.queue.pop()?;
            let (key, cost, ..) = self.entries[index];
            if self.best[&key] == cost {
                return Some((key, cost, index));
            }
        }
    }

    /// The nodes and the edges into them, from the last back to the first.
    fn trail(&self, last: usize) -> impl Iterator<Item = (K, E)> + '_ {
        std::iter::successors(Some(last), |&index| self.entries[index].2)
            .map(|index| (self.entries[index].0, self.entries[index].3))
    }
}

/// How the caller of a finished rule goes on from the state that it returns to.
#[derive(Clone, Copy)]
enum Sequel {
    /// The thread has only stepped back within its machine.
    None,
    Shortest(StateId),
    WithLookahead(StateId),
}

pub(super) struct Context<'a> {
    pub kernels: &'a Kernels,
    /// The pilot merged by kernel, whose look-aheads prune every search.
    pub merged: Pilot,
    pub shortest: Shortest<'a>,
    /// The symbol with the shortest string on each move.
    pub symbols: Vec<Symbol>,
    /// For each kernel, the cost of the shortest prefix that leads to it, and its last move.
    pub approaches: Vec<(Cost, Option<MoveId>)>,
}

impl<'a> Context<'a> {
    pub fn new(kernels: &'a Kernels, merged: Pilot) -> Self {
        let shortest = Shortest::new(&kernels.net);
        let mut symbols = vec![None; kernels.moves.len()];
        for &(symbol, step) in kernels.list.iter().flat_map(|kernel| &kernel.arcs) {
            if symbols[step].is_none_or(|best| shortest.of(symbol) < shortest.of(best)) {
                symbols[step] = Some(symbol);
            }
        }
        let symbols: Vec<Symbol> = symbols.into_iter().flatten().collect();
        let mut approaches = vec![(Cost::default(), None); kernels.list.len()];
        let mut frontier = Frontier::new();
        frontier.offer(KernelId(0), Cost::default(), Cost::default(), None, None);
        while let Some((kernel, cost, index)) = frontier.next() {
            approaches[kernel] = (cost, frontier.entries[index].3);
            for step in kernels.list[kernel].move_ids() {
                frontier.offer(
                    kernels.moves[step].to,
                    cost + shortest.of(symbols[step]),
                    Cost::default(),
                    None,
                    Some(step),
                );
            }
        }
        Self { kernels, merged, shortest, symbols, approaches }
    }

    pub fn can_have(&self, kernel: KernelId, item: u32, terminal: TerminalId) -> bool {
        self.merged.sets.contains(self.merged.lookahead(MStateId(kernel.0), item), terminal)
    }

    pub fn approach(&self, kernel: KernelId) -> Vec<MoveId> {
        let earlier = |&step: &MoveId| self.approaches[self.kernels.moves[step].from].1;
        let mut path: Vec<MoveId> = std::iter::successors(self.approaches[kernel].1, earlier).collect();
        path.reverse();
        path
    }

    pub fn spell(&self, path: &[MoveId]) -> Vec<Symbol> {
        path.iter().map(|&step| self.symbols[step]).collect()
    }

    /// The base items from which `item` could get `terminal`; `None` if it needs none.
    fn givers(&self, kernel: KernelId, item: Option<u32>, terminal: TerminalId) -> Vec<Option<u32>> {
        let Some(item) = item else { return vec![None] };
        let bases = match self.kernels.list[kernel].recipe(item) {
            Some(recipe) if self.kernels.sets.contains(recipe.spontaneous, terminal) => return vec![None],
            Some(recipe) => self.kernels.sets.numbers(recipe.inherits).collect(),
            None => vec![item],
        };
        bases.into_iter().filter(|&base| self.can_have(kernel, base, terminal)).map(Some).collect()
    }

    /// A shortest path from I0 to `kernel` after which `terminal` can follow each of `items`.
    pub fn prefix(
        &self,
        kernel: KernelId,
        items: [Option<u32>; 2],
        terminal: TerminalId,
    ) -> Option<Vec<MoveId>> {
        let mut frontier = Frontier::new();
        let offer = |frontier: &mut Frontier<_, _>,
                     kernel: KernelId,
                     firsts: &[Option<u32>],
                     seconds: &[Option<u32>],
                     cost,
                     from,
                     step| {
            for (&first, &second) in
                firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second)))
            {
                frontier.offer(
                    (kernel, first.min(second), first.max(second)),
                    cost,
                    self.approaches[kernel].0,
                    from,
                    step,
                );
            }
            1 + firsts.len() * seconds.len()
        };
        let [firsts, seconds] = items.map(|item| self.givers(kernel, item, terminal));
        let mut steps = offer(&mut frontier, kernel, &firsts, &seconds, Cost::default(), None, None);
        while let Some(((kernel, first, second), cost, index)) = frontier.next().filter(|_| steps < BUDGET) {
            if second.is_none() {
                return Some(
                    self.approach(kernel)
                        .into_iter()
                        .chain(frontier.trail(index).filter_map(|(_, step)| step))
                        .collect(),
                );
            }
            for &id in self.kernels.entering(kernel) {
                let step = &self.kernels.moves[id];
                let [firsts, seconds] = [first, second].map(|item| match item {
                    Some(item) => self
                        .kernels
                        .sources(step, item)
                        .flat_map(|source| self.givers(step.from, Some(source), terminal))
                        .collect(),
                    None => vec![None],
                });
                let cost = cost + self.shortest.of(self.symbols[id]);
                steps += offer(&mut frontier, step.from, &firsts, &seconds, cost, Some(index), Some(id));
            }
        }
        None
    }

    /// Finishes a sketch whose stack is `path` and then the rest of the machine of `item`, an item at
    /// the end of `path`. With `needed`, that terminal comes next.
    pub fn complete(
        &self,
        sketch: &mut Sketch,
        path: &[MoveId],
        item: u32,
        needed: Option<(TerminalId, &Beginnings)>,
    ) -> Option<()> {
        let (kernels, net, none) = (self.kernels, self.shortest.net, Cost::default());
        let kernel_at =
            |height: usize| height.checked_sub(1).map_or(KernelId(0), |last| kernels.moves[path[last]].to);
        let mut frontier = Frontier::new();
        frontier.offer((path.len(), item, needed.is_some()), none, none, None, Sequel::None);
        let last = loop {
            let ((height, item, is_needed), cost, index) = frontier.next()?;
            let needed = needed.filter(|_| is_needed);
            let kernel = &kernels.list[kernel_at(height)];
            if (height, item) == (0, 0) && needed.is_none_or(|(terminal, _)| terminal == net.grammar.end()) {
                break index;
            }
            let mut offer = |key, extra, sequel| frontier.offer(key, cost + extra, none, Some(index), sequel);
            if item < kernel.base {
                let sources = kernels.sources(&kernels.moves[path[height - 1]], item);
                sources.for_each(|source| offer((height - 1, source, is_needed), none, Sequel::None));
                continue;
            }
            let rule = net.states[kernel.items[item as usize]].rule;
            let Some(step) = kernel.move_on(Symbol::Rule(rule)).map(|step| &kernels.moves[step]) else {
                continue;
            };
            for link in kernels.links(step) {
                let (next, node) =
                    (kernels.list[step.to].items[link.to as usize], Cost { terminals: 0, nodes: 1 });
                if let Some(&(extra, ..)) = needed.and_then(|(_, beginnings)| beginnings.get(&next)) {
                    offer((height, link.from, false), extra + node, Sequel::WithLookahead(next));
                }
                if !is_needed || net.states[next].nullable {
                    offer(
                        (height, link.from, is_needed),
                        self.shortest.from(next) + node,
                        Sequel::Shortest(next),
                    );
                }
            }
        };
        let trail: Vec<_> = frontier.trail(last).collect();
        for ((height, item, _), sequel) in trail.into_iter().rev() {
            match (sequel, needed) {
                (Sequel::WithLookahead(next), Some((_, beginnings))) => {
                    sketch.finish_with(&self.shortest, beginnings, next)
                }
                (Sequel::Shortest(next), _) => sketch.finish(&self.shortest, next),
                _ => {}
            }
            let state = kernels.list[kernel_at(height)].items[item as usize];
            if net.is_initial(state) {
                sketch.reduce(net.states[state].rule, height);
            }
        }
        Some(())
    }
}
