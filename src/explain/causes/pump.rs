//! The proof that no look-ahead is enough: after one prefix, both choices can read on alike without bound.
//!
//! Each choice is followed top down, and both read the same symbols. If they come back to the states that they
//! were in, without having needed what lay under those, the symbols between can be read again and again. A rule
//! is entered only as it reads its first symbol, and its callers are guessed when it ends, so that left recursion
//! is a loop too.
//!
//! # Worked example
//!
//! In `S -> A x* y | B x* z ;  A -> a ;  B -> a`, after `a` and one `x` both choices are in their loops, and one
//! more `x` leaves them there.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Budget;
use crate::grammar::{RuleId, Symbol, TerminalId, components};
use crate::id::{OrderedMap, OrderedSet};
use crate::net::{Net, Sets, StateId};
use crate::pilot::{Kernel, KernelId, Kernels, Link, Move, Rival};

/// How many rules may be open beyond those of the prefix.
const DEEPEST: u32 = 12;

/// What both choices can read after the prefix.
#[derive(Clone, Debug)]
pub(crate) struct Pump {
    pub lead: Vec<Symbol>,
    pub repeated: Repeated,
}

#[derive(Clone, Debug)]
pub(crate) enum Repeated {
    /// Any number of times.
    Symbols(Vec<Symbol>),
    /// A rule with strings of any length.
    Within(RuleId),
}

/// Where a machine goes on when it ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Frame {
    /// It is the thread of an item, after so many symbols of the prefix.
    Thread { position: usize, item: u32 },
    /// It is at the beginning of some rule that a state calls.
    Under { host: Side, depth: u32 },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Side {
    state: StateId,
    frame: usize,
}

/// A side that another leads to, and the depth of the lowest frame that was ended on the way.
#[derive(Clone, Copy)]
struct Reached {
    side: Side,
    lowest: u32,
}

#[derive(Clone, Copy)]
struct Derivation {
    from: usize,
    symbol: Symbol,
    lowest: [u32; 2],
}

type Reads = OrderedMap<Symbol, Vec<Reached>>;

pub(crate) struct PumpSearch<'a> {
    kernels: &'a Kernels,
    is_unbounded: Vec<bool>,
    /// The initial states of the rules that can begin in a state.
    closures: FxHashMap<StateId, Rc<[StateId]>>,
    /// The moves of the prefix.
    path: Vec<&'a Move>,
    frames: OrderedSet<Frame>,
    budget: Budget,
}

fn can_have_text(net: &Net, symbol: Symbol) -> bool {
    symbol.rule().is_none_or(|rule| net.entry(rule).initials != Sets::EMPTY)
}

/// For each state, whether the rest of its machine can be of any length: it leads to a cycle that reads text.
fn unbounded_states(net: &Net) -> Vec<bool> {
    let mut edges: Vec<Vec<(StateId, bool)>> = vec![Vec::new(); net.states.len()];
    for (state, edges) in net.states.iter().zip(&mut edges) {
        edges.extend(state.arcs.iter().map(|arc| (arc.to, can_have_text(net, arc.symbol))));
        edges.extend(
            state.calls().map(|(rule, to)| (net.initial(rule), net.states[to].initials != Sets::EMPTY)),
        );
    }
    let plain =
        (0..).zip(&edges).flat_map(|(from, outgoing)| outgoing.iter().map(move |edge| (from, edge.0.0)));
    let (mut is_unbounded, mut group_of) = (vec![false; edges.len()], vec![usize::MAX; edges.len()]);
    for (group, members) in components(edges.len(), plain).into_iter().enumerate() {
        members.iter().for_each(|&member| group_of[member as usize] = group);
        let mut group_edges = members.iter().flat_map(|&member| &edges[member as usize]);
        let grows = group_edges.any(|&(to, reads)| is_unbounded[to] || reads && group_of[to] == group);
        members.iter().for_each(|&member| is_unbounded[member as usize] = grows);
    }
    is_unbounded
}

impl<'a> PumpSearch<'a> {
    pub fn new(kernels: &'a Kernels) -> Self {
        let (closures, path, frames) = Default::default();
        Self {
            kernels,
            is_unbounded: unbounded_states(&kernels.net),
            closures,
            path,
            frames,
            budget: kernels.net.grammar.budget(0),
        }
    }

    fn kernel(&self, position: usize) -> &'a Kernel {
        &self.kernels.list[position.checked_sub(1).map_or(KernelId::INITIAL, |last| self.path[last].to)]
    }

    fn side(&mut self, state: StateId, frame: Frame) -> Side {
        Side { state, frame: self.frames.insert_full(frame).0 }
    }

    fn depth(&self, side: Side) -> u32 {
        if let Frame::Under { depth, .. } = self.frames[side.frame] { depth } else { 0 }
    }

    fn closure(&mut self, state: StateId) -> Rc<[StateId]> {
        let net = &self.kernels.net;
        let close = || {
            let called = |state: StateId| net.states[state].calls().map(|(rule, _)| net.initial(rule));
            let (mut states, mut next): (OrderedSet<StateId>, usize) = (called(state).collect(), 0);
            while let Some(&initial) = states.get_index(next) {
                states.extend(called(initial));
                next += 1;
            }
            states.into_iter().collect()
        };
        Rc::clone(self.closures.entry(state).or_insert_with(close))
    }

    /// Where the callers of a side's machine go on.
    fn after_end(&mut self, side: Side) -> Vec<Side> {
        let (kernels, net) = (self.kernels, &self.kernels.net);
        let (position, item) = match self.frames[side.frame] {
            Frame::Thread { position, item } => (position, item),
            Frame::Under { host, .. } => {
                let rule = Symbol::Rule(net.states[side.state].rule);
                let callers = self.closure(host.state);
                let callers = callers.iter().map(|&state| Side { state, ..side }).chain([host]);
                return callers
                    .filter_map(|caller| Some(Side { state: net.states[caller.state].next(rule)?, ..caller }))
                    .collect();
            }
        };
        let (mut threads, mut next, mut sides) = (OrderedSet::from_iter([(position, item)]), 0, Vec::new());
        while let Some(&(position, item)) = threads.get_index(next) {
            next += 1;
            if item < self.kernel(position).base {
                threads.extend(
                    kernels.sources(self.path[position - 1], item).map(|source| (position - 1, source)),
                );
                continue;
            }
            for caller in kernels.callers(self.kernel(position), item) {
                sides.push(self.side(caller.call.to, Frame::Thread { position, item: caller.item }));
            }
        }
        sides
    }

    /// What can be read from some sides, ending machines and passing empty rules as need be.
    fn reads(&mut self, sides: Vec<Side>) -> Option<Reads> {
        let net = &self.kernels.net;
        let mut pending: Vec<Reached> =
            sides.into_iter().map(|side| Reached { side, lowest: u32::MAX }).collect();
        let (mut reads, mut seen) = (Reads::default(), FxHashSet::default());
        while let Some(Reached { side, lowest }) = pending.pop() {
            let depth = self.depth(side);
            if depth > DEEPEST || !seen.insert(side) {
                continue;
            }
            if net.states[side.state].is_final() {
                pending.extend(
                    self.after_end(side).into_iter().map(|side| Reached { side, lowest: lowest.min(depth) }),
                );
            }
            let under = self.side(side.state, Frame::Under { host: side, depth: depth + 1 });
            let closure = self.closure(side.state);
            for from in closure.iter().map(|&state| Side { state, ..under }).chain([side]) {
                self.budget.try_spend(1 + net.states[from.state].arcs.len())?;
                for arc in &net.states[from.state].arcs {
                    let reached = Reached { side: Side { state: arc.to, ..from }, lowest };
                    pending
                        .extend(arc.symbol.rule().filter(|&rule| net.entry(rule).nullable).map(|_| reached));
                    if can_have_text(net, arc.symbol) {
                        reads.entry(arc.symbol).or_default().push(reached);
                    }
                }
            }
        }
        Some(reads)
    }

    /// The sides of a choice once it has read the terminal of its conflict.
    fn first_sides(&mut self, choice: Rival, terminal: TerminalId) -> Option<Vec<Side>> {
        let (kernels, position, symbol) = (self.kernels, self.path.len(), Symbol::Terminal(terminal));
        let kernel = self.kernel(position);
        let Rival::End(item) = choice else {
            let step = &kernels.moves()[kernels.move_on(kernel, symbol)?];
            let side = |link: &Link| {
                self.side(kernels.list[step.to].state(link.to), Frame::Thread { position, item: link.from })
            };
            return Some(kernels.links(step).iter().map(side).collect());
        };
        let ending = self.side(kernel.state(item), Frame::Thread { position, item });
        let callers = self.after_end(ending);
        Some(self.reads(callers)?.swap_remove(&symbol)?.into_iter().map(|reached| reached.side).collect())
    }

    /// For two choices on `terminal` after `prefix`. Nothing if the steps run out first.
    pub fn find(
        &mut self,
        prefix: &[Symbol],
        choices: [Rival; 2],
        terminal: TerminalId,
        steps: usize,
    ) -> Option<Pump> {
        (self.path, self.frames) = Default::default();
        self.budget = self.kernels.net.grammar.budget(steps);
        for &symbol in prefix {
            self.path
                .push(&self.kernels.moves()[self.kernels.move_on(self.kernel(self.path.len()), symbol)?]);
        }
        let [firsts, seconds] =
            [self.first_sides(choices[0], terminal)?, self.first_sides(choices[1], terminal)?];
        self.budget.try_spend(firsts.len() * seconds.len())?;
        let mut ways: OrderedMap<[Side; 2], Option<Derivation>> =
            firsts.iter().flat_map(|&a| seconds.iter().map(move |&b| ([a, b], None))).collect();
        let mut known: FxHashMap<Side, Rc<Reads>> = FxHashMap::default();
        for from in 0.. {
            let sides = *ways.get_index(from)?.0;
            for side in sides {
                if let std::collections::hash_map::Entry::Vacant(place) = known.entry(side) {
                    place.insert(Rc::new(self.reads(vec![side])?));
                }
            }
            let [of_first, others] = sides.map(|side| Rc::clone(&known[&side]));
            self.budget.try_spend(of_first.len())?;
            for (&symbol, firsts) in of_first.iter() {
                let Some(seconds) = others.get(&symbol) else { continue };
                self.budget.try_spend(4 * firsts.len() * seconds.len())?;
                for (a, b) in firsts.iter().flat_map(|a| seconds.iter().map(move |b| (a, b))) {
                    let way = Derivation { from, symbol, lowest: [a.lowest, b.lowest] };
                    if let Some(pump) = self.closed_loop(&ways, [a.side, b.side], way, terminal) {
                        return Some(pump);
                    }
                    ways.entry([a.side, b.side]).or_insert(Some(way));
                }
            }
        }
        None
    }

    /// The pump, if the way to some sides reads an unbounded rule or repeats an earlier pair.
    fn closed_loop(
        &self,
        ways: &OrderedMap<[Side; 2], Option<Derivation>>,
        sides: [Side; 2],
        last: Derivation,
        terminal: TerminalId,
    ) -> Option<Pump> {
        let back = |way: Option<Derivation>| std::iter::successors(way, |way| ways[way.from]);
        let spelled = |way: Option<Derivation>, length: usize| {
            let mut symbols: Vec<Symbol> = back(way).take(length).map(|way| way.symbol).collect();
            symbols.reverse();
            symbols
        };
        let lead = |pair: usize| [vec![Symbol::Terminal(terminal)], spelled(ways[pair], usize::MAX)].concat();
        let mut lowest = [u32::MAX; 2];
        for (length, way) in (1..).zip(back(Some(last))) {
            let earlier = ways.get_index(way.from)?.0;
            lowest = [0, 1].map(|side| lowest[side].min(way.lowest[side]));
            let repeats = |side: usize| {
                let (old, new) = (earlier[side], sides[side]);
                old == new || old.state == new.state && lowest[side] > self.depth(old)
            };
            if repeats(0) && repeats(1) {
                return Some(Pump {
                    lead: lead(way.from),
                    repeated: Repeated::Symbols(spelled(Some(last), length)),
                });
            }
        }
        let rule = last.symbol.rule().filter(|&rule| self.is_unbounded[self.kernels.net.initial(rule)])?;
        Some(Pump { lead: lead(last.from), repeated: Repeated::Within(rule) })
    }
}

#[test]
fn the_worked_example() {
    let pilot = crate::pilot::Pilot::of_text("S -> A x* y | B x* z ; A -> a ; B -> a ;", Default::default());
    let (net, choices) = (&pilot.net, [Rival::End(0), Rival::End(1)]);
    let pump = PumpSearch::new(&pilot.kernels)
        .find(&net.symbols_named("a"), choices, net.terminal_named("x"), 1000)
        .unwrap();
    let Repeated::Symbols(repeated) = pump.repeated else { panic!() };
    assert_eq!([net.names(pump.lead), net.names(repeated)], ["x", "x"]);
}
