//! `elr diff`.

use serde_json::{Value, json};

use crate::{Folder, Run, elr, source, strings};

fn diff(first: &str, second: &str, flags: &str) -> Run {
    Folder::with(&[("first", first), ("second", second)]).elr(&format!("diff first second {flags}"))
}

fn result(first: &str, second: &str, flags: &str) -> Value {
    diff(first, second, &format!("--format json {flags}")).json()
}

/// Each difference as its side and its sentence.
fn differences(result: &Value) -> Vec<String> {
    let line = |one: &Value| {
        format!("{}: {}", one["only_in"].as_str().unwrap(), strings(&one["sentence"]).join(" "))
    };
    result["differences"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn the_usual_changes_are_proved() {
    let original = "S -> '[' (I (',' I)*)? ']' ; I -> n | n '!' | S ;";
    for (changed, proof) in [
        ("L -> '[' ']' | '[' E (',' E)* ']' ; E -> L | n '!'? ;", "machines"),
        ("S -> '[' ((n '!'? | S) (',' (n '!'? | S))*)? ']' ;", "inlining"),
        ("S -> '[' L? ']' ; L -> L ',' I | I ; I -> n | n '!' | S ;", "inlining"),
        ("S -> '[' L? ']' ; L -> I ',' L | I ; I -> n | n '!' | S ;", "inlining"),
        ("S -> '[' I? ']' ; I -> I ',' I | n | n '!' | S ;", "induction"),
    ] {
        assert_eq!(result(original, changed, "")["proof"], proof, "{changed}");
    }
    assert_eq!(result("S -> (a | b)* ;", "S -> a S | (b S)? ;", "")["proof"], "automata");
    diff(original, original, "").status(0).stdout_has("The grammars have the same sentences.\nProof: ");
}

#[test]
fn the_counts_of_terminals_decide_languages_with_one_order() {
    let unequal = "S -> A | B ; A -> a A b | a A | a ; B -> a B b | B b | b ;";
    assert_eq!(result(unequal, "S -> a S b | a+ | b+ ;", "")["proof"], "counts");
    assert_eq!(
        result("S -> S S | a a a | a a a a a ;", "S -> a a a (a a a? | a a a a a+)? ;", "")["verdict"],
        "same"
    );

    let multiples =
        |length: usize| format!("S -> (A | B)+ ; A -> {} ; B -> {} ;", "a ".repeat(length), "a ".repeat(60));
    let found = result(&multiples(120), &multiples(121), "");
    assert_eq!(found["differences"][0]["sentence"].as_array().unwrap().len(), 121);
}

#[test]
#[ignore = "slow unless optimised"]
fn the_pairs_from_the_classroom_are_proved() {
    let pairs = source("tests/pairs/equal.txt");
    let pairs: Vec<(&str, &str)> = pairs.split("\n\n").filter_map(|pair| pair.split_once("\n==\n")).collect();
    assert_eq!(pairs.len(), 20);
    for (first, second) in pairs {
        assert_eq!(result(first, second, "")["verdict"], "same", "{first}");
    }
}

#[test]
fn a_difference_has_its_sentence_text_tree_and_places() {
    let [first, second] =
        ["'+'", "('+' | '-')"].map(|sign| format!("%token N /[0-9]+/\nE -> N ({sign} N)* ;"));
    let found = diff(&first, &second, "--format json").status(1).json();
    assert_eq!(
        (&found["verdict"], differences(&found)),
        (&json!("different"), vec!["second: N - N".to_owned()])
    );
    let difference = &found["differences"][0];
    assert_eq!((&difference["text"], &difference["at"]), (&json!("0 - 0"), &json!(1)));
    assert_eq!(difference["tree"]["children"][1]["token"], "-");
    let place =
        |side: &str| ["file", "line", "column"].map(|field| difference["places"][side][field].clone());
    assert_eq!(place("first"), [json!("first"), json!(2), json!(9)]);
    assert_eq!(place("second"), [json!("second"), json!(2), json!(16)]);
    assert_eq!(found["terminals_only_in"], json!({"first": [], "second": ["-"]}));

    diff("S -> l n? r ;", "S -> l n r ;", "").stdout_has("Only in first: `r` at this point of `S`");
    assert_eq!(differences(&result("S -> a* ;", "S -> a+ ;", "")), ["first: "]);
    assert_eq!(diff(&first, &second, "--quiet").status(1).out, "");
}

#[test]
fn one_call_that_lacks_an_alternative_is_found_thirty_rules_down() {
    let chain: String = (0..30).map(|n| format!("R{n} -> k{n} R{} l{n} | m{n} X ;\n", n + 1)).collect();
    let [first, second] =
        ["X", "Y"].map(|last| format!("{chain}R30 -> X X {last} ; X -> x | y | z ; Y -> x | z ;"));
    let found = result(&first, &second, "");
    let [difference] = &differences(&found)[..] else { panic!("{found}") };
    assert!(difference.starts_with("first: k0 k1") && difference.contains("k29 x x y l29"), "{difference}");
    assert_eq!(found["differences"][0]["places"]["second"]["line"], 31);
}

#[test]
#[ignore = "slow unless optimised"]
fn no_proof_and_no_difference_is_unknown() {
    let first = "S -> T a T ; T -> T T | a T b | b T a | a | ε ;";
    let second = "S -> E a S | E a E ; E -> a E b E | b E a E | ε ;";
    let found = diff(first, second, "--format json").status(3).json();
    assert!(found["verdict"] == "unknown" && found["proof"].is_null() && differences(&found).is_empty());
    assert!(found["searched_length"].as_u64().unwrap() >= 8);
    assert_eq!(found["unmatched_rules"], json!({"first": ["S", "T"], "second": ["S", "E"]}));
}

#[test]
fn terminals_are_matched_by_spelling_or_by_renaming() {
    let yacc = "%token NUM\n%token LE \"<=\"\n%%\ne : e LE NUM | NUM ;\n";
    let native = "%token number /[0-9]+/\nE -> number ('<=' number)* ;";
    diff(yacc, native, "").status(1).stdout_has("If `NUM` is `number`, add `--rename NUM=number`.");
    diff(yacc, native, "--rename NUM=number").status(0);
    diff(yacc, native, "--rename NUM=numbr").status(2).stderr_has("no terminal `numbr`");
    diff("%token PLUS '+'\nS -> n PLUS n ;", "S -> n '+' n ;", "").status(0);
    diff("S -> n EQ n ;", "S -> n '=' n ;", "--rename EQ==").status(0);

    let antlr = "grammar g;\ns : N+ EOF ;\nN : [0-9]+ ;\nWS : [ \\t\\r\\n]+ -> skip ;\n";
    diff(antlr, "%token N /[0-9][0-9]*/\nS -> S N | N ;", "").status(0);
}

#[test]
fn classes_of_characters_are_matched_by_their_characters() {
    let abnf = "name = %x61-7A *(%x61-7A / %x30-39)\n";
    let folder = Folder::with(&[("name.abnf", abnf), ("less.abnf", &abnf.replace("30-39", "31-39"))]);
    folder.elr("transform name.abnf -o printed.ebnf").status(0);
    folder.elr("diff name.abnf printed.ebnf").status(0);
    assert_eq!(
        folder.elr("diff printed.ebnf less.abnf --format json").json()["differences"][0]["text"],
        "a0"
    );
}

#[test]
fn tokens_with_different_patterns_get_a_text() {
    let [first, second] =
        ["", r"(\.[0-9]+)?"].map(|more| format!("%token N /[0-9]+{more}/\nS -> '(' N ')' ;"));
    let found = diff(&first, &second, "--format json").status(1).json();
    assert_eq!(found["tokens"], json!([{"token": "N", "only_in": "second", "text": "0.0"}]));
    let difference = &found["differences"][0];
    assert_eq!((&difference["reason"], &difference["text"]), (&json!("pattern"), &json!("( 0.0 )")));
}

#[test]
fn each_grammar_can_have_its_start_rule() {
    let both = "S -> A x | B y ; A -> a A | ε ; B -> a* ;";
    diff(both, both, "--start A,B").status(0);
    diff(both, both, "--start S --start B").status(1);
    diff(both, both, "--start A,B,S").status(2).stderr_has("one for each");
}

#[test]
fn precedence_counts_for_sentences_and_trees() {
    let found = result("%nonassoc '<'\nE -> E '<' E | n ;", "E -> E '<' E | n ;", "");
    assert_eq!(differences(&found), ["second: n < n < n"]);
    assert_eq!(found["differences"][0]["reason"], "precedence");

    let ranked = "%left '+'\n%left '*'\nE -> E '+' E | E '*' E | '(' E ')' | n ;";
    let layers = |product: &str| format!("E -> E '+' T | T ; T -> {product} | F ; F -> '(' E ')' | n ;");
    assert_eq!(
        diff(ranked, &layers("T '*' F"), "--trees --format json").status(0).json()["grouping"],
        "same"
    );
    diff(ranked, &layers("F '*' T"), "").status(0);
    let found = diff(ranked, &layers("F '*' T"), "--trees --format json").status(1).json();
    assert_eq!(strings(&found["groupings"][0]["sentence"]), ["n", "*", "n", "*", "n"]);
    assert_eq!(found["groupings"][0]["groups"], json!({"first": [0, 3], "second": [2, 5]}));
}

#[test]
fn a_grammar_that_cannot_be_read_is_an_error_in_its_own_file() {
    let found = diff("S -> a ;", "S -> ( a ;", "--format json").status(2).json();
    assert_eq!(found["errors"][0]["file"], "second");
    elr("diff - -").status(2).stderr_has("only once");
}

#[test]
#[ignore = "needs ../shared"]
fn two_pythons_of_the_corpus_differ_by_their_language_changes() {
    let found =
        elr("diff ../shared/corpus/pgen/python27.txt ../shared/corpus/pgen/python38.txt --format json")
            .json();
    let found = differences(&found);
    assert!(found.len() < 60, "{found:#?}");
    for change in ["first: print NEWLINE", "second: nonlocal NAME NEWLINE", "second: NAME @ NAME NEWLINE"] {
        assert!(found.iter().any(|one| one == change), "{change}");
    }
    assert_eq!(found.iter().filter(|one| one.contains("except NAME as")).count(), 1, "{found:#?}");
}
