//! Regular expressions and finite automata over any alphabet. Nothing here knows of grammars.

mod automaton;
mod determinise;
mod eliminate;
mod expr;
mod minimise;

pub(crate) use automaton::{Automaton, AutomatonState};
pub(crate) use determinise::Nfa;
pub(crate) use eliminate::Elimination;
pub(crate) use expr::Expr;

use crate::diagnostic::{Result, Span, limits};
use crate::id::OrderedSet;

/// What an automaton reads.
pub(crate) trait Letter: Copy + Ord + std::hash::Hash {}
impl<T: Copy + Ord + std::hash::Hash> Letter for T {}

#[derive(Clone, Debug)]
pub(crate) struct Transition<L> {
    pub letter: L,
    pub to: u32,
    /// The occurrences in the source that this transition stands for.
    pub spans: Vec<Span>,
}

#[derive(Clone, Debug)]
pub(crate) struct DfaState<L> {
    /// In the order in which the source mentions their letters.
    pub transitions: Vec<Transition<L>>,
    /// Present in a final state. States with different tags are never merged.
    pub tag: Option<u32>,
    /// The alternatives that end here, ascending.
    pub ends: Vec<u32>,
}

/// A deterministic automaton, in which a missing transition rejects. State 0 is initial.
#[derive(Clone, Debug)]
pub(crate) struct Dfa<L> {
    pub states: Vec<DfaState<L>>,
}

impl<L: Letter> Dfa<L> {
    /// The minimal automaton of an expression.
    pub fn of(expr: &Expr<L>) -> Result<Self> {
        Ok(Nfa::of([expr]).determinise_untagged()?.0.minimise())
    }

    pub fn transition(&self, from: u32, letter: L) -> Option<&Transition<L>> {
        self.states[from as usize].transitions.iter().find(|transition| transition.letter == letter)
    }

    /// Splits off a fresh initial state if a transition enters the initial one, whose old self
    /// becomes the last state. Returns whether it did.
    pub fn normalise(&mut self) -> bool {
        let fresh = self.states.len() as u32;
        let mut entered = false;
        for transition in self.states.iter_mut().flat_map(|state| &mut state.transitions) {
            if transition.to == 0 {
                transition.to = fresh;
                entered = true;
            }
        }
        if entered {
            self.states.push(self.states[0].clone());
        }
        entered
    }

    /// Keeps the states in `order`, numbered by their place in it, and the transitions between them.
    pub fn select(self, order: &[u32]) -> Self {
        let mut numbers = vec![None; self.states.len()];
        for (number, &old) in order.iter().enumerate() {
            numbers[old as usize] = Some(number as u32);
        }
        let mut states: Vec<Option<DfaState<L>>> = self.states.into_iter().map(Some).collect();
        let renumber = |&old: &u32| {
            let mut state = states[old as usize].take().expect("no state is kept twice");
            state.transitions.retain_mut(|t| numbers[t.to as usize].map(|new| t.to = new).is_some());
            state
        };
        Self { states: order.iter().map(renumber).collect() }
    }

    /// The states that lie on a path from the initial state to a final one whose letters are `usable`.
    pub fn useful_states(&self, usable: impl Fn(L) -> bool) -> Vec<u32> {
        let mut reached = OrderedSet::from_iter([0]);
        let mut sources = vec![Vec::new(); self.states.len()];
        let mut next = 0;
        while let Some(&state) = reached.get_index(next) {
            for transition in self.states[state as usize].transitions.iter().filter(|t| usable(t.letter)) {
                reached.insert(transition.to);
                sources[transition.to as usize].push(state);
            }
            next += 1;
        }
        let mut useful: Vec<u32> =
            reached.into_iter().filter(|&state| self.states[state as usize].tag.is_some()).collect();
        let mut next = 0;
        while let Some(&state) = useful.get(next) {
            useful.append(&mut sources[state as usize]);
            next += 1;
        }
        useful.sort_unstable();
        useful.dedup();
        useful
    }

    /// An expression for the strings that `self` accepts and `other` does not.
    pub fn difference(&self, other: &Self) -> Result<Expr<L>> {
        let mut pairs = OrderedSet::from_iter([(0, Some(0))]);
        let mut states = Vec::new();
        while let Some(&(mine, theirs)) = pairs.get_index(states.len()) {
            let mut state = self.states[mine as usize].clone();
            for transition in &mut state.transitions {
                let next = theirs.and_then(|from| other.transition(from, transition.letter));
                transition.to = pairs.insert_full((transition.to, next.map(|t| t.to))).0 as u32;
            }
            if theirs.is_some_and(|theirs| other.states[theirs as usize].tag.is_some()) {
                state.tag = None;
            }
            states.push(state);
            limits::MACHINE_STATES.check(pairs.len())?;
        }
        let product = Self { states };
        match product.useful_states(|_| true).as_slice() {
            [] => Ok(Expr::nothing()),
            useful => product.select(useful).minimise().to_expr(),
        }
    }

    /// Renumbers the states so that a figure reads left to right: loops aside, every transition
    /// leads to a higher number.
    pub fn left_to_right(self) -> Self {
        // A depth-first walk finds the transitions that close a loop.
        let mut forward = vec![Vec::new(); self.states.len()];
        let mut entering = vec![0_u32; self.states.len()];
        let mut open = vec![None; self.states.len()];
        open[0] = Some(true);
        let mut path = vec![(0, self.states[0].transitions.iter())];
        while let Some((from, transitions)) = path.last_mut() {
            let Some(to) = transitions.next().map(|transition| transition.to as usize) else {
                open[*from] = Some(false);
                path.pop();
                continue;
            };
            if open[to] != Some(true) {
                forward[*from].push(to);
                entering[to] += 1;
            }
            if open[to].is_none() {
                open[to] = Some(true);
                path.push((to, self.states[to].transitions.iter()));
            }
        }
        let mut order = vec![0_u32];
        let mut next = 0;
        while let Some(&from) = order.get(next) {
            for &to in &forward[from as usize] {
                entering[to] -= 1;
                if entering[to] == 0 {
                    order.push(to as u32);
                }
            }
            next += 1;
        }
        self.select(&order)
    }
}
