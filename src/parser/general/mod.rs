//! Parsers for any grammar, with or without conflicts: [`glr`] and [`earley`].
//!
//! Both build a [`forest`], which holds all the trees of an input.

pub(crate) mod counting;
pub(crate) mod earley;
pub(crate) mod forest;
pub(crate) mod glr;
mod right_recursion;
