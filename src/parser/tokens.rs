//! Where a parser's tokens come from: the grammar's lexer, or the caller's own.
//!
//! A contextual lexer has to be told what the parser can take next. The top-down and Earley parsers, and
//! recovery, tell it as they ask a [`Feed`] for each token. The bottom-up driver takes whole batches, so a
//! second stack runs ahead of it, just to answer.

use std::cell::RefCell;
use std::ops::ControlFlow;

use crate::grammar::TerminalId;
use crate::lexer::{Lexer, Reader, Token};
use crate::runtime::feed::{Source, Takes};
use crate::runtime::lexeme::Lexeme;
use crate::runtime::reader::Cursor;

/// How many tokens make a batch, where they are read one at a time.
const BATCH: usize = 1024;

/// A parser that runs ahead of the real one, to tell a contextual lexer what can come.
pub(crate) trait Guide {
    fn takes(&mut self, terminal: TerminalId) -> bool;
    /// Takes a token, and says whether it was shifted.
    fn shifts(&mut self, token: Token) -> bool;
}

/// The tokens of one input. They can be gone through more than once.
#[derive(Clone, Copy)]
pub(crate) struct Tokens<'a> {
    pub lexer: &'a Lexer,
    pub text: &'a str,
    pub reader: &'a RefCell<Reader<'a>>,
    /// The caller's tokens, without an end marker. If there are some, the text is not lexed.
    pub given: Option<&'a [Token]>,
    /// A terminal to give once, just before the end marker.
    pub last: Option<TerminalId>,
    pub is_contextual: bool,
    pub threads: bool,
}

impl Tokens<'_> {
    /// Gives `read` the tokens in batches, through the end marker or until it breaks off. The context, if
    /// one is needed, is that of the `guide` up to its first error.
    pub fn in_batches<T>(
        self,
        guide: Option<&mut dyn Guide>,
        mut read: impl FnMut(&[Token]) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let mut reader = self.reader.borrow_mut();
        reader.restart();
        match (self.given, reader.batches().filter(|_| guide.is_none())) {
            (Some(given), _) => read(given)?,
            (None, Some(batches)) => batches.feed(self.threads, &mut read)?,
            (None, None) => one_at_a_time(&mut reader, guide, &mut read)?,
        }
        let closing = self.last.into_iter().chain([self.lexer.end]);
        read(&closing.map(|terminal| self.at_end(terminal)).collect::<Vec<Token>>())
    }

    /// All the tokens, through the end marker.
    pub fn collect(self, guide: Option<&mut dyn Guide>) -> Vec<Token> {
        let mut tokens = Vec::new();
        let _: ControlFlow<()> = self.in_batches(guide, |batch| {
            tokens.extend_from_slice(batch);
            ControlFlow::Continue(())
        });
        tokens
    }

    fn at_end(self, terminal: TerminalId) -> Token {
        let end = self.text.len() as u32;
        Token { terminal, start: end, end }
    }
}

fn one_at_a_time<T>(
    reader: &mut Reader<'_>,
    mut guide: Option<&mut dyn Guide>,
    read: &mut impl FnMut(&[Token]) -> ControlFlow<T>,
) -> ControlFlow<T> {
    let mut cursor = Cursor::default();
    let mut batch = Vec::with_capacity(BATCH);
    loop {
        let next = match &mut guide {
            Some(guide) => reader.next_in_context(&mut cursor, |terminal| guide.takes(terminal)),
            None => reader.next(&mut cursor),
        };
        let Some(token) = next else { return read(&batch) };
        batch.push(token);
        let is_rejected = guide.take_if(|guide| !guide.shifts(token)).is_some();
        if is_rejected || batch.len() == BATCH {
            read(&batch)?;
            batch.clear();
        }
    }
}

/// A place before a token, or past the end marker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    /// How far it is: in tokens if they are listed, and otherwise in bytes and then closing tokens.
    pub progress: u32,
    cursor: Cursor,
    pub is_over: bool,
}

/// Tokens for a parser that asks for each in turn, and that may look ahead.
pub(crate) struct Feed<'a> {
    tokens: Tokens<'a>,
    /// All the tokens, or with a contextual lexer those before `place`.
    listed: Vec<Token>,
    pub place: Place,
}

impl<'a> Feed<'a> {
    pub fn new(tokens: Tokens<'a>) -> Self {
        tokens.reader.borrow_mut().restart();
        let listed = if tokens.is_contextual { Vec::new() } else { tokens.collect(None) };
        Self { tokens, listed, place: Place::default() }
    }

    pub fn is_contextual(&self) -> bool {
        self.tokens.is_contextual
    }

    pub fn input_bytes(&self) -> usize {
        self.tokens.text.len()
    }

    /// The tokens so far, and unless the lexer is contextual all the others.
    pub fn listed(&self) -> &[Token] {
        &self.listed
    }

    /// The token at a place that is not over, and the place after it.
    #[inline]
    pub fn look(&self, place: Place, takes: impl FnMut(TerminalId) -> bool) -> (Token, Place) {
        if self.is_contextual() {
            return self.lex(place, takes);
        }
        let progress = place.progress + 1;
        let is_over = progress as usize == self.listed.len();
        (self.listed[place.progress as usize], Place { progress, is_over, ..place })
    }

    fn lex(&self, place: Place, takes: impl FnMut(TerminalId) -> bool) -> (Token, Place) {
        let Place { mut cursor, progress, .. } = place;
        if let Some(token) = self.tokens.reader.borrow_mut().next_in_context(&mut cursor, takes) {
            return (token, Place { progress: cursor.offset as u32, cursor, is_over: false });
        }
        let has_closed = progress > cursor.offset as u32;
        let last = self.tokens.last.filter(|_| !has_closed);
        let after =
            Place { progress: progress.max(cursor.offset as u32) + 1, cursor, is_over: last.is_none() };
        (self.tokens.at_end(last.unwrap_or(self.tokens.lexer.end)), after)
    }

    /// Moves on to a place, past the tokens that were looked at on the way.
    #[inline]
    fn pass(&mut self, tokens: &[Token], place: Place) {
        if self.is_contextual() {
            self.listed.extend(tokens);
        }
        self.place = place;
    }

    #[inline]
    pub fn next(&mut self, takes: impl FnMut(TerminalId) -> bool) -> Token {
        let (token, place) = self.look(self.place, takes);
        self.pass(&[token], place);
        token
    }

    /// All the tokens through the end marker, also those that the parser did not come to.
    pub fn finish(mut self) -> Vec<Token> {
        while !self.place.is_over {
            self.next(|_| true);
        }
        self.listed
    }
}

/// The feed must have no last terminal. Recovery adds the closing tokens itself.
impl Source for Feed<'_> {
    type Cursor = Place;

    fn start(&self) -> Place {
        Place::default()
    }

    #[inline]
    fn read(&mut self, place: Place, takes: Takes<'_>) -> Option<(Lexeme, Place)> {
        let (token, after) = self.look(place, |terminal| takes(terminal.0));
        (!after.is_over).then(|| (token.into(), after))
    }

    fn is_contextual(&self) -> bool {
        self.tokens.is_contextual
    }

    fn progress(&self, place: Place) -> usize {
        place.progress as usize
    }
}

/// The length of the text of some tokens, which end with the end marker.
pub(crate) fn input_bytes(tokens: &[Token]) -> usize {
    tokens.last().map_or(0, |end| end.end as usize)
}
