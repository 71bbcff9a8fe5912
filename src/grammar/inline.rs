//! Replacing the calls of a rule by its right part.

use super::{Grammar, Precedence, RuleId, Symbol};
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::regular::Expr;

impl Grammar {
    /// The grammar with `rules` written out wherever they are called, and then removed.
    pub fn inline(&self, rules: &[RuleId]) -> Result<Self> {
        let mut grammar = self.written()?;
        let mut kept = vec![true; grammar.rules.len()];
        for &id in rules {
            if !std::mem::replace(&mut kept[id], false) {
                continue;
            }
            let rule = grammar.rules[id].clone();
            let obstacle = if id == grammar.start {
                Some("it is the start rule")
            } else if rule.calls().any(|callee| callee == id) {
                Some("it is recursive")
            } else if rule.alternatives.iter().any(|a| a.precedence != Precedence::LastTerminal) {
                Some("its `%prec` would be lost")
            } else {
                None
            };
            if let Some(obstacle) = obstacle {
                let message = format!("cannot inline `{}`: {obstacle}", rule.name);
                return Err(Diagnostic::error("cannot-transform", message).at(rule.span));
            }
            let body = rule.expr();
            let calls =
                grammar.rules.iter().flat_map(|rule| rule.calls()).filter(|&callee| callee == id).count();
            limits::EXPANSION.check(calls * body.size()).map_err(|e| e.in_rule(&rule.name, rule.span))?;
            let mut replace = |symbol, span| {
                if symbol == Symbol::Rule(id) { body.clone() } else { Expr::Leaf(symbol, span) }
            };
            for alternative in grammar.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
                alternative.expr = alternative.expr.substitute(&mut replace);
                limits::NESTING
                    .check(alternative.expr.depth())
                    .map_err(|e| e.in_rule(&rule.name, rule.span))?;
            }
        }
        grammar.keep(&kept);
        Ok(grammar)
    }
}
