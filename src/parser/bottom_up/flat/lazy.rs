//! A flat table whose cells are made when they are first needed. So it has no limit on its size.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;

use super::build::Builder;
use super::symbols::{insertable, symbols};
use crate::parser::bottom_up::table::Table;
use crate::runtime::driver::{Action, Move};
use crate::runtime::lookup::{Lookup, OpenRules, Symbols};

/// The flat driver cannot run it, since an action has only the first of its unit rules.
pub(crate) struct LazyFlat<'a> {
    table: &'a Table,
    builder: RefCell<Builder<'a>>,
    /// By state and column. Errors are not stored.
    cells: RefCell<FxHashMap<(u32, u32), Action>>,
    symbols: Symbols,
    insertable: OnceCell<Vec<u32>>,
}

impl<'a> LazyFlat<'a> {
    pub fn new(table: &'a Table) -> Self {
        let builder = RefCell::new(Builder::new(table, false));
        Self {
            table,
            builder,
            cells: RefCell::default(),
            symbols: symbols(table),
            insertable: OnceCell::new(),
        }
    }

    #[inline(never)]
    fn make_cell(&self, state: u32, column: u32) -> Action {
        let Some(action) = self.builder.borrow_mut().cell(state, column) else { return (0, Move::Error) };
        self.cells.borrow_mut().insert((state, column), action);
        action
    }
}

impl Lookup for LazyFlat<'_> {
    #[inline(always)]
    fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    #[inline]
    fn action(&self, state: u32, column: u32) -> Action {
        let known = self.cells.borrow().get(&(state, column)).copied();
        known.unwrap_or_else(|| self.make_cell(state, column))
    }

    fn numbered(&self, action: u32) -> Action {
        self.builder.borrow().actions[action as usize]
    }

    #[inline]
    fn listed(&self, list: u32, index: usize) -> Option<u32> {
        self.builder.borrow().lists[list as usize].get(index).copied()
    }

    fn open_rules(&self, state: u32) -> OpenRules {
        self.builder.borrow().open_rules(state)
    }

    fn insertable(&self) -> &[u32] {
        self.insertable.get_or_init(|| insertable(self.table))
    }

    #[inline]
    fn is_cancelled(&self) -> bool {
        self.table.pilot.net.grammar.cancel.is_cancelled()
    }
}
