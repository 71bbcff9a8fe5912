//! The entries of the ACTION table, as a course writes them.

use super::{MStateId, Pilot};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::net::{Net, StateId};

/// A reduction has the number of its production. For ELR(1), it has the number of its rule, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Shift(MStateId),
    Reduce(u32),
    Accept,
    /// It accepts if the handle is the whole stack.
    ReduceOrAccept(u32),
}

impl Net {
    /// Whether a reduction to the start rule at the end of the input is always the last move.
    pub fn always_accepts(&self) -> bool {
        let calls_start_last =
            |(rule, next): (RuleId, StateId)| rule == self.grammar.start && self.states[next].nullable;
        !self.states.iter().flat_map(|state| state.calls()).any(calls_start_last)
    }
}

impl Pilot {
    /// The entries of one cell. `always_accepts` is [`Net::always_accepts`], which is too slow to ask for each cell.
    pub fn actions(&self, id: MStateId, terminal: TerminalId, always_accepts: bool) -> Vec<Action> {
        let (grammar, cell) = (&self.net.grammar, self.cell(id, terminal));
        let shift =
            cell.shifts.then(|| self.kernels.move_on(self.kernel(id), Symbol::Terminal(terminal))).flatten();
        let mut actions = Vec::from_iter(shift.map(|step| Action::Shift(self.target(id, step))));
        for reduction in cell.reductions.iter().filter(|_| !cell.is_forbidden() || cell.reductions.len() > 1)
        {
            let rule = self.rule_of(id, reduction.item);
            let number = reduction.exit.production.map_or(rule.0 + 1, |production| production.0);
            actions.push(match (rule == grammar.start && terminal == grammar.end(), always_accepts) {
                (true, true) => Action::Accept,
                (true, false) => Action::ReduceOrAccept(number),
                (false, _) => Action::Reduce(number),
            });
        }
        actions
    }
}
