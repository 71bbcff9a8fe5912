//! Building the lexer of a grammar. The [runtime](crate::runtime) then runs it.
//!
//! All literals and patterns become one deterministic automaton over bytes. The longest match wins. On a tie a
//! literal beats a pattern, and an earlier pattern beats a later one.
//!
//! | Job | Files |
//! | --- | --- |
//! | Building the tables | [`entries`], [`program`], [`determinise`], [`orders`] |
//! | Running them for the library's parsers | [`reader`], [`batches`] |
//! | Tokens that never match, and a text for each state | [`hidden`], [`shortest_texts`] |
//! | Listing the tables for a generated parser | [`listing`] |

mod batches;
mod determinise;
mod entries;
mod hidden;
mod listing;
mod orders;
mod program;
mod reader;
mod shortest_texts;
#[cfg(test)]
mod worked_examples;

pub(crate) use hidden::{Hidden, find_hidden, hidden_tokens};
pub(crate) use reader::Reader;
pub(crate) use shortest_texts::{ShortestTexts, plain_bytes_first};

use crate::diagnostic::limits::Limit;
use crate::diagnostic::{Result, Span, limits, with_room};
use crate::grammar::{Grammar, Lexing, TerminalId};
use crate::runtime::lexeme::Lexeme;
use crate::runtime::scan_table::ScanTable;
use crate::runtime::tables::{EntryId, Gives, LayoutKinds, NO_ORDER, Tables};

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

/// The limit on an input keeps its offsets within 32 bits.
impl From<Lexeme> for Token {
    #[inline]
    fn from(Lexeme { kind, start, end }: Lexeme) -> Self {
        Self { terminal: TerminalId(kind), start: start as u32, end: end as u32 }
    }
}

impl From<Token> for Lexeme {
    #[inline]
    fn from(Token { terminal, start, end }: Token) -> Self {
        Self { kind: terminal.0, start: start as usize, end: end as usize }
    }
}

/// A lexer that takes more steps is not built just to add to a verdict.
const STEPS_FOR_A_VERDICT: Limit = Limit { most: limits::LEXER_STEPS.most / 4, ..limits::LEXER_STEPS };

#[derive(Debug)]
pub(crate) struct Lexer {
    pub tables: Tables,
    /// Where each entry is defined.
    spans: Vec<Span>,
    /// The automaton laid out for the scanner, if the lexer is stateless and not too large.
    pub scan_table: Option<ScanTable>,
    pub lexing: Lexing,
    pub end: TerminalId,
}

impl Lexer {
    pub fn new(grammar: &Grammar) -> Result<Self> {
        let mut lexer = Self::within(grammar, limits::LEXER_STEPS)?;
        lexer.scan_table = batches::scan_table(&lexer);
        Ok(lexer)
    }

    /// A lexer for warnings and examples, unless building it would take long.
    pub fn for_a_verdict(grammar: &Grammar) -> Option<Self> {
        Self::within(grammar, STEPS_FOR_A_VERDICT).ok()
    }

    fn within(grammar: &Grammar, steps: Limit) -> Result<Self> {
        let (entries, patterns) = with_room(|| {
            let (entries, hirs) = entries::entries(grammar)?;
            program::compile(grammar, &entries, hirs).map(|patterns| (entries, patterns))
        })?;
        let automaton = determinise::determinise(grammar, &patterns, &entries, steps)?;
        let lexicon = &grammar.lexicon;
        let layout = lexicon.layout.map(|layout| LayoutKinds {
            indent: layout.indent.0,
            dedent: layout.dedent.0,
            newline: layout.newline.0,
        });
        let mut tables = Tables {
            entries: entries
                .iter()
                .zip(patterns.starts)
                .map(|(entry, start)| entry.for_runtime(start))
                .collect(),
            automaton,
            program: patterns.program,
            modes: lexicon.modes.len(),
            layout,
            stray: grammar.end().0 + 1,
            by_entry: Default::default(),
        };
        orders::drop_if_idle(&mut tables);
        let spans = entries.iter().map(|entry| entry.span).collect();
        Ok(Self { tables, spans, scan_table: None, lexing: lexicon.lexing, end: grammar.end() })
    }

    /// Whether a token depends on nothing before it, so that lexing can begin at any token.
    pub fn is_stateless(&self) -> bool {
        let mut entries = self.tables.entries.iter();
        self.tables.layout.is_none()
            && entries.all(|entry| entry.mode_changes.is_empty() && entry.gives != Gives::More)
    }

    /// Whether a shorter match can win by its order.
    pub fn has_orders(&self) -> bool {
        self.tables.entries.iter().any(|entry| entry.order != NO_ORDER)
    }

    /// The terminal of text that is no token.
    pub fn stray(&self) -> TerminalId {
        TerminalId(self.tables.stray)
    }

    pub fn gives(&self, entry: EntryId) -> Gives {
        self.tables.entries[entry as usize].gives
    }

    /// The terminal that an entry gives, if it gives one.
    pub fn terminal_of(&self, entry: EntryId) -> Option<TerminalId> {
        if let Gives::Token(kind) = self.gives(entry) { Some(TerminalId(kind)) } else { None }
    }

    /// The states of the automaton, without the dead one.
    fn states(&self) -> impl Iterator<Item = u32> + use<> {
        let automaton = &self.tables.automaton;
        (0..automaton.rows.len() as u32).step_by(automaton.width).skip(1)
    }

    pub fn state_count(&self) -> usize {
        self.tables.automaton.rows.len() / self.tables.automaton.width
    }

    /// The number of a state that is not dead, from 0.
    fn number_of(&self, state: u32) -> u32 {
        state / self.tables.automaton.width as u32 - 1
    }
}
