//! Rules that look like tokens, in a grammar that does not mark them as such.

use crate::grammar::{Grammar, RuleId, Symbol, Terminal, TerminalKind, rule_groups};
use crate::pilot::Pilot;
use crate::regular::Expr;

/// A rule spells words if it can choose among at least this many letters or digits.
const ALPHABET: usize = 8;

#[derive(Clone, Copy, Default)]
struct Traits {
    /// It is built of characters, and recursive at most as a list is.
    is_lexical: bool,
    letters: usize,
    /// It repeats characters itself, as a name or a number does.
    is_word: bool,
    holds_word: bool,
}

/// Whether `expr` has a repetition of nothing but `characters`.
fn repeats(expr: &Expr<Symbol>, characters: &impl Fn(&Expr<Symbol>) -> bool) -> bool {
    matches!(expr, Expr::Star(_) | Expr::Plus(_)) && characters(expr)
        || expr.parts().iter().any(|part| repeats(part, characters))
}

fn terminal_traits(terminal: &Terminal) -> Traits {
    let name = &terminal.name;
    let is_class = terminal.kind == TerminalKind::Token && name.starts_with(['[', '?']);
    let is_placeholder = ["letter", "digit", "char"].iter().any(|word| name.to_lowercase().contains(word));
    let is_sign = terminal.kind == TerminalKind::Literal
        && (name.chars().count() == 1 || !name.starts_with(char::is_alphabetic));
    let letters = if is_class || is_placeholder {
        ALPHABET
    } else {
        usize::from(name.starts_with(char::is_alphanumeric))
    };
    Traits { is_lexical: is_class || is_placeholder || is_sign, letters, ..Traits::default() }
}

fn traits(grammar: &Grammar) -> Vec<Traits> {
    let mut all = vec![Traits::default(); grammar.rules.len()];
    for members in rule_groups(&grammar.call_graph()) {
        let &[id] = members.as_slice() else { continue };
        let rule = &grammar.rules[id];
        let of = |symbol: Symbol| match symbol {
            Symbol::Rule(callee) if callee == id => Traits { is_lexical: true, ..Traits::default() },
            Symbol::Rule(callee) => all[callee],
            Symbol::Terminal(terminal) => terminal_traits(&grammar.terminals[terminal]),
        };
        let is_own = |part: &Expr<Symbol>| part.leaves().any(|leaf| leaf.0 == Symbol::Rule(id));
        let characters = |part: &Expr<Symbol>| part.leaves().all(|leaf| !of(leaf.0).holds_word);
        let exprs = || rule.alternatives.iter().map(|alternative| &alternative.expr);
        let nests =
            exprs().any(|expr| matches!(expr.factors(), [_, middle @ .., _] if middle.iter().any(is_own)));
        let parts = || rule.symbols().map(|(symbol, _)| of(symbol));
        let is_lexical = !nests && parts().all(|part| part.is_lexical);
        let letters = parts().fold(0_usize, |letters, part| letters.saturating_add(part.letters));
        let is_word = is_lexical
            && letters >= ALPHABET
            && exprs().any(|expr| repeats(expr, &characters) || is_own(expr) && characters(expr));
        all[id] = Traits {
            is_lexical,
            letters,
            is_word,
            holds_word: is_word || parts().any(|part| part.holds_word),
        };
    }
    all
}

/// The rules to suggest as tokens: the outermost lexical ones that hold a conflict.
pub(super) fn likely_tokens(
    grammar: &Grammar,
    pilot: &Pilot,
    conflicting: impl Iterator<Item = RuleId>,
) -> Vec<RuleId> {
    let (traits, calls) = (traits(grammar), grammar.call_graph());
    let names: rustc_hash::FxHashSet<&str> =
        conflicting.map(|rule| pilot.net.grammar.rules[rule].name.as_str()).collect();
    let mut holds: Vec<bool> = grammar.rules.iter().map(|rule| names.contains(rule.name.as_str())).collect();

    for rule in rule_groups(&calls).into_iter().flatten() {
        holds[rule] = holds[rule] || calls[rule].iter().any(|&callee| holds[callee]);
    }
    // Where the syntax is not named in capitals, capitals name tokens.
    let in_capitals = |rule: RuleId| {
        let name = &grammar.rules[rule].name;
        name.len() > 1 && name.contains(char::is_uppercase) && !name.contains(char::is_lowercase)
    };
    let capitals_tell = grammar.rules[grammar.start].name.contains(char::is_lowercase);
    let is_token = |rule: RuleId| {
        rule != grammar.start
            && (traits[rule].is_word || capitals_tell && in_capitals(rule) && traits[rule].is_lexical)
    };
    let above: Vec<Vec<RuleId>> = grammar
        .rule_ids()
        .map(|rule| if is_token(rule) { Vec::new() } else { calls[rule].clone() })
        .collect();
    let reached = Grammar::reachable(&above, grammar.start);
    let tokens: Vec<RuleId> = grammar.rule_ids().filter(|&rule| reached[rule] && is_token(rule)).collect();
    if tokens.iter().any(|&rule| holds[rule] && traits[rule].holds_word) { tokens } else { Vec::new() }
}
