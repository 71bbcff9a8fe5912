//! `elr parse`: the parser to use, and where the results go.

mod one;
mod order;

use std::path::Path;
use std::sync::Arc;

use super::arguments::{self, Format, Way};
use super::destination::Destination;
use super::job::Job;
use super::output::PICTURES;
use super::{Status, show, usage};
use crate::diagnostic::{Diagnostic, Result};
use crate::parser::{Parser, Recovery};
use crate::render::verdict;
use order::Outcome;

#[derive(Clone, Copy)]
enum Input<'a> {
    File(&'a Path),
    Text(&'a str),
    Standard,
}

struct Task<'a> {
    job: &'a Job<'a>,
    arguments: &'a arguments::Parse,
    parser: Parser,
    format: Format,
    is_one_of_many: bool,
}

fn choose_format(arguments: &arguments::Parse) -> Result<Format> {
    let is_bottom_up = matches!(arguments.analysis.method, Way::BottomUp(_));
    if !is_bottom_up && (arguments.frames || arguments.recover != Recovery::None) {
        return Err(usage("`--frames` and `--recover` go with the bottom-up methods only"));
    }
    let trees = [Format::Text, Format::Json, Format::Sexp];
    arguments.output.format(&match (arguments.frames, arguments.trace) {
        (true, _) => PICTURES[1..].to_vec(),
        (_, true) => [&trees[..], &[Format::Markdown, Format::Latex]].concat(),
        _ => [&trees[..], &PICTURES].concat(),
    })
}

fn build_parser(job: &Job<'_>, arguments: &arguments::Parse) -> Result<Parser> {
    let method = arguments.analysis.method.method();
    match arguments.analysis.method {
        Way::TopDown(_) => return Parser::predictive(&show::disjoint_guides(job, method)?),
        Way::Earley => return Parser::earley(job.net(method)?),
        Way::BottomUp(_) => {}
    }
    let pilot = job.pilot(job.net(method)?, arguments.analysis.options())?;
    if !pilot.can_parse() && !arguments.driver.prefer_shift {
        let error = Diagnostic::error(
            "conflicts",
            format!("the grammar is not {}: it has {}", method.title(), verdict::conflict_counts(&pilot)),
        );
        return Err(error.help("`elr check` says why").help(
            "`--method earley` parses any grammar, and `--prefer-shift` settles conflicts as yacc does",
        ));
    }
    if !pilot.is_deterministic() && !pilot.has_exact_actions() {
        job.note("m-states are merged by kernel, so conflicts may be settled otherwise than in the canonical pilot");
    }
    Parser::bottom_up(Arc::new(pilot))
}

pub(super) fn parse(job: &mut Job<'_>, arguments: &arguments::Parse) -> Result<Status> {
    let (format, output) = (choose_format(arguments)?, &arguments.output);
    let files = arguments
        .files
        .iter()
        .map(|path| if path.as_os_str() == "-" { Input::Standard } else { Input::File(path) });
    let mut inputs: Vec<Input<'_>> =
        files.chain(arguments.text.iter().map(|text| Input::Text(text))).collect();
    inputs.extend(inputs.is_empty().then_some(Input::Standard));
    if inputs.iter().filter(|input| matches!(input, Input::Standard)).count()
        + usize::from(job.source.grammar.as_os_str() == "-")
        > 1
    {
        return Err(usage("standard input can be read only once").help("name a file, or use `--text`"));
    }
    if inputs.len() > 1 && PICTURES.contains(&format) {
        return Err(usage("a picture shows one input"));
    }
    job.inputs.extend(arguments.files.iter().cloned());
    let task = Task {
        job,
        arguments,
        parser: build_parser(job, arguments)?,
        format,
        is_one_of_many: inputs.len() > 1,
    };
    let mut all = Outcome::new();
    let is_scene = PICTURES.contains(&format) && format != Format::Dot;
    let path = output.output.as_ref().filter(|_| !is_scene && !job.source.quiet);
    let mut destination = Destination::open(path, &job.inputs)?;
    let outcome = match output.standalone && !is_scene {
        true => task.run_on_page(&inputs, &mut all, &mut destination),
        false => task.run_all(&inputs, &mut all, &mut destination),
    };
    let is_wanted = !destination.is_empty() && all.status != Status::Failed;
    let written = destination.finish(outcome)?;
    if is_wanted {
        written.keep()?;
    }
    if let Some(scene) = all.scene {
        job.emit_scene(&scene, output, format, arguments.look.theme, "parse")?;
    }
    Ok(all.status)
}
