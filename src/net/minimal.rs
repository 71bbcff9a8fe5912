//! The machines of ELR(1): each right part determinised, minimised and normalised.

use std::sync::Arc as Shared;

use super::{Arc, Exit, Net, State, StateId};
use crate::diagnostic::{Diagnostic, Result, Span, limits};
use crate::grammar::{Drawing, Grammar, LevelId, Precedence, Rule, Symbol};
use crate::regular::{Dfa, Nfa};

impl Net {
    pub fn new(grammar: Shared<Grammar>) -> Result<Self> {
        let (mut states, mut starts, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        let (mut steps, mut size) = (0, 0);
        for (id, rule) in grammar.rule_ids().zip(&grammar.rules) {
            let blame = |error: Diagnostic| error.in_rule(&rule.name, rule.span);
            let Drawing { dfa, numbers } = match &rule.drawing {
                Some(drawing) => drawing.clone(),
                None => machine(&grammar, rule, &mut steps, &mut warnings).map_err(blame)?,
            };
            let first = StateId::new(states.len());
            starts.push(first);
            for (state, number) in dfa.states.into_iter().zip(numbers) {
                let arcs = state.transitions.into_iter();
                let arcs: Vec<Arc> = arcs
                    .map(|t| Arc { symbol: t.letter, to: StateId(first.0 + t.to), spans: t.spans })
                    .collect();
                let exit = |tag: u32| Exit { level: tag.checked_sub(1).map(LevelId), production: None };
                size += 1 + arcs.len();
                states.push(State {
                    arcs,
                    exits: state.tag.map(exit).into_iter().collect(),
                    ..State::new(id, number)
                });
            }
            limits::NET_SIZE.check(size).map_err(blame)?;
        }
        Self::assemble(grammar, states, starts, Vec::new(), warnings)
    }
}

/// The subset automaton of a written rule. A final state's tag is its precedence level plus one.
fn subsets(grammar: &Grammar, rule: &Rule, steps: &mut usize) -> Result<Dfa<Symbol>> {
    let code = |level: Option<LevelId>| level.map_or(0, |level| level.0 + 1);
    let last_terminal =
        |before, symbol: Symbol| symbol.terminal().map_or(before, |t| code(grammar.terminals[t].level));
    let tag = |alternative: u32, last| match rule.alternatives[alternative as usize].precedence {
        Precedence::LastTerminal => last,
        Precedence::Given(level) => code(level),
    };
    Ok(Nfa::of(rule.alternatives.iter().map(|alternative| &alternative.expr))
        .determinise(last_terminal, tag, steps)?
        .0)
}

fn machine(
    grammar: &Grammar,
    rule: &Rule,
    steps: &mut usize,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Drawing> {
    let subsets = subsets(grammar, rule, steps)?;
    warnings.extend(overlapping_alternatives(grammar, rule, &subsets));
    let mut dfa = subsets.minimise();
    dfa.normalise();
    Ok(Drawing { numbers: (0..dfa.states.len() as u32).collect(), dfa: dfa.left_to_right() })
}

/// Warns of the shortest string that two alternatives match, as the machine will hide it.
fn overlapping_alternatives(grammar: &Grammar, rule: &Rule, dfa: &Dfa<Symbol>) -> Option<Diagnostic> {
    // The states were numbered breadth first, so the first arc into each lies on a shortest path.
    let shared = dfa.states.iter().position(|state| state.ends.len() > 1)?;
    let mut reached_by = vec![None; dfa.states.len()];
    for (from, state) in dfa.states[..shared].iter().enumerate() {
        for transition in &state.transitions {
            reached_by[transition.to as usize].get_or_insert((from, transition.letter));
        }
    }
    let (mut symbols, mut at) = (Vec::new(), shared);
    while let Some((from, symbol)) = reached_by[at].filter(|_| at != 0) {
        symbols.push(grammar.label(symbol));
        at = from;
    }
    symbols.reverse();
    let string =
        if symbols.is_empty() { "the empty string".to_owned() } else { format!("`{}`", symbols.join(" ")) };
    let span = |index: usize| rule.alternatives[dfa.states[shared].ends[index] as usize].span;
    let warning = Diagnostic::warning(
        "overlapping-alternatives",
        format!("two alternatives of `{}` match {string}", rule.name),
    );
    let help =
        "they give one tree, so this is no conflict; but a tool that tells alternatives apart would find one";
    Some(warning.at(span(1)).at(span(0)).help(help))
}

/// Where in a rule's source some symbols, read from its start, lead.
pub(crate) struct Places {
    /// The occurrences of the last symbol.
    pub last: Vec<Span>,
    /// The alternatives that match all the symbols.
    pub complete: Vec<Span>,
}

/// Finds the places without minimising, which would mix in those of other strings.
pub(crate) fn places(grammar: &Grammar, rule: &Rule, symbols: &[Symbol]) -> Option<Places> {
    let dfa = match &rule.drawing {
        Some(drawing) => drawing.dfa.clone(),
        None => subsets(grammar, rule, &mut 0).ok()?,
    };
    let (mut at, mut last) = (0, Vec::new());
    for &symbol in symbols {
        let transition = dfa.transition(at, symbol)?;
        (at, last) = (transition.to, transition.spans.clone());
    }
    let ends = dfa.states[at as usize].ends.iter();
    Some(Places {
        last,
        complete: ends.filter_map(|&end| rule.alternatives.get(end as usize)).map(|a| a.span).collect(),
    })
}
