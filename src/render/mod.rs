//! Results as text, JSON, pictures, LaTeX and HTML. Nothing here decides anything about a grammar.
//!
//! A folder uses only those above it:
//!
//! | Folder | Holds |
//! | --- | --- |
//! | [`markup`] | Text with faces, escaping, tables and streams. Users' text reaches every format through it |
//! | [`words`] | What the parts of a net are called, by the conventions of each method |
//! | [`automata`] | Nets, pilots, sets and parsing tables |
//! | [`classroom`] | Workings, pseudocode, and the mistakes of an answer |
//! | [`verdict`] | Verdicts, their causes and fixes, and the classes |
//! | [`ambiguity`] | Proofs that a grammar is unambiguous, and sentences with two trees |
//! | [`compare`] | The comparison of two grammars |
//! | [`parse`] | Trees, syntax errors, traces and sentences |
//! | [`picture`] | Drawings of nets, pilots and trees |
//! | [`html`] | The report's page |

pub(crate) mod ambiguity;
pub(crate) mod automata;
pub(crate) mod classroom;
pub(crate) mod compare;
pub(crate) mod html;
pub(crate) mod markup;
pub(crate) mod parse;
pub(crate) mod picture;
pub(crate) mod verdict;
pub(crate) mod words;

/// Appends a formatted line to a `String`.
macro_rules! say {
    ($text:expr) => { $text.push('\n') };
    ($text:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt(&mut $text, format_args!($($format)*));
        $text.push('\n');
    }};
}
pub(crate) use say;
