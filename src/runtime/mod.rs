//! The code that runs an input: the lexer, the flat parser, recovery and the trees.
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
//! | Lexing in blocks, where the longest match is all that matters | [`scan_table`], [`scanner`], and [`window`] for a stream |
//! | Lexing with modes, context or layout | [`tables`], [`reader`], [`layout`], [`matcher`], [`prescan`] |
//! | Tokens that nest or look ahead | [`closure`], [`simulation`], [`summaries`] |
//! | Parsing bottom-up, as fast as it can | [`driver`] |
//! | Trying moves, and parsing with forks | [`lookup`], [`elements`], [`trial`], [`branching`] |
//! | Recovering from errors | [`feed`], [`recovery`], [`repair`], [`patched`] |
//! | Trees | [`postorder`], [`flat_tree`], [`nesting`] |
//! | Only for generated parsers | [`unpack`], [`lossless`], [`shape`], [`tree`], [`children`], with [`grammar`] in place of a grammar |
//!
//! The worked examples of these files are tested outside them, since the files are copied: in `lexer`, `parser` and `generate`.

pub(crate) mod branching;
#[allow(dead_code)]
mod children;
pub(crate) mod closure;
pub(crate) mod collections;
pub(crate) mod driver;
pub(crate) mod elements;
pub(crate) mod feed;
pub(crate) mod flat_tree;
#[allow(dead_code)]
mod grammar;
mod layout;
pub(crate) mod lexeme;
pub(crate) mod lookup;
#[allow(dead_code)]
pub(crate) mod lossless;
pub(crate) mod matcher;
pub(crate) mod nesting;
pub(crate) mod patched;
pub(crate) mod postorder;
mod prescan;
pub(crate) mod reader;
pub(crate) mod recovery;
pub(crate) mod repair;
pub(crate) mod scan_table;
pub(crate) mod scanner;
#[allow(dead_code)]
pub(crate) mod shape;
pub(crate) mod simulation;
mod summaries;
pub(crate) mod tables;
#[allow(dead_code)]
mod tree;
pub(crate) mod trial;
#[allow(dead_code)]
mod unpack;
pub(crate) mod window;
