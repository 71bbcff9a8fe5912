//! Items as a course writes them: a state of a machine, or one dotted production.

use std::collections::BTreeSet;

use super::{Net, ProductionId, SetId, StateId};
use crate::grammar::{Symbol, TerminalId};

/// In a classical net one state holds several dotted productions, and `production` picks one of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct WrittenItem {
    pub state: StateId,
    pub production: Option<ProductionId>,
}

impl WrittenItem {
    pub fn is_base(self, net: &Net) -> bool {
        !net.is_initial(self.state)
    }

    pub fn is_final(self, net: &Net) -> bool {
        self.symbols_left(net).map_or(net.states[self.state].is_final(), <[Symbol]>::is_empty)
    }

    /// For a dotted production, the symbols after the dot.
    pub fn symbols_left(self, net: &Net) -> Option<&[Symbol]> {
        Some(&net.productions[self.production?].symbols[net.states[self.state].dot..])
    }

    /// What the item becomes by a shift, if it moves on the symbol.
    pub fn after(self, net: &Net, symbol: Symbol) -> Option<Self> {
        if self.symbols_left(net).is_some_and(|left| left.first() != Some(&symbol)) {
            return None;
        }
        Some(Self { state: net.states[self.state].next(symbol)?, ..self })
    }

    /// Whether the rest of the item can be empty.
    pub fn is_nullable(self, net: &Net) -> bool {
        match self.symbols_left(net) {
            Some(left) => left.iter().all(|&symbol| is_nullable(net, symbol)),
            None => net.states[self.state].nullable,
        }
    }

    /// The terminals that can begin the rest of the item.
    pub fn initials(self, net: &Net) -> BTreeSet<TerminalId> {
        let (sets, terminal) = self.initial_parts(net);
        sets.into_iter().flat_map(|set| net.sets.iter(set)).chain(terminal).collect()
    }

    pub fn can_begin_with(self, net: &Net, wanted: TerminalId) -> bool {
        let (sets, terminal) = self.initial_parts(net);
        terminal == Some(wanted) || sets.into_iter().any(|set| net.sets.contains(set, wanted))
    }

    /// The initials as some sets, and perhaps one more terminal.
    fn initial_parts(self, net: &Net) -> (Vec<SetId>, Option<TerminalId>) {
        let Some(left) = self.symbols_left(net) else { return (vec![net.states[self.state].initials], None) };
        let mut sets = Vec::new();
        for &symbol in left {
            let Symbol::Rule(rule) = symbol else { return (sets, symbol.terminal()) };
            sets.push(net.entry(rule).initials);
            if !net.entry(rule).nullable {
                break;
            }
        }
        (sets, None)
    }
}

fn is_nullable(net: &Net, symbol: Symbol) -> bool {
    symbol.rule().is_some_and(|rule| net.entry(rule).nullable)
}
