//! Nets, pilots and conflicts.

use std::sync::Arc;

use super::{Error, Grammar, Warning};
use crate::pilot::{ConflictKind, Method, PilotOptions};
use crate::render::picture::{NetDrafter, PilotDrafter, PilotView, Theme};
use crate::render::stream::gather;
use crate::{explain, net, pilot, render};

/// A minimal deterministic machine for each rule of a grammar. Cloning is cheap.
///
/// ```
/// let net = elr::Net::new(&elr::Grammar::new("E -> T* ;  T -> a | '(' E ')' ;")?)?;
/// assert_eq!((net.machines(), net.states()), (2, 6));
/// assert!(net.to_dot().starts_with("digraph"));
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Net {
    grammar: Grammar,
    net: Arc<net::Net>,
}

impl Net {
    /// Builds the machines.
    pub fn new(grammar: &Grammar) -> Result<Self, Error> {
        Ok(Self {
            net: Method::Elr1.net(&grammar.0.grammar).map_err(|error| grammar.error(&error))?,
            grammar: grammar.clone(),
        })
    }

    /// How many machines there are.
    pub fn machines(&self) -> usize {
        self.net.grammar.rules.len()
    }

    /// How many states they have in all.
    pub fn states(&self) -> usize {
        self.net.states.len()
    }

    /// What was doubtful in building it, such as two alternatives that match one string.
    pub fn warnings(&self) -> impl Iterator<Item = Warning<'_>> {
        self.net.warnings.iter().map(|warning| Warning { warning, sources: self.grammar.sources() })
    }

    /// The machines in Graphviz's DOT.
    pub fn to_dot(&self) -> String {
        let rules: Vec<_> = self.net.grammar.rule_ids().collect();
        gather(|out| NetDrafter::new(&self.net, None, &rules).dot(Theme::default(), out))
    }
}

/// The automaton that steers a bottom-up parser, with its conflicts. Cloning is cheap.
///
/// ```
/// use elr::{ConflictKind, Grammar, Net, Pilot};
///
/// let pilot = Pilot::new(&Net::new(&Grammar::new("S -> if c then S (else S)? | x ;")?)?)?;
/// let conflict = pilot.conflicts().next().unwrap();
/// assert_eq!((conflict.kind(), conflict.lookahead()), (ConflictKind::ShiftReduce, "else"));
/// assert!(pilot.explain()?.contains("ambiguous"));
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pilot {
    pub(super) grammar: Grammar,
    pub(super) pilot: Arc<pilot::Pilot>,
}

impl Pilot {
    /// Builds the ELR(1) pilot.
    pub fn new(net: &Net) -> Result<Self, Error> {
        Self::with_options(net, PilotOptions::default())
    }

    /// Builds the pilot that `options` ask for. A classical method converts the grammar to BNF first.
    ///
    /// ```
    /// let net = elr::Net::new(&elr::Grammar::new("S -> C C ;  C -> c C | d ;")?)?;
    /// let mut options = elr::PilotOptions::default();
    /// options.method = elr::Method::Lalr1;
    /// assert_eq!(elr::Pilot::with_options(&net, options)?.m_states(), 7);
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn with_options(net: &Net, options: PilotOptions) -> Result<Self, Error> {
        let own = if options.method == Method::Elr1 {
            Ok(Arc::clone(&net.net))
        } else {
            options.method.net(&net.net.grammar)
        };
        let pilot = own
            .and_then(|own| pilot::Pilot::new(own, options, &|_| {}))
            .map_err(|error| net.grammar.error(&error))?;
        Ok(Self { grammar: net.grammar.clone(), pilot: Arc::new(pilot) })
    }

    /// Whether it has no conflict that precedence leaves unresolved.
    pub fn is_deterministic(&self) -> bool {
        self.pilot.is_deterministic()
    }

    /// How many m-states it has.
    pub fn m_states(&self) -> usize {
        self.pilot.len()
    }

    /// The unresolved conflicts, in the order of their m-states.
    pub fn conflicts(&self) -> impl ExactSizeIterator<Item = Conflict<'_>> {
        self.pilot.conflicts.iter().map(|conflict| {
            let lookahead = self.pilot.net.grammar.terminal_name(conflict.lookahead);
            Conflict { kind: conflict.kind, m_state: conflict.m_state.index(), lookahead }
        })
    }

    /// Every cause of its conflicts, with examples and fixes, as `elr check --all` prints them.
    pub fn explain(&self) -> Result<String, Error> {
        let reading = &self.grammar.0;
        let explanation =
            explain::explain(reading, &self.pilot, usize::MAX).map_err(|error| self.grammar.error(&error))?;
        Ok(render::cause::causes(reading, &self.pilot, &explanation, false))
    }

    /// The m-states and their arcs in Graphviz's DOT.
    pub fn to_dot(&self) -> String {
        let view = PilotView { is_whole: true, ..PilotView::default() };
        let shown: Vec<_> = self.pilot.ids().collect();
        gather(|out| PilotDrafter::new(&self.pilot, &shown, view).dot(Theme::default(), out))
    }
}

/// One m-state's indecision on one terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict<'a> {
    kind: ConflictKind,
    m_state: usize,
    lookahead: &'a str,
}

impl<'a> Conflict<'a> {
    /// Which of the four kinds it is.
    pub fn kind(&self) -> ConflictKind {
        self.kind
    }

    /// The number of its m-state; for a convergence, of the one that the items move from.
    pub fn m_state(&self) -> usize {
        self.m_state
    }

    /// The terminal. The end of the input is `⊣`.
    pub fn lookahead(&self) -> &'a str {
        self.lookahead
    }
}
