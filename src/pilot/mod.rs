//! The pilot: m-states of items with look-ahead, the arcs between them, and their conflicts.
//!
//! All that does not depend on look-ahead is worked out once for each kernel ([`kernel`]). An
//! m-state is then a kernel and a look-ahead set for each of its items, and the pilots differ only in
//! which look-aheads keep two m-states of one kernel apart:
//!
//! | Pilot | Kept apart by |
//! | --- | --- |
//! | canonical ELR(1), LR(1) | all of them ([`walk`]) |
//! | compact | those that can change an action ([`compact`]) |
//! | LALR(1), SLR(1), LR(0) | none ([`merge`]) |
//!
//! Precedence then acts on the cells ([`precedence`]). A conflict counts if it is left, and if an input
//! can still reach it ([`reach`], [`threads`]).

mod closure;
mod compact;
mod confirm;
mod conflict;
mod kernel;
mod merge;
mod pairs;
mod precedence;
mod reach;
mod threads;
mod walk;

use std::sync::Arc;

pub(crate) use compact::Budget;
pub(crate) use conflict::Conflict;
pub use conflict::ConflictKind;
pub(crate) use kernel::{Kernel, KernelId, Kernels, Move, MoveId};
pub(crate) use precedence::{Cell, Doubt, Reduction, Ruling};
use reach::Reach;

use crate::diagnostic::{Diagnostic, Result, limits, thousands};
use crate::grammar::{Grammar, Symbol};
use crate::id::{Run, id};
use crate::net::{Net, SetId, Sets, StateId};

id!(
    /// An index into the m-states, which are numbered breadth first from I0.
    MStateId
);

/// A bottom-up parsing method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// ELR(1), on the grammar as it is written.
    #[default]
    Elr1,
    /// LR(0), on the grammar in BNF.
    Lr0,
    /// SLR(1), on the grammar in BNF.
    Slr1,
    /// LALR(1), on the grammar in BNF.
    Lalr1,
    /// Canonical LR(1), on the grammar in BNF.
    Lr1,
}

impl Method {
    /// The classical methods, weakest first.
    pub(crate) const CLASSICAL: [Self; 4] = [Self::Lr0, Self::Slr1, Self::Lalr1, Self::Lr1];

    /// The name that `--method` takes.
    pub fn name(self) -> &'static str {
        ["elr1", "lr0", "slr1", "lalr1", "lr1"][self as usize]
    }

    pub(crate) fn title(self) -> &'static str {
        ["ELR(1)", "LR(0)", "SLR(1)", "LALR(1)", "LR(1)"][self as usize]
    }

    /// The net that this method works on.
    pub(crate) fn net(self, grammar: &Arc<Grammar>) -> Result<Arc<Net>> {
        (if self == Self::Elr1 { Net::new(Arc::clone(grammar)) } else { Net::classical(grammar) })
            .map(Arc::new)
    }
}

/// Which pilot to build for ELR(1) or LR(1). All give the same verdict and the same trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PilotKind {
    /// For ELR(1), canonical up to 10,000 m-states and compact above. For LR(1), canonical.
    #[default]
    Auto,
    /// The textbook's pilot.
    Canonical,
    /// M-states are merged wherever that changes no action.
    Compact,
}

/// The most m-states of a canonical pilot that [`PilotKind::Auto`] keeps.
pub(crate) const AUTO_CANONICAL: usize = 10_000;

/// How to build a pilot. The default is ELR(1).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PilotOptions {
    /// The parsing method.
    pub method: Method,
    /// The kind of pilot.
    pub kind: PilotKind,
    /// The most m-states to build.
    pub max_states: usize,
}

impl Default for PilotOptions {
    fn default() -> Self {
        Self { method: Method::default(), kind: PilotKind::default(), max_states: limits::M_STATES.most }
    }
}

/// Is told now and then how many m-states there are so far.
pub(crate) type Progress<'a> = &'a dyn Fn(usize);

#[derive(Clone, Copy, Debug)]
struct MState {
    kernel: KernelId,
    /// The look-aheads of the base items and of the closure items.
    base: Run,
    closure: Run,
    /// Where the targets of the kernel's moves begin.
    targets: usize,
}

#[derive(Clone, Debug, Default)]
struct MStates {
    list: Vec<MState>,
    lookaheads: Vec<SetId>,
    targets: Vec<MStateId>,
}

/// How far merging has gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Merging {
    /// Not at all, or as the method defines.
    Canonical,
    /// Only where no action changes.
    Compact,
    /// By kernel, because splitting exploded. The conflicts are exact, but the actions are not.
    ByKernel,
    /// As `ByKernel`, but only some conflicts are sure. Merging may have added or hidden others.
    Unconfirmed,
}

#[derive(Debug)]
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
    /// Whether threads that share a look-ahead meet, in a conflict or not.
    pub threads_overlap: bool,
    /// The m-states that an input can reach. If they are merged by kernel, those that it surely can.
    pub reach: Reach,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Item {
    pub state: StateId,
    pub lookahead: SetId,
    pub is_base: bool,
}

impl Pilot {
    pub fn new(net: Arc<Net>, options: PilotOptions, progress: Progress<'_>) -> Result<Self> {
        let kernels = Arc::new(Kernels::new(net, options.max_states, progress)?);
        Self::over(kernels, options, progress)
    }

    /// Builds on kernels that are known already.
    pub fn over(kernels: Arc<Kernels>, options: PilotOptions, progress: Progress<'_>) -> Result<Self> {
        Self::with_budget(kernels, options, Budget::default(), progress)
    }

    pub fn with_budget(
        kernels: Arc<Kernels>,
        options: PilotOptions,
        budget: Budget,
        progress: Progress<'_>,
    ) -> Result<Self> {
        let PilotOptions { method, kind, max_states } = options;
        let mut pilot = Self::empty(kernels, method);
        let can_switch = kind == PilotKind::Auto && method == Method::Elr1;
        match method {
            Method::Lr0 | Method::Slr1 | Method::Lalr1 => pilot.merge_by_kernel()?,
            _ if kind == PilotKind::Compact => pilot.compact(max_states, budget, progress)?,
            _ => match pilot.walk(
                None,
                if can_switch { AUTO_CANONICAL.min(max_states) } else { max_states },
                progress,
            )? {
                Some(states) => pilot.states = states,
                None if can_switch => pilot.compact(max_states, budget, progress)?,
                None => {
                    return Err(too_many_states(max_states)
                        .help("`--pilot compact` gives the same verdict with far fewer"));
                }
            },
        }
        if pilot.merging == Merging::Canonical {
            pilot.find_conflicts()?;
        }
        Ok(pilot)
    }

    /// One m-state for each kernel, with every look-ahead that can reach it. Conflicts are not sought.
    pub fn merged(kernels: Arc<Kernels>) -> Result<Self> {
        let mut pilot = Self::empty(kernels, Method::Lalr1);
        pilot.merge_by_kernel()?;
        Ok(pilot)
    }

    fn empty(kernels: Arc<Kernels>, method: Method) -> Self {
        let (net, sets, states) = (Arc::clone(&kernels.net), kernels.sets.clone(), MStates::default());
        Self {
            net,
            kernels,
            method,
            merging: Merging::Canonical,
            sets,
            states,
            conflicts: Vec::new(),
            resolved: 0,
            has_dropped_actions: false,
            threads_overlap: false,
            reach: Reach::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.states.list.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = MStateId> + Clone + use<> {
        MStateId::all(self.len())
    }

    pub fn is_deterministic(&self) -> bool {
        self.conflicts.is_empty()
    }

    /// Whether each cell holds the canonical pilot's action, or else its method's.
    pub fn has_exact_actions(&self) -> bool {
        matches!(self.merging, Merging::Canonical | Merging::Compact)
    }

    pub fn kernel_id(&self, m_state: MStateId) -> KernelId {
        self.states.list[m_state].kernel
    }

    pub fn kernel(&self, m_state: MStateId) -> &Kernel {
        &self.kernels.list[self.kernel_id(m_state)]
    }

    /// The look-ahead of the item with this index.
    #[inline]
    pub fn lookahead(&self, m_state: MStateId, item: u32) -> SetId {
        let MState { base, closure, .. } = self.states.list[m_state];
        let in_base = base.start + item;
        self.states.lookaheads
            [(if in_base < base.end { in_base } else { closure.start + in_base - base.end }) as usize]
    }

    /// The base items, then the closure items.
    pub fn items(&self, m_state: MStateId) -> impl Iterator<Item = Item> + '_ {
        let kernel = self.kernel(m_state);
        let item = move |(index, &state)| Item {
            state,
            lookahead: self.lookahead(m_state, index),
            is_base: index < kernel.base,
        };
        (0..).zip(&kernel.items).map(item)
    }

    /// Where one of the moves of its kernel leads from an m-state.
    pub fn target(&self, m_state: MStateId, step: MoveId) -> MStateId {
        self.states.targets[self.target_index(m_state, step)]
    }

    fn target_index(&self, m_state: MStateId, step: MoveId) -> usize {
        self.states.list[m_state].targets + (step.0 - self.kernel(m_state).moves.start) as usize
    }

    pub fn arcs(&self, m_state: MStateId) -> impl Iterator<Item = (Symbol, &Move, MStateId)> + '_ {
        let arc = move |&(symbol, step): &(Symbol, MoveId)| {
            (symbol, &self.kernels.moves[step], self.target(m_state, step))
        };
        self.kernel(m_state).arcs.iter().map(arc)
    }

    /// The distinct m-states that one arc leads to from this one.
    pub fn successors(&self, m_state: MStateId) -> impl Iterator<Item = MStateId> + '_ {
        self.kernel(m_state).move_ids().map(move |step| self.target(m_state, step))
    }

    pub fn conflicts_in(&self, m_state: MStateId) -> &[Conflict] {
        let rest = &self.conflicts[self.conflicts.partition_point(|conflict| conflict.m_state < m_state)..];
        &rest[..rest.partition_point(|conflict| conflict.m_state == m_state)]
    }

    /// For each kernel, the m-states that have it.
    pub fn kernel_classes(&self) -> Vec<Vec<MStateId>> {
        let mut classes = vec![Vec::new(); self.kernels.list.len()];
        self.ids().for_each(|m_state| classes[self.kernel_id(m_state)].push(m_state));
        classes
    }

    /// For each m-state but I0, the one before it on a shortest path from I0.
    pub fn parents(&self) -> Vec<Option<MStateId>> {
        let mut parents = vec![None; self.len()];
        for from in self.ids() {
            self.successors(from).for_each(|to| parents[to] = parents[to].or(Some(from)));
        }
        parents
    }
}

fn too_many_states(most: usize) -> Diagnostic {
    let message = format!("the pilot is over the limit of {} m-states", thousands(most));
    Diagnostic::error(limits::CODE, message).help("`--max-states` sets this limit")
}
