//! Nesting operators as ANTLR does, where one terminal of look-ahead could not.
//!
//! In `e '<' '<' e | e '<' e`, the first `<` does not tell which operator has begun, so the parser
//! shifts. That gives the right operands and operators in the right order, but may nest them wrongly.
//! Here each such *chain* is nested again, now that its alternatives are known.
//!
//! This is the shunting-yard algorithm, on the operands and operators as a walk of the tree meets them.
//!
//! # Worked example
//!
//! With that rule, `n < n < n` is parsed as `n < (n < n)`, since the second `<` might have begun the tighter
//! `<<`. The walk meets the first `<`, which waits for its last operand. It then meets the second, which
//! is no tighter, so the first ends there: `(n < n) < n`.

use super::flat_tree::{FlatTree, Packed, Symbol, Variant};
use super::postorder::Visit;

/// An alternative of a rule whose chains need nesting.
#[derive(Clone, Copy, Debug, Default)]
pub struct Alternative {
    /// A higher level binds tighter.
    pub level: Option<u32>,
    /// Whether it begins with an operand, and whether it ends with one.
    pub has_left: bool,
    pub has_right: bool,
    /// The lowest level of a later operator that takes its last operand, and whether one with no level does.
    pub yields_from: u32,
    pub yields_to_no_level: bool,
}

/// For each rule whose chains need nesting, a machine that tells its alternatives apart.
#[derive(Clone, Copy)]
pub struct Nesting<'a> {
    /// Each such rule with its initial state, in order.
    pub rules: &'a [(u32, u32)],
    /// A state, a symbol, and the state that it leads to, in order.
    pub arcs: &'a [(u32, Symbol, u32)],
    /// For each state, the alternative that ends there.
    pub ends: &'a [Option<Alternative>],
}

/// What a node of such a rule is in its chain. With no operand of its own it is an operand itself.
#[derive(Clone, Copy, Default)]
struct Operator {
    alternative: Alternative,
    /// The children that belong to the same chain.
    left: Option<u32>,
    right: Option<u32>,
}

/// A node that has been entered and not yet left.
struct Open {
    node: Packed,
    operator: Operator,
    /// Where its subtree begins in the new tree.
    first: u32,
    /// How many operators were waiting when its chain began.
    outer: usize,
}

/// An operator that waits for the end of its last operand.
struct Waiting {
    rule: u32,
    alternative: Alternative,
    first: u32,
}

impl Nesting<'_> {
    fn operator(&self, tree: &FlatTree, node: u32) -> Option<Operator> {
        let packed = Some(tree.nodes[node as usize]).filter(|packed| packed.variant() == Variant::Rule)?;
        let rule = packed.number();
        let (_, mut state) = self.rules[self.rules.binary_search_by_key(&rule, |&(rule, _)| rule).ok()?];
        let symbol = |child: u32| tree.nodes[child as usize].symbol();
        for symbol in tree.children(node).filter_map(symbol) {
            let arc = self.arcs.binary_search_by_key(&(state, symbol), |&(from, on, _)| (from, on)).ok()?;
            state = self.arcs[arc].2;
        }
        let alternative = self.ends[state as usize]?;
        let mut children = tree.backwards(tree.first(node), node);
        // An only child is no operand.
        let (last, first) = (children.next()?, children.last()?);
        let operand = |child: u32, is_wanted: bool| {
            Some(child).filter(|_| is_wanted && symbol(child) == Some(Symbol::Rule(rule)))
        };
        let (left, right) = (operand(first, alternative.has_left), operand(last, alternative.has_right));
        Some(Operator { alternative, left, right })
    }

    /// The tree with the same leaves, and each chain nested by its levels.
    pub fn apply(&self, tree: FlatTree) -> FlatTree {
        if self.rules.is_empty() {
            return tree;
        }
        let mut builder = Builder::default();
        builder.nested.nodes.reserve_exact(tree.nodes.len());
        for visit in tree.walk(tree.root()) {
            match visit {
                Visit::Enter(node) if tree.is_leaf(node) => {
                    builder.nested.nodes.push(tree.nodes[node as usize])
                }
                Visit::Enter(node) => {
                    let operator = self.operator(&tree, node).unwrap_or_default();
                    builder.enter(node, tree.nodes[node as usize], operator);
                }
                Visit::Leave(node) => builder.leave(node),
            }
        }
        builder.nested
    }
}

impl Open {
    fn has_operand(&self, child: u32) -> bool {
        self.operator.left == Some(child) || self.operator.right == Some(child)
    }

    fn waiting(&self) -> Waiting {
        Waiting { rule: self.node.number(), alternative: self.operator.alternative, first: self.first }
    }
}

/// The new tree as it grows.
#[derive(Default)]
struct Builder {
    nested: FlatTree,
    open: Vec<Open>,
    waiting: Vec<Waiting>,
    /// Where the operand that ended last begins.
    operand: u32,
}

impl Builder {
    fn enter(&mut self, index: u32, node: Packed, operator: Operator) {
        let in_chain = self.open.last().filter(|parent| parent.has_operand(index));
        let outer = in_chain.map_or(self.waiting.len(), |parent| parent.outer);
        let opened = Open { node, operator, first: self.nested.len(), outer };
        let is_prefix = operator.left.is_none() && operator.right.is_some();
        if is_prefix {
            self.waiting.push(opened.waiting());
        }
        self.open.push(opened);
    }

    fn leave(&mut self, index: u32) {
        let closed = self.open.pop().expect("a node is entered before it is left");
        // With no last operand to lose, it is whole, and is an operand itself.
        if closed.operator.right.is_none() {
            self.nested.add_rule(closed.node.variant(), closed.node.number(), closed.first);
            self.operand = closed.first;
        }
        let parent = self.open.last().map(|parent| parent.operator).unwrap_or_default();
        if parent.right == Some(index) {
            // What comes next is not known before the parent is left too.
            return;
        }
        if parent.left != Some(index) {
            self.end_operators(closed.outer, |_| false);
            return;
        }
        // The parent's operator comes next. Those that do not yield the operand to it end here.
        self.end_operators(closed.outer, |earlier| match parent.alternative.level {
            Some(level) => level >= earlier.yields_from,
            None => earlier.yields_to_no_level,
        });
        let parent = self.open.last_mut().expect("it has this node as an operand");
        parent.first = self.operand;
        if parent.operator.right.is_some() {
            self.waiting.push(parent.waiting());
        }
    }

    /// Closes the last waiting operators of a chain, up to one that yields.
    fn end_operators(&mut self, outer: usize, yields: impl Fn(Alternative) -> bool) {
        while let Some(earlier) = self.waiting[outer..].last().filter(|earlier| !yields(earlier.alternative))
        {
            self.nested.add_rule(Variant::Rule, earlier.rule, earlier.first);
            self.operand = earlier.first;
            self.waiting.pop();
        }
    }
}
