//! Generated parsers compile without warnings, and agree with `elr parse`.

use crate::{Folder, source};

/// Compiles the parser of a grammar, and compares it with `elr parse` on each input.
fn compare(grammar: &str, inputs: &[&str]) -> Folder {
    let folder = Folder::with(&[("g", grammar)]);
    folder.elr("generate g -o parser.rs").status(0);
    folder.tool("rustc --edition 2021 --deny warnings parser.rs", "").status(0);
    for input in inputs {
        std::fs::write(folder.path("input"), input).unwrap();
        let (generated, own) = (
            folder.tool(&format!("'{}'", folder.path("parser").display()), input),
            folder.elr("parse g input --format sexp"),
        );
        assert_eq!((generated.status, &generated.out), (own.status, &own.out), "{input}");
        if let Some((position, _)) = generated.err.split_once(": ") {
            own.says(&format!("input:{position}\n"));
        }
    }
    folder
}

#[test]
fn json() {
    let folder = compare(
        &source("nets/json.ebnf"),
        &[r#"{"é\n": [1, -2.5e3, {}], "b": null}"#, "[1,\n 2 3]", "[", "tru", "1 1", ""],
    );
    folder
        .tool(&format!("'{}'", folder.path("parser").display()), &"[".repeat(1_000_000))
        .status(1)
        .says("nested more than");
}

#[test]
fn names_that_rust_reserves_or_cannot_spell() {
    let grammar = r#"%token Self /[0-9]+/
        %token TEXT /«[^»]*»/
        fn -> (match | Match | self | type' | <a "b"> | 数)* End ;
        match -> 'match' crate ;  Match -> '@@RULES@@' ;  self -> Self ;  type' -> '*/' | '"' | '\\' | '\u{202E}' ;
        <a "b"> -> TEXT ;  数 -> '0x' | Unknown | _ ;  crate -> ε ;"#;
    compare(
        grammar,
        &["match @@RULES@@ 12 */ \" \\ «\t\u{1}» 0x Unknown _ End", "match match", "12 End End"],
    );
}

#[test]
fn the_lexer_has_modes_context_layout_and_nesting() {
    let grammar = r#"%lexer contextual %caseless %indent IN OUT NL
        %fragment NOTE /\/\*((?&NOTE)|[\s\S])*?\*\// %skip /(?&NOTE)|#.*(\z|(?=\n))|\\\n/
        %token NAME /[a-z]+/ %token NUMBER /[0-9]+(?![a-z])/ %token REST /\S.*/
        %more '"' %push STRING %token '}' %pop
        %mode STRING %more /[^"{]/ %token TEXT '"' %pop %token HEAD '{' %push DEFAULT_MODE
        file -> line* ;  line -> 'let' NAME ('=' REST NL | value* (NL | ':' NL IN line+ OUT)) ;
        value -> NUMBER | '(' value* ')' | (HEAD value '}')* TEXT ;"#;
    let deep = format!("let a {} 1 {} 2", "/* ".repeat(30), "*/ ".repeat(30));
    let inputs = [
        "LET let = any: text\nlet b (1\n2) \\\n 3: # c\n\n  let c:\n    let d \"x{\"y\"}z\"\nlet e # f",
        &deep,
        "let a /* /* */ 1",
        "let a 1b",
        "let a \"b",
        "let a }",
        "let a:\n    let b\n  let c",
        "let a:\n\tlet b\n        let c",
        "let a (",
        "",
    ];
    compare(grammar, &inputs).tool("rustc --edition 2024 --deny warnings parser.rs", "").status(0);
}

#[test]
fn only_ell1_grammars_get_one() {
    crate::elr("generate nets/expressions.ebnf").status(2).says("left recursion: E -> E");
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = compare("S -> a* ;", &["a a"]);
    let run = folder.tool("bash -c 'set -o pipefail; ./parser | head -c 2'", &"a ".repeat(200_000)).status(0);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("(S", ""));
}
