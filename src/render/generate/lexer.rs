//! The lexer of a generated parser: a short one where the longest match is all, and otherwise a full one.

use super::fill;
use crate::grammar::{Lexing, ModeId, ModeMove, Outcome, RuleId, TerminalId};
use crate::id::OrderedSet;
use crate::net::{Net, StateId};
use crate::parser::Lexer;
use crate::parser::lexer::{ByteRange, EMPTY_MATCHES, Entry, EntryId, Finding, Instruction};

const SIMPLE: &str = include_str!("simple_lexer.rs.in");
const FULL: &str = include_str!("full_lexer.rs.in");

/// How the generated code spells a terminal.
type Kinds<'a> = &'a dyn Fn(TerminalId) -> String;

fn slice(items: impl Iterator<Item = String>) -> String {
    format!("&[{}]", items.collect::<Vec<String>>().join(", "))
}

fn lines(indent: &str, items: impl Iterator<Item = String>) -> String {
    items.map(|item| format!("{indent}{item},\n")).collect()
}

fn ranges(ranges: &[ByteRange]) -> String {
    slice(ranges.iter().map(|range| format!("{range:?}")))
}

fn outcome(outcome: Outcome, kind: Kinds<'_>) -> String {
    match outcome {
        Outcome::Token(terminal) => format!("Some({})", kind(terminal)),
        Outcome::Skip => "Some(Kind::Skipped)".to_owned(),
        Outcome::More => "None".to_owned(),
    }
}

pub(super) fn lexer(net: &Net, lexer: &Lexer, kind: Kinds<'_>) -> String {
    if !lexer.is_simple() {
        return full(net, lexer, kind);
    }
    let states = lexer.states().map(|state| {
        let first = state.finding.matched.first();
        let matched = first.map_or("None".to_owned(), |&entry| outcome(lexer.entries()[entry].outcome, kind));
        format!("({matched}, {})", ranges(&state.ranges))
    });
    fill(SIMPLE, &[("STATES", lines("    ", states))])
}

fn full(net: &Net, lexer: &Lexer, kind: Kinds<'_>) -> String {
    let (lexicon, listing, indent) = (&net.grammar.lexicon, lexer.listing(), "        ");
    let mut findings: OrderedSet<&Finding> = OrderedSet::default();
    let states = lexer
        .states()
        .map(|state| format!("({}, {})", findings.insert_full(state.finding).0, ranges(&state.ranges)));
    let states = lines(indent, states);
    let entries = lexer.entries().iter().zip(&listing.starts).map(|(own, &start)| entry(own, start, kind));
    let layout = lexicon
        .layout
        .map(|layout| format!("Some([{}])", layout.tokens().map(|&token| kind(token)).join(", ")));
    let rules = net.grammar.rule_ids().filter(|_| lexicon.lexing == Lexing::Contextual);
    let parts = [
        ("START", net.grammar.start.0.to_string()),
        ("MOST_EMPTY_MATCHES", (EMPTY_MATCHES + lexicon.modes.len()).to_string()),
        ("LAYOUT", layout.unwrap_or("None".to_owned())),
        ("ENTRIES", lines(indent, entries)),
        ("STATES", states),
        ("FINDINGS", lines(indent, findings.into_iter().map(finding))),
        ("INSTRUCTIONS", lines(indent, listing.instructions.iter().map(instruction))),
        ("RULES", lines(indent, rules.map(|own| rule(net, own, kind)))),
    ];
    fill(FULL, &parts)
}

fn entry(entry: &Entry, start: Option<usize>, kind: Kinds<'_>) -> String {
    let change = |change: &ModeMove<ModeId>| match change {
        ModeMove::Push(mode) => format!("Change::Push({})", mode.0),
        ModeMove::Switch(mode) => format!("Change::Switch({})", mode.0),
        ModeMove::Pop => "Change::Pop".to_owned(),
    };
    let (given, changes) = (outcome(entry.outcome, kind), slice(entry.moves.iter().map(change)));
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

fn rule(net: &Net, rule: RuleId, kind: Kinds<'_>) -> String {
    let state = |id: StateId| {
        let state = &net.states[id];
        format!(
            "RuleState({}, {}, {})",
            state.number,
            state.nullable,
            slice(net.sets.iter(state.initials).map(kind))
        )
    };
    slice(net.machine(rule).map(state))
}
