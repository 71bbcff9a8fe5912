//! A sentence through each arc of one grammar, for each place that the other grammar can be in.
//!
//! The search walks through the net of one grammar, shortest sentences first. The recogniser of the other grammar
//! reads along. A state is visited again if that recogniser is in other kernels, or was when the call began. So
//! wherever the two nets differ, each arc is tried again. Where they agree, the walk soon repeats itself and ends.
//!
//! # Worked example
//!
//! Compare `S -> A x A ;  A -> a | b` with `S -> A x B ;  A -> a | b ;  B -> a`. One sentence for each arc gives
//! `a x a` and `b x a`, which both grammars have. But after `x` the second grammar is in another kernel. So `A` is
//! walked through again, and `a x b` is found.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::judge::{Both, Judge, Word};
use super::search::Search;
use crate::explain::sentences::paths::ArcAt;
use crate::grammar::Symbol;
use crate::id::OrderedSet;
use crate::net::StateId;
use crate::pilot::KernelId;

/// How many prefixes are kept for an arc that both grammars have.
const MOST_PREFIXES: usize = 4;

/// Which visits of one state count as different.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Visits {
    One,
    OneForEachContext,
}

/// A call that has begun and not ended.
struct Call {
    arc: ArcAt,
    prefix: Rc<Word>,
    /// The arcs of the calling rule before this call.
    passed: Vec<ArcAt>,
    /// The shortest way from its end to the end of the sentence.
    suffix: Word,
    outer: Option<usize>,
    /// The number of the nearest call that does not begin its rule, together with the kernels there.
    site: usize,
    /// Whether a sentence through it is known that both grammars have.
    is_common: bool,
}

struct Node {
    state: StateId,
    prefix: Rc<Word>,
    /// The arcs of its rule that lead here.
    passed: Vec<ArcAt>,
    both: Both,
    call: Option<usize>,
}

/// A state, with the arc and the site of its call, and the kernels of the other grammar.
type Context = (StateId, Option<(ArcAt, usize)>, usize);

struct Walk<'s, 'a> {
    search: &'s mut Search<'a>,
    side: usize,
    visits: Visits,
    limit: usize,
    calls: Vec<Call>,
    /// Each is taken out when it is visited.
    nodes: Vec<Option<Node>>,
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    kernel_sets: OrderedSet<Vec<KernelId>>,
    sites: OrderedSet<(ArcAt, usize)>,
    seen: FxHashSet<Context>,
}

impl Search<'_> {
    pub fn aim(&mut self, side: usize, visits: Visits, steps: usize) {
        let (net, mark) = (self.shortest[side].net, self.judge.mark());
        let limit = self.judge.steps() + steps;
        let (calls, nodes, queue, kernel_sets, sites, seen) = Default::default();
        let mut walk =
            Walk { search: self, side, visits, limit, calls, nodes, queue, kernel_sets, sites, seen };
        walk.add(Node {
            state: net.initial(net.axiom()),
            prefix: Rc::default(),
            passed: Vec::new(),
            both: Judge::start(),
            call: None,
        });
        while let Some(Reverse((_, index))) =
            walk.queue.pop().filter(|_| !walk.search.judge.has_passed(limit))
        {
            let node = walk.nodes[index].take().expect("a node is queued once");
            walk.visit(&node);
        }
        self.judge.go_back(mark);
    }
}

impl Walk<'_, '_> {
    fn kernels(&mut self, both: &Both) -> usize {
        let other = 1 - self.side;
        self.kernel_sets.insert_full(self.search.judge.stacks[other].kernels(&both[other])).0
    }

    /// Queues a node, and says whether it is new.
    fn add(&mut self, node: Node) -> bool {
        let call = node.call.map(|call| &self.calls[call]);
        let around = node.prefix.len() + call.map_or(0, |call| call.suffix.len());
        let key = match self.visits {
            Visits::One => (node.state, None, 0),
            Visits::OneForEachContext => {
                (node.state, call.map(|call| (call.arc, call.site)), self.kernels(&node.both))
            }
        };
        let is_new = self.seen.insert(key);
        if is_new {
            let rest = self.search.shortest[self.side].from(node.state).terminals;
            self.queue.push(Reverse((rest.saturating_add(around as u64), self.nodes.len())));
            self.nodes.push(Some(node));
        }
        is_new
    }

    fn visit(&mut self, node: &Node) {
        let (side, alphabet) = (self.side, self.search.judge.alphabet);
        let state = &self.search.shortest[side].net.states[node.state];
        let suffix: Word = node.call.map_or(Word::new(), |call| self.calls[call].suffix.clone());
        for (index, arc) in state.arcs.iter().enumerate() {
            let Some(mut rest) = self.search.ending(side, arc.to) else { continue };
            rest.extend(&suffix);
            let words: Vec<Word> = match arc.symbol {
                Symbol::Terminal(terminal) if alphabet.letters(side, terminal).len() > 1 => {
                    alphabet.letters(side, terminal).iter().map(|&letter| vec![letter]).collect()
                }
                symbol => self.search.spell(side, &[symbol]).into_iter().collect(),
            };
            for word in words {
                self.pass(node, (node.state, index), &word, &rest);
            }
            if let Symbol::Rule(rule) = arc.symbol {
                let state = self.search.shortest[side].net.initial(rule);
                self.enter(node, (node.state, index), state, rest);
            }
        }
    }

    /// Tries the sentence in which `word` stands for the symbol of an arc.
    fn pass(&mut self, node: &Node, arc: ArcAt, word: &Word, rest: &Word) {
        let (judge, limit) = (&mut self.search.judge, self.limit);
        let mark = judge.mark();
        // Copying the sentence is work too.
        judge.stacks[0].steps += 4 + (node.prefix.len() + rest.len()) / 8;
        let Some(both) = judge.read_all(&node.both, word, limit) else { return };
        let Some(verdicts) = judge.verdicts(&both, rest, limit) else { return };
        let prefix = [&node.prefix[..], word].concat();
        self.search.findings.add(&[&prefix[..], rest].concat(), verdicts, Some((self.side, arc)));
        let passed = [&node.passed[..], &[arc]].concat();
        if verdicts == [true; 2] {
            self.note_common(passed.clone(), node.call);
        }
        let state = self.search.shortest[self.side].net.states[arc.0].arcs[arc.1].to;
        let is_alive = both.iter().all(|tops| !tops.is_empty());
        if !is_alive || !self.add(Node { state, prefix: Rc::new(prefix), passed, both, call: node.call }) {
            self.search.judge.go_back(mark);
        }
    }

    /// Notes that some arcs of one rule, and all that lead to them, are in a sentence of both grammars.
    fn note_common(&mut self, mut arcs: Vec<ArcAt>, mut call: Option<usize>) {
        loop {
            let prefix = call.map_or_else(Rc::default, |call| Rc::clone(&self.calls[call].prefix));
            for arc in arcs {
                let prefixes = self.search.findings.common_arcs[self.side].entry(arc).or_default();
                if prefixes.len() < MOST_PREFIXES && !prefixes.contains(&prefix) {
                    prefixes.push(Rc::clone(&prefix));
                }
            }
            let Some(open) = call.map(|call| &mut self.calls[call]).filter(|open| !open.is_common) else {
                return;
            };
            open.is_common = true;
            (arcs, call) = ([&open.passed[..], &[open.arc]].concat(), open.outer);
        }
    }

    fn enter(&mut self, node: &Node, arc: ArcAt, state: StateId, suffix: Word) {
        let begins_rule = self.search.shortest[self.side].net.is_initial(node.state);
        let site = match node.call.filter(|_| begins_rule) {
            Some(outer) => self.calls[outer].site,
            None => {
                let kernels = self.kernels(&node.both);
                self.sites.insert_full((arc, kernels)).0
            }
        };
        self.calls.push(Call {
            arc,
            prefix: Rc::clone(&node.prefix),
            passed: node.passed.clone(),
            suffix,
            outer: node.call,
            site,
            is_common: false,
        });
        let call = Some(self.calls.len() - 1);
        if !self.add(Node {
            state,
            prefix: Rc::clone(&node.prefix),
            passed: Vec::new(),
            both: node.both.clone(),
            call,
        }) {
            self.calls.pop();
        }
    }
}

#[test]
fn the_worked_example() {
    let pilots = ["S -> A x A ; A -> a | b ;", "S -> A x B ; A -> a | b ; B -> a ;"]
        .map(|text| crate::pilot::Pilot::of_text(text, Default::default()));
    let alphabet = super::Alphabet::new([&pilots[0].net, &pilots[1].net], &[]).unwrap();
    let mut search = Search::new([&pilots[0], &pilots[1]], &alphabet);
    search.aim(0, Visits::One, 10_000);
    assert!(search.findings.only.is_empty());
    search.aim(0, Visits::OneForEachContext, 10_000);
    let (word, _) = search.findings.only.first().unwrap();
    let symbols = word.iter().map(|&letter| Symbol::Terminal(alphabet.terminal(0, letter).unwrap()));
    assert_eq!(pilots[0].net.names(symbols), "a x b");
}
