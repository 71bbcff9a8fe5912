//! The table of classes.

use serde_json::{Map, Value, json};

use super::document::{Block, Document, Grid};
use super::names::{m_state, typed};
use super::rich::Rich;
use super::{listing, top_down};
use crate::diagnostic::{count, thousands};
use crate::explain::Membership;
use crate::pilot::Merging;

/// The name for `--method`, the title, and the number of states if it is the method's own.
fn identify(class: &Membership) -> (&'static str, &'static str, Option<usize>) {
    match class {
        Membership::BottomUp(pilot) | Membership::Hiding(pilot, _) => {
            (pilot.method.name(), pilot.method.title(), Some(pilot.len()))
        }
        Membership::TopDown(guides, _) => {
            let (name, title) = top_down::method(guides);
            (name, title, (!guides.net.is_classical()).then_some(guides.net.states.len()))
        }
    }
}

fn reason(class: &Membership) -> Option<Rich> {
    match class {
        Membership::BottomUp(pilot) => {
            let first = pilot.conflicts.first()?;
            let others = (pilot.conflicts.len() > 1)
                .then(|| format!(", and {}", count(pilot.conflicts.len() - 1, "more conflict")));
            Some(
                listing::conflict_note(pilot, first)
                    + " in "
                    + m_state(first.m_state)
                    + others.unwrap_or_default(),
            )
        }
        Membership::Hiding(_, stronger) => Some(
            format!("precedence on its wider look-aheads hides a conflict of {}", stronger.title()).into(),
        ),
        Membership::TopDown(guides, verdict) => top_down::reason(guides, verdict),
    }
}

pub(crate) fn document(classes: &[Membership], is_bnf: bool) -> Document<'static> {
    let row = |class: &Membership| {
        let (_, title, states) = identify(class);
        let is_compact = matches!(class, Membership::BottomUp(pilot) if pilot.merging != Merging::Canonical);
        let states = states.map_or(String::new(), thousands) + if is_compact { " (compact)" } else { "" };
        let member = if class.holds() { "yes" } else { "no" };
        [title.into(), member.into(), Rich::from(states), reason(class).unwrap_or_default()]
    };
    let rows: Vec<[Rich; 4]> = classes.iter().map(row).collect();
    let grid = Grid::new(["class", "member", "states", "why not"], move || rows.clone().into_iter());
    let mut document = Document(vec![Block::Table(grid)]);
    if !is_bnf {
        document.paragraph(
            "ELL(1) and ELR(1) judge the grammar as it is written, the others its conversion to BNF.",
        );
    }
    document
}

pub(crate) fn json(classes: &[Membership]) -> Value {
    let field = |value: &dyn Fn(&Membership) -> Option<Value>| -> Map<String, Value> {
        classes.iter().filter_map(|class| Some((identify(class).0.to_owned(), value(class)?))).collect()
    };
    json!({
        "classes": field(&|class| Some(json!(class.holds()))),
        "states": field(&|class| identify(class).2.map(Value::from)),
        "reasons": field(&|class| reason(class).map(|reason| json!(typed(&reason)))),
    })
}
