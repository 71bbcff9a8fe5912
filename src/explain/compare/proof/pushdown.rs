//! A system, run as a pushdown automaton.
//!
//! A *stack* is a list of states. Its strings are a string from each state to the end of its machine, top first.
//! A *set* of stacks has the strings of all its members. Equal stacks and equal sets share one id.
//!
//! A set loses members when they are too deep or too many. So it never has too many strings, but it can have too few.

use rustc_hash::{FxHashMap, FxHashSet};

use super::forms::Forms;
use crate::diagnostic::Budget;
use crate::grammar::{Symbol, TerminalId};
use crate::id::{OrderedSet, id};
use crate::net::{Net, StateId};

id!(
    /// An index into [`Pushdown::stacks`].
    StackId
);
id!(
    /// An index into [`Pushdown::sets`].
    StackSetId
);

pub(super) const EMPTY_STACK: StackId = StackId(0);
pub(super) const NO_STACKS: StackSetId = StackSetId(0);
const LARGEST_SET: usize = 2_000;

pub(super) struct Pushdown<'a> {
    pub net: &'a Net,
    pub forms: &'a Forms,
    pub budget: &'a Budget,
    /// The most states in a stack of a set. Only a system with no left recursion can do without this limit.
    pub deepest: usize,
    /// Whether a set has had too many members.
    pub has_lost_stacks: bool,
    /// The top state of each stack, and the stack below it.
    stacks: OrderedSet<Option<(StateId, StackId)>>,
    /// For each stack, how many states it has, and how often its most frequent state occurs.
    depths: Vec<usize>,
    repeats: Vec<usize>,
    /// Each is sorted. It also holds the stacks that its members become by calling and returning.
    sets: OrderedSet<Vec<StackId>>,
    successors: FxHashMap<(StackSetId, TerminalId), StackSetId>,
    /// For two states, the one of them that has the strings of both in a row, if one has.
    joins: FxHashMap<(StateId, StateId), Option<StateId>>,
    /// The sets of the stacks with only one state.
    singles: FxHashMap<StateId, StackSetId>,
}

impl<'a> Pushdown<'a> {
    pub fn new(net: &'a Net, forms: &'a Forms, deepest: usize, budget: &'a Budget) -> Self {
        let (stacks, sets) = (OrderedSet::from_iter([None]), OrderedSet::from_iter([Vec::new()]));
        let (successors, joins, singles) = Default::default();
        Self {
            net,
            forms,
            budget,
            deepest,
            has_lost_stacks: false,
            stacks,
            depths: vec![0],
            repeats: vec![0],
            sets,
            successors,
            joins,
            singles,
        }
    }

    pub fn pop(&self, stack: StackId) -> Option<(StateId, StackId)> {
        self.stacks[stack.index()]
    }

    /// The states of a stack from the top, each with the stack below it.
    pub fn frames(&self, stack: StackId) -> impl Iterator<Item = (StateId, StackId)> + '_ {
        std::iter::successors(self.pop(stack), |&(_, below)| self.pop(below))
    }

    pub fn depth(&self, stack: StackId) -> usize {
        self.depths[stack]
    }

    pub fn repeats(&self, stack: StackId) -> usize {
        self.repeats[stack]
    }

    /// A stack with the strings of `state` and then those of `below`.
    pub fn push(&mut self, mut state: StateId, mut below: StackId) -> StackId {
        self.budget.count(1);
        // Nothing is left to read after a call at the very end of a rule.
        if self.net.states[state].arcs.is_empty() {
            return below;
        }
        while let Some((next, rest)) = self.pop(below) {
            let Some(joined) = self.join(state, next) else { break };
            (state, below) = (joined, rest);
        }
        let (index, is_new) = self.stacks.insert_full(Some((state, below)));
        if is_new {
            let same = 1 + self.frames(below).filter(|&(other, _)| other == state).count();
            self.budget.count(4 + self.depths[below] / 4);
            self.depths.push(self.depths[below] + 1);
            self.repeats.push(self.repeats[below].max(same));
        }
        StackId::new(index)
    }

    /// The states of `stack` above `bottom`, put on `onto`. Nothing if `stack` does not end with `bottom`.
    pub fn moved(&mut self, mut stack: StackId, bottom: StackId, onto: StackId) -> Option<StackId> {
        let mut states = Vec::new();
        while stack != bottom {
            let (state, below) = self.pop(stack)?;
            self.budget.count(1);
            states.push(state);
            stack = below;
        }
        Some(states.into_iter().rev().fold(onto, |below, state| self.push(state, below)))
    }

    fn join(&mut self, upper: StateId, lower: StateId) -> Option<StateId> {
        let is_final = |state: StateId| self.net.states[state].is_final();
        if !is_final(upper) && !is_final(lower) {
            return None;
        }
        if let Some(&known) = self.joins.get(&(upper, lower)) {
            return known;
        }
        let found = [lower, upper].into_iter().find(|&whole| self.is_concatenation(whole, upper, lower));
        self.joins.insert((upper, lower), found);
        found
    }

    /// Whether the strings of symbols from `whole` are those from `upper` followed by those from `lower`.
    fn is_concatenation(&self, whole: StateId, upper: StateId, lower: StateId) -> bool {
        let states = &self.net.states;
        // A state of `whole`, with the state of `upper` and the states of `lower` after the same symbols.
        let mut seen: OrderedSet<(StateId, Option<StateId>, Vec<StateId>)> =
            OrderedSet::from_iter([(whole, Some(upper), Vec::new())]);
        let mut next = 0;
        while let Some((whole, upper, mut lowers)) = seen.get_index(next).cloned() {
            next += 1;
            lowers.extend(upper.filter(|&upper| states[upper].is_final()).map(|_| lower));
            let arcs = upper.iter().chain(&lowers).flat_map(|&state| &states[state].arcs);
            let symbols: FxHashSet<Symbol> = arcs.map(|arc| arc.symbol).collect();
            let can_end = lowers.iter().any(|&state| states[state].is_final());
            if self.budget.spend(4 + symbols.len() * (1 + lowers.len())).is_err()
                || can_end != states[whole].is_final()
                || symbols.len() != states[whole].arcs.len()
            {
                return false;
            }
            for arc in &states[whole].arcs {
                if !symbols.contains(&arc.symbol) {
                    return false;
                }
                let after = |state: &StateId| states[*state].next(arc.symbol);
                let mut lowers: Vec<StateId> = lowers.iter().filter_map(after).collect();
                lowers.sort_unstable();
                lowers.dedup();
                seen.insert((arc.to, upper.as_ref().and_then(after), lowers));
            }
        }
        true
    }

    pub fn members(&self, set: StackSetId) -> &[StackId] {
        &self.sets[set.index()]
    }

    pub fn contains(&self, set: StackSetId, stack: StackId) -> bool {
        self.members(set).binary_search(&stack).is_ok()
    }

    fn set_of(&mut self, mut members: Vec<StackId>) -> StackSetId {
        self.budget.count(4 + members.len());
        members.sort_unstable();
        StackSetId::new(self.sets.insert_full(members).0)
    }

    /// The set of some stacks, and of all that they become without reading a letter.
    pub fn close(&mut self, stacks: impl IntoIterator<Item = StackId>) -> StackSetId {
        let (net, forms) = (self.net, self.forms);
        let mut members: OrderedSet<StackId> = stacks.into_iter().collect();
        let mut next = 0;
        while let Some(&stack) = members.get_index(next).filter(|_| members.len() < LARGEST_SET) {
            next += 1;
            let Some((state, below)) = self.pop(stack) else { continue };
            self.budget.count(1 + net.states[state].arcs.len() / 8);
            if net.states[state].is_final() {
                members.insert(below);
            }
            for (callee, to) in net.states[state].calls() {
                let after = self.push(to, below);
                let is_shallow = self.depths[after] < self.deepest;
                // A call that is too deep to enter can still be empty.
                if net.entry(callee).nullable {
                    members.insert(after);
                }
                for &form in forms[callee].iter().filter(|_| is_shallow) {
                    members.insert(self.push(net.initial(form), after));
                }
            }
        }
        self.has_lost_stacks |= next < members.len();
        self.set_of(members.into_iter().collect())
    }

    /// The set with the strings from one state.
    pub fn set_of_state(&mut self, state: StateId) -> StackSetId {
        if let Some(&known) = self.singles.get(&state) {
            return known;
        }
        let (net, rule) = (self.net, self.net.states[state].rule);
        let forms = self.forms.get(rule.index()).filter(|_| net.is_initial(state));
        let states: Vec<StateId> =
            forms.map_or(vec![state], |forms| forms.iter().map(|&form| net.initial(form)).collect());
        let stacks: Vec<StackId> = states.into_iter().map(|state| self.push(state, EMPTY_STACK)).collect();
        let set = self.close(stacks);
        self.singles.insert(state, set);
        set
    }

    pub fn read(&mut self, set: StackSetId, letter: TerminalId) -> StackSetId {
        self.budget.count(1);
        if let Some(&known) = self.successors.get(&(set, letter)) {
            return known;
        }
        let mut shifted = Vec::new();
        for index in 0..self.members(set).len() {
            let Some((state, below)) = self.pop(self.members(set)[index]) else { continue };
            self.budget.count(1 + self.net.states[state].arcs.len() / 8);
            if let Some(to) = self.net.states[state].next(Symbol::Terminal(letter)) {
                shifted.push(self.push(to, below));
            }
        }
        let next = self.close(shifted);
        self.successors.insert((set, letter), next);
        next
    }

    pub fn read_all(&mut self, mut set: StackSetId, letters: &[TerminalId]) -> StackSetId {
        for &letter in letters {
            if set == NO_STACKS || self.budget.is_used_up() {
                return NO_STACKS;
            }
            set = self.read(set, letter);
        }
        set
    }

    /// The members in which no state occurs more than `most` times.
    pub fn limited(&mut self, set: StackSetId, most: usize) -> StackSetId {
        self.budget.count(self.members(set).len() / 8);
        let is_kept = |stack: &StackId| self.repeats[*stack] <= most;
        if self.members(set).iter().all(is_kept) {
            return set;
        }
        let kept = self.members(set).iter().copied().filter(is_kept).collect();
        self.set_of(kept)
    }
}
