//! A text that was cut out of another or tidied, and the way back to its places in the file.

use std::ops::Range;
use std::rc::Rc;

use super::input::Input;
use crate::diagnostic::{Diagnostic, Span};

#[derive(Default)]
pub(crate) struct Excerpt {
    pub text: String,
    /// What it was made from. The file itself has none.
    parent: Option<Rc<Excerpt>>,
    pieces: Vec<Piece>,
    /// What to tell the user about its making, with places in the file.
    pub warnings: Vec<Diagnostic>,
    /// The start rule, if the text around the rules names one.
    pub start: Option<String>,
}

/// A stretch of an excerpt, which lasts until the next begins.
struct Piece {
    start: usize,
    /// What it stands for in the parent.
    origin: Range<usize>,
    is_copy: bool,
}

impl Excerpt {
    pub fn of_file(text: String, warnings: Vec<Diagnostic>) -> Rc<Self> {
        Rc::new(Self { text, warnings, ..Self::default() })
    }

    /// An empty excerpt, to be filled from `parent`.
    pub fn from(parent: &Rc<Self>) -> Self {
        let (warnings, start) = (parent.warnings.clone(), parent.start.clone());
        Self { parent: Some(Rc::clone(parent)), warnings, start, ..Self::default() }
    }

    pub fn input(&self) -> Input<'_> {
        Input { text: &self.text, offset: 0 }
    }

    /// Adds a range of the parent as it is.
    pub fn copy(&mut self, origin: Range<usize>) {
        let start = self.text.len();
        self.text.push_str(self.parent.as_ref().map_or("", |parent| &parent.text[origin.clone()]));
        match self.pieces.last_mut() {
            _ if origin.is_empty() => {}
            Some(last) if last.is_copy && last.origin.end == origin.start => last.origin.end = origin.end,
            _ => self.pieces.push(Piece { start, origin, is_copy: true }),
        }
    }

    /// Adds `text` in place of a range of the parent.
    pub fn put(&mut self, text: &str, origin: Range<usize>) {
        if !text.is_empty() {
            self.pieces.push(Piece { start: self.text.len(), origin, is_copy: false });
            self.text.push_str(text);
        }
    }

    /// Ends a line, at the place `at` of the parent.
    pub fn end_line(&mut self, at: usize) {
        self.put("\n", at..at);
    }

    /// Keeps a warning whose places are in the parent.
    pub fn warn(&mut self, warning: Diagnostic) {
        let placed = self.parent.as_ref().map(|parent| parent.place_all(warning));
        self.warnings.extend(placed);
    }

    /// The finished excerpt, or its parent if nothing has changed.
    pub fn finish(self) -> Rc<Self> {
        match &self.parent {
            Some(parent) if parent.text == self.text && parent.warnings.len() == self.warnings.len() => {
                Rc::clone(parent)
            }
            _ => Rc::new(self),
        }
    }

    /// Where a span of this text lies in the file. Spans past its end belong to other files.
    pub fn place(&self, span: Span) -> Span {
        let Some(parent) = self.parent.as_ref().filter(|_| span.end as usize <= self.text.len()) else {
            return span;
        };
        let start = self.origin(span.start as usize, false);
        let end = if span.range().is_empty() { start } else { self.origin(span.end as usize, true) };
        parent.place(Span::new(start, end.max(start)))
    }

    pub fn place_all(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.labels.iter_mut().for_each(|label| label.0 = self.place(label.0));
        diagnostic
    }

    /// The parent's offset for one of this text. An end belongs to the piece before it.
    fn origin(&self, offset: usize, is_end: bool) -> usize {
        let after = self.pieces.partition_point(|piece| piece.start + usize::from(is_end) <= offset);
        match after.checked_sub(1).map(|index| &self.pieces[index]) {
            Some(piece) if piece.is_copy => piece.origin.start + offset - piece.start,
            Some(piece) if is_end => piece.origin.end,
            Some(piece) => piece.origin.start,
            None => 0,
        }
    }
}

/// The range of each line, without its line break.
pub(crate) fn line_ranges(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut next = 0;
    text.split('\n').map(move |line| {
        let start = next;
        next += line.len() + 1;
        start..start + line.len()
    })
}

/// How many bytes of white space a line begins with.
pub(crate) fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}
