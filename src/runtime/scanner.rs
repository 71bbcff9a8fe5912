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

use super::lexeme::Lexeme;
use super::scan_table::{BLOCK, NO_MATCH, SKIPPED, STUCK, ScanTable};

/// The ends of tokens are found a word of bits at a time.
const WORD: usize = 64;
/// Matches that fail are remembered at the multiples of this offset.
const STRIDE: usize = 32;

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
