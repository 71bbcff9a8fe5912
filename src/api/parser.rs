//! Parsers.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::{Error, Guides, Input, Net, Parse, Pilot, Tree};
use crate::diagnostic::{Diagnostic, Result as Outcome, limits};
use crate::grammar::{TerminalId, TerminalKind};
use crate::lexer::Token;
use crate::parser;
use crate::parser::{ParseOptions, Recovery};
use crate::pilot::Method;
use crate::render::verdict::summary;

/// What errors call a text that has no name.
const UNNAMED: &str = "input";

/// A lexer and a parser for one grammar. Threads can share it.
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
pub struct Parser {
    pub(super) parser: parser::Parser,
    pub(super) net: Net,
    /// The terminals by the names that a caller's lexer gives them. Most parsers never need this.
    terminals: OnceLock<FxHashMap<String, TerminalId>>,
}

impl Parser {
    /// The bottom-up parser of a pilot without conflicts, or with none but those between the operators of
    /// an ANTLR rule, which it nests as ANTLR does.
    pub fn new(pilot: &Pilot) -> Result<Self, Error> {
        if pilot.pilot.can_parse() {
            return Self::prefer_shift(pilot);
        }
        let (title, conflicts) = (pilot.pilot.method.title(), summary::conflict_counts(&pilot.pilot));
        let message = format!("the grammar is not {title}: it has {conflicts}");
        Err(Error::placeless(Diagnostic::error("conflicts", message)))
    }

    /// A parser that settles any conflicts: shift over reduce, the earlier rule over the later, and
    /// the longer handle over the shorter. It may then reject some sentences of the grammar.
    pub fn prefer_shift(pilot: &Pilot) -> Result<Self, Error> {
        Self::of(parser::Parser::bottom_up(Arc::clone(&pilot.pilot)), &pilot.net)
    }

    /// The top-down parser of sets that do not overlap.
    pub fn predictive(guides: &Guides) -> Result<Self, Error> {
        guides.check_disjoint()?;
        Self::of(parser::Parser::predictive(&guides.guides), &guides.net)
    }

    /// A parser that takes every action of a conflict, and so any grammar. It obeys precedence, is as fast as
    /// the deterministic one on an input that meets no conflict, and tells of [several trees](Parse::ambiguity).
    /// It records no trace. The pilot has to be that of ELR(1), and a compact one serves best.
    ///
    /// ```
    /// use elr::{Grammar, Net, Parser, Pilot};
    ///
    /// let palindromes = Grammar::new("S -> a S a | b S b | ε ;")?;
    /// let parser = Parser::glr(&Pilot::new(&Net::new(&palindromes)?)?)?;
    /// assert!(parser.parse("a b b a").is_ok() && parser.parse("a b a b").is_err());
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn glr(pilot: &Pilot) -> Result<Self, Error> {
        if pilot.pilot.method != Method::Elr1 {
            return Err(Error::request("GLR runs on the pilot of ELR(1)"));
        }
        Self::of(parser::Parser::glr(Arc::clone(&pilot.pilot)), &pilot.net)
    }

    /// A parser by Earley's method, which takes any grammar and passes over its precedence. It may take
    /// cubic time, and tells of an input with [several trees](Parse::ambiguity).
    pub fn earley(net: &Net) -> Result<Self, Error> {
        Self::of(parser::Parser::earley(Arc::clone(&net.net)), net)
    }

    /// Parses a whole text, stopping at its first error.
    pub fn parse<'a>(&'a self, text: &'a str) -> Result<Tree<'a>, Error> {
        self.attempt(UNNAMED, text, None, ParseOptions::default())?.into_tree()
    }

    /// The same for a text that the caller has lexed. The grammar then needs no patterns.
    ///
    /// Each token is the name of its terminal and its bytes in `text`. They are in order and do not
    /// overlap, but may be empty. A literal's name is its spelling; if a token has that name too, the
    /// literal's is put in single quotes. A name that no rule uses is a syntax error where it stands,
    /// but for a last token `EOF`, which may be given or left out.
    ///
    /// ```
    /// use elr::{Grammar, Net, Parser, Pilot};
    ///
    /// let grammar = Grammar::new("sum -> NUMBER ('+' NUMBER)* ;")?;
    /// let parser = Parser::new(&Pilot::new(&Net::new(&grammar)?)?)?;
    /// let tree = parser.parse_tokens("one plus 2", [("NUMBER", 0..3), ("+", 4..8), ("NUMBER", 9..10)])?;
    /// assert_eq!(tree.to_string(), r#"(sum "one" "plus" "2")"#);
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn parse_tokens<'a>(
        &'a self,
        text: &'a str,
        tokens: impl IntoIterator<Item = (impl AsRef<str>, Range<usize>)>,
    ) -> Result<Tree<'a>, Error> {
        let tokens = self.resolve(text, tokens)?;
        self.attempt(UNNAMED, text, Some(&tokens), ParseOptions::default())?.into_tree()
    }

    /// Parses as `options` say. Syntax errors are part of the result; this fails only at a limit, or if
    /// the parser is asked for a [`Recovery`] that it lacks.
    pub fn run<'a>(&'a self, input: &'a Input<'_>, options: ParseOptions) -> Result<Parse<'a>, Error> {
        self.attempt(input.name(), input.text(), None, options)
    }

    /// The same with the caller's own tokens, as [`Parser::parse_tokens`] takes them.
    pub fn run_tokens<'a>(
        &'a self,
        input: &'a Input<'_>,
        tokens: impl IntoIterator<Item = (impl AsRef<str>, Range<usize>)>,
        options: ParseOptions,
    ) -> Result<Parse<'a>, Error> {
        let tokens = self.resolve(input.text(), tokens)?;
        self.attempt(input.name(), input.text(), Some(&tokens), options)
    }

    pub(super) fn of(built: Outcome<parser::Parser>, net: &Net) -> Result<Self, Error> {
        Ok(Self {
            parser: built.map_err(|error| net.grammar.error(error))?,
            net: net.clone(),
            terminals: OnceLock::new(),
        })
    }

    fn attempt<'a>(
        &'a self,
        name: &'a str,
        text: &'a str,
        tokens: Option<&[Token]>,
        options: ParseOptions,
    ) -> Result<Parse<'a>, Error> {
        let parser = &self.parser;
        if !parser.can_recover(options.recovery) {
            let who = match options.recovery {
                Recovery::Panic => {
                    "only a bottom-up or predictive parser with one terminal of look-ahead can recover in panic mode"
                }
                _ => "only a bottom-up parser with one terminal of look-ahead repairs errors",
            };
            return Err(Error::request(who));
        }
        if options.trace && !parser.can_trace() {
            return Err(Error::request("a parser that follows several stacks at once has no trace"));
        }
        let parse = parser.parse_tokens(text, tokens, options);
        let grammar = &parser.net.grammar;
        let parse =
            grammar.cancel.check().and(parse).map_err(|error| Error::in_sources(error, &grammar.sources))?;
        Ok(Parse::new(parser, name, text, parse))
    }

    /// A caller's tokens as the parser's own.
    fn resolve(
        &self,
        text: &str,
        tokens: impl IntoIterator<Item = (impl AsRef<str>, Range<usize>)>,
    ) -> Result<Vec<Token>, Error> {
        limits::INPUT_BYTES.check(text.len()).map_err(Error::placeless)?;
        let terminals = self.terminals.get_or_init(|| self.terminals_by_name());
        let mut resolved = Vec::new();
        let mut last_end = 0;
        let mut tokens = tokens.into_iter().peekable();
        while let Some((name, range)) = tokens.next() {
            let name = name.as_ref();
            if range.start < last_end || text.get(range.clone()).is_none() {
                let token = format!("token {}, `{name}` at {range:?},", resolved.len());
                return Err(Error::request(format!(
                    "{token} is not a piece of the text after the token before it"
                )));
            }
            // The parser supplies an explicit end of file itself, wherever the grammar asks for one.
            if name == "EOF" && !terminals.contains_key(name) && tokens.peek().is_none() {
                break;
            }
            // Empty tokens are not bounded by the text.
            limits::INPUT_BYTES.check(resolved.len() + 1).map_err(Error::placeless)?;
            let terminal = terminals.get(name).copied().unwrap_or(self.parser.lexer.stray());
            resolved.push(Token { terminal, start: range.start as u32, end: range.end as u32 });
            last_end = range.end;
        }
        Ok(resolved)
    }

    fn terminals_by_name(&self) -> FxHashMap<String, TerminalId> {
        let terminals = &self.parser.net.grammar.terminals;
        let mut by_name = FxHashMap::default();
        for (id, terminal) in TerminalId::all(terminals.len()).zip(terminals) {
            if terminal.kind == TerminalKind::Token {
                by_name.insert(terminal.name.clone(), id);
            }
        }
        // A name that is taken stays so: first by the tokens, and then by the literals' own spellings.
        let literals =
            || TerminalId::all(terminals.len()).filter(|&id| terminals[id].kind == TerminalKind::Literal);
        for id in literals() {
            by_name.entry(terminals[id].name.clone()).or_insert(id);
        }
        for id in literals() {
            by_name.entry(format!("'{}'", terminals[id].name)).or_insert(id);
        }
        by_name
    }
}
