//! Proofs that two grammars have the same sentences. They are tried from the cheapest on.
//!
//! 1. Both grammars become one [`system`] of machines. Its [`classes`] may already join the two start rules, or
//!    may do so once the [`helpers`] are written out.
//! 2. With precedence, [`same_trees`] may hold. Otherwise the [`precedence`] is written into the rules.
//! 3. The system is put into a [`normal_form`], and its classes are merged again.
//! 4. Each [`inclusion`] is proved by induction, in several [`attempts`]. The [`finite`] search decides it if
//!    no rule is nested in itself. The [`counts`] of terminals decide it if they always come in one order.
//!
//! The same proofs show that two grammars group their sentences alike, once the rules have [`brackets`].

mod attempts;
mod brackets;
mod classes;
mod counts;
mod finite;
mod forms;
mod helpers;
mod inclusion;
mod normal_form;
mod partners;
mod precedence;
mod pushdown;
mod same_trees;
mod samples;
mod semilinear;
mod system;
mod tactics;

use partners::Partners;
use system::System;

use super::alphabet::{Alphabet, LetterId};
use crate::diagnostic::{Budget, limits};
use crate::explain::fix::keeps_every_sentence;
use crate::grammar::RuleId;
use crate::net::Net;
use crate::pilot::Pilot;

/// The kind of proof that two grammars have the same sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proof {
    /// The rules have the same minimal machines.
    SameMachines,
    /// They have, once the rules that only one grammar has are written out.
    Inlining,
    /// They have, once the empty string and left recursion are removed.
    SameNormalForm,
    SameTrees,
    Induction,
    /// The languages are regular, and their automata are equal.
    Automata,
    /// The terminals come in one order, and the same numbers of them are allowed.
    Counts,
}

pub(super) enum Outcome {
    Proved(Proof),
    /// There is no proof. The attempt may have met a sentence of only one grammar.
    Open(Option<Vec<LetterId>>),
}

/// Both grammars as they are written.
pub(super) struct Rules<'a> {
    nets: [&'a Net; 2],
    alphabet: &'a Alphabet,
    system: System,
    partners: Partners,
}

impl<'a> Rules<'a> {
    pub fn new(nets: [&'a Net; 2], alphabet: &'a Alphabet) -> Option<Self> {
        let budget = nets[0].grammar.budget(limits::MACHINE_STEPS);
        let mut system = System::new(alphabet, &nets[0].grammar);
        for (side, net) in nets.into_iter().enumerate() {
            system.add_net(net, side, alphabet, &budget)?;
        }
        let partners = Partners::new(&system, nets.map(|net| &*net.grammar), &budget)?;
        Some(Self { nets, alphabet, system, partners })
    }

    fn budget(&self, steps: usize) -> Budget {
        self.nets[0].grammar.budget(steps)
    }

    /// Whether the rules derive the same strings for this simplest of reasons. Precedence is not considered.
    pub fn have_the_same_machines(&self) -> bool {
        self.partners.have_one_start(&self.system)
    }

    fn have_the_same_trees(&self, first: &Pilot) -> bool {
        let (second, budget) = (&self.nets[1].grammar, self.budget(limits::MACHINE_STEPS.most));
        same_trees::holds(first, second, &self.partners.of_second, self.alphabet, &budget).is_some()
    }

    pub fn unmatched(&self) -> [Vec<RuleId>; 2] {
        self.partners.unmatched(&self.system, &self.budget(limits::MACHINE_STEPS.most))
    }

    /// Compares what the parsers of two pilots accept. Each attempt may take `steps`.
    pub fn prove_with_precedence(&self, pilots: [&Pilot; 2], steps: usize) -> Outcome {
        let loses_sentences = pilots.map(|pilot| !keeps_every_sentence(pilot));
        if loses_sentences == [false; 2] {
            return self.prove(steps);
        }
        if self.have_the_same_trees(pilots[0]) {
            return Outcome::Proved(Proof::SameTrees);
        }
        self.system_with(pilots, loses_sentences, steps)
            .map_or(Outcome::Open(None), |system| attempts::prove(&system, steps))
    }

    /// Whether it is proved that each sentence has the same groups of terminals in both grammars.
    pub fn group_alike(&self, pilots: [&Pilot; 2], steps: usize) -> bool {
        // ANTLR's operators may be nested again after parsing, and that is not in the pilot.
        if self.nets.iter().any(|net| !net.operators.is_empty()) {
            return self.have_the_same_trees(pilots[0]);
        }
        let bracketed = || {
            let system = self.system_with(pilots, pilots.map(|pilot| pilot.has_dropped_actions), steps)?;
            system.with_brackets(&self.budget(2 * steps))
        };
        self.have_the_same_trees(pilots[0])
            || bracketed().is_some_and(|system| matches!(attempts::prove(&system, steps), Outcome::Proved(_)))
    }

    /// The system in which the precedence of some sides is written into the rules.
    fn system_with(&self, pilots: [&Pilot; 2], has_precedence: [bool; 2], steps: usize) -> Option<System> {
        let budget = self.budget(2 * steps);
        let mut system = System::new(self.alphabet, &self.nets[0].grammar);
        for (side, pilot) in pilots.into_iter().enumerate() {
            match has_precedence[side] {
                true => system.add_pilot(pilot, side, self.alphabet, &budget)?,
                false => system.add_net(&pilot.net, side, self.alphabet, &budget)?,
            }
        }
        Some(system)
    }

    /// The rules of the system whose names only one grammar has.
    fn helpers(&self) -> Vec<RuleId> {
        let [first, second] = self.nets.map(|net| &*net.grammar);
        // Each grammar is followed by its start rule.
        let sides =
            [first.namesakes_in(second), vec![Some(first.start)], second.namesakes_in(first)].concat();
        RuleId::all(sides.len()).filter(|&rule| sides[rule].is_none()).collect()
    }

    /// Compares what the rules derive.
    pub fn prove(&self, steps: usize) -> Outcome {
        if self.have_the_same_machines() {
            return Outcome::Proved(Proof::SameMachines);
        }
        if self.system.is_same_without(&self.helpers(), &self.budget(steps)) == Some(true) {
            return Outcome::Proved(Proof::Inlining);
        }
        attempts::prove(&self.system, steps)
    }
}

/// The system of two grammars and a large budget, for a worked example.
#[cfg(test)]
fn system_of(first: &str, second: &str) -> (System, Budget) {
    let nets = [first, second].map(Net::of_text);
    let nets = [&*nets[0], &*nets[1]];
    let alphabet = Alphabet::new(nets, &[]).unwrap();
    (Rules::new(nets, &alphabet).unwrap().system, nets[0].grammar.budget(1_000_000))
}
