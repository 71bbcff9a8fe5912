//! Nullable, FIRST and FOLLOW; selection sets; initials, prospect and guide sets.

use serde_json::{Map, Value, json};

use super::document::{Block, Document, Grid};
use super::rich::Rich;
use crate::net::{Choice, Guides, SetId};

fn yes_or_no(holds: bool) -> Rich {
    Rich::from(if holds { "yes" } else { "no" })
}

pub(super) fn of_rules(machines: &Guides) -> Grid {
    let net = &machines.net;
    let mut grid = Grid::new(["rule", "nullable", "FIRST", "FOLLOW"]);
    for rule in net.own_rules() {
        let [first, follow] =
            [net.entry(rule).initials, machines.follow[rule]].map(|set| net.set(&machines.sets, set));
        grid.row([net.rule(rule), yes_or_no(net.entry(rule).nullable), first, follow]);
    }
    grid
}

fn selections(trees: &Guides) -> Vec<(crate::net::ProductionId, SetId)> {
    let production = |&(choice, set): &(Choice, SetId)| {
        if let Choice::Production(id) = choice { Some((id, set)) } else { None }
    };
    let mut selections: Vec<_> = trees.choices.iter().flatten().filter_map(production).collect();
    selections.sort_unstable();
    selections
}

/// `machines` are the grammar's as it is written, and `trees` those of its productions in BNF.
pub(crate) fn document(machines: &Guides, trees: &Guides) -> Document {
    let (net, mut document) = (&machines.net, Document(vec![Block::Table(of_rules(machines))]));
    let mut grid =
        Grid::new([if net.grammar.is_bnf() { "production" } else { "production, in BNF" }, "selection set"]);
    let same_end = |set: Rich| {
        Rich(
            set.0
                .into_iter()
                .map(|(face, text)| {
                    (face, if face == super::rich::Face::Plain { text.replace('$', "⊣") } else { text })
                })
                .collect(),
        )
    };
    for (production, set) in selections(trees) {
        grid.row([trees.net.production(production, None), same_end(trees.net.set(&trees.sets, set))]);
    }
    document.0.push(Block::Table(grid));
    let (mut states, mut arcs) = (
        Grid::new(["state", "nullable", "initials", "prospect set"]),
        Grid::new(["state", "arc", "guide set"]),
    );
    for (id, state) in net.state_ids().zip(&net.states) {
        let [initials, prospect] =
            [state.initials, machines.follow[state.rule]].map(|set| net.set(&machines.sets, set));
        states.row([net.state(id), yes_or_no(state.nullable), initials, prospect]);
        for &(choice, set) in &machines.choices[id] {
            let arc = match choice {
                Choice::Arc(index) => {
                    net.symbol(state.arcs[index].symbol) + " → " + net.state(state.arcs[index].to)
                }
                _ => Rich::from("exit"),
            };
            arcs.row([net.state(id), arc, net.set(&machines.sets, set)]);
        }
    }
    document.0.extend([Block::Table(states), Block::Table(arcs)]);
    document
}

pub(crate) fn json(machines: &Guides, trees: &Guides) -> Value {
    let (net, grammar) = (&machines.net, &machines.net.grammar);
    let names = |guides: &Guides, set| super::json::sorted_names(grammar, guides.sets.iter(set));
    let rule = |rule| {
        let entry = net.entry(rule);
        let sets = json!({ "nullable": entry.nullable, "first": names(machines, entry.initials), "follow": names(machines, machines.follow[rule]) });
        (grammar.rules[rule].name.clone(), sets)
    };
    let mut productions = super::json::productions(&trees.net);
    for (id, set) in selections(trees) {
        productions[id]["selection"] = json!(names(trees, set));
    }
    let state = |id| {
        let state: &crate::net::State = &net.states[id];
        let arc = |(arc, choice): (&crate::net::Arc, &(Choice, SetId))| {
            let (symbol, to) = (grammar.name(arc.symbol), net.state_name(arc.to));
            json!({ "symbol": symbol, "terminal": arc.symbol.terminal().is_some(), "to": to, "guide": names(machines, choice.1) })
        };
        let arcs: Vec<Value> = state.arcs.iter().zip(&machines.choices[id]).map(arc).collect();
        let (initials, prospect) =
            (names(machines, state.initials), names(machines, machines.follow[state.rule]));
        (
            net.state_name(id),
            json!({ "nullable": state.nullable, "final": state.is_final(), "initials": initials, "prospect": prospect, "arcs": arcs }),
        )
    };
    let (rules, states): (Map<_, _>, Map<_, _>) =
        (net.own_rules().map(rule).collect(), net.state_ids().map(state).collect());
    json!({ "rules": rules, "productions": productions[1..], "states": states })
}
