//! Parsers as source code.

pub(crate) mod rust;
