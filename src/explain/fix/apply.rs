//! Applying checked fixes one after another.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::diagnostic::Result;
use crate::explain::causes::group::{Group, group};
use crate::explain::{Explainer, Fix};
use crate::grammar::{Grammar, TerminalId};
use crate::notation::Notation;
use crate::pilot::{ConflictKind, Method, Pilot, PilotKind, PilotOptions};

/// The work of all the pilots that are built, and what each explained cause counts for.
const BUDGET: usize = 40_000_000;
const CAUSE_WORK: usize = 10_000;

pub(crate) struct Applied {
    pub fix: Fix,
    /// The grammar that it was applied to, whose rules it names.
    pub before: Arc<Grammar>,
}

pub(crate) struct Fixed {
    pub grammar: Arc<Grammar>,
    pub applied: Vec<Applied>,
    /// How many causes are left.
    pub causes: usize,
    /// Whether the budget ran out, so that some of those may have a fix.
    pub is_cut_short: bool,
}

/// A cause, in terms that outlast a change of the grammar.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    kind: ConflictKind,
    rules: Vec<String>,
    lookaheads: BTreeSet<TerminalId>,
}

fn key(grammar: &Grammar, group: &Group) -> Key {
    let rules = group.rules.iter().map(|&rule| grammar.rules[rule].name.clone()).collect();
    Key { kind: group.kind, rules, lookaheads: group.lookaheads() }
}

/// Each fix is checked against the grammar that the earlier ones have made.
pub(crate) fn apply_fixes(grammar: &Arc<Grammar>) -> Result<Fixed> {
    let mut fixed =
        Fixed { grammar: Arc::clone(grammar), applied: Vec::new(), causes: 0, is_cut_short: false };
    let options = PilotOptions { kind: PilotKind::Compact, ..PilotOptions::default() };
    // The causes that had no fix. They wait until all the others have been tried.
    let mut stubborn: FxHashSet<Key> = FxHashSet::default();
    let mut work = 0;
    loop {
        let grammar = Arc::clone(&fixed.grammar);
        let pilot = Pilot::new(Method::Elr1.net(&grammar)?, options, &|_| {})?;
        let groups = group(&pilot)?;
        fixed.causes = groups.len();
        work += 2 * pilot.work();
        fixed.is_cut_short = work > BUDGET && !groups.is_empty();
        if groups.is_empty() || fixed.is_cut_short {
            return Ok(fixed);
        }
        let mut order: Vec<usize> = (0..groups.len()).collect();
        order.sort_by_cached_key(|&index| stubborn.contains(&key(&grammar, &groups[index])));
        let fix = Explainer::with(&grammar, &pilot, Notation::Native, |explainer| {
            let mut fix = None;
            for index in order {
                work += CAUSE_WORK;
                let witness = explainer
                    .witnesses
                    .find(&groups[index], crate::explain::search_steps(index, groups.len()));
                fix = explainer.cause(&groups, index, witness).fixes.pop();
                if fix.is_some() {
                    break;
                }
                stubborn.insert(key(&grammar, &groups[index]));
            }
            work += explainer.fixer.spent();
            fix
        })?;
        let Some(fix) = fix else { return Ok(fixed) };
        let Some(changed) = fix.change.apply(&grammar) else { return Ok(fixed) };
        fixed.grammar = Arc::new(changed);
        fixed.applied.push(Applied { fix, before: grammar });
    }
}
