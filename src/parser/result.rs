//! What a parse gives: a tree, or the places where the input goes wrong.

use std::sync::Arc;

use super::tree::{Tree, TreeCount};
use crate::diagnostic::Position;
use crate::grammar::{RuleId, TerminalId};
use crate::lexer::Token;
use crate::runtime::reader::Fault;

/// Each parser has its own kind of `Trace`.
#[derive(Clone, Debug)]
pub(crate) struct Parse<Trace> {
    pub tree: Option<Arc<Tree>>,
    /// None if the input is accepted.
    pub rejections: Vec<Rejection>,
    pub trace: Option<Trace>,
    /// If there is a trace, all the tokens through the end marker.
    pub tokens: Vec<Token>,
    pub count: Option<TreeCount>,
}

impl<Trace> Default for Parse<Trace> {
    fn default() -> Self {
        Self { tree: None, rejections: Vec::new(), trace: None, tokens: Vec::new(), count: None }
    }
}

impl<Trace> Parse<Trace> {
    pub fn map_trace<Other>(self, convert: impl FnOnce(Trace) -> Other) -> Parse<Other> {
        let Self { tree, rejections, trace, tokens, count } = self;
        Parse { tree, rejections, trace: trace.map(convert), tokens, count }
    }
}

/// A place where the input goes wrong.
#[derive(Clone, Debug)]
pub(crate) struct Rejection {
    pub found: Token,
    pub position: Position,
    pub expected: Vec<TerminalId>,
    pub remedy: Option<Remedy>,
    /// Its settled conflicts made the parser reduce in a circle here.
    pub is_circular: bool,
    /// Why what was found is no token, if there is more to say than that nothing matches it.
    pub fault: Option<Fault>,
    /// How much better a contextual lexer would do.
    pub in_context: Option<Progress>,
    /// A token that the input needs, but that can never match.
    pub hidden: Option<HiddenToken>,
}

impl Rejection {
    /// Its position is filled in later, in one pass over the text for all rejections.
    pub fn new(found: Token, expected: Vec<TerminalId>) -> Self {
        let position = Position { line: 1, column: 1 };
        let (remedy, fault, in_context, hidden) = Default::default();
        Self { found, position, expected, remedy, is_circular: false, fault, in_context, hidden }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Progress {
    Accepts,
    /// It is rejected too, but only at this later place.
    Reaches(Position),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct HiddenToken {
    pub terminal: TerminalId,
    /// The token that it should have been. There is none if its texts are skipped.
    pub read_as: Option<Token>,
}

/// How the parser went on after an error.
#[derive(Clone, Debug)]
pub(crate) enum Remedy {
    Repair(Vec<Edit>),
    ErrorProduction {
        skipped: usize,
    },
    Panic {
        rule: RuleId,
        skipped: usize,
    },
    /// A predictive parser's panic in a rule, which may also have `closed` some rules and supplied terminals.
    Synchronised {
        rule: RuleId,
        skipped: usize,
        inserted: Vec<TerminalId>,
        closed: bool,
    },
    Global(Vec<Correction>),
}

/// One edit of a repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edit {
    Insert(TerminalId),
    Delete(Token),
    Keep(Token),
}

/// One edit of a global correction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    Insert(TerminalId),
    Delete,
    Replace(TerminalId),
}

/// A change to a token, or an insertion before it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Correction {
    pub change: Change,
    pub token: Token,
    pub position: Position,
}
