//! Pilots with one m-state for each kernel, and the look-aheads of m-states that were merged.
//!
//! # Worked example
//!
//! In `S -> p V m | q V n ;  V -> z`, the canonical pilot has one m-state after `p z` and another after
//! `q z`. Merged, they are one. `m` is spontaneous in `0_V` after `p`, and `n` after `q`, and both are
//! shifted into it.

use std::ops::Deref;
use std::sync::Arc;

use super::construction::Rows;
use super::moves::Keywords;
use super::{KernelId, Kernels, MState, MStateId, MStates, Merging, Method, Pilot, closure};
use crate::diagnostic::{Result, limits};
use crate::id::Run;
use crate::net::{SetId, Sets, StateId};

/// A pilot with one m-state for each kernel. Only in such a pilot does a kernel name an m-state.
pub(crate) struct MergedPilot {
    /// Its look-aheads and its conflicts may be changed, but never its m-states.
    pub(super) pilot: Pilot,
}

impl Deref for MergedPilot {
    type Target = Pilot;

    fn deref(&self) -> &Pilot {
        &self.pilot
    }
}

impl MergedPilot {
    /// An item's look-ahead is every terminal for LR(0), its rule's FOLLOW for SLR(1), and otherwise
    /// all that can reach it. Conflicts are not sought.
    pub fn new(kernels: Arc<Kernels>, method: Method) -> Result<Self> {
        let mut pilot = Pilot::empty(Arc::clone(&kernels), method, Merging::ByMethod);
        let net = &kernels.net;
        let mut by_rule = match method {
            Method::Lr0 => vec![net.terminals; net.grammar.rules.len()],
            Method::Slr1 => net.follow(&mut pilot.sets)?,
            _ => vec![Sets::EMPTY; net.grammar.rules.len()],
        };
        // `S' -> S •` accepts on the end marker only, in LR(0) too.
        by_rule[net.grammar.start] = pilot.sets.of([net.grammar.end()]);
        pilot.states = one_for_each(&kernels, &by_rule);
        if !matches!(method, Method::Lr0 | Method::Slr1) {
            pilot.propagate()?;
        }
        Ok(Self { pilot })
    }

    pub fn m_state(&self, kernel: KernelId) -> MStateId {
        let m_state = m_state_of(kernel);
        debug_assert_eq!(self.kernel_id(m_state), kernel);
        m_state
    }

    /// The terminals that an item of a kernel has in any m-state of the canonical pilot.
    pub fn possible(&self, kernel: KernelId, item: u32) -> SetId {
        self.lookahead(self.m_state(kernel), item)
    }

    pub(super) fn into_pilot(self) -> Pilot {
        self.pilot
    }
}

/// The m-states of a merged pilot are numbered as their kernels are.
fn m_state_of(kernel: KernelId) -> MStateId {
    MStateId::new(kernel.index())
}

/// An m-state for each kernel, in which each item has the look-ahead of its rule.
fn one_for_each(kernels: &Kernels, by_rule: &[SetId]) -> MStates {
    let mut states = MStates::default();
    for (id, kernel) in KernelId::all(kernels.list.len()).zip(&kernels.list) {
        let lookahead = |&state: &StateId| by_rule[kernels.net.states[state].rule];
        let (base, closure) = kernel.items.split_at(kernel.base as usize);
        let base = Run::push(&mut states.lookaheads, base.iter().map(lookahead));
        let closure = Run::push(&mut states.lookaheads, closure.iter().map(lookahead));
        states.list.push(MState { kernel: id, base, closure, targets: 0 });
    }
    states
}

impl Pilot {
    /// Gives each item all the terminals that reach it along the arcs as they stand. An m-state within
    /// [`Pilot::reach`] gets only those that an input can bring.
    pub(super) fn propagate(&mut self) -> Result<()> {
        // The unknowns are the look-aheads of the base items. Those of the closure follow from them.
        let mut lookaheads: Vec<SetId> = Vec::new();
        for m_state in &mut self.states.list {
            let base_len = self.kernels.list[m_state.kernel].base as usize;
            m_state.base = Run::push(&mut lookaheads, std::iter::repeat_n(Sets::EMPTY, base_len));
        }
        // Nothing follows from the state after a keyword. So the keywords of a list can wait, and share one union.
        let keywords_wait = self.has_one_for_each_kernel() && self.reach.is_whole();
        let mut after_keywords = vec![Sets::EMPTY; self.kernels.keyword_lists.len()];
        let includes = self.seed(&mut lookaheads, keywords_wait)?;
        self.sets.propagate(&mut lookaheads, includes)?;
        self.net.grammar.cancel.check()?;

        let (mut rows, mut row) = (Rows::default(), Vec::new());
        for m_state in &mut self.states.list {
            let kernel = &self.kernels.list[m_state.kernel];
            row.clear();
            row.extend(m_state.base.of(&lookaheads));
            closure::apply(&kernel.recipes, &mut row, &mut self.sets);
            m_state.closure = rows.intern(&row[kernel.base as usize..], &mut lookaheads);
            for &Keywords { item, list } in kernel.keywords.iter().filter(|_| keywords_wait) {
                after_keywords[list] = self.sets.union(after_keywords[list], row[item as usize]);
            }
        }
        for (list, after) in self.kernels.keyword_lists.iter().zip(after_keywords).filter(|_| keywords_wait) {
            for &(_, kernel) in list {
                let lookahead = &mut lookaheads[self.states.list[m_state_of(kernel)].base.start as usize];
                *lookahead = self.sets.union(*lookahead, after);
            }
        }
        self.states.lookaheads = lookaheads;
        self.sets.check_size()
    }

    /// Gives each base item the spontaneous terminals that are shifted into it. Returns the pairs of
    /// base items in which the first includes the look-ahead of the second.
    fn seed(&mut self, lookaheads: &mut [SetId], keywords_wait: bool) -> Result<Vec<(u32, u32)>> {
        let (is_closed, is_merged) = (self.closed_moves(), self.has_one_for_each_kernel());
        let (kernels, sets, states) = (&*self.kernels, &mut self.sets, &self.states);
        let moves = if keywords_wait { &kernels.unshared } else { kernels.all_moves() };
        let mut includes = Vec::new();
        for m_state in &states.list {
            kernels.net.grammar.cancel.check()?;
            let kernel = &kernels.list[m_state.kernel];
            let first = if is_merged { moves.runs[kernel.id].start as usize } else { m_state.targets };
            for (step, index) in moves.of(kernel.id).iter().zip(first..) {
                if is_closed.get(index) == Some(&true) {
                    continue;
                }
                let target =
                    &states.list[if is_merged { m_state_of(step.to) } else { states.targets[index] }];
                for link in moves.links(step) {
                    let heir = target.base.start + link.to;
                    let Some(recipe) = kernel.recipe(link.from) else {
                        includes.push((heir, m_state.base.start + link.from));
                        continue;
                    };
                    lookaheads[heir as usize] = sets.union(lookaheads[heir as usize], recipe.spontaneous);
                    includes
                        .extend(sets.numbers(recipe.inherits).map(|item| (heir, m_state.base.start + item)));
                }
            }
            limits::KERNEL_SIZE.check(includes.len())?;
        }
        Ok(includes)
    }

    /// For each move of each m-state, whether it leads into the reach though no input can make it.
    /// Empty if the reach is the whole pilot.
    fn closed_moves(&self) -> Vec<bool> {
        if self.reach.is_whole() {
            return Vec::new();
        }
        let mut is_closed: Vec<bool> =
            self.ids().flat_map(|m_state| self.successors(m_state)).map(|to| self.reach.holds(to)).collect();
        for m_state in self.ids() {
            for step in self.reach.open_moves(self, m_state) {
                is_closed[self.target_index(m_state, step)] = false;
            }
        }
        is_closed
    }
}

#[test]
fn the_worked_example() {
    let canonical = Pilot::of_text("S -> p V m | q V n ; V -> z ;", super::PilotKind::Canonical);
    assert_eq!(canonical.describe(canonical.after("p z")), ["1_V {m}"]);
    assert_eq!(canonical.describe(canonical.after("q z")), ["1_V {n}"]);
    let merged = MergedPilot::new(canonical.kernels, Method::Elr1).unwrap();
    assert_eq!(merged.after("p z"), merged.after("q z"));
    assert_eq!(merged.describe(merged.after("p z")), ["1_V {m n}"]);
}
