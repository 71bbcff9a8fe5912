//! The verdict if two ways through one of the [expressions](super::expressions) count as two trees.

use std::collections::BTreeSet;

use super::expressions::{TwoWays, two_ways};
use super::rounds::Decider;
use super::search::TreeBuilder;
use super::{TwoTrees, Verdict};
use crate::diagnostic::Result;
use crate::grammar::RuleId;

impl Decider<'_> {
    pub fn with_alternatives(self, rounds: &[usize]) -> Result<Verdict> {
        let grammar = &self.pilot.net.grammar;
        let budget = grammar.budget(rounds.iter().sum::<usize>());
        let mut doubtful: BTreeSet<RuleId> = BTreeSet::new();
        for rule in grammar.rule_ids() {
            match two_ways(grammar, rule, &budget) {
                Ok(None) => continue,
                Ok(Some(ways)) => {
                    if let Some(verdict) = self.in_a_sentence(ways) {
                        return Ok(verdict);
                    }
                }
                Err(_) => {}
            }
            doubtful.insert(rule);
        }
        Ok(match self.decide(rounds)? {
            verdict @ Verdict::Ambiguous(_) => verdict,
            verdict if doubtful.is_empty() => verdict,
            verdict => {
                if let Verdict::Unknown { rules, .. } = verdict {
                    doubtful.extend(rules);
                }
                Verdict::Unknown { rules: doubtful.into_iter().collect(), length: None }
            }
        })
    }

    /// Nothing if precedence may forbid one of the ways.
    fn in_a_sentence(self, ways: TwoWays) -> Option<Verdict> {
        let net = &self.pilot.net;
        let mut builder = TreeBuilder::at(self.paths, net.initial(ways.rule));
        let mut state = net.initial(ways.rule);
        for &symbol in &ways.symbols {
            builder.sketch.push(symbol);
            state = net.states[state].next(symbol)?;
        }
        if net.states[state].exits.len() > 1 && self.pilot.has_dropped_actions {
            return None;
        }
        let sketch = builder.finish(self.paths);
        let examples = self.allowed([sketch.clone(), sketch])?;
        Some(Verdict::Ambiguous(Box::new(TwoTrees { examples, ways: Some(ways) })))
    }
}
