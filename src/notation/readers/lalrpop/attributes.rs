//! The attributes of a rule or an alternative that change the grammar.

use pest::iterators::Pair;

use super::Rule;
use crate::diagnostic::{Diagnostic, Result, Span, limits};
use crate::notation::readers::expression::take;
use crate::notation::readers::strings::inside;
use crate::notation::text::input::Input;

/// Which uses of a rule in one of its own alternatives stay at the level of that alternative.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
    Neither,
    #[default]
    All,
}

pub(super) struct Attributes {
    /// No `#[cfg]` excludes it.
    pub is_enabled: bool,
    pub is_inline: bool,
    pub level: Option<u32>,
    pub side: Option<(Side, Span)>,
}

impl Attributes {
    /// Those that stand before a rule, an alternative or a token.
    pub fn of(input: Input<'_>, item: &Pair<'_, Rule>, warnings: &mut Vec<Diagnostic>) -> Result<Self> {
        let mut found = Self { is_enabled: true, is_inline: false, level: None, side: None };
        for attribute in item.clone().into_inner().filter(|part| part.as_rule() == Rule::attribute) {
            let (span, setting) = (input.span(&attribute), take(&mut attribute.into_inner()));
            let error = |message: &str| Diagnostic::error("syntax", message).at(span);
            let literal = setting.clone().into_inner().flatten().find(|part| part.as_rule() == Rule::literal);
            let value = literal.map_or("", |literal| inside(literal.as_str()));
            match take(&mut setting.clone().into_inner()).as_str() {
                "inline" => found.is_inline = true,
                "cfg" => {
                    found.is_enabled &= holds(setting, 0).map_err(|error| error.at(span))?;
                    let message = "this condition is read as if no feature were on";
                    warnings.push(Diagnostic::assumption("condition", message).at(span));
                }
                "precedence" => {
                    let level = value.parse().map_err(|_| error("expected a number, as in `level=\"1\"`"))?;
                    found.level = Some(level);
                }
                "assoc" => {
                    let side = match value {
                        "left" => Side::Left,
                        "right" => Side::Right,
                        "none" => Side::Neither,
                        "all" => Side::All,
                        _ => return Err(error("the side is `left`, `right`, `none` or `all`")),
                    };
                    found.side = Some((side, span));
                }
                _ => {}
            }
        }
        Ok(found)
    }
}

/// The value of a condition of `#[cfg]` when no feature is on.
fn holds(setting: Pair<'_, Rule>, depth: usize) -> Result<bool> {
    limits::NESTING.check(depth)?;
    let mut parts = setting.into_inner();
    let name = take(&mut parts).as_str();
    let operands = parts.filter(|part| part.as_rule() == Rule::setting).map(|part| holds(part, depth + 1));
    let values: Vec<bool> = operands.collect::<Result<_>>()?;
    Ok(match name {
        "all" => !values.contains(&false),
        "cfg" | "any" => values.contains(&true),
        "not" => values.first() == Some(&false),
        _ => false,
    })
}
