//! Two sentences that show a cause, or one with two trees.
//!
//! The searches run on the kernels, so they are the same for every pilot. Only if precedence bars the
//! prefix that they find is one sought among the m-states themselves.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::ambiguity::{Effort, Search};
use super::context::Context;
use super::example::{Example, Sketch};
use super::fork::Fork;
use super::group::Group;
use super::place::{self, Place};
use super::roads::{Path, Roads};
use super::shortest::Beginnings;
use crate::grammar::{Symbol, TerminalId};
use crate::id::OrderedMap;
use crate::net::Sets;
use crate::pilot::{MStateId, Pilot};

/// How many conflicts of a cause are searched from.
const SEARCHED_FORKS: usize = 6;

/// One conflict of a cause, shown on two sentences.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    pub m_state: MStateId,
    pub terminal: TerminalId,
    /// The first reduces; the second reduces otherwise, shifts or accepts.
    pub examples: [Example; 2],
    pub places: [Option<Place>; 2],
    /// Where the look-ahead comes from in each sentence.
    pub origins: [Option<Place>; 2],
    /// If not, no sentence has the look-ahead after both choices, and the method is just too weak.
    pub is_real: bool,
    pub is_ambiguous: bool,
}

pub(super) struct Witnesses<'a> {
    pilot: &'a Pilot,
    /// That of the pilot merged by kernel.
    context: &'a Context<'a>,
    own_roads: OnceCell<Roads<'a>>,
    sets: Sets,
    beginnings: FxHashMap<TerminalId, Beginnings>,
}

impl<'a> Witnesses<'a> {
    pub fn new(pilot: &'a Pilot, context: &'a Context<'a>) -> Self {
        let sets = context.guide.sets.clone();
        Self { pilot, context, own_roads: OnceCell::new(), sets, beginnings: FxHashMap::default() }
    }

    /// The m-state after `prefix`, if precedence lets a parser get there and it has the fork's conflict.
    fn conflict_after(&self, fork: &Fork, prefix: &[Symbol]) -> Option<MStateId> {
        let m_state = self.pilot.reached_by(prefix)?;
        let mut conflicts = self.pilot.conflicts_in(m_state).iter();
        conflicts.any(|own| (own.kind, own.lookahead) == (fork.kind, fork.terminal)).then_some(m_state)
    }

    fn path(&self, group: &Group, fork: &Fork) -> Option<Path> {
        let search = |roads: &Roads<'_>, to: MStateId| match group.cured_by {
            Some(_) => Some(roads.approach(to)),
            None => fork.path(self.context, roads, to),
        };
        let by_kernels = search(&self.context.roads, MStateId(fork.kernel.0))?;
        if self.conflict_after(fork, &by_kernels.symbols).is_some() || !self.pilot.reach.holds(fork.m_state) {
            return Some(by_kernels);
        }
        let own_roads = self.own_roads.get_or_init(|| Roads::new(self.pilot, self.context.shortest));
        search(own_roads, fork.m_state).or(Some(by_kernels))
    }

    /// Some forks of the group with their paths: those nearest to I0, and each kernel before any second terminal.
    fn forks(&self, group: &Group) -> Vec<(Fork, Path)> {
        let (pilot, context) = (self.pilot, self.context);
        let mut by_kernel: OrderedMap<_, OrderedMap<_, _>> = OrderedMap::default();
        for conflict in &group.conflicts {
            by_kernel
                .entry(pilot.kernel_id(conflict.m_state))
                .or_default()
                .entry(conflict.lookahead)
                .or_insert(conflict);
        }
        let ranked = by_kernel.iter().flat_map(|(&kernel, conflicts)| {
            (0..).zip(conflicts.values()).map(move |(rank, c)| (rank, kernel, *c))
        });
        let mut ranked: Vec<(usize, _, _)> = ranked.collect();
        ranked.sort_by_key(|&(rank, kernel, _)| (rank, context.roads.distance(MStateId(kernel.0))));
        let with_path = |fork: Fork| self.path(group, &fork).map(|path| (fork, path));
        let forks = ranked
            .into_iter()
            .take(4 * SEARCHED_FORKS)
            .filter_map(|(.., c)| Fork::all(pilot, c).into_iter().find_map(with_path));
        let mut forks: Vec<(Fork, Path)> = forks.take(SEARCHED_FORKS).collect();
        forks.sort_by_key(|(fork, path)| self.conflict_after(fork, &path.symbols).is_none());
        forks
    }

    /// `steps` bounds the search for an ambiguous sentence.
    pub fn find(&mut self, group: &Group, steps: usize) -> Option<Witness> {
        let (forks, context, is_real) = (self.forks(group), self.context, group.cured_by.is_none());
        for (fork, _) in &forks {
            self.beginnings
                .entry(fork.terminal)
                .or_insert_with(|| context.shortest.beginning_with(fork.terminal));
        }
        let (first, path) = forks.first()?;
        let beginnings = Some(&self.beginnings[&first.terminal]).filter(|_| is_real);
        let (plain, _) = self.describe(first, first.sketches(context, path, beginnings)?, is_real);
        // Between ANTLR's operators, the two trees of a sentence are not what is left undecided.
        if plain.is_ambiguous || !is_real || group.doubt.is_some() {
            return Some(plain);
        }
        self.ambiguous(&forks, steps).or(Some(plain))
    }

    fn ambiguous(&mut self, forks: &[(Fork, Path)], steps: usize) -> Option<Witness> {
        // A known prefix makes a quick search, and an open one a thorough search. Most end early, so
        // all get a few steps before any gets many.
        let open = &Path::default();
        let round = |steps: usize| {
            let quick = forks.iter().map(move |(fork, path)| (fork, path, steps / 5));
            quick.chain(forks.iter().map(move |(fork, _)| (fork, open, steps * 4 / 5)))
        };
        let mut attempts =
            [steps / 100, steps / 10, steps].into_iter().flat_map(|steps| round(steps / forks.len()));
        let (fork, found) = attempts
            .find_map(|(fork, known, steps)| Some((fork, self.search(fork, known, Effort::hasty(steps))?)))?;
        let shorter = self.search(fork, open, Effort::patient(steps / 100));
        shorter.into_iter().chain([found]).min_by_key(|witness| witness.examples[0].sentence.len())
    }

    fn search(&mut self, fork: &Fork, known: &Path, effort: Effort) -> Option<Witness> {
        let beginnings = &self.beginnings[&fork.terminal];
        let sketches = Search::run(self.context, &mut self.sets, fork, known, beginnings, effort)?;
        let (witness, is_reached) = self.describe(fork, sketches, true);
        (is_reached || !self.pilot.has_exact_actions()).then_some(witness)
    }

    /// The witness, and whether a parser that obeys precedence comes to the conflict on it.
    fn describe(&self, fork: &Fork, sketches: [Sketch; 2], is_real: bool) -> (Witness, bool) {
        let grammar = &self.pilot.net.grammar;
        let examples = Example::pair(sketches, self.context.shortest);
        let sketch = |side: usize| &examples[side].sketch;
        let lead =
            fork.meeting.map_or(0, |(_, state)| 1 + self.context.shortest.symbols(state).count() as u32);
        let prefix: Vec<Symbol> =
            (0..sketch(0).point - lead).map(|node| sketch(0).tree.label(node).symbol()).collect();
        let origins = [0, 1].map(|side| place::of_leaf(grammar, sketch(side), sketch(side).lookahead()?));
        let places = [0, 1].map(|side| match fork.items[side] {
            Some(_) if lead > 0 => place::of_leaf(grammar, sketch(side), prefix.len() as u32),
            Some(_) => {
                place::of_handle(grammar, sketch(side), side * usize::from(fork.items[0] == fork.items[1]))
            }
            None => origins[side].clone(),
        });
        let is_ambiguous = is_real && examples[0].sentence == examples[1].sentence;
        let reached = self.conflict_after(fork, &prefix);
        let witness = Witness {
            m_state: reached.unwrap_or(fork.m_state),
            terminal: fork.terminal,
            examples,
            places,
            origins,
            is_real,
            is_ambiguous,
        };
        (witness, reached.is_some())
    }
}
