//! The classes of rules that differ only in the names of the rules that they call.
//!
//! At first all rules are in one class. A class is split while its members have different machines, where a call
//! stands for the class of its rule. In the end all members of a class have one equation, so they have the
//! same strings.
//!
//! # Worked example
//!
//! Compare `S -> a S b | c` with `T -> a U b | c ;  U -> c | a T b`. With one class `K`, all three machines
//! accept `a K b | c`. So the class is not split, and `S`, `T` and `U` are equal.

use super::system::{Signature, System, renamed, signature};
use crate::diagnostic::Budget;
use crate::grammar::{RuleId, Symbol};
use crate::id::{OrderedMap, OrderedSet};

struct Class {
    size: usize,
    /// That of the members that are not waiting to be checked again.
    signature: Signature,
}

/// For each rule, the number of its class. The classes are numbered in the order of their first members.
pub(super) fn classes(system: &System, budget: &Budget) -> Option<Vec<RuleId>> {
    let mut callers: Vec<Vec<RuleId>> = vec![Vec::new(); system.len()];
    for (caller, callees) in system.grammar.rule_ids().zip(system.grammar.call_graph()) {
        callees.into_iter().for_each(|callee| callers[callee].push(caller));
    }
    let mut class_of = vec![RuleId(0); system.len()];
    let mut classes = vec![Class { size: system.len(), signature: Signature::new() }];
    let mut waiting: OrderedSet<RuleId> = system.grammar.rule_ids().collect();
    while !waiting.is_empty() {
        let as_class =
            |symbol: Symbol| Some(symbol.rule().map_or(symbol, |rule| Symbol::Rule(class_of[rule])));
        let mut groups: OrderedMap<(RuleId, Signature), Vec<RuleId>> = OrderedMap::default();
        for rule in waiting.drain(..) {
            let found = signature(&renamed(system.machine(rule), as_class, budget)?);
            if found != classes[class_of[rule]].signature {
                groups.entry((class_of[rule], found)).or_default().push(rule);
            }
        }
        // The largest group comes last, so that it keeps the class if no other member is left.
        groups.sort_by(|_, one, _, other| one.len().cmp(&other.len()));
        for ((old, signature), members) in groups {
            if classes[old].size == members.len() {
                classes[old].signature = signature;
                continue;
            }
            classes[old].size -= members.len();
            for &member in &members {
                class_of[member] = RuleId::new(classes.len());
                waiting.extend(&callers[member]);
            }
            classes.push(Class { size: members.len(), signature });
        }
    }
    let mut in_order = OrderedSet::default();
    Some(class_of.into_iter().map(|class| RuleId::new(in_order.insert_full(class).0)).collect())
}

impl System {
    /// The system with one rule for each class.
    pub fn merged(&self, budget: &Budget) -> Option<Self> {
        let numbers: Vec<Option<RuleId>> = classes(self, budget)?.into_iter().map(Some).collect();
        self.renumbered(&numbers, budget)
    }
}

#[test]
fn the_worked_example() {
    let (system, budget) = super::system_of("S -> a S b | c ;", "T -> a U b | c ; U -> c | a T b ;");
    // Each side ends with its start rule.
    assert_eq!(classes(&system, &budget).unwrap(), [0, 1, 0, 0, 1].map(RuleId));
}
