//! The syntax tree of an input, at twelve bytes a node.

pub(crate) mod postorder;

use std::sync::Arc;

use num_bigint::BigUint;

use crate::diagnostic::{Span, limits};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::lexer::Token;
use postorder::{Node, Postorder};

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

const SYMBOL_BITS: u32 = 29;
/// The variants of a label. The leaves come first.
const TOKEN: u32 = 0;
const INSERTED: u32 = 1;
const SKIPPED: u32 = 2;
const RULE: u32 = 3;
const BROKEN: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Packed {
    /// The label's variant in the top bits, and its symbol below.
    label: u32,
    /// Where a token begins in the input, or a rule's run in the tree.
    start: u32,
    /// Where the last token so far ends in the input.
    end: u32,
}

impl Node for Packed {
    #[inline]
    fn first(&self) -> Option<u32> {
        (self.label >> SYMBOL_BITS >= RULE).then_some(self.start)
    }
}

pub(crate) type Tree = Postorder<Packed>;

impl Tree {
    /// Adds a node above all the nodes from `first` on, which for a leaf is [`Self::len`].
    #[inline(always)]
    pub fn push(&mut self, label: Label, first: u32) {
        debug_assert!(if label.is_leaf() { first == self.len() } else { first <= self.len() });
        let leaf = |variant: u32, Token { terminal, start, end }: Token| Packed {
            label: variant << SYMBOL_BITS | terminal.0,
            start,
            end,
        };
        let branch = |variant: u32, rule: RuleId| Packed {
            label: variant << SYMBOL_BITS | rule.0,
            start: first,
            end: self.nodes.last().map_or(0, |last| last.end),
        };
        let node = match label {
            Label::Token(token) => leaf(TOKEN, token),
            Label::Inserted(token) => leaf(INSERTED, token),
            Label::Skipped(token) => leaf(SKIPPED, token),
            Label::Rule(rule) => branch(RULE, rule),
            Label::Broken(rule) => branch(BROKEN, rule),
        };
        self.nodes.push(node);
    }

    #[inline(always)]
    pub fn push_leaf(&mut self, label: Label) {
        self.push(label, self.len());
    }

    #[inline]
    pub fn label(&self, node: u32) -> Label {
        let Packed { label, start, end } = self.nodes[node as usize];
        let symbol = label & ((1 << SYMBOL_BITS) - 1);
        let token = Token { terminal: TerminalId(symbol), start, end };
        match label >> SYMBOL_BITS {
            TOKEN => Label::Token(token),
            INSERTED => Label::Inserted(token),
            SKIPPED => Label::Skipped(token),
            RULE => Label::Rule(RuleId(symbol)),
            _ => Label::Broken(RuleId(symbol)),
        }
    }

    /// From the first token of a node to its last. With none, the point where the token before it ends.
    pub fn span(&self, node: u32) -> Span {
        let end = self.nodes[node as usize].end;
        let first_leaf = (self.first(node)..=node).find(|&below| self.is_leaf(below));
        Span { start: first_leaf.map_or(end, |leaf| self.nodes[leaf as usize].start), end }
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

/// How many more nodes each byte of an input allows its tree.
const NODES_PER_BYTE: usize = 16;

/// The most nodes in the tree of an input. Its tokens, which are not counted, still fit in 32 bits.
pub(crate) fn most_nodes(input_bytes: usize) -> u32 {
    let most = limits::TREE_NODES.most.saturating_add(input_bytes.saturating_mul(NODES_PER_BYTE));
    most.min(u32::MAX as usize - limits::INPUT_BYTES.most - 2) as u32
}
