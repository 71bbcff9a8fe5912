//! Parsing on after an error. Repair and panic are in the [runtime](crate::runtime::recovery), which generated
//! parsers share. For a trace, the pointer stack repeats the moves that the runtime makes.

pub(crate) mod global;

use super::bottom_up::RunResult;
use super::bottom_up::driver::Observer;
use super::bottom_up::flat::LazyFlat;
use super::bottom_up::stack::Stack;
use super::bottom_up::table::{self, Table};
use super::bottom_up::trace::{Action, Tracer};
use super::options::{ParseOptions, Recovery};
use super::result::{Edit, Rejection, Remedy};
use super::tokens::Feed;
use super::tree::{Label, Tree};
use crate::diagnostic::{Result, limits};
use crate::grammar::{RuleId, TerminalId, TerminalKind};
use crate::lexer::Token;
use crate::runtime::lookup::Lookup;
use crate::runtime::patched::Event;
use crate::runtime::recovery::{self, Limit, SyntaxError};
use crate::runtime::{feed, repair};

pub(super) fn parse<const PURE: bool>(
    table: &Table,
    mut source: Feed<'_>,
    options: ParseOptions,
) -> Result<RunResult> {
    // A generated parser has this table too, so both searches give up at the same point.
    let flat = LazyFlat::new(table.compacted());
    let input_bytes = source.input_bytes();
    let mut replay = Replay::<PURE>::new(table, options.trace);
    let feed = feed::Feed::new(&mut source, input_bytes, flat.symbols());
    let repairs = options.recovery == Recovery::Repair;
    let outcome = recovery::parse(&flat, feed, repairs, &mut |event, nodes| replay.see(event, nodes));
    table.pilot.net.grammar.cancel.check()?;
    let (tree, errors) = outcome.map_err(|(limit, _)| match limit {
        Limit::Moves => limits::TRIED_MOVES.exceeded(),
        Limit::Nodes => limits::TREE_NODES.exceeded(),
        Limit::Expected => limits::EXPECTED.exceeded(),
    })?;
    let tokens = options.trace.then(|| tokens_of(table, &tree, input_bytes as u32));
    Ok(RunResult {
        tree,
        rejections: errors.into_iter().map(rejection).collect(),
        moves: replay.tracer.moves,
        tokens,
    })
}

/// The tokens of the input, through the end marker. A trace does not show an end of file among them.
fn tokens_of(table: &Table, tree: &Tree, input_bytes: u32) -> Vec<Token> {
    let end_of_file = table.pilot.net.grammar.terminal_of_kind(TerminalKind::EndOfFile);
    let read = (0..tree.len()).filter_map(|node| match tree.label(node) {
        Label::Token(token) | Label::Skipped(token) if Some(token.terminal) != end_of_file => Some(token),
        _ => None,
    });
    read.chain([Token { terminal: table.end, start: input_bytes, end: input_bytes }]).collect()
}

fn rejection(error: SyntaxError) -> Rejection {
    let edit = |edit: repair::Edit| match edit {
        repair::Edit::Insert(terminal) => Edit::Insert(TerminalId(terminal)),
        repair::Edit::Delete(lexeme) => Edit::Delete(lexeme.into()),
        repair::Edit::Keep(lexeme) => Edit::Keep(lexeme.into()),
    };
    let remedy = match error.remedy {
        recovery::Remedy::Repair(edits) => Remedy::Repair(edits.into_iter().map(edit).collect()),
        recovery::Remedy::ErrorProduction { skipped } => Remedy::ErrorProduction { skipped },
        recovery::Remedy::Panic { rule, skipped } => Remedy::Panic { rule: RuleId(rule), skipped },
    };
    let expected = error.expected.into_iter().map(TerminalId).collect();
    Rejection { remedy: Some(remedy), ..Rejection::new(error.found.into(), expected) }
}

/// The size of the tree that the runtime is building.
struct TreeSize(u32);

impl<const PURE: bool> Observer<PURE> for TreeSize {
    fn mark(&self) -> u32 {
        self.0
    }
}

/// The pointer stack, which follows the runtime's moves to record them.
struct Replay<'a, const PURE: bool> {
    table: &'a Table,
    stack: Stack<PURE>,
    tracer: Tracer<'a, TreeSize>,
}

impl<'a, const PURE: bool> Replay<'a, PURE> {
    fn new(table: &'a Table, traces: bool) -> Self {
        Self { table, stack: Stack::new(table), tracer: Tracer::new::<PURE>(table, TreeSize(0), traces) }
    }

    fn see(&mut self, event: Event, nodes: u32) {
        if self.tracer.moves.is_none() {
            return;
        }
        self.tracer.inner.0 = nodes;
        match event {
            Event::Accept(lexeme) => self.tracer.record(lexeme.into(), Action::Accept, nodes),
            Event::Reject(lexeme) => self.tracer.record(lexeme.into(), Action::Reject, nodes),
            Event::Shift(lexeme) => self.shift(None, lexeme.into()),
            Event::Close { rule, next } => self.shift(Some(RuleId(rule)), next.into()),
            Event::Reduce { rule, origin, next } => self.reduce(RuleId(rule), origin, next.into()),
            Event::Pop { origin, next } => {
                self.tracer.record(next.into(), Action::Recover { origin }, nodes);
                self.stack.pop_to(origin);
            }
        }
    }

    /// Shifts a rule, or else the token.
    fn shift(&mut self, rule: Option<RuleId>, token: Token) {
        let row = self.stack.last().row;
        let shift = match (rule, self.table.action(row, token.terminal)) {
            (Some(rule), _) => self.table.goto(row, rule),
            (None, Some(table::Action::Shift(shift))) => Some(shift),
            (None, _) => None,
        };
        self.stack.shift(self.table, shift.expect("every pilot of a grammar has the same moves"), 0);
        self.tracer.pushed(&self.stack, rule, token);
    }

    fn reduce(&mut self, rule: RuleId, origin: u32, next: Token) {
        let Some(table::Action::Reduce(reduce)) = self.table.action(self.stack.last().row, next.terminal)
        else {
            unreachable!("every pilot of a grammar has the same moves")
        };
        self.tracer.reduce(&self.stack, reduce, origin, next);
        self.stack.pop_to(origin);
        if !self.table.accepts(origin, rule, next.terminal) {
            self.shift(Some(rule), next);
        }
    }
}

#[test]
fn the_worked_example_of_panic() {
    let parser = crate::parser::Parser::of_text("P -> (S ';')* ; S -> a b c ;");
    let options = ParseOptions { recovery: Recovery::Panic, ..ParseOptions::default() };
    let parse = parser.parse("a c c ; a b c ;", options).unwrap();
    assert!(matches!(
        parse.rejections[..],
        [Rejection { remedy: Some(Remedy::Panic { skipped: 2, .. }), .. }]
    ));
    assert_eq!(parser.bracketed(&parse.tree.unwrap()), "P⟨S⟨a c c⟩ ; S⟨a b c⟩ ;⟩");
}

#[test]
fn the_worked_example_of_repair() {
    let parser = crate::parser::Parser::of_text("S -> '(' a (',' a)* ')' ;");
    let options = ParseOptions { recovery: Recovery::Repair, ..ParseOptions::default() };
    let parse = parser.parse("( a a , a )", options).unwrap();
    let [Rejection { remedy: Some(Remedy::Repair(edits)), .. }] = &parse.rejections[..] else {
        panic!("{parse:?}")
    };
    assert_eq!(*edits, [Edit::Insert(parser.net.terminal_named(","))]);
}
