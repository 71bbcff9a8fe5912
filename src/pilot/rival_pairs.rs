//! Which rivals in the pilot merged by kernel can have a terminal at the same time.
//!
//! Two items conflict on a terminal if one path gives it to both. For a pair of items of a kernel,
//! call the set of such terminals `both`. It obeys inclusions just as a look-ahead does: a pair of
//! base items includes the pairs that are shifted to it, and a pair with a closure item includes the
//! pairs that it inherits from, and whatever is spontaneous in one item and possible in the other.
//! There are only quadratically many pairs, where the splits can be exponential.
//!
//! # Worked example
//!
//! ```text
//! S -> p V m | p W n | q V n | q W m | r V x | r W x ;   V -> z ;   W -> z ;
//! ```
//!
//! The merged kernel after `z` has `m`, `n` and `x` on both its items, which looks like three conflicts.
//! That pair includes the pair `0_V`, `0_W` of each of the kernels after `p`, `q` and `r`. The first two
//! of those share nothing, and the third `x`. So only the conflict on `x` is real.

use std::sync::Arc;

use super::{Conflict, ConflictKind, KernelId, MergedPilot};
use crate::diagnostic::Result;
use crate::id::OrderedSet;
use crate::net::{SetId, Sets};

/// A pair counts for this many steps, and an inclusion for one.
const PAIR_STEPS: usize = 4;

/// Two items of a kernel.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    kernel: KernelId,
    lower: u32,
    higher: u32,
}

impl Pair {
    fn new(kernel: KernelId, a: u32, b: u32) -> Self {
        Self { kernel, lower: a.min(b), higher: a.max(b) }
    }
}

/// The inclusions among the pairs that matter, as far as they are found.
struct System {
    pairs: OrderedSet<Pair>,
    /// By their indices: the first pair includes the second.
    includes: Vec<(u32, u32)>,
    budget: usize,
}

impl System {
    /// Notes that the pair with the index `heir` includes `other`. Fails once the budget is spent.
    fn include(&mut self, heir: u32, other: Pair) -> Option<()> {
        if self.includes.len() + PAIR_STEPS * self.pairs.len() > self.budget {
            return None;
        }
        let (index, _) = self.pairs.insert_full(other);
        self.includes.push((heir, index as u32));
        Some(())
    }
}

impl Conflict {
    /// Whether it takes two look-aheads, which merging alone may have brought together.
    pub(super) fn is_between_items(&self) -> bool {
        matches!(self.kind, ConflictKind::ReduceReduce | ConflictKind::Convergence)
    }
}

impl MergedPilot {
    /// Drops the conflicts whose rivals share their terminal on no path within the reach. Does nothing,
    /// and says so, if that takes more than `budget` steps.
    pub(super) fn drop_merged_rivals(&mut self, budget: usize) -> Result<bool> {
        let Some(pairs) = self.rival_pairs(budget) else { return Ok(false) };
        let mut is_open = vec![false; self.kernels.moves().len()];
        for m_state in self.ids() {
            for step in self.reach.open_moves(self, m_state) {
                is_open[step] = true;
            }
        }

        // Expanding a pair adds those that it includes, which then get their turn.
        let mut system = System { pairs, includes: Vec::new(), budget };
        let mut both: Vec<SetId> = Vec::new();
        while both.len() < system.pairs.len() {
            let Some(certain) = self.expand(both.len() as u32, &is_open, &mut system) else {
                return Ok(false);
            };
            both.push(certain);
        }
        self.pilot.sets.propagate(&mut both, system.includes)?;

        let mut conflicts = std::mem::take(&mut self.pilot.conflicts);
        conflicts.retain(|conflict| {
            let shares = |pair: Pair| {
                let index = system.pairs.get_index_of(&pair).expect("every pair of rivals was expanded");
                self.sets.contains(both[index], conflict.lookahead)
            };
            let kernel = self.kernel_id(conflict.m_state);
            !conflict.is_between_items() || pairs_among(kernel, &self.rivals(conflict)).any(shares)
        });
        self.pilot.conflicts = conflicts;
        Ok(true)
    }

    /// Every two rivals of every conflict between items, unless they are too many.
    fn rival_pairs(&self, budget: usize) -> Option<OrderedSet<Pair>> {
        let mut pairs = OrderedSet::default();
        let mut steps = 0;
        for conflict in self.conflicts.iter().filter(|conflict| conflict.is_between_items()) {
            let rivals = self.rivals(conflict);
            let square = rivals.len() * rivals.len();
            // Many conflicts may have the same rivals, which takes time though it takes no room.
            steps += square / 8;
            if steps > budget || PAIR_STEPS * pairs.len() + 2 * square > budget {
                return None;
            }
            pairs.extend(pairs_among(self.kernel_id(conflict.m_state), &rivals));
        }
        Some(pairs)
    }

    /// The terminals that the pair with the index `heir` has for certain. If it might have more, the
    /// pairs that they would come from are added to `system`.
    fn expand(&mut self, heir: u32, is_open: &[bool], system: &mut System) -> Option<SetId> {
        let Pair { kernel: id, lower, higher } = system.pairs[heir as usize];
        let kernels = Arc::clone(&self.kernels);
        let kernel = &kernels.list[id];
        let (of_lower, of_higher) = (self.possible(id, lower), self.possible(id, higher));
        let sets = &mut self.pilot.sets;
        let possible = sets.intersection(of_lower, of_higher);
        if lower == higher || possible == Sets::EMPTY {
            return Some(possible);
        }

        // Two base items share only what they were shifted with.
        if higher < kernel.base {
            for &step in kernels.entering(id).iter().filter(|&&step| is_open[step]) {
                let step = &kernels.moves()[step];
                for first in kernels.sources(step, lower) {
                    for second in kernels.sources(step, higher) {
                        system.include(heir, Pair::new(step.from, first, second))?;
                    }
                }
            }
            return Some(Sets::EMPTY);
        }

        // What is spontaneous in one item is there on every path that gives it to the other.
        let spontaneous = |item: u32| kernel.recipe(item).map_or(Sets::EMPTY, |recipe| recipe.spontaneous);
        let in_either = sets.union(spontaneous(lower), spontaneous(higher));
        let certain = sets.intersection(in_either, possible);
        if certain != possible {
            let sources = |item: u32| match kernel.recipe(item) {
                Some(recipe) => sets.numbers(recipe.inherits).collect(),
                None => vec![item],
            };
            let seconds = sources(higher);
            for first in sources(lower) {
                for &second in &seconds {
                    system.include(heir, Pair::new(id, first, second))?;
                }
            }
        }
        Some(certain)
    }
}

fn pairs_among(kernel: KernelId, items: &[u32]) -> impl Iterator<Item = Pair> + '_ {
    (0..items.len()).flat_map(move |i| (0..i).map(move |j| Pair::new(kernel, items[i], items[j])))
}

#[test]
fn the_worked_example() {
    let text = "S -> p V m | p W n | q V n | q W m | r V x | r W x ; V -> z ; W -> z ;";
    let canonical = super::Pilot::of_text(text, super::PilotKind::Canonical);
    let mut merged = MergedPilot::new(canonical.kernels, canonical.method).unwrap();
    let terminals = |merged: &MergedPilot| {
        merged.net.names(
            merged.conflicts.iter().map(|conflict| crate::grammar::Symbol::Terminal(conflict.lookahead)),
        )
    };
    merged.pilot.find_conflicts().unwrap();
    assert_eq!(terminals(&merged), "m n x");
    assert!(!merged.drop_merged_rivals(1).unwrap());
    assert!(merged.drop_merged_rivals(1000).unwrap());
    assert_eq!(terminals(&merged), "x");
}
