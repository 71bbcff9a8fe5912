//! Whether a grammar is ambiguous, as text and as JSON.

pub(crate) mod json;
pub(crate) mod proof;
pub(crate) mod text;
