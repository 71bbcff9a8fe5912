//! How many terminals of look-ahead a conflict needs, without building the pilot of ELR(k).
//!
//! A conflict of ELR(k) is one of ELR(1) whose two choices share a string of k terminals after one prefix. So the
//! shared strings are grown a terminal at a time. Each choice's [`LookaheadSource`]s give what it could have next on any
//! path. Where those overlap, the two are traced back together, since they have to do so on the same path.
//!
//! # Worked example
//!
//! In `S -> A x x y | B x x z ;  A -> a ;  B -> a`, both reductions have `x`, and after that `x`. After `x x`
//! one has `y` and the other `z`, so three terminals settle it.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lookahead_sources::{LookaheadSource, LookaheadSources, Node};
use super::{Conflict, ConflictKind, Merging, Pilot};
use crate::diagnostic::{Budget, Control, Diagnostic, Phrase, Result, limits};
use crate::grammar::{Symbol, TerminalId};
use crate::id::OrderedMap;
use crate::net::{SetId, Sets, Word};

/// What a pair of look-ahead sources counts for towards the limit.
const STEPS_PER_PAIR: usize = 6;

/// One of the things that the parser could do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Rival {
    /// End the machine of this item, at once or after a convergence.
    End(u32),
    Shift,
}

#[derive(Clone, Debug)]
pub(crate) enum Depth {
    /// This many terminals settle it, and no fewer.
    Settled(usize),
    /// Two choices share a string that is as long as was tried, or that goes through the end marker.
    Shared([Rival; 2], Word),
}

/// Two choices of a node on a terminal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CompetingPair {
    node: Node,
    terminal: TerminalId,
    choices: [Rival; 2],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    node: Node,
    lookahead_sources: [LookaheadSource; 2],
}

pub(crate) struct Depths<'a> {
    lookahead_sources: LookaheadSources<'a>,
    /// By the most terminals that were tried.
    known: FxHashMap<(CompetingPair, usize), Depth>,
}

impl<'a> Depths<'a> {
    pub fn new(pilot: &'a Pilot) -> Result<Self> {
        if pilot.merging == Merging::Unconfirmed || !pilot.has_exact_actions() && pilot.has_dropped_actions {
            let message =
                "the pilot is over the limit on m-states, so its conflicts cannot be followed further";
            return Err(
                Diagnostic::error(limits::CODE, message).help(Phrase::from("raise ") + Control::MaxStates)
            );
        }
        Ok(Self { lookahead_sources: LookaheadSources::new(pilot), known: FxHashMap::default() })
    }

    /// The budget of all later questions. A caller may put a smaller one in its place.
    pub fn budget(&mut self) -> &mut Budget {
        &mut self.lookahead_sources.prefixes.budget
    }

    /// Trying at most `most` terminals.
    pub fn of(&mut self, conflict: &Conflict, most: usize) -> Result<Depth> {
        let pilot = self.lookahead_sources.pilot;
        let (node, terminal) = (self.lookahead_sources.node(conflict.m_state), conflict.lookahead);
        let rivals: Vec<Rival> = pilot.rivals(conflict).into_iter().map(Rival::End).collect();
        let pairs: Vec<[Rival; 2]> = match conflict.kind {
            ConflictKind::ShiftReduce | ConflictKind::AcceptReduce => {
                rivals.iter().map(|&rival| [rival, Rival::Shift]).collect()
            }
            _ => (0..rivals.len())
                .flat_map(|later| {
                    rivals[..later].iter().map(|&rival| [rival, rivals[later]]).collect::<Vec<_>>()
                })
                .collect(),
        };
        self.lookahead_sources.prefixes.spend(1 + pairs.len())?;
        let mut needed = 2;
        for choices in pairs {
            let key = (CompetingPair { node, terminal, choices }, most);
            if !self.known.contains_key(&key) {
                let rule =
                    &pilot.net.grammar.rules[pilot.rule_of(conflict.m_state, pilot.rivals(conflict)[0])];
                let depth = self.deepen(key.0, most).map_err(|error| error.in_rule(&rule.name, rule.span))?;
                self.known.insert(key, depth);
            }
            match &self.known[&key] {
                Depth::Settled(terminals) => needed = needed.max(*terminals),
                shared => return Ok(shared.clone()),
            }
        }
        Ok(Depth::Settled(needed))
    }

    fn deepen(&mut self, rivalry: CompetingPair, most: usize) -> Result<Depth> {
        let end = self.lookahead_sources.pilot.net.grammar.end();
        let (mut longest, mut pending) = (0, vec![vec![rivalry.terminal]]);
        while let Some(word) = pending.pop() {
            if word.len() >= most || word.last() == Some(&end) {
                return Ok(Depth::Shared(rivalry.choices, word));
            }
            longest = longest.max(word.len());
            let shared = self.shared_after(rivalry, &word, word.len() + 1 == most)?;
            if word.len() + 1 == most
                && let Some(last) = self.lookahead_sources.prefixes.sets.iter(shared).next()
            {
                return Ok(Depth::Shared(rivalry.choices, [&word[..], &[last]].concat()));
            }
            // Of the terminals that behave alike, only the first is tried.
            let next = self.lookahead_sources.prefixes.with_representatives(None, &word, shared)?;
            let distinct = next.into_iter().filter(|(terminal, representative)| terminal == representative);
            pending.extend(distinct.rev().map(|(terminal, _)| [&word[..], &[terminal]].concat()));
        }
        Ok(Depth::Settled(longest + 1))
    }

    fn first_pairs(
        &mut self,
        CompetingPair { node, terminal, choices }: CompetingPair,
        word: &[TerminalId],
    ) -> Result<Vec<Pair>> {
        let (pilot, kernel) = (self.lookahead_sources.pilot, self.lookahead_sources.kernel(node));
        let mut sides = [Vec::new(), Vec::new()];
        for (choice, lookahead_sources) in choices.into_iter().zip(&mut sides) {
            if let Rival::End(item) = choice {
                lookahead_sources.push(LookaheadSource::Open { item, read: 0 });
                continue;
            }
            let Some(step) = pilot.kernels.move_on(kernel, Symbol::Terminal(terminal)) else { continue };
            let step = &pilot.kernels.moves()[step];
            for link in pilot.kernels.links(step) {
                let state = pilot.kernels.list[step.to].state(link.to);
                self.lookahead_sources.lanes_of((link.from, state), word, 1, lookahead_sources)?;
            }
        }
        Ok(sides[0]
            .iter()
            .flat_map(|&a| sides[1].iter().map(move |&b| Pair { node, lookahead_sources: [a, b] }))
            .collect())
    }

    /// What both look-ahead sources could have next, though perhaps not on one path.
    fn bound(&mut self, Pair { node, lookahead_sources }: Pair, word: &[TerminalId]) -> Result<SetId> {
        self.lookahead_sources.prefixes.spend(STEPS_PER_PAIR)?;
        let [first, second] = [
            self.lookahead_sources.next(node, lookahead_sources[0], word)?,
            self.lookahead_sources.next(node, lookahead_sources[1], word)?,
        ];
        Ok(self.lookahead_sources.prefixes.sets.intersection(first, second))
    }

    /// The pairs that one comes from, each with the symbol that was read since, if any.
    fn earlier(&mut self, pair: Pair, word: &[TerminalId]) -> Result<Vec<(Pair, Option<Symbol>)>> {
        let base = self.lookahead_sources.kernel(pair.node).base;
        for side in 0..2 {
            if let LookaheadSource::Open { item, read } = pair.lookahead_sources[side]
                && item >= base
            {
                let with = |lookahead_source: LookaheadSource| Pair {
                    lookahead_sources: if side == 0 {
                        [lookahead_source, pair.lookahead_sources[1]]
                    } else {
                        [pair.lookahead_sources[0], lookahead_source]
                    },
                    ..pair
                };
                return Ok(self
                    .lookahead_sources
                    .of_callers(pair.node, item, word, read)?
                    .into_iter()
                    .map(|lookahead_source| (with(lookahead_source), None))
                    .collect());
            }
        }
        let mut earlier = Vec::new();
        for &incoming_arc in &self.lookahead_sources.incoming_arcs[pair.node as usize] {
            let [firsts, seconds] = pair.lookahead_sources.map(|lookahead_source| match lookahead_source {
                LookaheadSource::Known(_) => vec![lookahead_source],
                LookaheadSource::Open { item, read } => self
                    .lookahead_sources
                    .sources(incoming_arc, item)
                    .map(|item| LookaheadSource::Open { item, read })
                    .collect(),
            });
            let pairs = firsts.iter().flat_map(|&a| {
                seconds.iter().map(move |&b| Pair { node: incoming_arc.from, lookahead_sources: [a, b] })
            });
            earlier.extend(pairs.map(|pair| (pair, Some(incoming_arc.symbol))));
        }
        self.lookahead_sources.prefixes.spend(earlier.len())?;
        Ok(earlier)
    }

    /// The terminals that both choices can have after `word`, on one path. With `any`, one of them is enough.
    fn shared_after(&mut self, rivalry: CompetingPair, word: &[TerminalId], any: bool) -> Result<SetId> {
        let mut pending: VecDeque<Pair> = self.first_pairs(rivalry, word)?.into();
        let mut seen: FxHashSet<Pair> = FxHashSet::default();
        let mut shared = Sets::EMPTY;
        while let Some(pair) = pending.pop_front().filter(|_| !any || shared == Sets::EMPTY) {
            let bound = self.bound(pair, word)?;
            let more = self.lookahead_sources.prefixes.sets.union(shared, bound);
            if more == shared {
                continue;
            }
            // The bound is exact if only one source depends on the path.
            if matches!(pair.lookahead_sources, [LookaheadSource::Open { .. }, LookaheadSource::Open { .. }])
                && pair.lookahead_sources[0] != pair.lookahead_sources[1]
            {
                pending.extend(
                    self.earlier(pair, word)?
                        .into_iter()
                        .map(|entry| entry.0)
                        .filter(|&earlier_pair| seen.insert(earlier_pair)),
                );
            } else {
                shared = more;
            }
        }
        Ok(shared)
    }

    /// A short prefix after which two choices of a conflict share a string, as its depth says that they do.
    pub fn prefix(
        &mut self,
        conflict: &Conflict,
        choices: [Rival; 2],
        shared: &[TerminalId],
    ) -> Result<Option<Vec<Symbol>>> {
        let Some((&last, word)) = shared.split_last().filter(|(_, word)| !word.is_empty()) else {
            return Ok(None);
        };
        let rivalry = CompetingPair {
            node: self.lookahead_sources.node(conflict.m_state),
            terminal: conflict.lookahead,
            choices,
        };
        // For each pair, the later one that it leads to, and by which symbol.
        let mut ways: OrderedMap<Pair, Option<(usize, Option<Symbol>)>> =
            self.first_pairs(rivalry, word)?.into_iter().map(|pair| (pair, None)).collect();
        for index in 0.. {
            let Some((&pair, _)) = ways.get_index(index) else { break };
            let bound = self.bound(pair, word)?;
            if !self.lookahead_sources.prefixes.sets.contains(bound, last) {
                continue;
            }
            if !matches!(pair.lookahead_sources, [LookaheadSource::Known(_), LookaheadSource::Known(_)]) {
                for (earlier, symbol) in self.earlier(pair, word)? {
                    ways.entry(earlier).or_insert(Some((index, symbol)));
                }
                continue;
            }
            let incoming_arc = |node: Node| self.lookahead_sources.incoming_arcs[node as usize].first();
            let arcs_back = std::iter::successors(incoming_arc(pair.node), |arc| incoming_arc(arc.from));
            let mut prefix: Vec<Symbol> = arcs_back.map(|arc| arc.symbol).collect();
            prefix.reverse();
            prefix.extend(
                std::iter::successors(ways[index], |&(later, _)| ways[later]).filter_map(|way| way.1),
            );
            return Ok(Some(prefix));
        }
        Ok(None)
    }
}

#[test]
fn the_worked_example() {
    let pilot = Pilot::of_text("S -> A x x y | B x x z ; A -> a ; B -> a ;", Default::default());
    let mut depths = Depths::new(&pilot).unwrap();
    assert!(matches!(depths.of(&pilot.conflicts[0], 5), Ok(Depth::Settled(3))));
    let Ok(Depth::Shared(choices, word)) = depths.of(&pilot.conflicts[0], 2) else { panic!() };
    assert_eq!(pilot.net.names(depths.prefix(&pilot.conflicts[0], choices, &word).unwrap().unwrap()), "a");
    assert_eq!(pilot.net.names(word.into_iter().map(Symbol::Terminal)), "x x");
}
