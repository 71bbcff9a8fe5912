//! The public API: a thin facade that shows no id and no dependency's type.

mod analysis;
mod error;
pub(crate) mod files;
mod grammar;
mod parser;

pub use analysis::{Conflict, Net, Pilot};
pub use error::{Error, ErrorKind, Warning};
pub use grammar::Grammar;
pub use parser::{Node, Parser, Tree};
