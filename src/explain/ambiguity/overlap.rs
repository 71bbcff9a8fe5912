//! Answers that a student can check: by the last terminals, the lengths, or the counts of a terminal.
//!
//! # Worked example
//!
//! In `S -> A | B b ;  A -> c A? b ;  B -> c B? b`, the strings of `A` and of `B` have an even length. So the two
//! choices of `S` never derive the same string.

use super::questions::{Choice, Kind, Question};
use crate::diagnostic::Budget;
use crate::grammar::{Symbol, TerminalId};
use crate::net::{Net, SetId, Sets, StateId};

/// Single terminals are counted only in a grammar with so few, and pairs only in one with so few.
const MOST_COUNTED: usize = 24;
const MOST_PAIRED: usize = 6;

/// A number that a string has. That of a sequence is the sum of those of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Length,
    Count(TerminalId),
    /// How many more there are of the first terminal than of the second.
    Surplus(TerminalId, TerminalId),
}

/// What is known of the measures of some strings. Each is `base` plus a multiple of `period`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Amount {
    /// Unless the measure is a surplus, this is the least.
    pub base: i64,
    pub period: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overlap {
    /// The two choices end with different terminals.
    LastTerminals,
    /// The measures of the two choices leave different remainders. With a modulus of 0, each has only one value.
    Remainders { measure: Measure, modulus: i64, remainders: [i64; 2] },
    /// One choice has only one value, and the other has larger ones.
    Smaller { measure: Measure, choice: usize, value: i64 },
    /// The call always has this length.
    FixedCall(i64),
    /// The rest of the rule after the call always has this length.
    FixedRest(i64),
    /// No terminal that can begin the rest is in a string of the call.
    RestBeginsApart,
    /// No terminal that can end the call is in a string of the rest.
    CallEndsApart,
}

fn gcd(one: i64, other: i64) -> i64 {
    if other == 0 { one.abs() } else { gcd(other, one % other) }
}

impl Amount {
    const ZERO: Self = Self { base: 0, period: 0 };

    /// Nothing if it is too large to go on with.
    fn then(self, other: Self) -> Option<Self> {
        let base = self.base + other.base;
        (base.abs() < 1 << 60).then(|| Self { base, period: gcd(self.period, other.period) })
    }

    fn or(self, other: Self, measure: Measure) -> Self {
        let period = gcd(gcd(self.period, other.period), self.base - other.base);
        let is_surplus = matches!(measure, Measure::Surplus(..));
        Self { base: if is_surplus { self.base } else { self.base.min(other.base) }, period }
    }
}

impl Measure {
    /// The amount of a symbol, given that of the strings from each state.
    fn of(self, symbol: Symbol, net: &Net, amounts: &[Option<Amount>]) -> Option<Amount> {
        let base = match (symbol, self) {
            (Symbol::Rule(rule), _) => return amounts[net.initial(rule)],
            (_, Self::Length) => 1,
            (Symbol::Terminal(terminal), Self::Count(counted)) => i64::from(terminal == counted),
            (Symbol::Terminal(terminal), Self::Surplus(more, less)) => {
                i64::from(terminal == more) - i64::from(terminal == less)
            }
        };
        Some(Amount { base, period: 0 })
    }

    /// The amount of the strings from each state, by fixed point.
    fn amounts(self, net: &Net, budget: &Budget) -> Option<Vec<Option<Amount>>> {
        let mut amounts: Vec<Option<Amount>> =
            net.states.iter().map(|state| state.is_final().then_some(Amount::ZERO)).collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (from, state) in net.states.iter().enumerate().rev() {
                budget.spend(1 + state.arcs.len() / 4).ok()?;
                for arc in &state.arcs {
                    let (Some(first), Some(rest)) = (self.of(arc.symbol, net, &amounts), amounts[arc.to])
                    else {
                        continue;
                    };
                    let new = first.then(rest)?;
                    let joined = Some(amounts[from].map_or(new, |old| old.or(new, self)));
                    has_changed |= std::mem::replace(&mut amounts[from], joined) != joined;
                }
            }
        }
        Some(amounts)
    }
}

pub(super) struct Overlaps<'a> {
    net: &'a Net,
    sets: Sets,
    /// For the strings from each state: the terminals that can end them, and all their terminals.
    last: Vec<SetId>,
    inside: Vec<SetId>,
    /// The length comes first.
    measures: Vec<(Measure, Vec<Option<Amount>>)>,
}

impl<'a> Overlaps<'a> {
    /// It has as many measures as the budget allows.
    pub fn new(net: &'a Net, budget: &Budget) -> Option<Self> {
        let mut sets = net.sets.clone();
        let mut terminals_of = |counts: &dyn Fn(StateId) -> bool| {
            let (mut values, mut edges) = (Vec::new(), Vec::new());
            for from in net.state_ids() {
                let arcs = &net.states[from].arcs;
                let counted = arcs.iter().filter(|arc| counts(arc.to));
                values.push(sets.of(counted.clone().filter_map(|arc| arc.symbol.terminal())));
                edges.extend(counted.filter_map(|arc| Some((from.0, net.initial(arc.symbol.rule()?).0))));
                edges.extend(arcs.iter().map(|arc| (from.0, arc.to.0)));
            }
            sets.propagate(&mut values, edges).ok().map(|()| values)
        };
        let (last, inside) = (terminals_of(&|to| net.states[to].nullable)?, terminals_of(&|_| true)?);

        let terminals: Vec<TerminalId> =
            net.used_terminals().filter(|&terminal| terminal != net.grammar.end()).collect();
        let mut all = vec![Measure::Length];
        if terminals.len() <= MOST_COUNTED {
            all.extend(terminals.iter().copied().map(Measure::Count));
        }
        for (index, &less) in terminals.iter().enumerate().filter(|_| terminals.len() <= MOST_PAIRED) {
            all.extend(terminals[..index].iter().map(|&more| Measure::Surplus(more, less)));
        }
        let measures =
            all.into_iter().map_while(|measure| Some((measure, measure.amounts(net, budget)?))).collect();
        Some(Self { net, sets, last, inside, measures })
    }

    /// Why the answer is no, if that is easy to see.
    pub fn answer(&mut self, Question { state, kind }: Question) -> Option<Overlap> {
        match kind {
            Kind::Choices(choices) => self.by_last_terminals(state, choices).or_else(|| {
                self.measures
                    .iter()
                    .find_map(|(measure, amounts)| self.by_measure(state, choices, *measure, amounts))
            }),
            Kind::Split(index) => {
                let arc = &self.net.states[state].arcs[index as usize];
                self.of_split(self.net.initial(arc.symbol.rule()?), arc.to)
            }
        }
    }

    fn by_last_terminals(&mut self, state: StateId, choices: [Choice; 2]) -> Option<Overlap> {
        let net = self.net;
        // The end marker stands for the empty string.
        let empty = self.sets.of([net.grammar.end()]);
        let [first, second] = choices.map(|choice| {
            let Some(arc) = choice.map(|index| &net.states[state].arcs[index as usize]) else { return empty };
            let of_symbol = match arc.symbol {
                _ if !net.states[arc.to].nullable => Sets::EMPTY,
                Symbol::Terminal(terminal) => self.sets.of([terminal]),
                Symbol::Rule(rule) if net.entry(rule).nullable => {
                    self.sets.union(self.last[net.initial(rule)], empty)
                }
                Symbol::Rule(rule) => self.last[net.initial(rule)],
            };
            self.sets.union(of_symbol, self.last[arc.to])
        });
        (self.sets.intersection(first, second) == Sets::EMPTY).then_some(Overlap::LastTerminals)
    }

    fn by_measure(
        &self,
        state: StateId,
        choices: [Choice; 2],
        measure: Measure,
        amounts: &[Option<Amount>],
    ) -> Option<Overlap> {
        let amount = |choice: Choice| match choice.map(|index| &self.net.states[state].arcs[index as usize]) {
            Some(arc) => measure.of(arc.symbol, self.net, amounts)?.then(amounts[arc.to]?),
            None => Some(Amount::ZERO),
        };
        let both = [amount(choices[0])?, amount(choices[1])?];
        let modulus = gcd(both[0].period, both[1].period);
        let remainders = both.map(|amount| amount.base.checked_rem_euclid(modulus).unwrap_or(amount.base));
        if remainders[0] != remainders[1] {
            return Some(Overlap::Remainders { measure, modulus, remainders });
        }
        let is_smaller =
            |&choice: &usize| both[choice].period == 0 && both[choice].base < both[1 - choice].base;
        let choice = (0..2).find(is_smaller).filter(|_| !matches!(measure, Measure::Surplus(..)))?;
        Some(Overlap::Smaller { measure, choice, value: both[choice].base })
    }

    /// Between two ends of the call lies a string that both ends the call and begins the rest.
    fn of_split(&mut self, call: StateId, rest: StateId) -> Option<Overlap> {
        let length = |state: StateId| {
            self.measures.first()?.1[state].filter(|amount| amount.period == 0).map(|amount| amount.base)
        };
        if let Some(fixed) = length(rest).map(Overlap::FixedRest).or(length(call).map(Overlap::FixedCall)) {
            return Some(fixed);
        }
        if self.sets.intersection(self.net.states[rest].initials, self.inside[call]) == Sets::EMPTY {
            return Some(Overlap::RestBeginsApart);
        }
        (self.sets.intersection(self.last[call], self.inside[rest]) == Sets::EMPTY)
            .then_some(Overlap::CallEndsApart)
    }
}

#[test]
fn the_worked_example() {
    let net = Net::of_text("S -> A | B b ; A -> c A? b ; B -> c B? b ;");
    let budget = net.grammar.budget(10_000);
    let question = super::questions::questions(&net, &budget).unwrap()[0];
    let answer = Overlaps::new(&net, &budget).unwrap().answer(question);
    assert_eq!(
        answer,
        Some(Overlap::Remainders { measure: Measure::Length, modulus: 2, remainders: [0, 1] })
    );
}
