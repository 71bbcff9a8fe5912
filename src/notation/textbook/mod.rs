//! Grammars as textbooks, slides and exercise sheets print them.

pub(super) mod conventions;
mod prose;
mod sheet;
pub(super) mod symbols;
mod typeset;

pub(super) use sheet::rules_of_sheet;
pub(super) use typeset::{plain_form, untypeset};

/// The signs that can only be the arrow of a rule, each before those that it begins with.
pub(super) const ARROWS: [&str; 16] =
    ["::=", "⩴", "∷=", "-->", "->", "−>", "–>", "—>", "=>", "→", "⟶", "⇒", "⟹", "➔", "\u{F0AE}", "\u{F0E0}"];

pub(super) const BARS: [char; 4] = ['|', '∣', '│', '｜'];

pub(super) const PRIMES: [char; 4] = ['\'', '′', '″', '’'];
