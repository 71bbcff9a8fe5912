//! The search for one sentence with two trees.
//!
//! Two nondeterministic parsers leave the conflict by its two choices. They shift the same symbols,
//! and each reduces as it likes. If their stacks become equal, any ending suits both, and the
//! sentence has two trees. The prefix need not be known: when a reduction reaches below what is known
//! of it, it grows backwards, for both parsers, along each arc that enters its first kernel.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::context::Context;
use super::example::Sketch;
use super::fork::Fork;
use super::roads::Path;
use super::shortest::Beginnings;
use crate::grammar::{RuleId, Symbol};
use crate::id::OrderedSet;
use crate::net::{SetId, Sets};
use crate::pilot::{KernelId, MStateId, MoveId};

/// On top of a stack that has been reduced to the axiom and accepted.
const ACCEPTED: MoveId = MoveId(u32::MAX);
/// How far a stack may grow beyond the known prefix.
const TALLEST: usize = 24;

const SYMBOL_COST: u32 = 8;
const REDUCTION_COST: u32 = 1;

/// How hard a search works.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    steps: usize,
    /// The cost of each element in which the stacks differ.
    haste: u32,
}

impl Effort {
    /// Finds a sentence soon.
    pub fn hasty(steps: usize) -> Self {
        Self { steps, haste: 12 }
    }

    /// Finds a short sentence.
    pub fn patient(steps: usize) -> Self {
        Self { steps, haste: 2 }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Side {
    stack: Vec<MoveId>,
    /// The item that a reduction in progress has come down to.
    reducing: Option<u32>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    /// The kernel under both stacks.
    bottom: KernelId,
    sides: [Side; 2],
    /// The terminals that may come next, given the reductions since the last shift.
    allowed: SetId,
    /// The first side does all its reductions before the second does any.
    second_turn: bool,
    /// Whether the conflict's look-ahead has been shifted.
    is_past: bool,
}

#[derive(Clone, Copy)]
enum Event {
    None,
    Extend(MoveId),
    /// A side pops some elements and, if that ends the handle, pushes a rule.
    Pop(usize, usize, Option<RuleId>),
    Shift(Symbol),
}

pub(super) struct Search<'a> {
    context: &'a Context<'a>,
    sets: &'a mut Sets,
    fork: &'a Fork,
    pairs: OrderedSet<Pair>,
    /// For each pair, its cost, and the pair and the event that led to it.
    history: Vec<(u32, Option<usize>, Event)>,
    queue: BinaryHeap<Reverse<(u32, usize)>>,
    /// The pair being expanded.
    current: Option<usize>,
    tallest: usize,
    haste: u32,
    steps: usize,
}

impl<'a> Search<'a> {
    /// `known` is the prefix, or else empty. `sets` extends those of the merged pilot.
    pub fn run(
        context: &'a Context<'a>,
        sets: &'a mut Sets,
        fork: &'a Fork,
        known: &Path,
        beginnings: &Beginnings,
        effort: Effort,
    ) -> Option<[Sketch; 2]> {
        let bottom = known.moves.first().map_or(fork.kernel, |&first| context.kernels.moves[first].from);
        let sides = fork.items.map(|reducing| Side { stack: known.moves.clone(), reducing });
        let first =
            Pair { bottom, sides, allowed: sets.of([fork.terminal]), second_turn: false, is_past: false };
        let (pairs, history, queue) = Default::default();
        let mut search = Self {
            context,
            sets,
            fork,
            pairs,
            history,
            queue,
            current: None,
            tallest: known.moves.len() + TALLEST,
            steps: 0,
            haste: effort.haste,
        };
        search.offer(first, 0, Event::None);
        while let Some(Reverse((_, index))) = search.queue.pop().filter(|_| search.steps < effort.steps) {
            let pair = search.pairs[index].clone();
            let [first, second] = &pair.sides;
            if first == second
                && first.reducing.is_none()
                && (pair.is_past || first.stack.last() == Some(&ACCEPTED))
            {
                return search.replay(index, known, beginnings);
            }
            search.current = Some(index);
            search.expand(pair);
        }
        None
    }

    fn offer(&mut self, pair: Pair, cost: u32, event: Event) {
        let [first, second] = pair.sides.each_ref().map(|side| &side.stack);
        self.steps += 1 + first.len() / TALLEST;
        let shared = first.iter().zip(second).take_while(|(a, b)| a == b).count();
        let difference = (first.len() + second.len() - 2 * shared) as u32;
        if pair.allowed != Sets::EMPTY
            && first.len().max(second.len()) <= self.tallest
            && self.pairs.insert(pair)
        {
            let cost = cost + self.current.map_or(0, |from| self.history[from].0);
            self.queue.push(Reverse((cost + self.haste * difference, self.history.len())));
            self.history.push((cost, self.current, event));
        }
    }

    /// A rule with a long shortest string costs a little more than a terminal.
    fn cost(&self, symbol: Symbol) -> u32 {
        SYMBOL_COST
            + self.context.shortest.of(symbol).terminals.saturating_sub(1).min(u64::from(SYMBOL_COST)) as u32
    }

    /// The kernel on top of a side, unless it has accepted.
    fn top(&self, pair: &Pair, side: usize) -> Option<KernelId> {
        pair.sides[side].stack.last().map_or(Some(pair.bottom), |&step| {
            (step != ACCEPTED).then(|| self.context.kernels.moves[step].to)
        })
    }

    fn expand(&mut self, mut pair: Pair) {
        let kernels = self.context.kernels;
        if let Some((side, item)) = (0..2).find_map(|side| Some((side, pair.sides[side].reducing?))) {
            return self.reduce(pair, side, item, 0);
        }
        let side = usize::from(pair.second_turn);
        let top = self.top(&pair, side);
        // In a shift-reduce conflict the second side's choice is to shift at once.
        let may_reduce = side == 0 || pair.is_past || self.fork.items[1].is_some();
        for &item in top.iter().filter(|_| may_reduce).flat_map(|&top| &kernels.list[top].finals) {
            self.reduce(pair.clone(), side, item, 0);
        }
        let next =
            top.map_or_else(|| self.sets.of([kernels.net.grammar.end()]), |top| kernels.list[top].shifts);
        pair.allowed = self.sets.intersection(pair.allowed, next);
        if !pair.second_turn {
            self.offer(Pair { second_turn: true, ..pair }, 0, Event::None);
        } else if let Some(tops) = self.top(&pair, 0).zip(top).filter(|_| pair.allowed != Sets::EMPTY) {
            self.shift(&pair, tops);
        }
    }

    /// Follows `item` down a side's stack, of which `popped` elements are gone already.
    fn reduce(&mut self, mut pair: Pair, side: usize, item: u32, popped: usize) {
        let (kernels, Some(top)) = (self.context.kernels, self.top(&pair, side)) else { return };
        pair.allowed =
            self.sets.intersection(pair.allowed, self.context.guide.lookahead(MStateId(top.0), item));
        self.steps += 1;
        if pair.allowed == Sets::EMPTY {
            return;
        }
        let kernel = &kernels.list[top];
        pair.sides[side].reducing = (item < kernel.base).then_some(item);
        if item >= kernel.base {
            let (rule, grammar) =
                (kernels.net.states[kernel.items[item as usize]].rule, &kernels.net.grammar);
            let accepts = top == KernelId(0)
                && rule == grammar.start
                && self.sets.contains(pair.allowed, grammar.end());
            for step in kernel.move_on(Symbol::Rule(rule)).into_iter().chain(accepts.then_some(ACCEPTED)) {
                let mut next = pair.clone();
                next.sides[side].stack.push(step);
                self.offer(next, REDUCTION_COST, Event::Pop(side, popped, Some(rule)));
            }
        } else if let Some(&step) = pair.sides[side].stack.last() {
            // One step at a time where threads part or the handle is long, so that this stays shallow.
            let step = &kernels.moves[step];
            pair.sides[side].stack.pop();
            for source in kernels.sources(step, item) {
                let mut next = pair.clone();
                if step.is_convergent || popped >= TALLEST {
                    next.sides[side].reducing = Some(source);
                    self.offer(next, 0, Event::Pop(side, popped + 1, None));
                } else {
                    self.reduce(next, side, source, popped + 1);
                }
            }
        } else if popped > 0
            || self.current.is_some_and(|current| self.pairs[current].sides[side].reducing.is_none())
        {
            self.offer(pair, 0, Event::Pop(side, popped, None));
        } else {
            for &step in kernels.entering(top) {
                let mut next = Pair { bottom: kernels.moves[step].from, ..pair.clone() };
                next.sides.iter_mut().for_each(|side| side.stack.insert(0, step));
                self.offer(next, self.cost(self.context.symbols[step]), Event::Extend(step));
            }
        }
    }

    fn shift(&mut self, pair: &Pair, (first, second): (KernelId, KernelId)) {
        let (kernels, net) = (self.context.kernels, self.context.shortest.net);
        let others: rustc_hash::FxHashMap<Symbol, MoveId> =
            kernels.list[second].arcs.iter().copied().collect();
        self.steps += others.len() / 16;
        let mut tried = rustc_hash::FxHashSet::default();
        for &(symbol, step) in &kernels.list[first].arcs {
            let Some(&other) = others.get(&symbol) else { continue };
            let fits = match symbol {
                Symbol::Terminal(terminal) => self.sets.contains(pair.allowed, terminal),
                Symbol::Rule(rule) => {
                    self.sets.intersection(pair.allowed, net.entry(rule).initials) != Sets::EMPTY
                }
            };
            if fits && tried.insert((step, other)) {
                let mut next =
                    Pair { allowed: net.terminals, second_turn: false, is_past: true, ..pair.clone() };
                next.sides.iter_mut().zip([step, other]).for_each(|(side, step)| side.stack.push(step));
                self.offer(next, self.cost(symbol), Event::Shift(symbol));
            }
        }
    }

    /// Builds both trees from the events that led to a pair with equal stacks.
    fn replay(&self, last: usize, known: &Path, beginnings: &Beginnings) -> Option<[Sketch; 2]> {
        let context = self.context;
        let mut events: Vec<Event> = std::iter::successors(Some(last), |&at| self.history[at].1)
            .map(|at| self.history[at].2)
            .collect();
        let below = context.roads.approach(MStateId(self.pairs[last].bottom.0));
        let grown = events
            .iter()
            .filter_map(|event| if let Event::Extend(step) = event { Some(*step) } else { None });
        let mut path = below.clone();
        path.extend(grown.map(|step| (step, context.symbols[step])));
        path.extend(known.moves.iter().copied().zip(known.symbols.iter().copied()));
        let opening = self.fork.opening(context, &path);
        let (mut sketches, mut heights, mut is_past) =
            ([opening.clone(), opening], [path.moves.len(); 2], false);
        while let Some(event) = events.pop() {
            match event {
                Event::Pop(side, popped, rule) => {
                    heights[side] -= popped;
                    rule.into_iter().for_each(|rule| sketches[side].reduce(rule, heights[side]));
                    heights[side] += usize::from(rule.is_some());
                }
                Event::Shift(symbol) => {
                    for sketch in &mut sketches {
                        match symbol {
                            Symbol::Rule(rule) if !is_past => {
                                sketch.push_beginning(context.shortest, beginnings, rule)
                            }
                            _ => sketch.push(symbol),
                        }
                    }
                    (heights, is_past) = (heights.map(|height| height + 1), true);
                }
                Event::None | Event::Extend(_) => {}
            }
        }
        let Some(top) = self.top(&self.pairs[last], 0) else { return Some(sketches) };
        let stack = [&below.moves[..], &self.pairs[last].sides[0].stack].concat();
        let kernel = &context.kernels.list[top];
        let item = (0..kernel.base).min_by_key(|&item| context.shortest.from(kernel.items[item as usize]))?;
        for sketch in &mut sketches {
            sketch.finish(context.shortest, kernel.items[item as usize]);
            context.complete(sketch, &stack, item, None)?;
        }
        Some(sketches)
    }
}
