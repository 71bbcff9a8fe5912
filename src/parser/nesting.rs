//! Nesting operators as ANTLR does, where one terminal of look-ahead could not.
//!
//! In `e '<' '<' e | e '<' e`, the first `<` does not tell which operator has begun, so the parser
//! shifts. That gives the right operands and operators in the right order, but may nest them wrongly.
//! Here each such *chain* is nested again, now that its alternatives are known.

use rustc_hash::FxHashMap;

use super::tree::{Label, Tree, Visit};
use crate::diagnostic::Result;
use crate::grammar::{Grammar, LevelId, Precedence, RuleId, Symbol};
use crate::pilot::Pilot;
use crate::regular::Dfa;

/// The rules whose chains need nesting, each with a machine that tells its alternatives apart.
#[derive(Debug, Default)]
pub(super) struct Nesting(FxHashMap<RuleId, Dfa<Symbol>>);

/// What a node of such a rule is in its chain. With no operand of its own it is an operand itself.
#[derive(Clone, Copy, Default)]
struct Operator {
    level: Option<LevelId>,
    /// The children that belong to the same chain.
    left: Option<u32>,
    right: Option<u32>,
}

/// A node that has been entered and not yet left.
struct Open {
    operator: Operator,
    /// Where its subtree begins in the new tree.
    first: u32,
    /// How many operators were waiting when its chain began.
    outer: usize,
}

/// An operator that waits for the end of its last operand.
struct Waiting {
    level: Option<LevelId>,
    first: u32,
}

impl Nesting {
    pub fn new(pilot: &Pilot) -> Result<Self> {
        let (net, mut machines) = (&pilot.net, FxHashMap::default());
        for conflict in pilot.conflicts.iter().filter(|conflict| pilot.doubt(conflict).is_some()) {
            let state = pilot.kernel(conflict.m_state).items[pilot.rivals(conflict)[0] as usize];
            let rule = net.states[state].rule;
            if let std::collections::hash_map::Entry::Vacant(entry) = machines.entry(rule) {
                entry.insert(net.grammar.rules[rule].unminimised()?);
            }
        }
        Ok(Self(machines))
    }

    fn operator(&self, grammar: &Grammar, tree: &Tree, node: u32) -> Option<Operator> {
        let Label::Rule(rule) = tree.label(node) else { return None };
        let machine = self.0.get(&rule)?;
        let children = tree.children(node);
        let mut state = 0;
        for label in children.iter().map(|&child| tree.label(child)) {
            if !matches!(label, Label::Skipped(_)) {
                state = machine.transition(state, label.symbol())?.to;
            }
        }
        let alternative =
            &grammar.rules[rule].alternatives[*machine.states[state as usize].ends.first()? as usize];
        let Precedence::Given(level) = alternative.precedence else { return None };
        let is_own = |child: &u32| children.len() > 1 && tree.label(*child).symbol() == Symbol::Rule(rule);
        let left = children.first().copied().filter(is_own).filter(|_| alternative.after(rule).is_some());
        let right = children.last().copied().filter(is_own).filter(|_| alternative.ends_with(rule));
        Some(Operator { level, left, right })
    }

    /// The tree with the same leaves, and each chain nested by its levels.
    pub fn apply(&self, grammar: &Grammar, tree: Tree) -> Tree {
        if self.0.is_empty() {
            return tree;
        }
        let mut nested = Tree::default();
        let mut open: Vec<Open> = Vec::new();
        let mut waiting: Vec<Waiting> = Vec::new();
        // Where the operand that ended last begins.
        let mut operand = 0;
        for visit in tree.walk(tree.root()) {
            match visit {
                Visit::Enter(node) if tree.label(node).is_leaf() => nested.push_leaf(tree.label(node)),
                Visit::Enter(node) => {
                    let operator = self.operator(grammar, &tree, node).unwrap_or_default();
                    let chain = open.last().filter(|parent| parent.has_operand(node));
                    let outer = chain.map_or(waiting.len(), |parent| parent.outer);
                    if operator.left.is_none() && operator.right.is_some() {
                        waiting.push(Waiting { level: operator.level, first: nested.len() });
                    }
                    open.push(Open { operator, first: nested.len(), outer });
                }
                Visit::Leave(node) => {
                    let Some(own) = open.pop() else { break };
                    if own.operator.right.is_none() {
                        nested.push(tree.label(node), own.first);
                        operand = own.first;
                    }
                    let parent = open.last_mut().filter(|parent| parent.has_operand(node));
                    if parent.as_ref().is_some_and(|parent| parent.operator.right == Some(node)) {
                        continue;
                    }
                    // The parent's operator comes next, or else the chain ends.
                    let next = parent.as_ref().map(|parent| parent.operator.level);
                    let ends = |earlier: &Waiting| {
                        next.is_none_or(|next| !grammar.takes_operand(earlier.level, next))
                    };
                    while waiting.len() > own.outer
                        && let Some(earlier) = waiting.pop_if(|earlier| ends(earlier))
                    {
                        nested.push(
                            Label::Rule(tree.label(node).symbol().rule().unwrap_or_default()),
                            earlier.first,
                        );
                        operand = earlier.first;
                    }
                    if let Some(parent) = parent {
                        parent.first = operand;
                        let level = parent.operator.level;
                        waiting.extend(parent.operator.right.map(|_| Waiting { level, first: operand }));
                    }
                }
            }
        }
        nested
    }
}

impl Open {
    fn has_operand(&self, child: u32) -> bool {
        self.operator.left == Some(child) || self.operator.right == Some(child)
    }
}
