//! The kernels: the m-states without their look-aheads, and how shifting moves their items.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::closure::{Closer, Recipe};
use super::{Progress, too_many_states};
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::grammar::Symbol;
use crate::id::{Run, id};
use crate::net::{Call, Net, SetId, Sets, StateId};

id!(
    /// An index into [`Kernels::list`].
    KernelId
);
id!(
    /// An index into [`Kernels::moves`].
    MoveId
);

#[derive(Debug, Default)]
pub(crate) struct Kernel {
    /// The states of the base items, then those of the closure items.
    pub items: Vec<StateId>,
    pub base: u32,
    pub recipes: Vec<Recipe>,
    /// In the order in which the items mention their symbols.
    pub arcs: Vec<(Symbol, MoveId)>,
    pub moves: Run,
    /// The final items, in the order in which their reductions are preferred.
    pub finals: Vec<u32>,
    /// The terminals that leave the kernel.
    pub shifts: SetId,
}

/// The arcs of a kernel that move the same items to the same states. Hundreds of keywords often share one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub from: KernelId,
    pub to: KernelId,
    /// Whether two items land on one state.
    pub is_convergent: bool,
    links: Run,
}

/// Shifting carries item `from` to base item `to` of the next kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Link {
    pub to: u32,
    pub from: u32,
}

#[derive(Debug)]
pub(crate) struct Kernels {
    pub net: Arc<Net>,
    pub sets: Sets,
    pub list: Vec<Kernel>,
    pub moves: Vec<Move>,
    links: Vec<Link>,
    entering: OnceLock<Vec<Vec<MoveId>>>,
}

impl Kernel {
    pub fn move_ids(&self) -> impl Iterator<Item = MoveId> + use<> {
        (self.moves.start..self.moves.end).map(MoveId)
    }

    pub fn move_on(&self, symbol: Symbol) -> Option<MoveId> {
        self.arcs.iter().find(|arc| arc.0 == symbol).map(|arc| arc.1)
    }

    /// The recipe of a closure item; a base item has none.
    pub fn recipe(&self, item: u32) -> Option<Recipe> {
        item.checked_sub(self.base).map(|index| self.recipes[index as usize])
    }
}

impl Kernels {
    pub fn new(net: Arc<Net>, max_states: usize, progress: Progress<'_>) -> Result<Self> {
        let (sets, list) = (net.sets.clone(), vec![Kernel::default()]);
        let mut kernels = Self {
            net: Arc::clone(&net),
            sets,
            list,
            moves: Vec::new(),
            links: Vec::new(),
            entering: OnceLock::new(),
        };
        let (mut closer, mut shifter) = (Closer::new(&net), Shifter::new(&net));
        let (mut next, mut size) = (0, 0);
        while next < kernels.list.len() {
            let mut items = kernels.list[next].items.clone();
            let base = items.len() as u32;
            let recipes = closer.close(&mut items, &mut kernels.sets);
            let first_move = kernels.moves.len() as u32;
            let arcs = shifter.shift(KernelId::new(next), &items, &mut kernels);
            let moves = Run { start: first_move, end: kernels.moves.len() as u32 };
            let shifts = kernels.sets.of(arcs.iter().filter_map(|arc| arc.0.terminal()));
            let mut finals: Vec<u32> =
                (0..items.len() as u32).filter(|&i| net.states[items[i as usize]].is_final()).collect();
            finals.sort_by_key(|&item| {
                (net.states[items[item as usize]].exits[0].production, items[item as usize])
            });
            size += items.len() + arcs.len() + 16;
            kernels.list[next] = Kernel { items, base, recipes, arcs, moves, finals, shifts };
            let within = limits::KERNEL_SIZE.check(size + kernels.links.len() + 2 * kernels.moves.len());
            let within = if kernels.list.len() > max_states {
                Err(too_many_states(max_states).help("even `--pilot compact` needs more than that here"))
            } else {
                within
            };
            within.and(kernels.sets.check_size()).map_err(|error| kernels.blame(error))?;
            next += 1;
            if next.is_multiple_of(4096) {
                progress(kernels.list.len());
            }
        }
        Ok(kernels)
    }

    /// Names the rule with the most base items among the newest kernels.
    fn blame(&self, error: Diagnostic) -> Diagnostic {
        let mut counts = vec![0_usize; self.net.grammar.rules.len()];
        for kernel in self.list.iter().rev().take(1000) {
            let base = if kernel.base == 0 { kernel.items.len() } else { kernel.base as usize };
            kernel.items[..base].iter().for_each(|&state| counts[self.net.states[state].rule] += 1);
        }
        let rule = &self.net.grammar.rules
            [self.net.grammar.rule_ids().max_by_key(|&rule| counts[rule]).unwrap_or_default()];
        error.in_rule(&rule.name, rule.span)
    }

    /// A move's links, ordered by the item that they lead to.
    #[inline]
    pub fn links(&self, step: &Move) -> &[Link] {
        step.links.of(&self.links)
    }

    /// The items that a move carries to one base item.
    pub fn sources(&self, step: &Move, to: u32) -> impl Iterator<Item = u32> + Clone + '_ {
        let links = self.links(step);
        links[links.partition_point(|link| link.to < to)..]
            .iter()
            .take_while(move |link| link.to == to)
            .map(|link| link.from)
    }

    /// The items of a kernel that call the rule of its closure item `callee`, each with that call.
    pub fn callers<'a>(&'a self, kernel: &'a Kernel, callee: u32) -> impl Iterator<Item = (u32, Call)> + 'a {
        let rule = self.net.states[kernel.items[callee as usize]].rule;
        let step = kernel.move_on(Symbol::Rule(rule)).map(|step| &self.moves[step]);
        step.into_iter().flat_map(move |step| {
            self.links(step).iter().map(move |link| {
                let (from, to) =
                    (kernel.items[link.from as usize], self.list[step.to].items[link.to as usize]);
                (link.from, Call { from, rule, to })
            })
        })
    }

    /// The moves into a kernel, from the earliest kernel first.
    pub fn entering(&self, kernel: KernelId) -> &[MoveId] {
        let index = || {
            let mut entering = vec![Vec::new(); self.list.len()];
            MoveId::all(self.moves.len()).for_each(|step| entering[self.moves[step].to].push(step));
            entering
        };
        &self.entering.get_or_init(index)[kernel]
    }
}

/// An item's index, and the state that it moves to.
type Step = (u32, StateId);

/// Space that shifting reuses from kernel to kernel.
struct Shifter<'a> {
    net: &'a Net,
    by_symbol: Vec<Vec<Step>>,
    symbols: Vec<Symbol>,
    /// Each kernel by the sorted states of its base.
    known: FxHashMap<Box<[StateId]>, KernelId>,
    /// The last move made of a single step into each state.
    single: Vec<Option<(KernelId, u32, MoveId)>>,
    places: Vec<u32>,
    key: Vec<StateId>,
}

impl<'a> Shifter<'a> {
    fn new(net: &'a Net) -> Self {
        let by_symbol = vec![Vec::new(); net.grammar.terminals.len() + net.grammar.rules.len()];
        let (single, places) = (vec![None; net.states.len()], vec![0; net.states.len()]);
        Self {
            net,
            by_symbol,
            symbols: Vec::new(),
            known: FxHashMap::default(),
            single,
            places,
            key: Vec::new(),
        }
    }

    /// Moves the items along each symbol, adding the moves and any new kernels.
    fn shift(&mut self, from: KernelId, items: &[StateId], kernels: &mut Kernels) -> Vec<(Symbol, MoveId)> {
        let grammar = &self.net.grammar;
        for (item, &state) in (0..).zip(items) {
            for arc in &self.net.states[state].arcs {
                let steps = &mut self.by_symbol[grammar.symbol_index(arc.symbol)];
                if steps.is_empty() {
                    self.symbols.push(arc.symbol);
                }
                steps.push((item, arc.to));
            }
        }
        let by_symbol = std::mem::take(&mut self.by_symbol);
        let mut several: FxHashMap<&[Step], MoveId> = FxHashMap::default();
        let mut arcs = Vec::with_capacity(self.symbols.len());
        for index in 0..self.symbols.len() {
            let symbol = self.symbols[index];
            let steps = by_symbol[grammar.symbol_index(symbol)].as_slice();
            let step = match *steps {
                [(item, to)] => match self.single[to] {
                    Some((kernel, source, step)) if (kernel, source) == (from, item) => step,
                    _ => {
                        let step = self.add_move(from, steps, kernels);
                        self.single[to] = Some((from, item, step));
                        step
                    }
                },
                _ => *several.entry(steps).or_insert_with(|| self.add_move(from, steps, kernels)),
            };
            arcs.push((symbol, step));
        }
        self.by_symbol = by_symbol;
        self.symbols.drain(..).for_each(|symbol| self.by_symbol[grammar.symbol_index(symbol)].clear());
        arcs
    }

    fn add_move(&mut self, from: KernelId, steps: &[Step], kernels: &mut Kernels) -> MoveId {
        self.key.clear();
        self.key.extend(steps.iter().map(|step| step.1));
        self.key.sort_unstable();
        self.key.dedup();
        let to = self.known.get(self.key.as_slice()).copied().unwrap_or_else(|| {
            // The base keeps the order of the items that first led to it, as a textbook's does.
            let items: crate::id::OrderedSet<StateId> = steps.iter().map(|step| step.1).collect();
            kernels.list.push(Kernel { items: items.into_iter().collect(), ..Kernel::default() });
            *self.known.entry(self.key.as_slice().into()).or_insert(KernelId::new(kernels.list.len() - 1))
        });
        (0..)
            .zip(&kernels.list[to].items[..self.key.len()])
            .for_each(|(place, &state)| self.places[state] = place);
        let links = Run::push(
            &mut kernels.links,
            steps.iter().map(|&(from, state)| Link { to: self.places[state], from }),
        );
        kernels.links[links.start as usize..].sort_unstable();
        kernels.moves.push(Move { from, to, is_convergent: steps.len() > self.key.len(), links });
        MoveId::new(kernels.moves.len() - 1)
    }
}
