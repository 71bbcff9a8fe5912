//! The points on which parser generators differ, where a verdict depends on them.

use super::{Grammar, Precedence};

/// How a tool uses levels of precedence, once each handle has its level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Resolution {
    #[default]
    Yacc,
    Menhir,
    Lemon,
    Cup,
    Happy,
    Jison,
    Ply,
}

impl Resolution {
    pub const ALL: [Self; 7] =
        [Self::Yacc, Self::Menhir, Self::Lemon, Self::Cup, Self::Happy, Self::Jison, Self::Ply];

    /// The word after `%resolve`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Yacc => "yacc",
            Self::Menhir => "menhir",
            Self::Lemon => "lemon",
            Self::Cup => "cup",
            Self::Happy => "happy",
            Self::Jison => "jison",
            Self::Ply => "ply",
        }
    }

    /// Whether a handle with a level is reduced before a terminal that has none.
    pub fn reduces_before_unranked(self) -> bool {
        matches!(self, Self::Cup | Self::Ply)
    }

    /// Whether a terminal with a level is shifted after a handle that has none.
    pub fn shifts_after_unranked(self) -> bool {
        self == Self::Cup
    }

    /// Whether the tool reports conflicts in LALR(1) states that precedence has made unreachable.
    pub fn keeps_unreachable_states(self) -> bool {
        !matches!(self, Self::Yacc | Self::Menhir)
    }

    /// Whether the tool weighs several reductions against a shift in the order of its own items.
    pub fn has_its_own_order(self) -> bool {
        matches!(self, Self::Happy | Self::Jison | Self::Ply)
    }

    /// Whether levels also decide between two reductions.
    pub fn compares_reductions(self) -> bool {
        matches!(self, Self::Lemon | Self::Happy)
    }
}

/// How a tool turns EBNF into BNF.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Helpers {
    /// A helper rule for each option, group and list. Lists recurse on the right.
    #[default]
    RightRecursive,
    /// The same, but lists recurse on the left, as in Jison.
    LeftRecursive,
    /// Options and groups are multiplied out, and equal lists share one left-recursive rule that is never
    /// empty. LALRPOP and Lark do this.
    MultipliedOut {
        /// Lark keeps only one of several equal productions.
        drops_repeats: bool,
    },
}

impl Grammar {
    /// Updates the alternatives that take the level of their first terminal that has one.
    pub fn assign_first_levels(&mut self) {
        let alternatives = self.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
        for alternative in alternatives.filter(|alternative| alternative.takes_first_level) {
            let mut terminals = alternative.expr.leaves().filter_map(|(symbol, _)| symbol.terminal());
            let first = terminals.find_map(|terminal| self.terminals[terminal].level);
            drop(terminals);
            alternative.precedence = first.map_or(Precedence::LastTerminal, |_| Precedence::Given(first));
        }
    }
}
