//! The breadth-first construction: close an m-state, shift it along each move, and look the bases up.
//!
//! # Worked example
//!
//! In `E -> T* ;  T -> a | '(' E ')'`, an `a` at the top ends a `T` that the end marker may follow, and
//! an `a` in parentheses one that `)` may follow. The two bases have one kernel, and are two m-states.
//! A second level of parentheses brings no new look-ahead, so it leads to no new m-state.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::kernel::{KernelId, PROGRESS_STEP};
use super::{MState, MStateId, MStates, Pilot, Progress, closure, shift};
use crate::diagnostic::{Result, limits};
use crate::id::Run;
use crate::net::SetId;

/// This many look-aheads and targets count as one more m-state, so that the limit bounds memory too.
const ENTRIES_PER_M_STATE: usize = 128;

/// For each kernel and base item, the terminals that keep m-states apart.
pub(super) type Masks = Vec<Vec<SetId>>;

/// Stores each distinct row of closure look-aheads once.
#[derive(Default)]
pub(super) struct Rows(HashTable<Run>);

impl Rows {
    pub fn intern(&mut self, row: &[SetId], pool: &mut Vec<SetId>) -> Run {
        let hash = FxBuildHasher.hash_one(row);
        if let Some(&known) = self.0.find(hash, |run| run.of(pool) == row) {
            return known;
        }
        let run = Run::push(pool, row.iter().copied());
        self.0.insert_unique(hash, run, |run| FxBuildHasher.hash_one(run.of(pool)));
        run
    }
}

/// An m-state in the table of bases.
struct Known {
    kernel: KernelId,
    /// Most bases have one item, so its look-ahead settles most comparisons with no look at the m-state.
    first: SetId,
    id: MStateId,
}

/// Finds m-states by their bases.
#[derive(Default)]
struct Bases(HashTable<Known>);

impl Bases {
    /// The m-state with this kernel and these look-aheads in its base, which is added if it is new.
    #[inline]
    fn intern(&mut self, kernel: KernelId, base: &[SetId], states: &mut MStates) -> MStateId {
        let hash = FxBuildHasher.hash_one((kernel, base));
        let is_same = |known: &Known| {
            known.kernel == kernel
                && known.first == base[0]
                && (base.len() == 1 || states.base(known.id) == base)
        };
        if let Some(known) = self.0.find(hash, is_same) {
            return known.id;
        }
        let id = states.add(kernel, base);
        let rehash = |known: &Known| FxBuildHasher.hash_one((known.kernel, states.base(known.id)));
        self.0.insert_unique(hash, Known { kernel, first: base[0], id }, rehash);
        id
    }
}

impl MStates {
    fn base(&self, id: MStateId) -> &[SetId] {
        self.list[id].base.of(&self.lookaheads)
    }

    /// Adds an m-state that is neither closed nor shifted yet.
    fn add(&mut self, kernel: KernelId, base: &[SetId]) -> MStateId {
        let base = Run::push(&mut self.lookaheads, base.iter().copied());
        self.list.push(MState { kernel, base, closure: Run::default(), targets: 0 });
        MStateId::new(self.list.len() - 1)
    }

    fn exceed(&self, most: usize) -> bool {
        let by_size = (self.targets.len() + self.lookaheads.len()) / ENTRIES_PER_M_STATE;
        self.list.len() > most || by_size > most.max(limits::M_STATES.most / 10)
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
        let (moves, mut states) = (kernels.all_moves(), MStates::default());
        states.add(KernelId::INITIAL, &[]);
        let (mut bases, mut rows) = (Bases::default(), Rows::default());
        let (mut lookaheads, mut next_base) = (Vec::new(), Vec::new());
        let mut next = 0;
        while next < states.list.len() {
            let id = MStateId::new(next);
            let kernel = &kernels.list[states.list[id].kernel];

            // Closure.
            lookaheads.clear();
            lookaheads.extend(states.base(id));
            closure::apply(&kernel.recipes, &mut lookaheads, sets);
            states.list[id].closure =
                rows.intern(&lookaheads[kernel.base as usize..], &mut states.lookaheads);

            // Shift.
            states.list[id].targets = states.targets.len();
            for step in moves.of(kernel.id) {
                shift::carry(moves.links(step), &lookaheads, &mut next_base, sets);
                if let Some(masks) = masks {
                    for (lookahead, &mask) in next_base.iter_mut().zip(&masks[step.to]) {
                        *lookahead = sets.intersection(*lookahead, mask);
                    }
                }
                let target = bases.intern(step.to, &next_base, &mut states);
                states.targets.push(target);
            }

            if states.exceed(most) {
                return Ok(None);
            }
            next += 1;
            if next.is_multiple_of(PROGRESS_STEP) {
                sets.check_size()?;
                kernels.net.grammar.cancel.check()?;
                progress(states.list.len());
            }
        }
        Ok(Some(states))
    }
}

#[test]
fn the_worked_example() {
    let pilot = Pilot::of_text("E -> T* ; T -> a | '(' E ')' ;", super::PilotKind::Canonical);
    let (outer, inner) = (pilot.after("a"), pilot.after("( a"));
    assert_eq!(pilot.describe(outer), ["3_T {a ( ⊣}"]);
    assert_eq!(pilot.describe(inner), ["3_T {a ( )}"]);
    assert_eq!(pilot.kernel_id(outer), pilot.kernel_id(inner));
    assert_eq!(pilot.after("( ( a"), inner);
}
