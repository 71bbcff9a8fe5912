//! The worked examples in the comments of the runtime.

use super::{Lexer, Reader, Token};
use crate::net::Net;
use crate::runtime::matcher::Matcher;
use crate::runtime::reader::Cursor;

impl Lexer {
    /// All the tokens of a text, through the end marker.
    pub fn tokens(&self, text: &str) -> Vec<Token> {
        let (mut reader, mut cursor) = (Reader::new(self, text), Cursor::default());
        let mut tokens = Vec::new();
        match reader.batches() {
            Some(batches) => {
                let _ = batches.feed(false, &mut |batch| {
                    tokens.extend(batch);
                    std::ops::ControlFlow::<()>::Continue(())
                });
            }
            None => tokens.extend(std::iter::from_fn(|| reader.next(&mut cursor))),
        }
        tokens.push(Token { terminal: self.end, start: text.len() as u32, end: text.len() as u32 });
        tokens
    }
}

#[test]
fn of_the_closure() {
    let net = Net::of_text("%token T /\"[^\"]*\"|\"\"\".*?\"\"\"/\nS -> T b ;");
    let text = r#""""a""" b""""#;
    assert_eq!(Lexer::new(&net.grammar).unwrap().tokens(text)[0].text(text), r#""""a""""#);
}

#[test]
fn of_the_simulation() {
    let net = Net::of_text(r"%token COMMENT /\/\*((?&COMMENT)|.)*?\*\//  S -> COMMENT ;");
    let lexer = Lexer::new(&net.grammar).unwrap();
    for (text, first) in [("/* /* a */ b */ c */", "/* /* a */ b */"), ("/* /* a */", "/* /* a */")] {
        assert_eq!(lexer.tokens(text)[0].text(text), first);
    }
}

#[test]
fn of_the_summaries() {
    let body = r"/\{((?&B)|(?&C)|\{)*\}/";
    let net = Net::of_text(&format!("%token B {body} %fragment C {body} S -> B ;"));
    let text = "{".repeat(40) + "}";
    assert_eq!(Lexer::new(&net.grammar).unwrap().tokens(&text)[0].text(&text), text);
}

#[test]
fn of_the_matcher() {
    let net = Net::of_text("%token KEY /[a-z]+/\n%token VALUE /[^\\n]+/\nS -> KEY '=' VALUE ;");
    let lexer = Lexer::new(&net.grammar).unwrap();
    let mut matcher = Matcher::new(&lexer.tables, b"name=demo app");
    let mut takes = |terminal| terminal == net.terminal_named("KEY").0;
    let found = matcher.longest(0, 0, &mut Some(&mut takes)).unwrap();
    assert_eq!((found.reach.end, matcher.scanned), (4, 8));
}

#[test]
fn of_the_reader() {
    let net = Net::of_text(
        "%token OPEN '<' %push TAG  %token TEXT /[^<]+/
         %mode TAG  %token CLOSE '>' %pop  %token NAME /[a-z]+/
         S -> (TEXT | OPEN NAME CLOSE)* ;",
    );
    let tokens = Lexer::new(&net.grammar).unwrap().tokens("x<b>y");
    let names: Vec<&str> = tokens.iter().map(|token| net.grammar.terminal_name(token.terminal)).collect();
    assert_eq!(names, ["TEXT", "OPEN", "NAME", "CLOSE", "TEXT", "⊣"]);
}

#[test]
fn of_the_layout() {
    let net = Net::of_text("%indent IN OUT NL\nS -> a NL IN b '(' ')' NL IN c NL OUT OUT ;");
    let tokens = Lexer::new(&net.grammar).unwrap().tokens("a\n  b (\n)\n    c");
    let names: Vec<&str> = tokens.iter().map(|token| net.grammar.terminal_name(token.terminal)).collect();
    assert_eq!(names.join(" "), "a NL IN b ( ) NL IN c NL OUT OUT ⊣");
}

#[test]
fn of_the_scanner() {
    let net = Net::of_text("S -> ('.' | '...' | a)* ;");
    let lexer = Lexer::new(&net.grammar).unwrap();
    let texts =
        |text: &'static str| lexer.tokens(text).iter().map(|token| token.text(text)).collect::<Vec<_>>();
    assert_eq!(texts("..a"), [".", ".", "a", ""]);
    assert_eq!(texts("....a"), ["...", ".", "a", ""]);
}

#[test]
fn of_the_prescan() {
    let net = Net::of_text("S -> ('>' | '>>' | a | b)* ;");
    let (lexer, text) = (Lexer::new(&net.grammar).unwrap(), "b >>a b");
    let (mut reader, mut cursor) = (Reader::new(&lexer, text), Cursor::default());
    let takes = |terminal| terminal != net.terminal_named(">>");
    let tokens = std::iter::from_fn(|| reader.next_in_context(&mut cursor, takes));
    assert_eq!(tokens.map(|token| token.text(text)).collect::<Vec<&str>>(), ["b", ">", ">", "a", "b"]);
}
