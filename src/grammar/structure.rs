//! What rules depend on: reachability, recursion, and which rules derive anything.

use std::collections::VecDeque;

use petgraph::graph::DiGraph;
use petgraph::visit::{Dfs, Walker};

use super::{Grammar, Rule, RuleId, Symbol};

/// The strongly connected components of a graph, each after all those that it has an edge to.
pub(crate) fn components(nodes: usize, edges: impl IntoIterator<Item = (u32, u32)>) -> Vec<Vec<u32>> {
    // Unlike petgraph's Tarjan, its Kosaraju does not recurse.
    let found = petgraph::algo::kosaraju_scc(&graph(nodes, edges));
    found.into_iter().map(|members| members.into_iter().map(|node| node.index() as u32).collect()).collect()
}

fn graph(nodes: usize, edges: impl IntoIterator<Item = (u32, u32)>) -> DiGraph<(), ()> {
    let mut graph = DiGraph::with_capacity(nodes, 0);
    for _ in 0..nodes {
        graph.add_node(());
    }
    graph.extend_with_edges(edges);
    graph
}

fn call_edges(calls: &[Vec<RuleId>]) -> impl Iterator<Item = (u32, u32)> {
    (0_u32..).zip(calls).flat_map(|(from, to)| to.iter().map(move |to| (from, to.0)))
}

/// The components of a graph of rules, members ascending, callees before callers.
pub(crate) fn rule_groups(calls: &[Vec<RuleId>]) -> Vec<Vec<RuleId>> {
    let mut groups = components(calls.len(), call_edges(calls));
    groups.iter_mut().for_each(|members| members.sort_unstable());
    groups.into_iter().map(|members| members.into_iter().map(RuleId).collect()).collect()
}

impl Rule {
    fn matches_within(&self, usable: &impl Fn(Symbol) -> bool) -> bool {
        match &self.drawing {
            Some(drawing) => !drawing.dfa.useful_states(usable).is_empty(),
            None => self.alternatives.iter().any(|alternative| alternative.expr.matches_within(usable)),
        }
    }
}

impl Grammar {
    /// The rules that each rule mentions.
    pub fn call_graph(&self) -> Vec<Vec<RuleId>> {
        self.rules.iter().map(|rule| rule.calls().collect()).collect()
    }

    /// Which rules can be reached from `from` in a call graph.
    pub fn reachable(calls: &[Vec<RuleId>], from: RuleId) -> Vec<bool> {
        let graph = graph(calls.len(), call_edges(calls));
        let mut reached = vec![false; calls.len()];
        for node in Dfs::new(&graph, from.0.into()).iter(&graph) {
            reached[node.index()] = true;
        }
        reached
    }

    /// Which rules derive some string.
    pub fn productive(&self) -> Vec<bool> {
        self.deriving(true)
    }

    /// Which rules derive the empty string.
    pub fn nullable(&self) -> Vec<bool> {
        self.deriving(false)
    }

    fn deriving(&self, terminals_allowed: bool) -> Vec<bool> {
        let (calls, mut callers) = (self.call_graph(), vec![Vec::new(); self.rules.len()]);
        for caller in self.rule_ids() {
            calls[caller].iter().for_each(|&callee| callers[callee].push(caller));
        }
        // With callees first, a rule outside a cycle is judged once.
        let mut queue: VecDeque<RuleId> = rule_groups(&calls).into_iter().flatten().collect();
        let mut queued = vec![true; self.rules.len()];
        let mut derives = vec![false; self.rules.len()];
        while let Some(rule) = queue.pop_front() {
            queued[rule] = false;
            let usable = |symbol: Symbol| symbol.rule().map_or(terminals_allowed, |callee| derives[callee]);
            if self.rules[rule].matches_within(&usable) {
                derives[rule] = true;
                for &caller in &callers[rule] {
                    if !derives[caller] && !std::mem::replace(&mut queued[caller], true) {
                        queue.push_back(caller);
                    }
                }
            }
        }
        derives
    }

    /// The groups of written rules that can begin with one another.
    pub fn left_recursive_groups(&self) -> Vec<Vec<RuleId>> {
        let nullable = self.nullable();
        let corners = |rule: &Rule| {
            let mut leading = Vec::new();
            for alternative in &rule.alternatives {
                alternative.expr.leading(&|s: Symbol| s.rule().is_some_and(|r| nullable[r]), &mut leading);
            }
            leading.into_iter().filter_map(Symbol::rule).collect()
        };
        let corners: Vec<Vec<RuleId>> = self.rules.iter().map(corners).collect();
        let mut groups = rule_groups(&corners);
        groups.retain(|members| members.len() > 1 || corners[members[0]].contains(&members[0]));
        groups
    }
}
