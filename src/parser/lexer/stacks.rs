//! Stacks that share their lower parts, so that one is copied and compared as a number.

use std::hash::Hash;

use crate::id::OrderedSet;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::parser) struct StackId(u32);

impl StackId {
    pub const EMPTY: Self = Self(0);
}

pub(in crate::parser) struct Stacks<T> {
    /// The top of each stack but the empty one, with the stack under it.
    tops: OrderedSet<(T, StackId)>,
}

impl<T> Default for Stacks<T> {
    fn default() -> Self {
        Self { tops: OrderedSet::default() }
    }
}

impl<T: Copy + Eq + Hash> Stacks<T> {
    pub fn push(&mut self, stack: StackId, item: T) -> StackId {
        StackId(self.tops.insert_full((item, stack)).0 as u32 + 1)
    }

    /// The top item, and the stack without it.
    pub fn pop(&self, stack: StackId) -> Option<(T, StackId)> {
        Some(self.tops[stack.0.checked_sub(1)? as usize])
    }

    /// The items from the top down.
    pub fn items(&self, stack: StackId) -> impl Iterator<Item = T> + '_ {
        std::iter::successors(self.pop(stack), |&(_, under)| self.pop(under)).map(|(item, _)| item)
    }

    pub fn count(&self) -> usize {
        self.tops.len()
    }
}
