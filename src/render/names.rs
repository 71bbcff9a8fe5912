//! How the parts of a net and of a pilot are written for people.

use super::rich::{Face, Rich};
use crate::diagnostic::{shell_word, shorten};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId, quote};
use crate::net::{Net, ProductionId, SetId, Sets, StateId};
use crate::pilot::{MStateId, Method, Pilot};

/// Longer names are cut, outside JSON.
const LONGEST: usize = 200;

/// One line of an m-state: a state of a machine, or a dotted production.
pub(super) struct ItemRow {
    pub item: u32,
    pub state: StateId,
    pub production: Option<ProductionId>,
    pub text: Rich,
    pub lookahead: SetId,
    pub is_base: bool,
    pub is_final: bool,
}

impl Net {
    pub(super) fn symbol(&self, symbol: Symbol) -> Rich {
        let label = shorten(&self.grammar.label(symbol), LONGEST);
        match symbol {
            Symbol::Rule(_) => Rich::of(Face::Rule, label),
            Symbol::Terminal(end) if end == self.grammar.end() => {
                Rich::from(if self.is_classical() { "$" } else { &label })
            }
            _ if self.is_classical() && label == "$" => Rich::of(Face::Terminal, quote("$")),
            _ => Rich::of(Face::Terminal, label),
        }
    }

    pub(super) fn terminal(&self, terminal: TerminalId) -> Rich {
        self.symbol(Symbol::Terminal(terminal))
    }

    pub(super) fn rule(&self, rule: RuleId) -> Rich {
        self.symbol(Symbol::Rule(rule))
    }

    pub(super) fn symbols(&self, symbols: impl IntoIterator<Item = Symbol>) -> Rich {
        let joined = Rich::join(symbols.into_iter().map(|symbol| self.symbol(symbol)), " ");
        if joined.is_empty() { Rich::from("ε") } else { joined }
    }

    pub(super) fn state(&self, state: StateId) -> Rich {
        let machine = self.rule(self.states[state].rule).to_string();
        Rich::of(Face::Base, self.states[state].number.to_string()) + Rich::of(Face::Machine, machine)
    }

    /// `{a, b}`, in which a brace or a comma is quoted.
    pub(super) fn set(&self, sets: &Sets, set: SetId) -> Rich {
        let member = |terminal| match self.terminal(terminal) {
            plain if matches!(plain.to_string().as_str(), "," | "{" | "}") => {
                Rich::of(Face::Terminal, quote(&plain.to_string()))
            }
            plain => plain,
        };
        Rich::from("{") + Rich::join(sets.iter(set).map(member), ", ") + "}"
    }

    /// A production, with a dot after `dot` symbols if there is to be one.
    pub(super) fn production(&self, production: ProductionId, dot: Option<usize>) -> Rich {
        let own = &self.productions[production];
        let mut parts: Vec<Rich> = own.symbols.iter().map(|&symbol| self.symbol(symbol)).collect();
        match dot {
            Some(dot) => parts.insert(dot, Rich::from("•")),
            None if parts.is_empty() => parts.push(Rich::from("ε")),
            None => {}
        }
        self.rule(own.rule) + " → " + Rich::join(parts, " ")
    }
}

/// Some rules as the value of a flag.
pub(super) fn rules_argument(grammar: &Grammar, rules: &[RuleId]) -> String {
    shell_word(&rules.iter().map(|&rule| grammar.rules[rule].name.as_str()).collect::<Vec<_>>().join(","))
}

pub(super) fn m_state(id: MStateId) -> Rich {
    Rich::indexed("I", id.0)
}

/// Arrows in a terminal are ASCII, as the grammar was typed.
pub(super) fn typed(text: &Rich) -> String {
    let mut typed = String::new();
    for (face, piece) in &text.0 {
        match face {
            Face::Plain if piece.contains('→') => typed += &piece.replace('→', "->"),
            Face::Machine => typed.extend(["_", piece]),
            _ => typed += piece,
        }
    }
    typed
}

impl Pilot {
    pub(super) fn rows(&self, m_state: MStateId) -> Vec<ItemRow> {
        let (net, mut rows) = (&self.net, Vec::new());
        for (item, crate::pilot::Item { state, lookahead, is_base }) in (0..).zip(self.items(m_state)) {
            let own = &net.states[state];
            let row = |production, text, is_final| ItemRow {
                item,
                state,
                production,
                text,
                lookahead,
                is_base,
                is_final,
            };
            let dotted = |&id: &ProductionId| {
                row(Some(id), net.production(id, Some(own.dot)), net.productions[id].symbols.len() == own.dot)
            };
            rows.extend(own.dotted.iter().map(dotted));
            rows.extend((!net.is_classical()).then(|| row(None, net.state(state), own.is_final())));
        }
        rows
    }

    /// Whether a row is one of the choices in a conflict between `items` on `terminal`.
    pub(super) fn takes_part(&self, row: &ItemRow, items: &[u32], terminal: TerminalId) -> bool {
        let next =
            |id: ProductionId| self.net.productions[id].symbols.get(self.net.states[row.state].dot).copied();
        items.contains(&row.item)
            && row.production.and_then(next).is_none_or(|next| next == Symbol::Terminal(terminal))
    }

    /// LR(0) and SLR(1) items have no look-ahead of their own.
    pub(super) fn shows_lookahead(&self) -> bool {
        !matches!(self.method, Method::Lr0 | Method::Slr1)
    }

    /// `c/d` for a dotted item and `{c, d}` for a state.
    pub(super) fn lookahead_text(&self, set: SetId) -> Rich {
        let member = |terminal| match self.net.terminal(terminal) {
            plain if plain.to_string().contains('/') => Rich::of(Face::Terminal, quote(&plain.to_string())),
            plain => plain,
        };
        if self.net.is_classical() {
            Rich::join(self.sets.iter(set).map(member), "/")
        } else {
            self.net.set(&self.sets, set)
        }
    }

    pub(super) fn row_text(&self, row: &ItemRow) -> Rich {
        match (self.shows_lookahead(), row.production) {
            (false, _) => row.text.clone(),
            (true, Some(_)) => row.text.clone() + ", " + self.lookahead_text(row.lookahead),
            (true, None) => row.text.clone() + " " + self.lookahead_text(row.lookahead),
        }
    }

    /// What the method calls an m-state.
    pub(super) fn noun(&self) -> &'static str {
        if self.net.is_classical() { "state" } else { "m-state" }
    }
}
