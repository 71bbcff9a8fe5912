//! The patterns as one nondeterministic automaton, compiled by regex-automata.
//!
//! That crate knows no calls, look-aheads or ANTLR's lazy loops. Each is compiled as a capturing group,
//! and the state that opens the group is then marked with what it stands for.

use regex_automata::nfa::thompson::{self, NFA, State};
use regex_automata::util::primitives::{PatternID, StateID};
use regex_syntax::hir::{Capture, Hir, HirKind, Repetition};
use rustc_hash::FxHashMap;

use super::entries::{Entry, EntryId};
use crate::diagnostic::{Diagnostic, Result, Span, limits};
use crate::grammar::Grammar;
use crate::notation::{Extension, parse_pattern};

/// What happens on the way through a state, besides moving on.
#[derive(Clone, Copy, Debug)]
pub(super) enum Mark {
    /// The choice of a lazy loop is passed.
    Lazy,
    /// A part is called, which returns to `then`.
    Call {
        start: StateID,
        then: StateID,
    },
    LookAhead(LookAhead),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct LookAhead {
    pub start: StateID,
    pub is_negated: bool,
}

#[derive(Debug)]
pub(super) struct Program {
    /// Its patterns are the entries, then the parts, then the look-aheads.
    pub nfa: NFA,
    marks: FxHashMap<StateID, Mark>,
    /// For each entry, whether it may pass a lazy loop, so that the order of its threads matters.
    may_be_lazy: Vec<bool>,
}

/// A mark before the states are known, with patterns in their place.
#[derive(Clone, Copy)]
enum Plan {
    Lazy,
    Call(usize),
    LookAhead { pattern: usize, is_negated: bool },
}

/// Rewrites patterns so that their only groups are marks.
struct Marker<'a> {
    parts: FxHashMap<&'a str, usize>,
    /// The patterns as written. Look-aheads are added as they are found.
    pending: Vec<(Hir, Span)>,
    first_look_ahead: usize,
    /// For each pattern so far, the plan of each group from 1.
    plans: Vec<Vec<Plan>>,
}

impl Marker<'_> {
    fn group(&mut self, plan: Plan, inside: Hir) -> Hir {
        let plans = self.plans.last_mut().expect("a pattern is being marked");
        plans.push(plan);
        Hir::capture(Capture { index: plans.len() as u32, name: None, sub: Box::new(inside) })
    }

    fn mark(&mut self, hir: &Hir, span: Span) -> Result<Hir> {
        let mut all = |parts: &[Hir]| parts.iter().map(|part| self.mark(part, span)).collect::<Result<_>>();
        Ok(match hir.kind() {
            HirKind::Concat(parts) => Hir::concat(all(parts)?),
            HirKind::Alternation(parts) => Hir::alternation(all(parts)?),
            HirKind::Repetition(repetition) => self.repetition(repetition, span)?,
            HirKind::Capture(group) => match Extension::of(group) {
                Some(Extension::Call(name)) => self.call(name, span)?,
                Some(Extension::LookAhead { is_negated }) => {
                    let pattern = self.pending.len();
                    self.pending.push((Hir::clone(&group.sub), span));
                    self.group(Plan::LookAhead { pattern, is_negated }, Hir::empty())
                }
                None => self.mark(&group.sub, span)?,
            },
            _ => hir.clone(),
        })
    }

    fn repetition(&mut self, repetition: &Repetition, span: Span) -> Result<Hir> {
        let inside = self.mark(&repetition.sub, span)?;
        if repetition.greedy {
            return Ok(Hir::repetition(repetition.with(inside)));
        }
        // The first choice comes before the first copy, or if one is required, after it.
        let lazy = self.group(Plan::Lazy, Hir::empty());
        Ok(match repetition.min {
            0 => Hir::concat(vec![lazy, Hir::repetition(repetition.with(inside))]),
            _ => Hir::repetition(repetition.with(Hir::concat(vec![inside, lazy]))),
        })
    }

    fn call(&mut self, name: &str, span: Span) -> Result<Hir> {
        // Look-aheads are run by recursion, which must not go as deep as the input says.
        if self.plans.len() > self.first_look_ahead {
            let message = format!("a look-ahead cannot use `{name}`, which is recursive");
            return Err(Diagnostic::error("pattern", message).at(span));
        }
        // The byte is never read. Without it the group would count as empty, and its loops be dropped.
        Ok(self.group(Plan::Call(self.parts[name]), Hir::literal([0])))
    }
}

impl Program {
    pub(super) fn new(grammar: &Grammar, entries: &[Entry], hirs: Vec<Hir>) -> Result<Self> {
        let parts = &grammar.lexicon.parts;
        let mut pending: Vec<(Hir, Span)> = hirs.into_iter().zip(entries.iter().map(|e| e.span)).collect();
        for part in parts {
            pending.push((parse_pattern(&part.regex, part.span)?, part.span));
        }
        let parts = parts.iter().map(|part| part.name.as_str()).zip(entries.len()..).collect();
        let mut marker = Marker { parts, first_look_ahead: pending.len(), pending, plans: Vec::new() };
        let mut marked = Vec::new();
        while let Some((hir, span)) = marker.pending.get_mut(marked.len()) {
            let (hir, span) = (std::mem::replace(hir, Hir::empty()), *span);
            marker.plans.push(Vec::new());
            marked.push(marker.mark(&hir, span)?);
        }

        let config = thompson::Config::new().nfa_size_limit(Some(limits::LEXER_STEPS.most));
        let Ok(nfa) = thompson::Compiler::new().configure(config).build_many_from_hir(&marked) else {
            let largest = entries.iter().zip(&marked).max_by_key(|(_, hir)| hir.properties().minimum_len());
            let error = limits::LEXER_STEPS.exceeded();
            return Err(largest.into_iter().fold(error, |error, (entry, _)| entry.blame(grammar, error)));
        };
        let is_ordered = |plan: &Plan| matches!(plan, Plan::Lazy | Plan::Call(_));
        let may_be_lazy = marker.plans.iter().map(|plans| plans.iter().any(is_ordered)).collect();
        Ok(Self { marks: place_marks(&nfa, &marker.plans), nfa, may_be_lazy })
    }

    pub fn start(&self, entry: EntryId) -> StateID {
        start_of(&self.nfa, entry.index())
    }

    pub fn mark(&self, state: StateID) -> Option<Mark> {
        self.marks.get(&state).copied()
    }

    pub(super) fn may_be_lazy(&self, entry: EntryId) -> bool {
        self.may_be_lazy[entry]
    }

    /// Where a state that reads leads on a byte.
    pub(super) fn step(&self, state: StateID, byte: u8) -> Option<StateID> {
        match self.nfa.state(state) {
            State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
            State::Sparse(sparse) => sparse.matches_byte(byte),
            _ => None,
        }
    }

    /// Where a state leads at the end of the input.
    pub(super) fn step_at_end(&self, state: StateID) -> Option<StateID> {
        if let State::Look { next, .. } = self.nfa.state(state) { Some(*next) } else { None }
    }

    pub(super) fn is_match(&self, state: StateID) -> bool {
        matches!(self.nfa.state(state), State::Match { .. })
    }
}

fn start_of(nfa: &NFA, pattern: usize) -> StateID {
    nfa.start_pattern(PatternID::must(pattern)).expect("the pattern was compiled")
}

fn place_marks(nfa: &NFA, plans: &[Vec<Plan>]) -> FxHashMap<StateID, Mark> {
    let mut marks = FxHashMap::default();
    for (id, state) in nfa.states().iter().enumerate() {
        let State::Capture { pattern_id, group_index, slot, next } = *state else { continue };
        // Group 0 is the whole pattern, and an odd slot closes a group.
        if group_index.as_usize() == 0 || slot.as_usize() % 2 == 1 {
            continue;
        }
        let mark = match plans[pattern_id.as_usize()][group_index.as_usize() - 1] {
            Plan::Lazy => Mark::Lazy,
            Plan::Call(part) => {
                let State::ByteRange { trans } = nfa.state(next) else { unreachable!("a call holds a byte") };
                Mark::Call { start: start_of(nfa, part), then: trans.next }
            }
            Plan::LookAhead { pattern, is_negated } => {
                Mark::LookAhead(LookAhead { start: start_of(nfa, pattern), is_negated })
            }
        };
        marks.insert(StateID::must(id), mark);
    }
    marks
}
