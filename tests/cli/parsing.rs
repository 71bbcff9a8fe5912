//! The lexer, rejections, traces and recovery.

use serde_json::json;

use crate::{Folder, elr, piped, source};

#[test]
fn a_rejection_says_where_what_and_what_else() {
    let run = piped("parse nets/parens.ebnf --format json", "(a\n é)").status(1);
    let error = &run.json()["errors"][0];
    assert_eq!(
        [&error["line"], &error["column"], &error["found"], &error["expected"]],
        [&json!(2), &json!(2), &json!("é"), &json!(["a", "(", ")"])]
    );
    // LALR(1) reduces before it sees this error, which must not narrow what is expected.
    elr("parse nets/expressions.ebnf --method lalr1 --text id)")
        .status(1)
        .stderr_has("expected `+`, `*` or the end of the input, but found `)`");
}

#[test]
fn tokens_have_byte_offsets() {
    let tree = elr(r#"parse nets/json.ebnf --format json --text '"é" '"#).status(0).json()["tree"].take();
    assert_eq!(
        tree,
        json!({ "rule": "value", "children": [{ "token": "STRING", "text": "\"é\"", "start": 0, "end": 4 }] })
    );
}

#[test]
fn the_longest_match_wins_and_then_a_literal_and_then_the_earlier_pattern() {
    let grammar = "%token A /[a-z]+/\n%token B /[a-z0-9]+/\n%token NL /\\n/\nS -> (A | B | 'if' | NL)* ;";
    let tree = piped("parse - --format json --text 'if iffy if2  \n'", grammar).json();
    assert_eq!(
        tree["tree"]["children"].as_array().unwrap().iter().map(|token| &token["token"]).collect::<Vec<_>>(),
        ["if", "A", "B", "NL"]
    );
}

#[test]
fn a_lazy_pattern_stops_at_its_first_end() {
    let program = "program p; (* one *) var x: integer; (* two *) begin if x < 1 then x := f(x, 'it''s') else return end end.";
    piped("parse nets/pascal.ebnf --format sexp", program)
        .status(0)
        .stdout_has(r#"(variables "x" ":" (type "integer"))"#);
}

#[test]
fn conflicts_need_a_choice_and_never_loop() {
    elr("parse nets/dangling-else.ebnf --text x")
        .status(2)
        .stderr_has("--prefer-shift")
        .stderr_has("--method earley");
    elr("parse nets/dangling-else.ebnf --prefer-shift --format sexp --text 'if c then if c then x else x'")
        .stdout_has(r#"(S "x") "else" (S "x")))"#);
    elr("parse tests/cases/empty-loop.ebnf --prefer-shift --text t").status(0);
    piped("parse - --prefer-shift --text t", "S -> L ; O -> t? ; L -> O | O L ;")
        .status(1)
        .stderr_has("reduces in a circle");
    // The longer handle wins, whether two threads end in one state or in two.
    for rule in ["a? b", "a b | b c?"] {
        for stack in ["pure", "vectored"] {
            piped(
                &format!("parse - --prefer-shift --stack {stack} --format sexp --text ab"),
                format!("S -> a A | A ; A -> {rule} ;"),
            )
            .stdout_has(r#"(S (A "a" "b"))"#);
        }
    }
}

#[test]
fn traces_show_both_threads_of_a_convergent_transition() {
    for (stack, pointers) in [("vectored", json!([0, 1])), ("pure", json!([1, 2]))] {
        let parse =
            elr(&format!("parse nets/convergent-ok.ebnf --text abed --trace --format json --stack {stack}"))
                .json();
        let items = parse["steps"][2]["stack"][2]["items"].as_array().unwrap();
        assert_eq!(json!(items.iter().map(|item| &item["pointer"]).collect::<Vec<_>>()), pointers);
        assert!(
            items.iter().all(|item| item["state"] == "2_A") && items[0]["lookahead"] != items[1]["lookahead"]
        );
        assert_eq!(parse["steps"][3]["handle"], json!(["b", "e"]));
        assert_eq!(
            parse["counts"],
            json!({ "terminal_shifts": 4, "nonterminal_shifts": 1, "reductions": 2 })
        );
    }
}

#[test]
fn a_million_levels_overflow_nothing() {
    let input = "(".repeat(1_000_000) + &")".repeat(1_000_000);
    for (flags, opening) in [
        ("--format sexp", "(T "),
        ("--format json --stack pure", "{\"rule\":\"T\""),
        ("--format sexp --method ell1", "(T "),
    ] {
        assert_eq!(
            piped(&format!("parse nets/parens.ebnf {flags}"), &input).status(0).out.matches(opening).count(),
            1_000_000
        );
    }
    piped("parse nets/parens.ebnf --quiet", input + ")").status(1).stderr_has("<stdin>:1:2000001");
}

#[test]
fn many_files_come_out_in_order() {
    let files: Vec<(String, String)> = (0..150)
        .map(|number| {
            (format!("{number}.json"), if number == 70 { "]".to_owned() } else { number.to_string() })
        })
        .collect();
    let grammar = source("nets/json.ebnf");
    let folder = Folder::with(
        &files
            .iter()
            .map(|(name, text)| (name.as_str(), text.as_str()))
            .chain([("g", grammar.as_str())])
            .collect::<Vec<_>>(),
    );
    let run = folder
        .elr(&format!(
            "parse g --format sexp {}",
            files.iter().map(|file| file.0.clone() + " ").collect::<String>()
        ))
        .status(1);
    assert!(run.out.lines().eq((0..150).map(|number| if number == 70 {
        String::new()
    } else {
        format!("(value \"{number}\")")
    })));
}

#[test]
fn earley_counts_infinitely_many_trees() {
    let parse =
        elr("parse nets/self-derivation.ebnf --method earley --text a --format json").status(0).json();
    assert_eq!(parse["tree_count"], "infinite");
    assert_ne!(parse["tree"], parse["second_tree"]);
}

#[test]
fn recovery_reports_every_error_and_marks_the_tree() {
    let parse = |mode: &str| {
        elr(&format!(
            "parse nets/json.ebnf --recover {mode} --format sexp --text '[1 2, [3, 4, ?, 5], [6, 7]'"
        ))
        .status(1)
    };
    let repaired = parse("repair")
        .stderr_has("insert `,`")
        .stderr_has("insert `]`")
        .stdout_has(r#"(!inserted ",")"#)
        .stdout_has(r#"(!skipped "?")"#);
    assert_eq!(repaired.err.matches("error[").count(), 3);
    assert_eq!(
        parse("panic")
            .stdout_has(r#"(!broken value "1" (!skipped "2"))"#)
            .stdout_has("(!broken array")
            .err
            .matches("error[")
            .count(),
        3
    );
    assert_eq!(parse("none").err.matches("error[").count(), 1);
}

#[test]
fn error_productions_work() {
    let run =
        elr("parse tests/notations/sums.y --recover panic --format sexp --text 'PRINT NUM + ; PRINT NUM ;'")
            .status(1);
    run.stdout_has(
        r#"(line (!skipped "PRINT") (!skipped "NUM") (!skipped "+") (!inserted "error") ";")) (line "PRINT""#,
    )
    .stderr_has("by an `error` production");
}
