//! Waiting for a grammar's files to change.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

const INTERVAL: Duration = Duration::from_millis(200);

/// When a file was written and how long it is, if it is there.
type Stamp = Option<(Option<SystemTime>, u64)>;

fn stamp(file: &Path) -> Stamp {
    let metadata = file.metadata().ok()?;
    Some((metadata.modified().ok(), metadata.len()))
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
