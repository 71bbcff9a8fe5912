//! Tokens for a parser that may look ahead, and come back.

use std::hash::Hash;

use super::lexeme::Lexeme;
use super::lookup::Symbols;

/// Says whether the parser can take a terminal next.
pub type Takes<'a> = &'a mut dyn FnMut(u32) -> bool;

/// The tokens of a text, without an end marker.
pub trait Source {
    /// A place between two tokens.
    type Cursor: Copy + Hash;

    fn start(&self) -> Self::Cursor;
    /// The token at a cursor, and the cursor after it. Nothing at the end.
    fn read(&mut self, cursor: Self::Cursor, takes: Takes<'_>) -> Option<(Lexeme, Self::Cursor)>;
    /// Whether its tokens depend on what the parser takes.
    fn is_contextual(&self) -> bool;
    /// How far a cursor is: in bytes if the source is contextual, and otherwise in tokens.
    fn progress(&self, cursor: Self::Cursor) -> usize;
}

/// Tokens that are all known: each one's kind, start and end.
#[allow(dead_code)]
#[derive(Default)]
pub struct Listed(Vec<[u32; 3]>);

impl Extend<Lexeme> for Listed {
    fn extend<I: IntoIterator<Item = Lexeme>>(&mut self, lexemes: I) {
        self.0
            .extend(lexemes.into_iter().map(|Lexeme { kind, start, end }| [kind, start as u32, end as u32]));
    }
}

impl Listed {
    #[allow(dead_code)]
    #[inline]
    pub fn get(&self, index: usize) -> Option<Lexeme> {
        let &[kind, start, end] = self.0.get(index)?;
        Some(Lexeme { kind, start: start as usize, end: end as usize })
    }
}

/// The last token before a place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stage {
    Text,
    EndOfFile,
    EndMarker,
}

#[derive(Clone, Copy, Hash)]
pub struct Place<Cursor> {
    cursor: Cursor,
    pub stage: Stage,
}

impl<Cursor> Place<Cursor> {
    pub fn is_over(&self) -> bool {
        self.stage == Stage::EndMarker
    }
}

/// The tokens of a source, and then the end marker.
pub struct Feed<'s, S> {
    pub source: &'s mut S,
    pub input_bytes: usize,
    end: u32,
    end_of_file: Option<u32>,
}

impl<'s, S: Source> Feed<'s, S> {
    pub fn new(source: &'s mut S, input_bytes: usize, symbols: &Symbols) -> Self {
        Feed { source, input_bytes, end: symbols.end, end_of_file: symbols.end_of_file }
    }

    pub fn start(&self) -> Place<S::Cursor> {
        Place { cursor: self.source.start(), stage: Stage::Text }
    }

    pub fn progress(&self, place: Place<S::Cursor>) -> usize {
        self.source.progress(place.cursor) + place.stage as usize
    }

    /// The token at a place, and the place after it. A grammar's own end of file is given once, if it is needed.
    #[inline]
    pub fn look(&mut self, place: Place<S::Cursor>, takes: Takes<'_>) -> (Lexeme, Place<S::Cursor>) {
        let (lexeme, after) = self.look_with(place, self.end_of_file, takes);
        let is_needless = after.stage == Stage::EndOfFile && (!takes(lexeme.kind) || takes(self.end));
        if is_needless { self.look_with(after, None, takes) } else { (lexeme, after) }
    }

    /// The same, but `end_of_file` is given whether it is needed or not.
    #[inline]
    pub fn look_with(
        &mut self,
        place: Place<S::Cursor>,
        end_of_file: Option<u32>,
        takes: Takes<'_>,
    ) -> (Lexeme, Place<S::Cursor>) {
        let is_in_text = place.stage == Stage::Text;
        if let Some((lexeme, cursor)) = is_in_text.then(|| self.source.read(place.cursor, takes)).flatten() {
            return (lexeme, Place { cursor, ..place });
        }
        let (kind, stage) = match end_of_file {
            Some(kind) if is_in_text => (kind, Stage::EndOfFile),
            _ => (self.end, Stage::EndMarker),
        };
        (Lexeme { kind, start: self.input_bytes, end: self.input_bytes }, Place { stage, ..place })
    }
}
