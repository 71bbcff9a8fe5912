//! Top-down parsing: the [`predictive`] parser, and its recovery by [`panic_mode`].

pub(crate) mod panic_mode;
pub(crate) mod predictive;
