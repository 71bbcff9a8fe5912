//! The pilot: m-states of items with look-ahead, the arcs between them, and their conflicts.
//!
//! An *item* is a state of a machine with a look-ahead. An m-state's *base* is the items that were
//! shifted into it, and its [`closure`] adds the machines that those call. Its *kernel* is its states
//! without their look-aheads. Within an m-state an item is known by its index, the base first.
//!
//! All that does not depend on look-ahead is worked out once for each kernel ([`kernel`], [`shift`], [`moves`], [`keywords`]). An
//! m-state is then a kernel and a look-ahead set for each of its items, and the pilots differ only in
//! which look-aheads keep two m-states of one kernel apart:
//!
//! | Pilot | Kept apart by |
//! | --- | --- |
//! | canonical ELR(1), LR(1) | all of them ([`construction`]) |
//! | compact | those that can change an action ([`compact`]) |
//! | LALR(1), SLR(1), LR(0) | none ([`merge`]) |
//!
//! Precedence then acts on the cells ([`precedence`]). A [`conflict`] counts if it is left ([`find_conflicts`]),
//! and if an input can still reach it ([`reach`], [`resolved_convergences`]). How many terminals would settle it is found
//! by [`depth`], and the pilot with such [`strings`] is built only to be shown.

mod actions;
mod closure;
mod compact;
mod confirm;
mod conflict;
mod construction;
mod depth;
mod find_conflicts;
mod kernel;
mod keywords;
mod lookahead_sources;
mod merge;
mod moves;
mod options;
mod precedence;
mod reach;
mod resolved_convergences;
mod rival_pairs;
mod shift;
mod strings;
#[cfg(test)]
mod test_helpers;

use std::sync::Arc;

pub(crate) use actions::Action;
pub(crate) use compact::Effort;
pub(crate) use conflict::Conflict;
pub use conflict::ConflictKind;
pub(crate) use depth::{Depth, Depths, Rival};
pub(crate) use kernel::{Caller, Kernel, KernelId, Kernels};
pub(crate) use merge::MergedPilot;
pub(crate) use moves::{Link, Move, MoveId};
pub(crate) use options::{AUTO_CANONICAL, Progress};
pub use options::{Method, PilotKind, PilotOptions};
pub(crate) use precedence::{Cell, Doubt, Reduction, Ruling};
use reach::Reach;

use crate::diagnostic::{Control, Diagnostic, Phrase, Result, limits, thousands};
use crate::grammar::{RuleId, Symbol};
use crate::id::{Run, id};
use crate::net::{Net, SetId, Sets, StateId};

id!(
    /// An index into the m-states, which are numbered breadth first from I0.
    MStateId
);

impl MStateId {
    pub const INITIAL: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
struct MState {
    kernel: KernelId,
    /// The look-aheads of the base items and of the closure items, in [`MStates::lookaheads`].
    base: Run,
    closure: Run,
    /// Where the targets of the kernel's moves begin, in [`MStates::targets`].
    targets: usize,
}

#[derive(Clone, Debug, Default)]
struct MStates {
    list: Vec<MState>,
    lookaheads: Vec<SetId>,
    /// Empty if each kernel has one m-state, which has its number.
    targets: Vec<MStateId>,
}

/// Which m-states of the canonical pilot have been merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Merging {
    /// None: this is the canonical pilot.
    None,
    /// All those of one kernel, as LR(0), SLR(1) and LALR(1) are defined to.
    ByMethod,
    /// Only those whose merging changes no action.
    Compact,
    /// All those of one kernel, because splitting exploded. The conflicts are exact, but the actions are not.
    ByKernel,
    /// As `ByKernel`, but only some conflicts are sure. Merging may have added or hidden others.
    Unconfirmed,
}

impl Merging {
    /// Whether the pilot is the one that a textbook builds for its method.
    pub fn is_textbook(self) -> bool {
        matches!(self, Self::None | Self::ByMethod)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Pilot {
    pub net: Arc<Net>,
    pub kernels: Arc<Kernels>,
    pub method: Method,
    pub merging: Merging,
    pub sets: Sets,
    states: MStates,
    /// The conflicts that precedence does not resolve, by m-state.
    pub conflicts: Vec<Conflict>,
    /// How many shift-reduce conflicts precedence resolves.
    pub resolved: usize,
    /// Whether precedence drops any action, even in a cell that is still in conflict.
    pub has_dropped_actions: bool,
    /// Whether some cell [is crowded](Cell::is_crowded).
    pub has_crowded_cell: bool,
    /// Whether threads that share a look-ahead meet, in a conflict or not.
    pub threads_overlap: bool,
    /// The m-states that an input can reach. If they are merged by kernel, those that it surely can.
    pub reach: Reach,
    /// The numbers that people see for the m-states, if they are not the ids.
    pub numbers: Option<Vec<u32>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Item {
    pub state: StateId,
    pub lookahead: SetId,
    pub is_base: bool,
}

/// An arc that leaves an m-state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PilotArc<'a> {
    pub symbol: Symbol,
    pub step: &'a Move,
    pub to: MStateId,
}

impl Pilot {
    pub fn new(net: Arc<Net>, options: PilotOptions, progress: Progress<'_>) -> Result<Self> {
        debug_assert_eq!(net.form, options.method.form());
        let kernels = Arc::new(Kernels::new(net, options.max_states, progress)?);
        Self::over(kernels, options, progress)
    }

    /// The cheapest pilot with which a general parser accepts exactly the sentences that precedence allows.
    /// Without precedence, its conflicts are not sought.
    pub fn for_recognising(net: Arc<Net>) -> Result<Self> {
        let options = PilotOptions { kind: PilotKind::Compact, ..PilotOptions::default() };
        if net.grammar.levels.is_empty() {
            let kernels = Arc::new(Kernels::new(net, options.max_states, &|_| {})?);
            return Ok(MergedPilot::new(kernels, Method::Elr1)?.into_pilot());
        }
        let pilot = Self::new(net, options, &|_| {})?;
        if pilot.recognises_exactly() { Ok(pilot) } else { Err(limits::M_STATES.exceeded()) }
    }

    /// Whether a parser that tries all its actions accepts the same inputs as with the canonical pilot.
    pub fn recognises_exactly(&self) -> bool {
        self.has_exact_actions() || !self.has_dropped_actions
    }

    /// Builds on kernels that are known already.
    pub fn over(kernels: Arc<Kernels>, options: PilotOptions, progress: Progress<'_>) -> Result<Self> {
        Self::with_budget(kernels, options, Effort::default(), progress)
    }

    pub fn with_budget(
        kernels: Arc<Kernels>,
        options: PilotOptions,
        budget: Effort,
        progress: Progress<'_>,
    ) -> Result<Self> {
        let PilotOptions { method, kind, max_states } = options;
        if matches!(method, Method::Lr0 | Method::Slr1 | Method::Lalr1) {
            let mut pilot = MergedPilot::new(kernels, method)?.into_pilot();
            pilot.find_conflicts()?;
            return Ok(pilot);
        }
        if kind != PilotKind::Compact {
            let can_switch = kind == PilotKind::Auto && method == Method::Elr1;
            let most = if can_switch { AUTO_CANONICAL.min(max_states) } else { max_states };
            if let Some(pilot) = Self::canonical(&kernels, method, most, progress)? {
                return Ok(pilot);
            }
            if !can_switch {
                let help = Phrase::from(Control::Compact) + " gives the same verdict with far fewer";
                return Err(too_many_states(max_states).help(help));
            }
        }
        MergedPilot::new(kernels, method)?.compact(max_states, budget, progress)
    }

    /// The canonical pilot, unless it has more than `most` m-states.
    fn canonical(
        kernels: &Arc<Kernels>,
        method: Method,
        most: usize,
        progress: Progress<'_>,
    ) -> Result<Option<Self>> {
        let mut pilot = Self::empty(Arc::clone(kernels), method, Merging::None);
        let Some(states) = pilot.walk(None, most, progress)? else { return Ok(None) };
        pilot.states = states;
        pilot.find_conflicts()?;
        Ok(Some(pilot))
    }

    fn empty(kernels: Arc<Kernels>, method: Method, merging: Merging) -> Self {
        Self {
            net: Arc::clone(&kernels.net),
            sets: kernels.sets.clone(),
            kernels,
            method,
            merging,
            states: MStates::default(),
            conflicts: Vec::new(),
            resolved: 0,
            has_dropped_actions: false,
            has_crowded_cell: false,
            threads_overlap: false,
            reach: Reach::default(),
            numbers: None,
        }
    }

    pub fn len(&self) -> usize {
        self.states.list.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = MStateId> + Clone + use<> {
        MStateId::all(self.len())
    }

    /// The number that people see for an m-state.
    pub fn number(&self, m_state: MStateId) -> u32 {
        self.numbers.as_ref().map_or(m_state.0, |numbers| numbers[m_state])
    }

    /// The m-states in the order of their numbers.
    pub fn in_order(&self) -> Vec<MStateId> {
        let mut ids: Vec<MStateId> = self.ids().collect();
        ids.sort_by_key(|&id| self.number(id));
        ids
    }

    pub fn arc_count(&self) -> usize {
        self.ids().map(|id| self.kernel(id).arc_count).sum()
    }

    pub fn is_deterministic(&self) -> bool {
        self.conflicts.is_empty()
    }

    /// Whether each cell holds the canonical pilot's action, or else its method's.
    pub fn has_exact_actions(&self) -> bool {
        !matches!(self.merging, Merging::ByKernel | Merging::Unconfirmed)
    }

    /// LR(0) and SLR(1) items have no look-ahead of their own.
    pub fn shows_lookahead(&self) -> bool {
        !matches!(self.method, Method::Lr0 | Method::Slr1)
    }

    pub fn kernel_id(&self, m_state: MStateId) -> KernelId {
        self.states.list[m_state].kernel
    }

    pub fn kernel(&self, m_state: MStateId) -> &Kernel {
        &self.kernels.list[self.kernel_id(m_state)]
    }

    /// The rule whose machine an item is in.
    pub fn rule_of(&self, m_state: MStateId, item: u32) -> RuleId {
        self.net.states[self.kernel(m_state).state(item)].rule
    }

    /// The look-ahead of the item with this index.
    #[inline]
    pub fn lookahead(&self, m_state: MStateId, item: u32) -> SetId {
        let MState { base, closure, .. } = self.states.list[m_state];
        let base_len = base.end - base.start;
        let index = if item < base_len { base.start + item } else { closure.start + item - base_len };
        self.states.lookaheads[index as usize]
    }

    /// The base items, then the closure items.
    pub fn items(&self, m_state: MStateId) -> impl Iterator<Item = Item> + '_ {
        let kernel = self.kernel(m_state);
        (0..).zip(&kernel.items).map(move |(index, &state)| Item {
            state,
            lookahead: self.lookahead(m_state, index),
            is_base: index < kernel.base,
        })
    }

    /// Where one of the moves of its kernel leads from an m-state.
    pub fn target(&self, m_state: MStateId, step: MoveId) -> MStateId {
        match self.has_one_for_each_kernel() {
            true => MStateId(self.kernels.moves()[step].to.0),
            false => self.states.targets[self.target_index(m_state, step)],
        }
    }

    fn has_one_for_each_kernel(&self) -> bool {
        self.states.targets.is_empty()
    }

    fn target_index(&self, m_state: MStateId, step: MoveId) -> usize {
        debug_assert_eq!(
            self.kernels.moves()[step].from,
            self.kernel_id(m_state),
            "a move of another kernel"
        );
        match self.has_one_for_each_kernel() {
            true => step.index(),
            false => self.states.list[m_state].targets + self.kernels.place_of(self.kernel(m_state), step),
        }
    }

    pub fn arcs(&self, m_state: MStateId) -> impl Iterator<Item = PilotArc<'_>> {
        self.kernels.arcs(self.kernel(m_state)).iter().map(move |arc| PilotArc {
            symbol: arc.symbol,
            step: &self.kernels.moves()[arc.step],
            to: self.target(m_state, arc.step),
        })
    }

    /// The m-state that each move leads to from this one.
    pub fn successors(&self, m_state: MStateId) -> impl Iterator<Item = MStateId> + '_ {
        self.kernels.move_ids(self.kernel(m_state)).map(move |step| self.target(m_state, step))
    }

    pub fn conflicts_in(&self, m_state: MStateId) -> &[Conflict] {
        let start = self.conflicts.partition_point(|conflict| conflict.m_state < m_state);
        let end = self.conflicts.partition_point(|conflict| conflict.m_state <= m_state);
        &self.conflicts[start..end]
    }

    /// For each kernel, the m-states that have it.
    pub fn kernel_classes(&self) -> Vec<Vec<MStateId>> {
        let mut classes = vec![Vec::new(); self.kernels.list.len()];
        for m_state in self.ids() {
            classes[self.kernel_id(m_state)].push(m_state);
        }
        classes
    }

    /// For each m-state but I0, the one before it on a shortest path from I0.
    pub fn parents(&self) -> Vec<Option<MStateId>> {
        // The numbering is breadth first already, so the earliest arc into an m-state will do.
        let mut parents = vec![None; self.len()];
        for from in self.ids() {
            for to in self.successors(from) {
                parents[to].get_or_insert(from);
            }
        }
        parents
    }
}

fn too_many_states(most: usize) -> Diagnostic {
    let message = format!("the pilot is over the limit of {} m-states", thousands(most));
    Diagnostic::error(limits::CODE, message).help(Phrase::from(Control::MaxStates) + " sets this limit")
}
