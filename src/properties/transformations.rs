//! Transformations keep the language and reach their aim, and the writer keeps the net.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::random::{Shape, grammars};
use crate::grammar::{Carry, Grammar, LevelId, Log, Symbol};
use crate::net::Net;
use crate::notation::write_native;
use crate::regular::Expr;

/// All the sentences of up to `LONGEST` terminals, by fixed point.
pub fn language<const LONGEST: usize>(grammar: &Grammar) -> BTreeSet<String> {
    fn join<const LONGEST: usize>(left: &BTreeSet<String>, right: &BTreeSet<String>) -> BTreeSet<String> {
        left.iter()
            .flat_map(|a| {
                right.iter().filter(|b| a.len() + b.len() <= LONGEST).map(move |b| format!("{a}{b}"))
            })
            .collect()
    }
    fn strings<const LONGEST: usize>(
        grammar: &Grammar,
        expr: &Expr<Symbol>,
        known: &[BTreeSet<String>],
    ) -> BTreeSet<String> {
        let (parts, empty) = (
            expr.parts().iter().map(|part| strings::<LONGEST>(grammar, part, known)),
            BTreeSet::from([String::new()]),
        );
        match expr {
            Expr::Leaf(Symbol::Rule(rule), _) => known[*rule].clone(),
            Expr::Leaf(terminal, _) => BTreeSet::from([grammar.name(*terminal).to_owned()]),
            Expr::Sequence(_) => parts.fold(empty, |left, right| join::<LONGEST>(&left, &right)),
            Expr::Choice(_) => parts.flatten().collect(),
            Expr::Optional(_) => parts.flatten().chain(empty).collect(),
            Expr::Star(_) | Expr::Plus(_) => {
                let once: BTreeSet<String> = parts.flatten().collect();
                let first = if matches!(expr, Expr::Star(_)) { empty } else { once.clone() };
                (0..LONGEST).fold(first, |all, _| &join::<LONGEST>(&all, &once) | &all)
            }
        }
    }
    let mut known = vec![BTreeSet::new(); grammar.rules.len()];
    loop {
        let next =
            grammar.rules.iter().map(|rule| strings::<LONGEST>(grammar, &rule.expr(), &known)).collect();
        if std::mem::replace(&mut known, next) == known {
            return known[grammar.start].clone();
        }
    }
}

/// Checks a transformation as users get it: written out and read back.
fn check(
    seed: u64,
    count: usize,
    transform: impl Fn(&Grammar) -> Option<Grammar>,
    reaches_aim: impl Fn(&Grammar) -> bool,
) {
    let mut changed = 0;
    for (text, grammar) in grammars(seed, &[Shape::Ebnf, Shape::Bnf], count) {
        let Some(transformed) = transform(&grammar) else { continue };
        let written = write_native(&transformed).unwrap();
        let result = super::read(&written).unwrap();
        assert!(reaches_aim(&result), "{text}\n{written}");
        assert!(
            !grammar.is_bnf() || result.is_bnf() || result.rules.len() < grammar.rules.len(),
            "{text}\n{written}"
        );
        if written.len() < 3000 {
            assert_eq!(language::<4>(&result), language::<4>(&grammar), "{text}\n{written}");
        }
        changed += usize::from(written != write_native(&grammar).unwrap());
    }
    assert!(changed > count / 8, "{changed}");
}

#[test]
fn conversion_to_bnf() {
    check(15, 80, |grammar| Some(grammar.to_bnf().unwrap()), Grammar::is_bnf);
}

/// Each string of up to four symbols that a rule matches, with the levels of its handle. The rules
/// that `original` lacks are helpers, and are written out.
fn handles(
    grammar: &Arc<Grammar>,
    rule: &str,
    original: &Grammar,
) -> BTreeSet<(Vec<String>, Option<LevelId>)> {
    let net = Net::new(Arc::clone(grammar)).unwrap();
    let mut found = BTreeSet::new();
    let mut seen = BTreeSet::new();
    let mut pending = vec![(Vec::new(), vec![net.initial(grammar.rule_named(rule).unwrap())])];
    while let Some((string, mut open)) = pending.pop() {
        if string.len() > 4 || open.len() > 12 || !seen.insert((string.clone(), open.clone())) {
            continue;
        }
        let state = &net.states[open.pop().unwrap()];
        for exit in &state.exits {
            assert!(open.is_empty() || exit.level.is_none(), "a helper has a level");
            match open.is_empty() {
                true => found.extend([(string.clone(), exit.level)]),
                false => pending.push((string.clone(), open.clone())),
            }
        }
        for arc in &state.arcs {
            let name = grammar.name(arc.symbol).to_owned();
            // A helper that has nothing left to do need not stay open.
            let is_done = !open.is_empty() && net.states[arc.to].arcs.is_empty();
            let open = [&open[..], if is_done { &[] } else { std::slice::from_ref(&arc.to) }].concat();
            pending.push(match arc.symbol.rule().filter(|_| original.rule_named(&name).is_none()) {
                Some(helper) => (string.clone(), [open, vec![net.initial(helper)]].concat()),
                None if is_done && net.states[arc.to].exits[0].level.is_some() => {
                    panic!("a helper has a level")
                }
                None => ([string.clone(), vec![name]].concat(), open),
            });
        }
    }
    found
}

#[test]
fn conversion_to_bnf_keeps_the_level_of_each_handle() {
    let mut marked = 0;
    for (text, grammar) in grammars(20, &[Shape::RankedEbnf], 400) {
        let converted = Arc::new(grammar.to_bnf().unwrap());
        let written = write_native(&converted).unwrap();
        for rule in &grammar.rules {
            assert_eq!(
                handles(&converted, &rule.name, &grammar),
                handles(&grammar, &rule.name, &grammar),
                "{text}\n{written}"
            );
        }
        marked += usize::from(written.contains("%prec ") && !text.contains("%prec "));
    }
    assert!(marked > 20, "{marked}");
}

#[test]
fn removal_of_left_recursion() {
    let remove = |grammar: &Grammar| match grammar.without_left_recursion(&mut Log::default()) {
        Err(error) if error.code == "limit" => None,
        result => Some(
            result.unwrap_or_else(|error| panic!("{}\n{}", error.message, write_native(grammar).unwrap())),
        ),
    };
    check(16, 120, remove, |grammar| grammar.left_recursive_groups().is_empty());
}

#[test]
fn left_factoring() {
    fn is_factored(expr: &Expr<Symbol>) -> bool {
        let firsts: Vec<&Expr<Symbol>> =
            expr.branches().iter().map(|branch| branch.factors().first().unwrap_or(branch)).collect();
        (0..firsts.len()).all(|i| (0..i).all(|j| !firsts[i].same_as(firsts[j])))
            && expr.parts().iter().all(is_factored)
    }
    check(
        17,
        100,
        |grammar| Some(grammar.left_factor(&mut Log::default()).unwrap()),
        |grammar| grammar.rules.iter().all(|rule| is_factored(&rule.expr())),
    );
}

#[test]
fn inlining() {
    check(
        18,
        100,
        |grammar| grammar.inline(&[grammar.rule_named("A")?], Carry::Nothing).ok(),
        |grammar| grammar.rule_named("A").is_none(),
    );
}

/// Everything about a net that does not depend on how its symbols and levels are numbered.
pub fn fingerprint(grammar: &Arc<Grammar>) -> Vec<String> {
    let net = Net::new(Arc::clone(grammar)).unwrap();
    let operators =
        |rule| net.used_terminals().filter_map(move |terminal| grammar.level_against(rule, terminal));
    let exits = net.states.iter().flat_map(|state| &state.exits).filter_map(|exit| exit.level);
    let levels: BTreeSet<_> = grammar.rule_ids().flat_map(operators).chain(exits).collect();
    let rank = |level: Option<crate::grammar::LevelId>| {
        level.map(|level| (levels.range(..level).count(), grammar.levels[level].associativity))
    };
    let state = |id| {
        let state: &crate::net::State = &net.states[id];
        let arc = |arc: &crate::net::MachineArc| {
            let kind =
                arc.symbol.terminal().map(|t| (grammar.terminals[t].kind, rank(grammar.terminals[t].level)));
            format!("{} {kind:?} {}", grammar.name(arc.symbol), net.state_name(arc.to))
        };
        let exits: Vec<_> = state.exits.iter().map(|exit| rank(exit.level)).collect();
        format!("{} {exits:?} {:?}", net.state_name(id), state.arcs.iter().map(arc).collect::<Vec<_>>())
    };
    net.state_ids().map(state).chain([grammar.rules[grammar.start].name.clone()]).collect()
}

#[test]
fn writing_and_reading_back_gives_the_same_net() {
    for (text, grammar) in grammars(19, &[Shape::Ebnf, Shape::Ranked, Shape::RankedEbnf], 300) {
        assert_eq!(
            fingerprint(&super::read(&write_native(&grammar).unwrap()).unwrap()),
            fingerprint(&grammar),
            "{text}"
        );
    }
}
