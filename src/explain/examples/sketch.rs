//! Example sentences with their trees.
//!
//! An example is first a *sketch*: a tree built as a parser would build it, in which the rules that
//! do not matter stay folded. Unfolding writes each of those out by its shortest string.

use super::derivation::{Derivation, Part};
use crate::diagnostic::limits;
use crate::explain::sentences::speller::Spelling;
use crate::explain::shortest::{Beginnings, Shortest};
use crate::grammar::{RuleId, Symbol};
use crate::net::StateId;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sketch {
    pub tree: Derivation,
    /// How many nodes were built before the point of choice.
    pub point: u32,
    /// The first node of each subtree on the parser's stack.
    stack: Vec<u32>,
}

/// A rule that a sketch has entered on its way down to a terminal.
struct Entered {
    rule: RuleId,
    /// The height of the stack under it, and the state that its caller goes on in.
    height: usize,
    next: StateId,
}

impl Sketch {
    pub(crate) fn of(prefix: &[Symbol]) -> Self {
        let mut sketch = Self::default();
        for &symbol in prefix {
            sketch.push(symbol);
        }
        sketch
    }

    /// A sketch that is a whole tree already.
    pub(crate) fn of_tree(tree: Derivation, point: u32) -> Self {
        Self { tree, point, stack: vec![0] }
    }

    pub(crate) fn push(&mut self, symbol: Symbol) {
        self.stack.push(self.tree.len());
        self.tree.nodes.push(Part::Leaf(symbol));
    }

    /// How many subtrees are on the stack.
    pub(crate) fn height(&self) -> usize {
        self.stack.len()
    }

    /// Makes this the point of choice.
    pub(crate) fn mark(&mut self) {
        self.point = self.tree.len();
    }

    /// Gathers all that is on the stack above `height` under `rule`.
    pub(crate) fn reduce(&mut self, rule: RuleId, height: usize) {
        debug_assert!(height <= self.stack.len());
        let first = self.stack.get(height).copied().unwrap_or(self.tree.len());
        self.stack.truncate(height);
        self.stack.push(first);
        self.tree.nodes.push(Part::Branch { rule, first });
    }

    /// Pushes the shortest way from `state` to the end of its machine.
    pub(crate) fn finish(&mut self, shortest: &Shortest<'_>, state: StateId) {
        for symbol in shortest.symbols(state) {
            self.push(symbol);
        }
    }

    /// The same, but beginning with the terminal of `beginnings`.
    pub(crate) fn finish_with(
        &mut self,
        shortest: &Shortest<'_>,
        beginnings: &Beginnings,
        mut state: StateId,
    ) {
        // Down to the terminal, past the rules that are empty and into the one that holds it.
        let mut entered = Vec::new();
        loop {
            let beginning = beginnings[&state];
            let arc = &shortest.net.states[state].arcs[beginning.arc];
            match arc.symbol {
                Symbol::Rule(rule) if beginning.is_inside => {
                    entered.push(Entered { rule, height: self.stack.len(), next: arc.to });
                    state = shortest.net.initial(rule);
                }
                Symbol::Rule(_) => {
                    self.push(arc.symbol);
                    state = arc.to;
                }
                Symbol::Terminal(_) => {
                    self.push(arc.symbol);
                    self.finish(shortest, arc.to);
                    break;
                }
            }
        }
        // And up again, by shortest ways.
        for Entered { rule, height, next } in entered.into_iter().rev() {
            self.reduce(rule, height);
            self.finish(shortest, next);
        }
    }

    /// Pushes a rule, written out down to its first terminal, which is that of `beginnings`.
    pub(crate) fn push_beginning(&mut self, shortest: &Shortest<'_>, beginnings: &Beginnings, rule: RuleId) {
        let height = self.stack.len();
        self.finish_with(shortest, beginnings, shortest.net.initial(rule));
        self.reduce(rule, height);
    }

    /// The symbols before the point of choice. They are all leaves, since nothing is reduced before it.
    pub fn prefix(&self) -> impl Iterator<Item = Symbol> + '_ {
        (0..self.point).map(|node| self.tree.symbol(node))
    }

    /// The terminals and folded rules after the point of choice.
    pub(crate) fn rest(&self) -> Vec<Symbol> {
        self.tree.leaves_from(self.point).collect()
    }

    /// The first terminal after the point of choice.
    pub fn lookahead(&self) -> Option<u32> {
        (self.point..self.tree.len()).find(|&node| self.tree.symbol(node).terminal().is_some())
    }

    /// The lowest node that holds both the parser's choice and the look-ahead.
    pub fn scene(&self) -> u32 {
        let root = self.tree.root();
        let choice = self.point.min(root);
        // A reduction is a node of its own. A shift is a leaf, and is shown with the symbol before it.
        let leftmost = if self.tree.is_leaf(choice) { choice.saturating_sub(1) } else { choice };
        let Some(leaf) = self.lookahead() else { return root };
        self.tree.ancestors(leaf).find(|&node| self.tree.first(node) <= leftmost).unwrap_or(root)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Example {
    /// Terminals, unless the sentence is over the limit: then its long rules stay folded.
    pub sentence: Vec<Symbol>,
    /// How many of them come before the point of choice.
    pub at: usize,
    pub tree: Derivation,
    pub sketch: Sketch,
    /// A text with that sentence, if one was found.
    pub spelling: Option<Spelling>,
}

/// This many nodes count as a terminal, since even the empty string can have a vast tree.
const NODES_PER_TERMINAL: u64 = 100;

impl Example {
    /// Both sketches unfolded, by one rule for what stays folded, so that they still agree.
    pub(crate) fn pair(sketches: [Sketch; 2], shortest: &Shortest<'_>) -> [Self; 2] {
        Self::pair_within(sketches, shortest, limits::EXAMPLE_LENGTH.most)
    }

    /// The same, with another limit on the terminals of a sentence.
    pub(crate) fn pair_within(sketches: [Sketch; 2], shortest: &Shortest<'_>, longest: usize) -> [Self; 2] {
        let size = |symbol: Symbol| {
            let cost = shortest.of(symbol);
            cost.terminals.max(cost.nodes / NODES_PER_TERMINAL)
        };
        let total = |sketch: &Sketch| sketch.tree.leaves_from(0).map(size).fold(0, u64::saturating_add);
        let is_short = sketches.iter().all(|sketch| total(sketch) <= longest as u64);
        let unfolds = |rule: RuleId| is_short || size(Symbol::Rule(rule)) <= 1;
        sketches.map(|sketch| Self::unfold(sketch, shortest, &unfolds))
    }

    fn unfold(mut sketch: Sketch, shortest: &Shortest<'_>, unfolds: &dyn Fn(RuleId) -> bool) -> Self {
        let root = sketch.tree.root();
        if matches!(sketch.tree.part(root), Part::Branch { rule, .. } if shortest.net.is_added(rule)) {
            sketch.tree.truncate(root);
        }
        let mut tree = Derivation::default();
        // Where each node of the sketch begins in the tree.
        let mut firsts = Vec::new();
        for &part in &sketch.tree.nodes {
            firsts.push(tree.len());
            match part {
                Part::Leaf(symbol) => write_out(symbol, shortest, unfolds, &mut tree),
                Part::Branch { rule, first } => {
                    tree.nodes.push(Part::Branch { rule, first: firsts[first as usize] })
                }
            }
        }
        let point = firsts.get(sketch.point as usize).copied().unwrap_or(tree.len());
        let sentence: Vec<Symbol> = tree.leaves_from(0).collect();
        let at = sentence.len() - tree.leaves_from(point).count();
        Self { sentence, at, tree, sketch, spelling: None }
    }

    pub fn is_folded(&self) -> bool {
        self.sentence.iter().any(|symbol| symbol.rule().is_some())
    }
}

/// Adds the shortest derivation of a symbol, as far as its rules unfold.
fn write_out(
    symbol: Symbol,
    shortest: &Shortest<'_>,
    unfolds: &dyn Fn(RuleId) -> bool,
    tree: &mut Derivation,
) {
    let mut pending = vec![Part::Leaf(symbol)];
    while let Some(part) = pending.pop() {
        match part {
            Part::Leaf(Symbol::Rule(rule)) if unfolds(rule) => {
                pending.push(Part::Branch { rule, first: tree.len() });
                let first_child = pending.len();
                pending.extend(shortest.symbols(shortest.net.initial(rule)).map(Part::Leaf));
                pending[first_child..].reverse();
            }
            _ => tree.nodes.push(part),
        }
    }
}
