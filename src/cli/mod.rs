//! The command line: arguments, files and exit statuses. This is the only module that prints.

mod arguments;
mod check;
mod destination;
mod job;
mod output;
mod parse;
mod report;
mod show;
mod terminal;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{CommandFactory, Parser};

use crate::diagnostic::{Diagnostic, Result};
use arguments::{Cli, Command, Source};
use job::Job;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    /// A conflict, or a rejected input.
    No = 1,
    Failed = 2,
}

impl Status {
    fn of(holds: bool) -> Self {
        if holds { Self::Done } else { Self::No }
    }
}

/// The same on every system, and ample for the deepest nesting that the limits allow.
const STACK_BYTES: usize = 64 << 20;
const WATCH_INTERVAL: Duration = Duration::from_millis(200);

/// Runs the `elr` command on the process's arguments. It is not part of the library's API.
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || dispatch(&command));
    ExitCode::from(thread.ok().and_then(|thread| thread.join().ok()).unwrap_or(Status::Failed) as u8)
}

fn dispatch(command: &Command) -> Status {
    match command {
        Command::Report(own) => run(&own.source, own.watch, |job| report::report(job, own)),
        Command::Check(own) => run(&own.source, own.watch, |job| check::check(job, own)),
        Command::Net(own) => run(&own.source, false, |job| show::net(job, own)),
        Command::Pilot(own) => run(&own.source, false, |job| show::pilot(job, own)),
        Command::Parse(own) => run(&own.source, false, |job| parse::parse(job, own)),
        Command::Sets(own) => run(&own.source, false, |job| show::sets(job, own)),
        Command::Table(own) => run(&own.source, false, |job| show::table(job, own)),
        Command::Classify(own) => run(&own.source, false, |job| show::classify(job, own)),
        Command::Transform(own) => run(&own.source, false, |job| show::transform(job, own)),
        Command::Generate(own) => run(&own.source, false, |job| show::generate(job, own)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "elr", &mut script);
            terminal::print(&script)
                .map_or_else(|error| terminal::fail(&error, &Default::default()), |()| Status::Done)
        }
    }
}

/// Reads the grammar and does a command's work on it; with `watch`, again after each change.
fn run(source: &Source, watch: bool, work: impl Fn(&mut Job<'_>) -> Result<Status>) -> Status {
    if watch && source.grammar.as_os_str() == "-" {
        return terminal::fail(&usage("`--watch` needs a file, not standard input"), &Default::default());
    }
    let stamps = |files: &[PathBuf]| -> Vec<_> {
        files.iter().map(|file| file.metadata().ok().map(|m| (m.modified().ok(), m.len()))).collect()
    };
    loop {
        let mut files = vec![source.grammar.clone()];
        let mut before = stamps(&files);
        let status = match Job::open(source, &mut files) {
            Ok(mut job) => {
                work(&mut job).unwrap_or_else(|error| terminal::fail(&error, &job.reading.grammar.sources))
            }
            Err(failure) => {
                source.warn(&failure.warnings, &failure.sources);
                terminal::fail(&failure.error, &failure.sources)
            }
        };
        if !watch || terminal::is_closed() {
            return status;
        }
        terminal::note(&format!("\nWatching {}. Press Ctrl-C to stop.\n\n", source.grammar.display()));
        before.extend(stamps(&files[1..]));
        // An editor may remove the file and then write it in pieces, so wait until it lies still.
        let mut last = before.clone();
        loop {
            std::thread::sleep(WATCH_INTERVAL);
            let now = stamps(&files);
            if now != before && now == last && now[0].is_some() {
                break;
            }
            last = now;
        }
    }
}

fn usage(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("usage", message)
}
