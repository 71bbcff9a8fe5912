//! Syntax trees, in one arena and in postorder. Nothing here recurses.

use super::Token;
use crate::grammar::{RuleId, Symbol, TerminalId};

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    Token(Token),
    Rule(RuleId),
    /// A terminal that recovery supplied.
    Inserted(Token),
    /// Input that recovery passed over.
    Skipped(Token),
    /// A rule that recovery closed, with whatever it held by then.
    Broken(RuleId),
    /// In an example, a rule that is not written out.
    Folded(RuleId),
}

impl Label {
    pub fn symbol(self) -> Symbol {
        match self {
            Self::Token(token) | Self::Inserted(token) | Self::Skipped(token) => {
                Symbol::Terminal(token.terminal)
            }
            Self::Rule(rule) | Self::Broken(rule) | Self::Folded(rule) => Symbol::Rule(rule),
        }
    }

    pub fn is_leaf(self) -> bool {
        !matches!(self, Self::Rule(_) | Self::Broken(_))
    }
}

/// A label's variant in the top bits and its symbol below, then a token's offsets, or the index of a
/// rule's first descendant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Node(u32, u32, u32);

const SYMBOL_BITS: u32 = 29;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tree {
    nodes: Vec<Node>,
}

/// A step of a depth-first walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Visit {
    Enter(u32),
    /// Only nodes that are not leaves are left.
    Leave(u32),
}

impl Tree {
    #[inline]
    pub fn len(&self) -> u32 {
        self.nodes.len() as u32
    }

    pub fn root(&self) -> u32 {
        self.len() - 1
    }

    /// Adds a node above all the nodes from `first` on, which for a leaf is [`Self::len`].
    #[inline(always)]
    pub fn push(&mut self, label: Label, first: u32) {
        let leaf = |variant: u32, token: Token| {
            Node(variant << SYMBOL_BITS | token.terminal.0, token.start, token.end)
        };
        self.nodes.push(match label {
            Label::Token(token) => leaf(0, token),
            Label::Inserted(token) => leaf(1, token),
            Label::Skipped(token) => leaf(2, token),
            Label::Rule(rule) => Node(3 << SYMBOL_BITS | rule.0, first, 0),
            Label::Broken(rule) => Node(4 << SYMBOL_BITS | rule.0, first, 0),
            Label::Folded(rule) => Node(5 << SYMBOL_BITS | rule.0, first, 0),
        });
    }

    #[inline(always)]
    pub fn push_leaf(&mut self, label: Label) {
        self.push(label, self.len());
    }

    pub fn truncate(&mut self, len: u32) {
        self.nodes.truncate(len as usize);
    }

    #[inline]
    pub fn label(&self, node: u32) -> Label {
        let Node(packed, start, end) = self.nodes[node as usize];
        let symbol = packed & ((1 << SYMBOL_BITS) - 1);
        let token = Token { terminal: TerminalId(symbol), start, end };
        match packed >> SYMBOL_BITS {
            0 => Label::Token(token),
            1 => Label::Inserted(token),
            2 => Label::Skipped(token),
            3 => Label::Rule(RuleId(symbol)),
            4 => Label::Broken(RuleId(symbol)),
            _ => Label::Folded(RuleId(symbol)),
        }
    }

    /// The first node of the subtree that ends in `node`.
    #[inline]
    pub fn first(&self, node: u32) -> u32 {
        let Node(packed, first, _) = self.nodes[node as usize];
        if packed >> SYMBOL_BITS < 3 { node } else { first }
    }

    fn children_backwards(&self, node: u32) -> impl Iterator<Item = u32> + '_ {
        let first = self.first(node);
        let before = move |end: u32| (end > first).then(|| end - 1);
        std::iter::successors(before(node), move |&child| before(self.first(child)))
    }

    pub fn children(&self, node: u32) -> Vec<u32> {
        let mut children: Vec<u32> = self.children_backwards(node).collect();
        children.reverse();
        children
    }

    pub fn walk(&self, from: u32) -> impl Iterator<Item = Visit> + '_ {
        let mut pending = vec![Visit::Enter(from)];
        std::iter::from_fn(move || {
            let visit = pending.pop()?;
            if let Visit::Enter(node) = visit
                && !self.label(node).is_leaf()
            {
                pending.push(Visit::Leave(node));
                pending.extend(self.children_backwards(node).map(Visit::Enter));
            }
            Some(visit)
        })
    }
}
