//! What a reader found about the lexer, besides the text that each token matches.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

use super::Node;
use crate::diagnostic::Span;
use crate::grammar::{Layout, Lexing, ModeMove};

#[derive(Default)]
pub(crate) struct LexerDraft {
    pub lexing: Option<Lexing>,
    /// The orders of the tokens come from the notation, so choosing another lexer drops them.
    pub has_implied_orders: bool,
    /// The ordered tokens that are one string, by their order.
    pub strings: FxHashMap<NonZeroU32, OrderedString>,
    /// Those besides the default one.
    pub modes: Vec<String>,
    pub is_all_caseless: bool,
    /// Otherwise, the literals that match in any case.
    pub caseless: Vec<String>,
    pub layout: Option<Layout<(String, Span)>>,
    /// There is a `%skip`, which takes the place of the white space that is skipped by default.
    pub has_skip: bool,
    /// The token that a literal stands for, in a notation where a token may be defined as just a literal.
    pub literal_tokens: FxHashMap<String, String>,
    /// The tokens that some rule writes as their literals, each with that literal.
    pub written_as: FxHashMap<String, String>,
}

/// What the lexer does with one definition. None of it holds where another definition uses this one.
#[derive(Clone, Default)]
pub(crate) struct Commands {
    /// The mode that it is tried in, if not the default one.
    pub mode: Option<String>,
    pub moves: Vec<ModeMove<String>>,
    /// The token or the literal that it gives, if not the token of its own name.
    pub gives: Option<Node>,
    /// See [`Pattern::order`](crate::grammar::Pattern::order).
    pub order: Option<NonZeroU32>,
    /// What has to come after it.
    pub followed_by: Option<Node>,
}

pub(crate) struct OrderedString {
    /// As it is written, even if it matches in any case.
    pub text: String,
    /// How many tokens have the same priority or a higher one. They have the first orders.
    pub peers: usize,
}
