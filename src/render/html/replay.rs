//! Parses, written out for the page to step through.

use serde_json::{Value, json};

use super::{Sample, viewer};
use crate::diagnostic::{Control, Result, Voice, limits};
use crate::net::{Form, StateId};
use crate::parser::trace::{Action, Element, Moves, Step};
use crate::parser::{Parse, Trace};
use crate::pilot::Pilot;
use crate::render::markup::escape;
use crate::render::parse::moves::{action, counted, threads};
use crate::render::parse::rejection;
use crate::render::picture::TreeFigure;
use crate::render::say;
use crate::render::words::names::m_state;

/// The markup for each input, and the traces that the script fills the steppers from.
pub(super) fn steppers(parses: &[Sample], voice: Voice) -> (String, Vec<Value>) {
    let (mut markup, mut traces) = (String::new(), Vec::new());
    for sample @ Sample { input, parsed, .. } in parses {
        let text = format!("<pre class=\"scroll input\">{}</pre>", escape::xml(input));
        let remark = |remark: String| format!("<p class=\"hint\">{}</p>", escape::xml(&remark));
        let (parser, parse) = match parsed {
            Ok(parsed) => parsed,
            Err(error) => {
                say!(
                    markup,
                    "{text}\n{}",
                    remark(format!("It could not be parsed: {}.", error.message.spell(voice)))
                );
                continue;
            }
        };
        let (Some(Trace::BottomUp(moves)), Some(pilot)) = (&parse.trace, parser.pilot()) else { continue };
        let outcome = outcome(sample, pilot, parse, voice);
        let figure = TreeFigure { net: &parser.net, tree: &moves.forest, input };
        let tree = match figure.growing(moves).and_then(|tree| check_size(pilot, moves).map(|()| tree)) {
            Ok(tree) => tree,
            Err(error) => {
                say!(
                    markup,
                    "{text}\n{}",
                    remark(format!("{outcome} Its moves are not shown: {}.", error.message.spell(voice)))
                );
                continue;
            }
        };
        say!(markup, "<div class=\"stepper\" tabindex=\"0\">\n{text}");
        say!(
            markup,
            "{}\n<div class=\"controls\">",
            remark(outcome + " Step with the buttons or the arrow keys.")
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
            counted(&parser.net, moves).map(|own| step(pilot, moves, own, input)).collect();
        traces.push(json!({ "input": input, "elements": elements, "steps": steps }));
    }
    (markup, traces)
}

/// A parser with conflicts can fail on a sentence, so its failure alone rejects nothing.
fn outcome(sample: &Sample, pilot: &Pilot, parse: &Parse, voice: Voice) -> String {
    let failure = parse.rejections.first().map(|found| match found.is_circular {
        true => "the parser reduces in a circle".to_owned(),
        false => rejection::message(&pilot.net.grammar, found, &sample.input),
    });
    let settled = match pilot.is_deterministic() {
        true => String::new(),
        false => format!(" Conflicts are settled as by {}.", (voice.names)(&Control::PreferShift)),
    };
    let earley = (voice.names)(&Control::Earley);
    match (failure, &sample.is_sentence) {
        (None, _) => format!("Accepted.{settled}"),
        (Some(failure), None | Some(Ok(false))) => format!("Rejected: {failure}.{settled}"),
        (Some(failure), Some(Ok(true))) => {
            format!(
                "A valid input, which {earley} accepts.{settled} That leads this parser astray: {failure}."
            )
        }
        (Some(failure), Some(Err(_))) => {
            format!("It may be valid.{settled} Then this parser stops: {failure}.")
        }
    }
}

/// The page holds every item of every element.
fn check_size(pilot: &Pilot, moves: &Moves) -> Result<()> {
    let rows = |state: &StateId| pilot.net.states[*state].dotted.len().max(1);
    let items = moves.elements.iter().flat_map(|element| &pilot.kernel(element.m_state).items);
    limits::STEPPER_ITEMS.check(items.map(rows).sum())
}

fn element(pilot: &Pilot, element: &Element) -> Value {
    let (net, kernel) = (&pilot.net, pilot.kernel(element.m_state));
    let items: Vec<Value> = match net.form {
        Form::PrefixTrees => pilot
            .rows(element.m_state)
            .iter()
            .map(|row| json!([row.text.html(), row.is_base, row.state.0]))
            .collect(),
        Form::Minimal => {
            let states = element.threads.iter().map(|thread| kernel.state(thread.item).0);
            threads(pilot, element)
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
    let action = action(&pilot.net, moves, step).html();
    json!({ "top": step.top, "action": action, "origin": origin, "next": [offset(step.lookahead.start), offset(step.lookahead.end)] })
}
