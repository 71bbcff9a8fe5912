//! Grouping conflicts by what the author would have to change.
//!
//! Conflicts of one kind between the same reducing rules have one cause if they share their
//! look-ahead terminal, or their kernel, or both the state that reduces and the rule that shifts. So
//! a dangling `else` is one cause in however many m-states, and so are all the operators of one rule.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Result;
use crate::grammar::{RuleId, TerminalId};
use crate::id::{OrderedMap, OrderedSet};
use crate::pilot::{Conflict, ConflictKind, Doubt, KernelId, Method, Pilot, PilotKind, PilotOptions};

pub(super) struct Group {
    pub kind: ConflictKind,
    /// The rules that reduce or converge.
    pub rules: Vec<RuleId>,
    /// For a classical method, the weakest one that is free of these conflicts.
    pub cured_by: Option<Method>,
    /// Why the order of ANTLR's alternatives leaves them.
    pub doubt: Option<Doubt>,
    pub conflicts: Vec<Conflict>,
}

impl Group {
    pub fn lookaheads(&self) -> BTreeSet<TerminalId> {
        self.conflicts.iter().map(|conflict| conflict.lookahead).collect()
    }
}

type Triple = (KernelId, ConflictKind, TerminalId);

fn triple(pilot: &Pilot, conflict: &Conflict) -> Triple {
    (pilot.kernel_id(conflict.m_state), conflict.kind, conflict.lookahead)
}

/// The conflicts of each classical method that is stronger than the pilot's.
fn stronger(pilot: &Pilot) -> Result<Vec<(Method, FxHashSet<Triple>)>> {
    let conflicts_of = |method| {
        let options = PilotOptions { method, kind: PilotKind::Compact, ..PilotOptions::default() };
        let other = Pilot::over(std::sync::Arc::clone(&pilot.kernels), options, &|_| {})?;
        Ok((method, other.conflicts.iter().map(|conflict| triple(&other, conflict)).collect()))
    };
    Method::CLASSICAL
        .into_iter()
        .skip_while(|&method| method != pilot.method)
        .skip(1)
        .map(conflicts_of)
        .collect()
}

pub(super) fn reducing_rules(pilot: &Pilot, conflict: &Conflict) -> Vec<RuleId> {
    let items = &pilot.kernel(conflict.m_state).items;
    let mut rules: Vec<RuleId> =
        pilot.rivals(conflict).into_iter().map(|item| pilot.net.states[items[item as usize]].rule).collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}

/// The groups, in the order of their rules in the source.
pub(super) fn group(pilot: &Pilot) -> Result<Vec<Group>> {
    let stronger = if pilot.is_deterministic() { Vec::new() } else { stronger(pilot)? };
    let mut families = OrderedSet::default();
    let mut joined: UnionFind<u32> = UnionFind::new(pilot.conflicts.len());
    let (mut by_terminal, mut by_kernel) = (FxHashMap::default(), FxHashMap::default());
    let mut by_places = FxHashMap::default();
    let mut family_of = Vec::with_capacity(pilot.conflicts.len());
    for (index, conflict) in (0_u32..).zip(&pilot.conflicts) {
        let cured_by =
            stronger.iter().find(|(_, left)| !left.contains(&triple(pilot, conflict))).map(|found| found.0);
        let key = (reducing_rules(pilot, conflict), conflict.kind, cured_by, pilot.doubt(conflict));
        let family = families.insert_full(key).0;
        joined.union(*by_terminal.entry((family, conflict.lookahead)).or_insert(index), index);
        joined.union(*by_kernel.entry((family, pilot.kernel_id(conflict.m_state))).or_insert(index), index);
        let (kernel, shifters) = (pilot.kernel(conflict.m_state), pilot.shifters(conflict));
        if let Some(&shifter) = shifters.first()
            && let Some(&reducer) = pilot.rivals(conflict).first()
        {
            let places = (
                family,
                kernel.items[reducer as usize],
                pilot.net.states[kernel.items[shifter as usize]].rule,
            );
            joined.union(*by_places.entry(places).or_insert(index), index);
        }
        family_of.push(family);
    }
    let mut groups: OrderedMap<u32, Group> = OrderedMap::default();
    for ((index, conflict), family) in (0..).zip(&pilot.conflicts).zip(family_of) {
        let (rules, kind, cured_by, doubt) = &families[family];
        let fresh = || Group {
            kind: *kind,
            rules: rules.clone(),
            cured_by: *cured_by,
            doubt: *doubt,
            conflicts: Vec::new(),
        };
        groups.entry(joined.find_mut(index)).or_insert_with(fresh).conflicts.push(*conflict);
    }
    let mut groups: Vec<Group> = groups.into_values().collect();
    groups.sort_by(|a, b| (&a.rules, a.kind).cmp(&(&b.rules, b.kind)));
    Ok(groups)
}
