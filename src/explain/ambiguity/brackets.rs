//! The terminals that work as brackets: every rule closes each one that it opens.
//!
//! The input alone then says where a bracket closes. So two parsers that open it together also close it together, however
//! much they forget of their calls.
//!
//! If they are in the same state after both brackets, they need not look between them at all. Two ways to read what is
//! between would answer a question of that rule by themselves.
//!
//! # Worked example
//!
//! In `E -> E '+' E | '(' E ')' | if E then E | n`, the parentheses are brackets. So are `if` and `then`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::diagnostic::Budget;
use crate::explain::shortest::{Shortest, joined};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::id::OrderedMap;
use crate::net::{Net, StateId};

/// Among the terminals that are in the same rules, only so many are tried as pairs.
const MOST_TRIED: usize = 12;
/// After so many steps, no more brackets are sought.
const STEPS: usize = 1_000_000;

pub(super) struct Brackets {
    /// For each terminal: 1 if it opens, -1 if it closes, and otherwise 0.
    changes: Vec<i32>,
    /// For each state, how many brackets of its rule are open there.
    pub depths: Vec<u32>,
}

/// The shortest way from just after an opening bracket to just after the closing one.
pub(super) struct Passage {
    pub symbols: Vec<Symbol>,
    pub length: u64,
    pub to: StateId,
}

impl Brackets {
    pub fn new(net: &Net) -> Self {
        let mut rules_of: Vec<Vec<RuleId>> = vec![Vec::new(); net.grammar.terminals.len()];
        for state in &net.states {
            state
                .arcs
                .iter()
                .filter_map(|arc| arc.symbol.terminal())
                .for_each(|terminal| rules_of[terminal].push(state.rule));
        }
        let mut groups: OrderedMap<Vec<RuleId>, Vec<TerminalId>> = OrderedMap::default();
        for (terminal, mut rules) in
            TerminalId::all(rules_of.len()).zip(rules_of).filter(|(_, rules)| !rules.is_empty())
        {
            rules.dedup();
            groups.entry(rules).or_default().push(terminal);
        }

        let mut this =
            Self { changes: vec![0; net.grammar.terminals.len()], depths: vec![0; net.states.len()] };
        let budget = net.grammar.budget(STEPS);
        for (rules, terminals) in &groups {
            let tried = &terminals[..terminals.len().min(MOST_TRIED)];
            for pair in tried.iter().flat_map(|&opening| tried.iter().map(move |&closing| [opening, closing]))
            {
                let is_free = pair[0] != pair[1] && pair.iter().all(|&terminal| this.changes[terminal] == 0);
                let inside = rules.iter().map(|&rule| depths_in(net, rule, pair, &budget));
                if let Some(inside) =
                    is_free.then(|| inside.collect::<Option<Vec<OrderedMap<StateId, u32>>>>()).flatten()
                {
                    (this.changes[pair[0]], this.changes[pair[1]]) = (1, -1);
                    inside.into_iter().flatten().for_each(|(state, depth)| this.depths[state] += depth);
                }
            }
        }
        this
    }

    /// The passage from a state, if all ways from there close its bracket in one state. By Dijkstra's algorithm.
    pub fn passage(&self, shortest: &Shortest<'_>, start: StateId) -> Option<Passage> {
        let mut last_steps: FxHashMap<StateId, Option<(StateId, Symbol)>> = FxHashMap::default();
        let (mut queue, mut end) = (BinaryHeap::from([Reverse((0, start, None))]), None);
        while let Some(Reverse((length, state, step))) = queue.pop() {
            let Entry::Vacant(entry) = last_steps.entry(state) else { continue };
            entry.insert(step);
            if self.depths[state] >= self.depths[start] {
                for arc in &shortest.net.states[state].arcs {
                    queue.push(Reverse((
                        joined(length, shortest.of(arc.symbol).terminals),
                        arc.to,
                        Some((state, arc.symbol)),
                    )));
                }
            } else if end.replace((state, length)).is_some() {
                return None;
            }
        }
        let (to, length) = end?;
        let steps = std::iter::successors(last_steps[&to], |(from, _)| last_steps[from]);
        let mut symbols: Vec<Symbol> = steps.map(|(_, symbol)| symbol).collect();
        symbols.reverse();
        Some(Passage { symbols, length, to })
    }

    pub fn opens(&self, symbol: Symbol) -> bool {
        symbol.terminal().is_some_and(|terminal| self.changes[terminal] > 0)
    }

    pub fn closes(&self, symbol: Symbol) -> bool {
        symbol.terminal().is_some_and(|terminal| self.changes[terminal] < 0)
    }
}

/// How many brackets of one kind are open in each state of a rule. Nothing unless every way to a state leaves equally many open,
/// and none is open at the end.
fn depths_in(
    net: &Net,
    rule: RuleId,
    [opening, closing]: [TerminalId; 2],
    budget: &Budget,
) -> Option<OrderedMap<StateId, u32>> {
    let mut depths: OrderedMap<StateId, u32> = OrderedMap::from_iter([(net.initial(rule), 0)]);
    let mut next = 0;
    while let Some((&state, &depth)) = depths.get_index(next) {
        next += 1;
        budget.spend(1 + net.states[state].arcs.len()).ok()?;
        if depth > 0 && net.states[state].is_final() {
            return None;
        }
        for arc in &net.states[state].arcs {
            let change = i32::from(arc.symbol == Symbol::Terminal(opening))
                - i32::from(arc.symbol == Symbol::Terminal(closing));
            let after = depth.checked_add_signed(change)?;
            if *depths.entry(arc.to).or_insert(after) != after {
                return None;
            }
        }
    }
    Some(depths)
}

#[test]
fn the_worked_example() {
    let net = Net::of_text("E -> E '+' E | '(' E ')' | if E then E | n ;");
    let (brackets, symbols) = (Brackets::new(&net), net.symbols_named("+ ( ) if then n"));
    assert_eq!(net.names(symbols.iter().copied().filter(|&symbol| brackets.opens(symbol))), "( if");
    assert_eq!(net.names(symbols.iter().copied().filter(|&symbol| brackets.closes(symbol))), ") then");
}
