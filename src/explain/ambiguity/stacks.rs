//! The stacks of a top-down parser that remembers only its last few recursive calls.
//!
//! Such a parser has finitely many stacks. When it ends a rule whose call it has forgotten, it returns to any caller.
//! So it accepts more than the grammar derives, but never less.
//!
//! # Worked example
//!
//! Take `S -> a S a | b S b | c` and a memory of one call. After `a a b`, the stack has the first call, which is always
//! kept, then some forgotten calls, and then the last call.

use rustc_hash::FxHashMap;

use super::brackets::Brackets;
use crate::explain::shortest::{Shortest, joined};
use crate::grammar::{Grammar, RuleId, rule_groups};
use crate::id::{OrderedSet, id};
use crate::net::{Net, StateId};

id!(
    /// An index into [`Sites::list`].
    SiteId
);
id!(
    /// An index into [`Stacks::list`].
    StackId
);

pub(super) const EMPTY_STACK: StackId = StackId(0);

/// The calls of a net. Two arcs with the same rule and the same target are one site.
pub(super) struct Sites {
    /// The rule that is called, and the state to return to.
    pub list: OrderedSet<(RuleId, StateId)>,
    of_rule: Vec<Vec<SiteId>>,
    /// Whether the site is between two brackets of its rule. Unless the memory is flat, such a call is the first of its stack.
    is_inside: Vec<bool>,
    /// These two leave out the calls between brackets.
    calls: Vec<Vec<RuleId>>,
    is_recursive: Vec<bool>,
}

impl Sites {
    pub fn new(net: &Net, brackets: &Brackets) -> Self {
        let list: OrderedSet<(RuleId, StateId)> = net.states.iter().flat_map(|state| state.calls()).collect();
        let is_inside: Vec<bool> = list.iter().map(|&(_, to)| brackets.depths[to] > 0).collect();
        let mut calls = vec![Vec::new(); net.grammar.rules.len()];
        let mut of_rule = vec![Vec::new(); net.grammar.rules.len()];
        for (site, &(rule, to)) in SiteId::all(list.len()).zip(&list) {
            calls[net.states[to].rule].extend((!is_inside[site]).then_some(rule));
            of_rule[rule].push(site);
        }
        let mut group_of = vec![0; calls.len()];
        for (number, group) in rule_groups(&calls).into_iter().enumerate() {
            group.into_iter().for_each(|rule| group_of[rule] = number);
        }
        let is_recursive =
            list.iter().map(|&(rule, to)| group_of[rule] == group_of[net.states[to].rule]).collect();
        Self { list, of_rule, is_inside, calls, is_recursive }
    }

    pub fn of(&self, rule: RuleId, to: StateId) -> SiteId {
        SiteId::new(self.list.get_index_of(&(rule, to)).expect("every call has a site"))
    }
}

/// Which calls a stack keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Memory {
    /// Only so many of the last calls, with no regard to brackets. Stacks from different questions are then often equal.
    Flat(usize),
    /// The first call, and so many of the last calls.
    Last(usize),
    /// The first call, those that are not recursive, and so many recursive calls in a row.
    Recursive(usize),
    All,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Frame {
    Call(SiteId),
    /// One or more calls.
    Forgotten,
}

pub(super) struct Stacks<'a> {
    shortest: &'a Shortest<'a>,
    sites: &'a Sites,
    memory: Memory,
    /// The top frame of each stack, and the stack below it.
    list: OrderedSet<Option<(Frame, StackId)>>,
    /// For each stack, the fewest terminals that its calls still have to read.
    pub lengths: Vec<u64>,
    pushed: FxHashMap<(StackId, SiteId), StackId>,
    reached: FxHashMap<RuleId, Vec<bool>>,
    /// The work that its user has not counted yet.
    pub steps: usize,
}

impl<'a> Stacks<'a> {
    pub fn new(shortest: &'a Shortest<'a>, sites: &'a Sites, memory: Memory) -> Self {
        Self {
            shortest,
            sites,
            memory,
            list: OrderedSet::from_iter([None]),
            lengths: vec![0],
            pushed: FxHashMap::default(),
            reached: FxHashMap::default(),
            steps: 0,
        }
    }

    fn on(&mut self, below: StackId, frame: Frame) -> StackId {
        let (index, is_new) = self.list.insert_full(Some((frame, below)));
        if is_new {
            let rest = match frame {
                Frame::Call(site) => self.shortest.from(self.sites.list[site.index()].1).terminals,
                Frame::Forgotten => 0,
            };
            self.lengths.push(joined(self.lengths[below], rest));
        }
        StackId::new(index)
    }

    fn may_forget(&self, site: SiteId, below: StackId) -> bool {
        match self.memory {
            Memory::Flat(_) => true,
            Memory::Last(_) => below != EMPTY_STACK,
            Memory::Recursive(_) => below != EMPTY_STACK && self.sites.is_recursive[site],
            Memory::All => false,
        }
    }

    /// Whether the memory is finite, but is sure to keep the top call of a stack until it returns.
    pub fn keeps_top(&self, stack: StackId) -> bool {
        let is_kept = matches!(self.list[stack.index()], Some((Frame::Call(site), below)) if !self.may_forget(site, below));
        is_kept && self.memory != Memory::All
    }

    pub fn push(&mut self, stack: StackId, site: SiteId) -> StackId {
        let most = match self.memory {
            Memory::Flat(most) | Memory::Last(most) | Memory::Recursive(most) => most,
            Memory::All => usize::MAX,
        };
        if !self.may_forget(site, stack) {
            return self.on(stack, Frame::Call(site));
        }
        if let Some(&known) = self.pushed.get(&(stack, site)) {
            return known;
        }
        // The calls that may be forgotten, the latest first.
        let (mut run, mut below) = (vec![site], stack);
        while let Some((Frame::Call(site), lower)) = self.list[below.index()]
            && self.may_forget(site, lower)
        {
            run.push(site);
            below = lower;
        }
        if run.len() > most && !matches!(self.list[below.index()], Some((Frame::Forgotten, _))) {
            below = self.on(below, Frame::Forgotten);
        }
        run.truncate(most);
        let result = run.into_iter().rev().fold(below, |below, site| self.on(below, Frame::Call(site)));
        self.pushed.insert((stack, site), result);
        result
    }

    /// Where `rule` can return to, each with the stack that is left.
    pub fn returns(&mut self, stack: StackId, rule: RuleId) -> Vec<(SiteId, StackId)> {
        let below = match self.list[stack.index()] {
            None => return Vec::new(),
            Some((Frame::Call(site), below)) => return vec![(site, below)],
            Some((Frame::Forgotten, below)) => below,
        };
        // The rule that made the first of the forgotten calls, if that is known.
        let outer = match self.list[below.index()] {
            Some((Frame::Call(site), _)) => Some(self.sites.list[site.index()].0),
            _ => None,
        };
        let mut returns = Vec::new();
        self.steps += self.sites.of_rule[rule].len() / 8;
        for &site in &self.sites.of_rule[rule] {
            let caller = self.shortest.net.states[self.sites.list[site.index()].1].rule;
            let is_nested = self.may_forget(site, below) && !self.sites.is_inside[site];
            if outer.is_none_or(|outer| is_nested && self.reaches(outer, caller)) {
                returns.push((site, stack));
            }
            // This may have been the last of the forgotten calls.
            if outer.is_none_or(|outer| is_nested && outer == caller) {
                returns.push((site, below));
            }
        }
        returns
    }

    fn reaches(&mut self, from: RuleId, to: RuleId) -> bool {
        let reached = self.reached.entry(from).or_insert_with(|| {
            self.steps += self.sites.list.len() / 4;
            Grammar::reachable(&self.sites.calls, from)
        });
        reached[to]
    }
}

#[test]
fn the_worked_example() {
    let net = Net::of_text("S -> a S a | b S b | c ;");
    let (shortest, sites) = (Shortest::new(&net), Sites::new(&net, &Brackets::new(&net)));
    let mut stacks = Stacks::new(&shortest, &sites, Memory::Recursive(1));
    let stack = [0, 0, 1].into_iter().fold(EMPTY_STACK, |stack, site| stacks.push(stack, SiteId(site)));
    let [(SiteId(1), forgotten)] = stacks.returns(stack, RuleId(0))[..] else {
        panic!("the last call is kept")
    };
    assert_eq!(stacks.returns(forgotten, RuleId(0)).len(), 4);
}
