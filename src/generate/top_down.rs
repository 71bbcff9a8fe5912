//! A recursive-descent parser, for an ELL(1) net.

use super::{Names, comment, common, fill, lexer, lines, runtime, slice};
use crate::grammar::{RuleId, Symbol};
use crate::lexer::Lexer;
use crate::net::{Choice, Guides, Net, StateId};
use crate::render::say;

const ONE_BY_ONE: &str = include_str!("one_by_one.rs.in");

pub(crate) fn parser(guides: &Guides, lexer: &Lexer) -> String {
    let (net, grammar) = (&guides.net, &guides.net.grammar);
    let names = Names::new(grammar);
    let functions: Vec<String> = grammar.rule_ids().map(|rule| function(guides, &names, rule)).collect();
    let one_by_one = if lexer.is_simple() { format!("{ONE_BY_ONE}\n") } else { String::new() };
    let parts = [
        ("START", callee(net, &names, grammar.start)),
        ("START_NUMBER", grammar.start.0.to_string()),
        ("FUNCTIONS", functions.join("\n")),
        ("RULES", lines("    ", grammar.rule_ids().map(|rule| states(net, &names, rule)))),
        ("COMMON", common(grammar, &names)),
        ("LEXER", one_by_one + &lexer::lexer(lexer, &names)),
        ("RUNTIME", runtime::for_top_down(lexer)),
    ];
    fill(include_str!("top_down.rs.in"), &parts)
}

/// The arguments by which `call` knows a rule.
fn callee(net: &Net, names: &Names, rule: RuleId) -> String {
    format!("{:?}, Self::parse_{}", (&net.grammar.rules[rule].name, rule.0), names.functions[rule])
}

fn states(net: &Net, names: &Names, rule: RuleId) -> String {
    let state = |id: StateId| {
        let state = &net.states[id];
        let initials = slice(net.sets.iter(state.initials).map(|terminal| names.kind(terminal)));
        format!("({}, {}, {initials})", state.number, state.nullable)
    };
    slice(net.machine(rule).map(state))
}

fn function(guides: &Guides, names: &Names, rule: RuleId) -> String {
    let (net, name) = (&guides.net, &names.functions[rule]);
    let mut text = comment(&net.grammar, rule);
    if net.entry(rule).arcs.is_empty() {
        say!(
            text,
            "    fn parse_{name}(&mut self, _: &mut Vec<Node>) -> Step<()> {{\n        Ok(())\n    }}"
        );
        return text;
    }
    say!(text, "    fn parse_{name}(&mut self, children: &mut Vec<Node>) -> Step<()> {{");
    text +=
        "        let mut state = 0;\n        loop {\n            state = match (state, self.next.kind) {\n";
    for id in net.machine(rule) {
        let state = &net.states[id];
        let choices = guides.choices[id].iter().filter(|choice| choice.0 != Choice::Exit);
        for (arc, &(_, set)) in state.arcs.iter().zip(choices) {
            let guide: Vec<String> = guides.sets.iter(set).map(|terminal| names.kind(terminal)).collect();
            let next = net.states[arc.to].number;
            let action = match arc.symbol {
                Symbol::Terminal(_) => format!("self.scan(children, {next})"),
                Symbol::Rule(called) => {
                    format!("self.call({}, children, {next})?", callee(net, names, called))
                }
            };
            say!(text, "                ({}, {}) => {action},", state.number, guide.join(" | "));
        }
        let is_last = net.machine(rule).last() == Some(id);
        let pattern = if is_last { "_".to_owned() } else { format!("({}, _)", state.number) };
        let otherwise = if state.is_final() { "Ok(())" } else { "Err(Stop::Unexpected)" };
        say!(text, "                {pattern} => return {otherwise},");
    }
    text + "            };\n        }\n    }\n"
}
