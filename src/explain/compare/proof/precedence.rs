//! Rules without precedence that derive exactly what a parser with precedence accepts.
//!
//! Precedence forbids some shifts, and forbids some reductions before certain terminals. So a rule is copied for each
//! m-state in which it is called. It is copied again for each set of terminals that cannot come after it.
//!
//! # Worked example
//!
//! With `%nonassoc '<'` and `E -> E '<' E | n`, no `<` can come after `E < E`. So the first call has two copies:
//! `E1 -> n`, after which anything can come, and `E2 -> E1 '<' E3`. The copy `E3` is only `n`.

use super::system::{System, letter_symbol, minimal};
use crate::diagnostic::{Budget, Span};
use crate::explain::compare::alphabet::Alphabet;
use crate::explain::forbidden::{Position, Restrictions};
use crate::grammar::{RuleId, Symbol};
use crate::id::{OrderedMap, OrderedSet};
use crate::net::{SetId, Sets};
use crate::pilot::{MStateId, Pilot};
use crate::regular::Nfa;

/// An item, and the terminals that cannot come next.
type Node = (Position, SetId);

/// The machine of a rule, as it runs from one node.
#[derive(Default)]
struct Call {
    nodes: OrderedSet<Node>,
    /// A call is on a copy, in [`Builder::copies`].
    arcs: Vec<(u32, Symbol, u32)>,
    /// The final nodes, by the terminals that cannot come after them.
    ends: OrderedMap<SetId, Vec<u32>>,
    /// The call and the node of each caller, with the item that it goes on in.
    callers: Vec<(usize, u32, Position)>,
}

struct Builder<'a> {
    restrictions: Restrictions<'a>,
    sets: Sets,
    calls: OrderedMap<Node, Call>,
    /// A call, and the terminals that cannot come after it.
    copies: OrderedSet<(usize, SetId)>,
    pending: Vec<(usize, u32)>,
    budget: &'a Budget,
}

impl System {
    /// Adds the copies of the rules of a pilot, and then the start rule of its side.
    pub fn add_pilot(
        &mut self,
        pilot: &Pilot,
        side: usize,
        alphabet: &Alphabet,
        budget: &Budget,
    ) -> Option<()> {
        let mut sets = pilot.net.sets.clone();
        let restrictions = Restrictions::new(pilot, &mut sets);
        let (calls, copies, pending) = Default::default();
        let mut builder = Builder { restrictions, sets, calls, copies, pending, budget };
        builder.call(MStateId::INITIAL, pilot.net.axiom(), Sets::EMPTY);
        while let Some((call, node)) = builder.pending.pop() {
            builder.expand(call, node);
            budget.check().ok()?;
        }

        let first = self.len() as u32;
        for &(call, forbidden) in &builder.copies {
            let call = &builder.calls[call];
            budget.spend(call.nodes.len() + call.arcs.len()).ok()?;
            let mut nfa = Nfa::with_places(call.nodes.len());
            for &(from, symbol, to) in &call.arcs {
                let mut connect = |symbol: Symbol| nfa.connect(from, symbol, to, Span::NOWHERE);
                match symbol {
                    Symbol::Rule(copy) => connect(Symbol::Rule(RuleId(first + copy.0))),
                    Symbol::Terminal(terminal) => {
                        alphabet.letters(side, terminal).iter().copied().map(letter_symbol).for_each(connect)
                    }
                }
            }
            call.ends[&forbidden].iter().for_each(|&node| nfa.set_final(node, 0));
            self.add(minimal(&nfa, budget)?);
        }
        let can_end = |&(call, forbidden): &(usize, SetId)| {
            call == 0 && !builder.sets.contains(forbidden, pilot.net.grammar.end())
        };
        let whole = (first..).zip(&builder.copies).filter(|(_, copy)| can_end(copy));
        self.add_start(side, &whole.map(|(rule, _)| RuleId(rule)).collect::<Vec<RuleId>>(), budget)
    }
}

impl Builder<'_> {
    fn call(&mut self, m_state: MStateId, rule: RuleId, mut forbidden: SetId) -> usize {
        let net = &self.restrictions.pilot.net;
        if !net.entry(rule).nullable {
            forbidden = self.sets.intersection(forbidden, net.entry(rule).initials);
        }
        let start = (Position { m_state, state: net.initial(rule) }, forbidden);
        let entry = self.calls.entry(start);
        let call = entry.index();
        entry.or_default();
        self.node(call, start);
        call
    }

    fn node(&mut self, call: usize, node: Node) -> u32 {
        let (index, is_new) = self.calls[call].nodes.insert_full(node);
        if is_new {
            self.pending.push((call, index as u32));
        }
        index as u32
    }

    fn connect(&mut self, call: usize, from: u32, symbol: Symbol, to: Node) {
        self.budget.count(8);
        let to = self.node(call, to);
        self.calls[call].arcs.push((from, symbol, to));
    }

    /// Lets a caller go on after the copy of `callee` that forbids these terminals.
    fn resume(&mut self, (call, from, to): (usize, u32, Position), callee: usize, forbidden: SetId) {
        let (copy, _) = self.copies.insert_full((callee, forbidden));
        self.connect(call, from, Symbol::Rule(RuleId::new(copy)), (to, forbidden));
    }

    fn expand(&mut self, call: usize, node: u32) {
        let (at, forbidden) = self.calls[call].nodes[node as usize];
        let pilot = self.restrictions.pilot;
        let state = &pilot.net.states[at.state];
        for arc in &state.arcs {
            let to = self.restrictions.after(at.m_state, arc.symbol, arc.to);
            match arc.symbol {
                Symbol::Terminal(terminal) => {
                    let sets = [forbidden, self.restrictions.forbidden_shifts(at.m_state)];
                    if !sets.iter().any(|&set| self.sets.contains(set, terminal)) {
                        self.connect(call, node, arc.symbol, (to, Sets::EMPTY));
                    }
                }
                Symbol::Rule(rule) => {
                    let callee = self.call(at.m_state, rule, forbidden);
                    self.calls[callee].callers.push((call, node, to));
                    for after in self.calls[callee].ends.keys().copied().collect::<Vec<SetId>>() {
                        self.resume((call, node, to), callee, after);
                    }
                }
            }
        }
        if state.is_final() {
            let after = self.sets.union(forbidden, self.restrictions.forbidden_reductions(at));
            let ends = self.calls[call].ends.entry(after).or_default();
            ends.push(node);
            if ends.len() == 1 {
                self.copies.insert((call, after));
                for caller in self.calls[call].callers.clone() {
                    self.resume(caller, call, after);
                }
            }
        }
    }
}

#[test]
fn the_worked_example() {
    let found =
        crate::explain::compare::compare_texts("%nonassoc '<'\nE -> E '<' E | n ;", "E -> n ('<' n)? ;");
    assert!(found.proof.is_some());
}
