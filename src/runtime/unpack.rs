//! The tables of a lexer, from the compact lists that a generated parser carries.

use super::tables::{Automaton, ByteArc, DEAD, Entry, EntryId, Gives, ModeChange, StateEntries};

/// The fields of an [`Entry`].
pub type PackedEntry = (Gives, &'static [ModeChange], i32, u32, u32);
/// The index of a state's entries, and its arcs. States are numbered from 0, without the dead one.
pub type PackedState = (u32, &'static [ByteArc]);
/// The fields of some [`StateEntries`].
pub type PackedStateEntries = ([&'static [EntryId]; 4], Option<&'static [ByteArc]>);

pub fn entries(packed: &[PackedEntry]) -> Vec<Entry> {
    let entry = |&(gives, changes, brackets, order, start): &PackedEntry| Entry {
        gives,
        mode_changes: changes.to_vec(),
        brackets,
        order,
        start,
    };
    packed.iter().map(entry).collect()
}

pub fn automaton(states: &[PackedState], state_entries: &[PackedStateEntries]) -> Automaton {
    let columns = columns(states);
    let width = usize::from(columns[255]) + 1;

    // The dead state has the first row, and its entries come after those of all the others.
    let mut rows = vec![DEAD; width * (states.len() + 1)];
    rows[0] = state_entries.len() as u32;
    for (row, &(entries, arcs)) in rows.chunks_mut(width).skip(1).zip(states) {
        row[0] = entries;
        for &(first, last, target) in arcs {
            let [first, last] = [first, last].map(|byte| usize::from(columns[usize::from(byte)]));
            row[first..=last].fill((target + 1) * width as u32);
        }
    }
    let unpack = |(lists, winners): &PackedStateEntries| {
        let [matched, matched_at_end, deferred, live] = lists.map(Box::from);
        StateEntries { matched, matched_at_end, deferred, winners: winners.map(Box::from), live }
    };
    let state_entries = state_entries.iter().map(unpack).chain([StateEntries::default()]).collect();
    Automaton { columns, width, rows, state_entries }
}

/// Neighbouring bytes share a column unless some arc tells them apart.
fn columns(states: &[PackedState]) -> [u16; 256] {
    let mut begins_column = [false; 257];
    for &(first, last, _) in states.iter().flat_map(|&(_, arcs)| arcs) {
        begins_column[usize::from(first)] = true;
        begins_column[usize::from(last) + 1] = true;
    }
    let mut column = 0;
    std::array::from_fn(|byte| {
        column += u16::from(byte == 0 || begins_column[byte]);
        column
    })
}
