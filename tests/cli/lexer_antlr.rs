//! ANTLR's lexer.

use crate::{Folder, lexes, piped};

/// For a lexer grammar's rules, with a parser that takes any tokens.
#[track_caller]
fn lexer(rules: &str, cases: &[(&str, &str)]) {
    lexes(&Folder::with(&[("L.g4", &format!("lexer grammar L; {rules}"))]), "L.g4", cases);
}

#[test]
fn modes_have_a_stack() {
    let rules = "OPEN : '{' -> pushMode(DEFAULT_MODE) ; CLOSE : '}' -> popMode ; QUOTE : '\"' -> pushMode(S) ; ID : [a-z] ;
        RAW : '!' -> mode(R) ; mode S; TEXT : ~[\"$]+ ; HOLE : '${' -> pushMode(DEFAULT_MODE) ; END : '\"' -> popMode ;
        mode R; REST : ~'!'+ ; BACK : '!' -> skip, mode(DEFAULT_MODE) ;";
    lexer(
        rules,
        &[
            ("\"a} ${b{\"c d\"}}e f\"gh", "\"|a} |${|b|{|\"|c d|\"|}|}|e f|\"|g|h"),
            ("{!}}!}", "{|!|}}|}"),
            ("a}", "!1:2"),
        ],
    );
    piped("parse - --text }", format!("lexer grammar L; {rules}"))
        .status(1)
        .stderr_has("nothing is open for it to close");
}

#[test]
fn a_skip_keeps_to_its_mode() {
    lexer(
        "ID : [a-z]+ ; HASH : '#' -> skip, pushMode(N) ; mode N; TEXT : ~'\\n'* '\\n' -> Channel(HIDDEN), popMode ;",
        &[("a#(\nb", "a|b"), ("a(\n", "!1:2")],
    );
}

#[test]
fn more_joins_matches() {
    let rules =
        "Q : '<' -> more, mode(S) ; ID : [a-z] ; mode S; TAG : '>' -> mode(DEFAULT_MODE) ; ANY : . -> more ;";
    lexer(rules, &[("a<b c>d", "a|<b c>|d"), ("a<b", "!1:2")]);
    piped("parse - --text '<b'", format!("lexer grammar L; {rules}"))
        .status(1)
        .stderr_has("ends inside the token");
}

#[test]
fn an_empty_match_may_leave_a_mode_but_not_circle() {
    lexer(
        "A : 'a' -> pushMode(M) ; C : 'c' ; mode M; B : 'b' ; OUT : -> skip, popMode ;",
        &[("abbcac", "a|b|b|c|a|c")],
    );
    lexer("A : 'a' ; IN : -> skip, pushMode(M) ; mode M; OUT : -> skip, popMode ;", &[("ab", "!1:2")]);
}

#[test]
fn only_what_has_passed_a_lazy_loop_stops_early() {
    lexer("S : '\"' ~'\"'* '\"' | '\"\"\"' .*? '\"\"\"' ;", &[("\"\"\"a\"\"\"\"b\"", "\"\"\"a\"\"\"|\"b\"")]);
    lexer(
        "S : '<' ('\\\\>' | .)*? '>' ; T : 'a'+? 'b'?? ;",
        &[("<a\\>b><>", "<a\\>b>|<>"), ("<a\\>", "<a\\>"), ("aa", "a|a")],
    );
}

#[test]
fn tokens_nest_to_any_depth() {
    let deep = "{".repeat(40) + &"}".repeat(40);
    lexer("B : '{' B? '}' ;", &[(&deep, &deep), ("{{{}}", "!1:1")]);
    let notes = "ID : [a-z] ; DOC : '(*!' (DOC | NOTE | .)*? '*)' -> skip ; NOTE : '(*' (DOC | NOTE | .)*? '*)' -> skip ;";
    let opened = "(*! ".repeat(60);
    lexer(
        notes,
        &[(&format!("a{opened}{}b(**)c", "x*)".repeat(60)), "a|b|c"), (&format!("a{opened}*)b"), "a|b")],
    );
}

#[test]
fn a_token_may_end_at_the_end_of_the_input() {
    lexer("ID : [a-z]+ ; NOTE : '#' ~'\\n'* ('\\n' | EOF) -> skip ;", &[("a#b\nc#d", "a|c")]);
}

#[test]
fn types_and_declared_tokens() {
    let grammar = "grammar G; tokens { INDENT, ID, WORD } s : (N | ID | WORD | INDENT ';')* EOF ;
        HASH : '#' N -> type(N) ; N : [0-9]+ ; ID : [A-Z]+ ; LOWER : [a-z]+ -> type(WORD) ; WS : ' ' -> skip ;";
    lexes(
        &Folder::with(&[("G.g4", grammar)]),
        "G.g4",
        &[("#1 2 INDENT b", "#1|2|INDENT|b"), ("##1", "!1:1"), ("INDENT;", "!1:7")],
    );
}

#[test]
fn unicode_properties_and_blocks_have_antlrs_names() {
    let rules = r"O : [\p{InOgham}]+ ; G : [\p{Blk=Greek_And_Coptic}]+ ; E : [\p{EmojiPresentation=EmojiDefault}] ;
        A : [\p{ALNUM}]+ ; B : [\p{Blank}] ; R : [\P{InBasic_Latin}] ;";
    lexer(rules, &[("ᚁᚂ αβ\t😀a1→", "ᚁᚂ| |αβ|\t|😀|a1|→"), ("+", "!1:1")]);
}

#[test]
fn code_in_a_lexer_gets_a_warning() {
    let run =
        piped("check -", "grammar G; s : A {done();} ; A : 'a' {setType(B);} ; B : {ok()}? 'b' -> jump ;")
            .status(0);
    assert_eq!(run.err.matches("warning[action]").count(), 2);
    run.stderr_has("warning[predicate]");
}

#[test]
fn case_insensitive_changes_only_what_antlr_changes() {
    let caseless = |rules: &str| format!("grammar G;\noptions {{ caseInsensitive = true; }}\n{rules}");
    let wide = caseless("s : ASCII+ EOF ;\nASCII : ~[\\u0080-\\uFFFF] ;");
    lexes(&Folder::with(&[("G.g4", &wide)]), "G.g4", &[("ask", "a|s|k")]);
    let properties = caseless(
        "s : 'let' VAR '=' TYPE EOF ;\nTYPE : [\\p{Lu}] [\\p{L}]* ;\nVAR : [\\p{Ll}]+ ;\nWS : ' ' -> skip ;",
    );
    lexes(&Folder::with(&[("G.g4", &properties)]), "G.g4", &[("LET x = Int", "LET|x|=|Int")]);
    let folder = Folder::with(&[
        ("G.g4", "grammar G;\nimport Words;\ns : 'go' W EOF ;\nWS : ' ' -> skip ;"),
        ("Words.g4", "lexer grammar Words;\noptions { caseInsensitive = true; }\nW : [a-z]+ ;"),
    ]);
    lexes(&folder, "G.g4", &[("go x", "go|x"), ("go X", "!1:4")]);
}

#[test]
fn excluded_literals_early_ends_and_back_quotes() {
    let words = "W : [a-z]+ ;\nWS : ' ' -> skip ;";
    let cases = [
        ("s : '<' ~('>' | 'stop')* '>' EOF ;", "<a stop>", "!1:4"),
        ("s : W+ EOF ;\nSTOP : '__END__' -> type(EOF) ;", "a b __END__ c", "a|b"),
        ("s : W {# a `\n} '!' {# b `\n} EOF ;", "a!", "a|!"),
    ];
    for (rules, text, leaves) in cases {
        lexes(
            &Folder::with(&[("G.g4", &format!("grammar G;\n{rules}\n{words}"))]),
            "G.g4",
            &[(text, leaves)],
        );
    }
}
