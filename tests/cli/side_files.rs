//! `--with`.

use crate::{Folder, lexes, warning_codes};

fn with(name: &str, grammar: &str, side: &str) -> Folder {
    Folder::with(&[(name, grammar), ("side", side)])
}

#[test]
fn it_adds_what_a_specification_says_in_prose() {
    let folder =
        with("g", "query ::= 'ASK' NAME+\n@terminals\nNAME ::= [a-z]+\n", "%caseless\n%skip /\\s+|#.*/");
    lexes(&folder, "g --with side", &[("Ask x # why\n y", "Ask|x|y"), ("ask X", "!1:5")]);
    let folder = with(
        "g",
        "list = item, { ',', ? a name ? } ; item = ? a number ? ;",
        "%token item /[0-9]+/ <a name> -> 'x' | 'y' ;",
    );
    lexes(&folder, "g --with side", &[("12, y", "12|,|y")]);
    assert!(warning_codes(&folder.elr("check g --with side --format json").json()).is_empty());
}

#[test]
fn it_gives_yacc_its_tokens_precedence_and_start() {
    let yacc = "%token NUM \"number\" LET \"let\" PLUS \"+\"\n%%\ntop : LET e ;\ne : e \"+\" e | NUM ;\n";
    let folder = with("g.y", yacc, "%token NUM /[0-9a-z]+/\n%left '+'");
    folder.elr("check g.y").status(1);
    folder.elr("check g.y --with side").status(0);
    lexes(&folder, "g.y --with side", &[("let 1 + x", "let|1|+|x")]);
    std::fs::write(folder.path("more"), "%start e\n%token NUM /[0-9]+/").unwrap();
    lexes(&folder, "g.y --with side --with more", &[("1+2", "1|+|2"), ("x", "!1:1")]);
}

#[test]
fn a_replacement_keeps_its_place_its_mode_and_loses_its_warnings() {
    let antlr =
        "grammar G; s : {ok()}? KEY ; KEY : 'k' {act();} ; ID : [a-z]+ ; SEMI : ';' ; WS : ' ' -> skip ;";
    let folder = with("G.g4", antlr, "%token KEY /k|key/ %token WS /[ _]/ s -> KEY ID ';' ;");
    lexes(&folder, "G.g4 --with side", &[("key_keys;", "key|keys|;")]);
    assert!(warning_codes(&folder.elr("check G.g4 --with side --format json").json()).is_empty());
}

#[test]
fn it_makes_tokens_of_rules_and_knows_abnfs_names_in_any_case() {
    let folder = with(
        "g",
        "s ::= Name '=' Name\nName ::= Letter+\nLetter ::= [a-z]\nGap ::= '_'",
        "%token Name\n%skip /(?&Gap)+/",
    );
    lexes(&folder, "g --with side", &[("ab__=c", "ab|=|c"), ("a_b=c", "!1:3")]);
    let folder =
        with("g.abnf", "pair = Key \":\" host\nKey = ALPHA\nhost = <see elsewhere>\n", "HOST -> 'h' key ;");
    lexes(&folder, "g.abnf --with side", &[("a:hb", "a|:|h|b")]);
}

#[test]
fn its_faults_are_shown_in_it_and_it_is_never_written_over() {
    let folder = with("g", "S -> a Item", "%token Item /(/");
    folder.elr("check g --with side").status(2).stderr_has("side:1:14");
    folder.elr("check g --with absent").status(2).stderr_has("cannot read `absent`");
    std::fs::write(folder.path("side"), "%skip\n").unwrap();
    folder.elr("check g --with side").status(2).stderr_has("side:1:");
    std::fs::write(folder.path("side"), "Item -> b | c Iten ;").unwrap();
    folder.elr("check g --with side").status(0).stderr_has("did you mean `Item`").stderr_has("side:1:15");
    folder.elr("transform g --with side -o side").status(2);
}

#[test]
fn a_fix_edits_the_file_that_holds_the_rule() {
    let folder = with("g", "S -> T ;\n", "T -> A b c | B b d ;\nA -> a ;\nB -> a ;\n");
    let verdict = folder.elr("check g --with side --format json").status(1).json();
    assert_eq!(verdict["causes"][0]["fixes"][0]["edits"][0]["file"], "side");
}
