//! Which classes a grammar is in.

use std::sync::Arc;

use super::TopDownVerdict;
use crate::diagnostic::Result;
use crate::grammar::Grammar;
use crate::net::Guides;
use crate::pilot::{AUTO_CANONICAL, Kernels, Method, Pilot, PilotKind, PilotOptions, Progress};

pub(crate) enum Membership {
    BottomUp(Pilot),
    /// The pilot has no conflict, but that of a stronger method has. Precedence has acted on look-aheads
    /// that are not really there, and so has hidden it.
    Hiding(Pilot, Method),
    TopDown(Guides, TopDownVerdict),
}

impl Membership {
    pub fn holds(&self) -> bool {
        match self {
            Self::BottomUp(pilot) => pilot.is_deterministic(),
            Self::Hiding(..) => false,
            Self::TopDown(_, verdict) => verdict.holds(),
        }
    }
}

/// LR(0), SLR(1), LALR(1), LR(1) and LL(1) on the grammar in BNF, then ELL(1) and ELR(1) as it is written.
pub(crate) fn classify(
    grammar: &Arc<Grammar>,
    options: PilotOptions,
    progress: Progress<'_>,
) -> Result<Vec<Membership>> {
    let (trees, machines) = (Method::Lr1.net(grammar)?, Method::Elr1.net(grammar)?);
    let kernels = Arc::new(Kernels::new(Arc::clone(&trees), options.max_states, progress)?);
    let mut classes = Vec::new();
    let mut failed = None;
    for method in Method::CLASSICAL.into_iter().rev() {
        let build = |kind, max_states| {
            Pilot::over(Arc::clone(&kernels), PilotOptions { method, kind, max_states }, progress)
        };
        let pilot = match options.kind {
            PilotKind::Auto if method == Method::Lr1 => {
                build(PilotKind::Canonical, (2 * AUTO_CANONICAL).min(options.max_states))
                    .or_else(|_| build(PilotKind::Compact, options.max_states))
            }
            kind => build(kind, options.max_states),
        };
        let pilot = pilot?;
        if !pilot.is_deterministic() {
            failed = Some(method);
        }
        classes.push(match failed {
            Some(stronger) if pilot.is_deterministic() => Membership::Hiding(pilot, stronger),
            _ => Membership::BottomUp(pilot),
        });
    }
    classes.reverse();
    for net in [trees, Arc::clone(&machines)] {
        let guides = Guides::new(net)?;
        let verdict = TopDownVerdict::new(&guides, false)?;
        classes.push(Membership::TopDown(guides, verdict));
    }
    classes.push(Membership::BottomUp(Pilot::new(
        machines,
        PilotOptions { method: Method::Elr1, ..options },
        progress,
    )?));
    Ok(classes)
}
