//! From bytes to a [`Grammar`](crate::grammar::Grammar), and back to the native notation.
//!
//! Begin with [`read()`]. It decodes the text, and cuts the grammar out of a document. Each likely reader then
//! makes a *draft*: the rules as they are written. *Lowering* turns a draft into a grammar. If several readings
//! succeed, the one with the least evidence against it is chosen.
//!
//! A part uses only those above it:
//!
//! | Part | Holds |
//! | --- | --- |
//! | [`kind`] | The list of notations |
//! | [`names`] | Tests on the names of symbols |
//! | [`comments`] | The comments above definitions |
//! | [`text`] | The text that a reader is given |
//! | [`decode`](mod@decode) | From bytes to text |
//! | [`file_text`] | Changing a text, and writing it back as it was encoded |
//! | [`positions`] | The lines and columns that an editor counts |
//! | [`directives`] | The keywords of each notation |
//! | [`side_file`] | Files that add tokens to a grammar |
//! | [`options`] | What a caller can choose |
//! | [`pattern_syntax`] | The syntax of token patterns |
//! | [`draft`] | Drafts |
//! | [`outline`] | The definitions as they are written, and the places of names |
//! | [`labels`] | Finding the author's labels in the rules of a grammar |
//! | [`reading`] | The result of reading |
//! | [`syntax_tree`] | The lossless tree of a native text |
//! | [`layout`] | The style of a formatted grammar |
//! | [`textbook`] | The conventions of textbooks, such as typeset arrows |
//! | [`suspicious_names`] | Names that may be typing mistakes |
//! | [`readers`] | A pest grammar and a reader for each notation |
//! | [`detect`] | Which notations a text may be in |
//! | [`document`] | Grammars inside Markdown, HTML, RFCs and reStructuredText |
//! | [`evidence`] | Signs that a reading is wrong |
//! | [`lower`] | From a draft to a grammar |
//! | [`writer`] | From a grammar to the native notation |
//! | [`export`] | From a grammar to a text for people, in one of eight notations |
//! | [`slips`] | Typing mistakes, each found at its own line |
//! | [`choose`] | Choosing among readings |
//! | [`read`](mod@read) | The entry point |
//! | [`partial`] | The definitions and names of a grammar that has errors |
//! | [`native_file`] | A native file as a tree, and formatting it |

pub(crate) mod choose;
pub(crate) mod comments;
mod decode;
mod detect;
mod directives;
mod document;
pub(crate) mod draft;
mod evidence;
pub(crate) mod export;
pub(crate) mod file_text;
mod kind;
pub(crate) mod labels;
mod layout;
mod lower;
mod names;
pub(crate) mod native_file;
mod options;
pub(crate) mod outline;
pub(crate) mod partial;
pub(crate) mod pattern_syntax;
pub(crate) mod positions;
mod read;
mod readers;
mod reading;
mod side_file;
mod slips;
mod suspicious_names;
pub(crate) mod syntax_tree;
pub(crate) mod text;
mod textbook;
mod writer;

pub use decode::Encoding;
pub(crate) use decode::{decode, decode_grammar};
pub(crate) use document::is_named_as_document;
pub use kind::Notation;
pub(crate) use options::Loader;
pub use options::ReadOptions;
pub(crate) use pattern_syntax::{Extension, parse_pattern};
pub(crate) use read::read;
pub(crate) use reading::{Failure, Reading};
pub use side_file::SideFile;
pub(crate) use writer::{write_alternative, write_native, write_rule, write_symbol};
