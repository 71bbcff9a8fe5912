//! The search for sentences that only one grammar has. It only has to propose them, since both recognisers judge.

use std::ops::ControlFlow;
use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, LetterId};
use super::judge::{Judge, Word};
use super::short::{Bounds, try_all};
use crate::explain::sentences::arc_coverage::{Allowance, ArcCoverage};
use crate::explain::sentences::paths::{ArcAt, ShortestPaths};
use crate::explain::shortest::Shortest;
use crate::grammar::{Symbol, TerminalId, TerminalKind};
use crate::id::{OrderedMap, OrderedSet};
use crate::net::StateId;
use crate::pilot::Pilot;

/// Trying all inputs ends at this length, if not before.
const LONGEST: usize = 64;
/// The most differing sentences that are kept from trying all inputs, and for one arc.
const MOST_SHORT: usize = 200;
const MOST_FOR_AN_ARC: usize = 24;
/// The most sentences of both grammars that are kept.
const MOST_COMMON: usize = 50_000;
const MOST_RANDOM_PASSES: usize = 300;

#[derive(Default)]
pub(super) struct Findings {
    /// Each sentence that only one grammar has, with that side.
    pub only: OrderedMap<Word, usize>,
    pub common: OrderedSet<Word>,
    /// For each grammar, arcs of sentences that both have. With each are a few prefixes after which its rule began.
    pub common_arcs: [FxHashMap<ArcAt, Vec<Rc<Word>>>; 2],
    /// How many sentences were tried. Some may count twice.
    pub tried: usize,
    /// All the inputs of up to so many terminals were tried.
    pub length: Option<usize>,
    for_each_arc: FxHashMap<(usize, ArcAt), usize>,
}

impl Findings {
    /// `aim` is the side and the arc that the sentence was made for.
    pub fn add(&mut self, word: &[LetterId], verdicts: [bool; 2], aim: Option<(usize, ArcAt)>) {
        self.tried += 1;
        if verdicts == [true; 2] && self.common.len() < MOST_COMMON && !self.common.contains(word) {
            self.common.insert(word.to_vec());
        }
        if verdicts[0] == verdicts[1] || self.only.contains_key(word) {
            return;
        }
        if let Some(aim) = aim {
            let kept = self.for_each_arc.entry(aim).or_default();
            *kept += 1;
            if *kept > MOST_FOR_AN_ARC {
                return;
            }
        }
        self.only.insert(word.to_vec(), usize::from(verdicts[1]));
    }

    pub fn shortest_length(&self) -> Option<usize> {
        self.only.keys().map(Vec::len).min()
    }

    /// Whether no input is shorter than `length` and a sentence of only one grammar, apart from those found.
    pub fn has_all_below(&self, length: usize) -> bool {
        length <= self.length.map_or(0, |tried| tried + 1)
    }
}

pub(super) struct Search<'a> {
    pub judge: Judge<'a>,
    pub shortest: [Shortest<'a>; 2],
    pub findings: Findings,
}

/// Of two equally short strings, it takes one whose terminals both grammars have.
fn shortest_of<'a>(pilot: &'a Pilot, side: usize, alphabet: &Alphabet) -> Shortest<'a> {
    let error = pilot.net.grammar.terminal_of_kind(TerminalKind::Error);
    Shortest::disfavouring(&pilot.net, error, alphabet.only_in(side))
}

impl<'a> Search<'a> {
    pub fn new(pilots: [&'a Pilot; 2], alphabet: &'a Alphabet) -> Self {
        let shortest = [0, 1].map(|side| shortest_of(pilots[side], side, alphabet));
        Self { judge: Judge::new(pilots, alphabet), shortest, findings: Findings::default() }
    }

    fn letters(&self, side: usize, terminals: &[TerminalId]) -> Option<Word> {
        let alphabet = self.judge.alphabet;
        let letters = terminals.iter().map(|&terminal| alphabet.letters(side, terminal).first().copied());
        letters.filter(|&letter| letter.is_none() || letter != alphabet.end_of_file).collect()
    }

    /// The shortest letters of some symbols, unless they are too many.
    pub fn spell(&self, side: usize, symbols: &[Symbol]) -> Option<Word> {
        self.letters(side, &self.shortest[side].spell(symbols)?)
    }

    /// The same, from a state to the end of its machine.
    pub fn ending(&self, side: usize, state: StateId) -> Option<Word> {
        let shortest = &self.shortest[side];
        let is_short =
            shortest.from(state).terminals <= crate::diagnostic::limits::EXAMPLE_LENGTH.most as u64;
        self.spell(side, &is_short.then(|| shortest.symbols(state).collect::<Vec<Symbol>>())?)
    }

    /// Tries all inputs by length. It ends with the first length that has many differences.
    pub fn try_short(&mut self, longest: Option<usize>, steps: usize) {
        let (findings, mut found) = (&mut self.findings, 0);
        let bounds = Bounds { longest: longest.unwrap_or(LONGEST).min(LONGEST), steps, is_first_only: false };
        let reach = try_all(&mut self.judge, bounds, &mut |word, verdicts| {
            findings.add(word, verdicts, None);
            found += usize::from(verdicts[0] != verdicts[1]);
            if found < MOST_SHORT { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        findings.length = findings.length.max(reach.length);
    }

    /// Tries one sentence. If only one grammar has it, it is also made as short as deleting letters can make it.
    pub fn try_and_shorten(&mut self, mut word: Word, steps: usize) {
        let limit = self.judge.steps() + steps;
        word.retain(|&letter| Some(letter) != self.judge.alphabet.end_of_file);
        let Some(verdicts) = self.judge.verdicts(&Judge::start(), &word, limit) else { return };
        let mut size = if verdicts[0] == verdicts[1] { 0 } else { word.len() };
        while size > 0 && !self.judge.has_passed(limit) {
            let mut shorter =
                (0..=word.len() - size).map(|start| [&word[..start], &word[start + size..]].concat());
            match shorter
                .find(|shorter| self.judge.verdicts(&Judge::start(), shorter, limit) == Some(verdicts))
            {
                Some(shorter) => (size, word) = (shorter.len(), shorter),
                None => size -= 1,
            }
        }
        self.findings.add(&word, verdicts, None);
    }

    /// Tries random sentences of one grammar until one differs. They combine arcs, which the aimed search does not.
    pub fn try_random(&mut self, side: usize, steps: usize) -> Option<()> {
        let (pilot, limit) = (self.judge.pilots[side], self.judge.steps() + steps);
        let paths = ShortestPaths::new(shortest_of(pilot, side, self.judge.alphabet));
        let arcs: Vec<ArcAt> = paths.arcs().filter(|&arc| paths.is_usable(arc)).collect();
        let (budget, mut rng) = (pilot.net.grammar.budget(steps), Rng::with_seed(0));
        for pass in 0..MOST_RANDOM_PASSES {
            let allowance = Allowance { claims: 1 + pass % 6, detours: 2 + pass % 11 };
            let mut coverage = ArcCoverage::new(&paths, &arcs, rng.fork(), &budget).ok()?;
            while let Some(walk) = coverage.next(allowance).ok()? {
                if let Some(word) = self.letters(side, &walk.terminals) {
                    self.try_and_shorten(word, steps / 2);
                }
                if !self.findings.only.is_empty() || self.judge.has_passed(limit) {
                    return None;
                }
            }
        }
        None
    }
}
