//! Sentences that both grammars have, but group differently.
//!
//! Two trees *cross* if a node of one overlaps a node of the other, and neither holds the other. More or fewer rules
//! never make trees cross. A sentence with several trees in one grammar is not compared.
//!
//! # Worked example
//!
//! `E -> E '-' n | n` has a node for the first three terminals of `n - n - n`. `E -> n '-' E | n` has a node for the
//! last three. They share only the middle `n`.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::causes::Place;
use super::judge::Word;
use super::parsers::{Parsers, example};
use super::parting::{arcs_of, leaves_before, span_of};
use crate::explain::{Derivation, Example};
use crate::id::OrderedSet;
use crate::net::Net;

/// Two trees of one sentence that cross.
#[derive(Clone, Debug)]
pub(crate) struct Crossing {
    pub examples: [Example; 2],
    /// The terminals of the two nodes that overlap.
    pub groups: [Range<usize>; 2],
    pub places: [Place; 2],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Grouping {
    /// One for each pair of places, shortest first.
    pub crossings: Vec<Crossing>,
    /// Whether it is proved that no trees cross.
    pub is_proved: bool,
    /// How many sentences were compared, and how many were left out because they have several trees.
    pub compared: usize,
    pub ambiguous: usize,
}

/// The lowest node for each run of terminals that is a node, shortest first.
fn groups_of(tree: &Derivation) -> Vec<(Range<usize>, u32)> {
    let before = leaves_before(tree);
    let nodes =
        (0..tree.len()).map(|node| (before[tree.first(node) as usize]..before[node as usize + 1], node));
    let mut groups: Vec<(Range<usize>, u32)> = nodes.filter(|(range, _)| range.len() > 1).collect();
    groups.dedup_by(|later, earlier| later.0 == earlier.0);
    groups.sort_by_key(|(range, _)| range.len());
    groups
}

/// The first terminal of a node's own alternative, which is usually its operator. With none, its last symbol.
fn place_of(net: &Net, tree: &Derivation, node: u32) -> Option<Place> {
    let arcs = arcs_of(net, tree, node);
    let &(_, arc) = arcs.iter().find(|&&(child, _)| tree.is_leaf(child)).or(arcs.last())?;
    Some(Place { rule: net.states[arc.0].rule, span: span_of(net, arc) })
}

impl Grouping {
    /// Compares the shortest of the `common` sentences, until they have `most_letters` in all.
    pub(super) fn search(common: &OrderedSet<Word>, parsers: &Parsers<'_>, most_letters: usize) -> Self {
        let mut sentences: Vec<&Word> = common.iter().collect();
        sentences.sort_by_key(|word| word.len());
        let (mut grouping, mut seen, mut letters) = (Self::default(), FxHashSet::default(), 0);
        for word in sentences {
            letters += word.len() * word.len().div_ceil(32);
            if letters > most_letters {
                break;
            }
            let [Some(first), Some(second)] = [0, 1].map(|side| parsers.parse(side, word)) else { continue };
            if !first.is_only_tree || !second.is_only_tree {
                grouping.ambiguous += 1;
                continue;
            }
            grouping.compared += 1;
            let trees = [first.tree, second.tree];
            let Some(crossing) = first_crossing(&trees) else { continue };
            let place = |side: usize| place_of(&parsers.exact[side].net, &trees[side], crossing[side].1);
            let (Some(first), Some(second)) = (place(0), place(1)) else { continue };
            if seen.insert([first.span, second.span]) {
                let spelled =
                    |side: usize| example(trees[side].clone(), 0, parsers.spell(side, word, &trees[side]));
                let groups = crossing.map(|(range, _)| range);
                grouping.crossings.push(Crossing {
                    examples: [0, 1].map(spelled),
                    groups,
                    places: [first, second],
                });
            }
        }
        grouping
    }
}

fn first_crossing(trees: &[Derivation; 2]) -> Option<[(Range<usize>, u32); 2]> {
    let leads = |one: &Range<usize>, other: &Range<usize>| {
        one.start < other.start && other.start < one.end && one.end < other.end
    };
    let [mine, theirs] = [groups_of(&trees[0]), groups_of(&trees[1])];
    mine.into_iter().find_map(|one| {
        let other = theirs.iter().find(|other| leads(&one.0, &other.0) || leads(&other.0, &one.0))?;
        Some([one, other.clone()])
    })
}

#[test]
fn the_worked_example() {
    let nets = ["E -> E '-' n | n ;", "E -> n '-' E | n ;"].map(Net::of_text);
    let options = super::CompareOptions { trees: true, ..Default::default() };
    let grouping = super::Comparison::new(nets, &options).unwrap().grouping.unwrap();
    assert_eq!(grouping.crossings[0].groups, [0..3, 2..5]);
}
