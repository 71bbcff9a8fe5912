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

pub trait Node {
    /// Where its run begins, unless it is a leaf. A rule with no children is no leaf.
    fn first(&self) -> Option<u32>;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Postorder<N> {
    pub nodes: Vec<N>,
}

impl<N> Default for Postorder<N> {
    fn default() -> Self {
        Self { nodes: Vec::new() }
    }
}

/// A step of a depth-first walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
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
        self.roots(self.first(node), node)
    }

    /// The roots of the subtrees that fill `front..back`.
    pub fn roots(&self, front: u32, back: u32) -> Children<'_, N> {
        Children { tree: self, front, back, marks: [0; MOST_MARKS], marked: 0 }
    }

    /// The roots of the subtrees that fill `front..back`, from the last to the first.
    #[inline]
    pub fn backwards(&self, front: u32, mut back: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::from_fn(move || {
            let root = (back > front).then(|| back - 1)?;
            back = self.first(root);
            Some(root)
        })
    }

    pub fn walk(&self, from: u32) -> impl Iterator<Item = Visit> + '_ {
        let mut pending = vec![Visit::Enter(from)];
        std::iter::from_fn(move || {
            let visit = pending.pop()?;
            match visit {
                Visit::Enter(node) if !self.is_leaf(node) => {
                    pending.push(Visit::Leave(node));
                    pending.extend(self.backwards(self.first(node), node).map(Visit::Enter));
                }
                _ => {}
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
pub struct Children<'a, N> {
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
        let mut halfway = self.front + (end - self.front) / 2;
        while self.tree.first(end - 1) > self.front {
            end = self.tree.first(end - 1);
            if end <= halfway {
                self.marks[self.marked] = end;
                self.marked += 1;
                halfway = self.front + (end - self.front) / 2;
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
