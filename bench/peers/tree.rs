//! Builds the tree of each file that standard input names, with the generated `parser.rs`. Prints the names of those
//! that have one.

mod parser;

fn main() -> std::io::Result<()> {
    let mut accepted = String::new();
    for path in std::io::read_to_string(std::io::stdin())?.lines() {
        let text = std::fs::read_to_string(path)?;
        if std::hint::black_box(parser::syntax::parse(&text)).is_ok() {
            accepted += &format!("{path}\n");
        }
    }
    print!("{accepted}");
    Ok(())
}
