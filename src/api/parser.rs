//! Parsers and their trees.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::{Error, ErrorKind, Pilot};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::parser::{self, Label, Settings};
use crate::render;

/// A lexer and a bottom-up parser for one grammar. Threads can share it.
///
/// ```
/// use elr::{Grammar, Net, Parser, Pilot};
///
/// let grammar = Grammar::new("%token NUMBER /[0-9]+/ \n sum -> NUMBER ('+' NUMBER)* ;")?;
/// let parser = Parser::new(&Pilot::new(&Net::new(&grammar)?)?)?;
/// assert_eq!(parser.parse("1 + 22")?.root().children().count(), 3);
///
/// let error = parser.parse("1 22").unwrap_err();
/// assert_eq!(error.position(), Some((1, 3)));
/// assert_eq!(error.expected().collect::<Vec<_>>(), ["+", "⊣"]);
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Debug)]
pub struct Parser(parser::Parser);

impl Parser {
    /// The parser of a pilot without conflicts, or with none but those between the operators of an
    /// ANTLR rule, which it nests as ANTLR does.
    pub fn new(pilot: &Pilot) -> Result<Self, Error> {
        if pilot.pilot.can_parse() {
            return Self::prefer_shift(pilot);
        }
        let error = Diagnostic::error(
            "conflicts",
            format!("the grammar has {}", render::verdict::conflict_counts(&pilot.pilot)),
        );
        Err(Error { kind: ErrorKind::Conflicts, ..pilot.grammar.error(&error) })
    }

    /// A parser that settles any conflicts: shift over reduce, the earlier rule over the later, and
    /// the longer handle over the shorter. It may then reject some sentences of the grammar.
    pub fn prefer_shift(pilot: &Pilot) -> Result<Self, Error> {
        parser::Parser::bottom_up(Arc::clone(&pilot.pilot))
            .map(Self)
            .map_err(|error| pilot.grammar.error(&error))
    }

    /// Parses a whole text, stopping at its first error.
    pub fn parse<'a>(&'a self, text: &'a str) -> Result<Tree<'a>, Error> {
        let grammar = &*self.0.net.grammar;
        let parse =
            self.0.parse(text, Settings::default()).map_err(|error| Error::new(&error, &grammar.sources))?;
        match parse.rejections.first() {
            None => Ok(Tree { grammar, text, tree: parse.tree.unwrap_or_default() }),
            Some(rejection) => Err(Error {
                kind: ErrorKind::Rejected,
                text: render::rejection::text(grammar, rejection, "input", text, false),
                position: Some(rejection.position),
                expected: rejection
                    .expected
                    .iter()
                    .map(|&terminal| grammar.terminal_name(terminal).to_owned())
                    .collect(),
            }),
        }
    }
}

/// A syntax tree. It displays as an S-expression, and no depth makes that or dropping it overflow.
#[derive(Clone)]
pub struct Tree<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    tree: parser::Tree,
}

impl Tree<'_> {
    /// The node of the start rule.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: self.tree.root() }
    }
}

/// A rule or a token in a [`Tree`]. It displays as an S-expression.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree<'a>,
    index: u32,
}

impl<'a> Node<'a> {
    /// The name of its rule or of its terminal.
    pub fn name(&self) -> &'a str {
        self.tree.grammar.name(self.tree.tree.label(self.index).symbol())
    }

    /// For a token, the text that it matched. A rule has none.
    pub fn text(&self) -> Option<&'a str> {
        self.span().map(|span| &self.tree.text[span])
    }

    /// For a token, its bytes in the input. A rule has none.
    pub fn span(&self) -> Option<Range<usize>> {
        if let Label::Token(token) = self.tree.tree.label(self.index) {
            Some(token.span().range())
        } else {
            None
        }
    }

    /// Its children, left to right. A token has none.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = Node<'a>> + use<'a> {
        let tree = self.tree;
        tree.tree.children(self.index).into_iter().map(move |index| Node { tree, index })
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Tree { grammar, text, tree } = self.tree;
        out.write_str(&render::stream::gather(|to| render::tree::sexp(grammar, tree, self.index, text, to)))
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.root(), out)
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
