//! Pieces of track, and the ways to join them.

use super::super::scene::{ARROW, CORNER, FONT, Form, Point, Scene};
use crate::render::markup::rich::Rich;
use crate::render::picture::scene::page::lines;
use crate::render::picture::scene::theme::Style;

/// The width of a track that branches off and turns back: two bends.
pub(super) const SWITCH: f64 = 2.0 * CORNER;
/// The track on each side of a box.
const LEAD: f64 = 7.0;
const HEIGHT: f64 = 26.0;
/// The room between things that stand over one another, and for a remark over a box.
const CLEAR: f64 = 9.0;
const REMARK: f64 = 16.0;
/// A choice with more branches than this is set in columns, if they are narrow enough.
const TALL: usize = 10;

/// A part of a diagram. Its track enters at the origin of its scene, and leaves at `(width, drop)`.
#[derive(Default)]
pub(super) struct Piece {
    pub scene: Scene,
    pub width: f64,
    pub drop: f64,
    /// How far it reaches above its entry, and below it.
    pub up: f64,
    pub down: f64,
}

/// A box on the track.
pub(super) struct SymbolBox {
    pub text: Rich,
    /// A terminal is round, and a rule is not.
    pub is_round: bool,
    /// The rule whose diagram it leads to.
    pub link: Option<u32>,
    /// Its part in conflicts, if it has any.
    pub remark: Option<Rich>,
}

impl Piece {
    pub fn symbol_box(SymbolBox { text, is_round, link, remark }: SymbolBox) -> Self {
        let size = ((text.width() * FONT + 16.0).max(HEIGHT), HEIGHT);
        let remark_width = remark.as_ref().map_or(0.0, |remark| remark.width() * Style::Warning.font_size());
        let width = size.0.max(remark_width) + 2.0 * LEAD;
        let mut piece = Self { width, up: HEIGHT / 2.0, down: HEIGHT / 2.0, ..Self::default() };
        let corner = ((width - size.0) / 2.0, -HEIGHT / 2.0);
        piece.straight(0.0, corner.0, 0.0);
        piece.straight(corner.0 + size.0, width, 0.0);
        let (radius, style) = if is_round { (HEIGHT / 2.0, Style::Terminal) } else { (0.0, Style::Rule) };
        piece.scene.boxed(corner, size, radius, style).tag = link.map(|rule| ("rule", rule));
        piece.scene.centred((width / 2.0, 0.0), text, Style::Text);
        if let Some(remark) = remark {
            piece.scene.boxed(corner, size, radius, Style::Conflict);
            piece.scene.centred((width / 2.0, -piece.up - REMARK / 2.0 - 1.0), remark, Style::Warning);
            piece.up += REMARK;
        }
        piece
    }

    fn straight(&mut self, from: f64, to: f64, y: f64) {
        if to > from {
            self.scene.line((from, y), (to, y), Style::Arc);
        }
    }

    /// Adds a part with its entry at a point, and gives the point of its exit.
    fn put(&mut self, part: Self, (x, y): Point) -> Point {
        self.up = self.up.max(part.up - y);
        self.down = self.down.max(part.down + y);
        self.scene.place(part.scene, (x, y));
        (x + part.width, y + part.drop)
    }

    /// An arrowhead on a level track that runs to the left.
    fn point_back(&mut self, (x, y): Point) {
        let (base, tip) = ((x + ARROW / 2.0, y), (x - ARROW / 2.0, y));
        let start = (base.0 + 1.0, y);
        self.scene.add(Form::Curve { points: vec![start, start, base, base], tip: Some(tip) }, Style::Arc);
    }

    fn line(parts: impl Iterator<Item = Self>) -> Self {
        let mut whole = Self::default();
        for part in parts {
            (whole.width, whole.drop) = whole.put(part, (whole.width, whole.drop));
        }
        whole
    }

    /// One part after another. If they are wider than `room`, the track winds back for a new line.
    pub fn sequence(parts: Vec<Self>, room: f64) -> Self {
        let total: f64 = parts.iter().map(|part| part.width).sum();
        if total <= room || parts.len() < 2 {
            return Self::line(parts.into_iter());
        }
        let ranges = lines(parts.iter().map(|part| part.width), room - 2.0 * SWITCH);
        let mut parts = parts.into_iter();
        let mut whole = Self::default();
        whole.straight(0.0, SWITCH, 0.0);
        let mut exit: Option<Point> = None;
        for range in ranges {
            let line = Self::line(parts.by_ref().take(range.len()));
            let mut y = 0.0;
            if let Some(end) = exit {
                let (right, back) = (end.0 + CORNER, (whole.down + CLEAR).max(end.1 + SWITCH));
                y = back + (line.up + CLEAR).max(SWITCH);
                whole.scene.track(&[
                    end,
                    (right, end.1),
                    (right, back),
                    (CORNER, back),
                    (CORNER, y),
                    (SWITCH, y),
                ]);
                whole.point_back((right / 2.0, back));
            }
            let end = whole.put(line, (SWITCH, y));
            whole.width = whole.width.max(end.0 + SWITCH);
            exit = Some(end);
        }
        let end = exit.expect("there are parts");
        whole.straight(end.0, whole.width, end.1);
        Self { drop: end.1, ..whole }
    }

    /// Branches under one another, or if there are many, in as many columns as there is `room` for.
    pub fn choice(branches: Vec<Self>, room: f64) -> Self {
        let widest = branches.iter().map(|branch| branch.width).fold(0.0, f64::max);
        let fitting = (room / (widest + 3.0 * SWITCH)) as usize;
        let count = fitting.min(branches.len().div_ceil(TALL));
        if count < 2 {
            return Self::column(branches);
        }
        let length = branches.len().div_ceil(count);
        let mut branches = branches.into_iter().peekable();
        let mut columns = Vec::new();
        while branches.peek().is_some() {
            columns.push(branches.by_ref().take(length).collect());
        }
        Self::columns(columns)
    }

    /// The first branch lies on the main track.
    fn column(branches: Vec<Self>) -> Self {
        let width = branches.iter().map(|branch| branch.width).fold(SWITCH, f64::max) + 2.0 * SWITCH;
        let mut whole = Self { width, ..Self::default() };
        let mut last: Option<f64> = None;
        for branch in branches {
            let y = last.map_or(0.0, |last| (whole.down + CLEAR + branch.up).max(last + SWITCH));
            let end = whole.put(branch, (SWITCH, y));
            if last.is_none() {
                whole.drop = end.1;
                whole.straight(0.0, SWITCH, 0.0);
                whole.straight(end.0, width, end.1);
            } else {
                let right = width - CORNER;
                whole.scene.track(&[(0.0, 0.0), (CORNER, 0.0), (CORNER, y), (SWITCH, y)]);
                whole.scene.track(&[end, (right, end.1), (right, whole.drop), (width, whole.drop)]);
            }
            last = Some(end.1);
        }
        whole
    }

    /// The main track runs along the top and feeds each column. Another gathers them along the bottom.
    fn columns(columns: Vec<Vec<Self>>) -> Self {
        let mut whole = Self::default();
        // Where each branch ends, and the track that it turns down into.
        let mut ends: Vec<(Point, f64)> = Vec::new();
        let mut last_left = 0.0;
        for column in columns {
            let left = whole.width;
            let right = left + SWITCH + column.iter().map(|branch| branch.width).fold(0.0, f64::max) + CORNER;
            let mut bottom = 0.0;
            for branch in column {
                let y = bottom + (CLEAR + branch.up).max(SWITCH);
                bottom = y + branch.down;
                whole.scene.track(&[
                    (left, 0.0),
                    (left + CORNER, 0.0),
                    (left + CORNER, y),
                    (left + SWITCH, y),
                ]);
                ends.push((whole.put(branch, (left + SWITCH, y)), right));
            }
            last_left = left;
            whole.width = right + CORNER;
        }
        whole.straight(0.0, last_left, 0.0);
        whole.drop = whole.down + SWITCH;
        whole.down = whole.drop;
        for &(end, right) in &ends {
            whole.scene.track(&[end, (right, end.1), (right, whole.drop), (right + CORNER, whole.drop)]);
        }
        whole.straight(ends[0].1 + CORNER, whole.width, whole.drop);
        whole
    }

    /// The piece with some track on each side.
    fn padded(self, by: f64) -> Self {
        let mut whole = Self { width: self.width + 2.0 * by, drop: self.drop, ..Self::default() };
        let end = whole.put(self, (by, 0.0));
        whole.straight(0.0, by, 0.0);
        whole.straight(end.0, whole.width, end.1);
        whole
    }

    /// With a track that passes over it.
    pub fn optional(self) -> Self {
        let mut whole = self.padded(SWITCH);
        whole.up = (whole.up + CLEAR).max(SWITCH);
        let (top, right) = (-whole.up, whole.width - CORNER);
        let exit = (whole.width, whole.drop);
        whole.scene.track(&[(0.0, 0.0), (CORNER, 0.0), (CORNER, top), (right, top), (right, exit.1), exit]);
        whole
    }

    /// With a track that leads back under it.
    pub fn repeated(self) -> Self {
        let lead = CORNER / 2.0;
        let mut whole = self.padded(lead + CORNER);
        let bottom = (whole.down + CLEAR).max(whole.drop + SWITCH);
        let (right, y) = (whole.width - lead, whole.drop);
        let corners = [
            (right - CORNER, y),
            (right, y),
            (right, bottom),
            (lead, bottom),
            (lead, 0.0),
            (lead + CORNER, 0.0),
        ];
        whole.scene.track(&corners);
        whole.point_back((whole.width / 2.0, bottom));
        whole.down = bottom + 3.0;
        whole
    }

    /// The whole diagram, between two buffers.
    pub fn into_scene(self) -> Scene {
        let mut whole = self.padded(SWITCH);
        for (x, y) in [(0.0, 0.0), (4.0, 0.0), (whole.width - 4.0, whole.drop), (whole.width, whole.drop)] {
            whole.scene.line((x, y - LEAD), (x, y + LEAD), Style::Arc);
        }
        let (up, down) = (whole.up.max(LEAD), whole.down.max(whole.drop + LEAD));
        let mut scene = Scene::default();
        scene.place(whole.scene, (0.0, up));
        Scene { size: (whole.width, up + down), ..scene }
    }
}
