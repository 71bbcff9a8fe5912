//! Counting the trees of a forest.
//!
//! Most vertices have one derivation, and get no number. For the others the count is first estimated by
//! its logarithm, which tells whether the exact numbers would fit in memory.

use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::forest::{Forest, Link, VertexId};
use crate::diagnostic::limits;
use crate::parser::tree::Count;

/// All the numbers together may have this many times the bits of the largest.
const NUMBERS: f64 = 4096.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Seen {
    Not,
    Open,
    /// It has one derivation.
    Single,
    Several,
}

fn links(forest: &Forest, vertex: VertexId) -> impl Iterator<Item = Link> + '_ {
    [forest.first(vertex)].into_iter().chain(forest.others(vertex).iter().map(|other| other.1))
}

/// The vertices under `root` with several derivations, each after those under it. Every vertex has a finite
/// derivation, so a cycle means infinitely many, and gives nothing.
fn ambiguous_vertices(forest: &Forest, root: VertexId) -> Option<Vec<VertexId>> {
    let mut seen = vec![Seen::Not; forest.vertices()];
    seen[VertexId::START] = Seen::Single;
    let mut order = Vec::new();
    let mut pending = vec![root];
    while let Some(&vertex) = pending.last() {
        if seen[vertex] == Seen::Not {
            seen[vertex] = Seen::Open;
            for below in links(forest, vertex).flat_map(Link::factors) {
                match seen[below] {
                    Seen::Not => pending.push(below),
                    Seen::Open => return None,
                    Seen::Single | Seen::Several => {}
                }
            }
            continue;
        }
        pending.pop();
        if seen[vertex] == Seen::Open {
            let is_single = forest.others(vertex).is_empty()
                && forest.first(vertex).factors().iter().all(|&below| seen[below] == Seen::Single);
            seen[vertex] = if is_single { Seen::Single } else { Seen::Several };
            order.extend((!is_single).then_some(vertex));
        }
    }
    Some(order)
}

pub(crate) fn count(forest: &Forest, root: VertexId) -> Count {
    let Some(order) = ambiguous_vertices(forest, root) else { return Count::Infinite };
    let mut bits: FxHashMap<VertexId, f64> = FxHashMap::default();
    for &vertex in &order {
        let of_link = |link: Link| link.factors().iter().filter_map(|factor| bits.get(factor)).sum::<f64>();
        let add = |a: f64, b: f64| a.max(b) + (1.0 + (-(a - b).abs()).exp2()).log2();
        let bits_here = links(forest, vertex).map(of_link).reduce(add).unwrap_or(0.0);
        bits.insert(vertex, bits_here);
    }
    let (largest, most) = (bits.get(&root).copied().unwrap_or(0.0), limits::COUNT_BITS.most as f64);
    if largest > most || bits.values().sum::<f64>() > most * NUMBERS {
        return Count::About(largest * 2_f64.log10());
    }

    let one = Rc::new(BigUint::from(1_u8));
    let mut numbers: FxHashMap<VertexId, Rc<BigUint>> = FxHashMap::default();
    for &vertex in &order {
        let of_link = |link: Link| match link.factors().map(|factor| numbers.get(&factor)) {
            [Some(a), Some(b)] => Rc::new(&**a * &**b),
            [a, b] => Rc::clone(a.or(b).unwrap_or(&one)),
        };
        let total = links(forest, vertex).map(of_link).reduce(|a, b| Rc::new(Rc::unwrap_or_clone(a) + &*b));
        numbers.extend(total.map(|number| (vertex, number)));
    }
    Count::Exact(Rc::unwrap_or_clone(numbers.remove(&root).unwrap_or(one)))
}
