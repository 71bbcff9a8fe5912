//! Which conflicts of the pilot merged by kernel are real, found without splitting it.
//!
//! Two items conflict on a terminal if one path gives it to both. For a pair of items of a kernel,
//! call the set of such terminals `both`. It obeys inclusions just as a look-ahead does: a pair of
//! base items includes the pairs that are shifted to it, and a pair with a closure item includes the
//! pairs that it inherits from, and whatever is spontaneous in one item and possible in the other.
//! There are only quadratically many pairs, where the splits can be exponential.

use std::sync::Arc;

use super::{Conflict, ConflictKind, KernelId, MStateId, Merging, Pilot};
use crate::diagnostic::{Result, limits};
use crate::id::OrderedSet;
use crate::net::{SetId, Sets};

type Pair = (KernelId, u32, u32);

/// The most inclusions to work out.
const BUDGET: usize = 20_000_000;

fn pair(kernel: KernelId, a: u32, b: u32) -> Pair {
    (kernel, a.min(b), a.max(b))
}

impl Pilot {
    /// Drops the conflicts that come from merging alone.
    pub(super) fn confirm(&mut self) -> Result<()> {
        let mut pairs: OrderedSet<Pair> = OrderedSet::default();
        let mut steps = 0;
        for conflict in self.conflicts.iter().filter(|conflict| is_doubtful(conflict)) {
            let rivals = self.rival_pairs(conflict);
            steps += rivals.len() / 4;
            pairs.extend(rivals);
            if steps > BUDGET {
                return self.give_up();
            }
        }
        let (mut both, mut includes): (Vec<SetId>, Vec<(u32, u32)>) = Default::default();
        while let Some(&own) = pairs.get_index(both.len()) {
            let node = both.len() as u32;
            both.push(self.expand(own, |other| includes.push((node, pairs.insert_full(other).0 as u32))));
            if includes.len() + 4 * pairs.len() > BUDGET {
                return self.give_up();
            }
        }
        self.sets.propagate(&mut both, includes)?;
        let mut conflicts = std::mem::take(&mut self.conflicts);
        conflicts.retain(|conflict| {
            let shares = |pair: &Pair| {
                pairs.get_index_of(pair).is_some_and(|at| self.sets.contains(both[at], conflict.lookahead))
            };
            !is_doubtful(conflict) || self.rival_pairs(conflict).iter().any(shares)
        });
        self.conflicts = conflicts;
        Ok(())
    }

    /// One real conflict settles the verdict; without one there is no verdict.
    fn give_up(&mut self) -> Result<()> {
        self.merging = Merging::Unconfirmed;
        if self.conflicts.iter().all(is_doubtful) { Err(limits::M_STATES.exceeded()) } else { Ok(()) }
    }

    fn rival_pairs(&self, conflict: &Conflict) -> Vec<Pair> {
        let (items, kernel) = (self.rivals(conflict), KernelId(conflict.m_state.0));
        (0..items.len())
            .flat_map(|i| (0..i).map(move |j| (i, j)))
            .map(|(i, j)| pair(kernel, items[i], items[j]))
            .collect()
    }

    /// The terminals that a pair has for certain. If it might have more, `include` gets the pairs
    /// that they would come from.
    fn expand(&mut self, (id, a, b): Pair, mut include: impl FnMut(Pair)) -> SetId {
        let kernels = Arc::clone(&self.kernels);
        let kernel = &kernels.list[id];
        let possible =
            self.sets.intersection(self.lookahead(MStateId(id.0), a), self.lookahead(MStateId(id.0), b));
        if a == b || possible == Sets::EMPTY {
            return possible;
        }
        if b < kernel.base {
            for step in kernels.entering(id).iter().map(|&step| &kernels.moves[step]) {
                for first in kernels.sources(step, a) {
                    kernels.sources(step, b).for_each(|second| include(pair(step.from, first, second)));
                }
            }
            return Sets::EMPTY;
        }
        let spontaneous = |item| kernel.recipe(item).map_or(Sets::EMPTY, |recipe| recipe.spontaneous);
        let either = self.sets.union(spontaneous(a), spontaneous(b));
        let certain = self.sets.intersection(either, possible);
        if certain != possible {
            let bases = |item| {
                kernel.recipe(item).map_or(vec![item], |recipe| self.sets.numbers(recipe.inherits).collect())
            };
            let seconds = bases(b);
            bases(a)
                .into_iter()
                .for_each(|first| seconds.iter().for_each(|&second| include(pair(id, first, second))));
        }
        certain
    }
}

fn is_doubtful(conflict: &Conflict) -> bool {
    matches!(conflict.kind, ConflictKind::ReduceReduce | ConflictKind::Convergence)
}
