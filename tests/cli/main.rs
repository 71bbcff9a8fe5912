//! The `elr` command, run as users run it.

mod ambiguity;
mod automata;
mod baselines;
mod cases;
mod classical;
mod classroom;
mod conflicts;
mod convert;
mod corpus;
mod diff;
mod documents;
mod exams;
mod files;
mod fix_in_place;
mod fixes;
mod fmt;
mod generated;
mod generated_api;
mod glr;
mod lalrpop;
mod layers;
mod lexer;
mod lexer_antlr;
mod lexer_lark;
mod limits;
mod lookahead;
mod lsp;
mod manual;
mod marking;
mod notations;
mod parsing;
mod pictures;
mod playground;
mod precedence;
mod projects;
mod sentences;
mod side_files;
mod slides;
mod slips;
mod standards;
mod statements;
mod suites;
mod templates;
mod textbooks;
mod tools;
mod transformations;
mod yacc_family;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Run {
    #[track_caller]
    fn status(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn stdout_has(self, text: &str) -> Self {
        assert!(self.out.contains(text), "no `{text}` in:\n{}\nStandard error:\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn stderr_has(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no `{text}` in:\n{}\nStandard output:\n{}", self.err, self.out);
        self
    }

    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}\n{}{}", self.out, self.err))
    }
}

fn run(command: &mut Command, input: &[u8]) -> Run {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Run { status: output.status.code().unwrap_or(-1), out, err }
}

/// Splits at spaces, except between single quotes.
fn words(line: &str) -> Vec<String> {
    let pieces = line.split('\'').enumerate();
    pieces
        .flat_map(
            |(index, piece)| if index % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() },
        )
        .map(str::to_owned)
        .collect()
}

fn command(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_elr"));
    command.args(words(line)).current_dir(folder).env("NO_COLOR", "1");
    command
}

/// Runs in the project's root, with `input` on standard input.
fn piped(line: &str, input: impl AsRef<[u8]>) -> Run {
    run(&mut command(Path::new(ROOT), line), input.as_ref())
}

fn elr(line: &str) -> Run {
    piped(line, "")
}

/// A scratch folder to run in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            std::fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
            std::fs::write(folder.path(name), text).unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn elr(&self, line: &str) -> Run {
        run(&mut command(self.0.path(), line), b"")
    }

    fn tool(&self, line: &str, input: &str) -> Run {
        let words = words(line);
        run(Command::new(&words[0]).args(&words[1..]).current_dir(&self.0), input.as_bytes())
    }
}

fn source(path: &str) -> String {
    std::fs::read_to_string(Path::new(ROOT).join(path)).unwrap()
}

fn strings(array: &Value) -> Vec<&str> {
    array.as_array().unwrap().iter().map(|value| value.as_str().unwrap()).collect()
}

fn warning_codes(verdict: &Value) -> Vec<&str> {
    verdict["warnings"].as_array().unwrap().iter().map(|warning| warning["code"].as_str().unwrap()).collect()
}

/// The rules of a file on one line, as the native notation writes them, and the codes of its assumptions.
#[track_caller]
fn reading(name: &str, text: &str, flags: &str) -> (String, Vec<String>) {
    let folder = Folder::with(&[(name, text)]);
    let written = folder.elr(&format!("transform {name} {flags}")).status(0).out;
    let rules = written.split_once("\n\n").unwrap().1.split_whitespace().collect::<Vec<_>>().join(" ");
    let verdict = folder.elr(&format!("check {name} {flags} --format json")).json();
    let assumed = verdict["warnings"].as_array().unwrap().iter().filter(|w| w["assumption"] == true);
    (rules, assumed.map(|warning| warning["code"].as_str().unwrap().to_owned()).collect())
}

/// Asserts that a file is read as `rules`, on just these assumptions.
#[track_caller]
fn reads_as(name: &str, text: &str, rules: &str, assumptions: &[&str]) {
    let (found, assumed) = reading(name, text, "");
    assert_eq!(found, rules, "{text}");
    assert_eq!(assumed, assumptions, "{text}");
}

/// Asserts that each text has these leaves, parted by `|`, or with `!` and a place is rejected there. So
/// it is with the grammar that `transform` prints, too.
#[track_caller]
fn lexes(folder: &Folder, grammar: &str, cases: &[(&str, &str)]) {
    fn leaves<'a>(node: &'a Value, found: &mut Vec<&'a str>) {
        match node["children"].as_array() {
            Some(children) => children.iter().for_each(|child| leaves(child, found)),
            None => found.push(
                node["text"].as_str().filter(|text| !text.is_empty()).or(node["token"].as_str()).unwrap(),
            ),
        }
    }
    folder.elr(&format!("transform {grammar} -o printed.ebnf")).status(0);
    let mut inputs = String::new();
    for (index, (text, _)) in cases.iter().enumerate() {
        std::fs::write(folder.path(&format!("{index}.in")), text).unwrap();
        inputs += &format!(" {index}.in");
    }
    for grammar in [grammar, "printed.ebnf"] {
        let run = folder.elr(&format!("parse {grammar}{inputs} --format json --method earley"));
        assert_eq!(run.out.lines().count(), cases.len(), "{}", run.err);
        for (line, (text, expected)) in run.out.lines().zip(cases) {
            let (parse, mut found): (Value, _) = (serde_json::from_str(line).unwrap(), Vec::new());
            let place = format!("!{}:{}", parse["errors"][0]["line"], parse["errors"][0]["column"]);
            match parse["accepted"] == true {
                true => leaves(&parse["tree"], &mut found),
                false => found.push(&place),
            }
            assert_eq!(found.join("|"), *expected, "{grammar}: {text:?}");
        }
    }
}
