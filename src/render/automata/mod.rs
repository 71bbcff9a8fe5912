//! Nets, pilots, sets and parsing tables, as documents and as JSON.

pub(crate) mod json;
pub(crate) mod listing;
pub(crate) mod sets;
pub(crate) mod steps;
pub(crate) mod table;
