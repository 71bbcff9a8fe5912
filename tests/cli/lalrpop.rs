//! The files of LALRPOP.

use crate::{Folder, lexes, piped, reads_as};

fn file(rules: &str) -> String {
    format!("use std::str::FromStr;\ngrammar<'a>(names: &'a mut Vec<u8>);\n{rules}\n")
}

#[test]
fn macros_conditions_and_inlined_rules_are_written_out() {
    let cases = [
        (r#"pub S: u8 = { <a:"a"> <T?> => f(a, '}'), "b" }; T = "t";"#, "S -> a T? | b ; T -> t ;"),
        (r#"Two<X> = X X; pub S = Two<"a">;"#, r#"S -> <Two<"a"\x3E> ; <Two<"a"\x3E> -> a a ;"#),
        (r#"pub S = Sign "n"; #[inline] Sign = { "p", "m" };"#, "S -> p n | m n ;"),
        (
            r#"pub S = M<"x">; #[inline] M<K> = { "a" if K == "x", "b" if K != "x", "c" if K ~~ "." };"#,
            "S -> a | c ;",
        ),
        (r#"pub S = { @L "a" @R, ! };"#, "S -> a | error ;"),
    ];
    for (rules, expected) in cases {
        reads_as("g.lalrpop", &file(rules), expected, &[]);
    }
    reads_as("g", &file(r#"pub S = { "a", #[cfg(feature = "b")] "b" };"#), "S -> a ;", &["condition"]);
}

#[test]
fn precedence_splits_a_rule_into_layers() {
    let rules = r#"pub E = { #[precedence(level="0")] "n",
        #[precedence(level="1")] #[assoc(side="right")] E "^" E,
        #[precedence(level="2")] #[assoc(side="left")] E "+" E };"#;
    let tree = piped("parse - --text n+n^n^n+n --format sexp", file(rules)).status(0).out;
    let (operand, power) = ("(E1 (E0 \"n\"))", "(E1 (E0 \"n\") \"^\" (E1 (E0 \"n\") \"^\" (E1 (E0 \"n\"))))");
    assert_eq!(tree, format!("(E (E (E {operand}) \"+\" {power}) \"+\" {operand})\n"));
}

#[test]
fn a_conflict_of_expanded_lists_is_only_lalrpops() {
    let text = file(r#"pub S = { "a"+ "b", "a" "a" "c" };"#);
    assert_eq!(piped("check - --format json", &text).status(0).json()["tool_conflicts"], "lr1");
    piped("check - --method lr1", text).status(1);
    // Equal lists share one rule.
    piped("check - --method lr1", file(r#"pub S = { "a"* "b", "a"* "c" };"#)).status(0);
}

#[test]
fn the_lexer_follows_match() {
    let rules = r##"match { r"[0-9]+" => NUM, r"\s+" => { }, r"#.*" => { } } else { r"\w+" => WORD, _ }
        pub S = NUM WORD "!";"##;
    let folder = Folder::with(&[("g.lalrpop", &file(rules))]);
    lexes(&folder, "g.lalrpop", &[("12 12a ! # end", "12|12a|!"), ("12 12 !", "!1:4")]);
}

#[test]
fn external_tokens_match_their_names() {
    let rules = r#"extern { type Location = usize; enum Tok<'a> { "+" => Tok::Plus, Num => Tok::Num(<i32>) } }
        pub S = Num ("+" Num)*;"#;
    piped("parse - --strict --text 'Num + Num'", file(rules)).status(0);
}
