//! The kernels: the m-states without their look-aheads, and the moves between them.

use std::sync::{Arc, OnceLock};

use super::closure::{Closer, Recipe};
use super::moves::{KernelArc, Keywords, Link, Move, MoveId, Moves};
use super::shift::Shifter;
use super::{Progress, too_many_states};
use crate::diagnostic::{Control, Diagnostic, Phrase, Result, limits};
use crate::grammar::{Symbol, TerminalId};
use crate::id::id;
use crate::net::{Call, Form, Net, SetId, Sets, StateId};

id!(
    /// An index into [`Kernels::list`].
    KernelId
);

impl KernelId {
    /// That of I0, which has no base.
    pub const INITIAL: Self = Self(0);
}

/// Progress is told after this many kernels or m-states.
pub(super) const PROGRESS_STEP: usize = 4096;
/// What a kernel counts for towards its limit, besides its items and arcs.
const KERNEL_OVERHEAD: usize = 16;

#[derive(Debug, Default)]
pub(crate) struct Kernel {
    pub id: KernelId,
    /// The states of the base items, then those of the closure items.
    pub items: Vec<StateId>,
    /// How many are in the base.
    pub base: u32,
    pub recipes: Vec<Recipe>,
    pub arc_count: usize,
    /// Whether two items land on one state in any of its moves.
    pub converges: bool,
    /// Its [keywords](super::keywords), which it shares with other kernels.
    pub(super) keywords: Vec<Keywords>,
    /// The final items, in the order in which their reductions are preferred.
    pub finals: Vec<u32>,
    /// The terminals that leave the kernel.
    pub shifts: SetId,
}

/// An item that calls a closure item of its kernel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Caller {
    pub item: u32,
    pub call: Call,
}

#[derive(Debug)]
pub(crate) struct Kernels {
    pub net: Arc<Net>,
    pub sets: Sets,
    pub list: Vec<Kernel>,
    /// The arcs that are not keywords, with their moves.
    pub(super) unshared: Moves,
    /// For each list of keywords, each terminal and the kernel that it leads to.
    pub(super) keyword_lists: Vec<Vec<(TerminalId, KernelId)>>,
    /// A verdict needs no arc for each keyword, so these wait until something asks for them.
    with_keywords: OnceLock<Moves>,
    /// Only the searches go backwards, so this index waits until one asks.
    entering: OnceLock<Vec<Vec<MoveId>>>,
}

impl Kernel {
    #[inline]
    pub fn state(&self, item: u32) -> StateId {
        self.items[item as usize]
    }

    pub fn base_states(&self) -> &[StateId] {
        &self.items[..self.base as usize]
    }

    /// The recipe of a closure item; a base item has none.
    pub fn recipe(&self, item: u32) -> Option<Recipe> {
        item.checked_sub(self.base).map(|index| self.recipes[index as usize])
    }
}

impl Kernels {
    /// Closes and shifts each kernel in turn. A shift adds the kernels that are new, with only their bases.
    pub fn new(net: Arc<Net>, max_states: usize, progress: Progress<'_>) -> Result<Self> {
        let mut kernels = Self {
            net: Arc::clone(&net),
            sets: net.sets.clone(),
            list: vec![Kernel::default()],
            unshared: Moves::default(),
            keyword_lists: Vec::new(),
            with_keywords: OnceLock::new(),
            entering: OnceLock::new(),
        };
        let mut closer = Closer::new(&net);
        let mut shifter = Shifter::new(&net);
        let mut size = 0;
        let mut next = 0;
        while next < kernels.list.len() {
            let kernel = kernels.complete(KernelId::new(next), &mut closer, &mut shifter);
            // Once a keyword of a prefix tree is written out, it has a move and a link too.
            let keywords = kernel.arc_count - kernels.unshared.arcs[next].len();
            let moves = if net.form == Form::Minimal { 0 } else { keywords };
            size += kernel.items.len() + kernel.arc_count + 3 * moves + KERNEL_OVERHEAD;
            kernels.list[next] = kernel;
            net.grammar.cancel.check()?;
            kernels.check_limits(size, max_states).map_err(|error| kernels.blame(error))?;
            next += 1;
            if next.is_multiple_of(PROGRESS_STEP) {
                progress(kernels.list.len());
            }
        }
        Ok(kernels)
    }

    /// Adds a kernel of which only the base is known.
    pub(super) fn add(&mut self, base: Vec<StateId>) -> KernelId {
        self.list.push(Kernel { items: base, ..Kernel::default() });
        KernelId::new(self.list.len() - 1)
    }

    /// The whole of a kernel of which only the base is known.
    fn complete(&mut self, id: KernelId, closer: &mut Closer<'_>, shifter: &mut Shifter<'_>) -> Kernel {
        let mut items = self.list[id].items.clone();
        let base = items.len() as u32;
        let mut recipes = closer.close(&mut items, &mut self.sets);
        items.shrink_to_fit();
        recipes.shrink_to_fit();

        let (keywords, shifts) = shifter.shift(id, &items, self);
        let shared: usize = keywords.iter().map(|keywords| self.keyword_lists[keywords.list].len()).sum();
        let arc_count = self.unshared.arcs[id].len() + shared;
        let converges = self.unshared.of(id).iter().any(|step| step.is_convergent);

        let state = |item: u32| &self.net.states[items[item as usize]];
        let mut finals: Vec<u32> = (0..items.len() as u32).filter(|&item| state(item).is_final()).collect();
        // The earlier production is preferred. Machines have none, and then the earlier rule is.
        finals.sort_by_key(|&item| (state(item).exits[0].production, items[item as usize]));
        Kernel { id, items, base, recipes, arc_count, converges, keywords, finals, shifts }
    }

    fn check_limits(&self, size: usize, max_states: usize) -> Result<()> {
        if self.list.len() > max_states {
            let help = Phrase::from("even ") + Control::Compact + " needs more than that here";
            return Err(too_many_states(max_states).help(help));
        }
        limits::KERNEL_SIZE.check(size + self.unshared.links.len() + 2 * self.unshared.list.len())?;
        self.sets.check_size()
    }

    /// Names the rule with the most base items among the newest kernels.
    fn blame(&self, error: Diagnostic) -> Diagnostic {
        let grammar = &self.net.grammar;
        let mut counts = vec![0_usize; grammar.rules.len()];
        for kernel in self.list.iter().rev().take(1000) {
            // A kernel that has not had its turn holds its base alone, and has not counted it yet.
            let base = if kernel.base == 0 { &kernel.items[..] } else { kernel.base_states() };
            for &state in base {
                counts[self.net.states[state].rule] += 1;
            }
        }
        let busiest = grammar.rule_ids().max_by_key(|&rule| counts[rule]).unwrap_or_default();
        error.in_rule(&grammar.rules[busiest].name, grammar.rules[busiest].span)
    }

    /// Whether no two items of a kernel move on one symbol.
    pub fn have_single_transitions(&self) -> bool {
        self.unshared.list.iter().all(|step| self.unshared.links(step).len() == 1)
    }

    /// Whether two items land on one state in any move.
    pub fn converge(&self) -> bool {
        self.list.iter().any(|kernel| kernel.converges)
    }

    /// Every move, but perhaps not every arc.
    #[inline]
    pub(super) fn all_moves(&self) -> &Moves {
        if self.net.form == Form::Minimal { &self.unshared } else { self.all_arcs() }
    }

    #[inline]
    fn all_arcs(&self) -> &Moves {
        match self.keyword_lists.is_empty() {
            true => &self.unshared,
            false => self.with_keywords.get_or_init(|| Moves::with_keywords(self)),
        }
    }

    /// The moves of a kernel that have an arc whose symbol is wanted, ascending.
    pub(super) fn moves_on(&self, kernel: &Kernel, is_wanted: impl Fn(Symbol) -> bool) -> Vec<MoveId> {
        let moves = self.all_moves();
        let wanted = moves.arcs[kernel.id].iter().filter(|arc| is_wanted(arc.symbol));
        let mut ids: Vec<MoveId> = wanted.map(|arc| arc.step).collect();
        for keywords in kernel.keywords.iter().filter(|_| self.net.form == Form::Minimal) {
            for run in self.keyword_lists[keywords.list].chunk_by(|a, b| a.1 == b.1) {
                if run.iter().any(|&(terminal, _)| is_wanted(Symbol::Terminal(terminal))) {
                    ids.extend(moves.lone_move(kernel.id, keywords.item, run[0].1));
                }
            }
        }
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    #[inline]
    pub fn moves(&self) -> &[Move] {
        &self.all_moves().list
    }

    /// A kernel's arcs, in the order in which its items mention their symbols.
    #[inline]
    pub fn arcs(&self, kernel: &Kernel) -> &[KernelArc] {
        &self.all_arcs().arcs[kernel.id]
    }

    pub fn move_ids(&self, kernel: &Kernel) -> impl Iterator<Item = MoveId> + use<> {
        let moves = self.all_moves().runs[kernel.id];
        (moves.start..moves.end).map(MoveId)
    }

    /// Which of a kernel's moves `step` is, from 0.
    #[inline]
    pub fn place_of(&self, kernel: &Kernel, step: MoveId) -> usize {
        self.all_moves().place_of(kernel.id, step)
    }

    pub fn move_on(&self, kernel: &Kernel, symbol: Symbol) -> Option<MoveId> {
        self.arcs(kernel).iter().find(|arc| arc.symbol == symbol).map(|arc| arc.step)
    }

    /// A move's links, ordered by the item that they lead to.
    #[inline]
    pub fn links(&self, step: &Move) -> &[Link] {
        self.all_moves().links(step)
    }

    /// A move's links, in a run for each item that they lead to. Threads meet where a run has several.
    pub fn links_by_target(&self, step: &Move) -> impl Iterator<Item = &[Link]> {
        self.links(step).chunk_by(|a, b| a.to == b.to)
    }

    /// The items that a move carries to one base item.
    pub fn sources(&self, step: &Move, to: u32) -> impl Iterator<Item = u32> + Clone + '_ {
        let links = self.links(step);
        let first = links.partition_point(|link| link.to < to);
        links[first..].iter().take_while(move |link| link.to == to).map(|link| link.from)
    }

    /// The items of a kernel that call the rule of its closure item `callee`.
    pub fn callers<'a>(&'a self, kernel: &'a Kernel, callee: u32) -> impl Iterator<Item = Caller> + 'a {
        debug_assert!(callee >= kernel.base, "only closure items are called");
        // They are just those that move on that rule.
        let rule = self.net.states[kernel.state(callee)].rule;
        let step = self.move_on(kernel, Symbol::Rule(rule)).map(|step| &self.moves()[step]);
        step.into_iter().flat_map(move |step| {
            self.links(step).iter().map(move |link| {
                let call =
                    Call { from: kernel.state(link.from), rule, to: self.list[step.to].state(link.to) };
                Caller { item: link.from, call }
            })
        })
    }

    /// The moves into a kernel, from the earliest kernel first.
    pub fn entering(&self, kernel: KernelId) -> &[MoveId] {
        let index = self.entering.get_or_init(|| {
            let mut entering = vec![Vec::new(); self.list.len()];
            for step in MoveId::all(self.moves().len()) {
                entering[self.moves()[step].to].push(step);
            }
            entering
        });
        &index[kernel]
    }
}
