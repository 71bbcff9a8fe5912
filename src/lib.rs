//! Analyses EBNF grammars as they are written.
mod diagnostic;
mod explain;
mod grammar;
mod id;
mod net;
mod notation;
mod parser;
mod pilot;
mod regular;
