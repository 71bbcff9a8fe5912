//! What a bottom-up parser can take next: for a contextual lexer, and for an error message.

use std::ops::ControlFlow;

use super::driver::Stop;
use super::flat::LazyFlat;
use super::table::Table;
use crate::diagnostic::{Result, limits};
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::parser::tokens::{Guide, Tokens};
use crate::runtime::branching::Branching;

impl Guide for Branching<'_, LazyFlat<'_>> {
    #[inline]
    fn takes(&mut self, terminal: TerminalId) -> bool {
        // A guide asks only about its next token, so it does a bounded amount of work for each. It needs no limit.
        self.trials.moves_left = usize::MAX;
        Branching::takes(self, terminal.0)
    }

    fn shifts(&mut self, token: Token) -> bool {
        self.advance(token.into(), &mut ())
    }
}

impl Table {
    /// Does some work with the guide that the lexer needs for some tokens, if it needs one.
    fn with_guide<T>(&self, tokens: Tokens<'_>, work: impl FnOnce(Option<&mut dyn Guide>) -> T) -> T {
        if !tokens.is_contextual {
            return work(None);
        }
        work(Some(&mut Branching::new(&LazyFlat::new(self), 0)))
    }

    /// Gives `read` the tokens in batches, through the end marker or until it breaks off.
    pub(super) fn in_batches<T>(
        &self,
        tokens: Tokens<'_>,
        read: impl FnMut(&[Token]) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        self.with_guide(tokens, |guide| tokens.in_batches(guide, read))
    }

    /// All the tokens, through the end marker.
    pub(super) fn all_tokens(&self, tokens: Tokens<'_>) -> Vec<Token> {
        self.with_guide(tokens, |guide| tokens.collect(guide))
    }

    /// Exactly the terminals that could have come where a run stopped. That run may have reduced before
    /// it failed, so the input is read again.
    pub(super) fn expected_at(&self, tokens: Tokens<'_>, stop: &Stop) -> Result<Vec<TerminalId>> {
        let flat = LazyFlat::new(self);
        let mut parser = Branching::new(&flat, stop.token.start as usize);
        let mut left = stop.shifted;
        let _: ControlFlow<()> = self.in_batches(tokens, |batch| {
            for &token in batch.iter().take(left) {
                let is_shifted = parser.shifts(token);
                debug_assert!(is_shifted, "these tokens were shifted before");
            }
            left = left.saturating_sub(batch.len());
            if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let expected = parser.expected();
        self.pilot.net.grammar.cancel.check()?;
        if parser.trials.moves_left == 0 {
            return Err(limits::TRIED_MOVES.exceeded());
        }
        Ok(expected.into_iter().map(TerminalId).collect())
    }
}
