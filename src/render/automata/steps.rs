//! The construction of a pilot, worked one closure and one shift at a time.

use crate::grammar::{RuleId, Symbol};
use crate::net::Sets;
use crate::pilot::{MStateId, Method, Pilot, PilotArc};
use crate::render::markup::document::{Block, Document};
use crate::render::markup::rich::Rich;
use crate::render::markup::stream::Lazy;
use crate::render::words::names::{ItemRow, m_state};

pub(crate) fn construction(pilot: &Pilot) -> Document<'_> {
    let mut document = Document::default();
    if !pilot.net.productions.is_empty() {
        document.0.push(Block::Lines(pilot.net.numbered_productions().into()));
    }
    if pilot.method == Method::Lalr1 || !pilot.merging.is_textbook() {
        document.paragraph(
            "States are merged, so a base item's look-ahead unites those of all the shifts that lead to it.",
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
    [Rich::from("Closure of ") + m_state(id)].into_iter().chain(lines)
}

/// `newest` is the last m-state that earlier shifts have led to.
fn shifts(pilot: &Pilot, id: MStateId, mut newest: MStateId) -> impl Iterator<Item = Rich> {
    let rows = pilot.rows(id);
    let lines = pilot.arcs(id).map(move |PilotArc { symbol, step, to }| {
        let moved = rows.iter().filter(|row| after(pilot, row, symbol).is_some()).map(|row| row.text.clone());
        let base = pilot.rows(to).into_iter().filter(|row| row.is_base).map(|row| pilot.row_text(&row));
        let outcome = if to > newest { "a new base: " } else { "the base of " };
        newest = newest.max(to);
        let shift = Rich::from("  on ") + pilot.net.symbol(symbol) + ":  " + Rich::join(moved, " ; ");
        let link = if step.is_convergent { "  (convergent), " } else { "  which is " };
        shift + "  gives  " + Rich::join(base, " ; ") + link + outcome + m_state(to)
    });
    let heading = (!pilot.kernel(id).arcs.is_empty()).then(|| Rich::from("Shifts from ") + m_state(id));
    heading.into_iter().chain(lines)
}

/// What is left of a row after `symbol`, if it moves on it: in words, its initials, and whether it can be empty.
fn after(
    pilot: &Pilot,
    row: &ItemRow,
    symbol: Symbol,
) -> Option<(Rich, Vec<crate::grammar::TerminalId>, bool)> {
    let (net, state) = (&pilot.net, &pilot.net.states[row.state]);
    let Some(production) = row.production else {
        let next = state.next(symbol)?;
        return Some((
            net.state(next),
            net.sets.iter(net.states[next].initials).collect(),
            net.states[next].nullable,
        ));
    };
    let (_, rest) = net.productions[production].symbols[state.dot..]
        .split_first()
        .filter(|(first, _)| **first == symbol)?;
    let solid = rest.iter().position(|symbol| symbol.rule().is_none_or(|rule| !net.entry(rule).nullable));
    let mut first = std::collections::BTreeSet::new();
    for symbol in &rest[..solid.map_or(rest.len(), |index| index + 1)] {
        first.extend(symbol.terminal());
        first.extend(net.sets.iter(symbol.rule().map_or(Sets::EMPTY, |rule| net.entry(rule).initials)));
    }
    Some((net.symbols(rest.iter().copied()), first.into_iter().collect(), solid.is_none()))
}

/// Why the closure has `rule`, and where its look-aheads come from.
fn reasons(pilot: &Pilot, id: MStateId, rows: &[ItemRow], rule: RuleId) -> Vec<Rich> {
    let net = &pilot.net;
    let start =
        Rich::from("the start") + if pilot.shows_lookahead() { ", which the end marker follows" } else { "" };
    let mut reasons: Vec<Rich> =
        (id == MStateId::INITIAL && rule == net.grammar.start).then_some(start).into_iter().collect();
    for caller in rows {
        let Some((rest, first, nullable)) = after(pilot, caller, Symbol::Rule(rule)) else { continue };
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
