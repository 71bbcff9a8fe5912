//! Every size past which elr refuses. `docs/limits.md` lists them, and a test keeps it in step.

use super::{Diagnostic, Result, thousands};
use crate::runtime;

pub(crate) const CODE: &str = "limit";

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    pub most: usize,
    pub what: &'static str,
}

impl Limit {
    #[inline]
    pub fn check(self, size: usize) -> Result<()> {
        if size > self.most { Err(self.exceeded()) } else { Ok(()) }
    }

    #[cold]
    pub fn exceeded(self) -> Diagnostic {
        Diagnostic::error(CODE, format!("over the limit of {} {}", thousands(self.most), self.what))
    }
}

impl From<usize> for Limit {
    fn from(most: usize) -> Self {
        Self { most, what: "steps" }
    }
}

macro_rules! limits {
    ($($(#[$attribute:meta])? $name:ident = $most:expr, $what:expr;)*) => {
        $($(#[$attribute])? pub(crate) const $name: Limit = Limit { most: $most, what: $what };)*
        #[cfg(test)]
        pub(crate) const ALL: &[Limit] = &[$($name),*];
    };
}

limits! {
    GRAMMAR_BYTES = 8_000_000, "bytes in a grammar file";
    INPUT_BYTES = crate::runtime::flat_tree::MOST_BYTES, "bytes in a parser input";
    NESTING = 250, "levels of nesting";
    REPETITION = 10_000, "copies in a counted repetition";
    EXPANSION = 4_000_000, "symbols after expansion";
    MACHINE_STATES = 200_000, "states in one machine";
    MACHINE_STEPS = 50_000_000, "steps to build the machines";
    NET_SIZE = 4_000_000, "states and arcs in a net";
    SET_WORDS = 50_000_000, "words of look-ahead sets";
    OVERLAPS = 50_000_000, "terminals in guide sets that overlap";
    PATTERN_BYTES = 1_000_000, "bytes in one token pattern";
    LEXER_STATES = 500_000, "states in the lexer";
    LEXER_STEPS = 200_000_000, "steps to build the lexer";
    LEXING_STEPS = runtime::matcher::MOST_STEPS, "steps to lex, and 500 more for each byte of the input";
    // The runtime applies this one, and reports it as the one above.
    #[cfg(test)]
    TOKEN_CALLS = runtime::simulation::MOST_CALLS, "calls and choices held for one token";
    M_STATES = 1_000_000, "m-states";
    KERNEL_SIZE = 30_000_000, "items and arcs in the kernels";
    CONFLICTS = 20_000_000, "conflicts";
    RIVALS = 100_000_000, "rival reductions to weigh";
    LOOKAHEAD = 16, "terminals of look-ahead";
    LOOKAHEAD_STEPS = 300_000_000, "steps to look further ahead";
    LOOKAHEAD_STRINGS = 200_000, "look-ahead strings to show";
    TABLE_CELLS = 20_000_000, "cells in a table";
    IDLE_MOVES = 100_000, "moves in a row that read no input";
    EARLEY_ITEMS = 30_000_000, "Earley items and links";
    GLR_STEPS = 100_000_000, "steps of GLR, and 100 more for each byte of the input";
    GLR_SIZE = 60_000_000, "links and threads of GLR, and 32 more for each byte that it has read";
    COUNT_BITS = 1_000_000, "bits in a number of trees";
    TREE_NODES = crate::runtime::flat_tree::MOST_NODES, "nodes in a tree, and 16 more for each byte of its input";
    TRIED_MOVES = crate::runtime::trial::MOST_MOVES, "moves tried after errors, and 500 more for each byte of the input";
    EXPECTED = crate::runtime::recovery::MOST_EXPECTED, "expected terminals in the errors of one input";
    CORRECTION_STEPS = 50_000_000, "steps of global correction";
    WORKING = 2_000_000, "entries in a working";
    VARIANTS = 1_000, "variants of an exercise";
    EXERCISE_M_STATES = 40, "m-states in an exercise";
    ANSWER_BYTES = 8_000_000, "bytes in an answer";
    ANSWER_LINE = 200_000, "bytes in one line of an answer";
    TRACE_SIZE = 5_000_000, "entries in a trace";
    LISTING = 30_000_000, "symbols in a listing";
    EXAMPLE_LENGTH = 1_000, "terminals in an example";
    SENTENCES = 100_000, "sentences to list";
    SENTENCE_LENGTH = 10_000, "terminals in a sentence to list";
    SENTENCE_STEPS = 50_000_000, "steps to find sentences";
    PICTURE_NODES = 150, "states in a picture";
    PAGED_NODES = 1_000, "m-states in a picture on several pages";
    PICTURE_ARCS = 600, "arcs in a picture";
    PICTURE_SIZE = 5_000, "nodes in the picture of a tree or of a net";
    PICTURE_STACKS = 500, "stacks in the picture of a parse";
    PICTURE_ITEMS = 5_000, "items in the picture of an Earley vector";
    RAILROAD_SIZE = 50_000, "symbols in railroad diagrams";
    STEPPER_ITEMS = 500_000, "items in a parse on the report's page";
    FRAMES = 500, "frames or pages";
}
