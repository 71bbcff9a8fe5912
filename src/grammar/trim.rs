//! Leaving out the rules that are unreachable or derive no string.

use super::{Alternative, Drawing, Grammar, Rule, RuleId, Symbol};
use crate::diagnostic::{Diagnostic, Result};
use crate::regular::Expr;

impl Grammar {
    /// Removes the useless rules, with a warning for each.
    pub fn trim(mut self, warnings: &mut Vec<Diagnostic>) -> Result<Self> {
        let productive = self.productive();
        if !productive[self.start] {
            return Err(self.empty_language(&productive));
        }
        let start_name = self.rules[self.start].name.clone();
        let mentioned = Self::reachable(&self.call_graph(), self.start);

        let mut reached = mentioned.clone();
        if productive.contains(&false) {
            self.rename(&self.rule_ids().map(|rule| productive[rule].then_some(rule)).collect::<Vec<_>>());
            reached = Self::reachable(&self.call_graph(), self.start);
        }
        for id in self.rule_ids().filter(|&rule| !reached[rule]) {
            let Rule { name, span, .. } = &self.rules[id];
            let (code, fault) = match (productive[id], mentioned[id]) {
                (false, _) => ("unproductive-rule", "derives no string".to_owned()),
                (true, false) => ("unreachable-rule", format!("cannot be reached from `{start_name}`")),
                (true, true) => {
                    ("unreachable-rule", "is used only beside rules that derive no string".to_owned())
                }
            };
            warnings.push(
                Diagnostic::warning(code, format!("rule `{name}` {fault}, so it is left out")).at(*span),
            );
        }
        self.keep(&reached);
        Ok(self)
    }

    /// The error for a start rule that derives no string. It points at the deepest rule that derives none.
    fn empty_language(&self, productive: &[bool]) -> Diagnostic {
        let mut calls = self.call_graph();
        calls.iter_mut().for_each(|callees| callees.retain(|&callee| !productive[callee]));
        let reached = Self::reachable(&calls, self.start);
        let groups = super::rule_groups(&calls);
        let deepest =
            groups.iter().map(|members| members[0]).find(|&rule| reached[rule]).unwrap_or(self.start);
        let start = &self.rules[self.start];
        let message = format!("the start rule `{}` derives no string", start.name);
        let mut error = Diagnostic::error("empty-language", message).at(start.span);
        if deepest != self.start {
            error =
                error.label(self.rules[deepest].span, "it uses this rule, which derives no string either");
        }
        match calls[deepest].is_empty() {
            true => error,
            false => error.help("every alternative leads to a recursion that never ends; add one that stops"),
        }
    }

    /// Removes, without a warning, the helper rules that no other rule needs.
    pub fn drop_uncalled(&mut self, is_helper: impl Fn(RuleId) -> bool) {
        let mut calls = self.call_graph();
        calls.push(self.rule_ids().filter(|&rule| rule == self.start || !is_helper(rule)).collect());
        self.keep(&Self::reachable(&calls, RuleId::new(self.rules.len()))[..self.rules.len()]);
    }

    /// Keeps only the given rules, among them the start rule.
    pub(super) fn keep(&mut self, kept: &[bool]) {
        if kept.contains(&false) {
            self.reorder(&self.rule_ids().filter(|&rule| kept[rule]).collect::<Vec<_>>());
        }
    }

    /// Keeps the rules in `order`, in that order.
    pub fn reorder(&mut self, order: &[RuleId]) {
        let mut numbers = vec![None; self.rules.len()];
        RuleId::all(order.len()).zip(order).for_each(|(new, &old)| numbers[old] = Some(new));
        let mut old: Vec<Option<Rule>> = self.rules.drain(..).map(Some).collect();
        self.rules = order.iter().filter_map(|&rule| old[rule].take()).collect();
        self.start = numbers[self.start].expect("the start rule is kept");
        self.rename(&numbers);
    }

    /// Renumbers every call, and removes what calls a rule that has no number.
    fn rename(&mut self, numbers: &[Option<RuleId>]) {
        let renamed =
            |symbol: Symbol| symbol.rule().map_or(Some(symbol), |rule| numbers[rule].map(Symbol::Rule));
        for rule in &mut self.rules {
            rule.alternatives.retain_mut(|Alternative { expr, .. }| {
                *expr = expr.substitute(&mut |s, span| {
                    renamed(s).map_or_else(Expr::nothing, |s| Expr::Leaf(s, span))
                });
                !expr.is_nothing()
            });
            rule.drawing = rule.drawing.take().and_then(|Drawing { mut dfa, numbers }| {
                for state in &mut dfa.states {
                    state.transitions.retain_mut(|t| renamed(t.letter).map(|new| t.letter = new).is_some());
                }
                let useful = dfa.useful_states(|_| true);
                let numbers = useful.iter().map(|&state| numbers[state as usize]).collect();
                (!useful.is_empty()).then(|| Drawing { dfa: dfa.select(&useful), numbers })
            });
        }
    }
}
