//! Running the automaton of a stateless lexer over a text.
//!
//! Nearly always a token ends just where the automaton cannot go on. That case is scanned a block at a
//! time. Only where the automaton has run past the longest match does the scanner back up.
//!
//! # Worked example
//!
//! With the literals `.` and `...`, the text `..a` takes the automaton through two dots, where it has
//! matched nothing and cannot go on. The scanner backs up to the last match, gives `.`, and begins
//! again at the second dot.

use std::ops::ControlFlow;
use std::sync::mpsc;
use std::thread;

use super::matcher::Matcher;
use super::{DEAD, Lexer, Token};
use crate::grammar::{ModeId, TerminalId};

/// How many bytes are scanned at a time, and how many tokens make a batch.
const BLOCK: usize = 1024;
const BATCH: usize = 8192;
/// From this many bytes on, scanning is worth a thread of its own, which runs this many batches ahead.
const LONG_INPUT: usize = 1 << 20;
const BATCHES_AHEAD: usize = 8;
/// What a state has matched, if not a terminal.
const NO_MATCH: u32 = u32::MAX;
const SKIPPED: u32 = u32::MAX - 1;

/// Where a byte leads. If it cannot go on with a finished token, it `ends` that token and leads
/// where it would from the initial state.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    to: u32,
    /// 0 or 1, so that it can be added.
    ends: u32,
}

/// The automaton in some state, at some offset.
#[derive(Clone, Copy, Default)]
struct Point {
    offset: u32,
    state: u32,
}

pub(in crate::parser) struct Scanner<'s, 'a> {
    table: &'a [Transition],
    matcher: &'s mut Matcher<'a>,
    text: &'a [u8],
    /// Where the token being read began, how far it has got, and in what state.
    start: usize,
    at: usize,
    state: u32,
    /// Space for one block.
    ends: Box<[Point; BLOCK]>,
    block: Box<[Token; BLOCK]>,
}

/// The rows of the lexer's automaton as transitions. Column 0 holds what the state has matched.
pub(super) fn lay_out(lexer: &Lexer) -> Vec<Transition> {
    let automaton = &lexer.automaton;
    let initial = automaton.initial(ModeId::default());
    let initial_row = &automaton.rows[initial as usize..][..automaton.width];
    // Where an entry has to be simulated, the scanner stops and backs up.
    let defers = |state: u32| !automaton.finding(state).deferred.is_empty();
    let within = |to: u32| if defers(to) || defers(initial) { DEAD } else { to };
    let mut table = Vec::with_capacity(automaton.rows.len());
    for row in automaton.rows.chunks(automaton.width) {
        let matched = match automaton.findings[row[0] as usize].matched.first() {
            Some(&entry) => lexer.entries[entry].outcome.terminal().map_or(SKIPPED, |terminal| terminal.0),
            None => NO_MATCH,
        };
        table.push(Transition { to: matched, ends: 0 });
        for (&to, &afresh) in row.iter().zip(initial_row).skip(1) {
            // A byte that cannot go on with a finished token begins the next, with no stop between.
            let ends_token = to == DEAD && matched != NO_MATCH;
            let to = within(if ends_token { afresh } else { to });
            table.push(Transition { to, ends: u32::from(ends_token) });
        }
    }
    table
}

/// Runs the automaton over a block, noting each point at which a token ends. Returns the last state and
/// the number of notes. No branch depends on where tokens end, which a processor could not predict.
#[inline(never)]
fn find_ends(
    table: &[Transition],
    columns: &[u16; 256],
    block: &[u8],
    mut state: u32,
    ends: &mut [Point; BLOCK],
) -> (u32, usize) {
    let mut count = 0;
    for (offset, &byte) in (0..).zip(block) {
        let transition = table[state as usize + usize::from(columns[usize::from(byte)])];
        // Every point is noted, and is written over unless a token ends there. `%` spares a bounds check.
        ends[count % BLOCK] = Point { offset, state };
        count += transition.ends as usize;
        state = transition.to;
        if state == DEAD {
            break;
        }
    }
    (state, count)
}

impl<'s, 'a> Scanner<'s, 'a> {
    pub(super) fn new(table: &'a [Transition], matcher: &'s mut Matcher<'a>) -> Self {
        let lexer = matcher.lexer;
        Self {
            table,
            text: matcher.text,
            matcher,
            start: 0,
            at: 0,
            state: lexer.automaton.initial(ModeId::default()),
            ends: Box::new([Point::default(); BLOCK]),
            block: Box::new([Token { terminal: lexer.end, start: 0, end: 0 }; BLOCK]),
        }
    }

    /// Gives `read` the tokens of the text in batches, until it breaks off.
    pub fn feed<T>(
        mut self,
        threads: bool,
        read: &mut impl FnMut(&[Token]) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let has_second_core = || thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
        if threads && self.text.len() >= LONG_INPUT && has_second_core() {
            self.feed_from_thread(read)?;
        }
        // A thread leaves nothing to do here, unless it could not be started.
        let mut batch = Vec::new();
        while self.fill(&mut batch) {
            read(&batch)?;
        }
        ControlFlow::Continue(())
    }

    fn feed_from_thread<T>(&mut self, read: &mut impl FnMut(&[Token]) -> ControlFlow<T>) -> ControlFlow<T> {
        thread::scope(|scope| {
            let (give_full, full) = mpsc::sync_channel::<Vec<Token>>(BATCHES_AHEAD);
            // Batches come back to be filled again, so that their memory stays in the cache.
            let (give_empty, empty) = mpsc::channel::<Vec<Token>>();
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                loop {
                    let mut batch = empty.try_recv().unwrap_or_default();
                    // Sending fails once the reader has broken off.
                    if !self.fill(&mut batch) || give_full.send(batch).is_err() {
                        break;
                    }
                }
            });
            for batch in full {
                read(&batch)?;
                // The scanner may have finished, and then needs none.
                let _ = give_empty.send(batch);
            }
            ControlFlow::Continue(())
        })
    }

    /// Replaces `batch` by the next tokens, and says whether there were any.
    fn fill(&mut self, batch: &mut Vec<Token>) -> bool {
        batch.clear();
        while batch.len() < BATCH && self.start < self.text.len() {
            // Where a match has failed, only backing up knows how not to read it all again.
            let is_fresh = self.start >= self.matcher.scanned;
            if is_fresh && self.scan_block(batch) {
                continue;
            }
            let token = self.back_up();
            if token.terminal.0 != SKIPPED {
                batch.push(token);
            }
            self.start = token.end as usize;
            self.at = self.start;
            self.state = self.matcher.lexer.automaton.initial(ModeId::default());
        }
        !batch.is_empty()
    }

    /// Adds the tokens that end in the next block, and says whether the automaton can go on after it.
    fn scan_block(&mut self, batch: &mut Vec<Token>) -> bool {
        let (columns, tokens) = (&self.matcher.lexer.automaton.columns, &mut *self.block);
        let block = &self.text[self.at..self.text.len().min(self.at + BLOCK)];
        let (state, count) = find_ends(self.table, columns, block, self.state, &mut self.ends);
        let mut kept = 0;
        let mut start = self.start as u32;
        for point in &self.ends[..count] {
            let matched = self.table[point.state as usize].to;
            let end = self.at as u32 + point.offset;
            // Again with no branch: skipped text is written over.
            tokens[kept % BLOCK] = Token { terminal: TerminalId(matched), start, end };
            kept += usize::from(matched != SKIPPED);
            start = end;
        }
        batch.extend_from_slice(&tokens[..kept]);
        self.start = start as usize;
        self.at += block.len();
        self.state = state;
        state != DEAD && self.at < self.text.len()
    }

    /// Finds the longest match when the automaton runs on past it, or cannot follow it.
    #[cold]
    fn back_up(&mut self) -> Token {
        let lexer = self.matcher.lexer;
        let (terminal, end) = match self.matcher.longest(self.start, ModeId::default(), &mut None) {
            Some(found) => {
                let terminal = lexer.entries[found.entry].outcome.terminal();
                (terminal.unwrap_or(TerminalId(SKIPPED)), found.reach.end)
            }
            None => (lexer.stray(), self.matcher.stray_end(self.start)),
        };
        Token { terminal, start: self.start as u32, end: end as u32 }
    }
}

#[test]
fn the_worked_example() {
    let net = crate::net::Net::of_text("S -> ('.' | '...' | a)* ;");
    let lexer = Lexer::new(&net.grammar).unwrap();
    let texts =
        |text: &'static str| lexer.tokens(text).iter().map(|token| token.text(text)).collect::<Vec<_>>();
    assert_eq!(texts("..a"), [".", ".", "a", ""]);
    assert_eq!(texts("....a"), ["...", ".", "a", ""]);
}
