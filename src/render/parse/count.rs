//! Numbers of trees.

use crate::diagnostic::{Locator, Position, Span, shorten, visible};
use crate::parser::Count;

/// People are given no more digits than this.
const MOST_DIGITS: usize = 200;

/// Three digits and a power of ten, from a decimal logarithm.
fn rounded(logarithm: f64) -> (String, u64) {
    let digits = (10_f64.powf(logarithm.fract()) * 100.0).floor() / 100.0;
    (format!("{digits:.2}"), logarithm as u64)
}

/// In decimal, or over the limit as `1.23e456789`. Nothing for infinitely many.
pub(crate) fn for_programs(count: &Count) -> Option<String> {
    match count {
        Count::Exact(number) => Some(number.to_string()),
        Count::About(logarithm) => {
            Some(rounded(*logarithm)).map(|(digits, power)| format!("{digits}e{power}"))
        }
        Count::Infinite => None,
    }
}

pub(crate) fn for_people(count: &Count) -> String {
    let (digits, power) = match count {
        Count::Infinite => return "infinitely many".to_owned(),
        Count::About(logarithm) => rounded(*logarithm),
        Count::Exact(number) => match number.to_string() {
            digits if digits.len() <= MOST_DIGITS => return digits,
            digits => (format!("{}.{}", &digits[..1], &digits[1..3]), digits.len() as u64 - 1),
        },
    };
    format!("about {digits} × 10^{power}")
}

/// How many trees an input has, and where two of them differ.
pub(crate) fn ambiguity(count: &Count, span: Span, text: &str) -> String {
    let Position { line, column } = Locator::new(text).locate(span.start as usize);
    let excerpt = visible(&shorten(&text[span.range()], 40));
    let excerpt = if excerpt.is_empty() { excerpt } else { format!(" in `{excerpt}`,") };
    format!("The input has {} trees. Two differ{excerpt} at line {line}, column {column}.", for_people(count))
}
