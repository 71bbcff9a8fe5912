//! Items as a student writes them: a state of a machine, or one dotted production.

use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::{Symbol, TerminalId};
use crate::net::{Net, ProductionId, StateId};
use crate::pilot::{MStateId, Pilot};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Row {
    pub state: StateId,
    pub production: Option<ProductionId>,
}

/// The items of an m-state with their look-aheads, which are empty if the method has none.
pub(super) type Contents = BTreeMap<Row, BTreeSet<TerminalId>>;

impl Row {
    pub fn is_base(self, net: &Net) -> bool {
        !net.is_initial(self.state)
    }

    pub fn is_final(self, net: &Net) -> bool {
        let state = &net.states[self.state];
        self.production.map_or(state.is_final(), |own| net.productions[own].symbols.len() == state.dot)
    }

    /// What it becomes by a shift, if it moves on the symbol.
    pub fn after(self, net: &Net, symbol: Symbol) -> Option<Self> {
        let state = &net.states[self.state];
        let moves = |own: ProductionId| net.productions[own].symbols.get(state.dot) == Some(&symbol);
        let next = state.next(symbol).filter(|_| self.production.is_none_or(moves))?;
        Some(Self { state: next, ..self })
    }

    /// Whether what is left of it can begin with a terminal, or with none whether it can be empty.
    pub(super) fn begins(self, net: &Net, terminal: Option<TerminalId>) -> bool {
        let state = &net.states[self.state];
        let Some(production) = self.production else {
            return terminal.map_or(state.nullable, |own| net.sets.contains(state.initials, own));
        };
        for &symbol in &net.productions[production].symbols[state.dot..] {
            let Symbol::Rule(rule) = symbol else { return symbol.terminal() == terminal };
            if terminal.is_some_and(|own| net.sets.contains(net.entry(rule).initials, own)) {
                return true;
            }
            if !net.entry(rule).nullable {
                return false;
            }
        }
        terminal.is_none()
    }
}

pub(super) fn contents(pilot: &Pilot, m_state: MStateId) -> Contents {
    let mut contents = Contents::new();
    for item in pilot.items(m_state) {
        let dotted = &pilot.net.states[item.state].dotted;
        let lookahead: BTreeSet<TerminalId> =
            pilot.sets.iter(item.lookahead).filter(|_| pilot.shows_lookahead()).collect();
        for production in dotted.iter().copied().map(Some).chain(dotted.is_empty().then_some(None)) {
            contents.insert(Row { state: item.state, production }, lookahead.clone());
        }
    }
    contents
}

pub(super) fn base(net: &Net, contents: &Contents) -> Contents {
    contents.iter().filter(|(row, _)| row.is_base(net)).map(|(&row, own)| (row, own.clone())).collect()
}

/// The base that some items give on a symbol.
pub(super) fn shifted(net: &Net, contents: &Contents, symbol: Symbol) -> Contents {
    let mut base = Contents::new();
    for (row, lookahead) in contents {
        if let Some(next) = row.after(net, symbol) {
            base.entry(next).or_default().extend(lookahead);
        }
    }
    base
}
