//! Sentences of a grammar: the [shortest](enumerate), or random ones that [use every arc](arc_coverage).
//!
//! A sentence that precedence forbids is left out, and so is one with yacc's `error`.

pub(super) mod arc_coverage;
mod enumerate;
pub(super) mod paths;
pub(crate) mod speller;

use std::sync::Arc;

use arc_coverage::{Allowance, ArcCoverage};
use fastrand::Rng;
use indexmap::IndexMap;
use paths::{ArcAt, ShortestPaths};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::shortest::Shortest;
use crate::diagnostic::{Budget, Result, limits};
use crate::grammar::{TerminalId, TerminalKind};
use crate::lexer::Token;
use crate::net::Net;
use crate::parser::{ParseOptions, Parser};
use crate::pilot::{Pilot, PilotKind, PilotOptions};
use speller::Speller;

/// The room of a sentence that is still easy to read, and of one that only takes one arc.
const USUAL: Allowance = Allowance { claims: 6, detours: 3 };
const LEAST: Allowance = Allowance { claims: 1, detours: 0 };
/// About this many times as many sentences are tried as are wanted, if precedence forbids some.
const MOST_TRIES: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Sentence {
    pub terminals: Vec<TerminalId>,
    /// A text that the lexer reads as them, if one was found.
    pub text: Option<String>,
}

/// Why there are fewer sentences than were asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shortfall {
    NoMore,
    TooLong,
    Forbidden,
}

#[derive(Clone, Debug)]
pub(crate) struct Sentences {
    pub list: Vec<Sentence>,
    pub shortfall: Option<Shortfall>,
    /// For random sentences, how many arcs their derivations do not use.
    pub unused_arcs: Option<usize>,
    /// Whether the grammar has precedence, but is too large for a parser that would check it.
    pub is_unchecked: bool,
}

/// Sentences in the order in which they were found, each with its text and the arcs of its derivations.
type Found = IndexMap<Vec<TerminalId>, (Option<String>, Vec<ArcAt>), FxBuildHasher>;

struct Finder<'a> {
    paths: ShortestPaths<'a>,
    budget: Budget,
    speller: Option<Speller>,
    /// If the grammar has precedence, a parser that obeys it.
    judge: Option<Result<Parser>>,
}

impl Sentences {
    pub fn shortest(net: &Arc<Net>, wanted: usize) -> Result<Self> {
        limits::SENTENCES.check(wanted)?;
        let (finder, mut found) = (Finder::new(net)?, Found::default());
        let shortfall = finder.add_shortest(&mut found, wanted)?;
        Ok(finder.finish(found, shortfall, None))
    }

    /// With no number, as many as it takes to use every arc.
    pub fn random(net: &Arc<Net>, wanted: Option<usize>, seed: u64) -> Result<Self> {
        limits::SENTENCES.check(wanted.unwrap_or(0))?;
        let (finder, mut rng) = (Finder::new(net)?, Rng::with_seed(seed));
        let mut found = finder.cover_within(wanted.unwrap_or(limits::SENTENCES.most), &mut rng)?;
        let wanted = wanted.unwrap_or(found.len().max(1));
        finder.add_random(&mut found, wanted, &mut rng)?;
        let shortfall = finder.add_shortest(&mut found, wanted)?;
        let unused = finder.unused(&found).len();
        Ok(finder.finish(found, shortfall, Some(unused)))
    }
}

impl<'a> Finder<'a> {
    fn new(net: &'a Arc<Net>) -> Result<Self> {
        let shortest = Shortest::avoiding(net, net.grammar.terminal_of_kind(TerminalKind::Error));
        let least = shortest.from(net.initial(net.axiom())).terminals;
        if least > limits::SENTENCE_LENGTH.most as u64 && least != u64::MAX {
            return Err(limits::SENTENCE_LENGTH.exceeded());
        }
        let judge = (!net.grammar.levels.is_empty()).then(|| {
            let compact = PilotOptions { kind: PilotKind::Compact, ..PilotOptions::default() };
            Parser::glr(Arc::new(Pilot::new(Arc::clone(net), compact, &|_| {})?))
        });
        let speller = Speller::new(net);
        let budget = shortest.net.grammar.budget(limits::SENTENCE_STEPS);
        Ok(Self { paths: ShortestPaths::new(shortest), budget, speller, judge })
    }

    fn finish(&self, found: Found, shortfall: Option<Shortfall>, unused_arcs: Option<usize>) -> Sentences {
        let list = found.into_iter().map(|(terminals, (text, _))| Sentence { terminals, text }).collect();
        Sentences { list, shortfall, unused_arcs, is_unchecked: matches!(self.judge, Some(Err(_))) }
    }

    fn is_allowed(&self, sentence: &[TerminalId]) -> Result<bool> {
        let Some(Ok(parser)) = &self.judge else { return Ok(true) };
        // The parser supplies an explicit end of file itself.
        let end_of_file = parser.net.grammar.terminal_of_kind(TerminalKind::EndOfFile);
        let given = sentence.iter().filter(|&&terminal| Some(terminal) != end_of_file);
        let tokens: Vec<Token> = given.map(|&terminal| Token { terminal, start: 0, end: 0 }).collect();
        let recognise = ParseOptions { no_tree: true, ..ParseOptions::default() };
        Ok(parser.parse_tokens("", Some(&tokens), recognise)?.rejections.is_empty())
    }

    /// Adds a sentence, unless it is forbidden, or `needs_text` and has none.
    fn add(&self, found: &mut Found, walk: arc_coverage::Walk, needs_text: bool) -> Result<()> {
        if let Some((_, arcs)) = found.get_mut(&walk.terminals) {
            arcs.extend(walk.arcs);
        } else if self.is_allowed(&walk.terminals)? {
            let spelling = self.speller.as_ref().and_then(|speller| speller.spell(&walk.terminals));
            if spelling.is_some() || !needs_text {
                found.insert(walk.terminals, (spelling.map(|spelling| spelling.text), walk.arcs));
            }
        }
        Ok(())
    }

    /// Adds the shortest sentences that are not there yet, until there are `wanted`.
    fn add_shortest(&self, found: &mut Found, wanted: usize) -> Result<Option<Shortfall>> {
        let (mut tried, mut to_try) = (0, wanted);
        while found.len() < wanted {
            if to_try > (wanted + MOST_TRIES) * MOST_TRIES {
                return Ok(Some(Shortfall::Forbidden));
            }
            let least = match enumerate::first_sentences(&self.paths, to_try, &self.budget) {
                Err(_) if tried > 0 => return Ok(Some(Shortfall::Forbidden)),
                outcome => outcome?,
            };
            let is_all = least.sentences.len() < to_try;
            for terminals in least.sentences.into_iter().skip(tried) {
                self.add(found, arc_coverage::Walk { terminals, arcs: Vec::new() }, false)?;
                if found.len() == wanted {
                    return Ok(None);
                }
            }
            if is_all {
                return Ok(Some(if least.has_longer { Shortfall::TooLong } else { Shortfall::NoMore }));
            }
            tried = to_try;
            to_try *= 4;
        }
        Ok(None)
    }

    /// The arcs that some sentence could take, and none of these does.
    fn unused(&self, found: &Found) -> Vec<ArcAt> {
        let used: FxHashSet<ArcAt> = found.values().flat_map(|(_, arcs)| arcs).copied().collect();
        self.paths.arcs().filter(|&arc| self.paths.through(arc) != u64::MAX && !used.contains(&arc)).collect()
    }

    /// At most `most` sentences that use as many arcs as can be. The fewer they must be, the longer they are.
    fn cover_within(&self, most: usize, rng: &mut Rng) -> Result<Found> {
        let mut best = self.cover(USUAL, rng)?;
        let (mut allowance, arcs) = (USUAL, self.paths.arcs().count());
        while best.len() > most && allowance.claims < 8 * arcs.min(limits::SENTENCE_LENGTH.most / 50) {
            allowance.claims *= 2;
            let longer = self.cover(allowance, rng)?;
            if longer.len() < best.len() {
                best = longer;
            }
        }
        if best.len() > most {
            // Those that use most arcs stay.
            best.sort_by(|_, one, _, other| other.1.len().cmp(&one.1.len()));
            best.truncate(most);
        }
        Ok(best)
    }

    fn cover(&self, allowance: Allowance, rng: &mut Rng) -> Result<Found> {
        // What is lost with a sentence that fails is tried again in smaller ones, and at last with no text.
        let varied = Allowance { detours: USUAL.detours, ..LEAST };
        let rounds = [
            (allowance, true),
            (LEAST, true),
            (varied, true),
            (varied, true),
            (allowance, false),
            (LEAST, false),
        ];
        let mut found = Found::default();
        for (allowance, needs_text) in rounds {
            let mut wanted = self.unused(&found);
            wanted.retain(|&arc| self.paths.is_usable(arc));
            let mut coverage = ArcCoverage::new(&self.paths, &wanted, rng.fork(), &self.budget)?;
            while let Some(walk) = coverage.next(allowance)? {
                self.add(&mut found, walk, needs_text)?;
            }
        }
        Ok(found)
    }

    /// Adds further passes until there are `wanted` sentences, or they bring nothing new.
    fn add_random(&self, found: &mut Found, wanted: usize, rng: &mut Rng) -> Result<()> {
        let arcs: Vec<ArcAt> = self.paths.arcs().filter(|&arc| self.paths.is_usable(arc)).collect();
        let mut allowance = USUAL;
        // Each pass in vain allows the next more detours.
        while found.len() < wanted && allowance.detours < 16 * USUAL.detours {
            let before = found.len();
            let mut coverage = ArcCoverage::new(&self.paths, &arcs, rng.fork(), &self.budget)?;
            while found.len() < wanted {
                let Some(walk) = coverage.next(allowance)? else { break };
                self.add(found, walk, true)?;
            }
            allowance.detours += usize::from(found.len() == before);
        }
        Ok(())
    }
}
