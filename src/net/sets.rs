//! Sets of terminals, each stored once and named by an id, and the one routine that propagates them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Result, limits};
use crate::grammar::{TerminalId, components};
use crate::id::{OrderedSet, id};

id!(
    /// A set in [`Sets`]. Two sets are equal exactly when their ids are.
    SetId
);

/// The number of a 64-bit word, and its bits, which are not all zero.
type Word = (u32, u64);

/// Sparse bit sets, so that a small set is small even among 50,000 terminals. Clones share them.
#[derive(Clone, Debug)]
pub(crate) struct Sets {
    pool: OrderedSet<Arc<[Word]>>,
    unions: FxHashMap<(SetId, SetId), SetId>,
    intersections: FxHashMap<(SetId, SetId), SetId>,
    scratch: Vec<Word>,
    words: usize,
}

impl Sets {
    pub const EMPTY: SetId = SetId(0);

    pub fn new() -> Self {
        let pool = OrderedSet::from_iter([Arc::default()]);
        Self {
            pool,
            unions: FxHashMap::default(),
            intersections: FxHashMap::default(),
            scratch: Vec::new(),
            words: 0,
        }
    }

    pub fn check_size(&self) -> Result<()> {
        limits::SET_WORDS.check(self.words + 2 * (self.unions.len() + self.intersections.len()))
    }

    fn intern_scratch(&mut self) -> SetId {
        let index = self.pool.get_index_of(self.scratch.as_slice()).unwrap_or_else(|| {
            self.words += self.scratch.len() + 4;
            self.pool.insert_full(self.scratch.as_slice().into()).0
        });
        self.scratch.clear();
        SetId::new(index)
    }

    /// Interns the union of the words in the scratch space, which come in any order.
    fn intern_merged(&mut self) -> SetId {
        self.scratch.sort_by_key(|word| word.0);
        self.scratch.dedup_by(|next, kept| {
            kept.1 |= if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        self.intern_scratch()
    }

    /// A set of plain numbers.
    pub fn of_numbers(&mut self, numbers: impl IntoIterator<Item = u32>) -> SetId {
        for number in numbers {
            match self.scratch.last_mut() {
                Some(word) if word.0 == number / 64 => word.1 |= 1 << (number % 64),
                _ => self.scratch.push((number / 64, 1 << (number % 64))),
            }
        }
        self.intern_merged()
    }

    pub fn of(&mut self, terminals: impl IntoIterator<Item = TerminalId>) -> SetId {
        self.of_numbers(terminals.into_iter().map(|terminal| terminal.0))
    }

    #[inline]
    pub fn union(&mut self, a: SetId, b: SetId) -> SetId {
        let key = (a.min(b), a.max(b));
        if a == b || key.0 == Self::EMPTY {
            return key.1;
        }
        if let Some(&known) = self.unions.get(&key) {
            return known;
        }
        let union = self.union_all([a, b]);
        self.unions.insert(key, union);
        union
    }

    /// The union of many sets, without interning the partial results.
    pub fn union_all(&mut self, sets: impl IntoIterator<Item = SetId>) -> SetId {
        let mut last = Self::EMPTY;
        for set in sets {
            if std::mem::replace(&mut last, set) != set {
                self.scratch.extend_from_slice(&self.pool[set.index()]);
            }
            if self.scratch.len() > 1 << 16 {
                let partial = self.intern_merged();
                self.scratch.extend_from_slice(&self.pool[partial.index()]);
            }
        }
        self.intern_merged()
    }

    #[inline]
    pub fn intersection(&mut self, a: SetId, b: SetId) -> SetId {
        let key = (a.min(b), a.max(b));
        if a == b || key.0 == Self::EMPTY {
            return key.0;
        }
        if let Some(&known) = self.intersections.get(&key) {
            return known;
        }
        let common = self.filter(a, b, |mine, theirs| mine & theirs);
        self.intersections.insert(key, common);
        common
    }

    pub fn difference(&mut self, a: SetId, b: SetId) -> SetId {
        match self.intersection(a, b) {
            Self::EMPTY => a,
            common if common == a => Self::EMPTY,
            common => self.filter(a, common, |mine, theirs| mine & !theirs),
        }
    }

    fn filter(&mut self, a: SetId, b: SetId, keep: impl Fn(u64, u64) -> u64) -> SetId {
        let theirs = &self.pool[b.index()];
        let kept =
            self.pool[a.index()].iter().map(|&(number, bits)| (number, keep(bits, word(theirs, number))));
        self.scratch.extend(kept.filter(|word| word.1 != 0));
        self.intern_scratch()
    }

    #[inline]
    pub fn contains(&self, set: SetId, terminal: TerminalId) -> bool {
        word(&self.pool[set.index()], terminal.0 / 64) >> (terminal.0 % 64) & 1 == 1
    }

    pub fn len(&self, set: SetId) -> usize {
        self.pool[set.index()].iter().map(|word| word.1.count_ones() as usize).sum()
    }

    pub fn are_disjoint(&self, sets: impl Iterator<Item = SetId>) -> bool {
        let mut words: Vec<Word> = sets.flat_map(|set| self.pool[set.index()].iter().copied()).collect();
        words.sort_by_key(|word| word.0);
        words.chunk_by(|a, b| a.0 == b.0).all(|run| {
            run.iter().try_fold(0, |seen, word| (seen & word.1 == 0).then_some(seen | word.1)).is_some()
        })
    }

    /// The members, ascending, as plain numbers.
    pub fn numbers(&self, set: SetId) -> impl Iterator<Item = u32> + '_ {
        self.pool[set.index()].iter().flat_map(|&(number, bits)| {
            let remaining =
                std::iter::successors(Some(bits), |bits| Some(bits & (bits - 1)).filter(|&rest| rest != 0));
            remaining.map(move |bits| number * 64 + bits.trailing_zeros())
        })
    }

    pub fn iter(&self, set: SetId) -> impl Iterator<Item = TerminalId> + '_ {
        self.numbers(set).map(TerminalId)
    }

    /// Grows `values` to the least sets in which, for each edge `(a, b)`, `a` includes `b`.
    pub fn propagate(&mut self, values: &mut [SetId], mut edges: Vec<(u32, u32)>) -> Result<()> {
        edges.sort_unstable();
        edges.dedup();
        let mut included = Vec::new();
        for members in components(values.len(), edges.iter().copied()) {
            for &node in &members {
                let own = edges[edges.partition_point(|edge| edge.0 < node)..]
                    .iter()
                    .take_while(|edge| edge.0 == node);
                included.extend(own.map(|edge| values[edge.1 as usize]).chain([values[node as usize]]));
            }
            included.sort_unstable();
            included.dedup();
            let union =
                if let [only] = included[..] { only } else { self.union_all(included.iter().copied()) };
            members.iter().for_each(|&node| values[node as usize] = union);
            included.clear();
            self.check_size()?;
        }
        Ok(())
    }
}

#[inline]
fn word(words: &[Word], number: u32) -> u64 {
    words.binary_search_by_key(&number, |word| word.0).map_or(0, |index| words[index].1)
}
