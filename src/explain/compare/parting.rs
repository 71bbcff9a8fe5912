//! The arc of a tree at which two grammars part.
//!
//! The other grammar reads the sentence up to some terminal. The grammars part at the first arc up to that point that
//! is in no sentence of both. If there is none, they part at the arc that leads to that terminal. But if the other
//! grammar reads the same part of that rule elsewhere, they part at the call of the rule.
//!
//! # Worked example
//!
//! Compare `S -> E | k E ;  E -> n ('+' n)*` with `S -> E | k n` and the same `E`. The second grammar stops at the `+`
//! of `k n + n`. But it reads `n +` when there is no `k`. So the grammars part at the call of `E` after `k`.

use super::alphabet::LetterId;
use super::search::Search;
use crate::diagnostic::Span;
use crate::explain::Derivation;
use crate::explain::sentences::paths::ArcAt;
use crate::net::Net;

/// How the machine of a node reads one of its children.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub parent: u32,
    child: u32,
    pub arc: ArcAt,
    /// The terminals of the child, by their numbers in the sentence.
    pub start: usize,
    end: usize,
}

/// For each node and then for the end, how many leaves come before it.
pub(super) fn leaves_before(tree: &Derivation) -> Vec<usize> {
    let mut counts = vec![0];
    for node in 0..tree.len() {
        counts.push(counts[node as usize] + usize::from(tree.is_leaf(node)));
    }
    counts
}

/// The arcs by which the machine of a node reads its children.
pub(super) fn arcs_of(net: &Net, tree: &Derivation, node: u32) -> Vec<(u32, ArcAt)> {
    let Some(rule) = tree.symbol(node).rule() else { return Vec::new() };
    let mut state = net.initial(rule);
    let arc_to = |child: u32| {
        let index = net.states[state].arcs.iter().position(|arc| arc.symbol == tree.symbol(child))?;
        let from = state;
        state = net.states[from].arcs[index].to;
        Some((child, (from, index)))
    };
    tree.children(node).map_while(arc_to).collect()
}

pub(super) fn span_of(net: &Net, (state, index): ArcAt) -> Span {
    let written = net.states[state].arcs[index].spans.iter().find_map(|span| span.checked());
    written.unwrap_or(net.grammar.rules[net.states[state].rule].span)
}

/// The steps of a tree. A step comes before those inside its child.
fn steps_of(net: &Net, tree: &Derivation) -> Vec<Step> {
    let (before, mut steps) = (leaves_before(tree), Vec::new());
    let below = |parent: u32| {
        arcs_of(net, tree, parent).into_iter().rev().map(move |(child, arc)| (parent, child, arc))
    };
    let mut pending: Vec<(u32, u32, ArcAt)> = below(tree.root()).collect();
    while let Some((parent, child, arc)) = pending.pop() {
        let (start, end) = (before[tree.first(child) as usize], before[child as usize + 1]);
        steps.push(Step { parent, child, arc, start, end });
        pending.extend(below(child));
    }
    steps
}

/// A sentence of one grammar, of which the other grammar reads the first `at` letters.
#[derive(Clone, Copy)]
pub(super) struct Rejected<'a> {
    pub side: usize,
    pub word: &'a [LetterId],
    pub tree: &'a Derivation,
    pub at: usize,
}

impl Search<'_> {
    /// The step at which the grammars part, and whether they part after it and not before it.
    /// No more calls are tried once the work has passed `limit`.
    pub fn parting(
        &mut self,
        rejected: Rejected<'_>,
        is_common: impl Fn(ArcAt) -> bool,
        limit: usize,
    ) -> Option<(Step, bool)> {
        let Rejected { side, tree, at, .. } = rejected;
        let mut steps = steps_of(self.shortest[side].net, tree);
        steps.retain(|step| step.start < step.end);
        if let Some(&new) = steps.iter().find(|step| step.start <= at && !is_common(step.arc)) {
            return Some((new, false));
        }
        let Some(mut index) = steps.iter().position(|step| step.start == at) else {
            // The other grammar wants more input.
            return steps.last().map(|&last| (last, true));
        };
        while let Some(call) = steps[..index].iter().rposition(|call| call.child == steps[index].parent) {
            if self.judge.has_passed(limit)
                || !self.is_read_elsewhere(rejected, steps[call], steps[index].arc)
            {
                break;
            }
            index = call;
        }
        Some((steps[index], false))
    }

    /// Whether the other grammar gets past the terminal that stopped it, if the rule of `call` begins elsewhere.
    fn is_read_elsewhere(&mut self, rejected: Rejected<'_>, call: Step, inner: ArcAt) -> bool {
        let part = &rejected.word[call.start..=rejected.at];
        self.findings.common_arcs[rejected.side].get(&inner).into_iter().flatten().any(|prefix| {
            let word = [&prefix[..], part].concat();
            self.judge.viable_length(1 - rejected.side, &word) == word.len()
        })
    }
}

#[test]
fn the_worked_example() {
    let [first, second] = ["E", "n"].map(|part| format!("S -> E | k {part} ; E -> n (('+' | '-') n)* ;"));
    let found = super::compare_texts(&first, &second);
    let [difference] = &found.differences[..] else { panic!("{:?}", found.differences) };
    assert_eq!(difference.places[0].span.start as usize, "S -> E | k ".len());
}
