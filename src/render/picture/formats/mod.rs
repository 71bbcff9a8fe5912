//! Writing a picture in each file format.

pub(crate) mod dot;
pub(crate) mod placed_dot;
pub(crate) mod svg;
pub(crate) mod tikz;
