//! The report: one page that holds everything and asks nothing of the network.
//!
//! Its script knows nothing of parsing. It replays the traces that are written into the page.

mod causes;
mod replay;
mod rules;
mod source;

use std::sync::Arc;

use serde_json::json;

use super::automata::sets;
use super::markup::escape;
use super::picture::{Scene, Theme};
use super::say;
use crate::diagnostic::{Control, Result, Voice, thousands};
use crate::net::Guides;
use crate::parser::{Parse, Parser};
use crate::render::markup::document::{Block, Document};
use crate::render::verdict::Finding;

/// Larger tables are left out, so that the page opens promptly.
pub(crate) const LARGEST_TABLE: usize = 40_000;
const MOST_SET_MEMBERS: usize = 100_000;

/// At this scale the type of a picture is 11 pixels high.
const SMALLEST_SCALE: f64 = 0.74;

const STYLE: &str = include_str!("report.css");
const SCRIPT: &str = include_str!("report.js");
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

pub(crate) struct Report<'a> {
    pub voice: Voice,
    pub finding: Finding<'a>,
    /// The verdict, and then the other lines of the summary.
    pub summary: &'a str,
    pub warnings: &'a str,
    /// Or why there is none.
    pub classes: std::result::Result<Document<'a>, String>,
    pub table: Option<Document<'a>>,
    /// The sets of the grammar as it is written.
    pub guides: &'a Guides,
    pub net_scene: &'a Scene,
    pub pilot_scene: &'a Scene,
    pub parses: &'a [Sample],
}

/// An input to step through.
pub(crate) struct Sample {
    pub input: String,
    /// Its traced parse, or why there is none.
    pub parsed: Result<(Arc<Parser>, Parse)>,
    /// If a parser with conflicts rejected it, whether the rules derive it, or why that is not known.
    pub is_sentence: Option<Result<bool>>,
}

/// A picture that can be moved and zoomed.
fn viewer(scene: &Scene, title: &str) -> String {
    let buttons = [("in", "Zoom in", "+"), ("out", "Zoom out", "−"), ("fit", "Show all", "Fit")];
    let buttons: String = buttons
        .iter()
        .map(|(zoom, name, sign)| {
            format!("<button data-zoom=\"{zoom}\" aria-label=\"{name}\">{sign}</button>")
        })
        .collect();
    format!("<div class=\"viewer\"><div class=\"tools\">{buttons}</div>{}</div>\n", scene.inline_svg(title))
}

/// A picture that shrinks with the page while it is legible, and then scrolls.
fn figure(scene: Scene, title: &str) -> String {
    let scene = scene.finish(&[]);
    let least = scene.size.0 * SMALLEST_SCALE;
    format!("<div class=\"figure\" style=\"--least:{least:.0}px\">{}</div>", scene.inline_svg(title))
}

fn preformatted(text: &str) -> String {
    format!("<pre class=\"scroll\">{}</pre>\n", escape::xml(text.trim_end()))
}

/// What stands in place of a table that is too large.
fn left_out(why: &str, control: &Control, what: &str, voice: Voice) -> String {
    format!("<p>{why}. <code>{}</code> prints {what}.</p>\n", escape::xml(&(voice.names)(control)))
}

fn set_table(guides: &Guides, voice: Voice) -> String {
    let size =
        |rule| guides.sets.len(guides.follow[rule]) + guides.sets.len(guides.net.entry(rule).initials) + 4;
    if guides.net.own_rules().map(size).sum::<usize>() > MOST_SET_MEMBERS {
        let why = format!("The sets have over {} members", thousands(MOST_SET_MEMBERS));
        return left_out(&why, &Control::Sets, "them", voice);
    }
    Document(vec![Block::Table(sets::of_rules(guides))]).html()
}

fn guide_table(guides: &Guides, voice: Voice) -> String {
    let rows: usize = guides.choices.iter().map(Vec::len).sum();
    if guides.size() + 3 * rows > MOST_SET_MEMBERS {
        let why = format!("The guide sets have over {} members", thousands(MOST_SET_MEMBERS));
        return left_out(&why, &Control::Sets, "them", voice);
    }
    let hint = match guides.are_disjoint() {
        true => "No two sets of one state overlap, so the grammar is ELL(1).",
        false => {
            "Sets that overlap are marked. They bar the top-down method ELL(1), but not a bottom-up one."
        }
    };
    format!("<p class=\"hint\">{hint}</p>\n")
        + &Document(vec![Block::Table(sets::of_arcs(guides, true))]).html()
}

impl Report<'_> {
    pub fn html(&self) -> String {
        let (net, written) = (self.finding.net(), &self.finding.reading.grammar);
        let diagrams = rules::diagrams(self.finding, self.voice);
        let (source, places) = source::marked(net, &source::links(written, &diagrams.is_drawn));
        let (stepper, traces) = replay::steppers(self.parses, self.voice);
        let why = format!("The table has over {} cells", thousands(LARGEST_TABLE));
        let too_large = left_out(&why, &Control::Table, "it", self.voice);
        let hint = "<p class=\"hint\">Drag to move. Pinch, or scroll with Ctrl, to zoom. Click an item to see its state in the net and its place in the grammar.</p>\n";
        let sections = [
            ("conflicts", "Conflicts", causes::causes(self.finding, self.voice)),
            (
                "warnings",
                "Warnings",
                if self.warnings.is_empty() { String::new() } else { preformatted(self.warnings) },
            ),
            (
                "classes",
                "Classes",
                self.classes.as_ref().map_or_else(|why| preformatted(why), Document::html),
            ),
            ("grammar", "Grammar", format!("<pre class=\"scroll source\">{source}</pre>\n")),
            ("pilot", "Pilot", viewer(self.pilot_scene, "The pilot") + hint),
            ("net", "Net", viewer(self.net_scene, "The machines")),
            ("parse", "Parse", stepper),
            ("rules", "Rules", diagrams.markup),
            ("sets", "Sets", set_table(self.guides, self.voice)),
            ("guides", "Guide sets", guide_table(self.guides, self.voice)),
            ("table", "Table", self.table.as_ref().map_or(too_large, Document::html)),
        ];
        let sections = || sections.iter().filter(|section| !section.2.is_empty());
        let name = escape::xml(&net.grammar.sources.file(0).name);
        let mut page = "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n".to_owned();
        say!(page, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">");
        say!(
            page,
            "<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n<link rel=\"icon\" href=\"data:,\">\n<title>{name}</title>"
        );
        say!(
            page,
            "<style>\n:root{{{}}}\n@media (prefers-color-scheme: dark){{:root{{{}}}}}\n{STYLE}</style>",
            Theme::Light.css(),
            Theme::Dark.css()
        );
        say!(page, "</head>\n<body>\n<header>\n<h1>{name}</h1>");
        for (index, line) in self.summary.lines().enumerate() {
            let class =
                [if self.finding.holds() { "verdict" } else { "verdict fails" }, "hint"][index.min(1)];
            say!(page, "<p class=\"{class}\">{}</p>", escape::xml(line));
        }
        let links: String =
            sections().map(|(id, title, _)| format!("<a href=\"#{id}\">{title}</a>")).collect();
        say!(page, "<nav>{links}</nav>\n</header>\n<main>");
        for (id, title, body) in sections() {
            say!(page, "<section id=\"{id}\">\n<h2>{title}</h2>\n{body}</section>");
        }
        let data = json!({ "places": places, "traces": traces }).to_string().replace('<', "\\u003c");
        say!(
            page,
            "</main>\n<script type=\"application/json\" id=\"data\">{data}</script>\n<script>\n{SCRIPT}</script>\n</body>\n</html>"
        );
        page
    }
}
