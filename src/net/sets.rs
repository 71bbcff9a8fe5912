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
    /// The words of a union that is being gathered, by their numbers. Between unions all are zero.
    gathered: Vec<u64>,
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
            gathered: Vec::new(),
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

    /// Interns the words that have been gathered, whose numbers are in the scratch space in any order.
    fn intern_gathered(&mut self) -> SetId {
        if self.scratch.is_empty() {
            return Self::EMPTY;
        }
        self.scratch.sort_unstable_by_key(|word| word.0);
        for (number, bits) in &mut self.scratch {
            *bits = std::mem::take(&mut self.gathered[*number as usize]);
        }
        self.intern_scratch()
    }

    /// A set of plain numbers.
    pub fn of_numbers(&mut self, numbers: impl IntoIterator<Item = u32>) -> SetId {
        for number in numbers {
            gather((number / 64, 1 << (number % 64)), &mut self.gathered, &mut self.scratch);
        }
        self.intern_gathered()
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
                for &word in &*self.pool[set.index()] {
                    gather(word, &mut self.gathered, &mut self.scratch);
                }
            }
        }
        self.intern_gathered()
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
    pub fn propagate(&mut self, values: &mut [SetId], edges: Vec<(u32, u32)>) -> Result<()> {
        let lists = Inclusions::new(values.len(), &edges);
        // A set that no other includes is in no circle, and can wait until last. Most edges are those of such sets.
        let mut numbers: Vec<Option<u32>> = vec![None; values.len()];
        let mut inner_nodes = Vec::new();
        for &(_, included) in &edges {
            numbers[included as usize].get_or_insert_with(|| {
                inner_nodes.push(included);
                inner_nodes.len() as u32 - 1
            });
        }
        let inner = edges.into_iter().filter_map(|(a, b)| numbers[a as usize].zip(numbers[b as usize]));
        let mut inner_groups = components(inner_nodes.len(), inner);
        inner_groups.iter_mut().flatten().for_each(|member| *member = inner_nodes[*member as usize]);
        let is_last = |&node: &u32| numbers[node as usize].is_none() && !lists.of(node).is_empty();
        let last: Vec<u32> = (0..values.len() as u32).filter(is_last).collect();
        let groups = inner_groups.iter().map(Vec::as_slice).chain(last.chunks(1));

        // For each set, the last group that was found to include it.
        let mut seen_by: Vec<usize> = Vec::new();
        let mut included = Vec::new();
        for (group, members) in groups.enumerate() {
            seen_by.resize(self.pool.len(), usize::MAX);
            for &node in members.iter().flat_map(|&member| lists.of(member)).chain(members) {
                let set = values[node as usize];
                if set != Self::EMPTY && std::mem::replace(&mut seen_by[set.index()], group) != group {
                    included.push(set);
                }
            }
            let union =
                if let [only] = included[..] { only } else { self.union_all(included.iter().copied()) };
            members.iter().for_each(|&node| values[node as usize] = union);
            included.clear();
            self.check_size()?;
        }
        Ok(())
    }
}

/// For each node, those that it includes.
struct Inclusions {
    starts: Vec<usize>,
    included: Vec<u32>,
}

impl Inclusions {
    fn new(nodes: usize, edges: &[(u32, u32)]) -> Self {
        let mut starts = vec![0; nodes + 1];
        for &(node, _) in edges {
            starts[node as usize] += 1;
        }
        // Each list is filled from its end, after which its entry is its start.
        for node in 0..nodes {
            starts[node + 1] += starts[node];
        }
        let mut included = vec![0; edges.len()];
        for &(node, other) in edges {
            starts[node as usize] -= 1;
            included[starts[node as usize]] = other;
        }
        Self { starts, included }
    }

    fn of(&self, node: u32) -> &[u32] {
        &self.included[self.starts[node as usize]..self.starts[node as usize + 1]]
    }
}

/// Adds a word to a union, and notes its number if that is new.
#[inline]
fn gather((number, bits): Word, gathered: &mut Vec<u64>, numbers: &mut Vec<Word>) {
    if gathered.len() <= number as usize {
        gathered.resize(number as usize + 1, 0);
    }
    if gathered[number as usize] == 0 {
        numbers.push((number, 0));
    }
    gathered[number as usize] |= bits;
}

#[inline]
fn word(words: &[Word], number: u32) -> u64 {
    words.binary_search_by_key(&number, |word| word.0).map_or(0, |index| words[index].1)
}
