//! The flat parser of a bottom-up parser: for generating it, and for recognising a stream.

use std::io::{self, Read};
use std::sync::Arc;

use super::{Engine, Parser};
use crate::diagnostic::limits::{self, Limit};
use crate::diagnostic::{Control, Diagnostic, Phrase, Result};
use crate::parser::bottom_up::flat::Flat;
use crate::parser::bottom_up::table::{Conflicts, Table};
use crate::pilot::{Merging, Pilot, PilotKind, PilotOptions};

/// A stream is worth a flat table only if it has so many bytes for each cell, and for each state of the lexer.
const BYTES_PER_CELL: usize = 4;
const BYTES_PER_LEXER_STATE: usize = 1024;

impl Parser {
    /// The flat table of a bottom-up parser, from a compact pilot if its own is canonical.
    pub fn flat(&self, limit: Limit) -> Result<Flat> {
        let Engine::BottomUp(table) = &self.engine else {
            return Err(Diagnostic::error(
                "request",
                "only a deterministic bottom-up parser has such a table",
            ));
        };
        if !table.nesting.is_empty() {
            let message =
                "one terminal does not tell this grammar's operators apart, so they are nested after parsing";
            let help = Phrase::from("a generated parser cannot do that, but ") + Control::Parse + " does";
            return Err(Diagnostic::error("conflicts", message).help(help));
        }
        let pilot = &table.pilot;
        if pilot.merging == Merging::None {
            let options =
                PilotOptions { method: pilot.method, kind: PilotKind::Compact, ..Default::default() };
            let compact = Pilot::over(Arc::clone(&pilot.kernels), options, &|_| {});
            if let Some(compact) = compact.ok().filter(Pilot::has_exact_actions) {
                return Flat::new(&Table::new(Arc::new(compact), Conflicts::Settled)?, limit);
            }
        }
        Flat::new(table, limit)
    }

    /// Reads `size` bytes as a stream. If that is not worth while, or does not accept them, it says no.
    pub fn surely_accepts(&self, source: impl Read, size: u64) -> io::Result<bool> {
        let (lexer, size) = (&self.lexer, size as usize);
        let Engine::BottomUp(table) = &self.engine else { return Ok(false) };
        if !lexer.is_plain() || lexer.state_count() > size / BYTES_PER_LEXER_STATE {
            return Ok(false);
        }
        let most = limits::TABLE_CELLS.most.min(size / BYTES_PER_CELL);
        // If the parser takes every longest match, a contextual lexer would have chosen the same.
        Flat::new(table, Limit { most, ..limits::TABLE_CELLS })
            .map_or(Ok(false), |flat| flat.accepts(lexer, source))
    }
}
