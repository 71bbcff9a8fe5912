//! Example sentences with their trees.
//!
//! An example is first a *sketch*: a tree built as a parser would build it, in which the rules that
//! do not matter stay folded. Unfolding writes each of those out by its shortest string.

use super::shortest::{Beginnings, Shortest};
use crate::diagnostic::limits;
use crate::grammar::{RuleId, Symbol};
use crate::net::StateId;
use crate::parser::{Label, Token, Tree};

#[derive(Clone, Debug, Default)]
pub(crate) struct Sketch {
    pub tree: Tree,
    /// How many nodes were built before the point of choice.
    pub point: u32,
    /// The first node of each subtree on the parser's stack.
    stack: Vec<u32>,
}

impl Sketch {
    pub(super) fn of(prefix: &[Symbol]) -> Self {
        let mut sketch = Self::default();
        prefix.iter().for_each(|&symbol| sketch.push(symbol));
        sketch
    }

    pub(super) fn push(&mut self, symbol: Symbol) {
        self.stack.push(self.tree.len());
        self.tree.push_leaf(match symbol {
            Symbol::Terminal(terminal) => Label::Token(Token { terminal, start: 0, end: 0 }),
            Symbol::Rule(rule) => Label::Folded(rule),
        });
    }

    pub(super) fn mark(&mut self) {
        self.point = self.tree.len();
    }

    /// Gathers all that is on the stack above `height` under `rule`.
    pub(super) fn reduce(&mut self, rule: RuleId, height: usize) {
        let first = self.stack.get(height).copied().unwrap_or(self.tree.len());
        self.stack.truncate(height);
        self.stack.push(first);
        self.tree.push(Label::Rule(rule), first);
    }

    /// Pushes the shortest way from `state` to the end of its machine.
    pub(super) fn finish(&mut self, shortest: &Shortest<'_>, state: StateId) {
        shortest.symbols(state).for_each(|symbol| self.push(symbol));
    }

    /// The same, but beginning with the terminal of `beginnings`.
    pub(super) fn finish_with(
        &mut self,
        shortest: &Shortest<'_>,
        beginnings: &Beginnings,
        mut state: StateId,
    ) {
        let mut calls = Vec::new();
        loop {
            let (_, index, is_inside) = beginnings[&state];
            let arc = &shortest.net.states[state].arcs[index];
            state = arc.to;
            match arc.symbol {
                Symbol::Rule(rule) if is_inside => {
                    calls.push((rule, self.stack.len(), arc.to));
                    state = shortest.net.initial(rule);
                }
                Symbol::Rule(_) => self.push(arc.symbol),
                Symbol::Terminal(_) => {
                    self.push(arc.symbol);
                    break;
                }
            }
        }
        self.finish(shortest, state);
        for (rule, height, next) in calls.into_iter().rev() {
            self.reduce(rule, height);
            self.finish(shortest, next);
        }
    }

    /// Pushes a rule, written out down to its first terminal, which is that of `beginnings`.
    pub(super) fn push_beginning(&mut self, shortest: &Shortest<'_>, beginnings: &Beginnings, rule: RuleId) {
        let height = self.stack.len();
        self.finish_with(shortest, beginnings, shortest.net.initial(rule));
        self.reduce(rule, height);
    }

    /// The terminals and folded rules after the point of choice.
    pub(super) fn rest(&self) -> Vec<Symbol> {
        let labels = (self.point..self.tree.len()).map(|node| self.tree.label(node));
        labels.filter(|label| label.is_leaf()).map(Label::symbol).collect()
    }

    /// The first terminal after the point of choice.
    pub fn lookahead(&self) -> Option<u32> {
        (self.point..self.tree.len()).find(|&node| matches!(self.tree.label(node), Label::Token(_)))
    }

    /// The nodes above `node`, nearest first.
    pub fn ancestors(&self, node: u32) -> impl Iterator<Item = u32> + '_ {
        (node + 1..self.tree.len()).filter(move |&above| self.tree.first(above) <= node)
    }

    /// The lowest node that holds both the parser's choice and the look-ahead.
    pub fn scene(&self) -> u32 {
        let (root, first) = (self.tree.root(), self.point.min(self.tree.root()));
        let holds = |node: &u32| {
            self.tree.first(*node) <= first.saturating_sub(u32::from(self.tree.label(first).is_leaf()))
        };
        self.lookahead().and_then(|leaf| self.ancestors(leaf).find(holds)).unwrap_or(root)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Example {
    /// Terminals, unless the sentence is over the limit: then its long rules stay folded.
    pub sentence: Vec<Symbol>,
    /// How many of them come before the point of choice.
    pub at: usize,
    /// Its offsets are into `text`, the sentence with spaces between its symbols.
    pub tree: Tree,
    pub text: String,
    pub sketch: Sketch,
}

impl Example {
    /// Both sketches unfolded, by one rule for what stays folded, so that they still agree.
    pub(super) fn pair(sketches: [Sketch; 2], shortest: &Shortest<'_>) -> [Self; 2] {
        let size = |symbol| shortest.of(symbol).terminals.max(shortest.of(symbol).nodes / 100);
        let leaves = |sketch: &Sketch| {
            (0..sketch.tree.len()).map(|n| sketch.tree.label(n)).filter(|l| l.is_leaf()).collect::<Vec<_>>()
        };
        let total = |sketch| {
            leaves(sketch).into_iter().fold(0_u64, |sum, leaf| sum.saturating_add(size(leaf.symbol())))
        };
        let is_short = sketches.iter().all(|sketch| total(sketch) <= limits::EXAMPLE_LENGTH.most as u64);
        sketches
            .map(|sketch| Self::unfold(sketch, shortest, |rule| is_short || size(Symbol::Rule(rule)) <= 1))
    }

    fn unfold(mut sketch: Sketch, shortest: &Shortest<'_>, unfolds: impl Fn(RuleId) -> bool) -> Self {
        let net = shortest.net;
        if net.is_classical() && sketch.tree.label(sketch.tree.root()) == Label::Rule(net.grammar.start) {
            sketch.tree.truncate(sketch.tree.root());
        }
        let (mut tree, mut sentence, mut text, mut at) = (Tree::default(), Vec::new(), String::new(), 0);
        let mut firsts = Vec::new();
        for node in 0..sketch.tree.len() {
            firsts.push(tree.len());
            // A symbol to write, or a rule to close above the nodes from some index on.
            let label = sketch.tree.label(node);
            let mut pending =
                vec![(label.symbol(), (!label.is_leaf()).then(|| firsts[sketch.tree.first(node) as usize]))];
            while let Some(task) = pending.pop() {
                match task {
                    (Symbol::Rule(rule), Some(first)) => tree.push(Label::Rule(rule), first),
                    (Symbol::Rule(rule), None) if unfolds(rule) => {
                        pending.push((Symbol::Rule(rule), Some(tree.len())));
                        let parts: Vec<Symbol> = shortest.symbols(net.initial(rule)).collect();
                        pending.extend(parts.into_iter().rev().map(|symbol| (symbol, None)));
                    }
                    (symbol, _) => {
                        text.push_str(if sentence.is_empty() { "" } else { " " });
                        let start = text.len() as u32;
                        text.push_str(net.grammar.name(symbol));
                        sentence.push(symbol);
                        tree.push_leaf(match symbol {
                            Symbol::Terminal(terminal) => {
                                Label::Token(Token { terminal, start, end: text.len() as u32 })
                            }
                            Symbol::Rule(rule) => Label::Folded(rule),
                        });
                    }
                }
            }
            at = if node < sketch.point { sentence.len() } else { at };
        }
        Self { sentence, at, tree, text, sketch }
    }
}
