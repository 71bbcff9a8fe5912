//! Parsing one input, and writing what it gives.

use std::io::{self, Write};

use super::order::Outcome;
use super::{Input, Task};
use crate::api::files;
use crate::cli::arguments::{Format, Way};
use crate::cli::job::STANDARD_INPUT;
use crate::cli::{Status, terminal};
use crate::diagnostic::{Diagnostic, limits};
use crate::notation::decode;
use crate::parser::{Parse, Settings, Trace};
use crate::render::document::Document;
use crate::render::picture::TreeFigure;
use crate::render::stream::Out;
use crate::render::{json, rejection, trace, tree, verdict};

/// Why an input could not be finished.
enum Failure {
    Job(Diagnostic),
    Writing(io::Error),
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Job(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Writing(error)
    }
}

impl Task<'_> {
    pub fn run(&self, input: Input<'_>, outcome: &mut Outcome, out: Out<'_>) -> io::Result<()> {
        let error = match self.attempt(input, outcome, out) {
            Ok(()) => return Ok(()),
            Err(Failure::Writing(error)) => return Err(error),
            Err(Failure::Job(error)) => error,
        };
        outcome.status = Status::Failed;
        let message = error.render(&self.job.reading.grammar.sources, terminal::colours_messages());
        outcome.messages.0.write_all(message.as_bytes())?;
        // Each input keeps its line.
        match self.format {
            _ if !self.is_one_of_many || self.job.source.quiet => Ok(()),
            Format::Json => json::failure(&error, out),
            Format::Sexp => writeln!(out),
            _ => Ok(()),
        }
    }

    fn attempt(&self, input: Input<'_>, outcome: &mut Outcome, out: Out<'_>) -> Result<(), Failure> {
        let (arguments, grammar, is_quiet) =
            (self.arguments, &self.parser.net.grammar, self.job.source.quiet);
        let (name, bytes): (String, files::Bytes) = match input {
            Input::File(path) => (path.display().to_string(), files::read(path, limits::INPUT_BYTES)?),
            Input::Text(text) => ("<text>".to_owned(), Box::new(text.as_bytes().to_vec())),
            Input::Standard => (
                STANDARD_INPUT.to_owned(),
                Box::new(files::read_from(STANDARD_INPUT, io::stdin(), 0, limits::INPUT_BYTES)?),
            ),
        };
        let (mut warnings, styled) = (Vec::new(), terminal::colours_messages());
        let text = decode(&name, &bytes, &mut warnings)?;
        if !is_quiet {
            outcome
                .messages
                .0
                .write_all(verdict::warnings(&warnings, &grammar.sources, true, styled).as_bytes())?;
        }
        let settings = Settings {
            pure_stack: arguments.driver.is_pure,
            no_tree: is_quiet,
            trace: (arguments.trace || arguments.frames) && !is_quiet,
            recovery: arguments.recover,
        };
        let parse = self.parser.parse(&text, settings)?;
        outcome.status = Status::of(parse.rejections.is_empty());
        for found in parse.rejections.iter().filter(|_| is_quiet || self.format != Format::Json) {
            outcome.messages.0.write_all(rejection::text(grammar, found, &name, &text, styled).as_bytes())?;
        }
        if is_quiet { Ok(()) } else { self.show(&parse, &name, &text, outcome, out) }
    }

    fn show(
        &self,
        parse: &Parse,
        name: &str,
        input: &str,
        outcome: &mut Outcome,
        out: Out<'_>,
    ) -> Result<(), Failure> {
        let (arguments, net) = (self.arguments, &*self.parser.net);
        let traced = match parse.trace {
            Some(_) => trace::document(&self.parser, parse, input),
            None => Document::default(),
        };
        let figure = |tree| TreeFigure { net, tree, input };
        let count = parse.count.as_ref().filter(|count| count.second.is_some());
        if let Some(count) = count.filter(|_| !matches!(self.format, Format::Text | Format::Json)) {
            writeln!(outcome.messages.0, "note: {name}: {}", tree::ambiguity(count))?;
        }
        match (self.format, &parse.tree, &parse.trace) {
            (Format::Json, ..) => {
                json::parse(&self.parser, parse, input, arguments.analysis.method == Way::Earley, out)?
            }
            (Format::Markdown | Format::Latex, ..) => {
                outcome.width = if arguments.output.standalone { traced.latex_width() } else { 0.0 };
                arguments.output.set_body(&traced, self.format, out)?;
            }
            (Format::Text, ..) => self.show_text(parse, &traced, name, input, out)?,
            (Format::Sexp, found, _) => {
                traced.text(out)?;
                if let Some(found) = found {
                    tree::sexp(&net.grammar, found, found.root(), input, out)?;
                }
                if found.is_some() || self.is_one_of_many && parse.trace.is_none() {
                    writeln!(out)?;
                }
            }
            (_, _, Some(Trace::BottomUp(moves))) => {
                outcome.scene = Some(figure(&moves.forest).frames(moves)?)
            }
            (Format::Dot, Some(found), _) => figure(found).dot(arguments.look.theme, out)?,
            (_, found, _) => outcome.scene = found.as_ref().map(|found| figure(found).scene()).transpose()?,
        }
        Ok(())
    }

    fn show_text(
        &self,
        parse: &Parse,
        traced: &Document<'_>,
        name: &str,
        input: &str,
        out: Out<'_>,
    ) -> io::Result<()> {
        let grammar = &self.parser.net.grammar;
        if self.is_one_of_many {
            writeln!(out, "{name}: {}", if parse.rejections.is_empty() { "accepted" } else { "rejected" })?;
        }
        traced.text(out)?;
        let Some(found) = &parse.tree else { return Ok(()) };
        if parse.trace.is_some() {
            writeln!(out)?;
        }
        tree::text(grammar, found, input, out)?;
        let Some((count, second)) =
            parse.count.as_ref().and_then(|count| Some((count, count.second.as_ref()?)))
        else {
            return Ok(());
        };
        writeln!(out, "\n{} Here is a second:", tree::ambiguity(count))?;
        tree::text(grammar, second, input, out)
    }
}
