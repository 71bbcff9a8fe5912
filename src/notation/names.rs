//! What several notations agree on about names.

/// What people write for `ε`.
const EMPTY_NAMES: [&str; 13] = [
    "epsilon",
    "eps",
    "empty",
    "lambda",
    "λ",
    "𝜆",
    "∈",
    "є",
    "ɛ",
    "\\lambda",
    "\\eps",
    "\\epsilon",
    "\\varepsilon",
];

/// A name with its typographic primes made plain.
pub(in crate::notation) fn primed_name(text: &str) -> String {
    text.replace(['′', '’'], "'").replace('″', "''")
}

pub(super) fn means_empty(name: &str) -> bool {
    name.len() < 12 && EMPTY_NAMES.contains(&name.to_lowercase().as_str())
}
