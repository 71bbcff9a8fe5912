//! Panic mode for predictive parsers. A rule's synchronising set is its FOLLOW.
//!
//! Where the table has no entry, the parser gives up the rule if the token can follow it, and otherwise skips the
//! token. If LL(1) has predicted another terminal, it goes on as if that had been there. All that it does before it
//! next matches a token is one error.

use crate::diagnostic::{Result, limits};
use crate::grammar::{RuleId, TerminalId};
use crate::lexer::Token;
use crate::parser::result::{Rejection, Remedy};
use crate::runtime::recovery::ERROR_WEIGHT;

/// One move of a panic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PanicMove {
    Skip,
    Insert(TerminalId),
    Close(RuleId),
}

/// The errors of one input.
#[derive(Default)]
pub(crate) struct Errors {
    pub rejections: Vec<Rejection>,
    /// Whether no token has been matched since the last.
    pub is_panicking: bool,
    listed: usize,
}

impl Errors {
    /// Notes a move in `within`, with the error that it begins if it is the first of a panic.
    pub fn note(
        &mut self,
        escape: PanicMove,
        within: RuleId,
        found: Token,
        expected: impl FnOnce() -> Vec<TerminalId>,
    ) -> Result<()> {
        if !std::mem::replace(&mut self.is_panicking, true) {
            let remedy =
                Remedy::Synchronised { rule: within, skipped: 0, inserted: Vec::new(), closed: false };
            self.rejections.push(Rejection { remedy: Some(remedy), ..Rejection::new(found, expected()) });
            self.listed += self.rejections[self.rejections.len() - 1].expected.len() + ERROR_WEIGHT;
        }
        let remedy = self.rejections.last_mut().and_then(|last| last.remedy.as_mut());
        if let Some(Remedy::Synchronised { rule, skipped, inserted, closed }) = remedy {
            match escape {
                PanicMove::Skip => *skipped += 1,
                PanicMove::Insert(terminal) => inserted.push(terminal),
                PanicMove::Close(ended) => {
                    *rule = ended;
                    *closed = true;
                }
            }
        }
        limits::EXPECTED.check(self.listed)
    }
}
