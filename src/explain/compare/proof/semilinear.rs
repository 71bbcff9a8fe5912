//! Sets of vectors of counts, with the operations of regular expressions.
//!
//! A *linear* set has a base, and periods that may each be added any number of times. A *semilinear* set is a union
//! of linear sets. By Parikh's theorem, the counts of the terminals in the strings of a rule are such a set.
//!
//! # Worked example
//!
//! The strings of `a (a b b)*` have the counts `(1, 0) + n (1, 2)`. The base is `(1, 0)`, and `(1, 2)` is a period.

use rustc_hash::FxHashSet;

use crate::diagnostic::Budget;

pub(super) const MOST_LETTERS: usize = 6;

pub(super) type Vector = [u64; MOST_LETTERS];

pub(super) const ZERO: Vector = [0; MOST_LETTERS];
/// A larger count ends the work.
const LARGEST: u64 = 1 << 30;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Linear {
    pub base: Vector,
    /// None is zero.
    pub periods: Vec<Vector>,
}

/// Each operation gives nothing if the budget ends.
#[derive(Clone, Debug, Default)]
pub(super) struct Semilinear(pub Vec<Linear>);

pub(super) fn plus(one: Vector, other: Vector) -> Vector {
    std::array::from_fn(|index| one[index] + other[index])
}

fn minus(one: Vector, other: Vector) -> Option<Vector> {
    let fits = (0..MOST_LETTERS).all(|index| other[index] <= one[index]);
    fits.then(|| std::array::from_fn(|index| one[index] - other[index]))
}

/// Whether some periods add up to `goal`. It says no if the budget ends.
fn is_sum_of(goal: Vector, periods: &[Vector], budget: &Budget) -> bool {
    let (mut pending, mut seen) = (vec![goal], FxHashSet::default());
    while let Some(rest) = pending.pop().filter(|_| budget.spend(1 + periods.len()).is_ok()) {
        if rest == ZERO {
            return true;
        }
        pending.extend(
            periods.iter().filter_map(|&period| minus(rest, period)).filter(|&less| seen.insert(less)),
        );
    }
    false
}

impl Linear {
    /// It leaves out the periods that are sums of others.
    fn new(base: Vector, mut all: Vec<Vector>, budget: &Budget) -> Self {
        all.sort_unstable();
        let mut periods = Vec::new();
        for period in all {
            if !is_sum_of(period, &periods, budget) {
                periods.push(period);
            }
        }
        Self { base, periods }
    }

    /// Whether the base and the periods show that it is a subset.
    fn is_within(&self, other: &Self, budget: &Budget) -> bool {
        budget.count(1);
        let Some(offset) = minus(self.base, other.base) else { return false };
        self.periods.iter().chain([&offset]).all(|&vector| is_sum_of(vector, &other.periods, budget))
    }

    /// The union of the two, if `later` is this set after one more period, which it may then repeat.
    fn joined(&self, later: &Self, budget: &Budget) -> Option<Self> {
        let step = minus(later.base, self.base).filter(|step| later.periods.contains(step))?;
        let joined = Self::new(self.base, [&self.periods[..], &[step]].concat(), budget);
        (joined.periods == later.periods).then_some(joined)
    }
}

impl Semilinear {
    pub fn point(base: Vector) -> Self {
        Self(vec![Linear { base, periods: Vec::new() }])
    }

    /// Whether each of its linear sets is within one of `other`. That is enough for a subset, but it is not needed.
    pub fn is_plainly_within(&self, other: &Self, budget: &Budget) -> bool {
        self.0.iter().all(|mine| other.0.iter().any(|theirs| mine.is_within(theirs, budget)))
    }

    fn insert(&mut self, mut new: Linear, budget: &Budget) -> Option<()> {
        if new.base.iter().any(|&count| count > LARGEST) {
            return None;
        }
        while !self.0.iter().any(|old| new.is_within(old, budget)) {
            budget.check().ok()?;
            self.0.retain(|old| !old.is_within(&new, budget));
            let Some(joined) =
                self.0.iter().find_map(|old| old.joined(&new, budget).or_else(|| new.joined(old, budget)))
            else {
                self.0.push(new);
                break;
            };
            new = joined;
        }
        budget.spend(1).ok()
    }

    /// The counts of a choice.
    pub fn unite(&mut self, other: &Self, budget: &Budget) -> Option<()> {
        other.0.iter().try_for_each(|linear| self.insert(linear.clone(), budget))
    }

    /// The counts of a sequence.
    pub fn sum(&self, other: &Self, budget: &Budget) -> Option<Self> {
        let mut sum = Self::default();
        for mine in &self.0 {
            for theirs in &other.0 {
                let periods = [&mine.periods[..], &theirs.periods].concat();
                sum.insert(Linear::new(plus(mine.base, theirs.base), periods, budget), budget)?;
            }
        }
        Some(sum)
    }

    /// The counts of a loop.
    pub fn star(&self, budget: &Budget) -> Option<Self> {
        let mut star = Self::point(ZERO);
        for Linear { base, periods } in &self.0 {
            let mut repeated = Self::point(ZERO);
            repeated.insert(Linear::new(*base, [&periods[..], &[*base]].concat(), budget), budget)?;
            star = star.sum(&repeated, budget)?;
        }
        Some(star)
    }
}

#[test]
fn the_worked_example() {
    let budget = Budget::new(1_000, &Default::default());
    let [once, period] = [[1, 0, 0, 0, 0, 0], [1, 2, 0, 0, 0, 0]];
    let looped = Semilinear::point(period).star(&budget).unwrap();
    let counts = Semilinear::point(once).sum(&looped, &budget).unwrap();
    assert_eq!(counts.0, [Linear { base: once, periods: vec![period] }]);
}
