//! The children of a node in a bottom-up parser. Its trees can be of any depth, so nothing here recurses.

use std::ops::Range;

use super::grammar::Rule;
use super::tree::Node;

/// A slice of nodes that knows its rule and its range. It can be cloned, compared and dropped however deep it is.
pub struct Children {
    nodes: Box<[Node]>,
    rule: Rule,
    range: Range<usize>,
}

impl Node {
    /// Nothing for a token.
    pub fn rule(&self) -> Option<Rule> {
        match self {
            Node::Rule { children, .. } => Some(children.rule),
            Node::Token(_) => None,
        }
    }

    pub fn range(&self) -> Range<usize> {
        match self {
            Node::Rule { children, .. } => children.range.clone(),
            Node::Token(token) => token.start..token.end,
        }
    }

    /// A token has none.
    pub fn children(&self) -> &[Node] {
        match self {
            Node::Rule { children, .. } => children,
            Node::Token(_) => &[],
        }
    }
}

impl Children {
    pub(in super::super) fn new(rule: Rule, range: Range<usize>, nodes: Box<[Node]>) -> Self {
        Children { nodes, rule, range }
    }

    pub fn as_slice(&self) -> &[Node] {
        &self.nodes
    }

    /// A copy whose children that are rules have none yet.
    fn clone_level(&self) -> Box<[Node]> {
        let bare = |node: &Node| match node {
            Node::Token(token) => Node::Token(*token),
            Node::Rule { name, children } => {
                let children = children.with(Box::default());
                Node::Rule { name, children }
            }
        };
        self.nodes.iter().map(bare).collect()
    }

    fn with(&self, nodes: Box<[Node]>) -> Self {
        let (rule, range) = (self.rule, self.range.clone());
        Children { nodes, rule, range }
    }
}

impl std::ops::Deref for Children {
    type Target = [Node];

    fn deref(&self) -> &[Node] {
        &self.nodes
    }
}

impl<'a> IntoIterator for &'a Children {
    type Item = &'a Node;
    type IntoIter = std::slice::Iter<'a, Node>;

    fn into_iter(self) -> Self::IntoIter {
        self.nodes.iter()
    }
}

impl IntoIterator for Children {
    type Item = Node;
    type IntoIter = std::vec::IntoIter<Node>;

    fn into_iter(mut self) -> Self::IntoIter {
        std::mem::take(&mut self.nodes).into_vec().into_iter()
    }
}

impl std::fmt::Debug for Children {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.nodes.fmt(out)
    }
}

impl Drop for Children {
    fn drop(&mut self) {
        let mut waiting = Vec::new();
        let mut next = Some(std::mem::take(&mut self.nodes));
        while let Some(mut level) = next {
            for node in level.iter_mut() {
                if let Node::Rule { children, .. } = node {
                    waiting.push(std::mem::take(&mut children.nodes));
                }
            }
            next = waiting.pop();
        }
    }
}

impl Clone for Children {
    fn clone(&self) -> Self {
        let mut copy = self.with(Box::default());
        let mut waiting = vec![(self, &mut copy)];
        while let Some((original, copy)) = waiting.pop() {
            copy.nodes = original.clone_level();
            for pair in original.nodes.iter().zip(copy.nodes.iter_mut()) {
                if let (Node::Rule { children: a, .. }, Node::Rule { children: b, .. }) = pair {
                    waiting.push((a, b));
                }
            }
        }
        copy
    }
}

impl PartialEq for Children {
    fn eq(&self, other: &Self) -> bool {
        let mut waiting = vec![(self, other)];
        while let Some((a, b)) = waiting.pop() {
            if a.rule != b.rule || a.range != b.range || a.len() != b.len() {
                return false;
            }
            for pair in a.iter().zip(b) {
                match pair {
                    (Node::Token(a), Node::Token(b)) if a == b => {}
                    (Node::Rule { children: a, .. }, Node::Rule { children: b, .. }) => waiting.push((a, b)),
                    _ => return false,
                }
            }
        }
        true
    }
}

impl Eq for Children {}
