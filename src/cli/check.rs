//! `elr check`, and the verdict that `elr report` shares with it.

use std::sync::Arc;

use super::arguments::{Check, Format, Way};
use super::job::Job;
use super::{Status, terminal};
use crate::diagnostic::Result;
use crate::explain::{Explanation, TopDownVerdict, explain};
use crate::net::{Guides, Net};
use crate::pilot::Pilot;
use crate::render::{cause, json, top_down, verdict};

/// How many causes are explained unless all are asked for.
const FIRST_CAUSES: usize = 10;

/// A verdict with its reasons.
pub(super) enum Finding<'a> {
    BottomUp(&'a Pilot, Explanation),
    TopDown(&'a Guides, TopDownVerdict),
}

impl Job<'_> {
    pub fn most_causes(&self) -> usize {
        if self.source.all { usize::MAX } else { FIRST_CAUSES }
    }
}

impl Finding<'_> {
    pub fn holds(&self) -> bool {
        match self {
            Self::BottomUp(pilot, _) => pilot.is_deterministic(),
            Self::TopDown(_, verdict) => verdict.holds(),
        }
    }

    fn net(&self) -> &Net {
        match self {
            Self::BottomUp(pilot, _) => &pilot.net,
            Self::TopDown(guides, _) => &guides.net,
        }
    }

    /// What was read and built.
    pub fn opening(&self, job: &Job<'_>) -> String {
        let sizes = if let Self::BottomUp(pilot, _) = self { verdict::sizes(pilot) } else { String::new() };
        verdict::what_was_read(&job.reading, self.net()) + &sizes
    }

    pub fn reasons(&self, job: &Job<'_>, styled: bool) -> String {
        match self {
            Self::BottomUp(pilot, explanation) => cause::causes(&job.reading, pilot, explanation, styled),
            Self::TopDown(guides, verdict) => top_down::reasons(guides, verdict, job.most_causes(), styled),
        }
    }

    pub fn conclusion(&self, job: &Job<'_>) -> String {
        match self {
            Self::BottomUp(pilot, explanation) => verdict::conclusion(&job.reading, pilot, explanation),
            Self::TopDown(guides, verdict) => top_down::conclusion(&job.reading, guides, verdict),
        }
    }

    pub fn text(&self, job: &Job<'_>, styled: bool) -> String {
        self.opening(job)
            + if self.holds() { "" } else { "\n" }
            + &self.reasons(job, styled)
            + &self.conclusion(job)
    }
}

pub(super) fn check(job: &mut Job<'_>, arguments: &Check) -> Result<Status> {
    let format = arguments.output.format(&[Format::Text, Format::Json])?;
    let (net, is_quiet) = (job.net_to_analyse(&arguments.analysis)?, job.source.quiet);
    let (pilot, guides);
    let finding = if let Way::TopDown(_) = arguments.analysis.method {
        guides = Guides::new(Arc::clone(&net))?;
        Finding::TopDown(&guides, TopDownVerdict::new(&guides, !is_quiet)?)
    } else {
        pilot = job.pilot(net, arguments.analysis.options())?;
        let most = if format == Format::Json { usize::MAX } else { job.most_causes() };
        Finding::BottomUp(
            &pilot,
            if is_quiet { Explanation::default() } else { explain(&job.reading, &pilot, most)? },
        )
    };
    if !is_quiet {
        let styled = arguments.output.output.is_none() && terminal::colours_results();
        job.emit(arguments.output.output.as_ref(), |out| match (&finding, format) {
            (Finding::BottomUp(pilot, explanation), Format::Json) => {
                json::check(&job.reading, pilot, explanation, out)
            }
            (Finding::TopDown(guides, verdict), Format::Json) => {
                top_down::json(&job.reading, guides, verdict).write_pretty(out)
            }
            _ => out.write_all(finding.text(job, styled).as_bytes()),
        })?;
    }
    Ok(Status::of(finding.holds()))
}
