//! The text of a grammar file, before any reader sees it.

pub(crate) mod excerpt;
pub(crate) mod input;
pub(crate) mod skeleton;
