//! A bottom-up parser: the flat table, with the driver that the library itself runs.

use super::{Names, comment, common, fill, lexer, lines, rows, runtime, slice};
use crate::grammar::RuleId;
use crate::lexer::Lexer;
use crate::parser::bottom_up::flat::Flat;
use crate::pilot::Pilot;

const SIGNATURE: &str = "(&mut self, range: Range, values: Values<'_, Self::Value>) -> Self::Value";

pub(crate) fn parser(pilot: &Pilot, flat: &Flat, lexer: &Lexer) -> String {
    let grammar = &pilot.net.grammar;
    let names = Names::new(grammar);
    let method = |rule: RuleId| {
        let (function, variant) = (&names.functions[rule], &names.rules[rule]);
        let body = format!("self.rule(Rule::{variant}, range, values)");
        format!("{}    fn on_{function}{SIGNATURE} {{\n        {body}\n    }}\n\n", comment(grammar, rule))
    };
    let call = |rule: RuleId| {
        format!("Rule::{} => actions.on_{}(range, values)", names.rules[rule], names.functions[rule])
    };
    let named = |rule: RuleId| format!("(Rule::{}, {:?})", names.rules[rule], grammar.rules[rule].name);
    let recognise = match lexer.is_simple() {
        true => include_str!("stream.rs.in").to_owned(),
        false => include_str!("whole.rs.in").to_owned(),
    };
    let state = |row: &Vec<(u32, u32)>| slice(row.iter().map(|cell| format!("{cell:?}")));
    let has_settled_conflicts = !pilot.is_deterministic() || pilot.has_dropped_actions;
    let parts = [
        ("RECOGNISE", recognise),
        ("METHODS", grammar.rule_ids().map(method).collect()),
        ("CALLS", lines("        ", grammar.rule_ids().map(call))),
        ("VARIANTS", lines("    ", names.rules.iter().cloned())),
        ("RULES", lines("    ", grammar.rule_ids().map(named))),
        ("COMMON", common(grammar, &names)),
        ("RUNTIME", runtime::for_bottom_up(lexer)),
        ("LEXER", lexer::lexer(lexer, &names)),
        ("SYMBOLS", format!("{:?}", (flat.terminals, flat.rules))),
        ("IDLE_LIMIT", flat.idle_limit.to_string()),
        ("HAS_SETTLED_CONFLICTS", has_settled_conflicts.to_string()),
        ("STATES", rows(flat.states.iter().map(state))),
        ("ACTIONS", rows(flat.actions.iter().map(|(units, last)| format!("({units}, Move::{last:?})")))),
        ("LISTS", rows(flat.lists.iter().map(|list| format!("&{list:?}")))),
    ];
    fill(include_str!("bottom_up.rs.in"), &parts)
}
