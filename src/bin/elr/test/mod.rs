//! `elr test`: files against what is expected of them.

mod cases;

use std::io::{self, Write};

use elr::{Error, ParseOptions, Parser, TestCase};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::arguments::{self, Parsing};
use super::format::Format;
use super::job::Job;
use super::terminal::{self, count};
use super::{Result, Status, files, parse};
use cases::Case;

/// What became of a file, if not what was expected.
enum Unexpected {
    Accepted,
    Rejected(Error),
    /// It could not be read, or is over a limit.
    Failed(Error),
}

struct Results<'a> {
    cases: &'a [Case],
    surprises: Vec<(&'a Case, Unexpected)>,
}

pub(super) fn test(job: &mut Job<'_>, arguments: &arguments::Test) -> Result<Status> {
    let target = arguments.output.target(&[Format::Text, Format::Json])?;
    let parsing = &arguments.parsing;
    let cases = cases::find(&arguments.accept, &arguments.reject, &job.inputs)?;
    job.inputs.extend(cases.iter().map(|case| case.path.clone()));
    let parser = parse::build_parser(job, parsing)?;

    let bar = terminal::progress_bar(job.source.quiet, cases.len());
    let run_one = |case| {
        let surprise = run(&parser, case, parsing).unwrap_or_else(|error| Some(Unexpected::Failed(error)));
        bar.inc(1);
        Some((case, surprise?))
    };
    let results = Results { cases: &cases, surprises: cases.par_iter().filter_map(run_one).collect() };
    drop(bar);

    job.write(target.path, |out| match target.format {
        Format::Json => writeln!(out, "{}", results.json()),
        _ => results.write_text(job.source.quiet, out),
    })?;
    Ok(results.surprises.iter().map(|(_, surprise)| surprise.status()).max().unwrap_or(Status::Done))
}

fn run(parser: &Parser, case: &Case, parsing: &Parsing) -> Result<Option<Unexpected>> {
    let (name, bytes) = (case.path.display().to_string(), files::read(&case.path)?);
    let expectation = if case.is_valid { TestCase::accept } else { TestCase::reject };
    let mut options = ParseOptions::default();
    options.pure_stack = parsing.driver.is_pure;
    options.recovery = parsing.recover;
    let outcome = parser.test(&expectation(&name, &bytes).with_encoding(parsing.encoding), options)?;
    Ok(outcome
        .is_surprise()
        .then(|| outcome.error().cloned().map_or(Unexpected::Accepted, Unexpected::Rejected)))
}

impl Unexpected {
    fn status(&self) -> Status {
        if let Self::Failed(_) = self { Status::Failed } else { Status::No }
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Accepted => "accepted",
            Self::Rejected(_) => "rejected",
            Self::Failed(_) => "failed",
        }
    }

    fn position(&self) -> Option<(usize, usize)> {
        if let Self::Rejected(error) = self { error.position() } else { None }
    }

    fn reason(&self) -> Option<String> {
        let (Self::Rejected(error) | Self::Failed(error)) = self else { return None };
        Some(error.on_one_line(&terminal::options(false)))
    }
}

impl Results<'_> {
    fn write_text(&self, is_quiet: bool, out: &mut dyn Write) -> io::Result<()> {
        for (case, surprise) in &self.surprises {
            let place =
                surprise.position().map_or(String::new(), |(line, column)| format!(":{line}:{column}"));
            let reason = surprise
                .reason()
                .map_or(", but it should be rejected".to_owned(), |reason| format!(": {reason}"));
            writeln!(out, "{}{place}: {}{reason}", printable(&case.path.to_string_lossy()), surprise.name())?;
        }
        if is_quiet {
            return Ok(());
        }
        let [accepted, rejected] = self.as_expected();
        let surprises = if self.surprises.is_empty() {
            "no unexpected results".to_owned()
        } else {
            count(self.surprises.len(), "unexpected result")
        };
        let files = count(self.cases.len(), "file");
        writeln!(out, "{files}: {accepted} accepted and {rejected} rejected as expected, {surprises}.")
    }

    /// How many files were rightly accepted, and how many rightly rejected.
    fn as_expected(&self) -> [usize; 2] {
        [true, false].map(|is_valid| {
            let surprises = self.surprises.iter().filter(|(case, _)| case.is_valid == is_valid);
            self.cases.iter().filter(|case| case.is_valid == is_valid).count() - surprises.count()
        })
    }

    fn json(&self) -> Value {
        let surprise = |(case, surprise): &(&Case, Unexpected)| {
            let (line, column) = surprise.position().unzip();
            json!({
                "file": case.path.to_string_lossy(), "expected": if case.is_valid { "accepted" } else { "rejected" },
                "outcome": surprise.name(), "line": line, "column": column, "message": surprise.reason(),
            })
        };
        let [accepted, rejected] = self.as_expected();
        json!({
            "passed": self.surprises.is_empty(), "files": self.cases.len(), "accepted": accepted, "rejected": rejected,
            "surprises": self.surprises.iter().map(surprise).collect::<Vec<Value>>(),
        })
    }
}

/// A file's name that keeps to its line.
fn printable(name: &str) -> String {
    name.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}
