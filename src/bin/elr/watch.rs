//! Waiting for a grammar's files to change.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use rustc_hash::FxBuildHasher;

const INTERVAL: Duration = Duration::from_millis(200);

/// What tells one version of a file from the next, if the file is there.
type Stamp = Option<Version>;

#[derive(Clone, PartialEq)]
struct Version {
    modified: Option<SystemTime>,
    length: u64,
    /// An editor may save by renaming another file, whose time and length can be the same.
    content: Option<u64>,
}

/// The content of a longer file is not looked at.
const LONGEST_HASHED: u64 = 8 << 20;

fn stamp(file: &Path) -> Stamp {
    let metadata = file.metadata().ok()?;
    let is_hashed = metadata.is_file() && metadata.len() <= LONGEST_HASHED;
    let bytes = is_hashed.then(|| std::fs::read(file).ok()).flatten();
    let content = bytes.map(|bytes| FxBuildHasher.hash_one(bytes));
    Some(Version { modified: metadata.modified().ok(), length: metadata.len(), content })
}

/// Some files, the grammar's own first, as they were when each was added.
pub(super) struct Watch {
    files: Vec<PathBuf>,
    stamps: Vec<Stamp>,
}

impl Watch {
    pub fn new(grammar: &Path) -> Self {
        Self { files: vec![grammar.to_owned()], stamps: vec![stamp(grammar)] }
    }

    pub fn add<'a>(&mut self, files: impl Iterator<Item = &'a Path>) {
        for file in files {
            if self.files.iter().all(|known| known != file) {
                self.files.push(file.to_owned());
                self.stamps.push(stamp(file));
            }
        }
    }

    /// An editor may remove a file and then write it in pieces, so this waits until all lie still.
    pub fn wait(&self) {
        let mut last = self.stamps.clone();
        loop {
            std::thread::sleep(INTERVAL);
            let now: Vec<Stamp> = self.files.iter().map(|file| stamp(file)).collect();
            if now != self.stamps && now == last && now[0].is_some() {
                return;
            }
            last = now;
        }
    }
}
