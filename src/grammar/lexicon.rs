//! All that a grammar says about its tokens.

use std::num::NonZeroU32;

use super::TerminalId;
use crate::diagnostic::Span;
use crate::id::id;

id!(
    /// An index into [`Lexicon::modes`].
    ModeId
);

/// The name of the mode that a lexer begins in.
pub(crate) const DEFAULT_MODE: &str = "DEFAULT_MODE";

/// Which tokens the lexer tries at each place. Of those, the longest match wins.
///
/// ```
/// use elr::{Grammar, Lexing, Net, Parser, Pilot, ReadOptions};
///
/// let mut options = ReadOptions::default();
/// options.lexing = Some(Lexing::Contextual);
/// let grammar = Grammar::with_options("%token NAME /[a-z]+/ \n s -> 'if' NAME ;", &options)?;
/// let parser = Parser::new(&Pilot::new(&Net::new(&grammar)?)?)?;
/// assert!(parser.parse("if if").is_ok(), "no keyword is expected in the second place");
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lexing {
    /// All of them.
    #[default]
    Longest,
    /// Only those that the parser can take next, and the text to skip.
    Contextual,
}

#[derive(Clone, Debug)]
pub(crate) struct Lexicon {
    /// By mode, and then in order of priority, all below the literals. A literal that has a pattern matches only that.
    pub patterns: Vec<Pattern>,
    /// What patterns call as `(?&name)`.
    pub parts: Vec<Part>,
    /// Their names. The literals belong to the first.
    pub modes: Vec<String>,
    pub space: Space,
    /// The literals that match in any case, ascending.
    pub caseless: Vec<TerminalId>,
    pub layout: Option<Layout<TerminalId>>,
    pub lexing: Lexing,
}

/// What becomes of white space that no pattern matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    Skipped,
    Refused,
    /// It would be skipped, but for a `%skip`.
    RefusedBySkip,
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub regex: String,
    pub outcome: Outcome,
    pub mode: ModeId,
    /// What is done after a match, in order.
    pub moves: Vec<ModeMove<ModeId>>,
    /// Patterns with an order are tried one after another, as in Lark. The first that matches says where the
    /// token ends. Each takes its first alternative that matches, and not its longest.
    pub order: Option<NonZeroU32>,
    pub span: Span,
}

/// What becomes of the text that a pattern matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Token(TerminalId),
    Skip,
    /// It is the beginning of whatever is matched next.
    More,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModeMove<Mode> {
    Push(Mode),
    Pop,
    Switch(Mode),
}

/// A piece of a token that calls itself, directly or through others.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub name: String,
    pub regex: String,
    pub span: Span,
}

/// The tokens that are made from lines and their indentation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout<Token> {
    pub indent: Token,
    pub dedent: Token,
    pub newline: Token,
}

impl Pattern {
    /// A pattern of the default mode that nobody wrote.
    pub fn made(regex: String, terminal: TerminalId) -> Self {
        let outcome = Outcome::Token(terminal);
        Self { regex, outcome, mode: ModeId::default(), moves: Vec::new(), order: None, span: Span::NOWHERE }
    }
}

impl Outcome {
    pub fn terminal(self) -> Option<TerminalId> {
        if let Self::Token(terminal) = self { Some(terminal) } else { None }
    }
}

impl<Token> Layout<Token> {
    pub fn tokens(&self) -> [&Token; 3] {
        [&self.indent, &self.dedent, &self.newline]
    }
}
