//! The first sentences of a grammar, by length and then by the order of the terminals.
//!
//! A string from a state is a string of an arc's symbol, and then one from that arc's target. To put a
//! lesser string in either place gives a lesser whole. So the first n strings of a state are made of the
//! first n of others, and one queue can find them for all states at once. It puts first the string whose
//! shortest sentence is shortest, so that a state far from the axiom gets no more strings than are needed.
//!
//! # Worked example
//!
//! In `S -> A A ;  A -> a | b c`, `0_A` has `a` and `b c`, and the state between the calls has the same. The
//! first arc of `S` joins one of each: `a a`, and then `a b c` before `b c a`, and `b c b c` last.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::paths::{ArcAt, ShortestPaths};
use crate::diagnostic::{Budget, Result, limits};
use crate::explain::shortest::joined;
use crate::grammar::{Symbol, TerminalId};
use crate::net::StateId;

/// The string number `head` of an arc's symbol, and the string number `tail` of its target.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    arc: ArcAt,
    head: usize,
    tail: usize,
}

/// The order of the fields is that of the queue.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    sentence_length: u64,
    length: usize,
    string: Vec<TerminalId>,
    state: StateId,
    /// The empty string of a final state has none.
    pair: Option<Pair>,
}

pub(super) struct Enumeration {
    pub sentences: Vec<Vec<TerminalId>>,
    /// Whether any string was passed over for its length.
    pub has_longer: bool,
}

struct Enumerator<'a> {
    paths: &'a ShortestPaths<'a>,
    budget: &'a Budget,
    /// The strings of each state so far, in order.
    strings: Vec<Vec<Vec<TerminalId>>>,
    /// For each state, the pairs that need its next string.
    waiting: Vec<Vec<Pair>>,
    queue: BinaryHeap<Reverse<Candidate>>,
    has_longer: bool,
}

/// Fewer than `wanted` only if there are no more within the limit on length.
pub(super) fn first_sentences(
    paths: &ShortestPaths<'_>,
    wanted: usize,
    budget: &Budget,
) -> Result<Enumeration> {
    let net = paths.shortest.net;
    let axiom = net.initial(net.axiom());
    let mut search = Enumerator {
        paths,
        budget,
        strings: vec![Vec::new(); net.states.len()],
        waiting: vec![Vec::new(); net.states.len()],
        queue: BinaryHeap::new(),
        has_longer: false,
    };
    for state in net.state_ids().filter(|&state| net.states[state].is_final()) {
        search.enqueue(state, Vec::new(), None)?;
    }
    for arc in paths.arcs().filter(|&arc| paths.through(arc) != u64::MAX) {
        search.offer(Pair { arc, head: 0, tail: 0 })?;
    }
    while search.strings[axiom].len() < wanted {
        let Some(Reverse(candidate)) = search.queue.pop() else { break };
        if search.strings[candidate.state].len() < wanted {
            search.take(candidate)?;
        }
    }
    Ok(Enumeration { sentences: std::mem::take(&mut search.strings[axiom]), has_longer: search.has_longer })
}

impl Enumerator<'_> {
    fn take(&mut self, Candidate { string, state, pair, .. }: Candidate) -> Result<()> {
        // Strings come in order, so one that has several trees comes several times in a row.
        if self.strings[state].last() != Some(&string) {
            self.strings[state].push(string);
            for waiting in std::mem::take(&mut self.waiting[state]) {
                self.offer(waiting)?;
            }
        }
        // Each pair is offered once, by the one before it in its row, or at the head of a row by the one above.
        let Some(pair) = pair else { return Ok(()) };
        self.offer(Pair { tail: pair.tail + 1, ..pair })?;
        if pair.tail == 0 {
            self.offer(Pair { head: pair.head + 1, ..pair })?;
        }
        Ok(())
    }

    /// Queues a pair, or has it wait for a part that is not yet known.
    fn offer(&mut self, pair: Pair) -> Result<()> {
        let net = self.paths.shortest.net;
        let (state, index) = pair.arc;
        let arc = &net.states[state].arcs[index];
        let head: &[TerminalId] = match &arc.symbol {
            Symbol::Terminal(terminal) if pair.head == 0 => std::slice::from_ref(terminal),
            Symbol::Terminal(_) => return Ok(()),
            Symbol::Rule(rule) => {
                let Some(head) = self.strings[net.initial(*rule)].get(pair.head) else {
                    self.waiting[net.initial(*rule)].push(pair);
                    return Ok(());
                };
                head
            }
        };
        let Some(tail) = self.strings[arc.to].get(pair.tail) else {
            self.waiting[arc.to].push(pair);
            return Ok(());
        };
        self.enqueue(state, [head, tail].concat(), Some(pair))
    }

    fn enqueue(&mut self, state: StateId, string: Vec<TerminalId>, pair: Option<Pair>) -> Result<()> {
        self.budget.spend(1 + string.len())?;
        let sentence_length = joined(self.paths.around[state], string.len() as u64);
        if sentence_length <= limits::SENTENCE_LENGTH.most as u64 {
            self.queue.push(Reverse(Candidate {
                sentence_length,
                length: string.len(),
                string,
                state,
                pair,
            }));
        } else if sentence_length != u64::MAX {
            self.has_longer = true;
        }
        Ok(())
    }
}

#[test]
fn the_worked_example() {
    let net = crate::net::Net::of_text("S -> A A ; A -> a | b c ;");
    let paths = ShortestPaths::new(crate::explain::shortest::Shortest::new(&net));
    let found = first_sentences(&paths, 10, &net.grammar.budget(1000)).unwrap().sentences;
    let found: Vec<String> =
        found.into_iter().map(|sentence| net.names(sentence.into_iter().map(Symbol::Terminal))).collect();
    assert_eq!(found, ["a a", "a b c", "b c a", "b c b c"]);
}
