//! `elr ambiguity`, and what `check` and `classify` say of ambiguity.

use serde_json::{Value, json};

use crate::{Folder, elr, piped, strings};

fn result(grammar: &str, flags: &str) -> Value {
    piped(&format!("ambiguity - --format json {flags}"), grammar).json()
}

#[test]
fn an_easy_proof_is_told_in_words() {
    for (grammar, reason) in [
        ("S -> a S a | ε ;", "The rest of the rule always has 1 terminal."),
        ("S -> A | B b ; A -> c A? b ; B -> c B? b ;", "The length is always even in `A`, and odd in `B b`."),
        (
            "S -> A | B ; A -> c A? b ; B -> c B? b b ;",
            "minus the number of `b` is at most -1 in `B`, and at least 0 in `A`.",
        ),
        ("S -> A x | B y ; A -> A a | ε ; B -> B a | ε ;", "They never end with the same terminal."),
        (
            "S -> A | B ; A -> L b a* ; B -> M b a* b a* ; L -> a* ; M -> a* ;",
            "The number of `b` is always 1 in `A`, and 2 in `B`.",
        ),
    ] {
        piped("ambiguity -", grammar).status(0).stdout_has("The grammar is unambiguous").stdout_has(reason);
        assert_eq!(result(grammar, "")["proof"], "overlap", "{grammar}");
    }
}

#[test]
fn each_method_has_its_name() {
    for (grammar, proof) in [
        ("E -> E '+' n | n ;", "lookahead"),
        ("S -> A x y | B x z ; A -> a ; B -> a ;", "lookahead"),
        ("S -> A C x C | B C y C ; A -> a ; B -> a ; C -> c C? | x y | y x C x ;", "noncanonical"),
        ("S -> A | B ; A -> a A a | a b a ; B -> a B a | a a b ;", "balance"),
    ] {
        assert_eq!(result(grammar, "")["proof"], proof, "{grammar}");
    }
    elr("ambiguity nets/convergence.ebnf").status(0).stdout_has("`--method glr` gives one tree");
}

#[test]
fn brackets_are_matched_exactly() {
    let calls = "S -> D ';' | E '=' ; D -> D '(' D? ')' | n ; E -> E '(' E? ')' | E '+' n | n | '{' S '}' ;";
    assert_eq!(result(calls, "")["verdict"], "unambiguous");
    assert_eq!(result("S -> x '(' (A | B) ')' ; A -> n+ ; B -> n n n n n ;", "")["verdict"], "ambiguous");
}

#[test]
fn an_ambiguous_sentence_has_both_trees() {
    let found = elr("ambiguity nets/sums.ebnf --format json").status(1).json();
    assert_eq!(strings(&found["sentence"]), ["n", "+", "n", "+", "n"]);
    let first_child = |side: usize| found["trees"][side]["children"][0]["children"].as_array().unwrap().len();
    assert_eq!(first_child(0) + first_child(1), 4);
    assert!(found["proof"].is_null());

    assert_eq!(result("S -> A | B ; A -> ε ; B -> ε ;", "")["sentence"], json!([]));
    elr("ambiguity nets/self-derivation.ebnf").status(1).stdout_has("this sentence has two trees");
    assert_eq!(elr("ambiguity nets/sums.ebnf --quiet").status(1).out, "");
}

#[test]
fn a_long_first_ambiguity_is_found() {
    let grammar = format!("S -> A | B ; A -> ({})+ ; B -> ({})+ ;", "a ".repeat(31), "a ".repeat(37));
    assert_eq!(result(&grammar, "")["sentence"].as_array().unwrap().len(), 1147);
}

#[test]
#[ignore = "slow unless optimised"]
fn a_deep_solution_of_a_problem_of_post_is_found() {
    // The pairs are (100, 1), (0, 100) and (1, 0). Their shortest solution has 75 pairs.
    let grammar = "S -> A | B ; A -> o z z A? x | z A? y | o A? w ; B -> o B? x | o z z B? y | z B? w ;";
    piped("ambiguity -", grammar).status(1);
}

#[test]
#[ignore = "slow unless optimised"]
fn no_proof_and_no_sentence_is_unknown() {
    let found = piped("ambiguity - --format json", "S -> c b d | c a A b | b d ; A -> b d | ε | S A b ;")
        .status(3)
        .json();
    assert!(found["verdict"] == "unknown" && found["proof"].is_null() && found["sentence"].is_null());
    assert_eq!(strings(&found["rules_in_doubt"]), ["A"]);
    assert!(found["searched_length"].as_u64().unwrap() > 20);
}

#[test]
fn only_the_trees_that_precedence_allows_count() {
    let operators = "E -> E '+' E | E '*' E | n ;";
    piped("ambiguity -", format!("%left '+'\n%left '*'\n{operators}"))
        .status(0)
        .stdout_has("with its precedence");
    assert!(strings(&result(&format!("%left '+'\n{operators}"), "")["sentence"]).contains(&"*"));
    let beside = "%left '+'\nE -> E '+' E | '(' P ')' ; P -> a P a | ε ;";
    assert_eq!(result(beside, "")["verdict"], "unambiguous");

    let dangling = "%right then else\nS -> if c then S (else S)? | P ; P -> a P a | b P b | a | b ;";
    assert_eq!(result(dangling, "")["verdict"], "unambiguous");
    let chained = "%nonassoc '<'\nE -> E '<' E | n | A ; A -> n '<' n '<' n ;";
    assert_eq!(result(chained, "")["sentence"].as_array().unwrap().len(), 7);

    let shifts = "grammar g;\ne : e '<' '<' e | e '<' e | 'n' ;\n";
    assert_ne!(Folder::with(&[("g.g4", shifts)]).elr("ambiguity g.g4").status, 1);
}

#[test]
fn two_ways_through_an_expression_count_on_request() {
    for rule in ["(a | a b)* (b | ε) a*", "a | a", "a? | b?", "(a*)*", "(a+)+", "(a? b?)+"] {
        let grammar = format!("S -> {rule} ;");
        assert_eq!(result(&grammar, "")["verdict"], "unambiguous", "{rule}");
        assert_eq!(result(&grammar, "--alternatives")["ways"]["rule"], "S", "{rule}");
    }
    assert_eq!(result("S -> (a+)? b (a | a b)? c ;", "--alternatives")["verdict"], "unambiguous");
    let found = result("S -> x T ; T -> a b | a b ;", "--alternatives");
    assert_eq!(strings(&found["sentence"]), ["x", "a", "b"]);
    assert_eq!([0, 1].map(|way| found["ways"]["places"][way][0]["column"].clone()), [17, 23]);
}

#[test]
fn check_and_classify_say_what_is_cheap_to_prove() {
    let palindromes = "S -> a S a | ε ;";
    piped("check -", palindromes)
        .status(1)
        .stdout_has("But the grammar is unambiguous, so `--method glr` gives one tree.");
    piped("classify -", palindromes).stdout_has("The grammar is not ELR(1), but it is unambiguous.");
    assert_eq!(piped("classify - --format json", palindromes).json()["ambiguity"], "unambiguous");

    let both = "S -> x P | y E ; P -> a P a | ε ; E -> E '+' E | n ;";
    piped("check -", both).stdout_has("It is proved that this conflict gives no sentence a second tree.");
    let found = piped("check - --format json", both).json();
    assert_eq!(found["ambiguity"], "ambiguous");
    assert_eq!([0, 1].map(|cause| found["causes"][cause]["harmless"].clone()), [false, true]);
    assert!(piped("check - --method lalr1 --format json", both).json()["ambiguity"].is_null());
}
