//! What an installed Graphviz does: painting PNG and PDF, and layout if the library was built without it.

use std::io::ErrorKind;

use elr::{Error, Output};
use graphviz_rust::cmd::{CommandArg, Format, Layout};

use super::Result;

/// The most pixels along a side of a PNG, and the most to an inch.
const LARGEST: f64 = 8_000.0;
const FINEST: f64 = 192.0;
const POINTS_PER_INCH: f64 = 72.0;

/// `purpose` ends in a preposition, and Graphviz completes the sentence.
fn run(source: String, arguments: Vec<CommandArg>, purpose: &str) -> Result<Vec<u8>> {
    graphviz_rust::exec_dot(source, arguments).map_err(|error| {
        if error.kind() != ErrorKind::NotFound {
            return Error::new("graphviz", format!("Graphviz failed: {}", error.to_string().trim()));
        }
        let without = match cfg!(feature = "layout") {
            true => "or use `--format svg`, which needs nothing installed",
            false => "or use `--format dot`",
        };
        Error::new("graphviz", format!("{purpose} Graphviz, and its `dot` is not on the PATH"))
            .with_help(
                "install it: `apt install graphviz`, `brew install graphviz` or `winget install graphviz`",
            )
            .with_help(without)
    })
}

pub(super) fn lay_out(graph: &str) -> Result<String> {
    let plain = run(graph.to_owned(), vec![Format::Plain.into()], "this build of elr lays out nets with")?;
    Ok(String::from_utf8_lossy(&plain).into_owned())
}

/// `picture` is in [`elr::Format::PlacedDot`].
pub(super) fn png(picture: &Output<'_>) -> Result<Vec<u8>> {
    let (width, height) = picture.size().unwrap_or_default();
    paint(picture, Format::Png, (LARGEST / width.max(height) * POINTS_PER_INCH).min(FINEST))
}

pub(super) fn pdf(picture: &Output<'_>) -> Result<Vec<u8>> {
    paint(picture, Format::Pdf, POINTS_PER_INCH)
}

fn paint(picture: &Output<'_>, format: Format, dots: f64) -> Result<Vec<u8>> {
    let as_placed = CommandArg::Custom("-n2".to_owned());
    let resolution = CommandArg::Custom(format!("-Gdpi={dots:.0}"));
    run(
        picture.to_string(),
        vec![Layout::Neato.into(), as_placed, resolution, format.into()],
        "PNG and PDF are painted by",
    )
}
