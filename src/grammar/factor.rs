//! Left factoring: alternatives that begin alike share their beginning.

use super::levels::Splitter;
use super::{Alternative, Change, FreshNames, Grammar, Log, Precedence, Rule, RuleId, Symbol};
use crate::diagnostic::{Result, limits};
use crate::id::OrderedMap;
use crate::regular::Expr;

impl Grammar {
    /// The grammar in which no two alternatives of a rule or of a group begin with the same factor.
    /// What follows a rule's common prefix becomes a primed rule, so BNF stays BNF.
    pub fn left_factor(&self, log: &mut Log) -> Result<Self> {
        let mut grammar = self.written()?;
        let mut names = FreshNames::new(&grammar);
        let splitter = Splitter::new(&grammar);
        let mut order = Vec::new();
        let mut pending: Vec<RuleId> = grammar.rule_ids().rev().collect();
        while let Some(id) = pending.pop() {
            order.push(id);
            let Rule { name, span, alternatives, .. } = grammar.rules[id].clone();
            let inside = |a: &Alternative| factor_groups(&a.expr, 0).map_err(|e| e.in_rule(&name, span));
            let exprs: Vec<Expr<Symbol>> = alternatives.iter().map(inside).collect::<Result<_>>()?;
            let branches =
                exprs.iter().zip(&alternatives).flat_map(|(e, a)| e.branches().iter().map(move |b| (b, a)));
            let (exprs, alternatives): (Vec<_>, Vec<_>) = branches.map(|(b, a)| (b.clone(), a)).unzip();
            let (mut factored, first_helper) = (Vec::new(), grammar.rules.len());
            for group in alike(&exprs) {
                let (prefix, rests) = split_prefix(&group, &exprs);
                let first = alternatives[group[0]];
                if rests.iter().all(Expr::is_empty) {
                    factored.push(first.with(prefix));
                    continue;
                }
                let call = Expr::Leaf(Symbol::Rule(RuleId::new(grammar.rules.len())), span);
                // The handles now end in the primed rule, so their levels go there.
                let rests = group.iter().zip(rests).map(|(&index, rest)| {
                    let whole = alternatives[index];
                    match (whole.precedence, splitter.only_level(&exprs[index])) {
                        (Precedence::LastTerminal, Some(level)) => {
                            splitter.with_level(rest, whole.span, level)
                        }
                        _ => whole.with(rest),
                    }
                });
                grammar.rules.push(Rule::new(names.primed(&name), span, rests.collect()));
                factored.push(Alternative::new(Expr::sequence([prefix, call]), first.span));
            }
            let before = grammar.rules[id].expr();
            grammar.rules[id].alternatives = factored;
            if !before.same_as(&grammar.rules[id].expr()) {
                let helpers = (first_helper..grammar.rules.len()).map(RuleId::new);
                log.record(Change::Factored(id), &grammar, [id].into_iter().chain(helpers))?;
            }
            pending.extend((first_helper..grammar.rules.len()).rev().map(RuleId::new));
        }
        log.finish(&grammar);
        grammar.reorder(&order);
        Ok(grammar)
    }
}

/// The indices of `branches`, grouped by their first factor.
fn alike(branches: &[Expr<Symbol>]) -> Vec<Vec<usize>> {
    let mut by_symbol: OrderedMap<Option<Symbol>, Vec<Vec<usize>>> = OrderedMap::default();
    for (index, branch) in branches.iter().enumerate() {
        let groups = by_symbol.entry(branch.leaves().next().map(|leaf| leaf.0)).or_default();
        let first = branch.factors().first().unwrap_or(branch);
        match groups
            .iter_mut()
            .find(|g| branches[g[0]].factors().first().unwrap_or(&branches[g[0]]).same_as(first))
        {
            Some(group) => group.push(index),
            None => groups.push(vec![index]),
        }
    }
    let mut groups: Vec<Vec<usize>> = by_symbol.into_values().flatten().collect();
    groups.sort();
    groups
}

/// The longest prefix that a group shares, and what is left of each member.
fn split_prefix(group: &[usize], branches: &[Expr<Symbol>]) -> (Expr<Symbol>, Vec<Expr<Symbol>>) {
    let first = branches[group[0]].factors();
    let shared = |&index: &usize| {
        branches[index].factors().iter().zip(first).take_while(|(a, b)| a.same_as(b)).count()
    };
    let length = group.iter().map(shared).min().unwrap_or(0);
    let rest = |&index: &usize| Expr::sequence(branches[index].factors()[length..].iter().cloned());
    (Expr::sequence(first[..length].iter().cloned()), group.iter().map(rest).collect())
}

/// Factors every group inside an expression, in place.
fn factor_groups(expr: &Expr<Symbol>, depth: usize) -> Result<Expr<Symbol>> {
    limits::NESTING.check(depth / 3)?;
    let parts: Vec<Expr<Symbol>> =
        expr.parts().iter().map(|p| factor_groups(p, depth + 1)).collect::<Result<_>>()?;
    Ok(match expr {
        Expr::Leaf(..) => expr.clone(),
        Expr::Sequence(_) => Expr::sequence(parts),
        Expr::Optional(_) => Expr::sequence(parts).optional(),
        Expr::Star(_) => Expr::sequence(parts).star(),
        Expr::Plus(_) => Expr::sequence(parts).plus(),
        Expr::Choice(_) => {
            let mut branches = Vec::new();
            for group in alike(&parts) {
                let (prefix, rests) = split_prefix(&group, &parts);
                let done = rests.iter().all(Expr::is_empty);
                let rest = if done { Expr::empty() } else { factor_groups(&Expr::choice(rests), depth + 3)? };
                branches.push(Expr::sequence([prefix, rest]));
            }
            Expr::choice(branches)
        }
    })
}
