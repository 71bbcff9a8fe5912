//! Which parts of a large net or pilot to draw.

use std::collections::BTreeSet;

use crate::grammar::RuleId;
use crate::net::Net;
use crate::pilot::{MStateId, Pilot};

/// A report draws a pilot whole up to this many m-states and arcs. A neighbourhood stays within them too.
const REPORT_M_STATES: usize = 60;
const REPORT_ARCS: usize = 260;
/// The most m-states in a neighbourhood.
const NEIGHBOURHOOD: usize = 24;
/// A report draws machines up to this many states in all, each within the limits above.
const REPORT_NET_STATES: usize = 600;

/// A part of a pilot to show, with its neighbours and a shortest path to it from I0.
///
/// ```
/// use elr::{Focus, Grammar, Net, Pilot, ShowOptions};
///
/// let pilot = Pilot::new(&Net::new(&Grammar::new("S -> a b c d e ;")?)?)?;
/// let mut options = ShowOptions::default();
/// options.focus = Some(Focus::MState(1));
/// let listing = pilot.show(&options)?.to_string();
/// assert!(listing.contains("I2\n") && !listing.contains("I4"));
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Focus {
    /// The m-state with this number.
    MState(usize),
    /// The m-states with conflicts, as many as there is room for.
    Conflicts,
}

fn arcs_within(pilot: &Pilot, shown: &BTreeSet<MStateId>) -> usize {
    shown
        .iter()
        .map(|&id| pilot.successors(id).filter(|to| shown.contains(to)).collect::<BTreeSet<_>>().len())
        .sum()
}

/// Some m-states, a shortest path from I0 to each, and their neighbours, as far as there is room.
fn neighbourhood(pilot: &Pilot, centres: &[MStateId]) -> Vec<MStateId> {
    let (parents, mut shown, mut drawn) = (pilot.parents(), BTreeSet::new(), Vec::new());
    let mut add = |more: Vec<MStateId>| {
        let grown: BTreeSet<MStateId> = shown.iter().copied().chain(more).collect();
        let fits = shown.is_empty()
            || grown.len() <= NEIGHBOURHOOD && arcs_within(pilot, &grown) <= 3 * NEIGHBOURHOOD;
        shown = if fits { grown } else { std::mem::take(&mut shown) };
        fits
    };
    for &centre in centres.iter().take(10 * NEIGHBOURHOOD) {
        let path = std::iter::successors(Some(centre), |&id| parents[id]).take(REPORT_M_STATES);
        drawn.extend(add(path.collect()).then_some(centre));
    }
    let after = drawn.iter().flat_map(|&centre| pilot.successors(centre));
    let before = pilot.ids().filter(|&id| pilot.successors(id).any(|to| drawn.contains(&to)));
    for id in after.take(10 * NEIGHBOURHOOD).chain(before.take(NEIGHBOURHOOD)) {
        add(vec![id]);
    }
    shown.into_iter().collect()
}

/// The m-states to draw, or nothing if there is no such m-state or no conflict.
pub(crate) fn focus(pilot: &Pilot, focus: Focus) -> Option<Vec<MStateId>> {
    let centres: Vec<MStateId> = match focus {
        Focus::MState(id) => pilot.ids().nth(id).into_iter().collect(),
        Focus::Conflicts => {
            // One m-state of each kernel comes before any second one.
            let mut seen = BTreeSet::new();
            let ids = pilot.conflicts.chunk_by(|a, b| a.m_state == b.m_state).map(|run| run[0].m_state);
            let (first, again): (Vec<_>, Vec<_>) = ids.partition(|&id| seen.insert(pilot.kernel_id(id)));
            [first, again].concat()
        }
    };
    (!centres.is_empty()).then(|| neighbourhood(pilot, &centres))
}

/// The whole pilot if it is small, or else its conflicts' neighbourhoods, or else that of I0.
pub(crate) fn pilot_for_report(pilot: &Pilot) -> Vec<MStateId> {
    if pilot.len() <= REPORT_M_STATES && arcs_within(pilot, &pilot.ids().collect()) <= REPORT_ARCS {
        return pilot.ids().collect();
    }
    focus(pilot, Focus::Conflicts).unwrap_or_else(|| neighbourhood(pilot, &[MStateId::INITIAL]))
}

/// As many machines as there is room for, those in `first` before the others.
pub(crate) fn machines_for_report(net: &Net, first: impl Iterator<Item = RuleId>) -> Vec<RuleId> {
    let (mut shown, mut room) = (BTreeSet::new(), REPORT_NET_STATES);
    for rule in first.chain(net.grammar.rule_ids()) {
        let states = net.machine(rule).count();
        let arcs = || {
            net.machine(rule)
                .map(|id| net.states[id].arcs.iter().map(|arc| arc.to).collect::<BTreeSet<_>>().len())
                .sum::<usize>()
        };
        if states <= room.min(REPORT_M_STATES) && arcs() <= REPORT_ARCS / 2 && shown.insert(rule) {
            room -= states;
        }
    }
    shown.into_iter().collect()
}
