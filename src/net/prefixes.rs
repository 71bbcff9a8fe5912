//! Strings of look-ahead, without listing them: which terminals can come after a given prefix?
//!
//! There are far too many strings of three terminals to list for a real grammar, but a conflict asks about
//! few. Each question is a system of inclusions among sets, of which only the part that it needs is solved.
//!
//! # Worked example
//!
//! In `S -> A b c ;  A -> a | a b`, from the initial state of `S` the prefix `a b` is either the whole of an
//! `A`, which `b` follows, or an `A` and the `b`, which `c` follows. So `b` and `c` can come next.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::alike::Alike;
use super::{Call, MachineArc, Net, SetId, Sets, StateId};
use crate::diagnostic::{Budget, Result, limits};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::id::{OrderedSet, id};

/// What an unknown counts for towards the limit, since it is kept.
const STEPS_PER_UNKNOWN: usize = 12;
/// Looking at this many arcs counts as one step.
const ARCS_PER_STEP: usize = 8;

id!(
    /// A string of terminals, by its index in [`Prefixes::words`].
    WordId
);

/// Unknown sets, each the union of some terminals and of other unknowns.
pub(crate) trait Inclusions<'a> {
    type Unknown: Copy + Eq + Hash;

    fn prefixes(&mut self) -> &mut Prefixes<'a>;
    fn solved(&mut self) -> &mut FxHashMap<Self::Unknown, SetId>;
    /// Its own terminals, with the unknowns that it includes added to `included`.
    fn expand(&mut self, unknown: Self::Unknown, included: &mut Vec<Self::Unknown>) -> Result<SetId>;

    fn solve(&mut self, root: Self::Unknown) -> Result<SetId> {
        if let Some(&known) = self.solved().get(&root) {
            return Ok(known);
        }
        let mut unknowns = OrderedSet::from_iter([root]);
        let (mut values, mut edges, mut included) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(&unknown) = unknowns.get_index(values.len()) {
            let mut terminals = self.expand(unknown, &mut included)?;
            self.prefixes().spend(STEPS_PER_UNKNOWN + included.len())?;
            for other in included.drain(..) {
                match self.solved().get(&other).copied() {
                    Some(known) => terminals = self.prefixes().sets.union(terminals, known),
                    None => edges.push((values.len() as u32, unknowns.insert_full(other).0 as u32)),
                }
            }
            values.push(terminals);
        }
        if !edges.is_empty() {
            self.prefixes().sets.propagate(&mut values, edges)?;
        }
        self.solved().extend(unknowns.into_iter().zip(values.iter().copied()));
        Ok(values[0])
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Question {
    /// Not empty if the machine can end just after the word.
    Ends(StateId, WordId),
    /// What can come after the word, before the machine ends.
    Inside(StateId, WordId),
    /// What can come after the word, where that follows the rule.
    Follows(RuleId, WordId),
}

pub(crate) struct Prefixes<'a> {
    pub net: &'a Net,
    pub sets: Sets,
    words: OrderedSet<Vec<TerminalId>>,
    /// The calls of each rule.
    calls: Vec<Vec<Call>>,
    solved: FxHashMap<Question, SetId>,
    alike: Alike<'a>,
    pub budget: Budget,
}

impl<'a> Prefixes<'a> {
    pub fn new(net: &'a Net) -> Self {
        let mut calls = vec![Vec::new(); net.grammar.rules.len()];
        for from in net.state_ids() {
            for (rule, to) in net.states[from].calls() {
                calls[rule].push(Call { from, rule, to });
            }
        }
        let (words, solved) = Default::default();
        let (alike, budget) = (Alike::new(net), net.grammar.budget(limits::LOOKAHEAD_STEPS));
        Self { net, sets: net.sets.clone(), words, calls, solved, alike, budget }
    }

    /// Each terminal of a set, with the first of the set that behaves as it does after `word`. The word
    /// begins in `start`, or else anywhere.
    pub fn with_representatives(
        &mut self,
        start: Option<StateId>,
        word: &[TerminalId],
        set: SetId,
    ) -> Result<Vec<(TerminalId, TerminalId)>> {
        let terminals: Vec<TerminalId> = self.sets.iter(set).collect();
        let representatives = self.alike.representatives(start, word, &terminals);
        let steps = std::mem::take(&mut self.alike.steps);
        self.spend(terminals.len() + steps / ARCS_PER_STEP)?;
        Ok(terminals.into_iter().zip(representatives).collect())
    }

    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.budget.count(steps);
        self.budget.check_left()
    }

    pub fn id(&mut self, word: &[TerminalId]) -> WordId {
        WordId::new(self.words.get_index_of(word).unwrap_or_else(|| self.words.insert_full(word.to_vec()).0))
    }

    pub fn word(&self, id: WordId) -> Vec<TerminalId> {
        self.words[id.index()].clone()
    }

    fn can_begin(&self, state: StateId, word: &[TerminalId]) -> bool {
        self.sets.contains(self.net.states[state].initials, word[0])
    }

    /// Whether the rest of a machine can be just `word`.
    pub fn ends(&mut self, state: StateId, word: &[TerminalId]) -> Result<bool> {
        if word.is_empty() || !self.can_begin(state, word) {
            return Ok(word.is_empty() && self.net.states[state].nullable);
        }
        let question = Question::Ends(state, self.id(word));
        Ok(self.solve(question)? != Sets::EMPTY)
    }

    /// The terminals that can come after `word` in the rest of a machine.
    pub fn inside(&mut self, state: StateId, word: &[TerminalId]) -> Result<SetId> {
        if word.is_empty() || !self.can_begin(state, word) {
            return Ok(if word.is_empty() { self.net.states[state].initials } else { Sets::EMPTY });
        }
        let question = Question::Inside(state, self.id(word));
        self.solve(question)
    }

    /// The terminals that can come after `word` in what follows a rule anywhere, the end marker among them.
    pub fn follows(&mut self, rule: RuleId, word: &[TerminalId]) -> Result<SetId> {
        let question = Question::Follows(rule, self.id(word));
        self.solve(question)
    }

    /// The terminals that can come after `word`, from a state on through what follows its rule.
    pub fn onwards(&mut self, state: StateId, word: &[TerminalId]) -> Result<SetId> {
        let mut next = self.inside(state, word)?;
        for length in 0..=word.len() {
            if self.ends(state, &word[..length])? {
                let beyond = self.follows(self.net.states[state].rule, &word[length..])?;
                next = self.sets.union(next, beyond);
            }
        }
        Ok(next)
    }

    /// The same, for the strings that begin by an arc.
    pub fn along(&mut self, arc: &MachineArc, word: &[TerminalId]) -> Result<SetId> {
        let callee = match (arc.symbol, word.first()) {
            (Symbol::Terminal(terminal), None) => return Ok(self.sets.of([terminal])),
            (Symbol::Terminal(terminal), Some(&first)) if terminal == first => {
                return self.onwards(arc.to, &word[1..]);
            }
            (Symbol::Terminal(_), _) => return Ok(Sets::EMPTY),
            (Symbol::Rule(rule), _) => self.net.initial(rule),
        };
        let mut next = self.inside(callee, word)?;
        for length in 0..=word.len() {
            if self.ends(callee, &word[..length])? {
                let after = self.onwards(arc.to, &word[length..])?;
                next = self.sets.union(next, after);
            }
        }
        Ok(next)
    }

    /// `ask` is `Ends` or `Inside`, for a word that is not empty.
    fn expand_state(
        &mut self,
        ask: fn(StateId, WordId) -> Question,
        (state, id): (StateId, WordId),
        included: &mut Vec<Question>,
    ) -> Result<SetId> {
        let (net, word) = (self.net, self.word(id));
        let is_ending = matches!(ask(state, id), Question::Ends(..));
        // Where the rest of the machine goes on, and how much of the word has been read by then.
        let mut rests: Vec<(StateId, usize)> = Vec::new();
        self.spend(net.states[state].arcs.len() / 4)?;
        for arc in &net.states[state].arcs {
            let Symbol::Rule(rule) = arc.symbol else {
                rests.extend((arc.symbol == Symbol::Terminal(word[0])).then_some((arc.to, 1)));
                continue;
            };
            let callee = net.initial(rule);
            if net.states[callee].nullable && self.can_begin(arc.to, &word) {
                included.push(ask(arc.to, id));
            }
            if !self.can_begin(callee, &word) {
                continue;
            }
            if !is_ending || net.states[arc.to].nullable {
                included.push(ask(callee, id));
            }
            // Whether the callee is all of the word is one of the unknowns of `Ends` itself.
            for length in 1..word.len() + usize::from(!is_ending) {
                rests.extend(self.ends(callee, &word[..length])?.then_some((arc.to, length)));
            }
        }
        let mut terminals = Sets::EMPTY;
        for (rest, length) in rests {
            let found = match is_ending {
                true if self.ends(rest, &word[length..])? => net.terminals,
                true => Sets::EMPTY,
                false => self.inside(rest, &word[length..])?,
            };
            terminals = self.sets.union(terminals, found);
        }
        Ok(terminals)
    }

    fn expand_follows(&mut self, rule: RuleId, id: WordId, included: &mut Vec<Question>) -> Result<SetId> {
        let (net, word) = (self.net, self.word(id));
        let is_last = rule == net.grammar.start && word.is_empty();
        let mut terminals = self.sets.of(is_last.then(|| net.grammar.end()));
        self.spend(self.calls[rule].len())?;
        for index in 0..self.calls[rule].len() {
            let to = self.calls[rule][index].to;
            let inside = self.inside(to, &word)?;
            terminals = self.sets.union(terminals, inside);
            for length in 0..=word.len() {
                if self.ends(to, &word[..length])? {
                    included.push(Question::Follows(net.states[to].rule, self.id(&word[length..])));
                }
            }
        }
        Ok(terminals)
    }
}

impl<'a> Inclusions<'a> for Prefixes<'a> {
    type Unknown = Question;

    fn prefixes(&mut self) -> &mut Self {
        self
    }

    fn solved(&mut self) -> &mut FxHashMap<Question, SetId> {
        &mut self.solved
    }

    fn expand(&mut self, unknown: Question, included: &mut Vec<Question>) -> Result<SetId> {
        match unknown {
            Question::Ends(state, word) => self.expand_state(Question::Ends, (state, word), included),
            Question::Inside(state, word) => self.expand_state(Question::Inside, (state, word), included),
            Question::Follows(rule, word) => self.expand_follows(rule, word, included),
        }
    }
}

#[test]
fn the_worked_example() {
    let net = Net::of_text("S -> A b c ; A -> a | a b ;");
    let mut prefixes = Prefixes::new(&net);
    let next =
        prefixes.inside(net.state_named("0_S"), &["a", "b"].map(|name| net.terminal_named(name))).unwrap();
    assert_eq!(net.names(prefixes.sets.iter(next).map(Symbol::Terminal)), "b c");
}
