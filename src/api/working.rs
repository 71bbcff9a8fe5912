//! The working that a course asks for. Each comes as text, Markdown, LaTeX or HTML.

use super::grammar::rules_named;
use super::{Error, ErrorKind, Grammar, Guides, Net, Output, Pilot, Sets, ShowOptions};
use crate::classroom::marking::Spellings;
use crate::classroom::working::machine::Working;
use crate::classroom::working::procedure;
use crate::classroom::working::rounds::Rounds;
use crate::diagnostic::{Diagnostic, Result as Outcome, limits, visible, with_room};
use crate::explain::transform;
use crate::grammar::Log;
use crate::pilot::{MStateId, Method};
use crate::render::automata::listing;
use crate::render::automata::sets;
use crate::render::classroom::{conditions, items, machine, pseudocode, rewriting, rounds};
use crate::render::markup::document::{Block, Document};
use crate::render::markup::stream::gather;

/// A transformation whose steps [`Grammar::steps`] can show.
///
/// ```
/// use elr::{Grammar, ShowOptions, Transformation};
///
/// let grammar = Grammar::new("E -> E '+' n | n ;")?;
/// let working = grammar.steps(&[Transformation::LeftRecursion], &ShowOptions::default())?.to_string();
/// assert!(working.starts_with("Remove the direct left recursion of E"));
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Transformation {
    /// That of [`Grammar::without_left_recursion`].
    LeftRecursion,
    /// That of [`Grammar::left_factored`].
    LeftFactor,
}

impl Grammar {
    /// Each step of some transformations, one after another, and then the grammar that they give.
    pub fn steps(
        &self,
        transformations: &[Transformation],
        options: &ShowOptions,
    ) -> Result<Output<'static>, Error> {
        let (mut document, mut grammar) = (Document::default(), self.clone());
        for transformation in transformations {
            let (model, mut log) = (grammar.model(), Log::on());
            let (result, nothing) = match transformation {
                Transformation::LeftRecursion => (
                    grammar.after(|| transform::remove_left_recursion(model, &mut log)),
                    "There is no left recursion.",
                ),
                Transformation::LeftFactor => (
                    grammar.after(|| transform::left_factor(model, &mut log)),
                    "No two alternatives begin with the same symbols.",
                ),
            };
            grammar = result?;
            with_room(|| rewriting::add(&mut document, log, nothing));
        }
        for note in grammar.notes().skip(self.notes.len()) {
            document.paragraph(format!("Note: {note}."));
        }
        document.paragraph("The result:");
        document.0.push(Block::Code(grammar.to_native()?));
        Output::document(document, options)
    }
}

impl Net {
    /// The way from the right parts of [`ShowOptions::rules`] to their minimal machines: Berry and Sethi's method,
    /// minimising and normalising.
    ///
    /// ```
    /// let net = elr::Net::new(&elr::Grammar::new("S -> a (b a)* ;")?)?;
    /// assert!(net.steps(&Default::default())?.to_string().contains("S -> a_1 (b_2 a_3)*"));
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn steps(&self, options: &ShowOptions) -> Result<Output<'static>, Error> {
        let net = &*self.suiting(Method::Elr1)?.net;
        let rules = rules_named(&net.grammar, &options.rules)?;
        let (mut document, budget) = (Document::default(), self.net.grammar.budget(limits::WORKING));
        let work = || -> Outcome<()> {
            for &rule in &rules {
                let definition = &net.grammar.rules[rule];
                let working =
                    definition.drawing.is_none().then(|| Working::new(net, rule, &budget)).transpose();
                machine::add(
                    &mut document,
                    net,
                    rule,
                    working.map_err(|error| error.in_rule(&definition.name, definition.span))?.as_ref(),
                );
            }
            document.paragraph("The result:");
            document.0.push(Block::Code(gather(|out| listing::net(net, None, false, &rules, out))));
            Ok(())
        };
        self.grammar.work(work)?;
        Output::document(document, options)
    }
}

impl Sets {
    /// The sets round by round, with the reason for each addition, and then all that [`Sets::show`] gives.
    ///
    /// ```
    /// let sets = elr::Sets::new(&elr::Net::new(&elr::Grammar::new("S -> A b ;  A -> a? ;")?)?)?;
    /// assert!(sets.steps(&Default::default())?.to_string().contains("S can begin with b, after the nullable A"));
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn steps(&self, options: &ShowOptions) -> Result<Output<'_>, Error> {
        let (machines, trees, budget) = (
            &*self.machines.guides,
            self.checked_trees()?,
            self.machines.guides.net.grammar.budget(limits::WORKING),
        );
        let rounds = budget.spend(machines.size()).and_then(|()| Rounds::new(&machines.net, &budget));
        let written = trees.as_deref().filter(|_| machines.net.grammar.is_bnf());
        let mut document =
            rounds::document(machines, written, &rounds.map_err(Error::placeless)?, self.classical.is_some());
        document.0.extend(match &self.classical {
            Some(trees) => sets::classical(trees, false).0,
            None => sets::document(machines, trees, false).0,
        });
        Output::document(document, options)
    }
}

impl Pilot {
    /// For each m-state, the conditions of its method, and why each holds or fails.
    ///
    /// ```
    /// let pilot = elr::Pilot::new(&elr::Net::new(&elr::Grammar::new("S -> A a ;  A -> a* ;")?)?)?;
    /// assert!(pilot.conditions(&Default::default())?.to_string().contains("(1) fails on {a}"));
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn conditions(&self, options: &ShowOptions) -> Result<Output<'_>, Error> {
        self.check_listing(3)?;
        Output::document(conditions::bottom_up(&self.pilot), options)
    }

    /// The items that are valid for a prefix, which is terminals and rules with spaces between them. If it is not
    /// viable, the error is of the kind [`ErrorKind::Rejected`].
    ///
    /// ```
    /// let pilot = elr::Pilot::new(&elr::Net::new(&elr::Grammar::new("S -> a S? b ;")?)?)?;
    /// assert!(pilot.valid_items("a a", &Default::default())?.to_string().ends_with("  1_S {b}\n  0_S {b}\n"));
    /// assert_eq!(pilot.valid_items("b", &Default::default()).unwrap_err().kind(), elr::ErrorKind::Rejected);
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn valid_items(&self, prefix: &str, options: &ShowOptions) -> Result<Output<'_>, Error> {
        let pilot = &*self.pilot;
        let symbols = Spellings::of_symbols(&pilot.net).string(prefix);
        let symbols = symbols
            .map_err(|word| Error::request(format!("`{}` is not a symbol of the grammar", visible(word))))?;
        let mut path = vec![MStateId::INITIAL];
        for (index, &symbol) in symbols.iter().enumerate() {
            let Some(step) = pilot.kernels.move_on(pilot.kernel(path[index]), symbol) else {
                let (from, name) = (pilot.number(path[index]), pilot.net.grammar.mention(symbol));
                let message = format!(
                    "the prefix is not viable: its symbol {} is {name}, on which I{from} has no arc",
                    index + 1
                );
                return Err(
                    Error::placeless(Diagnostic::error("not-viable", message)).of_kind(ErrorKind::Rejected)
                );
            };
            path.push(pilot.target(path[index], step));
        }
        Output::document(items::of_prefix(pilot, &symbols, &path), options)
    }
}

impl Guides {
    /// For each state, its choices with their sets, and whether those are disjoint.
    pub fn conditions(&self, options: &ShowOptions) -> Result<Output<'static>, Error> {
        self.conditions_for_any_lifetime(options)
    }

    pub(super) fn conditions_for_any_lifetime<'a>(&self, options: &ShowOptions) -> Result<Output<'a>, Error> {
        limits::WORKING.check(self.guides.size()).map_err(Error::placeless)?;
        Output::document(conditions::top_down(&self.guides), options)
    }

    /// The recursive procedures of the grammar as it is written, which has to be ELL(1), as a textbook prints them.
    ///
    /// ```
    /// let guides = elr::Guides::new(&elr::Net::new(&elr::Grammar::new("S -> a* ;")?)?)?;
    /// assert!(guides.pseudocode(&Default::default())?.to_string().contains("while cc ∈ {a} do"));
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn pseudocode(&self, options: &ShowOptions) -> Result<Output<'static>, Error> {
        let as_written = self.as_written()?;
        as_written.check_disjoint()?;
        let (guides, budget) = (&*as_written.guides, self.guides.net.grammar.budget(limits::WORKING));
        let work = || -> Outcome<String> {
            budget.spend(guides.size())?;
            let of_rule = |rule| Ok((rule, procedure::procedure(guides, rule, &budget)?));
            let procedures: Vec<_> = guides.net.grammar.rule_ids().map(of_rule).collect::<Outcome<_>>()?;
            Ok(pseudocode::program(&guides.net, &procedures, self.guides.net.terms().end_marker))
        };
        Output::document(Document(vec![Block::Code(with_room(work).map_err(Error::placeless)?)]), options)
    }
}
