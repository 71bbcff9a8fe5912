//! `elr check`.

use elr::{Guides, Method, PilotKind};

use super::arguments::{Check, Way};
use super::format::{Format, PICTURES};
use super::job::Job;
use super::{Result, Status};

pub(super) fn check(job: &mut Job<'_>, arguments: &Check) -> Result<Status> {
    let formats = [&[Format::Text, Format::Json][..], &PICTURES].concat();
    let target = arguments.slides.target(&arguments.output, &formats)?;
    let net = job.net_to_check(&arguments.analysis)?;
    let most = if target.format == Format::Json { usize::MAX } else { job.most_causes() };
    // With only the exit status wanted, nothing is explained.
    let verdict = if let Some(lookahead) = arguments.analysis.lookahead(&net)? {
        if let Way::TopDown(_) = arguments.analysis.method {
            lookahead.top_down_verdict(most)?
        } else {
            let pilot = job.pilot(&net, arguments.analysis.options())?;
            if job.source.quiet {
                return lookahead.settles(&pilot).map(Status::of);
            }
            lookahead.verdict(&pilot, most)?
        }
    } else if let Way::TopDown(_) = arguments.analysis.method {
        let guides = Guides::new(&net)?;
        if job.source.quiet {
            return Ok(Status::of(guides.is_deterministic()));
        }
        guides.verdict(most)?
    } else {
        let mut options = arguments.analysis.options();
        // The canonical pilot is tried first only for the sake of its numbers.
        if job.source.quiet && options.kind == PilotKind::Auto && options.method == Method::Elr1 {
            options.kind = PilotKind::Compact;
        }
        let pilot = job.pilot(&net, options)?;
        if job.source.quiet {
            return Ok(Status::of(pilot.is_deterministic()));
        }
        pilot.verdict(most)?
    };
    if !job.source.quiet {
        job.emit(&verdict.show(&target.options)?, &target, "verdict")?;
    }
    Ok(Status::of(verdict.holds()))
}
