//! GLR against the deterministic parser, Bison's GLR and Earley's method, and on TOML's grammar.

use std::fs::write;

use crate::measure::{header, in_turn, on_one_core, once, versus};
use crate::{Result, TENFOLD, VERSUS, input, tenfold};

const TABLE: &str =
    "[server]\nname = \"alpha\" # a comment\nport = 8000\nratio = 0.5\ntags = [\"a\", \"b\"]\n\n";
const METHOD: &str = "@Override public List<String> names(Map<String, List<Integer>> all, int most) throws IOException {
    final List<String> names = new ArrayList<>();
    for (int i = 0; i < most && i < all.size(); i++) { if (i % 2 == 0) names.add((String) all.get(i).toString() + \"x\"); }
    return names.stream().map(name -> name.trim()).collect(Collectors.toList());
}\n";

fn parse(method: &str, rest: &str) -> String {
    on_one_core(&format!("./elr parse --method {method} {rest}"))
}

pub fn peers() -> Result<()> {
    header(&VERSUS);
    write("20.json", input::json(20_000_000))?;
    let tree = "--format sexp peers/json.ebnf 20.json >/dev/null";
    write("forked.ebnf", "%start file file -> A 'x' 'y' value | B 'x' 'z' ; A -> 'a' ; B -> 'a' ;")?;
    write("forked.json", format!("axy{}", input::json(20_000_000)))?;
    write("twice.ebnf", "%start file file -> A value | B value ; A -> 'a' ; B -> 'a' ;")?;
    write("twice.json", format!("a{}", input::json(20_000_000)))?;
    let with =
        |name: &str| parse("glr", &tree.replace("20.json", &format!("{name}.json --with {name}.ebnf")));
    let [glr, forked, twice, plain] =
        in_turn([&parse("glr", tree), &with("forked"), &with("twice"), &parse("elr1", tree)])?;
    versus("Print the tree of 20 MB of JSON", &glr, "The deterministic parser", &plain);
    versus("The same, after a conflict", &forked, "The deterministic parser", &plain);
    versus("The same, with two trees", &twice, "The deterministic parser", &plain);

    once("sh -c 'bison peers/sums.y 2>/dev/null && cc -O2 sums.tab.c -o sums'")?;
    for (terms, sums) in [(4, 200_000), (10, 10_000)] {
        write("sums.txt", format!("{}n;", "n+".repeat(terms - 1)).repeat(sums))?;
        let [ours, bison] =
            in_turn([&parse("glr", "--quiet peers/sums.ebnf sums.txt"), &on_one_core("./sums < sums.txt")])?;
        versus(&format!("Recognise {sums} ambiguous sums of {terms} terms"), &ours, "Bison's GLR", &bison);
    }
    Ok(())
}

pub fn published() -> Result<()> {
    header(&VERSUS);
    write("Names.java", format!("class Names {{\n{}}}\n", METHOD.repeat(1_500)))?;
    let tree = "--format sexp data/corpus/antlr/JavaParser.g4 Names.java >/dev/null 2>&1";
    let [glr, earley] = in_turn([&parse("glr", tree), &parse("earley", tree)])?;
    versus("Print a tree of 0.5 MB of Java", &glr, "Earley's method", &earley);

    header(&TENFOLD);
    let toml = parse("glr", "--format sexp data/corpus/abnf/toml.abnf INPUT >/dev/null");
    tenfold("1 MB of TOML's tables", 1_000_000, |bytes| TABLE.repeat(bytes / TABLE.len()), &toml)?;
    tenfold(
        "A TOML array of 100 KB",
        100_000,
        |bytes| format!("a = [{}1]\n", "12345, ".repeat(bytes / 7)),
        &toml,
    )
}
