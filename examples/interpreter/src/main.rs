//! Runs a program while parsing it, with no tree: `cargo run -- 'x = 2 ^ 3; print x * (x - 1);'`

mod parser {
    include!(concat!(env!("OUT_DIR"), "/parser.rs"));
}

use std::collections::HashMap;
use std::process::ExitCode;

use parser::{Actions, Kind, Range, Rule, Token, Values};

enum Value {
    Number(f64),
    Token(Token),
    Nothing,
}

#[derive(Default)]
struct Machine<'a> {
    program: &'a str,
    variables: HashMap<&'a str, f64>,
    /// These wait until the whole program has proved right.
    printed: Vec<f64>,
    unknown: Vec<Range>,
}

impl Actions for Machine<'_> {
    type Value = Value;

    fn token(&mut self, token: Token, text: &str) -> Value {
        match (token.kind, text.parse()) {
            (Kind::Number, Ok(number)) => Value::Number(number),
            _ => Value::Token(token),
        }
    }

    fn rule(&mut self, _: Rule, _: Range, _: Values<'_, Value>) -> Value {
        Value::Nothing
    }

    fn on_assignment(&mut self, _: Range, values: Values<'_, Value>) -> Value {
        if let [Value::Token(name), _, Value::Number(number), _] = values.as_slice() {
            self.variables.insert(&self.program[name.start..name.end], *number);
        }
        Value::Nothing
    }

    fn on_output(&mut self, _: Range, values: Values<'_, Value>) -> Value {
        if let [_, Value::Number(number), _] = values.as_slice() {
            self.printed.push(*number);
        }
        Value::Nothing
    }

    fn on_expression(&mut self, _: Range, values: Values<'_, Value>) -> Value {
        Value::Number(match *values.as_slice() {
            [Value::Number(left), Value::Token(operator), Value::Number(right)] => match operator.kind {
                Kind::Plus => left + right,
                Kind::Minus => left - right,
                Kind::Star => left * right,
                Kind::Slash => left / right,
                _ => left.powf(right),
            },
            [Value::Number(number)] | [_, Value::Number(number), _] => number,
            _ => unreachable!("the grammar has no other expressions"),
        })
    }

    fn on_variable(&mut self, range: Range, _: Values<'_, Value>) -> Value {
        let known = self.variables.get(&self.program[range.clone()]).copied();
        if known.is_none() {
            self.unknown.push(range);
        }
        Value::Number(known.unwrap_or(f64::NAN))
    }
}

fn run(program: &str) -> Result<Vec<f64>, String> {
    let mut machine = Machine { program, ..Machine::default() };
    parser::parse_with(program, &mut machine).map_err(|error| error.to_string())?;
    match machine.unknown.first() {
        Some(range) => Err(format!("`{}`, at byte {}, has no value", &program[range.clone()], range.start)),
        None => Ok(machine.printed),
    }
}

fn main() -> ExitCode {
    match run(&std::env::args().nth(1).unwrap_or_default()) {
        Ok(printed) => {
            printed.iter().for_each(|number| println!("{number}"));
            ExitCode::SUCCESS
        }
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

#[test]
fn programs_run_or_say_why_not() {
    assert_eq!(run("x = 2 ^ 3 ^ 2; print x; print (x - 2) / 10 - 1 - 2 * 3;"), Ok(vec![512.0, 44.0]));
    assert_eq!(run("print 1 + y;"), Err("`y`, at byte 10, has no value".to_owned()));
    assert_eq!(run("x 1"), Err("1:3: expected `=`, but found NUMBER `1`".to_owned()));
}
