//! `elr grade`.

use std::path::Path;

use elr::{Grade, Input};

use super::arguments::{self, MethodFlags, ParsingMethod};
use super::files::{self, STANDARD_INPUT};
use super::format::TABLES;
use super::job::Job;
use super::{Result, Status, usage};

/// Compares the answer in a file with the pilot of a method.
pub(super) fn compare(job: &mut Job<'_>, analysis: &MethodFlags, answer: &Path) -> Result<Grade> {
    analysis.size.depth.refuse("an answer")?;
    if let ParsingMethod::TopDown(_) = analysis.method {
        return Err(usage("a top-down method has no pilot"));
    }
    let (name, bytes) = match answer.as_os_str() == "-" {
        true if job.source.is_standard_input() => return Err(usage("standard input can be read only once")),
        true => (
            STANDARD_INPUT.to_owned(),
            files::read_stream_within(STANDARD_INPUT, std::io::stdin(), Grade::check_size)?,
        ),
        false => (answer.display().to_string(), files::read_within(answer, Grade::check_size)?),
    };
    job.inputs.push(answer.to_owned());
    let pilot = job.pilot(&job.net_to_analyse(analysis)?, analysis.options())?;
    pilot.grade(&Input::decode(&name, &bytes)?)
}

pub(super) fn grade(job: &mut Job<'_>, arguments: &arguments::Grade) -> Result<Status> {
    let target = arguments.output.target(&TABLES)?;
    let grade = compare(job, &arguments.analysis, &arguments.answer)?;
    if !job.source.quiet {
        let marks =
            if arguments.hint { grade.hint(&target.options)? } else { grade.show(&target.options)? };
        job.emit(&marks, &target, "grade")?;
    }
    Ok(Status::of(grade.is_right()))
}
