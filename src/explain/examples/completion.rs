//! Whole sentences around a conflict: each rival is completed, over a prefix, up to the axiom.
//!
//! The prefix is a stack, and completing it is a search for the cheapest way down: back along a thread
//! to where it began, then to an item that called it, which finishes its own machine, and so on to I0.
//!
//! # Worked example
//!
//! In `S -> a A b? ;  A -> c`, the prefix `a c` ends an `A`. That thread began after `a`, where `1_S`
//! called it and may end at once: `a c`. If `b` has to come next, `S` goes on by that arc: `a c b`.

use super::conflict_prefix::{NextTerminal, OpenArcs};
use super::frontier::{Frontier, Route, RouteId};
use super::sketch::Sketch;
use crate::explain::shortest::{Beginnings, Cost, Shortest};
use crate::grammar::Symbol;
use crate::net::StateId;
use crate::pilot::{Caller, Kernel, KernelId, Kernels, MoveId, Pilot};

/// An item in an element of the stack.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StackItem {
    height: usize,
    item: u32,
    /// Whether the needed terminal has yet to come.
    is_owing: bool,
}

/// How the caller of a finished rule goes on from the state that it returns to.
#[derive(Clone, Copy)]
enum Continuation {
    /// The thread has only stepped back within its machine.
    None,
    Shortest(StateId),
    WithLookahead(StateId),
}

/// A terminal that has to come next, with the ways to begin with it.
#[derive(Clone, Copy)]
pub(crate) struct Needed<'a> {
    pub next_terminal: NextTerminal,
    pub beginnings: &'a Beginnings,
}

/// What every search in one pilot shares.
pub(crate) struct Context<'a> {
    pub kernels: &'a Kernels,
    pub open_arcs: OpenArcs<'a>,
    pub shortest: &'a Shortest<'a>,
    /// The symbol with the shortest string on each move.
    pub symbols: Vec<Symbol>,
}

impl<'a> Context<'a> {
    pub fn new(pilot: &'a Pilot, shortest: &'a Shortest<'a>) -> Self {
        let kernels = &*pilot.kernels;
        let mut symbols: Vec<Option<Symbol>> = vec![None; kernels.moves().len()];
        for arc in kernels.list.iter().flat_map(|kernel| kernels.arcs(kernel)) {
            if symbols[arc.step].is_none_or(|best| shortest.of(arc.symbol) < shortest.of(best)) {
                symbols[arc.step] = Some(arc.symbol);
            }
        }
        let symbols = symbols.into_iter().map(|symbol| symbol.expect("a move has an arc")).collect();
        Self { kernels, open_arcs: OpenArcs::new(pilot, shortest), shortest, symbols }
    }

    /// The kernel after the first `height` moves of a path.
    fn kernel_at(&self, path: &[MoveId], height: usize) -> &'a Kernel {
        let id = path[..height].last().map_or(KernelId::INITIAL, |&step| self.kernels.moves()[step].to);
        &self.kernels.list[id]
    }

    /// Finishes a sketch whose stack is `path` and then the rest of the machine of `item`, an item at
    /// the end of `path`. With `needed`, that terminal comes next.
    pub fn complete(
        &self,
        sketch: &mut Sketch,
        path: &[MoveId],
        item: u32,
        needed: Option<Needed<'_>>,
    ) -> Option<()> {
        let net = self.shortest.net;
        for way in self.descent(path, item, needed)? {
            match (way.from, needed) {
                (Some((_, Continuation::WithLookahead(next))), Some(needed)) => {
                    sketch.finish_with(self.shortest, needed.beginnings, next);
                }
                (Some((_, Continuation::Shortest(next))), _) => sketch.finish(self.shortest, next),
                _ => {}
            }
            // At a closure item a thread began, so all above it is a handle.
            let state = self.kernel_at(path, way.node.height).state(way.node.item);
            if net.is_initial(state) {
                sketch.reduce(net.states[state].rule, way.node.height);
            }
        }
        Some(())
    }

    /// The cheapest steps from an item at the end of `path` down to the start rule in I0.
    fn descent(
        &self,
        path: &[MoveId],
        item: u32,
        needed: Option<Needed<'_>>,
    ) -> Option<Vec<Route<StackItem, Continuation>>> {
        let wants_end =
            needed.is_some_and(|needed| needed.next_terminal.terminal == self.shortest.net.grammar.end());
        let mut frontier = Frontier::new();
        let node = StackItem { height: path.len(), item, is_owing: needed.is_some() };
        frontier.offer(Route { node, cost: Cost::ZERO, from: None }, Cost::ZERO);
        loop {
            let (id, way) = frontier.next()?;
            // The start rule is the first item of I0, and only the end marker follows it there.
            if way.node.height == 0 && way.node.item == 0 && (!way.node.is_owing || wants_end) {
                let mut steps: Vec<Route<StackItem, Continuation>> = frontier.trail(id).collect();
                steps.reverse();
                return Some(steps);
            }
            self.step_down(path, needed, id, way, &mut frontier);
        }
    }

    fn step_down(
        &self,
        path: &[MoveId],
        needed: Option<Needed<'_>>,
        id: RouteId,
        way: Route<StackItem, Continuation>,
        frontier: &mut Frontier<StackItem, Continuation>,
    ) {
        let mut offer = |node: StackItem, extra: Cost, continuation: Continuation| {
            frontier
                .offer(Route { node, cost: way.cost + extra, from: Some((id, continuation)) }, Cost::ZERO);
        };
        let StackItem { height, item, is_owing } = way.node;
        let kernel = self.kernel_at(path, height);
        if item < kernel.base {
            for source in self.kernels.sources(&self.kernels.moves()[path[height - 1]], item) {
                offer(
                    StackItem { height: height - 1, item: source, is_owing },
                    Cost::ZERO,
                    Continuation::None,
                );
            }
            return;
        }
        for Caller { item, call } in self.kernels.callers(kernel, item) {
            // The caller may bring the terminal itself.
            if let Some(Needed { next_terminal, beginnings }) = needed
                && is_owing
                && next_terminal.source.allows(call)
                && let Some(beginning) = beginnings.get(&call.to)
            {
                let paid = StackItem { height, item, is_owing: false };
                offer(paid, beginning.cost + Cost::NODE, Continuation::WithLookahead(call.to));
            }
            // While the terminal is owed, it can be left to an outer rule only past an empty rest.
            if !is_owing || self.shortest.net.states[call.to].nullable {
                let cost = self.shortest.from(call.to) + Cost::NODE;
                offer(StackItem { height, item, is_owing }, cost, Continuation::Shortest(call.to));
            }
        }
    }
}

#[test]
fn the_worked_example() {
    let pilot = Pilot::of_text("S -> a A b? ; A -> c ;", Default::default());
    let (net, shortest) = (&pilot.net, Shortest::new(&pilot.net));
    let context = Context::new(&pilot, &shortest);
    let path = context.open_arcs.approach(pilot.after("a c"));
    let next_terminal =
        NextTerminal { terminal: net.terminal_named("b"), source: super::conflict_prefix::Source::Any };
    let beginnings = &shortest.beginning_with(next_terminal.terminal);
    for (needed, sentence) in [(None, "a c"), (Some(Needed { next_terminal, beginnings }), "a c b")] {
        let mut sketch = Sketch::of(&path.symbols);
        context.complete(&mut sketch, &path.moves, 0, needed).unwrap();
        assert_eq!(net.names(sketch.rest()), sentence);
    }
}
