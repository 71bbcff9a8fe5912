//! A finished scene as DOT, for `neato -n2` to paint as PNG or PDF. Graphviz lays out nothing in it, so
//! those look as the SVG does.

use std::fmt::Write;

use graphviz_rust::dot_structures::Stmt;

use super::dot::{attributes, html, node, print};
use crate::render::picture::scene::theme::{Colour, Theme};
use crate::render::picture::scene::{Form, Point, ROUNDNESS, Scene, Shape, arrowhead};

impl Scene {
    pub fn placed_dot(&self, theme: Theme, frame: Option<usize>) -> String {
        let (width, height) = self.size_of(frame);
        let flip = |point: Point| format!("{:.1},{:.1}", point.0, height - point.1);
        let (mut background, mut statements) = (String::new(), Vec::new());
        for (index, shape) in self.shapes_in(frame).enumerate() {
            let Form::Text { at, text, is_centred } = &shape.form else {
                Self::paint(shape, theme, height, &mut background);
                continue;
            };
            // A node is placed by its centre, so a text that begins at its place gets a cell of known width.
            let size = shape.style.font_size();
            let cell = if *is_centred { 0.0 } else { (text.width() * size * 1.5).ceil() };
            let label = format!(
                "<table border=\"0\" cellpadding=\"0\" cellspacing=\"0\"><tr><td width=\"{cell}\" align=\"left\">{}</td></tr></table>",
                text.dot()
            );
            let colour = format!("#{}", theme.hex(shape.style.look().fill.unwrap_or(Colour::Ink)));
            let position = flip((at.0 + cell / 2.0, at.1));
            let look = [
                ("shape", "plain"),
                ("fontname", "Helvetica"),
                ("fontsize", &size.to_string()),
                ("fontcolor", &colour),
                ("pos", &position),
            ];
            statements.push(node(
                &index.to_string(),
                attributes(&look).into_iter().chain([html("label", &label)]).collect(),
            ));
        }
        let (paper, viewport) = (
            format!("#{}", theme.hex(Colour::Paper)),
            format!("{width},{height},1,{},{}", width / 2.0, height / 2.0),
        );
        let settings = [
            ("bgcolor", paper.as_str()),
            ("viewport", &viewport),
            // So that plain `dot` leaves everything where it is, too.
            ("layout", "nop2"),
            ("notranslate", "true"),
            ("_background", &background),
        ];
        statements.extend(attributes(&settings).into_iter().map(Stmt::Attribute));
        print("scene", statements)
    }

    /// Adds a shape to some xdot operations.
    fn paint(shape: &Shape, theme: Theme, height: f64, operations: &mut String) {
        let look = shape.style.look();
        let mut draw =
            |operation: char, points: &[Point], stroke: Option<(Colour, f64)>, fill: Option<Colour>| {
                let Some(pen) = stroke.map(|stroke| stroke.0).or(fill) else { return };
                let width = format!("setlinewidth({:.1})", stroke.map_or(0.1, |stroke| stroke.1));
                let dashes = if look.is_dashed && fill.is_none() { "dashed" } else { "solid" };
                let (pen, fill) = (theme.hex(pen), theme.hex(fill.unwrap_or(pen)));
                let _ = write!(
                    operations,
                    "S {} -{width} S {} -{dashes} c 7 -#{pen} C 7 -#{fill} {operation} {}",
                    width.len(),
                    dashes.len(),
                    points.len()
                );
                for point in points {
                    let _ = write!(operations, " {:.1} {:.1}", point.0, height - point.1);
                }
                // Graphviz reads a long string only in pieces.
                operations.push_str(" \\\n");
            };
        match &shape.form {
            Form::Box { corner, size, radius } => draw(
                if look.fill.is_some() { 'b' } else { 'B' },
                &outline(*corner, *size, *radius),
                look.stroke,
                look.fill,
            ),
            Form::Curve { points, tip } => {
                let doubled = look.stroke.filter(|_| shape.style.is_double());
                draw(
                    'B',
                    points,
                    doubled.map(|(colour, width)| (colour, 2.0 * width + 2.0)).or(look.stroke),
                    None,
                );
                draw('B', points, doubled.map(|_| (Colour::Paper, 2.0)), None);
                tip.iter().for_each(|&tip| {
                    draw(
                        'P',
                        &arrowhead(points[points.len() - 1], tip, shape.style),
                        None,
                        look.stroke.map(|stroke| stroke.0),
                    )
                });
            }
            Form::Text { .. } => {}
        }
    }
}

/// A box with rounded corners, as Bézier segments.
fn outline((left, top): Point, size: Point, radius: f64) -> Vec<Point> {
    let (right, bottom) = (left + size.0, top + size.1);
    let mut points = vec![(left + radius, top)];
    // Each corner, with the directions in which the outline reaches it and leaves it.
    for (corner, into, out) in [
        ((right, top), (1.0, 0.0), (0.0, 1.0)),
        ((right, bottom), (0.0, 1.0), (-1.0, 0.0)),
        ((left, bottom), (-1.0, 0.0), (0.0, -1.0)),
        ((left, top), (0.0, -1.0), (1.0, 0.0)),
    ] {
        let along = |direction: Point, distance: f64| {
            (corner.0 + direction.0 * distance, corner.1 + direction.1 * distance)
        };
        let (from, near) = (points[points.len() - 1], radius * (1.0 - ROUNDNESS));
        points.extend([
            from,
            along(into, -radius),
            along(into, -radius),
            along(into, -near),
            along(out, near),
            along(out, radius),
        ]);
    }
    points
}
