//! Files that add to a grammar what its own notation leaves to prose.

use std::sync::Arc;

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
    pub(super) name: String,
    pub(super) bytes: Arc<[u8]>,
}

impl SideFile {
    /// From its content, in any encoding that a grammar may have. `name` stands in messages.
    pub fn new(name: impl Into<String>, content: impl AsRef<[u8]>) -> Self {
        Self { name: name.into(), bytes: content.as_ref().into() }
    }
}
