//! Turns the grammar into a parser. A conflict stops the build, with its explanation.

use std::path::Path;

use elr::{Grammar, Net, Parser, Pilot, ReadOptions};

const GRAMMAR: &str = "language.ebnf";

fn generate() -> Result<(), Box<dyn std::error::Error>> {
    let pilot = Pilot::new(&Net::new(&Grammar::open(GRAMMAR, &ReadOptions::default())?)?)?;
    if !pilot.is_deterministic() {
        return Err(pilot.explain()?.into());
    }
    let code = Parser::new(&pilot)?.generate()?.to_string();
    Ok(std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("parser.rs"), code)?)
}

fn main() {
    println!("cargo::rerun-if-changed={GRAMMAR}");
    if let Err(error) = generate() {
        eprintln!("{error}");
        std::process::exit(1);
    }
}
