//! Trees in one vector, each node after its descendants. Nothing here recurses.
//!
//! That is the order in which a bottom-up parser makes them. A subtree is a run of the vector that ends
//! in its root, so a node needs to know only where its run begins.
//!
//! # Worked example
//!
//! | Index | 0 | 1 | 2 | 3 | 4 | 5 |
//! | --- | --- | --- | --- | --- | --- | --- |
//! | Node of `S⟨a B⟨b c⟩ d⟩` | `a` | `b` | `c` | `B` | `d` | `S` |
//! | First of its run | 0 | 1 | 2 | 1 | 4 | 0 |
//!
//! The last child of `S` lies just before it, at 4. Each earlier child lies just before the run of the
//! next: at 3, and then at 0.

pub(crate) trait Node {
    /// Where its run begins, unless it is a leaf. A rule with no children is no leaf.
    fn first(&self) -> Option<u32>;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Postorder<N> {
    pub nodes: Vec<N>,
}

impl<N> Default for Postorder<N> {
    fn default() -> Self {
        Self { nodes: Vec::new() }
    }
}

/// A step of a depth-first walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Visit {
    Enter(u32),
    /// Only nodes that are not leaves are left.
    Leave(u32),
}

impl<N: Node> Postorder<N> {
    #[inline]
    pub fn len(&self) -> u32 {
        self.nodes.len() as u32
    }

    pub fn root(&self) -> u32 {
        self.len() - 1
    }

    pub fn truncate(&mut self, len: u32) {
        self.nodes.truncate(len as usize);
    }

    #[inline]
    pub fn is_leaf(&self, node: u32) -> bool {
        self.nodes[node as usize].first().is_none()
    }

    /// The first node of the subtree that ends in `node`.
    #[inline]
    pub fn first(&self, node: u32) -> u32 {
        self.nodes[node as usize].first().unwrap_or(node)
    }

    pub fn children(&self, node: u32) -> Children<'_, N> {
        Children { tree: self, front: self.first(node), back: node, marks: [0; MOST_MARKS], marked: 0 }
    }

    pub fn walk(&self, from: u32) -> impl Iterator<Item = Visit> + '_ {
        let mut pending = vec![Visit::Enter(from)];
        std::iter::from_fn(move || {
            let visit = pending.pop()?;
            if let Visit::Enter(node) = visit
                && !self.is_leaf(node)
            {
                pending.push(Visit::Leave(node));
                let mut end = node;
                while end > self.first(node) {
                    pending.push(Visit::Enter(end - 1));
                    end = self.first(end - 1);
                }
            }
            Some(visit)
        })
    }
}

/// Each mark halves a distance between 32-bit indices.
const MOST_MARKS: usize = 32;

/// The children of a node, with no allocation.
///
/// Only the way from a child to the one before it is direct. To go forwards, this walks back from the
/// nearest mark, and leaves a mark at each halfway point. So `n` children take `n log n` steps.
pub(crate) struct Children<'a, N> {
    tree: &'a Postorder<N>,
    /// The children that are left fill `front..back`.
    front: u32,
    back: u32,
    /// Some indices at which one child's run ends and the next begins, the nearest to `front` last.
    marks: [u32; MOST_MARKS],
    marked: usize,
}

impl<N: Node> Iterator for Children<'_, N> {
    type Item = u32;

    fn next(&mut self) -> Option<u32> {
        if self.front == self.back {
            return None;
        }
        // Children may have been taken from the back since a mark was left.
        let mut end = self.marks[..self.marked].last().map_or(self.back, |&mark| mark.min(self.back));
        let mut halfway = self.front.midpoint(end);
        while self.tree.first(end - 1) > self.front {
            end = self.tree.first(end - 1);
            if end <= halfway {
                self.marks[self.marked] = end;
                self.marked += 1;
                halfway = self.front.midpoint(end);
            }
        }
        if self.marks[..self.marked].last() == Some(&end) {
            self.marked -= 1;
        }
        self.front = end;
        Some(end - 1)
    }
}

impl<N: Node> DoubleEndedIterator for Children<'_, N> {
    fn next_back(&mut self) -> Option<u32> {
        if self.front == self.back {
            return None;
        }
        let child = self.back - 1;
        self.back = self.tree.first(child);
        Some(child)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Node for Option<u32> {
        fn first(&self) -> Option<u32> {
            *self
        }
    }

    #[test]
    fn the_worked_example() {
        let tree = Postorder { nodes: vec![None, None, None, Some(1), None, Some(0)] };
        assert_eq!(tree.children(5).rev().collect::<Vec<_>>(), [4, 3, 0]);
        assert_eq!(tree.children(5).collect::<Vec<_>>(), [0, 3, 4]);
    }

    #[test]
    fn children_can_be_taken_from_both_ends() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let (mut tree, mut expected) = (Postorder::default(), std::collections::VecDeque::new());
            for _ in 0..rng.u32(..200) {
                let (first, most) = (tree.len(), 1 << rng.u32(..8));
                tree.nodes.extend(vec![None; rng.usize(..most)]);
                expected.push_back(tree.len());
                tree.nodes.push(Some(first));
            }
            tree.nodes.push(Some(0));
            let mut children = tree.children(tree.root());
            while !expected.is_empty() {
                match rng.u8(..4) {
                    0 => assert_eq!(children.next_back(), expected.pop_back()),
                    _ => assert_eq!(children.next(), expected.pop_front()),
                }
            }
            assert_eq!((children.next(), children.next_back()), (None, None));
        }
    }
}
