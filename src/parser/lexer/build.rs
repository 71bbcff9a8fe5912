//! The lexer's table, by the subset construction over regex-automata's NFA.
//!
//! That crate's own DFAs are either longest-match or leftmost-first throughout. Here a pattern with a
//! lazy operator, such as `/\*.*?\*/`, stops at its first match while the others run on.

use regex_automata::nfa::thompson::{self, NFA, State};
use regex_automata::util::primitives::{PatternID, StateID};
use regex_syntax::hir::{Hir, HirKind};

use super::{DEAD, Lexer, NO_MATCH, SKIPPED, Transition};
use crate::diagnostic::{Diagnostic, Result, Span, limits, with_room};
use crate::grammar::{Grammar, TerminalKind};
use crate::id::OrderedSet;
use crate::notation::parse_pattern;

/// One literal or pattern, in order of priority.
struct Entry {
    matched: u32,
    is_lazy: bool,
    span: Span,
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}

/// Every literal and pattern, with what it matches.
fn entries(grammar: &Grammar) -> Result<(Vec<Entry>, Vec<Hir>)> {
    let (mut entries, mut hirs) = (Vec::new(), Vec::new());
    let mut add = |matched: u32, hir: Hir, span: Span| {
        entries.push(Entry { matched, is_lazy: is_lazy(&hir), span });
        hirs.push(hir);
    };
    for (matched, terminal) in (0..).zip(&grammar.terminals) {
        if terminal.kind == TerminalKind::Literal {
            add(matched, Hir::literal(terminal.name.as_bytes()), Span::NOWHERE);
        }
    }
    for pattern in &grammar.patterns {
        let matched = pattern.terminal.map_or(SKIPPED, |terminal| terminal.0);
        add(matched, parse_pattern(&pattern.regex, pattern.span)?, pattern.span);
    }
    if grammar.skips_space {
        // One character at a time, so that it never outruns a token that begins with white space.
        add(SKIPPED, parse_pattern(r"\s", Span::NOWHERE)?, Span::NOWHERE);
    }
    Ok((entries, hirs))
}

/// A place in the NFA, and the entry that it belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    entry: u32,
    state: StateID,
}

/// A state of the lexer.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Subset {
    /// No token is empty, so the initial state matches nothing. This keeps it from being shared.
    is_initial: bool,
    threads: Box<[Thread]>,
}

struct Builder {
    nfa: NFA,
    entries: Vec<Entry>,
    /// The column of each byte, from 1.
    columns: [u16; 256],
    /// For each state of the NFA, the last closure that reached it.
    seen_in: Vec<usize>,
    closures: usize,
    steps: usize,
}

impl Builder {
    fn new(grammar: &Grammar) -> Result<Self> {
        let (entries, hirs) = entries(grammar)?;
        let config = thompson::Config::new()
            .which_captures(thompson::WhichCaptures::None)
            .nfa_size_limit(Some(limits::LEXER_STEPS.most));
        let Ok(nfa) = thompson::Compiler::new().configure(config).build_many_from_hir(&hirs) else {
            let largest = entries.iter().zip(&hirs).max_by_key(|(_, hir)| hir.properties().minimum_len());
            return Err(blame(grammar, largest.map(|(entry, _)| entry), limits::LEXER_STEPS.exceeded()));
        };
        let columns = std::array::from_fn(|byte| u16::from(nfa.byte_classes().get(byte as u8)) + 1);
        Ok(Self { seen_in: vec![0; nfa.states().len()], nfa, entries, columns, closures: 0, steps: 0 })
    }

    fn width(&self) -> usize {
        usize::from(self.columns[255]) + 1
    }

    /// Follows the empty moves, keeping the threads in order of preference.
    fn close(&mut self, seeds: &[Thread]) -> Box<[Thread]> {
        self.closures += 1;
        let mut closed = Vec::new();
        // A lazy pattern that has matched. Its other threads are less preferred, and are dropped.
        let mut finished = None;
        let mut pending: Vec<Thread> = seeds.iter().rev().copied().collect();
        while let Some(thread) = pending.pop() {
            self.steps += 1;
            let seen_in = &mut self.seen_in[thread.state.as_usize()];
            if finished == Some(thread.entry) || *seen_in == self.closures {
                continue;
            }
            *seen_in = self.closures;
            let at = |&state: &StateID| Thread { state, ..thread };
            match self.nfa.state(thread.state) {
                State::Union { alternates } => pending.extend(alternates.iter().rev().map(at)),
                State::BinaryUnion { alt1, alt2 } => pending.extend([at(alt2), at(alt1)]),
                State::Capture { next, .. } | State::Look { next, .. } => pending.push(at(next)),
                State::Fail => {}
                state => {
                    closed.push(thread);
                    if matches!(state, State::Match { .. }) && self.entries[thread.entry as usize].is_lazy {
                        finished = Some(thread.entry);
                    }
                }
            }
        }
        // Order matters only within a lazy pattern; elsewhere it would just multiply the states.
        closed.sort_by_key(|thread| {
            let is_lazy = self.entries[thread.entry as usize].is_lazy;
            (thread.entry, if is_lazy { None } else { Some(thread.state) })
        });
        closed.into()
    }

    /// Sorts the moves of `threads` by column, and returns what the first of them to match has matched.
    fn spread(&mut self, threads: &[Thread], moves: &mut [Vec<Thread>]) -> u32 {
        let mut matched = NO_MATCH;
        for thread in threads {
            let transitions = match self.nfa.state(thread.state) {
                State::ByteRange { trans } => std::slice::from_ref(trans),
                State::Sparse(sparse) => &sparse.transitions,
                State::Match { .. } if matched == NO_MATCH => {
                    matched = self.entries[thread.entry as usize].matched;
                    continue;
                }
                _ => continue,
            };
            for transition in transitions {
                let [first, last] =
                    [transition.start, transition.end].map(|byte| self.columns[usize::from(byte)]);
                for column in first..=last {
                    moves[usize::from(column)].push(Thread { entry: thread.entry, state: transition.next });
                    self.steps += 1;
                }
            }
        }
        matched
    }

    /// A row for each subset: what it has matched, and then where each column leads.
    fn determinise(&mut self, grammar: &Grammar) -> Result<Vec<u32>> {
        let width = self.width();
        let start = |id| Some(Thread { entry: PatternID::as_u32(&id), state: self.nfa.start_pattern(id)? });
        let seeds: Vec<Thread> = self.nfa.patterns().filter_map(start).collect();
        let initial = Subset { is_initial: true, threads: self.close(&seeds) };
        let mut subsets = OrderedSet::from_iter([Subset::default(), initial]);
        let mut rows: Vec<u32> = Vec::new();
        let mut moves = vec![Vec::new(); width];
        while let Some(subset) = subsets.get_index(rows.len() / width).cloned() {
            let matched = self.spread(&subset.threads, &mut moves);
            rows.push(if subset.is_initial { NO_MATCH } else { matched });
            for column in 1..width {
                let target = if moves[column].is_empty() {
                    DEAD
                } else if moves[column] == moves[column - 1] {
                    rows[rows.len() - 1]
                } else {
                    let next = Subset { is_initial: false, threads: self.close(&moves[column]) };
                    (subsets.insert_full(next).0 * width) as u32
                };
                rows.push(target);
            }
            moves.iter_mut().for_each(Vec::clear);
            limits::LEXER_STATES
                .check(subsets.len())
                .and(limits::LEXER_STEPS.check(self.steps + rows.len()))
                .map_err(|error| blame(grammar, self.busiest(&subset), error))?;
        }
        Ok(rows)
    }

    /// The entry with the most threads in a subset.
    fn busiest(&self, subset: &Subset) -> Option<&Entry> {
        let longest = subset.threads.chunk_by(|a, b| a.entry == b.entry).max_by_key(|run| run.len())?;
        Some(&self.entries[longest[0].entry as usize])
    }
}

impl Lexer {
    pub fn new(grammar: &Grammar) -> Result<Self> {
        let mut builder = with_room(|| Builder::new(grammar))?;
        let rows = builder.determinise(grammar)?;
        let width = builder.width();
        let initial_row = &rows[width..2 * width];
        let mut table = Vec::with_capacity(rows.len());
        for row in rows.chunks(width) {
            let matched = row[0];
            table.push(Transition { to: matched, ends: 0 });
            for (&to, &afresh) in row.iter().zip(initial_row).skip(1) {
                // A byte that cannot go on with a finished token begins the next, with no stop between.
                let ends_token = to == DEAD && matched != NO_MATCH;
                table.push(if ends_token {
                    Transition { to: afresh, ends: 1 }
                } else {
                    Transition { to, ends: 0 }
                });
            }
        }
        Ok(Self { columns: builder.columns, width, table, end: grammar.end() })
    }
}

fn blame(grammar: &Grammar, entry: Option<&Entry>, error: Diagnostic) -> Diagnostic {
    let Some(entry) = entry else { return error };
    error.in_rule(
        grammar.terminals.get(entry.matched as usize).map_or("%skip", |terminal| &terminal.name),
        entry.span,
    )
}
