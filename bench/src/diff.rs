//! How often `elr diff` proves equal grammars equal, and finds planted mistakes.

use std::fs::{read_to_string, write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use fastrand::Rng;
use serde_json::Value;

use crate::Result;
use crate::measure::header;
use crate::rewrites::{Part, Rules};

const CLASSROOM: &str = include_str!("../../tests/pairs/equal.txt");
/// The variable that names a checkout of `epfl-lara/GrammarComparison`.
const CHECKOUT: &str = "GRAMMAR_COMPARISON";
const PUBLISHED: [&str; 6] = [
    "AntlrCGrammar",
    "CGrammar2",
    "AntlrJavaGrammar",
    "OracleJavaGrammar",
    "AntlrPascalGrammar",
    "PascalGrammar1",
];
const RANDOM_PAIRS: usize = 1_000;
const MISTAKES_OF_A_KIND: usize = 10;

/// The pairs of one row of the table.
#[derive(Default)]
struct Tally {
    pairs: usize,
    successes: usize,
    slowest: f64,
}

impl Tally {
    fn diff(&mut self, first: &str, second: &str) -> Result<Value> {
        write("first.ebnf", first)?;
        write("second.ebnf", second)?;
        let start = Instant::now();
        let output =
            Command::new("./elr").args(["diff", "first.ebnf", "second.ebnf", "--format", "json"]).output()?;
        self.slowest = self.slowest.max(start.elapsed().as_secs_f64());
        serde_json::from_slice(&output.stdout).map_err(|_| format!("elr failed on\n{first}\n{second}").into())
    }

    /// A pair that fails is shown on standard error.
    fn count(&mut self, is_success: bool, describe: impl FnOnce() -> String) {
        self.pairs += 1;
        self.successes += usize::from(is_success);
        if !is_success {
            eprintln!("Missed:\n{}", describe());
        }
    }

    fn equal(&mut self, first: &str, second: &str) -> Result<()> {
        let verdict = self.diff(first, second)?["verdict"].clone();
        if verdict == "different" {
            return Err(format!("equal grammars are called different:\n{first}\n{second}").into());
        }
        self.count(verdict == "same", || format!("{first}\n==\n{second}"));
        Ok(())
    }

    fn print(&self, pairs: &str, success: &str) {
        let share = 100.0 * self.successes as f64 / self.pairs as f64;
        println!(
            "| {pairs} | {success} | {} of {} | {share:.1}% | {:.1} s |",
            self.successes, self.pairs, self.slowest
        );
    }
}

pub fn run() -> Result<()> {
    header(&["Pairs", "Success", "Count", "Share", "Slowest"]);
    classroom()?.print("Equal, from the classroom", "Proved");
    rewritten()?.print("Random, with one to four changes that keep the language", "Proved");
    small_differences()?.print("Random, and different within four terminals", "A shortest sentence");
    match std::env::var_os(CHECKOUT) {
        Some(folder) => planted(Path::new(&folder))?.print("C, Java and Pascal, with one mistake", "Found"),
        None => println!("\nLeft out: planted mistakes, since `{CHECKOUT}` is not set."),
    }
    Ok(())
}

fn classroom() -> Result<Tally> {
    let mut tally = Tally::default();
    for (first, second) in CLASSROOM.split("\n\n").filter_map(|pair| pair.split_once("\n==\n")) {
        tally.equal(first, second)?;
    }
    Ok(tally)
}

fn rewritten() -> Result<Tally> {
    let (mut tally, mut rng) = (Tally::default(), Rng::with_seed(1));
    for index in 0..RANDOM_PAIRS {
        let first = Rules::random(&mut rng);
        let mut second = first.clone();
        (0..=index % 4).for_each(|_| second.rewrite(&mut rng));
        tally.equal(&first.text(), &second.text())?;
    }
    Ok(tally)
}

fn small_differences() -> Result<Tally> {
    let (mut tally, mut rng) = (Tally::default(), Rng::with_seed(2));
    while tally.pairs < RANDOM_PAIRS / 4 {
        let first = Rules::random(&mut rng);
        let mut second = first.clone();
        second.rewrite(&mut rng);
        second.plant(rng.usize(..3), &mut rng);
        let (mine, theirs) = (first.sentences(4), second.sentences(4));
        let Some(shortest) =
            mine.symmetric_difference(&theirs).map(Vec::len).min().filter(|_| !theirs.is_empty())
        else {
            continue;
        };
        let result = tally.diff(&first.text(), &second.text())?;
        let found: Option<Vec<String>> =
            serde_json::from_value(result["differences"][0]["sentence"].clone()).ok();
        let is_right = found
            .is_some_and(|found| found.len() == shortest && mine.contains(&found) != theirs.contains(&found));
        tally.count(is_right, || format!("{}==\n{}", first.text(), second.text()));
    }
    Ok(tally)
}

/// A mistake that is proved to change nothing is drawn again. One with an unknown verdict counts as missed.
fn planted(checkout: &Path) -> Result<Tally> {
    let (mut tally, mut rng) = (Tally::default(), Rng::with_seed(3));
    for name in PUBLISHED {
        let first = read_gram(&read_to_string(checkout.join(format!("exercises-data/{name}.gram")))?);
        for kind in 0..3 {
            let wanted = tally.pairs + MISTAKES_OF_A_KIND;
            while tally.pairs < wanted {
                let mut second = first.clone();
                if !second.plant(kind, &mut rng) {
                    continue;
                }
                let (original, changed) = (first.text(), second.text());
                let verdict = tally.diff(&original, &changed)?["verdict"].clone();
                if verdict == "different" || verdict == "unknown" {
                    let new_lines = changed.lines().filter(|line| !original.contains(line));
                    tally.count(verdict == "different", || {
                        format!("{name}: {}", Vec::from_iter(new_lines).join("\n"))
                    });
                }
            }
        }
    }
    Ok(tally)
}

/// A grammar of that repository. It has a rule on each line, and any sign that is no operator is a terminal.
fn read_gram(text: &str) -> Rules {
    let lines: Vec<(&str, &str)> = text.lines().filter_map(|line| line.split_once("->")).collect();
    let names: Vec<&str> = lines.iter().map(|(name, _)| name.trim()).collect();
    let bodies = lines.iter().map(|&(_, mut body)| choice(&mut body, &names)).collect();
    Rules { bodies, names: (0..names.len()).collect() }
}

/// Reads alternatives up to a closing parenthesis, or to the end.
fn choice(text: &mut &str, names: &[&str]) -> Part {
    let (mut alternatives, mut items) = (Vec::new(), Vec::new());
    loop {
        *text = text.trim_start();
        let length = match text.chars().next() {
            Some('\'') => text[2..].find('\'').map_or(text.len(), |end| end + 3),
            Some('(' | ')' | '|' | '?' | '*' | '+') => 1,
            _ => text.find(|c: char| c.is_whitespace() || "()|?*+'".contains(c)).unwrap_or(text.len()),
        };
        let word = &text[..length];
        *text = &text[length..];
        match (word, word.chars().next()) {
            (")" | "", _) => break,
            ("|", _) => alternatives.push(Part::Sequence(std::mem::take(&mut items))),
            ("(", _) => items.push(choice(text, names)),
            ("?" | "*" | "+", Some(sign)) if !items.is_empty() => {
                let item = items.remove(items.len() - 1);
                items.push(Part::Repeat(Box::new(item), sign));
            }
            ("\"\"", _) => {}
            (_, Some('\'')) => items.push(Part::Terminal(word[1..length - 1].to_owned())),
            _ => items.push(
                names
                    .iter()
                    .position(|&name| name == word)
                    .map_or(Part::Terminal(word.to_owned()), Part::Call),
            ),
        }
    }
    alternatives.push(Part::Sequence(items));
    Part::Choice(alternatives)
}
