//! Files that add to a grammar what its own notation leaves to prose.

use std::sync::Arc;

use super::decode_grammar;
use super::draft::Draft;
use super::readers::{self, Input};
use crate::diagnostic::{Result, Sources, Span};

/// A file in the native notation that is added to a grammar in any, so that the grammar stays as it was
/// published. It may hold any directive, and rules. What it defines replaces what the grammar does.
///
/// ```
/// use elr::{Grammar, Net, Parser, Pilot, ReadOptions, SideFile};
///
/// let mut options = ReadOptions::default();
/// options.with.push(SideFile::new("tokens.ebnf", "%caseless \n %token name /[a-z]+/"));
/// let grammar = Grammar::with_options("<query> ::= 'ASK' <name>", &options)?;
/// assert!(Parser::new(&Pilot::new(&Net::new(&grammar)?)?)?.parse("Ask me").is_ok());
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SideFile {
    name: String,
    bytes: Arc<[u8]>,
}

impl SideFile {
    /// From its content, in any encoding that a grammar may have. `name` stands in messages.
    pub fn new(name: impl Into<String>, content: impl AsRef<[u8]>) -> Self {
        Self { name: name.into(), bytes: content.as_ref().into() }
    }

    /// Its draft, and its place among the sources.
    pub(super) fn read(&self, sources: &mut Sources) -> Result<(Draft, Span)> {
        let mut warnings = Vec::new();
        let text = decode_grammar(&self.name, &self.bytes, &mut warnings)?;
        let input = Input { text: &text, offset: sources.add(&self.name, &text) };
        let mut draft = readers::read_side_file(input)?;
        draft.warnings.append(&mut warnings);
        Ok((draft, input.range(0, text.len())))
    }
}
