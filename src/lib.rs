//! Analyses EBNF grammars as they are written.
mod diagnostic;
mod grammar;
mod id;
mod notation;
mod regular;
