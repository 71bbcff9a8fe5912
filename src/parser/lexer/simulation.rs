//! One entry run thread by thread, where the table cannot follow it: in nested calls, or at a look-ahead.
//!
//! In `/\*((?&COMMENT)|.)*?\*/` every opener may also be read as two characters, so at depth *d* there are
//! threads of every depth up to *d*. But they are lazy, and the first of them to match drops the later ones.
//! So only a *beam* of the first few is run. If it matches after others were left out, they would have
//! changed nothing. Only if it does not, as when a deep comment is not closed, is a wider beam tried.
//!
//! # Worked example
//!
//! With that pattern, `/* /* a */ b */ c */` matches up to the second closer. In `/* /* a */`, the first
//! thread is still open at the end, and the match is that of a later one, which took the opener as text.

use regex_automata::util::primitives::StateID;

use super::entries::EntryId;
use super::program::Program;
use super::stacks::Stacks;
use super::threads::{Closer, Hurdle, RUNAWAY_STEPS, Thread};
use crate::diagnostic::limits;

/// The lazy threads in the first beam, and how many times wider each next one is.
const BEAM: usize = 16;
const WIDENING: usize = 8;

/// How far a match goes. One that has seen the end of the input counts as longer, as it does in ANTLR.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reach {
    pub end: usize,
    pub sees_end: bool,
}

/// What a run looks for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    AnyMatch,
    LastMatch { beam: usize },
}

struct Run {
    reach: Option<Reach>,
    /// No thread that was left out could have changed it.
    is_sure: bool,
}

pub(super) struct Simulation<'a> {
    program: &'a Program,
    text: &'a [u8],
    closer: Closer<'a>,
    seeds: Vec<Thread>,
    threads: Vec<Thread>,
    /// For the look-aheads inside this one's patterns.
    inner: Option<Box<Self>>,
}

impl<'a> Simulation<'a> {
    pub fn new(program: &'a Program, text: &'a [u8]) -> Self {
        let closer = Closer::new(program);
        Self { program, text, closer, seeds: Vec::new(), threads: Vec::new(), inner: None }
    }

    /// The match of an entry from `start`. It means nothing if no steps are left afterwards.
    pub fn longest(&mut self, entry: EntryId, start: usize, steps_left: &mut usize) -> Option<Reach> {
        let mut beam = BEAM;
        loop {
            let run = self.run(self.program.start(entry), start, Goal::LastMatch { beam }, steps_left);
            if run.is_sure || *steps_left == 0 {
                return run.reach;
            }
            beam *= WIDENING;
        }
    }

    fn run(&mut self, state: StateID, start: usize, goal: Goal, steps_left: &mut usize) -> Run {
        let program = self.program;
        self.closer.calls = Stacks::default();
        self.seeds.clear();
        self.seeds.push(Thread::new(EntryId::default(), state));
        let mut run = Run { reach: None, is_sure: true };
        let mut here = Reach { end: start, sees_end: false };
        while !self.seeds.is_empty() && *steps_left > 0 {
            self.close(here, steps_left);
            if let Goal::LastMatch { beam } = goal {
                // A match comes before all that was left out earlier, and would have dropped it.
                let has_matched = self.has_matched();
                run.is_sure |= has_matched;
                run.is_sure &= !self.narrow(beam);
                run.reach = if has_matched { Some(here) } else { run.reach };
            } else if self.has_matched() {
                return Run { reach: Some(here), is_sure: true };
            }

            let byte = self.text.get(here.end).copied();
            let step = |state: StateID| match byte {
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
        let Self { program, text, closer, seeds, threads, inner } = self;
        closer.close(seeds, here.sees_end, threads, &mut |_, hurdle| {
            let Hurdle::LookAhead(look_ahead) = hurdle else { return true };
            let inner = inner.get_or_insert_with(|| Box::new(Self::new(program, text)));
            let run = inner.run(look_ahead.start, here.end, Goal::AnyMatch, steps_left);
            run.reach.is_some() != look_ahead.is_negated
        });
        let steps = std::mem::take(&mut closer.steps);
        let is_too_much = steps >= RUNAWAY_STEPS || closer.calls.count() > limits::OPEN_CALLS.most;
        *steps_left = if is_too_much { 0 } else { steps_left.saturating_sub(steps) };
    }

    fn has_matched(&self) -> bool {
        self.threads.iter().any(|thread| self.program.is_match(thread.state))
    }

    /// Leaves out the threads past the beam, if all of them are lazy, and says whether there were any.
    fn narrow(&mut self, beam: usize) -> bool {
        let eager = self.threads.iter().rposition(|thread| !thread.is_lazy).map_or(0, |last| last + 1);
        let kept = eager.saturating_add(beam);
        let has_more = self.threads.len() > kept;
        self.threads.truncate(kept);
        has_more
    }
}

#[test]
fn the_worked_example() {
    let net = crate::net::Net::of_text(r"%token COMMENT /\/\*((?&COMMENT)|.)*?\*\//  S -> COMMENT ;");
    let lexer = super::Lexer::new(&net.grammar).unwrap();
    for (text, first) in [("/* /* a */ b */ c */", "/* /* a */ b */"), ("/* /* a */", "/* /* a */")] {
        assert_eq!(lexer.tokens(text)[0].text(text), first);
    }
}
