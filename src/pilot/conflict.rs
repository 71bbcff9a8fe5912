//! The four ways in which an m-state can be left undecided, and the items that take part in each.

use rustc_hash::FxHashSet;

use super::precedence::{Doubt, Ruling};
use super::{KernelId, MStateId, MoveId, Pilot, closure, shift};
use crate::grammar::{Symbol, TerminalId};
use crate::net::Form;

/// A way in which a bottom-up parser can be left undecided.
///
/// ```
/// use elr::{ConflictKind, Grammar, Net, Pilot};
///
/// let pilot = Pilot::new(&Net::new(&Grammar::new("S -> A | B ;  A -> x ;  B -> x ;")?)?)?;
/// let kind = pilot.conflicts().next().unwrap().kind();
/// assert_eq!((kind, kind.name()), (ConflictKind::ReduceReduce, "reduce-reduce"));
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ConflictKind {
    /// A final item's look-ahead holds a terminal that leaves the m-state.
    ShiftReduce,
    /// Two final items share a look-ahead.
    ReduceReduce,
    /// Two items move on one symbol to the same state, and share a look-ahead.
    Convergence,
    /// The start rule derives itself, so accepting competes with a reduction.
    AcceptReduce,
}

impl ConflictKind {
    pub(crate) const ALL: [Self; 4] =
        [Self::ShiftReduce, Self::ReduceReduce, Self::Convergence, Self::AcceptReduce];

    /// The name in JSON: `shift-reduce`, `reduce-reduce`, `convergence` or `accept-reduce`.
    pub fn name(self) -> &'static str {
        ["shift-reduce", "reduce-reduce", "convergence", "accept-reduce"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Conflict {
    pub kind: ConflictKind,
    pub m_state: MStateId,
    pub lookahead: TerminalId,
    /// Only a convergence has one.
    pub meeting: Option<Meeting>,
}

/// Where the items of a convergence come together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Meeting {
    /// The symbol that they move on.
    pub symbol: Symbol,
    /// The base item of the next m-state that they land on.
    pub item: u32,
}

/// The m-state that I0 reaches on the axiom, where the parser could accept, and the items that could
/// reduce there instead.
pub(super) struct SelfDerivation {
    pub m_state: MStateId,
    items: Vec<u32>,
}

impl Pilot {
    pub(super) fn self_derivation(&self) -> Option<SelfDerivation> {
        let axiom = Symbol::Rule(self.net.axiom());
        let step = || self.kernels.moves_on(self.kernel(MStateId::INITIAL), |symbol| symbol == axiom).pop();
        let m_state = match self.has_one_for_each_kernel() {
            true => MStateId(self.kernels.unshared.target(KernelId::INITIAL, axiom)?.0),
            false => self.target(MStateId::INITIAL, step()?),
        };
        let mut items = self.kernel(m_state).finals.clone();
        items.retain(|&item| !self.net.is_added(self.rule_of(m_state, item)));
        items.retain(|&item| self.sets.contains(self.lookahead(m_state, item), self.net.grammar.end()));
        // Merging may have added the end marker. With `S' -> S •` in it, this kernel occurs only once.
        if !items.is_empty() && self.net.form == Form::Minimal {
            let has_end = self.has_end_after(step()?);
            items.retain(|&item| has_end[item as usize]);
        }
        (!items.is_empty()).then_some(SelfDerivation { m_state, items })
    }

    /// For each item after a move from I0, whether the canonical pilot gives it the end marker.
    fn has_end_after(&self, step: MoveId) -> Vec<bool> {
        let (kernels, step) = (&self.kernels, &self.kernels.moves()[step]);
        let mut sets = kernels.sets.clone();
        let (mut before, mut after) = (Vec::new(), Vec::new());
        closure::apply(&kernels.list[step.from].recipes, &mut before, &mut sets);
        shift::carry(kernels.links(step), &before, &mut after, &mut sets);
        closure::apply(&kernels.list[step.to].recipes, &mut after, &mut sets);
        after.into_iter().map(|lookahead| sets.contains(lookahead, self.net.grammar.end())).collect()
    }

    /// Why the order of ANTLR's alternatives leaves a conflict, if it speaks of all its reductions.
    pub fn doubt(&self, conflict: &Conflict) -> Option<Doubt> {
        if conflict.kind != ConflictKind::ShiftReduce || self.net.operators.is_empty() {
            return None;
        }
        let mut gravest = None;
        for reduction in self.cell(conflict.m_state, conflict.lookahead).reductions {
            let Ruling::Unsure(doubt) = reduction.ruling else { return None };
            gravest = gravest.max(Some(doubt));
        }
        gravest
    }

    /// Whether a parser can take every sentence with no more said: there is no conflict, or shifting
    /// loses nothing in any and ANTLR's nesting can be restored afterwards.
    pub fn can_parse(&self) -> bool {
        let is_harmless =
            |conflict: &Conflict| self.doubt(conflict).is_some_and(|doubt| doubt != Doubt::Caller);
        self.is_deterministic() || self.has_exact_actions() && self.conflicts.iter().all(is_harmless)
    }

    /// How many arcs are convergent, and how many of those have no conflict.
    pub fn convergent_arcs(&self) -> (usize, usize) {
        if !self.kernels.converge() {
            return (0, 0);
        }
        let arcs_of = |id: MStateId| self.arcs(id).filter(|arc| arc.step.is_convergent).count();
        let all: usize = self.ids().filter(|&id| !self.is_cut_off(id)).map(arcs_of).sum();
        let in_conflict: FxHashSet<(MStateId, Symbol)> = self
            .conflicts
            .iter()
            .filter_map(|conflict| Some((conflict.m_state, conflict.meeting?.symbol)))
            .collect();
        (all, all.saturating_sub(in_conflict.len()))
    }

    /// The move on which the items of a convergence meet.
    pub fn move_to(&self, m_state: MStateId, meeting: Meeting) -> MoveId {
        self.kernels.move_on(self.kernel(m_state), meeting.symbol).expect("items meet on an arc")
    }

    /// The items of a conflict that reduce or converge. An item with two equal productions comes twice.
    pub fn rivals(&self, conflict: &Conflict) -> Vec<u32> {
        let Conflict { kind, m_state, lookahead, meeting } = *conflict;
        if kind == ConflictKind::AcceptReduce {
            return self.self_derivation().map_or(Vec::new(), |found| found.items);
        }
        if let Some(meeting) = meeting {
            let step = &self.kernels.moves()[self.move_to(m_state, meeting)];
            let has_terminal = |&item: &u32| self.sets.contains(self.lookahead(m_state, item), lookahead);
            return self.kernels.sources(step, meeting.item).filter(has_terminal).collect();
        }
        let reductions = self.cell(m_state, lookahead).reductions;
        reductions.iter().filter(|reduction| !reduction.accepts()).map(|reduction| reduction.item).collect()
    }

    /// The items of a shift-reduce conflict that shift. Other conflicts have none.
    pub fn shifters(&self, conflict: &Conflict) -> Vec<u32> {
        match self
            .kernels
            .move_on(self.kernel(conflict.m_state), Symbol::Terminal(self.net.first_of(conflict.lookahead)))
        {
            Some(step) if conflict.kind == ConflictKind::ShiftReduce => {
                self.kernels.links(&self.kernels.moves()[step]).iter().map(|link| link.from).collect()
            }
            _ => Vec::new(),
        }
    }

    /// All the items of a conflict, in the order of their states.
    pub fn items_of(&self, conflict: &Conflict) -> Vec<u32> {
        let mut items = [self.rivals(conflict), self.shifters(conflict)].concat();
        items.sort_unstable_by_key(|&item| self.kernel(conflict.m_state).state(item));
        items.dedup();
        items
    }
}
