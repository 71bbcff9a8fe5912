//! What ANTLR's precedence needs to know of a rule: whose operator each terminal may be.

use rustc_hash::FxHashMap;

use super::{Followers, Net, SetId, StateId};
use crate::diagnostic::{Budget, Result, limits};
use crate::grammar::{LevelId, Precedence, RuleId, Symbol, TerminalId};
use crate::regular::Expr;

#[derive(Debug)]
pub(crate) struct Operators {
    /// The state between the first operand and the operator.
    pub after_operand: StateId,
    /// The loosest and the tightest level of the alternatives that each terminal can go on with there.
    /// No level counts as the loosest.
    pub levels: FxHashMap<TerminalId, [Option<LevelId>; 2]>,
    /// The terminals that can follow the rule otherwise than as its operators.
    pub of_callers: SetId,
}

impl Net {
    pub(super) fn find_operators(&mut self) -> Result<()> {
        let rules = self.grammar.rule_ids().filter(|&rule| self.grammar.rules[rule].has_operators);
        let rules: Vec<RuleId> = rules.collect();
        if rules.is_empty() {
            return Ok(());
        }
        let followers = Followers::new(self);
        let mut sets = self.sets.clone();
        let mut operators = FxHashMap::default();
        let budget = self.grammar.budget(limits::MACHINE_STEPS);
        for rule in rules {
            let Some(after_operand) = followers.after_operand(rule) else { continue };
            let calls = followers.of(rule);
            let of_callers = calls.iter().filter(|call| call.to != after_operand);
            let of_callers = sets.union_all(of_callers.map(|call| self.states[call.to].initials));
            let levels = self.operator_levels(rule, &budget);
            operators.insert(rule, Operators { after_operand, levels, of_callers });
            budget.spend(calls.len())?;
        }
        (self.sets, self.operators) = (sets, operators);
        Ok(())
    }

    fn operator_levels(&self, rule: RuleId, budget: &Budget) -> FxHashMap<TerminalId, [Option<LevelId>; 2]> {
        let is_nullable = |symbol: Symbol| symbol.rule().is_some_and(|rule| self.entry(rule).nullable);
        let mut levels = FxHashMap::default();
        for alternative in &self.grammar.rules[rule].alternatives {
            let Some(rest) = alternative.after(rule) else { continue };
            let level = if let Precedence::Given(level) = alternative.precedence { level } else { None };
            let mut leading = Vec::new();
            Expr::sequence(rest.iter().cloned()).leading(&is_nullable, &mut leading);
            let in_rules = leading.iter().filter_map(|symbol| symbol.rule());
            let in_rules = in_rules.flat_map(|rule| self.sets.iter(self.entry(rule).initials));
            for terminal in leading.iter().filter_map(|symbol| symbol.terminal()).chain(in_rules) {
                let [loosest, tightest] = levels.entry(terminal).or_insert([level; 2]);
                *loosest = level.min(*loosest);
                *tightest = level.max(*tightest);
                budget.count(1);
            }
        }
        levels
    }
}
