//! The lexer: one deterministic automaton over bytes for all literals and patterns.
//!
//! The longest match wins. On a tie a literal beats a pattern, and an earlier pattern a later one.

mod build;
mod scanner;

use scanner::Scanner;

use crate::diagnostic::Span;
use crate::grammar::TerminalId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    /// One past the end marker for a character that begins no token.
    pub terminal: TerminalId,
    pub start: u32,
    pub end: u32,
}

impl Token {
    pub fn span(self) -> Span {
        Span { start: self.start, end: self.end }
    }

    pub fn text(self, input: &str) -> &str {
        &input[self.span().range()]
    }
}

/// What a lexer state has matched, if not a terminal.
pub(crate) const NO_MATCH: u32 = u32::MAX;
pub(crate) const SKIPPED: u32 = u32::MAX - 1;
const DEAD: u32 = 0;

/// Where a byte leads. If it cannot go on with a finished token, it `ends` that token and leads
/// where it would from the initial state.
#[derive(Clone, Copy, Debug)]
struct Transition {
    to: u32,
    /// 0 or 1, so that it can be added.
    ends: u32,
}

#[derive(Debug)]
pub(crate) struct Lexer {
    /// The column of each byte. Column 0 holds what the state has matched.
    columns: [u16; 256],
    width: usize,
    /// A row for each state; a state is the index of its row's first cell. Row 0 is dead, row 1 initial.
    table: Vec<Transition>,
    pub(super) end: TerminalId,
}

impl Lexer {
    /// For each live state, what it has matched and where each byte leads. State 1 is initial, 0 dead.
    pub fn rows(&self) -> impl Iterator<Item = (u32, [u32; 256])> + '_ {
        let targets = |state| std::array::from_fn(|byte| self.step(state, byte as u8) / self.width as u32);
        (0..self.table.len() as u32)
            .step_by(self.width)
            .skip(1)
            .map(move |state| (self.matched(state), targets(state)))
    }

    fn initial(&self) -> u32 {
        self.width as u32
    }

    /// The terminal of a character that begins no token.
    pub fn stray(&self) -> TerminalId {
        TerminalId(self.end.0 + 1)
    }

    pub(super) fn scan<'a>(&'a self, text: &'a str) -> Scanner<'a> {
        Scanner::new(self, text)
    }

    #[inline(always)]
    fn matched(&self, state: u32) -> u32 {
        self.table[state as usize].to
    }

    /// A step within one token.
    fn step(&self, state: u32, byte: u8) -> u32 {
        let transition = self.table[state as usize + usize::from(self.columns[usize::from(byte)])];
        if transition.ends == 0 { transition.to } else { DEAD }
    }
}
