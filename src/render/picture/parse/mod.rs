//! Pictures of a parse: its stacks and its tree.

pub(crate) mod run;
pub(crate) mod stack;
pub(crate) mod tree;
