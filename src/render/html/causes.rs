//! The causes of a verdict: each message, with its two trees.

use super::Fragment;
use crate::diagnostic::{MessageStyle, Sources, shorten};
use crate::render::markup::escape;
use crate::render::picture::trees;
use crate::render::say;
use crate::render::verdict::heading::Mark;
use crate::render::verdict::{Finding, Reasons, cause};

pub(crate) fn causes(finding: Finding<'_>, message_style: MessageStyle, out: &mut Fragment) {
    for (index, heading) in finding.headings().into_iter().enumerate() {
        let sources = &finding.reading.grammar.sources;
        let places: String = heading.marks.iter().map(|mark| place(mark, sources)).collect();
        let message = heading.into_diagnostic().render(sources, message_style);
        let (title, quotation) = message.split_once('\n').unwrap_or((&message, ""));
        say!(out.markup, "<article>\n<h3>({}) {}</h3>", index + 1, escape::xml(title));
        // The lines of a quotation cannot be broken, so a narrow screen gets a list in its place.
        out.preformatted(quotation);
        say!(out.markup, "<ul class=\"places\">{places}</ul>");
        if let Reasons::BottomUp { pilot, explanation } = finding.reasons {
            let explained = &explanation.causes[index];
            if let Some(witness) = explained.shown() {
                let [first, second] = trees(&pilot.net, explained.kind, witness);
                out.markup += "<div class=\"figures\">";
                out.figure(first.finish(&[]), "The first tree");
                out.figure(second.finish(&[]), "The second tree");
                out.markup += "</div>\n";
            }
            out.prose(&cause::body(finding.reading, pilot, explained, message_style));
        }
        out.markup += "</article>\n";
    }
    out.prose(&finding.closing_lines(message_style));
}

fn place(mark: &Mark, sources: &Sources) -> String {
    let written = escape::xml(&shorten(&sources.text()[mark.span.range()], 60));
    let line = sources.position(mark.span.start).line;
    format!("<li>Line {line}, <code><mark>{written}</mark></code> {}</li>", escape::xml(&mark.text))
}
