//! Decides whether an EBNF grammar is deterministic, as it is written, and parses with it.
//!
//! Each rule of a [`Grammar`] becomes a finite machine of a [`Net`]. A [`Pilot`] of m-states with
//! look-ahead is built over the net, and its [`Conflict`]s decide whether the grammar is ELR(1). If it
//! is, a [`Parser`] turns texts into [`Tree`]s.
//!
//! ```
//! use elr::{Grammar, Net, Parser, Pilot};
//!
//! let grammar = Grammar::new("E -> T* ;  T -> a | '(' E ')' ;")?;
//! let pilot = Pilot::new(&Net::new(&grammar)?)?;
//! assert!(pilot.is_deterministic());
//! assert_eq!(pilot.m_states(), 9);
//!
//! let parser = Parser::new(&pilot)?;
//! let tree = parser.parse("(a)")?;
//! assert_eq!(tree.to_string(), r#"(E (T "(" (E (T "a")) ")"))"#);
//! # Ok::<(), elr::Error>(())
//! ```

mod api;
mod cli;
mod diagnostic;
mod explain;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
mod grammar;
mod id;
mod net;
mod notation;
mod parser;
mod pilot;
#[cfg(test)]
mod properties;
mod regular;
mod render;

pub use api::{Conflict, Error, ErrorKind, Grammar, Net, Node, Parser, Pilot, Tree, Warning};
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use notation::{Notation, ReadOptions};
pub use pilot::{ConflictKind, Method, PilotKind, PilotOptions};
