//! Choosing among the readings of a text whose notation is not known.

pub(crate) mod candidates;
pub(crate) mod choose_reading;
