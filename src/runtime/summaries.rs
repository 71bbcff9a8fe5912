//! Matching a token whose calls can nest in very many ways, by summing up each call once.
//!
//! Threads carry their stacks, and there may be exponentially many of those. But what a part can match from
//! an offset does not depend on who called it. So that is searched once, depth first in order of preference,
//! and kept as a list of [`Ending`]s. This takes polynomial time, but seldom linear, and so it comes second.
//!
//! # Worked example
//!
//! With `B /\{((?&B)|(?&C)|\{)*\}/` and a `C` that is the same, each `{` but the first can be read in three
//! endings. Forty of them and one `}` leave 2³⁹ stacks, but only 80 calls to sum up.

use std::collections::BTreeSet;

use super::collections::{Map, Set};
use super::simulation::MOST_CALLS;
use super::tables::{Instruction, LookAhead, Program};

/// A state at an offset. One past the end of the text means that the end has been seen.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Point {
    state: u32,
    offset: u32,
}

/// Where a match ends, and where it first passed a lazy loop.
#[derive(Clone, Copy)]
struct Ending {
    end: u32,
    lazy_from: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Path {
    point: Point,
    lazy_from: Option<u32>,
}

/// A call that is being summed up.
struct Frame {
    entry_point: Point,
    pending: Vec<Path>,
    /// The paths that have come to a choice.
    seen: Set<Path>,
    endings: Vec<Ending>,
}

/// Says whether a look-ahead holds at an offset, and takes its steps from those that are left.
pub type Tester<'a> = &'a mut dyn FnMut(LookAhead, usize, &mut usize) -> bool;

pub struct Summaries<'a> {
    program: &'a Program,
    text: &'a [u8],
    known: Map<Point, Box<[Ending]>>,
    /// From these, the part that they are in never ends.
    dead: Set<Point>,
    /// How many paths, endings and points are held.
    held: usize,
}

impl Frame {
    fn new(entry_point: Point) -> Self {
        let pending = vec![Path { point: entry_point, lazy_from: None }];
        Self { entry_point, pending, seen: Set::default(), endings: Vec::new() }
    }
}

impl<'a> Summaries<'a> {
    pub fn new(program: &'a Program, text: &'a [u8]) -> Self {
        Self { program, text, known: Map::default(), dead: Set::default(), held: 0 }
    }

    /// Where the longest match from a state ends that no preferred one cuts off in a lazy loop.
    pub fn longest(
        &mut self,
        state: u32,
        start: usize,
        holds: Tester<'_>,
        steps_left: &mut usize,
    ) -> Option<usize> {
        // Offsets have 32 bits here, to save memory. So a longer text counts as over the limit.
        if self.text.len() >= u32::MAX as usize {
            *steps_left = 0;
        }
        let entry_point = Point { state, offset: start as u32 };
        let mut frames = vec![Frame::new(entry_point)];
        while let Some(frame) = frames.last_mut() {
            *steps_left = if self.held > MOST_CALLS { 0 } else { steps_left.checked_sub(1)? };
            match frame.pending.pop() {
                Some(path) => {
                    let callee = self.follow(frame, path, holds, steps_left);
                    frames.extend(callee.map(Frame::new));
                }
                None => self.finish(frames.pop()?),
            }
        }
        let mut ends = BTreeSet::new();
        for Ending { end, lazy_from } in self.known.remove(&entry_point)? {
            let is_cut_off = lazy_from.is_some_and(|lazy_from| ends.range(lazy_from..end).next().is_some());
            if !is_cut_off {
                ends.insert(end);
            }
        }
        ends.last().map(|&end| end as usize)
    }

    fn finish(&mut self, frame: Frame) {
        self.held = self.held + frame.endings.len() + 1 - frame.seen.len();
        if frame.endings.is_empty() {
            let before = self.dead.len();
            self.dead.extend(frame.seen.into_iter().map(|path| path.point));
            self.held += self.dead.len() - before;
        }
        self.known.insert(frame.entry_point, frame.endings.into());
    }

    /// Takes a path one step on, or gives the call that has to be summed up first.
    fn follow(
        &mut self,
        frame: &mut Frame,
        path: Path,
        holds: Tester<'_>,
        steps_left: &mut usize,
    ) -> Option<Point> {
        let Point { state, offset } = path.point;
        let to = |state: u32, offset: u32| Path { point: Point { state, offset }, ..path };
        let instruction = self.program.at(state);
        // Paths that meet go on as one from their next choice.
        if matches!(instruction, Instruction::Fork { .. } | Instruction::Match) {
            if self.dead.contains(&path.point) || !frame.seen.insert(path) {
                return None;
            }
            self.held += 1;
        }
        match instruction {
            Instruction::Fork { first, end } => {
                frame
                    .pending
                    .extend(self.program.targets(first, end).iter().rev().map(|&next| to(next, offset)));
            }
            Instruction::Match => frame.endings.push(Ending { end: offset, lazy_from: path.lazy_from }),
            Instruction::End(next) if offset as usize >= self.text.len() => {
                frame.pending.push(to(next, self.text.len() as u32 + 1))
            }
            Instruction::Jump(next) => frame.pending.push(to(next, offset)),
            Instruction::Lazy(next) => {
                frame.pending.push(Path { lazy_from: path.lazy_from.or(Some(offset)), ..to(next, offset) });
            }
            Instruction::LookAhead { test, then } => {
                if holds(test, self.text.len().min(offset as usize), steps_left) {
                    frame.pending.push(to(then, offset));
                }
            }
            Instruction::Call { start, then } => {
                let callee = Point { state: start, offset };
                let Some(endings) = self.known.get(&callee) else {
                    frame.pending.push(path);
                    return Some(callee);
                };
                let after = |ending: &Ending| Path {
                    lazy_from: path.lazy_from.or(ending.lazy_from),
                    ..to(then, ending.end)
                };
                frame.pending.extend(endings.iter().rev().map(after));
            }
            Instruction::Read { .. } | Instruction::End(_) | Instruction::Fail => {
                let next = self.text.get(offset as usize).and_then(|&byte| self.program.step(state, byte));
                frame.pending.extend(next.map(|next| to(next, offset + 1)));
            }
        }
        None
    }
}
