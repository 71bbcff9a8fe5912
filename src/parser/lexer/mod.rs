//! The lexer: one deterministic automaton over bytes for all literals and patterns.
//!
//! The longest match wins. On a tie a literal beats a pattern, and an earlier pattern a later one.

mod build;

use std::sync::mpsc;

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

/// Where a byte leads. If it cannot go on with a finished token, it `ends` that token and leads
/// where it would from the initial state.
#[derive(Clone, Copy, Debug)]
struct Transition {
    to: u32,
    ends: u32,
}

#[derive(Debug)]
pub(crate) struct Lexer {
    /// The column of each byte. Column 0 holds what the state has matched.
    columns: [u16; 256],
    width: usize,
    /// A row for each state; a state is the index of its row's first cell. Row 0 is dead, row 1 initial.
    table: Vec<Transition>,
    end: TerminalId,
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

    /// `last` is a terminal to give once, just before the end marker.
    pub fn scan<'a>(&'a self, text: &'a str, last: Option<TerminalId>) -> Scanner<'a> {
        let (text, state, hopeless) = (text.as_bytes(), self.width as u32, FxHashSet::default());
        Scanner {
            lexer: self,
            text,
            start: 0,
            at: 0,
            state,
            last,
            scanned: 0,
            hopeless,
            ends: Box::new([(0, 0); BLOCK]),
            block: Box::new([Token { terminal: self.end, start: 0, end: 0 }; BLOCK]),
        }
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

/// How many bytes are scanned at a time, and how many tokens make a batch.
const BLOCK: usize = 1024;
const BATCH: usize = 8192;
/// From this many bytes on, scanning has a thread of its own, and runs this many batches ahead.
const LONG_INPUT: usize = 1 << 20;
const BATCHES_AHEAD: usize = 8;
/// Failures are remembered at the offsets that this divides.
const CHECKPOINT: usize = 32;

pub(crate) struct Scanner<'a> {
    lexer: &'a Lexer,
    text: &'a [u8],
    /// Where the token being read began, how far it has got, and in what state.
    start: usize,
    at: usize,
    state: u32,
    last: Option<TerminalId>,
    /// How far a failed match has looked, and the (offset, state) pairs from which nothing matches.
    scanned: usize,
    hopeless: FxHashSet<(u32, u32)>,
    /// Space for one block.
    ends: Box<[(u32, u32); BLOCK]>,
    block: Box<[Token; BLOCK]>,
}

/// Runs the automaton over a block, noting each offset and state at which a token ends. Returns the
/// last state and the number of notes. No branch depends on where tokens end, which a processor
/// could not predict.
#[inline(never)]
fn find_ends(
    table: &[Transition],
    columns: &[u16; 256],
    block: &[u8],
    mut state: u32,
    ends: &mut [(u32, u32); BLOCK],
) -> (u32, usize) {
    let mut count = 0;
    for (offset, &byte) in (0..).zip(block) {
        let transition = table[state as usize + usize::from(columns[usize::from(byte)])];
        ends[count % BLOCK] = (offset, state);
        (state, count) = (transition.to, count + transition.ends as usize);
        if state == DEAD {
            break;
        }
    }
    (state, count)
}

impl Scanner<'_> {
    /// Gives `read` all the tokens in batches, through the end marker, until it returns something.
    pub fn feed<T>(mut self, mut read: impl FnMut(&[Token]) -> Option<T>) -> Option<T> {
        let mut batch = Vec::new();
        let is_long = self.text.len() >= LONG_INPUT;
        if !is_long || std::thread::available_parallelism().is_ok_and(|cores| cores.get() == 1) {
            return std::iter::from_fn(|| self.fill(&mut batch).then(|| read(&batch))).flatten().next();
        }
        std::thread::scope(|scope| {
            let ((give, full), (give_back, empty)) = (mpsc::sync_channel(BATCHES_AHEAD), mpsc::channel());
            scope.spawn(move || {
                while self.fill(&mut batch)
                    && give.send(std::mem::replace(&mut batch, empty.try_recv().unwrap_or_default())).is_ok()
                {
                }
            });
            full.into_iter()
                .find_map(|batch: Vec<Token>| read(&batch).or_else(|| give_back.send(batch).ok().and(None)))
        })
    }

    /// All the tokens, through the end marker.
    pub fn collect(self) -> Vec<Token> {
        let mut tokens = Vec::new();
        self.feed(|batch| {
            tokens.extend_from_slice(batch);
            None::<()>
        });
        tokens
    }

    /// Replaces `batch` by the next tokens, and says whether there were any.
    fn fill(&mut self, batch: &mut Vec<Token>) -> bool {
        batch.clear();
        while batch.len() < BATCH && self.start < self.text.len() {
            if self.start < self.scanned || !self.run(batch) {
                let (matched, end) = self.back_up();
                batch.extend((matched != SKIPPED).then_some(Token {
                    terminal: TerminalId(matched),
                    start: self.start as u32,
                    end: end as u32,
                }));
                (self.start, self.at, self.state) = (end, end, self.lexer.width as u32);
            }
        }
        if self.start == self.text.len() {
            let terminals = self.last.into_iter().chain([self.lexer.end]);
            batch.extend(terminals.map(|terminal| Token {
                terminal,
                start: self.start as u32,
                end: self.start as u32,
            }));
            self.start += 1;
        }
        !batch.is_empty()
    }

    /// Scans a block, and says whether the automaton can go on after it.
    fn run(&mut self, batch: &mut Vec<Token>) -> bool {
        let (lexer, tokens) = (self.lexer, &mut *self.block);
        let block = &self.text[self.at..self.text.len().min(self.at + BLOCK)];
        let (state, count) = find_ends(&lexer.table, &lexer.columns, block, self.state, &mut self.ends);
        let (mut kept, mut start) = (0, self.start as u32);
        for &(offset, state) in &self.ends[..count] {
            let (matched, end) = (lexer.matched(state), self.at as u32 + offset);
            tokens[kept % BLOCK] = Token { terminal: TerminalId(matched), start, end };
            (kept, start) = (kept + usize::from(matched != SKIPPED), end);
        }
        batch.extend_from_slice(&tokens[..kept]);
        (self.start, self.at, self.state) = (start as usize, self.at + block.len(), state);
        state != DEAD && self.at < self.text.len()
    }

    /// Finds the longest match when the automaton runs on past it. Remembering where that led
    /// nowhere keeps the lexer linear on, say, many comments that are opened and never closed.
    #[cold]
    fn back_up(&mut self) -> (u32, usize) {
        let (lexer, start) = (self.lexer, self.start);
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
            if lexer.matched(state) != NO_MATCH {
                best = (lexer.matched(state), at);
            }
        }
        self.scanned = self.scanned.max(at - 1);
        best
    }
}
