//! More searches for two trees, and the check of the trees that any search proposes.

use std::sync::Arc;

use super::rounds::Decider;
use super::{TwoTrees, Verdict};
use crate::diagnostic::limits;
use crate::explain::causes::group::Group;
use crate::explain::examples::allowed::allows;
use crate::explain::examples::witness::Witnesses;
use crate::explain::{Derivation, Example, Sentence, Sentences, Sketch};
use crate::lexer::Token;
use crate::parser::{ParseOptions, Parser};
use crate::pilot::Pilot;

/// About what it costs to list a sentence and to parse it.
const STEPS_FOR_A_SENTENCE: usize = 4_000;

impl Decider<'_> {
    /// The search that `check` uses, from each of some causes.
    pub fn search_from_conflicts(
        self,
        witnesses: &mut Witnesses<'_>,
        groups: &[&Group],
        steps: usize,
    ) -> Option<Verdict> {
        // Even a search with no steps has to find a way to its conflict.
        let most = 1 + steps / self.pilot.kernels.list.len();
        let share = steps / groups.len().clamp(1, most);
        let found = groups.iter().take(most).filter_map(|group| witnesses.find(group, share));
        found
            .filter(|witness| witness.has_one_sentence())
            .find_map(|witness| self.confirmed(witness.examples.map(|example| example.sketch)))
    }

    /// Parses the shortest sentences. The other searches know little of precedence, and may only find forbidden trees.
    pub fn search_by_parsing(self, steps: usize) -> Option<Verdict> {
        let parser = Parser::glr(Arc::new(Pilot::for_recognising(Arc::clone(&self.pilot.net)).ok()?)).ok()?;
        let sentences = Sentences::shortest(&self.pilot.net, steps / STEPS_FOR_A_SENTENCE).ok()?;
        let budget = self.pilot.net.grammar.budget(steps);
        for Sentence { terminals, .. } in sentences.list {
            budget.spend(terminals.len().pow(2)).ok()?;
            let tokens: Vec<Token> =
                terminals.into_iter().map(|terminal| Token { terminal, start: 0, end: 0 }).collect();
            let parse = parser.parse_tokens("", Some(&tokens), ParseOptions::default()).ok()?;
            let Some((first, (second, _))) = parse.tree.zip(parse.count.and_then(|count| count.second))
            else {
                continue;
            };
            let trees = [first, second].map(|tree| Derivation::of_tree(&tree));
            let roots = trees[0].differing(&trees[1]);
            let sketches =
                [0, 1].map(|side| Sketch::of_tree(trees[side].clone(), trees[side].first(roots[side])));
            if let Some(verdict) = self.confirmed(sketches) {
                return Some(verdict);
            }
        }
        None
    }

    /// The verdict, if the sketches are two trees of one sentence and precedence allows both.
    pub fn confirmed(self, sketches: [Sketch; 2]) -> Option<Verdict> {
        let examples = self.allowed(sketches)?;
        let [first, second] = &examples;
        (first.sentence == second.sentence && first.tree != second.tree && !self.is_nested_later(&examples))
            .then(|| Verdict::Ambiguous(Box::new(TwoTrees { examples, ways: None })))
    }

    pub fn allowed(self, sketches: [Sketch; 2]) -> Option<[Example; 2]> {
        let examples = Example::pair_within(sketches, &self.paths.shortest, limits::SENTENCE_LENGTH.most);
        examples.iter().all(|example| allows(self.pilot, &example.tree)).then_some(examples)
    }

    /// Whether the order of ANTLR's operators might choose between two trees, though the pilot cannot.
    fn is_nested_later(self, examples: &[Example; 2]) -> bool {
        let [first, second] = [&examples[0].tree, &examples[1].tree];
        let alike =
            first.nodes.iter().zip(&second.nodes).take_while(|(one, other)| one == other).count() as u32;
        let next = first.leaves_from(alike).next().and_then(|symbol| symbol.terminal());
        let ends_operators = |example: &Example| {
            let rule = (alike < example.tree.len()).then(|| example.tree.symbol(alike).rule()).flatten();
            let operators = rule.and_then(|rule| self.pilot.net.operators.get(&rule));
            operators.zip(next).is_some_and(|(operators, next)| operators.levels.contains_key(&next))
        };
        examples.iter().any(ends_operators)
    }
}
