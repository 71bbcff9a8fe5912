//! The cheapest insertions and deletions after which parsing goes on.
//!
//! Each costs one. The search goes cost by cost, and a repair counts once three tokens in a row are
//! shifted after it or the input is accepted. Of the cheapest, the one that gets furthest wins.
//!
//! # Worked example
//!
//! With `S -> '(' a (',' a)* ')'`, the input `( a a , a )` fails at its second `a`. At a cost of one,
//! inserting `)` leaves `a` as an error still. Inserting `,` and deleting the `a` both reach the end,
//! and the insertion was tried first.

use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::collections::Set;
use super::feed::{Feed, Place, Source, Stage};
use super::lexeme::Lexeme;
use super::lookup::Lookup;
use super::trial::{Trial, Trials};

const SHIFTS_TO_SUCCEED: u8 = 3;
/// How far the cheapest repairs are followed to choose among them.
const HORIZON: usize = 300;
/// How many of them are followed.
const RANKED: usize = 400;
/// Lexing this many bytes counts as a move.
const BYTES_PER_MOVE: usize = 8;
/// Making this many elements counts as a step, so the steps bound the memory too.
const ELEMENTS_PER_STEP: usize = 4;

/// One edit of a repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    Insert(u32),
    Delete(Lexeme),
    Keep(Lexeme),
}

#[derive(Clone, Copy)]
struct Attempt<Cursor> {
    trial: Trial,
    /// Where it has got to, past how many tokens, and how many of the last were shifted in a row.
    place: Place<Cursor>,
    used: usize,
    shifted: u8,
    /// Its last edit, in [`Search::edits`].
    last: Option<usize>,
}

/// An edit, and the one before it. Attempts share the edits that they began with.
struct Chained {
    edit: Edit,
    before: Option<usize>,
}

struct Search<'a, 't, 's, T, S: Source> {
    trials: &'a mut Trials<'t, T>,
    feed: &'a mut Feed<'s, S>,
    steps_left: &'a mut usize,
    edits: Vec<Chained>,
    /// A hash of all that each attempt's future depends on. If two were ever equal by chance, only a dearer
    /// repair would be made.
    seen: Set<u64>,
    /// The attempts of one cost, and those of them that have succeeded or have not.
    level: VecDeque<Attempt<S::Cursor>>,
    successes: Vec<Attempt<S::Cursor>>,
    unfinished: Vec<Attempt<S::Cursor>>,
}

/// A repair for the error at a place. Nothing if there is none, or if the steps run out.
pub fn search<T: Lookup, S: Source>(
    trials: &mut Trials<'_, T>,
    trial: Trial,
    feed: &mut Feed<'_, S>,
    place: Place<S::Cursor>,
    steps_left: &mut usize,
) -> Option<Vec<Edit>> {
    let level = VecDeque::from([Attempt { trial, place, used: 0, shifted: 0, last: None }]);
    let (edits, seen, successes, unfinished) = Default::default();
    let mut search = Search { trials, feed, steps_left, edits, seen, level, successes, unfinished };
    while !search.level.is_empty() {
        search.shift_on()?;
        if !search.successes.is_empty() {
            return search.furthest();
        }
        for attempt in std::mem::take(&mut search.unfinished) {
            search.edit(attempt)?;
        }
    }
    None
}

impl<T: Lookup, S: Source> Search<'_, '_, '_, T, S> {
    fn spend(&mut self, steps: usize) -> Option<()> {
        *self.steps_left = self.steps_left.checked_sub(steps)?;
        Some(())
    }

    /// An attempt's next token, and the place after it. A contextual lexer reads it anew for each attempt.
    fn next(&mut self, attempt: &Attempt<S::Cursor>) -> (Lexeme, Place<S::Cursor>) {
        let trials = &mut *self.trials;
        let (lexeme, place) = self.feed.look(attempt.place, &mut |kind| trials.takes(attempt.trial, kind));
        trials.spend((self.feed.progress(place) - self.feed.progress(attempt.place)) / BYTES_PER_MOVE);
        (lexeme, place)
    }

    /// The trial after a terminal, and the steps that its new elements count for.
    fn after(&mut self, trial: Trial, terminal: u32) -> Option<(Trial, usize)> {
        let before = self.trials.elements.count();
        let after = self.trials.after(trial, terminal)?;
        Some((after, (self.trials.elements.count() - before) as usize / ELEMENTS_PER_STEP))
    }

    fn record(&mut self, edit: Edit, before: Option<usize>) -> Option<usize> {
        self.edits.push(Chained { edit, before });
        Some(self.edits.len() - 1)
    }

    /// Empties the level, shifting as far as each attempt goes, which costs nothing. Fails if the steps run out.
    fn shift_on(&mut self) -> Option<()> {
        while let Some(attempt) = self.level.pop_front() {
            if attempt.shifted == SHIFTS_TO_SUCCEED || attempt.place.is_over() {
                self.successes.push(attempt);
                continue;
            }
            let (lexeme, place) = self.next(&attempt);
            if let Some((trial, steps)) = self.after(attempt.trial, lexeme.kind) {
                self.spend(steps)?;
                let last = self.record(Edit::Keep(lexeme), attempt.last);
                let (used, shifted) = (attempt.used + 1, attempt.shifted + 1);
                self.level.push_front(Attempt { trial, place, used, shifted, last });
            }
            self.unfinished.push(attempt);
        }
        Some(())
    }

    /// Adds to the next level all that one more edit makes of an attempt. Fails if the steps run out.
    fn edit(&mut self, attempt: Attempt<S::Cursor>) -> Option<()> {
        let insertable = self.trials.table.insertable();
        self.spend(1 + insertable.len() / 32)?;
        // Deleting and then inserting is the same as inserting and then deleting.
        let has_deleted = attempt.last.is_some_and(|last| matches!(self.edits[last].edit, Edit::Delete(_)));
        if !has_deleted {
            for &terminal in insertable {
                if let Some((trial, steps)) = self.after(attempt.trial, terminal) {
                    self.spend(steps)?;
                    self.offer(Attempt { trial, ..attempt }, Edit::Insert(terminal))?;
                }
            }
        }
        let (lexeme, place) = self.next(&attempt);
        if place.stage == Stage::Text {
            self.offer(Attempt { place, used: attempt.used + 1, ..attempt }, Edit::Delete(lexeme))?;
        }
        Some(())
    }

    /// Adds an attempt that has just made an edit, unless an earlier one has the same future.
    fn offer(&mut self, attempt: Attempt<S::Cursor>, edit: Edit) -> Option<()> {
        self.spend(1)?;
        let future = (self.trials.hash(attempt.trial), attempt.place, matches!(edit, Edit::Delete(_)));
        if self.seen.insert(BuildHasherDefault::<DefaultHasher>::default().hash_one(future)) {
            let last = self.record(edit, attempt.last);
            self.level.push_back(Attempt { shifted: 0, last, ..attempt });
        }
        Some(())
    }

    /// How far an attempt gets with no more edits. All that come to the horizon are as good.
    fn reach(&mut self, mut attempt: Attempt<S::Cursor>) -> usize {
        let checkpoint = self.trials.checkpoint();
        while attempt.used < HORIZON && !attempt.place.is_over() {
            let (lexeme, place) = self.next(&attempt);
            let Some(trial) = self.trials.after(attempt.trial, lexeme.kind) else { break };
            attempt = Attempt { trial, place, used: attempt.used + 1, ..attempt };
        }
        self.trials.go_back(checkpoint);
        // Attempts may have cut the text differently, so their tokens cannot be counted.
        match attempt.used < HORIZON && !attempt.place.is_over() {
            true => self.feed.progress(attempt.place),
            false => usize::MAX,
        }
    }

    /// The edits of the first success that no other gets further than.
    fn furthest(&mut self) -> Option<Vec<Edit>> {
        let mut best: Option<(usize, Option<usize>)> = None;
        for attempt in std::mem::take(&mut self.successes).into_iter().take(RANKED) {
            let reach = self.reach(attempt);
            if best.is_none_or(|(furthest, _)| reach > furthest) {
                best = Some((reach, attempt.last));
            }
            if reach == usize::MAX {
                break;
            }
        }
        let chain = std::iter::successors(best?.1, |&index| self.edits[index].before);
        let backwards = chain.map(|index| self.edits[index].edit);
        // The shifts that proved the repair are no part of it.
        let mut repair: Vec<Edit> = backwards.skip_while(|edit| matches!(edit, Edit::Keep(_))).collect();
        repair.reverse();
        Some(repair)
    }
}
