//! Typing mistakes are shown where they are, and correct grammars get no warning.

use serde_json::{Value, json};

use crate::{Folder, piped, reads_as, warning_codes};

const EXPRESSIONS: &str = "E → E + T | T\nT → T * F | F\nF → ( E ) | id\n";

/// The code and the line of the first message that a script gets.
#[track_caller]
fn first_message(name: &str, text: &str) -> (String, u64) {
    let result = Folder::with(&[(name, text)]).elr(&format!("check {name} --format json")).json();
    let message =
        [&result["warnings"][0], &result["errors"][0]].into_iter().find(|message| !message.is_null());
    let message = message.unwrap_or_else(|| panic!("no message for:\n{text}"));
    (message["code"].as_str().unwrap().to_owned(), message["line"].as_u64().unwrap())
}

#[track_caller]
fn is_clean(text: &str) {
    let verdict = piped("check - --strict --format json", text).json();
    assert_eq!((&verdict["errors"], warning_codes(&verdict)), (&Value::Null, vec![]), "{text}");
}

#[test]
fn a_missing_or_mistyped_arrow_is_an_error_at_its_line() {
    for (line, rule) in [(1, "E →"), (2, "T →"), (3, "F →")] {
        for arrow in ["", "- >", "-", ">", "<-", "= >", "::"] {
            let text = EXPRESSIONS.replace(rule, &rule.replace('→', arrow));
            // A first line with `<-` is a PEG's, and is refused as one.
            let code = if line == 1 && arrow == "<-" { "other-tool" } else { "syntax" };
            assert_eq!(first_message("g.txt", &text), (code.to_owned(), line), "{text}");
        }
    }
    piped("check -", EXPRESSIONS.replace("T →", "T")).status(2).stderr_has("the rule for `T` has no arrow");
    piped("check -", EXPRESSIONS.replace("T →", "T - >")).status(2).stderr_has("write `T → …`");
}

#[test]
fn a_line_that_may_be_a_wrapped_rule_gets_an_assumption() {
    let text = "Sum -> Sum '+' Term | Term\nTerm 'n' | '(' Sum ')'\n";
    assert_eq!(first_message("g.txt", text), ("missing-arrow".to_owned(), 2));
    is_clean("stmt -> my-stmt\nmy-stmt -> 'x'\n");
    is_clean("Sum ::= Sum '+' Term | Term\nTerm\n  ::= 'n'\n");
    is_clean("%token N /[0-9]+/\nE -> E '+'\nN '!' | N\n");
    piped("check -", "S -> a\nB c ;\n").status(0);
    is_clean("S -> a S |\nB b\nB -> b\n");
}

#[test]
fn a_doubtful_sign_gets_an_assumption() {
    for ending in ["| F;", "| F ;"] {
        let text = EXPRESSIONS.replace("| F", ending);
        assert_eq!(first_message("g.txt", &text), ("semicolon-or-terminal".to_owned(), 2));
    }
    assert_eq!(first_message("g.txt", "S → a S b ∪ c | d\n"), ("union-or-terminal".to_owned(), 1));
    reads_as("g.txt", "S → a S b ∪ c\n", "S -> a S b | c ;", &[]);
    piped("parse - --text 'a ∪ a'", "S → S ∪ a\nS → a\n").status(0);
    is_clean("S → id = E ;\nE → E + id | id\n");
    is_clean("S → S ∪ a | S ∩ a | a\n");
}

#[test]
fn a_name_like_that_of_a_rule_needs_a_rule() {
    assert_eq!(first_message("g.txt", &EXPRESSIONS.replace("* F", "* G")), ("missing-rule".to_owned(), 2));
    let statements = "file -> stmt* ;\nstmt -> 'let' id (':' type)? '=' expression ';' ;";
    let verdict = piped("check - --format json", statements).json();
    assert_eq!(warning_codes(&verdict), ["missing-rule", "missing-rule"]);
    is_clean("stmt -> if cond then stmt | print ;");
    is_clean("%left plus\nexpr -> expr plus expr | 'nil' | number ;");
}

#[test]
fn a_rule_that_reaches_every_other_is_named_as_the_likely_start() {
    piped("check -", "items -> x (',' x)* ;\nlist -> '[' items ','? ']' ;").stderr_has("--start list");
}

#[test]
fn rules_on_one_line_are_clean() {
    is_clean(EXPRESSIONS);
    reads_as("g.ebnf", "S -> C C ; C -> c C | d ;\n", "S -> C C ; C -> c C | d ;", &[]);
    reads_as("g.ebnf", r#"s -> <a> <b>; <a> -> "x"; <b> -> "y";"#, "s -> a b ; a -> x ; b -> y ;", &[]);
}

#[test]
fn a_caret_raises_a_star_or_a_plus() {
    let typed = piped("transform -", "S → a^* N (b c)^{+}\nN → a N b | ε\n").status(0).out;
    assert!(typed.contains("S -> a* N (b c)+ ;"), "{typed}");
    reads_as("g.txt", "E → E ^ a | E * a | a\n", "E -> E '^' a | E '*' a | a ;", &[]);
}

#[test]
fn a_syntax_error_names_what_caused_it() {
    piped("check -", r"T -> v | '\' v '->' T | '(' T ')'")
        .status(2)
        .stderr_has("backslash")
        .stderr_has(":1:10");
    piped("check - --notation lark", "start: \"n\" | (\"<\" start\n\">\")\n")
        .status(2)
        .stderr_has("a line end");
}

#[test]
fn strict_makes_an_assumption_an_error() {
    let text = EXPRESSIONS.replace("* F", "* G");
    piped("check -", &text).status(0);
    piped("check - --strict", &text).status(2).stderr_has("error[missing-rule]").stderr_has("`--strict`");
    // Other warnings stay warnings.
    piped("check - --strict", "S -> a ;\nU -> b ;").status(0).stderr_has("warning[unreachable-rule]");
}

#[test]
fn a_grammar_that_cannot_be_read_gives_json_too() {
    for command in ["check", "pilot", "sets", "parse --text a"] {
        let run =
            piped(&format!("{command} - --format json"), "S -> ( a ;").status(2).stderr_has("error[syntax]");
        let error = &run.json()["errors"][0];
        assert_eq!(
            [&error["code"], &error["line"], &error["column"]],
            [&json!("syntax"), &json!(1), &json!(10)]
        );
        assert!(error["message"].as_str().unwrap().contains("`)`"));
    }
    assert_eq!(
        crate::elr("check nowhere.ebnf --format json").status(2).json()["errors"][0]["line"],
        Value::Null
    );
    assert_eq!(piped("check -", "S -> ( a ;").status(2).out, "");
}

#[test]
fn an_empty_arc_is_determinised_away() {
    for label in ["_", "ε"] {
        let net = format!(
            "mnet {{ machine S {{ state 0 {{ initial; a->1; }} state 1 {{ {label}->2; }} state 2 {{ final; b->1; }} }} }}"
        );
        assert_eq!(warning_codes(&piped("check - --format json", &net).status(0).json()), ["determinised"]);
        assert_eq!(piped("sentences - -n 3", &net).out, "a\na b\na b b\n");
    }
}

#[test]
fn a_mistake_in_a_block_is_shown_at_its_line() {
    let rules =
        "```\nroll = 1*entry\nentry = tag *WSP \\[note] LF\ntag = 1*ALPHA\nnote = \"#\" *VCHAR\n```\n";
    let alone = format!("```\nhttps://example.test/list.txt\n```\n\n{rules}");
    assert_eq!(first_message("g.md", &alone), ("syntax".to_owned(), 7));
    let beside_others = format!("```\ntop = \"a\" / 1*\"b\"\n```\n\n{rules}");
    assert_eq!(first_message("g.md", &beside_others), ("skipped-block".to_owned(), 7));
}

#[test]
fn documents_are_read_as_they_are_shown() {
    for (name, text) in [
        ("g.html", "<pre class=ebnf>s ::= 'a' <u>t</u>\nt ::= 'c'</pre>"),
        ("g.html", "<pre class=ebnf><div class=line>s ::= 'a' t</div><div class=line>t ::= 'c'</div></pre>"),
        ("g.html", "<pre class=bnf><s> ::= 'a' <t>\n<t> ::= 'c'</pre>"),
        ("g.md", "```ebnf\ns ::= 'a' t\n```\n\n```{code-block} ebnf\nt ::= 'c'\n```\n"),
    ] {
        reads_as(name, text, "s -> a t ; t -> c ;", &[]);
    }
}

#[test]
fn bnfc_coco_and_javacc_are_refused_by_name() {
    for (tool, text) in [
        ("BNFC", "Add. Sum ::= Sum \"+\" Sum ;\nOne. Sum ::= Integer ;\n"),
        ("Coco/R", "COMPILER Row\nPRODUCTIONS\n  Row = {word \":\"} word.\nEND Row.\n"),
        ("JavaCC", "PARSER_BEGIN(Row)\nclass Row {}\nPARSER_END(Row)\nvoid row() : {} { \"a\" }\n"),
    ] {
        piped("check -", text).status(2).stderr_has(&format!("this is a {tool} grammar"));
    }
}

#[test]
fn a_missing_sign_is_shown_where_it_is_missing() {
    let cases = [
        ("g.ebnf", "list ::= '[' (item (',' item)* ']'\nitem ::= 'x'\n", "syntax", 1),
        ("g.g4", "grammar G;\ns : t t\nt : 'x' ;\n", "syntax", 2),
        ("g.txt", "S -> '( 'id' T\nT -> 'x'\n", "open-quote", 1),
        ("g.txt", "(1) S → a B\n(2) B   b\n", "missing-arrow", 2),
    ];
    for (name, text, code, line) in cases {
        assert_eq!(first_message(name, text), (code.to_owned(), line), "{text}");
    }
}
