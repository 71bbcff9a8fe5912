//! From an automaton back to an expression, by eliminating its states one at a time.

use std::collections::{BTreeMap, BTreeSet};

use super::{Dfa, Expr, Letter};
use crate::diagnostic::{Result, Span, limits};

/// An automaton whose transitions are expressions.
struct Paths<L> {
    leaving: Vec<BTreeMap<usize, Expr<L>>>,
    entering: Vec<BTreeSet<usize>>,
}

impl<L: Letter> Paths<L> {
    fn add(&mut self, from: usize, to: usize, expr: Expr<L>) {
        let expr = match self.leaving[from].remove(&to) {
            Some(old) if old.is_empty() => expr.optional(),
            Some(old) if expr.is_empty() => old.optional(),
            Some(old) => Expr::choice([old, expr]),
            None => expr,
        };
        self.leaving[from].insert(to, expr);
        self.entering[to].insert(from);
    }

    fn cost(&self, state: usize) -> usize {
        self.entering[state].len() * self.leaving[state].len()
    }
}

impl<L: Letter> Dfa<L> {
    pub fn to_expr(&self) -> Result<Expr<L>> {
        let (start, end) = (self.states.len(), self.states.len() + 1);
        let mut paths =
            Paths { leaving: vec![BTreeMap::new(); end + 1], entering: vec![BTreeSet::new(); end + 1] };
        paths.add(start, 0, Expr::empty());
        for (from, state) in self.states.iter().enumerate() {
            for transition in &state.transitions {
                let span = transition.spans.first().copied().unwrap_or(Span::NOWHERE);
                paths.add(from, transition.to as usize, Expr::Leaf(transition.letter, span));
            }
            if state.tag.is_some() {
                paths.add(from, end, Expr::empty());
            }
        }
        // The state that makes the fewest new paths goes first; a stale cost is queued again.
        let mut queue: BTreeSet<(usize, usize)> =
            (0..start).map(|state| (paths.cost(state), state)).collect();
        let mut size = 0;
        while let Some((cost, state)) = queue.pop_first() {
            if paths.cost(state) > cost {
                queue.insert((paths.cost(state), state));
                continue;
            }
            let mut leaving = std::mem::take(&mut paths.leaving[state]);
            let around = leaving.remove(&state).map_or_else(Expr::empty, Expr::star);
            for to in leaving.keys() {
                paths.entering[*to].remove(&state);
            }
            for from in std::mem::take(&mut paths.entering[state]) {
                let Some(into) = paths.leaving[from].remove(&state) else { continue };
                let into = match &around {
                    Expr::Star(inner) if inner.same_as(&into) => into.plus(),
                    _ => Expr::sequence([into, around.clone()]),
                };
                for (&to, out) in &leaving {
                    let path = Expr::sequence([into.clone(), out.clone()]);
                    size += path.size();
                    limits::EXPANSION.check(size)?;
                    limits::NESTING.check(path.depth())?;
                    paths.add(from, to, path);
                }
            }
        }
        Ok(paths.leaving[start].remove(&end).unwrap_or_else(Expr::nothing))
    }
}
