//! What can be asked of a reading.

use super::kind::Notation;
use super::side_file::SideFile;
use crate::grammar::Lexing;

/// How to read a grammar. The default detects the notation and takes the file's own start rule.
///
/// ```
/// use elr::{Grammar, Net, Pilot, ReadOptions};
///
/// let text = "s -> 'ab' | letter+ ; letter -> 'a' | 'b' ;";
/// let by_token = Grammar::new(text)?;
/// assert!(Pilot::new(&Net::new(&by_token)?)?.is_deterministic());
/// assert!(by_token.warnings().any(|warning| warning.is_assumption()));
///
/// // As characters, `ab` has two trees.
/// let mut options = ReadOptions::default();
/// options.characters = true;
/// let by_character = Grammar::with_options(text, &options)?;
/// assert!(!Pilot::new(&Net::new(&by_character)?)?.is_deterministic());
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The notation, if it is not to be detected.
    pub notation: Option<Notation>,
    /// The start rule, if it is not the declared or the first one.
    pub start: Option<String>,
    /// Rules to treat as tokens.
    pub tokens: Vec<String>,
    /// Whether every character is a symbol, as on a blackboard.
    pub letters: bool,
    /// Whether the grammar is plain BNF in which only spaces separate symbols, so that `aSb` is one symbol.
    pub words: bool,
    /// Whether literals and tokens are sequences of characters, with no lexer to tell them apart.
    pub characters: bool,
    /// Which tokens the lexer tries, if not as the grammar or its notation says.
    pub lexing: Option<Lexing>,
    /// Files to add to the grammar. A later one replaces what an earlier one defines.
    pub with: Vec<SideFile>,
    /// Whether an assumption is an error. Use it where nobody reads the warnings, such as in CI.
    pub strict: bool,
}

/// Finds a file that the grammar names, and gives its path and its bytes.
pub(crate) type Loader<'a> = &'a mut dyn FnMut(&str) -> Option<(String, Vec<u8>)>;
