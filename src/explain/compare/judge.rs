//! Two recognisers that read the same letters. Each obeys the precedence of its grammar.

use super::alphabet::{Alphabet, LetterId};
use crate::explain::recogniser::{Stacks, Tops};
use crate::pilot::Pilot;

pub(in crate::explain) type Word = Vec<LetterId>;

/// The tops of the stacks of both recognisers.
pub(super) type Both = [Tops; 2];

/// The sizes of both graphs of stacks at some time.
#[derive(Clone, Copy)]
pub(super) struct Mark([usize; 2]);

pub(in crate::explain) struct Judge<'a> {
    pub stacks: [Stacks<'a>; 2],
    pub alphabet: &'a Alphabet,
    pub pilots: [&'a Pilot; 2],
}

impl<'a> Judge<'a> {
    pub fn new(pilots: [&'a Pilot; 2], alphabet: &'a Alphabet) -> Self {
        Self { stacks: pilots.map(Stacks::new), alphabet, pilots }
    }

    pub(super) fn start() -> Both {
        [Stacks::start(), Stacks::start()]
    }

    /// The work so far.
    pub fn steps(&self) -> usize {
        self.stacks[0].steps + self.stacks[1].steps
    }

    /// Whether the work has passed `limit`, or was cancelled.
    pub(super) fn has_passed(&self, limit: usize) -> bool {
        self.steps() > limit || self.pilots[0].net.grammar.cancel.is_cancelled()
    }

    pub(super) fn mark(&self) -> Mark {
        Mark([self.stacks[0].len(), self.stacks[1].len()])
    }

    /// Forgets all that was read since `mark`.
    pub(super) fn go_back(&mut self, Mark(sizes): Mark) {
        self.stacks.iter_mut().zip(sizes).for_each(|(stacks, size)| stacks.truncate(size));
    }

    pub(super) fn read_on(&mut self, side: usize, tops: &Tops, letter: LetterId) -> Tops {
        match self.alphabet.terminal(side, letter) {
            Some(terminal) if !tops.is_empty() => self.stacks[side].read(tops, terminal),
            _ => Tops::new(),
        }
    }

    /// It stops early once the work has passed `limit`.
    pub(super) fn read_all(&mut self, both: &Both, letters: &[LetterId], limit: usize) -> Option<Both> {
        let mut both = both.clone();
        for &letter in letters {
            both = [0, 1].map(|side| self.read_on(side, &both[side], letter));
            if self.has_passed(limit) {
                return None;
            }
        }
        Some(both)
    }

    /// Whether the input can end here. A parser supplies an explicit end of file itself.
    pub(super) fn accepts(&mut self, side: usize, tops: &Tops) -> bool {
        if tops.is_empty() || self.stacks[side].accepts(tops) {
            return !tops.is_empty();
        }
        let after = self.alphabet.end_of_file.map(|end| self.read_on(side, tops, end));
        after.is_some_and(|tops| self.stacks[side].accepts(&tops))
    }

    /// Which grammars accept an input that goes on with `rest`.
    pub(super) fn verdicts(&mut self, both: &Both, rest: &[LetterId], limit: usize) -> Option<[bool; 2]> {
        let mark = self.mark();
        let end = self.read_all(both, rest, limit);
        let verdicts = end.map(|end| [0, 1].map(|side| self.accepts(side, &end[side])));
        self.go_back(mark);
        verdicts
    }

    /// How many letters of a word one grammar can read.
    pub(super) fn viable_length(&mut self, side: usize, word: &[LetterId]) -> usize {
        let (mark, mut tops) = (self.mark(), Stacks::start());
        let failure = word.iter().position(|&letter| {
            tops = self.read_on(side, &tops, letter);
            tops.is_empty()
        });
        self.go_back(mark);
        failure.unwrap_or(word.len())
    }
}
