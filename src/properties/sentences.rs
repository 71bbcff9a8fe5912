//! Example sentences, against every short string and against their trees.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::random::{RANKED, Shape, all_strings, grammars};
use super::{brute_force, canonical};
use crate::explain::{Sentences, Shortfall};
use crate::grammar::{Grammar, TerminalId};
use crate::net::Net;
use crate::parser::{ParseOptions, Parser};

const LONGEST: usize = 4;

fn words(grammar: &Grammar, terminals: &[TerminalId]) -> Vec<String> {
    terminals.iter().map(|&terminal| grammar.terminal_name(terminal).to_owned()).collect()
}

/// Whether the shortest sentences begin as the short strings do that `accepts`, in order.
fn check_shortest(text: &str, net: &Arc<Net>, accepts: impl Fn(&[String]) -> bool) {
    let terminals: Vec<TerminalId> = net.used_terminals().collect();
    let strings = all_strings(&terminals[..terminals.len() - 1], LONGEST);
    let expected: Vec<_> =
        strings.into_iter().filter(|string| accepts(&words(&net.grammar, string))).collect();
    for wanted in [1, 3, expected.len() + 1] {
        let found = Sentences::shortest(net, wanted).unwrap();
        let short: Vec<_> = found
            .list
            .iter()
            .map(|sentence| sentence.terminals.clone())
            .filter(|terminals| terminals.len() <= LONGEST)
            .collect();
        assert_eq!(short, expected[..wanted.min(expected.len())], "{text}");
        assert_eq!(found.list.len() < wanted, found.shortfall.is_some(), "{text}");
        assert!(
            found.list.iter().all(|sentence| accepts(&words(&net.grammar, &sentence.terminals))),
            "{text}"
        );
    }
}

#[test]
fn the_shortest_are_the_first_strings_that_the_rules_derive() {
    for (text, grammar) in grammars(81, &[Shape::Ebnf, Shape::Bnf], 25) {
        let net = Arc::new(Net::new(Arc::clone(&grammar)).unwrap());
        check_shortest(&text, &net, |words| brute_force::accepts(&grammar, words));
    }
}

#[test]
fn with_precedence_they_are_those_that_the_parser_accepts() {
    let mut tried = 0;
    for (text, grammar) in grammars(82, &RANKED, 15) {
        let pilot = Arc::new(canonical(&grammar));
        if pilot.is_deterministic() && pilot.net.used_terminals().count() < 9 {
            let parser = Parser::bottom_up(Arc::clone(&pilot)).unwrap();
            let accepts = |words: &[String]| {
                parser.parse(&words.join(" "), ParseOptions::default()).unwrap().rejections.is_empty()
            };
            check_shortest(&text, &pilot.net, accepts);
            let random = Sentences::random(&pilot.net, Some(5), 0).unwrap();
            assert!(
                random.list.iter().all(|sentence| accepts(&words(&grammar, &sentence.terminals))),
                "{text}"
            );
            tried += 1;
        }
    }
    assert!(tried >= 10, "{tried}");
}

#[test]
fn random_ones_differ_and_their_trees_use_every_arc() {
    let mut counted = 0;
    for (seed, (text, grammar)) in
        grammars(83, &[Shape::Ebnf, Shape::Bnf, Shape::Tangled], 60).iter().enumerate()
    {
        let pilot = canonical(grammar);
        let (net, parser) = (&pilot.net, Parser::earley(Arc::clone(&pilot.net)).unwrap());
        let wanted = [None, Some(30)][seed % 2];
        let found = Sentences::random(net, wanted, seed as u64).unwrap();
        assert_eq!(found.unused_arcs, Some(0), "{text}");
        let different: BTreeSet<_> = found.list.iter().map(|sentence| &sentence.terminals).collect();
        assert_eq!(different.len(), found.list.len(), "{text}");
        assert!(
            wanted.is_none_or(|all| different.len() == all || found.shortfall == Some(Shortfall::NoMore))
        );

        let mut used = BTreeSet::new();
        for sentence in &found.list {
            let parse = parser.parse(sentence.text.as_ref().unwrap(), ParseOptions::default()).unwrap();
            let tree = parse.tree.unwrap_or_else(|| panic!("{text}\n{sentence:?}"));
            for (node, rule) in
                (0..tree.len()).filter_map(|node| Some((node, tree.label(node).symbol().rule()?)))
            {
                tree.children(node).map(|child| tree.label(child).symbol()).fold(
                    net.initial(rule),
                    |state, symbol| {
                        used.insert((state, symbol));
                        net.states[state].next(symbol).unwrap()
                    },
                );
            }
        }
        // Otherwise Earley's tree may be another than the one that the sentence was made from.
        if pilot.is_deterministic() {
            assert_eq!(used.len(), net.states.iter().map(|state| state.arcs.len()).sum::<usize>(), "{text}");
            counted += 1;
        }
    }
    assert!(counted >= 30, "{counted}");
}
