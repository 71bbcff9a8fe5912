//! The tree of a generated parser.

use super::grammar::{Children, Token};

/// A syntax tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    Rule { name: &'static str, children: Children },
    Token(Token),
}

impl Node {
    /// The tree as an S-expression, such as `(S "a" (B "b"))`.
    pub fn to_sexp(&self, input: &str) -> String {
        let is_special = |c: char| c.is_whitespace() || c.is_control() || "()\"".contains(c);
        let mut text = String::new();
        let mut open = vec![std::slice::from_ref(self).iter()];
        while let Some(siblings) = open.last_mut() {
            let Some(node) = siblings.next() else {
                open.pop();
                text.extend(open.last().map(|_| ')'));
                continue;
            };
            text.extend((!text.is_empty()).then_some(' '));
            match node {
                Node::Token(token) => quote(&input[token.start..token.end], &mut text),
                Node::Rule { name, children } => {
                    text.push('(');
                    match name.contains(is_special) {
                        true => quote(name, &mut text),
                        false => text.push_str(name),
                    }
                    open.push(children.iter());
                }
            }
        }
        text
    }
}

/// Writes a JSON string.
pub fn quote(string: &str, text: &mut String) {
    text.push('"');
    for c in string.chars() {
        match c {
            '"' | '\\' | '\n' | '\r' | '\t' => text.extend(c.escape_default()),
            '\u{8}' => text.push_str("\\b"),
            '\u{c}' => text.push_str("\\f"),
            _ if c < ' ' => text.push_str(&format!("\\u{:04x}", c as u32)),
            _ => text.push(c),
        }
    }
    text.push('"');
}
