//! Grouping the sentences that only one grammar has, by the arc at which the grammars part.
//!
//! The other grammar reads a sentence up to some terminal. The *cause* is the first arc up to that point that is in
//! no sentence of both grammars. If there is none, the cause is the arc that leads to that terminal, in the lowest
//! rule that also holds the terminal before it.
//!
//! # Worked example
//!
//! Compare `E -> n (('+' | '-') n)*` with `E -> n ('+' n)*`. The sentences `n - n` and `n + n - n` both stop at `-`.
//! No common sentence has that arc, so it is their one cause.

use rustc_hash::FxHashSet;

use super::judge::Word;
use super::parsers::{Parsers, example};
use super::search::Search;
use crate::diagnostic::Span;
use crate::explain::sentences::paths::ArcAt;
use crate::explain::{Derivation, Example};
use crate::grammar::{RuleId, Symbol};
use crate::id::OrderedMap;
use crate::net::{Net, StateId};
use crate::parser::{EarleyItem, ParseOptions, Trace};

/// Sentences are grouped until their letters are this many in all.
const MOST_LETTERS: usize = 100_000;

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

/// How the machine of a node reads one of its children.
#[derive(Clone, Copy)]
struct Step {
    parent: u32,
    arc: ArcAt,
    /// The terminals of the child, by their numbers in the sentence.
    start: usize,
    end: usize,
}

/// For each node and then for the end, how many leaves come before it.
pub(super) fn leaves_before(tree: &Derivation) -> Vec<usize> {
    let mut counts = vec![0];
    for node in 0..tree.len() {
        counts.push(counts[node as usize] + usize::from(tree.is_leaf(node)));
    }
    counts
}

/// The arcs by which the machine of a node reads its children.
pub(super) fn arcs_of(net: &Net, tree: &Derivation, node: u32) -> Vec<(u32, ArcAt)> {
    let Some(rule) = tree.symbol(node).rule() else { return Vec::new() };
    let mut state = net.initial(rule);
    let arc_to = |child: u32| {
        let index = net.states[state].arcs.iter().position(|arc| arc.symbol == tree.symbol(child))?;
        let from = state;
        state = net.states[from].arcs[index].to;
        Some((child, (from, index)))
    };
    tree.children(node).map_while(arc_to).collect()
}

pub(super) fn span_of(net: &Net, (state, index): ArcAt) -> Span {
    let written = net.states[state].arcs[index].spans.iter().find_map(|span| span.checked());
    written.unwrap_or(net.grammar.rules[net.states[state].rule].span)
}

/// The steps of a tree. A step comes before those inside its child.
fn steps_of(net: &Net, tree: &Derivation) -> Vec<Step> {
    let (before, mut steps) = (leaves_before(tree), Vec::new());
    let below = |parent: u32| {
        arcs_of(net, tree, parent).into_iter().rev().map(move |(child, arc)| (parent, child, arc))
    };
    let mut pending: Vec<(u32, u32, ArcAt)> = below(tree.root()).collect();
    while let Some((parent, child, arc)) = pending.pop() {
        let (start, end) = (before[tree.first(child) as usize], before[child as usize + 1]);
        steps.push(Step { parent, arc, start, end });
        pending.extend(below(child));
    }
    steps
}

/// The step at which the grammars part, and whether they part after it and not before it.
fn parting(steps: &[Step], at: usize, is_common: impl Fn(ArcAt) -> bool) -> Option<(Step, bool)> {
    let mut nonempty = steps.iter().filter(|step| step.start < step.end);
    let unknown = nonempty.clone().find(|step| step.start <= at && !is_common(step.arc));
    let onward = unknown.or_else(|| nonempty.clone().find(|step| step.start == at));
    match onward {
        Some(&step) => Some((step, false)),
        // The other grammar wants more input.
        None => nonempty.next_back().map(|&step| (step, true)),
    }
}

/// One difference for each cause, shortest first. Each is confirmed by both parsers.
pub(super) fn differences(search: &mut Search<'_>, parsers: &Parsers<'_>) -> Vec<Difference> {
    let nets = search.judge.pilots.map(|pilot| &*pilot.net);
    let common: [FxHashSet<Span>; 2] = [0, 1]
        .map(|side| search.findings.common_arcs[side].iter().map(|&arc| span_of(nets[side], arc)).collect());
    let common_rules: [FxHashSet<RuleId>; 2] = [0, 1].map(|side| {
        search.findings.common_arcs[side].iter().map(|arc| nets[side].states[arc.0].rule).collect()
    });
    let mut sentences: Vec<(&Word, &usize)> = search.findings.only.iter().collect();
    sentences.sort_by_key(|&(word, side)| (word.len(), side));

    // Each cause, with its difference and with all its places.
    let mut found: OrderedMap<Cause, (Difference, FxHashSet<Span>)> = OrderedMap::default();
    let mut letters = 0;
    for (word, &side) in sentences {
        if letters > MOST_LETTERS || nets[0].grammar.cancel.is_cancelled() {
            break;
        }
        letters += word.len() * word.len().div_ceil(32);
        let (net, other) = (nets[side], 1 - side);
        let Some(tree) = parsers.parse(side, word).map(|parsed| parsed.tree) else { continue };
        let at = search.judge.viable_length(other, word);
        let parting = parting(&steps_of(net, &tree), at, |arc| common[side].contains(&span_of(net, arc)));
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

/// A state that a rule has reached, with the positions in the sentence where the rule began and where it is.
#[derive(Clone, Copy)]
struct Spot {
    state: StateId,
    origin: usize,
    position: usize,
}

/// The place of the other grammar that is most like a spot of `side`. Also whether its rules derive the word.
fn counterpart(parsers: &Parsers<'_>, side: usize, word: &Word, spot: Spot) -> (Place, bool) {
    let (other, alphabet) = (1 - side, parsers.alphabet);
    let (mine, net) = (&parsers.earley[side].net, &parsers.earley[other].net);
    let options = ParseOptions { trace: true, no_tree: true, ..ParseOptions::default() };
    let outcome = parsers.run(&parsers.earley[other], other, word, options);
    let derives = outcome.as_ref().is_some_and(|(parse, is_whole)| *is_whole && parse.rejections.is_empty());
    let items: &[EarleyItem] = match outcome.as_ref().and_then(|(parse, _)| parse.trace.as_ref()) {
        Some(Trace::Earley(sets)) => sets.get(spot.position).or(sets.last()).map_or(&[], |set| &set.items),
        _ => &[],
    };

    let my_name = &mine.grammar.rules[mine.states[spot.state].rule].name;
    let is_shared = |symbol: Symbol| {
        let mut my_symbols = mine.states[spot.state].arcs.iter().map(|arc| arc.symbol);
        my_symbols.any(|my_symbol| match (my_symbol, symbol) {
            (Symbol::Terminal(my_terminal), Symbol::Terminal(terminal)) => {
                let mut letters = alphabet.letters(side, my_terminal).iter();
                letters.any(|&letter| alphabet.terminal(other, letter) == Some(terminal))
            }
            _ => mine.grammar.name(my_symbol) == net.grammar.name(symbol),
        })
    };
    let likeness = |item: &&EarleyItem| {
        let state = &net.states[item.state];
        let name = &net.grammar.rules[state.rule].name;
        let shared_arcs = state.arcs.iter().filter(|arc| is_shared(arc.symbol)).count();
        let shared_name = name.chars().zip(my_name.chars()).take_while(|(one, other)| one == other).count();
        let has_begun = spot.origin < spot.position && (item.origin as usize) < spot.position;
        let has_origin = item.origin as usize == spot.origin;
        (
            has_origin && name == my_name,
            has_begun,
            has_origin,
            shared_arcs,
            !state.arcs.is_empty(),
            shared_name,
        )
    };
    let state = items.iter().rev().max_by_key(likeness).map_or(net.initial(net.axiom()), |item| item.state);
    (place_of(net, state), derives)
}

/// What a state expects next. For an initial state that is its whole rule, and for a last state its last symbol.
fn place_of(net: &Net, state: StateId) -> Place {
    let rule = net.states[state].rule;
    let mut arcs =
        net.machine(rule).flat_map(|from| (0..net.states[from].arcs.len()).map(move |index| (from, index)));
    let arc = match net.states[state].arcs.is_empty() {
        _ if net.is_initial(state) => None,
        true => arcs.find(|&(from, index)| net.states[from].arcs[index].to == state),
        false => Some((state, 0)),
    };
    Place { rule, span: arc.map_or(net.grammar.rules[rule].span, |arc| span_of(net, arc)) }
}

#[test]
fn the_worked_example() {
    let found = super::compare_texts("E -> n (('+' | '-') n)* ;", "E -> n ('+' n)* ;");
    let [difference] = &found.differences[..] else { panic!("{:?}", found.differences) };
    assert_eq!(found.nets[0].names(difference.example.sentence.iter().copied()), "n - n");
    assert_eq!(&found.nets[0].grammar.sources.text()[difference.places[0].span.range()], "'-'");
}
