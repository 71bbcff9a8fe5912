//! Parses, written out for the page to step through.

use serde_json::{Value, json};

use super::viewer;
use crate::diagnostic::Result;
use crate::parser::trace::{Action, Element, Moves, Step};
use crate::parser::{Parse, Parser, Trace};
use crate::pilot::Pilot;
use crate::render::names::m_state;
use crate::render::picture::TreeFigure;
use crate::render::{escape, rejection, say, trace};

/// The markup of a stepper for each input, and the traces that the script fills them from.
pub(super) fn stepper(parser: &Parser, parses: &[(&str, Parse)]) -> Result<(String, Vec<Value>)> {
    let (mut markup, mut traces) = (String::new(), Vec::new());
    for (input, parse) in parses {
        let (Some(Trace::BottomUp(moves)), Some(pilot)) = (&parse.trace, parser.pilot()) else { continue };
        let outcome = parse.rejections.first().map_or("Accepted.".to_owned(), |found| {
            format!("Rejected: {}.", rejection::message(&parser.net.grammar, found, input))
        });
        let settled =
            if pilot.is_deterministic() { "" } else { " Conflicts are settled as by --prefer-shift." };
        let tree = TreeFigure { net: &parser.net, tree: &moves.forest, input }.growing(moves)?;
        say!(
            markup,
            "<div class=\"stepper\" tabindex=\"0\">\n<pre class=\"scroll input\">{}</pre>",
            escape::xml(input)
        );
        say!(
            markup,
            "<p class=\"hint\">{}{settled} Step with the buttons or the arrow keys.</p>\n<div class=\"controls\">",
            escape::xml(&outcome)
        );
        for (go, name) in [("first", "Start"), ("back", "← Back"), ("next", "Next →"), ("last", "End")] {
            say!(markup, "<button data-go=\"{go}\">{name}</button>");
        }
        say!(
            markup,
            "<span class=\"move\" aria-live=\"polite\"></span>\n</div>\n<div class=\"stack scroll\"></div>\n{}</div>",
            viewer(&tree, "The tree so far")
        );
        let elements: Vec<Value> = moves.elements.iter().map(|own| element(pilot, own)).collect();
        let steps: Vec<Value> =
            trace::counted(&parser.net, moves).map(|own| step(pilot, moves, own, input)).collect();
        traces.push(json!({ "input": input, "elements": elements, "steps": steps }));
    }
    Ok((markup, traces))
}

fn element(pilot: &Pilot, element: &Element) -> Value {
    let (net, kernel) = (&pilot.net, pilot.kernel(element.m_state));
    let items: Vec<Value> = match net.is_classical() {
        true => pilot
            .rows(element.m_state)
            .iter()
            .map(|row| json!([row.text.html(), row.is_base, row.state.0]))
            .collect(),
        false => {
            let states = element.threads.iter().map(|thread| kernel.items[thread.item as usize].0);
            trace::threads(pilot, element)
                .into_iter()
                .zip(states)
                .map(|((text, is_base), state)| json!([text.html(), is_base, state]))
                .collect()
        }
    };
    let symbol = element.symbol.map_or(String::new(), |symbol| net.symbol(symbol).html());
    json!({ "index": element.index, "below": element.below, "symbol": symbol, "mState": element.m_state.0, "name": m_state(element.m_state).html(), "items": items })
}

fn step(pilot: &Pilot, moves: &Moves, step: &Step, input: &str) -> Value {
    let offset = |byte: u32| input[..byte as usize].encode_utf16().count();
    let origin = if let Action::Reduce { origin, .. } = step.action { Some(origin) } else { None };
    let action = trace::action(&pilot.net, moves, step).html();
    json!({ "top": step.top, "action": action, "origin": origin, "next": [offset(step.lookahead.start), offset(step.lookahead.end)] })
}
