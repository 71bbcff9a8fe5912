//! Vectored stacks over the flat table, with an element for each symbol.
//!
//! A reduction goes straight to the element where its thread began. So an element needs no link to the one
//! under it, and a whole stack is known by its top. Many stacks can then share one vector.
//!
//! The flat driver ends a rule as soon as its last symbol is shifted. Here the rule stays open until the next
//! token, in a *finished* element. So recovery finds the same open rules as in a textbook's stack.

use super::collections::Set;
use super::driver::{Action, Move};
use super::lookup::{Lookup, OpenRules};

/// An index into [`Elements`]. An origin has a lower id than the element that points at it.
pub type ElementId = u32;

/// In place of a rule, in an element that is not finished.
const UNFINISHED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Element {
    state: u32,
    finished: u32,
    /// Its newest origin, and where the older ones lie among the pointers.
    newest: ElementId,
    first_older: u32,
    older: u32,
    /// How many pointers there were once it was made.
    pointers: u32,
    hash_of_origins: u64,
}

pub struct Elements {
    elements: Vec<Element>,
    pointers: Vec<ElementId>,
}

/// The factor is 2⁶⁴ divided by the golden ratio. The shift brings the well-mixed high bits down.
#[inline(always)]
pub fn mix(hash: u64, number: u64) -> u64 {
    let product = (hash.rotate_left(23) ^ number).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    product ^ product >> 29
}

impl Default for Elements {
    /// Only the bottom of the stack.
    fn default() -> Self {
        let (newest, first_older, older, pointers) = Default::default();
        let bottom = Element {
            state: 0,
            finished: UNFINISHED,
            newest,
            first_older,
            older,
            pointers,
            hash_of_origins: 1,
        };
        Elements { elements: vec![bottom], pointers: Vec::new() }
    }
}

impl Elements {
    #[inline(always)]
    pub fn count(&self) -> u32 {
        self.elements.len() as u32
    }

    #[inline(always)]
    pub fn truncate(&mut self, count: u32) {
        self.elements.truncate(count as usize);
        self.pointers.truncate(self.elements.last().map_or(0, |last| last.pointers as usize));
    }

    /// What an element does on a terminal or on a rule.
    #[inline(always)]
    pub fn action(&self, table: &impl Lookup, element: ElementId, column: u32) -> Action {
        match self.elements[element as usize] {
            Element { finished: UNFINISHED, state, .. } => table.action(state, column),
            Element { finished, .. } => (0, Move::Reduce { rule: finished, older: 0, origin: 0 }),
        }
    }

    /// An origin of an element, by its number there.
    #[inline(always)]
    pub fn origin(&self, element: ElementId, number: u32) -> ElementId {
        let element = &self.elements[element as usize];
        match number < element.older {
            true => self.pointers[(element.first_older + number) as usize],
            false => element.newest,
        }
    }

    /// Makes the element that a shift from `from` leads to.
    #[inline(always)]
    pub fn push(&mut self, table: &impl Lookup, from: ElementId, (units, shift): Action) -> ElementId {
        let element = match shift {
            _ if units != 0 => self.begun_at(from, 0, table.listed(units, 0).unwrap_or(UNFINISHED)),
            Move::Finish { rule, origin, .. } => self.begun_at(self.origin(from, origin), 0, rule),
            Move::Begin { to } => self.begun_at(from, to, UNFINISHED),
            Move::Step { to } => Element { state: to, ..self.elements[from as usize] },
            Move::Regroup { to, kept, begins, .. } => self.regroup(table, from, to, kept, begins),
            _ => unreachable!("only a shift makes an element"),
        };
        self.elements.push(Element { pointers: self.pointers.len() as u32, ..element });
        self.count() - 1
    }

    /// An element with one origin.
    #[inline(always)]
    fn begun_at(&self, newest: ElementId, state: u32, finished: u32) -> Element {
        let hash_of_origins = self.hash(newest);
        Element { state, finished, newest, first_older: 0, older: 0, pointers: 0, hash_of_origins }
    }

    fn regroup(
        &mut self,
        table: &impl Lookup,
        from: ElementId,
        state: u32,
        kept: u32,
        begins: bool,
    ) -> Element {
        let first_older = self.pointers.len();
        while let Some(number) = table.listed(kept, self.pointers.len() - first_older) {
            self.pointers.push(self.origin(from, number));
        }
        let newest = if begins { from } else { self.pointers.pop().unwrap_or(from) };
        let mut element = self.begun_at(newest, state, UNFINISHED);
        for &older in &self.pointers[first_older..] {
            element.hash_of_origins = mix(element.hash_of_origins, self.hash(older));
            element.older += 1;
        }
        Element { first_older: first_older as u32, ..element }
    }

    /// Stacks that are alike have the same hash.
    #[inline(always)]
    pub fn hash(&self, top: ElementId) -> u64 {
        let element = &self.elements[top as usize];
        mix(element.hash_of_origins, u64::from(element.state) << 32 | u64::from(element.finished))
    }

    /// Whether two stacks have the same state at the top, and origins that are alike. They then take the same inputs.
    #[inline]
    pub fn are_alike(&self, first: ElementId, second: ElementId) -> bool {
        self.hash(first) == self.hash(second) && self.compare(first, second)
    }

    fn compare(&self, first: ElementId, second: ElementId) -> bool {
        let (mut waiting, mut seen) = (Vec::new(), Set::default());
        let mut next = Some((first, second));
        while let Some((first, second)) = next {
            let [a, b] = [first, second].map(|element| self.elements[element as usize]);
            if (a.state, a.finished, a.older) != (b.state, b.finished, b.older) {
                return false;
            }
            let origins =
                (0..=a.older).map(|number| (self.origin(first, number), self.origin(second, number)));
            waiting.extend(origins.filter(|&pair| pair.0 != pair.1 && seen.insert(pair)));
            next = waiting.pop();
        }
        true
    }

    pub fn open_rules(&self, table: &impl Lookup, element: ElementId) -> OpenRules {
        match self.elements[element as usize] {
            Element { finished: UNFINISHED, state, .. } => table.open_rules(state),
            Element { finished, .. } => OpenRules { begun: vec![(finished, 0)], called: Vec::new() },
        }
    }
}
