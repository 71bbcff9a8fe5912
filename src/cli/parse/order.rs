//! Parsing several inputs in parallel, and writing their results in order.

use std::io::{self, BufWriter, Seek};

use rayon::prelude::*;
use tempfile::SpooledTempFile;

use super::{Input, Task};
use crate::cli::Status;
use crate::cli::arguments::Format;
use crate::render::document::latex_page;
use crate::render::picture::Scene;
use crate::render::stream::Out;

/// How many inputs are parsed before their results are written, and how much of each is held in memory.
const BATCH: usize = 64;
const HELD_BYTES: usize = 1 << 20;

/// Text that is held back until its turn, in a temporary file if it is long.
pub(super) struct Held(pub BufWriter<SpooledTempFile>);

impl Held {
    pub fn new() -> Self {
        Self(BufWriter::new(SpooledTempFile::new(HELD_BYTES)))
    }

    pub fn pass_on(self, out: Out<'_>) -> io::Result<()> {
        let mut text = self.0.into_inner()?;
        text.rewind()?;
        io::copy(&mut text, out).map(drop)
    }
}

/// What one input gives besides its text.
pub(super) struct Outcome {
    pub status: Status,
    pub messages: Held,
    pub scene: Option<Scene>,
    /// How wide a LaTeX page has to be for it.
    pub width: f64,
}

impl Outcome {
    pub fn new() -> Self {
        Self { status: Status::Done, messages: Held::new(), scene: None, width: 0.0 }
    }

    /// Takes in the outcome of one more input, and prints its messages.
    fn add(&mut self, other: Self) {
        self.status = self.status.max(other.status);
        self.width = self.width.max(other.width);
        self.scene = other.scene;
        // If standard error fails there is nowhere left to say so.
        let _ = other.messages.pass_on(&mut io::stderr());
    }
}

impl Task<'_> {
    /// Writes the results of the inputs in their order.
    pub fn run_all(&self, inputs: &[Input<'_>], all: &mut Outcome, out: Out<'_>) -> io::Result<()> {
        if let [only] = inputs {
            let mut outcome = Outcome::new();
            let written = self.run(*only, &mut outcome, out).and_then(|()| out.flush());
            all.add(outcome);
            return written;
        }
        let mut gap = "";
        for batch in inputs.chunks(BATCH) {
            let run = |&input: &Input<'_>| {
                let (mut outcome, mut text) = (Outcome::new(), Held::new());
                self.run(input, &mut outcome, &mut text.0).map(|()| (outcome, text))
            };
            let mut written = Ok(());
            for (outcome, text) in batch.par_iter().map(run).collect::<io::Result<Vec<_>>>()? {
                // A closed pipe must not change the status of what was parsed.
                written = written.and_then(|()| {
                    out.write_all(gap.as_bytes())?;
                    text.pass_on(out)?;
                    out.flush()
                });
                all.add(outcome);
                if matches!(self.format, Format::Markdown | Format::Latex) && !self.job.source.quiet {
                    gap = "\n";
                }
            }
            written?;
        }
        Ok(())
    }

    /// The same inside a LaTeX document, whose opening depends on all of them.
    pub fn run_on_page(&self, inputs: &[Input<'_>], all: &mut Outcome, out: Out<'_>) -> io::Result<()> {
        let mut body = Held::new();
        self.run_all(inputs, all, &mut body.0)?;
        if all.status == Status::Failed || self.job.source.quiet {
            return Ok(());
        }
        latex_page(all.width, out, |out| body.pass_on(out))
    }
}
