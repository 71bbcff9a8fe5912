//! Parsing one input, and writing what it gives.

use std::io::{self, Write};

use elr::{Error, Input, LatexPage, Parse, Warning};
use serde_json::json;

use super::files::{self, Bytes, STANDARD_INPUT};
use super::{Format, Source, Status, Task, terminal};

/// Where the outcome of one input goes.
pub(super) struct Sink<'a> {
    pub results: &'a mut dyn Write,
    pub messages: &'a mut dyn Write,
    /// The LaTeX document that the results will be put in, if there is one.
    pub page: Option<&'a mut LatexPage>,
}

/// Why an input could not be finished.
enum Failure {
    Job(Error),
    Writing(io::Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Job(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Writing(error)
    }
}

impl Source<'_> {
    fn read(self) -> Result<(String, Bytes), Error> {
        Ok(match self {
            Self::File(path) => (path.display().to_string(), files::read(path)?),
            Self::Text(text) => ("<text>".to_owned(), Box::new(text.as_bytes().to_vec())),
            Self::Standard => (STANDARD_INPUT.to_owned(), files::read_stream(STANDARD_INPUT, io::stdin())?),
        })
    }
}

impl Task<'_> {
    /// Raises `status` to that of the input, even if writing then fails.
    pub fn run(&self, source: Source<'_>, status: &mut Status, sink: &mut Sink<'_>) -> io::Result<()> {
        let error = match self.attempt(source, status, sink) {
            Ok(()) => return Ok(()),
            Err(Failure::Writing(error)) => return Err(error),
            Err(Failure::Job(error)) => error,
        };
        *status = Status::Failed;
        sink.messages.write_all(error.show(&terminal::message_options()).as_bytes())?;
        // Each input keeps its line.
        match self.target.format {
            _ if !self.is_one_of_many || self.job.source.quiet => Ok(()),
            Format::Json => {
                let line =
                    json!({ "accepted": false, "tree": null, "errors": [], "failure": error.message() });
                writeln!(sink.results, "{line}")
            }
            Format::Sexp => writeln!(sink.results),
            _ => Ok(()),
        }
    }

    fn attempt(&self, source: Source<'_>, status: &mut Status, sink: &mut Sink<'_>) -> Result<(), Failure> {
        let (is_quiet, wording) = (self.job.source.quiet, terminal::message_options());
        let (name, bytes) = source.read()?;
        let input = Input::decode_as(&name, &bytes, self.encoding)?;
        if !is_quiet {
            sink.messages.write_all(Warning::list(input.warnings(), &wording).as_bytes())?;
        }
        let parse = self.parser.run(&input, self.options)?;
        *status = Status::of(parse.is_accepted()).max(*status);
        // JSON has the errors in it.
        if is_quiet || self.target.format != Format::Json {
            for error in parse.errors() {
                sink.messages.write_all(error.show(&wording).as_bytes())?;
            }
        }
        if is_quiet { Ok(()) } else { self.show(&parse, &name, sink) }
    }

    fn show(&self, parse: &Parse<'_>, name: &str, sink: &mut Sink<'_>) -> Result<(), Failure> {
        let (target, has_tree) = (&self.target, parse.tree().is_some());
        if let Some(ambiguity) = parse.ambiguity()
            && !matches!(target.format, Format::Text | Format::Json)
        {
            writeln!(sink.messages, "note: {name}: {ambiguity}")?;
        }
        if self.is_painted() {
            if has_tree || self.options.trace {
                self.job.emit(&parse.show(&target.options)?, target, "parse")?;
            }
            return Ok(());
        }

        if self.is_one_of_many && target.format == Format::Text {
            writeln!(sink.results, "{name}: {}", if parse.is_accepted() { "accepted" } else { "rejected" })?;
        }
        let output = parse.show(&target.options)?;
        match &mut sink.page {
            Some(page) => page.add(&output, &mut *sink.results)?,
            None => output.write(&mut *sink.results)?,
        }
        // A rejected input keeps its line too.
        if self.is_one_of_many && target.format == Format::Sexp && !has_tree && !self.options.trace {
            writeln!(sink.results)?;
        }
        Ok(())
    }
}
