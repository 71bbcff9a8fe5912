//! The construction of a pilot, worked one closure and one shift at a time.

use crate::grammar::{RuleId, Symbol};
use crate::net::{Net, WrittenItem};
use crate::pilot::{MStateId, Method, Pilot, PilotArc};
use crate::render::markup::document::{Block, Document};
use crate::render::markup::rich::Rich;
use crate::render::markup::stream::Lazy;
use crate::render::words::names::ItemRow;

pub(crate) fn construction(pilot: &Pilot) -> Document<'_> {
    let mut document = Document::default();
    if !pilot.net.productions.is_empty() {
        document.0.push(Block::Lines(pilot.net.numbered_productions().into()));
    }
    if pilot.method == Method::Lalr1 || !pilot.merging.is_textbook() {
        document.paragraph(
            "States are merged. So the look-ahead of a base item is the union of the look-aheads of all the shifts that lead to it.",
        );
    }
    let mut newest = MStateId::INITIAL;
    for id in pilot.ids() {
        document.0.push(Block::Lines(Lazy::new(move || closure(pilot, id).chain(shifts(pilot, id, newest)))));
        newest = pilot.successors(id).fold(newest, MStateId::max);
    }
    document
}

fn closure(pilot: &Pilot, id: MStateId) -> impl Iterator<Item = Rich> {
    let rows = pilot.rows(id);
    let lines = (0..rows.len()).flat_map(move |index| {
        let row = &rows[index];
        let mut lines =
            vec![Rich::from(if row.is_base { "  have " } else { "  add  " }) + pilot.row_text(row)];
        // The productions of one rule are added together, for the same reasons.
        if !row.is_base && rows.get(index + 1).is_none_or(|next| next.item != row.item) {
            let reasons = reasons(pilot, id, &rows, pilot.net.states[row.state].rule);
            lines.extend(reasons.into_iter().map(|reason| Rich::from("         ") + reason));
        }
        lines
    });
    [Rich::from("Closure of ") + pilot.name(id)].into_iter().chain(lines)
}

/// `newest` is the last m-state that earlier shifts have led to.
fn shifts(pilot: &Pilot, id: MStateId, mut newest: MStateId) -> impl Iterator<Item = Rich> {
    let rows = pilot.rows(id);
    let lines = pilot.arcs(id).map(move |PilotArc { symbol, step, to }| {
        let moved = rows
            .iter()
            .filter(|row| row.written().after(&pilot.net, symbol).is_some())
            .map(|row| row.text.clone());
        let base = pilot.rows(to).into_iter().filter(|row| row.is_base).map(|row| pilot.row_text(&row));
        let outcome = if to > newest { "a new base: " } else { "the base of " };
        newest = newest.max(to);
        let shift = Rich::from("  on ") + pilot.net.symbol(symbol) + ":  " + Rich::join(moved, " ; ");
        let link = if step.is_convergent { "  (convergent), " } else { "  which is " };
        shift + "  gives  " + Rich::join(base, " ; ") + link + outcome + pilot.name(to)
    });
    let heading = (pilot.kernel(id).arc_count > 0).then(|| Rich::from("Shifts from ") + pilot.name(id));
    heading.into_iter().chain(lines)
}

/// The rest of an item, in words.
fn rest_of(net: &Net, item: WrittenItem) -> Rich {
    match item.symbols_left(net) {
        Some(symbols) => net.symbols(symbols.iter().copied()),
        None => net.state(item.state),
    }
}

/// Why the closure has `rule`, and where its look-aheads come from.
fn reasons(pilot: &Pilot, id: MStateId, rows: &[ItemRow], rule: RuleId) -> Vec<Rich> {
    let net = &pilot.net;
    let start =
        Rich::from("the start") + if pilot.shows_lookahead() { ", which the end marker follows" } else { "" };
    let mut reasons: Vec<Rich> =
        (id == MStateId::INITIAL && rule == net.grammar.start).then_some(start).into_iter().collect();
    for caller in rows {
        let Some(after) = caller.written().after(net, Symbol::Rule(rule)) else { continue };
        let (rest, first, nullable) = (rest_of(net, after), after.initials(net), after.is_nullable(net));
        let mut reason = Rich::from("called by ") + caller.text.clone();
        let has_first = !first.is_empty();
        if pilot.shows_lookahead() && has_first {
            let function = format!(" from {}(", net.terms().initials);
            reason = reason
                + ":  "
                + Rich::join(first.into_iter().map(|t| net.terminal(t)), " ")
                + function
                + rest.clone()
                + ")";
        }
        if pilot.shows_lookahead() && nullable {
            let inherited =
                Rich::join(pilot.sets.iter(caller.lookahead).map(|terminal| net.terminal(terminal)), " ");
            let why = if rest.to_string() == "ε" {
                Rich::from("nothing follows the call")
            } else {
                rest + " is nullable"
            };
            reason = reason + if has_first { ";  " } else { ":  " } + inherited + " inherited, as " + why;
        }
        reasons.push(reason);
    }
    reasons
}
