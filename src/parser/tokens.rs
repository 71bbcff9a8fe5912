//! Where a parser's tokens come from: the grammar's lexer, or the caller's own.
//!
//! A contextual lexer has to be told what the parser can take next. The top-down and Earley parsers, and
//! recovery, tell it as they ask a [`Feed`] for each token. The bottom-up driver takes whole batches, so a
//! second stack runs ahead of it, just to answer.

use std::cell::RefCell;
use std::ops::ControlFlow;

use super::lexer::{Context, Cursor, Lexer, Reader, Token};
use super::stack::Stack;
use super::table::Table;
use super::trial::Ground;
use crate::grammar::TerminalId;

/// How many tokens make a batch, where they are read one at a time.
const BATCH: usize = 1024;

/// The tokens of one input. They can be gone through more than once.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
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
    /// one is needed, is that of `table`'s parser up to its first error.
    pub fn in_batches<T>(
        self,
        table: Option<&Table>,
        mut read: impl FnMut(&[Token]) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let mut reader = self.reader.borrow_mut();
        reader.restart();
        let table = table.filter(|_| self.is_contextual);
        match (self.given, reader.scanner().filter(|_| table.is_none())) {
            (Some(given), _) => read(given)?,
            (None, Some(scanner)) => scanner.feed(self.threads, &mut read)?,
            (None, None) => one_at_a_time(&mut reader, table, &mut read)?,
        }
        let closing = self.last.into_iter().chain([self.lexer.end]);
        read(&closing.map(|terminal| self.at_end(terminal)).collect::<Vec<Token>>())
    }

    /// All the tokens, through the end marker.
    pub fn collect(self, table: Option<&Table>) -> Vec<Token> {
        let mut tokens = Vec::new();
        let _: ControlFlow<()> = self.in_batches(table, |batch| {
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
    table: Option<&Table>,
    read: &mut impl FnMut(&[Token]) -> ControlFlow<T>,
) -> ControlFlow<T> {
    let mut guide = table.map(|table| Ground::unlimited(table, Stack::new(table)));
    let mut cursor = Cursor::default();
    let mut batch = Vec::with_capacity(BATCH);
    loop {
        let next = match &guide {
            Some(ground) => reader.next(&mut cursor, &mut Some(&mut |terminal| ground.takes(terminal))),
            None => reader.next(&mut cursor, &mut None),
        };
        let Some(token) = next else { return read(&batch) };
        batch.push(token);
        let is_rejected = guide.take_if(|ground| !ground.shifts(token)).is_some();
        if is_rejected || batch.len() == BATCH {
            read(&batch)?;
            batch.clear();
        }
    }
}

/// A place before a token, or past the end marker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Place {
    /// How far it is: in tokens if they are listed, and otherwise in bytes and then closing tokens.
    pub progress: u32,
    cursor: Cursor,
    pub is_over: bool,
}

/// Tokens for a parser that asks for each in turn, and that may look ahead.
pub(super) struct Feed<'a> {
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
    pub fn look(&self, place: Place, mut takes: impl FnMut(TerminalId) -> bool) -> (Token, Place) {
        if self.is_contextual() {
            return self.lex(place, &mut Some(&mut takes));
        }
        let progress = place.progress + 1;
        let is_over = progress as usize == self.listed.len();
        (self.listed[place.progress as usize], Place { progress, is_over, ..place })
    }

    fn lex(&self, place: Place, context: &mut Context<'_, '_>) -> (Token, Place) {
        let Place { mut cursor, progress, .. } = place;
        if let Some(token) = self.tokens.reader.borrow_mut().next(&mut cursor, context) {
            return (token, Place { progress: cursor.offset, cursor, is_over: false });
        }
        let has_closed = progress > cursor.offset;
        let last = self.tokens.last.filter(|_| !has_closed);
        let after = Place { progress: progress.max(cursor.offset) + 1, cursor, is_over: last.is_none() };
        (self.tokens.at_end(last.unwrap_or(self.tokens.lexer.end)), after)
    }

    /// Moves on to a place, past the tokens that were looked at on the way.
    #[inline]
    pub fn pass(&mut self, tokens: &[Token], place: Place) {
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

    /// Moves past the end marker, with no context.
    pub fn skip_all(&mut self) {
        while !self.place.is_over {
            self.next(|_| true);
        }
    }

    /// All the tokens through the end marker, also those that the parser did not come to.
    pub fn finish(mut self) -> Vec<Token> {
        self.skip_all();
        self.listed
    }
}
