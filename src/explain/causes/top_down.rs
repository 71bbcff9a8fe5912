//! Why a grammar is not ELL(1) or LL(1).

use crate::diagnostic::Result;
use crate::grammar::{Alternative, Grammar, RuleId, Symbol};
use crate::net::{Form, Guides, LeftCall, Net, Overlap, SetId, Sets, StateId};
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
    pub left_recursions: Vec<Vec<LeftCall>>,
    pub multiple_transition: Option<MultipleTransition>,
}

/// One thing that keeps a grammar out of the class.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Reason<'a> {
    LeftRecursion(&'a [LeftCall]),
    Overlap(&'a Overlap),
}

impl TopDownVerdict {
    /// `in_depth` also builds the pilot of an ELL(1) net that fails, to look for a multiple transition.
    pub fn new(guides: &Guides, in_depth: bool) -> Result<Self> {
        let overlaps = guides.overlaps()?;
        if overlaps.is_empty() {
            return Ok(Self::default());
        }
        // The single transition property is one of machines. A pilot that is over a limit shows nothing.
        let multiple_transition = if in_depth && guides.net.form == Form::Minimal && guides.net.lookahead == 1
        {
            let pilot = Pilot::new(std::sync::Arc::clone(&guides.net), PilotOptions::default(), &|_| {});
            pilot.ok().and_then(|pilot| multiple_transition(&pilot))
        } else {
            None
        };
        Ok(Self { overlaps, left_recursions: guides.net.left_recursions(), multiple_transition })
    }

    pub fn holds(&self) -> bool {
        self.overlaps.is_empty()
    }

    /// Left recursion comes first, as it is behind many overlaps.
    pub fn reasons(&self) -> impl Iterator<Item = Reason<'_>> {
        let cycles = self.left_recursions.iter().map(|cycle| Reason::LeftRecursion(cycle));
        cycles.chain(self.overlaps.iter().map(Reason::Overlap))
    }

    pub fn reason_count(&self) -> usize {
        self.left_recursions.len() + self.overlaps.len()
    }
}

pub(crate) fn multiple_transition(pilot: &Pilot) -> Option<MultipleTransition> {
    for m_state in pilot.ids() {
        for arc in pilot.arcs(m_state) {
            let links = pilot.kernels.links(arc.step);
            if links.len() > 1 {
                let states = links.iter().map(|link| pilot.kernel(m_state).state(link.from)).collect();
                return Some(MultipleTransition { m_state, symbol: arc.symbol, states });
            }
        }
    }
    None
}

/// A rule in which two alternatives can begin with one terminal, which factoring alone cannot remove.
pub(crate) fn hidden_common_prefix(grammar: &Grammar) -> Option<RuleId> {
    let net = Net::new(std::sync::Arc::new(grammar.clone())).ok()?;
    let mut sets = net.sets.clone();
    grammar.rule_ids().find(|&rule| {
        let alternatives = grammar.rules[rule].alternatives.iter();
        let firsts: Vec<SetId> =
            alternatives.map(|alternative| first(&net, &mut sets, alternative)).collect();
        !sets.are_disjoint(firsts.into_iter())
    })
}

fn first(net: &Net, sets: &mut Sets, alternative: &Alternative) -> SetId {
    let is_nullable = |symbol: Symbol| symbol.rule().is_some_and(|rule| net.entry(rule).nullable);
    let mut leading = Vec::new();
    alternative.expr.leading(&is_nullable, &mut leading);
    let terminals = sets.of(leading.iter().filter_map(|symbol| symbol.terminal()));
    let of_rules = leading.iter().filter_map(|symbol| symbol.rule()).map(|rule| net.entry(rule).initials);
    sets.union_all(of_rules.chain([terminals]))
}
