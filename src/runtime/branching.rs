//! A parser that tries each token before it takes it. So a wrong token leaves the stack as it was.
//!
//! At a fork the trial gets several branches, and the tokens *wait*. Once the branches agree on the moves of a
//! token, those moves are made on the real stack. In an ELR(k) grammar they agree after k tokens at most.
//!
//! # Worked example
//!
//! With `S -> A x y | B x z ;  A -> a ;  B -> a`, the token `x` gives two branches, and waits. Only the branch
//! of `B` takes `z`. So `B` is reduced on the real stack, and `x` and `z` are shifted.

use super::driver::{Action, Listener, Move};
use super::elements::ElementId;
use super::lexeme::Lexeme;
use super::lookup::Lookup;
use super::trial::{Choice, Idling, Trial, Trials};

/// Several branches are first compared when this many tokens wait, and then each time that the number doubles.
const FIRST_COMPARISON: usize = 64;

/// Is told of each move of the real stack. Each move ends with one new element on top.
pub trait Observer {
    fn shift(&mut self, lexeme: Lexeme);
    /// The elements above `origin` become a rule, before the token `next`.
    fn reduce(&mut self, rule: u32, origin: ElementId, next: Lexeme);
}

impl Observer for () {
    fn shift(&mut self, _: Lexeme) {}
    fn reduce(&mut self, _: u32, _: ElementId, _: Lexeme) {}
}

/// Passes the moves on to a listener of the flat driver.
pub struct Marks<L: Listener> {
    pub listener: L,
    /// For each element above the bottom, the mark of its symbol.
    marks: Vec<L::Mark>,
}

impl<L: Listener> Marks<L> {
    pub fn new(listener: L) -> Self {
        Marks { listener, marks: Vec::new() }
    }
}

impl<L: Listener> Observer for Marks<L> {
    #[inline(always)]
    fn shift(&mut self, lexeme: Lexeme) {
        self.listener.token(lexeme);
        self.marks.push(self.listener.mark());
    }

    #[inline(always)]
    fn reduce(&mut self, rule: u32, origin: ElementId, _: Lexeme) {
        self.listener.rule(rule, self.marks.get(origin as usize).copied());
        self.marks.truncate(origin as usize);
        self.marks.push(self.listener.mark());
    }
}

pub struct Branching<'t, T> {
    pub trials: Trials<'t, T>,
    waiting: Vec<Lexeme>,
    /// The branches after the waiting tokens, if any wait.
    ahead: Option<Trial>,
    next_comparison: usize,
    /// The choices that are to be made on the real stack, the next one last.
    agreed: Vec<Choice>,
}

impl<'t, T: Lookup> Branching<'t, T> {
    pub fn new(table: &'t T, input_bytes: usize) -> Self {
        let (trials, next_comparison) = (Trials::new(table, input_bytes), FIRST_COMPARISON);
        Branching { trials, waiting: Vec::new(), ahead: None, next_comparison, agreed: Vec::new() }
    }

    /// The parser as it stands.
    #[inline]
    pub fn trial(&mut self) -> Trial {
        self.ahead.unwrap_or_else(|| self.trials.at(self.trials.top))
    }

    pub fn is_waiting(&self) -> bool {
        self.ahead.is_some()
    }

    /// Whether a terminal is shifted or rejected with no other move first.
    #[inline(always)]
    fn takes_at_once(&self, terminal: u32) -> Option<bool> {
        match self.trials.elements.action(self.trials.table, self.trials.top, terminal) {
            _ if self.is_waiting() => None,
            (0, Move::Reduce { .. } | Move::Empty { .. } | Move::Fork { .. }) => None,
            action => Some(!matches!(action, (0, Move::Error))),
        }
    }

    /// Whether the parser shifts or accepts `terminal` next.
    #[inline]
    pub fn takes(&mut self, terminal: u32) -> bool {
        self.takes_at_once(terminal).unwrap_or_else(|| {
            let checkpoint = self.trials.checkpoint();
            let trial = self.trial();
            let is_taken = self.trials.after(trial, terminal).is_some();
            self.trials.go_back(checkpoint);
            is_taken
        })
    }

    pub fn expected(&mut self) -> Vec<u32> {
        let trial = self.trial();
        self.trials.expected(trial)
    }

    /// Takes a token, or says that it is wrong. The end marker accepts the input.
    #[inline]
    pub fn feed(&mut self, lexeme: Lexeme, observer: &mut impl Observer) -> bool {
        if let Some(is_taken) = self.takes_at_once(lexeme.kind) {
            return is_taken && self.advance(lexeme, observer);
        }
        let trial = self.trial();
        let Some(after) = self.trials.after(trial, lexeme.kind) else { return false };
        if !self.is_waiting() && self.trials.choices.len() == 1 {
            return self.advance(lexeme, observer);
        }
        self.waiting.push(lexeme);
        self.ahead = Some(after);
        if after.branches == 1 || lexeme.kind == self.trials.table.symbols().end {
            self.settle(observer);
        } else if self.waiting.len() >= self.next_comparison {
            self.make_agreed_moves(after, observer);
        }
        true
    }

    /// Takes the waiting tokens as the preferred branch does.
    pub fn settle(&mut self, observer: &mut impl Observer) {
        let Some(ahead) = self.ahead else { return };
        self.trials.has_merged |= ahead.branches > 1;
        self.make_agreed_moves(Trial { branches: 1, ..ahead }, observer);
    }

    /// Takes the waiting tokens up to the first on which some branches differ.
    fn make_agreed_moves(&mut self, ahead: Trial, observer: &mut impl Observer) {
        let (mut choice, tokens) = self.last_common_choice(ahead);
        while choice != 0 {
            self.agreed.push(self.trials.choices[choice as usize]);
            choice = self.trials.choices[choice as usize].before;
        }
        self.ahead = None;
        self.trials.pop_to(self.trials.top);
        for index in 0..tokens {
            self.advance(self.waiting[index], observer);
        }
        self.agreed.clear();
        self.waiting.drain(..tokens);
        self.next_comparison = FIRST_COMPARISON.max(2 * self.waiting.len());

        // The trials have lost their elements, so the other tokens are tried again.
        for index in 0..self.waiting.len() {
            let trial = self.trial();
            self.ahead = self.trials.after(trial, self.waiting[index].kind).or(Some(trial));
        }
    }

    /// The last choice that all branches have made, and how many tokens come before they differ.
    fn last_common_choice(&self, ahead: Trial) -> (u32, usize) {
        let (branches, mut tokens) = (self.trials.branches_of(ahead), ahead.tokens);
        let mut common = branches[0].choice;
        for branch in &branches[1..] {
            let mut other = branch.choice;
            while other != common {
                // A choice has a higher index than the one before it.
                let later = self.trials.choices[other.max(common) as usize];
                tokens = tokens.min(later.tokens);
                (common, other) = (other.min(common), later.before);
            }
        }
        (common, tokens as usize)
    }

    /// The same as `feed`, and faster. But after a wrong token, it is not known what was expected.
    #[inline]
    pub fn feed_without_trying(&mut self, lexeme: Lexeme, observer: &mut impl Observer) -> bool {
        !self.is_waiting() && self.advance(lexeme, observer) || self.feed(lexeme, observer)
    }

    /// What an element does on a symbol. At a fork, that is the next choice that was agreed, if there is one.
    #[inline(always)]
    fn action(&mut self, element: ElementId, column: u32) -> Action {
        let table = self.trials.table;
        match self.trials.elements.action(table, element, column) {
            (0, Move::Fork { .. }) => {
                self.agreed.pop().map_or((0, Move::Error), |choice| table.numbered(choice.action))
            }
            action => action,
        }
    }

    /// Makes the moves of a token on the real stack, with no trial first. Says whether it was taken. If it is wrong
    /// or comes to a fork, some of its reductions may have been made.
    #[inline]
    pub fn advance(&mut self, lexeme: Lexeme, observer: &mut impl Observer) -> bool {
        let (table, mut idling) = (self.trials.table, Idling::NONE);
        if !self.trials.branches.is_empty() {
            self.trials.pop_to(self.trials.top);
        }
        loop {
            let top = self.trials.top;
            let (rule, origin) = match self.action(top, lexeme.kind) {
                (0, Move::Error) => return false,
                (0, Move::Accept) => return true,
                (0, Move::Empty { rule }) => (rule, top),
                (0, Move::Reduce { rule, origin, .. }) => (rule, self.trials.elements.origin(top, origin)),
                shift => {
                    self.trials.top = self.trials.elements.push(table, top, shift);
                    observer.shift(lexeme);
                    return true;
                }
            };
            let shift = self.action(origin, table.symbols().column_of_rule(rule));
            idling.reduce_to(origin);
            if matches!(shift, (0, Move::Error)) || idling.reductions > table.symbols().idle_limit {
                return false;
            }
            observer.reduce(rule, origin, lexeme);
            self.trials.pop_to(origin);
            self.trials.top = self.trials.elements.push(table, origin, shift);
        }
    }
}
