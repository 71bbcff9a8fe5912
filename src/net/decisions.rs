//! ELL(k): wherever guide sets overlap, the choices are told apart by the terminals that come next.
//!
//! # Worked example
//!
//! In `L -> n (c n)* ;  S -> L c? r`, both going on and ending `L` can begin with `c`. After it, only going
//! on has `n`, and only ending has `r`.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Choice, Guides, Prefixes, SetId, Sets, StateId, Word};
use crate::diagnostic::Result;
use crate::grammar::TerminalId;

/// How many shared strings are sought in one state.
const SAMPLES: usize = 5;

/// A string of the full length, or through the end marker, that several choices share.
#[derive(Debug)]
struct Clash {
    state: StateId,
    word: Word,
    choices: Vec<Choice>,
}

#[derive(Debug)]
pub(crate) struct Decisions {
    pub length: usize,
    /// For each prefix that several choices share, the terminals after it that leave just one.
    pub settled: FxHashMap<(StateId, Word), Vec<(Choice, SetId)>>,
    /// For a prefix that is not in `settled`, a terminal that stands for its last one, as they behave alike.
    stand_ins: FxHashMap<(StateId, Word), TerminalId>,
    pub sets: Sets,
    clashes: Vec<Clash>,
}

impl Prefixes<'_> {
    /// The terminals that come after `word` in the guide set of a choice.
    pub fn guide(&mut self, state: StateId, choice: Choice, word: &[TerminalId]) -> Result<SetId> {
        let state = &self.net.states[state];
        match choice {
            Choice::Arc(index) => self.along(&state.arcs[index], word),
            Choice::Exit | Choice::Production(_) => self.follows(state.rule, word),
        }
    }
}

impl Decisions {
    /// For guide sets of minimal machines, and at most `length` terminals.
    pub fn new(guides: &Guides, length: usize) -> Result<Self> {
        let (settled, stand_ins) = Default::default();
        let mut decisions = Self { length, settled, stand_ins, sets: Sets::new(), clashes: Vec::new() };
        let mut prefixes = Prefixes::new(&guides.net);
        for (state, choices) in guides.net.state_ids().zip(&guides.choices) {
            if !guides.sets.are_disjoint(choices.iter().map(|choice| choice.1)) {
                let rule = &guides.net.grammar.rules[guides.net.states[state].rule];
                let all = choices.iter().map(|choice| choice.0).collect();
                decisions
                    .decide(&mut prefixes, state, all)
                    .map_err(|error| error.in_rule(&rule.name, rule.span))?;
            }
        }
        Ok(Self { sets: prefixes.sets, ..decisions })
    }

    fn decide(&mut self, prefixes: &mut Prefixes<'_>, state: StateId, all: Vec<Choice>) -> Result<()> {
        let end = prefixes.net.grammar.end();
        let first_clash = self.clashes.len();
        let enough = first_clash + SAMPLES;
        // Each word comes with an earlier one that behaves alike, or else with itself.
        let mut pending = vec![(Word::new(), Word::new(), all)];
        while let Some((word, alike, choices)) = pending.pop().filter(|_| self.clashes.len() < enough) {
            let has_clashed = self.clashes[first_clash..].iter().any(|clash| clash.word.starts_with(&alike));
            if let Some(&stand_in) = alike.last().filter(|_| alike != word && !has_clashed) {
                self.stand_ins.insert((state, word), stand_in);
                continue;
            }
            if word.len() == self.length || word.last() == Some(&end) {
                self.clashes.push(Clash { state, word, choices });
                continue;
            }
            let (mut seen, mut shared, mut guides) = (Sets::EMPTY, Sets::EMPTY, Vec::new());
            for choice in choices {
                let guide = prefixes.guide(state, choice, &word)?;
                let again = prefixes.sets.intersection(seen, guide);
                shared = prefixes.sets.union(shared, again);
                seen = prefixes.sets.union(seen, guide);
                guides.push((choice, guide));
            }
            prefixes.spend((8 + prefixes.sets.len(shared)) * guides.len())?;
            let first = pending.len();
            for (terminal, representative) in prefixes.with_representatives(Some(state), &word, shared)? {
                let [longer, alike] = [terminal, representative].map(|last| [&word[..], &[last]].concat());
                let rivals = guides.iter().filter(|guide| prefixes.sets.contains(guide.1, terminal));
                pending.push((longer, alike, rivals.map(|guide| guide.0).collect()));
            }
            pending[first..].reverse();
            guides.iter_mut().for_each(|guide| guide.1 = prefixes.sets.difference(guide.1, shared));
            self.settled.insert((state, word), guides);
        }
        Ok(())
    }

    /// The longer prefix that a terminal leads to, unless it settles the choice or cannot come.
    pub fn after(&self, (state, word): &(StateId, Word), terminal: TerminalId) -> Option<(StateId, Word)> {
        let mut key = (*state, [&word[..], &[terminal]].concat());
        if let Some(&stand_in) = self.stand_ins.get(&key) {
            key.1[word.len()] = stand_in;
        }
        self.settled.contains_key(&key).then_some(key)
    }

    pub fn hold(&self) -> bool {
        self.clashes.is_empty()
    }

    /// Guide sets that hold only the strings found to be shared, on a net with those strings.
    pub fn clashing(&self, guides: &Guides) -> Result<Guides> {
        let words = self.clashes.iter().map(|clash| clash.word.clone()).collect();
        let net = guides.net.with_strings(words, self.length)?;
        let mut shared: BTreeMap<(StateId, usize), Vec<TerminalId>> = BTreeMap::new();
        for clash in &self.clashes {
            let choices = guides.choices[clash.state].iter().enumerate();
            for (index, _) in choices.filter(|(_, entry)| clash.choices.contains(&entry.0)) {
                shared.entry((clash.state, index)).or_default().extend(net.terminal_of(&clash.word));
            }
        }
        let mut sets = net.sets.clone();
        let mut choices = guides.choices.clone();
        choices.iter_mut().flatten().for_each(|choice| choice.1 = Sets::EMPTY);
        for ((state, index), terminals) in shared {
            choices[state][index].1 = sets.of(terminals);
        }
        Ok(Guides { follow: vec![Sets::EMPTY; guides.follow.len()], net: Arc::new(net), sets, choices })
    }
}

#[test]
fn the_worked_example() {
    let guides = Guides::new(super::Net::of_text("S -> L c? r ; L -> n (c n)* ;")).unwrap();
    assert_eq!([1, 2].map(|length| Decisions::new(&guides, length).unwrap().hold()), [false, true]);
}
