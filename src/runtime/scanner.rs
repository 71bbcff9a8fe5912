//! Lexing a text in blocks, for a lexer in which no token depends on what came before it.
//!
//! Nearly always a token ends just where the automaton cannot go on. That case is scanned a block at a time.
//! Where the automaton has run past the longest match, the scanner is *stuck*, and backs up.
//!
//! # Worked example
//!
//! With the literals `.` and `...`, the text `..a` takes the automaton through two dots, where it has
//! matched nothing and cannot go on. The scanner backs up to the last match, gives `.`, and begins
//! again at the second dot.

use std::sync::{Arc, OnceLock};

use super::lexeme::Lexeme;

/// What a state of the lexer has matched, if not a terminal.
pub const NO_MATCH: u16 = u16::MAX;
pub const SKIPPED: u16 = u16::MAX - 1;
/// In place of a token that has ended: the automaton cannot go on, and has matched nothing.
pub const STUCK: u16 = u16::MAX - 2;
/// A block is scanned in several lanes at once, of so many bytes each. A power of two would make
/// them compete for the cache. The ends of tokens are then found a word of bits at a time.
const LANES: usize = 8;
const LANE: usize = 1032;
pub const BLOCK: usize = LANES * LANE;
const WORD: usize = 64;
/// An automaton with no more states than this also gets a table in which no index is out of bounds.
const FEW_STATES: usize = 256;
/// Matches that fail are remembered at the multiples of this offset.
const STRIDE: usize = 32;

/// What a state has matched, and the state that each range of bytes leads to. The first is 0.
pub type LexerState<'a> = (u16, &'a [(u8, u8, u16)]);

/// Where a byte leads. If it cannot go on with a token, that has ended, and the byte leads where it
/// would from the first state. Both are in one number, so that a processor moves them as one.
#[derive(Clone, Copy, Debug)]
struct Transition(u32);

impl Transition {
    fn new(to: u16, ended: u16) -> Self {
        Transition(u32::from(to) << 16 | u32::from(ended))
    }

    fn to(self) -> u16 {
        (self.0 >> 16) as u16
    }

    fn ended(self) -> u16 {
        self.0 as u16
    }
}

/// Where the automaton goes from a state on a byte.
#[derive(Clone, Copy)]
pub enum Target {
    State(u16),
    /// It cannot go on. Before this byte, it has matched this, or `NO_MATCH`.
    End(u16),
    /// The scanner cannot follow it there, and has to back up.
    Stuck,
}

/// The automaton of a lexer, laid out for the scanner.
#[derive(Debug)]
pub struct ScanTable {
    /// For each byte, its transition from each state. So one load leads from state to state.
    columns: Box<[Arc<[Transition]>; 256]>,
    /// The same as a row for each state, made for the first whole block. There a state is where its row begins.
    rows: OnceLock<Box<[u32; FEW_STATES * 256]>>,
    matched: Vec<u16>,
    /// The terminal of text that is no token.
    stray: u32,
}

impl ScanTable {
    /// `matched` says what each state has matched. A byte that does not begin a class goes where the byte before
    /// it goes.
    pub fn new(
        mut matched: Vec<u16>,
        begins_class: impl Fn(u8) -> bool,
        target: impl Fn(usize, u8) -> Target,
        stray: u32,
    ) -> Self {
        // One more state is for text that the automaton cannot follow. It is stuck on every byte.
        let lost = matched.len();
        matched.push(NO_MATCH);
        let column_of = |byte: u8| -> Arc<[Transition]> {
            let afresh = if let Target::State(to) = target(0, byte) { to } else { lost as u16 };
            let transition = |state: usize| match target(state, byte) {
                Target::State(to) => Transition::new(to, NO_MATCH),
                Target::End(NO_MATCH) => Transition::new(afresh, STUCK),
                Target::End(ended) => Transition::new(afresh, ended),
                Target::Stuck => Transition::new(lost as u16, NO_MATCH),
            };
            (0..lost).map(transition).chain([Transition::new(afresh, STUCK)]).collect()
        };
        let mut column = column_of(0);
        let columns = Box::new(std::array::from_fn(|byte| {
            if byte > 0 && begins_class(byte as u8) {
                column = column_of(byte as u8);
            }
            Arc::clone(&column)
        }));
        ScanTable { columns, rows: OnceLock::new(), matched, stray }
    }

    /// The table of the states that a generated parser carries.
    #[allow(dead_code)]
    pub fn of_states(states: &[LexerState<'_>], stray: u32) -> Self {
        let mut begins_class = [false; 257];
        for &(first, last, _) in states.iter().flat_map(|&(_, arcs)| arcs) {
            begins_class[usize::from(first)] = true;
            begins_class[usize::from(last) + 1] = true;
        }
        let target = |state: usize, byte: u8| {
            let (matched, arcs) = states[state];
            match arcs.get(arcs.partition_point(|&(_, last, _)| last < byte)) {
                Some(&(first, _, to)) if first <= byte => Target::State(to),
                _ => Target::End(matched),
            }
        };
        let matched = states.iter().map(|&(matched, _)| matched).collect();
        Self::new(matched, |byte| begins_class[usize::from(byte)], target, stray)
    }

    #[inline(always)]
    fn step(&self, state: u16, byte: u8) -> Transition {
        self.columns[usize::from(byte)][usize::from(state)]
    }

    /// Runs from a state at an offset until a token ends. Gives that token or `STUCK`, and the offset there.
    pub fn run(&self, text: &[u8], start: usize, mut state: u16) -> (u16, usize) {
        for (at, &byte) in (start..).zip(&text[start..]) {
            let transition = self.step(state, byte);
            if transition.ended() != NO_MATCH {
                return (transition.ended(), at);
            }
            state = transition.to();
        }
        (STUCK, text.len())
    }

    /// Notes in `trail` the token that ends before each byte, until it is stuck. Gives the number of notes, and the
    /// last state.
    fn walk(&self, bytes: &[u8], mut state: u16, trail: &mut [u16]) -> (usize, u16) {
        for (index, (&byte, noted)) in bytes.iter().zip(trail).enumerate() {
            let transition = self.step(state, byte);
            (*noted, state) = (transition.ended(), transition.to());
            if *noted == STUCK {
                return (index + 1, state);
            }
        }
        (bytes.len(), state)
    }

    /// The same for a whole block, faster.
    fn walk_block(&self, bytes: &[u8; BLOCK], state: u16, trail: &mut [u16; BLOCK]) -> u16 {
        if self.matched.len() > FEW_STATES {
            return walk_lanes(bytes, state, trail, |state, byte| self.step(state as u16, byte));
        }
        let rows = &**self.rows.get_or_init(|| self.rows());
        let step = |row: usize, byte: u8| Transition(rows[(row % rows.len()) | usize::from(byte)]);
        walk_lanes(bytes, state << 8, trail, step) >> 8
    }

    fn rows(&self) -> Box<[u32; FEW_STATES * 256]> {
        let mut rows = vec![0; FEW_STATES * 256];
        for (index, cell) in rows[..self.matched.len() * 256].iter_mut().enumerate() {
            let transition = self.step((index >> 8) as u16, index as u8);
            *cell = Transition::new(transition.to() << 8, transition.ended()).0;
        }
        rows.try_into().expect("it was made with that length")
    }
}

/// A step has to wait for the one before it, but not for those of other lanes. So each lane starts from a guess,
/// and is then put right up to where the guess did no harm. Gives the last state.
#[inline(never)]
fn walk_lanes(
    bytes: &[u8; BLOCK],
    guess: u16,
    trail: &mut [u16; BLOCK],
    step: impl Fn(usize, u8) -> Transition,
) -> u16 {
    let mut last = [Transition::new(guess, NO_MATCH); LANES];
    for offset in 0..LANE {
        for (lane, last) in last.iter_mut().enumerate() {
            *last = step(last.to().into(), bytes[lane * LANE + offset]);
            trail[lane * LANE + offset] = last.ended();
        }
    }
    for lane in 1..LANES {
        let (mut right, mut guessed) = (last[lane - 1].to(), guess);
        for at in lane * LANE..(lane + 1) * LANE {
            let transition = step(right.into(), bytes[at]);
            trail[at] = transition.ended();
            (right, guessed) = (transition.to(), step(guessed.into(), bytes[at]).to());
            if right == guessed {
                break;
            }
        }
        if right != guessed {
            last[lane] = Transition::new(right, NO_MATCH);
        }
    }
    last[LANES - 1].to()
}

/// A bit for each token that ends. No branch depends on those, which a processor could not predict.
#[inline(always)]
fn ends(trail: &[u16; WORD]) -> u64 {
    let mut flags = [[0; 8]; WORD / 8];
    for (flag, &ended) in flags.as_flattened_mut().iter_mut().zip(trail) {
        *flag = u8::from(ended != NO_MATCH);
    }
    // The product gathers the low bits of eight bytes in its top byte.
    let gather = |eight: [u8; 8]| (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    u64::from_le_bytes(flags.map(gather))
}

/// Runs the automaton over a text that may come in pieces.
pub struct Scanner<'a> {
    table: &'a ScanTable,
    /// Where the token being read began, how far it has got, and in what state.
    pub start: usize,
    pub at: usize,
    state: u16,
    is_stuck: bool,
    /// The match at which it stops: `STUCK`, or with `NO_MATCH` none.
    stops_at: u16,
    /// How much to scan next. It starts small, since all that lies past a stop is scanned in vain.
    span: usize,
    /// How far a match has run on and failed, and the offsets and states from which it did.
    overrun: usize,
    dead_ends: std::collections::HashSet<(usize, u16)>,
    trail: Box<[u16; BLOCK]>,
    pub lexemes: Vec<Lexeme>,
    /// The matches that are left out of `lexemes`: those that are `SKIPPED`, or with `NO_MATCH` none.
    pub left_out: u16,
}

impl<'a> Scanner<'a> {
    pub fn new(table: &'a ScanTable, start: usize) -> Self {
        Scanner {
            table,
            start,
            at: start,
            state: 0,
            is_stuck: false,
            stops_at: STUCK,
            span: WORD,
            overrun: 0,
            dead_ends: Default::default(),
            trail: Box::new([0; BLOCK]),
            lexemes: vec![Lexeme::default()],
            left_out: SKIPPED,
        }
    }

    /// A scanner for [`Self::run_ahead`].
    pub fn running_ahead(table: &'a ScanTable) -> Self {
        Scanner { left_out: NO_MATCH, stops_at: NO_MATCH, ..Self::new(table, 0) }
    }

    /// Puts some matches from `start` on in `lexemes`, and counts them. It never backs up. Where it is stuck, it
    /// gives a match of that kind and goes on.
    pub fn run_ahead(&mut self, text: &[u8], start: usize) -> usize {
        if start != self.start {
            (self.start, self.at, self.state) = (start, start, 0);
        }
        let mut count = 0;
        while count == 0 && self.at < text.len() {
            count = self.scan_block(text);
        }
        count
    }

    /// Puts some more tokens in `lexemes`, and counts them. Nothing if the text holds no more.
    pub fn scan(&mut self, text: &[u8], is_whole: bool) -> Option<usize> {
        self.scan_or(text, is_whole, |scanner| scanner.back_up(text, is_whole))
    }

    /// The same for a whole text, with another way to back up. `longest` gives the longest match from an offset,
    /// and how far it has looked in the text.
    #[allow(dead_code)]
    pub fn scan_with(
        &mut self,
        text: &[u8],
        longest: impl FnOnce(usize) -> (Lexeme, usize),
    ) -> Option<usize> {
        self.scan_or(text, true, |scanner| {
            let (lexeme, overrun) = longest(scanner.start);
            scanner.overrun = overrun;
            Some(lexeme)
        })
    }

    /// The first `bytes` of the text have been dropped.
    pub fn forget(&mut self, bytes: usize) {
        self.start -= bytes;
        self.at -= bytes;
        self.overrun = self.overrun.saturating_sub(bytes);
        self.dead_ends = Default::default();
    }

    #[inline]
    fn scan_or(
        &mut self,
        text: &[u8],
        is_whole: bool,
        back_up: impl FnOnce(&mut Self) -> Option<Lexeme>,
    ) -> Option<usize> {
        if self.start == text.len() {
            return None;
        }
        // Where a match has failed, only backing up knows how not to read it all again.
        let is_stuck = self.is_stuck || self.start < self.overrun;
        if !is_stuck && self.at < text.len() {
            return Some(self.scan_block(text));
        }
        if !is_stuck && !is_whole {
            return None;
        }
        let lexeme = back_up(self)?;
        self.start = lexeme.end;
        self.at = lexeme.end;
        self.state = 0;
        self.is_stuck = false;
        self.span = WORD;
        self.lexemes[0] = lexeme;
        Some(usize::from(lexeme.kind != u32::from(self.left_out)))
    }

    #[inline(never)]
    fn scan_block(&mut self, text: &[u8]) -> usize {
        let block = &text[self.at..text.len().min(self.at + self.span)];
        let (walked, state) = match block.try_into() {
            Ok(whole) => (BLOCK, self.table.walk_block(whole, self.state, &mut self.trail)),
            Err(_) => self.table.walk(block, self.state, &mut *self.trail),
        };
        let block = &block[..walked];
        if self.lexemes.len() < block.len() {
            self.lexemes.resize(block.len(), Lexeme::default());
        }
        // The rest of the last word ends no token.
        let words = block.len().div_ceil(WORD);
        self.trail[block.len()..words * WORD].fill(NO_MATCH);

        let (lexemes, left_out, stops_at) = (&mut self.lexemes[..], self.left_out, self.stops_at);
        let (mut start, mut kept) = (self.start, 0);
        'words: for (word, first) in self.trail.chunks_exact(WORD).take(words).zip((self.at..).step_by(WORD))
        {
            let word: &[u16; WORD] = word.try_into().expect("each chunk is a word");
            let mut ends = ends(word);
            while ends != 0 {
                let offset = ends.trailing_zeros() as usize % WORD;
                let (kind, end) = (word[offset], first + offset);
                if kind == stops_at {
                    self.is_stuck = true;
                    break 'words;
                }
                // Again with no branch: skipped text is written over.
                lexemes[kept] = Lexeme { kind: kind.into(), start, end };
                kept += usize::from(kind != left_out);
                start = end;
                ends &= ends - 1;
            }
        }
        self.start = start;
        self.at += block.len();
        self.state = state;
        self.span = BLOCK.min(2 * self.span);
        kept
    }

    /// The longest match, where the automaton runs on past it. Nothing if more text could change it.
    #[cold]
    fn back_up(&mut self, text: &[u8], is_whole: bool) -> Option<Lexeme> {
        let (table, start) = (self.table, self.start);
        if start >= self.overrun && !self.dead_ends.is_empty() {
            self.dead_ends = Default::default();
        }
        let character = text[start].leading_ones().clamp(1, 4) as usize;
        let end = text.len().min(start + character);
        let mut best = Lexeme { kind: table.stray, start, end };
        let mut passed = Vec::new();
        let mut state = 0;
        let mut at = start;
        while let Some(&byte) = text.get(at) {
            let transition = table.step(state, byte);
            if transition.ended() != NO_MATCH {
                break;
            }
            state = transition.to();
            at += 1;
            let kind = table.matched[usize::from(state)];
            if kind != NO_MATCH {
                best = Lexeme { kind: kind.into(), start, end: at };
                passed.clear();
            } else if at & (STRIDE - 1) == 0 {
                if self.dead_ends.contains(&(at, state)) {
                    break;
                }
                passed.push((at, state));
            }
        }
        if at.max(best.end) == text.len() && !is_whole {
            return None;
        }
        self.dead_ends.extend(passed);
        self.overrun = self.overrun.max(at);
        Some(best)
    }
}
