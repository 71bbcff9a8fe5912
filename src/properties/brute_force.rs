//! A recogniser that works straight on the expressions, by fixed point, and a checker of trees.

use std::collections::BTreeSet;

use crate::grammar::{Grammar, Symbol};
use crate::parser::{Label, Tree};
use crate::regular::Expr;

/// The positions, as bits, at which `expr` can end if it begins at one of `from`.
fn ends(expr: &Expr<Symbol>, from: u128, leaf: &impl Fn(Symbol, usize) -> u128) -> u128 {
    match expr {
        Expr::Leaf(symbol, _) => (0..128 - from.leading_zeros() as usize)
            .filter(|at| from >> at & 1 == 1)
            .fold(0, |all, at| all | leaf(*symbol, at)),
        Expr::Sequence(parts) => parts.iter().fold(from, |at, part| ends(part, at, leaf)),
        Expr::Choice(parts) => parts.iter().fold(0, |all, part| all | ends(part, from, leaf)),
        Expr::Optional(inner) => from | ends(inner, from, leaf),
        Expr::Star(inner) | Expr::Plus(inner) => {
            let mut reached = if matches!(expr, Expr::Star(_)) { from } else { ends(inner, from, leaf) };
            while ends(inner, reached, leaf) & !reached != 0 {
                reached |= ends(inner, reached, leaf);
            }
            reached
        }
    }
}

/// With `open`, any terminals may follow the words.
fn derives(grammar: &Grammar, words: &[String], open: bool) -> bool {
    let exprs: Vec<Expr<Symbol>> = grammar.rules.iter().map(|rule| rule.expr()).collect();
    let mut table = vec![vec![0_u128; words.len() + 1]; exprs.len()];
    loop {
        let leaf = |symbol: Symbol, at: usize| match (symbol, words.get(at)) {
            (Symbol::Rule(rule), _) => table[rule][at],
            (_, Some(word)) => u128::from(word == grammar.name(symbol)) << (at + 1),
            (_, None) => u128::from(open) << at,
        };
        let next: Vec<Vec<u128>> = exprs
            .iter()
            .map(|expr| (0..=words.len()).map(|at| ends(expr, 1 << at, &leaf)).collect())
            .collect();
        if std::mem::replace(&mut table, next) == table {
            return table[grammar.start][0] >> words.len() & 1 == 1;
        }
    }
}

pub fn accepts(grammar: &Grammar, words: &[String]) -> bool {
    derives(grammar, words, false)
}

/// How many words begin some sentence, and the terminals that can follow them.
pub fn first_error(grammar: &Grammar, words: &[String]) -> (usize, BTreeSet<String>) {
    let viable = (0..=words.len()).take_while(|&length| derives(grammar, &words[..length], true)).count() - 1;
    let follows =
        |name: &String| derives(grammar, &[&words[..viable], std::slice::from_ref(name)].concat(), true);
    let next = grammar.terminals.iter().map(|terminal| terminal.name.clone()).filter(follows);
    (viable, next.chain(accepts(grammar, &words[..viable]).then(|| "⊣".to_owned())).collect())
}

/// Whether the right part of a rule matches some symbols.
pub fn matches(grammar: &Grammar, rule: crate::grammar::RuleId, children: &[Symbol]) -> bool {
    let leaf = |symbol, at: usize| u128::from(children.get(at) == Some(&symbol)) << (at + 1);
    ends(&grammar.rules[rule].expr(), 1, &leaf) >> children.len() & 1 == 1
}

/// The words of a tree, if it is a derivation from `root`: each node's children match its rule.
pub fn frontier(grammar: &Grammar, tree: &Tree, root: crate::grammar::RuleId) -> Option<Vec<String>> {
    let mut words = Vec::new();
    for node in 0..tree.len() {
        let children: Vec<Symbol> = tree.children(node).map(|child| tree.label(child).symbol()).collect();
        match tree.label(node) {
            Label::Rule(rule) if matches(grammar, rule, &children) => {}
            Label::Token(token) => words.push(grammar.terminal_name(token.terminal).to_owned()),
            _ => return None,
        }
    }
    (tree.label(tree.root()) == Label::Rule(root) && tree.first(tree.root()) == 0).then_some(words)
}
