//! The flat table, as trials and recovery see it.
//!
//! A generated parser has the whole table. The library makes each cell when it is first needed.

use super::driver::{Action, Table};

/// What a parser knows of a grammar, besides its moves.
#[derive(Clone, Copy, Debug)]
pub struct Symbols {
    /// The end marker, which is the last terminal. The number after it is for text that is no token.
    pub end: u32,
    pub end_of_file: Option<u32>,
    /// yacc's `error`.
    pub error: Option<u32>,
    /// The user's start rule.
    pub axiom: u32,
    /// The rule that accepts, unless it is also called before the first token.
    pub outermost: Option<u32>,
    /// The most reductions in a row that may leave the stack no shorter.
    pub idle_limit: u32,
}

impl Symbols {
    #[inline(always)]
    pub fn column_of_rule(&self, rule: u32) -> u32 {
        self.end + 2 + rule
    }
}

/// The rules of the threads of a state.
#[derive(Default)]
pub struct OpenRules {
    /// Those that have read a symbol, each with the number of its origin.
    pub begun: Vec<(u32, u32)>,
    /// Those that could begin here.
    pub called: Vec<u32>,
}

pub trait Lookup {
    fn symbols(&self) -> &Symbols;
    fn action(&self, state: u32, column: u32) -> Action;
    /// An action of a fork, by its number.
    fn numbered(&self, action: u32) -> Action;
    /// One member of a list.
    fn listed(&self, list: u32, index: usize) -> Option<u32>;
    fn open_rules(&self, state: u32) -> OpenRules;
    /// The terminals that a repair may insert.
    fn insertable(&self) -> &[u32];

    /// Whether all work should stop.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// The table of a generated parser.
#[allow(dead_code)]
pub struct WholeTable {
    pub table: Table<'static>,
    pub symbols: Symbols,
    /// For each state, two lists: the begun rules, each followed by its origin, and the called rules.
    pub open_rules: &'static [(u32, u32)],
    pub insertable: &'static [u32],
}

impl Lookup for WholeTable {
    #[inline(always)]
    fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    #[inline(always)]
    fn action(&self, state: u32, column: u32) -> Action {
        *self.table.action(state, column)
    }

    #[inline(always)]
    fn numbered(&self, action: u32) -> Action {
        self.table.actions[action as usize]
    }

    #[inline(always)]
    fn listed(&self, list: u32, index: usize) -> Option<u32> {
        self.table.lists[list as usize].get(index).copied()
    }

    fn open_rules(&self, state: u32) -> OpenRules {
        let (begun, called) = self.open_rules[(state / self.table.width) as usize];
        let begun = self.table.lists[begun as usize].chunks(2).map(|pair| (pair[0], pair[1])).collect();
        OpenRules { begun, called: self.table.lists[called as usize].to_vec() }
    }

    fn insertable(&self) -> &[u32] {
        self.insertable
    }
}
