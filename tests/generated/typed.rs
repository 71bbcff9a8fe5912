//! A program on `typed.ebnf`, for a parser of either kind.

mod parser;

use parser::syntax::ast::{Entry, FileItem, ValueKind};
use parser::syntax::{self, Edit, Kind, Options, Recovery, Remedy, Rule};

fn views() {
    let tree = syntax::parse("x = (-1, y, ); [a: 1 b: 2 3] c!").unwrap();
    let items: Vec<FileItem<'_>> = tree.root().items().collect();
    let [FileItem::Entry(entry), FileItem::Option(option)] = items[..] else { panic!("{items:?}") };
    assert_eq!((entry.type_().text(), entry.semicolon_token().range()), ("x", 13..14));

    let ValueKind::LeftParen(list) = entry.value().kind() else { panic!() };
    let values: Vec<ValueKind<'_>> = list.list_value().values().map(|value| value.kind()).collect();
    let [ValueKind::Number(number), ValueKind::Name(name), ValueKind::Empty] = values[..] else { panic!() };
    assert_eq!((number.sign().map(|sign| sign.kind()), number.number().text()), (Some(Kind::Minus), "1"));
    assert_eq!((name.text(), number.syntax().text()), ("y", "-1"));

    let pairs = option.pairs().map(|pair| (pair.name().text(), pair.number2().map(|last| last.text()), pair.range()));
    assert_eq!(pairs.collect::<Vec<_>>(), [("a", None, 16..20), ("b", Some("3"), 21..27)]);
    assert_eq!(option.from().map(|from| from.text()), Some("c"));
}

fn comments() {
    let input = "\u{FEFF}# first\n# second\nx = 1; # last\r\n";
    let tree = Options::default().lossless(true).parse(input).tree.unwrap();
    assert_eq!(tree.to_string(), input);
    let entry = tree.syntax().descendants().find_map(Entry::cast).unwrap();
    let before: Vec<&str> = entry.syntax().trivia_before().map(|trivia| trivia.text()).collect();
    assert_eq!((entry.syntax().text(), before), ("x = 1;", vec!["\u{FEFF}", "# first", "\n", "# second", "\n"]));
    assert_eq!(syntax::parse(input).unwrap().to_string(), "x=1;");
}

fn errors() {
    let repaired = Options::default().recovery(Recovery::Repair).parse("x 1;\ny = 2");
    let [first, second] = &repaired.errors[..] else { panic!("{repaired:?}") };
    assert_eq!((first.range(), &first.expected[..]), (2..3, &[Kind::Equals][..]));
    assert_eq!((second.line, &second.remedy), (2, &Some(Remedy::Repair(vec![Edit::Insert(Kind::Semicolon)]))));

    let broken = Options::default().recovery(Recovery::Panic).parse("x [");
    assert_eq!(broken.errors[0].remedy, Some(Remedy::Panic { rule: Rule::Entry, skipped: 0 }));
    let tree = broken.tree.unwrap();
    let entry = tree.syntax().descendants().find_map(Entry::cast).unwrap();
    assert!(entry.syntax().is_broken() && !entry.type_().syntax().is_missing() && entry.value().syntax().is_missing());
    assert!(matches!(entry.value().kind(), ValueKind::Empty));
}

fn own_tokens() {
    let kinds = [(Kind::LeftBracket, 0..1), (Kind::Skipped, 1..2), (Kind::Skipped, 2..3), (Kind::RightBracket, 3..4)];
    let tokens = kinds.map(|(kind, range)| parser::Token { kind, start: range.start, end: range.end });
    let tree = Options::default().lossless(true).parse_tokens("<ab>", tokens).tree.unwrap();
    assert_eq!(tree.syntax().tokens().map(|token| token.text()).collect::<Vec<_>>(), ["<", "a", "b", ">"]);
    let owned = parser::parse_tokens("<ab>", tokens).unwrap();
    assert_eq!((owned.rule(), owned.range(), owned.children().len()), (Some(Rule::File), 0..4, 1));
}

fn main() {
    views();
    comments();
    errors();
    own_tokens();
}
