//! The token that the lexer gives to the driver.

/// A token, by the number of its terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lexeme {
    pub kind: u32,
    pub start: usize,
    pub end: usize,
}
