//! The compact pilot: the canonical pilot's verdict and trees from far fewer m-states.
//!
//! On the pilot merged by kernel, every shift-reduce conflict is real, but two look-aheads may meet
//! only because their m-states were merged. So each (item, terminal) pair on which an action could
//! turn is traced back to all the base items that it can come from. The pilot is then walked again
//! with m-states kept apart by those bits alone, and the other look-aheads are propagated.
//!
//! # Worked example
//!
//! ```text
//! S -> p V m | p W n | q V n | q W m | r V x | r W y ;   V -> z ;   W -> z ;
//! ```
//!
//! The merged kernel after `z` has `1_V {m n x}` and `1_W {m n y}`. Only `m` and `n` are contested, so
//! tracing marks those two on both items. Walking again with just those bits gives:
//!
//! | After | `1_V` | `1_W` |
//! | --- | --- | --- |
//! | `p z` | `m` | `n` |
//! | `q z` | `n` | `m` |
//! | `r z` | nothing, and then `x` by propagation | nothing, and then `y` |

use std::collections::VecDeque;
use std::sync::Arc;

use super::construction::Masks;
use super::reach::Reach;
use super::{Cell, KernelId, MStateId, MStates, MergedPilot, Merging, Pilot, Progress, too_many_states};
use crate::diagnostic::Result;
use crate::net::{SetId, Sets};

/// How much work goes into each way of telling real conflicts from those of merging.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// Given the number of kernels, the m-states at which splitting stops if a conflict is sure.
    pub first_splits: fn(usize) -> usize,
    /// The steps for confirming conflicts pair by pair.
    pub pairs: usize,
}

impl Default for Effort {
    fn default() -> Self {
        Self { first_splits: |kernels| 2 * kernels + 10_000, pairs: 20_000_000 }
    }
}

/// Terminals that an item must have exactly as in the canonical pilot.
struct Demand {
    kernel: KernelId,
    item: u32,
    terminals: SetId,
}

impl MergedPilot {
    pub(super) fn compact(
        mut self,
        max_states: usize,
        budget: Effort,
        progress: Progress<'_>,
    ) -> Result<Pilot> {
        let masks = self.trace()?;
        if masks.iter().flatten().all(|&mask| mask == Sets::EMPTY) {
            return self.split(None);
        }
        let modest = (budget.first_splits)(self.len()).min(max_states);
        if let Some(states) = self.pilot.walk(Some(&masks), modest, progress)? {
            return self.split(Some(states));
        }

        // Splitting is exploding, but the verdict may be had without it.
        let is_settled = self.confirm(budget.pairs)?;
        // Only a parser needs the splits, and only a deterministic grammar is sure to get one.
        if is_settled && !self.is_deterministic() {
            return Ok(self.into_pilot());
        }
        if modest < max_states
            && let Some(states) = self.pilot.walk(Some(&masks), max_states, progress)?
        {
            return self.split(Some(states));
        }
        if is_settled {
            return Ok(self.into_pilot());
        }
        Err(too_many_states(max_states)
            .help("with fewer m-states, real conflicts look the same as conflicts that come from merging"))
    }

    /// The pilot of the m-states that splitting gave, with its conflicts.
    fn split(self, states: Option<MStates>) -> Result<Pilot> {
        let mut pilot = self.into_pilot();
        pilot.merging = Merging::Compact;
        pilot.reach = Reach::default();
        // If nothing was split, the look-aheads are right as they are.
        if let Some(states) = states.filter(|states| states.list.len() > pilot.len()) {
            pilot.states = states;
            pilot.propagate()?;
        }
        pilot.find_conflicts()?;
        if !pilot.reach.is_whole() && !pilot.is_deterministic() {
            // A look-ahead may have come only by an arc that precedence has cut. The cuts themselves are
            // exact, so now that they are known, it is propagated again without them.
            pilot.propagate()?;
            pilot.find_conflicts()?;
        }
        Ok(pilot)
    }

    /// Adds what the actions of an m-state turn on. `rivals` counts towards its limit.
    fn demand(&mut self, m_state: MStateId, demands: &mut Vec<Demand>, rivals: &mut usize) -> Result<()> {
        let pilot = &mut self.pilot;
        let contested = pilot.contested(m_state);
        pilot.count_rivals(m_state, contested, rivals)?;
        let (mut cell, mut decisive) = (Cell::default(), Vec::new());
        for terminal in pilot.sets.iter(contested) {
            pilot.decide(m_state, terminal, &mut cell);
            // One reduction that leaves the shift standing changes no action by being there or not.
            if cell.candidates.len() > 1 || !cell.shifts {
                decisive.push(terminal);
            }
        }
        let terminals = pilot.sets.of(decisive);
        let kernel = pilot.kernel_id(m_state);
        for &item in &pilot.kernel(m_state).finals {
            demands.push(Demand { kernel, item, terminals });
        }
        for overlap in pilot.converging(m_state) {
            for item in pilot.kernels.sources(&pilot.kernels.moves()[overlap.step], overlap.item) {
                demands.push(Demand { kernel, item, terminals: overlap.shared });
            }
        }
        Ok(())
    }

    /// Follows every demand back to the base items that could meet it.
    fn trace(&mut self) -> Result<Masks> {
        let kernels = Arc::clone(&self.kernels);
        let (mut demands, mut rivals) = (Vec::new(), 0);
        for m_state in self.ids() {
            kernels.net.grammar.cancel.check()?;
            self.demand(m_state, &mut demands, &mut rivals)?;
        }

        let mut masks: Masks =
            kernels.list.iter().map(|kernel| vec![Sets::EMPTY; kernel.base as usize]).collect();
        // A base item waits in the queue for as long as its mask is more than it has passed back.
        let mut passed_back = masks.clone();
        let mut queue = VecDeque::new();
        loop {
            while let Some(Demand { kernel, item, terminals }) = demands.pop() {
                let possible = self.possible(kernel, item);
                let sets = &mut self.pilot.sets;
                let terminals = sets.intersection(terminals, possible);
                if let Some(recipe) = kernels.list[kernel].recipe(item) {
                    // A spontaneous terminal is always there, wherever else it may come from.
                    let terminals = sets.difference(terminals, recipe.spontaneous);
                    if terminals != Sets::EMPTY {
                        demands.extend(sets.numbers(recipe.inherits).map(|item| Demand {
                            kernel,
                            item,
                            terminals,
                        }));
                    }
                    continue;
                }
                let mask = masks[kernel][item as usize];
                let grown = sets.union(mask, terminals);
                let is_queued = mask != passed_back[kernel][item as usize];
                if grown != mask && !is_queued {
                    queue.push_back((kernel, item));
                }
                masks[kernel][item as usize] = grown;
            }

            // A base item has what it was shifted with, so the demand passes to every kernel before it.
            let Some((kernel, item)) = queue.pop_front() else { return Ok(masks) };
            let terminals = masks[kernel][item as usize];
            passed_back[kernel][item as usize] = terminals;
            for &step in kernels.entering(kernel) {
                let step = &kernels.moves()[step];
                for source in kernels.sources(step, item) {
                    demands.push(Demand { kernel: step.from, item: source, terminals });
                }
            }
        }
    }
}

#[test]
fn the_worked_example() {
    let text = "S -> p V m | p W n | q V n | q W m | r V x | r W y ; V -> z ; W -> z ;";
    let pilot = Pilot::of_text(text, super::PilotKind::Compact);
    let mut merged = MergedPilot::new(Arc::clone(&pilot.kernels), pilot.method).unwrap();
    let m_state = merged.after("p z");
    assert_eq!(merged.describe(m_state), ["1_V {m n x}", "1_W {m n y}"]);
    let masks = merged.trace().unwrap();
    let marked: Vec<String> =
        masks[merged.kernel_id(m_state)].iter().map(|&set| merged.members(set)).collect();
    assert_eq!(marked, ["m n", "m n"]);

    assert_eq!(pilot.describe(pilot.after("p z")), ["1_V {m}", "1_W {n}"]);
    assert_eq!(pilot.describe(pilot.after("q z")), ["1_V {n}", "1_W {m}"]);
    assert_eq!(pilot.describe(pilot.after("r z")), ["1_V {x}", "1_W {y}"]);
    assert!(pilot.is_deterministic());
}
