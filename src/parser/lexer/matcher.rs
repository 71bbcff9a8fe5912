//! The longest match at one place, among all entries or those that the parser can take.
//!
//! Two things keep lexing linear when the automaton runs far past the match. It stops once no entry that
//! counts is live. And it remembers the points from which it found nothing, as it does in each of many
//! comments that are opened and never closed.
//!
//! # Worked example
//!
//! With `KEY /[a-z]+/` and `VALUE /[^\n]+/`, the automaton would run through all of `name=demo app`. If the
//! parser takes only `KEY`, the match is `name`, and soon after it only `VALUE` is live, so the run stops.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::entries::EntryId;
use super::simulation::{Reach, Simulation};
use super::{DEAD, Finding, Lexer};
use crate::diagnostic::limits;
use crate::grammar::{ModeId, Outcome, TerminalId};
use crate::id::OrderedSet;

/// A run asks whether it is still of use at the offsets that the first divides, and is remembered at
/// those that the second does.
const GLANCE: usize = 8;
const CHECKPOINT: usize = 32;
/// How many more steps each byte of the input allows.
const STEPS_PER_BYTE: usize = 500;

/// Whether the parser can take a terminal next. With no context, every entry is tried.
pub(in crate::parser) type Context<'a, 'b> = Option<&'a mut (dyn FnMut(TerminalId) -> bool + 'b)>;

#[derive(Clone, Copy)]
pub(super) struct Match {
    pub entry: EntryId,
    pub reach: Reach,
}

impl Match {
    fn rank(&self) -> (Reach, Reverse<EntryId>) {
        (self.reach, Reverse(self.entry))
    }
}

/// The automaton in some state at some offset, with the live entries that count.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Point {
    offset: u32,
    state: u32,
    /// An index into [`Matcher::choices`], or nothing if all count.
    choice: Option<u32>,
}

/// What the context said of a terminal, and in which match.
#[derive(Clone, Copy, Default)]
struct Answer {
    round: u64,
    is_taken: bool,
}

pub(super) struct Matcher<'a> {
    pub lexer: &'a Lexer,
    pub text: &'a [u8],
    /// How far any run has looked.
    pub scanned: usize,
    hopeless: FxHashSet<Point>,
    choices: OrderedSet<Vec<EntryId>>,
    /// The points of this run since it last found something, and the entries that it has simulated.
    passed: Vec<Point>,
    simulated: Vec<EntryId>,
    simulation: Option<Simulation<'a>>,
    answers: Vec<Answer>,
    round: u64,
    /// When there are none left, nothing matches.
    steps_left: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(lexer: &'a Lexer, text: &'a [u8]) -> Self {
        let (hopeless, choices, passed, simulated, answers) = Default::default();
        let steps_left = limits::LEXING_STEPS.most.saturating_add(text.len().saturating_mul(STEPS_PER_BYTE));
        let simulation = None;
        Self {
            lexer,
            text,
            scanned: 0,
            hopeless,
            choices,
            passed,
            simulated,
            simulation,
            answers,
            round: 0,
            steps_left,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.steps_left == 0
    }

    /// Where text that is no token ends: after one character, or if the steps have run out, at the end.
    pub fn stray_end(&self, start: usize) -> usize {
        let continuations = self.text[start + 1..].iter().take(3).take_while(|&&byte| byte & 0xC0 == 0x80);
        if self.is_exhausted() { self.text.len() } else { start + 1 + continuations.count() }
    }

    pub fn longest(&mut self, start: usize, mode: ModeId, context: &mut Context<'_, '_>) -> Option<Match> {
        let automaton = &self.lexer.automaton;
        self.begin(start);
        let mut best = None;
        let mut state = automaton.initial(mode);
        let mut at = start;
        loop {
            let finding = automaton.finding(state);
            if !finding.matched.is_empty() || !finding.deferred.is_empty() {
                // A loop, as in a name, would find the same at each turn, so only its last counts.
                if self.first_taken(&finding.matched, context).is_some() {
                    let stays = |&&byte: &&u8| automaton.step(state, byte) == state;
                    at += self.text[at..].iter().take_while(stays).count();
                }
                self.offer(&finding.matched, Reach { end: at, sees_end: false }, context, &mut best);
                self.simulate(finding, start, context, &mut best);
            }
            let Some(&byte) = self.text.get(at) else {
                self.offer(&finding.matched_at_end, Reach { end: at, sees_end: true }, context, &mut best);
                break;
            };
            if at.is_multiple_of(GLANCE) && at >= start + GLANCE / 2 && self.is_in_vain(at, state, context) {
                break;
            }
            state = automaton.step(state, byte);
            if state == DEAD {
                break;
            }
            at += 1;
        }
        if !self.passed.is_empty() {
            self.hopeless.extend(self.passed.drain(..));
        }
        self.scanned = self.scanned.max(at);
        self.steps_left = self.steps_left.saturating_sub(at - start);
        best.filter(|_| !self.is_exhausted())
    }

    fn begin(&mut self, start: usize) {
        if start >= self.scanned && !self.hopeless.is_empty() {
            self.hopeless = FxHashSet::default();
        }
        self.simulated.clear();
        self.round += 1;
    }

    /// Whether an entry counts in this match.
    #[inline]
    fn is_taken(&mut self, entry: EntryId, context: &mut Context<'_, '_>) -> bool {
        let Some(takes) = context else { return true };
        let Outcome::Token(terminal) = self.lexer.entries[entry].outcome else { return true };
        if self.answers.is_empty() {
            self.answers = vec![Answer::default(); self.lexer.end.index()];
        }
        let answer = &mut self.answers[terminal];
        if answer.round != self.round {
            *answer = Answer { round: self.round, is_taken: takes(terminal) };
        }
        answer.is_taken
    }

    #[inline]
    fn first_taken(&mut self, entries: &[EntryId], context: &mut Context<'_, '_>) -> Option<EntryId> {
        entries.iter().copied().find(|&entry| self.is_taken(entry, context))
    }

    /// Weighs against `best` the first of some entries that counts.
    #[inline]
    fn offer(
        &mut self,
        entries: &[EntryId],
        reach: Reach,
        context: &mut Context<'_, '_>,
        best: &mut Option<Match>,
    ) {
        let Some(entry) = self.first_taken(entries, context) else { return };
        let found = Match { entry, reach };
        if best.is_none_or(|best| found.rank() > best.rank()) {
            *best = Some(found);
        }
        self.passed.clear();
    }

    #[inline]
    fn simulate(
        &mut self,
        finding: &Finding,
        start: usize,
        context: &mut Context<'_, '_>,
        best: &mut Option<Match>,
    ) {
        for &entry in &finding.deferred {
            if !self.is_taken(entry, context) {
                continue;
            }
            // What is found depends on where the run began, so the points before this may not be hopeless.
            self.passed.clear();
            if self.simulated.contains(&entry) {
                continue;
            }
            self.simulated.push(entry);
            let simulation =
                self.simulation.get_or_insert_with(|| Simulation::new(&self.lexer.program, self.text));
            let reach = simulation.longest(entry, start, &mut self.steps_left);
            let counts = |reach: &Reach| {
                reach.end > start || reach.sees_end || !self.lexer.entries[entry].moves.is_empty()
            };
            if let Some(reach) = reach.filter(counts) {
                self.offer(&[entry], reach, context, best);
            }
        }
    }

    /// Whether nothing more can be found from here.
    fn is_in_vain(&mut self, offset: usize, state: u32, context: &mut Context<'_, '_>) -> bool {
        let live = &self.lexer.automaton.finding(state).live;
        if self.first_taken(live, context).is_none() {
            return true;
        }
        if !offset.is_multiple_of(CHECKPOINT) {
            return false;
        }
        let choice = (context.is_some() && live.len() > 1).then(|| {
            let taken = live.iter().copied().filter(|&entry| self.is_taken(entry, context)).collect();
            self.choices.insert_full(taken).0 as u32
        });
        let point = Point { offset: offset as u32, state, choice };
        self.passed.push(point);
        self.hopeless.contains(&point)
    }
}

#[test]
fn the_worked_example() {
    let net = crate::net::Net::of_text("%token KEY /[a-z]+/\n%token VALUE /[^\\n]+/\nS -> KEY '=' VALUE ;");
    let lexer = Lexer::new(&net.grammar).unwrap();
    let mut matcher = Matcher::new(&lexer, b"name=demo app");
    let mut takes = |terminal| terminal == net.terminal_named("KEY");
    let found = matcher.longest(0, ModeId::default(), &mut Some(&mut takes)).unwrap();
    assert_eq!((found.reach.end, matcher.scanned), (4, 8));
}
