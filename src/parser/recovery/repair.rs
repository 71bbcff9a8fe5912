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

use rustc_hash::FxHashSet;

use crate::diagnostic::Budget;
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::parser::bottom_up::trial::{Trial, Window};
use crate::parser::result::Edit;
use crate::parser::tokens::{Feed, Place};

const SHIFTS_TO_SUCCEED: u8 = 3;
/// How far the cheapest repairs are followed to choose among them.
const HORIZON: usize = 300;
/// How many of them are followed.
const RANKED: usize = 400;
/// Lexing this many bytes counts as a move.
const BYTES_PER_MOVE: usize = 8;
/// Copying this many entries of a window counts as a step, so the steps bound the memory too.
const ENTRIES_PER_STEP: usize = 16;

struct Attempt<'a> {
    trial: Trial<'a>,
    /// Where it has got to, past how many tokens, and how many of the last were shifted in a row.
    place: Place,
    used: usize,
    shifted: u8,
    /// Its last edit, in [`RepairSearch::edits`].
    last: Option<usize>,
}

/// An edit, and the one before it. Attempts share the edits that they began with.
struct Chained {
    edit: Edit,
    before: Option<usize>,
}

/// A hash of all that an attempt's future depends on. Keeping the windows themselves would take far more
/// memory, and if two hashes were ever equal by chance, only a dearer repair would be made.
fn fingerprint(window: &Window, place: Place, has_deleted: bool) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one((window, place, has_deleted))
}

struct RepairSearch<'a, 'f> {
    feed: &'a Feed<'f>,
    insertable: &'a [TerminalId],
    budget: &'a Budget,
    edits: Vec<Chained>,
    seen: FxHashSet<u64>,
    /// The attempts of one cost.
    level: VecDeque<Attempt<'a>>,
}

/// A repair for the error at the feed's place. The search takes its steps from `budget`.
pub(crate) fn search(
    trial: Trial<'_>,
    feed: &Feed<'_>,
    insertable: &[TerminalId],
    budget: &Budget,
) -> Option<Vec<Edit>> {
    let level = VecDeque::from([Attempt { trial, place: feed.place, used: 0, shifted: 0, last: None }]);
    let mut search =
        RepairSearch { feed, insertable, budget, edits: Vec::new(), seen: FxHashSet::default(), level };
    while !search.level.is_empty() {
        let (successes, unfinished) = search.shift_on()?;
        if !successes.is_empty() {
            return search.furthest(successes);
        }
        for attempt in &unfinished {
            search.edit(attempt)?;
        }
    }
    None
}

impl<'a> RepairSearch<'a, '_> {
    /// An attempt's next token, and the place after it. A contextual lexer reads it anew for each attempt.
    fn next(&self, attempt: &Attempt<'a>) -> (Token, Place) {
        let (token, place) = self.feed.look(attempt.place, |terminal| attempt.trial.takes(terminal));
        attempt.trial.spend((place.progress - attempt.place.progress) as usize / BYTES_PER_MOVE);
        (token, place)
    }

    fn record(&mut self, edit: Edit, before: Option<usize>) -> Option<usize> {
        self.edits.push(Chained { edit, before });
        Some(self.edits.len() - 1)
    }

    /// Empties the level, shifting as far as each attempt goes, which costs nothing. Returns the
    /// attempts that succeed, and all the others that were passed on the way. Fails if the budget is spent.
    fn shift_on(&mut self) -> Option<(Vec<Attempt<'a>>, Vec<Attempt<'a>>)> {
        let (mut successes, mut unfinished) = (Vec::new(), Vec::new());
        while let Some(attempt) = self.level.pop_front() {
            if attempt.shifted == SHIFTS_TO_SUCCEED || attempt.place.is_over {
                successes.push(attempt);
                continue;
            }
            let (token, place) = self.next(&attempt);
            if let Some(trial) = attempt.trial.after(token.terminal) {
                self.budget.try_spend(trial.window.size() / ENTRIES_PER_STEP)?;
                let last = self.record(Edit::Keep(token), attempt.last);
                self.level.push_front(Attempt {
                    trial,
                    place,
                    used: attempt.used + 1,
                    shifted: attempt.shifted + 1,
                    last,
                });
            }
            unfinished.push(attempt);
        }
        Some((successes, unfinished))
    }

    /// Adds to the next level all that one more edit makes of an attempt. Fails if the budget is spent.
    fn edit(&mut self, attempt: &Attempt<'a>) -> Option<()> {
        self.budget.try_spend(1 + self.insertable.len() / 32)?;
        // Deleting and then inserting is the same as inserting and then deleting.
        let has_deleted = attempt.last.is_some_and(|last| matches!(self.edits[last].edit, Edit::Delete(_)));
        if !has_deleted {
            for &terminal in self.insertable {
                if let Some(trial) = attempt.trial.after(terminal) {
                    self.offer(attempt, Edit::Insert(terminal), trial, attempt.place)?;
                }
            }
        }
        let (token, place) = self.next(attempt);
        if !place.is_over {
            self.offer(attempt, Edit::Delete(token), attempt.trial.clone(), place)?;
        }
        Some(())
    }

    fn offer(&mut self, attempt: &Attempt<'a>, edit: Edit, trial: Trial<'a>, place: Place) -> Option<()> {
        self.budget.try_spend(1 + trial.window.size() / ENTRIES_PER_STEP)?;
        let has_deleted = matches!(edit, Edit::Delete(_));
        let used = attempt.used + usize::from(has_deleted);
        if self.seen.insert(fingerprint(&trial.window, place, has_deleted)) {
            let last = self.record(edit, attempt.last);
            self.level.push_back(Attempt { trial, place, used, shifted: 0, last });
        }
        Some(())
    }

    /// The edits of the first attempt that no other gets further than.
    fn furthest(&self, successes: Vec<Attempt<'a>>) -> Option<Vec<Edit>> {
        let mut best: Option<Attempt<'a>> = None;
        for mut attempt in successes.into_iter().take(RANKED) {
            while attempt.used < HORIZON && !attempt.place.is_over {
                let (token, place) = self.next(&attempt);
                if !attempt.trial.feed(token.terminal) {
                    break;
                }
                attempt.place = place;
                attempt.used += 1;
            }
            // Attempts may have cut the text differently, and all that come to the horizon are as good.
            let reach = |attempt: &Attempt<'a>| {
                if attempt.used < HORIZON { attempt.place.progress } else { u32::MAX }
            };
            if best.as_ref().is_none_or(|best| reach(&attempt) > reach(best)) {
                best = Some(attempt);
            }
        }
        let chain = std::iter::successors(best?.last, |&index| self.edits[index].before);
        let backwards = chain.map(|index| self.edits[index].edit);
        // The shifts that proved the repair are no part of it.
        let mut repair: Vec<Edit> = backwards.skip_while(|edit| matches!(edit, Edit::Keep(_))).collect();
        repair.reverse();
        Some(repair)
    }
}

#[test]
fn the_worked_example() {
    let parser = crate::parser::Parser::of_text("S -> '(' a (',' a)* ')' ;");
    let options = crate::parser::options::ParseOptions {
        recovery: crate::parser::options::Recovery::Repair,
        ..Default::default()
    };
    let parse = parser.parse("( a a , a )", options).unwrap();
    let [
        crate::parser::result::Rejection {
            remedy: Some(crate::parser::result::Remedy::Repair(edits)), ..
        },
    ] = &parse.rejections[..]
    else {
        panic!("{parse:?}")
    };
    assert_eq!(*edits, [Edit::Insert(parser.net.terminal_named(","))]);
}
