//! The tokens of a whole text in batches, from the runtime's scanner. A long text is scanned on a second thread.

use std::ops::ControlFlow;
use std::sync::mpsc;
use std::thread;

use super::{Lexer, Reader, Token};
use crate::runtime::lexeme::Lexeme;
use crate::runtime::matcher::Matcher;
use crate::runtime::scan_table::{SKIPPED, ScanTable};
use crate::runtime::scanner::Scanner;
use crate::runtime::tables::{EntryId, Gives};

/// How many tokens make a batch.
const BATCH: usize = 4096;
/// From this many bytes on, scanning is worth a second thread, which runs this many batches ahead.
const LONG_INPUT: usize = 1 << 20;
const BATCHES_AHEAD: usize = 8;

/// Nothing if the lexer is not stateless, does not always take the longest match, or is too large.
pub(super) fn scan_table(lexer: &Lexer) -> Option<ScanTable> {
    let label = |entry: EntryId| lexer.terminal_of(entry).map_or(SKIPPED, |terminal| terminal.0 as u16);
    lexer.is_stateless().then(|| lexer.tables.scan_table(label)).flatten()
}

pub(crate) struct Batches<'r, 'a> {
    scanner: Scanner<'a>,
    /// Backs up for the scanner. It also knows the tokens that nest or look ahead.
    matcher: &'r mut Matcher<'a>,
}

impl<'a> Reader<'a> {
    /// The faster way through the whole text, if the lexer allows it.
    pub fn batches(&mut self) -> Option<Batches<'_, 'a>> {
        let scanner = Scanner::new(self.lexer.scan_table.as_ref()?, 0);
        Some(Batches { scanner, matcher: &mut self.inner.matcher })
    }
}

impl Batches<'_, '_> {
    /// Gives `read` the tokens of the text in batches, until it breaks off.
    pub fn feed<T>(
        mut self,
        threads: bool,
        read: &mut impl FnMut(&[Token]) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let has_second_core = || thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
        if threads && self.matcher.text.len() >= LONG_INPUT && has_second_core() {
            self.feed_from_thread(read)?;
        }
        // A thread leaves nothing to do here, unless it could not be started.
        let mut batch = Vec::new();
        while self.fill(&mut batch) {
            read(&batch)?;
        }
        ControlFlow::Continue(())
    }

    fn feed_from_thread<T>(&mut self, read: &mut impl FnMut(&[Token]) -> ControlFlow<T>) -> ControlFlow<T> {
        thread::scope(|scope| {
            let (give_full, full) = mpsc::sync_channel::<Vec<Token>>(BATCHES_AHEAD);
            // Batches come back to be filled again, so that their memory stays in the cache.
            let (give_empty, empty) = mpsc::channel::<Vec<Token>>();
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                loop {
                    let mut batch = empty.try_recv().unwrap_or_default();
                    // Sending fails once the reader has broken off.
                    if !self.fill(&mut batch) || give_full.send(batch).is_err() {
                        break;
                    }
                }
            });
            for batch in full {
                read(&batch)?;
                // The scanner may have finished, and then needs none.
                let _ = give_empty.send(batch);
            }
            ControlFlow::Continue(())
        })
    }

    /// Replaces `batch` by the next tokens, and says whether there were any.
    fn fill(&mut self, batch: &mut Vec<Token>) -> bool {
        batch.clear();
        let Self { scanner, matcher } = self;
        while batch.len() < BATCH {
            let Some(count) = scanner.scan_with(matcher.text, |start| back_up(matcher, start)) else { break };
            batch.extend(scanner.lexemes[..count].iter().copied().map(Token::from));
        }
        !batch.is_empty()
    }
}

/// The longest match from `start`, and how far the matcher has looked.
#[cold]
fn back_up(matcher: &mut Matcher<'_>, start: usize) -> (Lexeme, usize) {
    let (kind, end) = match matcher.longest(start, 0, &mut None) {
        Some(found) => match matcher.tables.entries[found.entry as usize].gives {
            Gives::Token(kind) => (kind, found.reach.end),
            Gives::Skip | Gives::More => (u32::from(SKIPPED), found.reach.end),
        },
        None => (matcher.tables.stray, matcher.stray_end(start)),
    };
    (Lexeme { kind, start, end }, matcher.scanned)
}
