//! The steps that a transformation takes, for showing its working.

use super::{Alternative, Grammar, RuleId};
use crate::diagnostic::{Result, limits};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    /// A nullable rule gets a copy for its other strings.
    NonEmptyCopy(RuleId),
    /// Each alternative that hid left recursion now begins with a symbol that cannot vanish.
    Exposed(RuleId),
    Substituted {
        rule: RuleId,
        earlier: RuleId,
    },
    /// Direct left recursion becomes right recursion.
    Turned(RuleId),
    Factored(RuleId),
}

pub(crate) struct LogEntry {
    pub change: Change,
    /// The rules that it changed or made, as they are after it.
    pub rules: Vec<(RuleId, Vec<Alternative>)>,
}

/// The default records nothing.
#[derive(Default)]
pub(crate) struct Log {
    is_on: bool,
    size: usize,
    pub steps: Vec<LogEntry>,
    /// A grammar in which the steps' rules have their numbers.
    pub names: Option<Grammar>,
}

impl Log {
    pub fn on() -> Self {
        Self { is_on: true, ..Self::default() }
    }

    pub(super) fn record(
        &mut self,
        change: Change,
        grammar: &Grammar,
        rules: impl IntoIterator<Item = RuleId>,
    ) -> Result<()> {
        if !self.is_on {
            return Ok(());
        }
        let rules: Vec<_> =
            rules.into_iter().map(|rule| (rule, grammar.rules[rule].alternatives.clone())).collect();
        self.size +=
            rules.iter().flat_map(|rule| &rule.1).map(|alternative| alternative.expr.size()).sum::<usize>();
        self.steps.push(LogEntry { change, rules });
        limits::WORKING.check(self.size)
    }

    /// To be called before the rules are numbered anew.
    pub(super) fn finish(&mut self, grammar: &Grammar) {
        self.names = self.is_on.then(|| grammar.clone());
    }
}
