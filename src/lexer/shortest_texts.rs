//! A shortest text for each state of the lexer's automaton.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::runtime::tables::{DEAD, Tables};

/// The states from the nearest to an initial one on, each with the state and the byte that lead to it.
pub(crate) struct ShortestTexts {
    pub order: Vec<u32>,
    last_steps: FxHashMap<u32, (u32, u8)>,
}

/// All bytes: first the letters and the digits, and last those that cannot be printed.
pub(crate) fn plain_bytes_first() -> Vec<u8> {
    let mut bytes: Vec<u8> = (0..=u8::MAX).collect();
    bytes.sort_by_key(|byte| {
        (!byte.is_ascii_lowercase(), !byte.is_ascii_alphanumeric(), !byte.is_ascii_graphic())
    });
    bytes
}

impl ShortestTexts {
    pub fn new(tables: &Tables) -> Self {
        let automaton = &tables.automaton;
        // One byte for each column is enough.
        let mut bytes = plain_bytes_first();
        let mut columns = FxHashSet::default();
        bytes.retain(|&byte| columns.insert(automaton.columns[usize::from(byte)]));

        let mut texts = Self { order: Vec::new(), last_steps: FxHashMap::default() };
        let mut queue: VecDeque<u32> = (0..tables.modes as u32).map(|mode| automaton.initial(mode)).collect();
        while let Some(state) = queue.pop_front() {
            texts.order.push(state);
            for &byte in &bytes {
                let next = automaton.step(state, byte);
                if next != DEAD && !texts.last_steps.contains_key(&next) {
                    texts.last_steps.insert(next, (state, byte));
                    queue.push_back(next);
                }
            }
        }
        texts
    }

    /// The initial state that the way to a state begins in.
    pub fn beginning(&self, state: u32) -> u32 {
        std::iter::successors(Some(state), |state| Some(self.last_steps.get(state)?.0))
            .last()
            .unwrap_or(state)
    }

    pub fn text(&self, state: u32) -> String {
        let steps = std::iter::successors(self.last_steps.get(&state), |(from, _)| self.last_steps.get(from));
        let mut bytes: Vec<u8> = steps.map(|&(_, byte)| byte).collect();
        bytes.reverse();
        String::from_utf8_lossy(&bytes).into_owned()
    }
}
