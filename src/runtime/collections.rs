//! Hash tables with a fast hasher, and stacks that share their lower parts.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hash, Hasher};

pub type Map<Key, Value> = HashMap<Key, Value, BuildHasherDefault<NumberHasher>>;
pub type Set<Item> = HashSet<Item, BuildHasherDefault<NumberHasher>>;

/// A hasher for keys that are a few small numbers. The standard hasher is several times slower on those.
#[derive(Default)]
pub struct NumberHasher(u64);

impl Hasher for NumberHasher {
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.write_u64(u64::from(byte));
        }
    }

    fn write_u32(&mut self, number: u32) {
        self.write_u64(u64::from(number));
    }

    fn write_usize(&mut self, number: usize) {
        self.write_u64(number as u64);
    }

    /// The factor is 2⁶⁴ divided by the golden ratio, which spreads neighbouring numbers far apart.
    fn write_u64(&mut self, number: u64) {
        self.0 = self.0.wrapping_add(number).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    /// The high bits of a product are the well-mixed ones, and a table looks at the low bits.
    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }
}

/// One of some [`SharedStacks`]. Equal stacks have equal ids.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StackId(u32);

impl StackId {
    pub const EMPTY: Self = Self(0);
}

/// Stacks that share their lower parts, so that a stack is copied and compared as one number.
pub struct SharedStacks<T> {
    /// The top of each stack but the empty one, with the stack under it.
    tops: Vec<(T, StackId)>,
    ids: Map<(T, StackId), StackId>,
}

impl<T> Default for SharedStacks<T> {
    fn default() -> Self {
        Self { tops: Vec::new(), ids: Map::default() }
    }
}

impl<T: Copy + Eq + Hash> SharedStacks<T> {
    pub fn push(&mut self, stack: StackId, item: T) -> StackId {
        *self.ids.entry((item, stack)).or_insert_with(|| {
            self.tops.push((item, stack));
            StackId(self.tops.len() as u32)
        })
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
