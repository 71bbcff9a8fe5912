//! Published notations, to their standards: start rules, undefined names and characters.

use crate::notations::check;
use crate::{Folder, lexes, piped, reading, reads_as, warning_codes};

#[test]
fn the_start_is_the_rule_that_reaches_most_where_the_notation_names_none() {
    let rules = |arrow: &str| "d = 'x'\nt = d d\nu = t t\nall = u 'y'\n".replace('=', arrow);
    assert_eq!(check(rules("::="))["start"], "all");
    piped("check -", rules("::="))
        .stderr_has("`all` (reaches 4) is taken as the start rule")
        .stdout_has("This verdict depends on");
    piped("check - --start d", rules("::=")).stdout_has("start rule `d`");
    assert_eq!(check(rules("->"))["start"], "d");
    assert_eq!(check(format!("%%\n{}", rules(":")))["start"], "d");
    assert_eq!(check("grammar G; a : 'x' b? ; b : a ; file : a EOF ;")["start"], "file");
    assert_eq!(check("grammar G; a : b ; b : c ; c : 'x' ; stub : EOF ;")["start"], "a");
}

#[test]
fn the_verdicts_line_counts_the_rules_left_out() {
    let grammar = "S -> a ; T -> b ; U -> c ;";
    piped("check -", grammar)
        .stdout_has("The grammar is ELR(1): no conflicts. The verdict leaves out 2 of its 3 rules.\n");
    piped("check - --method ell1", grammar)
        .stdout_has("The grammar is ELL(1). The verdict leaves out 2 of its 3 rules.\n");
    assert_eq!(check(grammar)["rules_left_out"], 2);
}

#[test]
fn an_undefined_name_is_never_quietly_a_keyword() {
    let cases = [
        ("g.abnf", "link = %x41 port"),
        ("G.g4", "grammar G; s : thing ;"),
        ("G.g4", "grammar G; s : THING ;"),
        ("g.lark", "start: thing"),
        ("g.mly", "%start <unit> s\n%%\ns: thing { () }"),
    ];
    for (name, text) in cases {
        assert_eq!(reading(name, text, "").1, ["undefined-name"], "{text}");
    }
}

#[test]
fn abnf_and_iso_keep_to_their_layout() {
    reads_as("g.abnf", "f = %x30\nF = %x31", "f -> '0' | '1' ;", &["defined-twice"]);
    reads_as(
        "g.abnf",
        "  s = t\n  Then comes another one\n  t = %x30",
        "s -> t ; t -> '0' ;",
        &["skipped-line"],
    );
    assert_eq!(check("year = 4digit\ndigit = \"0\"")["notation"], "abnf");
    reads_as("g", "s = a\n  b, \"x\" ;\na\nb = \"y\" ;", "s -> <a b> x ; <a b> -> y ;", &[]);
    reads_as("g", "s = \"a\", \"b\" | ! \"c\" ;", "s -> a b | ε | c ;", &["operator-or-terminal"]);
}

#[test]
fn the_w3c_notation_has_references_and_the_additions_of_rex() {
    assert_eq!(reading("g", "s ::= 'a' #20 'b'", "").1, ["mistyped-code"]);
    reads_as("g", "s ::= N\nN ::= [https://example.org/names#N]Names", "s -> N ;", &["prose"]);
    let rex = "<?java class A { } ?>\nS ::= Name+ '*'^Any EOF\nName // a note\n ::= Name^Token | 'if'\n\
        Gap ::= Blank | Note /*ws:definition*/\n<?TOKENS?>\nName ::= [a-z]+ & ' ' '*'\nBlank ::= ' '\nNote? ::= '{' .* '}'\n\
        . ::= [#x20-#x7E]\nEOF ::= $\nName\n << 'if'\n 'do'\nBlank \\\\ 'if'\n[A-Z] == [a-z]\n";
    reads_as("g", rex, "S -> Name+ '*' ; Name -> <Name^Token> | if ;", &[]);
    // A name has to be followed by ` *`, and `if` by a blank.
    let folder = Folder::with(&[("g", rex)]);
    folder.elr("parse g --text '{x} if {y} ab *'").status(0);
    folder.elr("parse g --text 'ab {x} if *'").status(1).stderr_has("<text>:1:1");
    folder.elr("parse g --text 'if{y} *'").status(1).stderr_has("<text>:1:1");
}

#[test]
fn literals_that_overlap_are_an_assumption_and_a_flag_splits_them() {
    let grammar = "s = \"ab\" | letter, {letter} ;\nletter = \"a\" | \"b\" ;";
    piped("check -", grammar)
        .status(0)
        .stderr_has("warning[overlapping-literals]")
        .stderr_has("--characters");
    piped("check - --characters", grammar).status(1).stdout_has("character by character");
    let tokens = "%token N /[0-9]+/\n%left 'and'\ns -> N N | s and s ;";
    piped("check -", tokens).status(0);
    piped("check - --characters", tokens).status(1).stderr_has("its precedence is left out");
    piped("parse - --characters --method earley --text '12and34'", tokens).status(0);
}

#[test]
fn gbnf_has_escapes_counts_and_a_root() {
    let cases = [
        ("root ::= row+\nrow ::= [a-z]+ \"\\n\"\n", "ab\ncd\n", "ab\\n"),
        ("root ::= \"\\\"\" [a-z]* \"\\\"\"\n", "\"ab\"", "\"a b\""),
        ("root ::= \"~\"{3,}\n", "~~~~", "~~"),
        ("word ::= [a-z]+ | \"(\" root \")\"\nroot ::= word (\",\" word)*\n", "a,(b)", "a,"),
    ];
    for (grammar, accepted, rejected) in cases {
        let folder = Folder::with(&[("g.gbnf", grammar), ("good", accepted), ("bad", rejected)]);
        folder.elr("parse g.gbnf good --strict --format sexp").status(0).stdout_has("(root ");
        folder.elr("parse g.gbnf bad").status(1);
    }
}

#[test]
fn rex_has_separated_lists_shortest_tokens_and_token_identities() {
    let cases = [
        ("list ::= '[' (item ** ',') ']'\nitem ::= [a-z]\n", "[a,b]"),
        (
            "s ::= C C\n<?TOKENS?>\nC? ::= '/*' Char* '*/' | '(:' Body ':)'\nBody ::= Char*\nChar ::= .\n",
            "(:a:)(:b:)",
        ),
        ("s ::= Name^Key '=' Name ';'\n<?TOKENS?>\nName ::= [a-z]+\nEq ::= '='\nEq \\\\ Name^Key\n", "a=b;"),
    ];
    for (grammar, text) in cases {
        piped(&format!("parse - --strict --text {text}"), grammar).status(0);
    }
}

#[test]
fn a_note_of_the_w3c_needs_no_class_beside_it() {
    let text = "[39] element ::= Empty\n   | STag content ETag [WFC: Element Type Match]\n[40] STag ::= '<' Name '>'\n";
    assert_eq!(
        reading("g.ebnf", text, "").0,
        "element -> Empty | STag content ETag ; STag -> '<' Name '>' ;"
    );
}

#[test]
fn iso_has_quoted_comment_signs_and_unspaced_differences() {
    reads_as("g.ebnf", "(* a comment opens with \"(*\" *)\ns = \"a\", \"b\" ;\n", "s -> a b ;", &[]);
    let text = "s = letter-vowel, \"!\" ;\nletter = \"a\" | \"b\" ;\nvowel = \"a\" ;\n";
    assert_eq!(piped("sentences -", text).status(0).out, "b !\n");
}

#[test]
fn an_abnf_rule_may_be_defined_in_another_document() {
    let folder = Folder::with(&[("g.abnf", "url = \"/\" host\nhost = <host>\n")]);
    assert_eq!(warning_codes(&folder.elr("check g.abnf --format json").status(0).json()), ["prose"]);
    folder.elr("parse g.abnf --text /host").status(0);
}

#[test]
fn a_heading_in_a_table_begins_the_tokens() {
    let row = |name: &str, body: &str| format!("<tr><td>{name}</td><td>::=</td><td>{body}</td></tr>");
    let heading = "<tr><td colspan=3><h4>Productions for terminals</h4></td></tr>";
    let page = format!("<table>{}{heading}{}</table>", row("pair", "Word Word"), row("Word", "[a-z]+"));
    lexes(&Folder::with(&[("g.html", &page)]), "g.html", &[("ab cd", "ab|cd")]);
}
