//! The *flat* parser: a pilot whose states also tell which of their threads began together.
//!
//! All that the [pointer stack](super::stack) works out at each shift is then known beforehand. Most shifts
//! touch no stack, chains of unit reductions are one move, and pointers are kept only while threads of
//! different origins run side by side. It has no trace and no recovery.
//!
//! The files `*.rs.in` are compiled here to recognise streams, and are copied into generated parsers. So they
//! use nothing of this crate, and are formatted as rustfmt does by default.

mod build;

use std::io::{self, Read};
use std::sync::Arc;

pub(crate) use build::Flat;

use super::table::Conflicts;
use super::{Engine, Lexer, Parser};
use crate::diagnostic::limits::{self, Limit};
use crate::diagnostic::{Control, Diagnostic, Phrase, Result as Checked};
use crate::pilot::{Merging, Pilot, PilotKind, PilotOptions};

include!("lexeme.rs.in");
include!("driver.rs.in");
include!("scanner.rs.in");
include!("window.rs.in");

pub(crate) const LEXEME: &str = include_str!("lexeme.rs.in");
pub(crate) const DRIVER: &str = include_str!("driver.rs.in");
pub(crate) const SCANNER: &str = include_str!("scanner.rs.in");
pub(crate) const WINDOW: &str = include_str!("window.rs.in");

/// A stream is worth a flat table only if it has so many bytes for each cell, and for each state of the lexer.
const BYTES_PER_CELL: usize = 4;
const BYTES_PER_LEXER_STATE: usize = 1024;

impl Parser {
    /// The flat table of a bottom-up parser, from a compact pilot if its own is canonical.
    pub fn flat(&self, limit: Limit) -> Checked<Flat> {
        let Engine::BottomUp(table) = &self.engine else {
            return Err(Diagnostic::error(
                "request",
                "only a deterministic bottom-up parser has such a table",
            ));
        };
        if !table.nesting.is_empty() {
            let message =
                "one terminal does not tell this grammar's operators apart, so they are nested after parsing";
            let help = Phrase::from("a generated parser cannot do that, but ") + Control::Parse + " does";
            return Err(Diagnostic::error("conflicts", message).help(help));
        }
        let pilot = &table.pilot;
        if pilot.merging == Merging::None {
            let options =
                PilotOptions { method: pilot.method, kind: PilotKind::Compact, ..Default::default() };
            let compact = Pilot::over(Arc::clone(&pilot.kernels), options, &|_| {});
            if let Some(compact) = compact.ok().filter(Pilot::has_exact_actions) {
                return Flat::new(&super::Table::new(Arc::new(compact), Conflicts::Settled)?, limit);
            }
        }
        Flat::new(table, limit)
    }

    /// Reads `size` bytes as a stream. If that is not worth while, or does not accept them, it says no.
    pub fn surely_accepts(&self, source: impl Read, size: u64) -> io::Result<bool> {
        let (lexer, size) = (&self.lexer, size as usize);
        let Engine::BottomUp(table) = &self.engine else { return Ok(false) };
        if !lexer.is_plain() || lexer.state_count() > size / BYTES_PER_LEXER_STATE {
            return Ok(false);
        }
        let most = limits::TABLE_CELLS.most.min(size / BYTES_PER_CELL);
        // If the parser takes every longest match, a contextual lexer would have chosen the same.
        Flat::new(table, Limit { most, ..limits::TABLE_CELLS })
            .map_or(Ok(false), |flat| flat.accepts(lexer, source))
    }
}

fn automaton(lexer: &Lexer) -> Automaton {
    let (mut matched, mut ranges) = (Vec::new(), Vec::new());
    for state in lexer.states() {
        let outcome = state.finding.matched.first().map(|&entry| lexer.entries()[entry].outcome);
        matched.push(
            outcome.map_or(NO_MATCH, |own| own.terminal().map_or(SKIPPED, |terminal| terminal.0 as u16)),
        );
        let own: Vec<(u8, u8, u16)> = state.ranges.iter().map(|own| (own.0, own.1, own.2 as u16)).collect();
        ranges.push(own);
    }
    let states: Vec<LexerState<'_>> = matched.into_iter().zip(ranges.iter().map(Vec::as_slice)).collect();
    Automaton::new(&states, lexer.stray().0)
}

impl Flat {
    fn table(&self) -> Table<'_> {
        let states: Vec<&[(u32, u32)]> = self.states.iter().map(Vec::as_slice).collect();
        let lists: Vec<&[u32]> = self.lists.iter().map(Vec::as_slice).collect();
        Table::new(&states, &self.actions, &lists, (self.terminals, self.rules), self.idle_limit)
    }

    /// Whether a stream of UTF-8 is a sentence when each token is the longest match. The lexer must be plain.
    pub fn accepts(&self, lexer: &Lexer, source: impl Read) -> io::Result<bool> {
        let (table, automaton) = (self.table(), automaton(lexer));
        let mut window = Window::open(source)?;
        // It may be UTF-16.
        if window.bytes.contains(&0) {
            return Ok(false);
        }
        let mut scanner = Scanner::new(&automaton, 0);
        let mut stack = Stack::default();
        loop {
            match scanner.scan(&window.bytes, window.is_last) {
                Some(count) if shifts_all(&mut stack, &table, &scanner.lexemes[..count]) => {}
                Some(_) => return Ok(false),
                None if window.is_last => break,
                None => window.slide(scanner.start, &mut scanner)?,
            }
        }
        let ends_with = |kinds: &[u32]| {
            let lexemes: Vec<Lexeme> = kinds.iter().map(|&kind| Lexeme { kind, start: 0, end: 0 }).collect();
            matches!(stack.clone().run(&table, &lexemes, &mut ()), Err((_, Outcome::Accepted)))
        };
        let end = lexer.end.0;
        Ok(ends_with(&[end]) || self.end_of_file.is_some_and(|own| ends_with(&[own.0, end])))
    }
}

/// Not inlined, so that this loop has the registers to itself.
#[inline(never)]
fn shifts_all(stack: &mut Stack<()>, table: &Table<'_>, lexemes: &[Lexeme]) -> bool {
    stack.run(table, lexemes, &mut ()).is_ok()
}
