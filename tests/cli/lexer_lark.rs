//! Lark's lexer takes the first token that matches.

use crate::{Folder, lexes, piped, reading};

#[track_caller]
fn lark_lexes(grammar: &str, cases: &[(&str, &str)]) {
    lexes(&Folder::with(&[("g.lark", &format!("{grammar}\n"))]), "g.lark", cases);
}

#[test]
fn a_priority_beats_a_longer_match_and_a_string() {
    lark_lexes(
        "start: SIGIL NAME | NAME \"!\"\nSIGIL.3: \"v\"\nNAME: /[a-z]+/",
        &[("vx", "v|x"), ("x!", "x|!")],
    );
    lark_lexes(
        "start: \"if\" \"1\" | NAME \"2\"\nNAME.2: /[a-z]+/\n%ignore \" \"",
        &[("if 2", "if|2"), ("if 1", "!1:4")],
    );
    lark_lexes(
        "start: WORD\nWORD: /\\S+/\nCOMMENT.2: /#[^\\n]*/\n%ignore COMMENT\n%ignore /\\s/",
        &[("#x\na", "a")],
    );
}

#[test]
fn a_tie_never_goes_by_the_order_of_definition() {
    lark_lexes(
        "start: WORD | CALLEE \"(\" \")\"\nWORD: /[a-z]+/\nCALLEE: /[a-z]+/",
        &[("go()", "go|(|)"), ("go", "!1:3")],
    );
    lark_lexes(
        "start: INT \"i\" | NUMBER \"n\"\n%import common (INT, NUMBER)\n%ignore \" \"",
        &[("12 n", "12|n")],
    );
    let keyword = "start: SELECT NAME | NAME \"=\" NAME\nNAME: /[a-z]+/i\nSELECT: \"select\"i\n%ignore \" \"";
    lark_lexes(keyword, &[("select a", "select|a"), ("selected = a", "selected|=|a")]);
}

#[test]
fn strings_and_patterns_are_pythons() {
    lark_lexes(r#"start: "\begin" "{" /[a-z]+/ "}""#, &[("\\begin{x}", "\\begin|{|x|}")]);
    lark_lexes("start: NUM\nNUM: /\\d+|\\d+\\.\\d+/", &[("15", "15"), ("1.5", "!1:2")]);
    lark_lexes("start: OP\nOP: /[+--]/", &[("-", "-"), (",", ",")]);
}

#[test]
fn the_standard_modules() {
    lark_lexes("start: INT\n%import common (INT, DIGIT)\n%extend DIGIT: \"_\"", &[("1_0", "1_0")]);
    lark_lexes(
        "start: NAME \"=\" DEC_NUMBER\n%import python (NAME, DEC_NUMBER)\n%ignore \" \"",
        &[("a = 12", "a|=|12")],
    );
}

#[test]
fn another_lexer_takes_the_longest_match() {
    let text = "start: SIGIL NAME | NAME \"!\"\nSIGIL.3: \"v\"\nNAME: /[a-z]+/\n";
    piped("parse - --notation lark --text vx!", text).status(1);
    piped("parse - --notation lark --text vx! --lexer contextual", text).status(0);
}

#[test]
fn a_tie_that_lark_settles_in_another_way_is_an_assumption() {
    let text = "start: \"if\"i \"1\" | NAME \"2\"\nNAME: /[A-Z]+/\n";
    assert_eq!(reading("g.lark", text, "").1, ["token-tie"]);
}

#[test]
fn an_order_is_a_positive_number() {
    piped("check -", "%token A /a/ %order 0\ns -> A ;").status(2).stderr_has("an order is a number from 1");
}
