//! From expressions to a deterministic automaton.
//!
//! As in Berry-Sethi, a state is the set of places in the expression that can come next. The places
//! are joined by empty moves, not listed in follow sets, which are quadratic for `(a | b | ...)*`.

use super::{Dfa, DfaState, Expr, Letter, Transition};
use crate::diagnostic::{Budget, Result, Span, limits};
use crate::id::{OrderedMap, OrderedSet};

#[derive(Clone, Default)]
struct Place {
    /// Indices into [`Nfa::moves`].
    moves: Vec<u32>,
    empty_moves: Vec<u32>,
    ends: Option<u32>,
}

/// A nondeterministic automaton. Place 0 is initial.
pub(crate) struct Nfa<L> {
    places: Vec<Place>,
    moves: Vec<(L, u32, Span)>,
}

impl<L: Letter> Nfa<L> {
    pub fn with_places(count: usize) -> Self {
        Self { places: vec![Place::default(); count], moves: Vec::new() }
    }

    /// The automaton of some alternatives, each with a final place of its own.
    pub fn of<'a>(alternatives: impl IntoIterator<Item = &'a Expr<L>>) -> Self
    where
        L: 'a,
    {
        let mut nfa = Self::with_places(1);
        for (index, expr) in alternatives.into_iter().enumerate() {
            let end = nfa.place();
            nfa.set_final(end, index as u32);
            nfa.add(expr, 0, end);
        }
        nfa
    }

    pub fn connect_empty(&mut self, from: u32, to: u32) {
        self.places[from as usize].empty_moves.push(to);
    }

    pub fn set_final(&mut self, place: u32, alternative: u32) {
        self.places[place as usize].ends = Some(alternative);
    }

    pub fn connect(&mut self, from: u32, letter: L, to: u32, span: Span) {
        self.places[from as usize].moves.push(self.moves.len() as u32);
        self.moves.push((letter, to, span));
    }

    fn place(&mut self) -> u32 {
        self.places.push(Place::default());
        self.places.len() as u32 - 1
    }

    fn skip(&mut self, from: u32, to: u32) {
        self.places[from as usize].empty_moves.push(to);
    }

    /// Adds paths from `from` to `to` that neither enter `from` nor leave `to`.
    fn add(&mut self, expr: &Expr<L>, from: u32, to: u32) {
        match expr {
            Expr::Leaf(letter, span) => self.connect(from, *letter, to, *span),
            Expr::Sequence(parts) if parts.is_empty() => self.skip(from, to),
            Expr::Sequence(parts) => {
                let mut at = from;
                for (index, part) in parts.iter().enumerate() {
                    let next = if index + 1 == parts.len() { to } else { self.place() };
                    self.add(part, at, next);
                    at = next;
                }
            }
            Expr::Choice(parts) => parts.iter().for_each(|part| self.add(part, from, to)),
            Expr::Optional(inner) => self.add(inner, from, to),
            Expr::Star(inner) | Expr::Plus(inner) => {
                let (enter, leave) = (self.place(), self.place());
                self.skip(from, enter);
                self.add(inner, enter, leave);
                self.skip(leave, enter);
                self.skip(leave, to);
            }
        }
        if matches!(expr, Expr::Optional(_) | Expr::Star(_)) {
            self.skip(from, to);
        }
    }

    /// The subset construction with one tag for all final states. Also returns each state's places.
    pub fn determinise_untagged(&self) -> Result<(Dfa<L>, Vec<Vec<u32>>)> {
        self.determinise(|_, _| 0, |_, _| 0, &Budget::new(limits::MACHINE_STEPS, &Default::default()))
    }

    /// The subset construction. Each state also carries a mark, which starts at 0 and which `mark`
    /// updates on every letter. `tag` makes a final state's tag from its alternatives and its
    /// mark.
    pub fn determinise(
        &self,
        mark: impl Fn(u32, L) -> u32,
        mut tag: impl FnMut(&[u32], u32) -> u32,
        budget: &Budget,
    ) -> Result<(Dfa<L>, Vec<Vec<u32>>)> {
        let mut subsets: OrderedSet<(Vec<u32>, u32)> = OrderedSet::from_iter([(vec![0], 0)]);
        let mut states: Vec<DfaState<L>> = Vec::new();
        let mut seen_in = vec![usize::MAX; self.places.len()];
        let mut by_letter: OrderedMap<L, (Vec<u32>, Vec<Span>)> = OrderedMap::default();
        let mut moves: Vec<u32> = Vec::new();
        let mut pending: Vec<u32> = Vec::new();
        while let Some(&(ref places, marked)) = subsets.get_index(states.len()) {
            pending.extend(places);
            let mut ends = Vec::new();
            while let Some(index) = pending.pop() {
                budget.count(1);
                if std::mem::replace(&mut seen_in[index as usize], states.len()) != states.len() {
                    let place = &self.places[index as usize];
                    pending.extend(&place.empty_moves);
                    moves.extend(&place.moves);
                    ends.extend(place.ends);
                }
            }
            budget.count(2 * moves.len());
            moves.sort_unstable();
            for index in moves.drain(..) {
                let (letter, to, span) = self.moves[index as usize];
                let (targets, spans) = by_letter.entry(letter).or_default();
                targets.push(to);
                spans.push(span);
            }
            let transition = |(letter, (mut targets, spans)): (L, (Vec<u32>, Vec<Span>))| {
                targets.sort_unstable();
                targets.dedup();
                budget.count(10);
                let to = subsets.insert_full((targets, mark(marked, letter))).0 as u32;
                Transition { letter, to, spans }
            };
            let transitions = by_letter.drain(..).map(transition).collect();
            ends.sort_unstable();
            ends.dedup();
            let tag = (!ends.is_empty()).then(|| tag(&ends, marked));
            states.push(DfaState { transitions, tag, ends });
            limits::MACHINE_STATES.check(subsets.len())?;
            budget.check()?;
        }
        Ok((Dfa { states }, subsets.into_iter().map(|(places, _)| places).collect()))
    }
}
