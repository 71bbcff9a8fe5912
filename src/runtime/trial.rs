//! Moves that are tried on top of a stack without changing it.
//!
//! The *real* stack fills the first elements. A trial makes its elements after those. At a fork it takes every
//! action, so a trial has one or more *branches*. Each branch is a stack, and remembers its choices.
//!
//! One terminal may reduce its way down all of a deep stack, and be tried again at every error. So where such a
//! *descent* ended is remembered, at a few of the elements that it passed.

use std::collections::BTreeMap;

use super::driver::{Action, Move};
use super::elements::{ElementId, Elements, mix};
use super::lookup::Lookup;

/// The most moves that are tried, and how many more each byte of the input allows.
pub const MOST_MOVES: usize = 100_000_000;
pub const MOVES_PER_BYTE: usize = 500;
/// The most branches of one trial, and the most elements of all trials together. Passing one uses up the moves.
const MOST_BRANCHES: u32 = 2_000;
const MOST_ELEMENTS: u32 = 4_000_000;
/// A descent is remembered each time that it passes a multiple of this.
const STRIDE: u32 = 64;

/// The stacks that the parser could have after some more tokens, the preferred one first.
#[derive(Clone, Copy)]
pub struct Trial {
    pub first_branch: u32,
    pub branches: u32,
    /// How many tokens it has taken.
    pub tokens: u32,
}

#[derive(Clone, Copy)]
pub struct Branch {
    top: ElementId,
    /// Its last choice, in [`Trials::choices`].
    pub choice: u32,
}

/// The action that was taken at a fork. The first of all choices is a stand-in, and comes before each other.
#[derive(Clone, Copy, Default)]
pub struct Choice {
    pub action: u32,
    pub before: u32,
    /// How many tokens the trial had taken.
    pub tokens: u32,
}

/// A branch on its way to the shift of one terminal.
#[derive(Clone, Copy)]
struct Path {
    branch: Branch,
    /// The rule that was just reduced, and is now to be shifted.
    rule: Option<u32>,
    /// The next action, if a fork has chosen it.
    chosen: Option<u32>,
    idling: Idling,
}

/// Reaching lower in the stack is progress. Reductions that never do may be going in a circle.
#[derive(Clone, Copy)]
pub struct Idling {
    lowest: ElementId,
    pub reductions: u32,
}

impl Idling {
    pub const NONE: Self = Idling { lowest: ElementId::MAX, reductions: 0 };

    #[inline(always)]
    pub fn reduce_to(&mut self, origin: ElementId) {
        self.reductions = if origin < self.lowest { 0 } else { self.reductions + 1 };
        self.lowest = self.lowest.min(origin);
    }
}

/// A reduction to a rule that has popped the real stack to an element, before a terminal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Descent {
    /// The first field, so that the descents above an element come last.
    origin: ElementId,
    rule: u32,
    terminal: u32,
}

/// How much the trials had made at some moment.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    pub elements: u32,
    branches: usize,
    choices: usize,
}

pub struct Trials<'t, T> {
    pub table: &'t T,
    pub elements: Elements,
    /// The top of the real stack.
    pub top: ElementId,
    pub branches: Vec<Branch>,
    pub choices: Vec<Choice>,
    /// The paths that wait for their turn, and the elements and columns at which this terminal has forked.
    paths: Vec<Path>,
    forks: Vec<(ElementId, u32)>,
    /// The last descent that each one leads to, and those that the path in hand has passed.
    descents: BTreeMap<Descent, Descent>,
    passed: Vec<Descent>,
    /// When there are none left, every trial fails.
    pub moves_left: usize,
    /// Whether two branches have become one, so that the input may have another tree.
    pub has_merged: bool,
    /// Whether a branch was given up because it reduced on and on.
    pub has_idled: bool,
}

impl<'t, T: Lookup> Trials<'t, T> {
    pub fn new(table: &'t T, input_bytes: usize) -> Self {
        let (elements, paths, forks, descents, passed) = Default::default();
        Trials {
            table,
            elements,
            top: 0,
            branches: Vec::new(),
            choices: vec![Choice::default()],
            paths,
            forks,
            descents,
            passed,
            moves_left: MOST_MOVES.saturating_add(input_bytes.saturating_mul(MOVES_PER_BYTE)),
            has_merged: false,
            has_idled: false,
        }
    }

    /// A trial that starts as if the stack had been popped to an element.
    #[inline]
    pub fn at(&mut self, top: ElementId) -> Trial {
        self.branches.push(Branch { top, choice: 0 });
        Trial { first_branch: self.branches.len() as u32 - 1, branches: 1, tokens: 0 }
    }

    /// Allows more moves, for an input whose length is not known. Once they have run out, none are allowed.
    #[allow(dead_code)]
    #[inline]
    pub fn allow_tokens(&mut self, tokens: usize) {
        if self.moves_left > 0 {
            self.moves_left = self.moves_left.saturating_add(tokens * MOVES_PER_BYTE);
        }
    }

    /// Counts some work as moves, and says whether any are left.
    #[inline(always)]
    pub fn spend(&mut self, moves: usize) -> bool {
        self.moves_left = self.moves_left.saturating_sub(moves);
        self.moves_left > 0
    }

    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            elements: self.elements.count(),
            branches: self.branches.len(),
            choices: self.choices.len(),
        }
    }

    /// Forgets the trials that were made since a checkpoint.
    #[inline]
    pub fn go_back(&mut self, checkpoint: Checkpoint) {
        self.elements.truncate(checkpoint.elements);
        self.branches.truncate(checkpoint.branches);
        self.choices.truncate(checkpoint.choices);
    }

    /// Pops the real stack to an element, and forgets all trials.
    #[inline(always)]
    pub fn pop_to(&mut self, top: ElementId) {
        self.top = top;
        self.go_back(Checkpoint { elements: top + 1, branches: 0, choices: 1 });
        while self.descents.last_key_value().is_some_and(|(descent, _)| descent.origin > top) {
            self.descents.pop_last();
        }
    }

    /// Whether the parser shifts or accepts `terminal` next.
    #[inline]
    pub fn takes(&mut self, trial: Trial, terminal: u32) -> bool {
        let checkpoint = self.checkpoint();
        let is_taken = self.after(trial, terminal).is_some();
        self.go_back(checkpoint);
        is_taken
    }

    /// The terminals that the parser takes next.
    pub fn expected(&mut self, trial: Trial) -> Vec<u32> {
        (0..=self.table.symbols().end).filter(|&terminal| self.takes(trial, terminal)).collect()
    }

    /// Trials with the same hash almost surely take the same inputs.
    pub fn hash(&self, trial: Trial) -> u64 {
        self.branches_of(trial).iter().fold(0, |hash, branch| mix(hash, self.elements.hash(branch.top)))
    }

    pub fn branches_of(&self, trial: Trial) -> &[Branch] {
        &self.branches[trial.first_branch as usize..][..trial.branches as usize]
    }

    /// The trial after `terminal`, if the parser takes it.
    pub fn after(&mut self, trial: Trial, terminal: u32) -> Option<Trial> {
        let checkpoint = self.checkpoint();
        let mut next =
            Trial { first_branch: self.branches.len() as u32, branches: 0, tokens: trial.tokens + 1 };
        self.forks.clear();
        for index in trial.first_branch..trial.first_branch + trial.branches {
            let branch = self.branches[index as usize];
            let mut waiting = Some(Path { branch, rule: None, chosen: None, idling: Idling::NONE });
            while let Some(path) = waiting {
                self.follow(path, terminal, &mut next);
                waiting = self.paths.pop();
            }
        }
        if self.table.is_cancelled() {
            self.moves_left = 0;
        }
        if next.branches == 0 || self.moves_left == 0 {
            self.go_back(checkpoint);
            return None;
        }
        Some(next)
    }

    /// Follows a path until it fails, forks, or becomes a branch of `next`.
    #[inline(always)]
    fn follow(&mut self, mut path: Path, terminal: u32, next: &mut Trial) {
        let (table, own_elements) = (self.table, self.elements.count());
        let mut lowest = Descent { origin: self.top.min(path.branch.top), rule: 0, terminal };
        loop {
            let top = path.branch.top;
            let column = path.rule.map_or(terminal, |rule| table.symbols().column_of_rule(rule));
            let action = match path.chosen.take() {
                Some(chosen) => table.numbered(chosen),
                None => self.elements.action(table, top, column),
            };
            let (mut rule, mut origin) = match action {
                (0, Move::Error) => break,
                (0, Move::Accept) => break self.arrive(path.branch, next),
                (0, Move::Fork { actions }) => break self.fork(path, column, actions, next.tokens - 1),
                (0, Move::Empty { rule }) => (rule, top),
                (0, Move::Reduce { rule, origin, .. }) => (rule, self.elements.origin(top, origin)),
                shift => {
                    path.branch.top = self.elements.push(table, top, shift);
                    if path.rule.take().is_none() {
                        break self.arrive(path.branch, next);
                    }
                    continue;
                }
            };
            if origin <= self.top {
                lowest = self.descend(lowest, Descent { origin, rule, terminal });
                (rule, origin) = (lowest.rule, lowest.origin);
            }
            // No other path knows of the elements that this one has made.
            self.elements.truncate(own_elements.max(origin + 1));
            (path.rule, path.branch.top) = (Some(rule), origin);
            path.idling.reduce_to(origin);
            if !self.spend(1) || path.idling.reductions > table.symbols().idle_limit {
                self.has_idled |= self.moves_left > 0;
                break self.passed.clear();
            }
        }
        while let Some(descent) = self.passed.pop() {
            self.descents.insert(descent, lowest);
        }
    }

    /// The descent to go on from: `next`, or one that it is known to lead to.
    #[inline(always)]
    fn descend(&mut self, last: Descent, next: Descent) -> Descent {
        if next.origin / STRIDE == last.origin / STRIDE {
            return next;
        }
        self.passed.push(next);
        self.descents.get(&next).copied().unwrap_or(next)
    }

    fn fork(&mut self, path: Path, column: u32, actions: u32, tokens: u32) {
        let top = path.branch.top;
        let is_alike = |&(other, at): &(ElementId, u32)| at == column && self.elements.are_alike(other, top);
        if self.forks.iter().any(is_alike) {
            self.has_merged = true;
            return;
        }
        if self.forks.len() > MOST_BRANCHES as usize {
            self.moves_left = 0;
        }
        if !self.spend(1 + self.forks.len() / 8) {
            return;
        }
        self.forks.push((top, column));
        let first = self.paths.len();
        while let Some(action) = self.table.listed(actions, self.paths.len() - first) {
            let branch = Branch { top, choice: self.choices.len() as u32 };
            self.choices.push(Choice { action, before: path.branch.choice, tokens });
            self.paths.push(Path { branch, chosen: Some(action), ..path });
        }
        self.paths[first..].reverse();
    }

    /// Adds a branch to a trial, unless an earlier one is alike.
    #[inline(always)]
    fn arrive(&mut self, branch: Branch, trial: &mut Trial) {
        if self.branches_of(*trial).iter().any(|other| self.elements.are_alike(other.top, branch.top)) {
            self.has_merged = true;
            return;
        }
        self.branches.push(branch);
        trial.branches += 1;
        self.spend(1 + trial.branches as usize / 8);
        let size = self.elements.count() - self.top + self.choices.len() as u32;
        if trial.branches > MOST_BRANCHES || size > MOST_ELEMENTS {
            self.moves_left = 0;
        }
    }

    /// The shifts of a whole rule from an element. There are several only at a fork.
    pub fn shifts_of(&self, from: ElementId, rule: u32) -> Vec<Action> {
        match self.elements.action(self.table, from, self.table.symbols().column_of_rule(rule)) {
            (0, Move::Error) => Vec::new(),
            (0, Move::Fork { actions }) => {
                let numbers = (0..).map_while(|index| self.table.listed(actions, index));
                numbers.map(|number| self.table.numbered(number)).collect()
            }
            shift => vec![shift],
        }
    }
}
