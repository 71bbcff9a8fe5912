//! The cheapest insertions and deletions after which parsing goes on.
//!
//! Each costs one. The search goes cost by cost, and a repair counts once three tokens in a row are
//! shifted after it or the input is accepted. Of the cheapest, the one that gets furthest wins.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::lexer::Token;
use super::trial::Trial;
use crate::grammar::TerminalId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edit {
    Insert(TerminalId),
    Delete(Token),
    Keep(Token),
}

const SHIFTS_TO_SUCCEED: u8 = 3;
/// How far the cheapest repairs are followed to choose among them.
const HORIZON: usize = 300;
/// How many of them are followed.
const RANKED: usize = 400;

struct Attempt<'a> {
    trial: Trial<'a>,
    /// The tokens used up, and how many of the last were shifted in a row.
    used: usize,
    shifted: u8,
    /// The last edit, in the search's list.
    last: Option<usize>,
}

/// A repair for the error at the first of `tokens`, the last of which is the end marker.
pub(super) fn search(
    trial: Trial<'_>,
    tokens: &[Token],
    insertable: &[TerminalId],
    budget: &mut usize,
) -> Option<Vec<Edit>> {
    let mut edits: Vec<(Edit, Option<usize>)> = Vec::new();
    let mut seen = FxHashSet::default();
    let mut level = VecDeque::from([Attempt { trial, used: 0, shifted: 0, last: None }]);
    let mut successes = Vec::new();
    while successes.is_empty() {
        // Shifting is free, so it stays within the level.
        let mut stuck = Vec::new();
        while let Some(attempt) = level.pop_front() {
            if attempt.shifted == SHIFTS_TO_SUCCEED || attempt.used == tokens.len() {
                successes.push(attempt);
                continue;
            }
            let token = tokens[attempt.used];
            if let Some(trial) = attempt.trial.after(token.terminal) {
                edits.push((Edit::Keep(token), attempt.last));
                level.push_front(Attempt {
                    trial,
                    used: attempt.used + 1,
                    shifted: attempt.shifted + 1,
                    last: Some(edits.len() - 1),
                });
            }
            stuck.push(attempt);
        }
        for attempt in stuck.iter().filter(|_| successes.is_empty()) {
            // Deleting and then inserting is the same as inserting and then deleting.
            let has_deleted = attempt.last.is_some_and(|last| matches!(edits[last].0, Edit::Delete(_)));
            let terminals = insertable.iter().filter(|_| !has_deleted);
            let inserted =
                terminals.filter_map(|&t| Some((Edit::Insert(t), attempt.trial.after(t)?, attempt.used)));
            let can_delete = attempt.used + 1 < tokens.len();
            let deleted = can_delete
                .then(|| (Edit::Delete(tokens[attempt.used]), attempt.trial.clone(), attempt.used + 1));
            *budget = budget.checked_sub(1 + insertable.len() / 32)?;
            for (edit, trial, used) in inserted.chain(deleted) {
                *budget = budget.checked_sub(1)?;
                if seen.insert((trial.window.clone(), used, matches!(edit, Edit::Delete(_)))) {
                    edits.push((edit, attempt.last));
                    level.push_back(Attempt { trial, used, shifted: 0, last: Some(edits.len() - 1) });
                }
            }
        }
        if level.is_empty() && successes.is_empty() {
            return None;
        }
    }
    let reach = |mut attempt: Attempt<'_>| {
        let ahead = tokens.iter().take(HORIZON).skip(attempt.used);
        (
            std::cmp::Reverse(
                attempt.used + ahead.take_while(|token| attempt.trial.feed(token.terminal)).count(),
            ),
            attempt.last,
        )
    };
    let (_, last) = successes.into_iter().take(RANKED).map(reach).min_by_key(|ranked| ranked.0)?;
    let backwards = std::iter::successors(last, |&index| edits[index].1).map(|index| edits[index].0);
    let mut repair: Vec<Edit> = backwards.skip_while(|edit| matches!(edit, Edit::Keep(_))).collect();
    repair.reverse();
    Some(repair)
}
