//! The rules of both grammars as one system of machines over their common letters.
//!
//! The system is itself a grammar. Its rules are drawn, and its terminals are the letters. It has a start rule for
//! each side, which reads a sentence and then the end marker. So a start rule is never nullable.

use std::sync::Arc;

use crate::diagnostic::{Budget, Span};
use crate::explain::compare::alphabet::{Alphabet, LetterId};
use crate::grammar::{Drawing, Grammar, Rule, RuleId, Symbol, Terminal, TerminalId, TerminalKind};
use crate::net::Net;
use crate::regular::{Dfa, DfaState, Nfa};

pub(super) type Machine = Dfa<Symbol>;

#[derive(Clone)]
pub(super) struct System {
    pub grammar: Grammar,
    pub starts: [RuleId; 2],
}

pub(super) fn letter_symbol(letter: LetterId) -> Symbol {
    Symbol::Terminal(TerminalId(letter.0))
}

/// The minimal machine of an automaton. Nothing if the budget ends.
pub(super) fn minimal(nfa: &Nfa<Symbol>, budget: &Budget) -> Option<Machine> {
    let (dfa, _) = nfa.determinise(|_, _| 0, |_, _| 0, budget).ok()?;
    let useful = dfa.useful_states(|_| true);
    if useful.is_empty() {
        return Some(Dfa { states: vec![DfaState { transitions: Vec::new(), tag: None, ends: Vec::new() }] });
    }
    Some(dfa.select(&useful).minimise())
}

/// The machine with each symbol replaced by another, or removed with its arc.
pub(super) fn renamed(
    machine: &Machine,
    rename: impl Fn(Symbol) -> Option<Symbol>,
    budget: &Budget,
) -> Option<Machine> {
    let mut nfa = Nfa::with_places(machine.states.len());
    for (from, state) in (0..).zip(&machine.states) {
        for arc in &state.transitions {
            if let Some(symbol) = rename(arc.letter) {
                nfa.connect(from, symbol, arc.to, Span::NOWHERE);
            }
        }
        if state.tag.is_some() {
            nfa.set_final(from, 0);
        }
    }
    minimal(&nfa, budget)
}

/// A value that two minimal machines share exactly if they accept the same strings of symbols.
pub(super) type Signature = Vec<(bool, Vec<(Symbol, u32)>)>;

pub(super) fn signature(machine: &Machine) -> Signature {
    let mut order = crate::id::OrderedSet::from_iter([0_u32]);
    let mut rows = Signature::new();
    while let Some(&state) = order.get_index(rows.len()) {
        let state = &machine.states[state as usize];
        let mut arcs: Vec<(Symbol, u32)> = state.transitions.iter().map(|arc| (arc.letter, arc.to)).collect();
        arcs.sort_unstable();
        for (_, to) in &mut arcs {
            *to = order.insert_full(*to).0 as u32;
        }
        rows.push((state.tag.is_some(), arcs));
    }
    rows
}

fn rule_of(dfa: Machine) -> Rule {
    let numbers = (0..dfa.states.len() as u32).collect();
    Rule { drawing: Some(Drawing { dfa, numbers }), ..Rule::new(String::new(), Span::NOWHERE, Vec::new()) }
}

impl System {
    /// A system with no rules yet. It takes only its flag for cancelling from `model`.
    pub fn new(alphabet: &Alphabet, model: &Grammar) -> Self {
        let mut terminals = vec![Terminal::new(String::new(), TerminalKind::Token); alphabet.len()];
        terminals.push(Terminal::new(String::new(), TerminalKind::EndMarker));
        let grammar = Grammar { terminals, rules: Vec::new(), start: RuleId(0), ..model.clone() };
        Self { grammar, starts: [RuleId(0); 2] }
    }

    pub fn len(&self) -> usize {
        self.grammar.rules.len()
    }

    pub fn machine(&self, rule: RuleId) -> &Machine {
        &self.grammar.rules[rule].drawing.as_ref().expect("every rule of a system is drawn").dfa
    }

    pub fn add(&mut self, machine: Machine) {
        self.grammar.rules.push(rule_of(machine));
    }

    pub fn replace(&mut self, rule: RuleId, machine: Machine) {
        self.grammar.rules[rule] = rule_of(machine);
    }

    /// Adds the machines of a net in their order, and then the start rule of its side.
    pub fn add_net(&mut self, net: &Net, side: usize, alphabet: &Alphabet, budget: &Budget) -> Option<()> {
        let first = self.len() as u32;
        for rule in net.grammar.rule_ids() {
            let place = |state: crate::net::StateId| state.0 - net.initial(rule).0;
            let mut nfa = Nfa::with_places(net.machine(rule).count());
            for state in net.machine(rule) {
                for arc in &net.states[state].arcs {
                    let mut connect =
                        |symbol: Symbol| nfa.connect(place(state), symbol, place(arc.to), Span::NOWHERE);
                    match arc.symbol {
                        Symbol::Rule(callee) => connect(Symbol::Rule(RuleId(first + callee.0))),
                        Symbol::Terminal(terminal) => alphabet
                            .letters(side, terminal)
                            .iter()
                            .copied()
                            .map(letter_symbol)
                            .for_each(connect),
                    }
                }
                if net.states[state].is_final() {
                    nfa.set_final(place(state), 0);
                }
            }
            self.add(minimal(&nfa, budget)?);
        }
        self.add_start(side, &[RuleId(first + net.axiom().0)], budget)
    }

    /// Adds the start rule of a side. A sentence is a string of one of `rules`.
    pub fn add_start(&mut self, side: usize, rules: &[RuleId], budget: &Budget) -> Option<()> {
        let mut nfa = Nfa::with_places(3);
        for &rule in rules {
            nfa.connect(0, Symbol::Rule(rule), 1, Span::NOWHERE);
        }
        nfa.connect(1, Symbol::Terminal(self.grammar.end()), 2, Span::NOWHERE);
        nfa.set_final(2, 0);
        self.starts[side] = RuleId::new(self.len());
        self.add(minimal(&nfa, budget)?);
        Some(())
    }

    /// The rules that the start rule of a side can reach.
    pub fn reached(&self, side: usize) -> Vec<bool> {
        Grammar::reachable(&self.grammar.call_graph(), self.starts[side])
    }

    /// Gives each rule a new number, or removes it. Rules that share a number must have the same strings.
    /// The numbers must first occur in ascending order.
    pub fn renumbered(&self, numbers: &[Option<RuleId>], budget: &Budget) -> Option<Self> {
        let rename =
            |symbol: Symbol| symbol.rule().map_or(Some(symbol), |rule| numbers[rule].map(Symbol::Rule));
        let mut rules = Vec::new();
        for rule in self.grammar.rule_ids() {
            if numbers[rule] == Some(RuleId::new(rules.len())) {
                rules.push(rule_of(renamed(self.machine(rule), rename, budget)?));
            }
        }
        let starts = [numbers[self.starts[0]]?, numbers[self.starts[1]]?];
        Some(Self { grammar: Grammar { rules, ..self.grammar.clone() }, starts })
    }

    /// The system without its useless rules. Nothing if a side has no sentence at all.
    pub fn trimmed(&self, budget: &Budget) -> Option<Self> {
        let productive = self.keeping(&self.grammar.productive(), budget)?;
        let [first, second] = [0, 1].map(|side| productive.reached(side));
        let reached: Vec<bool> = first.iter().zip(second).map(|(&first, second)| first || second).collect();
        productive.keeping(&reached, budget)
    }

    fn keeping(&self, is_kept: &[bool], budget: &Budget) -> Option<Self> {
        if !is_kept.contains(&false) {
            return Some(self.clone());
        }
        let mut unused = RuleId::all(self.len());
        let numbers: Vec<Option<RuleId>> =
            is_kept.iter().map(|&is_kept| if is_kept { unused.next() } else { None }).collect();
        self.renumbered(&numbers, budget)
    }

    pub fn net(&self) -> Option<Net> {
        Net::new(Arc::new(self.grammar.clone())).ok()
    }
}
