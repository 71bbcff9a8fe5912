//! The data that a lexer runs on.
//!
//! An *entry* is one literal or one pattern. Most entries are matched by a deterministic [`Automaton`]. No such
//! automaton can follow a pattern that nests or looks ahead. Those are *deferred* to a [`Program`], which is
//! simulated.

use std::sync::OnceLock;

use super::scan_table::ScanTable;

/// An index into [`Tables::entries`]. The lower one wins a tie.
pub type EntryId = u32;

/// The state of the automaton from which nothing matches.
pub const DEAD: u32 = 0;

/// The order of an entry that competes only by the length of its match.
pub const NO_ORDER: u32 = 0;

#[derive(Debug)]
pub struct Tables {
    pub entries: Vec<Entry>,
    pub automaton: Automaton,
    pub program: Program,
    pub modes: usize,
    pub layout: Option<LayoutKinds>,
    /// The kind of text that is no token. It is one more than the last terminal.
    pub stray: u32,
    /// The scanner's table whose matches are entries, once it is needed.
    pub by_entry: OnceLock<Option<ScanTable>>,
}

/// What becomes of the text that an entry matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gives {
    Token(u32),
    Skip,
    /// It is the beginning of whatever is matched next.
    More,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeChange {
    Push(u32),
    Pop,
    Switch(u32),
}

#[derive(Debug)]
pub struct Entry {
    pub gives: Gives,
    pub mode_changes: Vec<ModeChange>,
    /// How many more brackets it opens than it closes, if it matches just one text.
    pub brackets: i32,
    /// Of the entries that have an order and that match, the lowest says where the token ends.
    pub order: u32,
    /// Its first instruction in the program.
    pub start: u32,
}

/// The terminals that are made from lines and their indentation.
#[derive(Clone, Copy, Debug)]
pub struct LayoutKinds {
    pub indent: u32,
    pub dedent: u32,
    pub newline: u32,
}

/// What a state of the automaton says of the entries. Each list is in order of priority.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct StateEntries {
    pub matched: Box<[EntryId]>,
    /// Those that match only if the input ends here.
    pub matched_at_end: Box<[EntryId]>,
    /// Those that have to be simulated from here on.
    pub deferred: Box<[EntryId]>,
    /// If all of those only look ahead at their end, the automaton still follows them. The next byte then mostly
    /// tells which entry matches here first.
    pub winners: Option<Box<[ByteArc]>>,
    /// Those that may still match further on.
    pub live: Box<[EntryId]>,
}

#[derive(Debug)]
pub struct Automaton {
    /// The column of each byte, from 1. Column 0 holds an index into `state_entries`.
    pub columns: [u16; 256],
    pub width: usize,
    /// A row for each state. A state is the index of the first cell of its row. The dead state comes first,
    /// and then the initial state of each mode.
    pub rows: Vec<u32>,
    pub state_entries: Vec<StateEntries>,
}

impl Automaton {
    pub fn initial(&self, mode: u32) -> u32 {
        (mode + 1) * self.width as u32
    }

    #[inline(always)]
    pub fn step(&self, state: u32, byte: u8) -> u32 {
        self.rows[state as usize + usize::from(self.columns[usize::from(byte)])]
    }

    #[inline(always)]
    pub fn entries_of(&self, state: u32) -> &StateEntries {
        &self.state_entries[self.rows[state as usize] as usize]
    }
}

/// The first and the last of some bytes, and where they lead.
pub type ByteArc = (u8, u8, u32);

/// Where a byte leads, by some arcs that are in order.
pub fn follow_arcs<Target: Copy>(arcs: &[(u8, u8, Target)], byte: u8) -> Option<Target> {
    let &(first, _, target) = arcs.get(arcs.partition_point(|&(_, last, _)| last < byte))?;
    (first <= byte).then_some(target)
}

/// A state of the nondeterministic automaton. Its numbers are instructions, or ranges of the program's lists.
#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    /// Reads a byte by these [`Program::arcs`].
    Read {
        first: u32,
        end: u32,
    },
    /// Goes on in each of these [`Program::targets`], the preferred one first.
    Fork {
        first: u32,
        end: u32,
    },
    Jump(u32),
    /// Passes the choice of a lazy loop.
    Lazy(u32),
    /// Calls another pattern, which returns to `then`.
    Call {
        start: u32,
        then: u32,
    },
    LookAhead {
        test: LookAhead,
        then: u32,
    },
    /// Reads the end of the input.
    End(u32),
    Match,
    Fail,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LookAhead {
    pub start: u32,
    pub is_negated: bool,
}

/// The patterns as a nondeterministic automaton.
#[derive(Debug, Default)]
pub struct Program {
    pub instructions: Vec<Instruction>,
    pub arcs: Vec<ByteArc>,
    pub targets: Vec<u32>,
}

impl Program {
    #[inline]
    pub fn at(&self, state: u32) -> Instruction {
        self.instructions[state as usize]
    }

    /// Empty unless the state reads a byte.
    pub fn arcs_of(&self, state: u32) -> &[ByteArc] {
        match self.at(state) {
            Instruction::Read { first, end } => &self.arcs[first as usize..end as usize],
            _ => &[],
        }
    }

    pub fn targets(&self, first: u32, end: u32) -> &[u32] {
        &self.targets[first as usize..end as usize]
    }

    pub fn step(&self, state: u32, byte: u8) -> Option<u32> {
        follow_arcs(self.arcs_of(state), byte)
    }

    /// Where a state leads at the end of the input.
    pub fn step_at_end(&self, state: u32) -> Option<u32> {
        if let Instruction::End(next) = self.at(state) { Some(next) } else { None }
    }

    pub fn jumps_to_match(&self, mut state: u32) -> bool {
        while let Instruction::Jump(next) = self.at(state) {
            state = next;
        }
        self.is_match(state)
    }

    pub fn is_match(&self, state: u32) -> bool {
        matches!(self.at(state), Instruction::Match)
    }
}
