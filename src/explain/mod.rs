//! From conflicts to causes, each with its places, two examples and checked fixes; and the classes.
//!
//! 1. [`group`] joins the conflicts that one change would mend.
//! 2. [`witness`] picks two choices of one of them ([`fork`]), finds a prefix that suits both ([`roads`]),
//!    and completes a sentence for each ([`context`], [`shortest`], [`example`]).
//! 3. [`ambiguity`] looks for one sentence that serves for both.
//! 4. [`fix`] tries changes, and keeps one only if it loses no sentence.
//!
//! Every search has a budget counted in steps, so the results are the same on every machine.

mod ambiguity;
mod classes;
mod context;
mod derivation;
mod example;
mod fix;
mod fork;
mod frontier;
mod group;
mod mend;
mod place;
mod roads;
mod shortest;
mod tokens;
mod top_down;
mod witness;

use std::sync::Arc;

pub(crate) use classes::{Membership, classify};
pub(crate) use derivation::{Derivation, Part};
pub(crate) use example::{Example, Sketch};
pub(crate) use fix::{Change, Edit, Effect, Fix, Levels, Line, LossyFix, declaration};
pub(crate) use mend::{Applied, mend};
pub(crate) use tokens::TokenAdvice;
#[cfg(test)]
pub(crate) use top_down::multiple_transition;
pub(crate) use top_down::{Reason, TopDownVerdict, hidden_common_prefix};
pub(crate) use witness::Witness;

use crate::diagnostic::Result;
use crate::grammar::{Grammar, RuleId, TerminalId};
use crate::notation::Reading;
use crate::pilot::{ConflictKind, Doubt, MergedPilot, Method, Pilot};
use context::Context;
use fix::Fixer;
use group::Group;
use shortest::Shortest;
use witness::Witnesses;

/// The steps of the search for an ambiguous sentence: for each of the first causes, and for all the others together.
const SEARCH_STEPS: usize = 600_000;
const WELL_SEARCHED: usize = 16;
const OTHER_SEARCH_STEPS: usize = 4_000_000;

/// Something that the author would have to change, with all the conflicts that it causes.
#[derive(Clone, Debug)]
pub(crate) struct Cause {
    pub kind: ConflictKind,
    /// The rules that reduce or converge, then those that shift.
    pub rules: Vec<RuleId>,
    pub lookaheads: Vec<TerminalId>,
    pub conflicts: usize,
    pub m_states: usize,
    /// For a classical method, the weakest one that is free of it.
    pub cured_by: Option<Method>,
    pub doubt: Option<Doubt>,
    pub witness: Option<Witness>,
    /// The changes that remove it and lose no sentence.
    pub fixes: Vec<Fix>,
    /// If there is none, one that a reader might try, and that does lose a sentence.
    pub lossy_fix: Option<LossyFix>,
}

#[derive(Debug, Default)]
pub(crate) struct Explanation {
    /// The first causes, and how many there are in all.
    pub causes: Vec<Cause>,
    pub total: usize,
    pub tokens: Option<TokenAdvice>,
}

/// Explains the first `most` causes of the conflicts in a pilot of the grammar that was read.
pub(crate) fn explain(reading: &Reading, pilot: &Pilot, most: usize) -> Result<Explanation> {
    let groups = group::group(pilot)?;
    if groups.is_empty() {
        return Ok(Explanation::default());
    }
    let causes = Explainer::with(&reading.grammar, pilot, |explainer| {
        (0..groups.len().min(most)).map(|index| explainer.cause(&groups, index)).collect()
    })?;
    Ok(Explanation { causes, total: groups.len(), tokens: tokens::advise(reading, pilot, &groups) })
}

struct Explainer<'a> {
    witnesses: Witnesses<'a>,
    fixer: Fixer<'a>,
}

impl Explainer<'_> {
    /// Does some work with an explainer for a pilot of `grammar`.
    fn with<T>(grammar: &Grammar, pilot: &Pilot, work: impl FnOnce(&mut Explainer<'_>) -> T) -> Result<T> {
        let merged = MergedPilot::new(Arc::clone(&pilot.kernels), Method::Lalr1)?;
        let shortest = Shortest::new(&pilot.net);
        let context = Context::new(&merged, &shortest);
        Ok(work(&mut Explainer {
            witnesses: Witnesses::new(pilot, &merged, &context),
            fixer: Fixer::new(grammar, pilot),
        }))
    }

    fn cause(&mut self, groups: &[Group], index: usize) -> Cause {
        let group = &groups[index];
        let shared_steps = (OTHER_SEARCH_STEPS / groups.len()).min(SEARCH_STEPS);
        let steps = if index < WELL_SEARCHED { SEARCH_STEPS } else { shared_steps };
        let witness = self.witnesses.find(group, steps);
        let (fixes, lossy_fix) = match witness.as_ref().filter(|witness| witness.is_real) {
            Some(witness) => self.fixer.fixes(group, witness),
            None => (Vec::new(), None),
        };
        let second_place = witness.as_ref().and_then(|witness| witness.places[1].as_ref());
        let shifting = second_place.map(|place| place.rule).filter(|rule| !group.rules.contains(rule));
        Cause {
            kind: group.kind,
            rules: group.rules.iter().copied().chain(shifting).collect(),
            lookaheads: group.lookaheads().into_iter().collect(),
            conflicts: group.conflicts.len(),
            m_states: group.conflicts.chunk_by(|a, b| a.m_state == b.m_state).count(),
            cured_by: group.cured_by,
            doubt: group.doubt,
            witness,
            fixes,
            lossy_fix,
        }
    }
}
