//! The cycles by which a machine can call itself before it has read a terminal.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::{Net, StateId};

/// An arc on a rule that a machine can take before it has read a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LeftCall {
    pub state: StateId,
    pub arc: usize,
}

/// The states, with an edge for each move that reads nothing: a call, or a step over an empty rule.
type EmptyMoves = DiGraph<(), Option<LeftCall>>;

impl Net {
    /// A shortest cycle through each group of rules that can begin with one another.
    pub fn left_recursions(&self) -> Vec<Vec<LeftCall>> {
        let graph = self.silent_moves();
        let mut cycles = Vec::new();
        for mut members in petgraph::algo::kosaraju_scc(&graph) {
            members.sort_unstable();
            let start = members.iter().find(|node| self.is_initial(StateId::new(node.index())));
            cycles.extend(start.and_then(|&start| shortest_cycle(&graph, &members, start)));
        }
        cycles.sort();
        cycles
    }

    fn silent_moves(&self) -> EmptyMoves {
        let mut graph = EmptyMoves::new();
        let nodes: Vec<NodeIndex> = self.state_ids().map(|_| graph.add_node(())).collect();
        for state in self.state_ids() {
            // petgraph gives the edges of a node last first.
            for (index, arc) in self.states[state].arcs.iter().enumerate().rev() {
                let Some(rule) = arc.symbol.rule() else { continue };
                if self.entry(rule).nullable {
                    graph.add_edge(nodes[state], nodes[arc.to], None);
                }
                graph.add_edge(nodes[state], nodes[self.initial(rule)], Some(LeftCall { state, arc: index }));
            }
        }
        graph
    }
}

/// The calls on a shortest way from `start` back to it. `members` are its component, ascending.
fn shortest_cycle(graph: &EmptyMoves, members: &[NodeIndex], start: NodeIndex) -> Option<Vec<LeftCall>> {
    // petgraph's breadth-first search takes room for the whole graph, so this one keeps to the component.
    let mut reached_by = FxHashMap::default();
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for edge in graph.edges(node).filter(|edge| members.binary_search(&edge.target()).is_ok()) {
            if let Entry::Vacant(entry) = reached_by.entry(edge.target()) {
                entry.insert(edge);
                queue.push_back(edge.target());
            }
        }
    }
    let mut cycle = Vec::new();
    let mut edge = reached_by.get(&start)?;
    loop {
        cycle.extend(*edge.weight());
        if edge.source() == start {
            cycle.reverse();
            return Some(cycle);
        }
        edge = &reached_by[&edge.source()];
    }
}
