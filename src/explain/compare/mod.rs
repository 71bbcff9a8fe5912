//! Whether two grammars have the same sentences.
//!
//! No algorithm decides this for all grammars. So there is a [`proof`] that may fail, and a [`search`] that may fail.
//!
//! 1. The [`alphabet`] matches the terminals of both grammars, and [`patterns`] compares their texts.
//! 2. A quick search tries the [`short`] inputs, and a sentence [`aimed`] at each arc.
//! 3. If it finds nothing, the proofs are tried.
//! 4. If they fail, the search goes on.
//! 5. The real [`parsers`] confirm the sentences, which are grouped by their [`causes`].

mod aimed;
mod alphabet;
mod causes;
mod counterpart;
mod grouping;
mod judge;
mod parsers;
mod parting;
mod patterns;
mod proof;
mod search;
pub(super) mod short;
mod spellings;

use std::sync::Arc;

use aimed::Visits;
pub(crate) use alphabet::Alphabet;
pub(crate) use causes::{Difference, Place, Reason};
pub(crate) use grouping::{Crossing, Grouping};
pub(super) use judge::Judge;
use parsers::Parsers;
pub(crate) use patterns::Patterns;
pub(crate) use proof::Proof;
use proof::{Outcome, Rules};
use search::Search;

use crate::diagnostic::Diagnostic;
use crate::grammar::{RuleId, TerminalId};
use crate::net::Net;
use crate::pilot::Pilot;

/// An error comes with the side of the grammar that its places are in.
type Sided<T> = Result<T, (usize, Diagnostic)>;

/// The steps of each part of a comparison. The searches count the moves of both recognisers.
#[derive(Clone, Copy)]
struct Steps {
    quick: usize,
    /// For each attempt at a proof.
    proof: usize,
    short: usize,
    /// These two are for each grammar.
    aimed: usize,
    random: usize,
    /// The letters of all the sentences whose trees are compared.
    tree_letters: usize,
}

const USUAL: Steps = Steps {
    quick: 400_000,
    proof: 6_000_000,
    short: 6_000_000,
    aimed: 20_000_000,
    random: 6_000_000,
    tree_letters: 150_000,
};
/// A longer comparison takes this many times the steps.
const LONGER: usize = 8;

/// How to compare two grammars.
///
/// ```
/// use elr::{CompareOptions, Comparison, Grammar};
///
/// let (first, second) = (Grammar::new("S -> NUM+ ;")?, Grammar::new("S -> S number | number ;")?);
/// let mut options = CompareOptions::default();
/// options.rename.push(("NUM".to_owned(), "number".to_owned()));
/// assert!(Comparison::with_options(&first, &second, &options)?.is_same());
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CompareOptions {
    /// Pairs of terminals that count as one: a name from the first grammar, and a name from the second.
    pub rename: Vec<(String, String)>,
    /// Also look for sentences that both grammars have, but group differently.
    pub trees: bool,
    /// Search about eight times as long.
    pub longer: bool,
}

/// Whether two grammars have the same sentences.
///
/// ```
/// use elr::{Comparison, Equivalence, Grammar};
///
/// let comparison = Comparison::new(&Grammar::new("S -> a* ;")?, &Grammar::new("S -> a+ ;")?)?;
/// assert_eq!(comparison.verdict(), Equivalence::Different);
/// assert_eq!(comparison.verdict().name(), "different");
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Equivalence {
    /// It is proved that the grammars have the same sentences.
    Same,
    /// A sentence was found that only one has. With [`CompareOptions::trees`], or one that they group differently.
    Different,
    /// No proof was found, and no difference.
    Unknown,
}

impl Equivalence {
    /// `same`, `different` or `unknown`.
    pub fn name(self) -> &'static str {
        ["same", "different", "unknown"][self as usize]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub nets: [Arc<Net>; 2],
    pub alphabet: Alphabet,
    pub patterns: Patterns,
    /// A proof that both have the same strings of terminals. Their texts and their trees may still differ.
    pub proof: Option<Proof>,
    /// One for each cause, shortest first.
    pub differences: Vec<Difference>,
    /// Whether no shorter sentence differs than the first.
    pub has_shortest: bool,
    pub grouping: Option<Grouping>,
    /// All inputs of up to so many terminals were tried. The number of sentences includes longer ones.
    pub searched_length: Option<usize>,
    pub searched_sentences: usize,
    /// With no proof and no difference, the rules of each grammar that have no equal in the other.
    pub unmatched: [Vec<RuleId>; 2],
}

impl Comparison {
    pub fn new(nets: [Arc<Net>; 2], options: &CompareOptions) -> Sided<Self> {
        let Steps { quick, proof, short, aimed, random, tree_letters } = USUAL;
        let [quick, proof, short, aimed, random, tree_letters] =
            [quick, proof, short, aimed, random, tree_letters]
                .map(|steps| if options.longer { LONGER * steps } else { steps });
        Self::within(nets, options, Steps { quick, proof, short, aimed, random, tree_letters })
    }

    /// A comparison with a fraction of the usual steps, for a property that makes many.
    #[cfg(test)]
    pub fn brief(nets: [Arc<Net>; 2], options: &CompareOptions) -> Sided<Self> {
        let steps = Steps {
            quick: 2_000,
            proof: 64_000,
            short: 8_000,
            aimed: 8_000,
            random: 2_000,
            tree_letters: 500,
        };
        Self::within(nets, options, steps)
    }

    fn within(nets: [Arc<Net>; 2], options: &CompareOptions, steps: Steps) -> Sided<Self> {
        let both = [&*nets[0], &*nets[1]];
        let alphabet = Alphabet::new(both, &options.rename).map_err(|error| (0, error))?;
        let mut this = Self {
            nets: nets.clone(),
            alphabet: alphabet.clone(),
            patterns: Patterns::compare(both.map(|net| &*net.grammar), &alphabet),
            proof: None,
            differences: Vec::new(),
            has_shortest: false,
            grouping: None,
            searched_length: None,
            searched_sentences: 0,
            unmatched: Default::default(),
        };
        let rules = Rules::new(both, &alphabet);
        let has_precedence = both.iter().any(|net| !net.grammar.levels.is_empty());
        let needs_sentences = options.trees || !this.patterns.differences.is_empty();
        let has_same_machines = rules.as_ref().is_some_and(Rules::have_the_same_machines);
        if has_same_machines && !has_precedence && !needs_sentences {
            return Ok(Self { proof: Some(Proof::SameMachines), ..this });
        }

        let pilot = |side: usize| {
            Pilot::for_recognising(Arc::clone(&nets[side])).map(Arc::new).map_err(|error| (side, error))
        };
        let pilots = match pilot(0).and_then(|first| Ok([first, pilot(1)?])) {
            Ok(pilots) => pilots,
            // Without precedence, a proof needs no pilot.
            Err(error) => {
                let rules = rules.filter(|_| !has_precedence && !needs_sentences);
                let Some(Outcome::Proved(proof)) = rules.map(|rules| rules.prove(steps.proof)) else {
                    return Err(error);
                };
                return Ok(Self { proof: Some(proof), ..this });
            }
        };
        let mut search = Search::new([&pilots[0], &pilots[1]], &alphabet);
        this.proof = search.prove_or_refute(rules.as_ref(), steps);
        if this.proof.is_some() && options.trees {
            let is_proved =
                rules.as_ref().is_some_and(|rules| rules.group_alike(search.judge.pilots, steps.proof / 4));
            this.grouping = is_proved.then(|| Grouping { is_proved, ..Grouping::default() });
        }
        let needs_trees = options.trees && this.grouping.is_none();
        if this.proof.is_some() && needs_trees {
            (0..2).for_each(|side| search.aim(side, Visits::OneForEachContext, steps.aimed));
        }
        if needs_trees || !search.findings.only.is_empty() || !this.patterns.differences.is_empty() {
            let parsers = Parsers::new(&pilots, &alphabet)?;
            this.explain(&mut search, &parsers);
            if needs_trees {
                this.grouping = Some(Grouping::search(&search.findings.common, &parsers, steps.tree_letters));
            }
        }
        // An input that was found but not confirmed is not known to be in both grammars.
        let below_unconfirmed =
            search.findings.shortest_length().map_or(Some(usize::MAX), |n| n.checked_sub(1));
        this.searched_length = search.findings.length.min(below_unconfirmed);
        this.searched_sentences = search.findings.tried;
        if this.proof.is_none() && this.differences.is_empty() {
            this.unmatched = rules.map(|rules| rules.unmatched()).unwrap_or_default();
        }
        Ok(this)
    }

    fn explain(&mut self, search: &mut Search<'_>, parsers: &Parsers<'_>) {
        self.differences = causes::differences(search, parsers);
        let first = self.differences.first().map(|first| first.example.sentence.len());
        self.has_shortest = first == search.findings.shortest_length()
            && first.is_some_and(|n| search.findings.has_all_below(n));
        let common = &search.findings.common;
        let of_tokens =
            self.patterns.differences.iter().filter_map(|token| token.in_a_sentence(common, parsers));
        self.differences.extend(of_tokens);
        self.differences.sort_by_key(|difference| difference.example.sentence.len());
    }

    pub fn verdict(&self) -> Equivalence {
        let has_crossings = self.grouping.as_ref().is_some_and(|grouping| !grouping.crossings.is_empty());
        let has_same_tokens = self.patterns.differences.is_empty() && self.patterns.unknown.is_empty();
        match self.proof {
            _ if !self.differences.is_empty() || has_crossings => Equivalence::Different,
            Some(_) if has_same_tokens => Equivalence::Same,
            _ => Equivalence::Unknown,
        }
    }
}

impl Search<'_> {
    fn glance(&mut self, steps: Steps) {
        self.try_short(None, steps.quick);
        (0..2).for_each(|side| self.aim(side, Visits::One, steps.aimed));
    }

    fn prove_or_refute(&mut self, rules: Option<&Rules<'_>>, steps: Steps) -> Option<Proof> {
        self.glance(steps);
        if let Some(rules) = rules.filter(|_| self.findings.only.is_empty()) {
            match rules.prove_with_precedence(self.judge.pilots, steps.proof) {
                Outcome::Proved(proof) => return Some(proof),
                Outcome::Open(sentence) => {
                    sentence.into_iter().for_each(|word| self.try_and_shorten(word, steps.short))
                }
            }
        }
        (0..2).for_each(|side| self.aim(side, Visits::OneForEachContext, steps.aimed));
        for side in 0..2 {
            if self.findings.only.is_empty() {
                self.try_random(side, steps.random);
            }
        }
        match self.findings.shortest_length() {
            Some(length) if self.findings.has_all_below(length) => {}
            length => self.try_short(length.map(|length| length - 1), steps.short),
        }
        None
    }
}

/// A sentence that a rewritten grammar has lost or gained, if a quick search finds one.
pub(crate) struct Change {
    pub sentence: Vec<TerminalId>,
    pub is_lost: bool,
}

/// Both pilots must have exact actions, and number their terminals alike.
pub(crate) fn changed_sentence(original: &Pilot, result: &Pilot) -> Option<Change> {
    let alphabet = Alphabet::of_one_grammar([&original.net, &result.net]);
    let mut search = Search::new([original, result], &alphabet);
    search.try_short(None, USUAL.quick / 4);
    (0..2).for_each(|side| search.aim(side, Visits::OneForEachContext, USUAL.quick));
    let (word, &side) = search.findings.only.iter().min_by_key(|&(word, &side)| (side, word.len()))?;
    let sentence = word.iter().filter_map(|&letter| alphabet.terminal(0, letter)).collect();
    Some(Change { sentence, is_lost: side == 0 })
}

#[cfg(test)]
fn compare_texts(first: &str, second: &str) -> Comparison {
    Comparison::new([first, second].map(Net::of_text), &CompareOptions::default()).unwrap()
}
