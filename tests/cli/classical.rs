//! The textbooks' tables and traces.

use serde_json::Value;

use crate::{elr, piped, strings};

/// A row for each state: its cells under `columns`, with `.` for an empty one.
fn table(case: &str, method: &str, columns: &str) -> Vec<String> {
    let table = elr(&format!("table tests/cases/{case}.ebnf --method {method} --format json")).json();
    let cell = |row: &Value, column: &str| match (&row["action"][column], &row["goto"][column]) {
        (Value::Null, Value::Null) => ".".to_owned(),
        (Value::Null, goto) => goto.to_string(),
        (actions, _) => strings(actions).join("/"),
    };
    table["rows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| columns.split(' ').map(|column| cell(row, column)).collect::<Vec<_>>().join(" "))
        .collect()
}

fn moves(case: &str, method: &str, input: &str) -> usize {
    elr(&format!("parse tests/cases/{case}.ebnf --method {method} --text {input} --trace --format json"))
        .status(0)
        .json()["steps"]
        .as_array()
        .unwrap()
        .len()
}

#[test]
fn the_canonical_lr1_table_of_cc() {
    let rows = [
        "s3 s4 . 1 2",
        ". . acc . .",
        "s6 s7 . . 5",
        "s3 s4 . . 8",
        "r3 r3 . . .",
        ". . r1 . .",
        "s6 s7 . . 9",
        ". . r3 . .",
        "r2 r2 . . .",
        ". . r2 . .",
    ];
    assert_eq!(table("cc", "lr1", "c d ⊣ S C"), rows);
    assert_eq!(moves("cc", "lr1", "ccdcd"), 12);
    elr("pilot nets/cc.ebnf --method lr1").stdout_has("C -> c • C, c/d\n");
    elr("pilot nets/cc.ebnf --method lalr1").stdout_has("I3  (LR(1) states I3 and I6)");
}

#[test]
fn the_three_tables_of_a_plus() {
    let merged = [
        "s2 . . 1 .",
        ". . acc . .",
        "s2 r3 r3 4 3",
        ". r1 r1 . .",
        ". s5 . . .",
        "s2 r3 r3 4 6",
        ". r2 r2 . .",
    ];
    let canonical = [
        "s2 . . 1 .",
        ". . acc . .",
        "s5 . r3 4 3",
        ". . r1 . .",
        ". s6 . . .",
        "s5 r3 . 8 7",
        "s5 . r3 4 9",
        ". r1 . . .",
        ". s10 . . .",
        ". . r2 . .",
        "s5 r3 . 8 11",
        ". r2 . . .",
    ];
    for (method, rows) in [("slr1", &merged[..]), ("lalr1", &merged), ("lr1", &canonical)] {
        assert_eq!(table("a-plus", method, "a + ⊣ S B"), rows);
        assert_eq!(moves("a-plus", method, "aaaa+++"), 19);
    }
}

#[test]
fn lr0_tables_reduce_on_every_terminal() {
    let one = [
        "s2 s3 . 1 .",
        ". . acc . .",
        "s5 s6 . . 4",
        "r2 r2 r2 . .",
        "r1 r1 r1 . .",
        "r3 r3 r3 . .",
        "s2 s3 . 7 .",
        "r4 r4 r4 . .",
    ];
    assert_eq!(table("lr0-one", "lr0", "a b ⊣ S Z"), one);
    let two = [
        "s2 s3 . . 1 .",
        ". . . acc . .",
        "s2 s3 s5 . 6 4",
        "s2 s3 s5 . 6 7",
        "s8 . . . . .",
        "r3 r3 r3 r3 . .",
        ". . s9 . . .",
        "r2 r2 r2 r2 . .",
        "r1 r1 r1 r1 . .",
        "r4 r4 r4 r4 . .",
    ];
    assert_eq!(table("lr0-two", "lr0", "a b c ⊣ S X"), two);
}

#[test]
fn a_conflict_of_the_method_names_the_weakest_cure() {
    assert_eq!(table("assignment", "slr1", "=")[2], "s6/r5");
    elr("table nets/assignment.ebnf --method slr1").stdout_has("s6/r5 !");
    elr("check nets/assignment.ebnf --method slr1")
        .status(1)
        .stdout_has("before `=`")
        .stdout_has("LALR(1) is the weakest");
    elr("check nets/lr1-not-lalr.ebnf --method lalr1").status(1).stdout_has(" LR(1) is the weakest");
}

#[test]
fn equal_productions_conflict_only_in_the_classical_methods() {
    piped("check - --method lr1", "S -> a | a ;").status(1).stdout_has("reduce-reduce");
    piped("check -", "S -> a | a ;").status(0).stderr_has("overlapping-alternatives");
}

#[test]
fn ebnf_is_converted_with_a_note_and_keeps_its_precedence() {
    elr("check nets/calculator.ebnf --method lalr1")
        .status(0)
        .stderr_has("the grammar is converted")
        .stdout_has("LALR(1) by precedence");
    assert_eq!(
        piped("transform - --to-bnf", "S -> a (',' a)* b? ;").out,
        "%start S\n\nS -> a S_list S_opt ;\nS_list -> ',' a S_list | ε ;\nS_opt -> b | ε ;\n"
    );
}

#[test]
fn transformations_keep_tokens_and_name_what_they_cannot_do() {
    let grammar = "%token N /[0-9]+/\n%start E\nT -> N ;\nE -> E '+' T | T ;";
    let removed = piped("transform - --left-recursion", grammar).status(0).out;
    piped("parse - --method ll1 --text 12+3 --format sexp", removed)
        .status(0)
        .stdout_has(r#"(E (T "12") (E' "+" (T "3") (E')))"#);
    elr("transform nets/calculator.ebnf --left-recursion")
        .status(2)
        .stderr_has("`expr`: its operators would lose their precedence");
    elr("transform nets/expressions.ebnf --inline T")
        .status(2)
        .stderr_has("cannot inline `T`: it is recursive");
    piped("transform - --left-factor", "S -> a b | a c ;").stdout_has("S -> a S' ;\nS' -> b | c ;");
    piped("transform - --left-factor", "S -> A b | a c ; A -> a ;")
        .stderr_has("two alternatives of `S` can still begin with the same terminal");
    assert_eq!(piped("transform - --trim", "S -> a | L ; L -> L b ; U -> c ;").out, "%start S\n\nS -> a ;\n");
}

#[test]
fn a_grammar_that_is_augmented_already_is_not_augmented_again() {
    let table = |text: &str| piped("table - --method lr1", text).status(0).out;
    assert_eq!(table("E' → E\nE → E + n | n\n"), table("E → E + n | n\n"));
}
