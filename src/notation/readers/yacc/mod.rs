//! yacc and the tools that share its model: declared tokens, levels, an `error` token and rules in BNF.

pub(super) mod bison;
pub(super) mod cup;
pub(super) mod happy;
pub(super) mod jison;
pub(super) mod lemon;
mod lemon_conditions;
mod model;
pub(super) mod ply;
mod ply_docstring;
