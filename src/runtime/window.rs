//! Reading a stream piece by piece, for the scanner.

use super::scan_table::BLOCK;
use super::scanner::Scanner;

/// How many bytes of a stream are read at a time.
const PIECE: usize = BLOCK * (65_536 / BLOCK);

/// The part of a stream that is still needed.
pub struct Window<R> {
    source: R,
    pub bytes: Vec<u8>,
    pub is_last: bool,
}

impl<R: std::io::Read> Window<R> {
    pub fn open(source: R) -> std::io::Result<Self> {
        let mut window = Window { source, bytes: Vec::new(), is_last: false };
        window.fill()?;
        if window.bytes.starts_with("\u{FEFF}".as_bytes()) {
            window.bytes.drain(..3);
        }
        Ok(window)
    }

    /// Reads at least as much as it holds, so that a long token is not read again many times.
    fn fill(&mut self) -> std::io::Result<()> {
        use std::io::Read;

        let wanted = PIECE.max(self.bytes.len());
        self.bytes.reserve(wanted);
        let mut piece = self.source.by_ref().take(wanted as u64);
        self.is_last = piece.read_to_end(&mut self.bytes)? < wanted;
        Ok(())
    }

    /// Drops the first bytes, which a scanner has done with, and reads on.
    pub fn slide(&mut self, done: usize, scanner: &mut Scanner<'_>) -> std::io::Result<()> {
        self.bytes.drain(..done);
        scanner.forget(done);
        self.fill()
    }
}
