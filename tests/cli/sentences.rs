//! `elr sentences`.

use crate::{Folder, elr, piped, strings};

#[test]
fn the_shortest_come_first_and_each_once() {
    assert_eq!(piped("sentences - -n 4", "S -> S S | a | b ;").status(0).out, "a\nb\na a\na b\n");
    let run = piped("sentences -", "S -> a? b? ;").status(0);
    assert_eq!(run.out, "\na\nb\na b\n");
    run.stderr_has("the empty line is the empty sentence").stderr_has("only 4 sentences");
    let json = piped("sentences - --format json", "%token N /[0-9]+/\nS -> '-' N ;").json();
    assert_eq!((&json["exhausted"], &json["sentences"][0]["text"]), (&true.into(), &"- 0".into()));
    assert_eq!(strings(&json["sentences"][0]["terminals"]), ["-", "N"]);
}

#[test]
fn none_is_forbidden_or_has_an_error() {
    let run = piped("sentences - -n 5", "%nonassoc '<'\nE -> E '<' E | n ;").status(0);
    assert_eq!(run.stderr_has("precedence forbids").out, "n\nn < n\n");
    let yacc = "%%\nlist : item | list item ;\nitem : error | 'a' 'b' ;\n";
    assert_eq!(piped("sentences - -n 2", yacc).status(0).out, "a b\na b a b\n");
    let random = piped("sentences - --random --format json", yacc).json();
    assert!(random["unused_arcs"] == 0 && !random.to_string().contains("error"));
}

#[test]
fn random_ones_follow_the_seed_and_parse() {
    let folder = Folder::with(&[("g", &crate::source("nets/pascal.ebnf"))]);
    let [first, again, other] =
        [1, 1, 2].map(|seed| folder.elr(&format!("sentences g --random --seed {seed}")).out);
    assert!(first == again && first != other);
    for line in first.lines().take(5) {
        std::fs::write(folder.path("in"), line).unwrap();
        folder.elr("parse g in --quiet").status(0);
    }
    let few = folder.elr("sentences g --random -n 3 --format json").json();
    assert_eq!((few["sentences"].as_array().unwrap().len(), &few["unused_arcs"]), (3, &0.into()));
    piped("sentences - --random -n 2", "S -> a | b | c ;")
        .status(0)
        .stderr_has("leave 1 arc of the net unused");
    elr("sentences nets/json.ebnf --seed 1").status(2).stderr_has("--random");
}

#[test]
fn texts_with_line_breaks_or_with_no_lexer_are_explained() {
    let run = piped("sentences - -n 2 --notation abnf", "s = 1*(%x61 LF)\n").status(0);
    assert_eq!(run.stderr_has("line breaks").out, "a\n\n---\na\na\n\n");
    let run = piped("sentences -", "%external BLOB\nS -> a BLOB ;").status(0);
    assert_eq!(run.stderr_has("no text was found").out, "a BLOB\n");
}

#[test]
fn huge_sentences_are_not_made() {
    let doubling: String = (0..70).map(|at| format!("A{at} -> A{0} A{0} ;\n", at + 1)).collect();
    for flag in ["", "--random -n 5"] {
        let run = piped(&format!("sentences - {flag}"), format!("S -> a | A0 ;\n{doubling}A70 -> b ;"));
        assert_eq!(run.status(0).stderr_has("over 10,000 terminals").out, "a\n");
        piped(&format!("sentences - {flag}"), format!("{doubling}A70 -> b ;"))
            .status(2)
            .stderr_has("limit of 10,000");
        let empty = piped(&format!("sentences - {flag}"), format!("S -> a A0 ;\n{doubling}A70 -> ε ;"));
        assert_eq!(empty.status(0).out, "a\n");
    }
    elr("sentences nets/json.ebnf -n 100001").status(2).stderr_has("limit of 100,000");
}
