//! The code that runs an input: the lexer, the scanner, the flat driver and the tree.
//!
//! The library compiles these files, and the generator copies them into each parser that it writes. So they
//! follow three rules:
//!
//! - They use only the standard library, and each other through `super`.
//! - They compile in the 2021 edition.
//! - They know terminals, rules and states only as numbers.
//!
//! | Job | Files |
//! | --- | --- |
//! | Lexing in blocks, where the longest match is all that matters | [`scanner`], and [`window`] for a stream |
//! | Lexing with modes, context or layout | [`tables`], [`reader`], [`layout`], [`matcher`] |
//! | Tokens that nest or look ahead | [`closure`], [`simulation`], [`summaries`] |
//! | Parsing bottom-up | [`driver`] |
//! | Only for generated parsers | [`unpack`], [`tree`], [`children`], with [`grammar`] in place of a grammar |
//!
//! The worked examples of these files are tested in `lexer/worked_examples.rs`.

#[allow(dead_code)]
mod children;
pub(crate) mod closure;
pub(crate) mod collections;
pub(crate) mod driver;
#[allow(dead_code)]
mod grammar;
mod layout;
pub(crate) mod lexeme;
pub(crate) mod matcher;
pub(crate) mod reader;
pub(crate) mod scanner;
pub(crate) mod simulation;
mod summaries;
pub(crate) mod tables;
#[allow(dead_code)]
mod tree;
#[allow(dead_code)]
mod unpack;
pub(crate) mod window;
