//! Replacing the calls of a rule by its right part.
//!
//! A handle has the level of its last terminal, and inlining can give it another last terminal. In
//! `E -> E '*' Sign E ;  Sign -> '-'?`, a product would get the level of `-`. A `%prec '*'` keeps its level.

use super::levels::Splitter;
use super::{Alternative, Grammar, LevelId, Precedence, Rule, RuleId, Symbol};
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::regular::Expr;

/// Which level a handle gets when a rule is written out in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carry {
    /// That of its new last terminal. No `%prec` is added.
    Nothing,
    /// The level that it had.
    Caller,
    /// If it ended with the inlined rule, the level of that rule's handle. Otherwise the level that it had.
    Callee,
}

/// Some strings of an alternative, with the one level that they all have.
type Part = (Expr<Symbol>, Option<LevelId>);

impl Grammar {
    /// The grammar with `rules` written out wherever they are called, and then removed.
    pub fn inline(&self, rules: &[RuleId], carry: Carry) -> Result<Self> {
        let mut grammar = self.written()?;
        let mut splitter = Splitter::new(&grammar);
        let mut kept = vec![true; grammar.rules.len()];
        for &id in rules {
            if !std::mem::replace(&mut kept[id], false) {
                continue;
            }
            let rule = grammar.rules[id].clone();
            grammar.check_can_inline(id, carry)?;
            let mut inliner = Inliner { id, rule: &rule, body: rule.expr(), carry, splitter: &mut splitter };
            inliner.inline_in(&mut grammar).map_err(|error| error.in_rule(&rule.name, rule.span))?;
        }
        grammar.keep(&kept);
        Ok(grammar)
    }

    fn check_can_inline(&self, id: RuleId, carry: Carry) -> Result<()> {
        let rule = &self.rules[id];
        let has_prec = rule.alternatives.iter().any(|a| a.precedence != Precedence::LastTerminal);
        let obstacle = if id == self.start {
            "it is the start rule"
        } else if rule.calls().any(|callee| callee == id) {
            "it is recursive"
        } else if has_prec && carry == Carry::Nothing {
            "its `%prec` would be lost"
        } else {
            return Ok(());
        };
        let message = format!("cannot inline `{}`: {obstacle}", rule.name);
        Err(Diagnostic::error("cannot-transform", message).at(rule.span))
    }
}

/// Writes out one rule.
struct Inliner<'a> {
    id: RuleId,
    rule: &'a Rule,
    body: Expr<Symbol>,
    carry: Carry,
    splitter: &'a mut Splitter,
}

impl Inliner<'_> {
    fn inline_in(&mut self, grammar: &mut Grammar) -> Result<()> {
        let calls = grammar.rules.iter().flat_map(Rule::calls).filter(|&callee| callee == self.id).count();
        limits::EXPANSION.check(calls * self.body.size())?;
        let mut size = 0;
        for caller in &mut grammar.rules {
            for alternative in std::mem::take(&mut caller.alternatives) {
                if alternative.expr.leaves().all(|(symbol, _)| symbol != Symbol::Rule(self.id)) {
                    caller.alternatives.push(alternative);
                    continue;
                }
                for rewritten in self.rewrite(&alternative)? {
                    limits::NESTING.check(rewritten.expr.depth())?;
                    size += rewritten.expr.size();
                    caller.alternatives.push(rewritten);
                }
                limits::EXPANSION.check(size)?;
            }
        }
        Ok(())
    }

    fn written_out(&self, expr: &Expr<Symbol>) -> Result<Expr<Symbol>> {
        let calls = expr.leaves().filter(|&(symbol, _)| symbol == Symbol::Rule(self.id)).count();
        limits::EXPANSION.check(calls * self.body.size())?;
        Ok(expr.substitute(&mut |symbol, span| match symbol == Symbol::Rule(self.id) {
            true => self.body.clone(),
            false => Expr::Leaf(symbol, span),
        }))
    }

    /// The alternatives that replace one that calls the rule.
    fn rewrite(&mut self, alternative: &Alternative) -> Result<Vec<Alternative>> {
        if self.carry == Carry::Nothing {
            return Ok(vec![alternative.with(self.written_out(&alternative.expr)?)]);
        }
        let mut rewritten = Vec::new();
        let mut size = 0;
        for part in self.parts(alternative)? {
            for (expr, level) in self.with_callee_levels(part)? {
                let expr = self.written_out(&expr)?;
                size += expr.size();
                limits::EXPANSION.check(size)?;
                // A `%prec` that the author wrote stays, even if the last terminal now gives that level.
                rewritten.push(match alternative.precedence == Precedence::Given(level) {
                    true => alternative.with(expr),
                    false => self.splitter.with_level(expr, alternative.span, level),
                });
            }
        }
        Ok(rewritten)
    }

    fn parts(&mut self, alternative: &Alternative) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        for branch in alternative.expr.branches() {
            match alternative.precedence {
                Precedence::Given(level) => parts.push((branch.clone(), level)),
                Precedence::LastTerminal => {
                    parts.extend(self.splitter.by_level(branch, &mut |list| list.into_expr())?);
                }
            }
        }
        Ok(parts)
    }

    /// Splits a part that ends with the rule by the levels of that rule's handles, if those are wanted.
    fn with_callee_levels(&mut self, (expr, level): Part) -> Result<Vec<Part>> {
        let before = match expr.factors() {
            [before @ .., Expr::Leaf(Symbol::Rule(last), _)] if *last == self.id => before,
            _ => return Ok(vec![(expr, level)]),
        };
        if self.carry != Carry::Callee {
            return Ok(vec![(expr, level)]);
        }
        let mut parts = Vec::new();
        for alternative in &self.rule.alternatives {
            for (ending, ending_level) in self.parts(alternative)? {
                limits::EXPANSION.check(parts.len() * expr.size())?;
                parts.push((Expr::sequence(before.iter().cloned().chain([ending])), ending_level.or(level)));
            }
        }
        Ok(parts)
    }
}
