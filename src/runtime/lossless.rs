//! Making a tree lossless: the text between its tokens becomes leaves, which are called *trivia*.
//!
//! Trivia go as high in the tree as they can. So only the root begins or ends with trivia.
//!
//! # Worked example
//!
//! The tree `S⟨A⟨a⟩ B⟨b c⟩⟩` of the text `a b c␣` becomes `S⟨A⟨a⟩ ␣ B⟨b ␣ c⟩ ␣⟩`.

use super::flat_tree::{FlatTree, Variant};
use super::lexeme::Lexeme;
use super::postorder::Visit;

struct Builder<'a> {
    tree: FlatTree,
    kind: u32,
    /// How much of the text the tree covers, and the offsets at which a later leaf of trivia begins.
    covered: usize,
    starts: &'a [usize],
}

impl Builder<'_> {
    fn cover(&mut self, until: usize) {
        while self.covered < until {
            let passed = self.starts.iter().take_while(|&&start| start <= self.covered).count();
            self.starts = &self.starts[passed..];
            let end = self.starts.first().map_or(until, |&start| start.min(until));
            self.tree.add_leaf(Variant::Trivia, Lexeme { kind: self.kind, start: self.covered, end });
            self.covered = end;
        }
    }
}

/// The same tree with trivia of the terminal `kind`. They are cut at `starts`, which are in order.
pub fn with_trivia(tree: &FlatTree, input_bytes: usize, kind: u32, starts: &[usize]) -> FlatTree {
    let mut builder = Builder { tree: FlatTree::default(), kind, covered: 0, starts };
    let mut firsts = Vec::new();
    // The first leaf that the walk has not passed.
    let mut next_leaf = 0;
    for visit in tree.walk(tree.root()) {
        let (Visit::Enter(index) | Visit::Leave(index)) = visit;
        let node = tree.nodes[index as usize];
        if visit == Visit::Leave(index) {
            if index == tree.root() {
                builder.cover(input_bytes);
            }
            builder.tree.add_rule(node.variant(), node.number(), firsts.pop().expect("it was entered"));
            continue;
        }
        while next_leaf < tree.len() && !tree.is_leaf(next_leaf) {
            next_leaf += 1;
        }
        let has_a_leaf = next_leaf <= index;
        if has_a_leaf && index != tree.root() {
            builder.cover(tree.nodes[next_leaf as usize].start as usize);
        }
        if tree.is_leaf(index) {
            builder.tree.nodes.push(node);
            builder.covered = builder.covered.max(node.end as usize);
            next_leaf += 1;
        } else {
            firsts.push(builder.tree.len());
        }
    }
    builder.tree
}
