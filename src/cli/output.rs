//! Choosing a format, and writing results: whole or not at all, and never over an input.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::arguments::{Format, Output};
use super::destination::{Destination, Written};
use super::job::Job;
use super::{Status, usage};
use crate::diagnostic::{Result, count, list};
use crate::render::document::{Document, latex_page};
use crate::render::picture::{Raster, Scene, Theme};
use crate::render::stream::Out;

pub(super) const PICTURES: [Format; 5] = [Format::Dot, Format::Svg, Format::Png, Format::Pdf, Format::Tikz];
pub(super) const TABLES: [Format; 4] = [Format::Text, Format::Json, Format::Markdown, Format::Latex];

impl Format {
    fn name(self) -> String {
        self.to_possible_value().map_or(String::new(), |value| value.get_name().to_owned())
    }
}

impl Output {
    /// The format that was asked for or that the extension implies. The first of `allowed` is the default.
    pub fn format(&self, allowed: &[Format]) -> Result<Format> {
        let extension = self
            .output
            .as_ref()
            .and_then(|path| path.extension())
            .map(|found| found.to_string_lossy().to_lowercase());
        let implied = extension.and_then(|extension| match extension.as_str() {
            "tex" => Some(if allowed.contains(&Format::Latex) { Format::Latex } else { Format::Tikz }),
            "gv" => Some(Format::Dot),
            "md" => Some(Format::Markdown),
            other => Format::from_str(other, true).ok(),
        });
        let format = self.format.or(implied).unwrap_or(allowed[0]);
        if !allowed.contains(&format) {
            let choices = list(allowed.iter().map(|format| format.name()), "or", usize::MAX);
            return Err(usage(format!("this result cannot be written as {}", format.name()))
                .help(format!("`--format` can be {choices}")));
        }
        if self.standalone && !matches!(format, Format::Tikz | Format::Latex) {
            return Err(usage("`--standalone` goes with `--format tikz` or `--format latex`"));
        }
        Ok(format)
    }

    /// Writes a document without the page that `--standalone` puts around it.
    pub fn set_body(&self, document: &Document<'_>, format: Format, out: Out<'_>) -> io::Result<()> {
        match format {
            Format::Markdown => document.markdown(out),
            Format::Latex => document.latex(self.standalone, out),
            _ => document.text(out),
        }
    }

    pub fn set(&self, document: &Document<'_>, format: Format, out: Out<'_>) -> io::Result<()> {
        match self.standalone {
            true => latex_page(document.latex_width(), out, |out| self.set_body(document, format, out)),
            false => self.set_body(document, format, out),
        }
    }
}

impl Job<'_> {
    /// Writes one result to a file, or else to standard output.
    pub fn emit(
        &self,
        path: Option<&PathBuf>,
        write: impl FnOnce(Out<'_>) -> io::Result<()>,
    ) -> Result<Status> {
        self.prepare(path, write)?.keep()?;
        Ok(Status::Done)
    }

    pub fn emit_bytes(&self, path: Option<&PathBuf>, bytes: impl AsRef<[u8]>) -> Result<Status> {
        self.emit(path, |out| out.write_all(bytes.as_ref()))
    }

    /// Writes a result beside its place, so that several can be kept only once all are written.
    pub fn prepare(
        &self,
        path: Option<&PathBuf>,
        write: impl FnOnce(Out<'_>) -> io::Result<()>,
    ) -> Result<Written> {
        let mut destination = Destination::open(path, &self.inputs)?;
        let outcome = write(&mut destination);
        destination.finish(outcome)
    }

    /// Writes a scene. The frames of a sequence go to numbered files, named `name` unless `-o` names them.
    pub fn emit_scene(
        &self,
        scene: &Scene,
        output: &Output,
        format: Format,
        theme: Theme,
        name: &str,
    ) -> Result<Status> {
        let paint = |frame: Option<usize>| match format {
            Format::Png => scene.raster(Raster::Png, theme, frame),
            Format::Pdf => scene.raster(Raster::Pdf, theme, frame),
            Format::Tikz => scene.tikz(theme, output.standalone).map(String::into_bytes),
            _ => Ok(scene.svg(theme, frame).into_bytes()),
        };
        let Some(frames) = scene.frames.filter(|_| format != Format::Tikz) else {
            if matches!(format, Format::Png | Format::Pdf)
                && output.output.is_none()
                && std::io::stdout().is_terminal()
            {
                return Err(
                    usage(format!("a terminal cannot show {}", format.name())).help("name a file with `-o`")
                );
            }
            return self.emit_bytes(output.output.as_ref(), paint(None)?);
        };
        let pattern = match &output.output {
            Some(path) if path.is_dir() || path.extension().is_none() => path.join(name),
            Some(path) => path.with_extension(""),
            None => Path::new("out").join(self.stem()).join(name),
        };
        let file = |frame: usize| {
            let mut path = pattern.clone().into_os_string();
            path.push(format!("-{:01$}.{2}", frame + 1, frames.to_string().len().max(2), format.name()));
            PathBuf::from(path)
        };
        let mut written = Vec::new();
        for frame in 0..frames {
            let bytes = paint(Some(frame))?;
            written.push(self.prepare(Some(&file(frame)), |out| out.write_all(&bytes))?);
        }
        written.into_iter().try_for_each(Written::keep)?;
        self.note(&format!("wrote {}, from {}", count(frames, "frame"), file(0).display()));
        Ok(Status::Done)
    }
}
