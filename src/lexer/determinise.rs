//! The lexer's table, by the subset construction.
//!
//! regex-automata's own tables are either longest-match or leftmost-first throughout, and tell only of one
//! pattern. Here lazy loops stop early while all else runs on, and a state tells of every entry that matches.
//! An entry that comes to an [`Obstacle`] leaves the table, and is left to the simulation.
//! If that is a look-ahead at its end, the entry also stays in the table, so that the scanner can follow it.

use rustc_hash::FxHashMap;

use super::entries::Entry;
use super::program::Patterns;
use crate::diagnostic::limits::Limit;
use crate::diagnostic::{Result, limits};
use crate::grammar::{Grammar, ModeId};
use crate::id::OrderedSet;
use crate::runtime::closure::{Closer, Obstacle, Thread};
use crate::runtime::tables::{Automaton, ByteArc, DEAD, EntryId, LookAhead, StateEntries};

/// A state of the table.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Subset {
    /// An initial state matches less than others, so it is never shared with them.
    begins: Option<ModeId>,
    threads: Box<[Thread]>,
    /// The entries that have left the table on the way in.
    deferred: Box<[EntryId]>,
    /// The entries that match here if a look-ahead holds.
    guarded: Box<[(EntryId, LookAhead)]>,
}

struct Builder<'a> {
    patterns: &'a Patterns,
    entries: &'a [Entry],
    closer: Closer<'a>,
    /// The column of each byte, from 1.
    columns: [u16; 256],
    /// For the start of a look-ahead's pattern and a byte, whether the pattern matches, if that byte tells.
    answers: FxHashMap<(u32, u8), Option<bool>>,
}

/// The entries of some threads, which are in order of entry.
fn entries_of<'a>(threads: impl Iterator<Item = &'a Thread>) -> Box<[EntryId]> {
    let mut entries: Vec<EntryId> = threads.map(|thread| thread.entry).collect();
    entries.dedup();
    entries.into()
}

impl Builder<'_> {
    fn close(&mut self, seeds: &[Thread], is_at_end: bool) -> Subset {
        let (mut threads, mut deferred, mut guarded) = (Vec::new(), Vec::new(), Vec::new());
        let may_be_lazy = &self.patterns.may_be_lazy;
        self.closer.close(seeds, is_at_end, &mut threads, &mut |entry, obstacle| {
            match obstacle {
                // In a lazy pattern, a match would drop other threads.
                Obstacle::LastLookAhead(test) if !is_at_end && !may_be_lazy[entry as usize] => {
                    guarded.push((entry, test))
                }
                _ => deferred.push(entry),
            }
            false
        });
        deferred.dedup();
        threads.retain(|thread| deferred.binary_search(&thread.entry).is_err());
        // Order matters only where there are lazy loops; elsewhere it would just multiply the states.
        threads.sort_by_key(|thread| {
            (thread.entry, (!may_be_lazy[thread.entry as usize]).then_some(thread.state))
        });
        Subset { begins: None, threads: threads.into(), deferred: deferred.into(), guarded: guarded.into() }
    }

    /// Whether a look-ahead holds before a byte. Nothing if more bytes are needed to tell.
    fn holds(&mut self, test: LookAhead, byte: u8) -> Option<bool> {
        let key = (test.start, byte);
        if !self.answers.contains_key(&key) {
            let answer = self.matches(test.start, byte);
            self.answers.insert(key, answer);
        }
        self.answers[&key].map(|matches| matches != test.is_negated)
    }

    fn matches(&mut self, start: u32, byte: u8) -> Option<bool> {
        let program = &self.patterns.program;
        let mut seeds = vec![Thread::new(0, start)];
        for _ in 0..2 {
            let (mut threads, mut is_blocked) = (Vec::new(), false);
            self.closer.close(&seeds, false, &mut threads, &mut |_, _| {
                is_blocked = true;
                false
            });
            if threads.iter().any(|thread| program.is_match(thread.state)) {
                return Some(true);
            } else if is_blocked {
                return None;
            } else if threads.is_empty() {
                return Some(false);
            }
            seeds = threads
                .iter()
                .filter_map(|thread| Some(thread.at(program.step(thread.state, byte)?)))
                .collect();
        }
        None
    }

    /// For each next byte that tells, the first entry that matches in a state with some guarded entries.
    fn winners(&mut self, guarded: &[(EntryId, LookAhead)], matched: Option<EntryId>) -> Box<[ByteArc]> {
        let mut winners: Vec<ByteArc> = Vec::new();
        for byte in 0..=u8::MAX {
            let earlier = guarded.iter().filter(|(entry, _)| matched.is_none_or(|matched| *entry < matched));
            let mut answers = earlier.map(|&(entry, test)| (entry, self.holds(test, byte)));
            let winner = match answers.find(|(_, holds)| *holds != Some(false)) {
                Some((entry, holds)) => holds.map(|_| entry),
                None => matched,
            };
            match (winner, winners.last_mut()) {
                (Some(entry), Some(last)) if (last.1 + 1, last.2) == (byte, entry) => last.1 = byte,
                (Some(entry), _) => winners.push((byte, byte, entry)),
                (None, _) => {}
            }
        }
        self.closer.steps += 256 * guarded.len();
        winners.into()
    }

    fn initial(&mut self, mode: ModeId) -> Subset {
        let mut seeds = Vec::new();
        for (id, entry) in self.entries.iter().enumerate() {
            if entry.mode.is_none_or(|only| only == mode) {
                seeds.push(Thread::new(id as EntryId, self.patterns.starts[id]));
            }
        }
        self.closer.steps += self.entries.len();
        Subset { begins: Some(mode), ..self.close(&seeds, false) }
    }

    fn state_entries(&mut self, subset: &Subset) -> StateEntries {
        let (program, entries) = (&self.patterns.program, self.entries);
        let has_matched = |thread: &&Thread| program.is_match(thread.state);
        // Empty text is a match only if it changes the mode. Otherwise it would be matched for ever.
        let counts =
            |thread: &&Thread| subset.begins.is_none() || !entries[thread.entry as usize].moves.is_empty();
        let past_end = |thread: &Thread| Some(thread.at(program.step_at_end(thread.state)?));
        let at_end = self.close(&subset.threads.iter().filter_map(past_end).collect::<Vec<Thread>>(), true);
        let matched = entries_of(subset.threads.iter().filter(has_matched).filter(counts));
        let simulated = subset.deferred.iter().chain(&at_end.deferred).copied();
        let is_followed = !subset.guarded.is_empty() && simulated.clone().next().is_none();
        StateEntries {
            winners: is_followed.then(|| self.winners(&subset.guarded, matched.first().copied())),
            matched,
            matched_at_end: entries_of(at_end.threads.iter().filter(has_matched)),
            deferred: simulated.chain(subset.guarded.iter().map(|&(entry, _)| entry)).collect(),
            live: entries_of(subset.threads.iter().filter(|thread| !has_matched(thread))),
        }
    }

    /// Sorts the moves of `threads` by column.
    fn spread(&mut self, threads: &[Thread], moves: &mut [Vec<Thread>]) {
        for thread in threads {
            for &(first, last, next) in self.patterns.program.arcs_of(thread.state) {
                let [first, last] = [first, last].map(|byte| self.columns[usize::from(byte)]);
                for column in first..=last {
                    moves[usize::from(column)].push(thread.at(next));
                    self.closer.steps += 1;
                }
            }
        }
    }

    /// The entry with the most threads in a subset.
    fn busiest(&self, subset: &Subset) -> Option<&Entry> {
        let longest = subset.threads.chunk_by(|a, b| a.entry == b.entry).max_by_key(|run| run.len())?;
        Some(&self.entries[longest[0].entry as usize])
    }
}

pub(super) fn determinise(
    grammar: &Grammar,
    patterns: &Patterns,
    entries: &[Entry],
    steps: Limit,
) -> Result<Automaton> {
    let columns = patterns.byte_classes;
    let width = usize::from(columns[255]) + 1;
    let mut builder = Builder {
        patterns,
        entries,
        closer: Closer::new(&patterns.program),
        columns,
        answers: FxHashMap::default(),
    };
    let mut subsets = OrderedSet::from_iter([Subset::default()]);
    for mode in ModeId::all(grammar.lexicon.modes.len()) {
        subsets.insert(builder.initial(mode));
        steps.check(builder.closer.steps)?;
    }

    let mut distinct: OrderedSet<StateEntries> = OrderedSet::default();
    let mut rows: Vec<u32> = Vec::new();
    let mut moves = vec![Vec::new(); width];
    while let Some(subset) = subsets.get_index(rows.len() / width).cloned() {
        rows.push(distinct.insert_full(builder.state_entries(&subset)).0 as u32);
        builder.spread(&subset.threads, &mut moves);
        for column in 1..width {
            let target = if moves[column].is_empty() {
                DEAD
            } else if moves[column] == moves[column - 1] {
                rows[rows.len() - 1]
            } else {
                (subsets.insert_full(builder.close(&moves[column], false)).0 * width) as u32
            };
            rows.push(target);
        }
        moves.iter_mut().for_each(Vec::clear);
        grammar.cancel.check()?;
        let within_limits =
            limits::LEXER_STATES.check(subsets.len()).and(steps.check(builder.closer.steps + rows.len()));
        if let Err(error) = within_limits {
            return Err(builder.busiest(&subset).into_iter().fold(error, |e, entry| entry.blame(grammar, e)));
        }
    }
    Ok(Automaton { columns, width, rows, state_entries: distinct.into_iter().collect() })
}
