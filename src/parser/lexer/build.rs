//! The lexer's table, by the subset construction over regex-automata's NFA.
//!
//! That crate's own DFAs are either longest-match or leftmost-first throughout. Here a pattern with a
//! lazy operator, such as `/\*.*?\*/`, stops at its first match while the others run on.

use regex_automata::nfa::thompson::{self, NFA, State};
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::{Hir, HirKind};

use super::{DEAD, Lexer, NO_MATCH, SKIPPED, Transition};
use crate::diagnostic::{Diagnostic, Result, Span, limits};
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

fn entries(grammar: &Grammar) -> Result<(Vec<Entry>, Vec<Hir>)> {
    let mut all = Vec::new();
    for (matched, terminal) in (0..).zip(&grammar.terminals).filter(|(_, t)| t.kind == TerminalKind::Literal)
    {
        all.push((
            Entry { matched, is_lazy: false, span: Span::NOWHERE },
            Hir::literal(terminal.name.as_bytes()),
        ));
    }
    let patterns =
        grammar.patterns.iter().map(|p| (p.regex.as_str(), p.terminal.map_or(SKIPPED, |t| t.0), p.span));
    // One character at a time, so that it never outruns a token that begins with white space.
    let space = grammar.skips_space.then_some((r"\s", SKIPPED, Span::NOWHERE));
    for (regex, matched, span) in patterns.chain(space) {
        let hir = parse_pattern(regex, span)?;
        all.push((Entry { matched, is_lazy: is_lazy(&hir), span }, hir));
    }
    Ok(all.into_iter().unzip())
}

/// A place in the NFA, and the entry that it belongs to.
type Thread = (u32, StateID);

struct Builder {
    nfa: NFA,
    entries: Vec<Entry>,
    seen_in: Vec<usize>,
    round: usize,
    steps: usize,
}

impl Builder {
    /// Follows the empty moves, keeping the threads in order of preference.
    fn close(&mut self, seeds: &[Thread]) -> Box<[Thread]> {
        self.round += 1;
        let (mut closed, mut finished) = (Vec::new(), None);
        let mut pending: Vec<Thread> = seeds.iter().rev().copied().collect();
        while let Some((entry, id)) = pending.pop() {
            self.steps += 1;
            if finished == Some(entry)
                || std::mem::replace(&mut self.seen_in[id.as_usize()], self.round) == self.round
            {
                continue;
            }
            match self.nfa.state(id) {
                State::Union { alternates } => {
                    pending.extend(alternates.iter().rev().map(|&next| (entry, next)))
                }
                State::BinaryUnion { alt1, alt2 } => pending.extend([(entry, *alt2), (entry, *alt1)]),
                State::Capture { next, .. } | State::Look { next, .. } => pending.push((entry, *next)),
                State::Fail => {}
                state => {
                    closed.push((entry, id));
                    if matches!(state, State::Match { .. }) && self.entries[entry as usize].is_lazy {
                        finished = Some(entry);
                    }
                }
            }
        }
        // Order matters only within a lazy pattern; elsewhere it would just multiply the states.
        closed
            .sort_by_key(|&(entry, id)| (entry, Some(id).filter(|_| !self.entries[entry as usize].is_lazy)));
        closed.into()
    }

    /// Sorts the moves of `threads` by column, and returns what they have matched.
    fn spread(&mut self, threads: &[Thread], columns: &[u16; 256], moves: &mut [Vec<Thread>]) -> u32 {
        let mut matched = NO_MATCH;
        for &(entry, id) in threads {
            let transitions = match self.nfa.state(id) {
                State::ByteRange { trans } => std::slice::from_ref(trans),
                State::Sparse(sparse) => &sparse.transitions,
                State::Match { .. } if matched == NO_MATCH => {
                    matched = self.entries[entry as usize].matched;
                    continue;
                }
                _ => continue,
            };
            for transition in transitions {
                for column in columns[usize::from(transition.start)]..=columns[usize::from(transition.end)] {
                    moves[usize::from(column)].push((entry, transition.next));
                    self.steps += 1;
                }
            }
        }
        matched
    }
}

impl Lexer {
    pub fn new(grammar: &Grammar) -> Result<Self> {
        let (entries, hirs) = entries(grammar)?;
        let config = thompson::Config::new().which_captures(thompson::WhichCaptures::None);
        let config = config.nfa_size_limit(Some(limits::LEXER_STEPS.most));
        let nfa = thompson::Compiler::new().configure(config).build_many_from_hir(&hirs).map_err(|_| {
            let largest = entries.iter().zip(&hirs).max_by_key(|(_, hir)| hir.properties().minimum_len());
            blame(grammar, largest.map(|(entry, _)| entry), limits::LEXER_STEPS.exceeded())
        })?;
        let columns: [u16; 256] =
            std::array::from_fn(|byte| u16::from(nfa.byte_classes().get(byte as u8)) + 1);
        let width = usize::from(columns[255]) + 1;
        let seeds: Vec<Thread> =
            nfa.patterns().filter_map(|id| Some((id.as_u32(), nfa.start_pattern(id)?))).collect();
        let mut builder = Builder { seen_in: vec![0; nfa.states().len()], nfa, entries, round: 0, steps: 0 };
        // No token is empty, so the initial state matches nothing; its mark keeps it from being shared.
        let mut subsets: OrderedSet<(bool, Box<[Thread]>)> =
            OrderedSet::from_iter([(false, Box::default()), (true, builder.close(&seeds))]);
        let (mut table, mut moves) = (Vec::new(), vec![Vec::new(); width]);
        while let Some((is_initial, threads)) = subsets.get_index(table.len() / width).cloned() {
            let matched = builder.spread(&threads, &columns, &mut moves);
            table.push(if is_initial { NO_MATCH } else { matched });
            for column in 1..width {
                let target = match &moves[column] {
                    seeds if seeds.is_empty() => DEAD,
                    seeds if *seeds == moves[column - 1] => table[table.len() - 1],
                    seeds => (subsets.insert_full((false, builder.close(seeds))).0 * width) as u32,
                };
                table.push(target);
            }
            moves.iter_mut().for_each(Vec::clear);
            let within = limits::LEXER_STATES
                .check(subsets.len())
                .and(limits::LEXER_STEPS.check(builder.steps + table.len()));
            let busiest =
                || threads.chunk_by(|a, b| a.0 == b.0).max_by_key(|run| run.len()).map(|run| run[0].0);
            within.map_err(|error| {
                blame(grammar, busiest().map(|entry| &builder.entries[entry as usize]), error)
            })?;
        }
        let transition = |(index, &to): (usize, &u32)| match (index % width, table[index - index % width]) {
            (column, matched) if column > 0 && index >= width && to == DEAD && matched != NO_MATCH => {
                Transition { to: table[width + column], ends: 1 }
            }
            _ => Transition { to, ends: 0 },
        };
        Ok(Self {
            columns,
            width,
            table: table.iter().enumerate().map(transition).collect(),
            end: grammar.end(),
        })
    }
}

fn blame(grammar: &Grammar, entry: Option<&Entry>, error: Diagnostic) -> Diagnostic {
    let Some(entry) = entry else { return error };
    error.in_rule(
        grammar.terminals.get(entry.matched as usize).map_or("%skip", |terminal| &terminal.name),
        entry.span,
    )
}
