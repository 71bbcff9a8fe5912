//! Choosing a format, and writing results: whole or not at all, and never over an input.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::arguments::{Format, Output};
use super::job::Job;
use super::{Status, terminal, usage};
use crate::api::files::io_error;
use crate::diagnostic::{Diagnostic, Result, count, list};
use crate::render::document::Document;
use crate::render::picture::{Raster, Scene, Theme};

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

    pub fn set(&self, document: &Document, format: Format) -> String {
        match format {
            Format::Markdown => document.markdown(),
            Format::Latex => document.latex(self.standalone),
            _ => document.text(),
        }
    }
}

impl Job<'_> {
    /// Writes one result to a file, or else to standard output.
    pub fn emit(&self, path: Option<&PathBuf>, bytes: impl AsRef<[u8]>) -> Result<Status> {
        match path.filter(|path| path.as_os_str() != "-") {
            Some(path) => self.write_files(&[(path.clone(), bytes.as_ref())])?,
            None => terminal::print(bytes.as_ref())?,
        }
        Ok(Status::Done)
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
            return self.emit(output.output.as_ref(), paint(None)?);
        };
        let pattern = match &output.output {
            Some(path) if path.is_dir() || path.extension().is_none() => path.join(name),
            Some(path) => path.with_extension(""),
            None => Path::new("out").join(self.stem()).join(name),
        };
        let file = |frame: usize| {
            let mut path = pattern.clone().into_os_string();
            path.push(format!("-{:01$}.{2}", frame + 1, frames.to_string().len().max(2), format.name()));
            Ok((PathBuf::from(path), paint(Some(frame))?))
        };
        let files: Vec<(PathBuf, Vec<u8>)> = (0..frames).map(file).collect::<Result<_>>()?;
        self.write_files(&files)?;
        self.note(&format!("wrote {}, from {}", count(frames, "frame"), files[0].0.display()));
        Ok(Status::Done)
    }

    /// Each file is written beside its place, and all are moved there only once all are written.
    pub fn write_files(&self, files: &[(PathBuf, impl AsRef<[u8]>)]) -> Result<()> {
        let inputs: Vec<PathBuf> = self.inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
        let mut ready = Vec::new();
        for (path, bytes) in files {
            let failed = |error: std::io::Error| io_error("write", path.display(), &error);
            let folder = |path: &Path| {
                path.parent()
                    .filter(|folder| !folder.as_os_str().is_empty())
                    .unwrap_or(Path::new("."))
                    .to_owned()
            };
            std::fs::create_dir_all(folder(path)).map_err(failed)?;
            let target = path.canonicalize().unwrap_or_else(|_| path.clone());
            let existing = target.metadata().ok();
            if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
                // A device or a pipe cannot be replaced, and a folder refuses here.
                std::fs::write(path, bytes).map_err(failed)?;
                continue;
            }
            if inputs.contains(&target) {
                return Err(Diagnostic::error(
                    "file",
                    format!("`{}` is an input, so it is not written over", path.display()),
                ));
            }
            // Made as any new file is, not with a temporary file's private permissions.
            let mut file = tempfile::Builder::new()
                .prefix(".elr")
                .make_in(folder(&target), |own| std::fs::File::create_new(own))
                .map_err(failed)?;
            file.write_all(bytes.as_ref()).map_err(failed)?;
            existing
                .map_or(Ok(()), |existing| file.as_file().set_permissions(existing.permissions()))
                .map_err(failed)?;
            ready.push((file.into_temp_path(), target));
        }
        ready.into_iter().try_for_each(|(file, target)| {
            file.persist(&target).map_err(|error| io_error("write", target.display(), &error.error))
        })
    }
}
