//! Tokens from lines and their indentation, as Python makes them.
//!
//! Lines end only in skipped text, so a string may span several. A line with no token does not count, and
//! a line goes on while a bracket is open, or after a backslash that is skipped together with its end.
//!
//! # Worked example
//!
//! | Line | Open blocks after it | Tokens |
//! | --- | --- | --- |
//! | `a` | | `a` NEWLINE |
//! | `··b (` | 2 | INDENT `b` `(` |
//! | `)` | 2 | `)` NEWLINE |
//! | `····c` | 2, 4 | INDENT `c` NEWLINE |
//! | the end | | DEDENT DEDENT |

use std::cmp::Ordering;

use super::collections::StackId;
use super::lexeme::Lexeme;
use super::matcher::Context;
use super::reader::{Cursor, Fault, Piece, Reader};
use super::tables::LayoutKinds;

const TAB_STOP: u64 = 8;

/// An indentation, measured twice. A comparison counts only if both measures agree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Width {
    columns: u32,
    characters: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Stage {
    /// The line, which begins at an offset, has had no token.
    Blank {
        start: usize,
    },
    /// Its first token is next, once the blocks have been brought to its width.
    Measured(Width),
    Begun,
}

/// The layout's part of a cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Line {
    stage: Stage,
    blocks: StackId,
    pub brackets: u32,
}

impl Line {
    pub fn at(start: usize) -> Self {
        Self { stage: Stage::Blank { start }, blocks: StackId::EMPTY, brackets: 0 }
    }

    /// Whether the line has had a token.
    #[inline]
    pub fn has_begun(&self) -> bool {
        matches!(self.stage, Stage::Begun)
    }
}

impl Default for Line {
    fn default() -> Self {
        Self::at(0)
    }
}

impl Width {
    /// Of the blanks that begin a text.
    fn of(line: &[u8]) -> Self {
        let mut width = Self::default();
        for byte in line {
            let columns = u64::from(width.columns);
            let columns = match byte {
                b' ' => columns + 1,
                b'\t' => (columns / TAB_STOP + 1) * TAB_STOP,
                // A form feed begins a page, and so a line.
                b'\x0C' => {
                    width = Self::default();
                    continue;
                }
                _ => break,
            };
            width =
                Self { columns: columns.try_into().unwrap_or(u32::MAX), characters: width.characters + 1 };
        }
        width
    }
}

/// The offsets of the line ends that count in some skipped text.
fn line_ends(text: &[u8], skipped: std::ops::Range<usize>) -> impl Iterator<Item = usize> + '_ {
    let mut line_start = skipped.start;
    let is_end = |&at: &usize| text[at] == b'\n' || text[at] == b'\r' && text.get(at + 1) != Some(&b'\n');
    skipped.filter(is_end).filter(move |&at| {
        let is_joined = text[line_start..at].trim_ascii() == b"\\";
        line_start = at + 1;
        !is_joined
    })
}

impl Reader<'_> {
    #[inline(always)]
    pub fn next_in_layout(
        &mut self,
        layout: LayoutKinds,
        cursor: &mut Cursor,
        context: &mut Context<'_, '_>,
    ) -> Option<Lexeme> {
        let text = self.matcher.text;
        loop {
            if let Some(token) = self.open_or_close(layout, cursor) {
                return Some(token);
            }
            let before = *cursor;
            match (self.piece(cursor, context), before.line.stage) {
                (Piece::Token { .. }, Stage::Blank { start }) if self.moves_blocks(start, before) => {
                    // The token is read again after the INDENT or the DEDENTs, since they change what can come.
                    let width = Width::of(&text[start..]);
                    *cursor = before;
                    cursor.line.stage = Stage::Measured(width);
                }
                (Piece::Token { token, brackets }, _) => {
                    cursor.line.stage = Stage::Begun;
                    cursor.line.brackets = cursor.line.brackets.saturating_add_signed(brackets);
                    return Some(token);
                }
                (Piece::Skipped { .. }, _) if cursor.line.brackets > 0 => {}
                (Piece::Skipped { start }, stage) => {
                    let mut ends = line_ends(text, start..cursor.offset);
                    let Some(first) = ends.next() else { continue };
                    cursor.line.stage = Stage::Blank { start: ends.last().unwrap_or(first) + 1 };
                    if stage == Stage::Begun {
                        return Some(Lexeme { kind: layout.newline, start: first, end: first + 1 });
                    }
                }
                (Piece::End, _) => return self.close_at_end(layout, cursor),
            }
        }
    }

    /// The width of the innermost block.
    fn margin(&self, line: Line) -> Width {
        self.blocks.pop(line.blocks).map_or(Width::default(), |(width, _)| width)
    }

    fn moves_blocks(&self, line_start: usize, cursor: Cursor) -> bool {
        Width::of(&self.matcher.text[line_start..]) != self.margin(cursor.line)
    }

    /// The next token that brings the blocks to the width of a line, if that has been measured.
    fn open_or_close(&mut self, layout: LayoutKinds, cursor: &mut Cursor) -> Option<Lexeme> {
        let line = &mut cursor.line;
        let Stage::Measured(width) = line.stage else { return None };
        let margin = self.margin(*line);
        let token = |kind: u32| Lexeme { kind, start: cursor.offset, end: cursor.offset };
        line.stage = Stage::Begun;
        let fault = match width.columns.cmp(&margin.columns) {
            Ordering::Less => {
                line.blocks = self.blocks.pop(line.blocks)?.1;
                // A line that falls between two blocks is an error, which the parser should meet first.
                if self.margin(*line).columns < width.columns {
                    Fault::NoSuchBlock
                } else {
                    line.stage = Stage::Measured(width);
                    return Some(token(layout.dedent));
                }
            }
            order if order != width.characters.cmp(&margin.characters) => Fault::MixedTabs,
            Ordering::Equal => return None,
            Ordering::Greater => {
                line.blocks = self.blocks.push(line.blocks, width);
                return Some(token(layout.indent));
            }
        };
        let stray = token(self.matcher.tables.stray);
        self.note(stray, fault);
        Some(stray)
    }

    /// The end of the input ends the line and closes the blocks, unless a bracket is still open.
    fn close_at_end(&mut self, layout: LayoutKinds, cursor: &mut Cursor) -> Option<Lexeme> {
        let line = &mut cursor.line;
        let kind = match line.stage {
            _ if line.brackets > 0 => return None,
            Stage::Begun => layout.newline,
            _ => {
                line.blocks = self.blocks.pop(line.blocks)?.1;
                layout.dedent
            }
        };
        line.stage = Stage::Blank { start: cursor.offset };
        Some(Lexeme { kind, start: cursor.offset, end: cursor.offset })
    }
}
