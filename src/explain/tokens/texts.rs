//! Texts of a grammar that use a given arc of its net.

use fastrand::Rng;

use crate::explain::sentences::paths::{ArcAt, ShortestPaths};
use crate::explain::sentences::speller::Speller;
use crate::grammar::{RuleId, Space, Symbol, TerminalId};
use crate::net::StateId;

/// A varied text takes only shortest ways after this many moves, and no text may take more than the second.
const VARIED_MOVES: usize = 150;
const MOST_MOVES: usize = 20_000;

pub(super) struct Texts<'a> {
    paths: &'a ShortestPaths<'a>,
    /// The rules inside which no space is put between terminals.
    is_token: Vec<bool>,
    spellings: Vec<String>,
    rng: Rng,
}

impl<'a> Texts<'a> {
    pub fn new(paths: &'a ShortestPaths<'a>, speller: &Speller, tokens: &[RuleId]) -> Self {
        let net = paths.shortest.net;
        let mut is_token = vec![false; net.grammar.rules.len()];
        for &rule in tokens {
            is_token[rule] = true;
        }
        let terminals = TerminalId::all(net.grammar.terminals.len());
        let spellings = terminals.map(|terminal| speller.text_of(terminal).unwrap_or_default()).collect();
        Self { paths, is_token, spellings, rng: Rng::with_seed(0) }
    }

    /// A text whose derivation takes an arc. Elsewhere it takes shortest ways or, if it
    /// `is_varied`, some others too.
    pub fn through(&mut self, arc: ArcAt, is_varied: bool) -> Option<String> {
        let net = self.paths.shortest.net;
        let mut plan = self.paths.plan_through(arc)?;
        // The state of each open machine. The plan steers the one at the height `steered`.
        let (mut open, mut steered) = (vec![net.initial(net.axiom())], 1);
        let (mut text, mut open_tokens, mut is_in_word) = (String::new(), 0, false);
        for moves in 0..MOST_MOVES {
            let Some(&state) = open.last() else { return Some(text) };
            let planned = plan.pop_if(|_| open.len() == steered);
            steered += usize::from(planned.is_some_and(|step| step.descends));
            let choice = planned
                .map(|step| step.arc.1)
                .or_else(|| self.choose(state, is_varied && moves < VARIED_MOVES));
            open.pop();
            let Some(arc) = choice.map(|index| &net.states[state].arcs[index]) else {
                open_tokens -= usize::from(self.is_token[net.states[state].rule]);
                is_in_word &= open_tokens > 0;
                continue;
            };
            open.push(arc.to);
            match arc.symbol {
                Symbol::Rule(rule) => {
                    open_tokens += usize::from(self.is_token[rule]);
                    open.push(net.initial(rule));
                }
                Symbol::Terminal(terminal) => {
                    if net.grammar.lexicon.space == Space::Skipped && !is_in_word && !text.is_empty() {
                        text.push(' ');
                    }
                    text += &self.spellings[terminal];
                    is_in_word = open_tokens > 0;
                }
            }
        }
        None
    }

    /// The arc to take, or nothing to end the machine.
    fn choose(&mut self, state: StateId, is_varied: bool) -> Option<usize> {
        let arcs = self.paths.shortest.net.states[state].arcs.len() as u32;
        if is_varied && arcs > 0 && self.rng.bool() {
            return Some(self.rng.u32(..arcs) as usize);
        }
        self.paths.shortest.first_arc(state)
    }
}
