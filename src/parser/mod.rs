//! The parsers. They share one lexer, one kind of tree and one kind of error.
//!
//! | Parser | Steered by | Parts |
//! | --- | --- | --- |
//! | bottom-up | a pilot | [`table`], [`stack`], [`driver`]; after an error [`trial`], [`recovery`], [`repair`] |
//! | [`flat`], for streams and generated parsers | that table, worked out further | its own |
//! | predictive | guide sets | [`predictive`]; after an error [`panic_mode`] |
//! | GLR | a pilot with its conflicts | [`glr`], [`forest`], [`counting`] |
//! | Earley's | the net alone | [`earley`], and the same forest |
//!
//! Each of them can have its input corrected as a whole, by [`global`].

mod bottom_up;
mod counting;
mod driver;
mod earley;
pub(crate) mod flat;
mod forest;
mod global;
mod glr;
mod hidden_token;
pub(crate) mod lexer;
mod nesting;
mod options;
mod panic_mode;
pub(crate) mod postorder;
mod predictive;
mod recovery;
mod repair;
mod stack;
mod table;
mod tokens;
pub(crate) mod trace;
mod tree;
mod trial;

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

pub(crate) use counting::Count;
pub(crate) use earley::{EarleyItem, EarleySet};
pub(crate) use forest::TreeCount;
pub(crate) use global::{Change, Correction};
pub(crate) use hidden_token::HiddenToken;
pub(crate) use lexer::{Fault, Lexer, Token, hidden_tokens};
pub use options::{ParseOptions, Recovery};
pub(crate) use panic_mode::Escape;
pub(crate) use postorder::Visit;
pub(crate) use predictive::{Frame, Prediction, PredictiveStep};
pub(crate) use repair::Edit;
pub(crate) use stack::Thread;
pub(crate) use tree::{Label, Tree};

use crate::diagnostic::{Control, Diagnostic, Locator, Phrase, Position, Result, limits};
use crate::grammar::{Lexing, RuleId, TerminalId, TerminalKind};
use crate::net::{Decisions, Guides, Net};
use crate::pilot::{Merging, Pilot};
use lexer::{Cursor, Reader};
use table::{Conflicts, Table};
use tokens::{Feed, Tokens};
use trace::Moves;

/// How much of the top of a stack a trace shows.
pub(crate) const TRACED_DEPTH: usize = 32;

/// A place where the input goes wrong.
#[derive(Clone, Debug)]
pub(crate) struct Rejection {
    pub found: Token,
    pub position: Position,
    pub expected: Vec<TerminalId>,
    pub remedy: Option<Remedy>,
    /// Its settled conflicts made the parser reduce in a circle here.
    pub is_circular: bool,
    /// Why what was found is no token, if there is more to say than that nothing matches it.
    pub fault: Option<Fault>,
    /// How much better a contextual lexer would do.
    pub in_context: Option<Progress>,
    /// A token that the input needs, but that can never match.
    pub hidden: Option<HiddenToken>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Progress {
    Accepts,
    /// It is rejected too, but only at this later place.
    Reaches(Position),
}

/// How the parser went on after an error.
#[derive(Clone, Debug)]
pub(crate) enum Remedy {
    Repair(Vec<Edit>),
    ErrorProduction {
        skipped: usize,
    },
    Panic {
        rule: RuleId,
        skipped: usize,
    },
    /// A predictive parser's panic in a rule, which may also have `closed` some rules and supplied terminals.
    Synchronised {
        rule: RuleId,
        skipped: usize,
        inserted: Vec<TerminalId>,
        closed: bool,
    },
    Global(Vec<Correction>),
}

#[derive(Clone, Debug)]
pub(crate) enum Trace {
    BottomUp(Moves),
    Predictive(Vec<PredictiveStep>),
    Earley(Vec<EarleySet>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Parse {
    pub tree: Option<Arc<Tree>>,
    /// None if the input is accepted.
    pub rejections: Vec<Rejection>,
    pub trace: Option<Trace>,
    /// If there is a trace, all the tokens through the end marker.
    pub tokens: Vec<Token>,
    pub count: Option<TreeCount>,
}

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

impl Rejection {
    /// Its position is filled in later, in one pass over the text for all rejections.
    fn new(found: Token, expected: Vec<TerminalId>) -> Self {
        let position = Position { line: 1, column: 1 };
        let (remedy, fault, in_context, hidden) = Default::default();
        Self { found, position, expected, remedy, is_circular: false, fault, in_context, hidden }
    }
}

/// The most moves in a row that may neither read input nor shorten the stack.
fn idle_limit(net: &Net) -> u32 {
    (limits::IDLE_MOVES.most + net.states.len()) as u32
}

/// How many more nodes each byte of an input allows its tree.
const NODES_PER_BYTE: usize = 16;

/// The most nodes in the tree of an input. Its tokens, which are not counted, still fit in 32 bits.
fn most_nodes(input_bytes: usize) -> u32 {
    let most = limits::TREE_NODES.most.saturating_add(input_bytes.saturating_mul(NODES_PER_BYTE));
    most.min(u32::MAX as usize - limits::INPUT_BYTES.most - 2) as u32
}

/// The length of the text of some tokens, which end with the end marker.
fn input_bytes(tokens: &[Token]) -> usize {
    tokens.last().map_or(0, |end| end.end as usize)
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
        if is_contextual && self.lexer.is_stateless() {
            let hasty =
                self.lex_and_parse(text, None, false, ParseOptions { recovery: Recovery::None, ..options });
            if let Some(parse) = hasty.ok().filter(|parse| parse.rejections.is_empty()) {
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
            let help =
                "a token nests deep or looks far ahead in too many ways, as one that is never closed may";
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
            let mut is_expected = |terminal| rejection.expected.contains(&terminal);
            let mut cursor = Cursor::at(rejection.found.start);
            let instead = Reader::new(&self.lexer, text).next(&mut cursor, &mut Some(&mut is_expected));
            if instead.is_none_or(|token| token == rejection.found) && cursor.offset == rejection.found.end {
                return None;
            }
        }
        let options = ParseOptions { no_tree: true, ..ParseOptions::default() };
        let parse = self.lex_and_parse(text, None, true, options).ok()?;
        let Some(own) = parse.rejections.first() else { return Some(Progress::Accepts) };
        let is_further = own.found.start > rejection.found.start;
        is_further.then(|| Progress::Reaches(Locator::new(text).locate(own.found.start as usize)))
    }

    /// A grammar's explicit end of file, if a parse has failed at the end for the lack of it.
    fn wanted_end_of_file(&self, parse: &Parse) -> Option<TerminalId> {
        let grammar = &self.net.grammar;
        let last = parse.rejections.last().filter(|last| last.found.terminal == grammar.end())?;
        grammar.terminal_of_kind(TerminalKind::EndOfFile).filter(|terminal| last.expected.contains(terminal))
    }

    fn attempt(&self, tokens: Tokens<'_>, options: ParseOptions) -> Result<Parse> {
        match &self.engine {
            Engine::BottomUp(table) if options.pure_stack => bottom_up::parse::<true>(table, tokens, options),
            Engine::BottomUp(table) => bottom_up::parse::<false>(table, tokens, options),
            Engine::Predictive(parser) => {
                let mut parse = parser.parse(Feed::new(tokens), options)?;
                // A wrong token further on may have stopped it early, or made it choose wrongly.
                if parser.looks_ahead() && !parse.rejections.is_empty() {
                    let earley = earley::Earley::new(Arc::clone(&self.net));
                    let exact = earley.parse(Feed::new(tokens), ParseOptions { trace: false, ..options });
                    if let Ok(Parse { rejections, tree, .. }) = exact {
                        parse = Parse { rejections, tree, ..parse };
                    }
                }
                Ok(parse)
            }
            Engine::Earley(parser) => parser.parse(Feed::new(tokens), options),
            Engine::Glr(parser) => parser.parse(tokens, options),
        }
    }
}

#[cfg(test)]
impl Lexer {
    pub fn tokens(&self, text: &str) -> Vec<Token> {
        let reader = &RefCell::new(Reader::new(self, text));
        Tokens { lexer: self, text, reader, given: None, last: None, is_contextual: false, threads: false }
            .collect(None)
    }
}

#[cfg(test)]
impl Parser {
    /// The bottom-up parser of a grammar, for a worked example.
    fn of_text(text: &str) -> Self {
        Self::bottom_up(Arc::new(Pilot::of_text(text, Default::default()))).unwrap()
    }

    /// A tree as `S⟨a B⟨b⟩⟩`.
    fn bracketed(&self, tree: &Tree) -> String {
        let mut text = String::new();
        for visit in tree.walk(tree.root()) {
            let Visit::Enter(node) = visit else {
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
