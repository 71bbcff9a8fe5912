//! Proving that every sentence of one side is a sentence of the other.
//!
//! A *claim* says that the strings of a left stack, followed by those of a target stack, are strings of a right set.
//! It holds if it holds after each move of the top state on the left. A letter is read on both sides. For a call
//! there are several [tactics](super::tactics), and one is enough.
//!
//! A claim may be used while it is being proved. That is sound, since every move uses up a part of the derivation on
//! the left. So the proof is an induction on the size of that derivation.
//!
//! The search is depth first. It takes every claim as true until it fails. A claim may have been used before it
//! failed, so the search is repeated until a round has no failure.
//!
//! # Worked example
//!
//! Take `S -> a S b | ε` on the left and `T -> a a T b b | a b | ε` on the right, and claim that `S` is within `T`.
//! After `a`, no rule on the right is like `S`, so the call is written out. After `a a`, the right side can call
//! `T`. The claim itself says that `T` has every string of the inner `S`. Then both sides read `b b`.

use rustc_hash::FxHashMap;

use super::pushdown::{EMPTY_STACK, NO_STACKS, Pushdown, StackId, StackSetId};
use super::samples::{Samples, Word};
use super::tactics::{Call, Tactic};
use crate::grammar::{RuleId, Symbol};
use crate::id::id;
use crate::net::StateId;

id!(
    /// An index into [`Prover::claims`].
    ClaimId
);

/// A new claim is tried on a string through this many of its moves.
const TRIED_MOVES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Claim {
    pub left: StackId,
    pub right: StackSetId,
    pub target: StackId,
}

/// How one attempt at a proof searches.
#[derive(Clone, Copy)]
pub(super) struct Strategy {
    /// In the order in which they are tried.
    pub tactics: &'static [Tactic],
    pub bound: Bound,
}

/// What keeps the number of claims finite.
#[derive(Clone, Copy)]
pub(super) enum Bound {
    /// The most states in a stack. A sample may need more, so no samples are used.
    Depth(usize),
    /// How often one state may occur in a stack on the left. On the right it may occur once more.
    Repeats(usize),
}

impl Strategy {
    pub fn deepest(self) -> usize {
        if let Bound::Depth(depth) = self.bound { depth } else { usize::MAX }
    }

    pub fn most_repeats_on_the_right(self) -> usize {
        if let Bound::Repeats(repeats) = self.bound { repeats + 1 } else { usize::MAX }
    }
}

/// What is known of a claim.
struct Status {
    claim: Claim,
    has_failed: bool,
    /// The last round of the search that visited it.
    round: usize,
    /// How many moves it has to answer, and the answers so far.
    moves: usize,
    answers: Vec<Answer>,
}

/// The claims that a move rests on. The first says how both sides go on, and the others are lemmas.
#[derive(Clone, Default)]
struct Answer {
    tactic: usize,
    needs: Vec<ClaimId>,
}

/// Where the search is in one claim.
struct Visit {
    claim: ClaimId,
    next_move: usize,
}

pub(super) struct Prover<'a, 'b> {
    pub pushdown: Pushdown<'b>,
    pub samples: &'b mut Samples<'a>,
    pub strategy: Strategy,
    /// The rules of the right side.
    pub is_right: &'b [bool],
    /// Whether the samples from one state are strings from another.
    pub seems_within: FxHashMap<(StateId, StateId), bool>,
    claims: Vec<Status>,
    ids: FxHashMap<Claim, ClaimId>,
}

impl<'a, 'b> Prover<'a, 'b> {
    pub fn new(
        pushdown: Pushdown<'b>,
        samples: &'b mut Samples<'a>,
        strategy: Strategy,
        is_right: &'b [bool],
    ) -> Self {
        let (seems_within, claims, ids) = Default::default();
        Self { pushdown, samples, strategy, is_right, seems_within, claims, ids }
    }

    /// Whether it is proved that each string of `left` is a string of `right`.
    pub fn proves(&mut self, left: RuleId, right: RuleId) -> bool {
        let net = self.pushdown.net;
        let right = self.pushdown.set_of_state(net.initial(right));
        let root = self.lemma(left, right, EMPTY_STACK);
        for round in 1.. {
            let has_failure = self.search(root, round);
            if self.has_failed(root) || self.pushdown.budget.is_used_up() {
                return false;
            }
            if !has_failure {
                break;
            }
        }
        true
    }

    pub fn has_failed(&self, claim: ClaimId) -> bool {
        self.claims[claim].has_failed
    }

    /// The claim that a string of `rule` leads from `source` to `target`.
    pub fn lemma(&mut self, rule: RuleId, source: StackSetId, target: StackId) -> ClaimId {
        let left = self.pushdown.push(self.pushdown.net.initial(rule), EMPTY_STACK);
        self.claim(Claim { left, right: source, target })
    }

    pub fn claim(&mut self, mut claim: Claim) -> ClaimId {
        claim.right = self.pushdown.limited(claim.right, self.strategy.most_repeats_on_the_right());
        if let Some(&known) = self.ids.get(&claim) {
            return known;
        }
        self.pushdown.budget.count(16);
        let whole = self.pushdown.moved(claim.left, EMPTY_STACK, claim.target);
        let is_evident = whole.is_some_and(|whole| self.pushdown.contains(claim.right, whole));
        let top = self.pushdown.pop(claim.left).map(|(state, _)| &self.pushdown.net.states[state]);
        let moves = top.filter(|_| !is_evident).map_or(0, |top| top.arcs.len() + usize::from(top.is_final()));
        let has_failed = !is_evident && !self.is_plausible(claim);
        self.claims.push(Status { claim, has_failed, round: 0, moves, answers: Vec::new() });
        let id = ClaimId::new(self.claims.len() - 1);
        self.ids.insert(claim, id);
        id
    }

    /// Whether a claim that is not evident is worth a search.
    fn is_plausible(&mut self, Claim { left, right, target }: Claim) -> bool {
        let Some((state, below)) = self.pushdown.pop(left) else { return false };
        match self.strategy.bound {
            _ if right == NO_STACKS => return false,
            Bound::Depth(most) => return self.pushdown.depth(left) <= most,
            Bound::Repeats(most) if self.pushdown.repeats(left) > most => return false,
            Bound::Repeats(_) => {}
        }
        let mut rest = Word::new();
        for (state, _) in self.pushdown.frames(below) {
            let Some(ending) = self.samples.ending(state) else { return true };
            rest.extend(&*ending);
        }
        let state = &self.pushdown.net.states[state];
        let mut words: Vec<Word> = state.is_final().then(|| rest.clone()).into_iter().collect();
        for arc in state.arcs.iter().take(TRIED_MOVES) {
            if let (Some(first), Some(ending)) =
                (self.samples.of_symbol(arc.symbol), self.samples.ending(arc.to))
            {
                words.push([&first[..], &ending[..], &rest].concat());
            }
        }
        self.all_lead_to(&words, right, target)
    }

    pub fn all_lead_to(&mut self, words: &[Word], source: StackSetId, target: StackId) -> bool {
        words.iter().all(|word| {
            let reached = self.pushdown.read_all(source, word);
            self.pushdown.contains(reached, target)
        })
    }

    /// Visits every claim that `root` rests on. Says whether one failed.
    fn search(&mut self, root: ClaimId, round: usize) -> bool {
        let mut has_failure = false;
        let mut path = vec![Visit { claim: root, next_move: 0 }];
        self.claims[root].round = round;
        while let Some(visit) = path.last_mut().filter(|_| !self.pushdown.budget.is_used_up()) {
            let (claim, index) = (visit.claim, visit.next_move);
            if index == self.claims[claim].moves || self.has_failed(claim) {
                path.pop();
                continue;
            }
            if !self.answer(claim, index) {
                self.claims[claim].has_failed = true;
                has_failure = true;
                continue;
            }
            let needs = &self.claims[claim].answers[index].needs;
            self.pushdown.budget.count(needs.len());
            match needs.iter().copied().find(|&need| self.claims[need].round != round) {
                Some(need) => {
                    self.claims[need].round = round;
                    path.push(Visit { claim: need, next_move: 0 });
                }
                None => visit.next_move += 1,
            }
        }
        has_failure
    }

    /// Makes sure that a move has an answer in which no claim has failed. Says whether there is one.
    fn answer(&mut self, id: ClaimId, index: usize) -> bool {
        let stands = |this: &Self, needs: &[ClaimId]| !needs.iter().any(|&need| this.has_failed(need));
        let first_tactic = match self.claims[id].answers.get(index) {
            Some(old) if stands(self, &old.needs) => return true,
            // The same tactic may do without the claim that has failed.
            Some(old) => old.tactic,
            None => {
                self.claims[id].answers.push(Answer::default());
                0
            }
        };
        let claim = self.claims[id].claim;
        let (state, below) = self.pushdown.pop(claim.left).expect("a claim with moves has a top state");
        let after = match self.pushdown.net.states[state].arcs.get(index) {
            None => Claim { left: below, ..claim },
            Some(arc) => {
                let after = Claim { left: self.pushdown.push(arc.to, below), ..claim };
                match arc.symbol {
                    Symbol::Terminal(letter) => {
                        Claim { right: self.pushdown.read(claim.right, letter), ..after }
                    }
                    Symbol::Rule(rule) => {
                        for tactic in first_tactic..self.strategy.tactics.len() {
                            let needs = self.apply(self.strategy.tactics[tactic], Call { rule, after });
                            if let Some(needs) = needs.filter(|needs| stands(self, needs)) {
                                self.claims[id].answers[index] = Answer { tactic, needs };
                                return true;
                            }
                        }
                        return false;
                    }
                }
            }
        };
        let need = self.claim(after);
        self.claims[id].answers[index].needs = vec![need];
        !self.has_failed(need)
    }
}

#[test]
fn the_worked_example() {
    let (system, budget) = super::system_of("S -> a S b | ε ;", "T -> a a T b b | a b | ε ;");
    let system = system.normal_form(&budget).unwrap();
    let (net, is_right) = (system.net().unwrap(), system.reached(1));
    let mut samples = Samples::new(crate::explain::shortest::Shortest::new(&net));
    let forms = system.single_forms();
    let mut proves = |tactics| {
        let strategy = Strategy { tactics, bound: Bound::Repeats(2) };
        Prover::new(Pushdown::new(&net, &forms, usize::MAX, &budget), &mut samples, strategy, &is_right)
            .proves(system.starts[0], system.starts[1])
    };
    assert!(proves(&[Tactic::AlikeRule, Tactic::WriteOut]));
    assert!(!proves(&[Tactic::WriteOut]));
}
