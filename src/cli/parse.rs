//! `elr parse`.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::arguments::{self, Format, Way};
use super::job::{Job, STANDARD_INPUT};
use super::output::PICTURES;
use super::{Status, show, terminal, usage};
use crate::api::files;
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::notation::decode;
use crate::parser::{Parse, Parser, Recovery, Settings, Trace};
use crate::render::document::Document;
use crate::render::picture::{Scene, TreeFigure};
use crate::render::{json, rejection, trace, tree, verdict};

/// How many inputs are parsed before their results are written, which bounds memory.
const BATCH: usize = 64;

#[derive(Clone, Copy)]
enum Input<'a> {
    File(&'a Path),
    Text(&'a str),
    Standard,
}

/// What one input gives, held back so that results come out in order.
struct Outcome {
    status: Status,
    messages: String,
    text: String,
    document: Document,
    scene: Option<Scene>,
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
    let (mut status, mut held, mut document) = (Status::Done, String::new(), Document::default());
    for batch in inputs.chunks(BATCH).take_while(|_| !terminal::is_closed()) {
        let outcomes: Vec<Outcome> = if let [only] = batch {
            vec![task.run(*only)]
        } else {
            batch.par_iter().map(|&input| task.run(input)).collect()
        };
        for outcome in outcomes {
            status = status.max(outcome.status);
            document.0.extend(outcome.document.0);
            match &output.output {
                Some(_) => held += &outcome.text,
                None => terminal::print(outcome.text.as_bytes())?,
            }
            terminal::note(&outcome.messages);
            if let Some(scene) = outcome.scene {
                job.emit_scene(&scene, output, format, arguments.look.theme, "parse")?;
            }
        }
    }
    if !document.0.is_empty() {
        held += &output.set(&document, format);
    }
    if !held.is_empty() && status != Status::Failed {
        job.emit(output.output.as_ref(), held)?;
    }
    Ok(status)
}

impl Task<'_> {
    fn run(&self, input: Input<'_>) -> Outcome {
        let mut outcome = Outcome {
            status: Status::Done,
            messages: String::new(),
            text: String::new(),
            document: Document::default(),
            scene: None,
        };
        if let Err(error) = self.attempt(input, &mut outcome) {
            outcome.messages +=
                &error.render(&self.job.reading.grammar.sources, terminal::colours_messages());
            outcome.status = Status::Failed;
            if self.is_one_of_many && self.format == Format::Json && !self.job.source.quiet {
                outcome.text = json::failure(&error);
            }
        }
        // Each input keeps its line, even without a tree.
        if self.is_one_of_many
            && self.format == Format::Sexp
            && outcome.text.is_empty()
            && !self.job.source.quiet
        {
            outcome.text.push('\n');
        }
        outcome
    }

    fn attempt(&self, input: Input<'_>, outcome: &mut Outcome) -> Result<()> {
        let (arguments, grammar, is_quiet) =
            (self.arguments, &self.parser.net.grammar, self.job.source.quiet);
        let (name, bytes): (String, files::Bytes) = match input {
            Input::File(path) => (path.display().to_string(), files::read(path, limits::INPUT_BYTES)?),
            Input::Text(text) => ("<text>".to_owned(), Box::new(text.as_bytes().to_vec())),
            Input::Standard => (
                STANDARD_INPUT.to_owned(),
                Box::new(files::read_from(STANDARD_INPUT, std::io::stdin(), 0, limits::INPUT_BYTES)?),
            ),
        };
        let mut warnings = Vec::new();
        let text = decode(&name, &bytes, &mut warnings)?;
        if !is_quiet && !warnings.is_empty() {
            outcome.messages =
                verdict::warnings(&warnings, &grammar.sources, true, terminal::colours_messages());
        }
        let trace = (arguments.trace || arguments.frames) && !is_quiet;
        let parse = self.parser.parse(
            &text,
            Settings {
                pure_stack: arguments.driver.is_pure,
                no_tree: is_quiet,
                trace,
                recovery: arguments.recover,
            },
        )?;
        outcome.status = Status::of(parse.rejections.is_empty());
        for found in parse.rejections.iter().filter(|_| is_quiet || self.format != Format::Json) {
            outcome.messages += &rejection::text(grammar, found, &name, &text, terminal::colours_messages());
        }
        if is_quiet { Ok(()) } else { self.show(&parse, &name, &text, outcome) }
    }

    fn show(&self, parse: &Parse, name: &str, input: &str, outcome: &mut Outcome) -> Result<()> {
        let (net, grammar) = (&*self.parser.net, &self.parser.net.grammar);
        let traced = || {
            if parse.trace.is_some() {
                trace::document(&self.parser, parse, input)
            } else {
                Document::default()
            }
        };
        let figure = |tree| TreeFigure { net, tree, input };
        let ambiguity =
            parse.count.as_ref().and_then(|count| Some((tree::ambiguity(count), count.second.as_ref()?)));
        match (self.format, &parse.tree, &parse.trace) {
            (Format::Json, ..) => {
                outcome.text =
                    json::parse(&self.parser, parse, input, self.arguments.analysis.method == Way::Earley)
            }
            (Format::Markdown | Format::Latex, ..) => outcome.document = traced(),
            (Format::Text, found, _) => {
                let heading = self.is_one_of_many.then(|| {
                    format!("{name}: {}\n", if parse.rejections.is_empty() { "accepted" } else { "rejected" })
                });
                let second = ambiguity.as_ref().map(|(count, second)| {
                    format!("{count} Here is a second:\n{}", tree::text(grammar, second, input))
                });
                let parts = [
                    Some(traced().text()),
                    found.as_ref().map(|found| tree::text(grammar, found, input)),
                    second,
                ];
                outcome.text = heading.unwrap_or_default()
                    + &parts
                        .into_iter()
                        .flatten()
                        .filter(|part| !part.is_empty())
                        .collect::<Vec<_>>()
                        .join("\n");
            }
            (Format::Sexp, found, _) => {
                outcome.text = found
                    .as_ref()
                    .map_or(String::new(), |found| tree::sexp(grammar, found, found.root(), input) + "\n");
                if parse.trace.is_some() {
                    outcome.text.insert_str(0, &traced().text());
                }
            }
            (_, _, Some(Trace::BottomUp(moves))) => {
                outcome.scene = Some(figure(&moves.forest).frames(moves)?)
            }
            (Format::Dot, Some(found), _) => outcome.text = figure(found).dot(self.arguments.look.theme),
            (_, found, _) => outcome.scene = found.as_ref().map(|found| figure(found).scene()).transpose()?,
        }
        if let Some((count, _)) = ambiguity.filter(|_| !matches!(self.format, Format::Text | Format::Json)) {
            outcome.messages += &format!("note: {name}: {count}\n");
        }
        Ok(())
    }
}
