//! The tables of a generated parser's lexer: short ones where the longest match is all that matters, and
//! otherwise those of the full lexer.

use super::names::Names;
use super::text::{fill, lines, rows, slice};
use crate::grammar::{Lexing, TerminalId};
use crate::id::OrderedSet;
use crate::lexer::Lexer;
use crate::runtime::tables::{ByteArc, Entry, EntryId, Gives, Instruction, LayoutKinds, StateEntries};

const INDENT: &str = "    ";

pub(super) fn lexer(lexer: &Lexer, names: &Names) -> String {
    if lexer.is_simple() { simple(lexer, names) } else { full(lexer, names) }
}

fn arcs(arcs: &[ByteArc]) -> String {
    slice(arcs.iter().map(|arc| format!("{arc:?}")))
}

fn simple(lexer: &Lexer, names: &Names) -> String {
    let states = lexer.listed_states().map(|state| {
        let matched = match state.entries.matched.first().map(|&entry| lexer.gives(entry)) {
            Some(Gives::Token(kind)) => names.kind(TerminalId(kind)) + " as u16",
            Some(_) => "SKIPPED".to_owned(),
            None => "NO_MATCH".to_owned(),
        };
        format!("({matched}, {})", arcs(&state.arcs))
    });
    fill(include_str!("templates/simple_lexer.rs.in"), &[("STATES", rows(states))])
}

fn full(lexer: &Lexer, names: &Names) -> String {
    let (tables, listing) = (&lexer.tables, lexer.listed_program());
    let kind = |number: u32| names.kind(TerminalId(number)) + " as u32";

    // Many states say the same of the entries.
    let mut distinct: OrderedSet<&StateEntries> = OrderedSet::default();
    let states = lexer
        .listed_states()
        .map(|state| format!("({}, {})", distinct.insert_full(state.entries).0, arcs(&state.arcs)));
    let states = lines(INDENT, states);

    let entry = |(entry, start): (&Entry, &u32)| {
        let gives = if let Gives::Token(number) = entry.gives {
            format!("Token({})", kind(number))
        } else {
            format!("{:?}", entry.gives)
        };
        let changes = slice(entry.mode_changes.iter().map(|change| format!("ModeChange::{change:?}")));
        format!("(Gives::{gives}, {changes}, {}, {}, {start})", entry.brackets, entry.order)
    };
    let layout = tables.layout.map_or("None".to_owned(), |LayoutKinds { indent, dedent, newline }| {
        let [indent, dedent, newline] = [indent, dedent, newline].map(kind);
        format!("Some(LayoutKinds {{ indent: {indent}, dedent: {dedent}, newline: {newline} }})")
    });
    let instruction = |instruction: &Instruction| format!("Instruction::{instruction:?}");
    let parts = [
        ("IS_CONTEXTUAL", (lexer.lexing == Lexing::Contextual).to_string()),
        ("MODES", tables.modes.to_string()),
        ("LAYOUT", layout),
        ("ENTRIES", lines(INDENT, tables.entries.iter().zip(&listing.starts).map(entry))),
        ("STATES", states),
        ("STATE_ENTRIES", lines(INDENT, distinct.into_iter().map(state_entries))),
        ("INSTRUCTIONS", lines(INDENT, listing.program.instructions.iter().map(instruction))),
        ("ARCS", lines(INDENT, listing.program.arcs.iter().map(|arc| format!("{arc:?}")))),
        ("TARGETS", lines(INDENT, listing.program.targets.iter().map(u32::to_string))),
    ];
    fill(include_str!("templates/full_lexer.rs.in"), &parts)
}

fn state_entries(state: &StateEntries) -> String {
    let list = |entries: &[EntryId]| slice(entries.iter().map(EntryId::to_string));
    let lists = [&state.matched, &state.matched_at_end, &state.deferred, &state.live];
    let winners =
        state.winners.as_ref().map_or("None".to_owned(), |winners| format!("Some({})", arcs(winners)));
    format!("([{}], {winners})", lists.map(|entries| list(entries)).join(", "))
}
