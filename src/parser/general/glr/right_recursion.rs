//! Leo's shortcut, which keeps right recursion linear.
//!
//! A rule that is the last thing in its only caller ends that caller too, and so on down the stack. No element
//! is made for these *tails*. If there are many, where they lead is remembered, with a list of them for the forest.
//!
//! # Worked example
//!
//! With `S -> L ',' ;  L -> a (',' L)?`, every comma may be the last, so each calls for reductions down the
//! whole list. They go only as far as the last place that was remembered.

use rustc_hash::FxHashMap;

use super::graph::{Call, ElementId, Graph};
use crate::parser::general::forest::{Link, LinkKind, VertexId};

/// Up to this many tails in a row are not worth remembering.
const SHORT: usize = 8;

/// A call, and the caller that it ends, with that one's item before the call.
#[derive(Clone, Copy)]
struct TailCall {
    callee: Call,
    caller: Call,
    before: VertexId,
}

/// The outermost call that one ends, and the first cell of the list that leads there.
#[derive(Clone, Copy)]
struct Shortcut {
    outermost: Call,
    cell: VertexId,
}

#[derive(Default)]
pub(super) struct TailCalls {
    known: FxHashMap<Call, Shortcut>,
    /// Space for one climb.
    passed: Vec<TailCall>,
}

impl TailCalls {
    pub fn renumber(&mut self, numbers: &[Option<ElementId>]) {
        let moved = |call: Call| Some(Call { origin: numbers[call.origin]?, ..call });
        let shortcut = |(call, known): (Call, Shortcut)| {
            Some((moved(call)?, Shortcut { outermost: moved(known.outermost)?, ..known }))
        };
        self.known = std::mem::take(&mut self.known).into_iter().filter_map(shortcut).collect();
    }
}

impl Graph<'_> {
    #[inline]
    fn tail(&self, callee: Call) -> Option<TailCall> {
        // A fresh element may get more threads, and the whole input may be accepted.
        let element = self.elements.get(callee.origin.index())?;
        let table = &self.glr.table;
        let shift = self.goto(element.row, callee.rule)?;
        let rule = self.glr.tail_calls[shift.to.m_state]?;
        let kernels = &table.pilot.kernels;
        let [link] = kernels.links(&kernels.moves[shift.step]) else { return None };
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

    /// The outermost call that ends with one, and the link that derives it from that one's `link`.
    #[inline]
    pub(super) fn climb(&mut self, mut call: Call, mut link: Link) -> (Call, Link) {
        let mut passed = std::mem::take(&mut self.tail_calls.passed);
        let mut shortcut = None;
        while let Some(tail) = self.tail(call) {
            shortcut = self.tail_calls.known.get(&call).copied();
            if shortcut.is_some() {
                break;
            }
            passed.push(tail);
            call = tail.caller;
        }
        self.budget.count(1 + passed.len());
        if passed.len() > SHORT {
            let mut extended = shortcut.unwrap_or(Shortcut { outermost: call, cell: VertexId::START });
            for tail in passed.drain(..).rev() {
                let finish = self.vertex(Link::new(tail.before, LinkKind::Finish(tail.caller.rule)));
                extended.cell = self.vertex(Link::new(finish, LinkKind::Rule(extended.cell)));
                self.tail_calls.known.insert(tail.callee, extended);
            }
            shortcut = Some(extended);
        }
        for tail in passed.drain(..) {
            let mut inside = self.vertex(link);
            if tail.before != VertexId::START {
                inside = self.vertex(Link::new(tail.before, LinkKind::Rule(inside)));
            }
            link = Link::new(inside, LinkKind::Finish(tail.caller.rule));
        }
        self.tail_calls.passed = passed;
        match shortcut {
            Some(Shortcut { outermost, cell }) => {
                (outermost, Link::new(self.vertex(link), LinkKind::Chain(cell)))
            }
            None => (call, link),
        }
    }
}

#[test]
fn the_worked_example() {
    use crate::parser::Parser;
    let pilot = std::sync::Arc::new(crate::pilot::Pilot::of_text(
        "S -> L ',' ; L -> a (',' L)? ;",
        Default::default(),
    ));
    let parsers = [Parser::earley(pilot.net.clone()).unwrap(), Parser::glr(pilot).unwrap()];
    let tree = |parser: &Parser, length| {
        parser.parse(&"a,".repeat(length), Default::default()).unwrap().tree.unwrap()
    };
    assert_eq!(tree(&parsers[0], 50).nodes, tree(&parsers[1], 50).nodes);
    // Going down the whole list at each comma would pass the limit on steps.
    assert_eq!(tree(&parsers[1], 30_000).len(), 3 * 30_000 + 1);
}
