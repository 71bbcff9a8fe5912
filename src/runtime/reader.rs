//! Lexing a token at a time, with modes, layout and context.
//!
//! All that the next token depends on is in a [`Cursor`], which is a few numbers. So a search for a repair
//! can go back to any place, and read on from there in another context.
//!
//! # Worked example
//!
//! `OPEN` matches `<` and pushes the mode `TAG`, in which `NAME` matches letters and `CLOSE` pops. Outside,
//! `TEXT` matches all but `<`. The letters of `x<b>y` are then a `TEXT`, a `NAME` and a `TEXT`.

use super::collections::{Map, SharedStacks, StackId};
use super::layout::{Line, Width};
use super::lexeme::Lexeme;
use super::matcher::{Context, Matcher};
use super::prescan::Prescan;
use super::tables::{Entry, Gives, ModeChange, Tables};

/// How many empty matches in a row may enter a mode, besides one for each mode.
const EMPTY_MATCHES: usize = 16;
/// How many tokens make a batch.
const BATCH: usize = 1024;

/// Why some text is no token, if not just that nothing matches it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// It pops the stack of modes, which is empty.
    NoModeToPop,
    /// The input ends after a match that asks for more.
    Unfinished,
    /// The line is indented less than the one before it, but not as any open block is.
    NoSuchBlock,
    /// Whether the line is indented more or less depends on the width of a tab.
    MixedTabs,
}

impl Fault {
    /// `found` is the text of the stray token, in quotes.
    pub fn message(self, found: &str) -> String {
        match self {
            Self::NoModeToPop => format!("found {found}, but nothing is open for it to close"),
            Self::Unfinished => format!("the input ends inside the token that begins {found}"),
            Self::NoSuchBlock => "this line is not indented as any block around it is".to_owned(),
            Self::MixedTabs => "this line's block depends on how wide a tab is".to_owned(),
        }
    }
}

/// A place between two tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cursor {
    pub offset: usize,
    mode: u32,
    /// The modes to go back to.
    outer_modes: StackId,
    /// How many matches at this offset have entered a mode.
    empty_matches: u32,
    pub line: Line,
}

impl Cursor {
    /// In the default mode, as if a text began here.
    pub fn at(offset: usize) -> Self {
        Self { offset, line: Line::at(offset), ..Self::default() }
    }
}

/// An entry that matches, and where its match ends.
type Found<'a> = (&'a Entry, usize);

/// What comes next in the text.
pub enum Piece {
    Token { token: Lexeme, brackets: i32 },
    Skipped { start: usize },
    End,
}

pub struct Reader<'a> {
    pub matcher: Matcher<'a>,
    prescan: Option<Prescan<'a>>,
    modes: SharedStacks<u32>,
    pub blocks: SharedStacks<Width>,
    /// By the place of their stray tokens.
    faults: Map<(usize, usize), Fault>,
    was_exhausted: bool,
    /// Where each skipped piece begins, if that is wanted.
    pub skipped_starts: Option<Vec<usize>>,
}

impl<'a> Reader<'a> {
    pub fn new(tables: &'a Tables, text: &'a str) -> Self {
        let (modes, blocks, faults, was_exhausted, skipped_starts) = Default::default();
        Self {
            matcher: Matcher::new(tables, text.as_bytes()),
            prescan: None,
            modes,
            blocks,
            faults,
            was_exhausted,
            skipped_starts,
        }
    }

    /// Makes ready to read the text again, so that every reading has the same steps to spend.
    pub fn restart(&mut self) {
        self.was_exhausted |= self.matcher.is_exhausted();
        self.matcher = Matcher::new(self.matcher.tables, self.matcher.text);
        self.prescan = None;
    }

    /// Whether lexing has passed its limit, so that the rest of the text was given as one stray token.
    pub fn is_exhausted(&self) -> bool {
        self.was_exhausted || self.matcher.is_exhausted()
    }

    pub fn fault(&self, token: Lexeme) -> Option<Fault> {
        let is_stray = token.kind == self.matcher.tables.stray;
        self.faults.get(&(token.start, token.end)).copied().filter(|_| is_stray)
    }

    /// The token at `cursor`, which moves past it. Nothing at the end of the text.
    #[inline(always)]
    pub fn next(&mut self, cursor: &mut Cursor, context: &mut Context<'_, '_>) -> Option<Lexeme> {
        if let Some(layout) = self.matcher.tables.layout {
            return self.next_in_layout(layout, cursor, context);
        }
        loop {
            match self.piece(cursor, context) {
                Piece::Token { token, .. } => return Some(token),
                Piece::Skipped { .. } => {}
                Piece::End => return None,
            }
        }
    }

    /// Adds the next tokens to a batch, with no context. It adds none only at the end of the text.
    pub fn fill(&mut self, cursor: &mut Cursor, batch: &mut Vec<Lexeme>) {
        while batch.len() < BATCH {
            self.read_plain(cursor, |lexeme| {
                batch.push(lexeme);
                true
            });
            let Some(lexeme) = self.next(cursor, &mut None) else { break };
            batch.push(lexeme);
        }
    }

    /// Gives `take` the next longest matches, for as long as it takes them, and they need no work on modes or lines.
    /// It may give none. This is only a faster way than `next`.
    #[inline(always)]
    pub fn read_plain(&mut self, cursor: &mut Cursor, mut take: impl FnMut(Lexeme) -> bool) {
        let (tables, text) = (self.matcher.tables, self.matcher.text);
        let has_layout = tables.layout.is_some();
        let is_plain = cursor.mode == 0 && (!has_layout || cursor.line.has_begun());
        let Some(prescan) = self.prescan.as_mut().filter(|_| is_plain) else { return };
        let (entries, waiting) = (&tables.entries[..], prescan.waiting(cursor.offset));
        let (mut passed, mut brackets) = (0, cursor.line.brackets);
        for found in waiting {
            // Where the scanner was stuck, there is no such entry.
            let Some(entry) = entries.get(found.kind as usize).filter(|entry| entry.mode_changes.is_empty())
            else {
                break;
            };
            let may_end_line =
                || text[found.start..found.end].iter().any(|&byte| byte == b'\n' || byte == b'\r');
            match entry.gives {
                Gives::Token(kind) if take(Lexeme { kind, ..*found }) => {
                    brackets = brackets.saturating_add_signed(entry.brackets)
                }
                Gives::Skip if !has_layout || brackets > 0 || !may_end_line() => {}
                _ => break,
            }
            passed += 1;
        }
        if let Some(last) = waiting[..passed].last() {
            (cursor.offset, cursor.empty_matches) = (last.end, 0);
            cursor.line.brackets = if has_layout { brackets } else { 0 };
            prescan.pass(passed);
        }
    }

    #[inline(always)]
    pub fn piece(&mut self, cursor: &mut Cursor, context: &mut Context<'_, '_>) -> Piece {
        let start = cursor.offset;
        let found = self.prescanned(cursor, context);
        // By far the commonest piece is one match that changes no mode.
        let Some((entry, end)) =
            found.filter(|(entry, _)| entry.mode_changes.is_empty() && entry.gives != Gives::More)
        else {
            return self.any_piece(cursor, context, found);
        };
        (cursor.offset, cursor.empty_matches) = (end, 0);
        match entry.gives {
            Gives::Token(kind) => {
                Piece::Token { token: Lexeme { kind, start, end }, brackets: entry.brackets }
            }
            Gives::Skip | Gives::More => self.skipped(start),
        }
    }

    #[inline(always)]
    fn skipped(&mut self, start: usize) -> Piece {
        if let Some(starts) = &mut self.skipped_starts {
            starts.push(start);
        }
        Piece::Skipped { start }
    }

    /// `found` is the first match, if that is known.
    #[inline(never)]
    fn any_piece(
        &mut self,
        cursor: &mut Cursor,
        context: &mut Context<'_, '_>,
        mut found: Option<Found<'a>>,
    ) -> Piece {
        let (tables, length) = (self.matcher.tables, self.matcher.text.len());
        let start = cursor.offset;
        if start == length {
            return Piece::End;
        }
        let token = |kind: u32, end: usize| Lexeme { kind, start, end };
        // Matches that ask for more all belong to one piece.
        loop {
            let at = cursor.offset;
            let Some((entry, end)) = found.or_else(|| self.longest(cursor, context)) else {
                if at == length {
                    return self.faulty(token(tables.stray, cursor.offset), Fault::Unfinished);
                }
                cursor.offset = self.matcher.stray_end(at);
                cursor.empty_matches = 0;
                return Piece::Token { token: token(tables.stray, cursor.offset), brackets: 0 };
            };
            cursor.offset = end;
            let enters_a_mode = entry.mode_changes.iter().any(|&change| change != ModeChange::Pop);
            cursor.empty_matches = if end > at { 0 } else { cursor.empty_matches + u32::from(enters_a_mode) };
            if !entry.mode_changes.iter().all(|&change| self.change_mode(cursor, change)) {
                // An empty match would be made again.
                if end == start {
                    cursor.offset = self.matcher.stray_end(at);
                }
                return self.faulty(token(tables.stray, cursor.offset), Fault::NoModeToPop);
            }
            match entry.gives {
                Gives::Token(terminal) => {
                    return Piece::Token { token: token(terminal, cursor.offset), brackets: entry.brackets };
                }
                Gives::Skip => return self.skipped(start),
                // Only `\z` matches here without a change of mode, and it would do so for ever.
                Gives::More if at == length && entry.mode_changes.is_empty() => {
                    return self.faulty(token(tables.stray, cursor.offset), Fault::Unfinished);
                }
                Gives::More => found = self.prescanned(cursor, context),
            }
        }
    }

    /// The longest match of all, if it is quickly known and the parser takes it.
    #[inline(always)]
    fn prescanned(&mut self, cursor: &Cursor, context: &mut Context<'_, '_>) -> Option<Found<'a>> {
        let (entry, end) = self.prescan.as_mut()?.longest(cursor.offset, cursor.mode)?;
        let entry = &self.matcher.tables.entries[entry as usize];
        match (context, entry.gives) {
            (Some(takes), Gives::Token(kind)) => takes(kind).then_some((entry, end)),
            _ => Some((entry, end)),
        }
    }

    /// The match that wins at `cursor`.
    fn longest(&mut self, cursor: &Cursor, context: &mut Context<'_, '_>) -> Option<Found<'a>> {
        let (tables, at) = (self.matcher.tables, cursor.offset);
        // A reader that is asked for only one token is spared the scanner's tables.
        if self.prescan.is_none() && self.matcher.scanned > 0 {
            self.prescan = Prescan::new(tables, self.matcher.text);
        }
        let mut found = self.matcher.longest(at, cursor.mode, context);
        if found.is_none() && context.is_some() {
            // The parser will reject this, and its error should name the token that stands here.
            found = self.matcher.longest(at, cursor.mode, &mut None);
        }
        let is_looping = cursor.empty_matches as usize > EMPTY_MATCHES + tables.modes;
        let found = found.filter(|found| found.reach.end > at || !is_looping)?;
        Some((&tables.entries[found.entry as usize], found.reach.end))
    }

    /// Says whether the move can be made.
    fn change_mode(&mut self, cursor: &mut Cursor, change: ModeChange) -> bool {
        (cursor.mode, cursor.outer_modes) = match change {
            ModeChange::Push(mode) => (mode, self.modes.push(cursor.outer_modes, cursor.mode)),
            ModeChange::Switch(mode) => (mode, cursor.outer_modes),
            ModeChange::Pop => match self.modes.pop(cursor.outer_modes) {
                Some(outer) => outer,
                None => return false,
            },
        };
        true
    }

    fn faulty(&mut self, stray: Lexeme, fault: Fault) -> Piece {
        self.note(stray, fault);
        Piece::Token { token: stray, brackets: 0 }
    }

    pub fn note(&mut self, stray: Lexeme, fault: Fault) {
        self.faults.insert((stray.start, stray.end), fault);
    }
}
