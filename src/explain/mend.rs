//! Applying checked fixes one after another.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::group::{Group, group};
use super::{Explainer, Fix};
use crate::diagnostic::Result;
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

pub(crate) struct Mended {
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
pub(crate) fn mend(grammar: &Arc<Grammar>) -> Result<Mended> {
    let mut mended =
        Mended { grammar: Arc::clone(grammar), applied: Vec::new(), causes: 0, is_cut_short: false };
    let options = PilotOptions { kind: PilotKind::Compact, ..PilotOptions::default() };
    // The causes that had no fix. They wait until all the others have been tried.
    let mut stubborn: FxHashSet<Key> = FxHashSet::default();
    let mut work = 0;
    loop {
        let grammar = Arc::clone(&mended.grammar);
        let pilot = Pilot::new(Method::Elr1.net(&grammar)?, options, &|_| {})?;
        let groups = group(&pilot)?;
        mended.causes = groups.len();
        work += 2 * pilot.work();
        mended.is_cut_short = work > BUDGET && !groups.is_empty();
        if groups.is_empty() || mended.is_cut_short {
            return Ok(mended);
        }
        let mut order: Vec<usize> = (0..groups.len()).collect();
        order.sort_by_cached_key(|&index| stubborn.contains(&key(&grammar, &groups[index])));
        let fix = Explainer::with(&grammar, &pilot, Notation::Native, |explainer| {
            let mut fix = None;
            for index in order {
                work += CAUSE_WORK;
                let witness =
                    explainer.witnesses.find(&groups[index], super::search_steps(index, groups.len()));
                fix = explainer.cause(&groups, index, witness).fixes.pop();
                if fix.is_some() {
                    break;
                }
                stubborn.insert(key(&grammar, &groups[index]));
            }
            work += explainer.fixer.spent();
            fix
        })?;
        let Some(fix) = fix else { return Ok(mended) };
        let Some(changed) = fix.change.apply(&grammar) else { return Ok(mended) };
        mended.grammar = Arc::new(changed);
        mended.applied.push(Applied { fix, before: grammar });
    }
}
