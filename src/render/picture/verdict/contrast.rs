//! The two trees of a conflict, with the part in which they differ marked.
//!
//! A node is known by its rule and the leaves that it covers, and is marked if the other tree has no
//! such node. For the dangling `else` that is the inner `S`, which ends before `else` in only one tree.

use rustc_hash::FxHashMap;

use crate::explain::{Sketch, Witness};
use crate::grammar::Symbol;
use crate::net::Net;
use crate::parser::Visit;
use crate::pilot::ConflictKind;
use crate::render::markup::rich::Rich;
use crate::render::picture::parse::tree;
use crate::render::picture::parse::tree::DrawnNode;
use crate::render::picture::scene::Scene;
use crate::render::picture::scene::legend::short;
use crate::render::picture::scene::theme::Style;
use crate::render::verdict::examples::{choices, wraps_one_rule};
use crate::runtime::postorder::Postorder;

/// Trees up to this size are drawn whole, and larger ones from where they differ.
const SMALL: u32 = 22;
/// What is still larger than this is not drawn.
const LARGEST: usize = 400;

/// A rule over the leaves from `start` up to `end`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Extent {
    rule: Symbol,
    start: u32,
    end: u32,
}

/// The extent of each node that is no leaf. Unless the sentences `are_one`, they agree only just past the
/// point of choice, so they are compared that far.
fn extents(sketch: &Sketch, are_one: bool) -> Vec<(u32, Extent)> {
    let tree = &sketch.tree;
    let mut leaves_before = vec![0];
    for node in 0..tree.len() {
        leaves_before.push(leaves_before[node as usize] + u32::from(tree.is_leaf(node)));
    }
    let horizon = if are_one { u32::MAX } else { sketch.point + 1 };
    let extent = |node: u32| Extent {
        rule: tree.symbol(node),
        start: leaves_before[tree.first(node) as usize],
        end: leaves_before[node as usize].min(horizon),
    };
    let branches = (0..tree.len()).filter(|&node| !tree.is_leaf(node));
    branches.map(|node| (node, extent(node))).filter(|(_, extent)| extent.start < horizon).collect()
}

/// The node that the parser makes at the point of choice, or that it shifts into.
fn chosen(sketch: &Sketch) -> u32 {
    let node = sketch.point.min(sketch.tree.root());
    if sketch.tree.is_leaf(node) { sketch.tree.ancestors(node).next().unwrap_or(node) } else { node }
}

/// For each node of one tree, whether to mark it.
fn differences(witness: &Witness, side: usize) -> Vec<bool> {
    let [this, other] = [side, 1 - side].map(|side| &witness.examples[side].sketch);
    let mut is_marked = vec![false; this.tree.len() as usize];
    // If a weak method is to blame, the sentences need not even begin alike.
    if this.prefix().eq(other.prefix()) {
        let mut unmatched: FxHashMap<Extent, usize> = FxHashMap::default();
        for (_, extent) in extents(other, witness.is_ambiguous) {
            *unmatched.entry(extent).or_default() += 1;
        }
        for (node, extent) in extents(this, witness.is_ambiguous) {
            match unmatched.get_mut(&extent) {
                Some(left) if *left > 0 => *left -= 1,
                _ => is_marked[node as usize] = true,
            }
        }
    }
    if !is_marked.contains(&true) {
        is_marked[chosen(this) as usize] = true;
    }
    is_marked
}

/// The subtree at `root`. Of a chain of rules with one child each, only the ends are kept.
fn drawn_nodes(net: &Net, sketch: &Sketch, root: u32, is_marked: &[bool]) -> Postorder<DrawnNode> {
    let tree = &sketch.tree;
    let is_hidden = |node: u32| {
        tree.len() > SMALL
            && node != root
            && node != sketch.point
            && wraps_one_rule(tree, node)
            && wraps_one_rule(tree, node + 1)
    };
    let lookahead = sketch.lookahead();
    let mut drawn_nodes: Postorder<DrawnNode> = Postorder::default();
    // Where each node begins that has been entered and not left.
    let mut open = Vec::new();
    for visit in tree.walk(root) {
        let (node, first) = match visit {
            Visit::Enter(node) | Visit::Leave(node) if is_hidden(node) => continue,
            Visit::Enter(node) if tree.is_leaf(node) => (node, None),
            Visit::Enter(_) => {
                open.push(drawn_nodes.len());
                continue;
            }
            Visit::Leave(node) => (node, open.pop()),
        };
        let dot = Rich::from(if lookahead == Some(node) { "• " } else { "" });
        let skips = wraps_one_rule(tree, node) && is_hidden(node - 1);
        drawn_nodes.nodes.push(DrawnNode {
            text: dot + short(net.symbol(tree.symbol(node))),
            remark: Rich::from(if skips { "…" } else { "" }),
            is_marked: is_marked[node as usize],
            first,
            ..DrawnNode::default()
        });
    }
    drawn_nodes
}

/// Each tree under the name of its choice.
pub(crate) fn trees(net: &Net, kind: ConflictKind, witness: &Witness) -> [Scene; 2] {
    let sketches = [0, 1].map(|side| &witness.examples[side].sketch);
    let roots = if sketches.iter().all(|sketch| sketch.tree.len() <= SMALL) {
        sketches.map(|sketch| sketch.tree.root())
    } else if witness.is_ambiguous {
        sketches[0].tree.differing(&sketches[1].tree)
    } else {
        sketches.map(Sketch::scene)
    };
    [0, 1].map(|side| {
        let drawn_nodes = drawn_nodes(net, sketches[side], roots[side], &differences(witness, side));
        let tree = match drawn_nodes.nodes.len() <= LARGEST {
            true => tree::draw(&drawn_nodes),
            false => Scene::of_text(Rich::from("This tree is too large to draw."), Style::Remark),
        };
        let choice = Scene::of_text(Rich::from(choices(kind)[side]), Style::Alarm);
        Scene::pile(vec![choice, tree], 8.0)
    })
}
