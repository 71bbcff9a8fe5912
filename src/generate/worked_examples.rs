//! The worked examples of the runtime's files that only generated parsers use, and that of the fields.

use super::names::Names;
use super::views::model::{Body, Count, Model};
use crate::net::Net;
use crate::notation::labels::Labels;
use crate::parser::{ParseOptions, Parser};
use crate::runtime::flat_tree::{Symbol, Variant};
use crate::runtime::lossless::with_trivia;
use crate::runtime::shape::{Part, Step, find_parts};

#[test]
fn trivia_go_as_high_as_they_can() {
    let parser = Parser::of_text("S -> A B ; A -> a ; B -> b c ;");
    let tree = parser.parse("a b c ", ParseOptions::default()).unwrap().tree.unwrap();
    let lossless = with_trivia(&tree, 6, 0, &[]);
    let is_trivia = |node: u32| lossless.nodes[node as usize].variant() == Variant::Trivia;
    let children = |node: u32| lossless.children(node).map(is_trivia).collect::<Vec<bool>>();
    assert_eq!(children(lossless.root()), [false, true, false, true]);
    assert_eq!(children(lossless.children(lossless.root()).nth(2).unwrap()), [false, true, false]);
}

#[test]
fn only_the_next_child_tells_a_key_from_a_value() {
    const A: &[Symbol] = &[Symbol::Terminal(0)];
    const EQUALS: &[Symbol] = &[Symbol::Terminal(1)];
    let (key, value) = (0, 3);
    let reads =
        [Step::Read(2, A, 0), Step::Read(1, EQUALS, 1), Step::Read(key, A, 2), Step::Read(value, A, 0)];
    let program = [&[Step::Close(0)], &reads[..], &[Step::Split(3, 4, 4), Step::Open(0, 5, 0)]].concat();
    let fields = |children: &[&[Symbol]]| {
        let mut fields = Vec::new();
        find_parts(&program, 6, children.concat().into_iter(), |field, part| {
            fields.push((field, matches!(part, Part::Missing(_))));
        });
        fields
    };
    assert_eq!(fields(&[A]), [(value, false)]);
    assert_eq!(fields(&[A, EQUALS]), [(key, false), (1, false), (2, true)]);
    assert_eq!(fields(&[]), [(value, true)]);
}

#[test]
fn symbols_are_numbered_unless_they_are_in_a_loop() {
    let net = Net::of_text("S -> a '=' a? b (',' b)* ;");
    let (grammar, outline) = (&net.grammar, Default::default());
    let (names, labels) = (Names::new(grammar), Labels::new(&outline, grammar));
    let model = Model::new(grammar, &names, &labels);
    let Body::Accessors(_, accessors) = &model.types[0].body else { panic!() };
    let found: Vec<(&str, Count)> =
        accessors.iter().map(|accessor| (accessor.name.as_str(), accessor.count)).collect();
    let wanted = [("a_token1", Count::One), ("equals_token", Count::One), ("a_token2", Count::Optional)];
    assert_eq!(found, [&wanted[..], &[("b_tokens", Count::Many), ("comma_tokens", Count::Many)]].concat());
}
