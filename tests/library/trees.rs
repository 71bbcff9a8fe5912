//! Ranges, and walks that allocate nothing.

use elr::{Input, Node, NodeKind, ParseOptions, Recovery};

use crate::{parser, parsers};

#[test]
fn a_rule_runs_from_its_first_token_to_its_last() {
    for parser in parsers("S -> E '(' E P E ')' E ;  P -> F a b F ;  E -> e? ;  F -> f? ;") {
        let tree = parser.parse("  ( a  b )  ").unwrap();
        let rules = tree.root().postorder().filter(|node| node.kind() == NodeKind::Rule);
        let ranges: Vec<_> = rules.map(|node| node.range()).collect();
        assert_eq!(ranges, [0..0, 3..3, 3..3, 8..8, 4..8, 8..8, 10..10, 2..10]);
        assert_eq!(tree.root().span(), None);
    }
    assert_eq!(parser("S -> a? ;").parse("  ").unwrap().root().range(), 0..0);
}

#[test]
fn nodes_that_recovery_makes_have_names_and_ranges() {
    let parser = parser("S -> '(' a ')' ;");
    let input = Input::new("input", "( # a ");
    let mut options = ParseOptions::default();
    options.recovery = Recovery::Repair;
    let parse = parser.run(&input, options).unwrap();
    let root = parse.tree().unwrap().root();
    let nodes: Vec<_> = root.children().map(|node| (node.kind(), node.name(), node.range())).collect();
    let expected = [
        (NodeKind::Token, "(", 0..1),
        (NodeKind::Skipped, "", 2..3),
        (NodeKind::Token, "a", 4..5),
        (NodeKind::Inserted, ")", 6..6),
    ];
    assert_eq!(nodes, expected);
}

#[test]
fn walking_allocates_nothing() {
    fn leaves(node: Node<'_>) -> usize {
        assert!(!node.name().is_empty() && !node.range().is_empty());
        usize::from(node.text().is_some()) + node.children().map(leaves).sum::<usize>()
    }
    let parser = parser("L -> '[' (L | a)* ']' ;");
    let text = format!("[{}]", "a [a [] [a a]] ".repeat(2000));
    let tree = parser.parse(&text).unwrap();
    let counted = allocation_counter::measure(|| {
        assert_eq!(leaves(tree.root()), 2 + 10 * 2000);
        assert_eq!(tree.root().postorder().filter(|node| node.name() == "L").count(), 1 + 3 * 2000);
        assert_eq!(tree.root().children().rev().count(), 2 + 2 * 2000);
    });
    assert_eq!(counted.count_total, 0);
}
