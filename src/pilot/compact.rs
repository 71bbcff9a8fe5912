//! The compact pilot: the canonical pilot's verdict and trees from far fewer m-states.
//!
//! On the pilot merged by kernel, every shift-reduce conflict is real, but two look-aheads may meet
//! only because their m-states were merged. So each (item, terminal) pair on which an action could
//! turn is traced back to all the base items that it can come from. The pilot is then walked again
//! with m-states kept apart by those bits alone, and the other look-aheads are propagated.
//!
//! In `P -> p V | p W n`, `Q -> q W | q V n`, `V -> z`, `W -> z`, the merged kernel after `z` has `m`
//! and `n` on both items. Tracing marks those four bits, and the kernel splits in two.

use super::reach::Reach;
use super::walk::Masks;
use super::{Cell, KernelId, MStateId, MStates, Merging, Pilot, Progress, too_many_states};
use crate::diagnostic::Result;
use crate::grammar::TerminalId;
use crate::net::{SetId, Sets};

/// How much work goes into each way of telling real conflicts from those of merging.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// Given the number of kernels, the m-states at which splitting stops if a conflict is sure.
    pub first_splits: fn(usize) -> usize,
    /// The steps for confirming conflicts pair by pair.
    pub pairs: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { first_splits: |kernels| 2 * kernels + 10_000, pairs: 20_000_000 }
    }
}

impl Pilot {
    pub(super) fn compact(
        &mut self,
        max_states: usize,
        budget: Budget,
        progress: Progress<'_>,
    ) -> Result<()> {
        self.merge_by_kernel()?;
        let masks = self.trace()?;
        if masks.iter().flatten().all(|&mask| mask == Sets::EMPTY) {
            return self.judge_splits(None);
        }
        let modest = (budget.first_splits)(self.len()).min(max_states);
        if let Some(states) = self.walk(Some(&masks), modest, progress)? {
            return self.judge_splits(Some(states));
        }
        let is_settled = self.confirm(budget.pairs)?;
        // Only a parser needs the splits, and only a deterministic grammar is sure to get one.
        if is_settled && !self.is_deterministic() {
            return Ok(());
        }
        let states = if modest < max_states { self.walk(Some(&masks), max_states, progress)? } else { None };
        match states {
            Some(states) => self.judge_splits(Some(states)),
            None if is_settled => Ok(()),
            None => Err(too_many_states(max_states)
                .help("with fewer, conflicts cannot be told from those of merging")),
        }
    }

    /// Takes the m-states that splitting gave, and finds their conflicts.
    fn judge_splits(&mut self, states: Option<MStates>) -> Result<()> {
        self.merging = Merging::Compact;
        self.reach = Reach::default();
        if let Some(states) = states.filter(|states| states.list.len() > self.len()) {
            self.states = states;
            self.propagate()?;
        }
        self.find_conflicts()?;
        if self.reach.is_whole() || self.is_deterministic() {
            return Ok(());
        }
        // A look-ahead may have come only by an arc that precedence has cut. The cuts themselves are
        // exact, so now that they are known, it is propagated again without them.
        self.propagate()?;
        self.find_conflicts()
    }

    /// The items of a merged m-state, each with the terminals on which its look-ahead must be exact.
    fn decisive(&mut self, m_state: MStateId, rivals: &mut usize) -> Result<Vec<(u32, SetId)>> {
        let contested = self.contested(m_state);
        self.count_rivals(m_state, contested, rivals)?;
        let mut cell = Cell::default();
        // One reduction that leaves the shift standing changes no action by being there or not.
        let matters = |&terminal: &TerminalId| {
            self.decide(m_state, terminal, &mut cell);
            cell.candidates.len() > 1 || !cell.shifts
        };
        let decisive: Vec<TerminalId> = self.sets.iter(contested).filter(matters).collect();
        let decisive = self.sets.of(decisive);
        let mut pairs: Vec<(u32, SetId)> =
            self.kernel(m_state).finals.iter().map(|&item| (item, decisive)).collect();
        let kernels = std::sync::Arc::clone(&self.kernels);
        for (step, to, shared) in self.converging(m_state) {
            pairs.extend(kernels.sources(&kernels.moves[step], to).map(|item| (item, shared)));
        }
        Ok(pairs)
    }

    fn trace(&mut self) -> Result<Masks> {
        let kernels = std::sync::Arc::clone(&self.kernels);
        let mut masks: Masks =
            kernels.list.iter().map(|kernel| vec![Sets::EMPTY; kernel.base as usize]).collect();
        let mut passed_on = masks.clone();
        let mut queue = std::collections::VecDeque::new();
        let mut wanted: Vec<(KernelId, u32, SetId)> = Vec::new();
        let mut rivals = 0;
        for m_state in self.ids() {
            wanted.extend(
                self.decisive(m_state, &mut rivals)?
                    .into_iter()
                    .map(|(item, set)| (KernelId(m_state.0), item, set)),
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
            let Some((kernel, item)) = queue.pop_front() else { return Ok(masks) };
            let mask = masks[kernel][item as usize];
            passed_on[kernel][item as usize] = mask;
            for step in kernels.entering(kernel).iter().map(|&step| &kernels.moves[step]) {
                wanted.extend(kernels.sources(step, item).map(|source| (step.from, source, mask)));
            }
        }
    }
}
