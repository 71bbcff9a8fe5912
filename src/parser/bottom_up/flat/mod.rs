//! The *flat* parser: a pilot whose states also tell which of their threads began together.
//!
//! All that the [pointer stack](super::stack) works out at each shift is then known beforehand. Most shifts
//! touch no stack, chains of unit reductions are one move, and pointers are kept only while threads of
//! different origins run side by side. It has no trace.
//!
//! The [runtime](crate::runtime::driver) has its driver, which generated parsers share.

mod build;
mod lazy;
mod symbols;

use std::io::{self, Read};

pub(crate) use build::Flat;
pub(crate) use lazy::LazyFlat;

use crate::grammar::Lexing;
use crate::lexer::Lexer;
use crate::runtime::driver::{Outcome, Stack, Table};
use crate::runtime::lexeme::Lexeme;
use crate::runtime::reader::{Cursor, Reader};
use crate::runtime::scanner::Scanner;
use crate::runtime::window::Window;

impl Flat {
    fn table(&self) -> Table<'_> {
        let states: Vec<&[(u32, u32)]> = self.states.iter().map(Vec::as_slice).collect();
        let lists: Vec<&[u32]> = self.lists.iter().map(Vec::as_slice).collect();
        Table::new(
            &states,
            &self.actions,
            &lists,
            (self.symbols.end + 1, self.rules),
            self.symbols.idle_limit,
        )
    }

    /// Whether a stream of UTF-8 is a sentence when each token is the longest match. The lexer must be plain.
    pub fn accepts(&self, lexer: &Lexer, source: impl Read) -> io::Result<bool> {
        let Some(scan_table) = &lexer.scan_table else { return Ok(false) };
        let table = self.table();
        let mut window = Window::open(source)?;
        // It may be UTF-16.
        if window.bytes.contains(&0) {
            return Ok(false);
        }
        let mut scanner = Scanner::new(scan_table, 0);
        let mut stack = Stack::default();
        loop {
            match scanner.scan(&window.bytes, window.is_last) {
                Some(count) if shifts_all(&mut stack, &table, &scanner.lexemes[..count]) => {}
                Some(_) => return Ok(false),
                None if window.is_last => break,
                None => window.slide(scanner.start, &mut scanner)?,
            }
        }
        Ok(self.can_end(&stack, &table))
    }

    /// Whether a text is a sentence, with any lexer.
    pub fn accepts_text(&self, lexer: &Lexer, text: &str) -> bool {
        let table = self.table();
        let mut stack = Stack::default();
        let (mut reader, mut cursor) = (Reader::new(&lexer.tables, text), Cursor::default());
        if lexer.lexing == Lexing::Contextual {
            return shifts_in_context(&mut stack, &table, &mut reader) && self.can_end(&stack, &table);
        }
        let mut batch = Vec::new();
        loop {
            batch.clear();
            reader.fill(&mut cursor, &mut batch);
            if batch.is_empty() {
                return self.can_end(&stack, &table);
            } else if !shifts_all(&mut stack, &table, &batch) {
                return false;
            }
        }
    }

    fn can_end(&self, stack: &Stack<()>, table: &Table<'_>) -> bool {
        let ends_with = |kinds: &[u32]| {
            let lexemes: Vec<Lexeme> = kinds.iter().map(|&kind| Lexeme { kind, start: 0, end: 0 }).collect();
            matches!(stack.clone().run(table, &lexemes, &mut ()), Err((_, Outcome::Accepted)))
        };
        let end = self.symbols.end;
        ends_with(&[end]) || self.symbols.end_of_file.is_some_and(|kind| ends_with(&[kind, end]))
    }
}

#[inline(never)]
fn shifts_in_context(stack: &mut Stack<()>, table: &Table<'_>, reader: &mut Reader<'_>) -> bool {
    let (mut cursor, mut scratch) = (Cursor::default(), Stack::default());
    loop {
        reader.read_plain(&mut cursor, |lexeme| stack.shift_at_once(table, lexeme, &mut ()));
        let next = reader.next(&mut cursor, &mut Some(&mut |kind| stack.takes(table, kind, &mut scratch)));
        let Some(lexeme) = next else { return true };
        if stack.run(table, &[lexeme], &mut ()).is_err() {
            return false;
        }
    }
}

/// Not inlined, so that this loop has the registers to itself.
#[inline(never)]
fn shifts_all(stack: &mut Stack<()>, table: &Table<'_>, lexemes: &[Lexeme]) -> bool {
    stack.run(table, lexemes, &mut ()).is_ok()
}
