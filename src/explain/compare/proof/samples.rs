//! Short strings from each state. The prover tries a claim on them before it tries to prove the claim.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::explain::shortest::Shortest;
use crate::grammar::{Symbol, TerminalId};
use crate::id::OrderedSet;
use crate::net::StateId;

const LONGEST: u64 = 200;
const MOST_SAMPLES: usize = 48;

pub(super) type Word = Vec<TerminalId>;

pub(super) struct Samples<'a> {
    pub shortest: Shortest<'a>,
    /// By state, and by whether the calls are varied too.
    known: FxHashMap<(StateId, bool), Rc<[Word]>>,
    endings: FxHashMap<StateId, Option<Rc<[TerminalId]>>>,
}

impl<'a> Samples<'a> {
    pub fn new(shortest: Shortest<'a>) -> Self {
        Self { shortest, known: FxHashMap::default(), endings: FxHashMap::default() }
    }

    /// The shortest string from a state, unless it is long.
    pub fn ending(&mut self, state: StateId) -> Option<Rc<[TerminalId]>> {
        let shortest = &self.shortest;
        let spell = || {
            let is_short = shortest.from(state).terminals <= LONGEST;
            let symbols: Vec<Symbol> = is_short.then(|| shortest.symbols(state).collect())?;
            Some(shortest.spell(&symbols)?.into())
        };
        self.endings.entry(state).or_insert_with(spell).clone()
    }

    pub fn of_symbol(&mut self, symbol: Symbol) -> Option<Rc<[TerminalId]>> {
        match symbol {
            Symbol::Terminal(letter) => Some(Rc::new([letter])),
            Symbol::Rule(rule) => self.ending(self.shortest.net.initial(rule)),
        }
    }

    /// A string through each arc after `state`, and then through each arc of the rules that those arcs call.
    pub fn of(&mut self, state: StateId) -> Rc<[Word]> {
        self.find(state, true)
    }

    fn find(&mut self, start: StateId, varies_calls: bool) -> Rc<[Word]> {
        if let Some(known) = self.known.get(&(start, varies_calls)) {
            return Rc::clone(known);
        }
        let net = self.shortest.net;
        let mut words: OrderedSet<Word> = self.ending(start).iter().map(|word| word.to_vec()).collect();
        let mut varied: Vec<Word> = Vec::new();
        let mut seen = FxHashSet::from_iter([start]);
        let mut queue = std::collections::VecDeque::from([(start, Word::new())]);
        while let Some((state, before)) = queue.pop_front().filter(|_| words.len() < MOST_SAMPLES) {
            if net.states[state].is_final() {
                words.insert(before.clone());
            }
            for arc in &net.states[state].arcs {
                let (Some(middle), Some(after)) = (self.of_symbol(arc.symbol), self.ending(arc.to)) else {
                    continue;
                };
                words.insert([&before, &middle[..], &after[..]].concat());
                if let Some(callee) =
                    arc.symbol.rule().filter(|_| varies_calls && varied.len() < MOST_SAMPLES)
                {
                    let inner = self.find(net.initial(callee), false);
                    varied.extend(inner.iter().map(|middle| [&before, &middle[..], &after[..]].concat()));
                }
                if before.len() + middle.len() <= LONGEST as usize && seen.insert(arc.to) {
                    queue.push_back((arc.to, [&before, &middle[..]].concat()));
                }
            }
        }
        words.extend(varied);
        let words: Rc<[Word]> = words.into_iter().take(MOST_SAMPLES).collect();
        self.known.insert((start, varies_calls), Rc::clone(&words));
        words
    }
}
