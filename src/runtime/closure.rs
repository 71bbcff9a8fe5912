//! Threads in the nondeterministic automaton, and their closure.
//! The simulation uses them, and so does the construction of the deterministic automaton.
//!
//! Threads are kept in order of preference. Once one has matched, the later threads of its entry are
//! dropped if they have passed a lazy loop. The others run on, to find a longer match. This is ANTLR's rule.
//!
//! # Worked example
//!
//! `"[^"]*"|""".*?"""` reads `"""a""" b"""`. Its first alternative matches `""`, but the second has not
//! come to its loop, and runs on. When it matches `"""a"""`, the thread that stayed in the loop is dropped.

use super::collections::{Set, SharedStacks, StackId};
use super::tables::{EntryId, Instruction, LookAhead, Program};

/// A closure with more threads inside calls is given up, and counts as more steps than any limit allows.
const MOST_THREADS: usize = 1_000_000;
pub const RUNAWAY_STEPS: usize = usize::MAX / 2;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Thread {
    pub entry: EntryId,
    pub state: u32,
    /// Where its open calls return to.
    calls: StackId,
    /// It has passed a lazy loop.
    pub is_lazy: bool,
}

impl Thread {
    pub fn new(entry: EntryId, state: u32) -> Self {
        Self { entry, state, calls: StackId::EMPTY, is_lazy: false }
    }

    pub fn is_in_call(&self) -> bool {
        self.calls != StackId::EMPTY
    }

    pub fn at(self, state: u32) -> Self {
        Self { state, ..self }
    }
}

/// A move that no deterministic automaton can make.
#[derive(Clone, Copy)]
pub enum Obstacle {
    /// A call from a call that has read some text.
    Nesting,
    LookAhead(LookAhead),
    /// A look-ahead after which the thread has matched.
    LastLookAhead(LookAhead),
}

pub struct Closer<'a> {
    program: &'a Program,
    /// For each state, twice, the last closure that reached it outside any call: not lazily, and lazily.
    seen_in: Vec<usize>,
    seen_in_calls: Set<Thread>,
    closures: usize,
    pending: Vec<Thread>,
    pub calls: SharedStacks<u32>,
    /// The work done so far.
    pub steps: usize,
}

impl<'a> Closer<'a> {
    pub fn new(program: &'a Program) -> Self {
        let (seen_in_calls, pending, calls) = Default::default();
        let seen_in = vec![0; 2 * program.instructions.len()];
        Self { program, seen_in, seen_in_calls, closures: 0, pending, calls, steps: 0 }
    }

    /// Follows the empty moves from `seeds`, and fills `closed` with the threads that read or have matched.
    /// `passes` says whether a thread gets past an obstacle.
    pub fn close(
        &mut self,
        seeds: &[Thread],
        is_at_end: bool,
        closed: &mut Vec<Thread>,
        passes: &mut dyn FnMut(EntryId, Obstacle) -> bool,
    ) {
        self.closures += 1;
        self.seen_in_calls.clear();
        closed.clear();
        let mut matched = None;
        for &seed in seeds {
            self.pending.push(seed);
            while let Some(thread) = self.pending.pop() {
                self.steps += 1;
                // Parts that can be empty may call each other in very many orders.
                let is_runaway = self.seen_in_calls.len() > MOST_THREADS;
                if is_runaway {
                    self.steps = RUNAWAY_STEPS;
                    return self.pending.clear();
                }
                if !self.is_new(thread) || !self.follow(thread, seed, is_at_end, passes) {
                    continue;
                }
                if !(thread.is_lazy && matched == Some(thread.entry)) {
                    closed.push(thread);
                }
                if self.program.is_match(thread.state) {
                    matched = Some(thread.entry);
                }
            }
        }
    }

    fn is_new(&mut self, thread: Thread) -> bool {
        if thread.is_in_call() {
            return self.seen_in_calls.insert(thread);
        }
        let seen_in = &mut self.seen_in[2 * thread.state as usize + usize::from(thread.is_lazy)];
        std::mem::replace(seen_in, self.closures) != self.closures
    }

    /// Notes the threads that come after one, or says that it rests where it is.
    fn follow(
        &mut self,
        thread: Thread,
        seed: Thread,
        is_at_end: bool,
        passes: &mut dyn FnMut(EntryId, Obstacle) -> bool,
    ) -> bool {
        match self.program.at(thread.state) {
            Instruction::Fork { first, end } => {
                self.pending
                    .extend(self.program.targets(first, end).iter().rev().map(|&state| thread.at(state)));
            }
            Instruction::Jump(next) => self.pending.push(thread.at(next)),
            Instruction::End(next) if is_at_end => self.pending.push(thread.at(next)),
            Instruction::Lazy(next) => self.pending.push(Thread { is_lazy: true, ..thread.at(next) }),
            Instruction::LookAhead { test, then } => {
                let is_last = !thread.is_in_call() && self.program.jumps_to_match(then);
                let obstacle =
                    if is_last { Obstacle::LastLookAhead(test) } else { Obstacle::LookAhead(test) };
                if passes(thread.entry, obstacle) {
                    self.pending.push(thread.at(then));
                }
            }
            Instruction::Call { start, then } => {
                let nests = seed.is_in_call() && thread.is_in_call();
                if !nests || passes(thread.entry, Obstacle::Nesting) {
                    let calls = self.calls.push(thread.calls, then);
                    self.pending.push(Thread { calls, ..thread.at(start) });
                }
            }
            Instruction::Match => {
                let Some((then, calls)) = self.calls.pop(thread.calls) else { return true };
                self.pending.push(Thread { calls, ..thread.at(then) });
            }
            Instruction::Fail => {}
            Instruction::Read { .. } | Instruction::End(_) => return true,
        }
        false
    }
}
