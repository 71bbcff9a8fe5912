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

use rustc_hash::FxHashMap;

use crate::diagnostic::Result;
use crate::grammar::{Grammar, LevelId, Precedence, RuleId, Symbol};
use crate::parser::tree::postorder::Visit;
use crate::parser::tree::{Label, Tree};
use crate::pilot::Pilot;
use crate::regular::Dfa;

/// The rules whose chains need nesting, each with a machine that tells its alternatives apart.
#[derive(Debug, Default)]
pub(crate) struct Nesting(FxHashMap<RuleId, Dfa<Symbol>>);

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
    label: Label,
    operator: Operator,
    /// Where its subtree begins in the new tree.
    first: u32,
    /// How many operators were waiting when its chain began.
    outer: usize,
}

/// An operator that waits for the end of its last operand.
struct Waiting {
    rule: RuleId,
    level: Option<LevelId>,
    first: u32,
}

impl Nesting {
    pub fn new(pilot: &Pilot) -> Result<Self> {
        let (net, mut machines) = (&pilot.net, FxHashMap::default());
        for conflict in pilot.conflicts.iter().filter(|conflict| pilot.doubt(conflict).is_some()) {
            let rule = pilot.rule_of(conflict.m_state, pilot.rivals(conflict)[0]);
            if let std::collections::hash_map::Entry::Vacant(entry) = machines.entry(rule) {
                entry.insert(net.grammar.rules[rule].unminimised()?);
            }
        }
        Ok(Self(machines))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn operator(&self, grammar: &Grammar, tree: &Tree, node: u32) -> Option<Operator> {
        let Label::Rule(rule) = tree.label(node) else { return None };
        let machine = self.0.get(&rule)?;
        let children: Vec<u32> = tree.children(node).collect();
        // A minimal machine would not say which alternative its children match.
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
        if self.is_empty() {
            return tree;
        }
        let mut builder = TreeBuilder {
            grammar,
            nested: Tree::default(),
            open: Vec::new(),
            waiting: Vec::new(),
            operand: 0,
        };
        for visit in tree.walk(tree.root()) {
            match visit {
                Visit::Enter(node) if tree.is_leaf(node) => builder.nested.push_leaf(tree.label(node)),
                Visit::Enter(node) => {
                    let operator = self.operator(grammar, &tree, node).unwrap_or_default();
                    builder.enter(node, tree.label(node), operator);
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
        let rule = self.label.symbol().rule().expect("an operator is a rule's node");
        Waiting { rule, level: self.operator.level, first: self.first }
    }
}

/// The new tree as it grows.
struct TreeBuilder<'a> {
    grammar: &'a Grammar,
    nested: Tree,
    open: Vec<Open>,
    waiting: Vec<Waiting>,
    /// Where the operand that ended last begins.
    operand: u32,
}

impl TreeBuilder<'_> {
    fn enter(&mut self, node: u32, label: Label, operator: Operator) {
        let in_chain = self.open.last().filter(|parent| parent.has_operand(node));
        let outer = in_chain.map_or(self.waiting.len(), |parent| parent.outer);
        let opened = Open { label, operator, first: self.nested.len(), outer };
        let is_prefix = operator.left.is_none() && operator.right.is_some();
        if is_prefix {
            self.waiting.push(opened.waiting());
        }
        self.open.push(opened);
    }

    fn leave(&mut self, node: u32) {
        let closed = self.open.pop().expect("a node is entered before it is left");
        // With no last operand to lose, it is whole, and is an operand itself.
        if closed.operator.right.is_none() {
            self.nested.push(closed.label, closed.first);
            self.operand = closed.first;
        }
        let parent = self.open.last().map(|parent| parent.operator).unwrap_or_default();
        if parent.right == Some(node) {
            // What comes next is not known before the parent is left too.
            return;
        }
        if parent.left != Some(node) {
            self.end_operators(closed.outer, |_| true);
            return;
        }
        // The parent's operator comes next. Those that do not yield the operand to it end here.
        let grammar = self.grammar;
        self.end_operators(closed.outer, |earlier| !grammar.takes_operand(earlier.level, parent.level));
        let parent = self.open.last_mut().expect("it has this node as an operand");
        parent.first = self.operand;
        if parent.operator.right.is_some() {
            self.waiting.push(parent.waiting());
        }
    }

    /// Closes the last waiting operators of a chain, for as long as `ends` says so.
    fn end_operators(&mut self, outer: usize, ends: impl Fn(&Waiting) -> bool) {
        while self.waiting.len() > outer
            && let Some(earlier) = self.waiting.pop_if(|earlier| ends(earlier))
        {
            self.nested.push(Label::Rule(earlier.rule), earlier.first);
            self.operand = earlier.first;
        }
    }
}

#[test]
fn the_worked_example() {
    let parser = crate::parser::Parser::of_text("grammar G; e : e '<' '<' e | e '<' e | 'n' ;");
    let parse = parser
        .parse("n<n<n", crate::parser::options::ParseOptions { trace: true, ..Default::default() })
        .unwrap();
    let Some(crate::parser::Trace::BottomUp(moves)) = parse.trace else { panic!() };
    assert_eq!(parser.bracketed(&moves.forest), "e⟨e⟨n⟩ < e⟨e⟨n⟩ < e⟨n⟩⟩⟩");
    assert_eq!(parser.bracketed(&parse.tree.unwrap()), "e⟨e⟨e⟨n⟩ < e⟨n⟩⟩ < e⟨n⟩⟩");
}
