//! The playground in Chromium, against the command doing the same.

use std::process::Command;

use crate::measure::{header, in_turn, once};
use crate::{BENCH, Result};

pub fn run() -> Result<()> {
    let root = format!("{BENCH}/..");
    if Command::new("chromium").arg("--version").output().is_err() {
        println!("\nLeft out: playground, since there is no `chromium`.");
        return Ok(());
    }
    once(&format!("{root}/playground/build.sh"))?;
    once(&format!("npm ci --silent --prefix {root}/tests/browser"))?;
    let (page, grammar) =
        (format!("{root}/out/playground/index.html"), format!("{root}/nets/expressions.ebnf"));
    let timed = once(&format!("node {root}/tests/browser/timing.mjs {page} {grammar}"))?;
    let (opening, key) = timed.output.trim().split_once(' ').ok_or(timed.output.clone())?;
    let [verdict, pilot] = in_turn([
        &format!("./elr check {root}/nets/parens.ebnf"),
        &format!("./elr pilot {grammar} --format svg"),
    ])?;

    header(&["Job", "Playground", "The command", "Times as long"]);
    for (job, seconds, command) in [
        ("From opening the file to the first verdict", opening.parse::<f64>()?, verdict),
        ("From a key to the new pilot of `nets/expressions.ebnf`", key.parse()?, pilot),
    ] {
        println!("| {job} | {seconds:.3} s | {:.3} s | {:.0} |", command.seconds, seconds / command.seconds);
    }
    println!("\nThe file has {:.2} MB.", std::fs::metadata(page)?.len() as f64 / 1e6);
    Ok(())
}
