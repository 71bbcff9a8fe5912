//! From the pilot's table to the flat one. This does once for each state what the stack does at each shift.
//!
//! # Worked example
//!
//! With `S -> a A d | A e ;  A -> a? b`, the threads after `a` began together, so `a` is a `Begin`. Then `b`
//! moves the thread of `A` that has read the `a`, and begins another. That is a `Regroup`, to a state with two
//! origins. There `e` reduces from the older one, and `d` from the newer.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::symbols::{insertable, symbols};
use crate::diagnostic::Result;
use crate::diagnostic::limits::Limit;
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::id::OrderedSet;
use crate::net::SetId;
use crate::parser::bottom_up::convergence::drop_hidden_threads;
use crate::parser::bottom_up::table;
use crate::parser::bottom_up::table::{Conflicts, Fork, Reduce, Row, Shift, Table};
use crate::pilot::MoveId;
use crate::runtime::driver::{Action, Move};
use crate::runtime::lookup::{OpenRules, Symbols};

/// The flat table, sparse. A column is a terminal, text that is no token, or a rule.
#[derive(Debug)]
pub(crate) struct Flat {
    /// For each state, lists of columns and their actions.
    pub states: Vec<Vec<(u32, u32)>>,
    pub actions: Vec<Action>,
    /// The first is empty.
    pub lists: Vec<Vec<u32>>,
    /// For each state, two lists: the begun rules, each followed by its origin, and the called rules.
    pub open_rules: Vec<(u32, u32)>,
    pub rules: u32,
    pub symbols: Symbols,
    pub insertable: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    item: u32,
    lookahead: SetId,
    /// Numbered from the oldest in its state. A closure item has the number after the last.
    origin: u32,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// Nothing after the axiom, if the pilot has no arc for that.
    row: Option<Row>,
    /// The base, by item.
    threads: Vec<Thread>,
    origins: u32,
    /// Whether it is reached by the axiom from the first state.
    accepts: bool,
}

/// What a shift comes to.
#[derive(Clone, Copy)]
enum Shifted {
    Moves(Move),
    /// The symbol is the whole of this rule, whatever comes next.
    Unit(RuleId),
}

pub(super) struct Builder<'a> {
    table: &'a Table,
    states: OrderedSet<Rc<State>>,
    pub actions: OrderedSet<Action>,
    pub lists: OrderedSet<Vec<u32>>,
    /// The actions of the state in hand, by the pilot's move and whether it leads to acceptance.
    known: FxHashMap<(MoveId, bool), u32>,
    /// Whether an action has a whole chain of unit rules. Only the flat driver needs more than the first.
    follows_chains: bool,
}

impl Flat {
    /// The limit is on the cells of the table when it is laid out in full.
    pub fn new(table: &Table, limit: Limit) -> Result<Self> {
        Self::build(table, limit, !table.has_forks())
    }

    /// A smaller table, which only trials can run.
    pub fn for_trials(table: &Table, limit: Limit) -> Result<Self> {
        Self::build(table, limit, false)
    }

    fn build(table: &Table, limit: Limit, follows_chains: bool) -> Result<Self> {
        let grammar = &table.pilot.net.grammar;
        let (terminals, rules) = (grammar.terminals.len(), grammar.rules.len());
        let mut builder = Builder::new(table, follows_chains);
        let (mut states, mut open_rules) = (Vec::new(), Vec::new());
        let mut threads = 0;
        while let Some(state) = builder.states.get_index(states.len()).cloned() {
            threads += state.threads.len();
            limit.check(builder.states.len().saturating_mul(terminals + 1 + rules).max(threads))?;
            let OpenRules { begun, called } = builder.open_rules(states.len() as u32);
            let begun = begun.into_iter().flat_map(|(rule, origin)| [rule, origin]).collect();
            open_rules.push((builder.list(begun), builder.list(called)));
            states.push(builder.row(&state));
        }
        Ok(Self {
            states,
            actions: builder.actions.into_iter().collect(),
            lists: builder.lists.into_iter().collect(),
            open_rules,
            rules: rules as u32,
            symbols: symbols(table),
            insertable: insertable(table),
        })
    }
}

impl State {
    /// How many pointers it keeps.
    fn older(&self) -> u32 {
        self.origins.saturating_sub(1)
    }

    fn reduction(&self, RuleId(rule): RuleId, origin: u32) -> Move {
        match origin == self.origins {
            true => Move::Empty { rule },
            false => Move::Reduce { rule, older: self.older(), origin },
        }
    }
}

impl<'a> Builder<'a> {
    pub fn new(table: &'a Table, follows_chains: bool) -> Self {
        let first = State { row: Some(table.first), threads: Vec::new(), origins: 0, accepts: false };
        Self {
            table,
            states: OrderedSet::from_iter([Rc::new(first)]),
            actions: OrderedSet::from_iter([(0, Move::Error)]),
            lists: OrderedSet::from_iter([Vec::new()]),
            known: FxHashMap::default(),
            follows_chains,
        }
    }

    /// The action in one cell. Nothing for an error.
    pub fn cell(&mut self, state: u32, column: u32) -> Option<Action> {
        let state = Rc::clone(&self.states[state as usize]);
        self.known.clear();
        let action = match column.checked_sub(self.table.end.0 + 2) {
            Some(rule) => self.on_rule(&state, RuleId(rule)),
            None => self.on_terminal(&state, TerminalId(column)),
        };
        Some(self.actions[action? as usize])
    }

    pub fn open_rules(&self, state: u32) -> OpenRules {
        let (pilot, state) = (&self.table.pilot, &self.states[state as usize]);
        let Some(Row { m_state, .. }) = state.row else { return OpenRules::default() };
        let kernel = pilot.kernel(m_state);
        let rule_of = |item: u32| pilot.rule_of(m_state, item).0;
        OpenRules {
            begun: state.threads.iter().map(|thread| (rule_of(thread.item), thread.origin)).collect(),
            called: (kernel.base..kernel.items.len() as u32).map(rule_of).collect(),
        }
    }

    fn row(&mut self, state: &State) -> Vec<(u32, u32)> {
        let grammar = &self.table.pilot.net.grammar;
        self.known.clear();
        let mut cells: Vec<(u32, u32)> = Vec::new();
        for terminal in TerminalId::all(grammar.terminals.len()) {
            cells.extend(self.on_terminal(state, terminal).map(|action| (action, terminal.0)));
        }
        let first_rule = grammar.terminals.len() as u32 + 1;
        for rule in grammar.rule_ids() {
            cells.extend(self.on_rule(state, rule).map(|action| (action, first_rule + rule.0)));
        }
        cells.sort_unstable();
        let mut row = Vec::new();
        for same in cells.chunk_by(|a, b| a.0 == b.0) {
            row.push((self.list(same.iter().map(|cell| cell.1).collect()), same[0].0));
        }
        row
    }

    fn list(&mut self, list: Vec<u32>) -> u32 {
        self.lists.insert_full(list).0 as u32
    }

    fn action(&mut self, units: Vec<u32>, last: Move) -> u32 {
        let units = self.list(units);
        self.actions.insert_full((units, last)).0 as u32
    }

    fn on_terminal(&mut self, state: &State, terminal: TerminalId) -> Option<u32> {
        if state.accepts && terminal == self.table.end {
            return Some(self.action(Vec::new(), Move::Accept));
        }
        let table = self.table;
        let Some(action) = table.action(state.row?, terminal) else {
            return self.fork(
                state,
                table.fork(state.row?, Symbol::Terminal(terminal))?,
                Some(terminal),
                false,
            );
        };
        match action {
            table::Action::Shift(shift) => Some(self.shift(state, shift, false)),
            table::Action::Reduce(reduce) => {
                let reduction = self.reduction(state, reduce, terminal)?;
                Some(self.action(Vec::new(), reduction))
            }
        }
    }

    fn on_rule(&mut self, state: &State, rule: RuleId) -> Option<u32> {
        let table = self.table;
        let accepts = state.row? == table.first && rule == table.axiom;
        if let Some(fork) = table.fork(state.row?, Symbol::Rule(rule)) {
            return self.fork(state, fork, None, accepts);
        }
        match table.goto(state.row?, rule) {
            Some(shift) => Some(self.shift(state, shift, accepts)),
            None if accepts => {
                let to = self.number(State { row: None, threads: Vec::new(), origins: 1, accepts });
                Some(self.action(Vec::new(), Move::Begin { to }))
            }
            None => None,
        }
    }

    /// The actions of a cell that is in conflict: the shift, and then the earlier rule and the longer handle.
    fn fork(
        &mut self,
        state: &State,
        fork: &Fork,
        terminal: Option<TerminalId>,
        accepts: bool,
    ) -> Option<u32> {
        let (pilot, m_state) = (&self.table.pilot, state.row?.m_state);
        let mut actions = Vec::new();
        if let Some(shift) = &fork.shift {
            // Threads that meet in an item go on in separate branches. Otherwise a state could have any number.
            let arriving = self.arriving(state, shift);
            let by_item: Vec<&[Thread]> = arriving.chunk_by(|a, b| a.item == b.item).collect();
            for turn in 0..by_item.iter().map(|met| met.len()).max()? {
                let chosen = |met: &&[Thread]| {
                    let thread = met[turn.min(met.len() - 1)];
                    Thread { lookahead: pilot.lookahead(shift.to.m_state, thread.item), ..thread }
                };
                let shifted = self.shifted_with(state, shift, by_item.iter().map(chosen).collect(), accepts);
                actions.push(self.action_of(state, shifted));
            }
        }
        let mut handles = Vec::new();
        for &item in &fork.items {
            let origins = self.ending(state, item, terminal?);
            handles.extend(origins.into_iter().map(|origin| (pilot.rule_of(m_state, item), origin)));
        }
        handles.sort_unstable();
        for (rule, origin) in handles {
            actions.push(self.action(Vec::new(), state.reduction(rule, origin)));
        }
        if actions.len() <= 1 {
            return actions.pop();
        }
        let actions = self.list(actions);
        Some(self.action(Vec::new(), Move::Fork { actions }))
    }

    fn number(&mut self, state: State) -> u32 {
        self.states.insert_full(Rc::new(state)).0 as u32
    }

    /// The threads of an item. Only a base item can have several.
    fn threads(&self, state: &State, item: u32) -> Vec<Thread> {
        let first = state.threads.partition_point(|thread| thread.item < item);
        let rest = state.threads[first..].iter().copied();
        let mut threads: Vec<Thread> = rest.take_while(|thread| thread.item == item).collect();
        if let Some(row) = state.row.filter(|_| threads.is_empty()) {
            let lookahead = self.table.pilot.lookahead(row.m_state, item);
            threads.push(Thread { item, lookahead, origin: state.origins });
        }
        threads
    }

    /// The origins of the threads of a final item that end before a terminal.
    fn ending(&self, state: &State, item: u32, terminal: TerminalId) -> Vec<u32> {
        let pilot = &self.table.pilot;
        let is_split =
            state.row.is_some_and(|row| state.threads.len() > pilot.kernel(row.m_state).base as usize);
        let is_chosen = |thread: &Thread| !is_split || pilot.sets.contains(thread.lookahead, terminal);
        self.threads(state, item).into_iter().filter(is_chosen).map(|thread| thread.origin).collect()
    }

    /// The look-ahead chooses among the threads of an item, and the longest handle wins among rivals.
    fn reduction(&self, state: &State, reduce: &Reduce, terminal: TerminalId) -> Option<Move> {
        let items = self.table.rivals[reduce.rivals as usize].iter().chain([&reduce.item]);
        let origin = items.filter_map(|&item| self.ending(state, item, terminal).first().copied()).min()?;
        Some(state.reduction(reduce.rule, origin))
    }

    fn shift(&mut self, state: &State, shift: &Shift, accepts: bool) -> u32 {
        if let Some(&action) = self.known.get(&(shift.step, accepts)) {
            return action;
        }
        let shifted = self.shifted(state, shift, accepts);
        let action = self.action_of(state, shifted);
        self.known.insert((shift.step, accepts), action);
        action
    }

    fn action_of(&mut self, state: &State, shifted: Shifted) -> u32 {
        match shifted {
            Shifted::Moves(next_move) => self.action(Vec::new(), next_move),
            Shifted::Unit(rule) if self.follows_chains => self.chain(state, rule),
            Shifted::Unit(rule) => self.action(vec![rule.0], Move::Error),
        }
    }

    /// The action that reduces a symbol to `first`, that to the next rule, and so on, and shifts the last.
    /// There is a last: a circle of rules is called from outside, and so has a state with two threads.
    fn chain(&mut self, state: &State, first: RuleId) -> u32 {
        let table = self.table;
        let mut units = vec![first.0];
        let mut rule = first;
        while let Some(shift) = state.row.and_then(|row| table.goto(row, rule)) {
            let accepts = state.row == Some(table.first) && rule == table.axiom;
            match self.shifted(state, shift, accepts) {
                Shifted::Unit(outer) => rule = outer,
                Shifted::Moves(last) => return self.action(units, last),
            }
            units.push(rule.0);
        }
        // Only the axiom is reduced where the pilot has no arc for it.
        let last = self.on_rule(state, rule).map_or(Move::Error, |action| self.actions[action as usize].1);
        self.action(units, last)
    }

    fn shifted(&mut self, state: &State, shift: &Shift, accepts: bool) -> Shifted {
        self.shifted_with(state, shift, self.arriving(state, shift), accepts)
    }

    fn shifted_with(
        &mut self,
        state: &State,
        shift: &Shift,
        mut threads: Vec<Thread>,
        accepts: bool,
    ) -> Shifted {
        let pilot = &self.table.pilot;
        let older = state.older();
        if let [only] = threads[..]
            && pilot.kernel(shift.to.m_state).arc_count == 0
            && !accepts
        {
            let rule = pilot.rule_of(shift.to.m_state, only.item);
            return match only.origin == state.origins {
                true => Shifted::Unit(rule),
                false => Shifted::Moves(Move::Finish { rule: rule.0, older, origin: only.origin }),
            };
        }

        let mut kept: Vec<u32> = threads.iter().map(|thread| thread.origin).collect();
        kept.sort_unstable();
        kept.dedup();
        for thread in &mut threads {
            thread.origin = kept.partition_point(|&origin| origin < thread.origin) as u32;
        }
        let to = self.number(State { row: Some(shift.to), threads, origins: kept.len() as u32, accepts });
        let begins = kept.pop_if(|newest| *newest == state.origins).is_some();
        Shifted::Moves(match begins {
            true if kept.is_empty() => Move::Begin { to },
            false if kept.len() == state.origins as usize => Move::Step { to },
            _ => Move::Regroup { to, older, kept: self.list(kept), begins },
        })
    }

    /// The base after a shift, with the origins as they were numbered before it.
    fn arriving(&self, state: &State, shift: &Shift) -> Vec<Thread> {
        let pilot = &self.table.pilot;
        let mut arriving = Vec::new();
        for links in pilot.kernels.links_by_target(&pilot.kernels.moves()[shift.step]) {
            let mut met: Vec<Thread> = links.iter().flat_map(|link| self.threads(state, link.from)).collect();
            if pilot.threads_overlap {
                met.sort_by_key(|thread| thread.origin);
            }
            if pilot.threads_overlap && self.table.conflicts == Conflicts::Settled {
                drop_hidden_threads(&mut met, 0, &pilot.sets, |thread| thread.lookahead);
            }
            arriving.extend(met.into_iter().map(|thread| Thread { item: links[0].to, ..thread }));
        }
        // Unless threads share an item, their look-aheads are the pilot's.
        if arriving.len() == pilot.kernel(shift.to.m_state).base as usize {
            for thread in &mut arriving {
                thread.lookahead = pilot.lookahead(shift.to.m_state, thread.item);
            }
        }
        arriving
    }
}

#[test]
fn the_worked_example() {
    let parser = crate::parser::Parser::of_text("S -> a A d | A e ; A -> a? b ;");
    let flat = parser.flat(crate::diagnostic::limits::TABLE_CELLS).unwrap();
    let (table, grammar) = (flat.table(), &parser.net.grammar);
    let on = |state: u32, name: &str| {
        table
            .action(
                state,
                grammar.terminals.iter().position(|terminal| terminal.name == name).unwrap() as u32,
            )
            .1
    };
    let Move::Begin { to: after_a } = on(0, "a") else { panic!() };
    let Move::Regroup { to: after_b, begins: true, .. } = on(after_a, "b") else { panic!() };
    assert_eq!(on(after_b, "e"), Move::Reduce { rule: 1, older: 1, origin: 0 });
    assert_eq!(on(after_b, "d"), Move::Reduce { rule: 1, older: 1, origin: 1 });
}
