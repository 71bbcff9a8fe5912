//! What a generated parser defines for its grammar. These stand-ins let the library compile the tree.

pub use super::children::Children;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule;
