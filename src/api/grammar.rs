//! Grammars, from text or from files.

use std::path::Path;
use std::sync::Arc;

use super::{Error, Warning, files};
use crate::diagnostic::{Diagnostic, Sources};
use crate::explain;
use crate::notation::{self, Notation, ReadOptions, Reading};

/// A grammar in any of the notations, without its unreachable and unproductive rules. Cloning is cheap.
///
/// ```
/// use elr::{Grammar, Notation};
///
/// let grammar = Grammar::new("<sum> ::= <sum> '+' 'n' | 'n' \n <unused> ::= 'x'")?;
/// assert_eq!(grammar.notation(), Notation::Bnf);
/// assert_eq!(grammar.rules().collect::<Vec<_>>(), ["sum"]);
/// assert_eq!(grammar.warnings().map(|w| w.code()).collect::<Vec<_>>(), ["unreachable-rule"]);
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Grammar(pub(super) Arc<Reading>);

impl Grammar {
    /// Reads a grammar from text, detecting its notation.
    pub fn new(text: &str) -> Result<Self, Error> {
        Self::with_options(text, &ReadOptions::default())
    }

    /// Reads a grammar from text as `options` say.
    ///
    /// ```
    /// let mut options = elr::ReadOptions::default();
    /// options.letters = true;
    /// assert_eq!(elr::Grammar::with_options("S -> aSb | ε", &options)?.start(), "S");
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn with_options(text: &str, options: &ReadOptions) -> Result<Self, Error> {
        let reading = notation::read("grammar", text.as_bytes(), options, &mut |_| None);
        Ok(Self(Arc::new(reading.map_err(|failure| Error::of_failure(&failure))?)))
    }

    /// Reads a file in UTF-8, UTF-16 or Windows-1252, and any ANTLR or Lark files beside it that it names.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let reading = files::read_grammar(path.as_ref(), options, &mut Vec::new());
        Ok(Self(Arc::new(reading.map_err(|failure| Error::of_failure(&failure))?)))
    }

    /// The notation that it was read in.
    pub fn notation(&self) -> Notation {
        self.0.notation
    }

    /// The name of the start rule.
    pub fn start(&self) -> &str {
        &self.0.grammar.rules[self.0.grammar.start].name
    }

    /// The names of the rules, in the order of the source.
    pub fn rules(&self) -> impl Iterator<Item = &str> {
        self.0.grammar.rules.iter().map(|rule| rule.name.as_str())
    }

    /// What was doubtful in reading it.
    pub fn warnings(&self) -> impl Iterator<Item = Warning<'_>> {
        self.0.warnings.iter().map(|warning| Warning { warning, sources: self.sources() })
    }

    /// The grammar with every checked fix for its ELR(1) conflicts applied, one after another. It may
    /// still have conflicts, for which no fix was found.
    ///
    /// ```
    /// use elr::{Grammar, Net, Pilot};
    ///
    /// let fixed = Grammar::new("S -> if c then S (else S)? | x ;")?.fixed()?;
    /// assert!(Pilot::new(&Net::new(&fixed)?)?.is_deterministic());
    /// assert!(fixed.to_native()?.starts_with("%precedence then\n%precedence else\n"));
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn fixed(&self) -> Result<Self, Error> {
        let mended = explain::mend(&self.0.grammar).map_err(|error| self.error(&error))?;
        if mended.applied.is_empty() {
            return Ok(self.clone());
        }
        // Reading it back gives places in the new text to whatever is said of it later.
        let text = notation::write_native(&mended.grammar).map_err(|error| self.error(&error))?;
        Self::with_options(&text, &ReadOptions { notation: Some(Notation::Native), ..ReadOptions::default() })
    }

    /// The grammar in the native notation, with its tokens and its precedence but not its comments.
    pub fn to_native(&self) -> Result<String, Error> {
        notation::write_native(&self.0.grammar).map_err(|error| self.error(&error))
    }

    pub(super) fn sources(&self) -> &Sources {
        &self.0.grammar.sources
    }

    pub(super) fn error(&self, error: &Diagnostic) -> Error {
        Error::new(error, self.sources())
    }
}
