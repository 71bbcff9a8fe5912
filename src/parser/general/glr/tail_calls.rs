//! The calls of the graph that are the last thing in their only caller.

use super::graph::{Call, ElementId, Graph};
use crate::parser::general::forest::{Link, VertexId};
use crate::parser::general::right_recursion::{Callers, TailCall, TailCalls};

impl Callers for Graph<'_> {
    type Origin = ElementId;

    #[inline]
    fn tail_calls(&mut self) -> &mut TailCalls<ElementId> {
        &mut self.tail_calls
    }

    #[inline]
    fn add_vertex(&mut self, link: Link) -> VertexId {
        self.vertex(link)
    }

    #[inline]
    fn tail(&self, callee: Call) -> Option<TailCall<ElementId>> {
        // A fresh element may get more threads, and the whole input may be accepted.
        let element = self.elements.get(callee.origin.index())?;
        let table = &self.glr.table;
        let shift = self.goto(element.row, callee.rule)?;
        let rule = self.glr.tail_calls[shift.to.m_state]?;
        let kernels = &table.pilot.kernels;
        let [link] = kernels.links(&kernels.moves()[shift.step]) else { return None };
        if callee == (Call { rule: table.axiom, origin: ElementId::BOTTOM }) {
            return None;
        }
        if link.from >= self.base(element.row) {
            return Some(TailCall { callee, caller: Call { rule, ..callee }, before: VertexId::START });
        }
        let mut callers = element.threads.of(&self.threads).iter().filter(|thread| thread.item == link.from);
        let (Some(only), None) = (callers.next(), callers.next()) else { return None };
        Some(TailCall { callee, caller: Call { rule, origin: only.origin }, before: only.vertex })
    }
}
