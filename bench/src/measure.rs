//! Timing whole processes, and printing rows of ratios.

use std::process::Command;
use std::time::Instant;

use crate::Result;

/// Commands are repeated this often, or until their runs have taken this long.
const ROUNDS: usize = 7;
const ENOUGH_SECONDS: f64 = 15.0;

#[derive(Clone, Debug, Default)]
pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
    pub output: String,
}

/// A shell command, and the exit status that shows that it did its job. A parser that rejects its input
/// stops early, and must not be timed as if it had read it all.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    command: &'a str,
    status: i32,
}

impl<'a, T: AsRef<str> + ?Sized> From<&'a T> for Job<'a> {
    fn from(command: &'a T) -> Self {
        ending_with(0, command.as_ref())
    }
}

pub fn ending_with(status: i32, command: &str) -> Job<'_> {
    Job { command, status }
}

pub fn once<'a>(job: impl Into<Job<'a>>) -> Result<Run> {
    let Job { command, status } = job.into();
    let memory = tempfile::NamedTempFile::new()?;
    let start = Instant::now();
    let script = format!("exec /usr/bin/time --quiet -f %M -o {} {command}", memory.path().display());
    let finished = Command::new("sh").args(["-c", &script]).env("LC_ALL", "C").output()?;
    let seconds = start.elapsed().as_secs_f64();
    let output = String::from_utf8_lossy(&[finished.stdout, finished.stderr].concat()).into_owned();
    if finished.status.code() != Some(status) {
        return Err(
            format!("`{command}` ended with {}, and not with {status}:\n{output}", finished.status).into()
        );
    }
    Ok(Run {
        seconds,
        megabytes: std::fs::read_to_string(memory.path())?.trim().parse::<f64>()? / 1024.0,
        output,
    })
}

/// Runs the commands in turn, and gives the median run of each.
pub fn in_turn<'a, const N: usize>(jobs: [impl Into<Job<'a>>; N]) -> Result<[Run; N]> {
    let jobs: [Job<'a>; N] = jobs.map(Into::into);
    let mut runs: [Vec<Run>; N] = std::array::from_fn(|_| Vec::new());
    for _ in 0..ROUNDS {
        for (&job, runs) in jobs.iter().zip(&mut runs) {
            if runs.iter().map(|run| run.seconds).sum::<f64>() < ENOUGH_SECONDS {
                runs.push(once(job)?);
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

/// The exit status of a command, with no timing.
pub fn status_of(command: &str) -> Result<i32> {
    Ok(Command::new("sh").args(["-c", command]).output()?.status.code().ok_or("the command was killed")?)
}

/// A command held to one core, with all its threads.
pub fn on_one_core(command: &str) -> String {
    format!("taskset -c 0 {command}")
}
