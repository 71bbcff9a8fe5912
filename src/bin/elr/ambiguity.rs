//! `elr ambiguity`.

use elr::{AmbiguityCheck, AmbiguityOptions, AmbiguityVerdict};

use super::arguments::Ambiguity;
use super::format::Format;
use super::job::Job;
use super::{Result, Status};

/// How many steps of a proof are shown unless all are asked for.
const FIRST_STEPS: usize = 8;

pub(super) fn ambiguity(job: &mut Job<'_>, arguments: &Ambiguity) -> Result<Status> {
    let target = arguments.output.target(&[Format::Text, Format::Json])?;
    let mut options = AmbiguityOptions::default();
    options.alternatives = arguments.alternatives;
    options.longer = job.source.all;
    let check = AmbiguityCheck::with_options(&job.grammar, &options)?;
    if !job.source.quiet {
        let most = if job.source.all { usize::MAX } else { FIRST_STEPS };
        job.emit(&check.show(most, &target.options)?, &target, "ambiguity")?;
    }
    Ok(match check.verdict() {
        AmbiguityVerdict::Unambiguous => Status::Done,
        AmbiguityVerdict::Ambiguous => Status::No,
        _ => Status::Unknown,
    })
}
