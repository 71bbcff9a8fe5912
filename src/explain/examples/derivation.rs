//! The trees of examples. They have no input text, and a rule in them may stay *folded*, as a leaf.

use crate::grammar::{RuleId, Symbol};
use crate::parser::{Label, Tree};
use crate::runtime::postorder::{Node, Postorder};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// A terminal, or a rule that is not written out.
    Leaf(Symbol),
    /// A rule above all the nodes from `first` on.
    Branch { rule: RuleId, first: u32 },
}

impl Node for Part {
    fn first(&self) -> Option<u32> {
        if let Self::Branch { first, .. } = *self { Some(first) } else { None }
    }
}

pub(crate) type Derivation = Postorder<Part>;

impl Derivation {
    pub fn of_tree(tree: &Tree) -> Self {
        let mut derivation = Self::default();
        derivation.nodes.extend((0..tree.len()).map(|node| match tree.label(node) {
            Label::Rule(rule) => Part::Branch { rule, first: tree.first(node) },
            label => Part::Leaf(label.symbol()),
        }));
        derivation
    }

    pub fn part(&self, node: u32) -> Part {
        self.nodes[node as usize]
    }

    pub fn symbol(&self, node: u32) -> Symbol {
        match self.part(node) {
            Part::Leaf(symbol) => symbol,
            Part::Branch { rule, .. } => Symbol::Rule(rule),
        }
    }

    /// The symbols of the leaves from a node on.
    pub fn leaves_from(&self, first: u32) -> impl Iterator<Item = Symbol> + '_ {
        (first..self.len()).filter(|&node| self.is_leaf(node)).map(|node| self.symbol(node))
    }

    /// The nodes above `node`, nearest first.
    pub fn ancestors(&self, node: u32) -> impl Iterator<Item = u32> + '_ {
        (node + 1..self.len()).filter(move |&above| self.first(above) <= node)
    }

    /// Whether the subtree at `node` is the same as that at `theirs` in `other`.
    fn is_same(&self, node: u32, other: &Self, theirs: u32) -> bool {
        let shape = |tree: &Self, node: u32| (tree.symbol(node), tree.is_leaf(node), node - tree.first(node));
        let size = node - self.first(node);
        size == theirs - other.first(theirs)
            && (0..=size).all(|back| shape(self, node - back) == shape(other, theirs - back))
    }

    /// The lowest nodes under which two trees of one sentence differ.
    pub fn differing(&self, other: &Self) -> [u32; 2] {
        /// Each level compares whole subtrees, so a very deep tree is not followed to its end.
        const DEEPEST: usize = 1000;
        let mut nodes = [self.root(), other.root()];
        for _ in 0..DEEPEST {
            let mine: Vec<u32> = self.children(nodes[0]).collect();
            let theirs: Vec<u32> = other.children(nodes[1]).collect();
            let mut unequal = mine.iter().zip(&theirs).filter(|&(&a, &b)| !self.is_same(a, other, b));
            let (Some((&a, &b)), None) = (unequal.next(), unequal.next()) else { break };
            let are_alike = self.symbol(a) == other.symbol(b) && self.is_leaf(a) == other.is_leaf(b);
            if mine.len() != theirs.len() || !are_alike {
                break;
            }
            nodes = [a, b];
        }
        nodes
    }
}
