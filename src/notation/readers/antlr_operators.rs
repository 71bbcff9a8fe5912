//! The precedence that ANTLR reads from the order of a left-recursive rule's alternatives.
//!
//! Each alternative that begins or ends with its own rule becomes a level, the first binding tightest.

use rustc_hash::FxHashSet;

use crate::diagnostic::Span;
use crate::grammar::Associativity;
use crate::notation::draft::{Branch, Draft, Kind, Level, Node, Role};

/// `right_associative` holds the places of the alternatives with `<assoc=right>`.
pub(super) fn declare_operators(draft: &mut Draft, right_associative: &FxHashSet<Span>) {
    for rule in draft.definitions.iter_mut().filter(|rule| rule.role == Role::Syntax) {
        let name = rule.name.as_str();
        let begins = |branch: &Branch| factors(&branch.node).next().and_then(Node::as_name) == Some(name);
        let ends = |branch: &Branch| factors(&branch.node).last().and_then(Node::as_name) == Some(name);
        // Only an alternative that ends with its own rule leaves a choice for precedence to make.
        if !rule.branches.iter().any(begins) || !rule.branches.iter().any(ends) {
            continue;
        }
        for (number, branch) in rule.branches.iter_mut().enumerate().rev() {
            if !begins(branch) && !ends(branch) {
                continue;
            }
            let is_right = right_associative.contains(&branch.node.span);
            let mut level = Level::new(if is_right { Associativity::Right } else { Associativity::Left });
            let mark = Node::name(format!("{name} alternative {}", number + 1), branch.node.span);
            level.members.push(mark.clone());
            // An operand in parentheses is no operand to ANTLR, but lowering drops the parentheses.
            let last_name = branch.node.descendants().filter_map(Node::as_name).last();
            draft.postfix_marks.extend((last_name == Some(name) && !ends(branch)).then_some(mark.span));
            branch.prec = Some(mark);
            draft.levels.push(level);
        }
        draft.operator_rules.push((rule.name.clone(), rule.span));
    }
}

/// The elements of an alternative, without its actions and predicates.
fn factors(node: &Node) -> impl Iterator<Item = &Node> {
    let parts = if let Kind::Sequence(parts) = &node.kind { parts } else { std::slice::from_ref(node) };
    parts.iter().filter(|part| !part.is_empty())
}
