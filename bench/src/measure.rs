//! Timing whole processes, and printing rows of ratios.

use std::process::Command;
use std::time::Instant;

use crate::Result;

/// Commands are repeated this often, unless they are slow.
const ROUNDS: usize = 7;
const SLOW_SECONDS: f64 = 3.0;

#[derive(Clone, Debug, Default)]
pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
    pub output: String,
}

/// Runs a shell command, which must end with status 0 or 1.
pub fn once(command: &str) -> Result<Run> {
    let memory = tempfile::NamedTempFile::new()?;
    let start = Instant::now();
    let script = format!("exec /usr/bin/time --quiet -f %M -o {} {command}", memory.path().display());
    let finished = Command::new("sh").args(["-c", &script]).env("LC_ALL", "C").output()?;
    let seconds = start.elapsed().as_secs_f64();
    let output = String::from_utf8_lossy(&[finished.stdout, finished.stderr].concat()).into_owned();
    // 124 is from `timeout`.
    if !matches!(finished.status.code(), Some(0 | 1 | 124)) {
        return Err(format!("`{command}` failed:\n{output}").into());
    }
    Ok(Run {
        seconds,
        megabytes: std::fs::read_to_string(memory.path())?.trim().parse::<f64>()? / 1024.0,
        output,
    })
}

/// Runs the commands in turn, and gives the median run of each.
pub fn in_turn<const N: usize>(commands: [&str; N]) -> Result<[Run; N]> {
    let mut runs: [Vec<Run>; N] = std::array::from_fn(|_| Vec::new());
    for _ in 0..ROUNDS {
        for (command, runs) in commands.iter().zip(&mut runs) {
            if runs.first().is_none_or(|first| first.seconds < SLOW_SECONDS) {
                runs.push(once(command)?);
            }
        }
    }
    Ok(runs.map(|mut runs| {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs.swap_remove(runs.len() / 2)
    }))
}

pub fn header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

impl std::fmt::Display for Run {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:.3} s, {:.0} MB", self.seconds, self.megabytes)
    }
}

pub fn versus(job: &str, ours: &Run, peer: &str, theirs: &Run) {
    println!("| {job} | {ours} | {peer} | {theirs} | {:.2} |", theirs.seconds / ours.seconds);
}
