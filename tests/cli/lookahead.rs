//! `--lookahead`, and what `check` says about look-ahead without it.

use serde_json::{Value, json};

use crate::{Folder, elr, piped};

const THREE: &str = "S -> A x x y | B x x z ;\nA -> a ;\nB -> a ;";

fn check(grammar: &str, flags: &str) -> Value {
    piped(&format!("check - --format json {flags}"), grammar).json()
}

#[test]
fn the_least_look_ahead_is_found_and_the_status_stays() {
    for (file, least) in [("parens", 1), ("trailing-comma", 2), ("split-lists", 2)] {
        let run = elr(&format!("check tests/cases/{file}.ebnf --format json")).status(i32::from(least > 1));
        assert_eq!(run.json()["least_lookahead"], least);
    }
    let verdict = check(THREE, "");
    assert_eq!([&verdict["least_lookahead"], &verdict["causes"][0]["least_lookahead"]], [3, 3]);
    piped("check -", THREE).status(1).stdout_has("So the grammar is ELR(3)");
    piped("check - --lookahead 2", THREE).status(1).stdout_has("not ELR(2)");
    piped("check - --lookahead 2 --quiet", THREE).status(1);
    piped("check - --lookahead 5", THREE)
        .status(0)
        .stdout_has("is ELR(5): 3 terminals of look-ahead resolve");
    assert_eq!(check(THREE, "--lookahead 3")["conflicts"], json!([]));
}

#[test]
fn what_three_terminals_leave_is_undecided_until_more_are_asked_for() {
    let four = THREE.replace("x x", "x x x");
    assert_eq!(check(&four, "")["causes"][0]["sort"], "undecided");
    piped("check -", &four).stdout_has("after `a`, both choices can read `x x x`");
    assert_eq!(check(&four, "--lookahead 6")["least_lookahead"], 4);
}

#[test]
fn strings_count_only_after_one_prefix() {
    // Merged, both reductions would have `x y` and `x z`.
    let grammar = "S -> p (A x y | B x z) | q (A x z | B x y) ;\nA -> a ;\nB -> a ;";
    for pilot in ["canonical", "compact"] {
        assert_eq!(check(grammar, &format!("--pilot {pilot}"))["least_lookahead"], 2);
    }
    // The same where only the kernels are gone through.
    let many: String = (0..300).map(|index| format!(" | k{index} l{index} m")).collect();
    assert_eq!(check(&grammar.replacen(" ;", &format!("{many} ;"), 1), "")["least_lookahead"], 2);
}

#[test]
fn no_look_ahead_is_enough_where_a_part_repeats() {
    for (first, second, rules, symbols, rule) in [
        ("x*", "x*", "", json!(["x"]), Value::Null),
        ("P*", "Q*", "P -> x w ;\nQ -> x w ;", json!(["w", "x"]), Value::Null),
        ("P", "x+", "P -> P x | x ;", json!(["x"]), Value::Null),
        ("P", "Q", "P -> x P w | v ;\nQ -> x Q w | u ;", json!(["x"]), Value::Null),
        ("x P", "x P", "P -> P w | v ;", Value::Null, json!("P")),
    ] {
        let grammar = format!("%start S\nS -> A {first} y | B {second} z ;\nA -> a ;\nB -> a ;\n{rules}");
        let verdict = check(&grammar, "");
        let (cause, repeatable) = (&verdict["causes"][0], &verdict["causes"][0]["repeatable"]);
        assert_eq!(
            (&cause["sort"], &verdict["least_lookahead"]),
            (&json!("unbounded"), &Value::Null),
            "{grammar}"
        );
        assert_eq!(
            [&repeatable["prefix"], &repeatable["symbols"], &repeatable["rule"]],
            [&json!(["a"]), &symbols, &rule]
        );
        piped("check - --lookahead 16", grammar).status(1);
    }
}

#[test]
fn precedence_acts_first() {
    let grammar = "%left '+'\nS -> A x y E | B x z ;\nA -> a ;\nB -> a ;\nE -> E '+' E | n ;";
    piped("check - --lookahead 2", grammar).status(0).stdout_has("with its precedence");
    let run = piped("parse - --lookahead 2 --text 'a x y n+n+n' --format sexp", grammar).status(0);
    assert!(run.out.contains(r#"(E (E (E "n") "+" (E "n")) "+" (E "n"))"#));
}

#[test]
fn ell_has_the_whole_follow_and_parses_with_a_trace() {
    // LL(2), but not strongly.
    let grammar = "S -> a A a a | b A b a ;\nA -> b? ;";
    assert_eq!(
        piped("check - --method ell1 --lookahead 2 --format json", grammar).status(1).json()["overlaps"][0]["lookahead"],
        json!(["b a"])
    );
    piped("check - --method ell1 --lookahead 3", grammar).status(0).stdout_has("is ELL(3)");
    piped("parse - --method ell1 --lookahead 3 --text 'b b a' --trace", grammar)
        .status(0)
        .stdout_has("accept");
    piped("parse - --method ell1 --lookahead 3 --text 'a b b'", grammar)
        .status(1)
        .stderr_has("expected `a`")
        .stderr_has("<text>:1:5");
    piped("parse - --method ell1 --lookahead 2 --text a", grammar).status(2).stderr_has("not ELL(2)");
    let classes = piped("classify - --lookahead 2 --format json", grammar).status(0).json();
    assert_eq!([&classes["classes"]["ell2"], &classes["classes"]["elr2"]], [false, true]);
}

#[test]
fn the_strings_are_shown() {
    let pilot = piped("pilot - --lookahead 2 --format json", THREE).status(0).json();
    assert_eq!(pilot["m_states"][0]["items"][1]["lookahead"], json!(["x x"]));
    piped("pilot - --lookahead 2", THREE).stdout_has("conflict reduce-reduce on x x");
    assert!(
        !piped("pilot - --lookahead 3 --format svg", THREE)
            .status(0)
            .stdout_has("x x y")
            .out
            .contains("conflict on")
    );
    assert_eq!(
        piped("sets - --lookahead 4 --format json", THREE).json()["rules"]["B"]["follow"],
        json!(["x x z ⊣"])
    );
    piped("net - --lookahead 3", THREE).status(0).stdout_has("final on {x x y}");
}

#[test]
fn what_cannot_look_further_says_so() {
    piped("check - --lookahead 17", THREE).status(2).stderr_has("limit of 16");
    piped("check - --lookahead 0", THREE).status(2);
    piped("check - --lookahead 2 --method lalr1", THREE).status(2).stderr_has("goes with");
    piped("table - --lookahead 2", THREE).status(2).stderr_has("does not go with");
    piped("parse - --lookahead 2 --text a", THREE).status(2).stderr_has("not ELR(2)");
    piped("sets - --lookahead 12", "S -> (a | b | c | d)* ;").status(2).stderr_has("look-ahead strings");
}

#[test]
fn among_many_causes_ambiguities_come_first_and_those_with_one_fix_are_joined() {
    let mut grammar = format!(
        "S -> {} | e E ;\n",
        (0..12).map(|n| format!("k{n} A{n} c r")).collect::<Vec<_>>().join(" | ")
    );
    grammar += &(0..12).map(|n| format!("A{n} -> n (c n)* ;\n")).collect::<String>();
    let text = piped("check -", format!("{grammar}E -> E '+' E | n ;")).status(1).out;
    assert!(text.find("causes  of which").unwrap() < text.find("error[").unwrap());
    assert!(text.split("error[").nth(1).unwrap().contains("is ambiguous"), "{text}");
    assert!(
        text.contains("Causes: 1 with an ambiguous sentence and 12 resolved by 2 terminals of look-ahead."),
        "{text}"
    );

    let callers: String = (0..12).map(|n| format!(" | k{n} (W t{n} y | B{n} t{n} z)")).collect();
    let rules: String = (0..12).map(|n| format!("B{n} -> a t{n}? q ;\n")).collect();
    let text = piped(
        "check -",
        format!("S -> x{} ;\nW -> a ;\n{rules}", callers.replace(" t", " u").replace("W u", "W t")),
    )
    .status(1)
    .out;
    assert_eq!(text.matches("error[").count(), 1, "{text}");
    assert!(text.contains("The same change removes 11 more causes") && !text.contains("... and"), "{text}");
}

#[test]
fn examples_have_texts_that_parse() {
    let antlr = "grammar G; s : '{' t+ '}' ; t : (ID STRING)+ ; LBRACE : '{' ; RBRACE : '}' ; ID : [a-z]+ ;
        STRING : '\"' .*? '\"' ; WS : ' ' -> skip ;";
    let blocks = "%indent IN OUT NL\n%token ID /[a-z]+/\nf -> ID NL IN e NL OUT ;\ne -> e e | ID ;";
    let modes = "%token '<' %push T\n%mode T\n%token N /[0-9]/\ns -> '<' e ;\ne -> e e | N ;";
    for (name, grammar) in
        [("G.g4", antlr), ("g", blocks), ("g", modes), ("g.abnf", "s = 1*t\nt = 1*DIGIT\n")]
    {
        let folder = Folder::with(&[(name, grammar)]);
        let verdict = folder.elr(&format!("check {name} --format json")).status(1).json();
        let example = &verdict["causes"][0]["examples"][0];
        std::fs::write(folder.path("in"), example["text"].as_str().unwrap()).unwrap();
        let parse = folder.elr(&format!("parse {name} in --method earley --format json")).status(0).json();
        assert_ne!(parse["tree_count"], "1", "{grammar}");
    }
    let run = piped(
        "check -",
        "grammar G; s : '{' e '}' ; e : t+ ; t : ID+ ;\nLBRACE : '{' ; RBRACE : '}' ; ID : [a-z] ;",
    );
    assert!(!run.status(1).stdout_has("'{' ID • ID '}'").stdout_has("text:   {aa}").out.contains("LBRACE"));
}
