//! The search for two trees, in the questions that the proofs have left open.
//!
//! Its two parsers forget nothing, so each path to the goal is a real sentence. It is an A* search, shortest sentences
//! first. It keeps to the pairs that the last graph could not rule out, and takes its estimates from that graph.
//!
//! # Worked example
//!
//! `S -> A | B ;  A -> (a a)+ ;  B -> (a a a)+` has one open question. The two parsers read `a` until both can end, which
//! is after six.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::moves::{Action, Mover, Setting};
use super::pairs::Pair;
use super::prover::OpenQuestion;
use super::stacks::Memory;
use crate::diagnostic::Budget;
use crate::explain::Sketch;
use crate::explain::sentences::paths::{PathStep, ShortestPaths};
use crate::explain::shortest::joined;
use crate::grammar::{RuleId, Symbol};
use crate::id::OrderedMap;
use crate::net::StateId;

/// What it costs to build two trees that are not accepted, besides their size.
const REFUSAL_STEPS: usize = 200;
/// A pair that is kept counts as this many steps more.
const STEPS_FOR_A_PAIR: usize = 2;

/// The shortest known way to a pair.
#[derive(Clone, Copy)]
struct Record {
    /// The terminals that were read, and those of the shortest sentence around the question.
    length: u64,
    /// The pair before it, and the parser that moved from there.
    before: Option<(usize, usize, Action)>,
}

/// The fields are in the order in which they count.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    /// No sentence through the pair is shorter.
    estimate: u64,
    length: Reverse<u64>,
    pair: usize,
}

pub(super) enum Outcome<T> {
    Found(T),
    /// No sentence of fewer terminals has two trees. It is `u64::MAX` if none has at all.
    NoneBelow(u64),
}

/// A question's number with one of its pairs. The goal has the number of the pair before it instead.
type Node = (u32, Result<Pair, usize>);

pub(super) struct Search<'a> {
    setting: &'a Setting<'a>,
    paths: &'a ShortestPaths<'a>,
    open: &'a [OpenQuestion],
    mover: Mover<'a>,
    records: OrderedMap<Node, Record>,
    queue: BinaryHeap<Reverse<Queued>>,
}

impl<'a> Search<'a> {
    pub fn new(setting: &'a Setting<'a>, paths: &'a ShortestPaths<'a>, open: &'a [OpenQuestion]) -> Self {
        let (records, queue) = Default::default();
        let mut search =
            Self { setting, paths, open, mover: Mover::new(setting, Memory::All), records, queue };
        for (number, OpenQuestion { question, .. }) in (0..).zip(open) {
            let length = paths.around[question.state];
            search.offer(
                (number, Ok(Pair::of(paths.shortest.net, *question))),
                Record { length, before: None },
                length,
            );
        }
        search
    }

    fn offer(&mut self, node: Node, record: Record, estimate: u64) {
        if self.records.get(&node).is_none_or(|old| record.length < old.length) {
            let rest = node.1.map_or(0, |pair| self.mover.least_length(&pair));
            let estimate = estimate.max(joined(record.length, rest));
            let (pair, _) = self.records.insert_full(node, record);
            self.queue.push(Reverse(Queued { estimate, length: Reverse(record.length), pair }));
        }
    }

    /// Goes on until `accept` makes something of two trees.
    pub fn run<T>(mut self, budget: &Budget, accept: impl Fn([Sketch; 2]) -> Option<T>) -> Outcome<T> {
        // Another filling of the same moves might have been accepted, so nothing is known from that length on.
        let mut first_refusal = u64::MAX;
        while let Some(Reverse(Queued { estimate, length, pair: index })) = self.queue.pop() {
            if budget.is_used_up() {
                return Outcome::NoneBelow(estimate.min(first_refusal).min(u64::MAX - 1));
            }
            let (&(question, pair), record) =
                self.records.get_index(index).expect("a queued pair has a record");
            match pair {
                _ if record.length < length.0 => {}
                Ok(pair) => self.expand(index, question, pair, estimate, budget),
                Err(_) => {
                    let sketches = self.replay(index, self.open[question as usize].question.state);
                    budget.count(
                        REFUSAL_STEPS
                            + self.paths.shortest.net.states.len()
                            + sketches[0].tree.len() as usize,
                    );
                    match accept(sketches) {
                        Some(found) => return Outcome::Found(found),
                        None => first_refusal = first_refusal.min(estimate).min(u64::MAX - 1),
                    }
                }
            }
        }
        Outcome::NoneBelow(first_refusal)
    }

    fn expand(&mut self, index: usize, question: u32, pair: Pair, estimate: u64, budget: &Budget) {
        let (moves, steps) = self.mover.moves(pair);
        budget.count(steps + STEPS_FOR_A_PAIR * moves.len());
        let doubts = self.open[question as usize].doubts.as_deref();
        for found in moves {
            let read = self.mover.length_of(found.action);
            let length = joined(self.records[index].length, read);
            let distance = match (found.to, doubts) {
                (Some(to), Some(doubts)) if read > 0 => doubts.distances.get(&to.outline()).copied(),
                _ => Some(0),
            };
            if let Some(distance) = distance {
                let record = Record { length, before: Some((index, found.side, found.action)) };
                self.offer((question, found.to.ok_or(index)), record, estimate.max(joined(length, distance)));
            }
        }
    }

    /// Builds both trees from the moves that led to the goal.
    fn replay(&self, goal: usize, state: StateId) -> [Sketch; 2] {
        let trail =
            std::iter::successors(self.records[goal].before, |&(before, ..)| self.records[before].before);
        let mut moves: Vec<(usize, usize, Action)> = trail.collect();
        moves.reverse();
        let mut builders = [(); 2].map(|()| TreeBuilder::at(self.paths, state));
        for (before, side, action) in moves {
            match action {
                Action::Call(site) => {
                    let (rule, to) = self.setting.sites.list[site.index()];
                    builders[side].call(rule, to);
                }
                Action::Return(_) => _ = builders[side].end(),
                Action::Skip(rule) => builders[side].sketch.push(Symbol::Rule(rule)),
                Action::Shift(symbol) => self.shift(&mut builders, symbol, before),
                Action::Pass(bracket, state) => {
                    let between = self.mover.passages[&state].iter().flat_map(|passage| &passage.symbols);
                    for &symbol in [&bracket].into_iter().chain(between) {
                        builders.iter_mut().for_each(|builder| builder.sketch.push(symbol));
                    }
                }
                Action::Finish | Action::Wait => {}
            }
        }
        builders.map(|builder| builder.finish(self.paths))
    }

    /// A rule that is shifted may not be empty, and has to begin with a terminal that may come next.
    fn shift(&self, builders: &mut [TreeBuilder; 2], symbol: Symbol, before: usize) {
        let (shortest, sets) = (&self.paths.shortest, &self.mover.sets);
        let next = self.records.get_index(before).and_then(|(node, _)| node.1.ok()).map(|pair| pair.next);
        let may_come = |&terminal: &_| next.is_some_and(|next| sets.contains(next, terminal));
        let is_fit =
            || shortest.spell(&[symbol]).is_none_or(|terminals| terminals.first().is_some_and(may_come));
        let beginning = symbol.rule().filter(|_| !is_fit()).and_then(|rule| {
            let terminal = sets.iter(shortest.net.entry(rule).initials).find(may_come)?;
            Some((rule, shortest.beginning_with(terminal)))
        });
        for TreeBuilder { sketch, .. } in builders {
            match &beginning {
                Some((rule, beginnings)) => sketch.push_beginning(shortest, beginnings, *rule),
                None => sketch.push(symbol),
            }
        }
    }
}

/// Builds a sketch from the top down.
pub(super) struct TreeBuilder {
    pub sketch: Sketch,
    /// Each rule that has not ended, with the height of the stack under it, and the state that its caller goes on in.
    open: Vec<(RuleId, usize, Option<StateId>)>,
}

impl TreeBuilder {
    /// The shortest sentence that reaches a state, up to that state.
    pub fn at(paths: &ShortestPaths<'_>, state: StateId) -> Self {
        let net = paths.shortest.net;
        let mut builder = Self { sketch: Sketch::default(), open: vec![(net.axiom(), 0, None)] };
        let steps: Vec<PathStep> =
            std::iter::successors(paths.last[state], |step| paths.last[step.arc.0]).collect();
        for PathStep { arc: (from, index), descends } in steps.into_iter().rev() {
            let arc = &net.states[from].arcs[index];
            match arc.symbol {
                Symbol::Rule(rule) if descends => builder.call(rule, arc.to),
                symbol => builder.sketch.push(symbol),
            }
        }
        builder.sketch.mark();
        builder
    }

    fn call(&mut self, rule: RuleId, to: StateId) {
        self.open.push((rule, self.sketch.height(), Some(to)));
    }

    /// Ends the innermost rule, and gives the state that its caller goes on in.
    fn end(&mut self) -> Option<StateId> {
        let (rule, height, to) = self.open.pop()?;
        self.sketch.reduce(rule, height);
        to
    }

    /// Ends the innermost rule, and then all others by their shortest strings.
    pub fn finish(mut self, paths: &ShortestPaths<'_>) -> Sketch {
        while let Some(to) = self.end() {
            self.sketch.finish(&paths.shortest, to);
        }
        self.sketch
    }
}

#[test]
fn the_worked_example() {
    let found = super::decide_text("S -> A | B ; A -> (a a)+ ; B -> (a a a)+ ;", super::Methods::ALL);
    let super::Verdict::Ambiguous(trees) = found.verdict else { panic!("{found:?}") };
    assert_eq!(trees.examples[0].sentence.len(), 6);
}
