//! The parsers. They share one lexer, one kind of tree and one kind of error.
//!
//! A part uses only those above it:
//!
//! | Part | Holds |
//! | --- | --- |
//! | [`options`] | What a caller can choose |
//! | [`tree`] | Syntax trees |
//! | [`result`] | A parse, and its syntax errors |
//! | [`tokens`] | Giving tokens to a parser |
//! | [`bottom_up`] | The parser that a pilot steers, with its table and its stack |
//! | [`top_down`] | The predictive parser, which guide sets steer |
//! | [`general`] | GLR and Earley's parser |
//! | [`recovery`] | Parsing on after an error, by the runtime or by a global correction |
//! | [`entry`] | [`Parser`], which calls one of the parsers |

pub(crate) mod bottom_up;
mod entry;
pub(crate) mod general;
mod options;
mod recovery;
mod result;
mod tokens;
pub(crate) mod top_down;
pub(crate) mod tree;

pub(crate) use crate::runtime::postorder::Visit;
pub(crate) use bottom_up::stack::Thread;
pub(crate) use entry::{Parse, Parser, Trace};
pub(crate) use general::earley::{EarleyItem, EarleySet};
pub(crate) use options::TRACED_DEPTH;
pub use options::{ParseOptions, Recovery};
pub(crate) use result::{Change, Correction, Edit, HiddenToken, Progress, Rejection, Remedy};
pub(crate) use top_down::panic_mode::PanicMove;
pub(crate) use top_down::predictive::{Frame, Prediction, PredictiveStep};
pub(crate) use tree::{Count, Label, Tree, TreeCount};
