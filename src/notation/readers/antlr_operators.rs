//! The precedence that ANTLR reads from the order of a left-recursive rule's alternatives.
//!
//! Each alternative that begins or ends with its own rule becomes a level, the first binding
//! tightest. The levels hold only against that rule's reductions.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::Associativity;
use crate::notation::draft::{Definition, Draft, Kind, Level, Node, Role};

/// How many rules deep an operator is looked for.
const DEEPEST: usize = 20;

pub(super) fn declare_operators(draft: &mut Draft, right_associative: &[Span]) {
    let rules: FxHashMap<&str, &Definition> =
        draft.definitions.iter().filter(|d| d.role == Role::Syntax).map(|d| (d.name.as_str(), d)).collect();
    let mut marks = Vec::new();
    for (index, rule) in draft.definitions.iter().enumerate().filter(|(_, rule)| rule.role == Role::Syntax) {
        let is_own = |part: Option<&&Node>| part.is_some_and(|part| part.as_name() == Some(&rule.name));
        let branches: Vec<Vec<&Node>> = rule.branches.iter().map(|branch| factors(&branch.node)).collect();
        // Only an alternative that ends with its own rule leaves a choice for precedence to make.
        if !branches.iter().any(|parts| is_own(parts.first()))
            || !branches.iter().any(|parts| is_own(parts.last()))
        {
            continue;
        }
        let (mut levels, mut ranked) = (Vec::new(), FxHashSet::default());
        for (number, parts) in
            branches.iter().enumerate().filter(|(_, p)| is_own(p.first()) || is_own(p.last()))
        {
            let span = rule.branches[number].node.span;
            let is_right = right_associative.contains(&span);
            let mut level = Level::new(if is_right { Associativity::Right } else { Associativity::Left });
            level.scope = Some((rule.name.clone(), rule.span));
            let (mut operators, mut own) = (Vec::new(), FxHashSet::default());
            if is_own(parts.first()) {
                let mut visited = FxHashSet::default();
                let _ = parts[1..].iter().all(|part| leading(part, &rules, &mut visited, 0, &mut operators));
            }
            for operator in operators.into_iter().filter(|operator| own.insert(spelling(operator))) {
                if ranked.insert(spelling(operator)) {
                    level.members.push(operator.clone());
                } else {
                    let message =
                        "this operator begins an earlier alternative too, and keeps that one's precedence";
                    draft.warnings.push(Diagnostic::assumption("operator-level", message).at(operator.span));
                }
            }
            if is_own(parts.last()) {
                let mark = Node::name(format!("{} alternative {}", rule.name, number + 1), span);
                level.members.push(mark.clone());
                marks.push((index, number, mark));
            }
            levels.push(level);
        }
        draft.levels.extend(levels.into_iter().rev());
    }
    for (rule, branch, mark) in marks {
        draft.definitions[rule].branches[branch].prec = Some(mark);
    }
}

fn factors(node: &Node) -> Vec<&Node> {
    match &node.kind {
        Kind::Sequence(parts) => parts.iter().filter(|part| !part.is_empty()).collect(),
        _ => vec![node],
    }
}

fn spelling(node: &Node) -> (bool, &str) {
    if let Kind::Literal(text) = &node.kind {
        (true, text)
    } else {
        (false, node.as_name().unwrap_or_default())
    }
}

/// Collects the terminals that can begin `node`, and says whether it can be empty.
fn leading<'a>(
    node: &'a Node,
    rules: &FxHashMap<&str, &'a Definition>,
    visited: &mut FxHashSet<&'a str>,
    depth: usize,
    found: &mut Vec<&'a Node>,
) -> bool {
    let parts: Vec<&Node> = match &node.kind {
        Kind::Name(name) if rules.contains_key(name.as_str()) => {
            let is_new = depth < DEEPEST && visited.insert(name);
            rules[name.as_str()].branches.iter().filter(|_| is_new).map(|branch| &branch.node).collect()
        }
        Kind::Name(_) | Kind::Literal(_) => {
            found.push(node);
            return false;
        }
        Kind::Sequence(parts) => return parts.iter().all(|part| leading(part, rules, visited, depth, found)),
        Kind::Repeat { inner, min, .. } => return leading(inner, rules, visited, depth, found) || *min == 0,
        Kind::Choice(parts) => parts.iter().collect(),
        _ => Vec::new(),
    };
    let depth = depth + usize::from(node.as_name().is_some());
    parts.into_iter().filter(|part| leading(part, rules, visited, depth, found)).count() > 0
}
