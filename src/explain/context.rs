//! Whole sentences around a conflict: each rival is completed, over a prefix, up to the axiom.

use super::example::Sketch;
use super::frontier::Frontier;
use super::roads::{Need, Roads};
use super::shortest::{Beginnings, Cost, Shortest};
use crate::grammar::Symbol;
use crate::net::StateId;
use crate::pilot::{KernelId, Kernels, MoveId, Pilot};

/// How the caller of a finished rule goes on from the state that it returns to.
#[derive(Clone, Copy)]
enum Sequel {
    /// The thread has only stepped back within its machine.
    None,
    Shortest(StateId),
    WithLookahead(StateId),
}

/// What every search in one pilot shares.
pub(super) struct Context<'a> {
    pub kernels: &'a Kernels,
    /// The pilot whose look-aheads prune the searches, and its arcs.
    pub guide: &'a Pilot,
    pub roads: Roads<'a>,
    pub shortest: &'a Shortest<'a>,
    /// The symbol with the shortest string on each move.
    pub symbols: Vec<Symbol>,
}

impl<'a> Context<'a> {
    pub fn new(guide: &'a Pilot, shortest: &'a Shortest<'a>) -> Self {
        let kernels = &*guide.kernels;
        let mut symbols = vec![None; kernels.moves.len()];
        for &(symbol, step) in kernels.list.iter().flat_map(|kernel| &kernel.arcs) {
            if symbols[step].is_none_or(|best| shortest.of(symbol) < shortest.of(best)) {
                symbols[step] = Some(symbol);
            }
        }
        let symbols = symbols.into_iter().flatten().collect();
        Self { kernels, guide, roads: Roads::new(guide, shortest), shortest, symbols }
    }

    /// Finishes a sketch whose stack is `path` and then the rest of the machine of `item`, an item at
    /// the end of `path`. With `needed`, that terminal comes next.
    pub fn complete(
        &self,
        sketch: &mut Sketch,
        path: &[MoveId],
        item: u32,
        needed: Option<(Need, &Beginnings)>,
    ) -> Option<()> {
        let (kernels, net, none) = (self.kernels, self.shortest.net, Cost::default());
        let kernel_at =
            |height: usize| height.checked_sub(1).map_or(KernelId(0), |last| kernels.moves[path[last]].to);
        let mut frontier = Frontier::new();
        frontier.offer((path.len(), item, needed.is_some()), none, none, None, Sequel::None);
        let last = loop {
            let ((height, item, is_needed), cost, index) = frontier.next()?;
            let needed = needed.filter(|_| is_needed);
            let kernel = &kernels.list[kernel_at(height)];
            if (height, item) == (0, 0) && needed.is_none_or(|(need, _)| need.terminal == net.grammar.end()) {
                break index;
            }
            let mut offer = |key, extra, sequel| frontier.offer(key, cost + extra, none, Some(index), sequel);
            if item < kernel.base {
                let sources = kernels.sources(&kernels.moves[path[height - 1]], item);
                sources.for_each(|source| offer((height - 1, source, is_needed), none, Sequel::None));
                continue;
            }
            for (caller, call) in kernels.callers(kernel, item) {
                let (next, node) = (call.to, Cost { terminals: 0, nodes: 1 });
                let allowed = needed.filter(|(need, _)| need.source.allows(call));
                if let Some(&(extra, ..)) = allowed.and_then(|(_, beginnings)| beginnings.get(&next)) {
                    offer((height, caller, false), extra + node, Sequel::WithLookahead(next));
                }
                if !is_needed || net.states[next].nullable {
                    offer(
                        (height, caller, is_needed),
                        self.shortest.from(next) + node,
                        Sequel::Shortest(next),
                    );
                }
            }
        };
        let trail: Vec<_> = frontier.trail(last).collect();
        for ((height, item, _), sequel) in trail.into_iter().rev() {
            match (sequel, needed) {
                (Sequel::WithLookahead(next), Some((_, beginnings))) => {
                    sketch.finish_with(self.shortest, beginnings, next)
                }
                (Sequel::Shortest(next), _) => sketch.finish(self.shortest, next),
                _ => {}
            }
            let state = kernels.list[kernel_at(height)].items[item as usize];
            if net.is_initial(state) {
                sketch.reduce(net.states[state].rule, height);
            }
        }
        Some(())
    }
}
