//! Bison as an independent judge of verdicts and of state counts.

use std::process::Command;

use rayon::prelude::*;

use super::random::{Shape, grammars};
use super::{canonical, pilot};
use crate::grammar::{Grammar, Symbol};
use crate::pilot::{Method, PilotKind};

/// Whether Bison finds no conflict, and how many states it builds.
fn bison(text: &str, kind: &str) -> (bool, usize) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("g.y"), text).unwrap();
    let options = [
        &format!("-Dlr.type={kind}"),
        "-Dlr.keep-unreachable-state",
        "--report=states",
        "-Wnone",
        "-Wconflicts-sr",
        "-Wconflicts-rr",
        "g.y",
    ];
    let output =
        Command::new("bison").args(options).env("LC_ALL", "C").current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}\n{text}", String::from_utf8_lossy(&output.stderr));
    let report = std::fs::read_to_string(folder.path().join("g.output")).unwrap();
    let states = report
        .lines()
        .filter(|line| line.strip_prefix("State ").is_some_and(|number| number.parse::<u32>().is_ok()))
        .count();
    (!String::from_utf8_lossy(&output.stderr).contains("conflict"), states)
}

fn spell(grammar: &Grammar, symbol: Symbol) -> String {
    if symbol.rule().is_some() {
        grammar.name(symbol).to_owned()
    } else {
        format!("'{}'", grammar.name(symbol))
    }
}

#[test]
#[ignore = "needs Bison"]
fn a_net_is_elr1_when_its_right_linear_grammar_is_lr1() {
    let verdicts: Vec<bool> = grammars(21, &[Shape::Ebnf, Shape::Tangled], 250)
        .par_iter()
        .map(|(text, grammar)| {
            let pilot = canonical(grammar);
            let (net, mut rules) =
                (&pilot.net, format!("%start q{}\n%%\n", pilot.net.initial(grammar.start).0));
            for id in net.state_ids() {
                let symbol = |symbol: Symbol| {
                    symbol
                        .rule()
                        .map_or_else(|| spell(grammar, symbol), |rule| format!("q{}", net.initial(rule).0))
                };
                let arcs =
                    net.states[id].arcs.iter().map(|arc| format!("{} q{}", symbol(arc.symbol), arc.to.0));
                let alternatives: Vec<String> =
                    arcs.chain(net.states[id].is_final().then(|| "%empty".to_owned())).collect();
                rules += &format!("q{} : {} ;\n", id.0, alternatives.join(" | "));
            }
            assert_eq!(pilot.is_deterministic(), bison(&rules, "canonical-lr").0, "{text}");
            pilot.is_deterministic()
        })
        .collect();
    assert!(
        verdicts.iter().filter(|&&holds| holds).count() > 100
            && verdicts.iter().filter(|&&holds| !holds).count() > 100
    );
}

#[test]
#[ignore = "needs Bison"]
fn classical_verdicts_and_state_counts_are_bisons() {
    grammars(22, &[Shape::Bnf, Shape::Ranked], 250).par_iter().for_each(|(text, grammar)| {
        let declaration = |line: &str| {
            line.split_once(' ').map(|(directive, name)| format!("{directive} '{name}'\n")).unwrap()
        };
        let mut rules =
            text.lines().filter(|line| line.starts_with('%')).map(declaration).collect::<String>() + "%%\n";
        for rule in &grammar.rules {
            let symbols = |alternative: &crate::grammar::Alternative| {
                alternative.expr.leaves().map(|leaf| spell(grammar, leaf.0) + " ").collect::<String>()
            };
            rules += &format!(
                "{} : {} ;\n",
                rule.name,
                rule.alternatives.iter().map(symbols).collect::<Vec<_>>().join("| ")
            );
        }
        for (method, kind) in [(Method::Lalr1, "lalr"), (Method::Lr1, "canonical-lr")] {
            let own = pilot(grammar, method, PilotKind::Auto);
            // Bison has one more state, for shifting the end marker.
            assert_eq!((own.is_deterministic(), own.len() + 1), bison(&rules, kind), "{kind}\n{text}");
        }
    });
}
