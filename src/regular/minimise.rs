//! Hopcroft's minimisation, in O(m log n) for m transitions and n states.

use rustc_hash::FxHashMap;

use super::{Dfa, DfaState, Letter};
use crate::id::OrderedMap;

/// The states, arranged so that each block is a range of `members`.
struct Partition {
    members: Vec<u32>,
    place: Vec<usize>,
    block: Vec<usize>,
    ranges: Vec<std::ops::Range<usize>>,
    /// How many states at the front of each block are marked.
    marked: Vec<usize>,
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
        }
    }

    /// Separates `states`, all different, from the rest of their blocks. The smaller half of a
    /// block gets the new number.
    fn split(&mut self, states: impl Iterator<Item = u32>) {
        let mut touched = Vec::new();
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
        for block in touched {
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
    }
}

impl<L: Letter> Dfa<L> {
    /// Merges the states that accept the same strings with the same tags. Every state must be useful.
    pub fn minimise(self) -> Self {
        let blocks = self.equivalence_classes();
        let mut merged: OrderedMap<usize, Vec<DfaState<L>>> = OrderedMap::default();
        for (state, &block) in self.states.into_iter().zip(&blocks) {
            merged.entry(block).or_default().push(state);
        }
        let numbers: Vec<u32> = blocks.iter().map(|b| merged.get_index_of(b).unwrap_or(0) as u32).collect();
        let merge = |mut group: Vec<DfaState<L>>| {
            let mut state = group.swap_remove(0);
            if !group.is_empty() {
                let index: FxHashMap<L, usize> =
                    state.transitions.iter().map(|t| t.letter).zip(0..).collect();
                for other in group {
                    state.ends.extend(other.ends);
                    for transition in other.transitions {
                        state.transitions[index[&transition.letter]].spans.extend(transition.spans);
                    }
                }
                state.ends.sort_unstable();
                state.ends.dedup();
            }
            for transition in &mut state.transitions {
                transition.to = numbers[transition.to as usize];
                transition.spans.sort_unstable();
                transition.spans.dedup();
            }
            state
        };
        Self { states: merged.into_values().map(merge).collect() }
    }

    fn equivalence_classes(&self) -> Vec<usize> {
        let mut partition = Partition::new(self.states.len());
        let mut entering = vec![Vec::new(); self.states.len()];
        let mut tagged = Vec::new();
        for (from, state) in (0_u32..).zip(&self.states) {
            state.transitions.iter().for_each(|t| entering[t.to as usize].push((t.letter, from)));
            tagged.extend(state.tag.map(|tag| (tag, from)));
        }
        tagged.sort_unstable();
        for group in tagged.chunk_by(|a, b| a.0 == b.0) {
            partition.split(group.iter().map(|&(_, state)| state));
        }
        let mut sources: Vec<(L, u32)> = Vec::new();
        let mut splitter = 0;
        while let Some(range) = partition.ranges.get(splitter).cloned() {
            sources.clear();
            sources.extend(partition.members[range].iter().flat_map(|&to| &entering[to as usize]));
            sources.sort_unstable();
            for group in sources.chunk_by(|a, b| a.0 == b.0) {
                partition.split(group.iter().map(|&(_, state)| state));
            }
            splitter += 1;
        }
        partition.block
    }
}
