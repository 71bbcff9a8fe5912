//! Nullable, FIRST and FOLLOW round by round. Each round uses only what the rounds before it found.

use std::collections::BTreeSet;

use crate::diagnostic::{Budget, Result};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::id::OrderedMap;
use crate::net::{Net, StateId};

/// Why a set gets some terminals. `past` is the nullable rules that are looked past.
#[derive(Clone)]
pub(crate) enum Reason {
    Start,
    /// The rule can begin with this symbol.
    Begins {
        symbol: Symbol,
        past: Vec<RuleId>,
    },
    /// In the rule `within`, this symbol comes after it.
    Precedes {
        within: RuleId,
        symbol: Symbol,
        past: Vec<RuleId>,
    },
    Ends {
        within: RuleId,
        past: Vec<RuleId>,
    },
}

pub(crate) struct Addition {
    pub round: usize,
    pub rule: RuleId,
    pub terminals: Vec<TerminalId>,
    pub reason: Reason,
}

pub(crate) struct Nullable {
    pub round: usize,
    pub rule: RuleId,
    /// The rules, all known to be nullable, that it can consist of.
    pub parts: Vec<RuleId>,
}

pub(crate) struct Rounds {
    pub nullable: Vec<Nullable>,
    pub first: Vec<Addition>,
    pub follow: Vec<Addition>,
}

type Terminals = Vec<BTreeSet<TerminalId>>;

struct Worker<'a> {
    net: &'a Net,
    budget: &'a Budget,
    is_nullable: Vec<bool>,
}

impl Rounds {
    pub fn new(net: &Net, budget: &Budget) -> Result<Self> {
        let mut worker = Worker { net, budget, is_nullable: vec![false; net.grammar.rules.len()] };
        let nullable = worker.nullable()?;
        let beginnings = worker.beginnings()?;
        let (first, first_sets) = worker.grow(&beginnings, None)?;
        let neighbours = worker.neighbours()?;
        let (follow, _) = worker.grow(&neighbours, Some(&first_sets))?;
        Ok(Self { nullable, first, follow })
    }
}

impl Worker<'_> {
    /// The states that nullable rules lead to from one, each with the fewest such rules.
    fn past_nullable(&mut self, from: StateId) -> Result<OrderedMap<StateId, Vec<RuleId>>> {
        let mut reached = OrderedMap::from_iter([(from, Vec::new())]);
        let mut next = 0;
        while let Some((state, past)) = reached.get_index(next).map(|(&state, past)| (state, past.clone())) {
            let current = &self.net.states[state];
            self.budget.spend((1 + current.arcs.len()) * (1 + past.len()))?;
            for (rule, to) in current.calls().filter(|call| self.is_nullable[call.0]) {
                reached.entry(to).or_insert_with(|| [&past[..], &[rule]].concat());
            }
            next += 1;
        }
        Ok(reached)
    }

    fn nullable(&mut self) -> Result<Vec<Nullable>> {
        let (net, mut found) = (self.net, Vec::new());
        for round in 1.. {
            let before = found.len();
            for rule in net.grammar.rule_ids() {
                self.budget.spend(1)?;
                if self.is_nullable[rule] {
                    continue;
                }
                let mut reached = self.past_nullable(net.initial(rule))?.into_iter();
                let ending = reached.find(|entry| net.states[entry.0].is_final());
                found.extend(ending.map(|(_, parts)| Nullable { round, rule, parts }));
            }
            if found.len() == before {
                break;
            }
            found[before..].iter().for_each(|nullable| self.is_nullable[nullable.rule] = true);
        }
        Ok(found)
    }

    fn beginnings(&mut self) -> Result<Vec<(RuleId, Reason)>> {
        let (net, mut reasons) = (self.net, Vec::new());
        for rule in net.grammar.rule_ids() {
            for (state, past) in self.past_nullable(net.initial(rule))? {
                let arcs = net.states[state].arcs.iter();
                reasons.extend(
                    arcs.map(|arc| (rule, Reason::Begins { symbol: arc.symbol, past: past.clone() })),
                );
            }
        }
        Ok(reasons)
    }

    fn neighbours(&mut self) -> Result<Vec<(RuleId, Reason)>> {
        let net = self.net;
        let mut reasons = vec![(net.grammar.start, Reason::Start)];
        for caller in &net.states {
            for (rule, after) in caller.calls() {
                for (state, past) in self.past_nullable(after)? {
                    let (within, current) = (caller.rule, &net.states[state]);
                    let precedes = |symbol: Symbol| Reason::Precedes { within, symbol, past: past.clone() };
                    reasons.extend(current.arcs.iter().map(|arc| (rule, precedes(arc.symbol))));
                    reasons.extend(current.is_final().then_some((rule, Reason::Ends { within, past })));
                }
            }
        }
        reasons.sort_by_key(|reason| reason.0);
        Ok(reasons)
    }

    /// Applies the reasons until no set grows. Without `first`, the sets that grow are FIRST themselves.
    fn grow(
        &mut self,
        reasons: &[(RuleId, Reason)],
        first: Option<&Terminals>,
    ) -> Result<(Vec<Addition>, Terminals)> {
        let mut sets: Terminals = vec![BTreeSet::new(); self.net.grammar.rules.len()];
        let mut additions = Vec::new();
        for round in 1.. {
            let (known, before) = (sets.clone(), additions.len());
            self.budget.spend(known.iter().map(|set| 1 + set.len()).sum())?;
            for (rule, reason) in reasons {
                let mut terminals: Vec<TerminalId> = match *reason {
                    Reason::Start => vec![self.net.grammar.end()],
                    Reason::Ends { within, .. } => known[within].iter().copied().collect(),
                    Reason::Begins { symbol, .. } | Reason::Precedes { symbol, .. } => match symbol {
                        Symbol::Terminal(terminal) => vec![terminal],
                        Symbol::Rule(called) => first.unwrap_or(&known)[called].iter().copied().collect(),
                    },
                };
                self.budget.spend(1 + terminals.len())?;
                terminals.retain(|&terminal| sets[*rule].insert(terminal));
                if !terminals.is_empty() {
                    additions.push(Addition { round, rule: *rule, terminals, reason: reason.clone() });
                }
            }
            if additions.len() == before {
                break;
            }
        }
        Ok((additions, sets))
    }
}
