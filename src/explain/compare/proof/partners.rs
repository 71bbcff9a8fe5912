//! Which rule of one grammar stands for which rule of the other.

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::classes;
use super::system::{System, renamed, signature};
use crate::diagnostic::Budget;
use crate::grammar::{Grammar, RuleId, Symbol};

pub(super) struct Partners {
    /// The class of each rule of the system, in which the first grammar has one start rule after its own rules.
    classes: Vec<RuleId>,
    /// The number in the system of the first rule of the second grammar.
    offset: usize,
    /// For each rule of the second grammar, one of the first.
    pub of_second: Vec<Option<RuleId>>,
}

impl Partners {
    /// Rules are paired if they have one class, or else one name.
    pub fn new(system: &System, [first, second]: [&Grammar; 2], budget: &Budget) -> Option<Self> {
        let (classes, offset) = (classes(system, budget)?, first.rules.len() + 1);
        let class_of_second = |rule: RuleId| classes[offset + rule.index()];
        let namesakes = second.namesakes_in(first);
        let mut of_second: Vec<Option<RuleId>> = Vec::new();
        for rule in second.rule_ids() {
            of_second.push(namesakes[rule].filter(|&namesake| classes[namesake] == class_of_second(rule)));
        }

        let mut taken: FxHashSet<RuleId> = of_second.iter().flatten().copied().collect();
        let mut free: FxHashMap<RuleId, Vec<RuleId>> = FxHashMap::default();
        for rule in first.rule_ids().rev().filter(|rule| !taken.contains(rule)) {
            free.entry(classes[rule]).or_default().push(rule);
        }
        for rule in second.rule_ids() {
            of_second[rule] = of_second[rule].or_else(|| free.get_mut(&class_of_second(rule))?.pop());
        }

        taken.extend(of_second.iter().flatten());
        for rule in second.rule_ids() {
            of_second[rule] =
                of_second[rule].or(namesakes[rule].filter(|namesake| !taken.contains(namesake)));
        }
        Some(Self { classes, offset, of_second })
    }

    pub fn have_one_start(&self, system: &System) -> bool {
        self.classes[system.starts[0]] == self.classes[system.starts[1]]
    }

    /// The rules of each grammar that have no partner with the same machine.
    pub fn unmatched(&self, system: &System, budget: &Budget) -> [Vec<RuleId>; 2] {
        let in_system = |rule: RuleId| RuleId::new(self.offset + rule.index());
        let as_first = |symbol: Symbol| {
            let partner = symbol.rule().and_then(|rule| self.of_second[rule.index() - self.offset]);
            Some(partner.map_or(symbol, Symbol::Rule))
        };
        let [of_first, of_second] = [&self.classes[..self.offset], &self.classes[self.offset..]]
            .map(|classes| classes.iter().copied().collect::<FxHashSet<RuleId>>());
        let mut is_matched: Vec<bool> =
            self.classes.iter().map(|class| of_first.contains(class) && of_second.contains(class)).collect();
        for (rule, partner) in RuleId::all(self.of_second.len()).zip(&self.of_second) {
            let Some(partner) = *partner else { continue };
            let translated = renamed(system.machine(in_system(rule)), as_first, budget);
            if translated.is_some_and(|machine| signature(&machine) == signature(system.machine(partner))) {
                is_matched[partner] = true;
                is_matched[in_system(rule)] = true;
            }
        }
        [
            RuleId::all(self.offset - 1).filter(|&rule| !is_matched[rule]).collect(),
            RuleId::all(self.of_second.len()).filter(|&rule| !is_matched[in_system(rule)]).collect(),
        ]
    }
}
