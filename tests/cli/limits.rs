//! What is over a limit is refused by name, and what is under it works.

use crate::{Folder, elr, piped};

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
        piped(line, grammar).status(2).stderr_has(message);
    }
}

#[test]
fn auto_turns_to_the_compact_pilot_and_says_so() {
    elr("check nets/pascal.ebnf --max-states 100").status(0).stdout_has("The compact pilot has 71 m-states");
}

#[test]
fn a_conflict_behind_doubling_rules_keeps_its_example_folded() {
    let doubling: String = (1..=40).map(|i| format!("A{i} -> A{0} A{0} ;\n", i + 1)).collect();
    piped("check -", format!("S -> A1 E ; E -> E '+' E | n ;\n{doubling}A41 -> a ;"))
        .status(1)
        .stdout_has("A1 n + n • + n")
        .stdout_has("shown as rule names");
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

/// Runs with an address space that the whole result would not fit in, and counts the bytes of its output.
#[cfg(target_os = "linux")]
fn in_little_memory(folder: &Folder, line: &str) -> usize {
    let script =
        format!("set -o pipefail; ulimit -v 400000; \"{}\" {line} | wc -c", env!("CARGO_BIN_EXE_elr"));
    folder.tool(&format!("bash -c '{script}'"), "").status(0).out.trim().parse().unwrap()
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "is slow unless it is optimised"]
fn long_results_are_streams() {
    let chain: String = (0..900).map(|i| format!("r{i} -> t{i} | r{} ;\n", i + 1)).collect();
    let keywords: String = (0..200).map(|i| format!("k{i} | ")).collect();
    let folder = Folder::with(&[
        ("chain", &chain),
        ("words", &format!("S -> W* ;  W -> {keywords} a ;")),
        ("few", &"a ".repeat(4_000)),
        ("many", &"a ".repeat(150_000)),
    ]);
    for line in
        ["sets chain --format json", "parse words few --trace --format json", "parse words many --format dot"]
    {
        assert!(in_little_memory(&folder, line) > 15_000_000, "{line}");
    }
}

#[test]
#[ignore = "is slow unless it is optimised"]
fn a_tree_far_larger_than_its_input_is_refused() {
    let doubling: String = (1..15).map(|i| format!("A{i} -> A{0} A{0} ;\n", i + 1)).collect();
    let folder = Folder::with(&[
        ("g", &format!("S -> (a A1)* ;\n{doubling}A15 -> ε ;")),
        ("in", &"a ".repeat(20_000)),
    ]);
    folder.elr("parse g in --format sexp -o tree").status(2).stderr_has("nodes in a tree");
    assert!(!folder.path("tree").exists());
}

#[test]
#[ignore = "is slow unless it is optimised"]
fn rival_reductions_are_explained_or_refused() {
    let rivals = |count: usize| {
        (0..count).map(|i| format!("S -> A{i} T ;  A{i} -> a ;  T -> t{i} ;\n")).collect::<String>()
    };
    piped("check -", rivals(600)).status(1).stdout_has("600 reduce-reduce conflicts, from 1 cause");
    piped("parse - --prefer-shift --text 'a t7'", rivals(600)).status(0);
    piped("check -", rivals(10_100)).status(2).stderr_has("rival reductions");
}

/// Each of these would use up the limit on tried moves if its work were quadratic.
#[test]
#[ignore = "is slow unless it is optimised"]
fn recovery_stays_within_its_moves_on_many_errors() {
    for (grammar, input, flags, errors) in [
        ("S -> a S | ε ;", "a a a a a a a a ? ".repeat(8_000), "repair", 8_000),
        ("L -> '[' n (',' n)* ']' ;", format!("[n{} ?]", ",n".repeat(200_000)), "panic --stack pure", 1),
        ("%%\ns: 'x' s | error 'a' 'b' ;", "x ".to_owned() + &"a ".repeat(60_000), "panic", 1),
        ("%%\ns: | s t;  t: 'x' ';' | error '!' ;", "x ; x ; x x ; ".repeat(5_000), "panic", 5_000),
    ] {
        let folder = Folder::with(&[("g", grammar), ("in", &input)]);
        let run = folder.elr(&format!("parse g in --quiet --recover {flags}")).status(1);
        assert_eq!(run.err.matches("error[rejected]").count(), errors, "{grammar}");
    }
}

#[test]
fn idle_moves_count_against_the_search_for_a_repair() {
    let grammar =
        "%left x\n%left hi\nS -> '(' S ')' | '[' S ']' | '{' S '}' | L ;  L -> E L | x ;  E -> ε %prec hi ;";
    piped("parse - --text x --recover repair", grammar).status(1).stdout_has("(broken)");
}

#[test]
#[cfg_attr(not(feature = "layout"), ignore = "needs the built-in layout")]
fn the_report_is_written_even_if_an_input_cannot_be_shown() {
    let folder = Folder::with(&[("cycle", "%start S\nA -> A | x ;  S -> A ;"), ("list", "S -> x* ;")]);
    folder.elr("report cycle --text x").status(0);
    assert!(folder.read("out/cycle/index.html").contains("reduces again and again"));
    folder.elr(&format!("report list --text {} --text xx", "x".repeat(6_000))).status(0);
    let page = folder.read("out/list/index.html");
    assert!(
        page.contains("Its moves are not shown: over the limit")
            && page.matches("class=\"stepper\"").count() == 1
    );
}

#[test]
#[ignore = "is slow unless it is optimised"]
fn glr_refuses_before_its_forest_fills_the_memory() {
    let folder = Folder::with(&[("g", "S -> S S | a ;"), ("in", &"a ".repeat(2_000_000))]);
    folder.elr("parse g in --method glr --format sexp").status(2).stderr_has("links and threads of GLR");
}
