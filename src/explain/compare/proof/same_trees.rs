//! Proving that two grammars have the same trees, when one only has more rules than the other.
//!
//! This needs no copies of rules, so it also serves large grammars whose precedence rejects sentences.

use std::sync::Arc;

use super::system::{minimal, signature};
use crate::diagnostic::Budget;
use crate::explain::compare::alphabet::Alphabet;
use crate::explain::transform::have_the_same_trees;
use crate::grammar::{Carry, FreshNames, Grammar, RuleId, Symbol, TerminalId};
use crate::net::Net;
use crate::pilot::Pilot;
use crate::regular::{Expr, Nfa};

/// `partners` has a rule of the first grammar for some rules of the second, and no rule twice.
pub(super) fn holds(
    first: &Pilot,
    second: &Grammar,
    partners: &[Option<RuleId>],
    alphabet: &Alphabet,
    budget: &Budget,
) -> Option<()> {
    let second = Arc::new(in_terms_of(&first.net.grammar, second, partners, alphabet)?);
    let has_more_rules = second.rules.len() > first.net.grammar.rules.len();
    let [coarse, fine] =
        if has_more_rules { [&first.net.grammar, &second] } else { [&second, &first.net.grammar] };
    is_written_out(coarse, fine, budget)?;
    if coarse.levels.is_empty() && fine.levels.is_empty() {
        return Some(());
    }
    let second = Pilot::for_recognising(Arc::new(Net::new(second).ok()?)).ok()?;
    let [coarse, fine] = if has_more_rules { [first, &second] } else { [&second, first] };
    have_the_same_trees(coarse, fine).then_some(())
}

/// The second grammar, with the terminals and the names of the first.
fn in_terms_of(
    first: &Grammar,
    second: &Grammar,
    partners: &[Option<RuleId>],
    alphabet: &Alphabet,
) -> Option<Grammar> {
    let mut terminals = first.terminals.clone();
    terminals.iter_mut().for_each(|terminal| terminal.level = None);
    let mut numbers: Vec<Option<TerminalId>> = Vec::new();
    for (id, terminal) in TerminalId::all(second.terminals.len()).zip(&second.terminals) {
        let number = match alphabet.letters(1, id) {
            [] if terminal.kind == crate::grammar::TerminalKind::Error => {
                first.terminal_of_kind(terminal.kind)
            }
            [letter] => {
                alphabet.terminal(0, *letter).filter(|&number| alphabet.letters(0, number).len() == 1)
            }
            _ => None,
        };
        number.into_iter().for_each(|number| terminals[number].level = terminal.level);
        numbers.push(number);
    }

    let (mut rules, mut names) = (second.rules.clone(), FreshNames::new(first));
    for (rule, partner) in rules.iter_mut().zip(partners) {
        let is_known = |symbol: Symbol| symbol.terminal().is_none_or(|terminal| numbers[terminal].is_some());
        if rule.drawing.is_some() || !rule.symbols().all(|(symbol, _)| is_known(symbol)) {
            return None;
        }
        let translate =
            |symbol: Symbol| symbol.terminal().and_then(|t| numbers[t]).map_or(symbol, Symbol::Terminal);
        for alternative in &mut rule.alternatives {
            alternative.expr =
                alternative.expr.substitute(&mut |symbol, span| Expr::Leaf(translate(symbol), span));
        }
        rule.scoped_levels
            .retain_mut(|(terminal, _)| numbers[*terminal].map(|new| *terminal = new).is_some());
        rule.name =
            partner.map_or_else(|| names.numbered("helper"), |partner| first.rules[partner].name.clone());
    }
    Some(Grammar { terminals, rules, lexicon: first.lexicon.clone(), ..second.clone() })
}

/// Whether `coarse` is what `fine` becomes if the rules that only `fine` has are written out.
fn is_written_out(coarse: &Grammar, fine: &Grammar, budget: &Budget) -> Option<()> {
    let namesakes = fine.namesakes_in(coarse);
    let helpers: Vec<RuleId> = fine.rule_ids().filter(|&rule| namesakes[rule].is_none()).collect();
    let inlined = fine.inline(&helpers, Carry::Nothing).ok()?;
    let namesakes: Vec<RuleId> = inlined.namesakes_in(coarse).into_iter().collect::<Option<_>>()?;
    let is_written = |grammar: &Grammar| grammar.rules.iter().all(|rule| rule.drawing.is_none());
    if namesakes[inlined.start] != coarse.start || !is_written(coarse) || !is_written(fine) {
        return None;
    }
    let strings = |expr: Expr<Symbol>| Some(signature(&minimal(&Nfa::of([&expr]), budget)?));
    let translate = |symbol: Symbol| symbol.rule().map_or(symbol, |rule| Symbol::Rule(namesakes[rule]));
    for (rule, &namesake) in inlined.rules.iter().zip(&namesakes) {
        let translated = rule.expr().substitute(&mut |symbol, span| Expr::Leaf(translate(symbol), span));
        if strings(translated)? != strings(coarse.rules[namesake].expr())? {
            return None;
        }
    }
    Some(())
}
