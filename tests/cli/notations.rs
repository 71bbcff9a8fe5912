//! Each reader, detection, warnings, and files as people save them.

use serde_json::Value;

use crate::{Folder, elr, piped, source, warning_codes};

pub fn check(grammar: impl AsRef<[u8]>) -> Value {
    piped("check - --format json", grammar).json()
}

/// The rules as the native notation writes them.
pub fn rules(grammar: impl AsRef<[u8]>) -> String {
    piped("transform -", grammar).status(0).out.split("\n\n").nth(1).unwrap().trim().to_owned()
}

#[test]
fn samples_are_detected_and_parse_real_text() {
    let samples = [
        ("list.w3c.ebnf", "w3c", "(ab, [12 \\x y\\])", "(nil)"),
        ("list.iso", "iso", "(01, -x, (yy), ?a name?)", "(02)"),
        ("list.wirth", "wirth", "(ab, \"c\", \\, ())", "(a b)"),
        ("list.bnf", "bnf", "(NOT NULL, 42, ())", "(NOT)"),
        ("list.pgen", "pgen", "NAME (NAME, (),) ENDMARKER", "NAME"),
        ("list.abnf", "abnf", "(12,NiL,X,B..,())", "(x)"),
        ("Sums.g4", "antlr", "Pi /* a */ + (1 * pi) /* b */", "1 +"),
        ("SumsLexer.g4", "antlr", "1 + + pi", "%"),
        ("sums.y", "yacc", "PRINT number - NUM ;", "PRINT NUM < NUM < NUM ;"),
    ];
    for (name, notation, good, bad) in samples {
        let path = format!("tests/notations/{name}");
        assert_eq!(elr(&format!("check {path} --format json")).status(0).json()["notation"], notation);
        assert_eq!(check(source(&path))["notation"], notation, "{name} without its extension");
        piped(&format!("parse {path}"), good).status(0);
        piped(&format!("parse {path}"), bad).status(1);
    }
}

#[test]
fn antlr_takes_precedence_from_the_order_of_alternatives() {
    let tree = elr("parse tests/notations/Sums.g4 --format sexp --text '1-2-3*-4^5^6'")
        .status(0)
        .out
        .replace("expr ", "")
        .replace('"', "");
    assert_eq!(tree, "(file (((1) - (2)) - ((3) * (- ((4) ^ ((5) ^ (6)))))))\n");
}

#[test]
fn the_native_notation_has_many_spellings() {
    let expected = "S -> a B? C* ;\nB -> b | ε ;\nC -> c | 'C' ;";
    for arrow in ["->", "→", "=>", "::=", ":", "=", "⟶"] {
        assert_eq!(
            rules(format!(
                "# note\nS {arrow} a [B] {{C}} ;\nB {arrow} b | %empty .\nC {arrow} c // x\nC {arrow} \"C\" /* y */"
            )),
            expected,
            "{arrow}"
        );
    }
    assert_eq!(rules("Выражение' -> 数 ϵ Выражение'? ;"), "Выражение' -> 数 Выражение'? ;");
}

#[test]
fn plain_bnf_is_never_read_as_ebnf_in_silence() {
    let typed = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id";
    piped("check -", typed).status(0).stdout_has("as plain BNF");
    assert_eq!(warning_codes(&check(typed)), [""; 0]);
    assert_eq!(piped("pilot -", typed).out, elr("pilot tests/cases/expressions.ebnf").out);
    assert_eq!(rules("S -> id = E ; | if E\nE -> 0 | 1"), "S -> id '=' E ';' | if E ;\nE -> '0' | '1' ;");
    assert_eq!(rules("E -> E || t | t && t"), "E -> E '||' t | t '&&' t ;");
    assert_eq!(rules("E -> (E) T | n\nT -> + E | ε"), "E -> '(' E ')' T | n ;\nT -> '+' E | ε ;");
    assert_eq!(rules("S -> a , b # a note"), "S -> a ',' b ;");
    for doubtful in [
        "E -> E + T | T ;\nT -> id ;",
        "S -> (S)S | ε ;",
        "S -> aSb | ε ;",
        "S -> a S | epsilon ;",
        "S -> a [ b ] c",
        "S -> a , b # id num",
    ] {
        assert!(!warning_codes(&check(doubtful)).is_empty(), "{doubtful}");
    }
    piped("parse - --letters --text '(a)ab' --format sexp", "S -> aSb | (a)S | ε")
        .stdout_has(r#"(S "(" "a" ")" (S "a" (S) "b"))"#);
}

#[test]
fn brackets_in_bnf_are_what_the_file_uses_them_as() {
    assert_eq!(
        rules("<e> ::= <t> { + <t> }\n<t> ::= ( <e> ) | [ - ] x"),
        "e -> t ('+' t)* ;\nt -> '(' e ')' | '-'? x ;"
    );
    assert_eq!(rules("<b> ::= { {<s>}* }\n<s> ::= x [ <b> ] ;"), "b -> '{' s* '}' ;\ns -> x '[' b ']' ';' ;");
    assert_eq!(rules("<s> ::= \"[\" ( <s> | 'x' )+ \"]\" ; a comment"), "s -> '[' (s | x)+ ']' ;");
}

#[test]
fn a_class_is_never_taken_for_an_option_in_silence() {
    piped("parse - --text xy", "<s> ::= [a-z]+ | \"0\"").status(0);
    assert_eq!(warning_codes(&check("s = \"0\", [a-z] ;")), ["class-or-option"]);
}

#[test]
fn habits_from_other_notations_get_a_warning() {
    let cases = [
        ("year -> digit{4} ;", "count-or-terminal"),
        ("day = digit{1,2}, \"th\" ;", "count-or-terminal"),
        ("<year> ::= \"A\" \"D\" <digit>{4}", "count-or-terminal"),
        ("S -> a S a | # ;", "comment-or-terminal"),
        ("S -> a # S b", "comment-or-terminal"),
        ("E -> 'n' | E // n", "comment-or-terminal"),
        ("S -> a b / c", "operator-or-terminal"),
        ("type:\n    int\n    long\n", "two-readings"),
        ("id = [a-zA-Z_], \"x\" ;", "class-or-option"),
        ("S -> a S | empty", "empty-by-name"),
        ("S ::= 'a' S | epsilon", "empty-by-name"),
        ("<s> ::= λ <s> | λ", "empty-by-name"),
        ("<s> ::= a <t> ;\n<t> ::= b ;", "operator-or-terminal"),
        ("E -> a || b ;", "operator-or-terminal"),
        ("S -> '#' <any letter> ;", "prose"),
    ];
    for (grammar, code) in cases {
        assert_eq!(warning_codes(&check(grammar)), [code], "{grammar}");
    }
    for meant in ["S -> 1 {0} ;", "S -> a # the only rule", "S -> 'a' # 1\nS -> 'b' # 2", "S -> S / a | a"] {
        assert_eq!(warning_codes(&check(meant)), [""; 0], "{meant}");
    }
    piped("check -", "id -> [a-z]+ ;").status(2).stderr_has("%token NAME /[a-z]+/");
    piped("check -", "s -> '!=' | 'a'..'z' ;").stdout_has("native EBNF, character by character:");
}

#[test]
fn an_empty_language_is_traced_to_its_rule_after_the_warnings() {
    piped("check - --notation abnf", "line = \"a\" crlf\ncrlf = CRLF\n")
        .status(2)
        .stderr_has("2 | crlf = CRLF");
    piped("check - --notation native", "list:\n    a\n    list a\n")
        .status(2)
        .stderr_has("put `|` between them");
}

#[test]
fn code_and_comments_hide_their_brackets() {
    assert_eq!(
        rules("grammar G; s : t[1, [2]]* {f('{name}', '0')} ; t[int i] : 'a' ;"),
        "s -> t* ;\nt -> a ;"
    );
    let actions = "{ f(`\n}`); } | 'b' { g::<'a>(|| { &'a 1 }) } | 'c' { if (1'000) { '}' } }";
    assert_eq!(rules(format!("#line 1 \"g\"\n%%\ns : 'a' {actions} ;")), "s -> a | b | c ;");
    assert_eq!(check("(* a (* b *)\nc -> d\ne -> f *)\ns = \"a\", \"b\" ;")["notation"], "iso");
}

#[test]
fn an_unknown_unicode_property_spoils_only_its_token() {
    let grammar = "grammar G; s : A B? ; A : [a\\p{InAtlantis}] ; B : [\\p{Zl}] ;";
    piped("parse - --text 'a\u{2028}'", grammar).status(0).stderr_has("warning[incomplete-token]");
}

#[test]
fn rules_in_capitals_are_suggested_as_tokens_whole() {
    let grammar = "list ::= (VAR | NIL)*\nVAR ::= '?'? NAME\nNAME ::= [a-z]+\nNIL ::= '(' ')'";
    assert_eq!(crate::strings(&check(grammar)["likely_tokens"]), ["VAR", "NIL"]);
}

#[test]
fn a_rule_that_only_a_difference_uses_is_not_called_unreachable() {
    assert!(warning_codes(&check("s ::= (Char - 'x')+\nChar ::= [a-z]")).is_empty());
}

#[test]
fn overlapping_classes_are_split() {
    let verdict = check("s ::= a 'x' | b 'x'\na ::= [a-z]\nb ::= 'e'\n");
    assert_eq!(
        (&verdict["conflicts"][0]["kind"], &verdict["notation"]),
        (&"reduce-reduce".into(), &"w3c".into())
    );
    piped("net -", "s ::= [a-z] | 'else'").stdout_has("[a-df-km-rt-z] -> ");
}

#[test]
fn what_has_no_meaning_is_named_and_qualifies_the_verdict() {
    let cases = [
        ("grammar G; s : {ok()}? 'a' ;", "predicate"),
        ("s = \"a\", ? anything ? ;", "prose"),
        ("s ::= t - 'a'\nt ::= '(' t ')' | #x61", "difference"),
        ("s ::= 'a' &'b' #x62", "lookahead-operator"),
        ("s = t, t ; t = (* a name *) ;", "defined-elsewhere"),
    ];
    for (grammar, code) in cases {
        piped("check -", grammar)
            .stderr_has(&format!("warning[{code}]"))
            .stdout_has("This verdict depends on");
    }
    elr("check tests/notations/list.bnf").stderr_has("skipped 5 lines of prose");
}

#[test]
fn a_mid_rule_action_is_an_empty_rule() {
    piped("check -", "%token a b\n%%\ns : { f(); } a a | a b ;").status(1).stdout_has("`s@1` can be empty");
}

#[test]
fn an_end_of_file_inside_a_grammar_is_a_terminal() {
    let grammar = "grammar G; s : line+ ; line : 'a' (NL | EOF) ; NL : '\\n' ;";
    for text in ["a\na", "a\na\n"] {
        piped(&format!("parse - --text '{text}'"), grammar).status(0);
    }
}

#[test]
fn warnings_have_their_places() {
    let verdict =
        check("start -> expresion | loop | expression ;\nexpression -> a ;\nloop -> a loop ;\nunused -> b ;");
    let place = |warning: &Value| {
        format!("{} {}:{}", warning["code"].as_str().unwrap(), warning["line"], warning["column"])
    };
    let found: Vec<String> = verdict["warnings"].as_array().unwrap().iter().map(place).collect();
    assert_eq!(found, ["misspelt-rule 1:10", "unproductive-rule 3:1", "unreachable-rule 4:1"]);
    piped("check -", "d -> '0' ; n -> d+ ; e -> n ('+' n)* ; top -> e ;").stderr_has("--start top");
}

#[test]
fn errors_point_at_their_place_in_a_users_words() {
    let cases = [
        ("S -> ('a' | b ;", "1:15", "`)`"),
        ("S -> 'a ;\nT -> b ;", "1:6", "this quote is not closed"),
        ("S -> 'a' , b ;", "1:10", "quote it"),
        ("%token N /[0-9/\nS -> N ;", "1:11", "invalid pattern"),
        ("%start T\nS -> a ;", "1:8", "there is no rule `T`"),
        ("S -> 'a' S ;", "1:1", "derives no string"),
        ("S -> 'a' id = 'b' ;", "1:13", "a second rule begins"),
        ("%tokn A /a/\nS -> A ;", "1:1", "the directives are"),
        ("mnet { machine S { state 0 { a -> 1; } } }", "1:35", "has no state 1"),
    ];
    for (grammar, place, words) in cases {
        piped("check -", grammar)
            .status(2)
            .stderr_has(&format!("<stdin>:{place}\n"))
            .stderr_has(words)
            .stderr_has("^");
    }
}

#[test]
fn drawn_nets_keep_their_numbers_and_are_mended_with_a_warning() {
    let net = |states: &str| {
        piped("net -", format!("mnet {{ machine T {{ state 0 {{ final; }} }} machine S {{ {states} }} }}"))
            .status(0)
    };
    let kept = net("state 7 { final; } state 0 { a -> 7; initial; 'b' -> 3; T -> 3 } state 3 { final; }");
    assert!(
        kept.out.ends_with("machine S\n  0_S  a -> 7_S   b -> 3_S   T -> 3_S\n  3_S  final\n  7_S  final\n")
            && kept.err.is_empty()
    );
    net("state 0 { a -> 0; final; }")
        .stderr_has("warning[normalised]")
        .stdout_has("0_S  a -> 1_S   final\n  1_S  a -> 1_S   final");
    net("state 0 { a -> 1; a -> 2; } state 1 { b -> 2; } state 2 { final; }")
        .stderr_has("warning[determinised]")
        .stdout_has("3_S  b -> 2_S   final");
    elr("parse nets/nested.mnet --text aabb --method lalr1").status(0);
}

#[test]
fn files_as_people_save_them() {
    let clean = "É -> T* ;\nT -> 'é' | '(' É' ')' ;\nÉ' -> É ;\n";
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let variants = [
        format!("\u{FEFF}{clean}").into_bytes(),
        utf16(&format!("\u{FEFF}{clean}"), u16::to_le_bytes),
        utf16(&format!("\u{FEFF}{clean}"), u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        clean.chars().map(|c| c as u8).collect(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace(' ', "\t").trim_end().into(),
        clean.replace(' ', "\u{A0}").into_bytes(),
        "É ⟶ T∗ ;\nT ⟶ ‘é’ ∣ “(” É′ ‘)’ ;\nÉ′ ⟶ É ;".into(),
    ];
    for variant in variants {
        assert_eq!(rules(variant), rules(clean));
    }
    let folder = Folder::with(&[("g", clean)]);
    for input in [utf16("\u{FEFF}(é)\r\n", u16::to_le_bytes), b"(\xE9)".to_vec(), "\u{FEFF}(\u{A0}é)".into()]
    {
        std::fs::write(folder.path("input"), input).unwrap();
        folder.elr("parse g input --format sexp").status(0).stdout_has("(T \"é\")");
    }
}
