//! A recursive-descent parser, for an ELL(k) net.

use super::names::Names;
use super::text::{comment, fill, lines, slice};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::id::{OrderedMap, OrderedSet};
use crate::net::{Choice, Decisions, Guides, Net, StateId, Word};
use crate::render::say;

/// The places at which the parser looks more than one terminal ahead: a state, and the terminals seen so far.
type Prefixes = OrderedSet<(StateId, Word)>;

struct Writer<'a> {
    guides: &'a Guides,
    names: &'a Names,
    decisions: Option<&'a Decisions>,
    prefixes: Prefixes,
}

pub(super) fn parser(guides: &Guides, decisions: Option<&Decisions>, names: &Names) -> String {
    let (net, grammar) = (&guides.net, &guides.net.grammar);
    let mut writer = Writer { guides, names, decisions, prefixes: Prefixes::default() };
    let functions: Vec<String> = grammar.rule_ids().map(|rule| writer.function(rule)).collect();
    let parts = [
        ("START", callee(names, grammar.start)),
        ("FUNCTIONS", functions.join("\n")),
        ("RULES", lines("    ", grammar.rule_ids().map(|rule| states(net, names, rule)))),
        ("DECISIONS", decisions.map_or(String::new(), |decisions| writer.decisions(decisions))),
    ];
    fill(include_str!("templates/descent.rs.in"), &parts)
}

/// The arguments by which `call` knows a rule.
fn callee(names: &Names, rule: RuleId) -> String {
    format!("Rule::{}, Self::parse_{}", names.rules[rule], names.functions[rule])
}

fn states(net: &Net, names: &Names, rule: RuleId) -> String {
    let state = |id: StateId| {
        let state = &net.states[id];
        let initials = slice(net.sets.iter(state.initials).map(|terminal| names.kind(terminal)));
        format!("({}, {}, {initials})", state.number, state.nullable)
    };
    slice(net.machine(rule).map(state))
}

impl Writer<'_> {
    fn function(&mut self, rule: RuleId) -> String {
        let net = &self.guides.net;
        let mut text = comment(&net.grammar, rule);
        say!(text, "    fn parse_{}(&mut self) -> Step<()> {{", self.names.functions[rule]);
        if net.entry(rule).arcs.is_empty() {
            return text + "        Ok(())\n    }\n";
        }
        text += "        let mut state = 0;\n        loop {\n            state = match (state, self.next.kind) {\n";
        for state in net.machine(rule) {
            let is_last = net.machine(rule).last() == Some(state);
            let others = if is_last { "_".to_owned() } else { format!("({}, _)", net.states[state].number) };
            let prefix = (state, Word::new());
            text += &match self.decisions.is_some_and(|decisions| decisions.settled.contains_key(&prefix)) {
                true => self.arms_by_decision(prefix, &others),
                false => self.arms_by_guide(state, &others),
            };
        }
        text + "            };\n        }\n    }\n"
    }

    /// What the parser does to take an arc of a state.
    fn action(&self, state: StateId, arc: usize) -> String {
        let net = &self.guides.net;
        let arc = &net.states[state].arcs[arc];
        let next = net.states[arc.to].number;
        match arc.symbol {
            Symbol::Terminal(_) => format!("self.scan({next})"),
            Symbol::Rule(called) => format!("self.call({}, {next})?", callee(self.names, called)),
        }
    }

    /// What it does if it takes no arc.
    fn otherwise(&self, state: StateId) -> &'static str {
        if self.guides.net.states[state].is_final() {
            "return Ok(())"
        } else {
            "return Err(Stop::Unexpected)"
        }
    }

    /// `others` is the pattern of all that is left in this state.
    fn arms_by_guide(&self, state: StateId, others: &str) -> String {
        let (guides, mut text) = (self.guides, String::new());
        for &(choice, set) in &guides.choices[state] {
            let Choice::Arc(arc) = choice else { continue };
            let guide: Vec<String> =
                guides.sets.iter(set).map(|terminal| self.names.kind(terminal)).collect();
            let number = guides.net.states[state].number;
            say!(text, "                ({number}, {}) => {},", guide.join(" | "), self.action(state, arc));
        }
        text + &format!("                {others} => {},\n", self.otherwise(state))
    }

    fn arms_by_decision(&mut self, prefix: (StateId, Word), others: &str) -> String {
        let state = prefix.0;
        let mut text = format!(
            "                {others} => match self.decide({})? {{\n",
            self.prefixes.insert_full(prefix).0
        );
        for arc in 0..self.guides.net.states[state].arcs.len() {
            say!(text, "                    {arc} => {},", self.action(state, arc));
        }
        text + &format!("                    _ => {},\n                }},\n", self.otherwise(state))
    }

    /// For each prefix, what each terminal after it says. An exit has the number after the last arc.
    fn decisions(&mut self, decisions: &Decisions) -> String {
        let net = &self.guides.net;
        let mut rows = Vec::new();
        while let Some(prefix) = self.prefixes.get_index(rows.len()).cloned() {
            let mut branches: OrderedMap<String, Vec<TerminalId>> = OrderedMap::default();
            for &(choice, set) in &decisions.settled[&prefix] {
                let number =
                    if let Choice::Arc(arc) = choice { arc } else { net.states[prefix.0].arcs.len() };
                for terminal in decisions.sets.iter(set) {
                    branches.entry(format!("Then::Choose({number})")).or_default().push(terminal);
                }
            }
            for terminal in net.used_terminals() {
                let Some(longer) = decisions.after(&prefix, terminal) else { continue };
                let next = self.prefixes.insert_full(longer).0;
                branches.entry(format!("Then::LookOn({next})")).or_default().push(terminal);
            }
            let branch = |(then, terminals): (String, Vec<TerminalId>)| {
                format!(
                    "({}, {then})",
                    slice(terminals.into_iter().map(|terminal| self.names.kind(terminal)))
                )
            };
            rows.push(slice(branches.into_iter().map(branch)));
        }
        lines("    ", rows.into_iter())
    }
}
