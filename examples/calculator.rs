//! A calculator with its own lexer: `cargo run --example calculator -- '2 * (3 + 4) ^ 2'`.

use std::ops::Range;
use std::process::ExitCode;

use elr::{Grammar, Net, NodeKind, Parser, Pilot, Tree};

/// `NUMBER` needs no pattern, since the lexer below finds it.
const GRAMMAR: &str = "
    %left '+' '-'
    %left '*' '/'
    %right '^'
    value -> value '+' value | value '-' value | value '*' value | value '/' value | value '^' value
           | '-' value | '(' value ')' | NUMBER ;
";

/// Each token's name and its bytes. Any character but a digit or a space is a token by itself.
fn lex(text: &str) -> Vec<(&str, Range<usize>)> {
    let mut tokens: Vec<(&str, Range<usize>)> = Vec::new();
    for (start, character) in text.char_indices() {
        let end = start + character.len_utf8();
        let is_digit = character.is_ascii_digit();
        match tokens.last_mut() {
            Some(("NUMBER", number)) if is_digit && number.end == start => number.end = end,
            _ if is_digit => tokens.push(("NUMBER", start..end)),
            _ if character.is_whitespace() => {}
            _ => tokens.push((&text[start..end], start..end)),
        }
    }
    tokens
}

/// Each node comes after its children, so their values are on top of the stack when it needs them.
fn evaluate(tree: &Tree<'_>, text: &str) -> Result<f64, String> {
    let mut values: Vec<f64> = Vec::new();
    for node in tree.root().postorder().filter(|node| node.kind() == NodeKind::Rule) {
        let mut names = node.children().map(|child| child.name());
        let mut pop = || values.pop().expect("an operand comes before its operator");
        let value = match (names.next(), names.next()) {
            (Some("NUMBER"), _) => text[node.range()].parse().expect("digits are a number"),
            (Some("("), _) => pop(),
            (Some("-"), _) => -pop(),
            (_, operator) => {
                let right = pop();
                let left = pop();
                match operator {
                    Some("+") => left + right,
                    Some("-") => left - right,
                    Some("*") => left * right,
                    Some("/") => left / right,
                    _ => left.powf(right),
                }
            }
        };
        if !value.is_finite() {
            return Err(format!("error: `{}` has no value", &text[node.range()]));
        }
        values.push(value);
    }
    Ok(values[0])
}

fn calculate(text: &str) -> Result<f64, Box<dyn std::error::Error>> {
    let parser = Parser::new(&Pilot::new(&Net::new(&Grammar::new(GRAMMAR)?)?)?)?;
    let tree = parser.parse_tokens(text, lex(text))?;
    Ok(evaluate(&tree, text)?)
}

fn main() -> ExitCode {
    let text = std::env::args().nth(1).unwrap_or_else(|| "2 * (3 + 4) ^ 2".to_owned());
    match calculate(&text) {
        Ok(value) => {
            println!("{text} = {value}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
