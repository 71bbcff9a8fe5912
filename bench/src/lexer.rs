//! What each feature of the lexer costs, against the plain lexer on the same input.

use std::fs::{read_to_string, write};

use crate::measure::{header, in_turn, on_one_core};
use crate::{Result, TENFOLD, input, tenfold};

const BYTES: usize = 20_000_000;
const NESTED: &str = r"%fragment C /(?s)\/\*((?&C)|.)*?\*\// %skip /(?&C)/";
const FLAT: &str = r"%skip /(?s)\/\*.*?\*\//";

/// Two grammars on one input, each given as what it adds to JSON's.
fn compare(feature: &str, with: &str, without: &str, input: &str) -> Result<()> {
    write("with.ebnf", with)?;
    write("without.ebnf", without)?;
    let command =
        |side: &str| on_one_core(&format!("./elr parse --quiet --with {side} peers/json.ebnf {input}"));
    let [with, without] = in_turn([&command("with.ebnf"), &command("without.ebnf")])?;
    println!("| {feature} | {with} | {without} | {:.2} |", with.seconds / without.seconds);
    Ok(())
}

pub fn run() -> Result<()> {
    write("plain.json", input::json(BYTES))?;
    let json = read_to_string("plain.json")?;
    write("flat.json", json.replace("},\n{", "}, /* the next record of the list */\n{"))?;
    write("nested.json", json.replace("},\n{", "}, /* the next /* record */ of the list */\n{"))?;

    header(&["Feature, on 20 MB of JSON", "With", "Without", "Times as long"]);
    compare("`%caseless`", "%caseless", "", "plain.json")?;
    compare("`%lexer contextual`, where the longest match would do", "%lexer contextual", "", "plain.json")?;
    compare("The same, where it would not", r"%lexer contextual %token UNUSED /\[\{/", "", "plain.json")?;
    compare(
        "Modes: a push and a pop for each object",
        "%token '{' %push DEFAULT_MODE %token '}' %pop",
        "",
        "plain.json",
    )?;
    compare("`%indent`", "%indent IN OUT NL %start file file -> value NL ;", "", "plain.json")?;
    compare(
        "A look-ahead after each number",
        r"%token NUMBER /-?[0-9][0-9.eE+-]*(?![a-z])/",
        "",
        "plain.json",
    )?;
    compare("Comments that may nest, one for each record", NESTED, FLAT, "flat.json")?;
    compare("The same, each nested", NESTED, r"%skip /\/\*.*\*\//", "nested.json")?;

    header(&TENFOLD);
    let parse = "./elr parse --quiet growth.ebnf INPUT";
    write("growth.ebnf", format!("{NESTED} S -> ('/' | '*' | a)* ;"))?;
    tenfold("A comment nested 100,000 deep", 100_000, |n| "/*".repeat(n) + &"*/".repeat(n), parse)?;
    tenfold("30,000 nested comments that never close", 30_000, |n| "/*a".repeat(n), parse)?;
    write("growth.ebnf", "%lexer contextual %token W /[a-z]/ %token REST /.+/ S -> W* ('=' REST)? ;")?;
    tenfold("A line of 1,000,000 tokens, by context", 1_000_000, |n| "a".repeat(n), parse)?;
    write("growth.ebnf", "%token '(' %push M %mode M %token '(' %push M %token ')' %pop S -> '(' S? ')' ;")?;
    tenfold("Modes nested 100,000 deep", 100_000, |n| "(".repeat(n) + &")".repeat(n), parse)
}
