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
    /// Where its pointers begin.
    pointers: u32,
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
        Self { elements: vec![Element { row: table.first, pointers: 0, mark: 0 }], ..Self::default() }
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

    #[inline(always)]
    fn pointers(&self, index: u32) -> &[u32] {
        let at = (index - self.floor) as usize;
        let end = self.elements.get(at + 1).map_or(self.pointers.len(), |next| next.pointers as usize);
        &self.pointers[self.elements[at].pointers as usize..end]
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
        while let Some(&pointer) = self.pointers(index).get(place as usize) {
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
        let place = if item < base { item } else { self.pointers(self.top()).len() as u32 + item - base };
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
            self.pointers.truncate(next.pointers as usize);
            self.elements.truncate(kept);
        }
        while self.twins.last().is_some_and(|twin| twin.element > index) {
            self.twins.pop();
        }
    }

    /// The pointer of an item shifted from `place` in the top element, whose pointers end at `end`.
    #[inline(always)]
    fn pointer_from(&self, place: u32, end: usize) -> u32 {
        if PURE {
            return place;
        }
        let at = (self.last().pointers + place) as usize;
        if at < end { self.pointers[at] } else { self.top() }
    }

    #[inline(always)]
    pub fn shift(&mut self, table: &Table, shift: &Shift, mark: u32) {
        let end = self.pointers.len();
        match shift.sources.of(&table.sources) {
            sources if sources.is_empty() || self.top_is_split() => self.shift_threads(table, shift),
            &[only] => self.pointers.push(self.pointer_from(only, end)),
            sources => sources.iter().for_each(|&source| self.pointers.push(self.pointer_from(source, end))),
        }
        self.elements.push(Element { row: shift.to, pointers: end as u32, mark });
    }

    /// Shifts where threads meet or have met. Where their look-aheads overlap, which is a conflict,
    /// the longer handle comes first, and a thread that could never be chosen is dropped.
    #[cold]
    fn shift_threads(&mut self, table: &Table, shift: &Shift) {
        let (pilot, element, end) = (&table.pilot, self.top() + 1, self.pointers.len());
        let first_twin = self.twins.len();
        let mut threads = std::mem::take(&mut self.arriving);
        for meeting in pilot.kernels.links(&pilot.kernels.moves[shift.step]).chunk_by(|a, b| a.to == b.to) {
            let first = threads.len();
            threads.extend(meeting.iter().flat_map(|link| self.places(table, link.from)));
            if !pilot.is_deterministic() && threads.len() > first + 1 {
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
        threads.drain(..).for_each(|(place, _)| self.pointers.push(self.pointer_from(place, end)));
        self.arriving = threads;
    }

    /// Orders two threads of the top element by where they began. In the pure stack, the chains are
    /// followed only as far as the shorter goes.
    fn compare_origins(&self, mut a: u32, mut b: u32) -> std::cmp::Ordering {
        let mut index = self.top();
        if !PURE {
            return self.origin(index, a).cmp(&self.origin(index, b));
        }
        loop {
            match (self.pointers(index).get(a as usize), self.pointers(index).get(b as usize)) {
                (Some(&next_a), Some(&next_b)) if a != b => (a, b, index) = (next_a, next_b, index - 1),
                (next_a, next_b) => return next_a.is_none().cmp(&next_b.is_none()),
            }
        }
    }

    /// All the items of an element, base first.
    pub fn threads(&self, table: &Table, index: u32) -> Vec<Thread> {
        let (m_state, twins) = (self.element(index).row.m_state, self.twins(index));
        let kernel = table.pilot.kernel(m_state);
        let plain = |item, pointer| Thread { item, lookahead: table.pilot.lookahead(m_state, item), pointer };
        let base = (0..).zip(self.pointers(index)).map(|(place, &pointer)| match twins.get(place as usize) {
            Some(twin) => Thread { item: twin.item, lookahead: twin.lookahead, pointer: Some(pointer) },
            None => plain(place, Some(pointer)),
        });
        base.chain((kernel.base..kernel.items.len() as u32).map(|item| plain(item, (!PURE).then_some(index))))
            .collect()
    }

    /// The element where each base thread of an element began.
    pub fn origins(&self, index: u32) -> impl Iterator<Item = u32> + '_ {
        (0..self.pointers(index).len() as u32).map(move |place| self.origin(index, place))
    }

    /// A vectored stack that holds just one element of this one, to try moves on.
    pub fn window(&self, index: u32) -> Stack<false> {
        let elements = vec![Element { pointers: 0, mark: 0, ..self.element(index) }];
        let (pointers, twins) = (self.origins(index).collect(), self.twins(index).to_vec());
        Stack { floor: index, elements, pointers, twins, arriving: Vec::new() }
    }
}
