//! The look-ahead strings of items, found by tracing them back through a pilot to where they come from.
//!
//! Every pilot has one path for each prefix that a parser can read, so the smallest will do. Only where
//! precedence cuts paths are the m-states needed, and not just their kernels.

use rustc_hash::FxHashMap;

use super::{Kernel, KernelId, MStateId, MoveId, Pilot};
use crate::diagnostic::Result;
use crate::grammar::{Symbol, TerminalId};
use crate::net::{Inclusions, Prefixes, SetId, Sets, StateId, WordId};

/// A pilot with no more m-states is used as it is, so that what is said of each is exact.
const SMALL: usize = 500;

/// A kernel or an m-state.
pub(super) type Node = u32;

/// An arc into a node.
#[derive(Clone, Copy)]
pub(super) struct Entrance {
    pub from: Node,
    pub step: MoveId,
    pub symbol: Symbol,
}

/// How a choice may go on after the whole of a word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Lane {
    /// By these terminals, whatever came before.
    Known(SetId),
    /// It has read so much of the word, and the rest is to follow an item's machine.
    Open { item: u32, read: usize },
}

pub(super) struct Lanes<'a> {
    pub pilot: &'a Pilot,
    pub prefixes: Prefixes<'a>,
    by_m_state: bool,
    /// For each node. The first lies on a shortest path from I0.
    pub entrances: Vec<Vec<Entrance>>,
    solved: FxHashMap<(Node, u32, WordId), SetId>,
}

impl<'a> Lanes<'a> {
    pub fn new(pilot: &'a Pilot) -> Self {
        let by_m_state = pilot.has_dropped_actions || pilot.len() <= SMALL;
        let nodes = if by_m_state { pilot.len() } else { pilot.kernels.list.len() };
        let mut entrances: Vec<Vec<Entrance>> = vec![Vec::new(); nodes];
        let (prefixes, solved) = (Prefixes::new(&pilot.net), FxHashMap::default());
        let mut lanes = Self { pilot, prefixes, by_m_state, entrances: Vec::new(), solved };
        let (mut queue, mut next) = (vec![0], 0);
        while let Some(&from) = queue.get(next) {
            next += 1;
            let kernel = lanes.kernel(from);
            let mut is_taken = vec![false; kernel.move_ids().count()];
            for arc in
                kernel.arcs.iter().filter(|arc| !by_m_state || pilot.is_open(MStateId(from), arc.symbol))
            {
                if std::mem::replace(&mut is_taken[kernel.place_of(arc.step)], true) {
                    continue;
                }
                let to = if by_m_state {
                    pilot.target(MStateId(from), arc.step).0
                } else {
                    pilot.kernels.moves[arc.step].to.0
                };
                queue.extend(entrances[to as usize].is_empty().then_some(to));
                entrances[to as usize].push(Entrance { from, step: arc.step, symbol: arc.symbol });
            }
        }
        lanes.entrances = entrances;
        lanes
    }

    pub fn node(&self, m_state: MStateId) -> Node {
        if self.by_m_state { m_state.0 } else { self.pilot.kernel_id(m_state).0 }
    }

    pub fn kernel(&self, node: Node) -> &'a Kernel {
        if self.by_m_state {
            self.pilot.kernel(MStateId(node))
        } else {
            &self.pilot.kernels.list[KernelId(node)]
        }
    }

    /// All that can come after `word` by a lane, on any path to a node.
    pub fn next(&mut self, node: Node, lane: Lane, word: &[TerminalId]) -> Result<SetId> {
        match lane {
            Lane::Known(terminals) => Ok(terminals),
            Lane::Open { item, read } => {
                let rest = self.prefixes.id(&word[read..]);
                self.solve((node, item, rest))
            }
        }
    }

    /// Adds the lanes of the thread of `item`, which goes on in `state` having read some of the word.
    pub fn lanes_of(
        &mut self,
        (item, state): (u32, StateId),
        word: &[TerminalId],
        read: usize,
        lanes: &mut Vec<Lane>,
    ) -> Result<()> {
        let inside = self.prefixes.inside(state, &word[read..])?;
        lanes.extend((inside != Sets::EMPTY).then_some(Lane::Known(inside)));
        for end in read..=word.len() {
            if self.prefixes.ends(state, &word[read..end])? {
                lanes.push(Lane::Open { item, read: end });
            }
        }
        Ok(())
    }

    /// The lanes that one on a closure item comes from, in the same node.
    pub fn of_callers(
        &mut self,
        node: Node,
        item: u32,
        word: &[TerminalId],
        read: usize,
    ) -> Result<Vec<Lane>> {
        let (pilot, kernel) = (self.pilot, self.kernel(node));
        let mut lanes = Vec::new();
        let is_axiom = node == 0 && kernel.state(item) == pilot.net.initial(pilot.net.grammar.start);
        if is_axiom && read == word.len() {
            lanes.push(Lane::Known(self.prefixes.sets.of([pilot.net.grammar.end()])));
        }
        self.prefixes.spend(kernel.arcs.len() / 16)?;
        for caller in pilot.kernels.callers(kernel, item) {
            self.lanes_of((caller.item, caller.call.to), word, read, &mut lanes)?;
        }
        Ok(lanes)
    }

    pub fn sources(&self, entrance: Entrance, item: u32) -> impl Iterator<Item = u32> + Clone + use<'a> {
        let kernels = &self.pilot.kernels;
        kernels.sources(&kernels.moves[entrance.step], item)
    }
}

impl<'a> Inclusions<'a> for Lanes<'a> {
    /// What can come after a word in the look-ahead of an item.
    type Unknown = (Node, u32, WordId);

    fn prefixes(&mut self) -> &mut Prefixes<'a> {
        &mut self.prefixes
    }

    fn solved(&mut self) -> &mut FxHashMap<Self::Unknown, SetId> {
        &mut self.solved
    }

    fn expand(
        &mut self,
        (node, item, id): Self::Unknown,
        included: &mut Vec<Self::Unknown>,
    ) -> Result<SetId> {
        let (kernel, word) = (self.kernel(node), self.prefixes.word(id));
        // What cannot follow the rule anywhere is not traced.
        if self.prefixes.follows(self.pilot.net.states[kernel.state(item)].rule, &word)? == Sets::EMPTY {
            return Ok(Sets::EMPTY);
        }
        if item < kernel.base {
            for &entrance in &self.entrances[node as usize] {
                included.extend(self.sources(entrance, item).map(|source| (entrance.from, source, id)));
            }
            return Ok(Sets::EMPTY);
        }
        let mut own = Sets::EMPTY;
        for lane in self.of_callers(node, item, &word, 0)? {
            match lane {
                Lane::Known(terminals) => own = self.prefixes.sets.union(own, terminals),
                Lane::Open { item, read } => included.push((node, item, self.prefixes.id(&word[read..]))),
            }
        }
        Ok(own)
    }
}
