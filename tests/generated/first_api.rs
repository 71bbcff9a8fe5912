//! A program for the parsers of the first releases, on `list -> '(' (list | WORD)* ')'`. Never change it.
//! It has names of its own beside those of each parser, and it uses every public item.

#![allow(dead_code)]

mod top_down {
    include!("top_down.rs");

    pub struct Tree;
    pub fn run() {}
}

mod bottom_up {
    include!("bottom_up.rs");

    pub mod ast {}
    pub fn read() {}
}

macro_rules! both {
    ($parser:ident) => {{
        use $parser::*;

        let input = "(a (b))";
        let tree: Node = parse(input).unwrap();
        assert_eq!(tree.clone().to_sexp(input), r#"(list "(" "a" (list "(" "b" ")") ")")"#);
        let Node::Rule { name, children } = &tree else { panic!("{tree:?}") };
        let name: &'static str = name;
        assert_eq!((name, children.len()), ("list", 4));
        assert_eq!(children[1], Node::Token(Token { kind: Kind::Word, start: 1, end: 2 }));

        let Error { line, column, found, message } = parse("(a").unwrap_err();
        match found.kind {
            Kind::End => assert_eq!((line, column, Kind::Word.name()), (1, 3, "WORD")),
            Kind::LeftParen | Kind::RightParen | Kind::Word | Kind::Unknown | Kind::Skipped => panic!(),
        }
        let error = Error { line, column, found, message };
        let outcome: std::io::Result<Result<(), Error>> = recognise("(a".as_bytes());
        assert_eq!(outcome.unwrap(), Err(error.clone()));
        let boxed: Box<dyn std::error::Error + Send + Sync> = Box::new(error);
        assert!(boxed.to_string().starts_with("1:3: expected") && MAX_DEPTH >= 2_000);
    }};
}

struct Words;

impl bottom_up::Actions for Words {
    type Value = usize;

    fn token(&mut self, token: bottom_up::Token, _: &str) -> usize {
        usize::from(token.kind == bottom_up::Kind::Word)
    }

    fn rule(&mut self, rule: bottom_up::Rule, _: bottom_up::Range, _: bottom_up::Values<'_, usize>) -> usize {
        match rule {
            bottom_up::Rule::List => panic!("{} has its own method", rule.name()),
        }
    }

    fn on_list(&mut self, _: std::ops::Range<usize>, values: std::vec::Drain<'_, usize>) -> usize {
        values.sum()
    }
}

fn main() {
    both!(top_down);
    both!(bottom_up);

    let top_down::Node::Rule { name, mut children } = top_down::parse("()").unwrap() else { panic!() };
    children.push(top_down::Node::Rule { name, children: Vec::new() });

    use bottom_up::{Kind, Node, Rule, Token};
    assert_eq!(bottom_up::parse_with("(a (b))", &mut Words), Ok(2));
    let tokens = [(Kind::LeftParen, 0), (Kind::RightParen, 1)].map(|(kind, start)| Token { kind, start, end: start + 1 });
    assert_eq!(bottom_up::parse_tokens_with("<>", tokens, &mut Words), Ok(0));
    let tree = bottom_up::parse_tokens("<>", tokens).unwrap();
    assert_eq!((tree.rule(), tree.range(), tree.children().len()), (Some(Rule::List), 0..2, 2));
    let Node::Rule { children, .. } = tree else { panic!() };
    let children: bottom_up::Children = children;
    assert_eq!((children.as_slice().len(), (&children).into_iter().count()), (2, 2));
    assert_eq!(children.into_iter().collect::<Vec<Node>>(), tokens.map(Node::Token));
}
