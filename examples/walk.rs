//! Loads a grammar, checks it, parses a text and walks the tree: `cargo run --example walk`.

use elr::{Grammar, Net, Parser, Pilot, ReadOptions};

fn main() -> Result<(), elr::Error> {
    let grammar = Grammar::open("nets/json.ebnf", &ReadOptions::default())?;
    let pilot = Pilot::new(&Net::new(&grammar)?)?;
    if !pilot.is_deterministic() {
        eprint!("{}", pilot.explain()?);
    }
    let parser = Parser::new(&pilot)?;
    let tree = parser.parse(r#"{"primes": [2, 3]}"#)?;
    let mut pending = vec![(0, tree.root())];
    while let Some((depth, node)) = pending.pop() {
        println!("{}{}", "  ".repeat(depth), node.text().unwrap_or(node.name()));
        pending.extend(node.children().rev().map(|child| (depth + 1, child)));
    }
    Ok(())
}
