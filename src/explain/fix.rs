//! Fixes, each checked by analysing the grammar that it gives.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Example;
use super::group::{Group, reducing_rules};
use crate::grammar::{Associativity, Grammar, LevelId, RuleId, Symbol, TerminalId};
use crate::id::OrderedSet;
use crate::parser::{Label, Tree, Visit};
use crate::pilot::{Conflict, ConflictKind, Pilot, PilotKind, PilotOptions};

/// The moves and conflicts of all the pilots that may be built to check fixes.
const BUDGET: usize = 3_000_000;
/// How many rules are tried for inlining.
const CANDIDATES: usize = 5;

#[derive(Clone, Debug)]
pub(crate) enum Fix {
    /// Rules of the user's grammar.
    Inline(Vec<RuleId>),
    /// Levels to declare after those that there are.
    Precedence(Vec<(Associativity, TerminalId)>),
}

/// A conflict in terms that outlast a change of the grammar.
type Signature = (ConflictKind, TerminalId, Vec<String>);

fn signature(pilot: &Pilot, conflict: &Conflict) -> Signature {
    let names =
        reducing_rules(pilot, conflict).into_iter().map(|rule| pilot.net.grammar.rules[rule].name.clone());
    (conflict.kind, conflict.lookahead, names.collect())
}

/// A tree's brackets and leaves, without the brackets of the rules that are inlined.
fn outline(tree: &Tree, is_inlined: impl Fn(RuleId) -> bool) -> Vec<(Label, bool)> {
    let step = |visit| match visit {
        Visit::Enter(node) => (tree.label(node), true),
        Visit::Leave(node) => (tree.label(node), false),
    };
    tree.walk(tree.root())
        .map(step)
        .filter(|step| !matches!(step.0, Label::Rule(rule) if is_inlined(rule)))
        .collect()
}

pub(super) struct Fixer<'a> {
    /// The user's grammar, which a classical pilot has converted.
    grammar: &'a Grammar,
    pilot: &'a Pilot,
    before: Option<FxHashSet<Signature>>,
    budget: usize,
}

impl<'a> Fixer<'a> {
    pub fn new(grammar: &'a Grammar, pilot: &'a Pilot) -> Self {
        Self { grammar, pilot, before: None, budget: BUDGET }
    }

    pub fn fixes(&mut self, group: &Group, examples: &[Example; 2], is_ambiguous: bool) -> Vec<Fix> {
        let rules = self.involved(examples);
        let mut subsets: Vec<u32> = (1..1 << rules.len()).collect();
        subsets.sort_by_key(|subset| subset.count_ones());
        let chosen = |subset: u32| {
            (0..rules.len()).filter(|bit| subset >> bit & 1 == 1).map(|bit| rules[bit]).collect()
        };
        // Precedence drops trees, which is harmless only where the sentence has another.
        let levels = self.levels(group, examples).filter(|_| is_ambiguous).map(Fix::Precedence);
        let levels = levels.filter(|fix| self.cures(fix, group));
        let own = &self.pilot.net.grammar;
        let grammar = self.grammar;
        let is_among = |rule: RuleId, chosen: &[RuleId]| {
            chosen.iter().any(|&other| grammar.rules[other].name == own.rules[rule].name)
        };
        // The conflict outlasts any inlining that keeps its reductions, or keeps two trees of one sentence apart.
        let could_help = |chosen: &Vec<RuleId>| {
            let [first, second] =
                examples.each_ref().map(|example| outline(&example.tree, |rule| is_among(rule, chosen)));
            group.rules.iter().any(|&rule| is_among(rule, chosen)) && (!is_ambiguous || first == second)
        };
        let inlining = subsets
            .into_iter()
            .map(chosen)
            .filter(could_help)
            .map(Fix::Inline)
            .find(|fix| self.cures(fix, group));
        inlining.into_iter().chain(levels).collect()
    }

    /// The rules that the two trees differ in, nearest to the choice first.
    fn involved(&self, examples: &[Example; 2]) -> Vec<RuleId> {
        let mut nodes: Vec<(u32, RuleId)> = Vec::new();
        for sketch in examples.iter().map(|example| &example.sketch) {
            let built =
                (sketch.point..=sketch.scene()).map(|node| (node - sketch.point, sketch.tree.label(node)));
            nodes.extend(built.filter_map(|(rank, label)| {
                if let Label::Rule(rule) = label { Some((rank, rule)) } else { None }
            }));
        }
        nodes.sort_by_key(|node| node.0);
        let distinct: OrderedSet<RuleId> = nodes.into_iter().map(|node| node.1).collect();
        let own = distinct
            .into_iter()
            .take(4 * CANDIDATES)
            .filter_map(|rule| self.grammar.rule_named(&self.pilot.net.grammar.rules[rule].name));
        let can_inline = |&rule: &RuleId| {
            rule != self.grammar.start && self.grammar.rules[rule].calls().all(|callee| callee != rule)
        };
        own.filter(can_inline).take(CANDIDATES).collect()
    }

    /// A level for each operator, in the order of the source; or for a dangling part, a lower one for
    /// the handle's last terminal and a higher one for the terminal that goes on.
    fn levels(&self, group: &Group, examples: &[Example; 2]) -> Option<Vec<(Associativity, TerminalId)>> {
        let grammar = &self.pilot.net.grammar;
        let handle = super::place::of_handle(grammar, &examples[0].sketch, 0)
            .filter(|_| group.kind == ConflictKind::ShiftReduce)?;
        // Operators and dangling parts are handles that end in a rule.
        handle.symbols.last()?.rule()?;
        let last = handle.symbols.iter().rev().find_map(|symbol| symbol.terminal())?;
        let shifted: std::collections::BTreeSet<TerminalId> =
            group.conflicts.iter().map(|conflict| conflict.lookahead).collect();
        // In a group of several kernels, each handle has a last terminal of its own.
        let mut closing: std::collections::BTreeSet<TerminalId> = [last].into();
        for rule in group.rules.iter().map(|&rule| &grammar.rules[rule]) {
            let open_ended =
                rule.alternatives.iter().filter_map(|alternative| match alternative.expr.factors() {
                    [.., operator, crate::regular::Expr::Leaf(Symbol::Rule(callee), _)]
                        if group.rules.contains(callee) =>
                    {
                        Some(operator)
                    }
                    _ => None,
                });
            closing.extend(
                open_ended.flat_map(|operator| operator.leaves()).filter_map(|leaf| leaf.0.terminal()),
            );
        }
        let are_operators = !shifted.is_disjoint(&closing);
        let ordered: OrderedSet<TerminalId> = match are_operators {
            true => shifted.iter().chain(&closing).copied().collect(),
            false => closing.iter().chain(&shifted).copied().collect(),
        };
        let associativity = if are_operators { Associativity::Left } else { Associativity::Undeclared };
        let fresh = ordered.into_iter().filter(|&terminal| grammar.terminals[terminal].level.is_none());
        Some(fresh.map(|terminal| (associativity, terminal)).collect::<Vec<_>>())
            .filter(|levels| !levels.is_empty())
    }

    fn apply(&self, fix: &Fix) -> Option<Grammar> {
        match fix {
            Fix::Inline(rules) => self.grammar.inline(rules).ok(),
            Fix::Precedence(levels) => {
                let mut grammar = self.grammar.clone();
                for &(associativity, terminal) in levels {
                    grammar.terminals[terminal].level = Some(LevelId::new(grammar.levels.len()));
                    grammar.levels.push(crate::grammar::Level {
                        associativity,
                        span: crate::diagnostic::Span::NOWHERE,
                    });
                }
                Some(grammar)
            }
        }
    }

    /// Whether the group's conflicts are gone after the fix, and no others have come.
    fn cures(&mut self, fix: &Fix, group: &Group) -> bool {
        let pilot = self.pilot;
        let work = pilot.net.states.len() * 10 + pilot.kernels.moves.len() + 2 * pilot.conflicts.len();
        let Some(left) = self.budget.checked_sub(work) else { return false };
        self.budget = left;
        let options = PilotOptions {
            method: pilot.method,
            kind: PilotKind::Compact,
            max_states: 3 * pilot.kernels.list.len() + 1000,
        };
        let net = self.apply(fix).and_then(|grammar| pilot.method.net(&Arc::new(grammar)).ok());
        let Some(after) = net.and_then(|net| Pilot::new(net, options, &|_| {}).ok()) else { return false };
        let before = self.before.get_or_insert_with(|| {
            pilot.conflicts.iter().map(|conflict| signature(pilot, conflict)).collect()
        });
        let cured: FxHashSet<Signature> =
            group.conflicts.iter().map(|conflict| signature(pilot, conflict)).collect();
        after
            .conflicts
            .iter()
            .map(|conflict| signature(&after, conflict))
            .all(|left| before.contains(&left) && !cured.contains(&left))
    }
}
