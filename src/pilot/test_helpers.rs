//! Small pilots in words, for the worked examples.

use super::{MStateId, Pilot, PilotKind, PilotOptions};
use crate::grammar::Symbol;
use crate::net::{Net, SetId};

impl Pilot {
    pub fn of_text(text: &str, kind: PilotKind) -> Self {
        Self::new(Net::of_text(text), PilotOptions { kind, ..PilotOptions::default() }, &|_| {}).unwrap()
    }

    /// The m-state that some symbols lead to from I0.
    pub fn after(&self, symbols: &str) -> MStateId {
        let mut m_state = MStateId::INITIAL;
        for symbol in self.net.symbols_named(symbols) {
            m_state = self.target(m_state, self.kernels.move_on(self.kernel(m_state), symbol).unwrap());
        }
        m_state
    }

    pub fn members(&self, set: SetId) -> String {
        self.net.names(self.sets.iter(set).map(Symbol::Terminal))
    }

    /// Each item of an m-state, as `1_T {a ⊣}`.
    pub fn describe(&self, m_state: MStateId) -> Vec<String> {
        let describe = |item: super::Item| {
            format!("{} {{{}}}", self.net.state_name(item.state), self.members(item.lookahead))
        };
        self.items(m_state).map(describe).collect()
    }
}
