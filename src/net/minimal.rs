//! The machines of ELR(1): each right part determinised, minimised and normalised.

use std::sync::Arc;

use super::{Exit, Form, MachineArc, Net, State, StateId};
use crate::diagnostic::{Budget, Diagnostic, Result, Span, limits};
use crate::grammar::{Drawing, Grammar, LevelId, Ranks, Rule, RuleId, Symbol};
use crate::id::OrderedSet;
use crate::regular::{Dfa, Nfa};

/// Builds the machines of one grammar.
struct Builder<'a> {
    grammar: &'a Grammar,
    ranks: Ranks,
    /// The exits that each tag of a final state stands for. Those of tag 0 have no level.
    exits: OrderedSet<Vec<Exit>>,
    budget: Budget,
    warnings: Vec<Diagnostic>,
}

impl Net {
    pub fn new(grammar: Arc<Grammar>) -> Result<Self> {
        let exits = OrderedSet::from_iter([vec![Exit { level: None, rank: 0, production: None }]]);
        let ranks = Ranks::new(&grammar);
        let mut builder = Builder {
            grammar: &grammar,
            ranks,
            exits,
            budget: grammar.budget(limits::MACHINE_STEPS),
            warnings: Vec::new(),
        };
        let (mut states, mut starts, mut size) = (Vec::new(), Vec::new(), 0);
        for (id, rule) in grammar.rule_ids().zip(&grammar.rules) {
            let blame = |error: Diagnostic| error.in_rule(&rule.name, rule.span);
            let Drawing { dfa, numbers } = match &rule.drawing {
                Some(drawing) => drawing.clone(),
                None => builder.machine(id).map_err(blame)?,
            };
            let first = StateId::new(states.len());
            starts.push(first);
            for (state, number) in dfa.states.into_iter().zip(numbers) {
                let arcs = state.transitions.into_iter();
                let arcs: Vec<MachineArc> = arcs
                    .map(|t| MachineArc { symbol: t.letter, to: StateId(first.0 + t.to), spans: t.spans })
                    .collect();
                let exits = state.tag.map_or(Vec::new(), |tag| builder.exits[tag as usize].clone());
                size += 1 + arcs.len();
                states.push(State { arcs, exits, ..State::new(id, number) });
            }
            limits::NET_SIZE.check(size).map_err(blame)?;
        }
        let warnings = builder.warnings;
        Self::assemble(Form::Minimal, grammar, states, starts, Vec::new(), warnings)
    }
}

impl Builder<'_> {
    fn machine(&mut self, rule: RuleId) -> Result<Drawing> {
        let subsets = self.subsets(rule)?;
        self.warnings.extend(overlapping_alternatives(self.grammar, &self.grammar.rules[rule], &subsets));
        let mut dfa = subsets.minimise();
        dfa.normalise();
        Ok(Drawing { numbers: (0..dfa.states.len() as u32).collect(), dfa: dfa.left_to_right() })
    }

    /// The subset automaton of a written rule, with a tag for the exits of each final state.
    fn subsets(&mut self, rule: RuleId) -> Result<Dfa<Symbol>> {
        let Self { grammar, ranks, exits: known, budget, .. } = self;
        let alternatives = &grammar.rules[rule].alternatives;
        // A state's mark is the level of the last terminal before it, plus one.
        let mark = |before: u32, symbol: Symbol| match symbol {
            Symbol::Terminal(terminal) => grammar.terminals[terminal].level.map_or(0, |level| level.0 + 1),
            Symbol::Rule(_) => before,
        };
        let tag = |ending: &[u32], mark: u32| {
            let mut exits: Vec<Exit> = Vec::new();
            for index in ending.iter().map(|&index| index as usize) {
                let level =
                    grammar.handle_level(rule, &alternatives[index], mark.checked_sub(1).map(LevelId));
                if exits.iter().all(|exit| exit.level != level) {
                    exits.push(Exit { level, rank: ranks.of(rule, index, level), production: None });
                }
            }
            known.insert_full(exits).0 as u32
        };
        let nfa = Nfa::of(alternatives.iter().map(|alternative| &alternative.expr));
        Ok(nfa.determinise(mark, tag, budget)?.0)
    }
}

impl Rule {
    /// A deterministic machine that is not minimised, so that its states still tell alternatives apart.
    pub fn unminimised(&self) -> Result<Dfa<Symbol>> {
        match &self.drawing {
            Some(drawing) => Ok(drawing.dfa.clone()),
            None => Ok(Nfa::of(self.alternatives.iter().map(|a| &a.expr)).determinise_untagged()?.0),
        }
    }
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
pub(crate) fn places(rule: &Rule, symbols: &[Symbol]) -> Option<Places> {
    let dfa = rule.unminimised().ok()?;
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
