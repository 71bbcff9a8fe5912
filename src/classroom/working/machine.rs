//! From a right part to its machine: Berry and Sethi's states, Moore's classes, and a fresh initial state.

use std::collections::BTreeSet;

use super::positions::{END, Position, Positions};
use crate::diagnostic::{Budget, Result};
use crate::grammar::{RuleId, Symbol};
use crate::id::{OrderedMap, OrderedSet};
use crate::net::{Net, StateId};

/// A state of Berry and Sethi's automaton.
pub(crate) struct Subset {
    /// What can come next.
    pub positions: BTreeSet<Position>,
    pub arcs: Vec<(Symbol, usize)>,
}

pub(crate) struct Working {
    pub positions: Positions,
    pub subsets: Vec<Subset>,
    /// The class of each subset, round by round. The last round is the last that splits any.
    pub rounds: Vec<Vec<usize>>,
    /// Whether an arc enters the initial class, so that a copy of it becomes the initial state.
    pub is_normalised: bool,
    /// The class that each state of the net's machine stands for.
    pub classes: Vec<(StateId, usize)>,
}

impl Working {
    /// The rule must be written, not drawn.
    pub fn new(net: &Net, rule: RuleId, budget: &Budget) -> Result<Self> {
        let positions = Positions::new(&net.grammar.rules[rule].expr(), budget)?;
        let subsets = subsets(&positions, budget)?;
        let rounds = rounds(&subsets, budget)?;
        let class = rounds.last().expect("there is a first round");
        let is_normalised =
            subsets.iter().flat_map(|subset| &subset.arcs).any(|arc| class[arc.1] == class[0]);

        // Both automata are walked together.
        let mut pairs: OrderedMap<StateId, usize> = OrderedMap::from_iter([(net.initial(rule), 0)]);
        let mut next = 0;
        while let Some((&state, &subset)) = pairs.get_index(next) {
            let subset_arcs: OrderedMap<Symbol, usize> = subsets[subset].arcs.iter().copied().collect();
            for arc in &net.states[state].arcs {
                pairs.entry(arc.to).or_insert(subset_arcs[&arc.symbol]);
            }
            next += 1;
        }
        let classes = net.machine(rule).map(|state| (state, class[pairs[&state]])).collect();
        Ok(Self { positions, subsets, rounds, is_normalised, classes })
    }

    pub fn class_count(&self) -> usize {
        self.rounds.iter().flatten().max().map_or(0, |last| last + 1)
    }

    /// Whether the net has more states, as it does where precedence tells apart what this working merges.
    pub fn is_refined(&self) -> bool {
        self.classes.len() != self.class_count() + usize::from(self.is_normalised)
    }
}

fn subsets(positions: &Positions, budget: &Budget) -> Result<Vec<Subset>> {
    let mut known = OrderedSet::from_iter([positions.initials.clone()]);
    let mut subsets = Vec::new();
    while let Some(members) = known.get_index(subsets.len()).cloned() {
        let mut targets: OrderedMap<Symbol, BTreeSet<Position>> = OrderedMap::default();
        for position in members.iter().filter(|&&position| position != END).map(|&position| position as usize)
        {
            budget.spend(1 + positions.followers[position].len())?;
            targets.entry(positions.symbols[position]).or_default().extend(&positions.followers[position]);
        }
        let arcs = targets.into_iter().map(|(symbol, to)| (symbol, known.insert_full(to).0)).collect();
        subsets.push(Subset { positions: members, arcs });
    }
    Ok(subsets)
}

fn rounds(subsets: &[Subset], budget: &Budget) -> Result<Vec<Vec<usize>>> {
    let mut finalities: OrderedSet<bool> = OrderedSet::default();
    let mut rounds: Vec<Vec<usize>> = vec![
        subsets.iter().map(|subset| finalities.insert_full(subset.positions.contains(&END)).0).collect(),
    ];
    loop {
        let last = &rounds[rounds.len() - 1];
        let mut behaviours: OrderedSet<(usize, BTreeSet<(Symbol, usize)>)> = OrderedSet::default();
        let mut next = Vec::new();
        for (subset, &class) in subsets.iter().zip(last) {
            budget.spend(1 + subset.arcs.len())?;
            let arcs = subset.arcs.iter().map(|&(symbol, to)| (symbol, last[to])).collect();
            next.push(behaviours.insert_full((class, arcs)).0);
        }
        if next == *last {
            return Ok(rounds);
        }
        rounds.push(next);
    }
}
