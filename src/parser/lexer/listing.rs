//! A lexer as plain lists, for a generated parser to carry.

use regex_automata::nfa::thompson::{State, Transition};
use regex_automata::util::primitives::StateID;

use super::entries::{Entry, EntryId};
use super::program::Mark;
use super::{DEAD, Finding, Lexer};
use crate::grammar::Lexing;
use crate::id::OrderedSet;

/// The bytes from one to another, and where they lead.
pub(crate) type ByteRange = (u8, u8, usize);

/// A state of the table. Those of the modes come first.
pub(crate) struct ListedState<'a> {
    pub finding: &'a Finding,
    pub ranges: Vec<ByteRange>,
}

/// A state of the nondeterministic automaton.
pub(crate) enum Instruction {
    Read(Vec<ByteRange>),
    Fork(Vec<usize>),
    Lazy(usize),
    Call { start: usize, then: usize },
    LookAhead { start: usize, is_negated: bool, then: usize },
    End(usize),
    Match,
}

/// As much of that automaton as is ever simulated.
pub(crate) struct Listing {
    /// For each entry that is simulated, its first instruction.
    pub starts: Vec<Option<usize>>,
    pub instructions: Vec<Instruction>,
}

impl Lexer {
    /// Whether taking the first match of the last state that has one is all there is to it, but for context.
    /// Its states and terminals must also fit in 16 bits.
    pub fn is_plain(&self) -> bool {
        let is_plain = |finding: &Finding| finding.deferred.is_empty() && finding.matched_at_end.is_empty();
        let is_small = self.state_count().max(self.end.index()) < 65_000;
        is_small && self.is_stateless() && self.automaton.findings.iter().all(is_plain)
    }

    /// Whether it is plain, and has no context either.
    pub fn is_simple(&self) -> bool {
        self.is_plain() && self.lexing == Lexing::Longest
    }

    pub fn state_count(&self) -> usize {
        self.automaton.rows.len() / self.automaton.width
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn states(&self) -> impl Iterator<Item = ListedState<'_>> {
        let automaton = &self.automaton;
        automaton.states().map(move |state| {
            let targets: Vec<(u8, u32)> =
                (0..=u8::MAX).map(|byte| (byte, automaton.step(state, byte))).collect();
            let runs = targets.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1 != DEAD);
            let range =
                |run: &[(u8, u32)]| (run[0].0, run[run.len() - 1].0, run[0].1 as usize / automaton.width - 1);
            ListedState { finding: automaton.finding(state), ranges: runs.map(range).collect() }
        })
    }

    pub fn listing(&self) -> Listing {
        let mut states: OrderedSet<StateID> = OrderedSet::default();
        let mut starts = vec![None; self.entries.len()];
        let deferred = self.automaton.findings.iter().flat_map(|finding| &finding.deferred);
        for &entry in deferred.collect::<OrderedSet<&EntryId>>() {
            starts[entry] = Some(states.insert_full(self.program.start(entry)).0);
        }
        let mut instructions = Vec::new();
        while let Some(&state) = states.get_index(instructions.len()) {
            instructions.push(self.instruction(state, &mut |next| states.insert_full(next).0));
        }
        Listing { starts, instructions }
    }

    fn instruction(&self, state: StateID, number: &mut dyn FnMut(StateID) -> usize) -> Instruction {
        let mut read = |own: &[Transition]| {
            Instruction::Read(own.iter().map(|own| (own.start, own.end, number(own.next))).collect())
        };
        match *self.program.nfa.state(state) {
            State::ByteRange { trans } => read(&[trans]),
            State::Sparse(ref sparse) => read(&sparse.transitions),
            State::Union { ref alternates } => {
                Instruction::Fork(alternates.iter().map(|&next| number(next)).collect())
            }
            State::BinaryUnion { alt1, alt2 } => Instruction::Fork(vec![number(alt1), number(alt2)]),
            State::Look { next, .. } => Instruction::End(number(next)),
            State::Capture { next, .. } => match self.program.mark(state) {
                None => Instruction::Fork(vec![number(next)]),
                Some(Mark::Lazy) => Instruction::Lazy(number(next)),
                Some(Mark::Call { start, then }) => {
                    Instruction::Call { start: number(start), then: number(then) }
                }
                Some(Mark::LookAhead(own)) => Instruction::LookAhead {
                    start: number(own.start),
                    is_negated: own.is_negated,
                    then: number(next),
                },
            },
            State::Match { .. } => Instruction::Match,
            State::Fail | State::Dense(_) => Instruction::Fork(Vec::new()),
        }
    }
}
