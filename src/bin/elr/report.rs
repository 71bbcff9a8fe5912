//! `elr report`: the verdict, the pictures and the page.

use elr::{Report, ReportOptions};

use super::arguments;
use super::destination::Written;
use super::job::Job;
use super::{Result, Status, terminal};

pub(super) fn report(job: &mut Job<'_>, arguments: &arguments::Report) -> Result<Status> {
    let net = job.net_to_check(&arguments.analysis)?;
    let mut wanted = ReportOptions::default();
    let method = arguments.analysis.analysis_options()?;
    wanted.pilot = method.pilot;
    wanted.top_down = method.top_down;
    wanted.lookahead = method.lookahead;
    wanted.most_causes = job.most_causes();
    wanted.inputs = arguments.text.clone();
    wanted.pure_stack = arguments.driver.is_pure;
    let report = terminal::with_progress(job.source.quiet, |progress| Report::new(&net, &wanted, progress))?;

    let mut options = terminal::options(terminal::colours_results());
    arguments.look.apply(&mut options);
    options.all_warnings = job.source.all;
    let summary = report.summary(&options);
    for note in summary.notes() {
        job.note(note);
    }
    let folder = arguments.out_dir.join(job.stem());
    let mut written = Vec::new();
    for (name, file) in report.files(&options)? {
        written.push(job.prepare(Some(&folder.join(name)), |out| file.write(out))?);
    }
    written.into_iter().try_for_each(Written::keep)?;

    if !job.source.quiet {
        let wrote =
            format!("Wrote net.dot, net.svg, pilot.dot, pilot.svg and index.html to {}.", folder.display());
        terminal::print(format!("{summary}{wrote}\n").as_bytes())?;
    }
    Ok(Status::Done)
}
