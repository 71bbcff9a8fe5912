//! Parsing several inputs in parallel, and writing their results in order.

use std::io::{self, BufWriter, Seek, Write};

use elr::LatexPage;
use rayon::prelude::*;
use tempfile::SpooledTempFile;

use super::one::Sink;
use super::{Format, Source, Status, Task};

/// How many inputs are parsed before their results are written, and how much of each is held in memory.
const BATCH: usize = 64;
const HELD_BYTES: usize = 1 << 20;

/// Text that is held back until its turn, in a temporary file if it is long.
struct Held(BufWriter<SpooledTempFile>);

impl Held {
    fn new() -> Self {
        Self(BufWriter::new(SpooledTempFile::new(HELD_BYTES)))
    }

    fn release(self) -> io::Result<SpooledTempFile> {
        let mut text = self.0.into_inner()?;
        text.rewind()?;
        Ok(text)
    }

    fn pass_on(self, out: &mut dyn Write) -> io::Result<()> {
        io::copy(&mut self.release()?, out).map(drop)
    }
}

/// Standard error. If that fails there is nowhere left to say so.
struct Messages;

impl Write for Messages {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let _ = io::stderr().write_all(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What one input has given.
struct Outcome {
    status: Status,
    results: Held,
    messages: Held,
}

impl Task<'_> {
    /// Writes the results of the inputs in their order.
    pub fn run_all(
        &self,
        sources: &[Source<'_>],
        status: &mut Status,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if let [only] = sources {
            return self.run_alone(*only, status, out);
        }
        let mut gap = "";
        for batch in sources.chunks(BATCH) {
            let outcomes: Vec<Outcome> =
                batch.par_iter().map(|&source| self.run_aside(source)).collect::<io::Result<_>>()?;
            let mut written = Ok(());
            for outcome in outcomes {
                // A closed pipe must not change the status of what was parsed.
                if written.is_ok() {
                    written = write_after(gap, outcome.results, out);
                }
                *status = outcome.status.max(*status);
                outcome.messages.pass_on(&mut Messages)?;
                if matches!(self.target.format, Format::Markdown | Format::Latex) && !self.job.source.quiet {
                    gap = "\n";
                }
            }
            written?;
        }
        Ok(())
    }

    fn run_alone(&self, source: Source<'_>, status: &mut Status, out: &mut dyn Write) -> io::Result<()> {
        // A picture's own notes come at once, and so its input's errors must.
        if self.is_painted() {
            return self.run(source, status, &mut Sink { results: out, messages: &mut Messages, page: None });
        }
        // The errors wait until after the trace or the tree, where they are seen.
        let mut messages = Held::new();
        let written =
            self.run(source, status, &mut Sink { results: out, messages: &mut messages.0, page: None });
        let written = written.and_then(|()| out.flush());
        messages.pass_on(&mut Messages)?;
        written
    }

    fn run_aside(&self, source: Source<'_>) -> io::Result<Outcome> {
        let (mut status, mut results, mut messages) = (Status::Done, Held::new(), Held::new());
        self.run(
            source,
            &mut status,
            &mut Sink { results: &mut results.0, messages: &mut messages.0, page: None },
        )?;
        Ok(Outcome { status, results, messages })
    }

    /// Writes the results inside one LaTeX document, whose opening depends on all of them.
    pub fn run_on_page(
        &self,
        sources: &[Source<'_>],
        status: &mut Status,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (mut page, mut body) = (LatexPage::default(), Held::new());
        for (index, &source) in sources.iter().enumerate() {
            if index > 0 {
                writeln!(body.0)?;
            }
            self.run(
                source,
                status,
                &mut Sink { results: &mut body.0, messages: &mut Messages, page: Some(&mut page) },
            )?;
        }
        if *status == Status::Failed || self.job.source.quiet {
            return Ok(());
        }
        page.write(body.release()?, out)
    }
}

fn write_after(gap: &str, results: Held, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(gap.as_bytes())?;
    results.pass_on(out)?;
    out.flush()
}
