//! Runs elr and its peers in turn, and prints the tables of `docs/performance.md`.
//!
//! Usage: `elr-bench [DATA] [SECTION...]`. DATA holds `corpus/` and `tools/python_trees.py`. Without it,
//! the parts that need published grammars are left out.

mod ambiguity;
mod diff;
mod editor;
mod glr;
mod input;
mod lalrpop;
mod languages;
mod lexer;
mod measure;
mod menhir;
mod parsing;
mod playground;
mod recovery;
#[path = "../../src/properties/rewrites.rs"]
mod rewrites;
mod trees;

use std::fs::{read_to_string, write};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use measure::{ending_with, header, in_turn, on_one_core, once, status_of, versus};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const BENCH: &str = env!("CARGO_MANIFEST_DIR");
const VERSUS: [&str; 5] = ["Job", "elr", "Peer", "Peer's run", "Times as fast"];

struct Section {
    name: &'static str,
    needs_data: bool,
    run: fn() -> Result<()>,
}

const SECTIONS: [Section; 15] = [
    Section { name: "analysis", needs_data: true, run: analysis },
    Section { name: "explanation", needs_data: true, run: explanation },
    Section { name: "parsing", needs_data: false, run: parsing::run },
    Section { name: "languages", needs_data: true, run: languages::run },
    Section { name: "lexer", needs_data: false, run: lexer::run },
    Section { name: "python", needs_data: true, run: python },
    Section { name: "scaling", needs_data: false, run: scaling },
    Section { name: "glr", needs_data: false, run: glr::peers },
    Section { name: "glr-published", needs_data: true, run: glr::published },
    Section { name: "earley", needs_data: false, run: earley },
    Section { name: "recovery", needs_data: true, run: recovery::run },
    Section { name: "diff", needs_data: false, run: diff::run },
    Section { name: "ambiguity", needs_data: false, run: ambiguity::run },
    Section { name: "editor", needs_data: true, run: editor::run },
    Section { name: "playground", needs_data: false, run: playground::run },
];

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [tree, library, path] = &arguments[..]
        && tree == "tree"
    {
        return trees::build(library, path);
    }
    if let [peer, language] = &arguments[..]
        && peer == "tree-sitter"
    {
        return languages::tree_sitter(language);
    }
    let is_section = |word: &String| SECTIONS.iter().any(|section| section.name == word);
    let (data, chosen) = match arguments.split_first() {
        Some((first, rest)) if !is_section(first) => (Path::new(first), rest),
        _ => (Path::new("../shared"), &arguments[..]),
    };
    if let Some(unknown) = chosen.iter().find(|word| !is_section(word)) {
        let names = SECTIONS.map(|section| section.name).join(", ");
        return Err(format!("`{unknown}` is none of the sections: {names}").into());
    }
    let found = data.canonicalize().ok().filter(|folder| folder.join("corpus").is_dir());
    let has_data = found.is_some();

    let _scratch = prepare(found)?;
    for section in &SECTIONS {
        if !chosen.is_empty() && !chosen.iter().any(|name| name == section.name) {
            continue;
        }
        if section.needs_data && !has_data {
            println!("\nLeft out: {}, since there is no `{}`.", section.name, data.join("corpus").display());
        } else {
            (section.run)()?;
        }
    }
    Ok(())
}

/// Builds elr, and moves into a scratch folder in which `./elr`, `./bench`, `peers` and `data` are links.
fn prepare(data: Option<PathBuf>) -> Result<tempfile::TempDir> {
    let mut build = std::process::Command::new("cargo");
    if !build.args(["build", "--release", "--quiet"]).current_dir(format!("{BENCH}/..")).status()?.success() {
        return Err("elr did not build".into());
    }
    let scratch = tempfile::tempdir()?;
    std::env::set_current_dir(&scratch)?;
    symlink(format!("{BENCH}/../target/release/elr"), "elr")?;
    symlink(std::env::current_exe()?, "bench")?;
    symlink(format!("{BENCH}/peers"), "peers")?;
    if let Some(data) = data {
        symlink(data, "data")?;
        let modules = "$(python3 -c 'import os; print(os.path.dirname(os.__file__))')/*.py";
        once(&format!("python3 data/tools/python_trees.py python {modules}"))?;
    }
    Ok(scratch)
}

fn analysis() -> Result<()> {
    header(&VERSUS);
    let [ours, bison] = in_turn([
        "./elr check --quiet --method lalr1 data/corpus/yacc/postgres.y",
        "bison -fsyntax-only data/corpus/yacc/postgres.y",
    ])?;
    versus("LALR(1) verdict on `postgres.y`", &ours, "Bison, LALR(1)", &bison);
    let [ours, bison] = in_turn([
        "./elr check --quiet data/corpus/yacc/postgres.y",
        "bison -fsyntax-only -Dlr.type=ielr data/corpus/yacc/postgres.y",
    ])?;
    versus("ELR(1) verdict on `postgres.y`", &ours, "Bison, IELR", &bison);
    write("php.mly", menhir::convert(&read_to_string("data/corpus/yacc/php.y")?))?;
    let [ours, bison, mut menhir] = in_turn([
        "./elr check --quiet --pilot canonical data/corpus/yacc/php.y",
        "bison -fsyntax-only -Dlr.type=canonical-lr data/corpus/yacc/php.y",
        "menhir --canonical --timings --interpret php.mly </dev/null",
    ])?;
    let phase =
        menhir.output.lines().find_map(|line| line.strip_prefix("Construction of the LR(1) automaton: "));
    menhir.seconds = phase.ok_or(menhir.output.clone())?.trim_end_matches('s').parse()?;
    versus("Canonical pilot of `php.y`", &ours, "Bison, canonical LR(1)", &bison);
    versus("Canonical pilot of `php.y`", &ours, "Menhir, construction only", &menhir);

    header(&["Job", "elr", "Result"]);
    let [whole, python] = in_turn([
        ending_with(0, "./elr check --pilot canonical --max-states 100000000 data/corpus/yacc/postgres.y"),
        ending_with(1, "./elr check python/python.ebnf"),
    ])?;
    let size = |output: &str| {
        output.split("pilot has ").nth(1).and_then(|rest| rest.lines().next()).unwrap_or("").to_owned()
    };
    println!("| Canonical pilot of `postgres.y` | {whole} | {} |", size(&whole.output));
    println!("| `check` on lib2to3's grammar | {python} | {} |", size(&python.output));
    let files = once("find data/corpus/ -mindepth 2 -type f -not -name xml10-typos.bnf")?.output;
    for (job, flags) in [("verdict", "--quiet"), ("explanation of every cause", "--all")] {
        let mut runs = Vec::new();
        for file in files.lines() {
            // Either verdict is a finished job, and a refusal is not.
            let verdict = status_of(&format!("./elr check --quiet {file}"))?.min(1);
            runs.push((once(ending_with(verdict, &format!("./elr check {flags} {file}")))?, file));
        }
        let (run, file) =
            runs.iter().max_by(|a, b| a.0.seconds.total_cmp(&b.0.seconds)).ok_or("no corpus")?;
        println!(
            "| Slowest {job} in {} files | {run} | `{}` |",
            runs.len(),
            file.trim_start_matches("data/corpus/")
        );
    }
    for file in ["w3c/sparql11.ebnf", "yacc/postgres.y"] {
        let [run] = in_turn([&format!("./elr report --quiet --out-dir report data/corpus/{file}")])?;
        let page = Path::new("report")
            .join(Path::new(file).file_stem().ok_or("no name")?)
            .join("index.html")
            .metadata()?
            .len();
        println!("| `report` on `{file}` | {run} | a page of {:.1} MB |", page as f64 / 1e6);
    }
    let [generated] = in_turn(["./elr generate --quiet data/corpus/yacc/postgres.y -o postgres.rs"])?;
    let megabytes = Path::new("postgres.rs").metadata()?.len() as f64 / 1e6;
    println!("| `generate` on `yacc/postgres.y` | {generated} | a file of {megabytes:.1} MB |");
    println!("| Compiling that with `rustc -O` | {} | |", once("rustc -O --edition 2024 postgres.rs")?);
    Ok(())
}

fn explanation() -> Result<()> {
    header(
        &[
            &VERSUS[..2],
            &["Shown ambiguous", "Bison", "Shown ambiguous", "Of those, missed", "Times as fast"],
        ]
        .concat(),
    );
    for file in ["c11.y", "awk.y"] {
        let path = format!("data/corpus/yacc/{file}");
        let [ours, bison] = in_turn([
            ending_with(1, &format!("./elr check --format json {path} 2>/dev/null")),
            ending_with(0, &format!("bison -fsyntax-only -Wcounterexamples {path}")),
        ])?;
        let verdict: serde_json::Value = serde_json::from_str(&ours.output)?;
        let causes = verdict["causes"].as_array().ok_or("no causes")?;
        let ambiguous: Vec<&serde_json::Value> =
            causes.iter().filter(|cause| cause["ambiguous"] == true).collect();
        // Bison gives one "Example" for an ambiguity, and otherwise a first and a second.
        let examples: Vec<&str> = bison
            .output
            .split("warning: ")
            .filter(|message| message.contains(" conflict on token"))
            .collect();
        let unifying: Vec<&str> =
            examples.iter().copied().filter(|message| message.contains("\n  Example: ")).collect();
        let is_covered = |message: &str| {
            let (kind, heading) = (
                message.split(' ').next().unwrap_or("").replace('/', "-"),
                message.split(" [-W").next().unwrap_or(""),
            );
            let tokens = heading
                .splitn(5, ' ')
                .nth(4)
                .unwrap_or("")
                .split(", ")
                .map(|token| token.trim_matches('\'').replace("$end", "⊣"));
            let has = |cause: &serde_json::Value, token: &str| {
                cause["lookahead"].as_array().is_some_and(|all| all.iter().any(|terminal| terminal == token))
            };
            tokens
                .into_iter()
                .all(|token| ambiguous.iter().any(|cause| cause["kind"] == kind && has(cause, &token)))
        };
        let missed = unifying.iter().filter(|message| !is_covered(message)).count();
        let (covered, theirs) = (
            format!("{} of {} causes", ambiguous.len(), causes.len()),
            format!("{} of {} examples", unifying.len(), examples.len()),
        );
        println!(
            "| Examples for `{file}` | {ours} | {covered} | {bison} | {theirs} | {missed} | {:.0} |",
            bison.seconds / ours.seconds
        );
    }
    Ok(())
}

fn python() -> Result<()> {
    header(&VERSUS);
    let statements = recovery::streams()?.concat().replace("ENDMARKER", "");
    write("python.tokens", statements.repeat(100_000_000 / statements.len()) + "ENDMARKER")?;
    let python = "./elr parse --quiet --prefer-shift python/python.ebnf python.tokens";
    let [ours, pure] = in_turn([&on_one_core(python), &on_one_core(&format!("{python} --stack pure"))])?;
    versus("`elr parse --quiet` on 100 MB of Python tokens", &ours, "elr's pure stack", &pure);
    Ok(())
}

/// Runs a command on an input of some size and of ten times that, and prints the ratios.
fn tenfold(job: &str, size: usize, input: impl Fn(usize) -> String, command: &str) -> Result<()> {
    write("small", input(size))?;
    write("large", input(10 * size))?;
    let [small, large] = in_turn([&command.replace("INPUT", "small"), &command.replace("INPUT", "large")])?;
    println!(
        "| {job} | {small} | {large} | {:.1} | {:.1} |",
        large.seconds / small.seconds,
        large.megabytes / small.megabytes
    );
    Ok(())
}

const TENFOLD: [&str; 5] = ["Input", "Small", "Ten times as large", "Time ratio", "Memory ratio"];

fn scaling() -> Result<()> {
    header(&TENFOLD);
    for stack in ["vectored", "pure"] {
        let command = format!("./elr parse --stack {stack} --format sexp peers/json.ebnf INPUT >/dev/null");
        tenfold(
            &format!("A list of 1,000,000, {stack}"),
            1_000_000,
            |n| format!("[{}1]", "1,".repeat(n)),
            &command,
        )?;
        tenfold(
            &format!("Nesting 1,000,000 deep, {stack}"),
            1_000_000,
            |n| "[".repeat(n) + &"]".repeat(n),
            &command,
        )?;
    }
    write("comments.ebnf", "%skip /(?s)\\/\\*.*?\\*\\//\nS -> ('/' | '*' | a)* ;")?;
    tenfold(
        "300,000 comments that never close",
        300_000,
        |n| "/*a".repeat(n),
        "./elr parse --quiet comments.ebnf INPUT",
    )?;
    let rules = |n: usize| (0..n).map(|i| format!("rule{i} -> 'a' (rule{} | b)* c? ;\n", i + 1)).collect();
    tenfold(
        "A grammar of 10,000 rules, read and written",
        10_000,
        rules,
        "./elr transform --quiet INPUT >/dev/null",
    )
}

fn earley() -> Result<()> {
    header(&TENFOLD);
    let records = |tokens: usize| format!("[{}0]", r#"{"a": [1, 2]},"#.repeat(tokens / 10));
    tenfold(
        "Earley, 100,000 tokens of JSON",
        100_000,
        records,
        "./elr parse --method earley --format sexp peers/json.ebnf INPUT >/dev/null",
    )?;
    write("right.ebnf", "S -> a S? ;")?;
    tenfold(
        "Earley, right recursion 100,000 deep",
        100_000,
        |n| "a".repeat(n),
        "./elr parse --method earley --format sexp right.ebnf INPUT >/dev/null",
    )?;
    write("sums.ebnf", "E -> E '+' E | n ;")?;
    let [run] = in_turn([&format!(
        "./elr parse --method earley --format sexp sums.ebnf --text {}n",
        "n+".repeat(199)
    )])?;
    let count =
        run.output.split("input has ").nth(1).and_then(|rest| rest.split(' ').next()).ok_or("no count")?;
    // Catalan's number for 199 operators, checked modulo a prime by its recurrence.
    const PRIME: u64 = 1_000_000_007;
    let mut catalan = vec![1_u64];
    while catalan.len() < 200 {
        catalan.push(catalan.iter().zip(catalan.iter().rev()).fold(0, |sum, (a, b)| (sum + a * b) % PRIME));
    }
    assert_eq!(
        count.bytes().fold(0, |value, digit| (value * 10 + u64::from(digit - b'0')) % PRIME),
        catalan[199]
    );
    println!("\nCounting the trees of a sum of 200 terms, a number of {} digits: {run}.", count.len());
    Ok(())
}
