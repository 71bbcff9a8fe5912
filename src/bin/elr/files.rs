//! Reading a parser's inputs, and answers.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Deref;
use std::path::Path;

use elr::{Error, Input};

use super::Result;

pub(super) const STANDARD_INPUT: &str = "<stdin>";
const LARGE_FILE: u64 = 8 << 20;
/// A stream is read in pieces of this size, since a device or a pipe may never end.
const PIECE: u64 = 1 << 20;

pub(super) type Bytes = Box<dyn Deref<Target = [u8]>>;

pub(super) enum Content {
    Whole(Bytes),
    Long(File),
}

/// An I/O error in words, without the system's number.
pub(super) fn io_error(action: &str, name: impl Display, error: &io::Error) -> Error {
    let reason = error.to_string();
    let reason = reason.split(" (os error").next().unwrap_or(&reason);
    Error::new("file", format!("cannot {action} `{name}`: {reason}"))
}

/// Fails if a file with a name and a size is over its limit.
pub(super) type SizeCheck = fn(&str, u64) -> Result<()>;

pub(super) fn read_stream(name: &str, source: impl Read) -> Result<Bytes> {
    read_stream_within(name, source, Input::check_size)
}

pub(super) fn read_stream_within(name: &str, mut source: impl Read, check_size: SizeCheck) -> Result<Bytes> {
    let mut bytes = Vec::new();
    loop {
        let read = source.by_ref().take(PIECE).read_to_end(&mut bytes);
        let read = read.map_err(|error| io_error("read", name, &error))?;
        check_size(name, bytes.len() as u64)?;
        // Asking again after the end would make a terminal wait for a second one.
        if (read as u64) < PIECE {
            return Ok(Box::new(bytes));
        }
    }
}

pub(super) fn read(path: &Path) -> Result<Bytes> {
    read_within(path, Input::check_size)
}

pub(super) fn read_within(path: &Path, check_size: SizeCheck) -> Result<Bytes> {
    let name = path.display().to_string();
    if path.is_dir() {
        return Err(Error::new("file", format!("`{name}` is a folder, not a file")));
    }
    let file = File::open(path).map_err(|error| io_error("read", &name, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    check_size(&name, size)?;
    if size >= LARGE_FILE {
        return read_large(file, size as usize).map_err(|error| io_error("read", &name, &error));
    }
    read_stream_within(&name, file, check_size)
}

/// Leaves a long file unread.
pub(super) fn open(path: &Path) -> Result<Content> {
    let name = path.display().to_string();
    if path.is_dir() {
        return read(path).map(Content::Whole);
    }
    let file = File::open(path).map_err(|error| io_error("read", &name, &error))?;
    match file.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() >= PIECE) {
        true => Ok(Content::Long(file)),
        false => spool(&name, file),
    }
}

/// Puts a long stream in a temporary file, since an input that is wrong has to be read again.
pub(super) fn spool(name: &str, mut source: impl Read) -> Result<Content> {
    let mut first = Vec::new();
    source.by_ref().take(PIECE).read_to_end(&mut first).map_err(|error| io_error("read", name, &error))?;
    if (first.len() as u64) < PIECE {
        return Ok(Content::Whole(Box::new(first)));
    }
    let mut whole = first.as_slice().chain(source);
    let Ok(mut file) = tempfile::tempfile() else { return read_stream(name, whole).map(Content::Whole) };
    let mut size = 0;
    loop {
        let copied = io::copy(&mut whole.by_ref().take(PIECE), &mut file);
        let copied = copied.map_err(|error| io_error("keep a temporary copy of", name, &error))?;
        size += copied;
        Input::check_size(name, size)?;
        if copied < PIECE {
            return Ok(Content::Long(file));
        }
    }
}

/// Most of the time to read a large file goes to page faults, which huge pages avoid. That saves a
/// tenth of the time to recognise it.
fn read_large(mut file: File, size: usize) -> io::Result<Bytes> {
    let mut bytes = memmap2::MmapMut::map_anon(size)?;
    #[cfg(target_os = "linux")]
    let _ = bytes.advise(memmap2::Advice::HugePage);
    file.read_exact(&mut bytes)?;
    Ok(Box::new(bytes))
}
