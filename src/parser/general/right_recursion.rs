//! Leo's shortcut, which keeps right recursion linear in GLR and in Earley's method.
//!
//! A rule that is the last thing in its only caller ends that caller too, and so on down the stack. No item
//! is made for these *tails*. If there are many, where they lead is remembered, with a list of them for the forest.
//!
//! # Worked example
//!
//! With `S -> L ',' ;  L -> a (',' L)?`, every comma may be the last, so each calls for reductions down the
//! whole list. They go only as far as the last place that was remembered.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::forest::{Link, LinkKind, VertexId};
use crate::grammar::RuleId;

/// Up to this many tails in a row are not worth remembering.
const SHORT: usize = 8;

/// A rule, and the place where it was called.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Call<Origin> {
    pub rule: RuleId,
    pub origin: Origin,
}

/// A call, and the caller that it ends, with that one's item before the call.
#[derive(Clone, Copy)]
pub(super) struct TailCall<Origin> {
    pub callee: Call<Origin>,
    pub caller: Call<Origin>,
    pub before: VertexId,
}

/// The outermost call that one ends, and the first cell of the list that leads there.
#[derive(Clone, Copy)]
struct Shortcut<Origin> {
    outermost: Call<Origin>,
    cell: VertexId,
}

#[derive(Default)]
pub(super) struct TailCalls<Origin> {
    known: FxHashMap<Call<Origin>, Shortcut<Origin>>,
    /// Space for one climb.
    passed: Vec<TailCall<Origin>>,
    /// How many tails all climbs have passed.
    pub steps: usize,
}

impl<Origin: Copy + Eq + Hash> TailCalls<Origin> {
    /// Gives each origin its new number, and forgets those that have none.
    pub fn renumber(&mut self, number: impl Fn(Origin) -> Option<Origin>) {
        let moved = |call: Call<Origin>| Some(Call { origin: number(call.origin)?, ..call });
        let shortcut = |(call, known): (Call<Origin>, Shortcut<Origin>)| {
            Some((moved(call)?, Shortcut { outermost: moved(known.outermost)?, ..known }))
        };
        self.known = std::mem::take(&mut self.known).into_iter().filter_map(shortcut).collect();
    }
}

/// A parser that knows who has called each rule.
pub(super) trait Callers {
    type Origin: Copy + Eq + Hash;

    /// Nothing unless the call is a tail, and can get no other caller.
    fn tail(&self, callee: Call<Self::Origin>) -> Option<TailCall<Self::Origin>>;
    fn tail_calls(&mut self) -> &mut TailCalls<Self::Origin>;
    fn add_vertex(&mut self, link: Link) -> VertexId;

    /// Whether a call ends so many others that the shortcut is worth taking.
    fn ends_many(&self, call: Call<Self::Origin>) -> bool {
        std::iter::successors(self.tail(call), |tail| self.tail(tail.caller)).nth(SHORT).is_some()
    }

    /// The outermost call that ends with one, and the link that derives it from that one's `link`.
    #[inline]
    fn climb(&mut self, mut call: Call<Self::Origin>, mut link: Link) -> (Call<Self::Origin>, Link) {
        let mut passed = std::mem::take(&mut self.tail_calls().passed);
        let mut shortcut = None;
        while let Some(tail) = self.tail(call) {
            shortcut = self.tail_calls().known.get(&call).copied();
            if shortcut.is_some() {
                break;
            }
            passed.push(tail);
            call = tail.caller;
        }
        self.tail_calls().steps += 1 + passed.len();
        if passed.len() > SHORT {
            let mut extended = shortcut.unwrap_or(Shortcut { outermost: call, cell: VertexId::START });
            for tail in passed.drain(..).rev() {
                let finish = self.add_vertex(Link::new(tail.before, LinkKind::Finish(tail.caller.rule)));
                extended.cell = self.add_vertex(Link::new(finish, LinkKind::Rule(extended.cell)));
                self.tail_calls().known.insert(tail.callee, extended);
            }
            shortcut = Some(extended);
        }
        for tail in passed.drain(..) {
            let mut inside = self.add_vertex(link);
            if tail.before != VertexId::START {
                inside = self.add_vertex(Link::new(tail.before, LinkKind::Rule(inside)));
            }
            link = Link::new(inside, LinkKind::Finish(tail.caller.rule));
        }
        self.tail_calls().passed = passed;
        match shortcut {
            Some(Shortcut { outermost, cell }) => {
                (outermost, Link::new(self.add_vertex(link), LinkKind::Chain(cell)))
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
    for parser in &parsers {
        assert_eq!(tree(parser, 30_000).len(), 3 * 30_000 + 1);
    }
}
