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

use super::kernel::{Kernel, KernelArc, KernelId, Kernels, Link, Move, MoveId};
use crate::grammar::Symbol;
use crate::id::{OrderedSet, Run};
use crate::net::{Net, SetId, Sets, StateId};

/// An item that takes an arc of its machine.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Advance {
    item: u32,
    to: StateId,
}

/// A move in which one item advances alone.
#[derive(Clone, Copy)]
struct LoneMove {
    from: KernelId,
    to: KernelId,
    item: u32,
    id: MoveId,
}

/// The kernels found so far, and space that shifting reuses from one to the next.
pub(super) struct Shifter<'a> {
    net: &'a Net,
    /// Each kernel by the sorted states of its base.
    known: FxHashMap<Box<[StateId]>, KernelId>,
    /// The last lone move into each state. Most moves are lone, and this spares them two hash tables.
    lone_moves: Vec<Option<LoneMove>>,
    by_symbol: Vec<Vec<Advance>>,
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
            by_symbol: vec![Vec::new(); net.grammar.terminals.len() + net.grammar.rules.len()],
            places: vec![0; net.states.len()],
            sorted_base: Vec::new(),
        }
    }

    /// The arcs that leave the kernel `from`. Their moves, and any new kernels, are added to `kernels`.
    pub fn shift(&mut self, from: KernelId, items: &[StateId], kernels: &mut Kernels) -> Vec<KernelArc> {
        let grammar = &self.net.grammar;
        let mut by_symbol = std::mem::take(&mut self.by_symbol);
        let mut symbols: Vec<Symbol> = Vec::new();
        for (item, &state) in (0..).zip(items) {
            for arc in &self.net.states[state].arcs {
                let advances = &mut by_symbol[grammar.symbol_index(arc.symbol)];
                if advances.is_empty() {
                    symbols.push(arc.symbol);
                }
                advances.push(Advance { item, to: arc.to });
            }
        }

        let mut joint_moves: FxHashMap<&[Advance], MoveId> = FxHashMap::default();
        let mut arcs = Vec::with_capacity(symbols.len());
        for &symbol in &symbols {
            let step = match by_symbol[grammar.symbol_index(symbol)].as_slice() {
                &[advance] => self.lone_move(from, advance, kernels),
                several => {
                    *joint_moves.entry(several).or_insert_with(|| self.add_move(from, several, kernels))
                }
            };
            arcs.push(KernelArc { symbol, step });
        }

        for symbol in symbols {
            by_symbol[grammar.symbol_index(symbol)].clear();
        }
        self.by_symbol = by_symbol;
        arcs
    }

    fn lone_move(&mut self, from: KernelId, advance: Advance, kernels: &mut Kernels) -> MoveId {
        let id = match self.lone_moves[advance.to] {
            Some(last) if last.from == from && last.item == advance.item => return last.id,
            // Any lone move into a state leads to the kernel whose base is just that state.
            Some(last) => {
                let links = Run::push(&mut kernels.links, [Link { to: 0, from: advance.item }]);
                kernels.moves.push(Move { from, to: last.to, is_convergent: false, links });
                MoveId::new(kernels.moves.len() - 1)
            }
            None => self.add_move(from, &[advance], kernels),
        };
        let to = kernels.moves[id].to;
        self.lone_moves[advance.to] = Some(LoneMove { from, to, item: advance.item, id });
        id
    }

    fn add_move(&mut self, from: KernelId, advances: &[Advance], kernels: &mut Kernels) -> MoveId {
        let to = self.kernel_after(advances, kernels);
        let base_len = self.sorted_base.len();
        for (place, &state) in (0..).zip(&kernels.list[to].items[..base_len]) {
            self.places[state] = place;
        }
        let link = |advance: &Advance| Link { to: self.places[advance.to], from: advance.item };
        let links = Run::push(&mut kernels.links, advances.iter().map(link));
        kernels.links[links.start as usize..].sort_unstable();
        kernels.moves.push(Move { from, to, is_convergent: advances.len() > base_len, links });
        MoveId::new(kernels.moves.len() - 1)
    }

    /// The kernel whose base some items advance to, which is left in `sorted_base`.
    fn kernel_after(&mut self, advances: &[Advance], kernels: &mut Kernels) -> KernelId {
        self.sorted_base.clear();
        self.sorted_base.extend(advances.iter().map(|advance| advance.to));
        self.sorted_base.sort_unstable();
        self.sorted_base.dedup();
        if let Some(&known) = self.known.get(self.sorted_base.as_slice()) {
            return known;
        }
        // The base keeps the order of the items that first led to it, as a textbook's does.
        let base: OrderedSet<StateId> = advances.iter().map(|advance| advance.to).collect();
        let id = KernelId::new(kernels.list.len());
        kernels.list.push(Kernel { items: base.into_iter().collect(), ..Kernel::default() });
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
    assert_eq!((kernel.arcs.len(), kernel.move_ids().count()), (5, 4));
    let [a, b, c, d] =
        ["a", "b", "c", "d"].map(|name| kernel.move_on(pilot.net.symbols_named(name)[0]).unwrap());
    let moves = &pilot.kernels.moves;
    assert!(c == d && b != c && moves[b].to == moves[c].to && moves[a].to == moves[a].from);
}
