//! Runs a program on its typed tree: `cargo run -- 'x = 2 ^ 3; print x * (x - 1);'`

mod parser {
    include!(concat!(env!("OUT_DIR"), "/parser.rs"));
}

use std::collections::HashMap;
use std::process::ExitCode;

use parser::syntax::ast::{Expression, ExpressionKind, StatementKind};
use parser::syntax::{Kind, Options, Recovery};

fn evaluate(expression: Expression<'_>, variables: &HashMap<&str, f64>) -> Result<f64, String> {
    match expression.kind() {
        ExpressionKind::Number(number) => Ok(number.text().parse().expect("the token is a number")),
        ExpressionKind::Name(name) => {
            let unknown = || format!("`{}`, at byte {}, has no value", name.text(), name.range().start);
            variables.get(name.text()).copied().ok_or_else(unknown)
        }
        ExpressionKind::Group(group) => evaluate(group.expression(), variables),
        ExpressionKind::Binary(binary) => {
            let (left, right) = (evaluate(binary.left(), variables)?, evaluate(binary.right(), variables)?);
            Ok(match binary.operator().kind() {
                Kind::Plus => left + right,
                Kind::Minus => left - right,
                Kind::Star => left * right,
                Kind::Slash => left / right,
                _ => left.powf(right),
            })
        }
    }
}

/// The numbers that a program prints, or all its syntax errors.
fn run(program: &str) -> Result<Vec<f64>, String> {
    let parse = Options::default().recovery(Recovery::Repair).parse(program);
    let Some(tree) = parse.tree.filter(|_| parse.errors.is_empty()) else {
        return Err(parse.errors.iter().map(ToString::to_string).collect::<Vec<String>>().join("\n"));
    };
    let (mut variables, mut printed) = (HashMap::new(), Vec::new());
    for statement in tree.root().statements() {
        match statement.kind() {
            StatementKind::Print(print) => printed.push(evaluate(print.expression(), &variables)?),
            StatementKind::Assignment(assignment) => {
                variables.insert(assignment.name().text(), evaluate(assignment.expression(), &variables)?);
            }
        }
    }
    Ok(printed)
}

fn main() -> ExitCode {
    match run(&std::env::args().nth(1).unwrap_or_default()) {
        Ok(printed) => printed.iter().for_each(|number| println!("{number}")),
        Err(message) => {
            eprintln!("{message}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

#[test]
fn programs_run_or_say_why_not() {
    assert_eq!(run("x = 2 ^ 3 ^ 2; print x; print (x - 2) / 10 - 1 - 2 * 3;"), Ok(vec![512.0, 44.0]));
    assert_eq!(run("print 1 + y;"), Err("`y`, at byte 10, has no value".to_owned()));
    let errors =
        "1:3: expected `=`, but found NUMBER `1`\n1:13: expected `NAME`, `(` or `NUMBER`, but found `;`";
    assert_eq!(run("x 1;  print ;"), Err(errors.to_owned()));
}
