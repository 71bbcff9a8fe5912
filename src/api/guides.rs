//! The top-down methods.

use std::sync::Arc;

use super::{Error, Net, Output, ShowOptions, Verdict};
use crate::diagnostic::{Diagnostic, limits};
use crate::explain::TopDownVerdict;
use crate::net;
use crate::pilot::Method;
use crate::render::automata::table::ParsingTable;
use crate::render::verdict::{summary, top_down};

/// The sets that steer a top-down parser: the guide sets of ELL(1) or, on a [classical](Net::classical)
/// net, the selection sets of LL(1). Cloning is cheap.
///
/// ```
/// use elr::{Grammar, Guides, Net, Parser};
///
/// let guides = Guides::new(&Net::new(&Grammar::new("S -> '(' S* ')' | a ;")?)?)?;
/// assert!(guides.is_deterministic());
/// assert!(Parser::predictive(&guides)?.parse("(a ())").is_ok());
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Guides {
    pub(super) net: Net,
    pub(super) guides: Arc<net::Guides>,
}

impl Guides {
    /// Works out the sets.
    pub fn new(net: &Net) -> Result<Self, Error> {
        let guides = net::Guides::new(Arc::clone(&net.net)).map_err(|error| net.grammar.error(error))?;
        Ok(Self { net: net.clone(), guides: Arc::new(guides) })
    }

    /// Whether one terminal settles every choice, so that the grammar is ELL(1), or LL(1).
    pub fn is_deterministic(&self) -> bool {
        self.guides.are_disjoint()
    }

    /// The verdict, with the first `most` of its causes: left recursions, and then sets that overlap.
    ///
    /// ```
    /// let guides = elr::Guides::new(&elr::Net::new(&elr::Grammar::new("E -> E '+' n | n ;")?)?)?;
    /// let verdict = guides.verdict(usize::MAX)?;
    /// assert_eq!(verdict.causes().map(|cause| cause.code()).collect::<Vec<_>>(), ["left-recursion", "guide-overlap"]);
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn verdict(&self, most: usize) -> Result<Verdict, Error> {
        Verdict::top_down(self, most)
    }

    /// The net as [`Net::show`] gives it, with the guide set of each call and each exit.
    pub fn show(&self, options: &ShowOptions) -> Result<Output<'_>, Error> {
        limits::LISTING.check(self.guides.size()).map_err(Error::placeless)?;
        self.net.show_with(Some(&self.guides), options)
    }

    /// The predictive table, as text, JSON, Markdown or LaTeX.
    pub fn table(&self, options: &ShowOptions) -> Result<Output<'_>, Error> {
        let table = ParsingTable::predictive(&self.guides, options.sync)
            .map_err(|error| self.net.grammar.error(error))?;
        Output::table(table, options)
    }

    #[cfg(test)]
    pub(crate) fn model(&self) -> &net::Guides {
        &self.guides
    }

    /// These guides if they are those of ELL(1), and otherwise those.
    pub(super) fn as_written(&self) -> Result<Self, Error> {
        let net = self.net.suiting(Method::Elr1)?;
        if Arc::ptr_eq(&net.net, &self.net.net) { Ok(self.clone()) } else { Self::new(&net) }
    }

    /// Fails, with the first reason, unless a predictive parser can be built.
    pub(super) fn check_disjoint(&self) -> Result<(), Error> {
        let grammar = &self.net.grammar;
        let verdict = TopDownVerdict::new(&self.guides, false).map_err(|error| grammar.error(error))?;
        if verdict.holds() {
            return Ok(());
        }
        let judgement = top_down::judgement(&self.guides.net, &verdict);
        let message = format!("the grammar is {judgement}.{}", summary::left_out(&grammar.reading));
        Err(grammar.error(Diagnostic::error("conflicts", message.trim_end_matches('.'))))
    }
}
