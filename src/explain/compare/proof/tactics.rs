//! The ways to get past a call on the left side of a claim.
//!
//! Each gives the claims that are then needed: first how both sides go on, and then the lemmas. Samples only
//! suggest a lemma. It is proved like any other claim.

use super::inclusion::{Claim, ClaimId, Prover};
use super::pushdown::{EMPTY_STACK, StackId, StackSetId};
use super::samples::Word;
use crate::grammar::RuleId;
use crate::id::OrderedSet;
use crate::net::StateId;

/// The most targets that one call gets, and the most stacks from which a source is chosen.
const MOST_TARGETS: usize = 6;
const MOST_SOURCES: usize = 64;

#[derive(Clone, Copy)]
pub(super) enum Tactic {
    /// The right side ends a rule that has the same first letters and the same least length. This needs no samples.
    SimilarRule,
    /// The right side ends a rule that seems to have the same strings.
    AlikeRule,
    /// The right side ends any rule that seems to have all the strings.
    WiderRule,
    /// The right side goes to any stack that all the samples lead to. It may enter and leave rules on the way.
    AnyPath,
    /// The left side enters the rule.
    WriteOut,
    /// The left side enters a rule of the right side instead, which seems to have the same strings. The induction
    /// then goes on over that rule. It cannot come back, since the right side calls no rule of the left.
    Replace,
}

#[derive(Clone, Copy)]
pub(super) struct Call {
    pub rule: RuleId,
    /// The claim with the left side after the call, and the right side still before it.
    pub after: Claim,
}

/// A lemma, and the stack that it leads the right side to.
type Passage = (ClaimId, StackId);

impl Prover<'_, '_> {
    pub(super) fn apply(&mut self, tactic: Tactic, call: Call) -> Option<Vec<ClaimId>> {
        let passages = match tactic {
            Tactic::SimilarRule => self.by_similar_rules(call),
            Tactic::AlikeRule => self.by_rules(call, true),
            Tactic::WiderRule => self.by_rules(call, false),
            Tactic::AnyPath => self.by_paths(call),
            Tactic::WriteOut => return self.in_some_form(call.rule, call.after).map(|claim| vec![claim]),
            Tactic::Replace => return self.replace(call),
        };
        let lemmas: OrderedSet<ClaimId> = passages.iter().map(|&(lemma, _)| lemma).collect();
        let right = self.pushdown.close(passages.iter().map(|&(_, stack)| stack));
        let onward = self.claim(Claim { right, ..call.after });
        Some([onward].into_iter().chain(lemmas).collect())
    }

    fn entering(&mut self, rule: RuleId, after: Claim) -> ClaimId {
        let left = self.pushdown.push(self.pushdown.net.initial(rule), after.left);
        self.claim(Claim { left, ..after })
    }

    /// The claim for entering the first form of `rule` for which that has not failed.
    fn in_some_form(&mut self, rule: RuleId, after: Claim) -> Option<ClaimId> {
        let forms = self.pushdown.forms;
        forms[rule]
            .iter()
            .find_map(|&form| Some(self.entering(form, after)).filter(|&claim| !self.has_failed(claim)))
    }

    fn by_similar_rules(&mut self, call: Call) -> Vec<Passage> {
        let (net, shortest) = (self.pushdown.net, &self.samples.shortest);
        let outline = |rule: RuleId| (net.entry(rule).initials, shortest.from(net.initial(rule)).terminals);
        let mut calls: Vec<(RuleId, StateId, StackId)> = Vec::new();
        for (state, below) in
            self.pushdown.members(call.after.right).iter().filter_map(|&s| self.pushdown.pop(s))
        {
            self.pushdown.budget.count(1 + net.states[state].arcs.len() / 4);
            let similar =
                net.states[state].calls().filter(|&(callee, _)| outline(callee) == outline(call.rule));
            calls.extend(similar.map(|(callee, to)| (callee, to, below)));
        }
        let mut passages = Vec::new();
        for (callee, to, below) in calls {
            let right = self.pushdown.set_of_state(net.initial(callee));
            let lemma = self.in_some_form(call.rule, Claim { left: EMPTY_STACK, right, target: EMPTY_STACK });
            passages.extend(lemma.map(|lemma| (lemma, self.pushdown.push(to, below))));
        }
        passages
    }

    fn seems_within(&mut self, narrow: StateId, wide: StateId) -> bool {
        self.pushdown.budget.count(1);
        if self.samples.shortest.from(narrow).terminals < self.samples.shortest.from(wide).terminals {
            return false;
        }
        if let Some(&known) = self.seems_within.get(&(narrow, wide)) {
            return known;
        }
        let (words, source) = (self.samples.of(narrow), self.pushdown.set_of_state(wide));
        let holds = self.all_lead_to(&words, source, EMPTY_STACK);
        self.seems_within.insert((narrow, wide), holds);
        holds
    }

    /// The lemma that `rule` is within the strings from `state`, if the samples agree and it has not failed.
    fn within(&mut self, rule: RuleId, state: StateId, only_alike: bool) -> Option<ClaimId> {
        let initial = self.pushdown.net.initial(rule);
        let length = |state: StateId| self.samples.shortest.from(state).terminals;
        if only_alike && length(initial) != length(state) {
            return None;
        }
        if !self.seems_within(initial, state) || only_alike && !self.seems_within(state, initial) {
            return None;
        }
        let source = self.pushdown.set_of_state(state);
        Some(self.lemma(rule, source, EMPTY_STACK)).filter(|&lemma| !self.has_failed(lemma))
    }

    fn by_rules(&mut self, call: Call, only_alike: bool) -> Vec<Passage> {
        let mut passages = Vec::new();
        for stack in self.pushdown.members(call.after.right).to_vec() {
            let Some((state, below)) = self.pushdown.pop(stack) else { continue };
            passages.extend(self.within(call.rule, state, only_alike).map(|lemma| (lemma, below)));
        }
        passages
    }

    fn replace(&mut self, call: Call) -> Option<Vec<ClaimId>> {
        let (net, is_right) = (self.pushdown.net, self.is_right);
        if is_right[call.rule] {
            return None;
        }
        self.pushdown.budget.count(is_right.len() / 8);
        net.grammar.rule_ids().filter(|&rule| is_right[rule]).find_map(|rule| {
            let lemma = self.within(call.rule, net.initial(rule), true)?;
            Some(vec![self.entering(rule, call.after), lemma])
        })
    }

    fn by_paths(&mut self, call: Call) -> Vec<Passage> {
        let words = self.samples.of(self.pushdown.net.initial(call.rule));
        let reached: Vec<StackSetId> =
            words.iter().map(|word| self.pushdown.read_all(call.after.right, word)).collect();
        let Some(&first) = reached.first() else { return Vec::new() };
        let mut targets: Vec<StackId> = self.pushdown.members(first).to_vec();
        self.pushdown.budget.count(targets.len() * reached.len() / 4);
        targets.retain(|&stack| self.pushdown.repeats(stack) <= self.strategy.most_repeats_on_the_right());
        targets.retain(|&stack| reached.iter().all(|&set| self.pushdown.contains(set, stack)));

        // A target needs no lemma if another target becomes it. So those that become the most come first.
        let mut targets: Vec<(StackId, StackSetId)> =
            targets.into_iter().map(|target| (target, self.pushdown.close([target]))).collect();
        targets.sort_by_key(|&(_, closure)| std::cmp::Reverse(self.pushdown.members(closure).len()));
        let (mut passages, mut covered): (Vec<Passage>, Vec<StackSetId>) = Default::default();
        for (target, closure) in targets {
            if passages.len() == MOST_TARGETS
                || covered.iter().any(|&set| self.pushdown.contains(set, target))
            {
                continue;
            }
            if let Some(lemma) = self.lemma_for(call, &words, target) {
                passages.push((lemma, target));
                covered.push(closure);
            }
        }
        passages
    }

    /// A lemma that leads to `target`. It leaves out as much as it can of the bottom of the stacks, and of the
    /// stacks that the right side has. Other calls can then use the same lemma.
    fn lemma_for(&mut self, call: Call, words: &[Word], target: StackId) -> Option<ClaimId> {
        let lower = self.pushdown.frames(target).map(|(_, below)| below);
        let bottoms: Vec<StackId> = [target].into_iter().chain(lower).collect();
        for bottom in bottoms {
            let top = self.pushdown.moved(target, bottom, EMPTY_STACK)?;
            let members = self.pushdown.members(call.after.right).to_vec();
            let sources: Vec<StackId> = members
                .into_iter()
                .filter_map(|stack| self.pushdown.moved(stack, bottom, EMPTY_STACK))
                .collect();
            let all = self.pushdown.close(sources.iter().copied());
            if !self.all_lead_to(words, all, top) {
                continue;
            }
            let source = self.fewest(sources, words, top)?;
            let lemma = self.lemma(call.rule, source, top);
            if !self.has_failed(lemma) {
                return Some(lemma);
            }
        }
        None
    }

    /// A small set of `sources` from which all the words still lead to `target`.
    fn fewest(&mut self, mut sources: Vec<StackId>, words: &[Word], target: StackId) -> Option<StackSetId> {
        let mut singles: Vec<StackSetId> =
            sources.iter().map(|&source| self.pushdown.close([source])).collect();
        singles.sort_by_key(|&set| self.pushdown.members(set).len());
        if let Some(single) = singles.into_iter().find(|&set| self.all_lead_to(words, set, target)) {
            return Some(single);
        }
        if sources.len() > MOST_SOURCES {
            return None;
        }
        // The deepest stacks are the first to go.
        sources.sort_by_key(|&source| self.pushdown.depth(source));
        for index in (0..sources.len()).rev() {
            let removed = sources.remove(index);
            let rest = self.pushdown.close(sources.iter().copied());
            if !self.all_lead_to(words, rest, target) {
                sources.insert(index, removed);
            }
        }
        Some(self.pushdown.close(sources))
    }
}
