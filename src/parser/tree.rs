//! The syntax tree of an input: the [runtime's tree](crate::runtime::flat_tree), with the library's ids.

use std::sync::Arc;

use num_bigint::BigUint;

use crate::diagnostic::Span;
use crate::grammar::{RuleId, Symbol};
use crate::lexer::Token;
pub(crate) use crate::runtime::flat_tree::most_nodes;
use crate::runtime::flat_tree::{self, FlatTree, Packed, Variant};

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    Token(Token),
    /// A terminal that recovery supplied.
    Inserted(Token),
    /// Input that recovery passed over.
    Skipped(Token),
    Rule(RuleId),
    /// A rule that recovery closed, with whatever it held by then.
    Broken(RuleId),
}

impl Label {
    pub fn symbol(self) -> Symbol {
        match self {
            Self::Token(token) | Self::Inserted(token) | Self::Skipped(token) => {
                Symbol::Terminal(token.terminal)
            }
            Self::Rule(rule) | Self::Broken(rule) => Symbol::Rule(rule),
        }
    }

    pub fn is_leaf(self) -> bool {
        !matches!(self, Self::Rule(_) | Self::Broken(_))
    }
}

pub(crate) fn runtime_symbol(symbol: Symbol) -> flat_tree::Symbol {
    match symbol {
        Symbol::Terminal(terminal) => flat_tree::Symbol::Terminal(terminal.0),
        Symbol::Rule(rule) => flat_tree::Symbol::Rule(rule.0),
    }
}

pub(crate) type Tree = FlatTree;

impl Tree {
    /// Adds a node above all the nodes from `first` on, which for a leaf is [`Self::len`].
    #[inline(always)]
    pub fn push(&mut self, label: Label, first: u32) {
        debug_assert!(if label.is_leaf() { first == self.len() } else { first <= self.len() });
        let leaf =
            |variant: Variant, token: Token| Packed::new(variant, token.terminal.0, token.start, token.end);
        match label {
            Label::Token(token) => self.nodes.push(leaf(Variant::Token, token)),
            Label::Inserted(token) => self.nodes.push(leaf(Variant::Inserted, token)),
            Label::Skipped(token) => self.nodes.push(leaf(Variant::Skipped, token)),
            Label::Rule(rule) => self.add_rule(Variant::Rule, rule.0, first),
            Label::Broken(rule) => self.add_rule(Variant::Broken, rule.0, first),
        }
    }

    #[inline(always)]
    pub fn push_leaf(&mut self, label: Label) {
        self.push(label, self.len());
    }

    #[inline]
    pub fn label(&self, node: u32) -> Label {
        let node = self.nodes[node as usize];
        let token = Token::from(node.lexeme());
        match node.variant() {
            Variant::Token => Label::Token(token),
            Variant::Inserted => Label::Inserted(token),
            Variant::Skipped | Variant::Trivia => Label::Skipped(token),
            Variant::Rule => Label::Rule(RuleId(node.number())),
            Variant::Broken => Label::Broken(RuleId(node.number())),
        }
    }

    /// From the first token of a node to its last. With none, the point where the token before it ends.
    pub fn span(&self, node: u32) -> Span {
        let range = self.range(node);
        Span::new(range.start, range.end)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Count {
    Exact(BigUint),
    /// It is over the limit, and has this decimal logarithm.
    About(f64),
    Infinite,
}

/// How many trees an input has.
#[derive(Clone, Debug)]
pub(crate) struct TreeCount {
    pub number: Count,
    /// A second tree, and the text in which it differs from the first.
    pub second: Option<(Arc<Tree>, Span)>,
}

impl TreeCount {
    pub fn one() -> Self {
        Self { number: Count::Exact(1_u8.into()), second: None }
    }
}

#[cfg(test)]
mod tests {
    use crate::runtime::postorder::{Node, Postorder};

    impl Node for Option<u32> {
        fn first(&self) -> Option<u32> {
            *self
        }
    }

    #[test]
    fn the_worked_example_of_postorder() {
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
