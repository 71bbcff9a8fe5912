//! The machines of the classical methods: for each rule, the prefix tree of its productions.
//!
//! A state of a tree is a set of dotted items, so the pilot of such a net is the LR(1) automaton.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Exit, Form, MachineArc, Net, Production, ProductionId, State, StateId};
use crate::diagnostic::{Result, limits};
use crate::grammar::{Alternative, FreshNames, Grammar, Helpers, Rule, RuleId, Symbol};
use crate::regular::Expr;

impl Net {
    /// The net of the grammar, converted to BNF if need be, with `S' -> S` added.
    pub fn classical(grammar: &Grammar) -> Result<Self> {
        Self::of_productions(grammar, (!grammar.is_bnf()).then(|| grammar.to_bnf()).transpose()?)
    }

    /// The same, with the BNF that the grammar's own tool makes.
    pub fn classical_of_tool(grammar: &Grammar) -> Result<Self> {
        let is_changed =
            !grammar.is_bnf() || grammar.helpers == Helpers::MultipliedOut { drops_repeats: true };
        Self::of_productions(grammar, is_changed.then(|| grammar.to_bnf_of_tool()).transpose()?)
    }

    /// `converted` is the grammar in BNF, unless it is taken as it is.
    fn of_productions(grammar: &Grammar, converted: Option<Grammar>) -> Result<Self> {
        let is_bnf = converted.is_none();
        let mut grammar = converted.unwrap_or_else(|| grammar.clone());
        drop_written_augmentation(&mut grammar);
        let Rule { name, span, .. } = &grammar.rules[grammar.start];
        let call = Alternative::new(Expr::Leaf(Symbol::Rule(grammar.start), *span), *span);
        let added = Rule::new(FreshNames::new(&grammar).primed(name), *span, vec![call]);
        grammar.start = RuleId::new(grammar.rules.len());
        grammar.rules.push(added);

        let mut order = grammar.production_order(is_bnf);
        order.sort_by_key(|&(rule, _)| rule != grammar.start);
        let written: Vec<(RuleId, &Alternative)> =
            order.into_iter().map(|(rule, index)| (rule, &grammar.rules[rule].alternatives[index])).collect();
        let mut by_rule = vec![Vec::new(); grammar.rules.len()];
        ProductionId::all(written.len()).for_each(|id| by_rule[written[id].0].push(id));

        let (mut states, mut starts): (Vec<State>, Vec<StateId>) = Default::default();
        for rule in grammar.rule_ids() {
            let mut children: FxHashMap<(StateId, Symbol), usize> = FxHashMap::default();
            children.reserve(2 * by_rule[rule].len());
            let root = StateId::new(states.len());
            starts.push(root);
            states.push(State::new(rule, 0));
            for &production in &by_rule[rule] {
                let (alternative, mut at, mut last) = (written[production].1, root, None);
                for (symbol, span) in alternative.expr.leaves() {
                    let (fresh, dot) = (StateId::new(states.len()), states[at].dot + 1);
                    let arc = *children.entry((at, symbol)).or_insert_with(|| {
                        states.push(State { dot, ..State::new(rule, fresh.0 - root.0) });
                        states[at].arcs.push(MachineArc { symbol, to: fresh, spans: Vec::new() });
                        states[at].arcs.len() - 1
                    });
                    states[at].dotted.push(production);
                    states[at].arcs[arc].spans.push(span);
                    (at, last) = (states[at].arcs[arc].to, symbol.terminal().or(last));
                }
                let of_last = last.and_then(|terminal| grammar.terminals[terminal].level);
                let level = grammar.handle_level(rule, alternative, of_last);
                states[at].dotted.push(production);
                states[at].exits.push(Exit { level, rank: production.0, production: Some(production) });
            }
            limits::NET_SIZE
                .check(2 * states.len())
                .map_err(|e| e.in_rule(&grammar.rules[rule].name, grammar.rules[rule].span))?;
        }
        let production = |(rule, a): (RuleId, &Alternative)| Production {
            rule,
            symbols: a.expr.leaves().map(|l| l.0).collect(),
            span: a.span,
        };
        let productions = written.into_iter().map(production).collect();
        Self::assemble(Form::PrefixTrees, Arc::new(grammar), states, starts, productions, Vec::new())
    }
}

/// A book often prints `S' -> S` as the first rule. It is then the added rule, and is not added a second time.
fn drop_written_augmentation(grammar: &mut Grammar) {
    let (first, rule) = (grammar.start, &grammar.rules[grammar.start]);
    let [Alternative { expr: Expr::Leaf(Symbol::Rule(callee), _), .. }] = rule.alternatives[..] else {
        return;
    };
    let is_primed = rule.name.strip_suffix('\'') == Some(&grammar.rules[callee].name);
    if is_primed && !grammar.rules.iter().flat_map(Rule::calls).any(|called| called == first) {
        grammar.start = callee;
        grammar.drop_uncalled(|rule| rule == first);
    }
}
