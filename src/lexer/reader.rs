//! The runtime's reader, with the library's tokens.

use super::{Lexer, Token};
use crate::grammar::TerminalId;
use crate::runtime::reader;
use crate::runtime::reader::{Cursor, Fault};

pub(crate) struct Reader<'a> {
    pub(super) lexer: &'a Lexer,
    pub(super) inner: reader::Reader<'a>,
}

impl<'a> Reader<'a> {
    pub fn new(lexer: &'a Lexer, text: &'a str) -> Self {
        Self { lexer, inner: reader::Reader::new(&lexer.tables, text) }
    }

    /// The longest match at `cursor`, which moves past it. Nothing at the end of the text.
    pub fn next(&mut self, cursor: &mut Cursor) -> Option<Token> {
        self.inner.next(cursor, &mut None).map(Token::from)
    }

    /// The same among the terminals that the parser `takes`.
    pub fn next_in_context(
        &mut self,
        cursor: &mut Cursor,
        mut takes: impl FnMut(TerminalId) -> bool,
    ) -> Option<Token> {
        self.inner.next(cursor, &mut Some(&mut |kind| takes(TerminalId(kind)))).map(Token::from)
    }

    /// Makes ready to read the text again, so that every reading has the same steps to spend.
    pub fn restart(&mut self) {
        self.inner.restart();
    }

    /// Whether lexing has passed its limit, so that the rest of the text was given as one stray token.
    pub fn is_exhausted(&self) -> bool {
        self.inner.is_exhausted()
    }

    pub fn fault(&self, token: Token) -> Option<Fault> {
        self.inner.fault(token.into())
    }
}
