//! Typing mistakes whose effect shows on another line, or does not show at all.
//!
//! Most are confirmed by a repair: the text is read again with the missing sign put in.

pub(super) mod missing_arrow;
pub(super) mod missing_end;
pub(super) mod open_quote;
pub(super) mod unread_rule;

/// How many places are tried for one kind of mistake. Each try reads the whole text again.
const MOST_TRIES: usize = 3;

fn with_inserted(text: &str, at: usize, inserted: &str) -> String {
    [&text[..at], inserted, &text[at..]].concat()
}
