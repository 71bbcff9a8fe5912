//! Each working, which shares no code with the engine, comes to the engine's result.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;

use super::random::{Shape, grammars, inputs, scale, text};
use crate::api::{Grammar, Guides, Net, Pilot, Sets, ShowOptions, Transformation};
use crate::classroom::working::machine::Working;
use crate::classroom::working::procedure::{Block, Statement, procedure};
use crate::classroom::working::rounds::{Addition, Rounds};
use crate::grammar::{Log, RuleId, TerminalId};
use crate::net;
use crate::notation::{Notation, ReadOptions};
use crate::parser::{ParseOptions, Parser};
use crate::pilot::{Method, PilotOptions};

const SHAPES: [Shape; 4] = [Shape::Ebnf, Shape::Bnf, Shape::Convergent, Shape::RankedEbnf];

fn public(text: &str) -> Option<Grammar> {
    Grammar::with_options(text, &ReadOptions { notation: Some(Notation::Native), ..ReadOptions::default() })
        .ok()
}

#[test]
fn the_working_of_a_machine_gives_its_states_and_arcs() {
    for (text, grammar) in grammars(110, &SHAPES, 60) {
        let net = Method::Elr1.net(&grammar).unwrap();
        for rule in grammar.rule_ids() {
            let working =
                Working::new(&net, rule, &net.grammar.budget(crate::diagnostic::limits::WORKING)).unwrap();
            assert!(!working.is_refined() || !grammar.levels.is_empty(), "{text}");
            let last = working.rounds.last().unwrap();
            let class_of = |state| working.classes.iter().find(|entry| entry.0 == state).unwrap().1;
            for &(state, class) in &working.classes {
                let arcs: BTreeSet<_> =
                    net.states[state].arcs.iter().map(|arc| (arc.symbol, class_of(arc.to))).collect();
                for (subset, _) in working.subsets.iter().zip(last).filter(|entry| *entry.1 == class) {
                    assert_eq!(arcs, subset.arcs.iter().map(|arc| (arc.0, last[arc.1])).collect(), "{text}");
                    assert_eq!(subset.positions.contains(&u32::MAX), net.states[state].is_final(), "{text}");
                }
            }
        }
    }
}

#[test]
fn the_rounds_add_up_to_the_sets_with_or_without_useless_rules() {
    let mut rng = Rng::with_seed(111);
    let mut untrimmed = 0;
    for _ in 0..200 * scale() {
        let shape = SHAPES[rng.usize(..4)];
        let text = text(&mut rng, shape);
        let Some(reading) = super::reading(&text) else { continue };
        for grammar in [reading.grammar].into_iter().chain(reading.untrimmed.clone()) {
            let guides = net::Guides::new(Method::Elr1.net(&grammar).unwrap()).unwrap();
            let rounds =
                Rounds::new(&guides.net, &guides.net.grammar.budget(crate::diagnostic::limits::WORKING))
                    .unwrap();
            for rule in grammar.rule_ids() {
                let sum = |all: &[Addition]| {
                    let mut added: Vec<TerminalId> = all
                        .iter()
                        .filter(|addition| addition.rule == rule)
                        .flat_map(|addition| addition.terminals.clone())
                        .collect();
                    added.sort_unstable();
                    added
                };
                let entry = guides.net.entry(rule);
                assert_eq!(
                    rounds.nullable.iter().any(|nullable| nullable.rule == rule),
                    entry.nullable,
                    "{text}"
                );
                assert!(sum(&rounds.first).into_iter().eq(guides.sets.iter(entry.initials)), "{text}");
                assert!(sum(&rounds.follow).into_iter().eq(guides.sets.iter(guides.follow[rule])), "{text}");
            }
        }
        if let Some(kept) = &reading.untrimmed {
            let (whole, options) = (public(&text).unwrap().untrimmed(), ShowOptions::default());
            let method =
                [Method::Elr1, Method::Lr0, Method::Slr1, Method::Lalr1, Method::Lr1][rng.usize(..5)];
            let shown = [
                whole.to_bnf().unwrap().sets().unwrap().steps(&options).unwrap().to_string(),
                whole
                    .table(PilotOptions { method, ..PilotOptions::default() }, &options)
                    .unwrap()
                    .to_string(),
                whole.predictive_table(method, &options).unwrap().to_string(),
            ];
            let rules = &kept.rules;
            assert!(
                rules.iter().all(|rule| shown[0].contains(&rule.name) && shown[1].contains(&rule.name)),
                "{text}"
            );
            untrimmed += 1;
        }
    }
    assert!(untrimmed > 20);
}

#[test]
fn the_steps_of_a_transformation_lead_to_its_result() {
    let mut steps = 0;
    for (text, grammar) in grammars(112, &SHAPES[..3], 40) {
        for factors in [false, true] {
            let mut log = Log::on();
            let result = if factors {
                grammar.left_factor(&mut log)
            } else {
                grammar.without_left_recursion(&mut log)
            };
            let (Ok(_), Some(last)) = (result, log.names) else { continue };
            let mut replayed = last.clone();
            for rule in replayed.rule_ids() {
                replayed.rules[rule].alternatives = grammar
                    .rules
                    .get(rule.index())
                    .map_or(Vec::new(), |definition| definition.alternatives.clone());
            }
            for (rule, alternatives) in log.steps.into_iter().flat_map(|step| step.rules) {
                replayed.rules[rule].alternatives = alternatives;
                steps += 1;
            }
            for rule in last.rule_ids() {
                assert!(last.rules[rule].expr().same_as(&replayed.rules[rule].expr()), "{text}");
            }
        }
    }
    assert!(steps > 100);
}

#[test]
fn every_working_ends_in_what_is_printed_without_it() {
    let options = ShowOptions::default();
    for (text, _) in grammars(113, &SHAPES, 15) {
        let grammar = public(&text).unwrap();
        let net = Net::new(&grammar).unwrap();
        let (sets, pilot, guides) =
            (Sets::new(&net).unwrap(), Pilot::new(&net).unwrap(), Guides::new(&net).unwrap());
        assert!(net.steps(&options).unwrap().to_string().ends_with(&net.show(&options).unwrap().to_string()));
        assert!(
            sets.steps(&options).unwrap().to_string().ends_with(&sets.show(&options).unwrap().to_string())
        );
        let conditions = pilot.conditions(&options).unwrap().to_string();
        assert_eq!(conditions.ends_with("is ELR(1).\n"), pilot.is_deterministic());
        assert_eq!(conditions.contains("fails"), !pilot.is_deterministic(), "{text}");
        assert!(!conditions.contains("precedence") || text.contains('%'), "{text}");
        assert_eq!(
            guides.conditions(&options).unwrap().to_string().ends_with("is ELL(1).\n"),
            guides.is_deterministic()
        );
        if let Ok(result) = grammar.without_left_recursion().and_then(|grammar| grammar.left_factored()) {
            let working = grammar
                .steps(&[Transformation::LeftRecursion, Transformation::LeftFactor], &options)
                .unwrap();
            assert!(working.to_string().ends_with(&result.to_native().unwrap()));
        }
    }
}

/// Runs pseudocode on terminals.
struct Machine<'a> {
    procedures: &'a [Block],
    rest: &'a [TerminalId],
}

enum Flow {
    On,
    Go(net::StateId),
    Return,
}

impl Machine<'_> {
    fn call(&mut self, rule: RuleId) -> Option<()> {
        self.run(&self.procedures[rule]).map(|_| ())
    }

    fn run(&mut self, block: &[Statement]) -> Option<Flow> {
        for statement in block {
            match statement {
                Statement::Expect(terminal) if self.rest[0] != *terminal => return None,
                Statement::Next | Statement::Expect(_) => self.rest = &self.rest[1..],
                Statement::Call(rule) => self.call(*rule)?,
                Statement::If(branches, otherwise) => {
                    match self.run(
                        branches
                            .iter()
                            .find(|branch| branch.0.contains(&self.rest[0]))
                            .map_or(otherwise, |branch| &branch.1),
                    )? {
                        Flow::On => {}
                        other => return Some(other),
                    }
                }
                Statement::While(guide, body) | Statement::Repeat(body, guide) => {
                    let mut must = matches!(statement, Statement::Repeat(..));
                    while std::mem::take(&mut must) || guide.contains(&self.rest[0]) {
                        self.run(body)?;
                    }
                }
                Statement::Machine(states) => {
                    let mut state = states[0].0;
                    while let Flow::Go(next) =
                        self.run(&states.iter().find(|entry| entry.0 == state).unwrap().1)?
                    {
                        state = next;
                    }
                }
                Statement::Go(state) => return Some(Flow::Go(*state)),
                Statement::Return => return Some(Flow::Return),
                Statement::Error => return None,
            }
        }
        Some(Flow::On)
    }
}

#[test]
fn a_machine_that_allows_it_gets_loops_and_tests() {
    let rules = [
        "a b | a c (d e)+ | f",
        "(a b | a c)* d",
        "(a | b)* a",
        "a (b a)* | a (b a)* c",
        "((a b)+ c | a d)+ e?",
    ];
    for rule in rules {
        let net = Net::new(&public(&format!("S -> {rule} ;")).unwrap()).unwrap();
        let code = Guides::new(&net).unwrap().pseudocode(&ShowOptions::default()).unwrap().to_string();
        assert!(code.contains("while") && !code.contains("state"), "{code}");
    }
}

#[test]
fn pseudocode_accepts_what_the_parser_does() {
    let mut rng = Rng::with_seed(114);
    let mut tried = 0;
    let tangled = "S -> (a | b)* a (a | b) c ;";
    let given = [(tangled.to_owned(), super::read(tangled).unwrap())];
    for (text, grammar) in grammars(115, &SHAPES[..3], 150).into_iter().chain(given) {
        let guides = net::Guides::new(Method::Elr1.net(&grammar).unwrap()).unwrap();
        if !guides.are_disjoint() {
            continue;
        }
        let procedures: Vec<Block> = grammar
            .rule_ids()
            .map(|rule| {
                procedure(&guides, rule, &guides.net.grammar.budget(crate::diagnostic::limits::WORKING))
                    .unwrap()
            })
            .collect();
        assert!(text != tangled || matches!(procedures[0][..], [Statement::Machine(_)]));
        let parser = Parser::earley(Arc::clone(&guides.net)).unwrap();
        for input in inputs(&mut rng, &grammar, 10).iter().map(|words| words.join(" ")) {
            let terminals: Vec<TerminalId> =
                parser.lexer.tokens(&input).iter().map(|token| token.terminal).collect();
            let mut machine = Machine { procedures: &procedures, rest: &terminals };
            let accepts = machine.call(grammar.start).is_some() && machine.rest.len() == 1;
            assert_eq!(
                accepts,
                parser.parse(&input, ParseOptions::default()).unwrap().rejections.is_empty(),
                "{text}\n{input}"
            );
            tried += 1;
        }
    }
    assert!(tried > 500, "{tried}");
}
