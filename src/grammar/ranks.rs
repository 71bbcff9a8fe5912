//! The order in which reductions are weighed against a shift.
//!
//! yacc takes the productions as they were written, and stops at the first that displaces the shift.
//! So with `%prec`, their order can decide whether there is a conflict. A machine merges the ends of
//! all a rule's alternatives of one level, and they share the place of the first. That is exact
//! unless a rival was written between them, and only then is an alternative kept apart.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Alternative, Grammar, LevelId, Precedence, RuleId};
use crate::diagnostic::Span;
use crate::regular::Expr;

/// With more pairs of alternatives than this to compare, all are kept apart.
const MOST_PAIRS: usize = 20_000_000;

impl Grammar {
    /// Each alternative, as its rule and its index there, in the order of the productions. In BNF that
    /// is how they were written, even if a rule comes in several pieces.
    pub fn production_order(&self, is_written_in_bnf: bool) -> Vec<(RuleId, usize)> {
        let mut order = Vec::new();
        for rule in self.rule_ids() {
            order.extend((0..self.rules[rule].alternatives.len()).map(|index| (rule, index)));
        }
        order.sort_by_key(|&(rule, index)| match is_written_in_bnf && self.has_source_order {
            true => self.rules[rule].alternatives[index].span,
            false => Span::NOWHERE,
        });
        order
    }

    /// The levels that the handles of an alternative may have.
    fn possible_levels(&self, rule: RuleId, alternative: &Alternative) -> Vec<LevelId> {
        let terminals = alternative.expr.leaves().filter_map(|(symbol, _)| symbol.terminal());
        let of_terminals = terminals.map(|terminal| self.terminals[terminal].level).chain([None]);
        let mut levels: Vec<LevelId> =
            of_terminals.filter_map(|last| self.handle_level(rule, alternative, last)).collect();
        levels.sort_unstable();
        levels.dedup();
        levels
    }
}

/// An alternative, with one level that its handles may have.
struct Handle<'a> {
    rule: RuleId,
    index: usize,
    alternative: &'a Alternative,
    level: LevelId,
    place: u32,
}

/// The place of each handle that has a level.
#[derive(Default)]
pub(crate) struct Ranks(FxHashMap<(RuleId, usize, LevelId), u32>);

impl Ranks {
    pub fn new(grammar: &Grammar) -> Self {
        if grammar.levels.is_empty() {
            return Self::default();
        }
        let mut handles = Vec::new();
        for (place, (rule, index)) in (0..).zip(grammar.production_order(grammar.is_bnf())) {
            let alternative = &grammar.rules[rule].alternatives[index];
            for level in grammar.possible_levels(rule, alternative) {
                handles.push(Handle { rule, index, alternative, level, place });
            }
        }
        let mut extents: Extents = FxHashMap::default();
        for handle in &handles {
            let extent = extents.entry((handle.rule, handle.level)).or_insert(handle.place..handle.place);
            extent.end = handle.place + 1;
        }
        let apart = kept_apart(grammar, &handles, &extents);
        let mut ranks = FxHashMap::default();
        for (number, handle) in handles.iter().enumerate() {
            let first = extents[&(handle.rule, handle.level)].start;
            // The odd ranks leave the first alternative's own place free for it.
            let rank = if apart.contains(&number) { 2 * handle.place } else { 2 * first + 1 };
            ranks.insert((handle.rule, handle.index, handle.level), rank);
        }
        Self(ranks)
    }

    /// The rank of the handles with `level` of a rule's alternative. Those with no level need none.
    pub fn of(&self, rule: RuleId, index: usize, level: Option<LevelId>) -> u32 {
        level.map_or(0, |level| self.0[&(rule, index, level)])
    }
}

/// The places from the first to the last alternative of each rule and level.
type Extents = FxHashMap<(RuleId, LevelId), std::ops::Range<u32>>;

/// The handles that have a rival among the other alternatives of their rule and level.
fn kept_apart(grammar: &Grammar, handles: &[Handle<'_>], extents: &Extents) -> FxHashSet<usize> {
    // Rivals end alike, so without `%prec` they have one level. ANTLR's rivals are never weighed.
    let has_prec = |handle: &Handle<'_>| {
        handle.alternative.precedence != Precedence::LastTerminal && !grammar.rules[handle.rule].has_operators
    };
    let marked: Vec<usize> = (0..handles.len()).filter(|&number| has_prec(&handles[number])).collect();
    if marked.len() * handles.len() > MOST_PAIRS {
        return (0..handles.len()).collect();
    }
    let mut apart = FxHashSet::default();
    for first in marked {
        for second in 0..handles.len() {
            let (a, b) = (&handles[first], &handles[second]);
            if a.level == b.level || !may_end_together(a.alternative, b.alternative) {
                continue;
            }
            if extents[&(a.rule, a.level)].contains(&b.place) {
                apart.insert(first);
            }
            if extents[&(b.rule, b.level)].contains(&a.place) {
                apart.insert(second);
            }
        }
    }
    apart
}

/// False only if no handle of one alternative is the end of a handle of the other.
fn may_end_together(a: &Alternative, b: &Alternative) -> bool {
    let is_nullable = |expr: &Expr<_>| expr.matches_within(&|_| false);
    for pair in a.expr.factors().iter().rev().zip(b.expr.factors().iter().rev()) {
        match pair {
            (Expr::Leaf(mine, _), Expr::Leaf(theirs, _)) if mine == theirs => {}
            (Expr::Leaf(..), Expr::Leaf(..)) => return false,
            (Expr::Leaf(symbol, _), other) | (other, Expr::Leaf(symbol, _)) => {
                return is_nullable(other) || other.leaves().any(|leaf| leaf.0 == *symbol);
            }
            _ => return true,
        }
    }
    true
}
