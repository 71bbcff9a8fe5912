//! Choosing the start rule where none is declared.

use crate::diagnostic::{Control, Diagnostic, Phrase, count, list, thousands};
use crate::grammar::{Grammar, Rule, RuleId, Symbol, rule_groups};
use crate::regular::Expr;

/// How many calls are followed in all to weigh the rules that nothing calls.
const STEPS: usize = 20_000_000;

/// A rule that could be the start, and how many rules it reaches.
#[derive(Clone, Copy)]
struct Root {
    rule: RuleId,
    reach: usize,
    /// It reaches the first rule.
    is_above_first: bool,
}

/// The start rule. Unless `may_move`, it is `first`, and a warning names likelier ones. `end` is the end of file.
pub(super) fn choose(
    rules: &[Rule],
    first: RuleId,
    may_move: bool,
    end: Option<Symbol>,
    warnings: &mut Vec<Diagnostic>,
) -> RuleId {
    let calls: Vec<Vec<RuleId>> = rules.iter().map(|rule| rule.calls().collect()).collect();
    let reached = size(&Grammar::reachable(&calls, first));
    if reached == rules.len() && end.is_none() {
        return first;
    }
    let roots = roots(&calls, first);
    let best = roots.first().map_or(reached, |root| root.reach);
    let ends_file = |rule: RuleId| end.is_some_and(|end| ends_in(&rules[rule].expr(), end));
    let named = |root: &Root| format!("`{}` (reaches {})", rules[root.rule].name, thousands(root.reach));
    let first_name = &rules[first].name;
    let to_keep_first =
        Phrase::from(Control::Start(Some(first_name.clone()))) + " starts from the first rule";

    let mut whole_files = roots.iter().filter(|root| ends_file(root.rule) && root.reach * 2 >= best);
    if may_move && whole_files.clone().any(|root| root.rule == first) {
        return first;
    }
    if let Some(root) = whole_files.next().filter(|_| may_move) {
        let message = format!(
            "`{}` is taken as the start rule, since it ends the file and nothing calls it",
            rules[root.rule].name
        );
        warnings
            .push(Diagnostic::warning("start-rule", message).at(rules[root.rule].span).help(to_keep_first));
        return root.rule;
    }
    if let Some(root) = roots.first().filter(|root| may_move && reached * 2 < root.reach) {
        let message = format!(
            "{} is taken as the start rule, since the first, `{first_name}`, reaches only {}",
            named(root),
            count(reached, "rule")
        );
        warnings.push(
            Diagnostic::assumption("start-rule", message).at(rules[root.rule].span).help(to_keep_first),
        );
        return root.rule;
    }

    let is_likelier = |root: &&Root| {
        let first_reaches_few = reached * 2 < rules.len();
        let covers_first = root.is_above_first && (root.reach > reached + 1 || root.reach == rules.len());
        root.reach > reached && (first_reaches_few || covers_first)
    };
    let likelier: Vec<&Root> = roots.iter().filter(is_likelier).take(3).collect();
    if let Some(likeliest) = likelier.first() {
        let message = format!(
            "the start rule `{first_name}` reaches only {} of {} rules; a likelier one is {}",
            thousands(reached),
            thousands(rules.len()),
            list(likelier.iter().map(|root| named(root)), "or", 3)
        );
        let help = Phrase::from("try ") + Control::Start(Some(rules[likeliest.rule].name.clone()));
        warnings.push(Diagnostic::warning("likely-start", message).at(rules[first].span).help(help));
    }
    first
}

fn size(reached: &[bool]) -> usize {
    reached.iter().filter(|&&reached| reached).count()
}

/// The first rule of each group that no other group calls, from the widest reach down.
fn roots(calls: &[Vec<RuleId>], first: RuleId) -> Vec<Root> {
    let mut covered = vec![false; calls.len()];
    let mut roots: Vec<Root> = Vec::new();
    let cost = calls.len() + calls.iter().map(Vec::len).sum::<usize>();
    for members in rule_groups(calls).into_iter().rev() {
        let Some(&rule) = members.iter().min() else { continue };
        if covered[rule]
            || calls[rule].is_empty() && rule != first && roots.len() > 1
            || roots.len() * cost > STEPS
        {
            continue;
        }
        let reached = Grammar::reachable(calls, rule);
        covered.iter_mut().zip(&reached).for_each(|(covered, reached)| *covered |= reached);
        roots.push(Root { rule, reach: size(&reached), is_above_first: reached[first] });
    }
    roots.sort_by_key(|root| (std::cmp::Reverse(root.reach), root.rule));
    roots
}

/// Whether every string of an expression has `end` last.
fn ends_in(expr: &Expr<Symbol>, end: Symbol) -> bool {
    match expr {
        Expr::Leaf(symbol, _) => *symbol == end,
        Expr::Sequence(parts) => parts.last().is_some_and(|last| ends_in(last, end)),
        Expr::Choice(parts) => !parts.is_empty() && parts.iter().all(|part| ends_in(part, end)),
        _ => false,
    }
}
