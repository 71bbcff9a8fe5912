//! The commands that show one thing: `net`, `pilot`, `sentences`, `sets`, `table` and `classify`.

use elr::{Classes, ErrorKind, Guides, Lookahead, Method, Net, Output, Sentences, Sets, ShowOptions};

use super::arguments::{self, Analysis, Way};
use super::format::{Format, PICTURES, TABLES};
use super::job::Job;
use super::{Result, Status, terminal, usage};

const FIRST_SENTENCES: usize = 10;

/// The formats of a result that can only be a picture, SVG first.
fn pictures() -> Vec<Format> {
    let [dot, painted @ ..] = PICTURES;
    [&painted[..], &[dot]].concat()
}

fn graph_formats() -> Vec<Format> {
    [&[Format::Text, Format::Json][..], &PICTURES].concat()
}

pub(super) fn net(job: &mut Job<'_>, arguments: &arguments::Net) -> Result<Status> {
    let formats = if arguments.railroad { pictures() } else { graph_formats() };
    let mut target = arguments.slides.target(&arguments.output, &formats)?;
    target.options.rules = arguments.rule.clone();
    if arguments.railroad {
        arguments.analysis.size.depth.refuse("`--railroad`")?;
        return job.emit(&railroad(job, &arguments.analysis, &target.options)?, &target, "railroad");
    }
    let net = job.net_to_analyse(&arguments.analysis)?;
    if let Some(lookahead) = arguments.analysis.lookahead(&net)? {
        return job.emit(&lookahead.show_guides(&target.options)?, &target, "net");
    }
    match arguments.analysis.method {
        Way::TopDown(_) => job.emit(&Guides::new(&net)?.show(&target.options)?, &target, "net"),
        _ => job.emit(&net.show(&target.options)?, &target, "net"),
    }
}

/// A grammar that is too large to analyse still gets its diagrams.
fn railroad(job: &Job<'_>, analysis: &Analysis, options: &ShowOptions) -> Result<Output<'static>> {
    let verdict = job.net_to_analyse(analysis).and_then(|net| match analysis.method {
        Way::TopDown(_) => Guides::new(&net)?.verdict(job.most_causes()),
        _ => job.pilot(&net, analysis.options())?.verdict(job.most_causes()),
    });
    match verdict {
        Ok(verdict) => verdict.railroad(options),
        Err(error) if error.kind() == ErrorKind::Limit => {
            job.note(&format!("no conflicts are marked: {}", error.message()));
            job.grammar.railroad(options)
        }
        Err(error) => Err(error),
    }
}

fn pilot_formats(arguments: &arguments::Pilot) -> Vec<Format> {
    if arguments.steps {
        vec![Format::Text, Format::Markdown, Format::Latex]
    } else if arguments.frames {
        PICTURES[1..].to_vec()
    } else if arguments.blank {
        pictures()
    } else {
        graph_formats()
    }
}

pub(super) fn pilot(job: &mut Job<'_>, arguments: &arguments::Pilot) -> Result<Status> {
    let mut target = arguments.slides.target(&arguments.output, &pilot_formats(arguments))?;
    target.options.focus = arguments.focus;
    target.options.frames = arguments.frames;
    target.options.blank = arguments.blank;
    if let Way::TopDown(_) = arguments.analysis.method {
        let help = "`elr net --method ell1` shows the guide sets, and `elr table` the predictive table";
        return Err(usage("a top-down method has no pilot").with_help(help));
    }
    let net = job.net_to_analyse(&arguments.analysis)?;
    if let Some(lookahead) = arguments.analysis.lookahead(&net)? {
        if arguments.steps {
            arguments.analysis.size.depth.refuse("`--steps`")?;
        }
        return job.emit(&lookahead.show_pilot(&target.options)?, &target, "pilot");
    }
    let pilot = job.pilot(&net, arguments.analysis.options())?;
    let output = if arguments.steps { pilot.steps(&target.options)? } else { pilot.show(&target.options)? };
    job.emit(&output, &target, "pilot")
}

pub(super) fn sentences(job: &mut Job<'_>, arguments: &arguments::Sentences) -> Result<Status> {
    let target = arguments.output.target(&[Format::Text, Format::Json])?;
    let net = job.net(Method::Elr1)?;
    let count = arguments.count.map(|count| count as usize);
    let sentences = match arguments.random {
        true => Sentences::random(&net, count, arguments.seed)?,
        false => Sentences::shortest(&net, count.unwrap_or(FIRST_SENTENCES))?,
    };
    job.emit(&sentences.show(&target.options)?, &target, "sentences")
}

pub(super) fn sets(job: &mut Job<'_>, arguments: &arguments::Sets) -> Result<Status> {
    let target = arguments.output.target(&TABLES)?;
    if arguments.method.method() != Method::Elr1 {
        job.grammar = job.grammar.to_bnf()?;
    }
    let net = job.net(Method::Elr1)?;
    if let Some(lookahead) = arguments.depth.on(&net, arguments.method)? {
        return job.emit(&lookahead.show_sets(&target.options)?, &target, "sets");
    }
    let sets = Sets::new(&net)?;
    job.emit(&sets.show(&target.options)?, &target, "sets")
}

pub(super) fn table(job: &mut Job<'_>, arguments: &arguments::Table) -> Result<Status> {
    arguments.analysis.size.depth.refuse("`elr table`")?;
    let target = arguments.output.target(&TABLES)?;
    let net = job.net_to_analyse(&arguments.analysis)?;
    match arguments.analysis.method {
        Way::TopDown(_) => job.emit(&Guides::new(&net)?.table(&target.options)?, &target, "table"),
        _ => job.emit(
            &job.pilot(&net, arguments.analysis.options())?.table(&target.options)?,
            &target,
            "table",
        ),
    }
}

pub(super) fn classify(job: &mut Job<'_>, arguments: &arguments::Classify) -> Result<Status> {
    let target = arguments.output.target(&TABLES)?;
    let options = arguments.size.options(Method::Elr1);
    let mut classes = terminal::with_progress(job.source.quiet, |progress| {
        Classes::with_progress(&job.grammar, options, progress)
    })?;
    if arguments.size.depth.lookahead > 1 {
        let lookahead = Lookahead::new(&Net::new(&job.grammar)?, arguments.size.depth.lookahead as usize)?;
        classes = classes.with_lookahead(&lookahead, options)?;
    }
    job.emit(&classes.show(&target.options)?, &target, "classes")
}
