//! Hopcroft's minimisation, in O(m log n) for m transitions and n states.

use rustc_hash::FxHashMap;

use super::{Dfa, DfaState, Letter};
use crate::diagnostic::Span;

/// The states, arranged so that each block is a range of `members`.
struct Partition {
    members: Vec<u32>,
    place: Vec<usize>,
    block: Vec<usize>,
    ranges: Vec<std::ops::Range<usize>>,
    /// How many states at the front of each block are marked.
    marked: Vec<usize>,
    /// The blocks that have a marked state.
    touched: Vec<usize>,
}

impl Partition {
    fn new(size: usize) -> Self {
        let (members, place) = ((0..size as u32).collect(), (0..size).collect());
        Self {
            members,
            place,
            block: vec![0; size],
            ranges: std::iter::once(0..size).collect(),
            marked: vec![0],
            touched: Vec::new(),
        }
    }

    /// Separates `states`, all different, from the rest of their blocks. The smaller half of a
    /// block gets the new number.
    fn split(&mut self, states: impl Iterator<Item = u32>) {
        let mut touched = std::mem::take(&mut self.touched);
        for state in states.map(|state| state as usize) {
            let block = self.block[state];
            if self.marked[block] == 0 {
                touched.push(block);
            }
            let (from, to) = (self.place[state], self.ranges[block].start + self.marked[block]);
            self.members.swap(from, to);
            self.place[self.members[from] as usize] = from;
            self.place[state] = to;
            self.marked[block] += 1;
        }
        for block in touched.drain(..) {
            let range = self.ranges[block].clone();
            let middle = range.start + std::mem::take(&mut self.marked[block]);
            let mut halves = [range.start..middle, middle..range.end];
            halves.sort_by_key(ExactSizeIterator::len);
            let [smaller, larger] = halves;
            if !smaller.is_empty() {
                for &state in &self.members[smaller.clone()] {
                    self.block[state as usize] = self.ranges.len();
                }
                self.ranges[block] = larger;
                self.ranges.push(smaller);
                self.marked.push(0);
            }
        }
        self.touched = touched;
    }
}

impl<L: Letter> DfaState<L> {
    /// Adds the alternatives and the places of a state with the same letters.
    fn absorb(&mut self, other: Self) {
        self.ends.extend(other.ends);
        let mut others: FxHashMap<L, Vec<Span>> =
            other.transitions.into_iter().map(|t| (t.letter, t.spans)).collect();
        for transition in &mut self.transitions {
            transition.spans.extend(others.remove(&transition.letter).unwrap_or_default());
        }
    }
}

impl<L: Letter> Dfa<L> {
    /// Merges the states that accept the same strings with the same tags. Every state must be useful.
    pub fn minimise(self) -> Self {
        let blocks = self.equivalence_classes();
        // The first state of each block stands for it, and takes the places and the alternatives of the others.
        let mut numbers: Vec<Option<u32>> = vec![None; self.states.len()];
        let mut states: Vec<DfaState<L>> = Vec::new();
        for (state, &block) in self.states.into_iter().zip(&blocks) {
            match numbers[block] {
                Some(number) => states[number as usize].absorb(state),
                None => {
                    numbers[block] = Some(states.len() as u32);
                    states.push(state);
                }
            }
        }
        for state in &mut states {
            state.ends.sort_unstable();
            state.ends.dedup();
            for transition in &mut state.transitions {
                transition.to = numbers[blocks[transition.to as usize]].expect("each block has a state");
                transition.spans.sort_unstable();
                transition.spans.dedup();
            }
        }
        Self { states }
    }

    fn equivalence_classes(&self) -> Vec<usize> {
        let mut partition = Partition::new(self.states.len());
        let mut entering: Vec<(u32, L, u32)> = Vec::new();
        let mut tagged = Vec::new();
        for (from, state) in (0_u32..).zip(&self.states) {
            entering.extend(state.transitions.iter().map(|t| (t.to, t.letter, from)));
            tagged.extend(state.tag.map(|tag| (tag, from)));
        }
        entering.sort_unstable_by_key(|&(to, ..)| to);
        tagged.sort_unstable();
        for group in tagged.chunk_by(|a, b| a.0 == b.0) {
            partition.split(group.iter().map(|&(_, state)| state));
        }
        let mut sources: Vec<(L, u32)> = Vec::new();
        let mut splitter = 0;
        while let Some(range) = partition.ranges.get(splitter).cloned() {
            sources.clear();
            for &state in &partition.members[range] {
                let rest = &entering[entering.partition_point(|&(to, ..)| to < state)..];
                sources.extend(
                    rest.iter().take_while(|&&(to, ..)| to == state).map(|&(_, letter, from)| (letter, from)),
                );
            }
            sources.sort_unstable();
            for group in sources.chunk_by(|a, b| a.0 == b.0) {
                partition.split(group.iter().map(|&(_, state)| state));
            }
            splitter += 1;
        }
        partition.block
    }
}
