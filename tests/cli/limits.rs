//! What is over a limit is refused by name, and what is under it works.

use crate::{elr, piped};

#[test]
fn refusals_name_the_limit_and_the_rule() {
    let others = |i: usize, rule: &str| {
        (0..16).filter(|&j| j != i).map(|j| format!("a{j} {rule}{i} | ")).collect::<String>()
    };
    let exponential: String =
        (0..16).map(|i| format!("S -> A{i} ;\nA{i} -> {} b{i} ;\n", others(i, "A"))).collect();
    let cases = [
        (
            "check -",
            format!("S -> {}a{} ;", "(".repeat(100_000), ")".repeat(100_000)),
            "in rule `S`: over the limit of 250 levels",
        ),
        (
            "check -",
            format!("S -> ('a'|b)* a {};", "(a|b) ".repeat(30)),
            "in rule `S`: over the limit of 200,000 states",
        ),
        ("check -", "r = 1000000000*x\nx = %x61".to_owned(), "in rule `r`: over the limit of 10,000 copies"),
        ("check - --max-states 20000", exponential, "over the limit of 20,000 m-states"),
        (
            "parse - --text a",
            "%token T /(a|b)*a(a|b){30}/\nS -> T ;".to_owned(),
            "in rule `T`: over the limit of 500,000 states in the lexer",
        ),
        ("check -", " ".repeat(9_000_000), "over the limit of 8,000,000 bytes"),
        ("check -", "\u{7F}ELF\u{2}\0\0\0\0\0".to_owned(), "is a binary file"),
        ("check -", String::new(), "the grammar has no rules"),
        ("check nets/parens.ebnf --max-states 2", String::new(), "`--pilot compact`"),
        ("check -", " ".repeat(1_000_000), "the grammar has no rules"),
        ("check nets", String::new(), "`nets` is a folder"),
        ("check no-such-file", String::new(), "cannot read `no-such-file`"),
        ("check nets/pascal.ebnf --pilot canonical --max-states 100", String::new(), "`--pilot compact`"),
    ];
    for (line, grammar, message) in cases {
        piped(line, grammar).status(2).says(message);
    }
}

#[test]
fn auto_turns_to_the_compact_pilot_and_says_so() {
    elr("check nets/pascal.ebnf --max-states 100").status(0).says("The compact pilot has 71 m-states");
}

#[test]
fn a_conflict_behind_doubling_rules_keeps_its_example_folded() {
    let doubling: String = (1..=40).map(|i| format!("A{i} -> A{0} A{0} ;\n", i + 1)).collect();
    piped("check -", format!("S -> A1 E ; E -> E '+' E | n ;\n{doubling}A41 -> a ;"))
        .status(1)
        .says("A1 n + n • + n")
        .says("folded");
}

#[test]
fn long_chains_and_wide_rules_work() {
    let chain: String = (0..50_000).map(|i| format!("A{i} -> A{} ;\n", i + 1)).collect();
    assert_eq!(
        piped("parse - --text a --format sexp", chain + "A50000 -> a ;").status(0).out.matches('(').count(),
        50_001
    );
    let wide: String = (0..20_000).map(|i| format!("k{i} v{i} | ")).collect();
    piped("parse - --text 'k19999 v19999 k7 v7'", format!("S -> ({wide} a)* ;")).status(0);
}
