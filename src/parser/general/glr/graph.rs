//! The graph of stacks, a token at a time: first all reductions, and then all shifts.
//!
//! The elements that shifts have made are *fixed*. Those that reductions make are *fresh* until the token is
//! shifted, so trying a terminal changes nothing that lasts.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Glr;
use crate::diagnostic::{Budget, Result, limits};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::id::{Run, id};
use crate::parser::bottom_up::table::{Action, Row, Shift};
use crate::parser::general::forest::{Forest, Link, LinkKind, MOST_VERTICES, VertexId};
use crate::parser::general::right_recursion::{self, Callers, TailCalls};

/// How many more steps each byte of the input allows.
const STEPS_PER_BYTE: usize = 100;
/// How many more links and threads each byte allows, once it has been read.
const SIZE_PER_BYTE: usize = 32;
/// Up to this many threads or finished rules are searched one by one.
const FEW: usize = 8;
/// Dead elements are dropped once there are this many threads, and twice as many as were alive last time.
const SWEEP: usize = 1 << 14;

id!(
    /// An index into the fixed elements, and then into the fresh ones.
    ElementId
);

impl ElementId {
    pub const BOTTOM: Self = Self(0);
}

/// A thread on a base item. Those on closure items are not stored: they begin in their own element.
#[derive(Clone, Copy)]
pub(super) struct Thread {
    pub item: u32,
    pub origin: ElementId,
    pub vertex: VertexId,
}

#[derive(Clone, Copy)]
pub(super) struct Element {
    pub row: Row,
    pub threads: Run,
}

/// What an m-state does on a terminal.
#[derive(Clone, Copy, Default)]
struct Actions<'a> {
    shift: Option<&'a Shift>,
    /// The final items that reduce.
    items: &'a [u32],
}

#[derive(Default)]
struct NewElement<'a> {
    row: Row,
    actions: Actions<'a>,
    threads: Vec<Thread>,
    /// How many of them have had their turn, and whether the closure items have.
    done: usize,
    is_closed: bool,
    /// The rules that began here and are finished already, which its later threads may call too.
    finished: Vec<(&'a Shift, VertexId)>,
}

/// A rule that ends at this token.
pub(super) type Call = right_recursion::Call<ElementId>;

pub(super) struct Graph<'a> {
    pub glr: &'a Glr,
    pub elements: Vec<Element>,
    pub threads: Vec<Thread>,
    /// The elements that the last token was shifted to.
    pub tops: Range<u32>,
    /// The first `fresh_count` are in use, and the others keep their memory.
    fresh: Vec<NewElement<'a>>,
    fresh_count: usize,
    /// For each m-state, the fresh element that had it last.
    fresh_of: Vec<u32>,
    /// A fresh element for each thread or closure that waits for its turn.
    turns: Vec<u32>,
    /// The threads of the fresh elements that have more than a few.
    crowded: FxHashMap<(u32, u32, ElementId), VertexId>,
    finished: Vec<(Call, VertexId)>,
    many_finished: FxHashMap<Call, VertexId>,
    shifts: Vec<(ElementId, &'a Shift)>,
    terminal: TerminalId,
    pub tail_calls: TailCalls<ElementId>,
    /// Nothing if no tree is wanted. Every vertex is then `START`.
    forest: Option<Forest>,
    next_sweep: usize,
    pub budget: Budget,
}

impl<'a> Graph<'a> {
    pub fn new(glr: &'a Glr, input_bytes: usize, has_forest: bool) -> Self {
        let (threads, fresh, turns, crowded, finished, many_finished, shifts, tail_calls) =
            Default::default();
        let budget = glr.table.pilot.net.grammar.budget(limits::GLR_STEPS);
        budget.grant(input_bytes.saturating_mul(STEPS_PER_BYTE));
        Self {
            glr,
            elements: vec![Element { row: glr.table.first, threads: Run::default() }],
            threads,
            tops: 0..1,
            fresh,
            fresh_count: 0,
            fresh_of: vec![0; glr.tail_calls.len()],
            turns,
            crowded,
            finished,
            many_finished,
            shifts,
            terminal: glr.table.end,
            tail_calls,
            forest: has_forest.then(Forest::default),
            next_sweep: SWEEP,
            budget,
        }
    }

    pub fn into_forest(self) -> Option<Forest> {
        self.forest
    }

    /// Checks the limits, with so many bytes of the input read.
    #[inline]
    pub fn check_limits(&self, bytes_read: u32) -> Result<()> {
        self.budget.check_left()?;
        let (vertices, links) =
            self.forest.as_ref().map_or((0, 0), |forest| (forest.vertices(), forest.links()));
        // One token's reductions add far fewer vertices than the half that is kept free.
        if vertices > MOST_VERTICES / 2 {
            return Err(limits::GLR_SIZE.exceeded());
        }
        let earned = (bytes_read as usize).saturating_mul(SIZE_PER_BYTE);
        limits::GLR_SIZE.check((links + self.threads.len()).saturating_sub(earned))
    }

    #[inline]
    pub fn vertex(&mut self, link: Link) -> VertexId {
        self.forest.as_mut().map_or(VertexId::START, |forest| forest.add(link))
    }

    fn add_link(&mut self, vertex: VertexId, link: Link) {
        if let Some(forest) = &mut self.forest {
            forest.link(vertex, link);
        }
    }

    #[inline]
    fn actions(&self, row: Row, terminal: TerminalId) -> Actions<'a> {
        let table = &self.glr.table;
        match table.action(row, terminal) {
            Some(Action::Shift(shift)) => Actions { shift: Some(shift), items: &[] },
            Some(Action::Reduce(reduce)) => {
                Actions { shift: None, items: std::slice::from_ref(&reduce.item) }
            }
            None => {
                let fork = table.fork(row, Symbol::Terminal(terminal));
                fork.map_or(Actions::default(), |fork| Actions {
                    shift: fork.shift.as_ref(),
                    items: &fork.items,
                })
            }
        }
    }

    #[inline]
    pub fn goto(&self, row: Row, rule: RuleId) -> Option<&'a Shift> {
        let table = &self.glr.table;
        table.goto(row, rule).or_else(|| table.fork(row, Symbol::Rule(rule))?.shift.as_ref())
    }

    #[inline]
    pub fn base(&self, row: Row) -> u32 {
        self.glr.table.pilot.kernel(row.m_state).base
    }

    /// Whether some stack shifts or accepts `terminal` next.
    pub fn takes(&mut self, terminal: TerminalId) -> bool {
        self.reduce(terminal).is_some() || !self.shifts.is_empty()
    }

    /// Makes every reduction that `terminal` calls for. Gives the root of the forest if the input is accepted.
    pub fn reduce(&mut self, terminal: TerminalId) -> Option<VertexId> {
        self.clear_fresh();
        self.shifts.clear();
        self.finished.clear();
        if !self.many_finished.is_empty() {
            self.many_finished = FxHashMap::default();
        }
        self.terminal = terminal;
        for top in self.tops.clone().map(ElementId) {
            let Element { row, threads } = self.elements[top];
            let actions = self.actions(row, terminal);
            self.shifts.extend(actions.shift.map(|shift| (top, shift)));
            if !actions.items.is_empty() {
                self.reduce_closure(top, row, actions);
                for index in threads.start..threads.end {
                    self.reduce_thread(row, actions, self.threads[index as usize]);
                }
            }
        }
        while let Some(fresh) = self.turns.pop().filter(|_| !self.budget.is_used_up()) {
            self.take_turn(fresh as usize);
        }
        let table = &self.glr.table;
        let whole = Call { rule: table.axiom, origin: ElementId::BOTTOM };
        if terminal == table.end { self.finished_vertex(whole) } else { None }
    }

    fn clear_fresh(&mut self) {
        self.fresh_count = 0;
        self.turns.clear();
        if !self.crowded.is_empty() {
            self.crowded = FxHashMap::default();
        }
    }

    fn take_turn(&mut self, index: usize) {
        let id = ElementId::new(self.elements.len() + index);
        let fresh = &mut self.fresh[index];
        let (row, actions) = (fresh.row, fresh.actions);
        if !std::mem::replace(&mut fresh.is_closed, true) {
            self.shifts.extend(actions.shift.map(|shift| (id, shift)));
            return self.reduce_closure(id, row, actions);
        }
        let thread = fresh.threads[fresh.done];
        fresh.done += 1;
        for earlier in 0..fresh.finished.len() {
            let (shift, vertex) = self.fresh[index].finished[earlier];
            self.carry(thread, shift, LinkKind::Rule(vertex));
        }
        self.reduce_thread(row, actions, thread);
    }

    #[inline]
    fn reduce_closure(&mut self, element: ElementId, row: Row, actions: Actions<'a>) {
        for &item in actions.items {
            if item >= self.base(row) {
                self.reduce_thread(row, actions, Thread { item, origin: element, vertex: VertexId::START });
            }
        }
    }

    #[inline]
    fn reduce_thread(&mut self, row: Row, actions: Actions<'a>, thread: Thread) {
        if actions.items.contains(&thread.item) {
            let rule = self.glr.table.pilot.rule_of(row.m_state, thread.item);
            self.finish(
                Call { rule, origin: thread.origin },
                Link::new(thread.vertex, LinkKind::Finish(rule)),
            );
        }
    }

    fn finished_vertex(&self, call: Call) -> Option<VertexId> {
        let few = self.finished.iter().find(|known| known.0 == call).map(|known| known.1);
        few.or_else(|| self.many_finished.get(&call).copied())
    }

    fn finish(&mut self, call: Call, link: Link) {
        let (call, link) = self.climb(call, link);
        self.budget.count(std::mem::take(&mut self.tail_calls.steps));
        if let Some(vertex) = self.finished_vertex(call) {
            // Its callers have moved on already. This is one more way to derive what they read.
            return self.add_link(vertex, link);
        }
        let vertex = self.vertex(link);
        if self.finished.len() < FEW {
            self.finished.push((call, vertex));
        } else {
            self.many_finished.insert(call, vertex);
        }
        let Some(fresh) = call.origin.index().checked_sub(self.elements.len()) else {
            let Some(shift) = self.goto(self.elements[call.origin].row, call.rule) else { return };
            return self.carry_all(call.origin, shift, LinkKind::Rule(vertex));
        };
        let Some(shift) = self.goto(self.fresh[fresh].row, call.rule) else { return };
        self.fresh[fresh].finished.push((shift, vertex));
        self.carry_closure(call.origin, self.fresh[fresh].row, shift, LinkKind::Rule(vertex));
        for index in 0..self.fresh[fresh].done {
            self.carry(self.fresh[fresh].threads[index], shift, LinkKind::Rule(vertex));
        }
    }

    /// Moves the threads of a fixed element along an arc.
    #[inline]
    fn carry_all(&mut self, from: ElementId, shift: &'a Shift, step: LinkKind) {
        let Element { row, threads } = self.elements[from];
        self.carry_closure(from, row, shift, step);
        for index in threads.start..threads.end {
            self.carry(self.threads[index as usize], shift, step);
        }
    }

    #[inline]
    fn carry_closure(&mut self, origin: ElementId, row: Row, shift: &'a Shift, step: LinkKind) {
        let (kernels, base) = (&self.glr.table.pilot.kernels, self.base(row));
        for link in kernels.links(&kernels.moves()[shift.step]).iter().filter(|link| link.from >= base) {
            self.arrive(shift.to, link.to, origin, Link::new(VertexId::START, step));
        }
    }

    #[inline]
    fn carry(&mut self, thread: Thread, shift: &'a Shift, step: LinkKind) {
        let kernels = &self.glr.table.pilot.kernels;
        self.budget.count(1);
        if let Some(link) =
            kernels.links(&kernels.moves()[shift.step]).iter().find(|link| link.from == thread.item)
        {
            self.arrive(shift.to, link.to, thread.origin, Link::new(thread.vertex, step));
        }
    }

    /// Puts a thread in the fresh element of an m-state, or adds a way to the one that is there.
    #[inline]
    fn arrive(&mut self, row: Row, item: u32, origin: ElementId, link: Link) {
        self.budget.count(1);
        let index = self.fresh_element(row);
        let threads = &self.fresh[index as usize].threads;
        let (few, is_crowded) = (&threads[..threads.len().min(FEW)], threads.len() >= FEW);
        let known = few
            .iter()
            .find(|thread| thread.item == item && thread.origin == origin)
            .map(|thread| thread.vertex);
        if let Some(vertex) = known.or_else(|| self.crowded.get(&(index, item, origin)).copied()) {
            return self.add_link(vertex, link);
        }
        let vertex = self.vertex(link);
        if is_crowded {
            self.crowded.insert((index, item, origin), vertex);
        }
        self.fresh[index as usize].threads.push(Thread { item, origin, vertex });
        self.turns.push(index);
    }

    #[inline]
    fn fresh_element(&mut self, row: Row) -> u32 {
        let known = self.fresh_of[row.m_state];
        if self.fresh[..self.fresh_count].get(known as usize).is_some_and(|fresh| fresh.row == row) {
            return known;
        }
        let (index, actions) = (self.fresh_count, self.actions(row, self.terminal));
        if index == self.fresh.len() {
            self.fresh.push(NewElement::default());
        }
        let fresh = &mut self.fresh[index];
        (fresh.row, fresh.actions, fresh.done, fresh.is_closed) = (row, actions, 0, false);
        fresh.threads.clear();
        fresh.finished.clear();
        self.fresh_count += 1;
        self.fresh_of[row.m_state] = index as u32;
        self.turns.push(index as u32);
        index as u32
    }

    /// Shifts the terminal that was last reduced for, and says whether any stack could.
    pub fn shift(&mut self) -> bool {
        if self.shifts.is_empty() {
            return false;
        }
        self.fix_fresh();
        for index in 0..self.shifts.len() {
            let (from, shift) = self.shifts[index];
            self.carry_all(from, shift, LinkKind::Token);
        }
        self.tops = self.fix_fresh();
        self.sweep_if_due();
        true
    }

    #[inline]
    pub fn sweep_if_due(&mut self) {
        if self.threads.len() >= self.next_sweep {
            self.sweep();
        }
    }

    fn fix_fresh(&mut self) -> Range<u32> {
        let first = self.elements.len() as u32;
        for fresh in &self.fresh[..self.fresh_count] {
            let threads = Run::push(&mut self.threads, fresh.threads.iter().copied());
            self.elements.push(Element { row: fresh.row, threads });
        }
        self.clear_fresh();
        first..self.elements.len() as u32
    }

    /// Drops the elements that no stack holds any more, and numbers the others anew.
    fn sweep(&mut self) {
        let mut numbers: Vec<Option<ElementId>> = vec![None; self.elements.len()];
        let mut pending: Vec<ElementId> =
            self.tops.clone().map(ElementId).chain([ElementId::BOTTOM]).collect();
        while let Some(element) = pending.pop() {
            if numbers[element].replace(element).is_none() {
                pending.extend(
                    self.elements[element].threads.of(&self.threads).iter().map(|thread| thread.origin),
                );
            }
        }
        for (new, number) in (0..).zip(numbers.iter_mut().flatten()) {
            *number = ElementId(new);
        }
        let (mut elements, mut threads) = (Vec::new(), Vec::new());
        for (element, _) in self.elements.iter().zip(&numbers).filter(|(_, number)| number.is_some()) {
            let moved = |thread: &Thread| Some(Thread { origin: numbers[thread.origin]?, ..*thread });
            let kept_threads =
                Run::push(&mut threads, element.threads.of(&self.threads).iter().filter_map(moved));
            elements.push(Element { threads: kept_threads, ..*element });
        }
        self.tail_calls.renumber(|element| numbers[element]);
        self.tops = (elements.len() - self.tops.len()) as u32..elements.len() as u32;
        self.next_sweep = SWEEP.max(2 * threads.len());
        (self.elements, self.threads) = (elements, threads);
    }
}
