//! Grouping the sentences that only one grammar has, by the arc at which the grammars [part](super::parting).
//!
//! # Worked example
//!
//! Compare `E -> n (('+' | '-') n)*` with `E -> n ('+' n)*`. The sentences `n - n` and `n + n - n` both stop at `-`.
//! No common sentence has that arc, so it is their one cause.

use rustc_hash::FxHashSet;

use super::counterpart::{Spot, counterpart};
use super::judge::Word;
use super::parsers::{Parsers, example};
use super::parting::{Rejected, leaves_before, span_of};
use super::search::Search;
use crate::diagnostic::Span;
use crate::explain::Example;
use crate::grammar::{RuleId, Symbol};
use crate::id::OrderedMap;

/// Sentences are grouped until their letters are this many in all.
const MOST_LETTERS: usize = 100_000;
/// The steps for finding the calls at which the grammars part.
const PARTING_STEPS: usize = 4_000_000;

/// A place in a rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub rule: RuleId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Difference {
    /// The grammar that has the sentence.
    pub side: usize,
    /// Its mark is where the other grammar stops.
    pub example: Example,
    /// The node of its tree whose rule has the cause, and the symbol of that arc. With no symbol, the rule ends.
    pub node: u32,
    pub symbol: Option<Symbol>,
    /// Where the grammars part, in the first and in the second.
    pub places: [Place; 2],
    pub reason: Reason,
    /// In how many more places the same symbol makes a difference.
    pub more_places: usize,
}

/// What makes the other grammar reject a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Rules,
    /// Its rules derive the sentence, but precedence forbids all the trees.
    Precedence,
    /// It has the terminals, but the pattern of one does not match the text.
    Pattern,
}

/// What the sentences of one group share. Each begins with the side of the grammar that has them.
#[derive(PartialEq, Eq, Hash)]
enum Cause {
    /// A rule that is in no sentence of both grammars.
    Rule(usize, RuleId),
    /// A symbol of a rule, at places that are in no sentence of both grammars.
    InRule(usize, RuleId, Symbol),
    /// A place, and whether the grammars part after it.
    Place(usize, Span, bool),
}

/// One difference for each cause, shortest first. Each is confirmed by both parsers.
pub(super) fn differences(search: &mut Search<'_>, parsers: &Parsers<'_>) -> Vec<Difference> {
    let nets = search.judge.pilots.map(|pilot| &*pilot.net);
    let common: [FxHashSet<Span>; 2] = [0, 1]
        .map(|side| search.findings.common_arcs[side].keys().map(|&arc| span_of(nets[side], arc)).collect());
    let common_rules: [FxHashSet<RuleId>; 2] = [0, 1].map(|side| {
        search.findings.common_arcs[side].keys().map(|arc| nets[side].states[arc.0].rule).collect()
    });
    let mut sentences: Vec<(Word, usize)> = search.findings.only.clone().into_iter().collect();
    sentences.sort_by_key(|(word, side)| (word.len(), *side));
    let limit = search.judge.steps() + PARTING_STEPS;

    // Each cause, with its difference and with all its places.
    let mut found: OrderedMap<Cause, (Difference, FxHashSet<Span>)> = OrderedMap::default();
    let mut letters = 0;
    for &(ref word, side) in &sentences {
        if letters > MOST_LETTERS || nets[0].grammar.cancel.is_cancelled() {
            break;
        }
        letters += word.len() * word.len().div_ceil(32);
        let (net, other) = (nets[side], 1 - side);
        let Some(tree) = parsers.parse(side, word).map(|parsed| parsed.tree) else { continue };
        let at = search.judge.viable_length(other, word);
        let is_common = |arc| common[side].contains(&span_of(net, arc));
        let parting = search.parting(Rejected { side, word, tree: &tree, at }, is_common, limit);
        let span = parting.map_or(net.grammar.rules[net.axiom()].span, |(step, _)| span_of(net, step.arc));
        let is_after = parting.is_none_or(|(_, is_after)| is_after);
        let node = parting.map_or(tree.root(), |(step, _)| step.parent);
        let state = parting.map_or(net.initial(net.axiom()), |(step, _)| step.arc.0);
        let symbol = parting.filter(|_| !is_after).map(|(step, _)| net.states[state].arcs[step.arc.1].symbol);
        let cause = match symbol {
            Some(Symbol::Rule(callee)) if !common_rules[side].contains(&callee) => Cause::Rule(side, callee),
            Some(symbol) if !common[side].contains(&span) => {
                Cause::InRule(side, net.states[state].rule, symbol)
            }
            _ => Cause::Place(side, span, is_after),
        };
        if let Some((_, spans)) = found.get_mut(&cause) {
            spans.insert(span);
            continue;
        }
        if !parsers.rejects(other, word) {
            continue;
        }

        let position = parting.filter(|_| !is_after).map_or(at, |(step, _)| step.start);
        let origin = leaves_before(&tree)[tree.first(node) as usize];
        let (counterpart, is_derived) = counterpart(parsers, side, word, Spot { state, origin, position });
        let reason = if is_derived { Reason::Precedence } else { Reason::Rules };
        let mut places = [counterpart; 2];
        places[side] = Place { rule: net.states[state].rule, span };

        // A text that the other grammar accepts, as other terminals, would mislead.
        let spelling = parsers.spell(side, word, &tree);
        let spelling =
            spelling.filter(|spelling| matches!(parsers.rejection(other, &spelling.text), Ok(Some(_))));
        let example = example(tree, at, spelling);
        let difference = Difference { side, example, node, symbol, places, reason, more_places: 0 };
        found.insert(cause, (difference, FxHashSet::from_iter([span])));
    }
    found
        .into_values()
        .map(|(difference, spans)| Difference { more_places: spans.len() - 1, ..difference })
        .collect()
}

#[test]
fn the_worked_example() {
    let found = super::compare_texts("E -> n (('+' | '-') n)* ;", "E -> n ('+' n)* ;");
    let [difference] = &found.differences[..] else { panic!("{:?}", found.differences) };
    assert_eq!(found.nets[0].names(difference.example.sentence.iter().copied()), "n - n");
    assert_eq!(&found.nets[0].grammar.sources.text()[difference.places[0].span.range()], "'-'");
}
