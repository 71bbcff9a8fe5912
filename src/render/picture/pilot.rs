//! The scene of a pilot. An m-state is a card: its name, its base, a double line, and its closure.

use super::figure::{Card, PilotFigure, Row};
use super::layout::{Block, Placer};
use super::scene::{FONT, LINE, Point, Scene, fit, measure};
use super::theme::Style;
use crate::diagnostic::{Result, limits};
use crate::net::Form;
use crate::render::markup::rich::Rich;

const HEADER: f64 = 22.0;
const PADDING: f64 = 8.0;
const DOUBLE_LINE: f64 = 3.0;
/// Room for the `!` beside an item in conflict.
const MARK: f64 = 10.0;
/// Room to write a look-ahead in by hand.
const BLANK: f64 = 64.0;
/// Only a pilot this small is laid out in both directions.
const BOTH_WAYS: usize = 40;

/// How the items of a card are set.
struct ItemLook {
    /// The room beside an item's text, after their column, and above and below each.
    beside: f64,
    after: f64,
    around: f64,
    is_centred: bool,
}

/// The measures of a card.
struct Frame {
    size: Point,
    /// Where the items begin, and where the look-aheads' column does.
    left: f64,
    middle: f64,
    /// The top and the height of each row.
    rows: Vec<(f64, f64)>,
    double_line: Option<f64>,
    foot: f64,
}

impl PilotFigure {
    /// With `frames`, the pilot grows by one m-state a frame.
    pub fn scene(&self, frames: bool, placer: Placer<'_>) -> Result<Scene> {
        limits::FRAMES.check(if frames { self.cards.len() } else { 0 })?;
        let measures: Vec<Frame> = self.cards.iter().map(|card| self.frame(card)).collect();
        let blocks: Vec<Block> =
            measures.iter().map(|frame| Block { size: frame.size, is_round: false }).collect();
        let mut layout = placer.lay_out(&blocks, &self.edges, "LR")?;
        if blocks.len() <= BOTH_WAYS {
            // Left to right reads best, so top to bottom has to be clearly larger on a slide.
            let upright = placer.lay_out(&blocks, &self.edges, "TB")?;
            layout = if fit(upright.size) > 1.15 * fit(layout.size) { upright } else { layout };
        }
        let mut scene =
            Scene { size: layout.size, frames: frames.then_some(self.cards.len()), ..Scene::default() };
        for (edge, route) in self.edges.iter().zip(&layout.routes) {
            scene.since = if frames { edge.from.max(edge.to) } else { 0 };
            route.draw(edge, &mut scene);
        }
        for (index, (card, frame)) in self.cards.iter().zip(&measures).enumerate() {
            let centre = layout.centres[index];
            scene.place(
                self.card(card, frame, frames.then_some(index)),
                (centre.0 - frame.size.0 / 2.0, centre.1 - frame.size.1 / 2.0),
            );
        }
        Ok(scene.finish(&self.notes))
    }

    fn item_look(&self) -> ItemLook {
        match self.form {
            // A final state is circled, which takes room.
            Form::Minimal => ItemLook { beside: 12.0, after: PADDING, around: 10.0, is_centred: true },
            Form::PrefixTrees => {
                ItemLook { beside: 0.0, after: 2.0 * PADDING, around: 3.0, is_centred: false }
            }
        }
    }

    fn frame(&self, card: &Card) -> Frame {
        let look = self.item_look();
        let widest = |width: &dyn Fn(&Row) -> f64| card.rows.iter().map(width).fold(0.0, f64::max);
        let left = if card.rows.iter().any(|row| row.is_in_conflict) { MARK } else { 0.0 };
        let items = widest(&|row| row.item.width() * FONT + look.beside);
        let lookaheads = widest(&|row| match &row.lookahead[..] {
            [] => 0.0,
            [only] if only.is_empty() => BLANK,
            lines => measure(lines, Style::Text).0 + 2.0 * PADDING,
        });
        let (mut top, mut rows, mut double_line) = (HEADER, Vec::new(), None);
        for row in &card.rows {
            if !row.is_base && double_line.is_none() {
                double_line = Some(top);
                top += DOUBLE_LINE;
            }
            rows.push((top, row.lookahead.len().max(1) as f64 * LINE + look.around));
            top += rows[rows.len() - 1].1;
        }
        let notes: Vec<Rich> = card.remark.iter().chain(&card.conflicts).cloned().collect();
        let (notes, middle) = (measure(&notes, Style::Warning), left + items + look.after);
        let width = (middle + lookaheads).max(notes.0.max(card.title.width() * FONT) + 2.0 * PADDING).ceil();
        let middle = if lookaheads == 0.0 { width } else { middle };
        Frame {
            size: (width, top + notes.1 + if notes.1 > 0.0 { 3.0 } else { 0.0 }),
            left,
            middle,
            rows,
            double_line,
            foot: top,
        }
    }

    fn card(&self, card: &Card, frame: &Frame, shown_from: Option<usize>) -> Scene {
        let (width, mut scene) =
            (frame.size.0, Scene { size: frame.size, since: shown_from.unwrap_or(0), ..Scene::default() });
        scene.boxed((0.0, 0.0), frame.size, 0.0, Style::MState).tag = Some(("m-state", card.id.0));
        scene.boxed((0.6, 0.6), (width - 1.2, HEADER - 0.6), 0.0, Style::Header);
        if let Some(first) = shown_from {
            scene.boxed((0.6, 0.6), (width - 1.2, HEADER - 0.6), 0.0, Style::Current).frames =
                first..first + 1;
        }
        scene.centred((width / 2.0, HEADER / 2.0 - 1.0), card.title.clone(), Style::Name);
        for (row, &(top, height)) in card.rows.iter().zip(&frame.rows) {
            let centre = ((frame.left + frame.middle) / 2.0, top + height / 2.0);
            scene.boxed((1.0, top), (width - 2.0, height), 0.0, Style::Item).tag =
                Some(("item", row.state.0));
            if row.is_in_conflict {
                scene.centred((MARK - 2.0, centre.1), Rich::from("!"), Style::Warning);
            }
            if row.is_circled {
                scene.pill(centre, ((row.item.width() * FONT + 10.0).max(25.0), 25.0), Style::Final);
            }
            match self.item_look().is_centred {
                false => scene.text((frame.left + PADDING, centre.1), row.item.clone(), Style::Text),
                true => scene.centred((centre.0, centre.1 - 1.0), row.item.clone(), Style::Text),
            };
            for (index, line) in row.lookahead.iter().enumerate().filter(|(_, line)| !line.is_empty()) {
                let y = centre.1 + (index as f64 - (row.lookahead.len() - 1) as f64 / 2.0) * LINE;
                scene.text((frame.middle + PADDING, y), line.clone(), Style::Text);
            }
        }
        let double_line = frame.double_line.into_iter().flat_map(|top| [top, top + DOUBLE_LINE]);
        let foot = (frame.foot < frame.size.1).then_some(frame.foot);
        for y in [HEADER].into_iter().chain(double_line).chain(foot) {
            scene.line((0.0, y), (width, y), Style::Divider);
        }
        if frame.middle < width {
            scene.line((frame.middle, HEADER), (frame.middle, frame.foot), Style::Divider);
        }
        let notes = card
            .remark
            .iter()
            .map(|remark| (remark, Style::Remark))
            .chain(card.conflicts.iter().map(|note| (note, Style::Warning)));
        for (index, (note, style)) in notes.enumerate() {
            scene.centred((width / 2.0, frame.foot + 1.0 + (index as f64 + 0.5) * LINE), note.clone(), style);
        }
        if !card.conflicts.is_empty() {
            scene.boxed((0.0, 0.0), frame.size, 0.0, Style::Conflict);
        }
        scene
    }
}
