//! Matching a token whose calls can nest in very many ways, by summing up each call once.
//!
//! Threads carry their stacks, and there may be exponentially many of those. But what a part can match from
//! an offset does not depend on who called it. So that is searched once, depth first in order of preference,
//! and kept as a list of [`Way`]s. This takes polynomial time, but seldom linear, and so it comes second.
//!
//! # Worked example
//!
//! With `B /\{((?&B)|(?&C)|\{)*\}/` and a `C` that is the same, each `{` but the first can be read in three
//! ways. Forty of them and one `}` leave 2³⁹ stacks, but only 80 calls to sum up.

use std::collections::BTreeSet;

use regex_automata::nfa::thompson::State;
use regex_automata::util::primitives::StateID;
use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{LookAhead, Mark, Program};
use crate::diagnostic::limits;

/// A state at an offset. One past the end of the text means that the end has been seen.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Point {
    state: StateID,
    offset: u32,
}

/// Where a match ends, and where it first passed a lazy loop.
#[derive(Clone, Copy)]
struct Way {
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
    entrance: Point,
    pending: Vec<Path>,
    /// The paths that have come to a choice.
    seen: FxHashSet<Path>,
    ways: Vec<Way>,
}

/// Says whether a look-ahead holds at an offset, and takes its steps from those that are left.
pub(super) type Tester<'a> = &'a mut dyn FnMut(LookAhead, usize, &mut usize) -> bool;

pub(super) struct Summaries<'a> {
    program: &'a Program,
    text: &'a [u8],
    known: FxHashMap<Point, Box<[Way]>>,
    /// From these, the part that they are in never ends.
    dead: FxHashSet<Point>,
    /// How many paths, ways and points are held.
    held: usize,
}

impl Frame {
    fn new(entrance: Point) -> Self {
        let pending = vec![Path { point: entrance, lazy_from: None }];
        Self { entrance, pending, seen: FxHashSet::default(), ways: Vec::new() }
    }
}

impl<'a> Summaries<'a> {
    pub fn new(program: &'a Program, text: &'a [u8]) -> Self {
        Self { program, text, known: FxHashMap::default(), dead: FxHashSet::default(), held: 0 }
    }

    /// Where the longest match from a state ends that no preferred one cuts off in a lazy loop.
    pub fn longest(
        &mut self,
        state: StateID,
        start: usize,
        holds: Tester<'_>,
        steps_left: &mut usize,
    ) -> Option<usize> {
        let entrance = Point { state, offset: start as u32 };
        let mut frames = vec![Frame::new(entrance)];
        while let Some(frame) = frames.last_mut() {
            *steps_left = if self.held > limits::TOKEN_CALLS.most { 0 } else { steps_left.checked_sub(1)? };
            match frame.pending.pop() {
                Some(path) => {
                    let callee = self.follow(frame, path, holds, steps_left);
                    frames.extend(callee.map(Frame::new));
                }
                None => self.finish(frames.pop()?),
            }
        }
        let mut ends = BTreeSet::new();
        for Way { end, lazy_from } in self.known.remove(&entrance)? {
            if lazy_from.is_none_or(|lazy_from| ends.range(lazy_from..end).next().is_none()) {
                ends.insert(end);
            }
        }
        ends.last().map(|&end| end as usize)
    }

    fn finish(&mut self, frame: Frame) {
        self.held = self.held + frame.ways.len() + 1 - frame.seen.len();
        if frame.ways.is_empty() {
            let before = self.dead.len();
            self.dead.extend(frame.seen.into_iter().map(|path| path.point));
            self.held += self.dead.len() - before;
        }
        self.known.insert(frame.entrance, frame.ways.into());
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
        let to = |state: StateID, offset: u32| Path { point: Point { state, offset }, ..path };
        let own = self.program.nfa.state(state);
        // Paths that meet go on as one from their next choice.
        if matches!(own, State::Union { .. } | State::BinaryUnion { .. } | State::Match { .. }) {
            if self.dead.contains(&path.point) || !frame.seen.insert(path) {
                return None;
            }
            self.held += 1;
        }
        match *own {
            State::Union { ref alternates } => {
                frame.pending.extend(alternates.iter().rev().map(|&next| to(next, offset)))
            }
            State::BinaryUnion { alt1, alt2 } => frame.pending.extend([to(alt2, offset), to(alt1, offset)]),
            State::Match { .. } => frame.ways.push(Way { end: offset, lazy_from: path.lazy_from }),
            State::Look { next, .. } if offset as usize >= self.text.len() => {
                frame.pending.push(to(next, self.text.len() as u32 + 1));
            }
            State::Capture { next, .. } => match self.program.mark(state) {
                None => frame.pending.push(to(next, offset)),
                Some(Mark::Lazy) => frame
                    .pending
                    .push(Path { lazy_from: path.lazy_from.or(Some(offset)), ..to(next, offset) }),
                Some(Mark::LookAhead(own)) => {
                    if holds(own, self.text.len().min(offset as usize), steps_left) {
                        frame.pending.push(to(next, offset));
                    }
                }
                Some(Mark::Call { start, then }) => {
                    let callee = Point { state: start, offset };
                    let Some(ways) = self.known.get(&callee) else {
                        frame.pending.push(path);
                        return Some(callee);
                    };
                    let after =
                        |way: &Way| Path { lazy_from: path.lazy_from.or(way.lazy_from), ..to(then, way.end) };
                    frame.pending.extend(ways.iter().rev().map(after));
                }
            },
            _ => {
                let next = self.text.get(offset as usize).and_then(|&byte| self.program.step(state, byte));
                frame.pending.extend(next.map(|next| to(next, offset + 1)));
            }
        }
        None
    }
}

#[test]
fn the_worked_example() {
    let body = r"/\{((?&B)|(?&C)|\{)*\}/";
    let net = crate::net::Net::of_text(&format!("%token B {body} %fragment C {body} S -> B ;"));
    let text = "{".repeat(40) + "}";
    assert_eq!(super::Lexer::new(&net.grammar).unwrap().tokens(&text)[0].text(&text), text);
}
