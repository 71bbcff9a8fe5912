//! Building the tree of a JSON file with each library. No tree is freed, as that is no part of building it.

use std::hint::black_box;

use pest::Parser as _;

#[derive(pest_derive::Parser)]
#[grammar = "json.pest"]
struct Pest;

lrlex::lrlex_mod!("lrpar_json.l");
lrpar::lrpar_mod!("lrpar_json.y");

pub fn build(library: &str, path: &str) -> crate::Result<()> {
    let text = std::fs::read_to_string(path)?;
    match library {
        "elr" => {
            let grammar = elr::Grammar::new(include_str!("../peers/json.ebnf"))?;
            let parser = elr::Parser::new(&elr::Pilot::new(&elr::Net::new(&grammar)?)?)?;
            std::mem::forget(black_box(parser.parse(&text)?));
        }
        "pest" => std::mem::forget(black_box(Pest::parse(Rule::file, &text)?)),
        "lalrpop" => std::mem::forget(black_box(crate::lalrpop::parse(&text)?)),
        _ => {
            let definition = lrpar_json_l::lexerdef();
            let (tree, errors) = lrpar_json_y::parse(&definition.lexer(&text));
            assert!(errors.is_empty() && tree.is_some());
            std::mem::forget(black_box(tree));
        }
    }
    Ok(())
}
