//! Global correction: the fewest insertions, deletions and replacements that make the whole input a sentence.
//!
//! It is Earley's method with a cost on each item, taken cheapest first as in Dijkstra's. An item's *total* counts
//! the edits from the start of the input, so nothing dearer than the answer is ever looked at. The corrected
//! tokens then go to the grammar's own parser, so that its precedence shapes the tree.
//!
//! # Worked example
//!
//! With `S -> a b c | d e e`, the input `d b c` fails at its `b`. Mending it there takes two edits, but one at
//! the start will do: replace `d` by `a`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Budget, Result, limits};
use crate::grammar::{RuleId, Symbol, TerminalId, TerminalKind};
use crate::lexer::Token;
use crate::net::{Net, StateId};
use crate::parser::result::Change;
use crate::parser::tree::{Label, Tree};
use crate::runtime::postorder::Visit;

/// A change, and the index of its token.
pub(crate) type Edit = (Change, u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    state: StateId,
    origin: u32,
    at: u32,
}

/// How an item came from the node before it.
#[derive(Clone, Copy)]
enum Derivation {
    Free,
    Edit(Change),
    /// By the rule that this node finishes.
    Rule(u32),
}

#[derive(Clone, Copy)]
struct Node {
    item: Item,
    /// The edits since its origin, and those since the start of the input.
    cost: u32,
    total: u32,
    before: u32,
    step: Derivation,
}

/// The calls of one rule at one place.
#[derive(Default)]
struct Calls {
    /// Each caller with the state that it returns to.
    callers: Vec<(u32, StateId)>,
    finished: Vec<u32>,
}

struct CorrectionSearch<'a> {
    net: &'a Net,
    /// Without the end marker.
    tokens: &'a [Token],
    nodes: Vec<Node>,
    cheapest: FxHashMap<Item, u32>,
    /// Of equal totals the furthest comes first, so the last level is soon left.
    queue: BinaryHeap<(Reverse<u32>, u32, Reverse<u32>)>,
    calls: FxHashMap<(RuleId, u32), Calls>,
    budget: Budget,
}

impl CorrectionSearch<'_> {
    fn offer(&mut self, node: Node) -> Result<()> {
        self.budget.count(1);
        let known = self.cheapest.get(&node.item).map(|&index| self.nodes[index as usize].total);
        if known.is_none_or(|total| node.total < total) {
            let index = self.nodes.len() as u32;
            self.cheapest.insert(node.item, index);
            self.queue.push((Reverse(node.total), node.item.at, Reverse(index)));
            self.nodes.push(node);
            // Keeping a node takes memory, and far longer than passing one over.
            self.budget.count(9);
        }
        self.budget.check()?;
        limits::CORRECTION_STEPS.check(100 * node.total as usize)
    }

    fn advance(&mut self, before: u32, state: StateId, at: u32, step: Derivation) -> Result<()> {
        let from = self.nodes[before as usize];
        let more = match step {
            Derivation::Free => 0,
            Derivation::Edit(_) => 1,
            Derivation::Rule(done) => self.nodes[done as usize].cost,
        };
        let item = Item { state, at, ..from.item };
        self.offer(Node { item, cost: from.cost + more, total: from.total + more, before, step })
    }

    fn begin(&mut self, rule: RuleId, at: u32, total: u32) -> Result<()> {
        let item = Item { state: self.net.initial(rule), origin: at, at };
        self.offer(Node { item, cost: 0, total, before: 0, step: Derivation::Free })
    }

    fn scan(&mut self, index: u32, terminal: TerminalId, to: StateId) -> Result<()> {
        let at = self.nodes[index as usize].item.at;
        let next = self.tokens.get(at as usize);
        match self.net.grammar.terminals[terminal].kind {
            TerminalKind::EndOfFile if next.is_none() => {
                return self.advance(index, to, at, Derivation::Free);
            }
            TerminalKind::Literal | TerminalKind::Token => {}
            _ => return Ok(()),
        }
        self.advance(index, to, at, Derivation::Edit(Change::Insert(terminal)))?;
        match next {
            Some(token) if token.terminal == terminal => self.advance(index, to, at + 1, Derivation::Free),
            Some(_) => self.advance(index, to, at + 1, Derivation::Edit(Change::Replace(terminal))),
            None => Ok(()),
        }
    }

    fn call(&mut self, index: u32, rule: RuleId, to: StateId) -> Result<()> {
        let Node { item: Item { at, .. }, total, .. } = self.nodes[index as usize];
        let calls = self.calls.entry((rule, at)).or_default();
        calls.callers.push((index, to));
        for done in calls.finished.clone() {
            self.advance(index, to, self.nodes[done as usize].item.at, Derivation::Rule(done))?;
        }
        self.begin(rule, at, total)
    }

    fn finish(&mut self, index: u32, rule: RuleId) -> Result<()> {
        let Item { origin, at, .. } = self.nodes[index as usize].item;
        let calls = self.calls.entry((rule, origin)).or_default();
        calls.finished.push(index);
        calls
            .callers
            .clone()
            .into_iter()
            .try_for_each(|(caller, to)| self.advance(caller, to, at, Derivation::Rule(index)))
    }

    /// The cheapest node that finishes the start rule over the whole input, if edits can make a sentence at all.
    fn run(&mut self) -> Result<Option<u32>> {
        let net = self.net;
        self.begin(net.grammar.start, 0, 0)?;
        while let Some((_, _, Reverse(index))) = self.queue.pop() {
            let item = self.nodes[index as usize].item;
            if self.cheapest[&item] != index {
                continue;
            }
            let state = &net.states[item.state];
            let is_whole = state.is_final() && state.rule == net.grammar.start && item.origin == 0;
            let is_at_end = item.at as usize == self.tokens.len();
            if is_whole && is_at_end {
                return Ok(Some(index));
            }
            for arc in &state.arcs {
                match arc.symbol {
                    Symbol::Terminal(terminal) => self.scan(index, terminal, arc.to)?,
                    Symbol::Rule(rule) => self.call(index, rule, arc.to)?,
                }
            }
            if state.is_final() {
                self.finish(index, state.rule)?;
            }
            // Any deletion can wait until just before the next terminal, or until the end.
            if !is_at_end && (is_whole || state.arcs.iter().any(|arc| arc.symbol.terminal().is_some())) {
                self.advance(index, item.state, item.at + 1, Derivation::Edit(Change::Delete))?;
            }
        }
        Ok(None)
    }

    /// The edits that lead to a node, from left to right.
    fn edits(&self, last: u32) -> Vec<Edit> {
        let (mut edits, mut pending) = (Vec::new(), vec![last]);
        while let Some(node) = pending.pop().map(|index| self.nodes[index as usize]) {
            if node.cost == 0 {
                continue;
            }
            pending.push(node.before);
            match node.step {
                Derivation::Free => {}
                Derivation::Edit(change) => edits.push((change, self.nodes[node.before as usize].item.at)),
                Derivation::Rule(done) => pending.push(done),
            }
        }
        edits.reverse();
        edits
    }
}

/// The fewest edits that make a sentence of `tokens`, which end with the end marker. Nothing if no edits can.
pub(crate) fn fewest_edits(net: &Net, tokens: &[Token]) -> Result<Option<Vec<Edit>>> {
    let (nodes, cheapest, queue, calls) = Default::default();
    let budget = net.grammar.budget(limits::CORRECTION_STEPS);
    let mut search =
        CorrectionSearch { net, tokens: &tokens[..tokens.len() - 1], nodes, cheapest, queue, calls, budget };
    Ok(search.run()?.map(|last| search.edits(last)))
}

/// The leaves of the tree after some edits. `tokens` end with the end marker, which is left out.
pub(crate) fn leaves(tokens: &[Token], edits: &[Edit]) -> Vec<Label> {
    let (mut leaves, mut next) = (Vec::new(), 0);
    for &(change, at) in edits {
        let token = tokens[at as usize];
        leaves.extend(tokens[next..at as usize].iter().copied().map(Label::Token));
        next = at as usize + usize::from(!matches!(change, Change::Insert(_)));
        let inserted =
            |terminal: TerminalId, at: u32| Label::Inserted(Token { terminal, start: at, end: at });
        match change {
            Change::Insert(terminal) => leaves.push(inserted(terminal, token.start)),
            Change::Delete => leaves.push(Label::Skipped(token)),
            Change::Replace(terminal) => {
                leaves.extend([Label::Skipped(token), inserted(terminal, token.end)])
            }
        }
    }
    leaves.extend(tokens[next..tokens.len() - 1].iter().copied().map(Label::Token));
    leaves
}

/// The tree of the corrected tokens, with the edits marked in it.
pub(crate) fn marked(plain: &Tree, leaves: Vec<Label>) -> Tree {
    let mut leaves = leaves.into_iter().peekable();
    let (mut tree, mut firsts) = (Tree::default(), Vec::new());
    for visit in plain.walk(plain.root()) {
        let (Visit::Enter(node) | Visit::Leave(node)) = visit;
        if plain.is_leaf(node) || matches!(visit, Visit::Leave(_)) && node == plain.root() {
            while let Some(skipped) = leaves.next_if(|leaf| matches!(leaf, Label::Skipped(_))) {
                tree.push_leaf(skipped);
            }
        }
        match visit {
            // An explicit end of file is not among the leaves.
            Visit::Enter(_) if plain.is_leaf(node) => {
                tree.push_leaf(leaves.next().unwrap_or(plain.label(node)))
            }
            Visit::Enter(_) => firsts.push(tree.len()),
            Visit::Leave(_) => tree.push(plain.label(node), firsts.pop().expect("it has been entered")),
        }
    }
    tree
}

#[test]
fn the_worked_example() {
    use crate::parser::{ParseOptions, Parser, Recovery, Remedy};
    let parser = Parser::of_text("S -> a b c | d e e ;");
    let parse =
        parser.parse("d b c", ParseOptions { recovery: Recovery::Global, ..Default::default() }).unwrap();
    let Some(Remedy::Global(edits)) = &parse.rejections[0].remedy else { panic!() };
    let edits: Vec<_> = edits.iter().map(|edit| (edit.change, edit.token.start)).collect();
    assert_eq!(edits, [(Change::Replace(parser.net.terminal_named("a")), 0)]);
}
