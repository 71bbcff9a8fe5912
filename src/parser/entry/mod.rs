//! The entry point: one parser type for all the methods.

pub(crate) mod correction;
pub(crate) mod hidden_token;
mod stream;

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use super::bottom_up::table::{Conflicts, Table};
use super::bottom_up::trace::Moves;
use super::general::earley::EarleySet;
use super::general::{earley, glr};
use super::options::{ParseOptions, Recovery};
use super::result::{Progress, Rejection};
use super::tokens::{Feed, Tokens};
use super::top_down::predictive;
use super::top_down::predictive::PredictiveStep;
use super::{bottom_up, recovery};
use crate::diagnostic::{Control, Diagnostic, Locator, Phrase, Result, limits};
use crate::grammar::{Lexing, TerminalId, TerminalKind};
use crate::lexer;
use crate::lexer::{Lexer, Reader, Token};
use crate::net::{Decisions, Guides, Net};
use crate::pilot::{Merging, Pilot};
use crate::runtime::reader::Cursor;

#[derive(Clone, Debug)]
pub(crate) enum Trace {
    BottomUp(Moves),
    Predictive(Vec<PredictiveStep>),
    Earley(Vec<EarleySet>),
}

pub(crate) type Parse = super::result::Parse<Trace>;

#[derive(Debug)]
enum Engine {
    BottomUp(Table),
    Predictive(Box<predictive::Predictive>),
    Earley(earley::Earley),
    Glr(glr::Glr),
}

#[derive(Debug)]
pub(crate) struct Parser {
    pub net: Arc<Net>,
    pub lexer: Lexer,
    engine: Engine,
    /// The tokens that can never match, once an input has been rejected.
    hidden: OnceLock<Vec<lexer::Hidden>>,
}

impl Parser {
    fn new(net: Arc<Net>, engine: Engine) -> Result<Self> {
        Ok(Self { lexer: Lexer::new(&net.grammar)?, net, engine, hidden: OnceLock::new() })
    }

    /// Any conflicts are settled: shift over reduce, then the earlier rule, then the longer handle.
    pub fn bottom_up(pilot: Arc<Pilot>) -> Result<Self> {
        if pilot.merging == Merging::ByKernel && pilot.is_deterministic() {
            let message = "the grammar is deterministic, but its parser is over the limit on m-states";
            let help = Phrase::from("raise ") + Control::MaxStates + ", or use " + Control::Glr;
            return Err(Diagnostic::error(limits::CODE, message).help(help));
        }
        Self::new(Arc::clone(&pilot.net), Engine::BottomUp(Table::new(pilot, Conflicts::Settled)?))
    }

    /// The guide sets must be disjoint.
    pub fn predictive(guides: &Guides) -> Result<Self> {
        debug_assert!(guides.are_disjoint());
        Self::new(
            Arc::clone(&guides.net),
            Engine::Predictive(Box::new(predictive::Predictive::new(guides, None)?)),
        )
    }

    pub fn looking_ahead(guides: &Guides, decisions: Decisions) -> Result<Self> {
        debug_assert!(decisions.hold());
        Self::new(
            Arc::clone(&guides.net),
            Engine::Predictive(Box::new(predictive::Predictive::new(guides, Some(decisions))?)),
        )
    }

    pub fn glr(pilot: Arc<Pilot>) -> Result<Self> {
        Self::new(Arc::clone(&pilot.net), Engine::Glr(glr::Glr::new(pilot)?))
    }

    pub fn earley(net: Arc<Net>) -> Result<Self> {
        Self::new(Arc::clone(&net), Engine::Earley(earley::Earley::new(net)))
    }

    pub fn pilot(&self) -> Option<&Pilot> {
        if let Engine::BottomUp(table) = &self.engine { Some(&table.pilot) } else { None }
    }

    pub fn as_predictive(&self) -> Option<&predictive::Predictive> {
        if let Engine::Predictive(parser) = &self.engine { Some(parser) } else { None }
    }

    pub fn counts_trees(&self) -> bool {
        matches!(self.engine, Engine::Earley(_) | Engine::Glr(_))
    }

    pub fn can_recover(&self, recovery: Recovery) -> bool {
        match (recovery, &self.engine) {
            (Recovery::None | Recovery::Global, _) | (_, Engine::BottomUp(_)) => true,
            (Recovery::Panic, Engine::Predictive(parser)) => !parser.looks_ahead(),
            _ => false,
        }
    }

    pub fn can_trace(&self) -> bool {
        !matches!(self.engine, Engine::Glr(_))
    }

    pub fn parse(&self, text: &str, options: ParseOptions) -> Result<Parse> {
        self.parse_tokens(text, None, options)
    }

    /// With `given` tokens, which lie in order within the text, the grammar's lexer is not used.
    pub fn parse_tokens(&self, text: &str, given: Option<&[Token]>, options: ParseOptions) -> Result<Parse> {
        limits::INPUT_BYTES.check(text.len())?;
        if options.recovery == Recovery::Global {
            return self.correct(text, given, options);
        }
        let is_contextual = given.is_none() && self.lexer.lexing == Lexing::Contextual;
        // If the parser takes every longest match, context would have chosen the same, only more slowly.
        if is_contextual && self.lexer.is_stateless() && !self.lexer.has_orders() {
            let quick =
                self.lex_and_parse(text, None, false, ParseOptions { recovery: Recovery::None, ..options });
            if let Some(parse) = quick.ok().filter(|parse| parse.rejections.is_empty()) {
                return Ok(parse);
            }
        }
        let mut parse = self.lex_and_parse(text, given, is_contextual, options)?;
        if let Some(first) = parse.rejections.first_mut().filter(|_| given.is_none() && !is_contextual) {
            first.in_context = self.progress_in_context(text, first);
        }
        if let Some(first) = parse.rejections.first_mut().filter(|_| given.is_none()) {
            first.hidden = self.blame_hidden_token(text, first);
        }
        let terminals = &self.net.grammar.terminals;
        let mut locator = Locator::new(text);
        for rejection in &mut parse.rejections {
            rejection.position = locator.locate(rejection.found.start as usize);
            // No one can type `error`.
            rejection.expected.retain(|&terminal| terminals[terminal].kind != TerminalKind::Error);
        }
        Ok(parse)
    }

    fn lex_and_parse(
        &self,
        text: &str,
        given: Option<&[Token]>,
        is_contextual: bool,
        options: ParseOptions,
    ) -> Result<Parse> {
        let (lexer, threads) = (&self.lexer, options.threads);
        let reader = RefCell::new(Reader::new(lexer, text));
        let tokens = Tokens { lexer, text, reader: &reader, given, last: None, is_contextual, threads };
        let mut parse = self.attempt(tokens, options)?;
        if let Some(end_of_file) = self.wanted_end_of_file(&parse) {
            parse = self.attempt(Tokens { last: Some(end_of_file), ..tokens }, options)?;
            // A trace does not show it among the input that is left.
            parse.tokens.retain(|token| token.terminal != end_of_file);
        }

        // Lexing runs ahead, so its limit matters only if the parser has come to where it was passed.
        let reader = reader.borrow();
        let meets_rest = |rejection: &Rejection| {
            rejection.remedy.is_some()
                || rejection.found.terminal == lexer.stray() && rejection.found.end as usize == text.len()
        };
        if reader.is_exhausted() && parse.rejections.iter().any(meets_rest) {
            let help = "a token can be matched in too many ways; check whether a comment or a bracket is never closed";
            return Err(limits::LEXING_STEPS.exceeded().help(help));
        }
        for rejection in &mut parse.rejections {
            rejection.fault = reader.fault(rejection.found);
        }
        Ok(parse)
    }

    /// All the tokens of a text. A contextual lexer has its context up to the first error.
    fn all_tokens(&self, text: &str, given: Option<&[Token]>) -> Result<Vec<Token>> {
        if given.is_none() && self.lexer.lexing == Lexing::Contextual {
            return Ok(earley::Earley::new(Arc::clone(&self.net)).lex_in_context(&self.lexer, text)?.tokens);
        }
        let (lexer, reader) = (&self.lexer, &RefCell::new(Reader::new(&self.lexer, text)));
        Ok(Tokens { lexer, text, reader, given, last: None, is_contextual: false, threads: false }
            .collect(None))
    }

    /// How far a contextual lexer gets, if that is past a parse's first rejection.
    fn progress_in_context(&self, text: &str, rejection: &Rejection) -> Option<Progress> {
        // Up to that place both lexers give the same tokens, so mostly one more shows that it does no better.
        if self.lexer.is_stateless() {
            let is_expected = |terminal| rejection.expected.contains(&terminal);
            let mut cursor = Cursor::at(rejection.found.start as usize);
            let instead = Reader::new(&self.lexer, text).next_in_context(&mut cursor, is_expected);
            if instead.is_none_or(|token| token == rejection.found)
                && cursor.offset == rejection.found.end as usize
            {
                return None;
            }
        }
        let options = ParseOptions { no_tree: true, ..ParseOptions::default() };
        let parse = self.lex_and_parse(text, None, true, options).ok()?;
        let Some(contextual) = parse.rejections.first() else { return Some(Progress::Accepts) };
        let is_further = contextual.found.start > rejection.found.start;
        is_further.then(|| Progress::Reaches(Locator::new(text).locate(contextual.found.start as usize)))
    }

    /// A grammar's explicit end of file, if a parse has failed at the end for the lack of it.
    fn wanted_end_of_file(&self, parse: &Parse) -> Option<TerminalId> {
        let grammar = &self.net.grammar;
        let last = parse.rejections.last().filter(|last| last.found.terminal == grammar.end())?;
        grammar.terminal_of_kind(TerminalKind::EndOfFile).filter(|terminal| last.expected.contains(terminal))
    }

    fn attempt(&self, tokens: Tokens<'_>, options: ParseOptions) -> Result<Parse> {
        match &self.engine {
            Engine::BottomUp(table) if options.pure_stack => {
                Ok(bottom_up::parse::<true>(table, tokens, options, recovery::parse::<true>)?
                    .map_trace(Trace::BottomUp))
            }
            Engine::BottomUp(table) => {
                Ok(bottom_up::parse::<false>(table, tokens, options, recovery::parse::<false>)?
                    .map_trace(Trace::BottomUp))
            }
            Engine::Predictive(parser) => {
                let mut parse = parser.parse(Feed::new(tokens), options)?.map_trace(Trace::Predictive);
                // A wrong token further on may have stopped it early, or made it choose wrongly.
                if parser.looks_ahead() && !parse.rejections.is_empty() {
                    let earley = earley::Earley::new(Arc::clone(&self.net));
                    let exact = earley.parse(Feed::new(tokens), ParseOptions { trace: false, ..options });
                    if let Ok(exact) = exact {
                        parse = Parse { rejections: exact.rejections, tree: exact.tree, ..parse };
                    }
                }
                Ok(parse)
            }
            Engine::Earley(parser) => Ok(parser.parse(Feed::new(tokens), options)?.map_trace(Trace::Earley)),
            Engine::Glr(parser) => parser.parse(tokens, options),
        }
    }
}

#[cfg(test)]
impl Parser {
    /// The bottom-up parser of a grammar, for a worked example.
    pub fn of_text(text: &str) -> Self {
        Self::bottom_up(Arc::new(Pilot::of_text(text, Default::default()))).unwrap()
    }

    /// A tree as `S⟨a B⟨b⟩⟩`.
    pub fn bracketed(&self, tree: &super::tree::Tree) -> String {
        let mut text = String::new();
        for visit in tree.walk(tree.root()) {
            let crate::runtime::postorder::Visit::Enter(node) = visit else {
                text.push('⟩');
                continue;
            };
            text += if text.is_empty() || text.ends_with('⟨') { "" } else { " " };
            text += self.net.grammar.name(tree.label(node).symbol());
            text += if tree.is_leaf(node) { "" } else { "⟨" };
        }
        text
    }
}
