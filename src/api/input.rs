//! Inputs to parse.

use std::borrow::Cow;

use super::{Error, Warning, files};
use crate::diagnostic::{Diagnostic, Sources, limits};
use crate::notation::{Encoding, decode};

/// A text to parse, with the name that its errors give it.
///
/// ```
/// let input = elr::Input::decode("old.txt", b"caf\xE9")?;
/// assert_eq!(input.text(), "café");
/// assert_eq!(input.warnings().next().unwrap().code(), "encoding");
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Input<'a> {
    name: &'a str,
    text: Cow<'a, str>,
    warnings: Vec<Diagnostic>,
    /// The warnings have no places, so this is empty.
    sources: Sources,
}

impl<'a> Input<'a> {
    /// A text as it is.
    pub fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text: Cow::Borrowed(text), warnings: Vec::new(), sources: Sources::default() }
    }

    /// The text of a file in UTF-8, UTF-16 or Windows-1252, without its byte-order mark. UTF-8 is not copied.
    pub fn decode(name: &'a str, bytes: &'a [u8]) -> Result<Self, Error> {
        Self::decode_as(name, bytes, Encoding::Auto)
    }

    /// The text of a file in a given encoding.
    pub fn decode_as(name: &'a str, bytes: &'a [u8], encoding: Encoding) -> Result<Self, Error> {
        Self::check_size(name, bytes.len() as u64)?;
        let mut warnings = Vec::new();
        let text = decode(name, bytes, encoding, &mut warnings);
        let text = text.map_err(|error| Error::placeless(error).of_kind(super::ErrorKind::File))?;
        Ok(Self { name, text, warnings, sources: Sources::default() })
    }

    /// Fails if an input of so many bytes would be over the limit, so that it need not be read.
    pub fn check_size(name: &str, bytes: u64) -> Result<(), Error> {
        files::check_size(name, bytes, limits::INPUT_BYTES).map_err(Error::placeless)
    }

    /// Its name.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// Its text, which the ranges of nodes are in.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What was doubtful in decoding it.
    pub fn warnings(&self) -> impl Iterator<Item = Warning<'_>> {
        Warning::all(&self.warnings, &self.sources)
    }
}
