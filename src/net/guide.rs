//! The top-down view of a net: prospect sets, guide sets, and where guide sets overlap.

use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use super::{Net, ProductionId, SetId, Sets, StateId};
use crate::diagnostic::{Result, limits};
use crate::grammar::{RuleId, Symbol, TerminalId, components};

/// One thing that a predictive parser can do in a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    /// The arc with this index.
    Arc(usize),
    Exit,
    /// LL(1) chooses a whole production in its rule's initial state.
    Production(ProductionId),
}

/// Two choices of one state whose guide sets share terminals.
#[derive(Clone, Debug)]
pub(crate) struct Overlap {
    pub state: StateId,
    pub choices: [Choice; 2],
    pub terminals: Vec<TerminalId>,
}

/// ELL(1) on a net of minimal machines, and LL(1) on a net of prefix trees.
#[derive(Debug)]
pub(crate) struct Guides {
    pub net: Shared<Net>,
    pub sets: Sets,
    pub follow: Vec<SetId>,
    /// For each state, what can be done there, each with its guide or selection set.
    pub choices: Vec<Vec<(Choice, SetId)>>,
}

impl Guides {
    pub fn new(net: Shared<Net>) -> Result<Self> {
        let mut sets = net.sets.clone();
        let follow = net.follow(&mut sets)?;
        let mut choices = vec![Vec::new(); net.states.len()];
        for (id, production) in ProductionId::all(net.productions.len()).zip(&net.productions).skip(1) {
            // From the right: a symbol that cannot be empty hides all that comes after it.
            let selection = production
                .symbols
                .iter()
                .rev()
                .fold(follow[production.rule], |after, &symbol| begins(&net, &mut sets, symbol, after));
            choices[net.initial(production.rule)].push((Choice::Production(id), selection));
        }
        for (state, choices) in net.states.iter().zip(&mut choices).filter(|_| !net.is_classical()) {
            for (index, arc) in state.arcs.iter().enumerate() {
                let next = &net.states[arc.to];
                let is_hidden = arc.symbol.rule().is_none_or(|rule| !net.entry(rule).nullable);
                let beyond = if next.nullable && !is_hidden { follow[state.rule] } else { Sets::EMPTY };
                let after = sets.union(next.initials, beyond);
                choices.push((Choice::Arc(index), begins(&net, &mut sets, arc.symbol, after)));
            }
            choices.extend(state.is_final().then_some((Choice::Exit, follow[state.rule])));
            sets.check_size()?;
        }
        Ok(Self { net, sets, follow, choices })
    }

    /// How many terminals all the guide sets hold.
    pub fn size(&self) -> usize {
        self.choices.iter().flatten().map(|choice| self.sets.len(choice.1)).sum()
    }

    /// Every later choice that shares terminals with an earlier one. None means deterministic.
    pub fn overlaps(&self) -> Result<Vec<Overlap>> {
        let (mut overlaps, mut size) = (Vec::new(), 0);
        for (state, choices) in self
            .net
            .state_ids()
            .zip(&self.choices)
            .filter(|(_, choices)| !self.sets.are_disjoint(choices.iter().map(|choice| choice.1)))
        {
            size += choices.iter().map(|choice| self.sets.len(choice.1)).sum::<usize>();
            let rule = &self.net.grammar.rules[self.net.states[state].rule];
            limits::OVERLAPS.check(size).map_err(|error| error.in_rule(&rule.name, rule.span))?;
            let mut owners: FxHashMap<TerminalId, usize> = FxHashMap::default();
            let mut shared: std::collections::BTreeMap<(usize, usize), Vec<TerminalId>> = Default::default();
            for (index, &(_, set)) in choices.iter().enumerate() {
                for terminal in self.sets.iter(set) {
                    let owner = *owners.entry(terminal).or_insert(index);
                    if owner != index {
                        shared.entry((owner, index)).or_default().push(terminal);
                    }
                }
            }
            let overlap = |((a, b), terminals): ((usize, usize), _)| Overlap {
                state,
                choices: [choices[a].0, choices[b].0],
                terminals,
            };
            overlaps.extend(shared.into_iter().map(overlap));
        }
        Ok(overlaps)
    }
}

/// What can come first in `symbol` followed by one of `after`.
fn begins(net: &Net, sets: &mut Sets, symbol: Symbol, after: SetId) -> SetId {
    match symbol {
        Symbol::Terminal(terminal) => sets.of([terminal]),
        Symbol::Rule(rule) if net.entry(rule).nullable => sets.union(net.entry(rule).initials, after),
        Symbol::Rule(rule) => net.entry(rule).initials,
    }
}

impl Net {
    /// A shortest cycle through each group of rules that can begin with one another: each step is a
    /// state and the index of its arc that calls the next rule before any terminal is read.
    pub fn left_recursions(&self) -> Vec<Vec<(StateId, usize)>> {
        let steps = |state: StateId| {
            let calls = self.states[state]
                .arcs
                .iter()
                .enumerate()
                .filter_map(|(index, arc)| Some((index, arc.symbol.rule()?, arc.to)));
            calls.flat_map(move |(index, rule, next): (usize, RuleId, StateId)| {
                [Some((self.initial(rule), Some(index))), self.entry(rule).nullable.then_some((next, None))]
                    .into_iter()
                    .flatten()
            })
        };
        let edges = self.state_ids().flat_map(|state| steps(state).map(move |(to, _)| (state.0, to.0)));
        let mut cycles = Vec::new();
        for mut members in components(self.states.len(), edges) {
            members.sort_unstable();
            let Some(start) =
                members.iter().map(|&state| StateId(state)).find(|&state| self.is_initial(state))
            else {
                continue;
            };
            let mut reached_by: FxHashMap<StateId, (StateId, Option<usize>)> = FxHashMap::default();
            let mut queue = std::collections::VecDeque::from([start]);
            while let Some(state) = queue.pop_front() {
                for (to, arc) in steps(state).filter(|(to, _)| members.binary_search(&to.0).is_ok()) {
                    reached_by.entry(to).or_insert_with(|| {
                        queue.push_back(to);
                        (state, arc)
                    });
                }
            }
            let back = |step: &(StateId, Option<usize>)| {
                reached_by.get(&step.0).copied().filter(|_| step.0 != start)
            };
            let mut cycle: Vec<(StateId, usize)> =
                std::iter::successors(reached_by.get(&start).copied(), back)
                    .filter_map(|(state, arc)| Some((state, arc?)))
                    .collect();
            cycle.reverse();
            cycles.extend((!cycle.is_empty()).then_some(cycle));
        }
        cycles.sort();
        cycles
    }
}
