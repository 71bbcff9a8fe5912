//! The files of Menhir, grmtools and Lark, and those of tools that are refused by name.

use crate::notations::check;
use crate::{Folder, piped, reads_as};

fn menhir(declarations: &str, rules: &str) -> String {
    format!(
        "%{{ let brace = '}}' %}}\n%token <int -> int> A B C \",\"\n{declarations}\n%start <unit> s\n%%\n{rules}"
    )
}

#[test]
fn menhirs_parameters_and_lists_are_written_out() {
    let cases = [
        ("s: | A { let a' = \"}\" in {x|}|x} (* } *) } | B | C { '{' }", "s -> A | B | C ;"),
        ("s: xs = separated_list(\",\", A); B? C+ { () }", "s -> (A (C A)*)? B? C+ ;"),
        ("s: delimited(A, ioption(B), A) { () }", "s -> A A | A B A ;"),
        ("s: list(A B { 1 } | C { 2 }) { () }", "s -> (A B | C)* ;"),
        (
            "s: twice(sign) { () } %inline sign: A { 0 } | B { 1 } %inline twice(X): X X { () }",
            "s -> A A | A B | B A | B B ;",
        ),
        (
            "s: apply(two, A) { () } %inline apply(F, X): F(X) { () } two(X): X X { () }",
            "s -> <two(A)> ; <two(A)> -> A A ;",
        ),
    ];
    for (rules, expected) in cases {
        reads_as("g.mly", &menhir("", rules), expected, &[]);
    }
    assert_eq!(check(menhir("", cases[0].0))["notation"], "menhir");
    piped("check -", menhir("", "s: f(A) { () } f(X): f(pair(X, X)) { () }"))
        .status(2)
        .stderr_has("over the limit");
    piped("check -", menhir("", "s: f(A, B) { () } f(X): X { () }"))
        .status(2)
        .stderr_has("`f` takes 1 argument");
}

#[test]
fn menhirs_precedence_survives_inlining() {
    let sums = menhir("%left A\n%left B", "s: s sign s { () } | C { () } %inline sign: A { () } | B { () }");
    piped("parse - --text 'C A C B C' --format sexp", sums).status(0).stdout_has("(s (s \"C\") \"A\" (s (s");
    let cases =
        menhir("%nonassoc A\n%left C", "s: B { () } | B B separated_nonempty_list(C, preceded(A, s)) { () }");
    piped("check -", cases).status(0).stdout_has("by precedence");
    // A token in a list gives the production around it no precedence.
    piped("check -", menhir("%left A", "s: s nonempty_list(A) s { () } | C { () }")).status(1);
}

#[test]
fn grmtools_has_types_and_one_spelling_for_a_token() {
    let text = "%start E\n%parse-param p: &mut u8\n%token N\n%epp N \"number\"\n%%\n\
        E -> Result<a::B<'input>, ()>: E \"+\" 'N' { $1 } | E '+' '+' { 0 } | N { 0 } ;";
    reads_as("g.y", text, "E -> E '+' N | E '+' '+' | N ;", &[]);
}

#[test]
fn lark_has_templates_imports_and_patterns() {
    let folder = Folder::with(&[
        (
            "g.lark",
            "!item: \"do\"i~2 | pair -> two\n    // A note.\n    | /(?<!x)[[]\\/+/\n?start: _list{item, \",\"} [NAME]\n\
            _list{x, sep}: x (sep x)*\n%import .parts.pairs.pair\n%import common (WS, CNAME)\nNAME.2: CNAME\n%ignore WS\n%extend pair: \"-\"\n",
        ),
        ("parts/pairs.lark", "pair: \"(\" item \")\"\nitem: INT\n%import common.INT\n"),
    ]);
    folder
        .elr("check g.lark")
        .status(0)
        .stdout_has("start rule `start`")
        .stderr_has("warning[incomplete-token]");
    folder.elr("parse g.lark --text 'DO do, (12), -, [// end'").status(0);
    for rejected in ["do", "(do do)", "- -"] {
        folder.elr(&format!("parse g.lark --text '{rejected}'")).status(1);
    }
    reads_as("g", "start: a a\n?a: \"x\"", "start -> a a ; a -> x ;", &[]);
    reads_as("g.lark", "start: PLUS \"+\"\nPLUS: \"+\"", "start -> PLUS PLUS ;", &[]);
    piped("check - --notation lark", "start: t{\"a\"}\nt{x}: t{t{x}}").status(2).stderr_has("over the limit");
}

#[test]
fn other_tools_are_refused_by_name() {
    let files = [
        ("pest", "a = { b | c }\nb = { \"b\" }"),
        ("pest", "WHITESPACE = _{ \" \" }"),
        ("PEG.js", "sum = left:term \"+\" right:sum { return left + right; }"),
        ("TatSu", "@@grammar::Calc\nstart = sum $ ;"),
        ("PEG", "Sum <- Term ('+' Term)*"),
        ("nearley", "sum -> sum \"+\" n {% id %}"),
        ("nearley", "main -> word:+"),
        ("tree-sitter", "module.exports = grammar({\n  name: 'x',\n});"),
        ("flex", "%%\n[0-9]+ { return NUM; }\n%%"),
        ("`let` syntax", "%token A\n%start <unit> s\n%%\nlet s := A; { () }"),
    ];
    for (tool, text) in files {
        piped("check -", text).status(2).stderr_has("error[other-tool]").stderr_has(tool);
    }
    Folder::with(&[("g.ne", "s -> \"a\"")]).elr("check g.ne").status(2).stderr_has("nearley");
    reads_as("g", "s ->\n  grammar;", "s -> grammar ;", &[]);
    piped("check - --notation native", files[0].1).stdout_has("Read <stdin> as native");
}

#[test]
fn brackets_that_nest_or_never_close_are_not_tried_twice() {
    let nested = format!("s: {}A B{} {{ () }}", "list(".repeat(60), "{ () }) B".repeat(60));
    piped("transform -", menhir("", &nested)).status(0);
    piped("check -", menhir("", &format!("s: A {{ {}", "{a| ".repeat(50_000))))
        .status(2)
        .stderr_has("error[syntax]");
    piped("transform - --notation lines", format!("A:\n  {}", "{[a".repeat(1_000))).status(0);
}

#[test]
fn ocaml_in_a_yacc_file_makes_a_first_bar_an_assumption() {
    let text = "%{\nopen Ast\n%}\n%token A\n%start s\n%%\ns:\n | A { 1 }\n";
    reads_as("g.y", text, "s -> ε | A ;", &["two-readings"]);
}

#[test]
#[ignore = "needs Bison's examples"]
fn bisons_own_examples_have_bisons_states() {
    let folder = Folder::with(&[]);
    let files = folder.tool("find /usr/share/doc/bison/examples -name *.y -o -name *.yy", "").status(0).out;
    assert!(files.lines().count() >= 10);
    for file in files.lines() {
        folder.tool(
            &format!("bison --report=states --report-file=report -Dlr.keep-unreachable-state {file}"),
            "",
        );
        let states = folder
            .read("report")
            .lines()
            .filter(|line| line.strip_prefix("State ").is_some_and(|n| n.parse::<u32>().is_ok()))
            .count();
        assert_eq!(
            folder.elr(&format!("check {file} --method lalr1 --format json")).json()["pilot"]["m_states"],
            states - 1,
            "{file}"
        );
    }
}
