//! The working from a right part to its machine.

use std::collections::BTreeSet;

use super::{listed, table};
use crate::classroom::working::machine::Working;
use crate::classroom::working::positions::{END, Position};
use crate::grammar::RuleId;
use crate::net::Net;
use crate::regular::Expr;
use crate::render::markup::document::{Block, Document};
use crate::render::markup::rich::{Face, Rich};

struct Writer<'a> {
    net: &'a Net,
    working: &'a Working,
}

fn subset(index: usize) -> Rich {
    Rich::indexed("q", index)
}

/// With no working, the machine was drawn.
pub(crate) fn add(document: &mut Document<'_>, net: &Net, rule: RuleId, working: Option<&Working>) {
    let Some(working) = working else {
        return document
            .paragraph(Rich::from("The machine of ") + net.rule(rule) + " is given as it is drawn.");
    };
    let writer = Writer { net, working };
    let positions = &working.positions;
    let numbered = Rich::from("  ") + net.rule(rule) + " → " + writer.expr(&positions.numbered, 0);
    let opening =
        vec![Rich::from("Number the symbols of ") + net.rule(rule) + ", and let ⊣ be its end:", numbered];
    document.0.push(Block::Lines(opening.into()));
    document.paragraph(Rich::from("Initials: ") + writer.set(&positions.initials));
    if !positions.symbols.is_empty() {
        let followers = (0..)
            .zip(&positions.followers)
            .map(|(position, set)| [writer.position(position), writer.set(set)]);
        document.0.push(table(["symbol", "followers"], followers.collect()));
    }
    document.paragraph("A state is the set of symbols that can come next. The first state has the initials. A state that has ⊣ is final.");
    document.0.push(table(["state", "can come next", "arcs"], writer.subsets()));
    document.0.push(Block::Lines(writer.classes().into()));
    document.0.push(Block::Lines(writer.states().into()));
}

impl Writer<'_> {
    fn position(&self, position: Position) -> Rich {
        if position == END {
            return Rich::from("⊣");
        }
        let symbol = self.net.symbol(self.working.positions.symbols[position as usize]);
        let is_sign = symbol.to_string().starts_with(|c| "()|?*+{},".contains(c));
        let name = if is_sign { Rich::of(Face::Terminal, format!("'{symbol}'")) } else { symbol };
        name + Rich::of(Face::Position, (position + 1).to_string())
    }

    fn set(&self, positions: &BTreeSet<Position>) -> Rich {
        Rich::from("{") + Rich::join(positions.iter().map(|&position| self.position(position)), ", ") + "}"
    }

    /// `binding` is 0 where a choice may stand, 1 where a sequence may, and 2 before a postfix operator.
    fn expr(&self, expr: &Expr<Position>, binding: u8) -> Rich {
        let parts = |binding: u8, joint: &str| {
            Rich::join(expr.parts().iter().map(|part| self.expr(part, binding)), joint)
        };
        let (text, strength) = match expr {
            Expr::Leaf(position, _) => return self.position(*position),
            _ if expr.is_empty() => return Rich::from("ε"),
            Expr::Choice(_) => (parts(0, " | "), 0),
            Expr::Sequence(_) => (parts(1, " "), 1),
            Expr::Optional(_) => (parts(2, "") + "?", 1),
            Expr::Star(_) => (parts(2, "") + "*", 1),
            Expr::Plus(_) => (parts(2, "") + "+", 1),
        };
        if strength < binding { Rich::from("(") + text + ")" } else { text }
    }

    fn subsets(&self) -> Vec<[Rich; 3]> {
        let all = self.working.subsets.iter().enumerate();
        all.map(|(index, state)| {
            let arcs = state.arcs.iter().map(|&(symbol, to)| self.net.symbol(symbol) + " → " + subset(to));
            [subset(index), self.set(&state.positions), Rich::join(arcs, " ; ")]
        })
        .collect()
    }

    /// The members of each class of a round.
    fn members(round: &[usize]) -> Vec<Vec<Rich>> {
        let mut classes = vec![Vec::new(); round.iter().max().map_or(0, |last| last + 1)];
        for (index, &class) in round.iter().enumerate() {
            classes[class].push(subset(index));
        }
        classes
    }

    fn classes(&self) -> Vec<Rich> {
        let rounds = &self.working.rounds;
        let mut lines = vec![Rich::from(
            "Minimise: first separate the final states from the others. Then separate the states whose arcs lead to different classes.",
        )];
        for (number, round) in rounds.iter().enumerate() {
            let classes = Self::members(round)
                .into_iter()
                .map(|members| Rich::from("{") + Rich::join(members, ", ") + "}");
            lines.push(Rich::from(format!("  round {number}: ")) + Rich::join(classes, " "));
        }
        let merged: Vec<Rich> = Self::members(&rounds[rounds.len() - 1])
            .into_iter()
            .filter(|members| members.len() > 1)
            .map(listed)
            .collect();
        lines.push(match merged.is_empty() {
            true => Rich::from("  No states merge."),
            false => {
                Rich::from("  No class splits again, so these states merge: ")
                    + Rich::join(merged, "; ")
                    + "."
            }
        });
        lines
    }

    fn states(&self) -> Vec<Rich> {
        let working = self.working;
        let members = Self::members(&working.rounds[working.rounds.len() - 1]);
        let mut lines = vec![Rich::from(match working.is_normalised {
            true => {
                "Normalise: an arc enters the initial state. So a copy of that state becomes the initial state, and no arc enters the copy."
            }
            false => "Normalise: no arc enters the initial state, so nothing changes.",
        })];
        if working.is_refined() {
            lines.push(Rich::from("Precedence keeps apart the states that end at different levels."));
        }
        for (index, &(state, class)) in working.classes.iter().enumerate() {
            let is = if index == 0 && working.is_normalised { " is the copy of " } else { " is " };
            lines.push(Rich::from("  ") + self.net.state(state) + is + listed(members[class].clone()));
        }
        lines
    }
}
