//! A linter that prints each cause of conflicts as an editor wants it:
//! `cargo run --example lint -- nets/trailing-comma.ebnf`.

use std::process::ExitCode;

use elr::{Cause, Change, Grammar, Net, Pilot, ReadOptions};

fn print_cause(path: &str, cause: &Cause<'_>) {
    let place = cause.marks().next().map_or(path.to_owned(), |mark| mark.place().to_string());
    println!("{place}: error: {} [{}]", cause.message(), cause.code());
    for mark in cause.marks() {
        println!("{}: note: {}", mark.place(), mark.text());
    }
    for example in cause.examples() {
        println!("{place}: note: {} in {}", example.choice(), example.tree());
    }
    for fix in cause.fixes() {
        let advice = match fix.change() {
            Change::Inline(rules) => format!("write out {}", rules.join(" and ")),
            Change::Precedence { before, after, .. } => {
                format!("declare {}", [before, after].concat().join(", "))
            }
            _ => continue,
        };
        println!("{place}: help: {advice}");
        for edit in fix.edits().unwrap_or_default() {
            println!("{}: help: replace {:?} by {:?}", edit.place(), edit.place().text(), edit.text());
        }
    }
}

/// Says whether the grammar is ELR(1).
fn lint(path: &str) -> Result<bool, elr::Error> {
    let grammar = Grammar::open(path, &ReadOptions::default())?;
    let net = Net::new(&grammar)?;
    for warning in grammar.warnings().chain(net.warnings()) {
        let place = warning.place().map_or(path.to_owned(), |place| place.to_string());
        println!("{place}: warning: {} [{}]", warning.message(), warning.code());
    }
    let verdict = Pilot::new(&net)?.verdict(usize::MAX)?;
    for cause in verdict.causes() {
        print_cause(path, &cause);
    }
    Ok(verdict.holds())
}

fn main() -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    for path in std::env::args().skip(1) {
        match lint(&path) {
            Ok(true) => continue,
            Ok(false) => {}
            Err(error) => eprintln!("{error}"),
        }
        status = ExitCode::FAILURE;
    }
    status
}
