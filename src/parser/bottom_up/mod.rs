//! A whole bottom-up parse.
//!
//! Most inputs are right, so the first run spends nothing on errors. If it fails, the input is read
//! again: to say what was expected, or to recover.

mod convergence;
pub(crate) mod driver;
pub(crate) mod flat;
pub(crate) mod nesting;
pub(crate) mod stack;
pub(crate) mod table;
pub(crate) mod trace;
mod trial;

use std::sync::Arc;

use super::options::{ParseOptions, Recovery};
use super::result::{Parse, Rejection};
use super::tokens::{Feed, Tokens};
use super::tree::Tree;
use crate::diagnostic::{Result, limits};
use crate::lexer::Token;
use driver::{Builder, Outcome, Silent, Stop};
use table::Table;
use trace::{Action, Moves, Tracer};

/// What a run has made.
#[derive(Default)]
pub(crate) struct RunResult {
    /// After a rejection this may be several trees, or none.
    pub tree: Tree,
    pub rejections: Vec<Rejection>,
    /// Nothing if no trace was asked for, or if it is over the limit.
    pub moves: Option<Moves>,
    /// All the tokens, if a recovery has listed them for a trace.
    pub tokens: Option<Vec<Token>>,
}

pub(crate) fn parse<const PURE: bool>(
    table: &Table,
    tokens: Tokens<'_>,
    options: ParseOptions,
    recover: fn(&Table, Feed<'_>, ParseOptions) -> Result<RunResult>,
) -> Result<Parse<Moves>> {
    let pilot = &table.pilot;
    let (stop, mut run_result) = first_run::<PURE>(table, tokens, options);
    match stop.outcome {
        Outcome::Stopped => return Err(limits::TREE_NODES.exceeded()),
        // With no conflict settled, idling cannot be a circle, and would have come to an end.
        Outcome::Idling if pilot.is_deterministic() && !pilot.has_dropped_actions => {
            return Err(limits::IDLE_MOVES
                .exceeded()
                .help("the grammar derives the empty string by a very large tree"));
        }
        Outcome::Rejected | Outcome::Idling if options.recovery == Recovery::None => {
            let mut rejection = Rejection::new(stop.token, table.expected_at(tokens, &stop)?);
            rejection.is_circular = stop.outcome == Outcome::Idling;
            run_result.rejections.push(rejection);
        }
        Outcome::Rejected | Outcome::Idling => {
            // The parse begins again, and two trees may not fit in memory.
            drop(run_result);
            run_result = recover(table, Feed::new(Tokens { last: None, ..tokens }), options)?;
        }
        Outcome::Accepted | Outcome::Shifted => {
            if pilot.net.is_added(table.axiom) {
                run_result.tree.nodes.pop();
            }
        }
    }

    let RunResult { tree, rejections, moves, tokens: listed } = run_result;
    if options.trace && moves.is_none() {
        return Err(limits::TRACE_SIZE.exceeded());
    }
    let trace = moves.map(|moves| Moves { forest: tree.clone(), ..moves });
    let is_whole = rejections.is_empty() || options.recovery != Recovery::None;
    let tree = (is_whole && !options.no_tree).then(|| Arc::new(table.nesting.apply(tree)));
    let listed = listed.or_else(|| options.trace.then(|| table.all_tokens(tokens)));
    Ok(Parse { tree, rejections, trace, tokens: listed.unwrap_or_default(), ..Parse::default() })
}

/// Parses up to the first error, with the least of the observers that will do.
pub(crate) fn first_run<const PURE: bool>(
    table: &Table,
    tokens: Tokens<'_>,
    options: ParseOptions,
) -> (Stop, RunResult) {
    let mut builder = Builder::new(tokens.text.len());
    if options.trace {
        let mut tracer = Tracer::new::<PURE>(table, builder, true);
        let stop = table.run::<PURE>(tokens, &mut tracer);
        let last = if stop.outcome == Outcome::Accepted { Action::Accept } else { Action::Reject };
        tracer.record(stop.token, last, tracer.inner.tree.len());
        return (stop, RunResult { tree: tracer.inner.tree, moves: tracer.moves, ..RunResult::default() });
    }
    let stop = match options.no_tree {
        true => table.run::<PURE>(tokens, &mut Silent),
        false => table.run::<PURE>(tokens, &mut builder),
    };
    (stop, RunResult { tree: builder.tree, ..RunResult::default() })
}
