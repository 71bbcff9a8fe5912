//! Showing that no path of a [graph](super::graph) is *balanced*: that none returns from each site as often as it calls it.
//!
//! A parser that forgets its calls can return too often or too seldom. The two trees of a real sentence do neither. This
//! brings back what the forgetting has lost about lengths and counts.
//!
//! - By remainders: no path brings all counters to a multiple of 2, or of 3.
//! - By weights: the counters can be weighted so that every path has a negative sum. The simplex method looks for such
//!   weights. Each path or cycle that refutes its last guess becomes its next column.
//!
//! # Worked example
//!
//! In `S -> A | B ;  A -> a A b | a ;  B -> a B b | b`, two parsers that forget can both read `a a b b`. But on every path,
//! the first parser returns from `A` more often than it has called it, or the second returns from `B` less often.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::graph::{Edge, GOAL, Graph, START};
use crate::diagnostic::Budget;

/// With more counters, no weights are sought.
const MOST_COUNTERS: usize = 200;

/// Whether no path brings all counters to a multiple of `modulus`, which is 2 or 3.
pub(super) fn fails_by_remainders(graph: &Graph, modulus: u64, budget: &Budget) -> bool {
    // Each counter has two bits. If there are too many, some share their bits, and only their sum is checked.
    let changed = |remainders: u64, edge: &Edge| {
        let shift = 2 * (edge.counter % 32);
        let old = remainders >> shift & 3;
        let new = (old + modulus).wrapping_add_signed(edge.change.into()) % modulus;
        remainders ^ (old ^ new) << shift
    };
    let (mut pending, mut seen) = (VecDeque::from([(START, 0)]), FxHashSet::default());
    while let Some((node, remainders)) = pending.pop_front() {
        let edges = graph.leaving(node);
        if (node, remainders) == (GOAL, 0) || budget.spend(1 + edges.len() / 2).is_err() {
            return false;
        }
        pending.extend(
            edges.iter().map(|edge| (edge.to, changed(remainders, edge))).filter(|&next| seen.insert(next)),
        );
    }
    true
}

/// Whether there are weights that give every path a negative sum.
pub(super) fn fails_by_weights(graph: &Graph, budget: &Budget) -> bool {
    graph.counters <= MOST_COUNTERS && find_weights(graph, budget).is_some()
}

/// Looks for a mixture of paths and cycles that is balanced. If there is none, the prices of the rows are the weights.
///
/// There is a row for each counter, and a last row that counts the paths. All numbers are kept whole, as multiples of
/// `1 / determinant`.
fn find_weights(graph: &Graph, budget: &Budget) -> Option<Vec<i128>> {
    let size = graph.counters + 1;
    let mut inverse: Vec<Vec<i128>> =
        (0..size).map(|row| (0..size).map(|column| i128::from(row == column)).collect()).collect();
    let (mut prices, mut determinant) = (vec![1_i128; size], 1_i128);
    // The last price is how far the best mixture is from being balanced.
    while prices[size - 1] > 0 {
        let Some(column) = gainful_column(graph, &prices, budget)? else { return Some(prices) };
        budget.spend(size * size / 4).ok()?;
        let times_column = |row: &[i128]| {
            row.iter().zip(&column).try_fold(0_i128, |sum, (&a, &b)| sum.checked_add(a.checked_mul(b)?))
        };
        let entering: Vec<i128> = inverse.iter().map(|row| times_column(row)).collect::<Option<_>>()?;

        // Ties are broken by the later entries of the rows, which keeps the method from going round in a circle.
        let ratio_order = |&one: &usize, &other: &usize| {
            let scaled = |row: usize, by: usize| inverse[row].iter().rev().map(move |entry| (entry, by));
            let times = |(entry, by): (&i128, usize)| entry.saturating_mul(entering[by]);
            scaled(one, other).map(times).cmp(scaled(other, one).map(times))
        };
        let leaving = (0..size).filter(|&row| entering[row] > 0).min_by(ratio_order)?;
        let pivot_row = inverse[leaving].clone();
        let eliminate = |row: &mut Vec<i128>, factor: i128| {
            for (entry, &pivot) in row.iter_mut().zip(&pivot_row) {
                *entry = entry.checked_mul(entering[leaving])?.checked_sub(pivot.checked_mul(factor)?)?
                    / determinant;
            }
            Some(())
        };
        let gain = times_column(&prices)?;
        eliminate(&mut prices, gain)?;
        for row in (0..size).filter(|&row| row != leaving) {
            eliminate(&mut inverse[row], entering[row])?;
        }
        determinant = entering[leaving];
    }
    None
}

/// The column of a cycle or a path with a positive price, by Bellman and Ford's algorithm. The outer `None` means that
/// the work could not be done, and the inner one that there is no such column.
fn gainful_column(graph: &Graph, prices: &[i128], budget: &Budget) -> Option<Option<Vec<i128>>> {
    let mut best: Vec<Option<i128>> = vec![None; graph.nodes];
    let mut last_edges: Vec<Option<Edge>> = vec![None; graph.nodes];
    let mut is_queued = vec![false; graph.nodes];
    best[START as usize] = Some(0);
    let (mut queue, mut visits) = (VecDeque::from([START]), 0);
    while let Some(node) = queue.pop_front() {
        is_queued[node as usize] = false;
        let edges = graph.leaving(node);
        budget.spend(1 + edges.len() / 4).ok()?;
        for &edge in edges {
            let price = prices[edge.counter as usize].checked_mul(edge.change.into())?;
            let sum = Some(best[node as usize]?.checked_add(price)?);
            if sum > best[edge.to as usize] {
                best[edge.to as usize] = sum;
                last_edges[edge.to as usize] = Some(edge);
                if !std::mem::replace(&mut is_queued[edge.to as usize], true) {
                    queue.push_back(edge.to);
                }
            }
        }
        visits += 1;
        if visits % graph.nodes == 0
            && let Some(node) = node_in_a_cycle(&last_edges)
        {
            return Some(Some(column_of(&last_edges, node, prices.len())));
        }
    }
    let is_gainful = best[GOAL as usize]?.checked_add(prices[prices.len() - 1])? > 0;
    Some(is_gainful.then(|| column_of(&last_edges, GOAL, prices.len())))
}

fn node_in_a_cycle(last_edges: &[Option<Edge>]) -> Option<u32> {
    // For each node, the first node from which a walk came to it.
    let mut walks: Vec<Option<u32>> = vec![None; last_edges.len()];
    for first in 0..last_edges.len() as u32 {
        let mut node = Some(first);
        while let Some(current) = node.filter(|&node| walks[node as usize].is_none()) {
            walks[current as usize] = Some(first);
            node = last_edges[current as usize].map(|edge| edge.from);
        }
        if node.is_some_and(|node| walks[node as usize] == Some(first)) {
            return node;
        }
    }
    None
}

/// The changes on the way back from `end`, round a cycle or to the start.
fn column_of(last_edges: &[Option<Edge>], end: u32, size: usize) -> Vec<i128> {
    let (mut column, mut node) = (vec![0; size], end);
    while let Some(edge) = last_edges[node as usize] {
        column[edge.counter as usize] += i128::from(edge.change);
        node = edge.from;
        if node == end {
            return column;
        }
    }
    column[size - 1] = 1;
    column
}

#[test]
fn the_worked_example() {
    let is_proved = |method| {
        let found = super::decide_text(
            "S -> A | B ; A -> a A b | a ; B -> a B b | b ;",
            super::Methods::only(method),
        );
        matches!(found.verdict, super::Verdict::Unambiguous(_))
    };
    assert!(is_proved(super::Method::Balance) && !is_proved(super::Method::Pairs));
}
