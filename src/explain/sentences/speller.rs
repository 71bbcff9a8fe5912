//! A text for a sentence of terminals. It is given only if the lexer reads it back as that sentence.
//! A contextual lexer reads it with a parser beside it, since what else can come decides each token.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::grammar::{Lexing, TerminalId, TerminalKind};
use crate::lexer::{Lexer, Reader, ShortestTexts, Token};
use crate::net::Net;
use crate::parser::general::earley::Earley;
use crate::runtime::reader::Cursor;
use crate::runtime::tables::{EntryId, Gives, ModeChange};

#[derive(Clone, Debug)]
pub(crate) struct Spelling {
    pub text: String,
    /// One for each terminal.
    pub tokens: Vec<Token>,
}

impl Spelling {
    /// Gives the token number `index` another text.
    pub fn replace(&mut self, index: usize, text: &str) {
        let Token { start, end, .. } = self.tokens[index];
        self.text.replace_range(start as usize..end as usize, text);
        let new_end = start + text.len() as u32;
        self.tokens[index].end = new_end;
        for later in &mut self.tokens[index + 1..] {
            later.start = later.start - end + new_end;
            later.end = later.end - end + new_end;
        }
    }
}

pub(crate) struct Speller {
    lexer: Lexer,
    texts: ShortestTexts,
    /// For an initial state and a terminal, a state in which an entry gives it.
    samples: FxHashMap<(u32, TerminalId), (u32, EntryId)>,
    end_of_file: Option<TerminalId>,
    /// For a contextual lexer, the parser that tells what can come. No other parser allows more.
    context: Option<Earley>,
}

/// A keyword and the token after it, which a contextual lexer reads with nothing between them.
pub(crate) struct RunTogether {
    /// The text of the keyword, and that of both.
    pub keyword: String,
    pub both: String,
    /// The token that the longest match would give instead.
    pub longer: TerminalId,
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl Speller {
    pub fn new(net: &Arc<Net>) -> Option<Self> {
        let grammar = &net.grammar;
        let lexer = Lexer::for_a_verdict(grammar)?;
        let texts = ShortestTexts::new(&lexer.tables);
        let mut samples = FxHashMap::default();
        let mut beginnings: FxHashMap<u32, u32> = FxHashMap::default();
        // First the texts that a terminal wins, and then those that it may get by context or by looking ahead.
        for is_winner in [true, false] {
            for &state in &texts.order {
                let here = lexer.tables.automaton.entries_of(state);
                let others = here.deferred.iter().filter(|_| !is_winner);
                for &entry in here.matched.iter().take(if is_winner { 1 } else { usize::MAX }).chain(others) {
                    let Some(terminal) = lexer.terminal_of(entry) else { continue };
                    let beginning = match lexer.tables.modes {
                        1 => texts.order[0],
                        _ => *beginnings.entry(state).or_insert_with(|| texts.beginning(state)),
                    };
                    samples.entry((beginning, terminal)).or_insert((state, entry));
                }
            }
        }
        let context = (lexer.lexing == Lexing::Contextual).then(|| Earley::new(Arc::clone(net)));
        let end_of_file = grammar.terminal_of_kind(TerminalKind::EndOfFile);
        Some(Self { lexer, texts, samples, end_of_file, context })
    }

    /// A text for a sentence, or for the beginning of one.
    pub fn spell(&self, sentence: &[TerminalId]) -> Option<Spelling> {
        [true, false]
            .into_iter()
            .find_map(|is_spaced| self.read_back(self.write(sentence, is_spaced)?, sentence))
    }

    fn skips_a_space(&self, initial: u32) -> bool {
        let automaton = &self.lexer.tables.automaton;
        let first = automaton.entries_of(automaton.step(initial, b' ')).matched.first();
        let entry = first.map(|&entry| &self.lexer.tables.entries[entry as usize]);
        entry.is_some_and(|entry| entry.gives == Gives::Skip && entry.mode_changes.is_empty())
    }

    fn write(&self, sentence: &[TerminalId], is_spaced: bool) -> Option<String> {
        let (mut text, mut modes, mut blocks) = (String::new(), vec![0], 0_usize);
        for &terminal in sentence.iter().filter(|&&terminal| Some(terminal) != self.end_of_file) {
            match self.lexer.tables.layout {
                Some(layout) if terminal.0 == layout.newline => text.push('\n'),
                Some(layout) if terminal.0 == layout.indent => blocks += 1,
                Some(layout) if terminal.0 == layout.dedent => blocks = blocks.checked_sub(1)?,
                layout => {
                    let initial = self.lexer.tables.automaton.initial(*modes.last()?);
                    let &(state, entry) = self.samples.get(&(initial, terminal))?;
                    if layout.is_some() && text.ends_with('\n') {
                        text += &"  ".repeat(blocks);
                    } else if is_spaced && !text.is_empty() && self.skips_a_space(initial) {
                        text.push(' ');
                    }
                    text += &self.texts.text(state);
                    for &change in &self.lexer.tables.entries[entry as usize].mode_changes {
                        match change {
                            ModeChange::Push(mode) => modes.push(mode),
                            ModeChange::Switch(mode) => *modes.last_mut()? = mode,
                            ModeChange::Pop => _ = modes.pop(),
                        }
                    }
                }
            }
        }
        Some(text)
    }

    fn read_back(&self, text: String, sentence: &[TerminalId]) -> Option<Spelling> {
        let written: Vec<TerminalId> =
            sentence.iter().copied().filter(|&terminal| Some(terminal) != self.end_of_file).collect();
        let is_right =
            |tokens: &Vec<Token>| tokens.iter().map(|token| token.terminal).eq(written.iter().copied());

        // If each longest match is the right token, then context would choose it too.
        let (mut reader, mut cursor) = (Reader::new(&self.lexer, &text), Cursor::default());
        let longest = std::iter::from_fn(|| reader.next(&mut cursor)).take(written.len() + 1).collect();
        let mut tokens =
            Some(longest).filter(is_right).or_else(|| self.in_context(&text).filter(is_right))?;

        // An explicit end of file has no text.
        let end = text.len() as u32;
        for (index, &terminal) in sentence.iter().enumerate() {
            if Some(terminal) == self.end_of_file {
                tokens.insert(index, Token { terminal, start: end, end });
            }
        }
        Some(Spelling { text, tokens })
    }

    /// The tokens that a contextual lexer gives, if they begin a sentence.
    fn in_context(&self, text: &str) -> Option<Vec<Token>> {
        let mut parse = self.context.as_ref()?.lex_in_context(&self.lexer, text).ok()?;
        let end = parse.tokens.pop()?;
        parse.rejections.iter().all(|rejection| rejection.found == end).then_some(parse.tokens)
    }

    /// A shortest text of a terminal in each mode that has it.
    fn texts_of(&self, terminal: TerminalId) -> impl Iterator<Item = String> {
        let tables = &self.lexer.tables;
        let initials = (0..tables.modes as u32).map(|mode| tables.automaton.initial(mode));
        let samples = initials.filter_map(move |initial| self.samples.get(&(initial, terminal)));
        samples.map(|&(state, _)| self.texts.text(state))
    }

    /// A shortest text of a terminal, if the lexer can give that terminal.
    pub fn text_of(&self, terminal: TerminalId) -> Option<String> {
        self.texts_of(terminal).next()
    }

    /// Whether the text that it writes for a terminal begins with a letter or a digit.
    pub fn can_begin_a_word(&self, terminal: TerminalId) -> bool {
        self.texts_of(terminal).any(|text| text.starts_with(is_word))
    }

    /// Whether the last two terminals of a prefix are still read as two if they are written as one word.
    pub fn run_together(&self, prefix: &[TerminalId]) -> Option<RunTogether> {
        let spaced = self.spell(prefix)?;
        let [.., keyword, next] = spaced.tokens[..] else { return None };
        if !keyword.text(&spaced.text).ends_with(is_word) || !next.text(&spaced.text).starts_with(is_word) {
            return None;
        }
        let text = spaced.text[..keyword.end as usize].to_owned() + next.text(&spaced.text);
        let joined = self.read_back(text, prefix).filter(|joined| joined.tokens.contains(&keyword))?;

        // Up to the keyword, the tokens are known. From there on, the longest match is taken.
        let (mut reader, mut cursor) = (Reader::new(&self.lexer, &joined.text), Cursor::default());
        for &wanted in &prefix[..prefix.len() - 2] {
            reader.next_in_context(&mut cursor, |terminal| terminal == wanted)?;
        }
        let longer = reader.next(&mut cursor).filter(|token| token.end > keyword.end)?;
        let is_all_word = longer.text(&joined.text).chars().all(is_word);
        is_all_word.then(|| RunTogether {
            keyword: keyword.text(&joined.text).to_owned(),
            both: joined.text[keyword.start as usize..].to_owned(),
            longer: longer.terminal,
        })
    }
}
