//! The lexer: one deterministic automaton over bytes for all literals and patterns.
//!
//! The longest match wins. On a tie a literal beats a pattern, and an earlier pattern a later one.
//!
//! | Job | Parts |
//! | --- | --- |
//! | Building | [`entries`], [`program`], [`threads`], [`build`] |
//! | One match | [`matcher`]; for tokens that nest or look ahead, [`simulation`] and [`summaries`] |
//! | A whole text | [`scanner`], in blocks; with modes, layout or context [`reader`] and [`layout`] |
//! | Tokens that never match, and texts for examples | [`hidden`], [`speller`], [`ways`] |
//! | For generated parsers | [`listing`] |

mod build;
mod entries;
mod hidden;
mod layout;
mod listing;
mod matcher;
mod program;
mod reader;
mod scanner;
mod simulation;
mod speller;
mod stacks;
mod summaries;
mod threads;
mod ways;

pub(crate) use entries::{Entry, EntryId};
pub(crate) use hidden::hidden_tokens;
pub(super) use hidden::{Hidden, find_hidden};
pub(crate) use listing::{ByteRange, Instruction};
pub(super) use matcher::Context;
use program::Program;
pub(super) use reader::{Cursor, Reader};
pub(crate) use reader::{EMPTY_MATCHES, Fault};
use scanner::Transition;
pub(crate) use speller::{RunTogether, Speller, Spelling};
pub(super) use stacks::{StackId, Stacks};

use crate::diagnostic::limits::{self, Limit};
use crate::diagnostic::{Result, Span, with_room};
use crate::grammar::{Grammar, Layout, Lexing, ModeId, Outcome, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    /// One past the end marker for text that is no token.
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

const DEAD: u32 = 0;
/// A lexer that takes more steps is not built just to add to a verdict.
const UNASKED_STEPS: Limit = Limit { most: limits::LEXER_STEPS.most / 4, ..limits::LEXER_STEPS };

/// What a state of the automaton says of the entries, each list in order of priority.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Finding {
    pub matched: Box<[EntryId]>,
    /// Those that match only if the input ends here.
    pub matched_at_end: Box<[EntryId]>,
    /// Those that the automaton gives up here, and that have to be simulated.
    pub deferred: Box<[EntryId]>,
    /// Those that may yet match further on.
    pub live: Box<[EntryId]>,
}

#[derive(Debug)]
struct Automaton {
    /// The column of each byte. Column 0 holds the index of the state's finding.
    columns: [u16; 256],
    width: usize,
    /// A row for each state; a state is the index of its row's first cell. Row 0 is dead, and the
    /// initial states of the modes come next.
    rows: Vec<u32>,
    findings: Vec<Finding>,
}

impl Automaton {
    fn initial(&self, mode: ModeId) -> u32 {
        (mode.0 + 1) * self.width as u32
    }

    /// All but the dead one.
    fn states(&self) -> impl Iterator<Item = u32> + use<> {
        (0..self.rows.len() as u32).step_by(self.width).skip(1)
    }

    #[inline(always)]
    fn step(&self, state: u32, byte: u8) -> u32 {
        self.rows[state as usize + usize::from(self.columns[usize::from(byte)])]
    }

    #[inline(always)]
    fn finding(&self, state: u32) -> &Finding {
        &self.findings[self.rows[state as usize] as usize]
    }
}

#[derive(Debug)]
pub(crate) struct Lexer {
    entries: Vec<Entry>,
    program: Program,
    automaton: Automaton,
    /// The automaton laid out for the scanner, unless there are modes or layout.
    blocks: Option<Vec<Transition>>,
    modes: usize,
    layout: Option<Layout<TerminalId>>,
    pub(super) lexing: Lexing,
    pub(super) end: TerminalId,
}

impl Lexer {
    pub fn new(grammar: &Grammar) -> Result<Self> {
        let mut lexer = Self::within(grammar, limits::LEXER_STEPS)?;
        let is_stateless = |entry: &Entry| entry.moves.is_empty() && entry.outcome != Outcome::More;
        if lexer.layout.is_none() && lexer.entries.iter().all(is_stateless) {
            lexer.blocks = Some(scanner::lay_out(&lexer));
        }
        Ok(lexer)
    }

    fn within(grammar: &Grammar, steps: Limit) -> Result<Self> {
        let (entries, program) = with_room(|| {
            let (entries, hirs) = entries::entries(grammar)?;
            Program::new(grammar, &entries, hirs).map(|program| (entries, program))
        })?;
        let automaton = build::determinise(grammar, &program, &entries, steps)?;
        let lexicon = &grammar.lexicon;
        Ok(Self {
            entries,
            program,
            automaton,
            blocks: None,
            modes: lexicon.modes.len(),
            layout: lexicon.layout,
            lexing: lexicon.lexing,
            end: grammar.end(),
        })
    }

    /// Whether a token depends on nothing before it, so that lexing can begin at any.
    pub(super) fn is_stateless(&self) -> bool {
        self.blocks.is_some()
    }

    /// The terminal of text that is no token.
    pub fn stray(&self) -> TerminalId {
        TerminalId(self.end.0 + 1)
    }
}
