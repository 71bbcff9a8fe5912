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
//!
//! # Worked example
//!
//! With `S -> a A d | A e ;  A -> a? b`, the input `a b` leaves two threads in the final state of `A`.
//! One began before the `a`, and one after it.
//!
//! | Element | Base | Vectored pointer | Pure pointer |
//! | --- | --- | --- | --- |
//! | 1, after `a` | `1_S` | element 0 | place 0, `0_S` |
//! | | `1_A` | element 0 | place 1, `0_A` |
//! | 2, after `b` | `2_A {e}` | element 0 | place 1, `1_A` |
//! | | `2_A {d}` | element 1 | place 2, `0_A` |
//!
//! The next terminal chooses the thread: `e` reduces `a b`, and `d` only `b`.

use super::convergence::drop_hidden_threads;
use super::table::{Row, Shift, Table};
use crate::grammar::TerminalId;
use crate::net::SetId;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Element {
    pub row: Row,
    /// How many threads its base has, the first one's pointer, and where the others' begin.
    threads: u32,
    pointer: u32,
    others: u32,
    /// The size of the tree when it was pushed.
    pub mark: u32,
}

/// One thread of a split element.
#[derive(Clone, Copy, Debug)]
struct SplitThread {
    element: u32,
    item: u32,
    lookahead: SetId,
}

/// A thread of the top element, by its index there: first the base's threads, then the closure items.
#[derive(Clone, Copy, Debug)]
struct Place {
    index: u32,
    lookahead: SetId,
}

/// What a new element holds itself of its base.
struct Base {
    threads: u32,
    first_pointer: u32,
}

/// An item in an element.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Thread {
    pub item: u32,
    pub lookahead: SetId,
    /// Nothing for a closure item in the pure stack.
    pub pointer: Option<u32>,
}

#[derive(Debug, Default)]
pub(crate) struct Stack<const PURE: bool> {
    elements: Vec<Element>,
    /// The pointers of all threads but each element's first.
    pointers: Vec<u32>,
    /// By element.
    split_threads: Vec<SplitThread>,
    /// Space for the sources of one item while shifting.
    arriving: Vec<Place>,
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
        self.elements.len() as u32 - 1
    }

    #[inline(always)]
    pub fn element(&self, index: u32) -> Element {
        self.elements[index as usize]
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
    fn split_threads(&self, index: u32) -> &[SplitThread] {
        let rest = &self.split_threads
            [self.split_threads.partition_point(|split_thread| split_thread.element < index)..];
        &rest[..rest.partition_point(|split_thread| split_thread.element == index)]
    }

    #[inline(always)]
    fn top_is_split(&self) -> bool {
        self.split_threads.last().is_some_and(|split_thread| split_thread.element == self.top())
    }

    /// The element where the thread at `place` of element `index` began.
    #[inline(always)]
    fn origin(&self, mut index: u32, mut place: u32) -> u32 {
        // A closure item has no pointer: its thread begins in its own element.
        while let Some(pointer) = self.pointer(&self.element(index), place) {
            if !PURE {
                return pointer;
            }
            index -= 1;
            place = pointer;
        }
        index
    }

    /// The threads of an item in the top element. Only a split element has several.
    fn places(&self, table: &Table, item: u32) -> impl Iterator<Item = Place> + '_ {
        let m_state = self.last().row.m_state;
        let base = table.pilot.kernel(m_state).base;
        let split_threads = self.split_threads(self.top());
        let listed = (0..).zip(split_threads).filter(move |(_, split_thread)| split_thread.item == item);
        let listed = listed.map(|(index, split_thread)| Place { index, lookahead: split_thread.lookahead });
        // Split threads push the closure items to later places.
        let index = if item < base { item } else { self.last().threads + item - base };
        let is_listed = !split_threads.is_empty() && item < base;
        listed.chain((!is_listed).then(|| Place { index, lookahead: table.pilot.lookahead(m_state, item) }))
    }

    /// The element where the handle of a final item begins. The look-ahead chooses among its threads.
    #[inline(always)]
    pub fn handle(&self, table: &Table, item: u32, terminal: TerminalId) -> Option<u32> {
        let place = if self.top_is_split() { self.choose(table, item, terminal)? } else { item };
        Some(self.origin(self.top(), place))
    }

    #[cold]
    fn choose(&self, table: &Table, item: u32, terminal: TerminalId) -> Option<u32> {
        let place =
            self.places(table, item).find(|place| table.pilot.sets.contains(place.lookahead, terminal))?;
        Some(place.index)
    }

    #[inline(always)]
    pub fn pop_to(&mut self, index: u32) {
        debug_assert!(index <= self.top());
        let kept = index as usize + 1;
        if let Some(next) = self.elements.get(kept) {
            self.pointers.truncate(next.others as usize);
            self.elements.truncate(kept);
        }
        while self.split_threads.last().is_some_and(|split_thread| split_thread.element > index) {
            self.split_threads.pop();
        }
    }

    /// The pointer of an item shifted from `place` in the top element.
    #[inline(always)]
    fn pointer_from(&self, place: u32) -> u32 {
        if PURE { place } else { self.pointer(&self.last(), place).unwrap_or(self.top()) }
    }

    #[inline(always)]
    pub fn shift(&mut self, table: &Table, shift: &Shift, mark: u32) {
        let others = self.pointers.len() as u32;
        let base = match shift.only_source {
            // By far the commonest shift: one item moves, the first of the base or one of the closure.
            Some(place) if !self.top_is_split() => {
                let last = self.last();
                let origin = std::hint::select_unpredictable(place < last.threads, last.pointer, self.top());
                Base { threads: 1, first_pointer: if PURE { place } else { origin } }
            }
            _ => self.shift_several(table, shift),
        };
        self.elements.push(Element {
            row: shift.to,
            threads: base.threads,
            pointer: base.first_pointer,
            others,
            mark,
        });
    }

    /// Stores the pointers of the new base, all but the first.
    #[inline(never)]
    fn shift_several(&mut self, table: &Table, shift: &Shift) -> Base {
        let step = &table.pilot.kernels.moves()[shift.step];
        if step.is_convergent || self.top_is_split() {
            return self.shift_threads(table, shift);
        }
        // With no thread split, an item's index is its place.
        let links = table.pilot.kernels.links(step);
        for link in &links[1..] {
            self.pointers.push(self.pointer_from(link.from));
        }
        Base { threads: links.len() as u32, first_pointer: self.pointer_from(links[0].from) }
    }

    /// Shifts where threads meet or have met.
    #[cold]
    fn shift_threads(&mut self, table: &Table, shift: &Shift) -> Base {
        let (pilot, element) = (&table.pilot, self.top() + 1);
        let first_twin = self.split_threads.len();
        let mut arriving = std::mem::take(&mut self.arriving);
        for links in pilot.kernels.links_by_target(&pilot.kernels.moves()[shift.step]) {
            let first = arriving.len();
            for link in links {
                arriving.extend(self.places(table, link.from));
            }
            if pilot.threads_overlap && arriving.len() > first + 1 {
                arriving[first..].sort_by(|a, b| self.compare_origins(a.index, b.index));
                drop_hidden_threads(&mut arriving, first, &table.pilot.sets, |thread| thread.lookahead);
            }
            for place in &arriving[first..] {
                self.split_threads.push(SplitThread {
                    element,
                    item: links[0].to,
                    lookahead: place.lookahead,
                });
            }
        }
        let is_split = arriving.len() > pilot.kernel(shift.to.m_state).base as usize;
        if !is_split {
            self.split_threads.truncate(first_twin);
        }

        for place in &arriving[1..] {
            self.pointers.push(self.pointer_from(place.index));
        }
        let base =
            Base { threads: arriving.len() as u32, first_pointer: self.pointer_from(arriving[0].index) };
        arriving.clear();
        self.arriving = arriving;
        base
    }

    /// Orders two threads of the top element by where they began. In the pure stack, the chains are
    /// followed only as far as the shorter goes.
    fn compare_origins(&self, mut a: u32, mut b: u32) -> std::cmp::Ordering {
        let mut index = self.top();
        if !PURE {
            return self.origin(index, a).cmp(&self.origin(index, b));
        }
        loop {
            let element = self.element(index);
            match (self.pointer(&element, a), self.pointer(&element, b)) {
                (Some(next_a), Some(next_b)) if a != b => {
                    a = next_a;
                    b = next_b;
                    index -= 1;
                }
                // The chain that ends here began later.
                (next_a, next_b) => return next_a.is_none().cmp(&next_b.is_none()),
            }
        }
    }

    /// All the items of an element, base first.
    pub fn threads(&self, table: &Table, index: u32) -> Vec<Thread> {
        let element = self.element(index);
        let (m_state, split_threads) = (element.row.m_state, self.split_threads(index));
        let mut threads = Vec::new();
        for place in 0..element.threads {
            let pointer = self.pointer(&element, place);
            threads.push(match split_threads.get(place as usize) {
                Some(split_thread) => {
                    Thread { item: split_thread.item, lookahead: split_thread.lookahead, pointer }
                }
                None => Thread { item: place, lookahead: table.pilot.lookahead(m_state, place), pointer },
            });
        }
        let kernel = table.pilot.kernel(m_state);
        for item in kernel.base..kernel.items.len() as u32 {
            let pointer = if PURE { None } else { Some(index) };
            threads.push(Thread { item, lookahead: table.pilot.lookahead(m_state, item), pointer });
        }
        threads
    }
}

#[test]
fn the_worked_example() {
    use crate::parser::{ParseOptions, Parser, Trace};
    let parser = Parser::of_text("S -> a A d | A e ; A -> a? b ;");
    for (pure_stack, expected) in [(false, [[0, 0], [0, 1]]), (true, [[0, 1], [1, 2]])] {
        let options = ParseOptions { pure_stack, trace: true, ..ParseOptions::default() };
        let Some(Trace::BottomUp(moves)) = parser.parse("a b d", options).unwrap().trace else { panic!() };
        let pointers =
            [1, 2].map(|element| [0, 1].map(|place| moves.elements[element].threads[place].pointer));
        assert_eq!(pointers, expected.map(|element| element.map(Some)));
        for (text, tree) in [("a b d", "S⟨a A⟨b⟩ d⟩"), ("a b e", "S⟨A⟨a b⟩ e⟩")] {
            assert_eq!(parser.bracketed(&parser.parse(text, options).unwrap().tree.unwrap()), tree);
        }
    }
}
