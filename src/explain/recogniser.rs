//! A recogniser that obeys precedence, and takes every action that it leaves.
//!
//! Its stacks share their elements in one graph. Reading a terminal only adds elements, so several
//! terminals can be tried after one prefix.
//!
//! # Worked example
//!
//! `S -> A x y | B x z ;  A -> a ;  B -> a` has a conflict on `x`. Both reductions are made, so after
//! `a x` there are two stacks. `y` goes on with one of them, and `z` with the other.

use rustc_hash::FxHashSet;

use crate::grammar::{Symbol, TerminalId};
use crate::id::{OrderedMap, id};
use crate::pilot::{Cell, KernelId, MStateId, MoveId, Pilot, Rival};

id!(
    /// An index into [`Stacks::elements`].
    ElementId
);

const BOTTOM: ElementId = ElementId(0);

struct Element {
    m_state: MStateId,
    /// The elements that it lies on, each with the move from there.
    below: Vec<(ElementId, MoveId)>,
}

/// The tops of all the stacks after some prefix. There are none if the prefix is rejected.
pub(super) type Tops = Vec<ElementId>;

pub(super) struct Stacks<'a> {
    pilot: &'a Pilot,
    elements: Vec<Element>,
    cell: Cell,
    /// The work so far.
    pub steps: usize,
}

/// The reductions before one terminal.
#[derive(Default)]
struct Round {
    /// The elements that reductions have pushed.
    pushed: OrderedMap<MStateId, ElementId>,
    /// The items whose threads are being followed down to where they began.
    followed: FxHashSet<(ElementId, u32)>,
    pending: Vec<(ElementId, u32)>,
    shifting: Vec<ElementId>,
    accepts: bool,
}

impl<'a> Stacks<'a> {
    pub fn new(pilot: &'a Pilot) -> Self {
        let elements = vec![Element { m_state: MStateId::INITIAL, below: Vec::new() }];
        Self { pilot, elements, cell: Cell::default(), steps: 0 }
    }

    pub fn start() -> Tops {
        vec![BOTTOM]
    }

    pub fn len(&self) -> usize {
        self.elements.len()
    }

    /// The kernels on top of some stacks, ascending.
    pub fn kernels(&self, tops: &Tops) -> Vec<KernelId> {
        let mut kernels: Vec<KernelId> =
            tops.iter().map(|&top| self.pilot.kernel_id(self.elements[top].m_state)).collect();
        kernels.sort_unstable();
        kernels.dedup();
        kernels
    }

    /// Forgets what was read since there were `len` elements.
    pub fn truncate(&mut self, len: usize) {
        self.elements.truncate(len);
    }

    pub fn read(&mut self, tops: &Tops, terminal: TerminalId) -> Tops {
        let round = self.reduce(tops, terminal);
        self.shift(round, terminal)
    }

    fn shift(&mut self, round: Round, terminal: TerminalId) -> Tops {
        let mut shifted = OrderedMap::default();
        for element in round.shifting {
            self.push(element, Symbol::Terminal(terminal), &mut shifted);
        }
        shifted.into_values().collect()
    }

    /// Whether some stack can read all the terminals. The last may be the end marker.
    pub fn can_read(&mut self, mut tops: Tops, terminals: &[TerminalId]) -> bool {
        for &terminal in terminals {
            if terminal == self.pilot.net.grammar.end() {
                return self.accepts(&tops);
            }
            tops = self.read(&tops, terminal);
        }
        !tops.is_empty()
    }

    /// Whether a parser with `prefix` on its stack can read all the terminals, if it first makes `choice`.
    pub fn can_read_by(&mut self, prefix: &[Symbol], choice: Rival, terminals: &[TerminalId]) -> bool {
        let mut top = BOTTOM;
        for &symbol in prefix {
            let Some((next, _)) = self.push(top, symbol, &mut OrderedMap::default()) else { return false };
            top = next;
        }
        let Some((&first, rest)) = terminals.split_first() else { return true };
        let mut round = Round::default();
        match choice {
            Rival::Shift => round.shifting.push(top),
            Rival::End(item) => round.pending.push((top, item)),
        }
        let round = self.finish(round, first);
        if first == self.pilot.net.grammar.end() {
            // Here the choice to shift stands for accepting.
            return round.accepts || choice == Rival::Shift;
        }
        let tops = self.shift(round, first);
        self.can_read(tops, rest)
    }

    pub fn accepts(&mut self, tops: &Tops) -> bool {
        self.reduce(tops, self.pilot.net.grammar.end()).accepts
    }

    pub fn accepts_sentence(&mut self, sentence: &[TerminalId]) -> bool {
        let tops = sentence.iter().fold(Self::start(), |tops, &terminal| self.read(&tops, terminal));
        let accepts = self.accepts(&tops);
        self.truncate(1);
        accepts
    }

    fn reduce(&mut self, tops: &Tops, terminal: TerminalId) -> Round {
        let mut round = Round::default();
        for &top in tops {
            self.decide(top, terminal, &mut round);
        }
        self.finish(round, terminal)
    }

    /// Makes the reductions that are pending, and all that follow from them.
    fn finish(&mut self, mut round: Round, terminal: TerminalId) -> Round {
        let pilot = self.pilot;
        while let Some((element, item)) = round.pending.pop() {
            self.steps += 1;
            if !round.followed.insert((element, item)) {
                continue;
            }
            let kernel = pilot.kernel(self.elements[element].m_state);
            if item < kernel.base {
                for &(below, step) in &self.elements[element].below {
                    self.follow(item, below, step, &mut round);
                }
                continue;
            }
            // The handle begins here.
            let rule = pilot.net.states[kernel.state(item)].rule;
            round.accepts |= element == BOTTOM && rule == pilot.net.grammar.start;
            let first_new = self.elements.len();
            let Some((top, step)) = self.push(element, Symbol::Rule(rule), &mut round.pushed) else {
                continue;
            };
            if top.index() == first_new {
                self.decide(top, terminal, &mut round);
                continue;
            }
            // The threads that were followed through this element have one more way down.
            for item in 0..pilot.kernel(self.elements[top].m_state).base {
                if round.followed.contains(&(top, item)) {
                    self.follow(item, element, step, &mut round);
                }
            }
        }
        round
    }

    fn decide(&mut self, top: ElementId, terminal: TerminalId, round: &mut Round) {
        self.pilot.decide(self.elements[top].m_state, terminal, &mut self.cell);
        self.steps += 1 + self.cell.candidates.len();
        if !self.cell.is_forbidden() {
            round.shifting.extend(self.cell.shifts.then_some(top));
            round.pending.extend(self.cell.reductions.iter().map(|reduction| (top, reduction.item)));
        }
    }

    fn follow(&self, item: u32, below: ElementId, step: MoveId, round: &mut Round) {
        let kernels = &self.pilot.kernels;
        round.pending.extend(kernels.sources(&kernels.moves()[step], item).map(|source| (below, source)));
    }

    /// Lays the m-state after `symbol` on an element, sharing it with `pushed`. Nothing if that is not new.
    fn push(
        &mut self,
        on: ElementId,
        symbol: Symbol,
        pushed: &mut OrderedMap<MStateId, ElementId>,
    ) -> Option<(ElementId, MoveId)> {
        let from = self.elements[on].m_state;
        self.steps += 1 + self.pilot.kernel(from).arc_count / 32;
        let step = self.pilot.kernels.move_on(self.pilot.kernel(from), symbol)?;
        let m_state = self.pilot.target(from, step);
        let top = *pushed.entry(m_state).or_insert_with(|| {
            self.elements.push(Element { m_state, below: Vec::new() });
            ElementId::new(self.elements.len() - 1)
        });
        let below = &mut self.elements[top].below;
        if below.contains(&(on, step)) {
            return None;
        }
        below.push((on, step));
        Some((top, step))
    }
}

#[test]
fn the_worked_example() {
    let pilot = Pilot::of_text("S -> A x y | B x z ; A -> a ; B -> a ;", Default::default());
    let mut stacks = Stacks::new(&pilot);
    let after_a = stacks.read(&Stacks::start(), pilot.net.terminal_named("a"));
    let after_x = stacks.read(&after_a, pilot.net.terminal_named("x"));
    assert_eq!((after_a.len(), after_x.len()), (1, 2));
    for last in ["y", "z"] {
        let tops = stacks.read(&after_x, pilot.net.terminal_named(last));
        assert!(tops.len() == 1 && stacks.accepts(&tops));
    }
}
