//! The lexer: one deterministic automaton over bytes for all literals and patterns.
//!
//! The longest match wins. On a tie a literal beats a pattern, and an earlier pattern a later one.

mod build;

use rustc_hash::FxHashSet;

use crate::grammar::TerminalId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    /// One past the end marker for a character that begins no token.
    pub terminal: TerminalId,
    pub start: u32,
    pub end: u32,
}

/// What a lexer state has matched, if not a terminal.
pub(crate) const NO_MATCH: u32 = u32::MAX;
pub(crate) const SKIPPED: u32 = u32::MAX - 1;
const DEAD: u32 = 0;

#[derive(Debug)]
pub(crate) struct Lexer {
    /// The column of each byte. Column 0 holds what the state has matched.
    columns: [u16; 256],
    width: usize,
    /// A row for each state; a state is the index of its row's first cell. Row 0 is dead, row 1 initial.
    table: Vec<u32>,
    end: TerminalId,
}

impl Lexer {
    /// For each live state, what it has matched and where each byte leads. State 1 is initial, 0 dead.
    pub fn rows(&self) -> impl Iterator<Item = (u32, [u32; 256])> + '_ {
        let targets = |row: &[u32]| self.columns.map(|column| row[usize::from(column)] / self.width as u32);
        self.table.chunks(self.width).skip(1).map(move |row| (row[0], targets(row)))
    }

    /// `last` is a terminal to give once, just before the end marker.
    pub fn scan<'a>(&'a self, text: &'a str, last: Option<TerminalId>) -> Scanner<'a> {
        Scanner {
            lexer: self,
            text: text.as_bytes(),
            at: 0,
            last,
            scanned: 0,
            hopeless: FxHashSet::default(),
        }
    }

    #[inline(always)]
    fn step(&self, state: u32, byte: u8) -> u32 {
        self.table[state as usize + usize::from(self.columns[usize::from(byte)])]
    }
}

/// Failures are remembered at the offsets that this divides.
const CHECKPOINT: usize = 32;

pub(crate) struct Scanner<'a> {
    lexer: &'a Lexer,
    text: &'a [u8],
    at: usize,
    last: Option<TerminalId>,
    /// How far a failed match has looked, and the (offset, state) pairs from which nothing matches.
    scanned: usize,
    hopeless: FxHashSet<(u32, u32)>,
}

impl Scanner<'_> {
    /// The next token; at the end, the end marker for ever.
    #[inline(always)]
    pub fn next_token(&mut self) -> Token {
        loop {
            let start = self.at;
            let (mut matched, mut end) =
                if start >= self.scanned { self.run(start) } else { (NO_MATCH, start) };
            if matched == NO_MATCH {
                (matched, end) = self.back_up(start);
            }
            self.at = end;
            if matched != SKIPPED {
                return Token { terminal: TerminalId(matched), start: start as u32, end: end as u32 };
            }
        }
    }

    /// Runs until the automaton is stuck, which is nearly always at the end of a token.
    #[inline(always)]
    fn run(&self, mut at: usize) -> (u32, usize) {
        let (lexer, text) = (self.lexer, self.text);
        let mut state = lexer.width as u32;
        let Some(&first) = text.get(at) else { return (NO_MATCH, at) };
        let mut next = lexer.step(state, first);
        'token: while next != DEAD {
            state = next;
            // While a state loops on itself, no look-up has to wait for the one before.
            loop {
                at += 1;
                let Some(&byte) = text.get(at) else { break 'token };
                next = lexer.step(state, byte);
                if next != state {
                    break;
                }
            }
        }
        (lexer.table[state as usize], at)
    }

    /// Finds the longest match when the automaton runs on past it. Remembering where that led
    /// nowhere keeps the lexer linear on, say, many comments that are opened and never closed.
    #[cold]
    fn back_up(&mut self, start: usize) -> (u32, usize) {
        let lexer = self.lexer;
        if start == self.text.len() {
            return (self.last.take().unwrap_or(lexer.end).0, start);
        }
        if start >= self.scanned && !self.hopeless.is_empty() {
            self.hopeless = FxHashSet::default();
        }
        let character =
            1 + self.text[start + 1..].iter().take(3).take_while(|&&byte| byte & 0xC0 == 0x80).count();
        let (mut best, mut state, mut at) = ((lexer.end.0 + 1, start + character), lexer.width as u32, start);
        while let Some(&byte) = self.text.get(at) {
            (state, at) = (lexer.step(state, byte), at + 1);
            // A pair that turns out to lead to a match lies inside this token, and is never met again.
            if state == DEAD || at.is_multiple_of(CHECKPOINT) && !self.hopeless.insert((at as u32, state)) {
                break;
            }
            if lexer.table[state as usize] != NO_MATCH {
                best = (lexer.table[state as usize], at);
            }
        }
        self.scanned = self.scanned.max(at.saturating_sub(1));
        best
    }

    /// All the tokens, through the end marker.
    pub fn collect(mut self) -> Vec<Token> {
        let mut tokens = vec![self.next_token()];
        while tokens[tokens.len() - 1].terminal != self.lexer.end {
            tokens.push(self.next_token());
        }
        tokens
    }
}
