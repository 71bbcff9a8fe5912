//! The programs in `tests/generated`, which use generated parsers as modules.

use crate::{Folder, source};

#[test]
fn a_program_for_the_first_releases_compiles_unchanged() {
    let grammar = "%token WORD /[a-z]+/  list -> '(' (list | WORD)* ')' ;";
    let folder = Folder::with(&[("g", grammar), ("main.rs", &source("tests/generated/first_api.rs"))]);
    folder.elr("generate g -o top_down.rs").status(0);
    folder.elr("generate g --method elr1 -o bottom_up.rs").status(0);
    folder.tool("rustc --edition 2021 --deny warnings main.rs -o parser", "").status(0);
    folder.generated("", "").status(0);
}

#[test]
fn both_kinds_of_parser_have_typed_views_comments_and_errors() {
    let grammar = source("tests/generated/typed.ebnf");
    let folder = Folder::with(&[("g.ebnf", &grammar), ("main.rs", &source("tests/generated/typed.rs"))]);
    for flags in ["--method elr1", "--method ell1"] {
        folder.elr(&format!("generate g.ebnf {flags} --lookahead 2 -o parser.rs")).status(0);
        folder.tool("rustc --edition 2024 --deny warnings main.rs -o parser", "").status(0);
        folder.generated("", "").status(0);
    }

    std::fs::write(folder.path("g.ebnf"), grammar.replace(" NUMBER?", "")).unwrap();
    folder.elr("generate g.ebnf --lookahead 2 -o parser.rs").status(0);
    folder.tool("rustc --edition 2024 --emit metadata main.rs", "").status(1).stderr_has("`number2`");
}

#[test]
fn the_program_in_the_manual_runs() {
    let page = source("docs/generating.md");
    let blocks = |language: &str| -> String {
        page.split(&format!("```{language}"))
            .skip(1)
            .map(|rest| rest.split_once('\n').unwrap().1.split("```").next().unwrap())
            .collect()
    };
    let rust = blocks("rust");
    let (imports, body): (Vec<&str>, Vec<&str>) =
        rust.lines().partition(|line| line.starts_with("mod ") || line.starts_with("use "));
    let program = format!(
        "{}\nfn main() -> Result<(), syntax::Error> {{\n{}\nOk(())\n}}",
        imports.join("\n"),
        body.join("\n")
    );
    let folder = Folder::with(&[("g.ebnf", &blocks("ebnf file=settings.ebnf")), ("main.rs", &program)]);
    folder.elr("generate g.ebnf -o settings.rs").status(0);
    folder.tool("rustc --edition 2024 --deny warnings main.rs -o parser", "").status(0);
    folder.generated("", "").status(0);
}
