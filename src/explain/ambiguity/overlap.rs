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
/// A bound that still moves after its state has changed so often is given up.
const MOST_CHANGES: usize = 5;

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
struct Amount {
    base: i64,
    period: i64,
    /// The bounds, where there are any.
    least: Option<i64>,
    most: Option<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overlap {
    /// The two choices end with different terminals.
    LastTerminals,
    /// The measures of the two choices leave different remainders. With a modulus of 0, each has only one value.
    Remainders { measure: Measure, modulus: i64, remainders: [i64; 2] },
    /// The measure of one choice is at most `most`, and that of the other is larger.
    Smaller { measure: Measure, choice: usize, most: i64 },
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
    const ZERO: Self = Self::exactly(0);

    const fn exactly(value: i64) -> Self {
        Self { base: value, period: 0, least: Some(value), most: Some(value) }
    }

    /// Nothing if it is too large to go on with.
    fn then(self, other: Self) -> Option<Self> {
        let sum = |one: Option<i64>, other: Option<i64>| one?.checked_add(other?);
        let (least, most) = (sum(self.least, other.least), sum(self.most, other.most));
        let base = self.base + other.base;
        (base.abs() < 1 << 60).then(|| Self { base, period: gcd(self.period, other.period), least, most })
    }

    fn or(self, other: Self) -> Self {
        Self {
            base: self.base,
            period: gcd(gcd(self.period, other.period), self.base - other.base),
            least: self.least.min(other.least),
            most: self.most.zip(other.most).map(|(one, other)| one.max(other)),
        }
    }

    /// It keeps only the bounds that are the same as before.
    fn without_moving_bounds(self, before: Self) -> Self {
        let least = self.least.filter(|_| self.least == before.least);
        Self { least, most: self.most.filter(|_| self.most == before.most), ..self }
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
        Some(Amount::exactly(base))
    }

    /// The amount of the strings from each state, by fixed point.
    fn amounts(self, net: &Net, budget: &Budget) -> Option<Vec<Option<Amount>>> {
        let mut amounts: Vec<Option<Amount>> =
            net.states.iter().map(|state| state.is_final().then_some(Amount::ZERO)).collect();
        let (mut changes, mut has_changed) = (vec![0; net.states.len()], true);
        while std::mem::take(&mut has_changed) {
            for (from, state) in net.states.iter().enumerate().rev() {
                budget.spend(1 + state.arcs.len() / 4).ok()?;
                let (before, mut after) = (amounts[from], amounts[from]);
                for arc in &state.arcs {
                    if let (Some(first), Some(rest)) = (self.of(arc.symbol, net, &amounts), amounts[arc.to]) {
                        let new = first.then(rest)?;
                        after = Some(after.map_or(new, |old| old.or(new)));
                    }
                }
                if after != before {
                    changes[from] += 1;
                    let compared = after.zip(before).filter(|_| changes[from] > MOST_CHANGES);
                    amounts[from] =
                        compared.map(|(after, before)| after.without_moving_bounds(before)).or(after);
                    has_changed = true;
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
        (0..2).find_map(|choice| {
            let (most, least) = both[choice].most.zip(both[1 - choice].least)?;
            (most < least).then_some(Overlap::Smaller { measure, choice, most })
        })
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
