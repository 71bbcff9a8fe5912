//! The top-down view of a net: prospect sets, guide sets, and where guide sets overlap.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Form, Net, ProductionId, SetId, Sets, StateId};
use crate::diagnostic::{Result, limits};
use crate::grammar::{Symbol, TerminalId};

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

type Choices = Vec<Vec<(Choice, SetId)>>;

/// ELL(1) on a net of minimal machines, and LL(1) on a net of prefix trees.
#[derive(Debug)]
pub(crate) struct Guides {
    pub net: Arc<Net>,
    pub sets: Sets,
    pub follow: Vec<SetId>,
    /// For each state, what can be done there, each with its guide or selection set.
    pub choices: Choices,
}

impl Guides {
    pub fn new(net: Arc<Net>) -> Result<Self> {
        let mut sets = net.sets.clone();
        let follow = net.follow(&mut sets)?;
        let choices = match net.form {
            Form::Minimal => guide_sets(&net, &follow, &mut sets)?,
            Form::PrefixTrees => selection_sets(&net, &follow, &mut sets),
        };
        Ok(Self { net, sets, follow, choices })
    }

    /// Whether one terminal settles every choice.
    pub fn are_disjoint(&self) -> bool {
        self.choices.iter().all(|choices| self.sets.are_disjoint(choices.iter().map(|choice| choice.1)))
    }

    /// The choices of a state whose sets share a terminal with another's.
    pub fn clashing(&self, state: StateId) -> Vec<Choice> {
        let choices = &self.choices[state];
        let mut users: FxHashMap<TerminalId, usize> = FxHashMap::default();
        for terminal in choices.iter().flat_map(|&(_, set)| self.sets.iter(set)) {
            *users.entry(terminal).or_default() += 1;
        }
        let clashes = |set: SetId| self.sets.iter(set).any(|terminal| users[&terminal] > 1);
        choices.iter().filter(|&&(_, set)| clashes(set)).map(|&(choice, _)| choice).collect()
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

/// ELL(1) chooses in every state: among its arcs, and the exit if it is final.
fn guide_sets(net: &Net, follow: &[SetId], sets: &mut Sets) -> Result<Choices> {
    let mut all = Vec::new();
    for state in &net.states {
        let mut choices = Vec::new();
        for (index, arc) in state.arcs.iter().enumerate() {
            let next = &net.states[arc.to];
            let can_be_empty = arc.symbol.rule().is_some_and(|rule| net.entry(rule).nullable);
            let beyond = if can_be_empty && next.nullable { follow[state.rule] } else { Sets::EMPTY };
            let after = sets.union(next.initials, beyond);
            choices.push((Choice::Arc(index), begins(net, sets, arc.symbol, after)));
        }
        if state.is_final() {
            choices.push((Choice::Exit, follow[state.rule]));
        }
        all.push(choices);
        sets.check_size()?;
    }
    Ok(all)
}

/// LL(1) chooses only in a rule's initial state, and takes a whole production.
fn selection_sets(net: &Net, follow: &[SetId], sets: &mut Sets) -> Choices {
    let mut choices = vec![Vec::new(); net.states.len()];
    for (id, production) in ProductionId::all(net.productions.len()).zip(&net.productions).skip(1) {
        // From the right: a symbol that cannot be empty hides all that comes after it.
        let mut selection = follow[production.rule];
        for &symbol in production.symbols.iter().rev() {
            selection = begins(net, sets, symbol, selection);
        }
        choices[net.initial(production.rule)].push((Choice::Production(id), selection));
    }
    choices
}

/// What can come first in `symbol` followed by one of `after`.
fn begins(net: &Net, sets: &mut Sets, symbol: Symbol, after: SetId) -> SetId {
    match symbol {
        Symbol::Terminal(terminal) => sets.of([terminal]),
        Symbol::Rule(rule) if net.entry(rule).nullable => sets.union(net.entry(rule).initials, after),
        Symbol::Rule(rule) => net.entry(rule).initials,
    }
}
