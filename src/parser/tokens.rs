//! Where a parser's tokens come from: the grammar's lexer, or the caller's own.

use std::ops::ControlFlow;

use super::lexer::{Lexer, Token};
use crate::grammar::TerminalId;

/// The tokens of one input. They can be gone through more than once.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    pub lexer: &'a Lexer,
    pub text: &'a str,
    /// The caller's tokens, without an end marker. If there are some, the text is not lexed.
    pub given: Option<&'a [Token]>,
    /// A terminal to give once, just before the end marker.
    pub last: Option<TerminalId>,
    pub threads: bool,
}

impl Tokens<'_> {
    /// Gives `read` the tokens in batches, through the end marker or until it breaks off.
    pub fn feed<T>(self, mut read: impl FnMut(&[Token]) -> ControlFlow<T>) -> ControlFlow<T> {
        match self.given {
            Some(given) => read(given)?,
            None => self.lexer.scan(self.text).feed(self.threads, &mut read)?,
        }
        let end = self.text.len() as u32;
        let closing = self.last.into_iter().chain([self.lexer.end]);
        read(&closing.map(|terminal| Token { terminal, start: end, end }).collect::<Vec<Token>>())
    }

    /// All the tokens, through the end marker.
    pub fn collect(self) -> Vec<Token> {
        let mut tokens = Vec::new();
        let _: ControlFlow<()> = self.feed(|batch| {
            tokens.extend_from_slice(batch);
            ControlFlow::Continue(())
        });
        tokens
    }
}
