//! Running a parser against inputs whose fate is known.

use super::{Error, Input, Parser};
use crate::notation::Encoding;
use crate::parser::ParseOptions;

/// An input, with what is expected of it.
///
/// ```
/// use elr::{Grammar, Net, ParseOptions, Parser, Pilot, TestCase};
///
/// let parser = Parser::new(&Pilot::new(&Net::new(&Grammar::new("S -> '(' S* ')' ;")?)?)?)?;
/// let cases = [TestCase::accept("pair", b"()"), TestCase::reject("open", b"("), TestCase::accept("two", b"()()")];
/// let mut surprises = Vec::new();
/// for case in &cases {
///     let outcome = parser.test(case, ParseOptions::default())?;
///     surprises.extend(outcome.is_surprise().then(|| outcome.error().unwrap().position()));
/// }
/// assert_eq!(surprises, [Some((1, 3))]);
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct TestCase<'a> {
    name: &'a str,
    bytes: &'a [u8],
    is_valid: bool,
    encoding: Encoding,
}

impl<'a> TestCase<'a> {
    /// An input that is a sentence of the grammar.
    pub fn accept(name: &'a str, bytes: &'a [u8]) -> Self {
        Self { name, bytes, is_valid: true, encoding: Encoding::default() }
    }

    /// An input that is none.
    pub fn reject(name: &'a str, bytes: &'a [u8]) -> Self {
        Self { is_valid: false, ..Self::accept(name, bytes) }
    }

    /// The same input, decoded in another way.
    #[must_use]
    pub fn with_encoding(self, encoding: Encoding) -> Self {
        Self { encoding, ..self }
    }
}

/// What became of a [`TestCase`].
///
/// ```
/// use elr::{Encoding, Grammar, Net, ParseOptions, Parser, TestCase};
///
/// let parser = Parser::earley(&Net::new(&Grammar::new("S -> a* ;")?)?)?;
/// let case = TestCase::reject("binary", b"a\xFF").with_encoding(Encoding::Utf8);
/// let outcome = parser.test(&case, ParseOptions::default())?;
/// assert!(!outcome.is_surprise());
/// assert_eq!(outcome.error().unwrap().code(), "encoding");
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TestOutcome {
    is_valid: bool,
    error: Option<Error>,
}

impl TestOutcome {
    /// Whether it is not what was expected.
    pub fn is_surprise(&self) -> bool {
        self.is_valid == self.error.is_some()
    }

    /// Why the input was rejected, if it was.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }
}

impl Parser {
    /// Runs one case, with no tree and no trace. Bytes that are no text count as rejected. Passing a limit
    /// does not: that says nothing of the input, and is an error.
    pub fn test(&self, case: &TestCase<'_>, options: ParseOptions) -> Result<TestOutcome, Error> {
        Input::check_size(case.name, case.bytes.len() as u64)?;
        let error = match Input::decode_as(case.name, case.bytes, case.encoding) {
            Ok(input) => {
                self.run(&input, ParseOptions { no_tree: true, trace: false, ..options })?.errors().next()
            }
            Err(error) => Some(error),
        };
        Ok(TestOutcome { is_valid: case.is_valid, error })
    }
}
