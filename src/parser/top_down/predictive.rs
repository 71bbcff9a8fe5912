//! The table-driven predictive parser, for ELL(k) nets and LL(1) grammars.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::panic_mode::{Errors, PanicMove};
use crate::diagnostic::{Result, limits};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::lexer::Token;
use crate::net::{Choice, Decisions, Guides, Net, ProductionId, SetId, Sets, StateId, Word};
use crate::parser::options::{ParseOptions, Recovery};
use crate::parser::result::{Parse, Rejection};
use crate::parser::tokens::Feed;
use crate::parser::tree::{Label, Tree};
use crate::runtime::collections::{SharedStacks, StackId};

/// A machine that has been called and has not returned.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub state: StateId,
    /// What LL(1) has predicted.
    pub production: Option<ProductionId>,
    /// The size of the tree when it was called.
    mark: u32,
    /// For a contextual lexer, the sets of terminals that can come once it returns.
    followers: StackId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prediction {
    Expand(ProductionId),
    Match(TerminalId),
    Call(RuleId),
    Return(RuleId),
    Accept,
    Reject,
    PanicMove(PanicMove),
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
pub(crate) struct Predictive {
    net: Arc<Net>,
    table: FxHashMap<(StateId, TerminalId), Choice>,
    /// With more than one terminal of look-ahead, for the states that need it.
    pub decisions: Option<Decisions>,
    /// For each rule, its FOLLOW in `sets`.
    follow: Vec<SetId>,
    sets: Sets,
}

impl Predictive {
    /// The guide sets must be disjoint, or else the decisions must hold.
    pub fn new(guides: &Guides, decisions: Option<Decisions>) -> Result<Self> {
        limits::TABLE_CELLS.check(guides.size())?;
        let mut table = FxHashMap::default();
        for (state, choices) in guides.net.state_ids().zip(&guides.choices) {
            for &(choice, set) in choices {
                table.extend(guides.sets.iter(set).map(|terminal| ((state, terminal), choice)));
            }
        }
        Ok(Self {
            net: Arc::clone(&guides.net),
            table,
            decisions,
            follow: guides.follow.clone(),
            sets: guides.sets.clone(),
        })
    }

    pub fn looks_ahead(&self) -> bool {
        self.decisions.is_some()
    }

    /// The choice in a state, by `first` and as many of the tokens after it as are needed.
    #[inline]
    fn choose(&self, state: StateId, first: TerminalId, feed: &Feed<'_>) -> Option<Choice> {
        let mut key = (state, Vec::new());
        let Some(decisions) =
            self.decisions.as_ref().filter(|decisions| decisions.settled.contains_key(&key))
        else {
            return self.table.get(&(state, first)).copied();
        };
        // What a terminal does after a prefix: it settles the choice, or goes on to a longer prefix.
        let settled = |key: &(StateId, Word), terminal: TerminalId| {
            let found = decisions
                .settled
                .get(key)?
                .iter()
                .find(|decision| decisions.sets.contains(decision.1, terminal));
            found.map(|decision| decision.0)
        };
        let (mut terminal, mut place) = (first, feed.place);
        while let Some(longer) = decisions.after(&key, terminal) {
            key = longer;
            let can_come = |next| settled(&key, next).is_some() || decisions.after(&key, next).is_some();
            let (next, after) = feed.look(place, can_come);
            terminal = next.terminal;
            place = after;
        }
        settled(&key, terminal)
    }

    /// The move in the top frame, and the state that the frame goes on in.
    fn predict(&self, frame: Frame, terminal: TerminalId, feed: &Feed<'_>) -> (Prediction, StateId) {
        let state = &self.net.states[frame.state];
        let stay = |prediction: Prediction| (prediction, frame.state);
        let take = |symbol: Symbol, next: StateId| match symbol {
            Symbol::Rule(rule) => (Prediction::Call(rule), next),
            Symbol::Terminal(expected) if expected == terminal => (Prediction::Match(terminal), next),
            Symbol::Terminal(_) => stay(Prediction::Reject),
        };
        // Once LL(1) has chosen a production, it follows that with no look at the table.
        if let Some(production) = frame.production {
            return match self.net.productions[production].symbols.get(state.dot) {
                Some(&symbol) => {
                    take(symbol, state.next(symbol).expect("a prefix tree holds its productions"))
                }
                None => stay(Prediction::Return(state.rule)),
            };
        }
        match self.choose(frame.state, terminal, feed) {
            Some(Choice::Production(production)) => stay(Prediction::Expand(production)),
            Some(Choice::Arc(arc)) => take(state.arcs[arc].symbol, state.arcs[arc].to),
            Some(Choice::Exit) => stay(Prediction::Return(state.rule)),
            None => stay(Prediction::Reject),
        }
    }

    /// The move where there is none for `terminal`, and the state that the top frame goes on in.
    fn escape(&self, frames: &[Frame], terminal: TerminalId) -> (PanicMove, StateId) {
        let Some(top) = frames.last() else { return (PanicMove::Skip, StateId::default()) };
        let state = &self.net.states[top.state];
        let predicted = top
            .production
            .and_then(|production| self.net.productions[production].symbols[state.dot].terminal());
        if let Some(terminal) = predicted {
            return (
                PanicMove::Insert(terminal),
                state.next(Symbol::Terminal(terminal)).expect("a prefix tree holds its productions"),
            );
        }
        // Giving up the outermost rule would give up all the rest of the input.
        let synchronises = frames.len() > 1 && self.sets.contains(self.follow[state.rule], terminal);
        let closes = synchronises || terminal == self.net.grammar.end();
        (if closes { PanicMove::Close(state.rule) } else { PanicMove::Skip }, top.state)
    }

    /// Whether `terminal` can come next, in the top frame or after it.
    fn takes(&self, top: Option<&Frame>, followers: &SharedStacks<SetId>, terminal: TerminalId) -> bool {
        let Some(top) = top else { return false };
        let state = &self.net.states[top.state];
        let has = |set: SetId| self.net.sets.contains(set, terminal);
        has(state.initials) || state.nullable && followers.items(top.followers).any(has)
    }

    /// What can come after a rule that `caller` calls. No set is there twice, so a deep stack costs nothing.
    fn followers(&self, caller: &Frame, followers: &mut SharedStacks<SetId>) -> StackId {
        let state = &self.net.states[caller.state];
        let outer = if state.nullable { caller.followers } else { StackId::EMPTY };
        let is_known = followers.items(outer).any(|set| set == state.initials);
        if is_known { outer } else { followers.push(outer, state.initials) }
    }

    pub fn parse(&self, mut feed: Feed<'_>, options: ParseOptions) -> Result<Parse<Vec<PredictiveStep>>> {
        let net = &*self.net;
        let most_nodes = crate::parser::tree::most_nodes(feed.input_bytes());
        let first =
            Frame { state: net.initial(net.axiom()), production: None, mark: 0, followers: StackId::EMPTY };
        let mut frames = vec![first];
        let mut all_followers = SharedStacks::default();
        let mut token = feed.next(|terminal| self.takes(frames.last(), &all_followers, terminal));
        let mut wait = Wait::default();
        let mut tree = Tree::default();
        let mut root = Label::Rule(net.axiom());
        let mut log = Log::default();
        let mut errors = Errors::default();
        let rejections = loop {
            let (mut action, mut next) = match frames.last() {
                Some(&top) => self.predict(top, token.terminal, &feed),
                None if token.terminal == net.grammar.end() => (Prediction::Accept, StateId::default()),
                None => (Prediction::Reject, StateId::default()),
            };
            if action == Prediction::Reject && options.recovery == Recovery::Panic {
                let (escape, state) = self.escape(&frames, token.terminal);
                let within = frames.last().map_or(net.axiom(), |top| net.states[top.state].rule);
                errors.note(escape, within, token, || self.expected(&wait.passed, &frames))?;
                action = Prediction::PanicMove(escape);
                next = state;
            }
            if options.trace {
                log.record(&frames, token, action)?;
            }
            if let Some(top) = frames.last_mut() {
                wait.pass(top.state, net);
                top.state = next;
                if let Prediction::Expand(production) = action {
                    top.production = Some(production);
                }
            }
            match action {
                Prediction::Expand(_) => {}
                Prediction::Call(rule) => {
                    let caller = frames.last().filter(|_| feed.is_contextual());
                    let followers =
                        caller.map_or(StackId::EMPTY, |caller| self.followers(caller, &mut all_followers));
                    frames.push(Frame {
                        state: net.initial(rule),
                        production: None,
                        mark: tree.len(),
                        followers,
                    });
                }
                Prediction::Return(rule) | Prediction::PanicMove(PanicMove::Close(rule)) => {
                    let frame = frames.pop().expect("only a frame can return");
                    let label = if action == Prediction::Return(rule) {
                        Label::Rule(rule)
                    } else {
                        Label::Broken(rule)
                    };
                    if frames.is_empty() {
                        // What is skipped after it goes under it.
                        root = label;
                    } else if !options.no_tree {
                        tree.push(label, frame.mark);
                    }
                }
                Prediction::Match(_) | Prediction::PanicMove(PanicMove::Skip) => {
                    errors.is_panicking = action == Prediction::PanicMove(PanicMove::Skip);
                    if !options.no_tree {
                        tree.push_leaf(if errors.is_panicking {
                            Label::Skipped(token)
                        } else {
                            Label::Token(token)
                        });
                    }
                    token = feed.next(|terminal| self.takes(frames.last(), &all_followers, terminal));
                    wait.end();
                }
                Prediction::PanicMove(PanicMove::Insert(terminal)) => {
                    tree.push_leaf(Label::Inserted(Token { terminal, start: token.start, end: token.start }));
                }
                Prediction::Accept => break errors.rejections,
                Prediction::Reject => {
                    break vec![Rejection::new(token, self.expected(&wait.passed, &frames))];
                }
            }
            wait.count_move(frames.len(), net)?;
            if tree.len() > most_nodes {
                return Err(limits::TREE_NODES.exceeded());
            }
        };
        tree.push(root, 0);
        let is_whole = rejections.is_empty() || options.recovery == Recovery::Panic;
        let tree = (!options.no_tree && is_whole).then(|| Arc::new(tree));
        let trace = options.trace.then_some(log.steps);
        let tokens = if options.trace { feed.finish() } else { Vec::new() };
        Ok(Parse { tree, rejections, trace, tokens, ..Parse::default() })
    }

    /// What could begin in the states that were passed, or in the frames down to one that cannot end.
    fn expected(&self, passed: &[StateId], frames: &[Frame]) -> Vec<TerminalId> {
        let net = &self.net;
        let blocked = frames.iter().rposition(|frame| !net.states[frame.state].nullable);
        let open = frames[blocked.unwrap_or(0)..].iter().map(|frame| frame.state);
        let states = passed.iter().copied().chain(open);
        let sets: BTreeSet<SetId> = states.map(|state| net.states[state].initials).collect();
        let mut terminals: BTreeSet<TerminalId> =
            sets.into_iter().flat_map(|set| net.sets.iter(set)).collect();
        if blocked.is_none() {
            terminals.insert(net.grammar.end());
        }
        terminals.into_iter().collect()
    }
}

/// What has happened since a terminal was last matched.
#[derive(Default)]
struct Wait {
    /// The states that were on top. Exits are taken on FOLLOW, which is too wide, so what these could
    /// have begun with is still expected.
    passed: Vec<StateId>,
    /// The fewest frames, and the moves since there were so few.
    lowest: Option<usize>,
    idle: u32,
}

impl Wait {
    fn end(&mut self) {
        self.passed.clear();
        self.lowest = None;
    }

    fn pass(&mut self, state: StateId, net: &Net) {
        self.passed.push(state);
        if self.passed.len() > 2 * net.states.len() {
            self.passed.sort_unstable();
            self.passed.dedup();
        }
    }

    fn count_move(&mut self, frames: usize, net: &Net) -> Result<()> {
        if self.lowest.is_none_or(|lowest| frames < lowest) {
            self.lowest = Some(frames);
            self.idle = 0;
        } else {
            self.idle += 1;
        }
        // A rule takes up to three moves here, where a bottom-up parser takes one.
        if self.idle > 3 * crate::parser::options::idle_limit(net) {
            Err(limits::IDLE_MOVES.exceeded())
        } else {
            Ok(())
        }
    }
}

#[derive(Default)]
struct Log {
    steps: Vec<PredictiveStep>,
    size: usize,
}

impl Log {
    fn record(&mut self, frames: &[Frame], lookahead: Token, action: Prediction) -> Result<()> {
        let hidden = frames.len().saturating_sub(crate::parser::options::TRACED_DEPTH);
        let frames = frames[hidden..].to_vec();
        self.size += 1 + frames.len();
        self.steps.push(PredictiveStep { frames, hidden, lookahead, action });
        limits::TRACE_SIZE.check(self.size)
    }
}
