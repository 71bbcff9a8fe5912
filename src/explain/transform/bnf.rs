//! A conversion to BNF that brings no conflict, and that precedence treats as it treats the original.
//!
//! The classical conversion is the easiest to read, so each rule has it if it can. Where the check
//! fails, the rules that take part get the right-linear form of their machines, which always suits.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::check::{Fault, Shape};
use super::{Remark, Transformed, as_printed, check, refusal};
use crate::diagnostic::Result;
use crate::explain::causes::group::reducing_rules;
use crate::grammar::{Grammar, RuleId};
use crate::pilot::{Method, Pilot};

/// The work of all the pilots that are built to keep as many rules as possible in the classical form.
const BUDGET: usize = 5_000_000;

struct Attempt {
    grammar: Arc<Grammar>,
    pilot: Pilot,
    fault: Option<Fault>,
}

struct Converter<'a> {
    original: &'a Pilot,
    work: usize,
}

pub(crate) fn to_bnf(grammar: &Arc<Grammar>) -> Result<Transformed> {
    let classical = || Ok(Transformed { grammar: as_printed(grammar.to_bnf()?), remark: None });
    let original = match check::compact_pilot(grammar, Method::Elr1) {
        // Without precedence, the sentences are safe. So only determinism can be lost.
        Ok(pilot) if grammar.levels.is_empty() && !pilot.is_deterministic() => return classical(),
        Err(_) if grammar.levels.is_empty() => return classical(),
        pilot => pilot?,
    };
    let mut converter = Converter { original: &original, work: 0 };
    let (mut linear, mut best) = converter.first_success()?;

    // A rule may have been blamed together with another that was at fault alone.
    for rule in linear.clone() {
        if linear.len() == 1 || converter.work > BUDGET {
            break;
        }
        linear.remove(&rule);
        match converter.attempt(&linear) {
            Ok(attempt) if attempt.fault.is_none() => best = attempt,
            _ => linear.extend([rule]),
        }
    }
    let names: Vec<String> = linear.iter().map(|&rule| grammar.rules[rule].name.clone()).collect();
    Ok(Transformed {
        grammar: best.grammar,
        remark: (!names.is_empty()).then_some(Remark::RightLinear(names)),
    })
}

impl Converter<'_> {
    /// Makes more and more rules right-linear, until the result passes.
    fn first_success(&mut self) -> Result<(BTreeSet<RuleId>, Attempt)> {
        let grammar = &self.original.net.grammar;
        let all: BTreeSet<RuleId> = grammar.rule_ids().collect();
        let in_ebnf: BTreeSet<RuleId> =
            grammar.rule_ids().filter(|&id| !grammar.rules[id].is_bnf()).collect();
        let mut linear = BTreeSet::new();
        loop {
            let attempt = self.attempt(&linear)?;
            let Some(fault) = &attempt.fault else { return Ok((linear, attempt)) };
            let blamed = if self.work > BUDGET { BTreeSet::new() } else { self.blamed(&attempt, fault) };
            let choices = [&(&blamed & &in_ebnf), &blamed, &in_ebnf, &all];
            let Some(more) = choices.into_iter().find(|rules| !rules.is_subset(&linear)) else {
                let reason = check::reason(fault, self.original, &attempt.pilot);
                return Err(refusal("convert the grammar to BNF", &reason));
            };
            linear.extend(more);
        }
    }

    /// Converts the grammar, with the rules of `linear` in right-linear form, and checks the result.
    fn attempt(&mut self, linear: &BTreeSet<RuleId>) -> Result<Attempt> {
        let grammar = as_printed(self.original.net.right_linear(linear).to_bnf()?);
        let mut pilot = check::compact_pilot(&grammar, Method::Elr1)?;
        self.work += pilot.work();
        let mut fault = check::fault(self.original, &pilot, Shape::MoreRules);
        // ELR(1) takes two equal productions as one, and LR(1) does not.
        if fault.is_none() && self.original.is_deterministic() {
            let classical = check::compact_pilot(&grammar, Method::Lr1)?;
            if !classical.is_deterministic() {
                (pilot, fault) = (classical, Some(Fault::Conflict));
            }
        }
        Ok(Attempt { grammar, pilot, fault })
    }

    /// The rules of the original that can end where the attempt fails.
    fn blamed(&self, attempt: &Attempt, fault: &Fault) -> BTreeSet<RuleId> {
        let mut blamed = BTreeSet::new();
        match fault {
            Fault::Conflict => {
                // Each rule is followed by its helpers.
                let mut owners = attempt.grammar.namesakes_in(&self.original.net.grammar);
                for index in 1..owners.len() {
                    owners[index] = owners[index].or(owners[index - 1]);
                }
                for conflict in &attempt.pilot.conflicts {
                    let rules = reducing_rules(&attempt.pilot, conflict);
                    blamed.extend(rules.into_iter().filter_map(|rule| owners[rule]));
                }
            }
            Fault::Grouping(places) => {
                for place in places {
                    let kernel = self.original.kernel(place.m_state);
                    let items = kernel.finals.iter().copied().chain(0..kernel.base);
                    blamed.extend(items.map(|item| self.original.rule_of(place.m_state, item)));
                }
            }
            Fault::Unproved => {}
        }
        blamed
    }
}
