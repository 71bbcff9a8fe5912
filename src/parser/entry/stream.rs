//! The flat parser of a bottom-up parser: for generating it, and for recognising a stream.

use std::io::{self, Read};

use super::{Engine, Parser};
use crate::diagnostic::limits::{self, Limit};
use crate::parser::bottom_up::flat::Flat;
use crate::parser::bottom_up::table::Table;

/// A stream is worth a flat table only if it has so many bytes for each cell, and for each state of the lexer.
const BYTES_PER_CELL: usize = 4;
const BYTES_PER_LEXER_STATE: usize = 1024;

impl Parser {
    /// The table of a bottom-up parser, or of GLR.
    pub fn table(&self) -> Option<&Table> {
        match &self.engine {
            Engine::BottomUp(table) => Some(table),
            Engine::Glr(glr) => Some(&glr.table),
            Engine::Predictive(_) | Engine::Earley(_) => None,
        }
    }

    #[cfg(test)]
    pub fn flat(&self, limit: Limit) -> crate::diagnostic::Result<Flat> {
        Flat::new(self.table().unwrap().compacted(), limit)
    }

    /// The flat table, if it is worth making for an input of `size` bytes.
    fn flat_for(&self, size: usize) -> Option<Flat> {
        let Engine::BottomUp(table) = &self.engine else { return None };
        let most = limits::TABLE_CELLS.most.min(size / BYTES_PER_CELL);
        let is_long = self.lexer.state_count() <= size / BYTES_PER_LEXER_STATE;
        is_long.then(|| Flat::new(table, Limit { most, ..limits::TABLE_CELLS }).ok()).flatten()
    }

    /// Reads `size` bytes as a stream. If that is not worth while, or does not accept them, it says no.
    pub fn surely_accepts(&self, source: impl Read, size: u64) -> io::Result<bool> {
        // If the parser takes every longest match, a contextual lexer would have chosen the same.
        let flat = self.lexer.is_plain().then(|| self.flat_for(size as usize)).flatten();
        flat.map_or(Ok(false), |flat| flat.accepts(&self.lexer, source))
    }

    /// The same for a whole text, with a lexer that cannot read it as a stream.
    pub fn surely_accepts_text(&self, text: &str) -> bool {
        !self.lexer.is_simple()
            && self.flat_for(text.len()).is_some_and(|flat| flat.accepts_text(&self.lexer, text))
    }
}
