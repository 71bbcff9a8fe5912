//! LALRPOP's precedence. It resolves no conflicts. It splits a rule into one rule for each level.
//!
//! # Worked example
//!
//! `E` has `N` at level 0, and `E "+" E` at level 1 with the side `left`. It becomes `E0 = N` and
//! `E = E "+" E0 | E0`. The loosest level keeps the name of the rule.

use std::collections::BTreeMap;

use super::attributes::{Attributes, Side};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::notation::draft::{Branch, Definition, Node, Role};
use crate::notation::readers::templates::Template;

/// An alternative, by its index in the rule.
struct Member {
    index: usize,
    side: Side,
    /// Where its side is declared.
    span: Span,
}

/// The rules that `rule` stands for, the loosest first. `attributes` has those of each of its alternatives.
pub(super) fn split(rule: Template, attributes: &[Attributes]) -> Result<Vec<Template>> {
    if attributes.iter().all(|attributes| attributes.level.is_none()) {
        return Ok(vec![rule]);
    }
    let levels = members_by_level(attributes);
    let Definition { name, span, branches, .. } = &rule.definition;
    let (mut layers, mut tighter): (Vec<Template>, Option<String>) = Default::default();
    for (number, (level, members)) in levels.iter().enumerate() {
        let layer_name = if number + 1 == levels.len() { name.clone() } else { format!("{name}{level}") };
        let definition = Definition::new(&layer_name, *span, Role::Syntax);
        let mut layer =
            Template { parameters: rule.parameters.clone(), is_inline: rule.is_inline, ..definition.into() };
        for member in members {
            if member.side != Side::All && tighter.is_none() {
                let message = "the tightest level cannot have a side, because no level is below it";
                return Err(Diagnostic::error("syntax", message).at(member.span));
            }
            let mut branch = branches[member.index].clone();
            redirect(
                &mut branch.node,
                name,
                member.side,
                [&layer_name, tighter.as_ref().unwrap_or(&layer_name)],
            );
            let condition = rule.conditions.get(&member.index).cloned();
            layer.conditions.extend(condition.map(|condition| (layer.definition.branches.len(), condition)));
            layer.definition.branches.push(branch);
        }
        let fallback =
            tighter.replace(layer_name).map(|tighter| Branch::after(*span, Node::name(tighter, *span)));
        layer.definition.branches.extend(fallback);
        layers.push(layer);
    }
    layers.reverse();
    Ok(layers)
}

/// An alternative with no level has the level and the side of the one before it.
fn members_by_level(attributes: &[Attributes]) -> BTreeMap<u32, Vec<Member>> {
    let mut levels: BTreeMap<u32, Vec<Member>> = BTreeMap::new();
    let (mut level, mut side) = (0, None);
    for (index, attributes) in attributes.iter().enumerate() {
        side = attributes.side.or(side.filter(|_| attributes.level.is_none()));
        level = attributes.level.unwrap_or(level);
        let (side, span) = side.unwrap_or((Side::All, Span::NOWHERE));
        levels.entry(level).or_default().push(Member { index, side, span });
    }
    levels
}

/// Makes each use of `rule` a use of the same level or of the tighter one, as `side` says.
fn redirect(alternative: &mut Node, rule: &str, side: Side, [same, tighter]: [&String; 2]) {
    let uses = alternative.descendants().filter(|node| node.as_name() == Some(rule)).count();
    let mut seen = 0;
    alternative.edit(&mut |node| {
        if node.as_name() != Some(rule) {
            return;
        }
        seen += 1;
        let stays = match side {
            Side::Left => seen == 1,
            Side::Right => seen == uses,
            Side::Neither => false,
            Side::All => true,
        };
        *node = Node::name(if stays { same } else { tighter }, node.span);
    });
}
