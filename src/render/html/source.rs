//! The grammar's text, cut into pieces so that the places of a state can be lit up.

use crate::diagnostic::Span;
use crate::net::Net;
use crate::render::markup::escape;

/// A larger net's source is shown without marks.
const MOST_PLACES: usize = 100_000;

/// The text as HTML, and for each state its pieces: the symbols that it can read next and, if it is
/// final, its rule's name.
pub(super) fn marked(net: &Net) -> (String, Vec<Vec<usize>>) {
    let text = net.grammar.sources.text();
    let spans_of = |state: &crate::net::State| -> Vec<Span> {
        let name = state.is_final().then_some(net.grammar.rules[state.rule].span);
        state
            .arcs
            .iter()
            .flat_map(|arc| arc.spans.iter().copied())
            .chain(name)
            .filter(|&span| span != Span::NOWHERE)
            .collect()
    };
    let spans: Vec<Vec<Span>> = net.states.iter().map(spans_of).collect();
    if spans.iter().map(Vec::len).sum::<usize>() > MOST_PLACES {
        return (escape::xml(text), Vec::new());
    }
    let mut cuts: Vec<u32> = spans
        .iter()
        .flatten()
        .flat_map(|span| [span.start, span.end])
        .chain([0, text.len() as u32])
        .collect();
    cuts.sort_unstable();
    cuts.dedup();
    let pieces = |span: &Span| {
        cuts.partition_point(|&cut| cut < span.start)..cuts.partition_point(|&cut| cut < span.end)
    };
    let places: Vec<Vec<usize>> = spans.iter().map(|spans| spans.iter().flat_map(pieces).collect()).collect();
    let mut is_used = vec![false; cuts.len()];
    places.iter().flatten().for_each(|&piece| is_used[piece] = true);
    let piece = |(index, pair): (usize, &[u32])| match escape::xml(&text[pair[0] as usize..pair[1] as usize])
    {
        piece if is_used[index] => format!("<span id=\"p{index}\">{piece}</span>"),
        piece => piece,
    };
    (cuts.windows(2).enumerate().map(piece).collect(), places)
}
