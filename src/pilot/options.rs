//! The bottom-up methods, and what can be asked of a pilot.

use std::sync::Arc;

use crate::diagnostic::{Result, limits};
use crate::grammar::Grammar;
use crate::net::{Form, Net};

/// A bottom-up parsing method.
///
/// ```
/// use elr::{Grammar, Method, Net, Pilot, PilotOptions};
///
/// let net = Net::new(&Grammar::new("S -> L '=' R | R ;  L -> '*' R | id ;  R -> L ;")?)?;
/// let mut options = PilotOptions::default();
/// options.method = Method::Slr1;
/// assert!(!Pilot::with_options(&net, options)?.is_deterministic());
/// options.method = Method::Lalr1;
/// assert!(Pilot::with_options(&net, options)?.is_deterministic());
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// ELR(1), on the grammar as it is written.
    #[default]
    Elr1,
    /// LR(0), on the grammar in BNF.
    Lr0,
    /// SLR(1), on the grammar in BNF.
    Slr1,
    /// LALR(1), on the grammar in BNF.
    Lalr1,
    /// Canonical LR(1), on the grammar in BNF.
    Lr1,
}

impl Method {
    /// The classical methods, weakest first.
    pub(crate) const CLASSICAL: [Self; 4] = [Self::Lr0, Self::Slr1, Self::Lalr1, Self::Lr1];

    /// Its short name, such as `lalr1`.
    pub fn name(self) -> &'static str {
        ["elr1", "lr0", "slr1", "lalr1", "lr1"][self as usize]
    }

    pub(crate) fn title(self) -> &'static str {
        ["ELR(1)", "LR(0)", "SLR(1)", "LALR(1)", "LR(1)"][self as usize]
    }

    /// The form of the net that this method works on.
    pub(crate) fn form(self) -> Form {
        if self == Self::Elr1 { Form::Minimal } else { Form::PrefixTrees }
    }

    pub(crate) fn net(self, grammar: &Arc<Grammar>) -> Result<Arc<Net>> {
        let net = match self.form() {
            Form::Minimal => Net::new(Arc::clone(grammar))?,
            Form::PrefixTrees => Net::classical_of_tool(grammar)?,
        };
        Ok(Arc::new(net))
    }
}

/// Which pilot to build for ELR(1) or LR(1). All give the same verdict and the same trees.
///
/// ```
/// use elr::{Grammar, Net, Pilot, PilotKind, PilotOptions};
///
/// let net = Net::new(&Grammar::new("E -> T* ;  T -> a | '(' E ')' ;")?)?;
/// let mut options = PilotOptions::default();
/// options.kind = PilotKind::Compact;
/// assert_eq!(Pilot::new(&net)?.m_states(), 9);
/// assert_eq!(Pilot::with_options(&net, options)?.m_states(), 5);
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PilotKind {
    /// For ELR(1), canonical up to 10,000 m-states and compact above. For LR(1), canonical.
    #[default]
    Auto,
    /// The textbook's pilot.
    Canonical,
    /// M-states are merged wherever that changes no action.
    Compact,
}

/// The most m-states of a canonical pilot that [`PilotKind::Auto`] keeps.
pub(crate) const AUTO_CANONICAL: usize = 10_000;

/// How to build a pilot. The default is ELR(1).
///
/// ```
/// use elr::{ErrorKind, Grammar, Net, Pilot, PilotOptions};
///
/// let net = Net::new(&Grammar::new("S -> a b c d ;")?)?;
/// let mut options = PilotOptions::default();
/// options.max_states = 3;
/// assert_eq!(Pilot::with_options(&net, options).unwrap_err().kind(), ErrorKind::Limit);
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PilotOptions {
    /// The parsing method.
    pub method: Method,
    /// The kind of pilot.
    pub kind: PilotKind,
    /// The most m-states to build.
    pub max_states: usize,
}

impl Default for PilotOptions {
    fn default() -> Self {
        Self { method: Method::default(), kind: PilotKind::default(), max_states: limits::M_STATES.most }
    }
}

/// Is told now and then how many m-states there are so far.
pub(crate) type Progress<'a> = &'a dyn Fn(usize);
