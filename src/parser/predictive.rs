//! The table-driven predictive parser, for ELL(1) nets and LL(1) grammars.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lexer::Token;
use super::tree::{Label, Tree};
use super::{Parse, Rejection, Trace};
use crate::diagnostic::{Result, limits};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::net::{Choice, Guides, Net, ProductionId, StateId};

/// A machine that has been called and has not returned.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub state: StateId,
    /// What LL(1) has predicted.
    pub production: Option<ProductionId>,
    mark: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prediction {
    Expand(ProductionId),
    Match(TerminalId),
    Call(RuleId),
    Return(RuleId),
    Accept,
    Reject,
}

#[derive(Clone, Debug)]
pub(crate) struct PredictiveStep {
    /// The top frames before the move, and how many lie under them.
    pub frames: Vec<Frame>,
    pub hidden: usize,
    pub lookahead: Token,
    pub action: Prediction,
}

#[derive(Debug)]
pub(super) struct Predictive {
    net: Arc<Net>,
    table: FxHashMap<(StateId, TerminalId), Choice>,
}

impl Predictive {
    /// The guide sets must be disjoint.
    pub fn new(guides: &Guides) -> Result<Self> {
        limits::TABLE_CELLS.check(guides.size())?;
        let mut table = FxHashMap::default();
        for (state, choices) in guides.net.state_ids().zip(&guides.choices) {
            for &(choice, set) in choices {
                table.extend(guides.sets.iter(set).map(|terminal| ((state, terminal), choice)));
            }
        }
        Ok(Self { net: Arc::clone(&guides.net), table })
    }

    /// The move in the top frame, and the state that the frame goes on in.
    fn predict(&self, frame: Frame, terminal: TerminalId) -> (Prediction, StateId) {
        let state = &self.net.states[frame.state];
        let symbol = match (frame.production, self.table.get(&(frame.state, terminal))) {
            (Some(production), _) => {
                self.net.productions[production].symbols.get(state.dot).map(|&s| (s, state.next(s)))
            }
            (None, Some(&Choice::Production(production))) => {
                return (Prediction::Expand(production), frame.state);
            }
            (None, Some(&Choice::Arc(arc))) => Some((state.arcs[arc].symbol, Some(state.arcs[arc].to))),
            (None, Some(Choice::Exit)) => None,
            (None, None) => return (Prediction::Reject, frame.state),
        };
        match symbol {
            Some((Symbol::Terminal(own), Some(next))) if own == terminal => {
                (Prediction::Match(terminal), next)
            }
            Some((Symbol::Rule(rule), Some(next))) => (Prediction::Call(rule), next),
            Some(_) => (Prediction::Reject, frame.state),
            None => (Prediction::Return(state.rule), frame.state),
        }
    }

    /// `tokens` end with the end marker.
    pub fn parse(&self, tokens: &[Token], builds_tree: bool, traces: bool) -> Result<Parse> {
        let net = &self.net;
        let (mut tree, mut steps, mut size) = (Tree::default(), Vec::new(), 0);
        let mut frames = vec![Frame { state: net.initial(net.axiom()), production: None, mark: 0 }];
        let mut position = 0;
        let most_nodes = super::most_nodes(tokens.last().map_or(0, |end| end.end as usize));
        // Since the last match: the states that were on top, the moves made, and the fewest frames.
        let (mut passed, mut idle, mut lowest) = (Vec::new(), 0, usize::MAX);
        let rejections = loop {
            let token = tokens[position];
            let at_end =
                if token.terminal == net.grammar.end() { Prediction::Accept } else { Prediction::Reject };
            let (action, next) =
                frames.last().map_or((at_end, StateId(0)), |&frame| self.predict(frame, token.terminal));
            if traces {
                let hidden = frames.len().saturating_sub(super::TRACED_DEPTH);
                size += 1 + frames.len() - hidden;
                limits::TRACE_SIZE.check(size)?;
                steps.push(PredictiveStep {
                    frames: frames[hidden..].to_vec(),
                    hidden,
                    lookahead: token,
                    action,
                });
            }
            if let Some(top) = frames.last_mut() {
                passed.push(std::mem::replace(&mut top.state, next));
            }
            if passed.len() > 2 * net.states.len() {
                passed.sort_unstable();
                passed.dedup();
            }
            match action {
                Prediction::Expand(production) => {
                    if let Some(top) = frames.last_mut() {
                        top.production = Some(production);
                    }
                }
                Prediction::Call(rule) => {
                    frames.push(Frame { state: net.initial(rule), production: None, mark: tree.len() })
                }
                Prediction::Return(rule) => {
                    if let Some(frame) = frames.pop().filter(|_| builds_tree) {
                        tree.push(Label::Rule(rule), frame.mark);
                    }
                }
                Prediction::Match(_) => {
                    if builds_tree {
                        tree.push_leaf(Label::Token(token));
                    }
                    (position, lowest) = (position + 1, usize::MAX);
                    passed.clear();
                }
                Prediction::Accept => break Vec::new(),
                Prediction::Reject => break vec![Rejection::new(token, self.expected(&passed, &frames))],
            }
            (idle, lowest) = (if frames.len() < lowest { 0 } else { idle + 1 }, lowest.min(frames.len()));
            if idle > 3 * super::idle_limit(net) {
                return Err(limits::IDLE_MOVES.exceeded());
            }
            if tree.len() > most_nodes {
                return Err(limits::TREE_NODES.exceeded());
            }
        };
        let tree = (builds_tree && rejections.is_empty()).then_some(tree);
        Ok(Parse { tree, rejections, trace: traces.then_some(Trace::Predictive(steps)), count: None })
    }

    /// What could begin in the states that were passed, or in the frames down to one that cannot end.
    fn expected(&self, passed: &[StateId], frames: &[Frame]) -> Vec<TerminalId> {
        let net = &self.net;
        let blocked = frames.iter().rposition(|frame| !net.states[frame.state].nullable);
        let open = frames[blocked.unwrap_or(0)..].iter().map(|frame| frame.state);
        let sets: std::collections::BTreeSet<_> =
            passed.iter().copied().chain(open).map(|state| net.states[state].initials).collect();
        let terminals = sets
            .into_iter()
            .flat_map(|set| net.sets.iter(set))
            .chain(blocked.is_none().then(|| net.grammar.end()));
        terminals.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }
}
