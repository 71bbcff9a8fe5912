//! One reader for each notation, from text to a [`Draft`](super::draft::Draft).

pub(super) mod abnf;
pub(super) mod antlr;
mod antlr_operators;
pub(super) mod bnf;
mod bnf_brackets;
pub(super) mod equations;
pub(super) mod mnet;
pub(super) mod native;
pub(super) mod pgen;
pub(super) mod plain;
mod strings;
mod syntax_error;
pub(super) mod w3c;
mod walk;
pub(super) mod yacc;

pub(super) use walk::Input;
