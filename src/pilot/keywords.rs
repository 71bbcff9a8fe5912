//! Finding the arcs that kernels can share.
//!
//! Hundreds of kernels may call a rule such as `keyword -> abort | access | action`. An arc for each keyword in each
//! of them would be most of the pilot. So a kernel only names a list of *keywords*, which it shares with the others.
//! A keyword is a terminal on which one item moves alone, to a state with no arcs.
//!
//! # Worked example
//!
//! With `S -> x K | y K | z K | z c d ;  K -> a | b | c`, the kernels after `x` and `y` share the list `a b c`. After
//! `z` another item moves on `c` too, so that kernel has the list `a b`.

use rustc_hash::FxHashMap;

use crate::id::OrderedSet;
use crate::net::{Form, MachineArc, Net, StateId};

/// Fewer keywords are not worth a list.
const FEWEST: usize = 3;

/// The number of a 64-bit word of terminals, and its bits.
type Word = (usize, u64);

/// The arcs of a state in some kernels, split in two.
pub(super) struct Split {
    /// The indexes of the arcs that each of those kernels has for itself, ascending.
    pub own: Vec<u32>,
    /// The index of the list that has the others, once it has been made.
    pub list: Option<usize>,
}

pub(super) struct KeywordFinder<'a> {
    net: &'a Net,
    /// For each state, the terminals of its arcs, and those that may be keywords. It has none of those, or several.
    terminals: Vec<Vec<Word>>,
    candidates: Vec<Vec<Word>>,
    /// The terminals that leave the kernel in hand, and those that leave several of its items.
    seen: Vec<u64>,
    seen_twice: Vec<u64>,
    /// By a state, and those of its candidates that other items have too.
    known: FxHashMap<(StateId, Vec<u64>), usize>,
    pub splits: Vec<Split>,
}

/// The word and the bit of an arc's terminal.
fn bit_of(arc: &MachineArc) -> Option<Word> {
    arc.symbol.terminal().map(|terminal| (terminal.index() / 64, 1 << (terminal.0 % 64)))
}

fn bit_of_candidate(net: &Net, arc: &MachineArc) -> Option<Word> {
    bit_of(arc).filter(|_| net.states[arc.to].arcs.is_empty())
}

/// Joins the bits of each word.
fn words(bits: impl Iterator<Item = Word>) -> Vec<Word> {
    let mut words: Vec<Word> = bits.collect();
    words.sort_unstable();
    words.dedup_by(|later, kept| {
        kept.1 |= if later.0 == kept.0 { later.1 } else { 0 };
        later.0 == kept.0
    });
    words
}

fn candidates(net: &Net, state: StateId) -> Vec<Word> {
    let bits = net.states[state].arcs.iter().filter_map(|arc| bit_of_candidate(net, arc));
    if bits.clone().count() < FEWEST { Vec::new() } else { words(bits) }
}

impl<'a> KeywordFinder<'a> {
    pub fn new(net: &'a Net) -> Self {
        let seen = vec![0; net.grammar.terminals.len().div_ceil(64)];
        Self {
            net,
            terminals: net.states.iter().map(|state| words(state.arcs.iter().filter_map(bit_of))).collect(),
            candidates: net.state_ids().map(|state| candidates(net, state)).collect(),
            seen_twice: seen.clone(),
            seen,
            known: FxHashMap::default(),
            splits: Vec::new(),
        }
    }

    /// For each item of a kernel, the index of its split. An item with none has no keywords.
    pub fn split(&mut self, items: &[StateId]) -> Vec<Option<usize>> {
        if items.iter().all(|&state| self.candidates[state].is_empty()) {
            return vec![None; items.len()];
        }
        self.seen.fill(0);
        self.seen_twice.fill(0);
        for &state in items {
            for &(word, bits) in &self.terminals[state] {
                self.seen_twice[word] |= self.seen[word] & bits;
                self.seen[word] |= bits;
            }
        }
        items.iter().map(|&state| self.split_of(state)).collect()
    }

    fn split_of(&mut self, state: StateId) -> Option<usize> {
        let candidates = Some(&self.candidates[state]).filter(|words| !words.is_empty())?;
        let shared = candidates.iter().map(|&(word, bits)| self.seen_twice[word] & bits).collect();
        let index = *self.known.entry((state, shared)).or_insert(self.splits.len());
        if index == self.splits.len() {
            self.splits.push(Split { own: self.own_arcs(state), list: None });
        }
        Some(index)
    }

    fn own_arcs(&self, state: StateId) -> Vec<u32> {
        let net = self.net;
        let mut targets = OrderedSet::default();
        let mut is_keyword = |arc: &MachineArc| {
            let is_alone =
                bit_of_candidate(net, arc).is_some_and(|(word, bit)| self.seen_twice[word] & bit == 0);
            // In a minimal machine, many keywords have one move. The first stays with the kernel, and makes it.
            is_alone && !(net.form == Form::Minimal && targets.insert(arc.to))
        };
        (0..)
            .zip(&net.states[state].arcs)
            .filter(|(_, arc)| !is_keyword(arc))
            .map(|(index, _)| index)
            .collect()
    }
}

#[test]
fn the_worked_example() {
    let options = super::PilotOptions { method: super::Method::Lalr1, ..Default::default() };
    let grammar = Net::of_text("S -> x K | y K | z K | z c d ; K -> a | b | c ;").grammar.clone();
    let pilot =
        super::Pilot::new(std::sync::Arc::new(Net::classical(&grammar).unwrap()), options, &|_| {}).unwrap();
    let list = |prefix: &str| pilot.kernel(pilot.after(prefix)).keywords[0].list;
    let length = |prefix: &str| pilot.kernels.keyword_lists[list(prefix)].len();
    assert_eq!((list("x"), length("x"), length("z")), (list("y"), 3, 2));
}
