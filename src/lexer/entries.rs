//! The literals and patterns of a grammar as one list, in order of priority.

use std::num::NonZeroU32;

use regex_syntax::hir::{Hir, HirKind};

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::grammar::{Grammar, ModeId, ModeMove, Outcome, Space, TerminalId, TerminalKind};
use crate::notation::parse_pattern;
use crate::runtime::tables;
use crate::runtime::tables::{Gives, ModeChange};

/// One literal or pattern.
#[derive(Debug)]
pub(crate) struct Entry {
    pub outcome: Outcome,
    /// Nothing if it is tried in every mode.
    pub mode: Option<ModeId>,
    pub moves: Vec<ModeMove<ModeId>>,
    pub order: Option<NonZeroU32>,
    /// How many more brackets it opens than it closes, if it matches just one text.
    pub brackets: i32,
    pub span: Span,
}

impl Entry {
    fn new(outcome: Outcome, mode: Option<ModeId>) -> Self {
        Self { outcome, mode, moves: Vec::new(), order: None, brackets: 0, span: Span::NOWHERE }
    }

    /// `start` is its first instruction.
    pub(super) fn for_runtime(&self, start: u32) -> tables::Entry {
        let gives = match self.outcome {
            Outcome::Token(terminal) => Gives::Token(terminal.0),
            Outcome::Skip => Gives::Skip,
            Outcome::More => Gives::More,
        };
        let mode_change = |change: &ModeMove<ModeId>| match *change {
            ModeMove::Push(mode) => ModeChange::Push(mode.0),
            ModeMove::Switch(mode) => ModeChange::Switch(mode.0),
            ModeMove::Pop => ModeChange::Pop,
        };
        tables::Entry {
            gives,
            mode_changes: self.moves.iter().map(mode_change).collect(),
            brackets: self.brackets,
            order: self.order.map_or(tables::NO_ORDER, NonZeroU32::get),
            start,
        }
    }

    /// Names this entry in an error about a limit.
    pub(super) fn blame(&self, grammar: &Grammar, error: Diagnostic) -> Diagnostic {
        let name = match self.outcome {
            Outcome::Token(terminal) => grammar.terminal_name(terminal),
            Outcome::Skip => "%skip",
            Outcome::More => "%more",
        };
        error.in_rule(name, self.span)
    }
}

/// Every entry, and beside it what it matches.
pub(super) fn entries(grammar: &Grammar) -> Result<(Vec<Entry>, Vec<Hir>)> {
    let lexicon = &grammar.lexicon;
    let mut has_pattern = vec![false; grammar.terminals.len()];
    for terminal in lexicon.patterns.iter().filter_map(|pattern| pattern.outcome.terminal()) {
        has_pattern[terminal] = true;
    }
    let (mut entries, mut hirs) = (Vec::new(), Vec::new());
    let mut add = |entry: Entry, hir: Hir| {
        entries.push(Entry { brackets: opened_brackets(&hir), ..entry });
        hirs.push(hir);
    };

    for (id, terminal) in TerminalId::all(grammar.terminals.len()).zip(&grammar.terminals) {
        if terminal.kind != TerminalKind::Literal || has_pattern[id] {
            continue;
        }
        let hir = match lexicon.caseless.binary_search(&id) {
            Ok(_) => parse_pattern(&format!("(?i){}", regex_syntax::escape(&terminal.name)), Span::NOWHERE)?,
            Err(_) => Hir::literal(terminal.name.as_bytes()),
        };
        add(Entry::new(Outcome::Token(id), Some(ModeId::default())), hir);
    }
    for pattern in &lexicon.patterns {
        let entry = Entry::new(pattern.outcome, Some(pattern.mode));
        let hir = parse_pattern(&pattern.regex, pattern.span)?;
        add(Entry { moves: pattern.moves.clone(), order: pattern.order, span: pattern.span, ..entry }, hir);
    }
    // One character at a time, so that it never outruns a token that begins with white space.
    let space = match lexicon.space {
        Space::Skipped => Some(r"\s"),
        _ => lexicon.layout.map(|_| r"[ \t\f\r\n]"),
    };
    if let Some(space) = space {
        add(Entry::new(Outcome::Skip, None), parse_pattern(space, Span::NOWHERE)?);
    }
    Ok((entries, hirs))
}

fn opened_brackets(hir: &Hir) -> i32 {
    match hir.kind() {
        HirKind::Literal(text) => text
            .0
            .iter()
            .map(|byte| i32::from(b"([{".contains(byte)) - i32::from(b")]}".contains(byte)))
            .sum(),
        HirKind::Capture(group) if group.name.is_none() => opened_brackets(&group.sub),
        _ => 0,
    }
}
