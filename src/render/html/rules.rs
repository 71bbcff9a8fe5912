//! The railroad diagrams of the page.

use super::{figure, left_out};
use crate::diagnostic::{Control, Voice, count, thousands};
use crate::grammar::RuleId;
use crate::render::picture::Railroad;
use crate::render::say;
use crate::render::verdict::Finding;

/// The page has diagrams up to this many symbols in all.
const MOST_SYMBOLS: usize = 1_500;

/// The widths that they are folded to.
const DESK: f64 = 900.0;
const PHONE: f64 = 450.0;

pub(super) struct Diagrams {
    pub markup: String,
    /// For each rule of the grammar as it was read, whether it has one.
    pub is_drawn: Vec<bool>,
}

/// As many as there is room for, those with conflicts before the others.
pub(super) fn diagrams(finding: Finding<'_>, voice: Voice) -> Diagrams {
    let mut is_drawn = vec![false; finding.reading.grammar.rules.len()];
    // A drawn machine may have no expression of a size that can be written.
    let Ok(grammar) = finding.reading.grammar.written() else {
        return Diagrams { markup: String::new(), is_drawn };
    };
    let headings = finding.headings();
    let railroad = Railroad::new(&grammar, &headings);
    let mut room = MOST_SYMBOLS;
    for rule in railroad.at_fault().chain(grammar.rule_ids()) {
        if !is_drawn[rule] && railroad.size_of(rule) <= room {
            is_drawn[rule] = true;
            room -= railroad.size_of(rule);
        }
    }

    let drawn: Vec<RuleId> = grammar.rule_ids().filter(|&rule| is_drawn[rule]).collect();
    let mut markup = "<div class=\"figures\">\n".to_owned();
    for &rule in &drawn {
        let name = &grammar.rules[rule].name;
        let folded_to = |room: f64| railroad.of_rule(rule, room, &|callee| is_drawn[callee]);
        // The style sheet shows the one that suits the screen.
        let wide = folded_to(DESK);
        let narrow = if wide.size.0 > PHONE { figure(folded_to(PHONE), name) } else { String::new() };
        say!(markup, "<div id=\"rule-{}\" class=\"diagram\">{}{narrow}</div>", rule.0, figure(wide, name));
    }
    markup += "</div>\n";
    if drawn.len() < is_drawn.len() {
        let why = format!("{} of {} are drawn", thousands(drawn.len()), count(is_drawn.len(), "rule"));
        markup += &left_out(&why, &Control::Railroad, "the others", voice);
    }
    Diagrams { markup, is_drawn }
}
