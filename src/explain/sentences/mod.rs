//! Sentences of a grammar: the [shortest](least), or random ones that [use every arc](tour).
//!
//! A sentence that precedence forbids is left out, and so is one with yacc's `error`.

mod least;
mod tour;
pub(super) mod ways;

use std::cell::Cell;
use std::sync::Arc;

use fastrand::Rng;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use tour::{Room, Tour};
use ways::{ArcAt, Ways};

use super::shortest::Shortest;
use crate::diagnostic::{Result, limits};
use crate::grammar::{TerminalId, TerminalKind};
use crate::net::Net;
use crate::parser::lexer::Speller;
use crate::parser::{ParseOptions, Parser, Token};
use crate::pilot::{Pilot, PilotKind, PilotOptions};

/// The room of a sentence that is still easy to read, and of one that only takes one arc.
const USUAL: Room = Room { claims: 6, detours: 3 };
const LEAST: Room = Room { claims: 1, detours: 0 };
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

#[derive(Default)]
struct Steps(Cell<usize>);

impl Steps {
    fn take(&self, steps: usize) -> Result<()> {
        self.0.set(self.0.get() + steps);
        limits::SENTENCE_STEPS.check(self.0.get())
    }
}

/// Sentences in the order in which they were found, each with its text and the arcs of its derivations.
type Found = IndexMap<Vec<TerminalId>, (Option<String>, Vec<ArcAt>), FxBuildHasher>;

struct Finder<'a> {
    ways: Ways<'a>,
    steps: Steps,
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
        Ok(Self { ways: Ways::new(shortest), steps: Steps::default(), speller, judge })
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
    fn add(&self, found: &mut Found, walk: tour::Walk, needs_text: bool) -> Result<()> {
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
            let least = match least::least(&self.ways, to_try, &self.steps) {
                Err(_) if tried > 0 => return Ok(Some(Shortfall::Forbidden)),
                outcome => outcome?,
            };
            let is_all = least.sentences.len() < to_try;
            for terminals in least.sentences.into_iter().skip(tried) {
                self.add(found, tour::Walk { terminals, arcs: Vec::new() }, false)?;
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
        self.ways.arcs().filter(|&arc| self.ways.through(arc) != u64::MAX && !used.contains(&arc)).collect()
    }

    /// At most `most` sentences that use as many arcs as can be. The fewer they must be, the longer they are.
    fn cover_within(&self, most: usize, rng: &mut Rng) -> Result<Found> {
        let mut best = self.cover(USUAL, rng)?;
        let (mut room, arcs) = (USUAL, self.ways.arcs().count());
        while best.len() > most && room.claims < 8 * arcs.min(limits::SENTENCE_LENGTH.most / 50) {
            room.claims *= 2;
            let longer = self.cover(room, rng)?;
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

    fn cover(&self, room: Room, rng: &mut Rng) -> Result<Found> {
        // What is lost with a sentence that fails is tried again in smaller ones, and at last with no text.
        let varied = Room { detours: USUAL.detours, ..LEAST };
        let rounds =
            [(room, true), (LEAST, true), (varied, true), (varied, true), (room, false), (LEAST, false)];
        let mut found = Found::default();
        for (room, needs_text) in rounds {
            let mut wanted = self.unused(&found);
            wanted.retain(|&arc| self.ways.is_usable(arc));
            let mut tour = Tour::new(&self.ways, &wanted, rng.fork(), &self.steps)?;
            while let Some(walk) = tour.next(room)? {
                self.add(&mut found, walk, needs_text)?;
            }
        }
        Ok(found)
    }

    /// Adds further tours until there are `wanted` sentences, or they bring nothing new.
    fn add_random(&self, found: &mut Found, wanted: usize, rng: &mut Rng) -> Result<()> {
        let arcs: Vec<ArcAt> = self.ways.arcs().filter(|&arc| self.ways.is_usable(arc)).collect();
        let mut room = USUAL;
        // Each tour in vain allows the next more detours.
        while found.len() < wanted && room.detours < 16 * USUAL.detours {
            let before = found.len();
            let mut tour = Tour::new(&self.ways, &arcs, rng.fork(), &self.steps)?;
            while found.len() < wanted {
                let Some(walk) = tour.next(room)? else { break };
                self.add(found, walk, true)?;
            }
            room.detours += usize::from(found.len() == before);
        }
        Ok(())
    }
}
