//! Explanations, fixes and precedence.

use serde_json::{Value, json};

use crate::{elr, piped, source, strings};

fn causes(case: &str) -> Vec<Value> {
    elr(&format!("check tests/cases/{case}.ebnf --format json")).status(1).json()["causes"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn ambiguity_is_claimed_only_when_it_is_shown() {
    for (case, is_ambiguous) in [
        ("dangling-else", true),
        ("sums", true),
        ("plus-of-plus", true),
        ("self-derivation", true),
        ("palindromes", false),
        ("convergence", false),
    ] {
        assert_eq!(
            causes(case).iter().map(|cause| cause["ambiguous"] == true).collect::<Vec<_>>(),
            [is_ambiguous],
            "{case}"
        );
    }
}

#[test]
fn the_convergence_conflict_is_the_documented_one() {
    let verdict = elr("check tests/cases/convergence.ebnf --format json").json();
    assert_eq!(
        verdict["conflicts"],
        json!([{ "kind": "convergence", "m_state": 10, "lookahead": "e", "items": ["2_S", "4_S"], "symbol": "c" }])
    );
    let examples = verdict["causes"][0]["examples"].as_array().unwrap();
    assert_eq!(
        examples.iter().map(|example| strings(&example["sentence"]).join(" ")).collect::<Vec<_>>(),
        ["a a b c e", "a a b c e e"]
    );
    assert!(examples.iter().all(|example| example["at"] == 4));
}

#[test]
fn suggested_inlinings_make_the_grammar_deterministic() {
    for (case, rule) in [("trailing-comma", "L"), ("split-lists", "P")] {
        let fixes = causes(case)[0]["fixes"].as_array().unwrap().clone();
        assert_eq!(fixes.iter().map(|fix| &fix["inline"]).collect::<Vec<_>>(), [&json!([rule])]);
        piped("check -", elr(&format!("transform tests/cases/{case}.ebnf --inline {rule}")).status(0).out)
            .status(0);
    }
    // `P` still has to end before a `d`, which may as well begin another `I`.
    piped("check -", elr("transform tests/cases/split-lists.ebnf --inline Q").out).status(1);
}

#[test]
fn suggested_precedence_makes_the_grammar_deterministic() {
    for grammar in [source("nets/dangling-else.ebnf"), "E -> E '+' E | E '*' E | '-' E | n ;".to_owned()] {
        let verdict = piped("check - --format json", &grammar).json();
        assert_eq!(verdict["causes"].as_array().unwrap().len(), 1);
        piped(
            "check -",
            strings(&verdict["causes"][0]["fixes"][0]["precedence"]).join("\n") + "\n" + &grammar,
        )
        .status(0)
        .stdout_has("by precedence");
    }
}

#[test]
fn text_shows_ten_causes_and_counts_the_rest() {
    let calls: Vec<String> = (0..12).map(|i| format!("k{i} A{i} a")).collect();
    let grammar = format!("S -> {} ;\n", calls.join(" | "))
        + &(0..12).map(|i| format!("A{i} -> b a? ;\n")).collect::<String>();
    assert_eq!(piped("check -", &grammar).stdout_has("and 2 more causes").out.matches("error[").count(), 10);
    assert_eq!(piped("check - --all", &grammar).out.matches("error[").count(), 12);
    assert_eq!(piped("check - --quiet", &grammar).status(1).out, "");
}

#[test]
fn precedence_works_as_in_yacc() {
    let parse = |text: &str| elr(&format!("parse nets/calculator.ebnf --format sexp --text '{text}'"));
    let brackets = |text: &str| parse(text).status(0).out.replace("expr ", "").replace('"', "");
    assert!(brackets("1 - 2 - 3 * 4;").contains("(((1) - (2)) - ((3) * (4)))"));
    assert!(brackets("- 1 ^ 2 ^ 3 * 4;").contains("((- ((1) ^ ((2) ^ (3)))) * (4))"));
    parse("1 < 2 < 3;").status(1).stderr_has("<text>:1:7");
    piped("check -", "%precedence '+'\nE -> E '+' E | n ;").status(1);
}

#[test]
fn conflicts_in_lexical_rules_suggest_tokens() {
    let grammar = "list ::= word+\nword ::= letter+\nletter ::= [a-z]\n";
    piped("check -", grammar).status(1).stdout_has("--tokens word");
    piped("parse - --tokens word --text 'ab cd' --format sexp", grammar)
        .status(0)
        .stdout_has(r#"(list "ab" "cd")"#);
}
