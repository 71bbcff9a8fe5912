//! Sets and tables that keep the useless rules.

use std::sync::Arc;

use super::{Error, Grammar, Guides, Net, Output, Pilot, Sets, ShowOptions};
use crate::pilot::{Method, PilotOptions};

/// A grammar with its unreachable and unproductive rules still in it, as answer sheets have it. Such a grammar
/// has no verdict and no parser, so it offers only sets and tables.
///
/// ```
/// let untrimmed = elr::Grammar::new("S -> a S | ε ;  U -> S z ;")?.untrimmed();
/// assert_eq!(untrimmed.sets()?.follow("S")?, ["z", "⊣"]);
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Untrimmed(Grammar);

impl Grammar {
    /// The grammar as it was read, before its useless rules were left out. A transformed one has none.
    pub fn untrimmed(&self) -> Untrimmed {
        Untrimmed(
            self.reading
                .untrimmed
                .as_ref()
                .map_or_else(|| self.clone(), |untrimmed| self.transformed(Arc::clone(untrimmed))),
        )
    }
}

impl Untrimmed {
    /// As [`Grammar::to_classical_bnf`].
    pub fn to_bnf(&self) -> Result<Self, Error> {
        self.0.to_classical_bnf().map(Self)
    }

    /// Its sets.
    pub fn sets(&self) -> Result<Sets, Error> {
        Sets::new(&Net::new(&self.0)?)
    }

    /// As [`Pilot::table`].
    pub fn table(&self, pilot: PilotOptions, options: &ShowOptions) -> Result<Output<'static>, Error> {
        Ok(Output::text(Pilot::with_options(&self.net(pilot.method)?, pilot)?.table(options)?.to_string()))
    }

    /// As [`Guides::table`]: that of ELL(1) for [`Method::Elr1`], and otherwise that of LL(1).
    pub fn predictive_table(&self, method: Method, options: &ShowOptions) -> Result<Output<'static>, Error> {
        Ok(Output::text(Guides::new(&self.net(method)?)?.table(options)?.to_string()))
    }

    fn net(&self, method: Method) -> Result<Net, Error> {
        if method == Method::Elr1 { Net::new(&self.0) } else { Net::classical(&self.0) }
    }
}
