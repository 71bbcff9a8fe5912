//! Earley's algorithm, directly on the net. An item is a state and the position where its machine began.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::forest::{Child, Forest, VertexId};
use super::lexer::Token;
use super::{Parse, Rejection, Trace};
use crate::diagnostic::{Result, limits};
use crate::grammar::{RuleId, TerminalId};
use crate::net::{Net, StateId};

#[derive(Clone, Copy, Debug)]
pub(crate) struct EarleyItem {
    pub state: StateId,
    pub origin: u32,
    vertex: VertexId,
}

#[derive(Debug)]
pub(super) struct Earley {
    net: Arc<Net>,
    scans: FxHashMap<(StateId, TerminalId), StateId>,
    calls: Vec<Vec<(RuleId, StateId)>>,
}

#[derive(Default)]
struct Chart {
    forest: Forest,
    /// The set being built, with its items and its finished rules by origin.
    items: Vec<EarleyItem>,
    known: FxHashMap<(StateId, u32), VertexId>,
    finished: FxHashMap<(RuleId, u32), VertexId>,
    /// For each position and rule, the last item that calls the rule there. Each entry of `callers`
    /// is such an item, in the state that it returns to, and the entry before it.
    waiting: FxHashMap<(u32, RuleId), u32>,
    callers: Vec<(EarleyItem, Option<u32>)>,
}

impl Chart {
    fn add(&mut self, state: StateId, origin: u32, from: Option<(VertexId, Child)>) {
        let vertex = *self.known.entry((state, origin)).or_insert_with(|| {
            let vertex = self.forest.add_item();
            self.items.push(EarleyItem { state, origin, vertex });
            vertex
        });
        if let Some((before, child)) = from {
            self.forest.link(vertex, before, child);
        }
    }
}

impl Earley {
    pub fn new(net: Arc<Net>) -> Self {
        let arcs =
            net.state_ids().flat_map(|state| net.states[state].arcs.iter().map(move |arc| (state, arc)));
        let scans = arcs.filter_map(|(state, arc)| Some(((state, arc.symbol.terminal()?), arc.to))).collect();
        Self { scans, calls: net.states.iter().map(|state| state.calls().collect()).collect(), net }
    }

    /// Predicts and completes until the set at `position` is closed.
    fn close(&self, chart: &mut Chart, position: u32) -> Result<()> {
        let mut next = 0;
        while let Some(&item) = chart.items.get(next) {
            for &(rule, state) in &self.calls[item.state] {
                let earlier = chart.waiting.insert((position, rule), chart.callers.len() as u32);
                chart.callers.push((EarleyItem { state, ..item }, earlier));
                chart.add(self.net.initial(rule), position, None);
                // The rule may have finished here already, on the empty string.
                if let Some(&done) = chart.finished.get(&(rule, position)) {
                    chart.add(state, item.origin, Some((item.vertex, Child::Rule(done))));
                }
            }
            let state = &self.net.states[item.state];
            if state.is_final() {
                let is_new = !chart.finished.contains_key(&(state.rule, item.origin));
                let done = *chart
                    .finished
                    .entry((state.rule, item.origin))
                    .or_insert_with(|| chart.forest.add_rule(state.rule));
                chart.forest.link(done, item.vertex, Child::None);
                let mut caller = chart.waiting.get(&(item.origin, state.rule)).copied().filter(|_| is_new);
                while let Some((waiting, earlier)) = caller.map(|index| chart.callers[index as usize]) {
                    chart.add(waiting.state, waiting.origin, Some((waiting.vertex, Child::Rule(done))));
                    caller = earlier;
                }
            }
            limits::EARLEY_ITEMS.check(chart.forest.size() + 2 * chart.callers.len())?;
            next += 1;
        }
        Ok(())
    }

    /// `tokens` end with the end marker.
    pub fn parse(&self, tokens: &[Token], builds_tree: bool, traces: bool) -> Result<Parse> {
        let (net, mut chart) = (&self.net, Chart::default());
        let (mut vector, mut set, mut traced) = (Vec::new(), Vec::new(), 0);
        let mut parse = Parse::default();
        chart.add(net.initial(net.axiom()), 0, None);
        for (position, &token) in (0..).zip(tokens) {
            self.close(&mut chart, position)?;
            let root = chart.finished.get(&(net.axiom(), 0)).copied();
            std::mem::swap(&mut set, &mut chart.items);
            chart.items.clear();
            chart.known.clear();
            chart.finished.clear();
            if traces {
                traced += set.len();
                limits::TRACE_SIZE.check(traced)?;
                vector.push((set.clone(), token));
            }
            for item in &set {
                if let Some(&next) = self.scans.get(&(item.state, token.terminal)) {
                    chart.add(next, item.origin, Some((item.vertex, Child::Token)));
                }
            }
            if let Some(root) = root.filter(|_| token.terminal == net.grammar.end()) {
                if builds_tree {
                    let (tree, count) = chart.forest.trees(root, tokens)?;
                    (parse.tree, parse.count) = (Some(tree), Some(count));
                }
            } else if chart.items.is_empty() {
                let next = set
                    .iter()
                    .flat_map(|item| &net.states[item.state].arcs)
                    .filter_map(|arc| arc.symbol.terminal());
                let expected: std::collections::BTreeSet<TerminalId> =
                    next.chain(root.map(|_| net.grammar.end())).collect();
                parse.rejections.push(Rejection::new(token, expected.into_iter().collect()));
                break;
            }
        }
        Ok(Parse { trace: traces.then_some(Trace::Earley(vector)), ..parse })
    }
}
