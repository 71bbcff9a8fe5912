//! One entry run thread by thread, where the deterministic automaton cannot follow it: in nested calls, or at a look-ahead.
//!
//! In `/\*((?&COMMENT)|.)*?\*/` every opener may also be read as two characters, so at depth *d* there are
//! threads of every depth up to *d*. But they are lazy, and the first of them to match drops the later ones.
//! So only a *beam* of the first few is run. If it matches after others were left out, they would have
//! changed nothing. If it does not, as when a deep comment is not closed, or if there are too many threads
//! that are not lazy, the [`Summaries`] decide.
//!
//! # Worked example
//!
//! With that pattern, `/* /* a */ b */ c */` matches up to the second closer. In `/* /* a */`, the first
//! thread is still open at the end, and the match is that of a later one, which took the opener as text.

use super::closure::{Closer, Obstacle, RUNAWAY_STEPS, Thread};
use super::collections::SharedStacks;
use super::summaries::Summaries;
use super::tables::{EntryId, LookAhead, Program};

/// The most calls and choices that are held for one token.
pub const MOST_CALLS: usize = 10_000_000;
/// How many lazy threads are run, and how many others inside calls.
const BEAM: usize = 16;
const MOST_IN_CALLS: usize = 256;
/// A run that reads this much past its match has read it in vain.
const OVERSHOOT: usize = 256;

/// How far a match goes. One that has seen the end of the input counts as longer, as it does in ANTLR.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reach {
    pub end: usize,
    pub sees_end: bool,
}

/// What a run looks for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    AnyMatch,
    LastMatch,
}

struct Run {
    reach: Option<Reach>,
    /// No thread that was left out could have changed it.
    is_sure: bool,
    /// How far it has read.
    scanned: usize,
}

pub struct Simulation<'a> {
    program: &'a Program,
    text: &'a [u8],
    closer: Closer<'a>,
    seeds: Vec<Thread>,
    threads: Vec<Thread>,
    /// For the look-aheads inside this one's patterns.
    inner: Option<Box<Self>>,
    /// They are kept up to this offset, to which a run has read in vain, so that it is not read again.
    summaries: Summaries<'a>,
    summed_to: usize,
}

impl<'a> Simulation<'a> {
    pub fn new(program: &'a Program, text: &'a [u8]) -> Self {
        let closer = Closer::new(program);
        Self {
            program,
            text,
            closer,
            seeds: Vec::new(),
            threads: Vec::new(),
            inner: None,
            summaries: Summaries::new(program, text),
            summed_to: 0,
        }
    }

    /// The match from `start` of the pattern that begins in `state`. It means nothing if no steps are left afterwards.
    pub fn longest(&mut self, state: u32, start: usize, steps_left: &mut usize) -> Option<Reach> {
        if start >= self.summed_to {
            let run = self.run(state, start, Goal::LastMatch, steps_left);
            let is_in_vain = run.scanned > run.reach.map_or(start, |reach| reach.end) + OVERSHOOT;
            if is_in_vain || !run.is_sure {
                self.summaries = Summaries::new(self.program, self.text);
                self.summed_to = run.scanned;
            }
            if run.is_sure {
                return run.reach;
            }
        }
        let Self { program, text, inner, summaries, .. } = self;
        let mut holds =
            |look_ahead, at, steps: &mut usize| Self::holds(program, text, inner, look_ahead, at, steps);
        let end = summaries.longest(state, start, &mut holds, steps_left)?;
        Some(Reach { end: end.min(text.len()), sees_end: end > text.len() })
    }

    fn holds(
        program: &'a Program,
        text: &'a [u8],
        inner: &mut Option<Box<Self>>,
        look_ahead: LookAhead,
        at: usize,
        steps_left: &mut usize,
    ) -> bool {
        let inner = inner.get_or_insert_with(|| Box::new(Self::new(program, text)));
        inner.run(look_ahead.start, at, Goal::AnyMatch, steps_left).reach.is_some() != look_ahead.is_negated
    }

    fn run(&mut self, state: u32, start: usize, goal: Goal, steps_left: &mut usize) -> Run {
        let program = self.program;
        self.closer.calls = SharedStacks::default();
        self.seeds.clear();
        self.seeds.push(Thread::new(EntryId::default(), state));
        let mut run = Run { reach: None, is_sure: true, scanned: start };
        let mut here = Reach { end: start, sees_end: false };
        while !self.seeds.is_empty() && *steps_left > 0 {
            self.close(here, steps_left);
            run.scanned = here.end;
            if goal == Goal::LastMatch {
                // A match comes before all that was left out earlier, and would have dropped it.
                let has_matched = self.has_matched();
                run.is_sure |= has_matched;
                run.is_sure &= !self.narrow();
                run.reach = if has_matched { Some(here) } else { run.reach };
                if self.threads.iter().filter(|thread| thread.is_in_call()).count() > MOST_IN_CALLS {
                    return Run { is_sure: false, ..run };
                }
            } else if self.has_matched() {
                return Run { reach: Some(here), ..run };
            }

            let byte = self.text.get(here.end).copied();
            let step = |state: u32| match byte {
                Some(byte) => program.step(state, byte),
                None => program.step_at_end(state),
            };
            self.seeds.clear();
            self.seeds.extend(self.threads.iter().filter_map(|thread| Some(thread.at(step(thread.state)?))));
            here = Reach { end: here.end + usize::from(byte.is_some()), sees_end: byte.is_none() };
        }
        run
    }

    fn close(&mut self, here: Reach, steps_left: &mut usize) {
        let Self { program, text, closer, seeds, threads, inner, .. } = self;
        closer.close(seeds, here.sees_end, threads, &mut |_, obstacle| {
            let (Obstacle::LookAhead(look_ahead) | Obstacle::LastLookAhead(look_ahead)) = obstacle else {
                return true;
            };
            Self::holds(program, text, inner, look_ahead, here.end, steps_left)
        });
        let steps = std::mem::take(&mut closer.steps);
        let is_too_much = steps >= RUNAWAY_STEPS || closer.calls.count() > MOST_CALLS;
        *steps_left = if is_too_much { 0 } else { steps_left.saturating_sub(steps) };
    }

    fn has_matched(&self) -> bool {
        self.threads.iter().any(|thread| self.program.is_match(thread.state))
    }

    /// Leaves out the threads past the beam, if all of them are lazy, and says whether there were any.
    fn narrow(&mut self) -> bool {
        let eager = self.threads.iter().rposition(|thread| !thread.is_lazy).map_or(0, |last| last + 1);
        let kept = eager + BEAM;
        let has_more = self.threads.len() > kept;
        self.threads.truncate(kept);
        has_more
    }
}
