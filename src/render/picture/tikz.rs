//! A scene as TikZ. Its frames become Beamer overlays.

use std::collections::BTreeSet;

use super::scene::{Form, Point, Scene, Shape};
use super::theme::{Colour, Style, Theme};
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::render::say;

/// TeX's points in one of ours, so that the text comes out at 10 points.
const SCALE: f64 = 10.0 / super::scene::FONT;
/// TeX knows no greater length.
const LARGEST: f64 = 16_000.0;
/// The room on a 16:9 Beamer slide.
const SLIDE: Point = (446.0, 240.0);

fn definition(style: Style) -> String {
    let (look, colour) = (style.look(), |colour: Colour| format!("elr {}", colour.name()));
    let mut options = Vec::new();
    if matches!(style, Style::Text | Style::Name | Style::Remark | Style::Warning) {
        let size = style.font_size() * SCALE;
        options.push(format!("inner sep=0, text height=1.55ex, text depth=0.25ex, font=\\fontsize{{{size:.0}}}{{{size:.0}}}\\selectfont"));
        options.extend(look.fill.map(|fill| format!("text={}", colour(fill))));
        return options.join(", ");
    }
    options.extend(
        look.stroke.map(|(stroke, width)| {
            format!("draw={}, line width={:.2}pt", colour(stroke), width * SCALE * 0.8)
        }),
    );
    options.extend(look.fill.map(|fill| format!("fill={}", colour(fill))));
    options.extend(look.is_dashed.then(|| "dashed".to_owned()));
    options.extend(style.is_double().then(|| "double=elr paper, double distance=1.2pt".to_owned()));
    options.join(", ")
}

fn at(point: Point) -> String {
    format!("({:.1},{:.1})", point.0, point.1)
}

fn command(shape: &Shape) -> String {
    let style = format!("elr {}", shape.style.name());
    match &shape.form {
        Form::Box { corner, size, radius } if *radius > 0.0 && size.0 == size.1 => {
            format!(
                "\\path[{style}] {} circle[radius={radius:.1}];",
                at((corner.0 + radius, corner.1 + radius))
            )
        }
        Form::Box { corner, size, radius } => {
            let rounded = if *radius > 0.0 {
                format!(", rounded corners={:.1}pt", radius * SCALE - 0.1)
            } else {
                String::new()
            };
            format!(
                "\\path[{style}{rounded}] {} rectangle {};",
                at(*corner),
                at((corner.0 + size.0, corner.1 + size.1))
            )
        }
        Form::Curve { points, tip } => {
            let segment = |(from, segment): (&Point, &[Point])| match segment {
                [first, second, end] if first != from || second != end => {
                    format!(" .. controls {} and {} .. {}", at(*first), at(*second), at(*end))
                }
                _ => format!(" -- {}", at(segment[segment.len() - 1])),
            };
            let path: String = points.iter().step_by(3).zip(points[1..].chunks(3)).map(segment).collect();
            let arrow = if shape.style.is_double() {
                ", -{Latex[length=6pt, width=7pt]}"
            } else {
                ", -{Latex[length=6pt, width=4.5pt]}"
            };
            let (arrow, last) = tip.map_or(("", String::new()), |tip| (arrow, format!(" -- {}", at(tip))));
            format!("\\path[{style}{arrow}] {}{path}{last};", at(points[0]))
        }
        Form::Text { at: place, text, is_centred } => {
            format!(
                "\\node[{style}{}] at {} {{{}}};",
                if *is_centred { "" } else { ", anchor=west" },
                at(*place),
                text.latex().replace("  ", "\\enspace ")
            )
        }
    }
}

impl Scene {
    pub fn tikz(&self, theme: Theme, standalone: bool) -> Result<String> {
        let size = (self.size.0 * SCALE, self.size.1 * SCALE);
        if self.size.0.max(self.size.1) > LARGEST {
            return Err(Diagnostic::error(limits::CODE, "the picture is larger than TeX can measure")
                .help("draw a part of it, or use SVG"));
        }
        let shapes = || self.shapes.iter().filter(|shape| shape.style != Style::Item);
        let mut text = "% Needs \\usepackage{tikz} and \\usetikzlibrary{arrows.meta}.\n".to_owned();
        text += "% A style or a colour below that your preamble defines is left as you defined it.\n\\begingroup%\n";
        for colour in Colour::ALL {
            say!(text, "\\providecolor{{elr {}}}{{HTML}}{{{}}}%", colour.name(), theme.hex(colour));
        }
        for style in shapes().map(|shape| shape.style).collect::<BTreeSet<Style>>() {
            let name = style.name();
            say!(
                text,
                "\\pgfkeysifdefined{{/tikz/elr {name}/.@cmd}}{{}}{{\\tikzset{{elr {name}/.style={{{}}}}}}}%",
                definition(style)
            );
        }
        say!(text, "\\begin{{tikzpicture}}[x={SCALE:.4}pt, y=-{SCALE:.4}pt]");
        say!(
            text,
            "\\path[use as bounding box{}] (0,0) rectangle {};",
            if theme == Theme::Dark { ", fill=elr paper" } else { "" },
            at(self.size)
        );
        for shape in shapes() {
            match (self.frames, &shape.frames) {
                (Some(_), frames) if frames.end != usize::MAX => {
                    say!(text, "\\only<{}-{}>{{{}}}", frames.start + 1, frames.end, command(shape))
                }
                (Some(_), frames) => say!(text, "\\only<{}->{{{}}}", frames.start + 1, command(shape)),
                (None, _) => say!(text, "{}", command(shape)),
            }
        }
        text += "\\end{tikzpicture}%\n\\endgroup%\n";
        let packages = "\\usepackage{tikz}\n\\usetikzlibrary{arrows.meta}\n";
        Ok(match (standalone, self.frames) {
            (false, _) => text,
            (true, Some(_)) => {
                let scale = (SLIDE.0 / size.0).min(SLIDE.1 / size.1).min(1.5);
                let background = format!(
                    "\\definecolor{{slide}}{{HTML}}{{{}}}\n\\setbeamercolor{{background canvas}}{{bg=slide}}\n",
                    theme.hex(Colour::Paper)
                );
                format!(
                    "\\documentclass[aspectratio=169]{{beamer}}\n{packages}\\usefonttheme{{serif}}\n\\setbeamertemplate{{navigation symbols}}{{}}\n{background}\
                     \\begin{{document}}\n\\begin{{frame}}[plain]\n\\makebox[\\textwidth]{{\\scalebox{{{scale:.3}}}{{%\n{text}}}}}\n\\end{{frame}}\n\\end{{document}}\n"
                )
            }
            (true, None) => format!(
                "\\documentclass{{article}}\n\\usepackage[paperwidth={:.0}pt,paperheight={:.0}pt,margin=0pt]{{geometry}}\n{packages}\
                 \\pagestyle{{empty}}\n\\setlength{{\\topskip}}{{0pt}}\n\\begin{{document}}\n\\noindent\n{text}\\end{{document}}\n",
                size.0 + 1.0,
                size.1 + 1.0
            ),
        })
    }
}
