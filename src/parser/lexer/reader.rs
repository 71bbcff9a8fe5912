//! Lexing a token at a time, with modes, layout and context.
//!
//! All that the next token depends on is in a [`Cursor`], which is a few numbers. So a search for a repair
//! can go back to any place, and read on from there in another context.
//!
//! # Worked example
//!
//! `OPEN` matches `<` and pushes the mode `TAG`, in which `NAME` matches letters and `CLOSE` pops. Outside,
//! `TEXT` matches all but `<`. The letters of `x<b>y` are then a `TEXT`, a `NAME` and a `TEXT`.

use rustc_hash::FxHashMap;

use super::entries::Entry;
use super::layout::{Line, Width};
use super::matcher::{Context, Matcher};
use super::scanner::Scanner;
use super::stacks::{StackId, Stacks};
use super::{Lexer, Token};
use crate::grammar::{ModeId, ModeMove, Outcome, TerminalId};

/// How many empty matches in a row may enter a mode, besides one for each mode.
pub(crate) const EMPTY_MATCHES: usize = 16;

/// Why some text is no token, if not just that nothing matches it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// It pops the stack of modes, which is empty.
    NoModeToPop,
    /// The input ends after a match that asks for more.
    Unfinished,
    /// The line is indented less than the one before it, but not as any open block is.
    NoSuchBlock,
    /// Whether the line is indented more or less depends on the width of a tab.
    MixedTabs,
}

/// A place between two tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::parser) struct Cursor {
    pub offset: u32,
    mode: ModeId,
    /// The modes to go back to.
    outer_modes: StackId,
    /// How many matches at this offset have entered a mode.
    empty_matches: u32,
    pub(super) line: Line,
}

impl Cursor {
    /// For a lexer that is stateless.
    pub fn at(offset: u32) -> Self {
        Self { offset, ..Self::default() }
    }
}

/// What comes next in the text.
pub(super) enum Piece {
    Token { token: Token, brackets: i32 },
    Skipped { start: usize },
    End,
}

pub(in crate::parser) struct Reader<'a> {
    pub(super) matcher: Matcher<'a>,
    modes: Stacks<ModeId>,
    pub(super) blocks: Stacks<Width>,
    /// By the place of their stray tokens.
    faults: FxHashMap<(u32, u32), Fault>,
    was_exhausted: bool,
}

impl<'a> Reader<'a> {
    pub fn new(lexer: &'a Lexer, text: &'a str) -> Self {
        let (modes, blocks, faults) = Default::default();
        Self { matcher: Matcher::new(lexer, text.as_bytes()), modes, blocks, faults, was_exhausted: false }
    }

    /// Makes ready to read the text again, so that every reading has the same steps to spend.
    pub fn restart(&mut self) {
        self.was_exhausted |= self.matcher.is_exhausted();
        self.matcher = Matcher::new(self.matcher.lexer, self.matcher.text);
    }

    /// The faster way through the whole text, if the lexer is stateless.
    pub fn scanner(&mut self) -> Option<Scanner<'_, 'a>> {
        Some(Scanner::new(self.matcher.lexer.blocks.as_ref()?, &mut self.matcher))
    }

    /// Whether lexing has passed its limit, so that the rest of the text was given as one stray token.
    pub fn is_exhausted(&self) -> bool {
        self.was_exhausted || self.matcher.is_exhausted()
    }

    pub fn fault(&self, token: Token) -> Option<Fault> {
        let is_stray = token.terminal == self.matcher.lexer.stray();
        self.faults.get(&(token.start, token.end)).copied().filter(|_| is_stray)
    }

    /// The token at `cursor`, which moves past it. Nothing at the end of the text.
    pub fn next(&mut self, cursor: &mut Cursor, context: &mut Context<'_, '_>) -> Option<Token> {
        if let Some(layout) = self.matcher.lexer.layout {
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

    pub(super) fn piece(&mut self, cursor: &mut Cursor, context: &mut Context<'_, '_>) -> Piece {
        let (lexer, length) = (self.matcher.lexer, self.matcher.text.len());
        let start = cursor.offset;
        if start as usize == length {
            return Piece::End;
        }
        let token = |terminal: TerminalId, end: u32| Token { terminal, start, end };
        // Matches that ask for more all belong to one piece.
        loop {
            let at = cursor.offset as usize;
            let Some((entry, end)) = self.longest(cursor, context) else {
                if at == length {
                    return self.faulty(token(lexer.stray(), cursor.offset), Fault::Unfinished);
                }
                cursor.offset = self.matcher.stray_end(at) as u32;
                cursor.empty_matches = 0;
                return Piece::Token { token: token(lexer.stray(), cursor.offset), brackets: 0 };
            };
            cursor.offset = end as u32;
            let enters_a_mode = entry.moves.iter().any(|own| *own != ModeMove::Pop);
            cursor.empty_matches = if end > at { 0 } else { cursor.empty_matches + u32::from(enters_a_mode) };
            if !entry.moves.iter().all(|&own| self.change_mode(cursor, own)) {
                // An empty match would be made again.
                if end == start as usize {
                    cursor.offset = self.matcher.stray_end(at) as u32;
                }
                return self.faulty(token(lexer.stray(), cursor.offset), Fault::NoModeToPop);
            }
            match entry.outcome {
                Outcome::Token(terminal) => {
                    return Piece::Token { token: token(terminal, cursor.offset), brackets: entry.brackets };
                }
                Outcome::Skip => return Piece::Skipped { start: start as usize },
                // Only `\z` matches here without a change of mode, and it would do so for ever.
                Outcome::More if at == length && entry.moves.is_empty() => {
                    return self.faulty(token(lexer.stray(), cursor.offset), Fault::Unfinished);
                }
                Outcome::More => {}
            }
        }
    }

    /// The entry that wins at `cursor`, and where its match ends.
    fn longest(&mut self, cursor: &Cursor, context: &mut Context<'_, '_>) -> Option<(&'a Entry, usize)> {
        let (lexer, at) = (self.matcher.lexer, cursor.offset as usize);
        let mut found = self.matcher.longest(at, cursor.mode, context);
        if found.is_none() && context.is_some() {
            // The parser will reject this, and its error should name the token that stands here.
            found = self.matcher.longest(at, cursor.mode, &mut None);
        }
        let is_circling = cursor.empty_matches as usize > EMPTY_MATCHES + lexer.modes;
        let found = found.filter(|found| found.reach.end > at || !is_circling)?;
        Some((&lexer.entries[found.entry], found.reach.end))
    }

    /// Says whether the move can be made.
    fn change_mode(&mut self, cursor: &mut Cursor, change: ModeMove<ModeId>) -> bool {
        (cursor.mode, cursor.outer_modes) = match change {
            ModeMove::Push(mode) => (mode, self.modes.push(cursor.outer_modes, cursor.mode)),
            ModeMove::Switch(mode) => (mode, cursor.outer_modes),
            ModeMove::Pop => match self.modes.pop(cursor.outer_modes) {
                Some(outer) => outer,
                None => return false,
            },
        };
        true
    }

    fn faulty(&mut self, stray: Token, fault: Fault) -> Piece {
        self.note(stray, fault);
        Piece::Token { token: stray, brackets: 0 }
    }

    pub(super) fn note(&mut self, stray: Token, fault: Fault) {
        self.faults.insert((stray.start, stray.end), fault);
    }
}

#[test]
fn the_worked_example() {
    let net = crate::net::Net::of_text(
        "%token OPEN '<' %push TAG  %token TEXT /[^<]+/
         %mode TAG  %token CLOSE '>' %pop  %token NAME /[a-z]+/
         S -> (TEXT | OPEN NAME CLOSE)* ;",
    );
    let tokens = Lexer::new(&net.grammar).unwrap().tokens("x<b>y");
    let names: Vec<&str> = tokens.iter().map(|token| net.grammar.terminal_name(token.terminal)).collect();
    assert_eq!(names, ["TEXT", "OPEN", "NAME", "CLOSE", "TEXT", "⊣"]);
}
