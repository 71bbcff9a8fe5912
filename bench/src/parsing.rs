//! Recognising JSON and building its tree: the command, the library and a generated parser.

use std::fs::write;

use crate::measure::{header, in_turn, on_one_core, once, versus};
use crate::{Result, VERSUS, input, languages};

const C_PARSER: &str = "flex `-Cf` and Bison";

pub fn run() -> Result<()> {
    write("100.json", input::json(100_000_000))?;
    once(
        "sh -c 'bison -d peers/json.y && flex -Cf -8 peers/json.l && cc -O2 -I. json.tab.c lex.yy.c -o baseline'",
    )?;
    languages::compile_tree("--method elr1 peers/json.ebnf")?;
    once("rustc -C opt-level=3 --edition 2024 parser.rs -o json")?;
    write("files", "100.json")?;
    header(&VERSUS);
    recognising()?;
    building()
}

fn recognising() -> Result<()> {
    let recognise = "./elr parse --quiet peers/json.ebnf 100.json";
    let [generated, ours, pure, c] = in_turn([
        &on_one_core("./json --quiet < 100.json"),
        &on_one_core(recognise),
        &on_one_core(&format!("{recognise} --stack pure")),
        &on_one_core("./baseline < 100.json"),
    ])?;
    versus("A generated parser recognises 100 MB of JSON", &generated, C_PARSER, &c);
    versus("`elr parse --quiet` does", &ours, C_PARSER, &c);
    versus("The same, with the pure stack", &pure, C_PARSER, &c);
    Ok(())
}

fn building() -> Result<()> {
    let print = "./elr parse --format sexp peers/json.ebnf 100.json >/dev/null";
    let [generated, lalrpop, ours, pest, lrpar, printed, printed_pure] = in_turn([
        &on_one_core("./tree < files"),
        &on_one_core("./bench tree lalrpop 100.json"),
        &on_one_core("./bench tree elr 100.json"),
        &on_one_core("./bench tree pest 100.json"),
        &on_one_core("./bench tree lrpar 100.json"),
        &on_one_core(print),
        &on_one_core(&format!("{print} --stack pure")),
    ])?;
    if generated.output.is_empty() {
        return Err("the generated parser built no tree".into());
    }
    versus("A generated parser builds its flat tree", &generated, "LALRPOP with logos", &lalrpop);
    versus("The library builds its tree", &ours, "pest", &pest);
    versus("The library builds its tree", &ours, "lrpar", &lrpar);
    versus("The command builds and prints it, vectored", &printed, "pest, building only", &pest);
    versus("The same, pure", &printed_pure, "pest, building only", &pest);
    Ok(())
}
