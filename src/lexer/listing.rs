//! A lexer as short lists, for a generated parser to carry.

use super::Lexer;
use crate::grammar::Lexing;
use crate::id::OrderedSet;
use crate::runtime::tables::{ByteArc, DEAD, EntryId, Instruction, LookAhead, Program, StateEntries};

/// A state of the automaton. Those in which the modes begin come first.
pub(crate) struct ListedState<'a> {
    pub entries: &'a StateEntries,
    pub arcs: Vec<ByteArc>,
}

/// As much of the program as is ever simulated.
pub(crate) struct ListedProgram {
    /// The first instruction of each entry. It is 0 for an entry that is never simulated.
    pub starts: Vec<u32>,
    pub program: Program,
}

impl Lexer {
    /// Whether the scanner alone can run it, if context is left aside.
    pub fn is_plain(&self) -> bool {
        let is_plain = |state: &StateEntries| state.deferred.is_empty() && state.matched_at_end.is_empty();
        self.scan_table.is_some() && self.tables.automaton.state_entries.iter().all(is_plain)
    }

    /// Whether it is plain, and has no context either.
    pub fn is_simple(&self) -> bool {
        self.is_plain() && self.lexing == Lexing::Longest
    }

    pub fn listed_states(&self) -> impl Iterator<Item = ListedState<'_>> {
        let automaton = &self.tables.automaton;
        let bytes: Vec<u8> = (0..=u8::MAX).collect();
        self.states().map(move |state| {
            let mut arcs = Vec::new();
            for run in bytes.chunk_by(|&a, &b| automaton.step(state, a) == automaton.step(state, b)) {
                let target = automaton.step(state, run[0]);
                if target != DEAD {
                    arcs.push((run[0], run[run.len() - 1], self.number_of(target)));
                }
            }
            ListedState { entries: automaton.entries_of(state), arcs }
        })
    }

    pub fn listed_program(&self) -> ListedProgram {
        let tables = &self.tables;
        let mut reached: OrderedSet<u32> = OrderedSet::default();
        let mut starts = vec![0; tables.entries.len()];
        let deferred = tables.automaton.state_entries.iter().flat_map(|state| &state.deferred);
        for &entry in deferred.collect::<OrderedSet<&EntryId>>() {
            starts[entry as usize] = reached.insert_full(tables.entries[entry as usize].start).0 as u32;
        }
        let mut program = Program::default();
        while let Some(&state) = reached.get_index(program.instructions.len()) {
            copy(&tables.program, state, &mut program, |next| reached.insert_full(next).0 as u32);
        }
        ListedProgram { starts, program }
    }
}

/// Adds an instruction of one program to another. `number` gives the new number of each state.
fn copy(from: &Program, state: u32, to: &mut Program, mut number: impl FnMut(u32) -> u32) {
    let instruction = match from.at(state) {
        Instruction::Read { .. } => {
            to.add_arcs(from.arcs_of(state).iter().map(|&(first, last, next)| (first, last, number(next))))
        }
        Instruction::Fork { first, end } => {
            to.add_targets(from.targets(first, end).iter().map(|&next| number(next)))
        }
        Instruction::Jump(next) => Instruction::Jump(number(next)),
        Instruction::Lazy(next) => Instruction::Lazy(number(next)),
        Instruction::Call { start, then } => Instruction::Call { start: number(start), then: number(then) },
        Instruction::LookAhead { test, then } => Instruction::LookAhead {
            test: LookAhead { start: number(test.start), ..test },
            then: number(then),
        },
        Instruction::End(next) => Instruction::End(number(next)),
        last @ (Instruction::Match | Instruction::Fail) => last,
    };
    to.instructions.push(instruction);
}
