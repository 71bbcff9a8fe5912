//! The moves of a [pair](super::pairs) of parsers.

use rustc_hash::FxHashMap;

use super::brackets::{Brackets, Passage};
use super::pairs::{JointCall, KeptCall, NO_KEPT_CALL, Pair, Parser, Phase, Split};
use super::partings::{Parting, Partings};
use super::stacks::{EMPTY_STACK, Memory, SiteId, Sites, Stacks};
use crate::explain::shortest::{Shortest, joined};
use crate::grammar::{RuleId, Symbol};
use crate::net::{Net, SetId, Sets, StateId};

/// What all pairs of parsers for one net share.
pub(super) struct Setting<'a> {
    pub shortest: &'a Shortest<'a>,
    pub brackets: Brackets,
    pub sites: Sites,
    pub partings: Partings,
    targets: FxHashMap<(StateId, Symbol), StateId>,
}

impl<'a> Setting<'a> {
    pub fn new(shortest: &'a Shortest<'a>, partings: Partings) -> Self {
        let net = shortest.net;
        let arcs = |from: StateId| net.states[from].arcs.iter().map(move |arc| ((from, arc.symbol), arc.to));
        let brackets = Brackets::new(net);
        Self {
            shortest,
            sites: Sites::new(net, &brackets),
            brackets,
            partings,
            targets: net.state_ids().flat_map(arcs).collect(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Call(SiteId),
    Return(SiteId),
    Skip(RuleId),
    Finish,
    /// The first parser leaves the turn to the second.
    Wait,
    /// Both parsers do this.
    Shift(Symbol),
    /// Both shift a bracket into this state, and then its [`Passage`].
    Pass(Symbol, StateId),
}

#[derive(Clone, Copy)]
pub(super) struct Move {
    pub side: usize,
    pub action: Action,
    /// The cause at whose conflict the parsers part by this move.
    pub cause: Option<u32>,
    /// There is none once both have finished.
    pub to: Option<Pair>,
}

/// Finds the moves of pairs.
pub(super) struct Mover<'a> {
    setting: &'a Setting<'a>,
    net: &'a Net,
    pub sets: Sets,
    stacks: Stacks<'a>,
    pub passages: FxHashMap<StateId, Option<Passage>>,
    moves: Vec<Move>,
}

impl<'a> Mover<'a> {
    pub fn new(setting: &'a Setting<'a>, memory: Memory) -> Self {
        let stacks = Stacks::new(setting.shortest, &setting.sites, memory);
        Self {
            setting,
            net: setting.shortest.net,
            sets: setting.partings.sets.clone(),
            stacks,
            passages: FxHashMap::default(),
            moves: Vec::new(),
        }
    }

    /// The fewest terminals that a pair still has to read.
    pub fn least_length(&self, pair: &Pair) -> u64 {
        let running = pair.parsers.iter().filter(|parser| parser.phase != Phase::Finished);
        let length = |parser: &Parser| {
            joined(self.setting.shortest.from(parser.state).terminals, self.stacks.lengths[parser.stack])
        };
        running.map(length).max().unwrap_or(0)
    }

    /// The fewest terminals that a move reads.
    pub fn length_of(&self, action: Action) -> u64 {
        match action {
            Action::Shift(symbol) => self.setting.shortest.of(symbol).terminals.max(1),
            Action::Pass(_, state) => {
                self.passages[&state].as_ref().map_or(1, |passage| joined(1, passage.length))
            }
            _ => 0,
        }
    }

    /// The moves of a pair, and the steps that it took to find them.
    pub fn moves(&mut self, pair: Pair) -> (Vec<Move>, usize) {
        let parser = pair.parsers[pair.side()];
        let may_end = matches!(parser.phase, Phase::Ending | Phase::MustChoose(None));
        if may_end && self.net.states[parser.state].is_final() {
            self.end(pair, parser);
        }
        for arc in parser.arcs(self.net) {
            if let Symbol::Rule(rule) = arc.symbol {
                self.skip(pair, parser, rule, arc.to);
                self.call(pair, parser, rule, arc.to);
            }
        }
        if pair.is_second_turn {
            self.shift(pair)
        } else {
            self.wait(pair)
        }
        let steps =
            2 + self.moves.len() + parser.arcs(self.net).len() / 4 + std::mem::take(&mut self.stacks.steps);
        (std::mem::take(&mut self.moves), steps)
    }

    fn overlap(&mut self, one: SetId, other: SetId) -> bool {
        self.sets.intersection(one, other) != Sets::EMPTY
    }

    /// Adds a move, unless the parser that makes it cannot go on afterwards.
    fn add(&mut self, action: Action, cause: Option<u32>, to: Pair) {
        let state = &self.net.states[to.parsers[to.side()].state];
        if matches!(action, Action::Finish) || state.nullable || self.overlap(state.initials, to.next) {
            let are_done = to.parsers.iter().all(|parser| parser.phase == Phase::Finished);
            self.moves.push(Move { side: to.side(), action, cause, to: (!are_done).then_some(to) });
        }
    }

    /// Adds a reduction. If the parsers have not parted yet, they do so now.
    fn reduce(&mut self, action: Action, to: Pair, partings: &[Parting]) {
        if to.have_parted {
            return self.add(action, None, to);
        }
        for &(cause, terminals) in partings {
            let next = self.sets.intersection(to.next, terminals);
            if next != Sets::EMPTY {
                self.add(action, Some(cause), Pair { next, have_parted: true, ..to });
            }
        }
    }

    fn end(&mut self, mut pair: Pair, parser: Parser) {
        let Some(joint_call) = pair.joint_call.ended_by(pair.side()) else { return };
        pair.joint_call = joint_call;
        let KeptCall(kept, stacks) = pair.kept_call;
        if stacks[pair.side()] == parser.stack {
            let Some(kept) = kept.ended_by(pair.side()) else { return };
            pair.kept_call = if kept == JointCall::No { NO_KEPT_CALL } else { KeptCall(kept, stacks) };
        }
        let (setting, rule) = (self.setting, self.net.states[parser.state].rule);
        let partings = setting.partings.by_ending(parser.state);
        if !pair.have_parted && partings.is_empty() {
            return;
        }
        if let Some(allowed) = setting.partings.allowed_after(parser.state) {
            pair.next = self.sets.intersection(pair.next, allowed);
        }
        if pair.next == Sets::EMPTY {
            return;
        }
        let finished = Parser { state: self.net.initial(rule), stack: EMPTY_STACK, phase: Phase::Finished };
        if parser.stack == EMPTY_STACK
            && (!pair.is_second_turn || pair.parsers[0] == finished)
            && let Some(to) = pair.with(finished)
        {
            self.reduce(Action::Finish, to, partings);
        }
        for (site, stack) in self.stacks.returns(parser.stack, rule) {
            if let Some(to) =
                pair.with(Parser { state: setting.sites.list[site.index()].1, stack, phase: Phase::Ending })
            {
                self.reduce(Action::Return(site), to, partings);
            }
        }
    }

    fn skip(&mut self, pair: Pair, parser: Parser, rule: RuleId, state: StateId) {
        let phase = if parser.phase == Phase::Calling { Phase::Calling } else { Phase::Ending };
        let Some(to) = pair.with(Parser { state, phase, ..parser }).filter(|_| self.net.entry(rule).nullable)
        else {
            return;
        };
        // The other parser may have the same empty rule here, so they need not part.
        self.add(Action::Skip(rule), None, to);
        if !pair.have_parted {
            self.reduce(Action::Skip(rule), to, self.setting.partings.by_empty_rule());
        }
    }

    fn call(&mut self, mut pair: Pair, parser: Parser, rule: RuleId, to: StateId) {
        if pair.parsers[0].phase == Phase::Finished || !self.overlap(self.net.entry(rule).initials, pair.next)
        {
            return;
        }
        if pair.joint_call == JointCall::Yes || pair.is_second_turn {
            pair.joint_call = JointCall::No;
        }
        let site = self.setting.sites.of(rule, to);
        let stack = self.stacks.push(parser.stack, site);
        if let Some(to) = pair.with(Parser { state: self.net.initial(rule), stack, phase: Phase::Calling }) {
            self.add(Action::Call(site), None, to);
        }
    }

    fn wait(&mut self, pair: Pair) {
        let first = pair.parsers[0];
        let next = match first.phase {
            Phase::Finished => pair.next,
            _ => self.sets.intersection(pair.next, self.net.states[first.state].initials),
        };
        if next != Sets::EMPTY {
            let to = Some(Pair { next, is_second_turn: true, ..pair });
            self.moves.push(Move { side: 0, action: Action::Wait, cause: None, to });
        }
    }

    fn shift(&mut self, pair: Pair) {
        let ([first, second], net) = (pair.parsers, self.net);
        let split = match pair.split {
            Split::Inside if second.stack == EMPTY_STACK => return,
            Split::Inside if first.stack == EMPTY_STACK => Split::FirstIsPast,
            Split::Inside => Split::Inside,
            Split::FirstIsPast | Split::Free => Split::Free,
        };
        let have_called = pair.parsers.iter().all(|parser| parser.phase == Phase::Calling);
        let is_joint = pair.joint_call == JointCall::Yes
            || have_called && net.states[first.state].rule == net.states[second.state].rule;
        let joint_call = if is_joint { JointCall::Yes } else { JointCall::No };
        let stacks = [first.stack, second.stack];
        let kept_call = match pair.kept_call {
            _ if is_joint && stacks.iter().all(|&stack| self.stacks.keeps_top(stack)) => {
                KeptCall(JointCall::Yes, stacks)
            }
            kept @ KeptCall(JointCall::Yes, _) => kept,
            _ => NO_KEPT_CALL,
        };
        for arc in second.arcs(net) {
            let target = match first.phase {
                Phase::Ending | Phase::Calling => {
                    self.setting.targets.get(&(first.state, arc.symbol)).copied()
                }
                _ => {
                    first.arcs(net).iter().find(|chosen| chosen.symbol == arc.symbol).map(|chosen| chosen.to)
                }
            };
            let Some(target) = target else { continue };
            let fits = match arc.symbol {
                Symbol::Terminal(terminal) => self.sets.contains(pair.next, terminal),
                Symbol::Rule(rule) => self.overlap(net.entry(rule).initials, pair.next),
            };
            if fits {
                let (action, states) = self.past(arc.symbol, [target, arc.to]);
                let parsers = [0, 1].map(|side| Parser {
                    state: states[side],
                    phase: Phase::Ending,
                    ..pair.parsers[side]
                });
                let to = Pair {
                    parsers,
                    next: net.terminals,
                    is_second_turn: false,
                    joint_call,
                    kept_call,
                    split,
                    ..pair
                };
                self.moves.push(Move { side: 1, action, cause: None, to: Some(to) });
            }
        }
    }

    /// The states after a symbol that leads to `targets`, or after the whole passage that it opens.
    fn past(&mut self, symbol: Symbol, targets: [StateId; 2]) -> (Action, [StateId; 2]) {
        let Setting { brackets, shortest, .. } = self.setting;
        let find = || {
            self.stacks.steps += self.net.machine(self.net.states[targets[0]].rule).count();
            brackets.passage(shortest, targets[0])
        };
        if targets[0] == targets[1]
            && brackets.opens(symbol)
            && let Some(passage) = self.passages.entry(targets[0]).or_insert_with(find)
        {
            return (Action::Pass(symbol, targets[0]), [passage.to; 2]);
        }
        (Action::Shift(symbol), targets)
    }
}
