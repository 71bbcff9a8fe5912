//! Reading grammars and inputs from files.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::diagnostic::limits::{self, Limit};
use crate::diagnostic::{Diagnostic, Result};
use crate::notation::{self, Failure, ReadOptions, Reading};

pub(crate) const CODE: &str = "file";
const LARGE_FILE: u64 = 8 << 20;

pub(crate) type Bytes = Box<dyn std::ops::Deref<Target = [u8]>>;

/// An I/O error in words, without the system's number.
pub(crate) fn io_error(action: &str, name: impl std::fmt::Display, error: &std::io::Error) -> Diagnostic {
    let reason = error.to_string();
    Diagnostic::error(
        CODE,
        format!("cannot {action} `{name}`: {}", reason.split(" (os error").next().unwrap_or(&reason)),
    )
}

/// Reads no further than the limit, since a device or a pipe may never end.
pub(crate) fn read_from(name: &str, source: impl Read, size: u64, limit: Limit) -> Result<Vec<u8>> {
    let blame = |error: Diagnostic| Diagnostic { message: format!("`{name}` is {}", error.message), ..error };
    limit.check(usize::try_from(size).unwrap_or(usize::MAX)).map_err(blame)?;
    let mut bytes = Vec::with_capacity(size as usize + 1);
    source
        .take(limit.most as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| io_error("read", name, &error))?;
    limit.check(bytes.len()).map_err(blame).map(|()| bytes)
}

pub(crate) fn read(path: &Path, limit: Limit) -> Result<Bytes> {
    let name = path.display().to_string();
    if path.is_dir() {
        return Err(Diagnostic::error(CODE, format!("`{name}` is a folder, not a file")));
    }
    let mut file = std::fs::File::open(path).map_err(|error| io_error("read", &name, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    if (LARGE_FILE..=limit.most as u64).contains(&size) {
        return read_large(&mut file, size as usize).map_err(|error| io_error("read", &name, &error));
    }
    Ok(Box::new(read_from(&name, file, size, limit)?))
}

/// Most of the time to read a large file goes to page faults, which huge pages avoid.
fn read_large(file: &mut std::fs::File, size: usize) -> std::io::Result<Bytes> {
    let mut bytes = memmap2::MmapMut::map_anon(size)?;
    #[cfg(target_os = "linux")]
    let _ = bytes.advise(memmap2::Advice::HugePage);
    file.read_exact(&mut bytes)?;
    Ok(Box::new(bytes))
}

/// Reads a grammar, and the files beside it that it names. Their paths are added to `others`.
pub(crate) fn read_grammar(
    path: &Path,
    options: &ReadOptions,
    others: &mut Vec<PathBuf>,
) -> std::result::Result<Reading, Box<Failure>> {
    let bytes = read(path, limits::GRAMMAR_BYTES).map_err(Failure::from)?;
    let mut load = |name: &str| {
        // A grammar can name only files in its own folder and below.
        let is_below =
            Path::new(name).components().all(|part| matches!(part, std::path::Component::Normal(_)));
        let beside =
            path.with_file_name(if is_below { name.as_ref() } else { Path::new(name).file_name()? });
        let bytes = read(&beside, limits::GRAMMAR_BYTES).ok()?;
        others.push(beside.clone());
        Some((beside.display().to_string(), bytes.to_vec()))
    };
    notation::read(&path.display().to_string(), &bytes, options, &mut load)
}
