//! Answering the questions one by one, with ever finer graphs.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::balance::{fails_by_remainders, fails_by_weights};
use super::graph::{Doubts, Explorer};
use super::moves::Setting;
use super::overlap::{Overlap, Overlaps};
use super::pairs::Pair;
use super::questions::{Question, questions};
use super::stacks::Memory;
use super::stacks::Memory::{Flat, Last, Recursive};
use super::{Method, Methods};
use crate::diagnostic::Budget;

/// What the parsers remember in each graph: first in those for all questions, and then in those for one.
const FOR_ALL: [Memory; 5] = [Flat(0), Flat(1), Last(0), Last(1), Last(2)];
const FOR_ONE: [Memory; 6] = [Last(0), Recursive(0), Recursive(1), Recursive(2), Recursive(3), Recursive(5)];
/// One question may use a few times its share of the steps.
const SHARES: usize = 4;

/// Why the answer to a question is no.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Overlap(Overlap),
    /// No two parsers get to the end.
    Pairs,
    /// None get there with balanced calls.
    Balance,
}

impl Answer {
    pub fn method(self) -> Method {
        match self {
            Self::Overlap(_) => Method::Overlap,
            Self::Pairs => Method::Pairs,
            Self::Balance => Method::Balance,
        }
    }
}

pub(super) struct OpenQuestion {
    pub question: Question,
    /// What the finest graph so far has left. There is nothing if no graph was small enough.
    pub doubts: Option<Rc<Doubts>>,
    /// How many graphs were built for it alone.
    depth: usize,
}

pub(super) struct Prover<'a> {
    setting: &'a Setting<'a>,
    methods: Methods,
    pub open: Vec<OpenQuestion>,
    pub answered: Vec<(Question, Answer)>,
    /// The doubts of the last graph for all questions, and how many such graphs were built.
    shared: Option<Rc<Doubts>>,
    shared_depth: usize,
}

impl<'a> Prover<'a> {
    /// Asks the questions. Nothing if the steps are too few for that.
    pub fn new(setting: &'a Setting<'a>, methods: Methods, steps: usize) -> Option<Self> {
        let net = setting.shortest.net;
        let all = questions(net, &net.grammar.budget(steps))?;
        let open =
            all.into_iter().map(|question| OpenQuestion { question, doubts: None, depth: 0 }).collect();
        Some(Self { setting, methods, open, answered: Vec::new(), shared: None, shared_depth: 0 })
    }

    fn budget(&self, steps: usize) -> Budget {
        self.setting.shortest.net.grammar.budget(steps)
    }

    /// For each cause, whether it is proved that no two parses part there.
    pub fn harmless_causes(&self, causes: usize) -> Vec<bool> {
        let doubts: Option<Vec<&Rc<Doubts>>> = self.open.iter().map(|open| open.doubts.as_ref()).collect();
        let Some(doubts) = doubts else { return vec![false; causes] };
        let doubted: BTreeSet<u32> = doubts.into_iter().flat_map(|doubts| &doubts.causes).copied().collect();
        (0..causes as u32).map(|cause| !doubted.contains(&cause)).collect()
    }

    /// Goes on from where the last call has stopped.
    pub fn work(&mut self, steps: usize) {
        if self.methods.has(Method::Overlap) {
            self.answer_by_overlap(steps / 2);
        }
        if !self.methods.has(Method::Pairs) && !self.methods.has(Method::Balance) {
            return;
        }
        let budget = self.budget(steps);
        let for_all = self.budget(steps / 4 * 3);
        while let Some(&memory) = FOR_ALL.get(self.shared_depth).filter(|_| !self.open.is_empty())
            && self.answer_all(memory, &for_all).is_some()
        {
            self.shared_depth += 1;
        }
        budget.count(for_all.spent());

        for depth in 0..FOR_ONE.len() {
            let mut waiting = self.open.iter().filter(|open| open.depth == depth).count();
            for mut open in std::mem::take(&mut self.open) {
                if open.depth == depth {
                    let share =
                        self.budget((budget.left() / waiting).saturating_mul(SHARES).min(budget.left() / 2));
                    let answer = self.answer_one(&mut open, &share);
                    budget.count(share.spent());
                    waiting -= 1;
                    if let Some(answer) = answer {
                        self.answered.push((open.question, answer));
                        continue;
                    }
                }
                self.open.push(open);
            }
        }
    }

    fn answer_by_overlap(&mut self, steps: usize) {
        let Some(mut overlaps) = Overlaps::new(self.setting.shortest.net, &self.budget(steps)) else {
            return;
        };
        self.open.retain(|open| {
            let overlap = overlaps.answer(open.question);
            self.answered.extend(overlap.map(|overlap| (open.question, Answer::Overlap(overlap))));
            overlap.is_none()
        });
    }

    /// One graph, in which the parsers begin at any question. Nothing if the budget ends.
    fn answer_all(&mut self, memory: Memory, budget: &Budget) -> Option<()> {
        let start = |open: &OpenQuestion| Pair::of(self.setting.shortest.net, open.question);
        let starts: Vec<Pair> = self.open.iter().map(start).collect();
        let (_, doubts) = Explorer::new(self.setting, memory, self.shared.as_deref(), budget).run(&starts)?;
        let doubts = Rc::new(doubts);
        let closed = self.open.extract_if(.., |open| !doubts.starts.contains(&start(open)));
        self.answered.extend(closed.map(|closed| (closed.question, Answer::Pairs)));
        for open in self.open.iter_mut().filter(|open| open.depth == 0) {
            open.doubts = Some(Rc::clone(&doubts));
        }
        self.shared = Some(doubts);
        Some(())
    }

    fn answer_one(&self, open: &mut OpenQuestion, budget: &Budget) -> Option<Answer> {
        let start = Pair::of(self.setting.shortest.net, open.question);
        let (graph, doubts) =
            Explorer::new(self.setting, FOR_ONE[open.depth], open.doubts.as_deref(), budget).run(&[start])?;
        if doubts.starts.is_empty() {
            return Some(Answer::Pairs);
        }
        let within_a_part = |test: &dyn Fn(&Budget) -> bool| {
            let part = self.budget(budget.left() / 2);
            let holds = test(&part);
            budget.count(part.spent());
            holds
        };
        let by_weights = || within_a_part(&|part| fails_by_weights(&graph, part));
        let by_remainders = |modulus: u64| within_a_part(&|part| fails_by_remainders(&graph, modulus, part));
        if self.methods.has(Method::Balance) && (by_weights() || by_remainders(2) || by_remainders(3)) {
            return Some(Answer::Balance);
        }
        open.doubts = Some(Rc::new(doubts));
        open.depth += 1;
        None
    }
}
