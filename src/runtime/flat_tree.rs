//! The syntax tree of an input, at twelve bytes a node.

use std::ops::Range;

use super::driver::Listener;
use super::lexeme::Lexeme;
use super::postorder::{Node, Postorder};

/// The most bytes in an input that gets a tree.
pub const MOST_BYTES: usize = 1_000_000_000;
/// The most nodes in a tree, and how many more each byte of its input allows.
pub const MOST_NODES: usize = 50_000_000;
const NODES_PER_BYTE: usize = 16;

const SYMBOL_BITS: u32 = 29;

/// What a node is. The leaves come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Token,
    /// A terminal that recovery supplied.
    Inserted,
    /// Input that recovery passed over.
    Skipped,
    /// Text that the lexer skips. Only a lossless tree has it.
    Trivia,
    Rule,
    /// A rule that recovery closed, with whatever it held by then.
    Broken,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Terminal(u32),
    Rule(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Packed {
    /// The variant in the top bits, and the number of the symbol below.
    label: u32,
    /// Where a token begins in the input, or a rule's run in the tree.
    pub start: u32,
    /// Where the last token so far ends in the input.
    pub end: u32,
}

impl Packed {
    #[inline(always)]
    pub fn new(variant: Variant, number: u32, start: u32, end: u32) -> Self {
        Packed { label: (variant as u32) << SYMBOL_BITS | number, start, end }
    }

    #[inline(always)]
    pub fn variant(self) -> Variant {
        match self.label >> SYMBOL_BITS {
            0 => Variant::Token,
            1 => Variant::Inserted,
            2 => Variant::Skipped,
            3 => Variant::Trivia,
            4 => Variant::Rule,
            _ => Variant::Broken,
        }
    }

    /// The number of its terminal or its rule.
    #[inline(always)]
    pub fn number(self) -> u32 {
        self.label & ((1 << SYMBOL_BITS) - 1)
    }

    /// Nothing if the parser has not read it.
    #[inline]
    pub fn symbol(self) -> Option<Symbol> {
        match self.variant() {
            Variant::Token | Variant::Inserted => Some(Symbol::Terminal(self.number())),
            Variant::Rule | Variant::Broken => Some(Symbol::Rule(self.number())),
            Variant::Skipped | Variant::Trivia => None,
        }
    }

    /// The token of a leaf.
    #[inline]
    pub fn lexeme(self) -> Lexeme {
        Lexeme { kind: self.number(), start: self.start as usize, end: self.end as usize }
    }
}

impl Node for Packed {
    #[inline(always)]
    fn first(&self) -> Option<u32> {
        (self.label >= (Variant::Rule as u32) << SYMBOL_BITS).then_some(self.start)
    }
}

pub type FlatTree = Postorder<Packed>;

impl FlatTree {
    #[inline(always)]
    pub fn add_leaf(&mut self, variant: Variant, Lexeme { kind, start, end }: Lexeme) {
        self.nodes.push(Packed::new(variant, kind, start as u32, end as u32));
    }

    /// Adds a node above all the nodes from `first` on.
    #[inline(always)]
    pub fn add_rule(&mut self, variant: Variant, rule: u32, first: u32) {
        let end = self.nodes.last().map_or(0, |last| last.end);
        self.nodes.push(Packed::new(variant, rule, first, end));
    }

    /// From the first token of a node to its last. With none, the point where the token before it ends.
    pub fn range(&self, node: u32) -> Range<usize> {
        let end = self.nodes[node as usize].end;
        let first_leaf = (self.first(node)..=node).find(|&below| self.is_leaf(below));
        let start = first_leaf.map_or(end, |leaf| self.nodes[leaf as usize].start);
        start as usize..end as usize
    }

    /// Tells a listener of each symbol, as the parser would have.
    #[allow(dead_code)]
    pub fn replay<L: Listener>(&self, listener: &mut L) {
        // Each symbol that has no parent yet, with its mark.
        let mut symbols: Vec<(u32, L::Mark)> = Vec::new();
        for (index, node) in (0..).zip(&self.nodes) {
            if let Some(first) = node.first() {
                let child = symbols.partition_point(|&(root, _)| root < first);
                listener.rule(node.number(), symbols.get(child).map(|&(_, mark)| mark));
                symbols.truncate(child);
            } else {
                listener.token(node.lexeme());
            }
            symbols.push((index, listener.mark()));
        }
    }
}

/// The most nodes in the tree of an input. Its leaves, which are not counted, still fit in 32 bits.
pub fn most_nodes(input_bytes: usize) -> u32 {
    let most = MOST_NODES.saturating_add(input_bytes.saturating_mul(NODES_PER_BYTE));
    most.min(u32::MAX as usize - 2 * MOST_BYTES - 2) as u32
}

/// Builds the tree, up to the limit for its input.
pub struct TreeBuilder {
    pub tree: FlatTree,
    most_nodes: u32,
    /// Where the run of the last symbol begins, and where the last token ends.
    last: u32,
    end: u32,
}

impl TreeBuilder {
    pub fn new(input_bytes: usize) -> Self {
        TreeBuilder { tree: FlatTree::default(), most_nodes: most_nodes(input_bytes), last: 0, end: 0 }
    }

    /// Whether the limit was passed. Some rules are then left out.
    pub fn is_full(&self) -> bool {
        self.tree.len() > self.most_nodes
    }
}

impl Listener for TreeBuilder {
    type Mark = u32;

    #[inline(always)]
    fn mark(&self) -> u32 {
        self.last
    }

    #[inline(always)]
    fn token(&mut self, lexeme: Lexeme) {
        self.last = self.tree.len();
        self.end = lexeme.end as u32;
        self.tree.add_leaf(Variant::Token, lexeme);
    }

    #[inline(always)]
    fn rule(&mut self, rule: u32, first: Option<u32>) {
        self.last = first.unwrap_or(self.tree.len());
        if !self.is_full() {
            self.tree.nodes.push(Packed::new(Variant::Rule, rule, self.last, self.end));
        }
    }
}
