//! What precedence leaves of a shift and the reductions that compete with it.
//!
//! Each reduction gets a [`Ruling`] against the shift, which depends on the kernel alone. The rulings
//! are then applied as yacc applies them: in the order of the productions, until one displaces the shift.
//! Other tools differ where a level is missing or several reductions compete: see [`Resolution`].
//!
//! # Worked example
//!
//! ```text
//! %nonassoc '<'   %left '+'   E -> E '<' E | E '+' E | n ;
//! ```
//!
//! | After | On `<` | On `+` |
//! | --- | --- | --- |
//! | `E < E` | equal levels that may not chain: an error | the terminal is tighter: shift |
//! | `E + E` | the handle is tighter: reduce | equal levels, from the left: reduce |

use std::cmp::Ordering;

use super::{Kernel, MStateId, Pilot};
use crate::grammar::{Associativity, Grammar, LevelId, Resolution, TerminalId};
use crate::net::{Exit, Net, Operators, ProductionId};

/// What precedence says of one reduction against one shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ruling {
    Reduce,
    Shift,
    /// `%nonassoc`: neither.
    Reject,
    /// The level of another reduction wins, as in Lemon.
    OtherReduction,
    /// A level is missing, or there is no associativity to break a tie.
    Silent,
    /// The order of ANTLR's alternatives would speak, if the terminal were known to be one operator.
    Unsure(Doubt),
}

/// What else a terminal may be than the one operator that would take the operand before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Doubt {
    /// The beginning of several operators, some tighter than the handle and some not.
    SeveralOperators,
    /// An operator within a longer alternative, which still needs the operand.
    LongerAlternative,
    /// A terminal of a rule that called this one.
    Caller,
}

impl Ruling {
    pub fn drops_shift(self) -> bool {
        matches!(self, Self::Reduce | Self::Reject)
    }

    pub fn drops_reduction(self) -> bool {
        matches!(self, Self::Shift | Self::Reject | Self::OtherReduction)
    }

    pub fn drops_any(self) -> bool {
        self.drops_shift() || self.drops_reduction()
    }

    fn between(grammar: &Grammar, handle: Option<LevelId>, terminal: Option<LevelId>) -> Self {
        let (handle, terminal) = match (handle, terminal) {
            _ if grammar.is_lowest(handle) => return Self::Shift,
            (Some(handle), Some(terminal)) => (handle, terminal),
            (Some(_), None) if grammar.resolution.reduces_before_unranked() => return Self::Reduce,
            (None, Some(_)) if grammar.resolution.shifts_after_unranked() => return Self::Shift,
            _ => return Self::Silent,
        };
        match (handle.cmp(&terminal), grammar.levels[handle].associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => Self::Reduce,
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Self::Shift,
            (Ordering::Equal, Associativity::Forbidden) => Self::Reject,
            (Ordering::Equal, Associativity::Undeclared | Associativity::Lowest) => Self::Silent,
        }
    }
}

impl Grammar {
    /// Whether an operator at the level `next` takes the operand that ends a handle.
    pub fn takes_operand(&self, handle: Option<LevelId>, next: Option<LevelId>) -> bool {
        !Ruling::between(self, handle, next).drops_shift()
    }

    fn is_lowest(&self, level: Option<LevelId>) -> bool {
        level.is_some_and(|level| self.levels[level].associativity == Associativity::Lowest)
    }

    /// Of two reductions in the order of their productions, the one that their levels drop.
    fn loser(&self, earlier: Reduction, later: Reduction) -> Option<Reduction> {
        match (self.is_lowest(earlier.exit.level), self.is_lowest(later.exit.level)) {
            (true, true) => None,
            (true, false) => Some(earlier),
            (false, true) => Some(later),
            (false, false) => match earlier.exit.level?.cmp(&later.exit.level?) {
                Ordering::Less => Some(earlier),
                // Happy reports a conflict if the tighter production is written first.
                Ordering::Greater if self.resolution == Resolution::Lemon => Some(later),
                _ => None,
            },
        }
    }
}

impl Kernel {
    /// The ruling on a reduction by the final `item` against the shift of `terminal`.
    fn weigh(&self, net: &Net, item: u32, exit: Exit, terminal: TerminalId) -> Ruling {
        let rule = net.states[self.state(item)].rule;
        match net.operators.get(&rule).filter(|operators| operators.levels.contains_key(&terminal)) {
            Some(operators) => self.weigh_operator(net, operators, exit, terminal),
            None => Ruling::between(&net.grammar, exit.level, net.grammar.level_against(rule, terminal)),
        }
    }

    /// ANTLR looks as far ahead as it must, so its order of alternatives only chooses among the trees
    /// of a sentence. It is applied only where the action that it drops could lose none.
    fn weigh_operator(&self, net: &Net, operators: &Operators, exit: Exit, terminal: TerminalId) -> Ruling {
        let base = self.base_states();
        if !base.contains(&operators.after_operand) {
            // No operator of this rule can begin here, so its order says nothing of this shift.
            return Ruling::Silent;
        }
        let levels = operators.levels[&terminal];
        let [loosest, tightest] = levels.map(|level| Ruling::between(&net.grammar, exit.level, level));
        if loosest == Ruling::Silent || tightest == Ruling::Silent {
            return Ruling::Silent;
        }
        let others_go_on =
            base.iter().any(|&state| state != operators.after_operand && !net.states[state].arcs.is_empty());
        if loosest == tightest && loosest.drops_shift() && !others_go_on {
            // Whatever the terminal is, it can be read once the handle is reduced.
            return loosest;
        }
        if net.sets.contains(operators.of_callers, terminal) {
            Ruling::Unsure(Doubt::Caller)
        } else if loosest != tightest {
            Ruling::Unsure(Doubt::SeveralOperators)
        } else if loosest == Ruling::Shift {
            Ruling::Shift
        } else {
            Ruling::Unsure(Doubt::LongerAlternative)
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reduction {
    pub item: u32,
    pub exit: Exit,
    pub ruling: Ruling,
}

impl Reduction {
    /// Whether this is the classical methods' `S' -> S`.
    pub fn accepts(&self) -> bool {
        self.exit.production == Some(ProductionId::ADDED)
    }

    /// Its place in the order of the productions.
    fn turn(&self) -> (u32, u32) {
        (self.exit.rank, self.item)
    }

    fn is_same(&self, other: &Self) -> bool {
        (self.item, self.exit.production) == (other.item, other.exit.production)
    }
}

/// What an m-state can do on one terminal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    /// The reductions before precedence.
    pub candidates: Vec<Reduction>,
    /// The candidate that displaced the shift.
    pub winner: Option<Reduction>,
    /// What is left. The reductions are in order of preference.
    pub shifts: bool,
    pub reductions: Vec<Reduction>,
    /// Several reductions compete with the shift, and the levels say something of one of them.
    pub is_crowded: bool,
}

impl Cell {
    /// Whether `%nonassoc` made the terminal an error here.
    pub fn is_forbidden(&self) -> bool {
        self.winner.is_some_and(|winner| winner.ruling == Ruling::Reject)
    }

    /// Whether a parser may reduce by the final `item`.
    pub fn reduces(&self, item: u32) -> bool {
        !self.is_forbidden() && self.reductions.iter().any(|reduction| reduction.item == item)
    }

    /// Whether precedence has dropped an action.
    pub fn is_resolved(&self) -> bool {
        self.candidates.iter().any(|reduction| reduction.ruling.drops_any())
    }

    /// Whether the tool lets the levels act in this crowded cell.
    fn takes_rulings(&self, resolution: Resolution) -> bool {
        let all = |ruling: Ruling| self.candidates.iter().all(|candidate| candidate.ruling == ruling);
        match resolution {
            _ if self.candidates.iter().all(|candidate| candidate.is_same(&self.candidates[0])) => true,
            Resolution::Menhir => all(Ruling::Shift) || all(Ruling::Reject),
            Resolution::Cup => false,
            _ => true,
        }
    }

    /// Applies the rulings. The first reduction to beat the shift displaces it.
    fn weigh_against_shift(&mut self, has_shift: bool, resolution: Resolution) {
        let winners = self.candidates.iter().copied().filter(|reduction| reduction.ruling.drops_shift());
        self.winner = winners.min_by_key(Reduction::turn);
        self.shifts = has_shift && self.winner.is_none();
        self.reductions.clear();
        for candidate in &self.candidates {
            // After the winner there is no shift left to lose to. Menhir and Happy weigh the later ones too.
            let is_weighed = matches!(resolution, Resolution::Menhir | Resolution::Happy)
                || self.winner.is_none_or(|winner| candidate.turn() <= winner.turn());
            // In Lemon, a reduction that makes the terminal an error still competes with the others.
            let still_competes =
                resolution == Resolution::Lemon && candidate.ruling == Ruling::Reject && self.is_crowded;
            if still_competes || !(is_weighed && candidate.ruling.drops_reduction()) {
                self.reductions.push(*candidate);
            }
        }
        // Alternatives that match one string are one reduction to a machine, whatever their levels.
        self.reductions.dedup_by(|later, earlier| later.is_same(earlier));
    }

    /// Compares the reductions in the order of their productions. The first tie leaves the rest in conflict.
    fn weigh_against_each_other(&mut self, grammar: &Grammar) {
        let mut rivals = self.reductions.clone();
        rivals.sort_by_key(Reduction::turn);
        let mut best = rivals[0];
        for &next in &rivals[1..] {
            let Some(loser) = grammar.loser(best, next) else { return };
            if loser.is_same(&best) {
                best = next;
            }
            self.reductions.retain(|reduction| !reduction.is_same(&loser));
            for candidate in self.candidates.iter_mut().filter(|candidate| candidate.is_same(&loser)) {
                candidate.ruling = Ruling::OtherReduction;
            }
        }
    }
}

impl Pilot {
    /// The terminals on which precedence may drop an action of an m-state.
    pub fn weighed_terminals(&self, m_state: MStateId) -> Vec<TerminalId> {
        let (kernel, resolution) = (self.kernel(m_state), self.net.grammar.resolution);
        let has_level =
            |&item: &u32| self.net.states[kernel.state(item)].exits.iter().any(|e| e.level.is_some());
        if !kernel.finals.iter().any(has_level) && !resolution.shifts_after_unranked() {
            return Vec::new();
        }
        let mut terminals: Vec<TerminalId> = self.sets.iter(kernel.shifts).collect();
        if resolution.compares_reductions() && kernel.finals.len() > 1 {
            terminals
                .extend(kernel.finals.iter().flat_map(|&item| self.sets.iter(self.lookahead(m_state, item))));
            terminals.sort_unstable();
            terminals.dedup();
        }
        terminals
    }

    /// Fills `cell`, whose space is used again.
    pub fn decide(&self, m_state: MStateId, terminal: TerminalId, cell: &mut Cell) {
        let kernel = self.kernel(m_state);
        let has_shift = self.sets.contains(kernel.shifts, terminal);
        cell.candidates.clear();
        for &item in &kernel.finals {
            if !self.sets.contains(self.lookahead(m_state, item), terminal) {
                continue;
            }
            for &exit in &self.net.states[kernel.state(item)].exits {
                let ruling =
                    if has_shift { kernel.weigh(&self.net, item, exit, terminal) } else { Ruling::Silent };
                cell.candidates.push(Reduction { item, exit, ruling });
            }
        }

        let grammar = &self.net.grammar;
        cell.is_crowded = cell.candidates.len() > 1 && cell.is_resolved();
        if cell.is_crowded && !cell.takes_rulings(grammar.resolution) {
            cell.candidates.iter_mut().for_each(|candidate| candidate.ruling = Ruling::Silent);
        }
        cell.weigh_against_shift(has_shift, grammar.resolution);
        if cell.reductions.len() > 1 && grammar.resolution.compares_reductions() {
            cell.weigh_against_each_other(grammar);
        }
    }

    pub fn cell(&self, m_state: MStateId, terminal: TerminalId) -> Cell {
        let mut cell = Cell::default();
        self.decide(m_state, terminal, &mut cell);
        cell
    }
}

#[test]
fn the_worked_example() {
    let pilot = Pilot::of_text("%nonassoc '<'\n%left '+'\nE -> E '<' E | E '+' E | n ;", Default::default());
    let left = |prefix, terminal| {
        let cell = pilot.cell(pilot.after(prefix), pilot.net.terminal_named(terminal));
        (cell.shifts, cell.reductions.len(), cell.is_forbidden())
    };
    assert_eq!([left("E < E", "<"), left("E < E", "+")], [(false, 0, true), (true, 0, false)]);
    assert_eq!([left("E + E", "<"), left("E + E", "+")], [(false, 1, false); 2]);
    assert!(pilot.is_deterministic());
}
