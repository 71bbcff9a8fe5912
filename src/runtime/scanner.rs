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

use std::sync::Arc;

use super::lexeme::Lexeme;

/// What a state of the lexer has matched, if not a terminal.
pub const NO_MATCH: u16 = u16::MAX;
pub const SKIPPED: u16 = u16::MAX - 1;
/// In place of a token that has ended: the automaton cannot go on, and has matched nothing.
const STUCK: u16 = u16::MAX - 2;
/// A block is scanned in several lanes at once, of so many bytes each. A power of two would make
/// them compete for the cache. The ends of tokens are then found a word of bits at a time.
const LANES: usize = 4;
const LANE: usize = 2064;
pub const BLOCK: usize = LANES * LANE;
const WORD: usize = 64;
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
        Transition(u32::from(to) | u32::from(!ended) << 16)
    }

    fn to(self) -> u16 {
        self.0 as u16
    }

    fn ended(self) -> u16 {
        !(self.0 >> 16) as u16
    }
}

/// Where the automaton goes from a state on a byte.
#[derive(Clone, Copy)]
pub enum Target {
    State(u16),
    Dead,
    /// The scanner cannot follow it there, and has to back up.
    Stuck,
}

/// The automaton of a lexer, laid out for the scanner.
#[derive(Debug)]
pub struct ScanTable {
    /// For each byte, its transition from each state. So one load leads from state to state.
    columns: Box<[Arc<[Transition]>; 256]>,
    matched: Vec<u16>,
    /// The terminal of text that is no token.
    stray: u32,
}

impl ScanTable {
    /// `matched` says what each state has matched. A byte that does not begin a class goes where the byte before
    /// it goes.
    pub fn new(
        matched: Vec<u16>,
        begins_class: impl Fn(u8) -> bool,
        target: impl Fn(usize, u8) -> Target,
        stray: u32,
    ) -> Self {
        let column_of = |byte: u8| -> Arc<[Transition]> {
            let afresh = target(0, byte);
            let transition = |(state, &ended): (usize, &u16)| match (target(state, byte), afresh) {
                (Target::State(to), _) => Transition::new(to, NO_MATCH),
                (Target::Dead, Target::State(to)) if ended != NO_MATCH => Transition::new(to, ended),
                (_, Target::State(to)) => Transition::new(to, STUCK),
                _ => Transition::new(0, STUCK),
            };
            matched.iter().enumerate().map(transition).collect()
        };
        let mut column = column_of(0);
        let columns = Box::new(std::array::from_fn(|byte| {
            if byte > 0 && begins_class(byte as u8) {
                column = column_of(byte as u8);
            }
            Arc::clone(&column)
        }));
        ScanTable { columns, matched, stray }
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
            let (_, arcs) = states[state];
            match arcs.get(arcs.partition_point(|&(_, last, _)| last < byte)) {
                Some(&(first, _, to)) if first <= byte => Target::State(to),
                _ => Target::Dead,
            }
        };
        let matched = states.iter().map(|&(matched, _)| matched).collect();
        Self::new(matched, |byte| begins_class[usize::from(byte)], target, stray)
    }

    #[inline(always)]
    fn step(&self, state: u16, byte: u8) -> Transition {
        self.columns[usize::from(byte)][usize::from(state)]
    }

    /// Notes the transition on each byte until it is stuck, and counts the notes.
    fn walk(&self, bytes: &[u8], mut state: u16, trail: &mut [Transition]) -> usize {
        for (index, (&byte, noted)) in bytes.iter().zip(trail).enumerate() {
            *noted = self.step(state, byte);
            if noted.ended() == STUCK {
                return index + 1;
            }
            state = noted.to();
        }
        bytes.len()
    }

    /// The same for a whole block, faster. A step has to wait for the one before it, but not for those of other lanes.
    /// So each lane starts from a guess, and is then put right up to where the guess did no harm.
    #[inline(never)]
    fn walk_lanes(&self, bytes: &[u8; BLOCK], state: u16, trail: &mut [Transition; BLOCK]) {
        let mut states = [state; LANES];
        for offset in 0..LANE {
            for (lane, state) in states.iter_mut().enumerate() {
                let transition = self.step(*state, bytes[lane * LANE + offset]);
                trail[lane * LANE + offset] = transition;
                *state = transition.to();
            }
        }
        for first in (LANE..BLOCK).step_by(LANE) {
            let mut state = trail[first - 1].to();
            for at in first..first + LANE {
                let transition = self.step(state, bytes[at]);
                state = transition.to();
                if std::mem::replace(&mut trail[at], transition).to() == state {
                    break;
                }
            }
        }
    }
}

/// A bit for each transition that ends a token. No branch depends on those, which a processor could
/// not predict.
#[inline(always)]
fn ends(trail: &[Transition]) -> u64 {
    let mut flags = [[0; 8]; WORD / 8];
    for (flag, transition) in flags.as_flattened_mut().iter_mut().zip(trail) {
        *flag = u8::from(transition.ended() != NO_MATCH);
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
    at: usize,
    state: u16,
    is_stuck: bool,
    /// How much to scan next. It starts small, since all that lies past a stop is scanned in vain.
    span: usize,
    /// How far a match has run on and failed, and the offsets and states from which it did.
    overrun: usize,
    dead_ends: std::collections::HashSet<(usize, u16)>,
    trail: Box<[Transition; BLOCK]>,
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
            span: WORD,
            overrun: 0,
            dead_ends: Default::default(),
            trail: Box::new([Transition(0); BLOCK]),
            lexemes: vec![Lexeme::default()],
            left_out: SKIPPED,
        }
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
        let walked = match block.try_into() {
            Ok(whole) => {
                self.table.walk_lanes(whole, self.state, &mut self.trail);
                BLOCK
            }
            Err(_) => self.table.walk(block, self.state, &mut *self.trail),
        };
        let block = &block[..walked];
        if self.lexemes.len() < block.len() {
            self.lexemes.resize(block.len(), Lexeme::default());
        }
        let (trail, lexemes) = (&self.trail[..block.len()], &mut self.lexemes[..]);
        let (mut start, left_out) = (self.start, self.left_out);
        let mut kept = 0;
        'words: for (word, first) in trail.chunks(WORD).zip((self.at..).step_by(WORD)) {
            let mut ends = ends(word);
            while ends != 0 {
                let offset = ends.trailing_zeros() as usize;
                let (kind, end) = (word[offset].ended(), first + offset);
                if kind == STUCK {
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
        self.state = trail[block.len() - 1].to();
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
