//! The lexer of a generated parser: a short one where the longest match is all, and otherwise a full one.

use super::{Names, fill, lines, rows, slice};
use crate::grammar::{Grammar, Lexing, ModeId, ModeMove, Outcome};
use crate::id::OrderedSet;
use crate::parser::lexer::{ByteRange, EMPTY_MATCHES, Entry, EntryId, Finding, Instruction};
use crate::parser::{Lexer, flat};

const SIMPLE: &str = include_str!("simple_lexer.rs.in");
const FULL: &str = include_str!("full_lexer.rs.in");

/// The token that the scanner and the driver know.
pub(super) fn lexeme() -> String {
    [flat::LEXEME, include_str!("lexeme.rs.in")].join("\n")
}

fn ranges(ranges: &[ByteRange]) -> String {
    slice(ranges.iter().map(|range| format!("{range:?}")))
}

fn outcome(outcome: Outcome, names: &Names) -> String {
    match outcome {
        Outcome::Token(terminal) => format!("Some({})", names.kind(terminal)),
        Outcome::Skip => "Some(Kind::Skipped)".to_owned(),
        Outcome::More => "None".to_owned(),
    }
}

pub(super) fn lexer(grammar: &Grammar, lexer: &Lexer, names: &Names) -> String {
    if !lexer.is_simple() {
        return full(grammar, lexer, names);
    }
    let states = lexer.states().map(|state| {
        let matched = match state.finding.matched.first().map(|&entry| lexer.entries()[entry].outcome) {
            Some(Outcome::Token(terminal)) => names.kind(terminal) + " as u16",
            Some(_) => "SKIPPED".to_owned(),
            None => "NO_MATCH".to_owned(),
        };
        format!("({matched}, {})", ranges(&state.ranges))
    });
    fill(SIMPLE, &[("SCANNER", flat::SCANNER.to_owned()), ("STATES", rows(states))])
}

fn full(grammar: &Grammar, lexer: &Lexer, names: &Names) -> String {
    let (lexicon, listing, indent) = (&grammar.lexicon, lexer.listing(), "        ");
    let mut findings: OrderedSet<&Finding> = OrderedSet::default();
    let states = lexer
        .states()
        .map(|state| format!("({}, {})", findings.insert_full(state.finding).0, ranges(&state.ranges)));
    let states = lines(indent, states);
    let entries = lexer.entries().iter().zip(&listing.starts).map(|(own, &start)| entry(own, start, names));
    let layout = lexicon
        .layout
        .map(|layout| format!("Some([{}])", layout.tokens().map(|&token| names.kind(token)).join(", ")));
    let parts = [
        ("SIMULATION", include_str!("simulation.rs.in").to_owned()),
        ("IS_CONTEXTUAL", (lexicon.lexing == Lexing::Contextual).to_string()),
        ("MOST_EMPTY_MATCHES", (EMPTY_MATCHES + lexicon.modes.len()).to_string()),
        ("LAYOUT", layout.unwrap_or("None".to_owned())),
        ("ENTRIES", lines(indent, entries)),
        ("STATES", states),
        ("FINDINGS", lines(indent, findings.into_iter().map(finding))),
        ("INSTRUCTIONS", lines(indent, listing.instructions.iter().map(instruction))),
    ];
    fill(FULL, &parts)
}

fn entry(entry: &Entry, start: Option<usize>, names: &Names) -> String {
    let change = |change: &ModeMove<ModeId>| match change {
        ModeMove::Push(mode) => format!("Change::Push({})", mode.0),
        ModeMove::Switch(mode) => format!("Change::Switch({})", mode.0),
        ModeMove::Pop => "Change::Pop".to_owned(),
    };
    let (given, changes) = (outcome(entry.outcome, names), slice(entry.moves.iter().map(change)));
    format!("Entry({given}, {changes}, {}, {})", entry.brackets, start.unwrap_or(0))
}

fn finding(finding: &Finding) -> String {
    let entries = |entries: &[EntryId]| slice(entries.iter().map(|entry| entry.0.to_string()));
    let lists = [&finding.matched, &finding.matched_at_end, &finding.deferred, &finding.live];
    format!("Finding({})", lists.map(|list| entries(list)).join(", "))
}

fn instruction(instruction: &Instruction) -> String {
    let variant = match instruction {
        Instruction::Read(own) => format!("Read({})", ranges(own)),
        Instruction::Fork(nexts) => format!("Fork(&{nexts:?})"),
        Instruction::Lazy(next) => format!("Lazy({next})"),
        Instruction::Call { start, then } => format!("Call({start}, {then})"),
        Instruction::LookAhead { start, is_negated, then } => {
            format!("LookAhead({start}, {is_negated}, {then})")
        }
        Instruction::End(next) => format!("End({next})"),
        Instruction::Match => "Match".to_owned(),
    };
    format!("Instruction::{variant}")
}
