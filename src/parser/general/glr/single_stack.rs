//! The moves of a graph that has only one top, made as the plain driver makes them.
//!
//! With one stack and one action there is nothing to merge, so each element is fixed at once.

use super::graph::{Element, ElementId, Graph, Thread};
use crate::grammar::TerminalId;
use crate::id::Run;
use crate::parser::bottom_up::table::{Action, Shift};
use crate::parser::general::forest::{Link, LinkKind, VertexId};

/// After this many reductions in a row the graph takes over, since it cannot go in circles.
const MOST_REDUCTIONS: usize = 256;

impl Graph<'_> {
    /// Says whether `terminal` was shifted. If not, some of its reductions may have been made, up to a choice.
    #[inline]
    pub(super) fn advance_alone(&mut self, terminal: TerminalId) -> bool {
        let table = &self.glr.table;
        // Only the graph accepts.
        if self.tops.len() != 1 || terminal == table.end {
            return false;
        }
        for _ in 0..MOST_REDUCTIONS {
            let top = ElementId(self.tops.start);
            let Element { row, threads } = self.elements[top];
            let reduce = match table.action(row, terminal) {
                Some(Action::Reduce(reduce)) => reduce,
                Some(Action::Shift(shift)) => {
                    self.push_alone(top, shift, LinkKind::Token);
                    self.sweep_if_due();
                    return true;
                }
                None => return false,
            };
            let mut ending = threads.of(&self.threads).iter().filter(|thread| thread.item == reduce.item);
            let (origin, before) = match (ending.next(), ending.next()) {
                (None, _) => (top, VertexId::START),
                (Some(only), None) => (only.origin, only.vertex),
                (Some(_), Some(_)) => return false,
            };
            let Some(shift) = table.goto(self.elements[origin].row, reduce.rule) else { return false };
            let vertex = self.vertex(Link::new(before, LinkKind::Finish(reduce.rule)));
            self.push_alone(origin, shift, LinkKind::Rule(vertex));
        }
        false
    }

    #[inline]
    fn push_alone(&mut self, from: ElementId, shift: &Shift, step: LinkKind) {
        let kernels = &self.glr.table.pilot.kernels;
        let Element { row, threads } = self.elements[from];
        let (base, start) = (self.base(row), self.threads.len() as u32);
        for link in kernels.links(&kernels.moves()[shift.step]) {
            if link.from >= base {
                let vertex = self.vertex(Link::new(VertexId::START, step));
                self.threads.push(Thread { item: link.to, origin: from, vertex });
                continue;
            }
            for index in threads.start..threads.end {
                let thread = self.threads[index as usize];
                if thread.item == link.from {
                    let vertex = self.vertex(Link::new(thread.vertex, step));
                    self.threads.push(Thread { item: link.to, vertex, ..thread });
                }
            }
        }
        let end = self.threads.len() as u32;
        self.budget.count((threads.end - threads.start) as usize);
        self.tops = self.elements.len() as u32..self.elements.len() as u32 + 1;
        self.elements.push(Element { row: shift.to, threads: Run { start, end } });
    }
}
