//! Recognising an input without holding it.

use std::io::{self, Read, Seek, SeekFrom};

use super::{Error, Input, Parser, files};
use crate::notation::Encoding;
use crate::parser::ParseOptions;

impl Parser {
    /// Parses all of `source` with no tree, and fails with the error that [`Parser::run`] would give first.
    ///
    /// A bottom-up parser whose lexer has no modes, layout, nesting or look-ahead reads a long text in UTF-8 as
    /// a stream, and holds only its stack and one token. Any other input is read whole, and so is one that
    /// turns out to be wrong.
    ///
    /// ```
    /// use elr::{Encoding, Grammar, Net, Parser, Pilot};
    /// use std::io::Cursor;
    ///
    /// let parser = Parser::new(&Pilot::new(&Net::new(&Grammar::new("S -> '(' S* ')' ;")?)?)?)?;
    /// assert!(parser.recognise("good", Cursor::new("(()())"), Encoding::Auto).is_ok());
    /// let error = parser.recognise("bad", Cursor::new("())"), Encoding::Auto).unwrap_err();
    /// assert_eq!(error.position(), Some((1, 3)));
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn recognise(
        &self,
        name: &str,
        mut source: impl Read + Seek,
        encoding: Encoding,
    ) -> Result<(), Error> {
        let unreadable = |error: io::Error| Error::placeless(files::unreadable(name, &error));
        let size = source.seek(SeekFrom::End(0)).map_err(unreadable)?;
        Input::check_size(name, size)?;
        source.rewind().map_err(unreadable)?;
        let is_utf8 = encoding != Encoding::Octets;
        if is_utf8 && self.parser.surely_accepts(source.by_ref().take(size), size).map_err(unreadable)? {
            return Ok(());
        }

        source.rewind().map_err(unreadable)?;
        let mut bytes = Vec::with_capacity(size as usize);
        source.take(size).read_to_end(&mut bytes).map_err(unreadable)?;
        let input = Input::decode_as(name, &bytes, encoding)?;
        if self.parser.surely_accepts_text(input.text()) {
            return Ok(());
        }
        let parse = self.run(&input, ParseOptions { no_tree: true, ..ParseOptions::default() })?;
        parse.errors().next().map_or(Ok(()), Err)
    }
}
