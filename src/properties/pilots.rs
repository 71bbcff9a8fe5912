//! Pilots against the naive construction and against each other, and the order of the classes.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::naive_pilot::{Items, NaivePilot};
use super::random::{Shape, grammars};
use super::{canonical, pilot};
use crate::explain::{classify, multiple_transition};
use crate::net::Guides;
use crate::pilot::{MStateId, Merging, Method, Pilot, PilotKind, PilotOptions};

#[test]
fn the_pilot_is_the_naive_one() {
    let mut kinds_seen = [0; 4];
    for (text, grammar) in grammars(5, &[Shape::Ebnf, Shape::Tangled], 250) {
        let pilot = canonical(&grammar);
        if pilot.len() > 400 {
            continue;
        }
        let naive = NaivePilot::new(&pilot.net);
        let items = |id| -> Items {
            pilot
                .items(id)
                .flat_map(|item| pilot.sets.iter(item.lookahead).map(move |t| (item.state, t)))
                .collect()
        };
        assert_eq!((items(MStateId(0)), pilot.len()), (naive.first.clone(), naive.arcs.len()), "{text}");
        for id in pilot.ids() {
            assert_eq!(
                naive.arcs[&items(id)],
                pilot.arcs(id).map(|(symbol, _, to)| (symbol, items(to))).collect(),
                "{text}"
            );
            assert!(pilot.items(id).all(|item| item.is_base != pilot.net.is_initial(item.state)), "{text}");
        }
        let counts = [0, 1, 2, 3]
            .map(|kind| pilot.conflicts.iter().filter(|conflict| conflict.kind as usize == kind).count());
        assert_eq!(counts, naive.conflicts(&pilot.net), "{text}");
        kinds_seen.iter_mut().zip(counts).for_each(|(seen, count)| *seen += count.min(1));
    }
    assert!(kinds_seen.iter().all(|&seen| seen >= 5), "{kinds_seen:?}");
}

fn triples(pilot: &Pilot) -> BTreeSet<(u32, usize, u32)> {
    pilot
        .conflicts
        .iter()
        .map(|conflict| (pilot.kernel_id(conflict.m_state).0, conflict.kind as usize, conflict.lookahead.0))
        .collect()
}

#[test]
fn the_compact_pilot_has_the_canonical_conflicts() {
    let (mut split, mut confirmed) = (0, 0);
    for (text, grammar) in grammars(6, &[Shape::Convergent, Shape::Ebnf, Shape::Ranked, Shape::Tangled], 600)
    {
        for method in [Method::Elr1, Method::Lr1] {
            let Ok(whole) = Pilot::new(
                method.net(&grammar).unwrap(),
                PilotOptions { method, kind: PilotKind::Canonical, max_states: 3000 },
                &|_| {},
            ) else {
                continue;
            };
            let compact = pilot(&grammar, method, PilotKind::Compact);
            assert_eq!(triples(&compact), triples(&whole), "{text}");
            assert!(compact.len() <= whole.len(), "{text}");
            split += usize::from(compact.len() > compact.kernels.list.len());
            // With no room to split, the conflicts of the merged pilot are confirmed pair by pair.
            let options =
                PilotOptions { method, kind: PilotKind::Compact, max_states: whole.kernels.list.len() };
            let merged = Pilot::over(Arc::clone(&whole.kernels), options, &|_| {}).unwrap();
            assert_eq!(merged.is_deterministic(), whole.is_deterministic(), "{text}");
            assert!(!grammar.levels.is_empty() || triples(&merged) == triples(&whole), "{text}");
            confirmed += usize::from(merged.merging == Merging::ByKernel);
        }
    }
    assert!(split > 100 && confirmed > 100, "{split} {confirmed}");
}

#[test]
fn each_class_implies_the_next() {
    let mut strict = [0; 3];
    for (text, grammar) in grammars(7, &[Shape::Bnf, Shape::Tangled, Shape::Ebnf], 400) {
        let holds: Vec<bool> = classify(&grammar, PilotOptions::default(), &|_| {})
            .unwrap()
            .iter()
            .map(|class| class.holds())
            .collect();
        let [lr0, slr1, lalr1, lr1, ll1, ell1, elr1] = holds[..] else { panic!() };
        for (index, (weaker, stronger)) in
            [(lr0, slr1), (slr1, lalr1), (lalr1, lr1), (ll1, lr1), (ell1, elr1), (ll1, ell1)]
                .into_iter()
                .enumerate()
        {
            assert!(!weaker || stronger, "{index}\n{text}");
            strict.get_mut(index).into_iter().for_each(|count| *count += usize::from(weaker != stronger));
        }
        assert!(!lr1 || elr1, "{text}");
    }
    assert!(strict.iter().all(|&count| count > 0), "{strict:?}");
}

#[test]
fn guide_sets_agree_with_the_pilot_on_ell1() {
    let mut members = 0;
    for (text, grammar) in grammars(8, &[Shape::Ebnf, Shape::Bnf], 600) {
        let pilot = pilot(&grammar, Method::Elr1, PilotKind::Auto);
        let by_pilot = pilot.is_deterministic()
            && pilot.net.left_recursions().is_empty()
            && multiple_transition(&pilot).is_none();
        let by_guides = Guides::new(Arc::clone(&pilot.net)).unwrap().overlaps().is_empty();
        // Two items may move on a rule that derives only ε, and the next terminal still tell them apart.
        let has_empty_rule =
            grammar.rule_ids().any(|rule| pilot.net.entry(rule).initials == crate::net::Sets::EMPTY);
        assert!(by_guides == by_pilot || by_guides && has_empty_rule && pilot.is_deterministic(), "{text}");
        assert_eq!(
            pilot.net.left_recursions().is_empty(),
            grammar.left_recursive_groups().is_empty(),
            "{text}"
        );
        members += usize::from(by_pilot);
    }
    assert!(members > 100);
}
