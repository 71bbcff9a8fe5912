//! The shift: moving the items of a kernel along each symbol, and their look-aheads with them.
//!
//! # Worked example
//!
//! In `S -> a S? b | c | d`, the kernel after `a` has the items `1_S` and `0_S`.
//!
//! | Symbol | Moves | Next base |
//! | --- | --- | --- |
//! | `S` | `1_S` | the state before `b` |
//! | `b` | `1_S` | the final state |
//! | `a` | `0_S` | `1_S`: this kernel again |
//! | `c`, `d` | `0_S` | the final state |
//!
//! So five arcs make four moves. `b` reaches the same kernel as `c`, but with another item.

use rustc_hash::FxHashMap;

use super::kernel::{KernelId, Kernels};
use super::keywords::{KeywordFinder, Split};
use super::moves::{KernelArc, Keywords, Link, Move, MoveId};
use crate::grammar::TerminalId;
use crate::id::{OrderedSet, Run};
use crate::net::{MachineArc, Net, SetId, Sets, StateId};

/// An item that takes an arc of its machine.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Advance {
    item: u32,
    to: StateId,
}

/// What the items of a kernel do on one symbol.
#[derive(Clone, Copy, Default)]
struct Uses {
    count: u32,
    first: Advance,
    /// If several items move on it, its list among [`Shifter::joint`].
    list: Option<u32>,
}

/// A move in which one item advances alone.
#[derive(Clone, Copy)]
struct LoneMove {
    from: KernelId,
    item: u32,
    id: MoveId,
}

/// The kernels found so far, and space that shifting reuses from one to the next.
pub(super) struct Shifter<'a> {
    net: &'a Net,
    /// Each kernel with several states in its base, by those states in order.
    known: FxHashMap<Box<[StateId]>, KernelId>,
    /// The last lone move into each state. Most moves are lone, and this spares them two hash tables.
    lone_moves: Vec<Option<LoneMove>>,
    /// For each state, the kernel whose base is just that state.
    alone: Vec<Option<KernelId>>,
    finder: KeywordFinder<'a>,
    uses: Vec<Uses>,
    joint: Vec<Vec<Advance>>,
    /// The terminals of each list of keywords.
    keyword_sets: Vec<SetId>,
    /// Each state's index in the base that is being linked to.
    places: Vec<u32>,
    sorted_base: Vec<StateId>,
}

impl<'a> Shifter<'a> {
    pub fn new(net: &'a Net) -> Self {
        Self {
            net,
            known: FxHashMap::default(),
            lone_moves: vec![None; net.states.len()],
            alone: vec![None; net.states.len()],
            finder: KeywordFinder::new(net),
            uses: vec![Uses::default(); net.grammar.terminals.len() + net.grammar.rules.len()],
            joint: Vec::new(),
            keyword_sets: Vec::new(),
            places: vec![0; net.states.len()],
            sorted_base: Vec::new(),
        }
    }

    /// Adds the moves that leave the kernel `from`, and any new kernels, to `kernels`. Gives its keywords, and all
    /// the terminals that leave it.
    pub fn shift(
        &mut self,
        from: KernelId,
        items: &[StateId],
        kernels: &mut Kernels,
    ) -> (Vec<Keywords>, SetId) {
        let net = self.net;
        // In a prefix tree, this is so of most kernels after a whole production.
        if items.iter().all(|&state| net.states[state].arcs.is_empty()) {
            kernels.unshared.end_kernel(Vec::new());
            return (Vec::new(), Sets::EMPTY);
        }
        let splits = self.finder.split(items);
        let own = self.own_arcs(items, &splits);
        let joint = self.gather(&own);
        let mut joint_moves: FxHashMap<&[Advance], MoveId> = FxHashMap::default();
        let mut arcs = Vec::with_capacity(own.len());
        for &(item, arc) in &own {
            let Some(item) = item else {
                // A keyword only makes its kernel here, so that kernels are numbered in the order of the arcs.
                self.kernel_of(arc.to, kernels);
                continue;
            };
            // Only the first item that has a symbol makes its arc.
            let step = match std::mem::take(&mut self.uses[net.grammar.symbol_index(arc.symbol)]) {
                Uses { count: 0, .. } => continue,
                Uses { list: None, .. } => self.lone_move(from, Advance { item, to: arc.to }, kernels),
                Uses { list: Some(list), .. } => {
                    let several = joint[list as usize].as_slice();
                    *joint_moves.entry(several).or_insert_with(|| self.add_move(from, several, kernels))
                }
            };
            arcs.push(KernelArc { symbol: arc.symbol, step });
        }
        let mut keywords = Vec::new();
        for ((item, &state), split) in (0..).zip(items).zip(splits) {
            keywords.extend(split.map(|split| Keywords { item, list: self.list_of(state, split, kernels) }));
        }
        self.joint = joint;

        let unshared = kernels.sets.of(arcs.iter().filter_map(|arc| arc.symbol.terminal()));
        let shared = keywords.iter().map(|keywords| self.keyword_sets[keywords.list]);
        let shifts = shared.fold(unshared, |shifts, set| kernels.sets.union(shifts, set));
        arcs.shrink_to_fit();
        kernels.unshared.end_kernel(arcs);
        (keywords, shifts)
    }

    /// The arcs of some items, each with its item. A keyword has no item, and is left out once its list is made.
    fn own_arcs(&self, items: &[StateId], splits: &[Option<usize>]) -> Vec<(Option<u32>, &'a MachineArc)> {
        let mut listed = Vec::new();
        for ((item, &state), split) in (0..).zip(items).zip(splits) {
            let arcs = &self.net.states[state].arcs;
            match split.map(|split| &self.finder.splits[split]) {
                None => listed.extend(arcs.iter().map(|arc| (Some(item), arc))),
                Some(Split { own, list: Some(_) }) => {
                    listed.extend(own.iter().map(|&index| (Some(item), &arcs[index as usize])))
                }
                Some(Split { own, list: None }) => {
                    listed.extend(
                        (0..)
                            .zip(arcs)
                            .map(|(index, arc)| (own.binary_search(&index).ok().map(|_| item), arc)),
                    );
                }
            }
        }
        listed
    }

    /// Counts the items that move on each symbol. Gives the advances of each symbol that has several.
    fn gather(&mut self, arcs: &[(Option<u32>, &MachineArc)]) -> Vec<Vec<Advance>> {
        let (mut joint, mut lists) = (std::mem::take(&mut self.joint), 0);
        for &(item, arc) in arcs {
            let Some(item) = item else { continue };
            let uses = &mut self.uses[self.net.grammar.symbol_index(arc.symbol)];
            let advance = Advance { item, to: arc.to };
            uses.count += 1;
            if uses.count == 1 {
                uses.first = advance;
                continue;
            }
            let list = *uses.list.get_or_insert_with(|| {
                joint.resize_with(joint.len().max(lists + 1), Vec::new);
                joint[lists].clear();
                joint[lists].push(uses.first);
                lists += 1;
                lists as u32 - 1
            });
            joint[list as usize].push(advance);
        }
        joint
    }

    /// The list of the keywords of a state, which is made when its split is first used.
    fn list_of(&mut self, state: StateId, split: usize, kernels: &mut Kernels) -> usize {
        let Split { own, list } = &mut self.finder.splits[split];
        *list.get_or_insert_with(|| {
            let shared = (0..)
                .zip(&self.net.states[state].arcs)
                .filter(|(index, _)| own.binary_search(index).is_err());
            let keywords: Vec<(TerminalId, KernelId)> =
                shared.filter_map(|(_, arc)| arc.symbol.terminal().zip(self.alone[arc.to])).collect();
            self.keyword_sets.push(kernels.sets.of(keywords.iter().map(|&(terminal, _)| terminal)));
            kernels.keyword_lists.push(keywords);
            kernels.keyword_lists.len() - 1
        })
    }

    fn lone_move(&mut self, from: KernelId, advance: Advance, kernels: &mut Kernels) -> MoveId {
        if let Some(last) =
            self.lone_moves[advance.to].filter(|last| (last.from, last.item) == (from, advance.item))
        {
            return last.id;
        }
        let to = self.kernel_of(advance.to, kernels);
        let links = Run::push(&mut kernels.unshared.links, [Link { to: 0, from: advance.item }]);
        let id = kernels.unshared.add(Move { from, to, is_convergent: false, links });
        self.lone_moves[advance.to] = Some(LoneMove { from, item: advance.item, id });
        id
    }

    /// The kernel whose base is just one state.
    #[inline]
    fn kernel_of(&mut self, state: StateId, kernels: &mut Kernels) -> KernelId {
        *self.alone[state].get_or_insert_with(|| kernels.add(vec![state]))
    }

    fn add_move(&mut self, from: KernelId, advances: &[Advance], kernels: &mut Kernels) -> MoveId {
        let to = self.kernel_after(advances, kernels);
        let base_len = self.sorted_base.len();
        for (place, &state) in (0..).zip(&kernels.list[to].items[..base_len]) {
            self.places[state] = place;
        }
        let link = |advance: &Advance| Link { to: self.places[advance.to], from: advance.item };
        let moves = &mut kernels.unshared;
        let links = Run::push(&mut moves.links, advances.iter().map(link));
        moves.links[links.start as usize..].sort_unstable();
        moves.add(Move { from, to, is_convergent: advances.len() > base_len, links })
    }

    /// The kernel whose base some items advance to, which is left in `sorted_base`.
    fn kernel_after(&mut self, advances: &[Advance], kernels: &mut Kernels) -> KernelId {
        self.sorted_base.clear();
        self.sorted_base.extend(advances.iter().map(|advance| advance.to));
        self.sorted_base.sort_unstable();
        self.sorted_base.dedup();
        if let [only] = self.sorted_base[..] {
            return self.kernel_of(only, kernels);
        }
        if let Some(&known) = self.known.get(self.sorted_base.as_slice()) {
            return known;
        }
        // The base keeps the order of the items that first led to it, as a textbook's does.
        let base: OrderedSet<StateId> = advances.iter().map(|advance| advance.to).collect();
        let id = kernels.add(base.into_iter().collect());
        self.known.insert(self.sorted_base.as_slice().into(), id);
        id
    }
}

/// Fills `base` with the look-aheads after a move. Items that land on one state unite theirs.
pub(super) fn carry(links: &[Link], lookaheads: &[SetId], base: &mut Vec<SetId>, sets: &mut Sets) {
    base.clear();
    for link in links {
        debug_assert!(link.to as usize <= base.len(), "links are ordered by their targets");
        let lookahead = lookaheads[link.from as usize];
        match base.get_mut(link.to as usize) {
            Some(united) => *united = sets.union(*united, lookahead),
            None => base.push(lookahead),
        }
    }
}

#[test]
fn the_worked_example() {
    let pilot = super::Pilot::of_text("S -> a S? b | c | d ;", Default::default());
    let kernel = pilot.kernel(pilot.after("a"));
    assert_eq!((kernel.arc_count, pilot.kernels.move_ids(kernel).count()), (5, 4));
    let [a, b, c, d] = ["a", "b", "c", "d"]
        .map(|name| pilot.kernels.move_on(kernel, pilot.net.symbols_named(name)[0]).unwrap());
    let moves = pilot.kernels.moves();
    assert!(c == d && b != c && moves[b].to == moves[c].to && moves[a].to == moves[a].from);
}
