//! The compact pilot: the canonical pilot's verdict and trees from far fewer m-states.
//!
//! On the pilot merged by kernel, every shift-reduce conflict is real, but two look-aheads may meet
//! only because their m-states were merged. So each (item, terminal) pair on which an action could
//! turn is traced back to all the base items that it can come from. The pilot is then walked again
//! with m-states kept apart by those bits alone, and the other look-aheads are propagated.
//!
//! In `P -> p V | p W n`, `Q -> q W | q V n`, `V -> z`, `W -> z`, the merged kernel after `z` has `m`
//! and `n` on both items. Tracing marks those four bits, and the kernel splits in two.

use super::walk::Masks;
use super::{KernelId, MStateId, Merging, Pilot, Progress};
use crate::diagnostic::Result;
use crate::grammar::TerminalId;
use crate::net::{SetId, Sets};

/// With real conflicts, splitting stops at this many m-states more than twice the kernels.
const SPLITS: usize = 10_000;

impl Pilot {
    pub(super) fn compact(&mut self, max_states: usize, progress: Progress<'_>) -> Result<()> {
        self.merging = Merging::Compact;
        self.merge_by_kernel()?;
        let masks = self.trace();
        if masks.iter().flatten().all(|&mask| mask == Sets::EMPTY) {
            return self.find_conflicts();
        }
        let modest = (2 * self.len() + SPLITS).min(max_states);
        let mut split = self.walk(Some(&masks), modest, progress)?;
        if split.is_none() {
            self.merging = Merging::ByKernel;
            self.find_conflicts()?;
            self.confirm()?;
            // Only a parser needs the splits, and only a deterministic grammar is sure to get one.
            if self.is_deterministic() && modest < max_states {
                split = self.walk(Some(&masks), max_states, progress)?;
            }
        }
        let Some(states) = split else { return Ok(()) };
        self.merging = Merging::Compact;
        if states.list.len() > self.len() {
            self.states = states;
            self.propagate()?;
        }
        self.find_conflicts()
    }

    /// The items of a merged m-state, each with the terminals on which its look-ahead must be exact.
    fn decisive(&mut self, m_state: MStateId) -> Vec<(u32, SetId)> {
        let contested = self.contested(m_state);
        let mut cell = super::Cell::default();
        // One reduction that loses to a shift changes nothing by being there or not.
        let matters = |&terminal: &TerminalId| {
            self.decide(m_state, terminal, &mut cell);
            cell.candidates > 1 || !cell.shifts
        };
        let decisive: Vec<TerminalId> = self.sets.iter(contested).filter(matters).collect();
        let decisive = self.sets.of(decisive);
        let mut pairs: Vec<(u32, SetId)> =
            self.kernel(m_state).finals.iter().map(|&item| (item, decisive)).collect();
        let kernels = std::sync::Arc::clone(&self.kernels);
        for (step, to, shared) in self.converging(m_state) {
            pairs.extend(kernels.sources(&kernels.moves[step], to).map(|item| (item, shared)));
        }
        pairs
    }

    fn trace(&mut self) -> Masks {
        let kernels = std::sync::Arc::clone(&self.kernels);
        let mut masks: Masks =
            kernels.list.iter().map(|kernel| vec![Sets::EMPTY; kernel.base as usize]).collect();
        let mut passed_on = masks.clone();
        let mut queue = std::collections::VecDeque::new();
        let mut wanted: Vec<(KernelId, u32, SetId)> = Vec::new();
        for m_state in self.ids() {
            wanted.extend(
                self.decisive(m_state).into_iter().map(|(item, set)| (KernelId(m_state.0), item, set)),
            );
        }
        loop {
            while let Some((kernel, item, terminals)) = wanted.pop() {
                let terminals = self.sets.intersection(terminals, self.lookahead(MStateId(kernel.0), item));
                if let Some(recipe) = kernels.list[kernel].recipe(item) {
                    // A spontaneous terminal is always there, wherever else it may come from.
                    let inherited = self.sets.difference(terminals, recipe.spontaneous);
                    let sources = self.sets.numbers(recipe.inherits).filter(|_| inherited != Sets::EMPTY);
                    wanted.extend(sources.map(|source| (kernel, source, inherited)));
                    continue;
                }
                let mask = &mut masks[kernel][item as usize];
                let was_settled = *mask == passed_on[kernel][item as usize];
                let grown = self.sets.union(*mask, terminals);
                if std::mem::replace(mask, grown) != grown && was_settled {
                    queue.push_back((kernel, item));
                }
            }
            let Some((kernel, item)) = queue.pop_front() else { return masks };
            let mask = masks[kernel][item as usize];
            passed_on[kernel][item as usize] = mask;
            for step in kernels.entering(kernel).iter().map(|&step| &kernels.moves[step]) {
                wanted.extend(kernels.sources(step, item).map(|source| (step.from, source, mask)));
            }
        }
    }
}
