//! The search for one sentence with two trees.
//!
//! Two nondeterministic parsers leave the conflict by its two choices. They shift the same symbols,
//! and each reduces as it likes. If their stacks become equal, any ending suits both, and the
//! sentence has two trees. The prefix need not be known: when a reduction reaches below what is known
//! of it, it grows backwards, for both parsers, along each arc that enters its first kernel.
//!
//! # Worked example
//!
//! In `S -> i S (e S)? | x`, the conflict is on `e`, and nothing of the prefix is known at first.
//!
//! | Step | The side that reduces | The side that shifts |
//! | --- | --- | --- |
//! | The handle needs a prefix | `i S` | `i S` |
//! | It is reduced. For `e` to follow, that `S` must be inside another | `i S` | `i i S` |
//! | Both shift `e` and `S` | `i S e S` | `i i S e S` |
//! | Both reduce | `S` | `S` |
//!
//! So `i i x e x` has two trees.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::completion::Context;
use super::conflict_prefix::Path;
use super::fork::Fork;
use super::sketch::Sketch;
use crate::diagnostic::Budget;
use crate::explain::shortest::Beginnings;
use crate::grammar::{RuleId, Symbol};
use crate::id::OrderedSet;
use crate::net::{SetId, Sets};
use crate::pilot::{KernelId, MergedPilot, MoveId};

/// On top of a stack that has been reduced to the axiom and accepted.
const ACCEPTED: MoveId = MoveId(u32::MAX);
/// How far a stack may grow beyond the known prefix.
const TALLEST: usize = 24;

/// What it costs to build two trees that are not accepted.
const REFUSAL_STEPS: usize = 200;

const SYMBOL_COST: u32 = 8;
const REDUCTION_COST: u32 = 1;

/// How hard a search works.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    steps: usize,
    /// The cost of each element in which the stacks differ.
    greed: u32,
}

impl Effort {
    /// Finds a sentence soon.
    pub fn greedy(steps: usize) -> Self {
        Self { steps, greed: 12 }
    }

    /// Finds a short sentence.
    pub fn thorough(steps: usize) -> Self {
        Self { steps, greed: 2 }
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

impl Pair {
    /// Whether the two parsers have become one, after reading the conflict's look-ahead or accepting.
    fn has_met(&self) -> bool {
        let [first, second] = &self.sides;
        first == second && first.reducing.is_none() && (self.is_past || first.stack.last() == Some(&ACCEPTED))
    }

    /// In how many elements the stacks differ.
    fn difference(&self) -> usize {
        let [first, second] = [&self.sides[0].stack, &self.sides[1].stack];
        let shared = first.iter().zip(second).take_while(|(a, b)| a == b).count();
        first.len() + second.len() - 2 * shared
    }
}

/// What leads from one pair to the next.
#[derive(Clone, Copy)]
enum Event {
    None,
    /// The prefix grows backwards.
    Extend(MoveId),
    /// A side pops some elements and, if that ends the handle, pushes a rule.
    Pop {
        side: usize,
        popped: usize,
        rule: Option<RuleId>,
    },
    Shift(Symbol),
}

/// How a pair was reached.
struct Record {
    cost: u32,
    before: Option<usize>,
    event: Event,
}

pub(crate) struct AmbiguitySearch<'a> {
    merged: &'a MergedPilot,
    context: &'a Context<'a>,
    sets: &'a mut Sets,
    fork: &'a Fork,
    known: &'a Path,
    effort: Effort,
    /// These two have the same indices.
    pairs: OrderedSet<Pair>,
    history: Vec<Record>,
    queue: BinaryHeap<Reverse<(u32, usize)>>,
    /// The pair being expanded.
    current: Option<usize>,
    budget: Budget,
}

impl<'a> AmbiguitySearch<'a> {
    /// `known` is the prefix, or else empty. `context` is that of `merged`, and `sets` extends its sets.
    pub fn new(
        merged: &'a MergedPilot,
        context: &'a Context<'a>,
        sets: &'a mut Sets,
        fork: &'a Fork,
        known: &'a Path,
        effort: Effort,
    ) -> Self {
        let (pairs, history, queue) = Default::default();
        let budget = context.shortest.net.grammar.budget(effort.steps);
        Self { merged, context, sets, fork, known, effort, pairs, history, queue, current: None, budget }
    }

    /// Goes on until `accept` makes something of the two trees of a sentence.
    pub fn run<T>(mut self, beginnings: &Beginnings, accept: impl Fn([Sketch; 2]) -> Option<T>) -> Option<T> {
        let (fork, moves) = (self.fork, &self.known.moves);
        let first = Pair {
            bottom: moves.first().map_or(fork.kernel, |&first| self.context.kernels.moves()[first].from),
            sides: fork.items.map(|reducing| Side { stack: moves.clone(), reducing }),
            allowed: self.sets.of([fork.terminal]),
            second_turn: false,
            is_past: false,
        };
        self.offer(first, 0, Event::None);
        while !self.budget.is_used_up() {
            let Reverse((_, index)) = self.queue.pop()?;
            if self.pairs[index].has_met() {
                let found = self.replay(index, beginnings).and_then(&accept);
                if found.is_some() {
                    return found;
                }
                self.budget.count(REFUSAL_STEPS);
                continue;
            }
            self.current = Some(index);
            self.expand(self.pairs[index].clone());
        }
        None
    }

    fn offer(&mut self, pair: Pair, extra: u32, event: Event) {
        let [first, second] = pair.sides.each_ref().map(|side| side.stack.len());
        self.budget.count(1 + first / TALLEST);
        if pair.allowed == Sets::EMPTY || first.max(second) > self.known.moves.len() + TALLEST {
            return;
        }
        // Stacks that differ little are likelier to meet.
        let estimate = self.effort.greed * pair.difference() as u32;
        if self.pairs.insert(pair) {
            let cost = extra + self.current.map_or(0, |before| self.history[before].cost);
            self.queue.push(Reverse((cost + estimate, self.history.len())));
            self.history.push(Record { cost, before: self.current, event });
        }
    }

    /// A rule with a long shortest string costs a little more than a terminal.
    fn cost(&self, symbol: Symbol) -> u32 {
        let longer_by = self.context.shortest.of(symbol).terminals.saturating_sub(1);
        SYMBOL_COST + longer_by.min(u64::from(SYMBOL_COST)) as u32
    }

    /// The kernel on top of a side, unless it has accepted.
    fn top(&self, pair: &Pair, side: usize) -> Option<KernelId> {
        match pair.sides[side].stack.last() {
            None => Some(pair.bottom),
            Some(&ACCEPTED) => None,
            Some(&step) => Some(self.context.kernels.moves()[step].to),
        }
    }

    fn expand(&mut self, mut pair: Pair) {
        let kernels = self.context.kernels;
        // A reduction that has begun is finished before anything else.
        for side in 0..2 {
            if let Some(item) = pair.sides[side].reducing {
                return self.reduce(pair, side, item, 0);
            }
        }

        // The side whose turn it is may reduce. In a shift-reduce conflict, though, the second side's
        // choice is to shift at once.
        let side = usize::from(pair.second_turn);
        let top = self.top(&pair, side);
        let may_reduce = side == 0 || pair.is_past || self.fork.items[1].is_some();
        if may_reduce && let Some(top) = top {
            for &item in &kernels.list[top].finals {
                self.reduce(pair.clone(), side, item, 0);
            }
        }

        // Or it stops here, and then the next terminal has to be one that it can take.
        let takes = match top {
            Some(top) => kernels.list[top].shifts,
            None => self.sets.of([kernels.net.grammar.end()]),
        };
        pair.allowed = self.sets.intersection(pair.allowed, takes);
        if !pair.second_turn {
            self.offer(Pair { second_turn: true, ..pair }, 0, Event::None);
        } else if pair.allowed != Sets::EMPTY
            && let (Some(first), Some(second)) = (self.top(&pair, 0), top)
        {
            self.shift(&pair, first, second);
        }
    }

    /// Follows `item` down a side's stack, of which `popped` elements are gone already.
    fn reduce(&mut self, mut pair: Pair, side: usize, item: u32, popped: usize) {
        let Some(top) = self.top(&pair, side) else { return };
        self.budget.count(1);
        pair.allowed = self.sets.intersection(pair.allowed, self.merged.possible(top, item));
        if pair.allowed == Sets::EMPTY {
            return;
        }
        if item >= self.context.kernels.list[top].base {
            pair.sides[side].reducing = None;
            return self.end_handle(&pair, side, top, item, popped);
        }
        pair.sides[side].reducing = Some(item);
        if let Some(step) = pair.sides[side].stack.pop() {
            return self.step_back(&pair, side, step, item, popped + 1);
        }
        // The handle begins before the known prefix. What was done so far is an event of its own.
        let has_just_begun =
            self.current.is_some_and(|current| self.pairs[current].sides[side].reducing.is_none());
        if popped > 0 || has_just_begun {
            self.offer(pair, 0, Event::Pop { side, popped, rule: None });
        } else {
            self.extend(&pair);
        }
    }

    /// A reduction has come down to the closure item `item` of the kernel `top`, and shifts its rule.
    fn end_handle(&mut self, pair: &Pair, side: usize, top: KernelId, item: u32, popped: usize) {
        let (kernel, net) = (&self.context.kernels.list[top], self.context.shortest.net);
        let rule = net.states[kernel.state(item)].rule;
        let is_whole = top == KernelId::INITIAL && rule == net.grammar.start;
        let accepts = is_whole && self.sets.contains(pair.allowed, net.grammar.end());
        for step in self
            .context
            .kernels
            .move_on(kernel, Symbol::Rule(rule))
            .into_iter()
            .chain(accepts.then_some(ACCEPTED))
        {
            let mut next = pair.clone();
            next.sides[side].stack.push(step);
            self.offer(next, REDUCTION_COST, Event::Pop { side, popped, rule: Some(rule) });
        }
    }

    /// Goes on with each item that `step`, which has been popped, carried to `item`.
    fn step_back(&mut self, pair: &Pair, side: usize, step: MoveId, item: u32, popped: usize) {
        let kernels = self.context.kernels;
        let step = &kernels.moves()[step];
        for source in kernels.sources(step, item) {
            let mut next = pair.clone();
            // Through the queue where threads part or the handle is long, so that the recursion stays shallow.
            if step.is_convergent || popped > TALLEST {
                next.sides[side].reducing = Some(source);
                self.offer(next, 0, Event::Pop { side, popped, rule: None });
            } else {
                self.reduce(next, side, source, popped);
            }
        }
    }

    /// Lays both stacks on each move into their bottom kernel.
    fn extend(&mut self, pair: &Pair) {
        let kernels = self.context.kernels;
        for &step in kernels.entering(pair.bottom) {
            let mut next = pair.clone();
            next.bottom = kernels.moves()[step].from;
            for side in &mut next.sides {
                side.stack.insert(0, step);
            }
            self.offer(next, self.cost(self.context.symbols[step]), Event::Extend(step));
        }
    }

    /// Shifts each symbol that both top kernels have an arc on, and that can begin with an allowed terminal.
    fn shift(&mut self, pair: &Pair, first: KernelId, second: KernelId) {
        let (kernels, net) = (self.context.kernels, self.context.shortest.net);
        let of_second: FxHashMap<Symbol, MoveId> =
            kernels.arcs(&kernels.list[second]).iter().map(|arc| (arc.symbol, arc.step)).collect();
        self.budget.count(of_second.len() / 16);
        // Symbols that share both their moves lead to the same pair.
        let mut tried = FxHashSet::default();
        for arc in kernels.arcs(&kernels.list[first]) {
            let Some(&other) = of_second.get(&arc.symbol) else { continue };
            let fits = match arc.symbol {
                Symbol::Terminal(terminal) => self.sets.contains(pair.allowed, terminal),
                Symbol::Rule(rule) => {
                    self.sets.intersection(pair.allowed, net.entry(rule).initials) != Sets::EMPTY
                }
            };
            if fits && tried.insert((arc.step, other)) {
                let mut next =
                    Pair { allowed: net.terminals, second_turn: false, is_past: true, ..pair.clone() };
                next.sides[0].stack.push(arc.step);
                next.sides[1].stack.push(other);
                self.offer(next, self.cost(arc.symbol), Event::Shift(arc.symbol));
            }
        }
    }

    /// Builds both trees from the events that led to a pair with equal stacks.
    fn replay(&self, last: usize, beginnings: &Beginnings) -> Option<[Sketch; 2]> {
        let (context, pair) = (self.context, &self.pairs[last]);
        let trail = std::iter::successors(Some(last), |&at| self.history[at].before);
        let latest_first: Vec<Event> = trail.map(|at| self.history[at].event).collect();

        // The whole prefix: any way to the bottom, then what the search put before the known part.
        let below = context.open_arcs.approach(self.merged.m_state(pair.bottom));
        let mut path = below.clone();
        for event in &latest_first {
            if let Event::Extend(step) = *event {
                path.push(step, context.symbols[step]);
            }
        }
        path.moves.extend(&self.known.moves);
        path.symbols.extend(&self.known.symbols);

        let mut sketches = [0, 1].map(|side| self.sketch(side, &path, &latest_first, beginnings));
        // Unless both have accepted, the shortest ending of their common stack follows.
        if let Some(top) = self.top(pair, 0) {
            let stack = [&below.moves[..], &pair.sides[0].stack].concat();
            let kernel = &context.kernels.list[top];
            let item = (0..kernel.base).min_by_key(|&item| context.shortest.from(kernel.state(item)))?;
            for sketch in &mut sketches {
                sketch.finish(context.shortest, kernel.state(item));
                context.complete(sketch, &stack, item, None)?;
            }
        }
        Some(sketches)
    }

    /// What one side has built, from the prefix `path` until the two met.
    fn sketch(
        &self,
        wanted_side: usize,
        path: &Path,
        latest_first: &[Event],
        beginnings: &Beginnings,
    ) -> Sketch {
        let mut sketch = self.fork.opening(self.context, path);
        let mut height = path.moves.len();
        let mut is_past = false;
        for &event in latest_first.iter().rev() {
            match event {
                Event::Pop { side, popped, rule } if side == wanted_side => {
                    height -= popped;
                    if let Some(rule) = rule {
                        sketch.reduce(rule, height);
                        height += 1;
                    }
                }
                Event::Shift(symbol) => {
                    match symbol {
                        // The first symbol has to show the conflict's look-ahead.
                        Symbol::Rule(rule) if !is_past => {
                            sketch.push_beginning(self.context.shortest, beginnings, rule)
                        }
                        _ => sketch.push(symbol),
                    }
                    height += 1;
                    is_past = true;
                }
                Event::Pop { .. } | Event::Extend(_) | Event::None => {}
            }
        }
        sketch
    }
}

#[test]
fn the_worked_example() {
    let pilot = crate::pilot::Pilot::of_text("S -> i S (e S)? | x ;", Default::default());
    let merged = MergedPilot::new(pilot.kernels.clone(), pilot.method).unwrap();
    let shortest = crate::explain::shortest::Shortest::new(&pilot.net);
    let context = Context::new(&merged, &shortest);
    let (fork, open) = (Fork::all(&pilot, &pilot.conflicts[0]).remove(0), Path::default());
    let mut sets = merged.sets.clone();
    let search = AmbiguitySearch::new(&merged, &context, &mut sets, &fork, &open, Effort::thorough(1000));
    let sketches = search.run(&shortest.beginning_with(fork.terminal), Some).unwrap();
    let [first, second] = crate::explain::Example::pair(sketches, &shortest);
    assert_ne!(first.tree, second.tree);
    assert_eq!([first, second].map(|example| pilot.net.names(example.sentence)), ["i i x e x"; 2]);
}
