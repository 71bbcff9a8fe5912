//! The scanner as a shortcut for the lexer with modes, layout and context.
//!
//! In one mode, the longest match from an offset does not depend on what came before. So the scanner runs ahead in the
//! default mode, as if every longest match were taken. Wherever one of its matches begins at the reader's offset, that
//! match is right. Elsewhere, and in other modes, its table is run for one token.
//!
//! # Worked example
//!
//! Let `>` and `>>` be tokens, and let the parser take only `>`. In `b >>a b`, the scanner finds `>>`, `a` and `b`
//! ahead. The reader refuses the first, and finds each `>` by itself. From `a` on, it uses the scanner's matches again.

use super::lexeme::Lexeme;
use super::scan_table::{NO_MATCH, STUCK, ScanTable, Target};
use super::scanner::Scanner;
use super::tables::{DEAD, EntryId, NO_ORDER, Tables, follow_arcs};

/// The scanner numbers states and matches in 16 bits, and keeps the last few numbers for itself.
const MOST_NUMBERS: usize = 65_000;
/// Where a longer run may have been in vain, only the matcher knows how not to read it all again.
const SHORT_RUN: usize = 32;

impl Tables {
    /// The automaton laid out for the scanner, with a `label` for each entry. Its first states begin the modes.
    /// Nothing if the lexer does not always take the longest match, or is too large.
    pub fn scan_table(&self, label: impl Fn(EntryId) -> u16) -> Option<ScanTable> {
        let automaton = &self.automaton;
        let states = automaton.rows.len() / automaton.width - 1;
        let has_orders = self.entries.iter().any(|entry| entry.order != NO_ORDER);
        if has_orders || states.max(self.entries.len()).max(self.stray as usize) >= MOST_NUMBERS {
            return None;
        }
        let state_of = |number: usize| ((number + 1) * automaton.width) as u32;
        // Where an entry has to be simulated, the scanner backs up.
        let is_simulated = |state: u32| {
            let entries = automaton.entries_of(state);
            !entries.deferred.is_empty() && entries.winners.is_none()
        };
        let matched = |number: usize| match automaton.entries_of(state_of(number)).matched.first() {
            Some(&entry) if number >= self.modes => label(entry),
            _ => NO_MATCH,
        };
        let target = |number: usize, byte: u8| {
            let (state, next) = (state_of(number), automaton.step(state_of(number), byte));
            match &automaton.entries_of(state).winners {
                _ if is_simulated(state) || is_simulated(next) => Target::Stuck,
                _ if next != DEAD => Target::State((next as usize / automaton.width - 1) as u16),
                Some(winners) if number >= self.modes => {
                    Target::End(follow_arcs(winners, byte).map_or(NO_MATCH, &label))
                }
                _ => Target::End(matched(number)),
            }
        };

        let mut begins_class: [bool; 257] = std::array::from_fn(|byte| {
            (1..256).contains(&byte) && automaton.columns[byte] != automaton.columns[byte - 1]
        });
        for &(first, last, _) in automaton.state_entries.iter().flat_map(|entries| &entries.winners).flatten()
        {
            begins_class[usize::from(first)] = true;
            begins_class[usize::from(last) + 1] = true;
        }
        let matched = (0..states).map(matched).collect();
        Some(ScanTable::new(matched, |byte| begins_class[usize::from(byte)], target, self.stray))
    }
}

pub struct Prescan<'a> {
    table: &'a ScanTable,
    text: &'a [u8],
    scanner: Scanner<'a>,
    /// Those of the scanner's matches that the reader has not passed. Their kinds are entries, or `STUCK`.
    next: usize,
    count: usize,
    /// How far the last long run for one token has read.
    overrun: usize,
}

impl<'a> Prescan<'a> {
    pub fn new(tables: &'a Tables, text: &'a [u8]) -> Option<Self> {
        let table = tables.by_entry.get_or_init(|| tables.scan_table(|entry| entry as u16)).as_ref()?;
        Some(Prescan { table, text, scanner: Scanner::running_ahead(table), next: 0, count: 0, overrun: 0 })
    }

    /// The entry with the longest match from `start`, and where that ends. Nothing if that is not quickly known.
    #[inline(always)]
    pub fn longest(&mut self, start: usize, mode: u32) -> Option<(EntryId, usize)> {
        let is_wanted = |found: &&Lexeme| found.start == start && mode == 0;
        let found = match self.scanner.lexemes[..self.count].get(self.next).filter(is_wanted) {
            Some(&found) => {
                self.next += 1;
                found
            }
            None => self.search(start, mode)?,
        };
        (found.kind != u32::from(STUCK)).then_some((found.kind, found.end))
    }

    /// The matches in the default mode that follow each other from `start`, as far as they are known.
    #[inline(always)]
    pub fn waiting(&self, start: usize) -> &[Lexeme] {
        let waiting = &self.scanner.lexemes[self.next..self.count];
        if waiting.first().is_some_and(|first| first.start == start) { waiting } else { &[] }
    }

    /// Passes some of the waiting matches.
    #[inline(always)]
    pub fn pass(&mut self, matches: usize) {
        self.next += matches;
    }

    #[inline(never)]
    fn search(&mut self, start: usize, mode: u32) -> Option<Lexeme> {
        if mode == 0 {
            // The scanner reads no byte twice.
            if start == self.scanner.start || start >= self.scanner.at {
                (self.next, self.count) = (0, self.scanner.run_ahead(self.text, start));
            }
            let waiting = &self.scanner.lexemes[self.next..self.count];
            let passed = waiting.iter().take_while(|found| found.start < start).count();
            self.next += passed;
            if let Some(&found) = waiting.get(passed).filter(|found| found.start == start) {
                self.next += 1;
                return Some(found);
            }
        }
        if start < self.overrun {
            return None;
        }
        let (kind, end) = self.table.run(self.text, start, mode as u16);
        if end - start > SHORT_RUN {
            self.overrun = end;
        }
        Some(Lexeme { kind: kind.into(), start, end })
    }
}
