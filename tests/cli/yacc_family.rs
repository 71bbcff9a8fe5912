//! The files of Bison, Lemon, CUP, Happy, Jison, PLY and Menhir mean what they mean in those tools.

use crate::{Folder, piped, reads_as, warning_codes};

const SUMS: &str = "sum -> sum PLUS sum | NUM ;";
const LEMON: &str = "top ::= sum.\nsum(A) ::= sum(B) PLUS sum(C). { A = B + C; }\nsum ::= NUM.\n";
const CUP: &str = "terminal PLUS, NUM;\nnon terminal Integer sum;\nstart with sum;\nsum ::= sum:a PLUS sum {: RESULT = a; :} | NUM;\n";
const HAPPY: &str = "{\nmodule Sums where\n}\n%name sums\n%tokentype { Tok }\n%token\n  NUM { TNum $$ }\n  \
    PLUS { TAdd }\n%%\nsum : sum PLUS sum { Add $1 $3 }\n    | NUM { Lit $1 }\n";
const JISON: &str =
    "%lex\n%%\n^\\s+ /* nothing */\n\\d+ return 'NUM';\n/lex\n%%\nsum\n  : sum PLUS sum\n  | NUM\n  ;\n";
const PLY: &str = "import ply.yacc as yacc\n\ntokens = (\"NUM\", \"PLUS\")\n\ndef p_sum(p):\n    \
    \"\"\"sum : sum PLUS sum\n           | NUM\"\"\"\n";

/// Asserts the exit status of `check`, for the file and for the grammar that `transform` prints.
#[track_caller]
fn has_status(name: &str, text: &str, status: i32) {
    let folder = Folder::with(&[(name, text)]);
    folder.elr(&format!("check {name}")).status(status);
    folder.elr(&format!("transform {name} -o printed.ebnf")).status(0);
    folder.elr("check printed.ebnf").status(status);
}

#[test]
fn each_tool_is_recognised_by_its_text() {
    for (notation, name, text) in [
        ("lemon", "g.y", LEMON),
        ("cup", "g.cup", CUP),
        ("happy", "g.y", HAPPY),
        ("jison", "g.jison", JISON),
        ("ply", "g.py", PLY),
    ] {
        let top = if notation == "lemon" { "top -> sum ; " } else { "" };
        reads_as(name, text, &format!("{top}{SUMS}"), &[]);
        let verdict = piped("check - --format json", text).status(1).json();
        assert_eq!((verdict["notation"].as_str(), warning_codes(&verdict)), (Some(notation), vec![]));
    }
}

#[test]
fn a_fix_is_written_in_the_syntax_of_the_tool() {
    for (text, declaration) in [
        (LEMON, "%left PLUS."),
        (CUP, "precedence left PLUS;"),
        (HAPPY, "%left PLUS"),
        (JISON, "%left PLUS"),
        (PLY, "('left', 'PLUS'),"),
    ] {
        piped("check -", text).status(1).stdout_has(declaration);
    }
}

#[test]
fn lemon_has_classes_and_conditions() {
    reads_as("g.y", "%token_class id A|B.\ns ::= id C|D.\n", "s -> (A | B) (C | D) ;", &[]);
    let conditions = "s ::= A.\n%ifdef X\ns ::= B.\n%else\ns ::= C.\n%endif\n%ifndef X\ns ::= D.\n%endif\n";
    reads_as("g.y", conditions, "s -> A | C | D ;", &["condition"]);
    piped("check - --notation lemon", "s ::= A.\n%ifdef X\ns ::= B.\n")
        .status(2)
        .stderr_has("this has no `%endif`");
    piped("check -", "%fallback A B.\ns ::= A B.\n").status(0).stderr_has("warning[token-substitution]");
}

#[test]
fn lemon_and_jison_take_the_first_level_of_a_production() {
    let lemon =
        "%left LOW.\n%left MID.\n%left HIGH.\ntop ::= e.\ne ::= e HIGH LOW e.\ne ::= e MID e.\ne ::= N.\n";
    let jison = "%left LOW\n%left MID\n%left HIGH\n%%\ntop: e;\ne: e HIGH LOW e | e MID e | N;\n";
    let tree = |name, text| {
        let folder = Folder::with(&[(name, text)]);
        folder.elr(&format!("parse {name} --text 'N HIGH LOW N MID N' --format sexp")).status(0).out
    };
    let from_the_left = "(top (e (e (e \"N\") \"HIGH\" \"LOW\" (e \"N\")) \"MID\" (e \"N\")))\n";
    assert_eq!(tree("g.y", lemon), from_the_left);
    assert_eq!(tree("g.jison", jison), from_the_left);
    assert_ne!(tree("g.y", jison), from_the_left, "yacc takes the last level");
}

#[test]
fn lemons_levels_decide_between_reductions() {
    let rules = "s ::= a.\ns ::= b.\na ::= N. [LOW]\nb ::= N. [HIGH]\n";
    has_status("g.y", &format!("%left LOW.\n%left HIGH.\n{rules}"), 0);
    has_status("g.y", &format!("%left LOW HIGH.\n{rules}"), 1);
}

#[test]
fn a_missing_level_is_the_loosest_in_cup() {
    let rules = "s ::= IF s | IF s ELSE s | N;\n";
    has_status(
        "g.cup",
        &format!("terminal IF, ELSE, N;\nnon terminal s;\nprecedence left ELSE;\n{rules}"),
        0,
    );
    has_status("g.y", "%token IF N\n%left ELSE\n%%\ns: IF s | IF s ELSE s | N;\n", 1);
}

#[test]
fn an_action_in_mid_rule_is_a_rule_in_cup() {
    has_status("g.cup", "terminal A, B, C;\nnon terminal s;\ns ::= {: f(); :} A B | A C;\n", 1);
    has_status("g.cup", "terminal A, B, C;\nnon terminal s;\ns ::= A B {: f(); :} | A C;\n", 0);
}

#[test]
fn happy_has_parameters_shift_and_literate_files() {
    let head = "%name p s\n%tokentype { T }\n%token\n  a { A }\n  b { B }\n%%\n";
    let pairs = format!("{head}two(x) : x x {{ () }}\ns :: {{ () }}\ns : two(a) b {{ '}}' }}\n");
    reads_as("g.y", &pairs, "s -> <two(a)> b ; <two(a)> -> a a ;", &[]);
    let dangling = format!("{head}s : a s %shift {{ 1 }} | a s b {{ 2 }} | b {{ 3 }}\n");
    has_status("g.y", &dangling, 0);
    has_status("g.y", &dangling.replace("%shift", ""), 1);
    let code: String = HAPPY.lines().map(|line| format!("> {line}\n")).collect();
    reads_as("g.ly", &format!("A parser: for sums | of numbers.\n\n{code}\nThe end.\n"), SUMS, &[]);
    reads_as("g.y", &HAPPY.replace("%name", "%partial"), SUMS, &["partial-parser"]);
}

#[test]
fn jison_has_ebnf_and_idle_quotes() {
    reads_as(
        "g.jison",
        "%ebnf\n%%\ns: 't'[first] (',' t)* -> $1\n;\nt: A;\n",
        "s -> t (',' t)* ; t -> A ;",
        &[],
    );
}

#[test]
fn ply_is_read_and_never_run() {
    let ranked = PLY.replace("\ndef", "precedence = (('left', 'PLUS'),)\ndef");
    has_status("g.py", &ranked, 0);
    reads_as("g.py", &PLY.replace("\ndef", "precedence = levels()\ndef"), SUMS, &["computed-value"]);
    let started = format!("{PLY}\ndef p_top(p):\n    'top : sum NUM'\n\nyacc.yacc(start='top')\n");
    piped("check -", started).stdout_has("start rule `top`");
}

#[test]
fn bisons_spellings_and_predicates() {
    let namesake = "%token AND N\n%left \"AND\"\n%%\ne: e AND e | N;\n";
    piped("check -", namesake).status(1).stderr_has("warning[not-an-alias]");
    has_status("g.y", "%glr-parser\n%%\ns: %?{ new_syntax } 'a' 'b' | 'a' 'c';\n", 1);
    has_status("g.y", "%%\ns: a | b;\na: '\\?';\nb: '?';\n", 1);
}

#[test]
fn levels_stay_inside_and_outside_menhirs_library_rules() {
    let file = |levels: &str, rules: &str| {
        format!("%token IF THEN ELSE RETURN MINUS ID DOT N EOF\n{levels}\n%start <unit> s\n%%\n{rules}\n")
    };
    let dangling = "s: e EOF {}\ne: IF e THEN e option(preceded(ELSE, e)) {} | N {}";
    let dangling = file("%nonassoc THEN\n%nonassoc ELSE", dangling);
    has_status("g.mly", &dangling, 1);
    piped("parse - --text 'IF N THEN IF N THEN N ELSE N EOF' --prefer-shift", dangling).status(0);
    let operand = "s: e EOF {}\ne: RETURN atom? {} | e MINUS e {} | atom {}\natom: N {} | MINUS N {}";
    has_status("g.mly", &file("%left MINUS\n%nonassoc RETURN", operand), 1);
    has_status("g.mly", &file("%right ID", "s: x* EOF {}\nx: ID+ {} | DOT {}"), 0);
}

#[test]
fn menhir_wants_several_reductions_to_agree() {
    let text = "%token N PLUS C EOF\n%left LOW\n%left PLUS\n%left HIGH\n%start <unit> s\n%%\n\
        s: x PLUS EOF {} | y PLUS PLUS EOF {} | N PLUS C EOF {}\nx: N %prec LOW {}\ny: N %prec HIGH {}\n";
    has_status("g.mly", text, 1);
    has_status("g.mly", &text.replace("%prec HIGH", "%prec LOW"), 0);
}

#[test]
fn an_unknown_tool_after_resolve_is_an_error() {
    piped("check -", "%resolve bison\ns -> a ;").status(2).stderr_has("but found `bison`");
}
