//! The automaton of a lexer, laid out so that the [scanner](super::scanner) can walk a block of text quickly.

use std::sync::{Arc, OnceLock};

/// What a state of the lexer has matched, if not a terminal.
pub const NO_MATCH: u16 = u16::MAX;
pub const SKIPPED: u16 = u16::MAX - 1;
/// In place of a token that has ended: the automaton cannot go on, and has matched nothing.
pub const STUCK: u16 = u16::MAX - 2;
/// A block is scanned in several lanes at once, of so many bytes each. A power of two would make
/// them compete for the cache.
const LANES: usize = 8;
const LANE: usize = 1032;
pub const BLOCK: usize = LANES * LANE;
/// An automaton with no more states than this also gets a table in which no index is out of bounds.
const FEW_STATES: usize = 256;

/// What a state has matched, and the state that each range of bytes leads to. The first is 0.
pub type LexerState<'a> = (u16, &'a [(u8, u8, u16)]);

/// Where a byte leads. If it cannot go on with a token, that has ended, and the byte leads where it
/// would from the first state. Both are in one number, so that a processor moves them as one.
#[derive(Clone, Copy, Debug)]
pub struct Transition(u32);

impl Transition {
    fn new(to: u16, ended: u16) -> Self {
        Transition(u32::from(to) << 16 | u32::from(ended))
    }

    pub fn to(self) -> u16 {
        (self.0 >> 16) as u16
    }

    pub fn ended(self) -> u16 {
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
    pub matched: Vec<u16>,
    /// The terminal of text that is no token.
    pub stray: u32,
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
    pub fn step(&self, state: u16, byte: u8) -> Transition {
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
    pub fn walk(&self, bytes: &[u8], mut state: u16, trail: &mut [u16]) -> (usize, u16) {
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
    pub fn walk_block(&self, bytes: &[u8; BLOCK], state: u16, trail: &mut [u16; BLOCK]) -> u16 {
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
