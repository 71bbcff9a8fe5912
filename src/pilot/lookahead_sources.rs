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
pub(super) struct IncomingArc {
    pub from: Node,
    pub step: MoveId,
    pub symbol: Symbol,
}

/// How a choice may go on after the whole of a word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum LookaheadSource {
    /// By these terminals, whatever came before.
    Known(SetId),
    /// It has read so much of the word, and the rest is to follow an item's machine.
    Open { item: u32, read: usize },
}

pub(super) struct LookaheadSources<'a> {
    pub pilot: &'a Pilot,
    pub prefixes: Prefixes<'a>,
    by_m_state: bool,
    /// For each node. The first lies on a shortest path from I0.
    pub incoming_arcs: Vec<Vec<IncomingArc>>,
    solved: FxHashMap<(Node, u32, WordId), SetId>,
}

impl<'a> LookaheadSources<'a> {
    pub fn new(pilot: &'a Pilot) -> Self {
        let by_m_state = pilot.has_dropped_actions || pilot.len() <= SMALL;
        let nodes = if by_m_state { pilot.len() } else { pilot.kernels.list.len() };
        let mut incoming_arcs: Vec<Vec<IncomingArc>> = vec![Vec::new(); nodes];
        let (prefixes, solved) = (Prefixes::new(&pilot.net), FxHashMap::default());
        let mut lookahead_sources = Self { pilot, prefixes, by_m_state, incoming_arcs: Vec::new(), solved };
        let (mut queue, mut next) = (vec![0], 0);
        while let Some(&from) = queue.get(next) {
            next += 1;
            let kernel = lookahead_sources.kernel(from);
            let mut is_taken = vec![false; pilot.kernels.move_ids(kernel).count()];
            for arc in pilot
                .kernels
                .arcs(kernel)
                .iter()
                .filter(|arc| !by_m_state || pilot.is_open(MStateId(from), arc.symbol))
            {
                if std::mem::replace(&mut is_taken[pilot.kernels.place_of(kernel, arc.step)], true) {
                    continue;
                }
                let to = if by_m_state {
                    pilot.target(MStateId(from), arc.step).0
                } else {
                    pilot.kernels.moves()[arc.step].to.0
                };
                queue.extend(incoming_arcs[to as usize].is_empty().then_some(to));
                incoming_arcs[to as usize].push(IncomingArc { from, step: arc.step, symbol: arc.symbol });
            }
        }
        lookahead_sources.incoming_arcs = incoming_arcs;
        lookahead_sources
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

    /// All that can come after `word` by a source, on any path to a node.
    pub fn next(
        &mut self,
        node: Node,
        lookahead_source: LookaheadSource,
        word: &[TerminalId],
    ) -> Result<SetId> {
        match lookahead_source {
            LookaheadSource::Known(terminals) => Ok(terminals),
            LookaheadSource::Open { item, read } => {
                let rest = self.prefixes.id(&word[read..]);
                self.solve((node, item, rest))
            }
        }
    }

    /// Adds the look-ahead sources of the thread of `item`, which goes on in `state` having read some of the word.
    pub fn lanes_of(
        &mut self,
        (item, state): (u32, StateId),
        word: &[TerminalId],
        read: usize,
        lookahead_sources: &mut Vec<LookaheadSource>,
    ) -> Result<()> {
        let inside = self.prefixes.inside(state, &word[read..])?;
        lookahead_sources.extend((inside != Sets::EMPTY).then_some(LookaheadSource::Known(inside)));
        for end in read..=word.len() {
            if self.prefixes.ends(state, &word[read..end])? {
                lookahead_sources.push(LookaheadSource::Open { item, read: end });
            }
        }
        Ok(())
    }

    /// The look-ahead sources that one on a closure item comes from, in the same node.
    pub fn of_callers(
        &mut self,
        node: Node,
        item: u32,
        word: &[TerminalId],
        read: usize,
    ) -> Result<Vec<LookaheadSource>> {
        let (pilot, kernel) = (self.pilot, self.kernel(node));
        let mut lookahead_sources = Vec::new();
        let is_axiom = node == 0 && kernel.state(item) == pilot.net.initial(pilot.net.grammar.start);
        if is_axiom && read == word.len() {
            lookahead_sources.push(LookaheadSource::Known(self.prefixes.sets.of([pilot.net.grammar.end()])));
        }
        self.prefixes.spend(kernel.arc_count / 16)?;
        for caller in pilot.kernels.callers(kernel, item) {
            self.lanes_of((caller.item, caller.call.to), word, read, &mut lookahead_sources)?;
        }
        Ok(lookahead_sources)
    }

    pub fn sources(
        &self,
        incoming_arc: IncomingArc,
        item: u32,
    ) -> impl Iterator<Item = u32> + Clone + use<'a> {
        let kernels = &self.pilot.kernels;
        kernels.sources(&kernels.moves()[incoming_arc.step], item)
    }
}

impl<'a> Inclusions<'a> for LookaheadSources<'a> {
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
            for &incoming_arc in &self.incoming_arcs[node as usize] {
                included
                    .extend(self.sources(incoming_arc, item).map(|source| (incoming_arc.from, source, id)));
            }
            return Ok(Sets::EMPTY);
        }
        let mut union = Sets::EMPTY;
        for lookahead_source in self.of_callers(node, item, &word, 0)? {
            match lookahead_source {
                LookaheadSource::Known(terminals) => union = self.prefixes.sets.union(union, terminals),
                LookaheadSource::Open { item, read } => {
                    included.push((node, item, self.prefixes.id(&word[read..])))
                }
            }
        }
        Ok(union)
    }
}
