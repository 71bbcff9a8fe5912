//! A picture that has been laid out. Units are points, and y grows downwards.

use super::theme::Style;
use crate::render::markup::rich::Rich;

pub(super) const FONT: f64 = 15.0;
/// The height of a line of text.
pub(super) const LINE: f64 = 19.0;
pub(super) const MARGIN: f64 = 12.0;
pub(super) const ARROW: f64 = 9.0;
/// The shape that pictures aim for.
const SLIDE: (f64, f64) = (16.0, 9.0);

pub(super) type Point = (f64, f64);

#[derive(Clone, Debug)]
pub(super) enum Form {
    /// With a radius of half its height, a circle or a pill.
    Box { corner: Point, size: Point, radius: f64 },
    /// Cubic Bézier segments, and the tip of an arrow just past their end.
    Curve { points: Vec<Point>, tip: Option<Point> },
    /// Centred on `at`, or beginning there.
    Text { at: Point, text: Rich, is_centred: bool },
}

#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub form: Form,
    pub style: Style,
    /// The frames in which it is seen.
    pub frames: std::ops::Range<usize>,
    /// An attribute by which the report finds it.
    pub tag: Option<(&'static str, u32)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scene {
    pub size: (f64, f64),
    pub(super) shapes: Vec<Shape>,
    /// How many frames it has, if it is a sequence.
    pub frames: Option<usize>,
    /// The first frame of the shapes that are added next.
    pub(super) since: usize,
}

/// The size of some lines of text.
pub(super) fn measure(lines: &[Rich], style: Style) -> Point {
    (lines.iter().map(Rich::width).fold(0.0, f64::max) * style.font_size(), lines.len() as f64 * LINE)
}

/// How large a picture of this size can be on a slide.
pub(super) fn fit((width, height): Point) -> f64 {
    (SLIDE.0 / width).min(SLIDE.1 / height)
}

/// The corners of an arrowhead that runs from `base` to `tip`.
pub(super) fn arrowhead(base: Point, tip: Point, style: Style) -> [Point; 3] {
    let spread = if style.is_double() { 0.62 } else { 0.38 };
    let (dx, dy) = ((tip.0 - base.0) * spread, (tip.1 - base.1) * spread);
    [tip, (base.0 - dy, base.1 + dx), (base.0 + dy, base.1 - dx)]
}

impl Scene {
    pub(super) fn add(&mut self, form: Form, style: Style) -> &mut Shape {
        self.shapes.push(Shape { form, style, frames: self.since..usize::MAX, tag: None });
        self.shapes.last_mut().expect("a shape was just added")
    }

    pub(super) fn boxed(&mut self, corner: Point, size: Point, radius: f64, style: Style) -> &mut Shape {
        self.add(Form::Box { corner, size, radius }, style)
    }

    pub(super) fn pill(&mut self, centre: Point, size: Point, style: Style) -> &mut Shape {
        self.boxed((centre.0 - size.0 / 2.0, centre.1 - size.1 / 2.0), size, size.1 / 2.0, style)
    }

    pub(super) fn line(&mut self, from: Point, to: Point, style: Style) -> &mut Shape {
        self.add(Form::Curve { points: vec![from, from, to, to], tip: None }, style)
    }

    pub(super) fn centred(&mut self, at: Point, text: Rich, style: Style) -> &mut Shape {
        self.add(Form::Text { at, text, is_centred: true }, style)
    }

    pub(super) fn text(&mut self, at: Point, text: Rich, style: Style) -> &mut Shape {
        self.add(Form::Text { at, text, is_centred: false }, style)
    }

    /// Lines of text around one centre.
    pub(super) fn label(&mut self, centre: Point, lines: &[Rich], style: Style) {
        for (index, line) in lines.iter().enumerate() {
            self.centred(
                (centre.0, centre.1 + (index as f64 - (lines.len() - 1) as f64 / 2.0) * LINE),
                line.clone(),
                style,
            );
        }
    }

    /// Adds another scene with its corner at `offset`, and grows to hold it.
    pub(super) fn place(&mut self, other: Self, offset: Point) {
        let shift = |point: &mut Point| *point = (point.0 + offset.0, point.1 + offset.1);
        for mut shape in other.shapes {
            match &mut shape.form {
                Form::Box { corner: at, .. } | Form::Text { at, .. } => shift(at),
                Form::Curve { points, tip } => points.iter_mut().chain(tip).for_each(shift),
            }
            self.shapes.push(shape);
        }
        self.size = (self.size.0.max(offset.0 + other.size.0), self.size.1.max(offset.1 + other.size.1));
        self.frames = self.frames.or(other.frames);
    }

    /// The scene with `notes` under it and a margin all round.
    pub(super) fn finish(mut self, notes: &[Rich]) -> Self {
        self.since = 0;
        let (top, size) = (self.size.1 + MARGIN, measure(notes, Style::Remark));
        for (index, note) in notes.iter().enumerate() {
            self.text((0.0, top + (index as f64 + 0.5) * LINE), note.clone(), Style::Remark);
            self.size = (self.size.0.max(size.0), top + size.1);
        }
        let mut framed = Self::default();
        framed.place(self, (MARGIN, MARGIN));
        Self { size: ((framed.size.0 + MARGIN).ceil(), (framed.size.1 + MARGIN).ceil()), ..framed }
    }

    /// The shapes of one frame, or all of them.
    pub(super) fn shapes_in(&self, frame: Option<usize>) -> impl Iterator<Item = &Shape> {
        self.shapes.iter().filter(move |shape| frame.is_none_or(|frame| shape.frames.contains(&frame)))
    }

    /// Two texts that overlap, or an arc's label that overlaps a state.
    #[cfg(test)]
    pub fn collision(&self) -> Option<String> {
        let area = |shape: &Shape| match &shape.form {
            Form::Text { at, text, is_centred } => {
                let (width, half) = (text.width() * shape.style.font_size(), shape.style.font_size() / 2.0);
                let left = at.0 - if *is_centred { width / 2.0 } else { 0.0 };
                Some(([left, at.1 - half, left + width, at.1 + half], Some(text.to_string())))
            }
            Form::Box { corner, size, .. } if matches!(shape.style, Style::State | Style::MState) => {
                Some(([corner.0, corner.1, corner.0 + size.0, corner.1 + size.1], None))
            }
            _ => None,
        };
        let areas: Vec<([f64; 4], Option<String>)> = self.shapes.iter().filter_map(area).collect();
        let meets = |a: &[f64; 4], b: &[f64; 4]| a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
        let holds = |a: &[f64; 4], b: &[f64; 4]| a[0] <= b[0] && a[1] <= b[1] && b[2] <= a[2] && b[3] <= a[3];
        let pairs =
            areas.iter().enumerate().flat_map(|(index, a)| areas[index + 1..].iter().map(move |b| (a, b)));
        let mut clashes = pairs
            .filter(|(a, b)| meets(&a.0, &b.0) && !(a.1.is_none() && b.1.is_some() && holds(&a.0, &b.0)));
        clashes.next().map(|clash| format!("{clash:?}"))
    }
}
