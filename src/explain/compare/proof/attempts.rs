//! The attempts to prove both inclusions of a system, in their order.

use super::forms::Forms;
use super::inclusion::Bound::{Depth, Repeats};
use super::inclusion::{Prover, Strategy};
use super::pushdown::Pushdown;
use super::samples::Samples;
use super::system::System;
use super::tactics::Tactic::{AlikeRule, AnyPath, Replace, SimilarRule, WiderRule, WriteOut};
use super::{Outcome, Proof, counts, finite};
use crate::explain::compare::alphabet::LetterId;
use crate::explain::shortest::Shortest;
use crate::net::Net;

/// These follow the rules as they are written. They prove a grammar equal to a rewriting of itself.
const AS_WRITTEN: [Strategy; 4] = [
    Strategy { tactics: &[SimilarRule, WriteOut], bound: Depth(2) },
    Strategy { tactics: &[SimilarRule, WriteOut], bound: Depth(3) },
    Strategy { tactics: &[SimilarRule, WriteOut], bound: Depth(4) },
    Strategy { tactics: &[SimilarRule, WriteOut], bound: Depth(6) },
];
/// These guess lemmas from samples. They prove grammars equal that were written in different ways.
const IN_NORMAL_FORM: [Strategy; 4] = [
    Strategy { tactics: &[AlikeRule, WriteOut], bound: Repeats(2) },
    Strategy { tactics: &[AlikeRule, WiderRule, AnyPath, WriteOut], bound: Repeats(1) },
    Strategy { tactics: &[AnyPath, WriteOut], bound: Repeats(2) },
    Strategy { tactics: &[Replace, AlikeRule, AnyPath, WriteOut], bound: Repeats(2) },
];
const WITHOUT_LOOPS: [Strategy; 1] =
    [Strategy { tactics: &[Replace, AlikeRule, AnyPath, WriteOut], bound: Repeats(2) }];
/// Every attempt first gets this fraction of its steps, since most proofs are short.
const FIRST_FRACTION: usize = 16;
/// Rewriting a system may take this many times the steps of an attempt.
const FOR_REWRITING: usize = 2;

/// A system that is ready for proofs.
struct Prepared {
    system: System,
    net: Net,
    forms: Forms,
}

impl Prepared {
    fn new(system: System) -> Option<Self> {
        Some(Self { net: system.net()?, forms: system.single_forms(), system })
    }

    fn with_looped_forms(mut system: System, steps: usize) -> Option<Self> {
        let forms = system.add_looped_forms(&system.grammar.budget(steps));
        Some(Self { net: system.net()?, forms, system })
    }

    /// Whether some strategy proves that the sentences of the side `left` are sentences of the other side.
    fn proves(&self, left: usize, strategies: &[Strategy], steps: usize) -> bool {
        let mut samples = Samples::new(Shortest::new(&self.net));
        let (is_right, starts) = (self.system.reached(1 - left), self.system.starts);
        strategies.iter().any(|&strategy| {
            let budget = self.net.grammar.budget(steps);
            let pushdown = Pushdown::new(&self.net, &self.forms, strategy.deepest(), &budget);
            Prover::new(pushdown, &mut samples, strategy, &is_right).proves(starts[left], starts[1 - left])
        })
    }

    fn follow(&self, left: usize, steps: usize) -> finite::Outcome {
        let (budget, starts) = (self.net.grammar.budget(steps), self.system.starts);
        finite::follow(
            Pushdown::new(&self.net, &self.forms, usize::MAX, &budget),
            starts[left],
            starts[1 - left],
        )
    }

    fn proves_without_loops(&self, left: usize, steps: usize) -> bool {
        let (is_right, budget) = (self.system.reached(1 - left), self.net.grammar.budget(steps));
        let recursive = self.system.with_recursion_for_loops(&is_right, &budget).and_then(Self::new);
        recursive.is_some_and(|recursive| recursive.proves(left, &WITHOUT_LOOPS, steps))
    }
}

/// Each attempt may take `steps`.
pub(super) fn prove(system: &System, steps: usize) -> Outcome {
    let productive = system.grammar.productive();
    if system.starts.iter().all(|&start| !productive[start]) {
        return Outcome::Proved(Proof::Automata);
    }
    let [first, second] = [(); 2].map(|()| system.grammar.budget(FOR_REWRITING * steps));
    let Some(merged) = system.trimmed(&first).and_then(|trimmed| trimmed.merged(&first)) else {
        return Outcome::Open(None);
    };
    let normal = merged.normal_form(&second).and_then(|normal| normal.merged(&second));
    if normal.as_ref().is_some_and(|normal| normal.starts[0] == normal.starts[1]) {
        return Outcome::Proved(Proof::SameNormalForm);
    }

    let mut by_counts = counts::compare(&merged, &system.grammar.budget(steps));
    let (written, normal) = (Prepared::with_looped_forms(merged, steps), normal.and_then(Prepared::new));
    let mut proofs: [Option<Proof>; 2] = [None; 2];
    for steps in [steps / FIRST_FRACTION, steps] {
        for (left, proof) in proofs.iter_mut().enumerate().filter(|(_, proof)| proof.is_none()) {
            match normal.as_ref().map(|normal| normal.follow(left, steps)) {
                Some(finite::Outcome::Included) => *proof = Some(Proof::Automata),
                Some(finite::Outcome::Missing(mut word)) => {
                    // The last letter is the end marker.
                    word.pop();
                    return Outcome::Open(Some(word.into_iter().map(|letter| LetterId(letter.0)).collect()));
                }
                _ => {
                    let is_proved =
                        written.as_ref().is_some_and(|written| written.proves(left, &AS_WRITTEN, steps))
                            || normal.as_ref().is_some_and(|normal| {
                                normal.proves(left, &IN_NORMAL_FORM, steps)
                                    || normal.proves_without_loops(left, steps)
                            });
                    *proof = is_proved.then_some(Proof::Induction);
                }
            }
        }
        // The other proofs are easier to follow, so they get the first try.
        if let Some(outcome) = by_counts.take().filter(|_| proofs.contains(&None)) {
            return outcome;
        }
    }
    match proofs {
        [Some(Proof::Automata), Some(Proof::Automata)] => Outcome::Proved(Proof::Automata),
        [Some(_), Some(_)] => Outcome::Proved(Proof::Induction),
        _ => Outcome::Open(None),
    }
}
