//! A shortest text for each state of the lexer's automaton.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Automaton, DEAD};
use crate::grammar::ModeId;

/// The states from the nearest to an initial one on, each with the state and the byte that lead to it.
pub(super) struct Ways {
    pub order: Vec<u32>,
    last_steps: FxHashMap<u32, (u32, u8)>,
}

impl Ways {
    pub fn new(automaton: &Automaton, modes: usize) -> Self {
        // One byte for each column, a letter or a digit where there is one, and these are tried first.
        let mut bytes: Vec<u8> = (0..=u8::MAX).collect();
        bytes.sort_by_key(|byte| {
            (!byte.is_ascii_lowercase(), !byte.is_ascii_alphanumeric(), !byte.is_ascii_graphic())
        });
        let mut columns = FxHashSet::default();
        bytes.retain(|&byte| columns.insert(automaton.columns[usize::from(byte)]));

        let mut ways = Self { order: Vec::new(), last_steps: FxHashMap::default() };
        let mut queue: VecDeque<u32> = ModeId::all(modes).map(|mode| automaton.initial(mode)).collect();
        while let Some(state) = queue.pop_front() {
            ways.order.push(state);
            for &byte in &bytes {
                let next = automaton.step(state, byte);
                if next != DEAD && !ways.last_steps.contains_key(&next) {
                    ways.last_steps.insert(next, (state, byte));
                    queue.push_back(next);
                }
            }
        }
        ways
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
