//! `elr check`.

use elr::{Guides, Method, Output, PilotKind, Verdict};

use super::arguments::{Check, Way};
use super::format::{DOCUMENTS, Format, PICTURES};
use super::job::Job;
use super::output::Target;
use super::{Result, Status};

pub(super) fn check(job: &mut Job<'_>, arguments: &Check) -> Result<Status> {
    if arguments.steps {
        return steps(job, arguments);
    }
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
            let status = Status::of(pilot.is_deterministic());
            // The process is about to end, and freeing a large pilot piece by piece would only delay that.
            if !arguments.watch {
                std::mem::forget(pilot);
            }
            return Ok(status);
        }
        pilot.verdict(most)?
    };
    if !job.source.quiet {
        job.emit(&verdict.show(&target.options)?, &target, "verdict")?;
    }
    Ok(Status::of(verdict.holds()))
}

fn steps(job: &Job<'_>, arguments: &Check) -> Result<Status> {
    arguments.analysis.size.depth.refuse("`--steps`")?;
    let target = arguments.output.target(&DOCUMENTS)?;
    let net = job.net_to_check(&arguments.analysis)?;
    if let Way::TopDown(_) = arguments.analysis.method {
        let guides = Guides::new(&net)?;
        return conclude(
            job,
            &guides.conditions(&target.options)?,
            &guides.verdict(job.most_causes())?,
            &target,
        );
    }
    let pilot = job.pilot(&net, arguments.analysis.options())?;
    conclude(job, &pilot.conditions(&target.options)?, &pilot.verdict(job.most_causes())?, &target)
}

/// As text, the conditions are followed by all that the command prints without them.
fn conclude(
    job: &Job<'_>,
    conditions: &Output<'_>,
    verdict: &Verdict,
    target: &Target<'_>,
) -> Result<Status> {
    let explained = (target.format == Format::Text).then(|| verdict.show(&target.options)).transpose()?;
    if !job.source.quiet {
        job.write(target.path, |out| {
            conditions.write(&mut *out)?;
            explained.map_or(Ok(()), |own| writeln!(out).and_then(|()| own.write(out)))
        })?;
    }
    Ok(Status::of(verdict.holds()))
}
