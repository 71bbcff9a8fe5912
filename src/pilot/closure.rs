//! The closure of a base, with its look-aheads left symbolic.

use std::collections::VecDeque;

use crate::grammar::RuleId;
use crate::net::{Net, SetId, Sets, StateId};

/// How a closure item's look-ahead follows from those of the base.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Recipe {
    /// The terminals that it has whatever the base has.
    pub spontaneous: SetId,
    /// The indices of the base items whose look-aheads it inherits.
    pub inherits: SetId,
}

/// An arc `q -B-> r`, as the closure needs it.
#[derive(Clone, Copy)]
struct Call {
    rule: RuleId,
    initials: SetId,
    nullable: bool,
}

pub(super) struct Closer<'a> {
    net: &'a Net,
    calls: Vec<Vec<Call>>,
    /// Each rule's place among the closure items being gathered.
    places: Vec<Option<u32>>,
}

impl<'a> Closer<'a> {
    pub fn new(net: &'a Net) -> Self {
        let call = |(rule, next): (RuleId, StateId)| Call {
            rule,
            initials: net.states[next].initials,
            nullable: net.states[next].nullable,
        };
        let calls = net.states.iter().map(|state| state.calls().map(call).collect()).collect();
        Self { net, calls, places: vec![None; net.grammar.rules.len()] }
    }

    /// Appends the closure items to a base, and returns their recipes. The empty base is that of I0.
    ///
    /// For an item `⟨q, π⟩` and an arc `q -B-> r`, the closure has `⟨0_B, Ini(r)⟩`, and `π` too if `r`
    /// is nullable.
    pub fn close(&mut self, items: &mut Vec<StateId>, sets: &mut Sets) -> Vec<Recipe> {
        let (net, base) = (self.net, items.len());
        let mut recipes = Vec::new();
        if base == 0 {
            self.places[net.grammar.start] = Some(0);
            items.push(net.initial(net.grammar.start));
            recipes.push(Recipe { spontaneous: sets.of([net.grammar.end()]), inherits: Sets::EMPTY });
        }
        let mut next = 0;
        while let Some(&state) = items.get(next) {
            for call in &self.calls[state] {
                let place = *self.places[call.rule].get_or_insert_with(|| {
                    items.push(net.initial(call.rule));
                    recipes.push(Recipe::default());
                    recipes.len() as u32 - 1
                });
                let recipe = &mut recipes[place as usize];
                recipe.spontaneous = sets.union(recipe.spontaneous, call.initials);
                if call.nullable && next < base {
                    let own = sets.of_numbers([next as u32]);
                    recipe.inherits = sets.union(recipe.inherits, own);
                }
            }
            next += 1;
        }
        self.pass_on(&items[base..], &mut recipes, sets);
        items[base..].iter().for_each(|&state| self.places[net.states[state].rule] = None);
        recipes
    }

    /// Lets each closure item's look-ahead flow to the rules that it calls last.
    fn pass_on(&self, items: &[StateId], recipes: &mut [Recipe], sets: &mut Sets) {
        let mut queue: VecDeque<usize> = (0..items.len()).collect();
        let mut queued = vec![true; items.len()];
        while let Some(from) = queue.pop_front() {
            queued[from] = false;
            let last_calls = self.calls[items[from]].iter().filter(|call| call.nullable);
            for to in last_calls.filter_map(|call| self.places[call.rule]).map(|place| place as usize) {
                let spontaneous = sets.union(recipes[to].spontaneous, recipes[from].spontaneous);
                let grown = Recipe {
                    spontaneous,
                    inherits: sets.union(recipes[to].inherits, recipes[from].inherits),
                };
                if std::mem::replace(&mut recipes[to], grown) != grown
                    && !std::mem::replace(&mut queued[to], true)
                {
                    queue.push_back(to);
                }
            }
        }
    }
}

/// Appends the look-aheads of the closure items to those of the base.
pub(super) fn apply(recipes: &[Recipe], lookaheads: &mut Vec<SetId>, sets: &mut Sets) {
    let (mut last, mut inherited, mut result) = (Recipe::default(), Sets::EMPTY, Sets::EMPTY);
    let mut sources = Vec::new();
    for &recipe in recipes {
        if recipe.inherits != last.inherits {
            sources.extend(sets.numbers(recipe.inherits));
            inherited = sources
                .drain(..)
                .fold(Sets::EMPTY, |union, item| sets.union(union, lookaheads[item as usize]));
        }
        if std::mem::replace(&mut last, recipe) != recipe {
            result = sets.union(recipe.spontaneous, inherited);
        }
        lookaheads.push(result);
    }
}
