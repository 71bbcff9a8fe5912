//! Every figure in `tests/cases/expected.json`.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::{elr, source, strings};

fn cases() -> Vec<(String, Value)> {
    let all: BTreeMap<String, Value> = serde_json::from_str(&source("tests/cases/expected.json")).unwrap();
    assert_eq!(all.len(), 31);
    all.into_iter().map(|(name, expected)| (format!("tests/cases/{name}.ebnf"), expected)).collect()
}

#[test]
fn elr1_figures() {
    for (path, expected) in cases() {
        let found = elr(&format!("check {path} --format json"))
            .status(i32::from(expected["deterministic"] == false))
            .json();
        let mut conflicts: BTreeMap<&str, usize> = BTreeMap::new();
        found["conflicts"]
            .as_array()
            .unwrap()
            .iter()
            .for_each(|conflict| *conflicts.entry(conflict["kind"].as_str().unwrap()).or_default() += 1);
        assert_eq!(json!(conflicts), expected["conflicts"], "{path}");
        for field in ["deterministic", "machines", "machine_states"] {
            assert_eq!(found[field], expected[field], "{path} {field}");
        }
        for field in ["m_states", "arcs", "kernels"] {
            assert_eq!(found["pilot"][field], expected[field], "{path} {field}");
        }
        let pilot = elr(&format!("pilot {path} --format json")).json();
        let arcs: usize = pilot["m_states"]
            .as_array()
            .unwrap()
            .iter()
            .map(|m_state| m_state["arcs"].as_array().unwrap().len())
            .sum();
        assert_eq!(arcs, expected["arcs"], "{path}");
    }
}

#[test]
fn trees_on_both_stacks_and_by_earley() {
    for (path, expected) in cases() {
        for (input, trees) in expected["trees"].as_object().unwrap() {
            let (trees, parse) = (strings(trees), format!("parse {path} --text '{input}'"));
            for stack in ["vectored", "pure"].into_iter().filter(|_| expected["deterministic"] == true) {
                let run = elr(&format!("{parse} --stack {stack} --format sexp"))
                    .status(i32::from(trees.is_empty()));
                assert_eq!(run.out.lines().collect::<Vec<_>>(), trees, "{parse}");
            }
            assert_eq!(
                elr(&format!("{parse} --method earley --format json")).json()["tree_count"],
                trees.len().to_string(),
                "{parse}"
            );
            assert!(
                elr(&format!("{parse} --method earley --format sexp"))
                    .out
                    .lines()
                    .all(|tree| trees.contains(&tree)),
                "{parse}"
            );
        }
    }
}

#[test]
fn sets_and_classes() {
    for (path, expected) in cases() {
        assert_eq!(elr(&format!("sets {path} --format json")).json()["rules"], expected["sets"], "{path}");
        let classes = elr(&format!("classify {path} --format json")).json()["classes"].take();
        assert_eq!(
            (&classes["ell1"], &classes["elr1"]),
            (&expected["ell1"], &expected["deterministic"]),
            "{path}"
        );
        elr(&format!("check {path} --method ell1")).status(i32::from(expected["ell1"] == false));
        for (method, holds) in expected["classic"]["classes"].as_object().into_iter().flatten() {
            let found = elr(&format!("check {path} --method {method} --format json"))
                .status(i32::from(*holds == false))
                .json();
            assert_eq!((&classes[method], &found["deterministic"]), (holds, holds), "{path} {method}");
            let states = &expected["classic"][if method == "lr1" { "lr1_states" } else { "lr0_states" }];
            assert!(method == "ll1" || found["pilot"]["m_states"] == *states, "{path} {method}");
        }
    }
}
