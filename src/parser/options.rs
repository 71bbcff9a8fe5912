//! What can be asked of one parse, and the bounds that all parsers share.

use crate::diagnostic::limits;
use crate::net::Net;

/// How a parser goes on after a syntax error.
///
/// ```
/// use elr::{Grammar, Input, Net, ParseOptions, Parser, Pilot, Recovery};
///
/// let parser = Parser::new(&Pilot::new(&Net::new(&Grammar::new("S -> '(' a (',' a)* ')' ;")?)?)?)?;
/// let mut options = ParseOptions::default();
/// options.recovery = Recovery::Repair;
/// let input = Input::new("input", "(a, a");
/// let parse = parser.run(&input, options)?;
/// assert_eq!(parse.errors().len(), 1);
/// assert_eq!(parse.tree().unwrap().to_string(), r#"(S "(" "a" "," "a" (!inserted ")"))"#);
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Recovery {
    /// It stops.
    #[default]
    None,
    /// It takes an `error` production, or else skips to a terminal that can follow an open rule. A predictive
    /// parser with one terminal of look-ahead has this too, with FOLLOW as its synchronising sets.
    Panic,
    /// A bottom-up parser makes the fewest insertions and deletions there, and panics only if it finds none.
    Repair,
    /// Any parser makes the fewest insertions, deletions and replacements in the whole input. That is one error.
    Global,
}

/// How to parse an input. The default builds the tree, and stops at the first error.
///
/// ```
/// use elr::{Grammar, Input, Net, ParseOptions, Parser, Pilot};
///
/// let parser = Parser::new(&Pilot::new(&Net::new(&Grammar::new("S -> a+ ;")?)?)?)?;
/// let mut options = ParseOptions::default();
/// options.no_tree = true;
/// let input = Input::new("input", "a a a");
/// let parse = parser.run(&input, options)?;
/// assert!(parse.is_accepted() && parse.tree().is_none());
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ParseOptions {
    /// Whether a bottom-up parser uses the pure stack, and not the vectored one. Only traces differ.
    pub pure_stack: bool,
    /// Whether only the errors are wanted, which saves the memory of the tree.
    pub no_tree: bool,
    /// Whether to record every move, for `Parse::show`.
    pub trace: bool,
    /// How to go on after an error.
    pub recovery: Recovery,
    /// Whether a long text may be lexed on a second thread.
    pub threads: bool,
}

/// How much of the top of a stack a trace shows.
pub(crate) const TRACED_DEPTH: usize = 32;

/// The most moves in a row that may neither read input nor shorten the stack.
pub(crate) fn idle_limit(net: &Net) -> u32 {
    (limits::IDLE_MOVES.most + net.states.len()) as u32
}
