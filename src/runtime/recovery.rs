//! Parsing on after an error: by repair, by yacc's `error` productions, or by panic.
//!
//! # Worked example
//!
//! With `P -> (S ';')* ;  S -> a b c`, the input `a c c ; a b c ;` fails at its first `c`. Panic looks
//! for the first token that can follow an open rule, which is the `;` after `S`. It skips two tokens,
//! closes `S` with what it has, and the rest is parsed as usual.

use std::collections::BTreeSet;

use super::branching::Branching;
use super::collections::Map;
use super::driver::Action;
use super::elements::ElementId;
use super::feed::{Feed, Place, Source};
use super::flat_tree::{FlatTree, Variant};
use super::lexeme::Lexeme;
use super::lookup::Lookup;
use super::patched::{Event, Patched, Watcher};
use super::repair::{self, Edit};
use super::trial::{Trial, Trials};

/// The most expected terminals in all errors of one input, and what each error counts for besides.
pub const MOST_EXPECTED: usize = 50_000_000;
pub const ERROR_WEIGHT: usize = 8;
/// An error within this many tokens of a panic probably has the same cause, and is not reported.
const QUIET_TOKENS: usize = 3;
const MOST_OPEN_RULES: usize = 2_000;
/// The steps of one search for a repair, and of all searches in one input before they are cut short.
const REPAIR_STEPS: usize = 100_000;
const ALL_REPAIR_STEPS: usize = 5_000_000;
const FEW_REPAIR_STEPS: usize = 1_000;
/// The moves of the parser that a search may try, for each of its steps.
const MOVES_PER_STEP: usize = 100;

/// How the parser went on after an error.
pub enum Remedy {
    Repair(Vec<Edit>),
    ErrorProduction { skipped: usize },
    Panic { rule: u32, skipped: usize },
}

pub struct SyntaxError {
    pub found: Lexeme,
    pub expected: Vec<u32>,
    pub remedy: Remedy,
}

/// What a parse had too many of.
#[derive(Clone, Copy, Debug)]
pub enum Limit {
    Moves,
    Nodes,
    Expected,
}

/// An open rule, the element where it began, and the shift that takes it from there once it is closed.
#[derive(Clone, Copy)]
struct Closing {
    origin: ElementId,
    rule: u32,
    shift: Action,
}

/// Some tokens to skip, the place after them, and the token there.
struct Skip<Cursor> {
    lexemes: Vec<Lexeme>,
    place: Place<Cursor>,
    next: Lexeme,
}

struct Recoverer<'a, T, S: Source> {
    parser: Branching<'a, T>,
    tree: Patched<'a>,
    feed: Feed<'a, S>,
    place: Place<S::Cursor>,
    /// For each terminal, the progress after its last token. Empty if that is not needed, or cannot be known.
    last_chances: Vec<usize>,
    /// For each of the lowest elements, the nearest at or under it that can shift `error`.
    catchers: Vec<Option<ElementId>>,
    repair_steps_left: usize,
}

/// The tree and the errors of an input. With `repairs`, it panics only where it finds no repair. At a limit it
/// gives the token that it had come to.
pub fn parse<'a, T: Lookup, S: Source>(
    table: &'a T,
    feed: Feed<'a, S>,
    repairs: bool,
    watcher: Watcher<'a>,
) -> Result<(FlatTree, Vec<SyntaxError>), (Limit, Lexeme)> {
    let mut recoverer = Recoverer::new(table, feed, watcher);
    let mut errors = Vec::new();
    let (mut quiet_tokens, mut listed) = (0_usize, 0);
    while !recoverer.place.is_over() {
        let (found, after) = recoverer.peek();
        if recoverer.take(found, after) {
            quiet_tokens = quiet_tokens.saturating_sub(1);
        } else {
            // What was expected has to be asked before a remedy changes the stack.
            let expected = (quiet_tokens == 0).then(|| recoverer.parser.expected());
            let remedy = recoverer.recover(found, repairs);
            quiet_tokens = if matches!(remedy, Remedy::Repair(_)) { 0 } else { QUIET_TOKENS };
            if let Some(expected) = expected {
                listed += expected.len() + ERROR_WEIGHT;
                errors.push(SyntaxError { found, expected, remedy });
            }
        }
        if recoverer.parser.trials.moves_left == 0 {
            return Err((Limit::Moves, found));
        } else if recoverer.tree.is_full() {
            return Err((Limit::Nodes, found));
        } else if listed > MOST_EXPECTED {
            return Err((Limit::Expected, found));
        }
    }
    Ok((recoverer.tree.finish(table.symbols().axiom), errors))
}

impl<'a, T: Lookup, S: Source> Recoverer<'a, T, S> {
    fn new(table: &'a T, mut feed: Feed<'a, S>, watcher: Watcher<'a>) -> Self {
        let symbols = table.symbols();
        let mut last_chances = Vec::new();
        if symbols.error.is_some() && !feed.source.is_contextual() {
            // There is one more terminal, for the text that is no token.
            last_chances.resize(symbols.end as usize + 2, 0);
            let mut place = feed.start();
            while !place.is_over() {
                let (lexeme, after) = feed.look(place, &mut |kind| kind != symbols.end);
                last_chances[lexeme.kind as usize] = feed.progress(after);
                place = after;
            }
        }
        Recoverer {
            parser: Branching::new(table, feed.input_bytes),
            tree: Patched::new(feed.input_bytes, watcher),
            place: feed.start(),
            feed,
            last_chances,
            catchers: Vec::new(),
            repair_steps_left: ALL_REPAIR_STEPS,
        }
    }

    /// The next token for the parser as it stands, and the place after it.
    fn peek(&mut self) -> (Lexeme, Place<S::Cursor>) {
        self.feed.look(self.place, &mut |kind| self.parser.takes(kind))
    }

    fn shift(&mut self, variant: Variant, lexeme: Lexeme) -> bool {
        self.tree.leaves.push_back((variant, lexeme));
        let is_taken = self.parser.feed(lexeme, &mut self.tree);
        if !is_taken {
            self.tree.leaves.pop_back();
        }
        is_taken
    }

    /// Shifts or accepts a token, unless it is wrong.
    fn take(&mut self, lexeme: Lexeme, after: Place<S::Cursor>) -> bool {
        if !self.shift(Variant::Token, lexeme) {
            return false;
        }
        self.place = after;
        if after.is_over() {
            self.tree.tell(Event::Accept(lexeme));
        }
        true
    }

    fn insert(&mut self, kind: u32, before: Lexeme) {
        self.shift(Variant::Inserted, Lexeme { kind, start: before.start, end: before.start });
    }

    fn skip(&mut self, lexemes: &[Lexeme], after: Place<S::Cursor>) {
        self.tree.leaves.extend(lexemes.iter().map(|&lexeme| (Variant::Skipped, lexeme)));
        self.place = after;
    }

    fn recover(&mut self, found: Lexeme, repairs: bool) -> Remedy {
        self.tree.tell(Event::Reject(found));
        if let Some(edits) = repairs.then(|| self.find_repair()).flatten() {
            return self.apply(edits);
        }
        // The other remedies need one stack.
        self.parser.settle(&mut self.tree);
        self.use_error_production().unwrap_or_else(|| self.panic())
    }

    fn find_repair(&mut self) -> Option<Vec<Edit>> {
        let allowed = self.repair_steps_left.clamp(FEW_REPAIR_STEPS, REPAIR_STEPS);
        let trial = self.parser.trial();
        let trials = &mut self.parser.trials;
        // The search may run out of moves, and the parse still goes on.
        let set_aside = trials.moves_left.saturating_sub(allowed * MOVES_PER_STEP);
        trials.moves_left -= set_aside;
        let (checkpoint, mut steps_left) = (trials.checkpoint(), allowed);
        let edits = repair::search(trials, trial, &mut self.feed, self.place, &mut steps_left);
        trials.go_back(checkpoint);
        trials.moves_left += set_aside;
        self.repair_steps_left = self.repair_steps_left.saturating_sub(allowed - steps_left);
        edits
    }

    fn apply(&mut self, edits: Vec<Edit>) -> Remedy {
        for &edit in &edits {
            let (lexeme, after) = self.peek();
            match edit {
                Edit::Insert(kind) => self.insert(kind, lexeme),
                Edit::Delete(_) => self.skip(&[lexeme], after),
                Edit::Keep(_) => drop(self.take(lexeme, after)),
            }
        }
        Remedy::Repair(edits)
    }

    /// The way to the next token that is wanted, or else to the end marker. Each terminal is asked about once.
    fn look_for(&mut self, is_wanted: &mut dyn FnMut(&mut Trials<'a, T>, u32) -> bool) -> Skip<S::Cursor> {
        let mut answers: Map<u32, bool> = Map::default();
        let trials = &mut self.parser.trials;
        let mut is_wanted = |kind: u32| *answers.entry(kind).or_insert_with(|| is_wanted(trials, kind));
        let (mut lexemes, mut place) = (Vec::new(), self.place);
        loop {
            let (next, after) = self.feed.look(place, &mut is_wanted);
            if after.is_over() || is_wanted(next.kind) {
                return Skip { lexemes, place, next };
            }
            lexemes.push(next);
            place = after;
        }
    }

    /// The highest element after which `error` can be shifted.
    fn catcher(&mut self, error: u32) -> Option<ElementId> {
        let trials = &mut self.parser.trials;
        self.catchers.truncate(self.tree.lowest as usize + 1);
        self.tree.lowest = trials.top;
        for element in self.catchers.len() as ElementId..=trials.top {
            let trial = trials.at(element);
            let catcher = trials.takes(trial, error).then_some(element);
            self.catchers.push(catcher.or(self.catchers.last().copied().flatten()));
        }
        self.catchers[trials.top as usize]
    }

    /// The element to pop to and the tokens to skip, so that `error` and then a token can be shifted.
    fn plan_error_production(&mut self, error: u32) -> Option<(ElementId, Skip<S::Cursor>)> {
        let origin = self.catcher(error)?;
        let trials = &mut self.parser.trials;
        let popped = trials.at(origin);
        let after_error = trials.after(popped, error)?;
        let followers = trials.expected(after_error);
        // Looking through the rest of the input in vain, at each error, would take quadratic time.
        let progress = self.feed.progress(self.place);
        let is_past =
            |&kind: &u32| self.last_chances.get(kind as usize).is_some_and(|&last| last <= progress);
        if followers.iter().all(is_past) {
            return None;
        }
        let follows = |kind: u32| followers.binary_search(&kind).is_ok();
        let skip = self.look_for(&mut |_, kind| follows(kind));
        if !follows(skip.next.kind) {
            // With a contextual lexer that is known only now, so the work counts towards the limit.
            self.parser.trials.spend(self.feed.progress(skip.place) - progress);
            return None;
        }
        Some((origin, skip))
    }

    /// As yacc does: pops until `error` can be shifted, and skips until a token can follow it.
    fn use_error_production(&mut self) -> Option<Remedy> {
        let error = self.parser.trials.table.symbols().error?;
        let (origin, skip) = self.plan_error_production(error)?;
        let undone = self.tree.skip_above(origin, skip.lexemes.first().copied().unwrap_or(skip.next));
        self.parser.trials.pop_to(origin);
        self.skip(&skip.lexemes, skip.place);
        self.insert(error, skip.next);
        if !self.parser.is_waiting() && self.parser.trials.spend(undone) {
            self.tree.end_error_production();
        }
        Some(Remedy::ErrorProduction { skipped: skip.lexemes.len() })
    }

    /// The rules that could begin here, and then those that are open, innermost first. Each has its origin.
    fn open_rules(&mut self) -> Vec<(ElementId, u32)> {
        let trials = &mut self.parser.trials;
        let mut open = Vec::new();
        // An open rule was called where it began, so that element has the next rules out.
        let mut elements = BTreeSet::from([trials.top]);
        while let Some(element) = elements.pop_last().filter(|_| open.len() < MOST_OPEN_RULES) {
            let rules = trials.elements.open_rules(trials.table, element);
            trials.spend((rules.begun.len() + rules.called.len()) / 8);
            for (rule, number) in rules.begun {
                let origin = trials.elements.origin(element, number);
                elements.insert(origin);
                open.push((origin, rule));
            }
            if element == trials.top {
                open.extend(rules.called.into_iter().map(|rule| (element, rule)));
            }
        }
        open.retain(|&(origin, rule)| origin > 0 || Some(rule) != trials.table.symbols().outermost);
        open.sort_by_key(|&(origin, _)| std::cmp::Reverse(origin));
        open
    }

    /// The way to the nearest token that can follow an open rule, and the first such rule if there is one.
    fn plan_panic(&mut self) -> (Skip<S::Cursor>, Option<Closing>) {
        let mut closed: Vec<(Closing, Trial)> = Vec::new();
        for (origin, rule) in self.open_rules() {
            let trials = &mut self.parser.trials;
            for shift in trials.shifts_of(origin, rule) {
                let top = trials.elements.push(trials.table, origin, shift);
                closed.push((Closing { origin, rule, shift }, trials.at(top)));
                trials.spend(1);
            }
        }
        let followed_by = |trials: &mut Trials<'a, T>, kind: u32| {
            closed.iter().find(|&&(_, trial)| trials.takes(trial, kind)).map(|&(closing, _)| closing)
        };
        let skip = self.look_for(&mut |trials, kind| followed_by(trials, kind).is_some());
        let closing = followed_by(&mut self.parser.trials, skip.next.kind);
        (skip, closing)
    }

    /// Skips to a terminal that can follow an open rule, and closes that rule.
    fn panic(&mut self) -> Remedy {
        let (skip, closing) = self.plan_panic();
        let skipped = skip.lexemes.len();
        self.skip(&skip.lexemes, skip.place);
        let trials = &mut self.parser.trials;
        let Some(Closing { origin, rule, shift }) = closing else {
            // With no such rule, the axiom is closed over all of the input.
            let rule = trials.table.symbols().axiom;
            self.tree.close(rule, 0, skip.next);
            self.place = self.feed.look(self.place, &mut |_| false).1;
            return Remedy::Panic { rule, skipped };
        };
        trials.pop_to(origin);
        trials.top = trials.elements.push(trials.table, origin, shift);
        self.tree.close(rule, origin, skip.next);
        self.tree.tell(Event::Close { rule, next: skip.next });
        Remedy::Panic { rule, skipped }
    }
}
