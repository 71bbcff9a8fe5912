//! The patterns as one nondeterministic automaton, compiled by regex-automata.
//!
//! That crate knows no calls, look-aheads or ANTLR's lazy loops. Each is compiled as a capturing group,
//! and the state that opens the group then becomes the instruction that the group stands for.

use regex_automata::nfa::thompson::{self, NFA, State, Transition};
use regex_automata::util::primitives::{PatternID, StateID};
use regex_syntax::hir::{Capture, Hir, HirKind, Repetition};
use rustc_hash::FxHashMap;

use super::entries::Entry;
use crate::diagnostic::{Diagnostic, Result, Span, limits};
use crate::grammar::Grammar;
use crate::notation::{Extension, parse_pattern};
use crate::runtime::tables::{ByteArc, Instruction, LookAhead, Program};

/// All the entries, compiled.
pub(super) struct Patterns {
    pub program: Program,
    /// The first instruction of each entry.
    pub starts: Vec<u32>,
    /// For each entry, whether it may pass a lazy loop, so that the order of its threads matters.
    pub may_be_lazy: Vec<bool>,
    /// The class of each byte, from 1. No pattern tells two bytes of one class apart.
    pub byte_classes: [u16; 256],
}

/// What a group stands for. It names patterns, since their states are not known yet.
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

/// The automaton's patterns are the entries, then the recursive parts, then the look-aheads.
pub(super) fn compile(grammar: &Grammar, entries: &[Entry], hirs: Vec<Hir>) -> Result<Patterns> {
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
        let mut hir = marker.mark(&hir, span)?;
        // If every path counts as lazy, a match stops all the less preferred paths. Python's patterns do that.
        if entries.get(marked.len()).is_some_and(|entry| entry.order.is_some()) {
            hir = Hir::concat(vec![marker.group(Plan::Lazy, Hir::empty()), hir]);
        }
        marked.push(hir);
    }

    let config = thompson::Config::new().nfa_size_limit(Some(limits::LEXER_STEPS.most));
    let Ok(nfa) = thompson::Compiler::new().configure(config).build_many_from_hir(&marked) else {
        let largest = entries.iter().zip(&marked).max_by_key(|(_, hir)| hir.properties().minimum_len());
        let error = limits::LEXER_STEPS.exceeded();
        return Err(largest.into_iter().fold(error, |error, (entry, _)| entry.blame(grammar, error)));
    };
    let is_ordered = |plan: &Plan| matches!(plan, Plan::Lazy | Plan::Call(_));
    let may_be_lazy = marker.plans.iter().map(|plans| plans.iter().any(is_ordered)).collect();
    let mut program = Program::default();
    for state in nfa.states() {
        let instruction = instruction(&nfa, state, &marker.plans, &mut program);
        program.instructions.push(instruction);
    }
    Ok(Patterns {
        program,
        starts: (0..entries.len()).map(|entry| start_of(&nfa, entry)).collect(),
        may_be_lazy,
        byte_classes: std::array::from_fn(|byte| u16::from(nfa.byte_classes().get(byte as u8)) + 1),
    })
}

fn start_of(nfa: &NFA, pattern: usize) -> u32 {
    nfa.start_pattern(PatternID::must(pattern)).expect("the pattern was compiled").as_u32()
}

/// A state of regex-automata's as an instruction. Its arcs or targets are added to `program`.
fn instruction(nfa: &NFA, state: &State, plans: &[Vec<Plan>], program: &mut Program) -> Instruction {
    let arc = |transition: &Transition| (transition.start, transition.end, transition.next.as_u32());
    match *state {
        State::ByteRange { ref trans } => program.add_arcs([arc(trans)]),
        State::Sparse(ref sparse) => program.add_arcs(sparse.transitions.iter().map(arc)),
        State::Union { ref alternates } => program.add_targets(alternates.iter().map(StateID::as_u32)),
        State::BinaryUnion { alt1, alt2 } => program.add_targets([alt1.as_u32(), alt2.as_u32()]),
        State::Look { next, .. } => Instruction::End(next.as_u32()),
        State::Match { .. } => Instruction::Match,
        // The compiler makes no dense states.
        State::Fail | State::Dense(_) => Instruction::Fail,
        // Group 0 is the whole pattern, and an odd slot closes a group.
        State::Capture { group_index, slot, next, .. }
            if group_index.as_usize() == 0 || slot.as_usize() % 2 == 1 =>
        {
            Instruction::Jump(next.as_u32())
        }
        State::Capture { pattern_id, group_index, next, .. } => {
            match plans[pattern_id.as_usize()][group_index.as_usize() - 1] {
                Plan::Lazy => Instruction::Lazy(next.as_u32()),
                Plan::Call(part) => {
                    let State::ByteRange { trans } = nfa.state(next) else {
                        unreachable!("a call holds a byte")
                    };
                    Instruction::Call { start: start_of(nfa, part), then: trans.next.as_u32() }
                }
                Plan::LookAhead { pattern, is_negated } => {
                    let test = LookAhead { start: start_of(nfa, pattern), is_negated };
                    Instruction::LookAhead { test, then: next.as_u32() }
                }
            }
        }
    }
}

impl Program {
    /// Stores some arcs, and gives the instruction that reads by them.
    pub(super) fn add_arcs(&mut self, arcs: impl IntoIterator<Item = ByteArc>) -> Instruction {
        let first = self.arcs.len() as u32;
        self.arcs.extend(arcs);
        Instruction::Read { first, end: self.arcs.len() as u32 }
    }

    /// Stores some targets, and gives the instruction that forks to them.
    pub(super) fn add_targets(&mut self, targets: impl IntoIterator<Item = u32>) -> Instruction {
        let first = self.targets.len() as u32;
        self.targets.extend(targets);
        Instruction::Fork { first, end: self.targets.len() as u32 }
    }
}
