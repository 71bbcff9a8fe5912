//! The right-linear form of machines: a rule for each state, and a production for each arc.
//!
//! A net is ELR(1) exactly when its right-linear form is LR(1). A parser of that form reduces nothing
//! until a machine ends, so it decides no earlier than the parser of the net.
//!
//! # Worked example
//!
//! ```text
//! S -> l n (c n)* c? r ;      S -> l n S_2 ;
//!                             S_2 -> c S_3 | r ;
//!                             S_3 -> n S_2 | r ;
//! ```
//!
//! A state needs no rule if it has no arcs, or if it only lies between two arcs.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{MachineArc, Net, State, StateId};
use crate::diagnostic::Span;
use crate::grammar::{Alternative, FreshNames, Grammar, LevelId, Rule, RuleId, Symbol};
use crate::regular::Expr;

impl Net {
    /// The grammar with `rules` in right-linear form. Each of them is followed by the rules of its states.
    pub fn right_linear(&self, rules: &BTreeSet<RuleId>) -> Grammar {
        let mut grammar = Grammar::clone(&self.grammar);
        let mut names = FreshNames::new(&grammar);
        let mut order = Vec::new();
        for id in self.grammar.rule_ids() {
            order.push(id);
            if !rules.contains(&id) {
                continue;
            }
            // Name all the states first, since an arc may lead to any of them.
            let rule = &self.grammar.rules[id];
            let named = self.states_with_rules(id);
            let mut rule_of = FxHashMap::from_iter([(self.initial(id), id)]);
            for &state in &named {
                let stem = format!("{}_{}", rule.name.replace('\'', "_"), self.states[state].number);
                let helper = RuleId::new(grammar.rules.len());
                grammar.rules.push(Rule::new(names.numbered(&stem), rule.span, Vec::new()));
                rule_of.insert(state, helper);
                order.push(helper);
            }
            for state in named.into_iter().chain([self.initial(id)]) {
                grammar.rules[rule_of[&state]].alternatives = self.productions_from(state, &rule_of);
            }
            grammar.rules[id].drawing = None;
            grammar.rules[id].has_operators = false;
        }
        grammar.reorder(&order);
        grammar
    }

    /// The states of a machine that need a rule, besides the initial one.
    fn states_with_rules(&self, rule: RuleId) -> Vec<StateId> {
        let mut arcs_into: FxHashMap<StateId, usize> = FxHashMap::default();
        for arc in self.machine(rule).flat_map(|state| &self.states[state].arcs) {
            *arcs_into.entry(arc.to).or_default() += 1;
        }
        let needs_rule = |id: &StateId| {
            let state = &self.states[*id];
            let is_between_two_arcs = arcs_into[id] == 1 && state.arcs.len() == 1 && !state.is_final();
            !state.arcs.is_empty() && !is_between_two_arcs
        };
        self.machine(rule).filter(|&state| !self.is_initial(state)).filter(needs_rule).collect()
    }

    fn productions_from(&self, state: StateId, rule_of: &FxHashMap<StateId, RuleId>) -> Vec<Alternative> {
        let state = &self.states[state];
        let span = self.grammar.rules[state.rule].span;
        let mut productions: Vec<Alternative> =
            state.arcs.iter().map(|arc| self.production_by(arc, rule_of, span)).collect();
        if state.is_final() {
            productions.push(self.grammar.production(Expr::empty(), span, level_of(state)));
        }
        productions
    }

    /// The symbols from an arc on, up to a state that has a rule or that ends the machine.
    fn production_by(
        &self,
        first: &MachineArc,
        rule_of: &FxHashMap<StateId, RuleId>,
        span: Span,
    ) -> Alternative {
        let mut symbols = Vec::new();
        let mut arc = first;
        loop {
            symbols.push(Expr::Leaf(arc.symbol, arc.spans.first().copied().unwrap_or(span)));
            if let Some(&rest) = rule_of.get(&arc.to) {
                // Nothing can be shifted after the rest, so this production's level does not matter.
                symbols.push(Expr::Leaf(Symbol::Rule(rest), span));
                return Alternative::new(Expr::sequence(symbols), span);
            }
            let state = &self.states[arc.to];
            let Some(next) = state.arcs.first() else {
                return self.grammar.production(Expr::sequence(symbols), span, level_of(state));
            };
            arc = next;
        }
    }
}

/// Alternatives that match one string become one production. The parser reduced if any of them beat the
/// shift, so the tightest level stands for them all.
fn level_of(state: &State) -> Option<LevelId> {
    state.exits.iter().filter_map(|exit| exit.level).max()
}

#[test]
fn the_worked_example() {
    let grammar = Net::of_text("S -> l n (c n)* c? r ;").right_linear(&BTreeSet::from([RuleId(0)]));
    let rules = "S -> l n S_2 ;\nS_2 -> c S_3 | r ;\nS_3 -> n S_2 | r ;\n";
    assert!(crate::notation::write_native(&grammar).unwrap().ends_with(rules));
}
