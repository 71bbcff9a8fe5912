//! The breadth-first construction: close an m-state, shift it along each move, and look the bases up.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::kernel::{KernelId, Link};
use super::{MState, MStateId, MStates, Pilot, Progress, closure};
use crate::diagnostic::{Result, limits};
use crate::id::Run;
use crate::net::{SetId, Sets};

/// For each kernel and base item, the terminals that keep m-states apart.
pub(super) type Masks = Vec<Vec<SetId>>;

/// Shifts look-aheads along a move's links, uniting those of items that land on one state.
pub(super) fn shift(links: &[Link], lookaheads: &[SetId], base: &mut Vec<SetId>, sets: &mut Sets) {
    base.clear();
    for link in links {
        match base.get_mut(link.to as usize) {
            Some(united) => *united = sets.union(*united, lookaheads[link.from as usize]),
            None => base.push(lookaheads[link.from as usize]),
        }
    }
}

/// Stores each distinct row of closure look-aheads once.
#[derive(Default)]
pub(super) struct Rows(HashTable<Run>);

impl Rows {
    pub fn intern(&mut self, row: &[SetId], pool: &mut Vec<SetId>) -> Run {
        let hash = FxBuildHasher.hash_one(row);
        self.0.find(hash, |run| run.of(pool) == row).copied().unwrap_or_else(|| {
            let run = Run::push(pool, row.iter().copied());
            self.0.insert_unique(hash, run, |run| FxBuildHasher.hash_one(run.of(pool)));
            run
        })
    }
}

impl Pilot {
    /// The m-states that differ in their kernel or in their base's look-aheads, or nothing if there
    /// are more than `most`. With `masks`, only the terminals in them are kept.
    pub(super) fn walk(
        &mut self,
        masks: Option<&Masks>,
        most: usize,
        progress: Progress<'_>,
    ) -> Result<Option<MStates>> {
        let (kernels, sets) = (&*self.kernels, &mut self.sets);
        let fresh = |kernel, base| MState { kernel, base, closure: Run::default(), targets: 0 };
        let mut states = MStates { list: vec![fresh(KernelId(0), Run::default())], ..MStates::default() };
        // Most bases have one item, so its look-ahead is in the table and settles most comparisons.
        let mut known: HashTable<(KernelId, SetId, MStateId)> = HashTable::new();
        let mut rows = Rows::default();
        let (mut lookaheads, mut base) = (Vec::new(), Vec::new());
        let mut next = 0;
        while let Some(&m_state) = states.list.get(next) {
            let kernel = &kernels.list[m_state.kernel];
            lookaheads.clear();
            lookaheads.extend(m_state.base.of(&states.lookaheads));
            closure::apply(&kernel.recipes, &mut lookaheads, sets);
            let closure = rows.intern(&lookaheads[kernel.base as usize..], &mut states.lookaheads);
            states.list[next] = MState { closure, targets: states.targets.len(), ..m_state };
            for step in kernel.moves.of(&kernels.moves) {
                shift(kernels.links(step), &lookaheads, &mut base, sets);
                for (lookahead, &mask) in base.iter_mut().zip(masks.map_or(&[][..], |masks| &masks[step.to]))
                {
                    *lookahead = sets.intersection(*lookahead, mask);
                }
                let hash = FxBuildHasher.hash_one((step.to, base.as_slice()));
                let base_of = |states: &MStates, id: MStateId| states.list[id].base;
                let is_same = |&(kernel, first, id): &(KernelId, SetId, MStateId)| {
                    (kernel, first) == (step.to, base[0])
                        && (base.len() == 1 || base_of(&states, id).of(&states.lookaheads) == base)
                };
                let target = known.find(hash, is_same).map(|found| found.2).unwrap_or_else(|| {
                    let id = MStateId::new(states.list.len());
                    states.list.push(fresh(step.to, Run::push(&mut states.lookaheads, base.iter().copied())));
                    let rehash = |entry: &(KernelId, SetId, MStateId)| {
                        FxBuildHasher.hash_one((entry.0, base_of(&states, entry.2).of(&states.lookaheads)))
                    };
                    known.insert_unique(hash, (step.to, base[0], id), rehash);
                    id
                });
                states.targets.push(target);
            }
            // Wide m-states count for more, so that the limit bounds memory too.
            let size = (states.targets.len() + states.lookaheads.len()) / ENTRIES_PER_M_STATE;
            if states.list.len() > most || size > most.max(limits::M_STATES.most / 10) {
                return Ok(None);
            }
            next += 1;
            if next.is_multiple_of(4096) {
                sets.check_size()?;
                progress(states.list.len());
            }
        }
        Ok(Some(states))
    }
}

const ENTRIES_PER_M_STATE: usize = 128;
