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

/// How a name is written. People write the names of all their rules in one style.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NameStyle {
    /// `E`, `E'` or `E1`.
    Capital,
    /// `Expr`.
    Capitalised,
    /// `expr`.
    LowerCase,
    /// `EXPR`, `e` or a sign.
    Other,
}

impl NameStyle {
    pub fn of(name: &str) -> Self {
        let letters = name.chars().filter(|letter| letter.is_alphabetic()).count();
        match (name.starts_with(char::is_uppercase), name.contains(char::is_lowercase)) {
            (true, _) if letters == 1 => Self::Capital,
            (true, true) => Self::Capitalised,
            (false, true) if letters > 1 && name.starts_with(char::is_lowercase) => Self::LowerCase,
            _ => Self::Other,
        }
    }

    /// The style that all of some names have, unless it is `Other`.
    pub fn shared_by<'a>(mut names: impl Iterator<Item = &'a str>) -> Option<Self> {
        let style = Self::of(names.next()?);
        (style != Self::Other && names.all(|name| Self::of(name) == style)).then_some(style)
    }
}
