//! Comparing two languages whose letters always come in one order, such as those of the strings `aⁱ bʲ cᵏ`.
//!
//! The counts of its letters then determine a sentence. So the languages are equal if their sets of counts are.
//!
//! 1. Newton's method solves the rules as equations over [semilinear](super::semilinear) sets. For such sets it is
//!    exact after one round for each unknown (Hopkins and Kozen, 1999).
//! 2. Each set becomes a finite automaton that reads all the counts at once, in binary, lowest bits first.
//! 3. The two automata are compared.
//!
//! # Worked example
//!
//! `S -> a S b | S b | ε` has the counts `i (1, 1) + j (0, 1)`. So has `S -> a S b | B ;  B -> b B | ε`.

use std::collections::BTreeMap;

use super::semilinear::{Linear, MOST_LETTERS, Semilinear, Vector, ZERO, plus};
use super::system::{Machine, System, minimal};
use super::{Outcome, Proof};
use crate::diagnostic::{Budget, Span, limits};
use crate::explain::compare::alphabet::LetterId;
use crate::grammar::{Symbol, TerminalId};
use crate::id::{OrderedMap, OrderedSet};
use crate::regular::Nfa;

/// The states of all the machines, numbered through the whole system.
struct States {
    /// The arcs of each state, and whether it is final.
    rows: Vec<(Vec<(Label, usize)>, bool)>,
    starts: [usize; 2],
    letters: OrderedSet<TerminalId>,
}

#[derive(Clone, Copy)]
enum Label {
    /// An index into [`States::letters`].
    Letter(usize),
    /// The initial state of the rule.
    Call(usize),
}

/// The set of one unknown is `constant`, united with the sum of each coefficient and its unknown.
#[derive(Clone, Default)]
struct Equation {
    constant: Semilinear,
    coefficients: BTreeMap<usize, Semilinear>,
}

/// The system must have no useless rule. Nothing if the letters have no fixed order, or the budget ends.
pub(super) fn compare(system: &System, budget: &Budget) -> Option<Outcome> {
    let states = States::new(system)?;
    let order = states.order(budget)?;
    let counts = states.counts(budget)?;
    let [first, second] = states.starts.map(|start| in_binary(&counts[start], budget));
    let Some(vector) = difference([&first?, &second?]) else { return Some(Outcome::Proved(Proof::Counts)) };
    let is_short = vector.iter().all(|&count| count <= limits::SENTENCE_LENGTH.most as u64);
    let letters = order.into_iter().filter(|&letter| states.letters[letter] != system.grammar.end());
    let runs = letters
        .flat_map(|letter| std::iter::repeat_n(LetterId(states.letters[letter].0), vector[letter] as usize));
    Some(Outcome::Open(is_short.then(|| runs.collect())))
}

impl States {
    fn new(system: &System) -> Option<Self> {
        let mut initials = vec![0];
        for rule in system.grammar.rule_ids() {
            initials.push(initials[rule] + system.machine(rule).states.len());
        }
        let (mut rows, mut letters) = (Vec::new(), OrderedSet::default());
        for rule in system.grammar.rule_ids() {
            for state in &system.machine(rule).states {
                let mut label = |symbol: Symbol| match symbol {
                    Symbol::Terminal(letter) => Label::Letter(letters.insert_full(letter).0),
                    Symbol::Rule(callee) => Label::Call(initials[callee]),
                };
                let arcs =
                    state.transitions.iter().map(|arc| (label(arc.letter), initials[rule] + arc.to as usize));
                rows.push((arcs.collect(), state.tag.is_some()));
            }
        }
        let starts = system.starts.map(|start| initials[start]);
        (letters.len() <= MOST_LETTERS).then_some(Self { rows, starts, letters })
    }

    /// The order that the letters have in every sentence.
    fn order(&self, budget: &Budget) -> Option<Vec<usize>> {
        // As bits: the letters in the strings from each state, and the letters that can come before each letter.
        let mut inside = vec![0_u8; self.rows.len()];
        let mut before = [0_u8; MOST_LETTERS];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (from, (arcs, _)) in self.rows.iter().enumerate().rev() {
                budget.spend(1 + arcs.len()).ok()?;
                for &(label, to) in arcs {
                    let first = match label {
                        Label::Letter(letter) => 1 << letter,
                        Label::Call(initial) => inside[initial],
                    };
                    for later in (0..MOST_LETTERS).filter(|&later| inside[to] >> later & 1 == 1) {
                        before[later] |= first & !(1 << later);
                    }
                    has_grown |= (first | inside[to]) & !inside[from] != 0;
                    inside[from] |= first | inside[to];
                }
            }
        }
        let (mut order, mut placed) = (Vec::new(), 0_u8);
        while order.len() < self.letters.len() {
            let next = (0..self.letters.len())
                .find(|letter| !order.contains(letter) && before[*letter] & !placed == 0)?;
            order.push(next);
            placed |= 1 << next;
        }
        Some(order)
    }

    /// For each state, the counts of the strings from there.
    fn counts(&self, budget: &Budget) -> Option<Vec<Semilinear>> {
        let at_once = |&(_, is_final): &(_, bool)| {
            if is_final { Semilinear::point(ZERO) } else { Semilinear::default() }
        };
        let mut known: Vec<Semilinear> = self.rows.iter().map(at_once).collect();
        for _ in 0..=self.rows.len() {
            let equations = (0..self.rows.len()).map(|state| self.linear_equation(state, &known, budget));
            let next = solve(equations.collect::<Option<_>>()?, budget)?;
            if next.iter().zip(&known).all(|(next, known)| next.is_plainly_within(known, budget)) {
                break;
            }
            known = next;
        }
        Some(known)
    }

    /// An arc on a rule has two unknowns. Each in turn stays unknown, while the other has its known value.
    fn linear_equation(&self, state: usize, known: &[Semilinear], budget: &Budget) -> Option<Equation> {
        let mut equation = Equation { constant: known[state].clone(), ..Equation::default() };
        let mut add = |unknown: usize, set: &Semilinear| {
            equation.coefficients.entry(unknown).or_default().unite(set, budget)
        };
        for &(label, to) in &self.rows[state].0 {
            match label {
                Label::Letter(letter) => {
                    add(to, &Semilinear::point(std::array::from_fn(|at| u64::from(at == letter))))?
                }
                Label::Call(initial) => {
                    add(to, &known[initial])?;
                    add(initial, &known[to])?;
                }
            }
        }
        Some(equation)
    }
}

impl Equation {
    /// Adds `other`, with `factor` added to each of its sets.
    fn add(&mut self, factor: &Semilinear, other: &Self, budget: &Budget) -> Option<()> {
        self.constant.unite(&factor.sum(&other.constant, budget)?, budget)?;
        for (&unknown, coefficient) in &other.coefficients {
            self.coefficients.entry(unknown).or_default().unite(&factor.sum(coefficient, budget)?, budget)?;
        }
        budget.spend(1 + other.coefficients.len()).ok()
    }
}

/// The least solution, by Gauss's elimination. An unknown in its own equation becomes a star.
fn solve(mut equations: Vec<Equation>, budget: &Budget) -> Option<Vec<Semilinear>> {
    for unknown in (0..equations.len()).rev() {
        budget.spend(equations.len()).ok()?;
        let mut rest = std::mem::take(&mut equations[unknown]);
        let star = rest.coefficients.remove(&unknown).unwrap_or_default().star(budget)?;
        let mut solved = Equation::default();
        solved.add(&star, &rest, budget)?;
        for equation in &mut equations {
            if let Some(coefficient) = equation.coefficients.remove(&unknown) {
                equation.add(&coefficient, &solved, budget)?;
            }
        }
        equations[unknown] = solved;
    }
    Some(equations.into_iter().map(|equation| equation.constant).collect())
}

/// The automaton of a set. Each of its letters holds one bit of each count.
fn in_binary(set: &Semilinear, budget: &Budget) -> Option<Machine> {
    // A place is a linear set and a carry. It guesses the next bit of each period's factor. Place 0 is initial.
    let mut places: OrderedSet<(usize, Vector)> =
        set.0.iter().map(|linear| linear.base).enumerate().collect();
    let mut arcs: Vec<(u32, u32, u32)> = Vec::new();
    let mut next = 0;
    while let Some(&(index, carry)) = places.get_index(next) {
        next += 1;
        let Linear { periods, .. } = &set.0[index];
        let mut sums = OrderedSet::from_iter([carry]);
        for &period in periods {
            budget.spend(4 * sums.len()).ok()?;
            sums.extend(sums.clone().into_iter().map(|sum| plus(sum, period)));
        }
        for sum in sums {
            let bits = (0..MOST_LETTERS).map(|letter| ((sum[letter] & 1) as u32) << letter).sum();
            let (to, _) = places.insert_full((index, sum.map(|count| count / 2)));
            arcs.push((next as u32, bits, 1 + to as u32));
        }
    }
    let mut nfa = Nfa::with_places(1 + places.len());
    (1..=set.0.len() as u32).for_each(|first| nfa.connect_empty(0, first));
    for (from, bits, to) in arcs {
        nfa.connect(from, Symbol::Terminal(TerminalId(bits)), to, Span::NOWHERE);
    }
    for (place, _) in (1..).zip(&places).filter(|(_, (_, carry))| *carry == ZERO) {
        nfa.set_final(place, 0);
    }
    minimal(&nfa, budget)
}

/// Counts with the fewest bits that only one automaton accepts. A count that is too large is `u64::MAX`.
fn difference(machines: [&Machine; 2]) -> Option<Vector> {
    // Each pair of states, with the counts that lead there and the value of the next bit.
    let mut pairs: OrderedMap<[Option<u32>; 2], (Vector, u64)> =
        OrderedMap::from_iter([([Some(0); 2], (ZERO, 1))]);
    let mut next = 0;
    while let Some((&pair, &(counts, value))) = pairs.get_index(next) {
        next += 1;
        let states = [0, 1].map(|side| pair[side].map(|state| &machines[side].states[state as usize]));
        let [first, second] = states.map(|state| state.is_some_and(|state| state.tag.is_some()));
        if first != second {
            return Some(counts);
        }
        for arc in states.into_iter().flatten().flat_map(|state| &state.transitions) {
            let bits = u64::from(arc.letter.terminal().map_or(0, |bits| bits.0));
            let after = [0, 1].map(|side| Some(machines[side].transition(pair[side]?, arc.letter)?.to));
            let counts =
                std::array::from_fn(|letter| counts[letter].saturating_add((bits >> letter & 1) * value));
            pairs.entry(after).or_insert((counts, value.saturating_mul(2)));
        }
    }
    None
}

#[test]
fn the_worked_example() {
    let outcome = |other: &str| {
        let (system, budget) = super::system_of("S -> a S b | S b | ε ;", other);
        compare(&system, &budget)
    };
    assert!(matches!(outcome("S -> a S b | B ; B -> b B | ε ;"), Some(Outcome::Proved(_))));
    assert!(matches!(outcome("S -> a S b | b? ;"), Some(Outcome::Open(Some(_)))));
    assert!(outcome("S -> b S a | S b | ε ;").is_none());
}
