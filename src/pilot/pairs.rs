//! Which rivals in the pilot merged by kernel can have a terminal at the same time.
//!
//! Two items conflict on a terminal if one path gives it to both. For a pair of items of a kernel,
//! call the set of such terminals `both`. It obeys inclusions just as a look-ahead does: a pair of
//! base items includes the pairs that are shifted to it, and a pair with a closure item includes the
//! pairs that it inherits from, and whatever is spontaneous in one item and possible in the other.
//! There are only quadratically many pairs, where the splits can be exponential.

use std::sync::Arc;

use super::{Conflict, ConflictKind, KernelId, MStateId, MoveId, Pilot};
use crate::diagnostic::Result;
use crate::id::OrderedSet;
use crate::net::{SetId, Sets};

type Pair = (KernelId, u32, u32);

fn pair(kernel: KernelId, a: u32, b: u32) -> Pair {
    (kernel, a.min(b), a.max(b))
}

impl Conflict {
    /// Whether it takes two look-aheads, which merging alone may have brought together.
    pub(super) fn is_between_items(&self) -> bool {
        matches!(self.kind, ConflictKind::ReduceReduce | ConflictKind::Convergence)
    }
}

impl Pilot {
    /// Drops the conflicts whose rivals share their terminal on no path within [`Pilot::reach`]. Does
    /// nothing, and says so, if that takes more than `budget` steps.
    pub(super) fn drop_merged_rivals(&mut self, budget: usize) -> Result<bool> {
        let mut pairs: OrderedSet<Pair> = OrderedSet::default();
        let mut steps = 0;
        for conflict in self.conflicts.iter().filter(|conflict| conflict.is_between_items()) {
            let rivals = self.rivals(conflict);
            steps += rivals.len() * rivals.len() / 8;
            if steps > budget || 4 * pairs.len() + 2 * rivals.len() * rivals.len() > budget {
                return Ok(false);
            }
            pairs.extend(pairs_among(conflict, &rivals));
        }
        let mut is_open = vec![false; self.kernels.moves.len()];
        for step in self.ids().flat_map(|m_state| self.reach.open_moves(self, m_state)) {
            is_open[step] = true;
        }

        let (mut both, mut includes): (Vec<SetId>, Vec<(u32, u32)>) = Default::default();
        while let Some(&own) = pairs.get_index(both.len()) {
            let node = both.len() as u32;
            let certain = self.expand(own, &is_open, |other| {
                let has_room = includes.len() + 4 * pairs.len() <= budget;
                includes.push((node, pairs.insert_full(other).0 as u32));
                has_room.then_some(())
            });
            let Some(certain) = certain else { return Ok(false) };
            both.push(certain);
        }
        self.sets.propagate(&mut both, includes)?;

        let mut conflicts = std::mem::take(&mut self.conflicts);
        conflicts.retain(|conflict| {
            let shares = |pair: Pair| {
                pairs.get_index_of(&pair).is_some_and(|at| self.sets.contains(both[at], conflict.lookahead))
            };
            !conflict.is_between_items() || pairs_among(conflict, &self.rivals(conflict)).any(shares)
        });
        self.conflicts = conflicts;
        Ok(true)
    }

    /// The terminals that a pair has for certain. If it might have more, `include` gets the pairs
    /// that they would come from, until it gives up.
    fn expand(
        &mut self,
        (id, a, b): Pair,
        is_open: &[bool],
        mut include: impl FnMut(Pair) -> Option<()>,
    ) -> Option<SetId> {
        let kernels = Arc::clone(&self.kernels);
        let kernel = &kernels.list[id];
        let possible =
            self.sets.intersection(self.lookahead(MStateId(id.0), a), self.lookahead(MStateId(id.0), b));
        if a == b || possible == Sets::EMPTY {
            return Some(possible);
        }
        if b < kernel.base {
            let entering = kernels.entering(id).iter().filter(|&&step: &&MoveId| is_open[step]);
            for step in entering.map(|&step| &kernels.moves[step]) {
                for first in kernels.sources(step, a) {
                    kernels
                        .sources(step, b)
                        .try_for_each(|second| include(pair(step.from, first, second)))?;
                }
            }
            return Some(Sets::EMPTY);
        }
        let spontaneous = |item| kernel.recipe(item).map_or(Sets::EMPTY, |recipe| recipe.spontaneous);
        let either = self.sets.union(spontaneous(a), spontaneous(b));
        let certain = self.sets.intersection(either, possible);
        if certain != possible {
            let bases = |item| {
                kernel.recipe(item).map_or(vec![item], |recipe| self.sets.numbers(recipe.inherits).collect())
            };
            let seconds = bases(b);
            for first in bases(a) {
                seconds.iter().try_for_each(|&second| include(pair(id, first, second)))?;
            }
        }
        Some(certain)
    }
}

fn pairs_among<'a>(conflict: &Conflict, items: &'a [u32]) -> impl Iterator<Item = Pair> + use<'a> {
    let kernel = KernelId(conflict.m_state.0);
    (0..items.len()).flat_map(move |i| (0..i).map(move |j| pair(kernel, items[i], items[j])))
}
