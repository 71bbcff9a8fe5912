//! How well each kind of recovery copes with one wrong token in real Python.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::Result;
use crate::measure::{header, once};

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
    for (number, stream) in streams.iter().cycle().take(streams.len() * MUTANTS_OF_A_FILE).enumerate() {
        let mut words: Vec<&str> = stream.split_whitespace().collect();
        let (at, other) = (rng.usize(..words.len()), terminals[rng.usize(..terminals.len())]);
        match rng.usize(..3) {
            0 => words.insert(at, other),
            1 => words[at] = other,
            _ => words[at] = "",
        }
        std::fs::write(format!("mutants/{number:04}"), words.join(" "))?;
    }
    header(&["Recovery", "Rejected streams", "Without panic mode", "Errors reported", "Time"]);
    for mode in ["repair", "panic"] {
        let run = once(&format!(
            "./elr parse --prefer-shift --recover {mode} --format json python/python.ebnf mutants/* 2>/dev/null"
        ))?;
        let errors_of = |line: &str| {
            serde_json::from_str::<Vec<Value>>(line.rsplit_once("\"errors\":")?.1.strip_suffix('}')?).ok()
        };
        let rejected: Vec<Vec<Value>> =
            run.output.lines().filter_map(errors_of).filter(|errors| !errors.is_empty()).collect();
        let repaired = rejected
            .iter()
            .filter(|errors| errors.iter().all(|error| error["recovery"]["kind"] == "repair"))
            .count();
        let (share, errors) =
            (100.0 * repaired as f64 / rejected.len() as f64, rejected.iter().map(Vec::len).sum::<usize>());
        println!("| `{mode}` | {} | {share:.1}% | {errors} | {:.1} s |", rejected.len(), run.seconds);
    }
    Ok(())
}
