//! A text for a sentence of terminals. It is given only if the lexer reads it back as that sentence.

use rustc_hash::FxHashMap;

use super::entries::EntryId;
use super::reader::{Cursor, Reader};
use super::ways::Ways;
use super::{Lexer, Token, UNASKED_STEPS};
use crate::grammar::{Grammar, Lexing, ModeId, ModeMove, Outcome, TerminalId, TerminalKind};

#[derive(Clone, Debug)]
pub(crate) struct Spelling {
    pub text: String,
    /// One for each terminal.
    pub tokens: Vec<Token>,
}

pub(crate) struct Speller {
    lexer: Lexer,
    ways: Ways,
    /// For an initial state and a terminal, a state in which an entry gives it.
    samples: FxHashMap<(u32, TerminalId), (u32, EntryId)>,
    end_of_file: Option<TerminalId>,
}

impl Speller {
    pub fn new(grammar: &Grammar) -> Option<Self> {
        let lexer = Lexer::within(grammar, UNASKED_STEPS).ok()?;
        let ways = Ways::new(&lexer.automaton, lexer.modes);
        let mut samples = FxHashMap::default();
        let mut beginnings: FxHashMap<u32, u32> = FxHashMap::default();
        // First the texts that a terminal wins, and then those that it may get by context or by looking ahead.
        for is_winner in [true, false] {
            for &state in &ways.order {
                let finding = lexer.automaton.finding(state);
                let others = finding.deferred.iter().filter(|_| !is_winner);
                for &entry in
                    finding.matched.iter().take(if is_winner { 1 } else { usize::MAX }).chain(others)
                {
                    let Some(terminal) = lexer.entries[entry].outcome.terminal() else { continue };
                    let beginning = match lexer.modes {
                        1 => ways.order[0],
                        _ => *beginnings.entry(state).or_insert_with(|| ways.beginning(state)),
                    };
                    samples.entry((beginning, terminal)).or_insert((state, entry));
                }
            }
        }
        Some(Self { lexer, ways, samples, end_of_file: grammar.terminal_of_kind(TerminalKind::EndOfFile) })
    }

    pub fn spell(&self, sentence: &[TerminalId]) -> Option<Spelling> {
        [true, false]
            .into_iter()
            .find_map(|is_spaced| self.read_back(self.write(sentence, is_spaced)?, sentence))
    }

    fn skips_a_space(&self, initial: u32) -> bool {
        let automaton = &self.lexer.automaton;
        let first = automaton.finding(automaton.step(initial, b' ')).matched.first();
        first.is_some_and(|&own| {
            self.lexer.entries[own].outcome == Outcome::Skip && self.lexer.entries[own].moves.is_empty()
        })
    }

    fn write(&self, sentence: &[TerminalId], is_spaced: bool) -> Option<String> {
        let (mut text, mut modes, mut blocks) = (String::new(), vec![ModeId::default()], 0_usize);
        for &terminal in sentence.iter().filter(|&&terminal| Some(terminal) != self.end_of_file) {
            match self.lexer.layout {
                Some(layout) if terminal == layout.newline => text.push('\n'),
                Some(layout) if terminal == layout.indent => blocks += 1,
                Some(layout) if terminal == layout.dedent => blocks = blocks.checked_sub(1)?,
                layout => {
                    let initial = self.lexer.automaton.initial(*modes.last()?);
                    let &(state, entry) = self.samples.get(&(initial, terminal))?;
                    if layout.is_some() && text.ends_with('\n') {
                        text += &"  ".repeat(blocks);
                    } else if is_spaced && !text.is_empty() && self.skips_a_space(initial) {
                        text.push(' ');
                    }
                    text += &self.ways.text(state);
                    for &change in &self.lexer.entries[entry].moves {
                        match change {
                            ModeMove::Push(mode) => modes.push(mode),
                            ModeMove::Switch(mode) => *modes.last_mut()? = mode,
                            ModeMove::Pop => _ = modes.pop(),
                        }
                    }
                }
            }
        }
        Some(text)
    }

    fn read_back(&self, text: String, sentence: &[TerminalId]) -> Option<Spelling> {
        let (mut reader, mut cursor) = (Reader::new(&self.lexer, &text), Cursor::default());
        let (end, mut tokens) = (text.len() as u32, Vec::new());
        for &terminal in sentence {
            let mut is_wanted = |own: TerminalId| own == terminal;
            let token = match self.lexer.lexing {
                _ if Some(terminal) == self.end_of_file => Token { terminal, start: end, end },
                Lexing::Contextual => reader.next(&mut cursor, &mut Some(&mut is_wanted))?,
                Lexing::Longest => reader.next(&mut cursor, &mut None)?,
            };
            tokens.push(Some(token).filter(|token| token.terminal == terminal)?);
        }
        let is_all = reader.next(&mut cursor, &mut None).is_none();
        is_all.then_some(Spelling { text, tokens })
    }
}
