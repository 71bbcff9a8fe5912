//! The instructions by which the [runtime](crate::runtime::shape) matches the children of a node to its parts.
//!
//! This is Thompson's construction, from the end of each shape back to its beginning.

use std::collections::VecDeque;

use super::parts::{Content, Part, Shape};
use crate::grammar::{RuleId, Symbol};
use crate::regular::Expr;

/// A [`Step`](crate::runtime::shape::Step), with its fields named.
pub(super) enum Step {
    Open {
        field: u32,
        next: u32,
        close: u32,
    },
    /// That of a rule has no next instruction.
    Close {
        next: Option<u32>,
    },
    Read {
        field: u32,
        symbols: Vec<Symbol>,
        next: u32,
    },
    Split {
        first: u32,
        second: u32,
        shortest: u32,
    },
}

#[derive(Default)]
pub(super) struct Program {
    pub steps: Vec<Step>,
    /// The `Open` of each rule.
    pub rules: Vec<u32>,
}

impl Program {
    pub fn new(shapes: &[Shape], parts: &[Part<'_>]) -> Self {
        let mut program = Self::default();
        for shape in shapes {
            let open = program.scope(shape, 0, None, parts);
            program.rules.push(open);
        }
        program.find_shortest_ways();
        program
    }

    fn add(&mut self, step: Step) -> u32 {
        self.steps.push(step);
        self.steps.len() as u32 - 1
    }

    fn split(&mut self, first: u32, second: u32) -> u32 {
        self.add(Step::Split { first, second, shortest: second })
    }

    fn scope(&mut self, shape: &Shape, field: u32, next: Option<u32>, parts: &[Part<'_>]) -> u32 {
        let close = self.add(Step::Close { next });
        let next = self.compile(shape, close, parts);
        self.add(Step::Open { field, next, close })
    }

    /// The first instruction of a shape that goes on at `next`.
    fn compile(&mut self, shape: &Shape, next: u32, parts: &[Part<'_>]) -> u32 {
        match shape {
            Expr::Leaf(part, _) => match &parts[*part] {
                Part { content: Content::Group(inner), field, .. } => {
                    self.scope(inner, *field, Some(next), parts)
                }
                Part { content: Content::Symbols(symbols), field, .. } => {
                    self.add(Step::Read { field: *field, symbols: symbols.clone(), next })
                }
            },
            Expr::Sequence(factors) => {
                factors.iter().rfold(next, |next, factor| self.compile(factor, next, parts))
            }
            Expr::Choice(branches) => {
                let firsts: Vec<u32> =
                    branches.iter().map(|branch| self.compile(branch, next, parts)).collect();
                firsts.into_iter().rev().reduce(|later, first| self.split(first, later)).unwrap_or(next)
            }
            Expr::Optional(inner) => {
                let first = self.compile(inner, next, parts);
                self.split(first, next)
            }
            Expr::Star(inner) | Expr::Plus(inner) => {
                let again = self.split(next, next);
                let first = self.compile(inner, again, parts);
                self.steps[again as usize] = Step::Split { first, second: next, shortest: next };
                if matches!(shape, Expr::Star(_)) { again } else { first }
            }
        }
    }

    /// Chooses the way on from each split, and the symbol of each missing part.
    ///
    /// An instruction is *done* once it has a way to the end of its rule that uses only instructions and rules that
    /// were done before it. So filling in missing parts always comes to an end.
    fn find_shortest_ways(&mut self) {
        let mut waiting: Vec<Vec<u32>> = vec![Vec::new(); self.steps.len()];
        let mut queue = VecDeque::new();
        for (index, step) in (0..).zip(&self.steps) {
            let needed: Vec<u32> = match step {
                Step::Close { next: None } => {
                    queue.push_back(index);
                    continue;
                }
                Step::Open { next, .. } | Step::Close { next: Some(next) } => vec![*next],
                Step::Split { first, second, .. } => vec![*first, *second],
                Step::Read { symbols, next, .. } => symbols
                    .iter()
                    .filter_map(|symbol| Some(self.rules[symbol.rule()?]))
                    .chain([*next])
                    .collect(),
            };
            needed.into_iter().for_each(|needed| waiting[needed as usize].push(index));
        }

        let mut is_done = vec![false; self.steps.len()];
        queue.iter().for_each(|&index| is_done[index as usize] = true);
        while let Some(done) = queue.pop_front() {
            for &index in &waiting[done as usize] {
                if !is_done[index as usize] && self.finish(index, done, &is_done) {
                    is_done[index as usize] = true;
                    queue.push_back(index);
                }
            }
        }
    }

    /// Says whether an instruction is done, now that one that it needs is.
    fn finish(&mut self, index: u32, done: u32, is_done: &[bool]) -> bool {
        match &mut self.steps[index as usize] {
            Step::Split { shortest, .. } => *shortest = done,
            Step::Read { symbols, next, .. } => {
                let is_rule_done = |rule: RuleId| is_done[self.rules[rule] as usize];
                let usable = symbols.iter().position(|symbol| symbol.rule().is_none_or(is_rule_done));
                let Some(usable) = usable.filter(|_| is_done[*next as usize]) else { return false };
                symbols.swap(0, usable);
            }
            Step::Open { .. } | Step::Close { .. } => {}
        }
        true
    }
}
