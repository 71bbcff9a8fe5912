//! From conflicts to causes, each with its places, two examples and checked fixes; and the classes.
//!
//! Every search has a budget counted in steps, so the results are the same on every machine.

mod ambiguity;
mod classes;
mod context;
mod example;
mod fix;
mod fork;
mod group;
mod lexical;
mod place;
mod shortest;
mod top_down;

use std::collections::BTreeSet;
use std::sync::Arc;

pub(crate) use classes::{Membership, classify};
pub(crate) use example::{Example, Sketch};
pub(crate) use fix::Fix;
use place::Place;
use rustc_hash::FxHashMap;
#[cfg(test)]
pub(crate) use top_down::multiple_transition;
pub(crate) use top_down::{TopDownVerdict, hidden_common_prefix};

use crate::diagnostic::Result;
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::id::OrderedMap;
use crate::net::Sets;
use crate::pilot::{ConflictKind, MStateId, Method, MoveId, Pilot};
use ambiguity::{Effort, Search};
use context::Context;
use fork::Fork;
use group::Group;
use shortest::Beginnings;

/// The steps of the search for an ambiguous sentence: for each of the first causes, and for all the others together.
const SEARCH_STEPS: usize = 600_000;
const WELL_SEARCHED: usize = 16;
const OTHER_SEARCH_STEPS: usize = 4_000_000;
/// How many conflicts of a cause are searched from.
const SEARCHED_FORKS: usize = 6;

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
    pub witness: Option<Witness>,
    pub fixes: Vec<Fix>,
}

/// One conflict of a cause, shown on two sentences.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    pub m_state: MStateId,
    pub terminal: TerminalId,
    /// The first reduces; the second reduces otherwise, shifts or accepts.
    pub examples: [Example; 2],
    pub places: [Option<Place>; 2],
    /// Where the look-ahead comes from in each sentence.
    pub origins: [Option<Place>; 2],
    /// If not, no sentence has the look-ahead after both choices, and the method is just too weak.
    pub is_real: bool,
    pub is_ambiguous: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Explanation {
    /// The first causes, and how many there are in all.
    pub causes: Vec<Cause>,
    pub total: usize,
    /// Rules of the user's grammar that look like tokens and hold conflicts.
    pub likely_tokens: Vec<RuleId>,
}

/// Explains the first `most` causes of the conflicts in a pilot of `grammar`.
pub(crate) fn explain(grammar: &Grammar, pilot: &Pilot, most: usize) -> Result<Explanation> {
    let groups = group::group(pilot)?;
    if groups.is_empty() {
        return Ok(Explanation::default());
    }
    let context = Context::new(&pilot.kernels, Pilot::merged(Arc::clone(&pilot.kernels))?);
    let mut explainer = Explainer {
        pilot,
        sets: context.merged.sets.clone(),
        context: &context,
        beginnings: FxHashMap::default(),
    };
    let mut fixer = fix::Fixer::new(grammar, pilot);
    let mut causes = Vec::new();
    for (index, group) in groups.iter().enumerate().take(most) {
        let steps = if index < WELL_SEARCHED {
            SEARCH_STEPS
        } else {
            (OTHER_SEARCH_STEPS / groups.len()).min(SEARCH_STEPS)
        };
        let witness = explainer.witness(group, steps);
        let real = witness.as_ref().filter(|witness| witness.is_real);
        let fixes =
            real.map_or(Vec::new(), |witness| fixer.fixes(group, &witness.examples, witness.is_ambiguous));
        let shifting =
            witness.iter().filter_map(|witness| witness.places[1].as_ref()).map(|place| place.rule);
        causes.push(Cause {
            kind: group.kind,
            rules: group
                .rules
                .iter()
                .copied()
                .chain(shifting.filter(|rule| !group.rules.contains(rule)))
                .collect(),
            lookaheads: group
                .conflicts
                .iter()
                .map(|conflict| conflict.lookahead)
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect(),
            conflicts: group.conflicts.len(),
            m_states: group.conflicts.chunk_by(|a, b| a.m_state == b.m_state).count(),
            cured_by: group.cured_by,
            witness,
            fixes,
        });
    }
    let likely_tokens =
        lexical::likely_tokens(grammar, pilot, groups.iter().flat_map(|group| group.rules.iter().copied()));
    Ok(Explanation { causes, total: groups.len(), likely_tokens })
}

struct Explainer<'a> {
    pilot: &'a Pilot,
    context: &'a Context<'a>,
    sets: Sets,
    beginnings: FxHashMap<TerminalId, Beginnings>,
}

impl Explainer<'_> {
    /// Some forks of the group with their paths: those nearest to I0, and each kernel before any second terminal.
    fn forks(&self, group: &Group) -> Vec<(Fork, Vec<MoveId>)> {
        let (pilot, context) = (self.pilot, self.context);
        let mut by_kernel: OrderedMap<_, OrderedMap<_, _>> = OrderedMap::default();
        for conflict in &group.conflicts {
            by_kernel
                .entry(pilot.kernel_id(conflict.m_state))
                .or_default()
                .entry(conflict.lookahead)
                .or_insert(conflict);
        }
        let ranked = by_kernel.iter().flat_map(|(&kernel, conflicts)| {
            (0..).zip(conflicts.values()).map(move |(rank, c)| (rank, kernel, *c))
        });
        let mut ranked: Vec<(usize, _, _)> = ranked.collect();
        ranked.sort_by_key(|&(rank, kernel, _)| (rank, context.approaches[kernel].0));
        let with_path = |fork: Fork| match group.cured_by {
            Some(_) => Some((fork.clone(), context.approach(fork.kernel))),
            None => fork.path(context).map(|path| (fork, path)),
        };
        let forks = ranked
            .into_iter()
            .take(4 * SEARCHED_FORKS)
            .filter_map(|(.., c)| Fork::all(pilot, c).into_iter().find_map(with_path));
        forks.take(SEARCHED_FORKS).collect()
    }

    fn witness(&mut self, group: &Group, steps: usize) -> Option<Witness> {
        let (forks, context, is_real) = (self.forks(group), self.context, group.cured_by.is_none());
        for (fork, _) in &forks {
            self.beginnings
                .entry(fork.terminal)
                .or_insert_with(|| context.shortest.beginning_with(fork.terminal));
        }
        let (first, path) = forks.first()?;
        let plain =
            first.sketches(context, path, Some(&self.beginnings[&first.terminal]).filter(|_| is_real))?;
        let plain = self.describe(first, plain, is_real)?;
        if plain.is_ambiguous || !is_real {
            return Some(plain);
        }
        // A known prefix makes a quick search, and an open one a thorough search. Most end early, so
        // all get a few steps before any gets many.
        let round = |steps: usize| {
            let quick = forks.iter().map(move |(fork, path)| (fork, path.as_slice(), steps / 5));
            quick.chain(forks.iter().map(move |(fork, _)| (fork, &[][..], steps * 4 / 5)))
        };
        let mut attempts =
            [steps / 100, steps / 10, steps].into_iter().flat_map(|steps| round(steps / forks.len()));
        let mut search = |fork, known, effort| {
            let fork: &Fork = fork;
            Search::run(context, &mut self.sets, fork, known, &self.beginnings[&fork.terminal], effort)
                .map(|found| (fork, found))
        };
        let Some(found) = attempts.find_map(|(fork, known, steps)| search(fork, known, Effort::hasty(steps)))
        else {
            return Some(plain);
        };
        let shorter = search(found.0, &[], Effort::patient(steps / 100));
        let witnesses = shorter
            .into_iter()
            .chain([found])
            .filter_map(|(fork, sketches)| self.describe(fork, sketches, true));
        witnesses.min_by_key(|witness| witness.examples[0].sentence.len())
    }

    fn describe(&self, fork: &Fork, sketches: [Sketch; 2], is_real: bool) -> Option<Witness> {
        let grammar = &self.pilot.net.grammar;
        let examples = Example::pair(sketches, &self.context.shortest);
        let sketch = |side: usize| &examples[side].sketch;
        let lead =
            fork.meeting.map_or(0, |(_, state)| 1 + self.context.shortest.symbols(state).count() as u32);
        let prefix: Vec<Symbol> =
            (0..sketch(0).point - lead).map(|node| sketch(0).tree.label(node).symbol()).collect();
        let origins = [0, 1].map(|side| place::of_leaf(grammar, sketch(side), sketch(side).lookahead()?));
        let places = [0, 1].map(|side| match fork.items[side] {
            Some(_) if lead > 0 => place::of_leaf(grammar, sketch(side), prefix.len() as u32),
            Some(_) => {
                place::of_handle(grammar, sketch(side), side * usize::from(fork.items[0] == fork.items[1]))
            }
            None => origins[side].clone(),
        });
        let is_ambiguous = is_real && examples[0].sentence == examples[1].sentence;
        Some(Witness {
            m_state: self.pilot.after(&prefix)?,
            terminal: fork.terminal,
            examples,
            places,
            origins,
            is_real,
            is_ambiguous,
        })
    }
}
