//! Rules that look like tokens, in a grammar that does not mark them as such.

use crate::grammar::{Grammar, RuleId, Symbol, TerminalKind, rule_groups};
use crate::pilot::Pilot;
use crate::regular::Expr;

/// A rule spells words if it can choose among at least this many letters or digits.
const ALPHABET: usize = 8;
/// A rule that holds more levels of words than this is a phrase.
const WORD_DEPTH: usize = 2;

#[derive(Clone, Copy, Default)]
struct Traits {
    /// It is built of characters, and recursive at most as a list is.
    is_lexical: bool,
    letters: usize,
    repeats: bool,
    /// How many levels of repeating rules lie in it.
    depth: usize,
}

fn repeats(expr: &Expr<Symbol>) -> bool {
    matches!(expr, Expr::Star(_) | Expr::Plus(_)) || expr.parts().iter().any(repeats)
}

fn traits(grammar: &Grammar) -> Vec<Traits> {
    let calls = grammar.call_graph();

    let mut all = vec![Traits::default(); calls.len()];
    for members in rule_groups(&calls) {
        let &[id] = members.as_slice() else { continue };
        let rule = &grammar.rules[id];
        let is_own = |part: &Expr<Symbol>| part.leaves().any(|leaf| leaf.0 == Symbol::Rule(id));
        let nests = rule
            .alternatives
            .iter()
            .any(|a| matches!(a.expr.factors(), [_, middle @ .., _] if middle.iter().any(is_own)));
        let mut own = Traits {
            is_lexical: !nests,
            letters: 0,
            repeats: rule.alternatives.iter().any(|a| repeats(&a.expr)),
            depth: 0,
        };
        for (symbol, _) in rule.symbols() {
            let name = grammar.name(symbol);
            let part = match symbol {
                Symbol::Rule(callee) if callee == id => {
                    Traits { is_lexical: true, letters: 0, repeats: true, depth: 0 }
                }
                Symbol::Rule(callee) => all[callee],
                Symbol::Terminal(terminal) if grammar.terminals[terminal].kind == TerminalKind::Token => {
                    Traits {
                        is_lexical: name.starts_with(['[', '?']),
                        letters: if name.len() > 4 { ALPHABET } else { 2 },
                        repeats: false,
                        depth: 0,
                    }
                }
                Symbol::Terminal(_) => {
                    let is_lexical = name.chars().count() == 1 || !name.starts_with(char::is_alphabetic);
                    let is_placeholder =
                        ["letter", "digit", "char"].iter().any(|word| name.to_lowercase().contains(word));
                    let letters = if is_placeholder {
                        ALPHABET
                    } else {
                        usize::from(name.starts_with(char::is_alphanumeric))
                    };
                    Traits { is_lexical: is_lexical || is_placeholder, letters, repeats: false, depth: 0 }
                }
            };
            own.is_lexical &= part.is_lexical;
            own.letters = own.letters.saturating_add(part.letters);
            own.repeats |= part.repeats;
            own.depth = own.depth.max(part.depth);
        }
        own.depth += usize::from(own.repeats && own.letters >= ALPHABET);
        all[id] = own;
    }
    all
}

/// The rules to suggest for `--tokens`: the outermost lexical ones that hold a conflict.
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
    // Going down from the start, a word-like rule is a token; a mere choice among tokens is looked into.
    let is_word = |rule: RuleId| traits[rule].is_lexical && (1..=WORD_DEPTH).contains(&traits[rule].depth);
    let is_choice = |rule: RuleId| {
        grammar.rules[rule].alternatives.iter().all(|a| matches!(a.expr, Expr::Leaf(Symbol::Rule(_), _)))
    };
    let is_token = |rule: RuleId| rule != grammar.start && is_word(rule) && !is_choice(rule);
    let above: Vec<Vec<RuleId>> = grammar
        .rule_ids()
        .map(|rule| if is_token(rule) { Vec::new() } else { calls[rule].clone() })
        .collect();
    let reached = Grammar::reachable(&above, grammar.start);
    let tokens: Vec<RuleId> = grammar.rule_ids().filter(|&rule| reached[rule] && is_token(rule)).collect();
    if tokens.iter().any(|&rule| holds[rule]) { tokens } else { Vec::new() }
}
