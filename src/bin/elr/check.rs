//! `elr check`.

use elr::{AnalysisOptions, Method, Net, PilotKind};

use super::arguments::Check;
use super::format::{DOCUMENTS, Format, PICTURES};
use super::job::Job;
use super::{Result, Status};

pub(super) fn check(job: &mut Job<'_>, arguments: &Check) -> Result<Status> {
    let target = if arguments.steps {
        arguments.analysis.size.depth.refuse("`--steps`")?;
        arguments.output.target(&DOCUMENTS)?
    } else {
        let formats = [&[Format::Text, Format::Json][..], &PICTURES].concat();
        arguments.slides.target(&arguments.output, &formats)?
    };
    let net = job.net_to_check(&arguments.analysis)?;
    let options = arguments.analysis.analysis_options()?;
    if job.source.quiet {
        return status_only(job, &net, options, arguments.watch);
    }

    let analysis = job.analysis(&net, options)?;
    let conditions = arguments.steps.then(|| analysis.conditions(&target.options)).transpose()?;
    let most = if target.format == Format::Json { usize::MAX } else { job.most_causes() };
    let verdict = analysis.verdict(most)?;
    let Some(conditions) = conditions else {
        job.emit(&verdict.show(&target.options)?, &target, "verdict")?;
        return Ok(Status::of(verdict.holds()));
    };

    // As text, the conditions are followed by the verdict.
    let explained = (target.format == Format::Text).then(|| verdict.show(&target.options)).transpose()?;
    job.write(target.path, |out| {
        conditions.write(&mut *out)?;
        explained.map_or(Ok(()), |text| writeln!(out).and_then(|()| text.write(out)))
    })?;
    Ok(Status::of(verdict.holds()))
}

/// Decides the verdict, and explains nothing.
fn status_only(job: &Job<'_>, net: &Net, mut options: AnalysisOptions, is_watching: bool) -> Result<Status> {
    // Only printed output needs the m-state numbers of the canonical pilot. The compact pilot is faster.
    if options.pilot.kind == PilotKind::Auto && options.pilot.method == Method::Elr1 && options.lookahead == 1
    {
        options.pilot.kind = PilotKind::Compact;
    }
    let analysis = job.analysis(net, options)?;
    let status = Status::of(analysis.holds()?);

    // The process is about to end. Freeing a large pilot piece by piece would only delay that.
    if !is_watching {
        std::mem::forget(analysis);
    }
    Ok(status)
}
