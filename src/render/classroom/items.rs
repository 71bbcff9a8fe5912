//! The items of m-states: for one prefix, and as a table.

use crate::grammar::Symbol;
use crate::pilot::{MStateId, Pilot};
use crate::render::markup::document::{BLANK, Block, Document, Grid};
use crate::render::markup::rich::Rich;
use crate::render::words::names::{ItemRow, Numbering, m_state};

pub(super) fn base(pilot: &Pilot, id: MStateId) -> Rich {
    Rich::join(pilot.rows(id).iter().filter(|row| row.is_base).map(|row| pilot.row_text(row)), " ; ")
}

/// `path` is the m-states that the prefix leads through, from I0.
pub(crate) fn of_prefix<'a>(pilot: &Pilot, prefix: &[Symbol], path: &[MStateId]) -> Document<'a> {
    let (net, last) = (&pilot.net, path[path.len() - 1]);
    let mut document = Document::default();
    let way = Rich::join(path.iter().map(|&id| m_state(id)), ", ");
    document.paragraph(
        Rich::from("The prefix ")
            + net.symbols(prefix.iter().copied())
            + " leads through "
            + way
            + ". Its valid items:",
    );
    let rows = pilot.rows(last);
    document.0.push(Block::Lines(
        rows.iter().map(|row| Rich::from("  ") + pilot.row_text(row)).collect::<Vec<Rich>>().into(),
    ));
    if !pilot.merging.is_textbook() || pilot.method == crate::pilot::Method::Lalr1 {
        document.paragraph("The look-aheads are those of all the prefixes that lead there.");
    }
    document
}

/// A row for each m-state. On an exercise sheet the look-aheads and the conflicts are left out.
pub(crate) fn table<'a>(
    pilot: &'a Pilot,
    shown: Vec<MStateId>,
    names: Numbering<'a>,
    is_blank: bool,
) -> Document<'a> {
    let row = move |id: MStateId| {
        let text = |row: &ItemRow| match is_blank && pilot.shows_lookahead() {
            true => row.text.clone() + " " + BLANK,
            false => pilot.row_text(row),
        };
        let rows = pilot.rows(id);
        let part =
            |is_base: bool| Rich::join(rows.iter().filter(|row| row.is_base == is_base).map(text), " ; ");
        let arcs = pilot.arcs(id).map(|arc| pilot.net.symbol(arc.symbol) + " → " + names.of(arc.to));
        let conflicts =
            pilot.conflicts_in(id).iter().filter(|_| !is_blank).map(|conflict| pilot.conflict_note(conflict));
        [names.of(id), part(true), part(false), Rich::join(arcs, " ; "), Rich::join(conflicts, " ; ")]
    };
    let header = [pilot.noun(), "base", "closure", "arcs", "conflicts"];
    Document(vec![Block::Table(Grid::new(header, move || shown.clone().into_iter().map(row)).wrapping())])
}
