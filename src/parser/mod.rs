//! The parsers. They share one lexer, one kind of tree and one kind of error.

mod driver;
mod earley;
mod forest;
pub(crate) mod lexer;
mod nesting;
mod predictive;
mod recovery;
mod repair;
mod stack;
mod table;
pub(crate) mod trace;
mod tree;
mod trial;

use std::sync::Arc;

pub(crate) use earley::EarleyItem;
pub(crate) use forest::TreeCount;
pub(crate) use lexer::{Lexer, Token};
pub(crate) use predictive::{Frame, Prediction, PredictiveStep};
pub(crate) use repair::Edit;
pub(crate) use stack::Thread;
pub(crate) use tree::{Label, Tree, Visit};

use crate::diagnostic::{Diagnostic, Locator, Position, Result, Span, limits};
use crate::grammar::{RuleId, TerminalId, TerminalKind};
use crate::net::{Guides, Net};
use crate::pilot::{Merging, Pilot};
use driver::{Builder, Outcome, Silent};
use lexer::Scanner;
use table::Table;
use trace::{Action, Moves, Tracer};

/// How much of the top of a stack a trace shows.
pub(crate) const TRACED_DEPTH: usize = 32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Recovery {
    #[default]
    None,
    Panic,
    Repair,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    pub pure_stack: bool,
    /// Only say whether the input is accepted.
    pub no_tree: bool,
    pub trace: bool,
    pub recovery: Recovery,
}

/// A place where the input goes wrong.
#[derive(Clone, Debug)]
pub(crate) struct Rejection {
    pub found: Token,
    pub position: Position,
    pub expected: Vec<TerminalId>,
    pub remedy: Option<Remedy>,
    /// Its settled conflicts made the parser reduce in a circle here.
    pub is_circular: bool,
}

/// How the parser went on after an error.
#[derive(Clone, Debug)]
pub(crate) enum Remedy {
    Repair(Vec<Edit>),
    ErrorProduction { skipped: usize },
    Panic { rule: RuleId, skipped: usize },
}

#[derive(Clone, Debug)]
pub(crate) enum Trace {
    BottomUp(Moves),
    Predictive(Vec<PredictiveStep>),
    /// Each set of the Earley vector, with the token after it.
    Earley(Vec<(Vec<EarleyItem>, Token)>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Parse {
    pub tree: Option<Tree>,
    /// None if the input is accepted.
    pub rejections: Vec<Rejection>,
    pub trace: Option<Trace>,
    pub count: Option<TreeCount>,
}

#[derive(Debug)]
enum Engine {
    BottomUp(Table),
    Predictive(predictive::Predictive),
    Earley(earley::Earley),
}

#[derive(Debug)]
pub(crate) struct Parser {
    pub net: Arc<Net>,
    pub lexer: Lexer,
    engine: Engine,
}

impl Token {
    pub fn span(self) -> Span {
        Span { start: self.start, end: self.end }
    }

    pub fn text(self, input: &str) -> &str {
        &input[self.span().range()]
    }
}

impl Rejection {
    fn new(found: Token, expected: Vec<TerminalId>) -> Self {
        Self { found, position: Position { line: 1, column: 1 }, expected, remedy: None, is_circular: false }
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

impl Parser {
    fn new(net: Arc<Net>, engine: Engine) -> Result<Self> {
        Ok(Self { lexer: Lexer::new(&net.grammar)?, net, engine })
    }

    /// Conflicts are settled as `--prefer-shift` says.
    pub fn bottom_up(pilot: Arc<Pilot>) -> Result<Self> {
        if pilot.merging == Merging::ByKernel && pilot.is_deterministic() {
            let message = "the grammar is deterministic, but its parser is over the limit on m-states";
            return Err(Diagnostic::error(limits::CODE, message)
                .help("raise `--max-states`, or use `--method earley`"));
        }
        Self::new(Arc::clone(&pilot.net), Engine::BottomUp(Table::new(pilot)?))
    }

    /// The guide sets must be disjoint.
    pub fn predictive(guides: &Guides) -> Result<Self> {
        Self::new(Arc::clone(&guides.net), Engine::Predictive(predictive::Predictive::new(guides)?))
    }

    pub fn earley(net: Arc<Net>) -> Result<Self> {
        Self::new(Arc::clone(&net), Engine::Earley(earley::Earley::new(net)))
    }

    pub fn pilot(&self) -> Option<&Pilot> {
        if let Engine::BottomUp(table) = &self.engine { Some(&table.pilot) } else { None }
    }

    pub fn parse(&self, text: &str, settings: Settings) -> Result<Parse> {
        limits::INPUT_BYTES.check(text.len())?;
        let grammar = &self.net.grammar;
        let mut parse = self.attempt(text, None, settings)?;
        // A grammar with an explicit end of file gets one if it asks for it.
        if let (Some(last), Some(end_of_file)) =
            (parse.rejections.last(), grammar.terminal_of_kind(TerminalKind::EndOfFile))
            && last.found.terminal == grammar.end()
            && last.expected.contains(&end_of_file)
        {
            parse = self.attempt(text, Some(end_of_file), settings)?;
        }
        let mut locator = Locator::new(text);
        for rejection in &mut parse.rejections {
            rejection.position = locator.locate(rejection.found.start as usize);
            rejection.expected.retain(|&terminal| grammar.terminals[terminal].kind != TerminalKind::Error);
        }
        Ok(parse)
    }

    fn attempt(&self, text: &str, last: Option<TerminalId>, settings: Settings) -> Result<Parse> {
        let scan = || self.lexer.scan(text, last);
        match &self.engine {
            Engine::BottomUp(table) if settings.pure_stack => {
                bottom_up::<true>(table, scan, most_nodes(text.len()), settings)
            }
            Engine::BottomUp(table) => bottom_up::<false>(table, scan, most_nodes(text.len()), settings),
            Engine::Predictive(parser) => parser.parse(&scan().collect(), !settings.no_tree, settings.trace),
            Engine::Earley(parser) => parser.parse(&scan().collect(), !settings.no_tree, settings.trace),
        }
    }
}

fn bottom_up<'a, const PURE: bool>(
    table: &Table,
    scan: impl Fn() -> Scanner<'a>,
    most_nodes: u32,
    settings: Settings,
) -> Result<Parse> {
    let builder = || Builder { tree: Tree::default(), most_nodes };
    let (mut built, mut moves) = (builder(), None);
    let (outcome, token) = if settings.trace {
        let mut tracer = Tracer::new::<PURE>(table, built, true);
        let (outcome, token) = table.run::<PURE>(scan(), &mut tracer);
        let last = if outcome == Outcome::Accepted { Action::Accept } else { Action::Reject };
        tracer.record(token, last, tracer.inner.tree.len());
        (built, moves) = (tracer.inner, tracer.moves);
        (outcome, token)
    } else if settings.no_tree {
        table.run::<PURE>(scan(), &mut Silent)
    } else {
        table.run::<PURE>(scan(), &mut built)
    };
    let (mut tree, mut rejections) = (built.tree, Vec::new());
    match outcome {
        Outcome::Stopped => return Err(limits::TREE_NODES.exceeded()),
        Outcome::Idling if table.pilot.is_deterministic() && !table.pilot.has_dropped_actions => {
            return Err(limits::IDLE_MOVES
                .exceeded()
                .help("the grammar derives the empty string by a vast tree"));
        }
        Outcome::Rejected | Outcome::Idling if settings.recovery == Recovery::None => {
            let expected = table.expected_at(scan(), token)?;
            rejections.push(Rejection {
                is_circular: outcome == Outcome::Idling,
                ..Rejection::new(token, expected)
            });
        }
        Outcome::Rejected | Outcome::Idling => {
            // The parse begins again, and two trees may not fit in memory.
            drop((tree, moves));
            (tree, rejections, moves) =
                recovery::parse::<PURE>(table, &scan().collect(), builder(), settings)?;
        }
        // The added `S'` is no part of the user's tree.
        _ => tree.truncate(tree.len().saturating_sub(u32::from(table.pilot.net.is_classical()))),
    }
    if settings.trace && moves.is_none() {
        return Err(limits::TRACE_SIZE.exceeded());
    }
    let trace = moves.map(|moves| Trace::BottomUp(Moves { forest: tree.clone(), ..moves }));
    let has_tree = !settings.no_tree && (rejections.is_empty() || settings.recovery != Recovery::None);
    Ok(Parse {
        tree: has_tree.then(|| table.nesting.apply(&table.pilot.net.grammar, tree)),
        rejections,
        trace,
        count: None,
    })
}
