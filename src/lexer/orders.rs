//! Whether the orders of the patterns ever give another token than the longest match does.
//!
//! In most grammars they do not. They are then dropped, so that the faster ways to lex can be used.

use crate::runtime::tables::{EntryId, Gives, NO_ORDER, StateEntries, Tables};

pub(super) fn drop_if_idle(tables: &mut Tables) {
    if tables.entries.iter().any(|entry| entry.order != NO_ORDER) && !orders_matter(tables) {
        tables.entries.iter_mut().for_each(|entry| entry.order = NO_ORDER);
    }
}

/// False only if they make no difference in any context.
fn orders_matter(tables: &Tables) -> bool {
    let automaton = &tables.automaton;
    let order = |entry: &EntryId| tables.entries[*entry as usize].order;
    // The automaton does not show how the simulated entries end.
    let is_opaque = |here: &StateEntries| !here.deferred.is_empty() || !here.matched_at_end.is_empty();
    let skips_a_tie = |here: &StateEntries| {
        let is_skip = |entry: &EntryId| tables.entries[*entry as usize].gives == Gives::Skip;
        let mut skips = here.matched.iter().enumerate().filter(|(_, entry)| is_skip(entry));
        skips.any(|(place, skip)| here.matched[..place].iter().any(|winner| order(winner) > order(skip)))
    };
    if automaton.state_entries.iter().any(|here| is_opaque(here) || skips_a_tie(here)) {
        return true;
    }
    // A match may end at some arc, while an entry with a later order reads on.
    let cuts_short = |from: &StateEntries, to: &StateEntries| {
        let ended = from.matched.iter().filter(|entry| to.matched.binary_search(entry).is_err());
        let first = ended.map(order).filter(|&order| order != NO_ORDER).min();
        first.is_some_and(|first| to.live.iter().chain(&to.matched).any(|entry| order(entry) > first))
    };
    automaton.rows.chunks(automaton.width).any(|row| {
        let from = &automaton.state_entries[row[0] as usize];
        row[1..].chunk_by(|a, b| a == b).any(|targets| cuts_short(from, automaton.entries_of(targets[0])))
    })
}
