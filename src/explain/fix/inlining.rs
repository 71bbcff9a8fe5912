//! Which rules to try writing out.

use crate::explain::Witness;
use crate::explain::group::Group;
use crate::grammar::{Grammar, RuleId};
use crate::id::OrderedSet;
use crate::parser::Label;
use crate::pilot::Pilot;

/// How many rules are tried.
const CANDIDATES: usize = 5;

/// Sets of rules of the user's `grammar`, the smallest first.
pub(super) fn candidates(
    grammar: &Grammar,
    pilot: &Pilot,
    group: &Group,
    witness: &Witness,
) -> impl Iterator<Item = Vec<RuleId>> {
    let rules = involved(grammar, &pilot.net.grammar, witness);
    let mut subsets: Vec<u32> = (1..1 << rules.len()).collect();
    subsets.sort_by_key(|subset| subset.count_ones());
    let chosen = move |subset: u32| {
        (0..rules.len()).filter(|bit| subset >> bit & 1 == 1).map(|bit| rules[bit]).collect()
    };
    // The conflict outlasts any inlining that keeps its reductions.
    let reduces = |&rule: &RuleId| {
        group.rules.iter().any(|&own| pilot.net.grammar.rules[own].name == grammar.rules[rule].name)
    };
    subsets.into_iter().map(chosen).filter(move |rules: &Vec<RuleId>| rules.iter().any(reduces))
}

/// The rules that the two trees differ in, nearest to the choice first. The trees are those of `converted`.
fn involved(grammar: &Grammar, converted: &Grammar, witness: &Witness) -> Vec<RuleId> {
    let mut nodes: Vec<(u32, RuleId)> = Vec::new();
    for sketch in witness.examples.iter().map(|example| &example.sketch) {
        for node in sketch.point..=sketch.scene() {
            if let Label::Rule(rule) = sketch.tree.label(node) {
                nodes.push((node - sketch.point, rule));
            }
        }
    }
    nodes.sort_by_key(|node| node.0);
    let distinct: OrderedSet<RuleId> = nodes.into_iter().map(|node| node.1).collect();
    let own = distinct
        .into_iter()
        .take(4 * CANDIDATES)
        .filter_map(|rule| grammar.rule_named(&converted.rules[rule].name));
    let can_inline =
        |&rule: &RuleId| rule != grammar.start && grammar.rules[rule].calls().all(|callee| callee != rule);
    own.filter(can_inline).take(CANDIDATES).collect()
}
