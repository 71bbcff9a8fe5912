//! How well each kind of recovery copes with one wrong token in real Python.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::Result;
use crate::measure::{ending_with, header, once};

const MUTANTS_OF_A_FILE: usize = 8;

/// The token streams of the standard library's top-level modules.
pub fn streams() -> Result<Vec<String>> {
    Ok((0..).map_while(|number| std::fs::read_to_string(format!("python/{number:04}.tokens")).ok()).collect())
}

pub fn run() -> Result<()> {
    let (streams, mut rng) = (streams()?, fastrand::Rng::with_seed(1));
    let terminals: Vec<&str> = streams
        .iter()
        .flat_map(|stream| stream.split_whitespace())
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    std::fs::create_dir("mutants")?;
    let mut mutants = Vec::new();
    for (number, stream) in streams.iter().cycle().take(streams.len() * MUTANTS_OF_A_FILE).enumerate() {
        let mut words: Vec<&str> = stream.split_whitespace().collect();
        let (at, other) = (rng.usize(..words.len()), terminals[rng.usize(..terminals.len())]);
        match rng.usize(..3) {
            0 => words.insert(at, other),
            1 => words[at] = other,
            _ => words[at] = "",
        }
        std::fs::write(format!("mutants/{number:04}"), words.join(" "))?;
        mutants.push(words.join(" "));
    }
    header(&[
        "Recovery",
        "Rejected streams",
        "Exactly one error",
        "Original restored",
        "Never gave up",
        "Errors reported",
        "Time",
    ]);
    for mode in ["repair", "panic"] {
        let command =
            format!("./elr parse --prefer-shift --recover {mode} --format json python/python.ebnf mutants/*");
        let run = once(ending_with(1, &command))?;
        let mut tally = Tally::default();
        let lines = run.output.lines().filter(|line| line.starts_with("{\"accepted\""));
        for (line, (original, mutant)) in lines.zip(streams.iter().cycle().zip(&mutants)) {
            let errors = line
                .rsplit_once("\"errors\":")
                .and_then(|parts| parts.1.strip_suffix('}'))
                .ok_or("no errors")?;
            tally.add(&serde_json::from_str::<Vec<Value>>(errors)?, original, mutant);
        }
        let share = |count: usize| format!("{:.1}%", 100.0 * count as f64 / tally.rejected as f64);
        // Panic mode neither edits nor searches, so the figures about repairs do not apply to it.
        let of_repairs = |count: usize| if mode == "repair" { share(count) } else { "n/a".to_owned() };
        let shares =
            [share(tally.single), of_repairs(tally.restored), of_repairs(tally.repaired)].join(" | ");
        println!("| `{mode}` | {} | {shares} | {} | {:.1} s |", tally.rejected, tally.errors, run.seconds);
    }
    Ok(())
}

/// How many streams had each outcome, and how many errors were reported in all.
#[derive(Default)]
struct Tally {
    rejected: usize,
    single: usize,
    repaired: usize,
    restored: usize,
    errors: usize,
}

impl Tally {
    fn add(&mut self, errors: &[Value], original: &str, mutant: &str) {
        if errors.is_empty() {
            return;
        }
        let repaired = repaired(mutant, errors);
        self.rejected += 1;
        self.single += usize::from(errors.len() == 1);
        self.repaired += usize::from(repaired.is_some());
        self.restored +=
            usize::from(repaired.is_some_and(|text| text.split_whitespace().eq(original.split_whitespace())));
        self.errors += errors.len();
    }
}

/// A stream with the edits of all its errors made, unless one of them fell back on panic mode.
fn repaired(mutant: &str, errors: &[Value]) -> Option<String> {
    let (mut text, mut done) = (String::new(), 0);
    for error in errors {
        let start = error["start"].as_u64()? as usize;
        text += &mutant[done..start];
        done = start;
        for edit in error["recovery"]["edits"].as_array()? {
            let (kind, word) = edit.as_object()?.iter().next()?;
            let word = word.as_str()?;
            if kind != "insert" {
                done += mutant[done..].find(word)? + word.len();
            }
            if kind != "delete" {
                text += &format!(" {word} ");
            }
        }
    }
    Some(text + &mutant[done..])
}
