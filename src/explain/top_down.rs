//! Why a grammar is not ELL(1) or LL(1).

use crate::diagnostic::Result;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::net::{Guides, Net, Overlap, StateId};
use crate::pilot::{MStateId, Pilot, PilotOptions};

/// An m-state in which several items move on one symbol, against the single transition property.
#[derive(Clone, Debug)]
pub(crate) struct MultipleTransition {
    pub m_state: MStateId,
    pub symbol: Symbol,
    pub states: Vec<StateId>,
}

#[derive(Debug, Default)]
pub(crate) struct TopDownVerdict {
    pub overlaps: Vec<Overlap>,
    /// Each cycle as states and the indices of their arcs.
    pub left_recursions: Vec<Vec<(StateId, usize)>>,
    pub multiple_transition: Option<MultipleTransition>,
}

impl TopDownVerdict {
    /// `in_depth` also builds the pilot of an ELL(1) net that fails, to look for a multiple transition.
    pub fn new(guides: &Guides, in_depth: bool) -> Result<Self> {
        let overlaps = guides.overlaps()?;
        if overlaps.is_empty() {
            return Ok(Self::default());
        }
        let wants_pilot = in_depth && !guides.net.is_classical();
        let pilot = wants_pilot
            .then(|| Pilot::new(std::sync::Arc::clone(&guides.net), PilotOptions::default(), &|_| {}));
        let multiple_transition = pilot.and_then(Result::ok).as_ref().and_then(multiple_transition);
        Ok(Self { overlaps, left_recursions: guides.net.left_recursions(), multiple_transition })
    }

    pub fn holds(&self) -> bool {
        self.overlaps.is_empty()
    }
}

pub(crate) fn multiple_transition(pilot: &Pilot) -> Option<MultipleTransition> {
    pilot.ids().find_map(|m_state| {
        let (symbol, step, _) =
            pilot.arcs(m_state).find(|(_, step, _)| pilot.kernels.links(step).len() > 1)?;
        let states =
            pilot.kernels.links(step).iter().map(|link| pilot.kernel(m_state).items[link.from as usize]);
        Some(MultipleTransition { m_state, symbol, states: states.collect() })
    })
}

/// A rule in which two alternatives can begin with one terminal, which factoring alone cannot mend.
pub(crate) fn hidden_common_prefix(grammar: &Grammar) -> Option<RuleId> {
    let net = Net::new(std::sync::Arc::new(grammar.clone())).ok()?;
    let mut sets = net.sets.clone();
    grammar.rule_ids().find(|&rule| {
        let first = |alternative: &crate::grammar::Alternative| {
            let mut leading = Vec::new();
            alternative.expr.leading(
                &|symbol: Symbol| symbol.rule().is_some_and(|rule| net.entry(rule).nullable),
                &mut leading,
            );
            let own = sets.of(leading.iter().filter_map(|symbol| symbol.terminal()));
            sets.union_all(
                leading
                    .iter()
                    .filter_map(|symbol| symbol.rule())
                    .map(|rule| net.entry(rule).initials)
                    .chain([own]),
            )
        };
        let firsts: Vec<_> = grammar.rules[rule].alternatives.iter().map(first).collect();
        !sets.are_disjoint(firsts.into_iter())
    })
}
