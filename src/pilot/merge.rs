//! Pilots with one m-state for each kernel, and the look-aheads of m-states that were merged.

use super::walk::Rows;
use super::{MState, MStateId, MStates, Method, Pilot, closure};
use crate::diagnostic::{Result, limits};
use crate::id::Run;
use crate::net::{SetId, Sets};

impl Pilot {
    /// One m-state for each kernel. An item's look-ahead is every terminal for LR(0), its rule's
    /// FOLLOW for SLR(1), and otherwise what can reach it.
    pub(super) fn merge_by_kernel(&mut self) -> Result<()> {
        let (net, kernels) = (&self.net, &self.kernels);
        let mut by_rule = match self.method {
            Method::Lr0 => vec![net.terminals; net.grammar.rules.len()],
            Method::Slr1 => net.follow(&mut self.sets)?,
            _ => vec![Sets::EMPTY; net.grammar.rules.len()],
        };
        // `S' -> S •` accepts on the end marker only, in LR(0) too.
        by_rule[net.grammar.start] = self.sets.of([net.grammar.end()]);
        let mut states = MStates {
            targets: kernels.moves.iter().map(|step| MStateId(step.to.0)).collect(),
            ..MStates::default()
        };
        for (id, kernel) in super::KernelId::all(kernels.list.len()).zip(&kernels.list) {
            let mut lookaheads = kernel.items.iter().map(|&state| by_rule[net.states[state].rule]);
            let base = Run::push(&mut states.lookaheads, lookaheads.by_ref().take(kernel.base as usize));
            let closure = Run::push(&mut states.lookaheads, lookaheads);
            states.list.push(MState { kernel: id, base, closure, targets: kernel.moves.start as usize });
        }
        self.states = states;
        if matches!(self.method, Method::Lr0 | Method::Slr1) { Ok(()) } else { self.propagate() }
    }

    /// Gives each item all the terminals that reach it along the arcs as they stand. An m-state within
    /// [`Pilot::reach`] gets only those that an input can bring.
    pub(super) fn propagate(&mut self) -> Result<()> {
        let closed = self.closed_moves();
        let (kernels, sets, states) = (&*self.kernels, &mut self.sets, &mut self.states);
        let mut lookaheads: Vec<SetId> = Vec::new();
        for m_state in &mut states.list {
            m_state.base =
                Run::push(&mut lookaheads, (0..kernels.list[m_state.kernel].base).map(|_| Sets::EMPTY));
        }
        let mut includes = Vec::new();
        for m_state in &states.list {
            let kernel = &kernels.list[m_state.kernel];
            for (step, index) in kernel.moves.of(&kernels.moves).iter().zip(m_state.targets..) {
                if closed.get(index) == Some(&true) {
                    continue;
                }
                let target = states.targets[index];
                for link in kernels.links(step) {
                    let to = states.list[target].base.start + link.to;
                    let Some(recipe) = kernel.recipe(link.from) else {
                        includes.push((to, m_state.base.start + link.from));
                        continue;
                    };
                    lookaheads[to as usize] = sets.union(lookaheads[to as usize], recipe.spontaneous);
                    includes
                        .extend(sets.numbers(recipe.inherits).map(|item| (to, m_state.base.start + item)));
                }
            }
            limits::KERNEL_SIZE.check(includes.len())?;
        }
        sets.propagate(&mut lookaheads, includes)?;
        let (mut rows, mut row) = (Rows::default(), Vec::new());
        for m_state in &mut states.list {
            let kernel = &kernels.list[m_state.kernel];
            row.clear();
            row.extend(m_state.base.of(&lookaheads));
            closure::apply(&kernel.recipes, &mut row, sets);
            m_state.closure = rows.intern(&row[kernel.base as usize..], &mut lookaheads);
        }
        states.lookaheads = lookaheads;
        sets.check_size()
    }

    /// For each move of each m-state, whether it leads into the reach though no input can make it.
    fn closed_moves(&self) -> Vec<bool> {
        if self.reach.is_whole() {
            return Vec::new();
        }
        let mut closed: Vec<bool> =
            self.states.targets.iter().map(|&target| self.reach.holds(target)).collect();
        for m_state in self.ids() {
            for step in self.reach.open_moves(self, m_state) {
                closed[self.target_index(m_state, step)] = false;
            }
        }
        closed
    }
}
