//! Fixes. A change counts as one only if the cause is gone, no other has come, and no sentence is lost.
//!
//! Neither kind of change alters what the rules derive. But precedence drops actions, and with them
//! trees, and a sentence may have no other. So the sentences of a grammar are here those that its
//! parser can accept, choosing freely wherever a conflict is left. That none is lost is proved if it
//! can be ([`proof`]), and otherwise searched ([`search`]).

pub(crate) mod apply;
pub(super) mod edits;
pub(crate) mod in_file;
mod inline_edits;
mod inlining;
mod level_edits;
mod levels;
mod proof;
pub(crate) mod recipe;
mod search;

use std::sync::Arc;

pub(crate) use edits::{Edit, Obstacle, fit_a_side_file};
pub(crate) use level_edits::declaration;
pub(crate) use levels::{Effect, Levels, Line, PrecMark};
pub(super) use proof::{keeps_every_sentence, rulings};
use rustc_hash::{FxHashMap, FxHashSet};

use super::causes::group::{Group, reducing_rules};
use super::transform::passes_inlining;
use super::{FEW_CAUSES, Witness};
use crate::diagnostic::Budget;
use crate::grammar::{Associativity, Carry, Grammar, RuleId, TerminalId};
use crate::id::OrderedSet;
use crate::notation::Notation;
use crate::pilot::{Conflict, ConflictKind, Merging, Pilot, PilotKind, PilotOptions};
use proof::{Dropped, Prover};
use search::{DroppedActions, Finding};

/// The work of all the pilots that may be built to check fixes, and the steps of all the searches.
const PILOT_BUDGET: usize = 3_000_000;
const SEARCH_BUDGET: usize = 30_000_000;

#[derive(Clone, Debug)]
pub(crate) enum Change {
    /// Rules of the user's grammar.
    Inline(Vec<RuleId>),
    Precedence(Levels),
}

#[derive(Clone, Debug)]
pub(crate) struct Fix {
    pub change: Change,
    /// If not, a search found no lost sentence.
    pub is_proved: bool,
    /// What the parser then does where precedence newly acts.
    pub effect: Effect,
    /// Whether the new levels could have any order and associate either way, and still lose nothing.
    pub allows_any_order: bool,
    /// Among many causes, the others that it removes too: the index of each, and its first rule.
    pub also_removes: Vec<(usize, RuleId)>,
}

/// A change that removes a cause, with a sentence that it loses.
#[derive(Clone, Debug)]
pub(crate) struct LossyFix {
    pub change: Change,
    pub lost: Vec<TerminalId>,
}

impl Fix {
    /// Whether it decides how operators group, which only the author can know.
    pub fn chooses_a_grouping(&self) -> bool {
        let Change::Precedence(levels) = &self.change else { return false };
        levels.before.iter().chain(&levels.after).any(|line| line.associativity == Associativity::Left)
    }
}

impl Change {
    /// Whether it is small enough for a reader to think of, and so worth a caution.
    fn is_tempting(&self) -> bool {
        !matches!(self, Self::Precedence(levels) if levels.before.len() + levels.after.len() > 4 || !levels.marks.is_empty())
    }

    pub fn apply(&self, grammar: &Grammar) -> Option<Grammar> {
        match self {
            Self::Inline(rules) => grammar.inline(rules, Carry::Nothing).ok(),
            Self::Precedence(levels) => Some(levels.declare_in(grammar)),
        }
    }
}

impl Pilot {
    /// The pilot of a changed grammar by the same method, unless it would be far larger than this one.
    pub(super) fn rebuilt_for(&self, grammar: &Arc<Grammar>) -> Option<Self> {
        let max_states = 3 * self.kernels.list.len() + 1000;
        let options = PilotOptions { method: self.method, kind: PilotKind::Compact, max_states };
        Self::new(self.method.net(grammar).ok()?, options, &|_| {}).ok()
    }

    /// A measure of what it takes to build this pilot again.
    pub(super) fn work(&self) -> usize {
        let weighed: usize =
            self.conflicts.iter().map(|conflict| self.kernel(conflict.m_state).finals.len()).sum();
        self.net.states.len() * 10 + self.kernels.moves().len() + 2 * self.conflicts.len() + weighed / 16
    }
}

/// A conflict in terms that outlast a change of the grammar.
#[derive(PartialEq, Eq, Hash)]
struct Signature {
    kind: ConflictKind,
    terminal: TerminalId,
    /// The rules that reduce, in [`Fixer::rule_sets`].
    rules: usize,
}

/// The pilot before any change.
struct Before {
    conflicts: FxHashSet<Signature>,
    dropped: FxHashSet<proof::Signature>,
}

/// What a change that removes a cause does to the sentences.
enum Judgement {
    Keeps(Fix),
    Loses(LossyFix),
    Unknown,
}

pub(super) struct Fixer<'a> {
    /// The user's grammar, which a classical pilot has converted.
    grammar: &'a Grammar,
    pilot: &'a Pilot,
    /// How the user's notation declares a level that needs no associativity.
    unchained: Associativity,
    work: usize,
    rule_sets: OrderedSet<Vec<Option<RuleId>>>,
    /// Worked out when the first change is judged.
    before: Option<Before>,
    of_groups: Vec<FxHashSet<Signature>>,
    pilot_budget: Budget,
    search_budget: Budget,
    /// The work that is left for the fixes that group the other way.
    opposite_budget: Budget,
}

impl<'a> Fixer<'a> {
    /// The fixes are for a text in `notation`.
    pub fn new(grammar: &'a Grammar, pilot: &'a Pilot, notation: Notation) -> Self {
        // Of the tools that have levels, only Bison has `%precedence`.
        let lacks_it = notation.has_levels() && !matches!(notation, Notation::Native | Notation::Yacc);
        let unchained = if lacks_it { Associativity::Forbidden } else { Associativity::Undeclared };
        let (rule_sets, before) = Default::default();
        let work = pilot.work();
        Self {
            grammar,
            pilot,
            unchained,
            work,
            rule_sets,
            before,
            of_groups: Vec::new(),
            pilot_budget: pilot.net.grammar.budget(PILOT_BUDGET),
            search_budget: pilot.net.grammar.budget(SEARCH_BUDGET),
            opposite_budget: pilot.net.grammar.budget(PILOT_BUDGET / 3),
        }
    }

    /// How much of its budgets it has used, as the work of pilots.
    pub fn spent(&self) -> usize {
        self.pilot_budget.spent() + self.search_budget.spent() / 10
    }

    /// The first change that is a fix, or else the first that loses a sentence.
    pub fn fixes(
        &mut self,
        groups: &[Group],
        index: usize,
        witness: &Witness,
    ) -> (Vec<Fix>, Option<LossyFix>) {
        let group = &groups[index];
        // Inlining can only hide an ambiguity in a machine. Precedence drops trees, which a sentence
        // survives only if it has another.
        let changes: Vec<Change> = match witness.has_one_sentence() {
            true => levels::candidates(self.grammar, self.pilot, group, witness, self.unchained)
                .into_iter()
                .map(Change::Precedence)
                .collect(),
            false => inlining::candidates(self.grammar, self.pilot, group, witness)
                .into_iter()
                .map(Change::Inline)
                .collect(),
        };
        let mut lossy = None;
        for change in changes {
            if self.pilot_budget.try_spend(self.work).is_none() {
                break;
            }
            let Some(after) = self.removed(&change, group) else { continue };
            match self.check_sentences(change, &after, true) {
                Judgement::Keeps(fix) if !self.keeps_grouping(&fix.change, &after) => {}
                Judgement::Keeps(fix) => {
                    return (vec![Fix { also_removes: self.also_fixed(&after, groups, index), ..fix }], None);
                }
                Judgement::Loses(found) if found.change.is_tempting() => lossy = lossy.or(Some(found)),
                Judgement::Loses(_) | Judgement::Unknown => {}
            }
        }
        (Vec::new(), lossy)
    }

    /// Inlining can give a handle another level. So it has to pass the check of a transformation too.
    fn keeps_grouping(&self, change: &Change, after: &Pilot) -> bool {
        if matches!(change, Change::Precedence(_))
            || !self.pilot.has_dropped_actions && !after.has_dropped_actions
        {
            return true;
        }
        let original = Arc::new(self.grammar.clone());
        change.apply(self.grammar).is_some_and(|result| passes_inlining(&original, &Arc::new(result)))
    }

    /// A fix that groups the other way than `fix` does, if one is proved to lose no sentence.
    pub fn opposite(&mut self, fix: &Fix, group: &Group) -> Option<Fix> {
        let Change::Precedence(levels) = &fix.change else { return None };
        for opposite in levels.opposites() {
            self.opposite_budget.try_spend(self.work)?;
            let change = Change::Precedence(opposite);
            let Some(after) = self.removed(&change, group) else { continue };
            if let Judgement::Keeps(found) = self.check_sentences(change, &after, false)
                && (found.effect != fix.effect || found.effect == Effect::Mixed)
            {
                return Some(found);
            }
        }
        None
    }

    fn also_fixed(&mut self, after: &Pilot, groups: &[Group], fixed_group: usize) -> Vec<(usize, RuleId)> {
        if groups.len() <= FEW_CAUSES {
            return Vec::new();
        }
        if self.of_groups.is_empty() {
            let counterparts = self.counterparts(self.pilot);
            let of_group = |group: &Group| self.signatures_among(self.pilot, &group.conflicts, &counterparts);
            self.of_groups = groups.iter().map(of_group).collect();
        }
        let left = self.signatures(after, &after.conflicts);
        let fixed = (0..groups.len())
            .filter(|&index| index != fixed_group && self.of_groups[index].is_disjoint(&left));
        fixed.map(|index| (index, groups[index].rules[0])).collect()
    }

    /// The rule of the pilot before the change that each rule of `pilot` is.
    fn counterparts(&self, pilot: &Pilot) -> Vec<Option<RuleId>> {
        pilot.net.grammar.namesakes_in(&self.pilot.net.grammar)
    }

    fn signatures(&mut self, pilot: &Pilot, conflicts: &[Conflict]) -> FxHashSet<Signature> {
        self.signatures_among(pilot, conflicts, &self.counterparts(pilot))
    }

    fn signatures_among(
        &mut self,
        pilot: &Pilot,
        conflicts: &[Conflict],
        counterparts: &[Option<RuleId>],
    ) -> FxHashSet<Signature> {
        let mut signatures = FxHashSet::default();
        for conflict in conflicts.iter().take_while(|_| !self.grammar.cancel.is_cancelled()) {
            let mut rules: Vec<_> =
                reducing_rules(pilot, conflict).into_iter().map(|rule| counterparts[rule]).collect();
            rules.sort_unstable();
            let (rules, _) = self.rule_sets.insert_full(rules);
            signatures.insert(Signature { kind: conflict.kind, terminal: conflict.lookahead, rules });
        }
        signatures
    }

    /// The pilot after a change, if the group's conflicts are gone from it and no others have come.
    fn removed(&mut self, change: &Change, group: &Group) -> Option<Pilot> {
        let pilot = self.pilot;
        let after = pilot.rebuilt_for(&Arc::new(change.apply(self.grammar)?))?;
        // Merging may hide a conflict from an unconfirmed list only where precedence acts.
        if after.merging == Merging::Unconfirmed && after.has_dropped_actions {
            return None;
        }
        if self.before.is_none() {
            let counterparts = self.counterparts(pilot);
            let dropped =
                Dropped::all(pilot).iter().map(|action| action.signature(pilot, &counterparts, 0)).collect();
            self.before = Some(Before { conflicts: self.signatures(pilot, &pilot.conflicts), dropped });
        }
        let left = self.signatures(&after, &after.conflicts);
        let has_new_conflict = !left.is_subset(&self.before.as_ref()?.conflicts);

        // Settling only some of the rivals in a cell would leave what looks like another cause.
        let to_remove = self.signatures(pilot, &group.conflicts).into_iter();
        let to_remove: FxHashMap<(ConflictKind, TerminalId), usize> =
            to_remove.map(|group| ((group.kind, group.terminal), group.rules)).collect();
        let is_rest_of_group = |conflict: &Signature| {
            let Some(&all) = to_remove.get(&(conflict.kind, conflict.terminal)) else { return false };
            self.rule_sets[conflict.rules].iter().all(|rule| self.rule_sets[all].binary_search(rule).is_ok())
        };
        (!has_new_conflict && !left.iter().any(is_rest_of_group)).then_some(after)
    }

    /// Whether the pilot `after` a change accepts all that it did before.
    fn check_sentences(&mut self, change: Change, after: &Pilot, may_search: bool) -> Judgement {
        let counterparts = self.counterparts(after);
        let earlier = &self.before.as_ref().expect("the change was found to remove the cause").dropped;
        let lower = if let Change::Precedence(levels) = &change { levels.before.len() } else { 0 };
        let (old, new): (Vec<Dropped>, Vec<Dropped>) = Dropped::all(after)
            .into_iter()
            .partition(|action| earlier.contains(&action.signature(after, &counterparts, lower)));

        // First a proof, and then a search among the actions that it does not cover.
        let mut prover = Prover::new(after);
        let dropped_actions =
            DroppedActions { new: prover.unproved(&new), old: prover.unproved(&old), all_new: &new };
        let is_proved = dropped_actions.new.is_empty() && dropped_actions.old.is_empty();
        if !is_proved && !may_search {
            return Judgement::Unknown;
        }
        if !is_proved {
            match search::lost_sentence(self.pilot, after, &dropped_actions, &self.search_budget) {
                Finding::Lost(lost) => return Judgement::Loses(LossyFix { change, lost }),
                Finding::Unknown => return Judgement::Unknown,
                Finding::NoneLost => {}
            }
        }
        let allows_any_order = is_proved && new.iter().all(|action| prover.is_harmless_either_way(action));
        Judgement::Keeps(Fix {
            change,
            is_proved,
            effect: Effect::of(&new),
            allows_any_order,
            also_removes: Vec::new(),
        })
    }
}
