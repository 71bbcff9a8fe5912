//! The peer of a generated parser: LALRPOP with logos, building a tree with the same nodes and ranges.

use std::ops::Range;

use logos::Logos;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    json,
    "/lalrpop_json.rs"
);

#[derive(Clone, Copy, Debug, Logos)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Kind {
    #[token("{")]
    LeftBrace,
    #[token("}")]
    RightBrace,
    #[token("[")]
    LeftBracket,
    #[token("]")]
    RightBracket,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*""#)]
    String,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
}

#[derive(Clone, Copy)]
pub enum Rule {
    Value,
    Object,
    Array,
}

/// It is only built, so some fields are never read.
#[allow(dead_code)]
pub enum Node {
    Rule { name: &'static str, rule: Rule, range: Range<usize>, children: Box<[Node]> },
    Token { kind: Kind, range: Range<usize> },
}

pub fn token(kind: Kind, start: usize, end: usize) -> Node {
    Node::Token { kind, range: start..end }
}

pub fn rule(rule: Rule, children: Vec<Node>) -> Node {
    let (Node::Rule { range: first, .. } | Node::Token { range: first, .. }) = &children[0];
    let (Node::Rule { range: last, .. } | Node::Token { range: last, .. }) = &children[children.len() - 1];
    let name = ["value", "object", "array"][rule as usize];
    Node::Rule { name, rule, range: first.start..last.end, children: children.into() }
}

pub fn parse(text: &str) -> crate::Result<Node> {
    let tokens = Kind::lexer(text).spanned().map(|(kind, span)| Ok((span.start, kind?, span.end)));
    json::ValueParser::new().parse(tokens).map_err(|error| format!("{error:?}").into())
}
