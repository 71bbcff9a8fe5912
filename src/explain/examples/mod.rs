//! Example sentences for a conflict. Begin with [`witness`], which calls the others.
//!
//! 1. [`fork`] picks two of the parser's choices.
//! 2. [`conflict_prefix`] finds a prefix that leads to the conflict and suits both choices.
//! 3. [`completion`] completes a sentence for each choice.
//! 4. [`ambiguity`] looks for one sentence that serves for both.
//! 5. [`allowed`] checks that precedence allows each tree.

pub(crate) mod allowed;
pub(crate) mod ambiguity;
pub(crate) mod completion;
pub(crate) mod conflict_prefix;
pub(crate) mod derivation;
pub(crate) mod fork;
pub(crate) mod frontier;
pub(crate) mod place;
pub(crate) mod sketch;
pub(crate) mod witness;
