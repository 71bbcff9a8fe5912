//! Builds the tree of a file with the generated parser `json.rs`, and does not free it.

mod json;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::fs::read_to_string(std::env::args().nth(1).ok_or("no file")?)?;
    std::mem::forget(std::hint::black_box(json::parse(&text)?));
    Ok(())
}
