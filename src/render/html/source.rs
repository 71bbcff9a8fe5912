//! The grammar's text, cut into pieces so that the places of a state can be lit up, and the name of a
//! rule can lead to its diagram.

use rustc_hash::FxHashMap;
use serde_json::json;

use super::{Fragment, rules};
use crate::diagnostic::Span;
use crate::grammar::{Grammar, RuleId};
use crate::net::{Net, State};
use crate::render::markup::escape;
use crate::render::say;
use crate::render::verdict::Finding;

/// A larger net's source is shown without marks.
const MOST_PLACES: usize = 100_000;

pub(crate) fn text(finding: Finding<'_>, out: &mut Fragment) {
    let (source, places) = marked(finding.net(), &links(&finding.reading.grammar, &rules::drawn(finding)));
    say!(out.markup, "<pre class=\"scroll source\">{source}</pre>");
    out.data(&json!(places));
}

/// The symbols that a state can read next and, if it is final, its rule's name.
pub(crate) fn spans_of(net: &Net, state: &State) -> Vec<Span> {
    let name = state.is_final().then_some(net.grammar.rules[state.rule].span);
    let symbols = state.arcs.iter().flat_map(|arc| arc.spans.iter().copied());
    symbols.chain(name).filter(|&span| span != Span::NOWHERE).collect()
}

/// The places at which the name of a rule is written that has a diagram.
fn links(grammar: &Grammar, is_drawn: &[bool]) -> FxHashMap<Span, RuleId> {
    let mut links = FxHashMap::default();
    for (id, rule) in grammar.rule_ids().zip(&grammar.rules) {
        let calls = rule.symbols().filter_map(|(symbol, span)| Some((span, symbol.rule()?)));
        let names = calls.chain([(rule.span, id)]);
        links.extend(names.filter(|&(span, named)| span != Span::NOWHERE && is_drawn[named]));
    }
    links
}

/// The text as HTML, and the pieces of each state.
fn marked(net: &Net, links: &FxHashMap<Span, RuleId>) -> (String, Vec<Vec<usize>>) {
    let text = net.grammar.sources.text();
    let spans: Vec<Vec<Span>> = net.states.iter().map(|state| spans_of(net, state)).collect();
    if spans.iter().map(Vec::len).sum::<usize>() > MOST_PLACES {
        return (escape::xml(text), Vec::new());
    }
    let mut cuts: Vec<u32> = spans
        .iter()
        .flatten()
        .chain(links.keys())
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
    let piece = |(index, pair): (usize, &[u32])| {
        let span = Span { start: pair[0], end: pair[1] };
        let mut piece = escape::xml(&text[span.range()]);
        if is_used[index] {
            piece = format!("<span id=\"p{index}\">{piece}</span>");
        }
        match links.get(&span) {
            Some(rule) => format!("<a href=\"#rule-{}\">{piece}</a>", rule.0),
            None => piece,
        }
    };
    (cuts.windows(2).enumerate().map(piece).collect(), places)
}
