//! The railroad diagrams of the page.

use super::Fragment;
use crate::diagnostic::{Control, MessageStyle, count, thousands};
use crate::grammar::{Grammar, RuleId};
use crate::render::picture::Railroad;
use crate::render::say;
use crate::render::verdict::Finding;

/// The page has diagrams up to this many symbols in all.
const MOST_SYMBOLS: usize = 1_500;

/// The widths that they are folded to.
const DESK: f64 = 900.0;
pub(super) const PHONE: f64 = 450.0;

/// As many as there is room for, those with conflicts before the others.
fn chosen(grammar: &Grammar, railroad: &Railroad<'_>) -> Vec<bool> {
    let mut is_drawn = vec![false; grammar.rules.len()];
    let mut room = MOST_SYMBOLS;
    for rule in railroad.at_fault().chain(grammar.rule_ids()) {
        if !is_drawn[rule] && railroad.size_of(rule) <= room {
            is_drawn[rule] = true;
            room -= railroad.size_of(rule);
        }
    }
    is_drawn
}

/// For each rule of the grammar as it was read, whether it has a diagram.
pub(super) fn drawn(finding: Finding<'_>) -> Vec<bool> {
    match finding.reading.grammar.written() {
        Ok(grammar) => chosen(&grammar, &Railroad::new(&grammar, &finding.headings())),
        Err(_) => vec![false; finding.reading.grammar.rules.len()],
    }
}

pub(crate) fn diagrams(finding: Finding<'_>, message_style: MessageStyle, out: &mut Fragment) {
    // A drawn machine may have no expression of a size that can be written.
    let Ok(grammar) = finding.reading.grammar.written() else { return };
    let headings = finding.headings();
    let railroad = Railroad::new(&grammar, &headings);
    let is_drawn = chosen(&grammar, &railroad);
    let drawn: Vec<RuleId> = grammar.rule_ids().filter(|&rule| is_drawn[rule]).collect();
    out.markup += "<div class=\"figures\">\n";
    for &rule in &drawn {
        let name = &grammar.rules[rule].name;
        let folded_to = |room: f64| railroad.of_rule(rule, room, &|callee| is_drawn[callee]);
        // The style sheet shows the one that suits the screen.
        let wide = folded_to(DESK);
        let narrow = (wide.size.0 > PHONE).then(|| folded_to(PHONE));
        out.markup += &format!("<div id=\"rule-{}\" class=\"diagram\">", rule.0);
        for scene in [wide].into_iter().chain(narrow) {
            out.figure(scene.finish(&[]), name);
        }
        say!(out.markup, "</div>");
    }
    out.markup += "</div>\n";
    if drawn.len() < is_drawn.len() {
        let why = format!("{} of {} are drawn", thousands(drawn.len()), count(is_drawn.len(), "rule"));
        out.left_out(&why, &Control::Railroad, "the others", message_style);
    }
}
