//! A whole bottom-up parse.
//!
//! Most inputs are right, so the first run spends nothing on errors. If it fails, the input is read
//! again: to say what was expected, or to recover.

use std::sync::Arc;

use super::driver::{Builder, Outcome, Silent, Stop};
use super::table::Table;
use super::tokens::{Feed, Tokens};
use super::trace::{Action, Moves, Tracer};
use super::{Parse, ParseOptions, Recovery, Rejection, Token, Trace, Tree, recovery};
use crate::diagnostic::{Result, limits};

/// What a run has made.
#[derive(Default)]
pub(super) struct Harvest {
    /// After a rejection this may be several trees, or none.
    pub tree: Tree,
    pub rejections: Vec<Rejection>,
    /// Nothing if no trace was asked for, or if it is over the limit.
    pub moves: Option<Moves>,
    /// All the tokens, if a recovery has listed them for a trace.
    pub tokens: Option<Vec<Token>>,
}

pub(super) fn parse<const PURE: bool>(
    table: &Table,
    tokens: Tokens<'_>,
    options: ParseOptions,
) -> Result<Parse> {
    let pilot = &table.pilot;
    let (stop, mut harvest) = first_run::<PURE>(table, tokens, options);
    match stop.outcome {
        Outcome::Stopped => return Err(limits::TREE_NODES.exceeded()),
        // With no conflict settled, idling cannot be a circle, and would have come to an end.
        Outcome::Idling if pilot.is_deterministic() && !pilot.has_dropped_actions => {
            return Err(limits::IDLE_MOVES
                .exceeded()
                .help("the grammar derives the empty string by a vast tree"));
        }
        Outcome::Rejected | Outcome::Idling if options.recovery == Recovery::None => {
            let mut rejection = Rejection::new(stop.token, table.expected_at(tokens, &stop)?);
            rejection.is_circular = stop.outcome == Outcome::Idling;
            harvest.rejections.push(rejection);
        }
        Outcome::Rejected | Outcome::Idling => {
            // The parse begins again, and two trees may not fit in memory.
            drop(harvest);
            harvest = recovery::parse::<PURE>(table, Feed::new(tokens), options)?;
        }
        Outcome::Accepted | Outcome::Shifted => {
            if pilot.net.is_added(table.axiom) {
                harvest.tree.nodes.pop();
            }
        }
    }

    let Harvest { tree, rejections, moves, tokens: listed } = harvest;
    if options.trace && moves.is_none() {
        return Err(limits::TRACE_SIZE.exceeded());
    }
    let trace = moves.map(|moves| Trace::BottomUp(Moves { forest: tree.clone(), ..moves }));
    let is_whole = rejections.is_empty() || options.recovery != Recovery::None;
    let tree =
        (is_whole && !options.no_tree).then(|| Arc::new(table.nesting.apply(&pilot.net.grammar, tree)));
    let listed = listed.or_else(|| options.trace.then(|| tokens.collect(Some(table))));
    Ok(Parse { tree, rejections, trace, tokens: listed.unwrap_or_default(), ..Parse::default() })
}

/// Parses up to the first error, with the least of the observers that will do.
pub(super) fn first_run<const PURE: bool>(
    table: &Table,
    tokens: Tokens<'_>,
    options: ParseOptions,
) -> (Stop, Harvest) {
    let mut builder = Builder::new(tokens.text.len());
    if options.trace {
        let mut tracer = Tracer::new::<PURE>(table, builder, true);
        let stop = table.run::<PURE>(tokens, &mut tracer);
        let last = if stop.outcome == Outcome::Accepted { Action::Accept } else { Action::Reject };
        tracer.record(stop.token, last, tracer.inner.tree.len());
        return (stop, Harvest { tree: tracer.inner.tree, moves: tracer.moves, ..Harvest::default() });
    }
    let stop = match options.no_tree {
        true => table.run::<PURE>(tokens, &mut Silent),
        false => table.run::<PURE>(tokens, &mut builder),
    };
    (stop, Harvest { tree: builder.tree, ..Harvest::default() })
}
