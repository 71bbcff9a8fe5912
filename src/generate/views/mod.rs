//! Typed views of a tree: a type for each rule, and an accessor for each part of it.
//!
//! [`parts`] finds the parts of a rule, [`fields`] groups them into accessors, and [`model`] names the types.
//! [`program`] makes the instructions that match a node's children to parts, and [`write`] writes the Rust.

mod fields;
pub(crate) mod model;
mod parts;
mod program;
mod write;

pub(super) use write::views;
