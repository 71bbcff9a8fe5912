//! The closure of a base, with its look-aheads left symbolic.
//!
//! For an item `⟨q, π⟩` and an arc `q -B-> r`, the closure has `⟨0_B, Ini(r)⟩`, and `π` too if `r` is
//! nullable. Only `π` differs among the m-states of one kernel. So each closure item gets a [`Recipe`]
//! once, and an m-state only has to [`apply`] it.
//!
//! # Worked example
//!
//! In `S -> a A b? ;  A -> B c | C ;  B -> d ;  C -> e`, the base after `a` is `1_S`.
//!
//! | Item | Spontaneous | Inherits from | Since |
//! | --- | --- | --- | --- |
//! | `0_A` | `b` | `1_S` | `b` may follow `A`, and `S` may end there |
//! | `0_B` | `c` | | `c` must follow `B` |
//! | `0_C` | `b` | `1_S` | `A` ends with `C`, and so passes on all that it has |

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

impl Recipe {
    fn union(self, other: Self, sets: &mut Sets) -> Self {
        let spontaneous = sets.union(self.spontaneous, other.spontaneous);
        let inherits = sets.union(self.inherits, other.inherits);
        Self { spontaneous, inherits }
    }
}

/// An arc `q -B-> r`, as the closure needs it: `B`, `Ini(r)`, and whether `r` is nullable.
#[derive(Clone, Copy)]
struct Call {
    rule: RuleId,
    initials: SetId,
    can_be_last: bool,
}

pub(super) struct Closer<'a> {
    net: &'a Net,
    /// The calls that leave each state.
    calls: Vec<Vec<Call>>,
    /// Each rule's place among the closure items being gathered. Between closures, none has one.
    places: Vec<Option<usize>>,
}

impl<'a> Closer<'a> {
    pub fn new(net: &'a Net) -> Self {
        let call = |(rule, next): (RuleId, StateId)| Call {
            rule,
            initials: net.states[next].initials,
            can_be_last: net.states[next].nullable,
        };
        let calls = net.states.iter().map(|state| state.calls().map(call).collect()).collect();
        Self { net, calls, places: vec![None; net.grammar.rules.len()] }
    }

    /// Appends the closure items to a base, and returns their recipes. The empty base is that of I0.
    pub fn close(&mut self, items: &mut Vec<StateId>, sets: &mut Sets) -> Vec<Recipe> {
        let (net, base) = (self.net, items.len());
        debug_assert!(items.iter().all(|&state| !net.is_initial(state)), "no arc enters an initial state");
        let mut recipes = Vec::new();
        if base == 0 {
            // Nothing calls the start rule in I0, and the end marker follows it.
            self.places[net.grammar.start] = Some(0);
            items.push(net.initial(net.grammar.start));
            recipes.push(Recipe { spontaneous: sets.of([net.grammar.end()]), inherits: Sets::EMPTY });
        }
        // The items that are added get their turn too.
        let mut caller = 0;
        while caller < items.len() {
            for call in &self.calls[items[caller]] {
                if self.places[call.rule].is_none() {
                    self.places[call.rule] = Some(recipes.len());
                    items.push(net.initial(call.rule));
                    recipes.push(Recipe::default());
                }
                // What a closure item passes on is not known yet, and is left to `pass_on`.
                let is_heir = call.can_be_last && caller < base;
                let inherits = if is_heir { sets.of_numbers([caller as u32]) } else { Sets::EMPTY };
                let callee = &mut recipes[self.place(call.rule)];
                *callee = callee.union(Recipe { spontaneous: call.initials, inherits }, sets);
            }
            caller += 1;
        }
        self.pass_on(&items[base..], &mut recipes, sets);
        for &state in &items[base..] {
            self.places[net.states[state].rule] = None;
        }
        recipes
    }

    fn place(&self, rule: RuleId) -> usize {
        self.places[rule].expect("a rule that is called is in the closure")
    }

    /// Lets each closure item's look-ahead flow to the rules that it calls last, until none grows.
    fn pass_on(&self, items: &[StateId], recipes: &mut [Recipe], sets: &mut Sets) {
        let mut queue: VecDeque<usize> = (0..items.len()).collect();
        let mut is_queued = vec![true; items.len()];
        while let Some(caller) = queue.pop_front() {
            is_queued[caller] = false;
            for call in self.calls[items[caller]].iter().filter(|call| call.can_be_last) {
                let callee = self.place(call.rule);
                let grown = recipes[callee].union(recipes[caller], sets);
                if grown == recipes[callee] {
                    continue;
                }
                recipes[callee] = grown;
                if !is_queued[callee] {
                    is_queued[callee] = true;
                    queue.push_back(callee);
                }
            }
        }
    }
}

/// Appends the look-aheads of the closure items to those of the base.
pub(super) fn apply(recipes: &[Recipe], lookaheads: &mut Vec<SetId>, sets: &mut Sets) {
    // Neighbours often have one recipe, or at least inherit alike, so the last results are kept.
    let mut last = Recipe::default();
    let mut inherited = Sets::EMPTY;
    let mut lookahead = Sets::EMPTY;
    let mut sources = Vec::new();
    for &recipe in recipes {
        if recipe.inherits != last.inherits {
            sources.extend(sets.numbers(recipe.inherits));
            inherited = Sets::EMPTY;
            for item in sources.drain(..) {
                inherited = sets.union(inherited, lookaheads[item as usize]);
            }
        }
        if recipe != last {
            lookahead = sets.union(recipe.spontaneous, inherited);
        }
        last = recipe;
        lookaheads.push(lookahead);
    }
}

#[test]
fn the_worked_example() {
    let pilot = super::Pilot::of_text("S -> a A b? ; A -> B c | C ; B -> d ; C -> e ;", Default::default());
    let m_state = pilot.after("a");
    let recipes = pilot.kernel(m_state).recipes.iter();
    let found = recipes
        .map(|recipe| (pilot.members(recipe.spontaneous), pilot.sets.numbers(recipe.inherits).collect()));
    let expected = [("b", vec![0]), ("c", vec![]), ("b", vec![0])].map(|(set, base)| (set.to_owned(), base));
    assert_eq!(found.collect::<Vec<(String, Vec<u32>)>>(), expected);
    assert_eq!(pilot.describe(m_state), ["1_S {⊣}", "0_A {b ⊣}", "0_B {c}", "0_C {b ⊣}"]);
}
