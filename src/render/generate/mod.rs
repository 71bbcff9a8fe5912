//! Generated code. Its fixed parts are in the files `*.rs.in`.

mod lexer;
pub(crate) mod rust;

/// A template with each `@@MARK@@` replaced. One pass, so that a user's text is never searched for a mark.
fn fill(template: &str, parts: &[(&str, String)]) -> String {
    let part = |mark: &str| parts.iter().find(|part| part.0 == mark).map_or("", |part| part.1.trim_end());
    let pieces = template.split("@@").enumerate();
    pieces.map(|(index, piece)| if index % 2 == 0 { piece } else { part(piece) }).collect()
}
