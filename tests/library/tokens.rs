//! Parsing the caller's own tokens.

use elr::{ErrorKind, Input, ParseOptions, Recovery, ShowOptions};

use crate::{parser, parsers};

const BLOCKS: &str = "block -> (NAME (INDENT block DEDENT)?)+ ;";

#[test]
fn every_method_takes_tokens_that_have_no_text() {
    let tokens = [("NAME", 0..1), ("INDENT", 2..2), ("NAME", 2..3), ("INDENT", 4..4), ("NAME", 4..5)];
    let with_dedents = |count| tokens.iter().cloned().chain(std::iter::repeat_n(("DEDENT", 5..5), count));
    for parser in parsers(BLOCKS) {
        let tree = parser.parse_tokens("a b c", with_dedents(2)).unwrap();
        assert_eq!(tree.to_string(), r#"(block "a" "" (block "b" "" (block "c") "") "")"#);
        // The third is the same token as the two before it, and only that one is wrong.
        let error = parser.parse_tokens("a b c", with_dedents(3)).unwrap_err();
        assert_eq!(error.message(), "expected `NAME` or the end of the input, but found `DEDENT`");
        let error = parser.parse_tokens("a b c", with_dedents(1)).unwrap_err();
        assert_eq!(error.message(), "expected `NAME` or `DEDENT`, but found the end of the input");
    }
}

#[test]
fn a_trace_tells_equal_tokens_apart() {
    let parser = parser("S -> D D ;");
    let (input, mut options) = (Input::new("input", ""), ParseOptions::default());
    options.trace = true;
    let parse = parser.run_tokens(&input, [("D", 0..0), ("D", 0..0)], options).unwrap();
    let shown = parse.show(&ShowOptions::default()).unwrap().to_string();
    let left: Vec<&str> = shown
        .lines()
        .skip(3)
        .take(3)
        .map(|line| line.split("  ").filter(|cell| !cell.is_empty()).nth(2).unwrap().trim())
        .collect();
    assert_eq!(left, ["D D ⊣", "D ⊣", "⊣"], "{shown}");
}

#[test]
fn a_token_and_a_literal_may_share_a_name() {
    let parser = parser("%token id /[a-z]+/\nS -> 'id' id '+' ;");
    assert!(parser.parse_tokens("abc", [("'id'", 0..1), ("id", 1..2), ("'+'", 2..3)]).is_ok());
    assert!(parser.parse_tokens("abc", [("id", 0..1), ("id", 1..2), ("+", 2..3)]).is_err());
}

#[test]
fn an_explicit_end_of_file_may_be_given_or_left_out() {
    for rules in ["s : A ;", "s : A EOF ;", "s : t ; t : A (';' | EOF) ;"] {
        let parser = parser(&format!("grammar G; {rules} A : 'a' ;"));
        assert!(parser.parse_tokens("a", [("A", 0..1)]).is_ok(), "{rules}");
        assert!(parser.parse_tokens("a", [("A", 0..1), ("EOF", 1..1)]).is_ok(), "{rules}");
    }
}

#[test]
fn unknown_names_are_syntax_errors_and_can_be_recovered_from() {
    let parser = parser(BLOCKS);
    for name in ["NUMBER", "⊣", "block"] {
        let tokens = [("NAME", 0..1), (name, 2..3)];
        let error = parser.parse_tokens("a 1", tokens.clone()).unwrap_err();
        assert_eq!((error.kind(), error.position()), (ErrorKind::Rejected, Some((1, 3))));
        let (input, mut options) = (Input::new("input", "a 1"), ParseOptions::default());
        options.recovery = Recovery::Repair;
        let parse = parser.run_tokens(&input, tokens, options).unwrap();
        assert_eq!(parse.tree().unwrap().to_string(), r#"(block "a" (!skipped "1"))"#);
    }
}

#[test]
fn ranges_that_are_no_pieces_of_the_text_are_refused() {
    let parser = parser(BLOCKS);
    let backwards = std::ops::Range { start: 4, end: 3 };
    for second in [0..1, 1..2, 2..3, 3..9, backwards] {
        let error = parser.parse_tokens("aé c", [("NAME", 0..1), ("NAME", second)]).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Request && error.message().starts_with("token 1, `NAME`"),
            "{error}"
        );
    }
}
