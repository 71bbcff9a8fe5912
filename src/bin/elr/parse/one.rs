//! Parsing one input, and writing what it gives.

use std::fs::File;
use std::io::{self, Write};

use elr::{Error, ErrorKind, Input, LatexPage, Parse, Warning};
use serde_json::json;

use super::files::{self, Content, STANDARD_INPUT};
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
    /// A long input is left in a file only if it `streams`.
    fn open(self, streams: bool) -> Result<(String, Content), Error> {
        let name = match self {
            Self::File(path) => path.display().to_string(),
            Self::Text(_) => "<text>".to_owned(),
            Self::Standard => STANDARD_INPUT.to_owned(),
        };
        let content = match self {
            Self::File(path) if streams => files::open(path)?,
            Self::File(path) => Content::Whole(files::read(path)?),
            Self::Text(text) => Content::Whole(Box::new(text.as_bytes().to_vec())),
            Self::Standard if streams => files::spool(&name, io::stdin())?,
            Self::Standard => Content::Whole(files::read_stream(&name, io::stdin())?),
        };
        Ok((name, content))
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
        let (name, content) = source.open(self.streams)?;
        let bytes = match content {
            Content::Whole(bytes) => bytes,
            Content::Long(file) => return self.recognise(&name, file, status, sink),
        };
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

    fn recognise(
        &self,
        name: &str,
        file: File,
        status: &mut Status,
        sink: &mut Sink<'_>,
    ) -> Result<(), Failure> {
        match self.parser.recognise(name, file, self.encoding) {
            Err(error) if error.kind() == ErrorKind::Rejected => {
                *status = Status::of(false).max(*status);
                Ok(sink.messages.write_all(error.show(&terminal::message_options()).as_bytes())?)
            }
            outcome => Ok(outcome?),
        }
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
