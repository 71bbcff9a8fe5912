//! The moves between kernels.

use super::kernel::{Kernel, KernelId, Kernels};
use crate::grammar::Symbol;
use crate::id::{Run, id};
use crate::net::Form;

id!(
    /// An index into [`Kernels::moves`].
    MoveId
);

#[derive(Clone, Copy, Debug)]
pub(crate) struct KernelArc {
    pub symbol: Symbol,
    pub step: MoveId,
}

/// The arcs of a kernel that move the same items to the same states. Hundreds of keywords often share one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub from: KernelId,
    pub to: KernelId,
    /// Whether two items land on one state.
    pub is_convergent: bool,
    pub(super) links: Run,
}

/// Shifting carries item `from` to base item `to` of the next kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Link {
    pub to: u32,
    pub from: u32,
}

/// The keywords on which one item of a kernel moves.
#[derive(Clone, Copy, Debug)]
pub(super) struct Keywords {
    pub item: u32,
    /// An index into [`Kernels::keyword_lists`].
    pub list: usize,
}

#[derive(Debug, Default)]
pub(super) struct Moves {
    /// For each kernel, its arcs and its moves.
    pub arcs: Vec<Vec<KernelArc>>,
    pub runs: Vec<Run>,
    pub list: Vec<Move>,
    pub links: Vec<Link>,
}

impl Moves {
    #[inline]
    pub fn of(&self, kernel: KernelId) -> &[Move] {
        self.runs[kernel].of(&self.list)
    }

    #[inline]
    pub fn links(&self, step: &Move) -> &[Link] {
        step.links.of(&self.links)
    }

    /// Which of a kernel's moves `step` is, from 0.
    #[inline]
    pub fn place_of(&self, kernel: KernelId, step: MoveId) -> usize {
        (step.0 - self.runs[kernel].start) as usize
    }

    /// The kernel that an arc leads to.
    pub fn target(&self, from: KernelId, symbol: Symbol) -> Option<KernelId> {
        self.arcs[from].iter().find(|arc| arc.symbol == symbol).map(|arc| self.list[arc.step].to)
    }

    /// The move in which one item goes alone to a kernel.
    pub fn lone_move(&self, from: KernelId, item: u32, to: KernelId) -> Option<MoveId> {
        let is_it = |step: &Move| step.to == to && self.links(step) == [Link { to: 0, from: item }];
        self.of(from).iter().position(is_it).map(|place| MoveId(self.runs[from].start + place as u32))
    }

    pub fn add(&mut self, step: Move) -> MoveId {
        self.list.push(step);
        MoveId::new(self.list.len() - 1)
    }

    /// Ends the next kernel, whose moves are those that were added since the last.
    pub fn end_kernel(&mut self, arcs: Vec<KernelArc>) {
        let start = self.runs.last().map_or(0, |last| last.end);
        self.runs.push(Run { start, end: self.list.len() as u32 });
        self.arcs.push(arcs);
    }

    /// The moves of all kernels, with an arc for each keyword. The moves are in the order of their first arcs.
    pub fn with_keywords(kernels: &Kernels) -> Self {
        let grammar = &kernels.net.grammar;
        let mut all = Self { links: kernels.unshared.links.clone(), ..Self::default() };
        let mut by_symbol = vec![None; grammar.terminals.len() + grammar.rules.len()];
        for kernel in &kernels.list {
            let moves = all.list_moves(kernels, kernel, &mut by_symbol);
            let mut ids: Vec<Option<MoveId>> = vec![None; moves.len()];
            let mut arcs = Vec::with_capacity(kernel.arc_count);
            for arc in kernel.items.iter().flat_map(|&state| &kernels.net.states[state].arcs) {
                let Some(index) = by_symbol[grammar.symbol_index(arc.symbol)].take() else { continue };
                let step = *ids[index].get_or_insert_with(|| all.add(moves[index]));
                arcs.push(KernelArc { symbol: arc.symbol, step });
            }
            all.end_kernel(arcs);
        }
        all
    }

    /// The moves of a kernel in any order. `by_symbol` gets the index of the move on each of its symbols.
    fn list_moves(
        &mut self,
        kernels: &Kernels,
        kernel: &Kernel,
        by_symbol: &mut [Option<usize>],
    ) -> Vec<Move> {
        let (grammar, unshared) = (&kernels.net.grammar, &kernels.unshared);
        let mut moves = unshared.of(kernel.id).to_vec();
        for arc in &unshared.arcs[kernel.id] {
            by_symbol[grammar.symbol_index(arc.symbol)] = Some(unshared.place_of(kernel.id, arc.step));
        }
        for keywords in &kernel.keywords {
            let links = Run::push(&mut self.links, [Link { to: 0, from: keywords.item }]);
            for run in kernels.keyword_lists[keywords.list].chunk_by(|a, b| a.1 == b.1) {
                let to = run[0].1;
                let known = (kernels.net.form == Form::Minimal)
                    .then(|| unshared.lone_move(kernel.id, keywords.item, to));
                let index = known.flatten().map_or(moves.len(), |id| unshared.place_of(kernel.id, id));
                if index == moves.len() {
                    moves.push(Move { from: kernel.id, to, is_convergent: false, links });
                }
                run.iter().for_each(|&(terminal, _)| by_symbol[terminal] = Some(index));
            }
        }
        moves
    }
}
