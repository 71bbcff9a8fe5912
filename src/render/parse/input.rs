//! The input of a trace, as its tables and pictures show it.

use crate::diagnostic::{shorten, visible};
use crate::grammar::Symbol;
use crate::lexer::Token;
use crate::net::Net;
use crate::parser::bottom_up::trace::{Action, TraceStep};
use crate::render::markup::rich::{Face, Rich};

/// How many tokens of the remaining input a row shows.
const INPUT_SHOWN: usize = 12;

/// The input that is left, as the rows of a trace are gone through.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub net: &'a Net,
    pub text: &'a str,
    pub tokens: &'a [Token],
}

impl<'a> Input<'a> {
    pub fn token(&self, token: Token) -> Rich {
        if token.start == token.end {
            self.net.terminal(token.terminal)
        } else {
            Rich::of(Face::Terminal, visible(&shorten(token.text(self.text), 20)))
        }
    }

    /// `next` and the tokens after it. If the move `takes` it, it is gone for the next row.
    pub fn read(&mut self, next: Token, takes: bool) -> Rich {
        // Recovery may have skipped some tokens, or have made `next` up.
        self.tokens = &self.tokens[self.tokens.partition_point(|token| token.start < next.start)..];
        let mut at_this_place = self.tokens.iter().take_while(|token| token.start == next.start);
        let rest = match at_this_place.position(|&token| token == next) {
            Some(index) => &self.tokens[index + 1..],
            None => self.tokens,
        };
        if takes {
            self.tokens = rest;
        }
        let shown = [next].into_iter().chain(rest.iter().copied()).take(INPUT_SHOWN);
        Rich::join(shown.map(|token| self.token(token)), " ")
            + if rest.len() >= INPUT_SHOWN { " …" } else { "" }
    }

    /// Each step with the input before it.
    pub fn beside(
        mut self,
        steps: impl Iterator<Item = &'a TraceStep>,
    ) -> impl Iterator<Item = (&'a TraceStep, Rich)> {
        steps.map(move |step| {
            let takes = matches!(step.action, Action::Shift(Symbol::Terminal(_), _));
            (step, self.read(step.lookahead, takes))
        })
    }
}
