//! Generating a parser in Rust.

use std::sync::Arc;

use super::{Error, Guides, Output, Parser};
use crate::diagnostic::{Result as Outcome, limits, with_room};
use crate::generate::{Generator, Tables};
use crate::lexer::Lexer;
use crate::net::{self, Decisions, Form};
use crate::parser::bottom_up::table::{Conflicts, Table};
use crate::pilot::{Method, Pilot, PilotKind, PilotOptions};

impl Parser {
    /// This parser and its lexer, as a file of Rust that needs no crate. It gives the same trees and errors, and has a
    /// type for each rule. `examples/interpreter` calls this from a `build.rs`.
    ///
    /// It takes a parser of ELR(k), of ELL(k) or of [GLR](Parser::glr). If an input has several trees, the generated
    /// GLR parser gives one of them.
    ///
    /// ```
    /// use elr::{Grammar, Lookahead, Net, Parser, Pilot};
    ///
    /// let parser = Parser::new(&Pilot::new(&Net::new(&Grammar::new("sum -> left@sum '+' n | n ;")?)?)?)?;
    /// assert!(parser.generate()?.to_string().contains("pub fn left(self) -> Sum<'t>"));
    ///
    /// let net = Net::new(&Grammar::new("S -> A x y | B x z ;  A -> a ;  B -> a ;")?)?;
    /// let two_terminals = Lookahead::new(&net, 2)?.parser(&Pilot::new(&net)?)?;
    /// assert!(two_terminals.generate()?.to_string().contains("pub enum SKind"));
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn generate(&self) -> Result<Output<'static>, Error> {
        if let Some(predictive) = self.parser.as_predictive().filter(|_| self.net.net.form == Form::Minimal) {
            return Guides::new(&self.net)?.descent(predictive.decisions.as_ref());
        }
        let Some(table) = self.parser.table().filter(|table| table.pilot.method == Method::Elr1) else {
            return Err(Error::request("only a parser of ELR(k), ELL(k) or GLR can be generated"));
        };
        let tables = Some(Tables::new(table).map_err(|error| self.net.grammar.error(error))?);
        let (grammar, outline) = (&self.net.net.grammar, &self.net.grammar.reading.outline);
        let generator = Generator { grammar, outline, lexer: &self.parser.lexer, tables, descent: None };
        Ok(Output::text(with_room(|| generator.text())))
    }
}

impl Guides {
    /// A recursive-descent parser in Rust that needs no crate. It follows the grammar as it is written,
    /// which has to be ELL(1). It has the same API as a parser from [`Parser::generate`].
    ///
    /// ```
    /// let guides = elr::Guides::new(&elr::Net::new(&elr::Grammar::new("list -> '[' list* ']' ;")?)?)?;
    /// assert!(guides.generate()?.to_string().contains("pub fn parse("));
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn generate(&self) -> Result<Output<'static>, Error> {
        let as_written = self.as_written()?;
        as_written.check_disjoint()?;
        as_written.descent(None)
    }

    fn descent(&self, decisions: Option<&Decisions>) -> Result<Output<'static>, Error> {
        let (guides, placed) = (&*self.guides, |error| self.net.grammar.error(error));
        let (grammar, outline) = (&guides.net.grammar, &self.net.grammar.reading.outline);
        // Each terminal of a set is written three times.
        limits::LISTING.check(3 * guides.size()).map_err(Error::placeless)?;
        let lexer = &Lexer::new(grammar).map_err(placed)?;

        let table = table_for_errors(&guides.net, decisions.is_some());
        let tables = match table.as_ref().map_err(Clone::clone).and_then(Tables::for_errors) {
            Ok(tables) => Some(tables),
            // With more look-ahead, only the table finds the first wrong token.
            Err(error) if decisions.is_some() || error.code != limits::CODE => return Err(placed(error)),
            Err(_) => None,
        };
        let note = tables
            .is_none()
            .then_some("the grammar is too large for a table, so this parser stops at its first error");
        let generator = Generator { grammar, outline, lexer, tables, descent: Some((guides, decisions)) };
        Ok(Output::text(with_room(|| generator.text())).with_notes(note.map(str::to_owned)))
    }
}

/// The bottom-up table by which a recursive-descent parser recovers.
fn table_for_errors(net: &Arc<net::Net>, has_conflicts: bool) -> Outcome<Table> {
    let options = PilotOptions { kind: PilotKind::Compact, ..PilotOptions::default() };
    let pilot = Pilot::new(Arc::clone(net), options, &|_| {})?;
    Table::new(Arc::new(pilot), if has_conflicts { Conflicts::Forked } else { Conflicts::Settled })
}
