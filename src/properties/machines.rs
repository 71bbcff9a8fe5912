//! Machines against regex-automata, and the lexer against it too.

use fastrand::Rng;
use regex_automata::nfa::thompson::pikevm::PikeVM;

use super::random::{Shape, all_strings, grammars};
use crate::grammar::{Grammar, Symbol};
use crate::lexer::Lexer;
use crate::net::{Net, StateId};
use crate::regular::{Dfa, Expr};

struct Judge(PikeVM);

impl Judge {
    fn new(pattern: &str) -> Result<Self, String> {
        PikeVM::new(pattern).map(Self).map_err(|error| error.to_string())
    }

    fn is_match(&self, text: &str) -> bool {
        self.0.is_match(&mut self.0.create_cache(), text)
    }
}

fn regex(grammar: &Grammar, expr: &Expr<Symbol>) -> String {
    let parts: Vec<String> = expr.parts().iter().map(|part| regex(grammar, part)).collect();
    match expr {
        Expr::Leaf(symbol, _) => grammar.name(*symbol).to_owned(),
        Expr::Sequence(_) => format!("(?:{})", parts.concat()),
        Expr::Choice(_) => format!("(?:{})", parts.join("|")),
        Expr::Optional(_) => format!("(?:{})?", parts[0]),
        Expr::Star(_) => format!("(?:{})*", parts[0]),
        Expr::Plus(_) => format!("(?:{})+", parts[0]),
    }
}

fn strings_over(expr: &Expr<Symbol>) -> Vec<Vec<Symbol>> {
    let symbols: std::collections::BTreeSet<Symbol> = expr.leaves().map(|leaf| leaf.0).collect();
    all_strings(&Vec::from_iter(symbols.iter().copied()), if symbols.len() > 4 { 4 } else { 5 })
}

#[test]
fn a_machine_has_the_language_of_its_expression() {
    for (text, grammar) in grammars(1, &[Shape::Ebnf], 200) {
        let net = Net::new(grammar.clone()).unwrap();
        for rule in grammar.rule_ids() {
            let expr = grammar.rules[rule].expr();
            let judge = Judge::new(&format!("^{}$", regex(&grammar, &expr))).unwrap();
            let rewritten =
                Judge::new(&format!("^{}$", regex(&grammar, &Dfa::of(&expr).unwrap().to_expr().unwrap())))
                    .unwrap();
            for string in strings_over(&expr) {
                let end = string
                    .iter()
                    .try_fold(net.initial(rule), |state, &symbol| net.states[state].next(symbol));
                let spelled: String = string.iter().map(|&symbol| grammar.name(symbol)).collect();
                assert_eq!(
                    end.is_some_and(|state| net.states[state].is_final()),
                    judge.is_match(&spelled),
                    "{spelled}\n{text}"
                );
                assert_eq!(rewritten.is_match(&spelled), judge.is_match(&spelled), "{spelled}\n{text}");
            }
        }
    }
}

#[test]
fn machines_are_normalised_and_otherwise_minimal() {
    fn equivalent(net: &Net, a: StateId, b: StateId, assumed: &mut Vec<(StateId, StateId)>) -> bool {
        if assumed.contains(&(a, b)) {
            return true;
        }
        assumed.push((a, b));
        let (a, b) = (&net.states[a], &net.states[b]);
        let follows = |arc: &crate::net::MachineArc| {
            b.next(arc.symbol).is_some_and(|next| equivalent(net, arc.to, next, assumed))
        };
        a.is_final() == b.is_final() && a.arcs.len() == b.arcs.len() && a.arcs.iter().all(follows)
    }
    for (text, grammar) in grammars(2, &[Shape::Ebnf], 400) {
        let net = Net::new(grammar.clone()).unwrap();
        assert!(net.states.iter().flat_map(|state| &state.arcs).all(|arc| !net.is_initial(arc.to)), "{text}");
        for rule in grammar.rule_ids() {
            let pairs = net
                .machine(rule)
                .skip(1)
                .flat_map(|a| net.machine(rule).filter(move |&b| b > a).map(move |b| (a, b)));
            assert!(pairs.into_iter().all(|(a, b)| !equivalent(&net, a, b, &mut Vec::new())), "{text}");
        }
    }
}

#[test]
fn a_difference_keeps_what_only_the_first_matches() {
    for (text, grammar) in
        grammars(3, &[Shape::Ebnf], 300).into_iter().filter(|(_, grammar)| grammar.rules.len() > 1)
    {
        let [kept, removed] = [0, 1].map(|rule: usize| grammar.rules[rule].expr());
        let difference = Dfa::of(&kept).unwrap().difference(&Dfa::of(&removed).unwrap()).unwrap();
        let judge = |expr: &Expr<Symbol>| {
            Judge::new(&if expr.is_nothing() {
                "z".to_owned()
            } else {
                format!("^{}$", regex(&grammar, expr))
            })
            .unwrap()
        };
        let judges = [&kept, &removed, &difference].map(judge);
        for string in strings_over(&kept) {
            let spelled: String = string.iter().map(|&symbol| grammar.name(symbol)).collect();
            assert_eq!(
                judges[2].is_match(&spelled),
                judges[0].is_match(&spelled) && !judges[1].is_match(&spelled),
                "{spelled}\n{text}"
            );
        }
    }
}

#[test]
fn the_lexer_takes_the_longest_match_and_then_the_earliest_pattern() {
    let patterns = ["a+", "a*b", "ab|a", "(ab)+c", "a[ab]*c", "[bc]+", "c[abé]*cc", "é+a", "b", "a{40,}b"];
    let mut rng = Rng::with_seed(4);
    for _ in 0..60 {
        let chosen: Vec<&str> = (0..3).map(|_| patterns[rng.usize(..patterns.len())]).collect();
        let declarations: String = chosen
            .iter()
            .enumerate()
            .map(|(index, pattern)| format!("%token T{index} /{pattern}/\n"))
            .collect();
        let lexer = Lexer::new(&super::read(&(declarations + "S -> T0 T1 T2")).unwrap()).unwrap();
        let judges: Vec<Judge> =
            chosen.iter().map(|pattern| Judge::new(&format!("^(?:{pattern})$")).unwrap()).collect();
        let input: String = (0..8)
            .map(|_| ["a", "b", "c", "é", "ab"][rng.usize(..5)].repeat([1, 1, 2, 37][rng.usize(..4)]))
            .collect();
        let mut start = 0;
        for token in lexer.tokens(&input).into_iter().filter(|token| token.start < token.end) {
            let mut ends = (start + 1..=input.len()).rev().filter(|&end| input.is_char_boundary(end));
            let longest = ends.clone().find_map(|end| {
                Some((judges.iter().position(|judge| judge.is_match(&input[start..end]))?, end))
            });
            assert_eq!(
                (token.terminal.index(), token.end as usize),
                longest.unwrap_or((4, ends.next_back().unwrap())),
                "{chosen:?} {input}"
            );
            start = token.end as usize;
        }
        assert_eq!(start, input.len());
    }
}
