//! What a parse gives: trees, syntax errors and traces.

pub(crate) mod count;
pub(crate) mod input;
pub(crate) mod json;
pub(crate) mod moves;
pub(crate) mod rejection;
pub(crate) mod sentences;
pub(crate) mod trace;
mod trace_json;
pub(crate) mod tree;
