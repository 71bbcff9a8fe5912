//! Which classes a grammar is in.

use std::sync::Arc;

use super::{TopDownVerdict, first_unsettled};
use crate::diagnostic::Result;
use crate::grammar::{Grammar, Helpers};
use crate::net::{Decisions, Guides, Net};
use crate::pilot::{AUTO_CANONICAL, Conflict, Kernels, Method, Pilot, PilotKind, PilotOptions, Progress};

pub(crate) enum Membership {
    BottomUp(Pilot),
    /// The pilot has no conflict, but that of a stronger method has. Precedence has acted on look-aheads
    /// that are not really there, and so has hidden it.
    Hiding(Pilot, Method),
    TopDown(Guides, TopDownVerdict),
    /// ELR with several terminals, and a conflict of ELR(1) that they leave.
    Deeper {
        terminals: usize,
        pilot: Pilot,
        unsettled: Option<Conflict>,
    },
}

impl Membership {
    pub fn holds(&self) -> bool {
        match self {
            Self::BottomUp(pilot) => pilot.is_deterministic(),
            Self::Hiding(..) => false,
            Self::Deeper { unsettled, .. } => unsettled.is_none(),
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
    // From the strongest method down, since none may have a grammar that a stronger one has not.
    let mut classes = Vec::new();
    let mut weakest_failure = None;
    for method in Method::CLASSICAL.into_iter().rev() {
        let pilot = classical_pilot(&kernels, PilotOptions { method, ..options }, progress)?;
        if !pilot.is_deterministic() {
            weakest_failure = Some(method);
        }
        classes.push(match weakest_failure {
            Some(stronger) if pilot.is_deterministic() => Membership::Hiding(pilot, stronger),
            _ => Membership::BottomUp(pilot),
        });
    }
    classes.reverse();
    // The BNF of the grammar's own tool may recurse on the left, which would fail LL(1) for no good reason.
    let has_usual_bnf = grammar.helpers == Helpers::RightRecursive;
    let trees = if has_usual_bnf { trees } else { Arc::new(Net::classical(grammar)?) };
    for net in [trees, Arc::clone(&machines)] {
        let guides = Guides::new(net)?;
        let verdict = TopDownVerdict::new(&guides, false)?;
        classes.push(Membership::TopDown(guides, verdict));
    }
    let as_written = Pilot::new(machines, PilotOptions { method: Method::Elr1, ..options }, progress)?;
    classes.push(Membership::BottomUp(as_written));
    Ok(classes)
}

/// ELL and ELR with several terminals.
pub(crate) fn classify_deeper(
    machines: &Arc<Net>,
    options: PilotOptions,
    terminals: usize,
) -> Result<[Membership; 2]> {
    let guides = Guides::new(Arc::clone(machines))?;
    let clashing = Decisions::new(&guides, terminals)?.clashing(&guides)?;
    let verdict = TopDownVerdict::new(&clashing, false)?;
    let pilot = Pilot::new(Arc::clone(machines), PilotOptions { method: Method::Elr1, ..options }, &|_| {})?;
    let unsettled = first_unsettled(&pilot, terminals)?;
    Ok([Membership::TopDown(clashing, verdict), Membership::Deeper { terminals, pilot, unsettled }])
}

/// Left to choose, LR(1) is canonical only if that is small, as the verdict is all that is needed.
fn classical_pilot(kernels: &Arc<Kernels>, options: PilotOptions, progress: Progress<'_>) -> Result<Pilot> {
    let build = |options: PilotOptions| Pilot::over(Arc::clone(kernels), options, progress);
    if options.method != Method::Lr1 || options.kind != PilotKind::Auto {
        return build(options);
    }
    let max_states = options.max_states.min(2 * AUTO_CANONICAL);
    build(PilotOptions { kind: PilotKind::Canonical, max_states, ..options })
        .or_else(|_| build(PilotOptions { kind: PilotKind::Compact, ..options }))
}
