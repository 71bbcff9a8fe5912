//! Whether some sentence has two trees.
//!
//! No algorithm decides this for all grammars. So there are proofs that may fail, and searches that may fail.
//!
//! 1. A grammar with no conflict is unambiguous. So is one whose conflicts a few terminals of look-ahead resolve.
//! 2. Otherwise the [`prover`] asks [`questions`] about each rule. The [`overlap`] of two parts answers many.
//! 3. For the rest, [`pairs`] of parsers try to read one string in two ways. They can only differ at the [`partings`].
//!    Their [`stacks`] forget old calls, so they form a finite [`graph`]. Only [`brackets`] are always matched.
//!    The graph may have no path, or none in [`balance`].
//! 4. The [`search`] for two trees keeps to what the graphs could not rule out. Other searches for [`trees`] run too.
//!
//! Two ways through one of the [`expressions`] count only on request.

mod alternatives;
mod balance;
mod brackets;
mod expressions;
mod graph;
mod moves;
mod overlap;
mod pairs;
mod partings;
mod prover;
mod questions;
mod rounds;
mod search;
mod stacks;
mod trees;

use std::sync::Arc;

pub(crate) use expressions::TwoWays;
pub(crate) use overlap::{Measure, Overlap};
pub(crate) use prover::Answer;
pub(crate) use questions::{Choice, Kind, Question};
use rounds::Decider;
pub(crate) use rounds::harmless_causes;

use super::Example;
use super::sentences::paths::ShortestPaths;
use super::sentences::speller::Speller;
use super::shortest::Shortest;
use crate::diagnostic::Result;
use crate::grammar::RuleId;
use crate::net::Net;
use crate::pilot::{Pilot, PilotKind, PilotOptions};

/// The steps of the last round: some for any grammar, and more for each state of its net, up to a limit.
const LEAST_STEPS: usize = 6_000_000;
const STEPS_FOR_A_STATE: usize = 50_000;
const MOST_STEPS: usize = 24_000_000;
/// Each round has this many times the steps of the round before.
const GROWTH: usize = 16;
/// A longer check has one more round, with this many times the steps.
const LONGER: usize = 3;
/// The steps of a check that is only a remark beside another verdict.
const BRIEF_STEPS: usize = 200_000;

/// How to look for ambiguity.
///
/// ```
/// use elr::{AmbiguityCheck, AmbiguityOptions, Grammar};
///
/// let grammar = Grammar::new("S -> a* a* ;")?;
/// assert!(AmbiguityCheck::new(&grammar)?.is_unambiguous());
///
/// let mut options = AmbiguityOptions::default();
/// options.alternatives = true;
/// assert!(!AmbiguityCheck::with_options(&grammar, &options)?.is_unambiguous());
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct AmbiguityOptions {
    /// Two ways through one regular expression count as two trees.
    pub alternatives: bool,
    /// Try about four times as long.
    pub longer: bool,
}

/// Whether some sentence of a grammar has two trees.
///
/// ```
/// use elr::{AmbiguityCheck, AmbiguityVerdict, Grammar};
///
/// let verdict = AmbiguityCheck::new(&Grammar::new("E -> E '+' E | n ;")?)?.verdict();
/// assert_eq!((verdict, verdict.name()), (AmbiguityVerdict::Ambiguous, "ambiguous"));
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AmbiguityVerdict {
    /// It is proved that no sentence has two trees.
    Unambiguous,
    /// Such a sentence was found.
    Ambiguous,
    /// No proof was found, and no such sentence.
    Unknown,
}

impl AmbiguityVerdict {
    /// `unambiguous`, `ambiguous` or `unknown`.
    pub fn name(self) -> &'static str {
        ["unambiguous", "ambiguous", "unknown"][self as usize]
    }
}

/// A method of proof. A later one is harder to check by hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Method {
    Lookahead,
    Overlap,
    Pairs,
    Balance,
}

/// The methods that may be used. Only a test leaves some out.
#[derive(Clone, Copy)]
pub(crate) struct Methods {
    only: Option<Method>,
}

impl Methods {
    pub const ALL: Self = Self { only: None };

    /// One proof alone, with no search.
    #[cfg(test)]
    pub fn only(method: Method) -> Self {
        Self { only: Some(method) }
    }

    fn has(self, method: Method) -> bool {
        self.only.is_none_or(|only| only == method)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Proof {
    /// The grammar is ELR with so many terminals.
    Lookahead(usize),
    Answers(Vec<(Question, Answer)>),
}

impl Proof {
    /// The hardest method that it uses.
    pub fn method(&self) -> Method {
        let Self::Answers(answers) = self else { return Method::Lookahead };
        answers.iter().map(|(_, answer)| answer.method()).fold(Method::Overlap, Method::max)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct TwoTrees {
    pub examples: [Example; 2],
    /// If the trees are equal, the ways through an expression that differ.
    pub ways: Option<TwoWays>,
}

#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    Unambiguous(Proof),
    Ambiguous(Box<TwoTrees>),
    Unknown {
        rules: Vec<RuleId>,
        /// No sentence of up to so many terminals has two trees.
        length: Option<u64>,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub net: Arc<Net>,
    pub verdict: Verdict,
    pub is_deterministic: bool,
    /// Whether precedence rules out any tree.
    pub uses_precedence: bool,
    pub counts_alternatives: bool,
}

impl Finding {
    pub fn new(net: Arc<Net>, options: AmbiguityOptions) -> Result<Self> {
        let last = (LEAST_STEPS + STEPS_FOR_A_STATE * net.states.len()).min(MOST_STEPS);
        let mut rounds = vec![last / GROWTH / GROWTH, last / GROWTH, last];
        rounds.extend(options.longer.then_some(LONGER * last));
        let pilot =
            Pilot::new(net, PilotOptions { kind: PilotKind::Compact, ..PilotOptions::default() }, &|_| {})?;
        Self::within(&pilot, options.alternatives, Methods::ALL, &rounds)
    }

    /// What can be said quickly.
    pub fn brief(pilot: &Pilot) -> Result<Self> {
        Self::within(pilot, false, Methods::ALL, &[BRIEF_STEPS / GROWTH, BRIEF_STEPS])
    }

    /// `rounds` has the steps of each round.
    pub fn within(
        pilot: &Pilot,
        counts_alternatives: bool,
        methods: Methods,
        rounds: &[usize],
    ) -> Result<Self> {
        let paths = ShortestPaths::new(Shortest::new(&pilot.net));
        let decider = Decider { pilot, paths: &paths, methods };
        let mut verdict = match counts_alternatives {
            true => decider.with_alternatives(rounds)?,
            false => decider.decide(rounds)?,
        };
        if let Verdict::Ambiguous(trees) = &mut verdict {
            let terminals: Option<Vec<_>> =
                trees.examples[0].sentence.iter().map(|symbol| symbol.terminal()).collect();
            let spelling = terminals.and_then(|terminals| Speller::new(&pilot.net)?.spell(&terminals));
            trees.examples.iter_mut().for_each(|example| example.spelling = spelling.clone());
        }
        pilot.net.grammar.cancel.check()?;
        let (is_deterministic, uses_precedence) = (pilot.is_deterministic(), pilot.has_dropped_actions);
        Ok(Self {
            net: Arc::clone(&pilot.net),
            verdict,
            is_deterministic,
            uses_precedence,
            counts_alternatives,
        })
    }

    pub fn verdict(&self) -> AmbiguityVerdict {
        match self.verdict {
            Verdict::Unambiguous(_) => AmbiguityVerdict::Unambiguous,
            Verdict::Ambiguous(_) => AmbiguityVerdict::Ambiguous,
            Verdict::Unknown { .. } => AmbiguityVerdict::Unknown,
        }
    }
}

#[cfg(test)]
fn decide_text(text: &str, methods: Methods) -> Finding {
    Finding::within(&Pilot::of_text(text, Default::default()), false, methods, &[100_000]).unwrap()
}
