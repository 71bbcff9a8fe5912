//! The longest match at one place, among all entries or those that the parser can take.
//!
//! Two things keep lexing linear when the automaton runs far past the match. It stops once no entry that
//! counts is live. And it remembers the points from which it found nothing, as it does in each of many
//! comments that are opened and never closed.
//!
//! Entries with an order are the exception. Of those, the match of the lowest order counts, even if it is short.
//!
//! # Worked example
//!
//! With `KEY /[a-z]+/` and `VALUE /[^\n]+/`, the automaton would run through all of `name=demo app`. If the
//! parser takes only `KEY`, the match is `name`, and soon after it only `VALUE` is live, so the run stops.

use std::cmp::Reverse;

use super::collections::{Map, Set};
use super::simulation::{Reach, Simulation};
use super::tables::{DEAD, EntryId, Gives, NO_ORDER, StateEntries, Tables};

/// At each multiple of the first, a run checks whether it can still find a match. At each multiple of the
/// second, its state is remembered. Both are powers of two.
const CHECK_INTERVAL: usize = 8;
const CHECKPOINT: usize = 32;
/// Lexing gives up after this many steps, and so many more for each byte of the input.
pub const MOST_STEPS: usize = 50_000_000;
const STEPS_PER_BYTE: usize = 500;

/// Whether the parser can take a terminal next. With no context, every entry is tried.
pub type Context<'a, 'b> = Option<&'a mut (dyn FnMut(u32) -> bool + 'b)>;

#[derive(Clone, Copy)]
pub struct Match {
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
    offset: usize,
    state: u32,
    /// A number from [`Matcher::choices`], or nothing if all count.
    choice: Option<u32>,
}

/// What the context said of a terminal, and in which match.
#[derive(Clone, Copy, Default)]
struct Answer {
    round: u64,
    is_taken: bool,
}

pub struct Matcher<'a> {
    pub tables: &'a Tables,
    pub text: &'a [u8],
    /// How far any run has looked.
    pub scanned: usize,
    dead_ends: Set<Point>,
    choices: Map<Vec<EntryId>, u32>,
    /// The points of this run since it last found something, and the entries that it has simulated.
    passed: Vec<Point>,
    simulated: Vec<EntryId>,
    simulation: Option<Simulation<'a>>,
    has_orders: bool,
    /// In this run, the lowest order that has matched, and the last match at which it did.
    first_in_order: Option<(u32, Match)>,
    answers: Vec<Answer>,
    round: u64,
    /// When there are none left, nothing matches.
    steps_left: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(tables: &'a Tables, text: &'a [u8]) -> Self {
        let (dead_ends, choices, passed, simulated, answers) = Default::default();
        let steps_left = MOST_STEPS.saturating_add(text.len().saturating_mul(STEPS_PER_BYTE));
        let simulation = None;
        Self {
            tables,
            text,
            scanned: 0,
            dead_ends,
            choices,
            passed,
            simulated,
            simulation,
            has_orders: tables.entries.iter().any(|entry| entry.order != NO_ORDER),
            first_in_order: None,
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

    pub fn longest(&mut self, start: usize, mode: u32, context: &mut Context<'_, '_>) -> Option<Match> {
        let automaton = &self.tables.automaton;
        self.begin(start);
        let mut best = None;
        let mut state = automaton.initial(mode);
        let mut at = start;
        loop {
            let here = automaton.entries_of(state);
            if !here.matched.is_empty() || !here.deferred.is_empty() {
                // A loop, as in a name, would find the same at each turn, so only its last counts.
                if self.first_taken(&here.matched, context).is_some() && !self.is_outranked(here, context) {
                    let stays = |&&byte: &&u8| automaton.step(state, byte) == state;
                    at += self.text[at..].iter().take_while(stays).count();
                }
                self.offer(&here.matched, Reach { end: at, sees_end: false }, context, &mut best);
                self.simulate(here, start, context, &mut best);
                if self.is_outranked(here, context) {
                    // What lies ahead was not searched, so the points before this are not dead ends.
                    self.passed.clear();
                    break;
                }
            }
            let Some(&byte) = self.text.get(at) else {
                self.offer(&here.matched_at_end, Reach { end: at, sees_end: true }, context, &mut best);
                break;
            };
            if at & (CHECK_INTERVAL - 1) == 0
                && at >= start + CHECK_INTERVAL / 2
                && self.is_dead_end(at, state, context)
            {
                break;
            }
            state = automaton.step(state, byte);
            if state == DEAD {
                break;
            }
            at += 1;
        }
        if !self.passed.is_empty() {
            self.dead_ends.extend(self.passed.drain(..));
        }
        self.scanned = self.scanned.max(at);
        self.steps_left = self.steps_left.saturating_sub(at - start);
        let in_order = self.first_in_order.take().map(|(_, found)| found);
        if in_order.as_ref().map(Match::rank) > best.as_ref().map(Match::rank) {
            best = in_order;
        }
        best.filter(|_| !self.is_exhausted())
    }

    fn begin(&mut self, start: usize) {
        if start >= self.scanned && !self.dead_ends.is_empty() {
            self.dead_ends = Set::default();
        }
        self.simulated.clear();
        self.round += 1;
    }

    /// Whether an entry counts in this match.
    #[inline]
    fn is_taken(&mut self, entry: EntryId, context: &mut Context<'_, '_>) -> bool {
        let Some(takes) = context else { return true };
        let Gives::Token(terminal) = self.tables.entries[entry as usize].gives else { return true };
        if self.answers.is_empty() {
            self.answers = vec![Answer::default(); self.tables.stray as usize];
        }
        let answer = &mut self.answers[terminal as usize];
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
        self.passed.clear();
        let competes_by_length = !self.has_orders || self.offer_in_order(entries, found, context);
        if competes_by_length && Some(found.rank()) > best.as_ref().map(Match::rank) {
            *best = Some(found);
        }
    }

    /// Weighs a match by the orders of the entries that make it. Says whether one of them has no order.
    fn offer_in_order(&mut self, entries: &[EntryId], found: Match, context: &mut Context<'_, '_>) -> bool {
        let mut has_unordered = false;
        for &entry in entries {
            let order = self.tables.entries[entry as usize].order;
            if !self.is_taken(entry, context) {
                continue;
            }
            has_unordered |= order == NO_ORDER;
            let is_first = self
                .first_in_order
                .is_none_or(|(first, old)| (Reverse(order), found.reach) > (Reverse(first), old.reach));
            if order != NO_ORDER && is_first {
                self.first_in_order = Some((order, Match { entry, ..found }));
            }
        }
        // Of the entries that match just this text, the earliest wins. But text to skip is always skipped.
        if let Some((_, first)) = &mut self.first_in_order {
            let is_skipped = self.tables.entries[first.entry as usize].gives == Gives::Skip;
            if first.reach == found.reach && !is_skipped {
                first.entry = first.entry.min(found.entry);
            }
        }
        has_unordered
    }

    /// Whether an entry has matched whose order is lower than that of all that can still match.
    #[inline]
    fn is_outranked(&mut self, here: &StateEntries, context: &mut Context<'_, '_>) -> bool {
        let Some((first, _)) = self.first_in_order else { return false };
        let tables = self.tables;
        let mut rivals = here.live.iter().filter(|&&entry| tables.entries[entry as usize].order <= first);
        !rivals.any(|&entry| self.is_taken(entry, context))
    }

    #[inline]
    fn simulate(
        &mut self,
        here: &StateEntries,
        start: usize,
        context: &mut Context<'_, '_>,
        best: &mut Option<Match>,
    ) {
        for &entry in &here.deferred {
            if !self.is_taken(entry, context) {
                continue;
            }
            // What is found depends on where the run began, so the points before this may not be dead ends.
            self.passed.clear();
            if self.simulated.contains(&entry) {
                continue;
            }
            self.simulated.push(entry);
            let deferred = &self.tables.entries[entry as usize];
            let simulation =
                self.simulation.get_or_insert_with(|| Simulation::new(&self.tables.program, self.text));
            let reach = simulation.longest(deferred.start, start, &mut self.steps_left);
            let counts =
                |reach: &Reach| reach.end > start || reach.sees_end || !deferred.mode_changes.is_empty();
            if let Some(reach) = reach.filter(counts) {
                self.offer(&[entry], reach, context, best);
            }
        }
    }

    /// Whether nothing more can be found from here.
    fn is_dead_end(&mut self, offset: usize, state: u32, context: &mut Context<'_, '_>) -> bool {
        let live = &self.tables.automaton.entries_of(state).live;
        if self.first_taken(live, context).is_none() {
            return true;
        }
        if offset & (CHECKPOINT - 1) != 0 {
            return false;
        }
        let choice = (context.is_some() && live.len() > 1).then(|| {
            let taken = live.iter().copied().filter(|&entry| self.is_taken(entry, context)).collect();
            let next = self.choices.len() as u32;
            *self.choices.entry(taken).or_insert(next)
        });
        let point = Point { offset, state, choice };
        self.passed.push(point);
        self.dead_ends.contains(&point)
    }
}
