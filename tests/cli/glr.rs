//! `--method glr`.

use serde_json::json;

use crate::{Folder, elr, piped};

#[test]
fn it_counts_trees_and_says_where_they_differ() {
    let grammar = "S -> (E ';')* ;\nE -> E '+' E | n ;";
    for method in ["glr", "earley"] {
        let line = format!("parse - --method {method} --text 'n;\n n+n+n; n;' --format json");
        let parse = piped(&line, grammar).status(0).json();
        assert_eq!(parse["tree_count"], "2");
        assert_eq!(parse["ambiguous_at"], json!({ "line": 2, "column": 2, "start": 4, "end": 9 }));
        assert_ne!(parse["tree"], parse["second_tree"]);
    }
    piped("parse - --method glr --text n+n+n;", grammar)
        .stdout_has("2 trees. Two differ in `n+n+n`, at line 1, column 1.");
    assert_eq!(piped("parse - --method glr --text n+n; --format json", grammar).json()["tree_count"], "1");
    piped("parse - --method glr --text n+n+;", grammar).status(1).stderr_has("expected `n`, but found `;`");
}

#[test]
fn a_long_count_is_rounded_for_people() {
    let folder = Folder::with(&[("g", "S -> (A | B)* ;\nA -> a ;\nB -> a ;"), ("in", &"a".repeat(5000))]);
    folder
        .elr("parse g in --method glr --format sexp")
        .status(0)
        .stderr_has("has about 1.41 × 10^1505 trees");
    assert_eq!(
        folder.elr("parse g in --method glr --format json").json()["tree_count"].as_str().unwrap().len(),
        1506
    );
    // Past the limit it is estimated for programs too: this is 2 to the power of 100,000.
    std::fs::write(folder.path("in"), "a".repeat(100_000)).unwrap();
    assert!(folder.elr("parse g in --method glr --format json").out.ends_with("\"9.99e30102\"}\n"));
}

#[test]
fn it_obeys_precedence_and_context_beside_a_conflict() {
    let grammar = "%lexer contextual\n%left '-'\n%nonassoc '<'\n%token REST /.+/
        S -> A x* y E | B x* z REST ;\nA -> a ;\nB -> a ;\nE -> E '-' E | E '<' E | n ;";
    let parse = |text: &str| piped(&format!("parse - --method glr --format sexp --text {text}"), grammar);
    parse("axxyn-n-n").status(0).stdout_has(r#"(E (E (E "n") "-" (E "n")) "-" (E "n"))"#);
    parse("axxzn-n").status(0).stdout_has(r#""z" "n-n""#);
    parse("axyn<n<n").status(1).stderr_has("<text>:1:7");
}

#[test]
fn it_nests_antlrs_operators_beside_a_conflict() {
    let grammar =
        "grammar G; s : (a 'x' 'y' | b 'x' 'z') e ; a : 'a' ; b : 'a' ; e : e '<' '<' e | e '<' e | 'n' ;";
    let parse = piped("parse - --method glr --text axyn<n<n --format sexp", grammar).status(0);
    assert!(parse.err.is_empty() && parse.out.contains(r#"(e (e (e "n") "<" (e "n")) "<" (e "n"))"#));
}

#[test]
fn it_is_advised_and_has_no_trace() {
    elr("parse nets/sums.ebnf --text n").status(2).stderr_has("`--method glr`");
    elr("parse nets/sums.ebnf --text n --method glr --trace").status(2).stderr_has("no trace");
    elr("check nets/sums.ebnf --method glr").status(2).stderr_has("for `elr parse` only");
}
