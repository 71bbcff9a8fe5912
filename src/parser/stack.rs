//! The parser's stack, pure or vectored.
//!
//! An element holds the items of its m-state, each with a pointer. In the *pure* stack a base item
//! points at its source item in the element below, and a reduction follows that chain down to a
//! closure item. In the *vectored* stack it holds the index of the element where its thread began. A
//! closure item's pointer is always ⊥, or its own element, so it is not stored: the places past an
//! element's base stand for its closure items.
//!
//! After a convergent transition one state appears in the base more than once. Such an element is
//! *split*, and lists the item and the look-ahead of each of its threads.

use super::table::{Row, Shift, Table};
use crate::grammar::TerminalId;
use crate::net::SetId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Element {
    pub row: Row,
    /// How many threads its base has, the first one's pointer, and where the others' begin.
    threads: u32,
    pointer: u32,
    others: u32,
    /// The size of the tree when it was pushed.
    pub mark: u32,
}

/// One thread of a split element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Twin {
    element: u32,
    item: u32,
    lookahead: SetId,
}

/// An item in an element.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Thread {
    pub item: u32,
    pub lookahead: SetId,
    /// Nothing for a closure item in the pure stack.
    pub pointer: Option<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Stack<const PURE: bool> {
    /// The index of the first element held: above 0 only in a window on another stack.
    floor: u32,
    elements: Vec<Element>,
    pointers: Vec<u32>,
    twins: Vec<Twin>,
    /// Space for the sources of one item while shifting.
    arriving: Vec<(u32, SetId)>,
}

impl<const PURE: bool> Stack<PURE> {
    pub fn new(table: &Table) -> Self {
        Self {
            elements: vec![Element { row: table.first, threads: 0, pointer: 0, others: 0, mark: 0 }],
            ..Self::default()
        }
    }

    #[inline(always)]
    pub fn top(&self) -> u32 {
        self.floor + self.elements.len() as u32 - 1
    }

    pub fn floor(&self) -> u32 {
        self.floor
    }

    #[inline(always)]
    pub fn element(&self, index: u32) -> Element {
        self.elements[(index - self.floor) as usize]
    }

    #[inline(always)]
    pub fn last(&self) -> Element {
        self.elements[self.elements.len() - 1]
    }

    /// The pointer of the thread at `place`, unless that is a closure item.
    #[inline(always)]
    fn pointer(&self, element: &Element, place: u32) -> Option<u32> {
        (place < element.threads).then(|| {
            if place == 0 { element.pointer } else { self.pointers[(element.others + place - 1) as usize] }
        })
    }

    /// Empty unless the element is split.
    fn twins(&self, index: u32) -> &[Twin] {
        let rest = &self.twins[self.twins.partition_point(|twin| twin.element < index)..];
        &rest[..rest.partition_point(|twin| twin.element == index)]
    }

    #[inline(always)]
    fn top_is_split(&self) -> bool {
        self.twins.last().is_some_and(|twin| twin.element == self.top())
    }

    /// The element where the thread at `place` of element `index` began.
    #[inline(always)]
    fn origin(&self, mut index: u32, mut place: u32) -> u32 {
        while let Some(pointer) = self.pointer(&self.element(index), place) {
            if !PURE {
                return pointer;
            }
            (index, place) = (index - 1, pointer);
        }
        index
    }

    /// The places of an item in the top element, each with its look-ahead.
    fn places(&self, table: &Table, item: u32) -> impl Iterator<Item = (u32, SetId)> + '_ {
        let (m_state, twins) = (self.last().row.m_state, self.twins(self.top()));
        let base = table.pilot.kernel(m_state).base;
        let place = if item < base { item } else { self.last().threads + item - base };
        let single =
            (twins.is_empty() || item >= base).then(|| (place, table.pilot.lookahead(m_state, item)));
        (0..)
            .zip(twins)
            .filter(move |(_, twin)| twin.item == item)
            .map(|(place, twin)| (place, twin.lookahead))
            .chain(single)
    }

    /// The element where the handle of a final item begins. The look-ahead chooses among its threads.
    #[inline(always)]
    pub fn handle(&self, table: &Table, item: u32, terminal: TerminalId) -> Option<u32> {
        let place = if self.top_is_split() { self.choose(table, item, terminal)? } else { item };
        Some(self.origin(self.top(), place))
    }

    #[cold]
    fn choose(&self, table: &Table, item: u32, terminal: TerminalId) -> Option<u32> {
        self.places(table, item)
            .find(|&(_, lookahead)| table.pilot.sets.contains(lookahead, terminal))
            .map(|found| found.0)
    }

    #[inline(always)]
    pub fn pop_to(&mut self, index: u32) {
        let kept = (index - self.floor) as usize + 1;
        if let Some(next) = self.elements.get(kept) {
            self.pointers.truncate(next.others as usize);
            self.elements.truncate(kept);
        }
        while self.twins.last().is_some_and(|twin| twin.element > index) {
            self.twins.pop();
        }
    }

    /// The pointer of an item shifted from `place` in the top element.
    #[inline(always)]
    fn pointer_from(&self, place: u32) -> u32 {
        if PURE { place } else { self.pointer(&self.last(), place).unwrap_or(self.top()) }
    }

    #[inline(always)]
    pub fn shift(&mut self, table: &Table, shift: &Shift, mark: u32) {
        let (others, last) = (self.pointers.len() as u32, self.last());
        let (threads, pointer) = match shift.only_source {
            // By far the commonest shift: one item moves, the first of the base or one of the closure.
            Some(place) if !self.top_is_split() => (
                1,
                if PURE {
                    place
                } else {
                    std::hint::select_unpredictable(place < last.threads, last.pointer, self.top())
                },
            ),
            _ => self.shift_several(table, shift),
        };
        self.elements.push(Element { row: shift.to, threads, pointer, others, mark });
    }

    /// Stores all pointers but the first, and returns their number and the first.
    #[inline(never)]
    fn shift_several(&mut self, table: &Table, shift: &Shift) -> (u32, u32) {
        let step = &table.pilot.kernels.moves[shift.step];
        if step.is_convergent || self.top_is_split() {
            return self.shift_threads(table, shift);
        }
        let links = table.pilot.kernels.links(step);
        links[1..].iter().for_each(|link| self.pointers.push(self.pointer_from(link.from)));
        (links.len() as u32, self.pointer_from(links[0].from))
    }

    /// Shifts where threads meet or have met. Where their look-aheads overlap,
    /// the longer handle comes first, and a thread that could never be chosen is dropped.
    #[cold]
    fn shift_threads(&mut self, table: &Table, shift: &Shift) -> (u32, u32) {
        let (pilot, element) = (&table.pilot, self.top() + 1);
        let first_twin = self.twins.len();
        let mut threads = std::mem::take(&mut self.arriving);
        for meeting in pilot.kernels.links(&pilot.kernels.moves[shift.step]).chunk_by(|a, b| a.to == b.to) {
            let first = threads.len();
            threads.extend(meeting.iter().flat_map(|link| self.places(table, link.from)));
            if pilot.threads_overlap && threads.len() > first + 1 {
                threads[first..].sort_by(|a, b| self.compare_origins(a.0, b.0));
                for index in (first + 1..threads.len()).rev() {
                    let is_taken =
                        |t| threads[first..index].iter().any(|earlier| pilot.sets.contains(earlier.1, t));
                    if pilot.sets.iter(threads[index].1).all(is_taken) {
                        threads.remove(index);
                    }
                }
            }
            self.twins.extend(threads[first..].iter().map(|&(_, lookahead)| Twin {
                element,
                item: meeting[0].to,
                lookahead,
            }));
        }
        if threads.len() == pilot.kernel(shift.to.m_state).base as usize {
            self.twins.truncate(first_twin);
        }
        let first = (threads.len() as u32, self.pointer_from(threads[0].0));
        threads.drain(..).skip(1).for_each(|(place, _)| self.pointers.push(self.pointer_from(place)));
        self.arriving = threads;
        first
    }

    /// Orders two threads of the top element by where they began. In the pure stack, the chains are
    /// followed only as far as the shorter goes.
    fn compare_origins(&self, mut a: u32, mut b: u32) -> std::cmp::Ordering {
        let mut index = self.top();
        if !PURE {
            return self.origin(index, a).cmp(&self.origin(index, b));
        }
        loop {
            match (self.pointer(&self.element(index), a), self.pointer(&self.element(index), b)) {
                (Some(next_a), Some(next_b)) if a != b => (a, b, index) = (next_a, next_b, index - 1),
                (next_a, next_b) => return next_a.is_none().cmp(&next_b.is_none()),
            }
        }
    }

    /// All the items of an element, base first.
    pub fn threads(&self, table: &Table, index: u32) -> Vec<Thread> {
        let (m_state, twins) = (self.element(index).row.m_state, self.twins(index));
        let kernel = table.pilot.kernel(m_state);
        let plain = |item, pointer| Thread { item, lookahead: table.pilot.lookahead(m_state, item), pointer };
        let base = (0..).map_while(|place| Some((place, self.pointer(&self.element(index), place)?))).map(
            |(place, pointer)| match twins.get(place as usize) {
                Some(twin) => Thread { item: twin.item, lookahead: twin.lookahead, pointer: Some(pointer) },
                None => plain(place, Some(pointer)),
            },
        );
        base.chain((kernel.base..kernel.items.len() as u32).map(|item| plain(item, (!PURE).then_some(index))))
            .collect()
    }
}

/// In a pure stack these would follow whole chains, so trials are made on a vectored one.
impl Stack<false> {
    /// The element where each base thread of an element began.
    pub fn origins(&self, index: u32) -> impl Iterator<Item = u32> + '_ {
        (0..self.element(index).threads).map(move |place| self.origin(index, place))
    }

    /// A stack that holds just one element of this one, to try moves on.
    pub fn window(&self, index: u32) -> Self {
        let mut origins = self.origins(index);
        let elements =
            vec![Element { pointer: origins.next().unwrap_or(0), others: 0, mark: 0, ..self.element(index) }];
        let (pointers, twins) = (origins.collect(), self.twins(index).to_vec());
        Stack { floor: index, elements, pointers, twins, arriving: Vec::new() }
    }
}
