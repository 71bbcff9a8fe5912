//! The place in the grammar that rejects a sentence. It is one of Earley's items at the point where the grammars part.

use super::causes::Place;
use super::judge::Word;
use super::parsers::Parsers;
use super::parting::span_of;
use crate::grammar::Symbol;
use crate::net::{Net, StateId};
use crate::parser::{EarleyItem, ParseOptions, Trace};

/// A state that a rule has reached, with the positions in the sentence where the rule began and where it is.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub state: StateId,
    pub origin: usize,
    pub position: usize,
}

/// How much an item of the other grammar is like a spot. An earlier field counts for more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    is_namesake: bool,
    has_begun: bool,
    is_parallel: bool,
    /// Where its rule began, if that was before the spot's rule.
    enclosing_origin: Option<u32>,
    shared_arcs: usize,
    can_go_on: bool,
    shared_name: usize,
}

/// The place of the other grammar that is most like a spot of `side`. Also whether its rules derive the word.
pub(super) fn counterpart(parsers: &Parsers<'_>, side: usize, word: &Word, spot: Spot) -> (Place, bool) {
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
        Likeness {
            is_namesake: has_origin && name == my_name,
            has_begun,
            // A rule that has begun and shares no arc is only a part of the spot's last symbol.
            is_parallel: has_origin && (shared_arcs > 0 || !has_begun),
            enclosing_origin: Some(item.origin)
                .filter(|&origin| has_begun && (origin as usize) < spot.origin),
            shared_arcs,
            can_go_on: !state.arcs.is_empty(),
            shared_name,
        }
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
