//! A scene as SVG.

use std::fmt::Write;

use crate::render::markup::escape;
use crate::render::markup::rich::{Face, Rich, SUBSCRIPT};
use crate::render::picture::scene::theme::{Colour, Theme};
use crate::render::picture::scene::{Form, Point, Scene, Shape, arrowhead};
use crate::render::say;

const FONTS: &str = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif";
const SERIF: &str = "Georgia, 'DejaVu Serif', 'Times New Roman', serif";
const MONOSPACE: &str = "Menlo, Consolas, 'DejaVu Sans Mono', monospace";

/// Where a scene goes: into a file of its own, or into the report, whose style sheet has the colours.
#[derive(Clone, Copy)]
enum Medium {
    File(Theme),
    Page,
}

impl Medium {
    fn paint(self, colour: Option<Colour>) -> String {
        match (colour, self) {
            (None, _) => "none".to_owned(),
            (Some(colour), Self::File(theme)) => format!("#{}", theme.hex(colour)),
            (Some(colour), Self::Page) => format!("var(--{})", colour.name()),
        }
    }
}

impl Theme {
    /// The colours as CSS variables.
    pub(in crate::render) fn css(self) -> String {
        Colour::ALL.iter().map(|&colour| format!("--{}:#{};", colour.name(), self.hex(colour))).collect()
    }
}

impl Scene {
    /// The whole scene, or one of its frames.
    pub fn svg(&self, theme: Theme, frame: Option<usize>) -> String {
        let (medium, (width, height)) = (Medium::File(theme), self.size_of(frame));
        let mut text = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}pt\" height=\"{height}pt\" {}>\n",
            viewport((width, height))
        );
        say!(
            text,
            "<rect width=\"{width}\" height=\"{height}\" fill=\"{}\"/>",
            medium.paint(Some(Colour::Paper))
        );
        self.shapes_in(frame)
            .filter(|shape| shape.style != crate::render::picture::scene::theme::Style::Item)
            .for_each(|shape| text += &element(shape, medium));
        text + "</svg>\n"
    }

    /// For the report, with tags and first frames as attributes.
    pub(in crate::render) fn inline_svg(&self, title: &str) -> String {
        let shapes: String = self.shapes.iter().map(linked).collect();
        // What is inside an image is hidden from a screen reader, links too.
        let has_links = self.shapes.iter().any(|shape| matches!(shape.tag, Some(("rule", _))));
        let role = if has_links { "group" } else { "img" };
        format!(
            "<svg role=\"{role}\" aria-label=\"{}\" width=\"{}\" {}>\n{shapes}</svg>\n",
            escape::xml(title),
            self.size.0,
            viewport(self.size)
        )
    }
}

fn viewport((width, height): Point) -> String {
    format!("viewBox=\"0 0 {:.0} {:.0}\" font-family=\"{FONTS}\"", width.ceil(), height.ceil())
}

/// In the report, the box of a rule leads to that rule's diagram.
fn linked(shape: &Shape) -> String {
    let element = element(shape, Medium::Page);
    match shape.tag {
        Some(("rule", number)) => format!("<a href=\"#rule-{number}\">{element}</a>"),
        _ => element,
    }
}

fn coordinates(points: &[Point]) -> String {
    points.iter().map(|point| format!("{:.1},{:.1}", point.0, point.1)).collect::<Vec<_>>().join(" ")
}

/// Most segments are straight, and take a third of the room as lines.
fn course(points: &[Point]) -> String {
    let mut text = format!("M{}", coordinates(&points[..1]));
    for segment in points.windows(4).step_by(3) {
        let is_straight = segment[0] == segment[1] && segment[2] == segment[3];
        let (command, points) = if is_straight { ('L', &segment[3..]) } else { ('C', &segment[1..]) };
        let _ = write!(text, " {command}{}", coordinates(points));
    }
    text
}

fn element(shape: &Shape, medium: Medium) -> String {
    let look = shape.style.look();
    let mut common = format!("class=\"{}\"", shape.style.name());
    if matches!(medium, Medium::Page) {
        common.extend(shape.tag.map(|(name, number)| format!(" data-{name}=\"{number}\"")));
        common.extend((shape.frames.start > 0).then(|| format!(" data-from=\"{}\"", shape.frames.start)));
    }
    let (ink, width) =
        look.stroke.map_or((medium.paint(None), 0.0), |(colour, width)| (medium.paint(Some(colour)), width));
    let dashes = if look.is_dashed { " stroke-dasharray=\"5 3\"" } else { "" };
    let stroke = |ink: &str, width: f64| format!("stroke=\"{ink}\" stroke-width=\"{width:.1}\"{dashes}");
    match &shape.form {
        Form::Box { corner: (x, y), size, radius } => format!(
            "<rect {common} x=\"{x:.1}\" y=\"{y:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"{radius:.1}\" fill=\"{}\" {}/>\n",
            size.0,
            size.1,
            medium.paint(look.fill),
            stroke(&ink, width)
        ),
        Form::Curve { points, tip } => {
            let course = course(points);
            let path = |stroke: String| format!("<path {common} d=\"{course}\" fill=\"none\" {stroke}/>\n");
            let mut text = match shape.style.is_double() {
                true => {
                    path(stroke(&ink, 2.0 * width + 2.0))
                        + &path(stroke(&medium.paint(Some(Colour::Paper)), 2.0))
                }
                false => path(stroke(&ink, width)),
            };
            if let Some(tip) = tip {
                say!(
                    text,
                    "<polygon {common} points=\"{}\" fill=\"{ink}\"/>",
                    coordinates(&arrowhead(points[points.len() - 1], *tip, shape.style))
                );
            }
            text
        }
        Form::Text { at: (x, y), text, is_centred } => {
            let (size, anchor) =
                (shape.style.font_size(), if *is_centred { " text-anchor=\"middle\"" } else { "" });
            let (fill, baseline) = (medium.paint(look.fill), y + 0.35 * size);
            format!(
                "<text {common} x=\"{x:.1}\" y=\"{baseline:.1}\" font-size=\"{size}\" fill=\"{fill}\"{anchor} xml:space=\"preserve\">{}</text>\n",
                spans(text, size)
            )
        }
    }
}

/// Subscripts move by `dy`, since some viewers ignore `baseline-shift`.
fn spans(text: &Rich, size: f64) -> String {
    let (mut spans, mut level) = (String::new(), 0.0);
    for (face, piece) in &text.0 {
        let (face_size, look) = match face {
            // Without serifs, an I is a mere bar.
            Face::Base if piece.starts_with(char::is_alphabetic) => (
                0.0,
                format!(" font-family=\"{SERIF}\" font-style=\"italic\" font-size=\"{:.1}\"", size * 1.1),
            ),
            Face::Plain | Face::Base => (0.0, String::new()),
            Face::Terminal => (0.0, format!(" font-family=\"{MONOSPACE}\"")),
            Face::Rule => (0.0, " font-style=\"italic\"".to_owned()),
            Face::Machine => {
                (0.24 * size, format!(" font-size=\"{:.1}\" font-style=\"italic\"", size * SUBSCRIPT))
            }
            Face::Index | Face::Position => (0.24 * size, format!(" font-size=\"{:.1}\"", size * SUBSCRIPT)),
        };
        let shift =
            if face_size == level { String::new() } else { format!(" dy=\"{:.1}\"", face_size - level) };
        let _ = write!(spans, "<tspan{look}{shift}>{}</tspan>", escape::xml(piece));
        level = face_size;
    }
    spans
}
