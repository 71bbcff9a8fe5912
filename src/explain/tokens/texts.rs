//! Texts of a grammar that use a given arc of its net.

use std::collections::VecDeque;

use fastrand::Rng;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::explain::shortest::Shortest;
use crate::grammar::{Grammar, RuleId, Space, Symbol, TerminalKind};
use crate::net::StateId;
use crate::notation::parse_pattern;

/// A varied text takes only shortest ways after this many moves, and no text may take more than the second.
const VARIED_MOVES: usize = 150;
const MOST_MOVES: usize = 20_000;

/// A move towards a state.
#[derive(Clone, Copy)]
struct Step {
    from: StateId,
    arc: usize,
    /// Whether the way goes on inside the rule on the arc, and not after it.
    descends: bool,
}

pub(super) struct Texts<'a> {
    shortest: &'a Shortest<'a>,
    /// The rules inside which no space is put between terminals.
    is_token: Vec<bool>,
    spellings: Vec<String>,
    /// For each state, the last move on a way to it from the axiom.
    ways: Vec<Option<Step>>,
    rng: Rng,
}

impl<'a> Texts<'a> {
    pub fn new(shortest: &'a Shortest<'a>, tokens: &[RuleId]) -> Option<Self> {
        let net = shortest.net;
        let mut is_token = vec![false; net.grammar.rules.len()];
        for &rule in tokens {
            is_token[rule] = true;
        }
        let first = net.initial(net.axiom());
        let mut ways = vec![None; net.states.len()];
        let mut queue = VecDeque::from([first]);
        while let Some(from) = queue.pop_front() {
            for (index, arc) in net.states[from].arcs.iter().enumerate() {
                let inside = arc.symbol.rule().map(|rule| (net.initial(rule), true));
                for (to, descends) in inside.into_iter().chain([(arc.to, false)]) {
                    if to != first && ways[to].is_none() {
                        ways[to] = Some(Step { from, arc: index, descends });
                        queue.push_back(to);
                    }
                }
            }
        }
        Some(Self { shortest, is_token, spellings: spellings(&net.grammar)?, ways, rng: Rng::with_seed(0) })
    }

    /// A text whose derivation takes an arc of `state`. Elsewhere it takes shortest ways or, if it
    /// `is_varied`, some others too.
    pub fn through(&mut self, state: StateId, arc: usize, is_varied: bool) -> Option<String> {
        let net = self.shortest.net;
        let last = Step { from: state, arc, descends: false };
        let mut plan: Vec<Step> = std::iter::successors(Some(last), |step| self.ways[step.from]).collect();
        // The state of each open machine. The plan steers the one at the height `steered`.
        let (mut open, mut steered) = (vec![net.initial(net.axiom())], 1);
        let (mut text, mut open_tokens, mut is_in_word) = (String::new(), 0, false);
        for moves in 0..MOST_MOVES {
            let Some(&state) = open.last() else { return Some(text) };
            let planned = plan.pop_if(|_| open.len() == steered);
            steered += usize::from(planned.is_some_and(|step| step.descends));
            let choice = planned
                .map(|step| step.arc)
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
        let arcs = self.shortest.net.states[state].arcs.len() as u32;
        if is_varied && arcs > 0 && self.rng.bool() {
            return Some(self.rng.u32(..arcs) as usize);
        }
        self.shortest.first_arc(state)
    }
}

/// A text for each terminal.
fn spellings(grammar: &Grammar) -> Option<Vec<String>> {
    let own = |terminal: &crate::grammar::Terminal| match terminal.kind {
        TerminalKind::Literal => terminal.name.clone(),
        _ => String::new(),
    };
    let mut spellings: Vec<String> = grammar.terminals.iter().map(own).collect();
    for pattern in grammar.lexicon.patterns.iter().rev() {
        if let Some(terminal) = pattern.outcome.terminal() {
            spellings[terminal] = sample(&parse_pattern(&pattern.regex, pattern.span).ok()?);
        }
    }
    Some(spellings)
}

/// A short text that a pattern matches, in printable characters if it can be.
fn sample(pattern: &Hir) -> String {
    match pattern.kind() {
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).into_owned(),
        HirKind::Class(Class::Unicode(class)) => {
            let printable = class.iter().find(|range| range.end() > ' ').map(|range| range.start().max('!'));
            printable.or(class.iter().map(|range| range.start()).next()).into_iter().collect()
        }
        HirKind::Repetition(repetition) => {
            sample(&repetition.sub).repeat(repetition.min.clamp(1, 1000) as usize)
        }
        HirKind::Alternation(choices) => sample(&choices[0]),
        other => other.subs().iter().map(sample).collect(),
    }
}
