//! Results as text, JSON, pictures, LaTeX, HTML and Rust. Nothing here decides anything about a grammar.
//!
//! Users' text reaches every format through [`rich::Rich`] and [`escape`], and stays text there.

pub(crate) mod cause;
pub(crate) mod classes;
pub(crate) mod document;
mod escape;
pub(crate) mod fix;
pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod listing;
mod names;
pub(crate) mod picture;
pub(crate) mod rejection;
mod rich;
pub(crate) mod rust;
pub(crate) mod sets;
pub(crate) mod steps;
pub(crate) mod stream;
pub(crate) mod table;
pub(crate) mod top_down;
pub(crate) mod trace;
mod trace_json;
pub(crate) mod tree;
pub(crate) mod verdict;

/// Appends a formatted line to a `String`.
macro_rules! say {
    ($text:expr) => { $text.push('\n') };
    ($text:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt(&mut $text, format_args!($($format)*));
        $text.push('\n');
    }};
}
use say;
